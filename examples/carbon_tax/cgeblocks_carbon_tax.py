"""Emissions from the use of fuels, and a tax on them."""

import cgeblocks as cge
from cgeblocks import Array, Records, Scope, hookimpl

TAX = "product_tax[government, region]"


@hookimpl
def calibration() -> Records:
    yield cge.Assumption(
        "carbon[product]",
        "Emissions per unit of a product",
        "rate",
        default=0.0,
        cells=lambda m: m.Q.sum("region"),
        minimum=0,
    )


@hookimpl
def variables() -> Records:
    yield cge.Variable(
        "carbon_price[government]",
        "Tax per unit of emissions",
        "price",
        benchmark=lambda m: m.governments.sum("region").filled(0),
        fixed=True,
        positive=False,
    )


def _buyer(kind: str, demand: str, price: str) -> Records:
    def per_unit(m: Scope) -> Array:
        return m.carbon_price * m.carbon * m[demand].filled(1)

    def paid(m: Scope) -> Array:
        return per_unit(m) * m[demand]

    yield cge.Term("CO2", lambda m: m.carbon * m[demand])
    yield cge.Term(price, per_unit)
    yield cge.Term("TIC", paid)
    yield cge.Payment(TAX, f"{kind}[product, region]", paid)
    yield cge.Payment("government[government, region]", TAX, lambda m: paid(m).sum("product"))


@hookimpl
def equations() -> Records:
    yield cge.Sum("CO2[product, region]", "Emissions from a fuel", "volume", positive=False)
    yield from _buyer("intermediate", "DIT", "PDI")
    yield from _buyer("final", "DF", "PDF")
    yield cge.Definition(
        "EMISSIONS[region]",
        "Emissions",
        "volume",
        lambda m: m.CO2.sum("product").with_total("region"),
    )


@hookimpl
def reports() -> Records:
    yield cge.Headline("EMISSIONS", "Emissions")
