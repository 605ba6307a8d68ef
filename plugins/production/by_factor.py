"""Value added as a CES of a labour composite and a capital composite."""

from cgeblocks import Assumption, Definition, Equation, Nest, Records, hookimpl

from .factors import labour_at_benchmark, price_at_benchmark, productivity

VALUE_ADDED = Nest("VA", "PVA", "sigma_VA", {"LDC": "WC", "KDC": "RC"}, productivity=productivity)
LABOUR = Nest("LDC", "WC", "sigma_LD", {"LD": "WTI"})
CAPITAL = Nest("KDC", "RC", "sigma_KD", {"KD": "RTI"})


@hookimpl
def calibration() -> Records:
    yield Assumption(
        "sigma_LD[industry, region]",
        "Elasticity of substitution between kinds of labour",
        "rate",
        0.8,
        lambda m: m.LDC,
        minimum=0,
    )
    yield Assumption(
        "sigma_KD[industry, region]",
        "Elasticity of substitution between kinds of capital",
        "rate",
        0.8,
        lambda m: m.KDC,
        minimum=0,
    )


@hookimpl
def equations() -> Records:
    yield Definition(
        "PVA[industry, region]",
        "Price of value added",
        "price",
        VALUE_ADDED.unit_price,
        benchmark=price_at_benchmark,
        paper="3, 81",
    )
    yield Definition(
        "LDC[industry, region]",
        "Demand for composite labour",
        "volume",
        VALUE_ADDED.member("LDC"),
        benchmark=lambda m: m.LD.sum("labour"),
        paper="4",
    )
    yield Definition(
        "KDC[industry, region]",
        "Demand for composite capital",
        "volume",
        VALUE_ADDED.member("KDC"),
        benchmark=lambda m: m.KD.sum("capital"),
        paper="4",
    )
    yield Definition(
        "WC[industry, region]",
        "Price of composite labour",
        "price",
        LABOUR.unit_price,
        benchmark=lambda m: (m.WTI * m.LD).sum("labour") / m.LDC,
    )
    yield Definition(
        "RC[industry, region]",
        "Price of composite capital",
        "price",
        CAPITAL.unit_price,
        benchmark=lambda m: (m.RTI * m.KD).sum("capital") / m.KDC,
    )
    yield Definition(
        "LD[labour, industry, region]",
        "Demand for labour",
        "volume",
        LABOUR.member("LD"),
        benchmark=labour_at_benchmark,
    )
    yield Equation(
        "capital_demand",
        "An industry uses the capital that it has",
        "R",
        lambda m: (m.KD, CAPITAL.member("KD")(m)),
    )
