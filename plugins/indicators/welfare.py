"""Equivalent and compensating variation against the baseline.

They are exact for any demand whose expenditure function is a minimum cost plus utility times a
price index, as the LES is. The block of demand provides the budget left after the minimum,
`CTH_FREE`, and that index, `PIXLES`. The minimum itself counts as a need, not as a benefit.
"""

from cgeblocks import Array, Assumption, Definition, Records, Scope, Step, Variable, hookimpl

DIMS = "household, region"


def _equivalent(m: Scope) -> Array:
    """What the baseline's budget would need, at its prices, to give the scenario's utility."""
    before = m.baseline
    return (m.CTH_FREE * before.PIXLES / m.PIXLES - before.CTH_FREE).with_total("region")


def _compensating(m: Scope) -> Array:
    """What the scenario's budget could lose, at its prices, and keep the baseline's utility."""
    before = m.baseline
    return (m.CTH_FREE - before.CTH_FREE * m.PIXLES / before.PIXLES).with_total("region")


def _zero(m: Scope) -> Array:
    return m.CTH_FREE.with_total("region").filled(0)


def _present_value(name: str, prices: str) -> Definition:
    def formula(m: Scope) -> Array:
        level = (m.baseline if prices == "baseline" else m).PIXCON.total("region")
        return m.previous[f"{name}_PV"] + m.DISCOUNT * m[name] / level

    return Definition(
        f"{name}_PV[{DIMS}]",
        f"{name} so far, at benchmark prices, discounted to the first period",
        "value",
        formula,
        benchmark=_zero,
        nominal=False,
    )


@hookimpl
def calibration() -> Records:
    yield Assumption("discount_rate", "Real rate of discount", "rate", 0.03, minimum=-0.99)


@hookimpl
def variables() -> Records:
    yield Variable("DISCOUNT", "Discount factor", "rate", lambda m: Array.scalar(1), fixed=True)


@hookimpl
def step() -> Records:
    yield Step("DISCOUNT", lambda m: m.previous.DISCOUNT / (1 + m.discount_rate))


@hookimpl
def reports() -> Records:
    yield Definition(f"EV[{DIMS}]", "Equivalent variation", "value", _equivalent)
    yield Definition(f"CV[{DIMS}]", "Compensating variation", "value", _compensating)
    yield Definition(
        f"EV_SHARE[{DIMS}]",
        "Equivalent variation over the baseline's consumption budget",
        "rate",
        lambda m: m.EV / m.baseline.CTH.with_total("region"),
    )
    yield _present_value("EV", "baseline")
    yield _present_value("CV", "scenario")
