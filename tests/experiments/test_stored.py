"""Folders of format 1, written from the toy model, must open for ever. Never regenerate them."""

import json
import shutil
from pathlib import Path

import pytest

from cgeblocks import DataError
from cgeblocks.experiments import load_experiment
from cgeblocks.report import write_report

STORED = Path(__file__).parent / "format-1"


def test_a_comparison_opens():
    found = load_experiment(STORED / "comparison")
    assert found.side_by_side().iloc[0].tolist() == pytest.approx([21, 100 / 1.21 - 100])
    assert found.changes["sign_flips"].all()
    assert found.differences.loc["blocks.toy.sign"].tolist() == ["1", "-1"]
    assert found.variants["sign=1"].change("Y").tolist() == pytest.approx([21, 21])


def test_a_decomposition_opens():
    parts = load_experiment(STORED / "decomposition").side_by_side()
    assert parts.iloc[0].to_dict() == pytest.approx({"X": 21 * 1.25, "Z": 50 * 1.105})


def test_a_sensitivity_opens_and_gives_a_report(tmp_path):
    found = load_experiment(STORED / "sensitivity")
    assert (found.manifest["draws"], found.manifest["failed"]) == (4, 1)
    assert found.summary[["central", "same_sign"]].iloc[0].tolist() == pytest.approx([21, 0.75])
    solved = found.draws.query("error == ''").merge(found.samples, on="draw")
    assert solved["change"].to_numpy() == pytest.approx(100 * (1.1 ** solved["value:a"] - 1))
    assert found.central["Y"].loc["baseline"].tolist() == pytest.approx([30, 70])
    report = write_report(shutil.copytree(STORED / "sensitivity", tmp_path / "copy"))
    assert "1 of 4 draws failed" in report.read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("changed", "message"),
    [({"format_version": 2}, "Upgrade"), ({"kind": "x"}, "damaged"), ({"parts": 3}, "damaged")],
)
def test_a_newer_or_damaged_manifest_is_refused(tmp_path, changed, message):
    file = shutil.copytree(STORED / "decomposition", tmp_path / "copy") / "experiment.json"
    file.write_text(json.dumps(json.loads(file.read_text(encoding="utf-8")) | changed))
    with pytest.raises(DataError, match=message):
        load_experiment(file.parent)
