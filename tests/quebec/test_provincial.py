"""The shipped provincial SAM against the papers and the sources, and the recipe against it."""

import os
import re
from pathlib import Path

import pandas as pd
import pytest
from click.testing import CliRunner

import cgeblocks_configs.quebec
from cgeblocks import Sam
from cgeblocks_configs.quebec.recipe.provincial.__main__ import main

DATA = Path(cgeblocks_configs.quebec.__file__).parent / "data"
SHARED = Path(__file__).resolve().parents[3] / "shared"
CRUDE, ORES, REFINED, METALS = "07-COMBUST", "08-MIN_METAL", "23-PET_RAFF", "27-METAL_PREM"
TAXES = "production_tax output_subsidy product_tax import_tax export_tax income_tax"

# Annex 4's accounts, in its order, and the kinds that each holds.
ANNEX_ACCOUNTS = [
    *("labour workforce", "capital", "household", "firm property", f"government {TAXES}"),
    *("partner", "margin", "industry", "product", "export reexport"),
    *("composite import", "intermediate", "final"),
    "saving investment infrastructure asset inventory withdrawal used_goods",
]


@pytest.fixture(scope="module")
def shared():
    if not SHARED.is_dir() and os.environ.get("CI") != "true":
        pytest.skip(f"the papers and source data are not in {SHARED}")
    return SHARED


@pytest.fixture(scope="module")
def paper(shared):
    return (shared / "papers" / "megbec-2018.txt").read_text(encoding="utf-8")


@pytest.fixture(scope="module")
def cells():
    return Sam.read(DATA / "provincial-sam.csv").to_frame()


@pytest.fixture(scope="module")
def mixed():
    return pd.read_csv(DATA / "mixed-income.csv", index_col="industry")


@pytest.fixture(scope="module")
def parameters():
    return pd.read_csv(DATA / "parameters.csv", keep_default_na=False)


def section(paper, start, end):
    return paper[paper.rindex(start) : paper.rindex(end)]


def pick(cells, **fields):
    keep = pd.Series(True, cells.index)
    for field, labels in fields.items():
        keep &= cells[field].isin(labels.split())
    return cells[keep]


def paid(cells, **fields):
    return pick(cells, **fields)["value"].sum()


def by(cells, field, **fields):
    return pick(cells, **fields).groupby(field)["value"].sum()


def test_every_account_balances(cells):
    sides = [cells.filter(regex=f"^{side}").agg("/".join, axis=1) for side in ("row", "col")]
    receipts, spending = (cells["value"].groupby(side).sum() for side in sides)
    assert list(receipts.index) == list(spending.index)
    assert ((receipts - spending).abs() <= 1e-12 * receipts.abs()).all()


def test_every_kind_of_account_has_flows(cells):
    assert set(cells["row_kind"]) == set(" ".join(ANNEX_ACCOUNTS).split())
    names = cells.groupby("row_kind")["row"].agg(set)
    assert names["household"] == {"MEN"}
    assert names["firm"] == {"SOC", "ISBL"}
    assert names["government"] == {"FED", "PROV", "LOC", "RRQ", "RPC"}
    assert names["partner"] == {"RDC", "RDM"}
    assert names["labour"] == names["capital"] == {""}
    assert set(cells["row_region"]) == set(cells["col_region"]) == {""}


def test_labels_are_those_of_annex_2(cells, paper):
    names = cells.groupby("row_kind")["row"].agg(set)
    for kind, start, end, count in [
        ("industry", "A2.1 Industries", "A2.2 Produits", 44),
        ("product", "A2.2 Produits", "A2.3 Agents", 63),
        ("asset", "A2.4 Cat", "ANNEXE 3 –", 10),
    ]:
        printed = set(re.findall(r"^(\S+)\t", section(paper, start, end), re.MULTILINE))
        assert len(printed) == count
        assert names[kind] == printed


