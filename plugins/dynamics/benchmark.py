"""Stocks of capital from the SAM's flows, on a path of balanced growth at the rate `g0`."""

from cgeblocks import Array, Assumption, Parameter, Records, Scope, hookimpl

ASSET = "asset[asset, region]"
INVESTOR = "investment[industry, region]"
DIMS = "capital, industry, region"


def _unassigned(m: Scope) -> Array:
    """Investment that the SAM gives no industry, shared so that all earn one ratio of user cost."""
    upkeep = m.RKD * (m.g0 + m.delta) / (m.IR0 + m.delta)
    return m.sam.flows(ASSET, "saving") * upkeep.share("capital", "industry")


def _assigned(m: Scope) -> Array:
    """An industry's investment, shared among its kinds of capital as their income is."""
    spending = m.sam.flows(ASSET, INVESTOR)
    without_capital = spending.outside(m.RKD).expand(capital=m.RKD.labels("capital")[0])
    return spending * m.RKD.share("capital") + without_capital


def purchases(m: Scope) -> Array:
    """Benchmark spending by asset, kind of capital, industry and region."""
    return _assigned(m) + _unassigned(m)


def _stock(m: Scope) -> Array:
    """Capital in which nobody invests is valued at the average rental rate."""
    built = m.IND.within(m.RKD).where(lambda values: values > 0) / (m.g0 + m.delta)
    return built + m.RKD.outside(built) * (built.sum() / m.RKD.within(built).sum())


@hookimpl
def calibration() -> Records:
    yield Assumption(
        f"delta[{DIMS}]",
        "Rate of depreciation",
        "rate",
        0.05,
        lambda m: m.RKD,
        minimum=0,
        maximum=1,
    )
    yield Assumption(
        "g0",
        "Growth of capital at the benchmark; by default, that of population",
        "rate",
        lambda m: (m.n * m.POP_O.share()).sum() if "n" in m else Array.scalar(0),
    )
    yield Assumption(
        "IR0", "Interest rate at the benchmark, where the SAM does not imply one", "rate", 0.04
    )
    yield Parameter(f"KD_O[{DIMS}]", "Stock of capital at the benchmark", "volume", _stock)
    yield Parameter(
        "gamma_IND[asset, industry, region]",
        "Asset per unit of investment",
        "rate",
        lambda m: purchases(m).sum("capital").share("asset"),
    )
