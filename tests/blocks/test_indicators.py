"""Welfare against the LES's own expenditure function, and the other indicators."""

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import brentq
from support import CHEAPER_IMPORTS, invented, last

from cgeblocks import Model


@pytest.fixture(scope="module")
def results():
    parameters = {"sigma_Y": {"P01": 0.5, "P03": 1.6}, "discount_rate": 0.05}
    return Model(invented(periods=3, parameters=parameters)).solve(CHEAPER_IMPORTS)


@pytest.mark.parametrize("cell", [("H1", "R01"), ("H2", "R03")])
def test_variations_give_the_other_runs_utility(results, cell):
    def own(name, scenario="shock"):
        return last(results, name, scenario).xs(cell, level=[1, 2])

    shares, minimum = own("gamma_LES"), own("CMIN")

    def utility(quantities):
        return np.prod((quantities - minimum) ** shares)

    def budget_for(target, scenario):
        prices = last(results, "PDF", scenario).xs(cell[1], level=1)[shares.index]
        free = brentq(lambda free: utility(minimum + shares * free / prices) - target, 1e-9, 1e9)
        return prices @ minimum + free

    after, before = (utility(own("C", scenario)) for scenario in ("shock", "baseline"))
    equivalent = budget_for(after, "baseline") - last(results, "CTH", "baseline")[cell]
    compensating = last(results, "CTH")[cell] - budget_for(before, "shock")
    assert last(results, "EV")[cell] == pytest.approx(equivalent, rel=1e-8)
    assert last(results, "CV")[cell] == pytest.approx(compensating, rel=1e-8)
    assert equivalent != pytest.approx(compensating, rel=1e-4)


def test_the_present_value_discounts_real_amounts(results):
    flows = results["EV"]["shock"][:, "H1", "SUPRA"] / results["PIXCON"]["baseline"][:, "SUPRA"]
    expected = flows @ 1.05 ** -np.arange(3.0)
    assert last(results, "EV_PV")["H1", "SUPRA"] == pytest.approx(expected, rel=1e-12)
    assert not results["EV_PV"]["baseline"].any()


def test_contributions_add_up_to_the_change_in_gdp(results):
    change = results.change("GDP_BP_REAL")["shock", 3, "SUPRA"] / 100
    assert last(results, "GDP_CONTRIB").drop("SUPRA", level=1).sum() == pytest.approx(change, 1e-9)
    assert last(results, "GDP_CONTRIB_REGION").drop("SUPRA").sum() == pytest.approx(change, 1e-9)


def test_a_small_countrys_terms_of_trade_are_world_prices():
    config = invented("closures/small-country", "closures/fixed-exchange-rate", periods=1)
    results = Model(config).solve([{"target": "PWM", "multiply": 1 / 1.02}])
    np.testing.assert_allclose(last(results, "TOT"), 1.02)


def test_cobb_douglas_welfare_has_its_closed_form():
    # The household's column of the textbook economy's SAM.
    spending = pd.Series({"FARM": 38, "MANU": 152, "SERV": 174})
    results = Model("stdcge").run()
    before, after = (last(results, "C", name).droplevel(1) for name in results.scenarios)
    gain = ((after / before) ** (spending / spending.sum())).prod()
    budget = last(results, "CTH", "no_tariffs").item()
    assert gain > 1.01
    assert last(results, "EV", "no_tariffs").item() == pytest.approx(364 * (gain - 1), rel=1e-9)
    assert last(results, "CV", "no_tariffs").item() == pytest.approx(budget * (1 - 1 / gain), 1e-9)


def test_the_compensating_variation_is_discounted_at_the_scenarios_prices(results):
    flows = results["CV"]["shock"][:, "H2", "R02"] / results["PIXCON"]["shock"][:, "SUPRA"]
    expected = flows @ 1.05 ** -np.arange(3.0)
    assert last(results, "CV_PV")["H2", "R02"] == pytest.approx(expected, rel=1e-12)


def test_terms_of_trade_are_a_ratio_of_fisher_indices(results):
    def fisher(prices, volume, dim):
        (p0, p1), q0, q1 = prices, results.benchmark(volume), last(results, volume)
        p0q0, p1q0, p0q1, p1q1 = ((p * q).groupby(dim).sum() for q in (q0, q1) for p in (p0, p1))
        return np.sqrt(p1q0 / p0q0 * p1q1 / p0q1)

    exports = results.benchmark("PE_FOB"), last(results, "PE_FOB")
    imports = results.benchmark("PWM"), last(results, "PWM") * last(results, "e")
    for name, dim in [("TOT", "region"), ("TOT_PARTNER", "partner")]:
        expected = fisher(exports, "EXD", dim) / fisher(imports, "IM", dim)
        np.testing.assert_allclose(last(results, name)[expected.index], expected, rtol=1e-12)


def test_real_investment_is_what_the_assets_would_cost_at_benchmark_prices(results):
    prices = results.benchmark("PDF")
    # Each asset is a Cobb-Douglas bundle, so its volume grows as the geometric mean of its inputs.
    spent = (results.benchmark("INV") * prices).dropna()
    totals = spent.groupby(["asset", "region"]).sum()
    growth = np.log(last(results, "INV") / results.benchmark("INV"))
    mean = (spent * growth).groupby(["asset", "region"]).sum() / totals
    expected = (totals * np.exp(mean)).groupby("region").sum()
    np.testing.assert_allclose(last(results, "INV_REAL")[expected.index], expected, rtol=1e-9)


def test_a_small_contribution_is_the_share_of_gdp_times_the_growth():
    results = Model(invented(periods=1)).solve([{"target": "PWM", "multiply": 1 - 1e-5}])
    value_added = last(results, "VA_BP", "baseline")
    expected = value_added / value_added.sum() * results.change("VA")["shock", 1] / 100
    found = last(results, "GDP_CONTRIB")[expected.index]
    np.testing.assert_allclose(found, expected, rtol=0.02)
