from functools import partial
from math import exp, log, pi, sqrt

import numpy as np
import pytest

import cgeblocks
from cgeblocks import CgeWarning, ConfigError, SolveError, experiments
from cgeblocks._config.entries import Entries
from cgeblocks._experiments.distributions import parse_distribution

sensitivity = partial(experiments.sensitivity, jobs=1, allow_code=True)


def uniform(low, high, operation="set", **keys):
    return {operation: {"distribution": "uniform", "low": low, "high": high}, **keys}


def plan(parameters, **keys):
    return {"sensitivity": {"parameters": parameters, **keys}}


@pytest.mark.parametrize(
    ("keys", "exact", "rough"),
    # Each of 64 Sobol points has a 64th of each range to itself, which bounds the mean's error.
    [({"method": "quadrature"}, 1e-8, 0.005), ({"draws": 64}, 7 / 128, 0.12)],
)
def test_a_sum_of_uniforms_has_its_known_statistics(toy, keys, exact, rough):
    """LINE rises by b + 3c: a trapezoid on [-2, 5], flat at 1/6 between -1 and 4."""
    tables = plan({"b": uniform(0, 1), "c": uniform(-2 / 3, 4 / 3)}, level=0.8, **keys)
    found = sensitivity(toy(**tables), variables=["LINE", "Y[A]"])
    line, output = (row for _, row in found.summary.iterrows())
    assert line["central"] == pytest.approx(1)
    assert line[["mean", "sd"]].tolist() == pytest.approx([1.5, sqrt(37 / 12)], abs=exact)
    assert line[["low", "high"]].tolist() == pytest.approx([-0.9, 3.9], abs=rough)
    assert line["same_sign"] == pytest.approx(0.75, abs=rough / 4)
    assert line[["share:b", "share:c"]].tolist() == pytest.approx([1 / 37, 36 / 37], abs=exact)
    assert line["most_important"] == "c"
    assert (output["same_sign"], output["most_important"]) == (1, "")


def test_an_interaction_is_no_parameter_s_own(toy):
    """With b on [0, 2] and c on [-1, 1], bc has variance 4/9, of which c alone explains 1/3."""
    tables = plan({"b": uniform(0, 2), "c": uniform(-1, 1)}, method="quadrature", points=2)
    row = sensitivity(toy(**tables), variables="CROSS").summary.iloc[0]
    assert row[["sd", "share:b", "share:c"]].tolist() == pytest.approx([2 / 3, 0, 0.75], abs=1e-9)
    assert np.isnan(row["same_sign"])


def test_a_curved_response_has_its_exact_mean_and_quantiles(toy):
    tables = plan({"a": uniform(0, 8, "multiply")}, method="quadrature", points=6)
    row = sensitivity(toy(**tables)).summary.iloc[0]
    assert row["mean"] == pytest.approx(100 * ((1.1**16 - 1) / (16 * log(1.1)) - 1), rel=1e-9)
    expected = [100 * (1.1**a - 1) for a in (0.8, 15.2)]
    assert row[["low", "high"]].tolist() == pytest.approx(expected, rel=5e-3)


@pytest.mark.parametrize(
    ("table", "mean", "variance"),
    [
        ({"distribution": "triangular", "low": 1, "mode": 2, "high": 6}, 3, 21 / 18),
        ({"distribution": "triangular", "low": 0, "mode": 0, "high": 3}, 1, 0.5),
        ({"distribution": "normal", "mean": 5, "sd": 2}, 5, 4),
        ({"distribution": "normal", "mean": 0, "sd": 1, "low": 0}, sqrt(2 / pi), 1 - 2 / pi),
        (
            {"distribution": "lognormal", "median": 1, "sd_log": 0.5},
            exp(1 / 8),
            exp(0.5) - exp(0.25),
        ),
        ({"distribution": "loguniform", "low": 1, "high": exp(1)}, exp(1) - 1, 0.2420356074527654),
    ],
)
def test_gauss_rules_give_the_textbook_moments(table, mean, variance):
    distribution = parse_distribution(Entries(table, "", None))
    nodes, weights = distribution.gauss_rule(10)
    values = distribution.value(nodes)
    found = weights @ values, weights @ (values - mean) ** 2
    assert found == pytest.approx((mean, variance), rel=1e-9)


