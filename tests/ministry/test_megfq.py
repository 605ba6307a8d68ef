"""The shipped estimate against Statistics Canada's totals, its recipe, and its reform."""

import os
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from support import assert_sound, last

import cgeblocks
import cgeblocks_configs.megfq
from cgeblocks_configs.megfq.recipe.__main__ import main

DATA = Path(cgeblocks_configs.megfq.__file__).parent / "data"
SOURCES = Path(__file__).resolve().parents[3] / "shared" / "data"
QUINTILES = ["Q1", "Q2", "Q3", "Q4", "Q5"]


@pytest.fixture(scope="module")
def cells():
    return cgeblocks.Sam.read(DATA / "estimated-sam.csv").to_frame()


@pytest.fixture(scope="module")
def model():
    return cgeblocks.Model("megfq")


@pytest.fixture(scope="module")
def results(model):
    return model.run()


def between(cells, to, by, **labels):
    found = cells[cells.row_kind.str.fullmatch(to) & cells.col_kind.str.fullmatch(by)]
    for column, label in labels.items():
        found = found[found[column] == label]
    return found


TAXES = "product_tax|buyer_tax|import_tax|output_subsidy"
QC, FROM_QC = {"col_region": "QC"}, {"row_region": "QC"}
# Tables 36-10-0221, -0222, -0118 and -0477 for 2011, in $ million.
PUBLISHED = [
    ("labour|payroll_tax", "industry", QC, 179_805),
    ("labour|payroll_tax", "industry", {}, 883_045),
    ("capital|capital_tax", "industry", QC, 37_356 + 85_526 + 151),
    ("production_tax", "industry", QC, 18_025),
    (TAXES, ".*", QC, 24_899),
    (TAXES, ".*", {}, 111_709),
    ("import_tax", "import", {}, 3_839),
    ("product_tax|buyer_tax|import_tax", ".*", {"row": "FED"}, 46_692),
    ("payroll_tax|capital_tax", "industry", {}, 79_419),
    ("income_tax", "household", {}, 197_919),
    ("income_tax", "firm", {}, 57_374),
    ("category", "household", QC, 202_516 + 5_669),
    ("category", "household", {}, 967_084 + 24_666),
    ("final", "government", QC, 80_572),
    ("final", "asset", QC, 75_063),
    ("export|reexport", "partner", FROM_QC, 89_416),
    ("partner", "import|reexport", QC, 116_073),
    ("product", "composite", FROM_QC | {"col_region": "ROC"}, 68_202),
    ("product", "composite", QC | {"row_region": "ROC"}, 61_591),
]


@pytest.mark.parametrize(("to", "by", "labels", "published"), PUBLISHED)
def test_the_estimate_meets_a_published_total(cells, to, by, labels, published):
    assert between(cells, to, by, **labels).value.sum() == pytest.approx(published, abs=1)


def test_it_has_the_papers_structure(cells):
    def names(to, by, column, **labels):
        return set(between(cells, to, by, **labels)[column])

    for home, away in (("QC", "ROC"), ("ROC", "QC")):
        assert len(names("workforce", "labour", "row", row_region=home, col_region=away)) == 11
        assert len(names("category", "household", "col", col_region=home)) == 20
        assert len(names("margin", "final", "row", col_region=home)) == 6
        assert names("margin", "reexport", "row", col_region=home)
        owners = names("firm", "capital", "row", col_region=home)
        assert owners == {f"CORP_{home}", f"UNINC_{home}"}
        assert len(names("payroll_tax", "industry", "row", col_region=home)) == 3
        assert names("buyer_tax", "final", "row_detail", col_region=home) == {"household", "asset"}
        passed_up = {"row": "FED", "col": "FED", "col_region": home}
        assert names("government", "government", "row_region", **passed_up) == {"SUPRA"}
    assert names("saving|property|partner", ".*", "row_region") == {"SUPRA"}


def test_the_recipe_gives_the_shipped_files(tmp_path):
    if not SOURCES.is_dir() and os.environ.get("CI") != "true":
        pytest.skip(f"the source data are not in {SOURCES}")
    outcome = CliRunner().invoke(main, [str(SOURCES), "--out", str(tmp_path)])
    assert outcome.exit_code == 0, outcome.output
    for shipped in DATA.glob("*.csv"):
        made = pd.read_csv(tmp_path / shipped.name)
        pd.testing.assert_frame_equal(made, pd.read_csv(shipped), rtol=1e-8)


def test_the_recipe_names_a_missing_source_and_writes_nothing(tmp_path):
    outcome = CliRunner().invoke(main, [str(tmp_path), "--out", str(tmp_path / "out")])
    assert outcome.exit_code == 1
    assert "total.csv" in outcome.output
    assert not (tmp_path / "out").exists()


def test_it_passes_the_check(model):
    assert_sound(model)


def test_the_reform_trades_income_tax_for_sales_tax_at_the_cost_of_the_poorest(results):
    def change(name):
        return last(results, name, "sales_tax") - last(results, name, "baseline")

    ratio = (change("ttic_BY") / last(results, "ttic_BY", "baseline")).dropna()
    taxed = ratio["PROV_QC"].drop(["FUELS", "ALCOHOL_TOBACCO"])
    np.testing.assert_allclose(taxed, 0.1)
    assert (ratio != 0).sum() == len(taxed)
    assert change("SGT")["PROV_QC"] == pytest.approx(0, abs=1e-6)
    assert change("TICT")["PROV_QC", "QC"] > 0 > change("TDHT")["PROV_QC", "QC"]

    welfare = last(results, "EV_SHARE", "sales_tax").xs("QC", level="region")
    for family in ("SINGLE", "COUPLE", "CHILDREN", "SENIOR"):
        gains = welfare[[f"{quintile}_{family}" for quintile in QUINTILES]]
        assert gains.is_monotonic_increasing
        assert gains.iloc[0] < 0 < gains.iloc[-1]
