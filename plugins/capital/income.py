"""Capital income is pooled by kind, and shared out in fixed proportions."""

from cgeblocks import (
    Array,
    Definition,
    Formula,
    Parameter,
    Payment,
    Records,
    Scope,
    Term,
    Variable,
    hookimpl,
)

RENTS = ("capital[capital]", "industry[industry, region]")
OWNERS = ("household|firm|government|partner[agent, region]", "capital[capital]")
DEPRECIATION = ("saving", "capital[capital]")


def _distributed(m: Scope) -> Array:
    return m.lambda_RK * m.YKT


def _income_of(kind: str) -> Formula:
    return lambda m: _distributed(m).rename(agent=kind).within(m[f"{kind}s"])


@hookimpl
def calibration() -> Records:
    yield Parameter(
        "RKD[capital, industry, region]",
        "Capital income in the SAM",
        "value",
        lambda m: m.sam.flows(*RENTS),
    )
    yield Parameter(
        "lambda_RK[agent, capital, region]",
        "An agent's share of capital income",
        "rate",
        lambda m: m.sam.flows(*OWNERS) / m.YKT,
    )
    yield Parameter(
        "lambda_DEP[capital]",
        "Share of capital income set aside for depreciation",
        "rate",
        lambda m: m.sam.flows(*DEPRECIATION) / m.YKT,
    )


@hookimpl
def variables() -> Records:
    yield Variable(
        "R[capital, industry, region]", "Rental rate of capital", "price", lambda m: m.RKD / m.KD
    )


@hookimpl
def equations() -> Records:
    yield Definition(
        "YKT[capital]",
        "Income of capital",
        "value",
        lambda m: (m.R * m.KD).sum_to("capital"),
        positive=True,
    )
    yield Definition(
        "DEP[capital]", "Provision for depreciation", "value", lambda m: m.lambda_DEP * m.YKT
    )
    yield Term("YHK", _income_of("household"), optional=True)
    yield Term("YFK", _income_of("firm"), optional=True)
    yield Term("YGK", _income_of("government"), optional=True)
    yield Term("YROW", _income_of("partner"), optional=True)
    yield Term("IT", lambda m: m.DEP)
    yield Payment(*RENTS, lambda m: m.R * m.KD)
    yield Payment(*OWNERS, _distributed)
    yield Payment(*DEPRECIATION, lambda m: m.DEP)