def test_annex_4_holds_without_the_two_refinements(cells, mixed, paper):
    lines = section(paper, "ANNEXE 4 –", "ANNEXE 5 –").splitlines()
    rows = [line.split("\t")[1:] for line in lines if "\t" in line][1:15]
    printed = pd.DataFrame([[float(x.replace(",", ".") or 0) for x in row] for row in rows])

    place = {kind: k for k, kinds in enumerate(ANNEX_ACCOUNTS) for kind in kinds.split()}
    row, column = cells["row_kind"].map(place), cells["col_kind"].map(place)
    between_governments = (cells["row_kind"] == "government") & (cells["col_kind"] == "government")
    kept = cells["value"].where((row != column) | between_governments, 0.0)
    ours = kept.groupby([row, column]).sum().unstack(fill_value=0.0) / 1e3

    labour, capital, households, firms, partners, industries = 0, 1, 2, 3, 5, 7
    self_employed = by(cells, "col", row_kind="labour").mul(mixed["labour_share"]).sum() / 1e3
    for factor, change in ((labour, -self_employed), (capital, self_employed)):
        ours.loc[factor, industries] += change
        ours.loc[households, factor] += change
    crossing = ours.loc[firms, partners]
    ours.loc[firms, partners] -= crossing
    ours.loc[partners, firms] -= crossing

    ours[14] = ours.sum(axis=1)
    assert (ours - printed).abs().to_numpy().max() < 0.05


def test_gdp_by_sector_is_proportional_to_the_observed(cells, shared):
    table = pd.read_csv(shared / "data/quebec-accounts/gdp_by_industry.csv", dtype={"code": str})
    observed = table.set_index("code")["2011"]
    gdp = by(cells, "col", row_kind="labour capital production_tax", col_kind="industry")
    gdp = gdp.rename(lambda label: int(label[:2]))
    single = "113 114 115 21 22 23 311 312 31A 31B 321 322 323 324 325 326 327 331 332 333 334 335"
    single += " 336 337 339 41 4AZ 48-49 51"
    sectors = {code: [number] for number, code in enumerate(single.split(), start=2)}
    sectors |= {"111Y 112": [1], "52 53 55": [31, 32], "5311A": [32], "54": [33], "56": [34]}
    sectors |= {"61": [35, 40], "62": [36, 41], "71": [37], "72": [38], "81": [39]}
    sectors |= {"911": [42], "912": [43], "91A": [44]}
    scale = gdp.sum() / observed["T024"]
    assert scale == pytest.approx(1, abs=0.01)
    for codes, numbers in sectors.items():
        # The source prints one decimal.
        expected = scale * observed[codes.split()].sum()
        assert gdp[numbers].sum() == pytest.approx(expected, abs=0.5), codes


def test_gdp_at_market_prices_is_the_observed(cells):
    kinds = "labour capital production_tax output_subsidy product_tax import_tax export_tax"
    assert paid(cells, row_kind=kinds) == pytest.approx(345_763, rel=5e-4)


@pytest.mark.parametrize(
    ("product", "intermediate", "final", "maker", "share_of_sales"),
    [
        (CRUDE, 13_246, 106, "15-RAFFIN", 0.024),
        (REFINED, 10_377, 4_975, "15-RAFFIN", 0.96),
        (ORES, 3_140, 129, "05-MINES", 0.789),
        (METALS, 13_430, 762, "19-METAL_PREM", 0.924),
    ],
)
def test_tables_2_and_8_of_2016(cells, product, intermediate, final, maker, share_of_sales):
    demand = by(cells, "col_kind", row_kind="composite", row=product)
    assert demand.to_dict() == pytest.approx({"intermediate": intermediate, "final": final})
    sales = by(cells, "col", row_kind="industry", row=maker)
    assert sales[product] / sales.sum() == pytest.approx(share_of_sales)


def test_crude_is_imported_and_bought_by_refining(cells):
    supply = paid(cells, row_kind="composite", row=CRUDE)
    assert paid(cells, row="RDM", col_kind="import", col=CRUDE) > 0.9 * supply
    buyers = by(cells, "col", row_kind="intermediate", row=CRUDE)
    assert 0.75 < buyers["15-RAFFIN"] / buyers.sum() < 0.8


