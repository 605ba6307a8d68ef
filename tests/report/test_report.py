"""What the report and its figures say, against the results themselves."""

import re
import shutil
from html import unescape
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from matplotlib.image import imread
from support import CHEAPER_IMPORTS, invented

import cgeblocks
from cgeblocks import DataError, experiments, load_results, report
from cgeblocks._cli import main

STORED = Path(__file__).parents[1] / "results" / "format-1"
FEW = {"headlines": dict.fromkeys(["CT_REAL", "INV_REAL", "TOT", "EV_SHARE"], False)}


def sections(file):
    """Each section's rows of text, by its title."""
    found = {}
    for part in file.read_text(encoding="utf-8").split("<h2>")[1:]:
        rows = re.findall(r"<tr.*?</tr>", part, re.DOTALL)
        cells = (re.findall(r"<t[hd]\b[^>]*>(.*?)</t[hd]>", row, re.DOTALL) for row in rows)
        found[part.partition("<")[0]] = [[unescape(cell) for cell in row] for row in cells]
    return found


def value(text):
    return float(text.replace("−", "-").replace("\u202f", ""))


def exported(folder):
    assert CliRunner().invoke(main, ["export", str(folder)]).exit_code == 0
    return pd.read_excel(folder / "results.xlsx", sheet_name=None, header=3, engine="calamine")


@pytest.fixture(scope="module")
def stored():
    return load_results(STORED)


@pytest.fixture(scope="module")
def drawn(stored):
    return report.figures(stored)


def test_stored_results_give_every_section_and_a_flag(stored, tmp_path):
    file = report.write_report(shutil.copytree(STORED, tmp_path / "copy"))
    found = sections(file)
    titles = "Headlines|Paths over time|Regions|Winning and losing industries|Commuting|Assumptions"
    assert list(found) == titles.split("|")
    assert "Incomplete: ruin has no solution after period 2." in file.read_text(encoding="utf-8")
    flows = stored.difference("LS_NAV")["cheap", 3]
    for title, label, expected in [
        ("Headlines", "Real GDP (%)", stored.change("GDP_BP_REAL")["cheap", 3, "SUPRA"]),
        ("Regions", "Côte-Nord", stored.change("GDP_BP_REAL")["cheap", 3, "R01"]),
        (titles.split("|")[3], "J02", stored.change("VA_REAL")["cheap", 3, "J02", "SUPRA"]),
        ("Commuting", "R02 → R03", flows["R02", "R03"]),
    ]:
        ((_, cheap, ruin),) = (row for row in found[title] if row[0] == label)
        assert value(cheap) == pytest.approx(expected, abs=0.5 * 10 ** -len(cheap.split(".")[1]))
        assert ruin in ("unsolved", "–")
    assert len(found["Commuting"]) == 1 + 6
    assert ["all", "multiplied by 0.9 from 2"] in [row[2:] for row in found["Assumptions"]]


def test_figures_draw_the_results(stored, drawn):
    cheap, ruin = drawn["path-GDP_BP_REAL"].axes[0].lines[:2]
    change = stored.change("GDP_BP_REAL")
    np.testing.assert_allclose(cheap.get_ydata(), change["cheap"][:, "SUPRA"], atol=1e-7)
    np.testing.assert_array_equal(ruin.get_ydata(), [0, 0, np.nan])
    legend = drawn["path-GDP_BP_REAL"].legends[0].get_texts()
    assert [each.get_text() for each in legend] == ["cheap", "ruin (incomplete)"]
    industries = stored.change("VA_REAL")["cheap", 3][:, "SUPRA"].sort_values(ascending=False)
    bars = drawn["ranking-cheap"].axes[0].patches
    assert [bar.get_label().partition(":")[0] for bar in bars] == list(industries.index)
    lengths = np.array([bar.get_width() for bar in bars])
    np.testing.assert_allclose(lengths / lengths[0], industries / industries.iloc[0], rtol=1e-5)


def test_each_region_has_the_colour_of_its_own_number(stored, drawn):
    land, key = drawn["map-cheap"].axes
    fills = sorted(
        (each for each in land.patches if each.get_label()),
        key=lambda each: each.get_path().vertices[:, 0].mean(),
    )
    assert [each.get_label().partition(":")[0] for each in fills] == ["Côte-Nord", "R02", "R03"]
    change = stored.change("GDP_BP_REAL")["cheap", 3].drop("SUPRA")
    assert (change > 0).all()
    darkness = [-sum(each.get_facecolor()) for each in fills]
    assert list(np.argsort(darkness)) == list(np.argsort(change.to_numpy()))
    assert {bar.get_facecolor() for bar in key.patches} == {f.get_facecolor() for f in fills}


