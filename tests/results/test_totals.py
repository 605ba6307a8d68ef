"""SUPRA is a total in some symbols and an account in others. Expected sums come from the SAM."""

import re

import pandas as pd
import pytest
from support import CHEAPER_IMPORTS, invented

import cgeblocks
from cgeblocks import TOTAL, Array, ConfigError
from cgeblocks.report import write_report
from cgeblocks_plugins.generated_economy import generate


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    out = tmp_path_factory.mktemp("totals")
    headlines = {"YG": "Revenue", "TPRCTS": "Product taxes"}
    config = invented(
        periods=1, scenarios={"cheap": {"shocks": CHEAPER_IMPORTS}}, report={"headlines": headlines}
    )
    cgeblocks.run(config, out=out)
    return out


@pytest.fixture(scope="module")
def sam():
    return cgeblocks.Model(invented(periods=1))._calibrated.data.sam.to_frame()


def numbers(output):
    return [float(each) for each in re.findall(r"[-+]?\d+\.\d+", output)]


def by_region(**values):
    return Array.from_series(pd.Series(values).rename_axis("region"))


def test_the_manifest_says_what_supra_is(folder):
    supra = cgeblocks.load_results(folder).symbols["supra"]
    expected = {"GDP_MP": "total", "PIXCON": "total", "CT_REAL": "total", "pop": "total"}
    expected |= {"TICT": "account", "G_PAID": "account", "YG": "consolidated", "SG": "consolidated"}
    assert {name: supra[name]["region"] for name in expected} == expected
    assert supra["TR"] == {"destination": "account", "origin": "account"}
    assert supra["XST"] == {}


def test_an_account_is_added_to_the_regions(folder, sam, cli):
    spent = sam[(sam["col_kind"] == "government") & (sam["row"] != sam["col"])]
    paid = spent[~spent["row_kind"].isin(["final", "saving"])]
    assert {TOTAL, "R01"} <= set(paid["col_region"])
    options = [
        "show",
        folder,
        "G_PAID",
        "--as",
        "benchmark",
        "--digits",
        6,
        "--total",
        "government",
    ]
    whole = paid["value"].sum()
    assert numbers(cli(*options, "--total", "region")) == pytest.approx([whole])
    shares = cli(*options, "--share", "region", "--where", f"region={TOTAL}")
    own = paid.loc[paid["col_region"] == TOTAL, "value"].sum()
    assert numbers(shares) == pytest.approx([own / whole])


def test_balances_that_are_passed_up_are_not_counted_twice(folder, sam, cli):
    for option in ("--total", "--share"):
        assert "count twice" in cli("show", folder, "YG", option, "region", status=1)
    assert "see SGT" in cli("show", folder, "SG", "--total", "region", status=1)
    options = "--as benchmark --digits 6 --total government --total region --where region=R01,R02"
    receipts = sam[sam["row_kind"] == "government"]
    regional = receipts.loc[receipts["row_region"].isin(["R01", "R02"]), "value"].sum()
    assert numbers(cli("show", folder, "YG", *options.split())) == pytest.approx([regional])


def test_a_rate_points_to_the_symbol_that_holds_its_sum(folder, cli):
    output = cli("show", folder, "GDP_CONTRIB", "--total", "industry", status=1)
    assert "see GDP_CONTRIB_REGION" in output


def test_headlines_are_true_totals_or_say_why_not(folder):
    taxes = cgeblocks.load_results(folder)["TPRCTS"].groupby("scenario").sum()
    page = re.sub(r"(<[^>]*>|\s)+", " ", write_report(folder).read_text(encoding="utf-8"))
    shown = re.search(r"Product taxes \(%\) (\S+)", page)[1].replace("−", "-")
    assert float(shown) == pytest.approx(100 * (taxes["cheap"] / taxes["baseline"] - 1), abs=0.005)
    assert "YG has no total by region" in page
    assert "Revenue, SUPRA" in page and "Revenue, Total" not in page


def test_a_ranking_cannot_rest_on_a_double_count():
    ranking = {"variable": "YG", "dimension": "government"}
    with pytest.raises(ConfigError, match="no total by region"):
        cgeblocks.run(invented(periods=1, report={"ranking": ranking}))


def test_a_total_takes_in_an_account_once():
    whole = by_region(A=1.0, B=2.0, SUPRA=4.0).with_total("region")
    for each in (whole, whole.with_total("region")):
        assert each.to_series().to_dict() == {"A": 1, "B": 2, TOTAL: 7}


def test_an_account_stays_one_when_it_meets_a_total():
    account, index = by_region(A=1.0, SUPRA=4.0), by_region(A=1.0).with_total("region")
    mixed = (account / index, index * account, index + account, index.on(account))
    assert {each._cells.supra("region") for each in mixed} == {"account"}
    assert (index / index).rename(region="origin")._cells.supra("origin") == "total"


def test_overall_revenue_is_what_a_government_receives_from_others():
    results = cgeblocks.run({"extends": "invented", "time": False, "scenarios": False})
    cells = generate().to_frame().query("row_kind == 'government'")
    from_others = cells.query("col_kind != 'government' or col != row")
    expected = from_others.groupby("row")["value"].sum().to_dict()
    assert results.benchmark("YGT").to_dict() == pytest.approx(expected, rel=1e-12)
