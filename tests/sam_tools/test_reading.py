"""A SAM gives the same matrix however it is laid out, and `sam check` says what was read."""

import subprocess
import sys

import numpy as np
import openpyxl
import pandas as pd
import pytest
from click.testing import CliRunner

from cgeblocks import ConfigError, DataError
from cgeblocks_plugins.sam_tools import read_sam, write_sam
from cgeblocks_plugins.sam_tools.commands import sam as commands

NAMES = ["Blé", "Wages", "Homes"]
MATRIX = [[100.5, 0, 1200], [1200, 0, 0], [0, 1200, 0]]
CLEAN = ",Blé,Wages,Homes\nBlé,100.5,,1200\nWages,1200,,\nHomes,,1200,\n"


@pytest.fixture
def saved(tmp_path):
    def save(text):
        (tmp_path / "sam.csv").write_text(text, encoding="utf-8")
        return tmp_path / "sam.csv"

    return save


def run(*arguments):
    return CliRunner().invoke(commands, list(map(str, arguments)))


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        "MCS 2011\n\n;BLÉ ;wages;Homes\nBlé;100,5;-;1 200\n\nWages;1 200;-;-\nHomes;-;1 200;-\n",
        ",Homes,Blé,Wages\nBlé,1200,100.5,\nWages,,1200,\nHomes,,,1200\n\nSource: invented\n",
        ",Blé,Wages,Homes,Total,Check\nBlé,100.5,,1200,1300.5,OK\nWages,1200,,,1200,OK\n"
        "Homes,,1200,,1200,OK\nTotal,1300.5,1200,1200,,\nDifference,0,0,0,,\n",
        ",Blé,Wages,Homes,Gesamt\nBlé,100.5,,1200,1300.5\nWages,1200,,,1200\n"
        "Homes,,1200,,1200\nGesamt,1300.5,1200,1200,3700.5\n",
        CLEAN + ",1300.5,1200,1200\n",
        "Title,Code,Blé,Wages,Homes\nSoft wheat,Blé,100.5,,1200\nPay,Wages,1200,,\n"
        "Families,Homes,,1200,\n",
        ",,Soft wheat,Yearly pay,Families\n,,Blé,Wages,Homes\nSoft wheat,Blé,100.5,,1200\n"
        "Yearly pay,Wages,1200,,\nFamilies,Homes,,1200,\n",
        ",Blé,Wages,Total A,Homes\nBlé,100.5,,100.5,1200\nWages,1200,,1200,\n"
        "Total A,1300.5,,1300.5,1200\nHomes,,1200,1200,\n",
        "row,col,value\nBlé,Blé,100.5\nWages,blé,1200\nHomes,Wages,1200\nBlé,Homes,1200\n",
        "From,To,Amount\nBlé,Blé,100.5\nBlé,Wages,1200\nWages,Homes,1200\nHomes,Blé,1200\n",
        "i,j,SAM\nBlé,Blé,100.5\nWages,Blé,1200\nHomes,Wages,1200\nBlé,Homes,1200\n",
    ],
)
def test_layouts(saved, text):
    matrix = read_sam(saved(text)).matrix()
    assert list(matrix.index) == NAMES
    assert matrix.to_numpy().tolist() == MATRIX


@pytest.mark.parametrize(
    "text",
    [
        ",,I,I,J\n,,agr,man,agr\nI,agr,,2,3\nI,man,2,,\nJ,agr,3,,\n",
        ",,I,,J\n,,agr,man,agr\nI,agr,,2,3\n,man,2,,\nJ,agr,3,,\n",
        "row_group,row,col_group,col,value\nI,agr,I,man,2\nI,man,I,agr,2\nI,agr,J,agr,3\n"
        "J,agr,I,agr,3\n",
    ],
)
def test_two_levels(saved, text):
    sam = read_sam(saved(text))
    assert sam.names == ["I.agr", "I.man", "J.agr"]
    assert sam.matrix().to_numpy().tolist() == [[0, 2, 3], [2, 0, 0], [3, 0, 0]]


def test_numeric_codes(saved):
    sam = read_sam(saved(",1,2,3\n1,0,2,3\n2,2,0,1\n3,3,1,0\n"))
    assert sam.names == ["1", "2", "3"]
    assert sam.matrix().to_numpy().tolist() == [[0, 2, 3], [2, 0, 1], [3, 1, 0]]
    grouped = read_sam(saved(",,I,I,J\n,,11,21,11\nI,11,,2,3\nI,21,2,,\nJ,11,3,,\n"))
    assert grouped.names == ["I.11", "I.21", "J.11"]


