"""What every nesting of value added shares: the factors' costs, and productivity."""

from cgeblocks import (
    Array,
    Assumption,
    Definition,
    Payment,
    Records,
    Scope,
    Step,
    Sum,
    Variable,
    hookimpl,
)

from .output import INDUSTRY

WAGES = ("labour[labour, region]", INDUSTRY)


def productivity(m: Scope) -> Array:
    return m.A_VA * m.TFP * m.TFP_ALL


def labour_at_benchmark(m: Scope) -> Array:
    return m.sam.flows(*WAGES)


def _value_added_at_benchmark(m: Scope) -> Array:
    return m.LD.sum("labour") + m.KD.sum("capital")


def price_at_benchmark(m: Scope) -> Array:
    return ((m.WTI * m.LD).sum("labour") + (m.RTI * m.KD).sum("capital")) / m.VA


@hookimpl
def calibration() -> Records:
    yield Assumption(
        "sigma_VA[industry, region]",
        "Elasticity of substitution between labour and capital",
        "rate",
        1.5,
        lambda m: m.VA,
        minimum=0,
    )
    yield Assumption("g_TFP", "Growth of productivity into each period", "rate", 0.0, minimum=-1)


@hookimpl
def variables() -> Records:
    yield Variable(
        "A_VA[industry, region]",
        "Productivity of an industry",
        "rate",
        lambda m: m.VA.filled(1),
        fixed=True,
        positive=True,
    )
    yield Variable(
        "TFP[region]",
        "Productivity of a region",
        "rate",
        lambda m: m.VA.sum("industry").filled(1),
        fixed=True,
        positive=True,
    )
    yield Variable(
        "TFP_ALL",
        "Productivity of the whole economy",
        "rate",
        lambda m: Array.scalar(1),
        fixed=True,
        positive=True,
    )


@hookimpl
def equations() -> Records:
    yield Definition(
        "VA[industry, region]",
        "Value added",
        "volume",
        lambda m: m.v * m.XST,
        benchmark=_value_added_at_benchmark,
        paper="1",
    )
    yield Sum(
        "ttiw_all[labour, industry, region]",
        "Rate of all taxes on wages",
        "rate",
        cells=lambda m: m.LD,
    )
    yield Sum(
        "ttik_all[capital, industry, region]",
        "Rate of all taxes on the use of capital",
        "rate",
        cells=lambda m: m.KD,
    )
    yield Definition(
        "WTI[labour, industry, region]",
        "Wage with payroll taxes",
        "price",
        lambda m: m.W * (1 + m.ttiw_all),
    )
    yield Definition(
        "RTI[capital, industry, region]",
        "Rental rate with taxes",
        "price",
        lambda m: m.R * (1 + m.ttik_all),
    )
    yield Payment(*WAGES, lambda m: m.W * m.LD)


@hookimpl
def step() -> Records:
    yield Step("TFP_ALL", lambda m: m.previous.TFP_ALL * (1 + m.g_TFP))
