"""From the people at the start of a year to those at the start of the next.

The paper projects five-year groups from five years before, which needs five years of history.
Single years of age follow the same cohorts, and start from one benchmark.
"""

from cgeblocks import (
    Array,
    Definition,
    Formula,
    Headline,
    Identity,
    Limit,
    Options,
    Records,
    Scope,
    Step,
    Sum,
    Variable,
    hookimpl,
)

from .rates import FEMALE, GROUPS, MALE, a_year_older, by_age, by_group, people_at_benchmark

COHORTS = "age, sex, region"


def in_regions(people: Array) -> Array:
    return people.sum_to("region")


def _births(m: Scope) -> Array:
    return in_regions(m.fertility * m.PEOPLE_GROUP.select(sex=FEMALE))


def _next(m: Scope) -> Array:
    sexes = m.girls.expand(sex=FEMALE) + (1 - m.girls).expand(sex=MALE)
    newborn = (m.BIRTHS.parts("region") * sexes).expand(age="00")
    return newborn + a_year_older(m.SURVIVORS + m.NET_MIGRANTS)


def _mobile(m: Scope) -> Array:
    def weighted(at: Scope) -> Array:
        return by_age(at.propensity_to_move) * at.SURVIVORS

    return weighted(m) * in_regions(m.base.PEOPLE) / in_regions(weighted(m.base))


def _shortfall(m: Scope) -> Array:
    return in_regions(m.previous.PEOPLE) * (1 + m.n) - in_regions(m.previous.PEOPLE_NEXT)


def _people(m: Scope) -> Array:
    """Residual migrants are spread by fixed weights, as the paper's net migrants are."""
    weights = a_year_older(m.base.MOBILE).share("age", "sex")
    return m.previous.PEOPLE_NEXT + weights * m.RESIDUAL_MIGRANTS


@hookimpl
def variables(options: Options) -> Records:
    yield Variable(
        f"PEOPLE[{COHORTS}]",
        "Persons at the start of the period",
        "volume",
        people_at_benchmark,
        fixed=True,
    )
    described = {"RESIDUAL_MIGRANTS": "Net arrivals since the last period that `n` asks for"}
    if options["population"] == "given":
        described["SHORTFALL"] = "Persons that the cohorts lack to grow at `n`"
    for name, description in described.items():
        yield Variable(
            f"{name}[region]",
            description,
            "volume",
            lambda m: in_regions(m.PEOPLE).filled(0),
            fixed=True,
            positive=False,
        )


@hookimpl
def equations() -> Records:
    yield Definition(
        f"PEOPLE_GROUP[{GROUPS}]", "Persons by age group", "volume", lambda m: by_group(m.PEOPLE)
    )
    for name, description, formula in (
        ("POPULATION", "Persons", lambda m: m.PEOPLE),
        ("BIRTHS", "Births in the period", _births),
        ("DEATHS", "Deaths in the period", lambda m: m.mortality * m.PEOPLE_GROUP),
    ):
        yield Definition(f"{name}[region]", description, "volume", _with_total(formula))
    yield Definition(
        f"SURVIVORS[{COHORTS}]",
        "Persons who live to the end of the period",
        "volume",
        lambda m: (1 - by_age(m.mortality)) * m.PEOPLE,
    )
    yield Definition(
        f"MOBILE[{COHORTS}]",
        "Survivors weighted by their propensity to move; the population, at the benchmark",
        "volume",
        _mobile,
    )
    yield Sum(
        f"NET_MIGRANTS[{COHORTS}]",
        "Arrivals less departures in the period",
        "volume",
        cells=lambda m: m.PEOPLE,
        positive=False,
    )
    yield Definition(
        f"PEOPLE_NEXT[{COHORTS}]",
        "Persons at the end of the period",
        "volume",
        _next,
        positive=False,
        paper="5-8.2",
    )


def _with_total(formula: Formula) -> Formula:
    return lambda m: in_regions(formula(m)).with_total("region")


@hookimpl
def step(options: Options) -> Records:
    given = options["population"] == "given"

    def residual(m: Scope) -> Array:
        """A scenario keeps the baseline's, so that nothing offsets its births and migrants."""
        shocked = (m.n - m.baseline.n) * in_regions(m.previous.PEOPLE)
        return shocked + m.baseline.SHORTFALL if given else shocked

    yield Step("PEOPLE", _people, stock=True, paper="5-8.2")
    yield Step("RESIDUAL_MIGRANTS", residual)
    if given:
        yield Step("SHORTFALL", _shortfall)


@hookimpl
def reports() -> Records:
    yield Identity(
        "population changes by births, deaths and migrants",
        lambda m: (
            in_regions(m.PEOPLE_NEXT),
            (m.POPULATION + m.BIRTHS - m.DEATHS).parts("region") + in_regions(m.NET_MIGRANTS),
        ),
    )
    yield Limit("the number of people is negative", lambda m: m.PEOPLE_NEXT, fatal=True)
    yield Headline("POPULATION", "Population")
