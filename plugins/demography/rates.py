"""Who lives where at the benchmark, and the rates of each five-year group.

The defaults are assumed: round figures for a rich, ageing population of about 2010.
"""

import pandas as pd

from cgeblocks import Array, Assumption, DataError, Parameter, Records, Scope, hookimpl

OLDEST = 90
FEMALE, MALE = "female", "male"
GROUPS = "age_group, sex, region"

# By first age. Percent of the population, deaths and activity are of women, then of men.
_DEFAULTS = pd.DataFrame.from_dict(
    {
        0: (2.7, 2.9, 0.0010, 0.0011, 0.00, 0.00, 0.000, 1.2),
        5: (2.5, 2.6, 0.0001, 0.0001, 0.00, 0.00, 0.000, 0.9),
        10: (2.6, 2.7, 0.0001, 0.0001, 0.00, 0.00, 0.000, 0.7),
        15: (3.0, 3.2, 0.0002, 0.0005, 0.55, 0.52, 0.009, 1.0),
        20: (3.1, 3.1, 0.0003, 0.0007, 0.79, 0.80, 0.047, 2.2),
        25: (3.1, 3.1, 0.0003, 0.0007, 0.85, 0.90, 0.112, 2.2),
        30: (3.4, 3.4, 0.0004, 0.0008, 0.85, 0.92, 0.110, 1.6),
        35: (3.1, 3.2, 0.0006, 0.0010, 0.85, 0.92, 0.048, 1.1),
        40: (3.3, 3.3, 0.0010, 0.0015, 0.85, 0.92, 0.009, 0.8),
        45: (3.9, 3.9, 0.0016, 0.0024, 0.85, 0.91, 0.001, 0.6),
        50: (4.1, 4.1, 0.0026, 0.0039, 0.80, 0.88, 0.000, 0.6),
        55: (3.7, 3.6, 0.0040, 0.0062, 0.64, 0.76, 0.000, 0.6),
        60: (3.3, 3.2, 0.0060, 0.0095, 0.37, 0.52, 0.000, 0.6),
        65: (2.7, 2.5, 0.0095, 0.0150, 0.13, 0.24, 0.000, 0.5),
        70: (2.0, 1.7, 0.0150, 0.0250, 0.04, 0.10, 0.000, 0.4),
        75: (1.6, 1.3, 0.0260, 0.0420, 0.01, 0.03, 0.000, 0.3),
        80: (1.3, 0.8, 0.0460, 0.0720, 0.00, 0.00, 0.000, 0.3),
        85: (0.9, 0.4, 0.0850, 0.1250, 0.00, 0.00, 0.000, 0.3),
        90: (0.5, 0.2, 0.1900, 0.2300, 0.00, 0.00, 0.000, 0.3),
    },
    orient="index",
    columns=[
        *(f"{name} {sex}" for name in ("share", "deaths", "activity") for sex in (FEMALE, MALE)),
        "births",
        "moves",
    ],
)


def _group(age: int) -> str:
    """A spreadsheet would take `05-09` for a date."""
    first = age - age % 5
    return f"{first:02}to{first + 4:02}" if age < OLDEST else f"{OLDEST}plus"


_GROUP_OF = {f"{age:02}": _group(age) for age in range(OLDEST + 1)}
_OLDER = {f"{age:02}": f"{min(age + 1, OLDEST):02}" for age in range(OLDEST + 1)}


def by_age(by_group: Array) -> Array:
    """A group's value at each of its ages."""
    ages = Array.ones(age=_GROUP_OF).derive("age_group", "age", _GROUP_OF)
    return (ages * by_group).sum("age_group")


def by_group(people: Array) -> Array:
    return people.derive("age_group", "age", _GROUP_OF).sum("age")


def a_year_older(people: Array) -> Array:
    return people.derive("older", "age", _OLDER).sum("age").rename(older="age")


def people_at_benchmark(m: Scope) -> Array:
    # The default is a weight in any unit, which must not stand beside counts of persons.
    left_out = m.POP_O.nonzero().outside((m.PEOPLE_O - m.POP_O).nonzero())
    if 0 < len(left_out) < len(m.POP_O.nonzero()):
        raise DataError(
            f"{left_out.describe('PEOPLE_O')} is left at its default, the weight POP_O, while "
            "other regions have their own. Give PEOPLE_O for every region, or for none."
        )
    totals = m.age_structure.sum_to("region")
    if len(empty := totals.outside(totals.nonzero())):
        raise DataError(f"{empty.describe('age_structure')} is zero at every age. Fill it in.")
    width = by_group(Array.ones(age=_GROUP_OF))
    return m.PEOPLE_O * by_age(m.age_structure / totals / width)


def _by_first_age(values: "pd.Series[float]") -> Array:
    return Array.from_series(values.rename(_group).rename_axis("age_group"))


def _by_sex(name: str) -> Array:
    women, men = (_by_first_age(_DEFAULTS[f"{name} {s}"]).expand(sex=s) for s in (FEMALE, MALE))
    return women + men


def _groups(m: Scope) -> Array:
    return _by_sex("share") * m.PEOPLE_O.nonzero()


@hookimpl
def calibration() -> Records:
    yield Assumption(
        "PEOPLE_O[region]",
        "Persons at the benchmark; by default, `POP_O`",
        "volume",
        lambda m: m.POP_O,
        minimum=0,
    )
    yield Parameter(
        "first_age[age_group]",
        "Youngest age of a group",
        "rate",
        lambda m: _by_first_age(_DEFAULTS.index.to_series()),
    )
    yield Assumption(
        f"age_structure[{GROUPS}]",
        "Size of a group at the benchmark, in any unit",
        "rate",
        lambda m: _by_sex("share"),
        _groups,
        minimum=0,
    )
    yield Assumption(
        f"mortality[{GROUPS}]",
        "Probability of dying within the year",
        "rate",
        lambda m: _by_sex("deaths"),
        _groups,
        minimum=0,
        maximum=1,
    )
    yield Assumption(
        "fertility[age_group, region]",
        "Births per woman in a year",
        "rate",
        lambda m: _by_first_age(_DEFAULTS["births"]),
        lambda m: _groups(m).sum("sex"),
        minimum=0,
        maximum=1,
    )
    yield Assumption("girls", "Share of girls in births", "rate", 0.487, minimum=0, maximum=1)
    yield Assumption(
        f"activity[{GROUPS}]",
        "Participation rate, before any response to the economy",
        "rate",
        lambda m: _by_sex("activity"),
        _groups,
        minimum=0,
        maximum=1,
    )
    yield Assumption(
        f"propensity_to_move[{GROUPS}]",
        "Relative propensity to migrate",
        "rate",
        lambda m: _by_first_age(_DEFAULTS["moves"]),
        _groups,
        minimum=0,
    )
