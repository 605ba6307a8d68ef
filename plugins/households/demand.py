"""Stone and Geary's linear expenditure system."""

from cgeblocks import (
    Assumption,
    Definition,
    Limit,
    Parameter,
    Payment,
    Records,
    Step,
    Term,
    Variable,
    hookimpl,
)

from .budget import HOUSEHOLD

PURCHASES = ("final[product, region]", HOUSEHOLD)
DIMS = "product, household, region"


@hookimpl
def calibration() -> Records:
    yield Assumption(
        f"sigma_Y[{DIMS}]",
        "Income elasticity, before it is scaled to a mean of 1",
        "rate",
        1.0,
        lambda m: m.C,
        minimum=0,
    )
    yield Assumption(
        "frisch[household, region]",
        "Frisch parameter",
        "rate",
        -1.5,
        lambda m: m.households,
        maximum=-0.01,
    )
    yield Parameter(
        f"gamma_LES[{DIMS}]",
        "Marginal budget share",
        "rate",
        lambda m: (m.sigma_Y * m.PDF * m.C).share("product"),
    )


@hookimpl
def variables() -> Records:
    yield Variable(
        f"CMIN[{DIMS}]",
        "Minimum consumption",
        "volume",
        lambda m: m.C + m.gamma_LES * m.CTH / m.frisch / m.PDF,
        fixed=True,
        positive=False,
    )


@hookimpl
def equations() -> Records:
    yield Definition(
        "CTH_FREE[household, region]",
        "Budget left after minimum consumption",
        "value",
        lambda m: m.CTH - (m.PDF * m.CMIN).sum("product"),
    )
    yield Definition(
        f"C[{DIMS}]",
        "Household consumption",
        "volume",
        lambda m: m.CMIN + m.gamma_LES * m.CTH_FREE / m.PDF,
        benchmark=lambda m: m.sam.flows(*PURCHASES) / m.PDF,
        paper="54",
    )
    yield Term("DF", lambda m: m.C)
    yield Payment(*PURCHASES, lambda m: m.PDF * m.C)


@hookimpl
def step() -> Records:
    yield Step.following("CMIN", "pop")


@hookimpl
def reports() -> Records:
    yield Definition(
        "PIXLES[household, region]",
        "Price index of consumption above the minimum",
        "price",
        lambda m: (m.gamma_LES * (m.PDF / m.base.PDF).log()).sum("product").exp(),
    )
    yield Limit("consumption is below the minimum of the LES", lambda m: m.CTH_FREE, fatal=True)
