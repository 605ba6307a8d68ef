"""The shipped multiregional SAM against the provincial one, the papers and the sources."""

import os
from pathlib import Path

import pandas as pd
import pytest
from click.testing import CliRunner
from numpy.testing import assert_allclose

from cgeblocks import Sam
from cgeblocks_configs.quebec.recipe.regional.__main__ import main
from cgeblocks_configs.quebec.recipe.regional.build import DATA
from cgeblocks_configs.quebec.recipe.regional.keys import write_keys

SHARED = Path(__file__).resolve().parents[3] / "shared"
CELL = ["row_kind", "row", "row_detail", "col_kind", "col", "col_detail"]
PLACED = [*CELL, "row_region", "col_region"]
REGIONS = [f"RANA-{number:02}" for number in range(1, 17)]


@pytest.fixture(scope="module")
def cells():
    return pd.read_parquet(DATA / "sam.parquet")


@pytest.fixture(scope="module")
def sources():
    if not SHARED.is_dir() and os.environ.get("CI") != "true":
        pytest.skip(f"the source data is not in {SHARED}")
    return SHARED / "data"


def sums(cells, condition, *by):
    return cells.query(condition).groupby(list(by))["value"].sum()


def key_table(name):
    return pd.read_csv(DATA / "regional" / f"{name}.csv", index_col=0)


def assert_same(found, wanted, by, rtol):
    found, wanted = (table.groupby(by)["value"].sum() for table in (found, wanted))
    assert found.index.equals(wanted.index)
    assert_allclose(found, wanted, rtol=rtol)


def test_stage_2_reproduces_the_shipped_files(tmp_path):
    assert CliRunner().invoke(main, ["--out", str(tmp_path)]).exit_code == 0
    for name in ("sam.parquet", "sam-2016.parquet"):
        assert_same(pd.read_parquet(tmp_path / name), pd.read_parquet(DATA / name), PLACED, 1e-7)
    name = "regional-parameters.csv"
    assert (tmp_path / name).read_text() == (DATA / name).read_text()


def test_the_sources_reproduce_the_shipped_keys(sources, tmp_path):
    write_keys(sources, tmp_path)
    for file in (DATA / "regional").glob("*.csv"):
        pd.testing.assert_frame_equal(pd.read_csv(tmp_path / file.name), pd.read_csv(file))


@pytest.mark.parametrize("name", ["sam.parquet", "sam-2016.parquet"])
def test_every_account_balances(name):
    totals = Sam(pd.read_parquet(DATA / name)).totals()
    assert ((totals["receipts"] - totals["spending"]).abs() <= 1e-12 * totals["turnover"]).all()


def test_regions_add_up_to_the_province(cells):
    tiers = "row_kind == col_kind == 'government' and row == col"
    provincial = Sam.read(DATA / "provincial-sam.csv").to_frame()
    assert_same(cells.query(f"not ({tiers})"), provincial, CELL, 1e-10)
    assert set(cells.query(tiers)["row"]) == {"FED", "PROV", "RPC", "RRQ"}
    assert sorted(set(cells["row_region"])) == [*REGIONS, "SUPRA"]
    assert cells["value"].abs().min() > 1e-6
    assert sum(file.stat().st_size for file in DATA.rglob("*")) < 10e6


def test_industries_are_where_the_2016_paper_says(cells):
    added = sums(
        cells, "col_kind == 'industry' and row_kind != 'intermediate'", "col", "col_region"
    )
    added = added.unstack(fill_value=0)
    of_industry, of_region = added.div(added.sum(axis=1), axis=0), added / added.sum()
    assert_allclose(of_industry.loc["05-MINES", "RANA-15"], 0.83)
    assert_allclose(of_region.loc["05-MINES", "RANA-15"], 0.28)
    assert_allclose(of_industry.loc["15-RAFFIN", ["RANA-01", "RANA-05"]], [0.55, 0.27])
    metals = of_region.loc["19-METAL_PREM"].nlargest(2)
    assert metals.to_dict() == pytest.approx({"RANA-13": 0.14, "RANA-14": 0.11})


