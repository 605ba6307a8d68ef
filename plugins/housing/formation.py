"""Families form and dissolve; households are families and people who live outside one."""

from cgeblocks import (
    Array,
    Assumption,
    Definition,
    Parameter,
    Records,
    Scope,
    Step,
    Variable,
    hookimpl,
)

_RATES = (
    ("families_per_head", "Families per person, at the benchmark and among migrants", 0.28),
    ("households_per_family", "Households per family", 0.98),
    ("nonfamily_per_head", "Households without a family, per person", 0.15),
    ("separation_rate", "Part of the families that separate in a year", 0.015),
    ("partnered_deaths", "Part of deaths that end a family", 0.45),
)


def regions(m: Scope) -> Array:
    return m.POPULATION.parts("region")


def _at_risk(m: Scope) -> Array:
    return (m.union_age * m.PEOPLE_GROUP).sum_to("region")


def _other_changes(m: Scope) -> Array:
    migrants = m.families_per_head * m.NET_MIGRANTS.sum_to("region")
    return migrants - m.partnered_deaths * m.DEATHS - m.separation_rate * m.FAMILIES


def _union_rate(m: Scope) -> Array:
    """The paper's regional constant: at the benchmark, families grow as population does."""
    growth = m.PEOPLE_NEXT.sum_to("region") / regions(m) - 1
    return (growth * m.FAMILIES - _other_changes(m)).maximum(0) / _at_risk(m)


@hookimpl
def calibration() -> Records:
    for name, description, default in _RATES:
        yield Assumption(
            f"{name}[region]", description, "rate", default, regions, minimum=0, maximum=1
        )
    yield Assumption(
        "union_age[age_group]",
        "Relative propensity to form a family",
        "rate",
        lambda m: m.first_age.where(lambda age: (age >= 20) & (age < 40)).filled(1),
        lambda m: m.first_age,
        minimum=0,
    )
    yield Parameter(
        "union_rate[region]", "New families per person of that age", "rate", _union_rate
    )


@hookimpl
def variables() -> Records:
    yield Variable(
        "FAMILIES[region]",
        "Families at the start of the period",
        "volume",
        lambda m: m.families_per_head * regions(m),
        fixed=True,
    )


@hookimpl
def equations() -> Records:
    yield Definition(
        "NEW_FAMILIES[region]",
        "Net formation of families in the period",
        "volume",
        lambda m: m.union_rate * _at_risk(m) + _other_changes(m),
        positive=False,
        paper="5-8.3 (1)",
    )
    yield Definition(
        "N_HOUSEHOLDS[region]",
        "Number of households",
        "volume",
        lambda m: m.households_per_family * m.FAMILIES + m.nonfamily_per_head * regions(m),
        paper="5-8.3",
    )


@hookimpl
def step() -> Records:
    def families(m: Scope) -> Array:
        arrived = m.families_per_head * m.RESIDUAL_MIGRANTS
        return m.previous.FAMILIES + m.previous.NEW_FAMILIES + arrived

    yield Step("FAMILIES", families, stock=True, paper="5-8.3 (2)")