@pytest.mark.parametrize("name", ["Total Oil", "Écart statistique", "Difference", "Somme"])
def test_an_account_may_be_named_like_a_total(saved, name):
    assert read_sam(saved(CLEAN.replace("Homes", name))).names[-1] == name


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CLEAN.replace("\nHomes", "\nHome"), "'Home' has no column.*Did you mean 'Homes'"),
        (CLEAN + "Taxes,5,,\n", "cell B5: the row 'Taxes' has no column"),
        (CLEAN + ",5,,\n", "cell B5 is in a row that has no label"),
        (CLEAN + "wages,5,,\n", "two rows have the label"),
        (CLEAN + "Taxes,five,,\nTolls,x,,\n", "'Tolls' has no column"),
        (CLEAN.replace("100.5", "x"), "cell B2: 'x' marks a suppressed"),
        ("row,col,value\na,b,1\nb,a,1\nA,b,2\n", "row 4 repeats"),
        ("a,b,1\nb,c,1\nc,a,1\na,c,2\nc,b,2\nb,a,2\n", "no header"),
        ("name,age\nAda,3\n", "holds no SAM"),
    ],
)
def test_no_cell_is_lost_or_invented(saved, text, message):
    with pytest.raises(DataError, match=message):
        read_sam(saved(text))


def test_a_range_leaves_out_what_is_no_account(saved):
    file = saved(CLEAN + "Jobs,5,,\n")
    assert read_sam(file, cell_range="a1:$D$4").matrix().to_numpy().tolist() == MATRIX
    with pytest.raises(ConfigError, match="no range"):
        read_sam(file, cell_range="1-4")


def test_balance_settles_the_decimal_mark_only_if_it_can(saved):
    text = ";a;b;c\na;;{};\nb;600;;{}\nc;{};;\n"
    assert read_sam(saved(text.format("1,500", "900", "900"))).values.max() == 1500
    assert read_sam(saved(text.format("601,125", "1,125", "1,125"))).values.max() == 601.125
    with pytest.raises(DataError, match="--decimal"):
        read_sam(saved(";a;b\na;;1,500\nb;1,500;\n"))


def test_the_sheet_is_found_unless_two_are_alike(saved, tmp_path):
    matrix, file = read_sam(saved(CLEAN)).matrix(), tmp_path / "book.xlsx"
    with pd.ExcelWriter(file, engine="openpyxl") as book:
        pd.DataFrame({"code": NAMES, "jobs": [1, 2, 3]}).to_excel(book, sheet_name="Jobs")
        matrix.to_excel(book, sheet_name="2011", startrow=3, startcol=1)
    found = read_sam(file)
    assert (found.sheet, found.cell_range) == ("2011", "B4:E7")
    with pd.ExcelWriter(file, engine="openpyxl", mode="a") as book:
        (2 * matrix).to_excel(book, sheet_name="2012")
    with pytest.raises(DataError, match=r"'2011', '2012'.*--sheet"):
        read_sam(file)
    assert read_sam(file, sheet="2012").values.max() == 2400


@pytest.mark.parametrize("ending", ["csv", "xlsx", "parquet"])
@pytest.mark.parametrize("depth", [1, 2])
def test_what_is_written_reads_back(tmp_path, ending, depth):
    names = ["=1+1", "+é", "-x", "@y", "{=A1}"]
    labels = pd.Index(names if depth == 1 else list(zip("AABBB", names, strict=True)))
    matrix = pd.DataFrame(np.random.default_rng(0).random((5, 5)), labels, labels)
    file = tmp_path / f"sam.{ending}"
    write_sam(matrix, file)
    found = read_sam(file)
    pd.testing.assert_frame_equal(found.matrix(), matrix, rtol=1e-15)
    if ending == "xlsx":
        cells = [cell for row in openpyxl.load_workbook(file).active for cell in row]
        assert {cell.data_type for cell in cells if isinstance(cell.value, str)} == {"s"}
    write_sam(found.cells(), file)
    pd.testing.assert_frame_equal(read_sam(file).matrix(), matrix, rtol=1e-15)


def test_check_passes_within_rounding_and_lists_gaps_by_size(saved):
    rounded = run("check", saved(",a,b,c\na,,10,5\nb,11,,7\nc,5,7,\n"))
    assert rounded.exit_code == 0
    assert "range A1:D4" in rounded.output and "within its rounding" in rounded.output
    broken = run("check", saved(",a,b,c\na,,10,5\nb,40,,7\nc,15,7,\n"))
    assert "a receives 15 and spends 55" in str(broken.exception)
    gaps = [line.split()[3] for line in broken.output.splitlines() if "beyond rounding" in line]
    assert gaps == ["-40", "+30", "+10"]
    assert "row Blé column Blé" in str(run("check", saved(CLEAN.replace("100.5", ".."))).exception)


def test_check_names_cells_that_a_model_cannot_use(saved):
    header = "row_kind,row,col_kind,col,value\n"
    output = run("check", saved(header + "labour,L,firm,F,1\nfirm,F,labour,L,1\n")).output
    assert "No built-in block takes the payment to firm[F] by labour[L]" in output


def test_the_commands_load_no_numerical_library():
    code = "import sys, cgeblocks_plugins.sam_tools.commands; sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