def test_investment_follows_capital_income(cells):
    by = "col", "col_region"
    invested = sums(cells, "col_kind == 'investment'", *by).unstack()
    rents = sums(cells, "row_kind == 'capital'", *by).unstack().loc[invested.index]
    assert invested.notna().equals(rents.notna())
    assert_allclose(*(table.div(table.sum(axis=1), axis=0) for table in (invested, rents)))


def test_households_are_plausible_everywhere(cells):
    income = sums(cells, "row_kind == 'household'", "row_region")
    per_head = income / key_table("residents")["population"]
    # The ISQ's disposable incomes per head for 2011: Montréal, Laval and Saguenay.
    ratios = per_head[["RANA-02", "RANA-13"]] / per_head["RANA-01"]
    assert_allclose(ratios, [24577 / 25251, 23487 / 25251], rtol=1e-5)
    assert (per_head / per_head.mean()).between(0.8, 1.2).all()
    saving = sums(cells, "col_kind == 'household' and row_kind == 'saving'", "col_region")
    assert (saving / income).between(0.01, 0.05).all()
    assert (sums(cells, "col_kind == 'workforce'", "row_region") / income).between(0.5, 0.85).all()


def test_people_commute_and_goods_cross(cells):
    wages = sums(cells, "col_kind == 'labour'", "row_region", "col_region")
    assert wages["RANA-02", "RANA-01"] > 3 * wages["RANA-01", "RANA-02"] > 0
    abroad = sums(cells, "row_kind == 'workforce' and col_kind == 'partner'", "row_region")
    assert abroad["RANA-07"] > abroad.sum() / 2
    food = "row_kind == 'product' and col_kind == 'composite' and row == '17-ALIM_BOIS'"
    sold = sums(cells, food, "row_region", "col_region")
    assert sold["RANA-01", "RANA-05"] > 0 < sold["RANA-05", "RANA-01"]


def test_the_2016_sam_only_splits_the_factors(cells):
    split = pd.read_parquet(DATA / "sam-2016.parquet")
    shares = pd.read_csv(DATA / "mixed-income.csv", index_col="industry")
    for kind, second in (("labour", "self_employed"), ("capital", "unincorporated")):
        paid = sums(split, f"row_kind == '{kind}'", "col", "row").unstack(fill_value=0)
        wanted = shares.loc[paid.index, f"{kind}_share"]
        assert_allclose(paid[second] / paid.sum(axis=1), wanted, atol=1e-12)
    assert set(split.query("col == 'unincorporated'")["row_kind"]) <= {"household", "saving"}
    for side in ("row", "col"):
        split.loc[split[f"{side}_kind"].isin(["labour", "workforce", "capital"]), side] = ""
    assert_same(split, cells, PLACED, 1e-12)


def test_geography_and_demography():
    divisions = key_table("divisions")["region"]
    assert len(divisions) == 98
    assert sorted(set(divisions)) == list(key_table("regions").index) == REGIONS
    assert list(divisions[[2466, 2447, 2425, 2499]]) == ["RANA-01", "RANA-04", "RANA-05", "RANA-15"]
    people = key_table("residents")["population"]
    assert people.sum() == pytest.approx(7_903_001, rel=1e-3)
    rates = pd.read_csv(DATA / "regional-parameters.csv")
    assert rates.query("parameter == 'TCHO_O'")["value"].between(0.04, 0.15).sum() == 16
    growth = rates.query("parameter == 'n'").pivot(index="period", columns="region", values="value")
    level = (1 + growth.reindex(range(2012, 2061), method="ffill")).cumprod()
    # The ISQ projects 9,350,214 people in 2041, from 8,225,948 in 2016.
    total = level @ people
    assert total[2041] / total[2016] == pytest.approx(9_350_214 / 8_225_948, rel=1e-3)
    assert level.loc[2060].between(0.8, 1.5).all()
