"""What a shock does to its target, period by period."""

import numpy as np
import pytest
from support import invented

from cgeblocks import ConfigError, Model


@pytest.fixture(scope="module")
def model():
    return Model(invented(periods=4))


def ratio(results, name, *labels):
    values = results[name]
    cell = values.xs(labels, level=list(range(2, 2 + len(labels)))) if labels else values
    return (cell["shock"] / cell["baseline"]).to_numpy()


def test_a_value_holds_until_the_next_and_does_not_compound(model):
    results = model.solve([{"target": "LS[R01]", "multiply": {2: 1.01, 4: 1.02}}])
    np.testing.assert_allclose(ratio(results, "LS", "R01"), [1, 1.01, 1.01, 1.02])
    np.testing.assert_allclose(ratio(results, "LS", "R02"), 1)


def test_shocks_on_one_cell_apply_in_order(model):
    shocks = [{"target": "TFP[R01]", "add": 0.01}, {"target": "TFP", "multiply": 1.02}]
    results = model.solve(shocks)
    np.testing.assert_allclose(ratio(results, "TFP", "R01"), 1.01 * 1.02)
    np.testing.assert_allclose(ratio(results, "TFP", "R03"), 1.02)


def test_a_given_returns_to_the_baseline_when_its_shock_ends(model):
    results = model.solve([{"target": "TFP[R01]", "set": {2: 1.02}, "until": 3}])
    np.testing.assert_allclose(ratio(results, "TFP", "R01"), [1, 1.02, 1.02, 1])


def test_a_stock_accumulates_from_where_its_shock_left_it(model):
    results = model.solve([{"target": "KD[*, R01]", "multiply": {2: 0.9}, "until": 2}])
    stock, investment = results["KD"]["shock"], results["IND"]["shock"]
    assert ratio(results, "KD", "J01", "R01")[1] == pytest.approx(0.9)
    np.testing.assert_allclose(stock[3], 0.95 * stock[2] + investment[2], rtol=1e-12)


def test_a_growth_rate_reaches_everything_that_grows_with_it(model):
    results = model.solve([{"target": "n[R02]", "add": 0.01}])
    rate = results.benchmark("n")["R02"]
    expected = ((1.01 + rate) / (1 + rate)) ** np.arange(4)
    np.testing.assert_allclose(ratio(results, "pop", "R02"), expected)
    np.testing.assert_allclose(ratio(results, "G_REAL", "G1", "R02"), expected)


def test_amounts_by_label_and_period_come_from_a_file(model, tmp_path):
    table = tmp_path / "shock.csv"
    table.write_text("region;period;value\nR01;2;1,01\nr02 ;3;0,99\n", encoding="utf-8-sig")
    results = model.solve([{"target": "TFP", "multiply": str(table)}])
    np.testing.assert_allclose(ratio(results, "TFP", "R01"), [1, 1.01, 1.01, 1.01])
    np.testing.assert_allclose(ratio(results, "TFP", "R02"), [1, 1, 0.99, 0.99])


def test_a_scenario_without_shocks_is_the_baseline(model):
    assert model.solve([]).change("XST").abs().max() < 1e-8


def test_a_baseline_shock_ends_and_scenarios_inherit_it():
    shock = {"target": "TFP", "multiply": 1.02, "until": 2}
    results = Model(invented(periods=3, scenarios={"baseline": {"shocks": [shock]}})).solve([])
    for scenario in ("baseline", "shock"):
        np.testing.assert_allclose(results["TFP"][scenario].xs("R01", level=1), [1.02, 1.02, 1])


@pytest.mark.parametrize(
    ("shock", "message"),
    [
        ({"target": "PMW", "multiply": 2}, "no symbol 'PMW'. Did you mean .*'PWM'"),
        ({"target": "PWM", "where": {"produit": "P01"}, "add": 1}, "Did you mean 'product'"),
        ({"target": "PWM", "where": {"product": "P1"}, "add": 1}, "no product 'P1'. Did you mean"),
        ({"target": "PWM"}, "exactly one of multiply, add and set"),
        ({"target": "PWM", "multiply": 2, "add": 1}, "exactly one of"),
        ({"target": "PWM", "multiply": "0,9"}, "decimal point"),
        ({"target": "PWM", "multiply": float("nan")}, "must be a number"),
        ({"target": "PWM", "multiply": {2015: 2}}, "touches no cell in the periods 1 to 4"),
        ({"target": "PWM", "multiply": {"P99": 2}}, "no product 'P99'"),
        ({"target": "PWM", "multiply": -1}, "would be -1"),
        ({"target": "PWM", "set": 0}, "would be 0"),
        ({"target": "sigma_M", "set": -1}, "must be at least 0"),
        ({"target": "frisch", "set": -2}, "only serves to calibrate"),
        ({"target": "VSTK", "set": 0}, "computed from: VSTK_IN, VSTK_OUT"),
        ({"target": "PWM", "multiply": {3: 2}, "until": 2}, "before the shock starts"),
        ({"target": "ttic", "set": 0}, "has no cell"),
    ],
)
def test_a_wrong_shock_is_named(model, shock, message):
    with pytest.raises(ConfigError, match=message):
        model.solve([shock])


def test_a_baseline_shock_that_would_compound_is_refused():
    scenarios = {"baseline": {"shocks": [{"target": "LS", "multiply": 1.1}]}}
    with pytest.raises(ConfigError, match="would compound"):
        Model(invented(scenarios=scenarios)).run()
