"""Gross migration between regions and with the outside (CANDIDE-R 5-8.1).

A period's migrants are counted in the next period's population, so the economy acts with a lag.
"""

from cgeblocks import (
    Array,
    Assumption,
    Definition,
    Identity,
    Limit,
    Option,
    Options,
    Records,
    Scope,
    Term,
    hookimpl,
)

# The paper's slopes, made relative at assumed means: docs/demography.md has the arithmetic.
_RESPONSES = (
    ("pull_income", "Elasticity of a flow to relative income at its destination", 0.13),
    ("push_income", "Elasticity of a flow to relative income at its origin", -0.32),
    ("pull_unemployment", "Semi-elasticity of a flow to unemployment at its destination", -1.5),
    ("push_unemployment", "Semi-elasticity of a flow to unemployment at its origin", 0.75),
    ("immigration_income", "Elasticity of immigration to real income per head", 0.44),
    ("immigration_unemployment", "Semi-elasticity of immigration to unemployment", -3.0),
)


def _regions(m: Scope) -> Array:
    return m.POPULATION.parts("region")


def _income(m: Scope, years: int) -> Array:
    """The log of real income per head over its benchmark, with weights that fall in a line."""
    logs = ((years - lag) * (m.lag(lag).YD_HEAD / m.base.YD_HEAD).log() for lag in range(years))
    return sum(logs, Array.scalar(0)) / (years * (years + 1) / 2)


def _unemployment(m: Scope) -> Array:
    return (m.TCHO_ALL - m.base.TCHO_ALL).on(_regions(m))


def _gravity(m: Scope) -> Array:
    """Movers pick a region by its size, so that opposite flows are equal at the benchmark."""
    size = _regions(m).share().rename(region="destination")
    every = m.mobility * _regions(m).filled(1).rename(region="origin") * size
    return every.outside(size.derive("origin", "destination"))


def _rates(m: Scope, options: Options) -> Array:
    income = _income(m, options["income_years"])
    relative = (income - income.total("region")).on(_regions(m))
    push = m.push_income * relative + m.push_unemployment * _unemployment(m)
    pull = m.pull_income * relative + m.pull_unemployment * _unemployment(m)
    pushed, pulled = push.exp().rename(region="origin"), pull.exp().rename(region="destination")
    return m.migration_rate * pushed * pulled


def _immigrants(m: Scope, options: Options) -> Array:
    income = _income(m, options["immigration_years"]).on(_regions(m))
    appeal = m.immigration_income * income + m.immigration_unemployment * _unemployment(m)
    return (m.immigration_rate * appeal.exp() * _regions(m)).with_total("region")


def _movers(m: Scope) -> Array:
    return m.MOVE_RATE * m.MOBILE.rename(region="origin")


def _departures(m: Scope) -> Array:
    rate = m.emigration_rate + m.MOVE_RATE.sum("destination").rename(origin="region")
    return rate * m.MOBILE


def _arrivals(m: Scope) -> Array:
    from_outside = m.IMMIGRANTS.parts("region") * m.base.MOBILE.share("age", "sex")
    return from_outside + _movers(m).sum("origin").rename(destination="region")


@hookimpl
def options() -> Records:
    yield Option(
        "income_years", "Years of income that people who change region look back on", 1, minimum=1
    )
    yield Option("immigration_years", "Years of income that immigrants look back on", 3, minimum=1)


@hookimpl
def calibration() -> Records:
    yield Assumption(
        "mobility",
        "Part of the people who pick a region anew each year, for the default `migration_rate`",
        "rate",
        0.025,
        minimum=0,
        maximum=1,
    )
    yield Assumption(
        "migration_rate[origin, destination]",
        "Part of a region's people who move to another in a year, at the benchmark",
        "rate",
        _gravity,
        minimum=0,
        maximum=1,
    )
    for name, description, default in (
        ("immigration_rate", "Arrivals from outside in a year, per head", 0.006),
        ("emigration_rate", "Departures to the outside in a year, per head", 0.002),
    ):
        yield Assumption(
            f"{name}[region]", description, "rate", default, _regions, minimum=0, maximum=1
        )
    for name, description, default in _RESPONSES:
        yield Assumption(f"{name}[region]", description, "rate", default, _regions)


@hookimpl
def equations(options: Options) -> Records:
    yield Definition(
        "MOVE_RATE[origin, destination]",
        "Rate of migration from one region to another",
        "rate",
        lambda m: _rates(m, options),
        paper="5-8.1",
    )
    yield Definition(
        "IMMIGRANTS[region]",
        "Arrivals from outside in the period",
        "volume",
        lambda m: _immigrants(m, options),
        paper="5-8.1",
    )
    yield Term("NET_MIGRANTS", lambda m: _arrivals(m) - _departures(m))


@hookimpl
def reports() -> Records:
    yield Definition(
        "MIGRANTS[origin, destination]",
        "Persons who move from one region to another in the period",
        "volume",
        lambda m: _movers(m).sum("age", "sex"),
    )
    yield Definition(
        "EMIGRANTS[region]",
        "Departures to the outside in the period",
        "volume",
        lambda m: (m.emigration_rate * m.MOBILE).sum_to("region").with_total("region"),
    )
    yield Definition(
        "NET_INTERREGIONAL[region]",
        "Arrivals from other regions less departures to them",
        "volume",
        lambda m: (
            m.MIGRANTS.sum("origin").rename(destination="region")
            - m.MIGRANTS.sum("destination").rename(origin="region")
        ),
        positive=False,
    )
    yield Identity(
        "whoever leaves a region for another arrives there",
        lambda m: (
            _arrivals(m).sum() + m.EMIGRANTS.total("region"),
            _departures(m).sum() + m.IMMIGRANTS.total("region"),
        ),
    )
    yield Limit(
        "more people leave than there are",
        lambda m: m.SURVIVORS - _departures(m),
        fatal=True,
        remedy="Lower migration_rate, emigration_rate or their responses.",
    )
