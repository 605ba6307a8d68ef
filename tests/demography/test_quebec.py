"""`quebec-demography`, on the four regions of `quebec-small`."""

import pytest
from numpy.testing import assert_allclose

import cgeblocks

NORTH = "RANA-15"
TIME = {"periods": [2011, 2017]}
NO_RESPONSE = dict.fromkeys(["part_employment", "part_income", "starts_share"], 0) | {
    f"{flow}_{cause}": 0
    for flow in ("pull", "push", "immigration")
    for cause in ("income", "unemployment")
}


@pytest.fixture(scope="module")
def without():
    return cgeblocks.run({"extends": "quebec-small", "time": TIME}, scenarios="metals")


@pytest.fixture(scope="module")
def model():
    return cgeblocks.Model({"extends": ["quebec-demography", "quebec-small"], "time": TIME})


@pytest.fixture(scope="module")
def responding(model):
    return model.run("metals")


def test_with_no_response_it_is_quebec(model, without):
    results = model.recalibrate(NO_RESPONSE).run("metals")
    assert results["MIGRANTS"].min() > 100
    for name in ("pop", "pop_act", "LS", "TCHO", "W", "XST", "IND", "KD", "CTH", "GDP_BP_REAL"):
        assert_allclose(results[name], without[name], rtol=1e-9, err_msg=name)


def test_faster_growth_brings_its_workers_only_once(model):
    results = model.recalibrate(NO_RESPONSE).solve([{"target": "n", "add": 0.01}])
    people, workers = (results.change(name)["shock", 2013, NORTH] for name in ("pop", "pop_act"))
    assert people == pytest.approx(2, abs=0.1)
    # Migrants are more often of working age, but not twice as often.
    assert people < workers < 1.5 * people


def test_merged_regions_add_up_their_people(responding):
    census = {"MONTREAL": 1886481 + 401553 + 1646044 + 828980, NORTH: 283035}
    assert responding.benchmark("POPULATION")[list(census)].to_dict() == pytest.approx(census)


def test_people_leave_the_north(responding, without):
    def change(name, results=responding):
        return results.change(name)["metals", 2017]

    assert change("POPULATION").idxmin() == NORTH
    assert change("POPULATION")[NORTH] < -0.5
    assert change("POPULATION")["MONTREAL"] > 0
    arrivals = responding["NET_INTERREGIONAL"].xs(NORTH, level="region").unstack("scenario")
    assert (arrivals["metals"] < arrivals["baseline"]).loc[2012:].all()
    assert arrivals["metals"][2015] < 0
    # It adjusts in three ways at once, so unemployment takes less of the blow.
    assert change("PART_INDEX")[NORTH] < 0
    assert 0 < change("TCHO")[NORTH] < change("TCHO", without)[NORTH]
    assert change("STARTS")[NORTH] < 0


def test_the_baseline_keeps_quebecs_population(responding, without):
    assert_allclose(responding["pop"]["baseline"], without["pop"]["baseline"], rtol=1e-12)
