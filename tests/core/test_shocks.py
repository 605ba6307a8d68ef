"""What a shock does to its target, period by period."""

import numpy as np
import pytest
from support import invented

from cgeblocks import CgeWarning, ConfigError, DataError, Model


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
        ({"target": "PWM", "multiply": {15: 2}}, "touches no cell in the periods 1 to 4"),
        ({"target": "PWM", "multiply": {"P99": 2}}, "no product 'P99'"),
        ({"target": "PWM", "multiply": -1}, "would be -1"),
        ({"target": "PWM", "set": 0}, "would be 0"),
        ({"target": "sigma_M", "set": -1}, "must be at least 0"),
        ({"target": "frisch", "set": -2}, "only serves to calibrate"),
        ({"target": "VSTK", "set": 0}, "computed from: VSTK_IN, VSTK_OUT"),
        ({"target": "PWM", "multiply": {3: 2}, "until": 2}, "before the shock starts"),
        ({"target": "ttic", "set": 0}, "has no cell"),
        ({"target": "PWM", "multiply": 2, "from": 2}, "Date a shock as in"),
        ({"target": "PWM", "multiply": 2, "where": {"period": 2}}, "Date a shock as in"),
        ({"target": "PWM", "multiply": {"2-3": 2}}, "Date a shock as in"),
        ({"target": "PWM('P01')", "multiply": 2}, r"Write NAME or NAME\[label\]"),
        ({"target": "PWM", "multiply": 2, "relative_to": "own"}, '"baseline" or "scenario"'),
    ],
)
def test_a_wrong_shock_is_named(model, shock, message):
    with pytest.raises(ConfigError, match=message):
        model.solve([shock])


def test_a_baseline_shock_that_would_compound_is_refused():
    scenarios = {"baseline": {"shocks": [{"target": "KD", "multiply": 1.1}]}}
    with pytest.raises(ConfigError, match="would compound"):
        Model(invented(scenarios=scenarios)).run()


@pytest.mark.parametrize("target", ["G_REAL", "IND_R", "CMIN", "LS", "TFP_ALL", "pop"])
def test_a_flow_that_grows_returns_when_its_shock_ends(model, target):
    results = model.solve([{"target": target, "multiply": {2: 1.01}, "until": 2}])
    by_period = results.change(target)["shock"].groupby("period")
    np.testing.assert_allclose(by_period.agg(["min", "max"]).T, [[0, 1, 0, 0]] * 2, atol=1e-9)


def test_spending_per_head_returns_with_population(model):
    results = model.solve([{"target": "pop", "multiply": {2: 1.01}, "until": 2}])
    np.testing.assert_allclose(ratio(results, "G_REAL", "G1", "R01"), [1, 1.01, 1, 1])


def test_a_baseline_shock_on_a_flow_neither_compounds_nor_lasts(model):
    shock = {"target": "LS", "multiply": {2: 1.02}, "until": 3}
    shaped = Model(invented(periods=4, scenarios={"baseline": {"shocks": [shock]}})).solve([])
    for scenario in ("baseline", "shock"):
        moved = shaped["LS"][scenario] / model.run()["LS"]["baseline"]
        np.testing.assert_allclose(moved.xs("R01", level=1), [1, 1.02, 1.02, 1])


def test_a_second_disaster_starts_from_the_first_or_says_that_it_does_not(model):
    first = {"target": "KD", "multiply": {2: 0.9}, "until": 2}
    second = {"target": "KD", "multiply": {3: 0.99}, "until": 3}
    once = model.solve([first])["KD"]["shock", 3]
    twice = model.solve([first, second | {"relative_to": "scenario"}])["KD"]["shock", 3]
    np.testing.assert_allclose(twice, 0.99 * once)
    with pytest.warns(CgeWarning, match="period 3: KD.* starts from the baseline's"):
        results = model.solve([first, second])
    assert ratio(results, "KD", "J01", "R01")[2] == pytest.approx(0.99)


@pytest.mark.parametrize(
    "baseline",
    [
        {"shocks": [{"target": "TFP_ALL", "set": {2: 1.01, 3: 1.03}}]},
        {
            "swap": [{"fix": "GDP_BP_REAL[SUPRA]", "free": "TFP_ALL"}],
            "shocks": [{"target": "GDP_BP_REAL[SUPRA]", "multiply": {2: 1.02, 3: 1.04}}],
        },
    ],
    ids=["set", "solved for"],
)
def test_a_growth_rate_still_acts_on_what_the_baseline_shapes(baseline):
    model = Model(invented(periods=3, scenarios={"baseline": baseline}))
    results = model.solve([{"target": "g_TFP", "add": 0.01}])
    np.testing.assert_allclose(ratio(results, "TFP_ALL"), 1.01 ** np.arange(3))


def test_a_default_follows_the_shock_of_its_source_and_a_given_value_does_not(model):
    faster = [{"target": "n", "add": 0.01}]
    pep = Model("pep-1-t", {"time.periods": [1, 3]}).solve(faster)
    labour = pep.change("LS")["shock", 3]
    np.testing.assert_allclose(labour, pep.change("pop")["shock", 3])
    assert labour.min() > 1.9
    np.testing.assert_allclose(ratio(model.solve(faster), "LS", "R01"), 1)


@pytest.mark.parametrize(
    ("shock", "message"),
    [
        ({"target": "TLS", "multiply": 2}, "TLS is zero, so multiplying it changes nothing"),
        ({"target": "e[X1]", "multiply": 1.1}, r"e\[X1\] is the numeraire"),
        ({"target": "PWM", "multiply": {2: 1.01, 2015: 2}}, "2015 is far from the run's"),
        ({"target": "pop[R01]", "multiply": 1.01}, "total population is not the mean"),
    ],
)
def test_a_shock_that_does_not_do_what_it_seems_to_is_a_warning(model, shock, message):
    with pytest.warns(CgeWarning, match=message):
        model.solve([shock])


def test_a_static_model_refuses_a_shock_on_a_growth_rate():
    with pytest.raises(ConfigError, match="pass between periods"):
        Model(invented(time=False)).solve([{"target": "g_TFP", "add": 0.01}])


def test_a_baseline_target_cannot_end_before_its_swap():
    baseline = {
        "swap": [{"fix": "GDP_BP_REAL[SUPRA]", "free": "TFP_ALL"}],
        "shocks": [{"target": "GDP_BP_REAL[SUPRA]", "multiply": {2: 1.02}, "until": 2}],
    }
    with pytest.raises(ConfigError, match="would return to its benchmark"):
        Model(invented(periods=3, scenarios={"baseline": baseline})).run()


def test_labels_that_fit_two_dimensions_must_say_which():
    model = Model("stdcge")
    with pytest.raises(ConfigError, match="fit both product and industry"):
        model.solve([{"target": "aij", "multiply": {"FARM": 0.9}}])
    change = model.solve([{"target": "aij", "multiply": {"*": {"FARM": 0.9}}}]).change("aij")
    assert set(change[change < 0].index.unique("industry")) == {"FARM"}
    assert len(change[change < 0]) == 3


def test_rows_that_differ_only_in_spelling_are_refused(model, tmp_path):
    (table := tmp_path / "shock.csv").write_text("region,period,value\nR01,2,1.1\nR01,2.0,1.2\n")
    with pytest.raises(DataError, match=r"shock\.csv"):
        model.solve([{"target": "TFP", "multiply": str(table)}])
