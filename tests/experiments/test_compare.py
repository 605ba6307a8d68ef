from functools import partial

import numpy as np
import pytest

import cgeblocks
from cgeblocks import CgeWarning, ConfigError, DataError, SolveError, experiments
from cgeblocks._config.schema import load_config
from cgeblocks._experiments.grid import variants
from cgeblocks._experiments.printing import _attributed
from cgeblocks.report import write_report

compare = partial(experiments.compare, jobs=1, allow_code=True)
SIGNS = "[grid]\nblocks.toy.sign = [1.0, -1.0]\n"


def test_a_grid_crosses_its_axes_and_finds_the_flips(toy):
    found = compare(toy(text=SIGNS + '"parameters.a" = [1, 3]'), variables=["Y[A]", "LINE"])
    table = found.side_by_side()
    assert list(table) == ["sign=1, a=1", "sign=1, a=3", "sign=-1, a=1", "sign=-1, a=3"]
    expected = 100 * (1.1 ** np.array([1, 3, -1, -3]) - 1)
    assert table.loc["Y", "more", 1, "A"].to_numpy() == pytest.approx(expected, rel=1e-9)
    assert set(found.changes.query("sign_flips")["variable"]) == {"Y"}
    assert found.differences.to_dict("split")["data"] == [["1", "1", "-1", "-1"], ["1", "3"] * 2]
    assert list(found.differences.index) == ["blocks.toy.sign", "parameters.a"]


def test_each_variant_has_its_own_baseline(toy):
    scenarios = {
        "baseline": {"shocks": [{"target": "X", "set": 4}]},
        "more": {"shocks": [{"target": "X", "add": 1}]},
    }
    files = [toy("high", scenarios=scenarios), toy("low", scenarios={"more": scenarios["more"]})]
    found = compare(files, variables="Y[B]")
    assert found.side_by_side().to_numpy()[0] == pytest.approx([56.25, 125])
    assert list(found.differences.index) == ["scenarios.baseline.shocks[1]"]


def test_no_change_is_no_flip(toy):
    found = compare(toy(text="[grid]\nparameters.b = [1, 0, -1e-10]"), variables="LINE")
    assert found.changes["change"].min() < 0
    assert not found.changes["sign_flips"].any()


def test_a_variable_that_is_only_rounding_has_no_percentage_and_no_sign(toy):
    found = compare(toy(text="[grid]\nparameters.b = [1, -1]"), variables="SLACK")
    assert found.changes["change"].abs().max() < 1e-12
    assert not found.changes["sign_flips"].any()


def test_a_baseline_that_is_zero_or_negative_gives_differences(toy):
    found = compare(toy(text=SIGNS), variables=["GAIN", "DEFICIT"])
    assert set(found.changes["unit"]) == {"difference"}
    expected = [21, 100 / 1.21 - 100, 0.2, 0.2]
    assert found.changes["change"].to_numpy() == pytest.approx(expected)


def test_named_options_read_paths_from_their_file(toy):
    file = toy(
        text='[grid.size]\n"as is" = {}\n"é/../<b>".extends = "steep.toml"\n'
        'file.parameters.a = "a.csv"'
    )
    file.with_name("steep.toml").write_text("parameters.a = 5")
    file.with_name("a.csv").write_text("sector;value\nA;0,5\n")
    found = compare(file, variables="Y[A]", out="out")
    expected = 100 * (1.1 ** np.array([2, 5, 0.5]) - 1)
    assert found.side_by_side().to_numpy()[0] == pytest.approx(expected)
    assert found.manifest["variants"]["é/../<b>"]["folder"] == "variants/e-b"


def test_real_closures_equal_separate_runs(economy):
    shocks = [{"target": "PWM", "multiply": 0.9}]
    base = economy(time=False, scenarios={"cheap": {"shocks": shocks}})
    grid = {"extends": ["closures/wage-curve", "closures/full-employment"]}
    found = compare(base | {"grid": grid}, variables="GDP_BP_REAL")
    alone = cgeblocks.run(base, {"blocks.labour_commuting.market": "full_employment"})
    table = found.side_by_side()
    assert table["full-employment"].to_numpy() == pytest.approx(alone.change("GDP_BP_REAL"))
    assert (table["wage-curve"] - table["full-employment"]).abs().min() > 1e-3
    assert list(found.differences.index) == ["blocks.labour_commuting.market"]


def test_the_shipped_experiment_is_the_metals_shock_under_four_closures():
    def shocks(config):
        return config.merged.tables["scenarios"]["metals"]["shocks"]

    found = variants(["experiments/metals-closures"], None).values()
    assert all(shocks(each) == shocks(load_config("quebec")) for each in found)
    options = [each.blocks["labour_commuting"].table for each in found]
    assert [(each["market"], each["commuting"]) for each in options] == [
        ("wage_curve", "on"),
        ("wage_curve", "off"),
        ("full_employment", "on"),
        ("full_employment", "off"),
    ]


def test_a_failed_variant_is_shown_and_stops_no_other(toy, command):
    file = toy(text="[grid]\nparameters.ceiling = [2.1, 3, 1]")
    with pytest.raises(SolveError, match=r"ceiling=2.1: scenario more.*X is too high"):
        compare(file, out="out")
    saved = experiments.load_experiment("out")
    assert not saved.manifest["complete"]
    assert saved.manifest["variants"]["ceiling=1"]["folder"] is None
    assert set(saved.changes["variant"]) == {"ceiling=3"}
    done = command("compare", file, "--out", "out")
    assert done.exit_code == 1
    assert "+21.00" in done.stdout
    assert "ceiling=1: scenario baseline" in done.stderr


