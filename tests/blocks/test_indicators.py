"""Welfare against the LES's own expenditure function, and the other indicators."""

import numpy as np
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
