"""The indices of population and of the labour force that the block `population` takes up."""

from cgeblocks import Array, Definition, Limit, Options, Records, Scope, Step, Variable, hookimpl

from .cohorts import in_regions
from .rates import by_age

_ROUNDING = 1e-9


def _population(m: Scope) -> Array:
    return in_regions(m.PEOPLE) / in_regions(m.base.PEOPLE)


def _active(m: Scope) -> Array:
    return in_regions(by_age(m.activity) * m.PEOPLE)


def _labour_force(m: Scope) -> Array:
    """The benchmark's workers, grown as the labour that the economy is offered."""
    growth = m.LS.sum("labour") / m.base.LS.sum("labour")
    return (_active(m.base) * growth).with_total("region")


@hookimpl
def variables() -> Records:
    for name, description in (
        ("pop_projected", "Index of the number of people"),
        ("act_cohorts", "Index of the labour force that ages and `activity` give"),
        ("act_trend", "Index of the labour force that `n_LS` gives"),
        ("pop_act_projected", "Index of the labour force, before any change in participation"),
    ):
        yield Variable(
            f"{name}[region]",
            description,
            "rate",
            lambda m: _active(m) / _active(m),
            fixed=True,
            positive=True,
        )


@hookimpl
def step(options: Options) -> Records:
    # What the trend is measured against: in the baseline, it cancels that index.
    cancelled = "act_cohorts" if options["labour_force"] == "given" else "act_trend"
    yield Step("pop_projected", _population)
    yield Step("act_cohorts", lambda m: _active(m) / _active(m.base))
    # A shock on `n` brings workers through the cohorts, so the trend must not add them again.
    yield Step("act_trend", lambda m: m.previous.act_trend * (1 + m.n_LS - (m.n - m.baseline.n)))
    yield Step("pop_act_projected", lambda m: m.act_cohorts * m.act_trend / m.baseline[cancelled])


@hookimpl
def reports() -> Records:
    def agreement(m: Scope) -> Array:
        people = m.pop.within(m.pop_projected) - _population(m)
        active = m.act_cohorts - _active(m) / _active(m.base)
        return _ROUNDING**2 - people * people - active * active

    yield Definition("LABOUR_FORCE[region]", "Persons in the labour force", "volume", _labour_force)
    yield Limit(
        "the economy does not follow its people (shock PEOPLE or activity after the first "
        "period, and not the indices)",
        agreement,
    )