def test_facts_that_were_not_imposed(cells):
    def net_exports(partner):
        sold = paid(cells, row_kind="product", row=REFINED, col_detail=partner)
        return sold - paid(cells, row_kind="partner", row=partner, col_kind="import", col=REFINED)

    assert net_exports("RDC") > 0 > net_exports("RDM")
    for partner, nearly in (("RDM", 0.20), ("RDC", 0.08)):
        exports = by(cells, "row", row_kind="export reexport", col=partner)
        assert exports[[ORES, METALS]].sum() / exports.sum() == pytest.approx(nearly, rel=0.1)


def test_only_taxes_and_saving_are_negative(cells):
    negative = cells[cells["value"] < 0]
    allowed = ["production_tax", "output_subsidy"]
    assert (
        negative["row_kind"].isin([*allowed, "saving"]) | negative["col_kind"].isin(allowed)
    ).all()


def test_every_product_is_sold_at_home_and_stocks_are_minor(cells):
    demand = by(cells, "row", row_kind="composite")
    assert len(by(cells, "row", row_kind="product", col_kind="composite")) == 63
    assert (by(cells, "col", row_kind="withdrawal") / demand).max() < 0.1
    assert (by(cells, "row", col_kind="inventory") / demand).max() < 0.1
    assert (by(cells, "col", row_kind="withdrawal used_goods") / demand).max() < 0.5


def test_implied_returns_are_plausible(cells, parameters):
    delta = parameters[parameters["parameter"] == "delta"].set_index("industry")["value"]
    stock = by(cells, "row", row_kind="investment") / (0.01 + delta)
    net_return = by(cells, "col", row_kind="capital") / stock - delta
    assert net_return.notna().sum() == 44
    public = net_return.index.str.contains("-G_")
    # delta is shipped with four decimals.
    assert net_return[~public].between(-1e-3, 0.301).all()
    # The accounts give public capital its depreciation and no net return.
    assert net_return[public].abs().max() < 0.04


def test_elasticities_are_those_of_annex_5(parameters, paper):
    industries, products = section(paper, "ANNEXE 5 –", "ANNEXE 6 –").split("aux produits")
    for text, dimension, names, count in [
        (industries, "industry", ["sigma_KD", "sigma_LD", "sigma_VA", "sigma_XT"], 44),
        (products, "product", ["sigma_M", "sigma_XD", "sigma_X"], 63),
    ]:
        words = text.split()
        for offset, name in enumerate(names, start=1):
            printed = {w[:2]: float(words[k + offset]) for k, w in enumerate(words) if "-" in w}
            ours = parameters[parameters["parameter"] == name]
            assert len(ours) == count
            assert list(ours["value"]) == [printed[label[:2]] for label in ours[dimension]]


def test_mixed_income_adds_up(cells, mixed):
    assert mixed.shape == (44, 2)
    assert ((mixed >= 0) & (mixed <= 1)).all(axis=None)
    assert (mixed.filter(like="-G_", axis=0) == 0).all(axis=None)
    assert list(mixed.loc["32-PROPRIO"]) == [0, 1]
    labour, capital = (by(cells, "col", row_kind=kind) for kind in ("labour", "capital"))
    total = labour.mul(mixed["labour_share"]).sum() + capital.mul(mixed["capital_share"]).sum()
    # Statistics Canada's gross mixed income, a later vintage than annex 4.
    assert total == pytest.approx(37_356, rel=0.03)


def test_the_recipe_reproduces_the_shipped_files(shared, tmp_path):
    result = CliRunner().invoke(main, [str(shared / "data"), "--out", str(tmp_path)])
    assert result.exit_code == 0, result.output
    for name in ("provincial-sam.csv", "parameters.csv", "mixed-income.csv"):
        made, shipped = pd.read_csv(tmp_path / name), pd.read_csv(DATA / name)
        pd.testing.assert_frame_equal(made, shipped, rtol=1e-7, atol=0)


def test_a_folder_without_the_sources_is_named_and_nothing_is_written(tmp_path):
    result = CliRunner().invoke(main, [str(tmp_path), "--out", str(tmp_path / "out")])
    assert result.exit_code == 1
    assert f"There is no file {tmp_path}" in result.output
    assert not (tmp_path / "out").exists()
