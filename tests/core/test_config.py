"""Merging TOML files, free parameters, and the errors for both."""

import numpy as np
import pytest
from support import invented

from cgeblocks import CgeError, CgeWarning, ConfigError, Model
from cgeblocks._config.merging import parse_override
from cgeblocks._config.schema import load_config


def write(folder, name, text, encoding="utf-8"):
    file = folder / name
    file.parent.mkdir(exist_ok=True)
    file.write_bytes(text.encode(encoding))
    return file


def test_tables_merge_and_a_list_applies_in_order(tmp_path):
    write(tmp_path, "a.toml", '[blocks.capital]\nmobility = "mobile"\n[time]\nperiods = [1, 3]')
    write(tmp_path, "in/b.toml", '[blocks.capital]\nmobility = "regional"\n[data]\nsam = "s.csv"')
    sam = write(tmp_path, "in/s.csv", "")
    config = load_config(write(tmp_path, "c.toml", 'extends = ["base", "a.toml", "in/b.toml"]'))
    assert config.blocks["capital"].table == {"mobility": "regional"}
    assert "production" in config.blocks
    assert config.periods == (1, 2, 3)
    assert config.files["sam"].path == sam.resolve()


def test_own_scenarios_replace_inherited_ones_but_an_override_amends():
    assert list(load_config({"extends": "quebec", "scenarios": {"x": {}}}).scenarios) == [
        "baseline",
        "x",
    ]
    assert len(load_config("quebec", {"scenarios.metals": False}).scenarios) == 3


def test_false_removes_what_is_inherited():
    config = load_config({"extends": "quebec", "time": False, "blocks": {"dynamics": False}})
    assert config.periods == (1,)
    assert "dynamics" not in config.blocks


def test_an_option_by_label_keeps_the_inherited_choice_for_other_labels():
    config = load_config("quebec", {"blocks.trade_armington.current_account.RDC": "free"})
    assert config.blocks["trade_armington"].table["current_account"] == {
        "default": "rule",
        "RDC": "free",
    }


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_saved_by_notepad(tmp_path, encoding):
    file = write(tmp_path, "m.toml", 'description = "Québec"\r\nextends = "base"\r\n', encoding)
    assert load_config(file).description == "Québec"


@pytest.mark.parametrize(
    ("text", "value"), [("a.b=2.5", 2.5), ("a.b=e[RDM]", "e[RDM]"), ("a.b = [1, 2]", [1, 2])]
)
def test_an_override_is_toml_or_else_text(text, value):
    assert parse_override(text) == ("a.b", value)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('extends = "m.toml"', "extends makes a loop: m.toml extends m.toml"),
        ('extends = "quebc"', "Did you mean 'quebec'"),
        ("[parameters]\nsigma_M = 2,5", r"line 2.*2\.5, not 2,5"),
        ("extends = “base”", "straight quotes"),
        ('[data]\nsam = "C:\\Users\\sam.csv"', "Write paths with /"),
        ("[closur]", "closur: there is no such key. Did you mean 'closure'"),
        ('[solver]\ncondense = "no"', "solver.condense: must be true or false"),
        ("[time]\nperiods = [2025, 2011]", "time.periods: give the first and the last"),
        ("[time]\nperiods = [1, 100000000]", "at most 1000 periods"),
        ("[closure]\nnumeraire_value = 0", "must be above zero"),
        ('[data]\nsam = "absent.csv"', "data.sam: .*absent.csv does not exist"),
        ("[blocks.productoin]", "no such block is installed. Did you mean 'production'"),
        ('[blocks.capital]\nmobility = "mobil"', "mobility: 'mobil' is not one of its choices"),
        ("[blocks.capital]\nmobilty = 1", "Did you mean 'mobility'"),
        ("blocks = 3", "blocks: must be a table"),
        ("[scenarios]\nx = 1", "scenarios.x: must be a table"),
        ('extends = "base"', "has no SAM"),
        ('extends = "invented"\n[data]\nsmm = "m.toml"', "no block reads it. Did you mean 'sam'"),
        ("", "enables no block"),
    ],
)
def test_a_wrong_file_names_itself_and_the_key(tmp_path, text, message):
    with pytest.raises(ConfigError, match=message) as caught:
        Model(write(tmp_path, "m.toml", text))
    assert "m.toml" in str(caught.value)


