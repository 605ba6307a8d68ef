"""Each block passes the check, and refuses what it cannot use."""

import pytest
from support import assert_sound, invented

import cgeblocks

PEOPLE = {"demography": {}}
WAGES = {"labour_commuting": {"market": "external"}, "regional_wages": {}}
HOUSING = {"housing": {"assets": ["A1"]}}
EVERY = PEOPLE | HOUSING | {"migration": {}, "participation": {}}


def top_down(parameters=None, **options):
    blocks = {"top_down": options}
    return {"extends": "examples/top-down", "blocks": blocks, "parameters": parameters or {}}


MODELS = {
    "migration, with a lag of 60": invented(blocks=PEOPLE | {"migration": {"income_years": 60}}),
    "participation and housing, with given growth and full employment": invented(
        "closures/full-employment",
        blocks=HOUSING
        | {"participation": {}, "demography": {"population": "given", "labour_force": "given"}},
    ),
    "top_down": top_down(),
    "all, in one region": invented(blocks=EVERY | WAGES | {"generated_economy": {"regions": 1}}),
    "all, awkward, with two kinds of labour and capital": invented(
        blocks=EVERY
        | WAGES
        | {"generated_economy": {"awkward": True, "products": 5, "labour": 2, "capital": 2}}
    ),
}


@pytest.mark.parametrize("name", MODELS)
def test_passes_the_check(name):
    assert_sound(cgeblocks.Model(MODELS[name]))


MISTAKES = {
    r"Add \[blocks.demography\]": invented(blocks={"migration": {}}),
    'market = "external"': invented(blocks={"regional_wages": {}}),
    "income_years.*at least 1": invented(blocks=PEOPLE | {"migration": {"income_years": 0}}),
    "no asset 'A9'": invented(blocks=PEOPLE | {"housing": {"assets": ["A9"]}}),
    "feed no investment": invented(blocks=PEOPLE | {"housing": {}}),
    r"PEOPLE_O\[R03\] is left": invented(
        blocks=PEOPLE, parameters={"PEOPLE_O": {"R01": 5e5, "R02": 2e5}}
    ),
    "zero at every age": invented(blocks=PEOPLE, parameters={"age_structure": 0}),
    "more people leave.*Lower migration_rate": invented(
        blocks=PEOPLE | {"migration": {}}, parameters={"migration_rate": 0.4}
    ),
    "unemployment rate is negative.*more jobs than workers": invented(
        "closures/fixed-real-wage", parameters={"n_LS": {"R01": -0.15}}
    ),
    "this SAM has 3": invented(blocks={"top_down": {"regions": ["a", "b"]}}),
    "List each region once": top_down(regions=["north", "north"]),
    r"regional_weight\[adm\] is zero": top_down({"regional_weight": {"adm": 0}}),
}


@pytest.mark.parametrize("message", MISTAKES)
def test_names_the_mistake(message):
    with pytest.raises(cgeblocks.CgeError, match=message):
        cgeblocks.run(MISTAKES[message], scenarios=[])
