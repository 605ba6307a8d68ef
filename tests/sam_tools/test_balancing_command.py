"""`cgeblocks sam balance`, on files."""

import importlib.util
from pathlib import Path

import pytest
from click.testing import CliRunner
from numpy.testing import assert_allclose

from cgeblocks import CgeError, CgeWarning, Sam
from cgeblocks_plugins.generated_economy import generate
from cgeblocks_plugins.sam_tools import read_sam
from cgeblocks_plugins.sam_tools.commands.balance import balance

LOOP = ",Firms,Homes,State\nFirms,,10,\nHomes,,,80\nState,270,,\n"


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def invoke(*options, sam=LOOP, out="out.csv", **tables):
        Path("sam.csv").write_text(sam, encoding="utf-8")
        for name, text in tables.items():
            Path(f"{name}.csv").write_text(text, encoding="utf-8")
            options += (f"--{name}", f"{name}.csv")
        command = ["sam.csv", "--out", out, *options]
        return CliRunner().invoke(balance, command, catch_exceptions=False).output

    return invoke


def written():
    return read_sam("out.csv").matrix()


def test_reports_the_largest_change_first(run):
    lines = run().splitlines()
    assert_allclose(written(), [[0, 60, 0], [0, 0, 60], [60, 0, 0]])
    first = lines[lines.index("Largest changes:") + 2]
    assert first.split() == ["State", "Firms", "270", "60", "-77.8%"]
    assert lines[lines.index("Largest relative changes:") + 2].split()[-1] == "+500%"


@pytest.mark.parametrize(
    ("tables", "level"),
    [
        ({"totals": "Account;Total\n homes ;12,5\nState;\n"}, 12.5),
        ({"fixed": "row,col\nHomes,\n"}, 80),
        ({"fixed": "row,col,value\nhomes,STATE,7\n"}, 7),
        ({"subtotals": "subtotal,row,col,value\ns,Firms,,50\ns,,Firms,\n"}, 25),
    ],
)
def test_what_is_known_sets_the_level_of_a_loop(run, tables, level):
    run(**tables)
    assert_allclose(written().sum(), level)


def test_a_fixed_cell_may_be_new(run):
    run(fixed="row,col,value\nFirms,Homes,10\nState,Homes,5\n")
    assert_allclose(written(), [[0, 10, 0], [0, 0, 15], [10, 5, 0]])


@pytest.mark.parametrize("method", ["ras", "gras"])
def test_ras_aims_at_the_mean_of_row_and_column(run, method):
    run("--method", method, sam=",a,b,c\na,1,2,3\nb,4,5,6\nc,7,8,9\n")
    assert_allclose([written().sum(axis=0), written().sum(axis=1)], [[9, 15, 21]] * 2)


def test_ras_estimates_totals_where_the_means_cannot_be_met(run):
    with pytest.warns(CgeWarning, match="cross-entropy estimated the unknown totals"):
        run("--method", "ras")
    assert_allclose(written().sum(), (10 * 80 * 270) ** (1 / 3))


@pytest.mark.parametrize("method", ["cross-entropy", "gras"])
def test_a_cell_whose_counterpart_was_rounded_away_is_cleared_and_named(run, method):
    output = run("--method", method, sam=",a,b,c\na,,900,1\nb,901,,\nc,,,\n")
    assert "rounded to zero: the 1 that c pays to a" in output
    assert_allclose(written().sum(), [900.5, 900.5, 0], rtol=1e-6)


def test_an_empty_row_cannot_meet_a_total(run):
    with pytest.raises(
        CgeError, match=r"row of 'c' is empty in sam\.csv, so it cannot add up to 5"
    ):
        run(sam=",a,b,c\na,,1,1\nb,2,,\nc,,,\n", totals="account,total\nc,5\n")


def test_fills_suppressed_cells_and_leaves_the_others(run):
    output = run(sam=",a,b,c\na,,x,3\nb,5,,..\nc,2,4,\n")
    assert_allclose(written(), [[0, 4, 3], [5, 0, 3], [2, 4, 0]])
    assert "Suppressed cells filled (2)" in output
    assert "Largest changes" not in output


def test_a_model_sam_comes_back_as_one(run):
    cells = generate(regions=2).to_frame()
    run(sam=cells.assign(value=cells["value"].round(2)).to_csv(index=False), out="out.parquet")
    totals = Sam.read("out.parquet").totals()
    assert ((totals["receipts"] - totals["spending"]).abs() < 1e-12 * totals["turnover"]).all()


@pytest.mark.parametrize(
    ("options", "tables", "message"),
    [
        ((), {"totals": "account,total\nHome,1\n"}, "row 2: 'Home' is no account.*'Homes'"),
        ((), {"totals": "account,total\nHomes,1\nhomes,2\n"}, "row 3 repeats"),
        ((), {"totals": "account,total\nHomes,1\nState,2\n"}, "cannot all be met"),
        ((), {"fixed": "row,col,value\nHomes,,1\n"}, "one value to one cell"),
        ((), {"fixed": "row,col,valeu\nHomes,State,1\n"}, "column 'valeu'"),
        ((), {"subtotals": "subtotal,row,col,value\ns,Homes,,1\ns,State,,2\n"}, "has 2 values"),
        (("--method", "ras"), {"fixed": "row,col\nHomes,\n"}, "RAS takes neither"),
        (("--out", "sam.csv"), {}, "never overwritten"),
        (
            ("--method", "ras"),
            {"totals": "account,row_total,column_total\nFirms,30,30\nHomes,30,30\nState,40,41\n"},
            "add up to 100 and the column totals to 101",
        ),
    ],
)
def test_mistakes_are_named_and_nothing_is_written(run, options, tables, message):
    with pytest.raises(CgeError, match=message):
        run(*options, **tables)
    assert not Path("out.csv").exists()
    assert Path("sam.csv").read_text(encoding="utf-8") == LOOP


def test_the_benchmark_runs_at_a_small_size(monkeypatch):
    file = Path(__file__).resolve().parents[2] / "benchmarks" / "large_sam.py"
    monkeypatch.syspath_prepend(file.parent)
    spec = importlib.util.spec_from_file_location("large_sam", file)
    spec.loader.exec_module(module := importlib.util.module_from_spec(spec))
    assert [target for _, target, _ in module.measure(accounts=40)] == ["5 s", "10 s"] * 2
