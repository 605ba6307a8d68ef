"""The shipped example of top-down regionalisation."""

import pandas as pd
import pytest
from numpy.testing import assert_allclose

import cgeblocks

EXAMPLE = "examples/top-down"
REGIONS = ["centre", "north", "south"]


@pytest.fixture(scope="module")
def model():
    return cgeblocks.Model(EXAMPLE)


@pytest.fixture(scope="module")
def results(model):
    return model.run()


def shares(results, scenario, industry):
    output = results["XST_TD"][scenario].xs(industry, level="industry").unstack()[REGIONS]
    return output.div(results["XST"][scenario].xs(industry, level="industry"), axis=0)


def test_the_nation_is_left_as_it_is(results):
    national = cgeblocks.Model("pep-1-t").solve([{"target": "ttim", "multiply": {2: 0}}])
    assert_allclose(results["XST"]["free_trade"], national["XST"]["shock"], rtol=1e-10)
    assert_allclose(results["XST"]["northern_plants"], national["XST"]["baseline"], rtol=1e-10)


def test_fixed_shares(results):
    assert_allclose(shares(results, "free_trade", "services"), [[0.65, 0.10, 0.25]] * 10)


def test_a_path_of_shares(results):
    expected = [[0.3, 0.10, 0.60]] * 4 + [[0.3, 0.15, 0.55]] * 6
    assert_allclose(shares(results, "free_trade", "farms"), expected)


def test_shares_adjust_to_four_years_of_investment(results):
    national = results["IND"]["northern_plants"].xs("factories", level="industry")
    built = pd.Series(results.benchmark("IND")["machines", "factories"], range(-3, 1))
    built = pd.concat([built, national.groupby("period").sum()])
    north = built * [0.25 if period >= 2 else 0.15 for period in built.index]
    share, constant = 0.15, 0.15 * (1 - 0.7061 - 0.1619)
    for t, found in shares(results, "northern_plants", "factories")["north"].items():
        capacity = north.loc[t - 4 : t - 1].sum() / built.loc[t - 4 : t - 1].sum()
        share = constant + 0.7061 * share + 0.1619 * capacity
        assert found == pytest.approx(share, rel=1e-12)
    assert share > 0.19


@pytest.mark.parametrize(
    ("regional", "national"),
    [("GDP_BP_TD", "GDP_BP"), ("GDP_BP_REAL_TD", "GDP_BP_REAL"), ("EMPLOYMENT_TD", "LD")],
)
def test_regions_add_up(results, regional, national):
    parts = results[regional].unstack()[REGIONS].sum(axis=1)
    assert_allclose(parts, results[national].groupby(["scenario", "period"]).sum(), rtol=1e-10)


def test_shares_that_do_not_add_up_are_pointed_out(model):
    with pytest.warns(cgeblocks.CgeWarning, match="share_path does not add up"):
        results = model.solve([{"target": "share_path[farms, north]", "set": 0.35}])
    assert shares(results, "shock", "farms")["north"][1] == pytest.approx(0.35 / 1.25)
