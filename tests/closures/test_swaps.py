"""Swaps for the whole model, for one scenario, and for the baseline; and those that are refused."""

import numpy as np
import pytest
from support import CHEAPER_IMPORTS, gap, invented, last, shocked

import cgeblocks
from cgeblocks import CgeError, ConfigError, Model


@pytest.fixture(scope="module")
def model():
    return Model(invented(periods=3))


def test_a_swap_fixes_one_thing_and_frees_another():
    results = shocked(invented("closures/fixed-outside-wage"))
    np.testing.assert_allclose(last(results, "W_RDC"), 1.0)
    assert gap(results, "LD_RDC").max() > 1e-4


def test_a_tax_cut_keeps_the_baselines_balance(model):
    cut = {"target": "ttdh1", "where": {"government": "G1"}, "multiply": 0.9}
    results = model.solve([cut], swap=[{"fix": "SGT[G1]", "free": "tax_scale[product_tax, G1]"}])
    balance = results["SGT"].xs("G1", level="government")
    np.testing.assert_allclose(balance["shock"], balance["baseline"], rtol=1e-9)
    assert balance["baseline"].nunique() == 3
    assert last(results, "tax_scale")["product_tax", "G1"] > 1.01


def test_productivity_meets_a_path_and_is_then_held(model):
    start = model.run().benchmark("GDP_BP_REAL")["SUPRA"]
    path = {period: 1.04 ** (period - 1) for period in (1, 2, 3)}
    scenarios = {
        "baseline": {
            "swap": [{"fix": "GDP_BP_REAL[SUPRA]", "free": "TFP_ALL"}],
            "shocks": [{"target": "GDP_BP_REAL[SUPRA]", "multiply": path}],
        },
        "shock": {"shocks": CHEAPER_IMPORTS},
        "nothing": {},
    }
    results = cgeblocks.run(invented(periods=3, scenarios=scenarios))
    gdp = results["GDP_BP_REAL"].xs("SUPRA", level="region")
    np.testing.assert_allclose(gdp["baseline"], start * np.array(list(path.values())), rtol=1e-9)
    np.testing.assert_allclose(gdp["nothing"], gdp["baseline"], rtol=1e-9)
    np.testing.assert_allclose(results["TFP_ALL"]["shock"], results["TFP_ALL"]["baseline"])
    assert last(results, "TFP_ALL") > 1.01
    assert gap(results, "GDP_BP_REAL")["SUPRA"] > 1e-4


def test_a_swap_by_slice(model):
    swap = {"fix": "W_REAL", "free": "tcho0", "where": {"region": ["R01", "R02"]}}
    gaps = gap(model.solve(CHEAPER_IMPORTS, swap=[swap]), "W_REAL")
    assert gaps[["R01", "R02"]].max() < 1e-9 < 1e-4 < gaps["R03"]


@pytest.mark.parametrize(
    ("swap", "message"),
    [
        (
            {"fix": "W", "free": "TFP_ALL"},
            "not square: it fixes 3 cells of W .* frees 1 of TFP_ALL",
        ),
        ({"fix": "LS", "free": "TFP"}, r"cannot fix LS\[R01\].* already fixed"),
        ({"fix": "W", "free": "TCHO"}, r"cannot free TCHO\[R01\].* already solved for"),
        ({"fix": "W[R01]", "free": "e[X1]"}, "the numeraire cannot be freed"),
        ({"fix": "W[R1]", "free": "LS[R01]"}, "Did you mean 'R0"),
        ({"fix": "EV[H1, R01]", "free": "TFP_ALL"}, "measured after the solve"),
        ({"fix": "GDP_BP_REAL[SUPRA]", "free": "discount_rate"}, "singular.*discount_rate"),
    ],
)
def test_an_impossible_swap_is_refused_with_its_reason(model, swap, message):
    with pytest.raises(CgeError, match=message):
        model.solve([], swap=[swap])


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"closure.numeraire": "XST[J01, R01]"}, "not counted in the model's own money"),
        ({"closure.numeraire": "e"}, r"names 2 cells. Name one, such as e\[X1\]"),
        ({"closure.numeraire": "CAB[X1]"}, "cannot set the price level"),
        ({"blocks.government.balance.G9": "lump_sum"}, "there is no government 'G9'"),
        ({"blocks.government.balance.G1": "payroll_tax"}, "G1 levies no payroll_tax"),
        (
            {
                "blocks.government.spending": "revenue_share",
                "blocks.government.balance": "spending",
            },
            "Choose one",
        ),
        ({"extends": ["closures/commuting-fixed", "closures/fixed-outside-wage"]}, "already fixed"),
    ],
)
def test_an_impossible_combination_is_refused_before_solving(keys, message):
    with pytest.raises(ConfigError, match=message):
        Model(invented(), keys)


def test_shocking_an_endogenous_variable_suggests_a_swap(model):
    with pytest.raises(ConfigError, match=r'W\[R01\].* is solved for.*swap = \[\{ fix = "W"'):
        model.solve([{"target": "W", "multiply": 1.1}])
