"""Output: fixed proportions of value added and intermediates, transformed into products."""

from cgeblocks import (
    Array,
    Assumption,
    Definition,
    Equation,
    Nest,
    Parameter,
    Payment,
    Records,
    Scope,
    Sum,
    Variable,
    hookimpl,
)

INDUSTRY = "industry[industry, region]"
PURCHASES = ("intermediate[product, region]", INDUSTRY)
PRODUCT_MIX = Nest("XST", "PT", "sigma_XT", {"XS": "P"}, transformation=True)


def _sales(m: Scope) -> Array:
    exported = m.sam.flows(INDUSTRY, "export[product, partner, region]").sum("partner")
    return m.sam.flows(INDUSTRY, "product[product, region]") + exported


@hookimpl
def calibration() -> Records:
    yield Assumption(
        "sigma_XT[industry, region]",
        "Elasticity of transformation between products",
        "rate",
        2.0,
        lambda m: m.XST,
        minimum=0,
    )
    yield Parameter(
        "v[industry, region]", "Value added per unit of output", "rate", lambda m: m.VA / m.XST
    )
    yield Parameter(
        "io[industry, region]", "Intermediates per unit of output", "rate", lambda m: m.CI / m.XST
    )
    yield Parameter(
        "aij[product, industry, region]",
        "Input per unit of intermediates",
        "rate",
        lambda m: m.DI / m.CI,
    )


@hookimpl
def variables() -> Records:
    yield Variable("XST[industry, region]", "Output", "volume", lambda m: m.XS.sum("product"))


@hookimpl
def equations() -> Records:
    yield Definition(
        "CI[industry, region]",
        "Intermediate consumption",
        "volume",
        lambda m: m.io * m.XST,
        benchmark=lambda m: m.DI.sum("product"),
        paper="2",
    )
    yield Definition(
        "DI[product, industry, region]",
        "Intermediate demand",
        "volume",
        lambda m: m.aij * m.CI,
        benchmark=lambda m: m.sam.flows(*PURCHASES) / m.PDI,
        positive=False,
        paper="5",
    )
    yield Definition(
        "XS[industry, product, region]",
        "Output of a product",
        "volume",
        PRODUCT_MIX.member("XS"),
        benchmark=_sales,
        paper="63",
    )
    yield Definition(
        "PCI[industry, region]",
        "Price of intermediate consumption",
        "price",
        lambda m: (m.aij * m.PDI).sum("product"),
        paper="80",
    )
    yield Definition(
        "PP[industry, region]",
        "Unit cost",
        "price",
        lambda m: m.v * m.PVA + m.io * m.PCI,
        paper="78",
    )
    yield Sum(
        "ttip_all[industry, region]",
        "Rate of all taxes less subsidies on production",
        "rate",
        cells=lambda m: m.XST,
    )
    yield Definition(
        "PT[industry, region]",
        "Basic price of output",
        "price",
        lambda m: (1 + m.ttip_all) * m.PP,
        benchmark=lambda m: m.XST.filled(1),
        paper="79",
    )
    yield Equation(
        "zero_profit",
        "The price of output is the most that its products can fetch",
        "XST",
        lambda m: (m.PT, PRODUCT_MIX.unit_price(m)),
        paper="62, 82",
    )
    yield Payment(*PURCHASES, lambda m: m.PDI * m.DI)
