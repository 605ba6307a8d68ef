import csv
import os
from pathlib import Path

import pytest
from pandas.testing import assert_frame_equal

from cgeblocks import ConfigError, Data, DataError
from cgeblocks_plugins.standard_layouts import read_data

ROOT = Path(__file__).parents[2]
EXAMPLES = ROOT / "configs" / "examples"
PEP_SAM, HOSOE_SAM = EXAMPLES / "pep-sam.csv", EXAMPLES / "hosoe-sam.csv"
STACKED = """Free parameters

By industry
,sigma_KD,SIGMA_VA
FARMS,0.5,0.7
ADM,0.6,

By industry and product
,CROPS,GOODS
FARMS,1.1,1.2
By agent
,RURAL,URBAN,FIRM
frisch,-2,-3,
CROPS,0.4,0.5,
sh0O,-5,0,
ttdf0O,,,7

,n
1,0.01
2,0.02

,FARMS,ADM
SOIL,0.03,0.04

,FARMS,ADM
SOIL,2,3
"""


def read(layout, sam, parameters=None, labour=()):
    files = {"sam": sam} | ({"parameters": parameters} if parameters else {})
    return read_data(Data(files), {"layout": layout, "labour": labour})


def cells(data):
    frame = data.sam.to_frame()
    return frame.set_index(["row_kind", "row", "col_kind", "col"]).value.sort_index()


def values(data, name):
    (table,) = data.parameters[name]
    return [tuple(row) for row in table.itertuples(index=False)]


@pytest.fixture
def written(tmp_path):
    def write(text, name="file.csv"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return write


def pep_matrix():
    """The example as PEP's workbook lays it out: upper case, two labels, a title and totals."""
    rows = list(csv.reader(PEP_SAM.read_text().upper().splitlines()[2:]))
    paid = {(tuple(row[:2]), tuple(row[2:4])): row[4] for row in rows}
    accounts = sorted({account for pair in paid for account in pair})
    lines = [["A title"], []]
    lines += [
        ["", "", *(account[level] for account in [*accounts, ("OTH", "TOT")])] for level in (0, 1)
    ]
    for to in accounts:
        amounts = [paid.get((to, by), "") for by in accounts]
        lines.append([*to, *amounts, str(sum(int(amount or 0) for amount in amounts))])
    return "\n".join(",".join(line) for line in lines) + "\n"


@pytest.mark.parametrize(("layout", "path"), [("pep", PEP_SAM), ("hosoe", HOSOE_SAM)])
def test_examples_balance_and_say_that_they_are_invented(layout, path):
    totals = read(layout, path).sam.totals()
    assert (totals.receipts == totals.spending).all()
    assert "invented" in path.read_text().splitlines()[0]


def test_pep_cells_reach_their_accounts():
    sam = cells(read("pep", PEP_SAM))
    assert sam["import", "fuel", "composite", "fuel"].item() == 520 + 26
    assert sam["industry", "farms", "export", "crops"].item() == 260
    assert sam["margin", "trade", "composite", "goods"].item() == 310
    assert sam["asset", "", "saving", ""].item() == 20 + 830 + 170
    assert sam["final", "crops", "inventory", ""].item() == -15
    assert sam["income_tax", "gvt", "firm", "firm"].item() == 150
    assert sam["household", "rural", "workforce", "basic"].item() == 620


def test_pep_matrix_equals_the_long_table_and_its_totals_are_noted(written):
    data = read("pep", written(pep_matrix()))
    assert_frame_equal(data.sam.to_frame(), read("pep", PEP_SAM).sam.to_frame())
    assert "totals" in data.notes[0]


def test_peps_own_workbooks_equal_their_csv_form():
    shared = ROOT.parent / "shared"
    if not shared.is_dir() and os.environ.get("CI") != "true":
        pytest.skip("PEP's files are not in ../shared")
    books, tables = shared / "data/sams/pep-1-1", shared / "oracles/pep-1-1"
    one = read("pep", books / "SAM-V2_0.xls", books / "VAL_PAR.xlsx")
    other = read("pep", tables / "sam.csv", tables / "parameters.csv")
    assert_frame_equal(one.sam.to_frame(), other.sam.to_frame())
    assert set(other.parameters) - set(one.parameters) == {"eta"}
    for name in one.parameters:
        assert sorted(values(one, name)) == sorted(values(other, name))


def test_stacked_parameters(written):
    data = read("pep", PEP_SAM, written(STACKED))
    assert values(data, "sigma_VA") == [("farms", 0.7), ("adm", 0)]
    assert "C6" in data.notes[0]
    assert values(data, "sigma_X") == [("farms", "crops", 1.1), ("farms", "goods", 1.2)]
    assert values(data, "sigma_Y") == [("crops", "rural", 0.4), ("crops", "urban", 0.5)]
    assert values(data, "sh0") == [("rural", -5), ("urban", 0)]
    assert values(data, "ttdf0") == [("firm", 7)]
    assert values(data, "n") == [(1, 0.01), (2, 0.01), (3, 0.02)]
    assert values(data, "delta") == [("soil", "farms", 0.03), ("soil", "adm", 0.04)]
    assert values(data, "sigma_INV") == [("soil", "farms", 2), ("soil", "adm", 3)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (STACKED.replace("SIGMA_VA", "sigma_V"), "cell C4.*sigma_VA"),
        (STACKED.replace("0.5,0.7", "0.5,0.7,9"), "cell D5 has no header"),
        (STACKED.replace("FARMS,1.1", ",1.1"), "cell B10 is in no block"),
        (STACKED.replace("ADM,0.6", "FARMS,0.6"), "B6 repeats.*B5"),
        (STACKED.replace("0.5,0.7", "high,low"), "B5.*not a number"),
        (STACKED.replace(",CROPS,GOODS", ",A,B"), "cell B9"),
        ("parameter,index1,index2,value\nsigma_VA,farms,crops,1\n", "row 2.*indexed by industry"),
        ("parameter,index1,index2,value\nn,first,,1\n", "row 2.*no period"),
        ("Nothing here\n", "holds no parameters"),
    ],
)
def test_bad_pep_parameters(written, text, message):
    with pytest.raises(DataError, match=message):
        read("pep", PEP_SAM, written(text))


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("L,basic,AG,row,5", "no payment to 'L BASIC'"),
        ("AG,firm,L,basic,5", "no payment to 'AG FIRM'"),
        ("Q,what,J,farms,5", "no account 'Q WHAT'"),
        ("l,BASIC,J,farms,5", "repeats"),
    ],
)
def test_no_pep_cell_is_dropped(written, line, message):
    with pytest.raises(DataError, match=rf"row \d+.*{message}"):
        read("pep", written(PEP_SAM.read_text() + line + "\n"))