def test_run_reports_on_a_static_model_of_one_region_and_figures_save(tmp_path):
    run = ["run", "stdcge", "--out", str(tmp_path)]
    assert CliRunner().invoke(main, run).exit_code == 0
    titles = ["Headlines", "Winning and losing industries", "Assumptions"]
    assert list(sections(tmp_path / "report.html")) == titles
    again = ["report", str(tmp_path), "--figures", str(tmp_path / "figures")]
    assert CliRunner().invoke(main, again).exit_code == 0
    png, svg = sorted((tmp_path / "figures").iterdir())
    assert (png.name, svg.name) == ("ranking-no_tariffs.png", "ranking-no_tariffs.svg")
    assert imread(png).std() > 0.1
    assert {"FARM", "MANU", "SERV"} < set(ElementTree.parse(svg).getroot().itertext())


def test_a_baseline_alone_gives_levels_and_a_users_page_is_kept(tmp_path):
    results = cgeblocks.run("stdcge", scenarios=[], out=tmp_path)
    (tmp_path / "report.html").write_text("mine")
    with pytest.raises(DataError, match="not from cgeblocks"):
        report.write_report(tmp_path)
    assert (tmp_path / "report.html").read_text() == "mine"
    (tmp_path / "report.html").unlink()
    # The SAM's wages add up to 300.
    assert ["Employment", "300"] in sections(report.write_report(tmp_path))["Headlines"]
    assert report.figures(results) == {}


def test_a_comparison_shows_what_differs_and_where_the_sign_flips(tmp_path):
    def variant(factor):
        return {"scenarios": {"s": {"shocks": [{"target": "PWM", "multiply": factor}]}}}

    grid = {"prices": {"lower": variant(0.9), "higher": variant(1.1)}}
    config = invented(periods=1, grid=grid, report=FEW | {"map": False, "ranking": False})
    comparison = experiments.compare(config, out=tmp_path, jobs=1)
    rows = sections(report.write_report(tmp_path))["Closure comparison"]
    assert [row[0] for row in rows[:3]] == ["Variant", "lower", "higher"]
    flip, listed = (row[3:] for row in rows if row[:3] == ["Real GDP (%)", "s", "Total"])
    expected = [r.change("GDP_BP_REAL")["s", 1, "SUPRA"] for r in comparison.variants.values()]
    assert expected[0] * expected[1] < 0
    assert [*map(value, flip)] == [*map(value, listed)] == pytest.approx(expected, abs=0.005)
    sheets = exported(tmp_path)
    assert list(sheets) == ["Changes", "Differences"]
    (row,) = sheets["Changes"].query("variable == 'GDP_BP_REAL' and cell == 'SUPRA'").itertuples()
    assert [row.lower, row.higher] == pytest.approx(expected, rel=1e-12)
    assert (row.unit, row.sign_flips) == ("%", True)


def test_a_sensitivity_analysis_shows_its_bands_and_its_failed_draws(tmp_path):
    # Above -0.01 the parameter is refused, and Sobol's points put one of four draws there.
    frisch = {"set": {"distribution": "uniform", "low": -3.01, "high": 0.99}}
    config = invented(
        scenarios={"s": {"shocks": CHEAPER_IMPORTS}},
        sensitivity={"draws": 4, "parameters": {"frisch": frisch}},
        report=FEW | {"map": False, "ranking": False, "flows": False},
    )
    with pytest.warns(cgeblocks.CgeWarning, match="draws failed"):
        result = experiments.sensitivity(config, variables="GDP_BP_REAL", out=tmp_path, jobs=1)
    file, failed = report.write_report(tmp_path), result.manifest["failed"]
    assert f"{failed} of 4 draws failed" in file.read_text(encoding="utf-8")
    rows = sections(file)["Sensitivity"]
    assert len(rows) - 1 - rows.index(["Draw", "Values", "Error"]) == failed == 1
    total = result.summary.query("cell == 'SUPRA'")
    expected = total[["central", "mean", "low", "high"]].iloc[-1].to_list()
    assert [*map(value, rows[1][3:7])] == pytest.approx(expected, abs=0.005)
    assert exported(tmp_path)["Draws"]["error"].count() == failed
    CliRunner().invoke(main, ["export", str(tmp_path), "--out", str(tmp_path / "s.csv")])
    table = pd.read_csv(tmp_path / "s.csv")
    assert set(table["note"]) == {f"Incomplete: {failed} of 4 draws failed."}
    np.testing.assert_allclose(table["low"], result.summary["low"], rtol=1e-12)
    (band,) = report.figures(tmp_path)["band-GDP_BP_REAL-SUPRA-s"].axes[0].collections
    edges = {(row.period, round(y, 7)) for row in total.itertuples() for y in (row.low, row.high)}
    assert set(map(tuple, band.get_paths()[0].vertices)) == edges
