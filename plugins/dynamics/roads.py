"""Roads: public investment that accumulates apart, and enters no industry's production."""

from cgeblocks import (
    Array,
    Assumption,
    Definition,
    Parameter,
    Payment,
    Records,
    Scope,
    Step,
    Term,
    Variable,
    hookimpl,
)

from .benchmark import ASSET

BUILDER = "infrastructure[industry, region]"


def _spending(m: Scope) -> Array:
    return m.PIT_A * m.DINV_R


@hookimpl
def calibration() -> Records:
    yield Assumption(
        "delta_R[industry, region]",
        "Rate of depreciation of roads",
        "rate",
        0.04,
        lambda m: m.IND_R,
        minimum=0,
        maximum=1,
    )
    yield Parameter(
        "gamma_IND_R[asset, industry, region]",
        "Asset per unit of investment in roads",
        "rate",
        lambda m: m.sam.flows(ASSET, BUILDER).share("asset"),
    )


@hookimpl
def variables() -> Records:
    yield Variable(
        "IND_R[industry, region]",
        "Investment in roads",
        "volume",
        lambda m: m.sam.flows(ASSET, BUILDER).sum("asset"),
        fixed=True,
    )
    yield Variable(
        "KD_R[industry, region]",
        "Stock of roads",
        "volume",
        lambda m: m.IND_R / (m.g0 + m.delta_R),
        fixed=True,
    )


@hookimpl
def equations() -> Records:
    yield Definition(
        "DINV_R[asset, industry, region]",
        "Demand for an asset for roads",
        "volume",
        lambda m: m.gamma_IND_R * m.IND_R,
        positive=False,
    )
    yield Term("IT_A", _spending)
    yield Payment(ASSET, BUILDER, _spending)
    yield Payment(BUILDER, "saving", lambda m: _spending(m).sum("asset"))


@hookimpl
def step() -> Records:
    yield Step.following("IND_R", "pop")
    yield Step(
        "KD_R",
        lambda m: m.previous.KD_R * (1 - m.previous.delta_R) + m.previous.IND_R,
        stock=True,
        paper="109b",
    )
