"""Exported files, read back by other libraries."""

import attrs
import openpyxl
import pandas as pd
import pytest

from cgeblocks import Results, load_results

LABELS = {"R01": "=1+1", "R02": "-é;,", "R03": "<r>&</r>", "SUPRA": "@A1"}


@pytest.fixture
def awkward(saved, tmp_path):
    """Labels that a spreadsheet would run, and two symbols that differ only by case."""
    results = load_results(saved)
    sheet = results._sheet("TOT")
    cells = sheet.cells.from_columns(
        {"region": [*map(LABELS.get, sheet.cells.column("region"))]}, 4
    )
    symbols = dict.fromkeys(["TOT", "tot", "History"], results.manifest["symbols"]["TOT"])
    manifest = results.manifest | {"symbols": symbols, "description": "+cmd|' /C calc'!A0"}
    return Results(manifest, lambda _: attrs.evolve(sheet, cells=cells)).save(tmp_path / "awkward")


@pytest.mark.parametrize(("decimal", "separator"), [(".", ","), (",", ";")])
def test_csv_holds_every_number_exactly(saved, cli, tmp_path, decimal, separator):
    file, results = tmp_path / "all.csv", load_results(saved)
    output = cli("export", saved, "--all", "--out", file, "--decimal", decimal)
    exact = {"value": lambda text: float(text.replace(decimal, "."))}
    table = pd.read_csv(file, sep=separator, decimal=decimal, converters=exact)
    assert set(table["variable"]) == set(results)
    for name, rows in table.groupby("variable"):
        rows = rows.set_index(results[name].index.names)
        assert rows["value"].to_dict() == results[name].to_dict()
    cheaper = table.query("variable == 'PWM' and scenario == 'cheap' and period > 1")
    assert cheaper[["baseline", "percent_change"]].round(9).drop_duplicates().values.tolist() == [
        [1, -10]
    ]
    assert set(table["note"]) == {"Incomplete: ruin has no solution after period 2."}
    assert "Warning: Incomplete" in output


def test_a_workbook_has_levels_changes_and_a_flag(saved, cli):
    cli("export", saved, "PWM", "CAB", "IT")
    book, results = openpyxl.load_workbook(saved / "results.xlsx"), load_results(saved)
    assert book.sheetnames == ["Contents", "PWM", "CAB", "IT"]
    assert all("Incomplete: ruin" in sheet["A2"].value for sheet in book)
    header, *rows = book["PWM"].iter_rows(min_row=4, values_only=True)
    assert header == ("scenario", "product", "partner", "region", 1, 2, 3, 1, 2, 3)
    found = {row[:4]: row[4:] for row in rows}
    assert len(found) == 3 * 22
    assert found["cheap", "P01", "X1", "R01"] == pytest.approx((1, 0.9, 0.9, 0, -10, -10))
    assert found["ruin", "P01", "X1", "R01"] == (1, 1, None, 0, 0, None)
    assert book["CAB"]["F3"].value == "Difference from the baseline"
    assert book["IT"]["D6"].value == pytest.approx(results["IT"]["cheap", 3], rel=1e-15)
    assert ("Numeraire", "e[X1]", None) in book["Contents"].values


def test_rows_past_excels_limit_continue_on_another_sheet(saved, cli, monkeypatch):
    monkeypatch.setattr("cgeblocks._report.book.MOST_ROWS", 34)
    cli("export", saved, "PWM")
    sheets = openpyxl.load_workbook(saved / "results.xlsx").worksheets[1:]
    assert {s.title: s.max_row for s in sheets} == {"PWM": 34, "PWM (2)": 34, "PWM (3)": 10}
    assert len({row[:4] for s in sheets for row in s.iter_rows(5, values_only=True)}) == 3 * 22


def test_labels_stay_text(awkward, cli, tmp_path):
    cli("export", awkward, "--all")
    book = openpyxl.load_workbook(awkward / "results.xlsx")
    assert book.sheetnames == ["Contents", "TOT", "tot (2)", "History (2)"]
    assert {cell.data_type for sheet in book for row in sheet for cell in row} == {"s", "n"}
    assert {cell.value.strip() for cell in book["TOT"]["B"][4:]} == set(LABELS.values())
    cli("export", awkward, "TOT", "--out", tmp_path / "t.csv", "--decimal", ",")
    assert (tmp_path / "t.csv").read_bytes().startswith(b"\xef\xbb\xbf")
    labels = set(pd.read_csv(tmp_path / "t.csv", sep=";")["region"])
    assert labels == {"'=1+1", "'-é;,", "<r>&</r>", "'@A1"}


def test_the_default_is_what_the_report_shows(saved, cli):
    cli("export", saved, "--scenario", "baseline")
    sheets = openpyxl.load_workbook(saved / "results.xlsx").sheetnames
    assert {"GDP_BP_REAL", "VA_REAL", "LS_NAV"} < set(sheets)
    assert "PWM" not in sheets


@pytest.mark.parametrize("name", ["mine.csv", "mine.xlsx"])
def test_no_file_is_lost_or_left_half_written(saved, cli, tmp_path, name):
    file = tmp_path / name
    file.write_text("mine")
    assert "--force" in cli("export", saved, "--out", file, status=1)
    assert "end the name with" in cli("export", saved, "--out", tmp_path / "x.xls", status=1)
    next(saved.glob("*/*-W.parquet")).unlink()
    assert "damaged" in cli("export", saved, "--all", "--force", "--out", file, status=1)
    assert file.read_text() == "mine"
    assert set(tmp_path.iterdir()) == {saved, file}


def test_a_negative_baseline_has_a_difference_and_no_percentage(saved, cli, tmp_path):
    cli("export", saved, "CAB", "--scenario", "cheap", "--out", tmp_path / "cab.csv")
    table = pd.read_csv(tmp_path / "cab.csv")
    assert (negative := table["baseline"] < 0).any()
    assert table["percent_change"].isna().equals(negative)
    expected = (table["value"] - table["baseline"]).to_numpy()
    assert table["difference"].to_numpy() == pytest.approx(expected, abs=1e-9)
    assert "+ is a fall" in cli("show", saved, "CAB", "--as", "change")
