"""What every command that writes must respect: its inputs, and labels that look like formulas."""

from pathlib import Path

import openpyxl
import pytest
from click.testing import CliRunner

from cgeblocks import DataError
from cgeblocks._cli import main
from cgeblocks_plugins.sam_tools import read_sam

LABELS = {"=1+1", "+A1", "-B2", "@SUM(A1)"}
FILES = {
    "plain": "row,col,value\n=1+1,Households,9\nLabour,=1+1,9\nHouseholds,Labour,9\n",
    "roles": "account,role,name\n=1+1,sector,\nLabour,labour,-B2\nHouseholds,household,+A1\n",
    "totals": "account,total\nLabour,10\n",
    "fixed": "row,col\nHouseholds,Labour\n",
    "subtotals": "subtotal,row,col,value\ns,Labour,,9\n",
    "merge": "dimension,from,to\nproduct,=1+1,@SUM(A1)\n",
    "divide": "dimension,from,to,share\nproduct,=1+1,@SUM(A1),0.5\nproduct,=1+1,b,0.5\n",
    "parameters": "parameter,product,value\nsigma_M,=1+1,2\n",
    "keys": "key,name,N,S\nindustry,,1,2\n",
    "commuting": "residence,N,S\nN,5,1\nS,1,9\n",
    "distances": "origin,N,S\nN,1,5\nS,5,1\n",
    "places": "region,latitude,longitude\nN,46,-72\nS,45,-72\n",
    "supply": "product,+A1\n=1+1,9\n",
    "use": "product,+A1,Households\n=1+1,,9\nWages,9,\n",
    "institutions": "row,col,value\nHouseholds,Wages,9\n",
}
CARRIED = "--parameters parameters.csv --parameters-out carried.xlsx"
COMMANDS = [
    "convert plain.csv --roles roles.csv",
    "balance plain.csv --totals totals.csv",
    "balance plain.csv --fixed fixed.csv --subtotals subtotals.csv",
    f"aggregate native.csv --map merge.csv {CARRIED}",
    f"split native.csv --map divide.csv {CARRIED}",
    "regionalise native.csv --keys keys.csv --commuting commuting.csv --distances distances.csv",
    "regionalise native.csv --keys keys.csv --coordinates places.csv",
    "from-supply-use --supply supply.csv --use use.csv --institutions institutions.csv",
]


def sam(command):
    return CliRunner().invoke(main, ["sam", *command.split()], catch_exceptions=False)


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        Path(f"{name}.csv").write_text(text)
    assert sam(f"{COMMANDS[0]} --out native.csv").exit_code == 0


@pytest.mark.parametrize("command", COMMANDS)
def test_an_earlier_output_is_replaced_only_by_force(command):
    for name in ["new.csv", *["carried.xlsx"] * (CARRIED in command)]:
        Path(name).write_text("mine")
        assert "--force" in sam(f"{command} --out new.csv").output
        assert Path(name).read_text() == "mine"
        assert sam(f"{command} --out new.csv --force").exit_code == 0
        assert Path(name).read_bytes() != b"mine"
        Path("new.csv").unlink()


@pytest.mark.parametrize("command", COMMANDS)
def test_no_input_is_overwritten(command):
    before = {file: file.read_bytes() for file in Path().iterdir()}
    options = ["--out", *["--out new.csv --parameters-out"] * (CARRIED in command)]
    for file in (word for word in command.split() if word.endswith(".csv")):
        for option in options:
            done = sam(f"{command} --force {option} ../{Path.cwd().name}/{file}")
            assert done.exit_code == 1 and "never overwritten" in done.output
    assert {file: file.read_bytes() for file in Path().iterdir()} == before


@pytest.mark.parametrize("command", COMMANDS)
def test_labels_stay_text_in_workbooks(command):
    done = sam(f"{command} --out out.xlsx")
    assert done.exit_code == 0, done.output
    for file in Path().glob("*.xlsx"):
        cells = [cell for row in openpyxl.load_workbook(file).active for cell in row]
        assert {cell.data_type for cell in cells if cell.value in LABELS} == {"s"}


def test_a_sam_is_not_saved_as_text_under_a_workbooks_name():
    with pytest.raises(DataError, match=r"Name a \.csv or \.parquet"):
        read_sam("native.csv").to_sam().write("out.xlsx")
