from functools import partial

import pytest

import cgeblocks
from cgeblocks import ConfigError, SolveError, experiments
from cgeblocks._config.schema import load_config
from cgeblocks._experiments.decomposition import _parts, choose_scenario

decompose = partial(experiments.decompose, jobs=1, allow_code=True)
# Each raises output by a share of its own: 0.21, 0.5 and -0.2.
X, Z, W = ({"target": n, "multiply": m} for n, m in (("X", 1.1), ("Z", 1.5), ("W", 0.8)))


def scenario(*shocks, **keys):
    return {"scenarios": {"all": {"shocks": list(shocks), **keys}}}


def test_a_product_is_shared_as_in_the_closed_form(toy):
    def share(own, second, third):
        return 100 * own * (1 + (second + third) / 2 + second * third / 3)

    found = decompose(toy(**scenario(X, Z, W)), variables=["Y[A]", "GAIN"])
    expected = [share(0.21, 0.5, -0.2), share(0.5, 0.21, -0.2), share(-0.2, 0.21, 0.5)]
    # Output is 100 in all, so the gain in levels equals the change in percent.
    for row in found.side_by_side().to_numpy():
        assert row == pytest.approx(expected, abs=1e-8)
    assert found.parts.query("variable == 'Y'")["alone"].tolist() == pytest.approx([21, 50, -20])


def test_groups_move_together_unless_asked_by_shock(toy, command):
    file = toy(**scenario(X | {"group": "g"}, Z, W | {"group": "g"}))
    found = decompose(file, variables="Y[A]").side_by_side()
    assert found.iloc[0].to_dict() == pytest.approx({"g": -3.2 * 1.25, "Z": 50 * 0.984})
    done = command("decompose", file, "--by", "shock")
    assert "X Z W all together" in " ".join(done.stdout.split())
    assert "+45.20" in done.stdout
    assert list(experiments.load_experiment("results/study-all").manifest["parts"]) == [*"XZW"]


def test_a_dynamic_economy_adds_up_in_any_order(economy):
    shocks = [
        {"target": "PWM", "where": {"product": "P01"}, "multiply": 0.7, "group": "imports"},
        {"target": "PWX", "where": {"product": "P01"}, "multiply": {"2": 1.2}},
        {"target": "PWM", "where": {"product": "P02"}, "multiply": 0.8, "group": "imports"},
    ]
    names = ["GDP_BP_REAL", "XST", "EV"]
    found, backwards = (
        decompose(economy(**scenario(*each)), variables=names).side_by_side()
        for each in (shocks, shocks[::-1])
    )
    assert list(backwards) == ["imports", "PWX[P01]"]
    assert (found - backwards).abs().max(axis=None) < 1e-6
    whole = cgeblocks.run(economy(**scenario(*shocks)))
    for name in names:
        total = whole.difference(name) if name == "EV" else whole.change(name)
        assert found.loc[name].sum(axis=1).to_numpy() == pytest.approx(total, abs=1e-6)
    assert found.loc["GDP_BP_REAL", "all", 2].abs().min(axis=None) > 1e-3


def test_a_target_is_held_at_its_baseline_while_its_shock_is_out(toy):
    target = {"target": "Y[A]", "multiply": 1.1}
    file = toy(**scenario(X, target, swap=[{"fix": "Y[A]", "free": "Z"}]))
    parts = decompose(file, variables="Y[A]").side_by_side()
    assert parts.iloc[0].to_dict() == pytest.approx({"X": 0, "Y[A]": 10}, abs=1e-8)


def test_quebec_splits_into_oil_and_metals():
    chosen = choose_scenario(load_config("quebec"), None)
    assert chosen.name == "oil_and_metals"
    assert _parts(chosen, "group") == {"oil": [0, 1, 2, 3], "metals": [4, 5]}


def test_a_subset_that_cannot_be_solved_is_named(toy):
    shocks = {"target": "X", "multiply": 8}, {"target": "X", "multiply": 0.2}
    with pytest.raises(SolveError, match=r"with only X \(shock 1\): .*too high.*one group"):
        decompose(toy(**scenario(*shocks)))


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        (scenario(X), "fewer than two parts"),
        (scenario(*[X] * 11), "2047 runs"),
        ({"scenarios": {n: {"shocks": [X, Z]} for n in "pq"}}, "one of p, q"),
        (scenario(X, {"target": "Q", "set": 1}), "no symbol 'Q'"),
    ],
)
def test_mistakes_are_named(toy, tables, message):
    with pytest.raises(ConfigError, match=message):
        decompose(toy(**tables))
