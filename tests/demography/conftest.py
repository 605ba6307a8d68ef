from functools import cache

import pytest
from support import invented

import cgeblocks


@pytest.fixture(scope="session")
def people():
    """A run of every block on the invented economy, with one region hit from period 2."""
    blocks = {
        "demography": {},
        "migration": {"income_years": 7},
        "participation": {},
        "housing": {"assets": ["A1"], "building_years": 3},
        "labour_commuting": {"market": "external"},
        "regional_wages": {"national_lag": 2},
    }
    parameters = {"PEOPLE_O": {"R01": 900_000, "R02": 300_000, "R03": 50_000}}
    model = cgeblocks.Model(invented(periods=10, blocks=blocks, parameters=parameters))
    return model.solve([{"target": "TFP[R03]", "multiply": {2: 0.93}}])


@pytest.fixture(scope="session")
def at(people):
    """A symbol of that run in a period; before the first, at the benchmark."""

    @cache
    def read(name, period):
        return people[name].loc["shock", period] if period >= 1 else people.benchmark(name)

    return read