def test_a_toml_file_runs_no_code_unless_allowed(tmp_path):
    hook = "import cgeblocks\nreports = cgeblocks.hookimpl(lambda: ())"
    write(tmp_path, "mine.py", f"open({str(tmp_path / 'ran')!r}, 'w').close()\n{hook}")
    file = write(tmp_path, "m.toml", 'extends = "invented"\n[plugins]\nmine = "mine.py"')
    with pytest.raises(ConfigError, match="--allow-code"):
        Model(file)
    assert not (tmp_path / "ran").exists()
    Model(file, allow_code=True)
    assert (tmp_path / "ran").exists()


@pytest.fixture(scope="module")
def model():
    return Model(invented(periods=3, parameters={"sigma_M": 3.0}))


def test_parameters_by_label_lie_over_earlier_ones(model, tmp_path):
    table = write(tmp_path, "p.csv", "parameter,product,value\nsigma_X,P02,0.7\neta,,0.2")
    results = model.recalibrate(
        {
            "sigma_M": {"P01": {"default": 5.0, "R02": 6.0}},
            "sigma_X": str(table),
            "sigma_VA": {"R03": 0.5},
        }
    ).run()
    armington = results.benchmark("sigma_M")
    assert list(armington["P01"]) == [5.0, 6.0, 5.0]
    assert set(armington.drop("P01")) == {3.0}
    assert set(results.benchmark("sigma_X")["P02"]) == {0.7}
    assert set(results.benchmark("sigma_VA").xs("R03", level="region")) == {0.5}
    assert results.benchmark("eta").item() == 1.0


def test_a_parameter_by_period(model):
    results = model.recalibrate({"n": {1: 0.01, 3: 0.02}}).run()
    np.testing.assert_allclose(results["pop"]["baseline"][:, "R01"], [1, 1.01, 1.01 * 1.02])


def test_recalibrating_equals_loading_afresh(model):
    parameters = {"sigma_M": 1.2, "delta": 0.08, "frisch": -2.5, "TCHO_O": 0.1}
    shock = [{"target": "PWM", "multiply": 1.1}]
    fresh = Model(invented(periods=3, parameters=parameters)).solve(shock)
    np.testing.assert_allclose(
        model.recalibrate(parameters).solve(shock)["XST"], fresh["XST"], 1e-9
    )


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"sigma_m": 1}, "no free parameter 'sigma_m'. Did you mean 'sigma_M'"),
        ({"ttim": 0.1}, "ttim is calibrated from the SAM"),
        ({"sigma_M": {"P9": 1}}, "sigma_M has no product 'P9'"),
        ({"sigma_M": -1}, r"sigma_M\[P01, R01\] is -1, but must be at least 0"),
        ({"sigma_M": True}, "must be a number"),
        ({"eta": {"R01": 1}}, "eta varies by nothing"),
        ({"a_CAB": 0.5}, "a_CAB has no cell with this SAM and these options"),
        ({"frisch": {1: -2, 2: -3}}, "cannot vary by period"),
        ({"g0": -0.05}, "cannot be calibrated"),
    ],
)
def test_a_wrong_parameter_is_named(model, parameters, message):
    with pytest.raises(CgeError, match=message):
        model.recalibrate(parameters)


def test_a_users_file_lies_over_a_shipped_model_and_under_their_own_table(tmp_path):
    table = write(tmp_path, "p.csv", "parameter,value\nsigma_VA,0.4\nsigma_LD,0.3")
    config = {"extends": "stdcge", "data": {"parameters": str(table)}}
    results = Model(config | {"parameters": {"sigma_LD": 0.6}}).run([])
    assert set(results.benchmark("sigma_VA")) == {0.4}
    assert set(results.benchmark("sigma_LD")) == {0.6}


