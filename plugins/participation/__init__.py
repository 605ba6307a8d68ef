"""Participation of five groups, which responds to jobs and earnings (CANDIDE-R 5-3.1)."""

from cgeblocks import (
    Array,
    Assumption,
    Definition,
    Limit,
    Option,
    Options,
    Parameter,
    Records,
    Scope,
    Swap,
    hookimpl,
)

# Sex, first age and the age after the last; then the default responses to jobs and to earnings.
# The paper gives 0.8202, and holds men of 25 to 54 fixed. The other responses are assumed.
_GROUPS = {
    "men_15to24": ("male", 15, 25, 0.41, 0.05),
    "men_25to54": ("male", 25, 55, 0.0, 0.0),
    "men_55plus": ("male", 55, 999, 0.41, 0.05),
    "women_15to24": ("female", 15, 25, 0.41, 0.05),
    "women_25plus": ("female", 25, 999, 0.8202, 0.05),
}
_REMEDY = "Lower part_employment or part_income, or try a smaller shock."


def _members(m: Scope) -> Array:
    def members(group: str, sex: str, first: int, after: int) -> Array:
        ages = m.first_age.where(lambda age: (age >= first) & (age < after))
        return ages.filled(1).expand(sex=sex, group=group)

    one, *others = (members(group, *row[:3]) for group, row in _GROUPS.items())
    return sum(others, one)


def _response(name: str, description: str, position: int) -> Assumption:
    one, *others = (
        Array.scalar(float(row[position])).expand(group=group) for group, row in _GROUPS.items()
    )
    return Assumption(
        f"{name}[group, region]", description, "rate", lambda m: sum(others, one), _workforce
    )


def _in_groups(m: Scope, people: Array) -> Array:
    return (m.in_group * people).sum_to("group", "region").within(m.LS)


def _workforce(m: Scope) -> Array:
    return _in_groups(m, m.PEOPLE_GROUP).nonzero()


def _active(m: Scope) -> Array:
    """The labour force that ages alone would give."""
    return _in_groups(m, m.activity * m.PEOPLE_GROUP).within(m.part_income)


def _participation(m: Scope, options: Options) -> Array:
    years: int = options["income_years"]
    logs = ((m.lag(lag).YL_HEAD / m.base.YL_HEAD).log() for lag in range(years))
    earnings = sum(logs, Array.scalar(0)) / years
    jobs = m.previous.EMPLOYMENT_RATE - m.base.EMPLOYMENT_RATE
    return _active(m) / m.ADULTS + m.part_employment * jobs + m.part_income * earnings


def _employment_rate(m: Scope) -> Array:
    """At the benchmark's ages, so that ageing does not pass for a lack of jobs."""
    active = _active(m.base).sum("group") / m.base.ADULTS.sum("group")
    return active * m.PART_INDEX * (1 - m.TCHO_ALL)


@hookimpl
def options() -> Records:
    yield Option("income_years", "Years of earnings that count, this one included", 5, minimum=1)


@hookimpl
def calibration() -> Records:
    yield Parameter("in_group[group, age_group, sex]", "The ages in a group", "rate", _members)
    yield _response(
        "part_employment", "Change in participation per point of last year's employment rate", 3
    )
    yield _response("part_income", "Change in participation per log point of earnings per head", 4)


@hookimpl
def variables() -> Records:
    yield Swap(fix="LS_SCALE", free="LS", free_cells=lambda m: m.LS_SCALE)


@hookimpl
def equations(options: Options) -> Records:
    yield Definition(
        "ADULTS[group, region]",
        "Persons of 15 and over",
        "volume",
        lambda m: _in_groups(m, m.PEOPLE_GROUP).within(m.part_income),
    )
    yield Definition(
        "PART[group, region]",
        "Participation rate, without the trend that `n_LS` adds",
        "rate",
        lambda m: _participation(m, options),
        benchmark=lambda m: _active(m) / m.ADULTS,
        paper="5-3.1",
    )
    yield Definition(
        "PART_INDEX[region]",
        "Labour force over what ages alone would give",
        "rate",
        lambda m: (m.PART * m.ADULTS).sum("group") / _active(m).sum("group"),
    )
    yield Definition(
        "EMPLOYMENT_RATE[region]", "Residents in work per adult", "rate", _employment_rate
    )
    yield Definition(
        "LS_SCALE[labour, region]",
        "Labour supply at the benchmark's population and participation",
        "volume",
        lambda m: m.LS.within(m.PART_INDEX) / m.pop_act / m.PART_INDEX,
    )


@hookimpl
def reports() -> Records:
    yield Limit("participation is negative", lambda m: m.PART, fatal=True, remedy=_REMEDY)
    yield Limit("participation is above 1", lambda m: 1 - m.PART, fatal=True, remedy=_REMEDY)