def test_hosoe_splits_each_good_into_its_accounts():
    sam = cells(read("hosoe", HOSOE_SAM))
    assert sam["industry", "FARM", "product", "FARM"].item() == 14 + 18 + 10 + 32 + 24 + 2
    assert sam["product", "FARM", "composite", "FARM"].item() == 100 - 22
    assert sam["import", "FARM", "composite", "FARM"].item() == 17 + 3
    assert sam["labour", "LAB", "industry", "MANU"].item() == 86
    assert sam["capital", "CAP", "industry", "MANU"].item() == 64


def test_hosoe_labour_option(written):
    path = written(HOSOE_SAM.read_text().replace("LAB", "Travail"))
    with pytest.raises(DataError, match="labour = "):
        read("hosoe", path)
    with pytest.raises(ConfigError, match="Did you mean 'Travail'"):
        read("hosoe", path, labour=["Travial"])
    sam = cells(read("hosoe", path, labour=["travail"]))
    assert sam["labour", "Travail", "industry", "MANU"].item() == 86


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("TRF,3,12,0,0,0,0,0,0", "TRF,3,12,0,0,0,0,0,4", "cell I9.*no payment to 'TRF'"),
        ("\nIDT,", "\n,", "cell B8 belongs to no account"),
        ("\nIDT,", "\nTRF,", "two rows 'trf'"),
        ("\nFARM,", "\nFARMS,", "cell A3: 'FARMS' has no column"),
        ("HOH", "MEN", "both a row and a column 'HOH'"),
        (",2,22\n", ",2,122\n", "exceed its output"),
    ],
)
def test_no_hosoe_cell_is_dropped(written, old, new, message):
    with pytest.raises(DataError, match=message):
        read("hosoe", written(HOSOE_SAM.read_text().replace(old, new)))


def test_a_files_decimal_mark_is_passed_on(written):
    path = written("parameter;index1;index2;value\nsigma_VA;farms;;1,250\n")
    data = Data({"sam": PEP_SAM, "parameters": path}, read_options={"parameters": {"decimal": ","}})
    found = read_data(data, {"layout": "pep", "labour": []})
    assert values(found, "sigma_VA") == [("farms", 1.25)]
