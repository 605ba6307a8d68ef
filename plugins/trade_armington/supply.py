"""The upper CET: output goes to each partner or to the domestic market."""

from cgeblocks import Array, Assumption, Definition, Nest, Payment, Records, Scope, hookimpl

from .accounts import EXPORT, INDUSTRY, INTERREGIONAL, PRODUCT


def _destinations(dims: str, output: str, exported_by: str) -> Records:
    nest = Nest(output, "P", "sigma_X", {"EX": "PE", "DS": "PL"}, transformation=True)

    def domestic_sales(m: Scope) -> Array:
        if exported_by == INDUSTRY:
            return m.sam.flows(INDUSTRY, PRODUCT)
        return m.sam.flows(*INTERREGIONAL).sum("destination").rename(origin="region")

    yield Assumption(
        f"sigma_X[{dims}, region]",
        "Elasticity of transformation between markets",
        "rate",
        2.0,
        lambda m: m[output],
        minimum=0,
    )
    yield Definition(
        f"P[{dims}, region]",
        "Basic price of a product",
        "price",
        nest.unit_price,
        benchmark=lambda m: m[output].filled(1),
        paper="65, 83",
    )
    yield Definition(
        f"EX[{dims}, partner, region]",
        "Supply of exports",
        "volume",
        nest.member("EX"),
        benchmark=lambda m: m.sam.flows(exported_by, EXPORT),
        paper="66-68",
    )
    yield Definition(
        f"DS[{dims}, region]",
        "Supply to the domestic market",
        "volume",
        nest.member("DS"),
        benchmark=domestic_sales,
        paper="66-68",
    )
    yield Definition(
        "XSI[product, region]",
        "Output of a product by all industries",
        "volume",
        lambda m: m.XS.sum("industry"),
        paper="64",
    )
    yield Payment(exported_by, EXPORT, lambda m: m.PE * m.EX)


class ByProduct:
    @hookimpl
    def equations(self) -> Records:
        yield from _destinations("product", "XSI", PRODUCT)
        yield Payment(INDUSTRY, PRODUCT, lambda m: m.P * m.XS)


class ByIndustry:
    @hookimpl
    def equations(self) -> Records:
        yield from _destinations("industry, product", "XS", INDUSTRY)
        yield Payment(INDUSTRY, PRODUCT, lambda m: m.PL * m.DS)