def test_a_comparison_that_solves_nothing_leaves_the_earlier_one(toy):
    compare(toy(text=SIGNS), out="out")
    with pytest.raises(cgeblocks.CgeError, match="must be at least 0") as caught:
        compare(toy(text=SIGNS, parameters={"a": -1}), out="out")
    assert str(caught.value).count("must be at least 0") == 1
    assert experiments.load_experiment("out").manifest["complete"]


def test_the_command_prints_and_writes_a_report(toy, command, tmp_path):
    done = command("compare", toy("up"), toy("down", blocks={"toy": {"sign": -1.0}}))
    assert done.exit_code == 0
    words = " ".join(done.stdout.split())
    assert "blocks.toy.sign 1 -1" in words
    assert "A +21.00 -17.36 sign flips" in words
    assert "down" in (tmp_path / "results/up-comparison/report.html").read_text(encoding="utf-8")


def test_equal_variants_and_unshared_scenarios_are_pointed_out(toy):
    with pytest.warns(CgeWarning, match="'two' and 'one' are the same model"):
        compare([toy("one"), toy("two", blocks={"toy": {"sign": 1.0}})])
    extra = {"grid": {"k": {"a": {}, "b": {"scenarios": {"x": {}}, "parameters": {"b": 2}}}}}
    with pytest.warns(CgeWarning, match="not every variant has x"):
        compare(toy(**extra))


@pytest.mark.parametrize(
    ("text", "arguments", "message"),
    [
        ("", {}, "nothing to compare"),
        ("[grid]\nblocks.toy.sign = 1.0", {}, "grid.blocks.toy.sign: must list the values"),
        ("[grid]\nblocks.toy.sign = []", {}, "must list the values"),
        ("[grid]\nblock.toy.sign = [1.0]", {}, "Did you mean 'blocks'"),
        ("[grid]\nsign = [1.0, 2.0]", {}, "An axis is a whole key"),
        ("[grid]\nblocks.toy.sing = [1.0, 2.0]", {}, r"study.toml: grid.*Did you mean 'sign'"),
        ("[grid]\nparameters.a = [1, 1.0]", {}, "two variants are called 'a=1'"),
        (SIGNS, {"variables": "LIN"}, "Did you mean 'LINE'"),
        (SIGNS, {"variables": "Y[C]"}, "has no sector 'C'"),
        (SIGNS, {"scenarios": "mor"}, "Did you mean 'more'"),
        (SIGNS, {"overrides": {"blocks.toy.sign": 2.0}}, "also set by the grid"),
        ("[grid]\nparameters.a = [1, 2]", {"overrides": {"parameters.a": 3}}, "also set by"),
        (SIGNS, {"jobs": 0}, "1 or more"),
        (SIGNS, {"jobs": None, "scheduler": ""}, "address is empty"),
    ],
)
def test_mistakes_are_named(toy, text, arguments, message):
    with pytest.raises(ConfigError, match=message):
        compare(toy(text=text), **arguments)


def test_an_overlay_is_no_variant():
    with pytest.raises(cgeblocks.CgeError, match=r"^full-employment: .*\[grid\] extends"):
        compare(["invented", "closures/full-employment"])


def test_a_folder_that_holds_something_else_is_refused(toy):
    file = toy(text=SIGNS)
    cgeblocks.run(file, out="run", allow_code=True)
    with pytest.raises(DataError, match="holds the results of a run"):
        compare(file, out="run")
    cgeblocks.Sam.read(file.with_name("sam.csv")).write(file.with_name("changes.parquet"))
    with pytest.raises(DataError, match="is an input"):
        compare(toy(text=SIGNS, data={"sam": "changes.parquet"}), out=file.parent)


def test_a_fraction_is_measured_in_points(toy):
    found = compare(toy(text=SIGNS), variables="IDLE")
    assert set(found.changes["unit"]) == {"points"}
    assert found.changes["change"].tolist() == pytest.approx([11 - 10] * 2)


def test_another_numeraire_flips_no_sign(economy, tmp_path):
    shocks = [{"target": "PWM", "multiply": 1.1}, {"target": "PWX", "multiply": 1.3}]
    grid = {"closure": {"numeraire": ["e[X1]", "PIXCON"]}}
    config = economy(periods=1, grid=grid, scenarios={"dearer": {"shocks": shocks}})
    with pytest.warns(CgeWarning, match="different numeraires .* count PM in"):
        found = compare(config, variables=["PM", "XST"], out=tmp_path)
    changes = found.side_by_side()
    assert ((changes.min(axis=1) < 0) & (changes.max(axis=1) > 0)).any()
    assert not found.changes["sign_flips"].any()
    assert "different numeraires" in write_report(tmp_path).read_text(encoding="utf-8")


def test_a_note_names_its_variants_unless_all_have_it():
    notes = {"a": ["shared", "own"], "b": ["shared"]}
    assert set(_attributed(notes)) == {"shared", "a: own"}


def test_a_scalars_flip_is_told_once(toy, command):
    output = command("compare", toy(text=SIGNS), "--variable", "GAIN").output
    assert "The sign of GAIN flips in more.\n" in output
