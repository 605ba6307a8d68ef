"""People age, are born, die and move, and none is lost on the way."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from support import invented, shocked

import cgeblocks

REGIONS = ["R01", "R02", "R03"]
AGES = np.arange(91)


def by_age(series, region):
    """A rate of five-year groups as a matrix of single ages by sex."""
    return series.xs(region, level="region").unstack("sex").to_numpy()[np.minimum(AGES // 5, 18)]


def pyramid(series, region):
    return series.xs(region, level="region").unstack("sex").to_numpy()


def older(people):
    shifted = np.zeros_like(people)
    shifted[1:] = people[:-1]
    shifted[-1] += people[-1]
    return shifted


def test_a_closed_population_follows_its_leslie_matrix():
    parameters = {"fertility": {"25to29": {4: 0.2}}, "PEOPLE_O": 1000}
    r = cgeblocks.run(invented(periods=7, blocks={"demography": {}}, parameters=parameters))
    survival = 1 - by_age(r.benchmark("mortality"), "R02")
    fertility = r.benchmark("fertility").xs("R02", level="region").to_numpy()[AGES // 5]
    width = np.where(AGES < 90, 5, 1)[:, None]
    people = by_age(r.benchmark("age_structure"), "R02") / width
    people *= 1000 / people.sum()
    activity = by_age(r.benchmark("activity"), "R02")
    workers = (activity * people).sum()
    for period in r.periods:
        now = {name: r[name].loc["baseline", period] for name in ("PEOPLE", "pop", "LS", "CMIN")}
        assert_allclose(pyramid(now["PEOPLE"], "R02"), people, rtol=1e-12)
        assert now["pop"]["R02"] == pytest.approx(people.sum() / 1000, rel=1e-12)
        supply = now["LS"]["R02"] / r.benchmark("LS")["R02"]
        assert supply == pytest.approx((activity * people).sum() / workers, rel=1e-12)
        needs = (now["CMIN"] / r.benchmark("CMIN")).xs("R02", level="region")
        assert_allclose(needs, people.sum() / 1000, rtol=1e-12)
        fertility[25:30] = 0.2 if period >= 4 else 0.112
        births = fertility @ people[:, 0]
        people = older(survival * people)
        people[0] = births * np.array([0.487, 0.513])


def test_people_are_conserved(people, at):
    for period in people.periods[:-1]:
        flows = at("MIGRANTS", period)
        natural = at("BIRTHS", period) - at("DEATHS", period)
        outside = at("IMMIGRANTS", period) - at("EMIGRANTS", period)
        moved = flows.groupby("destination").sum() - flows.groupby("origin").sum()
        counts = [at("PEOPLE", each).groupby("region").sum() for each in (period, period + 1)]
        change = counts[1] - counts[0]
        assert_allclose(change, (natural + outside)[REGIONS] + moved, rtol=1e-9)
        assert change.sum() == pytest.approx((natural + outside)["SUPRA"], rel=1e-11)
        assert_allclose(at("NET_INTERREGIONAL", period), moved, atol=1e-8)


def test_movers_keep_their_age_and_sex():
    parameters = {"PEOPLE_O": 1000, "age_structure": {"20to24": {"male": {"R01": 30}}}}
    parameters |= {"mobility": 0.1, "immigration_rate": 0, "emigration_rate": 0}
    config = invented(blocks={"demography": {}, "migration": {}}, parameters=parameters)
    people = shocked(config, [{"target": "migration_rate", "set": 0}])["PEOPLE"]
    still, moving = people.loc["shock", 2], people.loc["baseline", 2]
    assert moving["22", "male", "R02"] > 1.1 * still["22", "male", "R02"]
    assert_allclose(*(each.groupby(["age", "sex"]).sum() for each in (still, moving)), rtol=1e-12)


@pytest.fixture(scope="module")
def given():
    blocks = {"demography": {"population": "given", "labour_force": "given"}}
    parameters = {"n": 0.02, "n_LS": 0.01, "PEOPLE_O": 1000}
    return cgeblocks.Model(invented(periods=4, blocks=blocks, parameters=parameters))


def test_a_scenario_keeps_the_baselines_residual_so_that_extra_births_count(given):
    r = given.solve([{"target": "fertility", "multiply": 1.5}])
    population = r["POPULATION"].xs("R01", level="region")
    assert_allclose(population["baseline"], 1000 * 1.02 ** np.arange(4), rtol=1e-12)
    extra = 0.5 * r["BIRTHS"]["baseline", 1, "R01"]
    assert population["shock", 2] == pytest.approx(1020 + extra, rel=1e-12)
    pd.testing.assert_series_equal(*(r["RESIDUAL_MIGRANTS"][name] for name in r.scenarios))
    # Infants do not work, and partners' demand does not grow with them.
    assert_allclose(r["pop_act"]["shock", 4], 1.01**3, rtol=1e-12)
    assert r["pop"]["shock", 4, "SUPRA"] == pytest.approx(1.02**3, rel=1e-12)


def test_a_scenario_departs_from_a_given_labour_force(given):
    r = given.solve([{"target": "activity", "multiply": {3: 0.9}}])
    assert_allclose(r.change("LS")["shock", 2], 0, atol=1e-10)
    assert_allclose(r.change("LS")["shock", 4], -10, rtol=1e-10)
    assert_allclose(r.change("LABOUR_FORCE")["shock", 4], -10, rtol=1e-10)


def test_a_shock_to_growth_brings_migrants(given):
    r = given.solve([{"target": "n[R01]", "add": {2: 0.05}}])
    assert r["POPULATION"]["shock", 2, "R01"] == pytest.approx(1070, rel=1e-12)


def test_people_whom_the_economy_would_not_see_are_pointed_out(given):
    with pytest.warns(cgeblocks.CgeWarning, match="does not follow its people"):
        given.solve([{"target": "PEOPLE", "multiply": 1.1}])
    r = given.solve([{"target": "PEOPLE", "multiply": {2: 1.1}}])
    assert_allclose(r.change("LS")["shock", 2], 10, rtol=1e-10)