def test_a_draw_equals_a_model_built_from_its_values(economy):
    shocks = [{"target": "PWM", "multiply": 0.8}]
    base = economy(parameters={"sigma_M": 3.0}, scenarios={"cheap": {"shocks": shocks}})
    drawn = {"sigma_M[P01, *]": uniform(0.3, 0.6, "multiply"), "sigma_VA": uniform(0.4, 1.6)}
    found = sensitivity(base | plan(drawn, draws=2), variables="XST")
    factor, sigma = found.draws.loc[1, ["value:sigma_M[P01, *]", "value:sigma_VA"]]
    given = {"parameters.sigma_M": {"P01": 3 * factor}, "parameters.sigma_VA": sigma}
    fresh = cgeblocks.run(base, given).change("XST").to_numpy()
    assert found.samples.query("draw == 2")["change"].to_numpy() == pytest.approx(fresh, abs=1e-8)
    assert np.abs(found.summary["central"] - fresh).max() > 0.1


def test_a_parameter_keeps_its_path_and_distributions_compose(toy):
    drawn = {"b": uniform(1, 2, "multiply"), "more": uniform(5, 6, "add", target="b")}
    tables = {"time": {"periods": [1, 2]}, "parameters": {"b": {"1": 2, "2": 3}}}
    found = sensitivity(toy(**tables, **plan(drawn, draws=2)), variables="LINE")
    expected = [b * x + y for x, y in found.draws.filter(like="value:").to_numpy() for b in (2, 3)]
    assert found.samples["change"].tolist() == pytest.approx(expected)


def test_the_seed_decides_the_draws(toy):
    file = toy(**plan({"b": uniform(0, 1)}, draws=3))
    first, again, other = (sensitivity(file, {"sensitivity.seed": n}).draws for n in (1, 1, 2))
    assert first.equals(again)
    assert not set(first["value:b"]) & set(other["value:b"])


def test_failed_draws_are_counted_shown_and_keep_no_sign(toy, command, tmp_path):
    """Sobol's first 8 points fall one in each eighth, so exactly 2 are below the minimum of 0."""
    file = toy(**plan({"a": uniform(-1, 3)}, draws=8))
    with pytest.warns(CgeWarning, match="2 of 8 draws failed"):
        found = sensitivity(file, out="out")
    assert (found.draws["error"] != "").tolist() == (found.draws["value:a"] < 0).tolist()
    assert found.summary["same_sign"].tolist() == [0.75, 0.75]
    assert found.samples["change"].isna().sum() == 4
    done = command("sensitivity", file, "--out", "out")
    assert done.exit_code == 0
    assert "Draws: 8 (sobol). Failed: 2." in done.stdout
    assert done.stdout.count("must be at least 0") == 2
    assert "at least 0" in (tmp_path / "out/report.html").read_text(encoding="utf-8")


def test_a_quadrature_with_a_failed_node_gives_no_number(toy):
    file = toy(**plan({"ceiling": uniform(2, 3)}, method="quadrature"))
    with pytest.raises(SolveError, match=r"1 of 3 draws failed.*too high"):
        sensitivity(file, out="out")
    saved = experiments.load_experiment("out")
    assert saved.summary[["mean", "low", "high", "same_sign"]].isna().all(axis=None)


def test_the_central_run_must_solve(toy):
    with pytest.raises(SolveError, match="with the central parameters"):
        sensitivity(toy(parameters={"ceiling": 2.1}, **plan({"b": uniform(0, 1)})))


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({}, r"Add a table \[sensitivity.parameters\]"),
        (plan({"k": uniform(0, 1)}), "k is calibrated from the SAM"),
        (plan({"celing": uniform(0, 1)}), "Did you mean 'ceiling'"),
        (plan({"a": uniform(0, 1, where={"sector": "C"})}), "has no sector 'C'"),
        (plan({"a": {"distribution": "uniform"}}), "exactly one of multiply, add and set"),
        (plan({"a": 2}), "sensitivity.parameters.a: must be a table"),
        (plan({"a": {"set": {"distribution": "gauss"}}}), "is not known"),
        (plan({"a": {"set": {"distribution": "normal", "mean": 1}}}), "a.set.sd: is missing"),
        (plan({"a": uniform(2, 1)}), "must be above low"),
        (plan({"a": uniform("0,5", 1)}), "decimal point"),
        (plan({"c": uniform(1, 2, "multiply")}), "c is zero"),
        (plan({"a": uniform(1, 2), "a[B]": uniform(1, 2)}), "an earlier distribution"),
        (plan({"a": uniform(1, 2)}, level=90), "write 0.9"),
        (plan({"a": uniform(1, 2)}, draws=1), "must be from 2"),
        (plan({"a": uniform(1, 2)}, draw=9), "Did you mean 'draws'"),
        (plan({"a": uniform(1, 2)}, variables=["LIN"]), "study.toml: sensitivity.variables"),
    ],
)
def test_mistakes_are_named(toy, tables, message):
    with pytest.raises(ConfigError, match=message):
        sensitivity(toy(**tables))