def test_replacing_the_inherited_files_of_parameters_is_noted(tmp_path):
    table = write(tmp_path, "p.csv", "parameter,value\nsigma_VA,0.4")
    model = Model("pep-1-1", {"data.parameters": str(table)})
    assert any("replaces the inherited files" in note for note in model.notes)


def test_a_parameter_of_another_closure_is_pointed_out_but_stops_nothing():
    config = invented("closures/full-employment", parameters={"tcho1": -0.2})
    with pytest.warns(CgeWarning, match='tcho1 only serves with .* market = "wage_curve"'):
        model = Model(config)
    with pytest.raises(ConfigError, match="changes nothing"):
        model.recalibrate({"TCHO_O": 0.1})


def test_a_parent_that_two_files_share_does_not_undo_the_first(tmp_path):
    (tmp_path / "short.toml").write_text('extends = "invented"\ntime.periods = [1, 2]')
    (tmp_path / "exact.toml").write_text('extends = "invented"\nsolver.warm_start = false')
    (tmp_path / "both.toml").write_text('extends = ["short.toml", "exact.toml"]')
    config = load_config(tmp_path / "both.toml")
    assert (config.periods, config.solver.warm_start) == ((1, 2), False)
    assert len(load_config(tmp_path / "both.toml", {"extends": "invented"}).periods) == 5


def test_a_static_model_takes_the_first_value_of_a_table_by_period():
    dated = {"n": {"2011": 0.02, "2017": 0.05}}
    results = Model(invented(time=False, parameters=dated)).run()
    np.testing.assert_allclose(results["g0"], 0.02)


def test_a_table_that_starts_after_the_run_is_noted():
    model = Model(invented(parameters={"g_TFP": {"5": 0.02}}))
    assert "g_TFP by period start in 5, after the last period, 2" in model.notes[-1]


@pytest.mark.parametrize("text", ["1.1", "1,1", "10 %"])
def test_a_number_in_quotes_is_not_taken_for_a_file(text):
    with pytest.raises(ConfigError, match="without quotes"):
        Model(invented(parameters={"sigma_M": text}))


def test_a_parameter_that_has_a_step_cannot_be_given_by_period():
    with pytest.raises(ConfigError, match="sh0 follows from the period before"):
        Model(invented(parameters={"sh0": {"1": 0, "2": 10}}))


def test_false_also_removes_the_values_of_an_inherited_file():
    assert (Model("pep-1-1").run([]).benchmark("sigma_M") != 2).any()
    assert (Model("pep-1-1", {"parameters.sigma_M": False}).run([]).benchmark("sigma_M") == 2).all()
    with pytest.raises(ConfigError, match="Did you mean 'sigma_M'"):
        Model("pep-1-1", {"parameters.sigma_MM": False})


def test_dropping_an_inherited_baseline_is_a_warning(tmp_path):
    shaped = 'extends = "invented"\nscenarios.baseline.shocks = [{ target = "PWM", multiply = 2 }]'
    (tmp_path / "shaped.toml").write_text(shaped)
    child = {"extends": str(tmp_path / "shaped.toml"), "scenarios": {"a": {}}}
    with pytest.warns(CgeWarning, match=r"replaces the inherited \[scenarios.baseline\]"):
        load_config(child)
    assert not load_config(child | {"scenarios": {"baseline": {}}}).scenarios["baseline"].shocks


def test_money_held_in_an_inherited_unit_is_a_warning():
    closure = {"numeraire": "PIXCON", "swap": [{"fix": "W", "free": "LS"}]}
    with pytest.warns(CgeWarning, match="W is held in units of e"):
        Model({"extends": "pep-1-1", "closure": closure})
    results = Model({"extends": "pep-1-1", "closure": closure | {"unit": False}}).run()
    np.testing.assert_allclose(results["W"], 1)
