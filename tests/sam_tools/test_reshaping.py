"""Aggregating and splitting, and building a SAM from supply and use tables."""

import io

import pandas as pd
import pytest
from click.testing import CliRunner

import cgeblocks
from cgeblocks import DataError, Sam
from cgeblocks_plugins.sam_tools import (
    aggregate,
    aggregate_parameters,
    from_supply_use,
    read_sam,
    split,
    split_parameters,
)
from cgeblocks_plugins.sam_tools.commands import init
from cgeblocks_plugins.sam_tools.commands import sam as commands

SUPPLY = """product,farm,mill,shop,Imports,Trade margins,Taxes on products,Total supply
grain,100,0,0,20,10,0,130
flour,10,200,0,30,20,15,275
trade,0,0,30,0,-30,0,0
"""
USE = """product,farm,mill,shop,Households,Government,Investment,Inventories,Exports,Total use
grain,10,80,0,15,0,0,-5,30,130
flour,20,10,5,150,30,50,0,10,275
trade,0,0,0,0,0,0,0,0,0
Wages,50,60,20,,,,,,
Operating surplus,25,40,5,,,,,,
Taxes on production,5,10,0,,,,,,
"""
INSTITUTIONS = "row,col,value\nIncome tax,Households,20\nHouseholds,Government,8\n"


def table(text, **options):
    return pd.read_csv(io.StringIO(text), keep_default_na=False, **options)


def flows(text):
    return pd.read_csv(io.StringIO(text), index_col=0).fillna(0)


def paid(sam):
    cells = sam.to_frame()
    to, by = (cells[f"{side}_kind"] + " " + cells[side] for side in ("row", "col"))
    return cells["value"].groupby([by.str.strip(), to.str.strip()]).sum()


def assert_balanced(sam):
    totals = sam.totals()
    assert totals["receipts"].to_numpy() == pytest.approx(totals["spending"].to_numpy(), abs=1e-10)


def run(*arguments):
    return CliRunner().invoke(commands, list(map(str, arguments)), catch_exceptions=False)


@pytest.fixture(scope="module")
def sam():
    return from_supply_use(flows(SUPPLY), flows(USE), table(INSTITUTIONS))[0]


def test_supply_and_use(sam):
    assert_balanced(sam)
    cells = paid(sam)
    assert cells["product flour", "industry farm"] == 10
    assert cells["composite flour", "margin trade"] == 20
    assert cells["household HH", "saving"] == 130 + 70 + 8 - 165 - 20
    assert cells["government GOV", "saving"] == 15 + 15 + 20 - 30 - 8
    assert cells["partner ROW", "saving"] == 50 - 40


def test_supply_and_use_files_make_a_sound_model(tmp_path, sam):
    french = USE.replace("Wages", "P5000").replace(",", ";")
    texts = {"supply": SUPPLY, "use": french, "institutions": INSTITUTIONS}
    texts["roles"] = "account,role,name\nP5000,labour,Wages\n"
    arguments = ["from-supply-use", "--out", tmp_path / "sam.csv"]
    for name, text in texts.items():
        (tmp_path / f"{name}.csv").write_text(text)
        arguments += [f"--{name}", tmp_path / f"{name}.csv"]
    with pytest.raises(DataError, match=r"need a role: 'P5000' \(row of use\)"):
        run(*arguments[:-2])
    run(*arguments)
    pd.testing.assert_frame_equal(Sam.read(tmp_path / "sam.csv").to_frame(), sam.to_frame())
    CliRunner().invoke(init, [str(tmp_path / "m"), "--sam", str(tmp_path / "sam.csv")])
    assert all(check.passed for check in cgeblocks.Model(tmp_path / "m" / "model.toml").check())


def test_tables_as_a_statistical_office_prints_them(tmp_path):
    codes = {"farm": "BS1", "mill": "BS2", "shop": "BS3", "grain": "M1", "flour": "M2"}
    codes |= {"trade": "M3", "Investment": "CO1", "Inventories": "CO1X", "Wages": "PRM5"}
    arguments = ["from-supply-use", "--out", tmp_path / "sam.csv"]
    for name, text in {"supply": SUPPLY, "use": USE}.items():
        body = flows(text)
        across, down = ([codes.get(x, f"{name}{x[::-1]}") for x in axis] for axis in body.T.axes)
        rows = [
            ["Supply and use tables"],
            [None, None, "No.", *range(1, len(across) + 1)],
            ["Products", None, "Code", *(code[:9] for code in across)],
            ["No.", "Code", "Title", *(f"{title} of Quebec, 2011" for title in body.columns)],
            *(
                [at + 1, down[at][:9], f"{title} of Quebec", *body.loc[title]]
                for at, title in enumerate(body.index)
            ),
            ["Source: invented"],
        ]
        pd.DataFrame(map(pd.Series, rows)).to_excel(
            file := tmp_path / f"{name}.xlsx", header=False, index=False
        )
        arguments += [f"--{name}", file]
    (tmp_path / "roles.csv").write_text("account,role\nCO1X,inventory\nco*,saving\n")
    output = run(*arguments, "--roles", tmp_path / "roles.csv").output
    assert "Taken for labour: PRM5." in output
    cells = paid(Sam.read(tmp_path / "sam.csv"))
    assert cells["product M2", "industry BS1"] == 10
    assert cells["industry BS2", "labour PRM5"] == 60
    assert (cells["asset", "final M2"], cells["inventory", "final M1"]) == (50, -5)


def test_a_total_under_a_code_is_not_taken_for_an_industry():
    supply, use = (flows(text) for text in (SUPPLY, USE))
    supply, use = (
        each.assign(T7=each[["farm", "mill", "shop"]].sum(axis=1)) for each in (supply, use)
    )
    with pytest.raises(DataError, match="'T7' is the sum of the others"):
        from_supply_use(supply, use)


def test_roles_merge_products():
    roles = table("account,role,name\ngrain,product,flour\n")
    merged, _ = from_supply_use(flows(SUPPLY), flows(USE), roles=roles)
    assert paid(merged)["product flour", "industry farm"] == 110


def test_supply_must_equal_use():
    with pytest.raises(DataError, match=r"product\.grain receives 170 and spends 130"):
        from_supply_use(flows(SUPPLY), flows(USE.replace("0,15,0", "0,55,0")))


def test_aggregation_adds_cells_up(sam):
    merged = aggregate(sam, table("dimension,from,to\nindustry,FARM,agri\n,mill,Agri\n"))
    assert_balanced(merged)
    assert paid(merged)["industry agri", "labour Wages"] == 110
    assert paid(merged)["product flour", "industry agri"] == 210
    assert paid(merged)["industry shop", "labour Wages"] == 20


@pytest.mark.parametrize(
    ("dimension", "label"),
    [
        *[("industry", "farm"), ("product", "flour"), ("product", "trade"), ("household", "HH")],
        *[("labour", "Wages"), ("capital", "Operating surplus")],
        *[("government", "GOV"), ("partner", "ROW")],
    ],
)
def test_a_split_balances_and_aggregation_undoes_it(sam, dimension, label):
    mapping = pd.DataFrame({"dimension": dimension, "from": label, "to": ["p", "q"]})
    parts = split(sam, mapping.assign(share=[25, 75]))
    assert_balanced(parts)
    receipts = parts.totals()["receipts"][dimension]
    assert receipts["q"].sum() == pytest.approx(3 * receipts["p"].sum())
    whole = aggregate(parts, mapping.rename(columns={"from": "to", "to": "from"}))
    pd.testing.assert_frame_equal(whole.to_frame(), sam.to_frame())


def test_an_industry_split_like_its_product_specialises(sam):
    rows = [
        (old, new, share) for old in ("farm", "grain") for new, share in (("rye", 1), ("oat", 4))
    ]
    parts = split(sam, pd.DataFrame(rows, columns=["from", "to", "weight"]))
    assert_balanced(parts)
    assert paid(parts)["product rye"].to_dict() == pytest.approx({"industry rye": 20})


@pytest.mark.parametrize(
    ("change", "text", "message"),
    [
        (aggregate, "from,to\nfram,x\n", "no label 'fram'. Did you mean 'farm'"),
        (aggregate, "from,to\nfarm,x\nfarm,y\n", "goes to both"),
        (aggregate, "from,to\nfarm,\n", "Give a label"),
        (aggregate, "dimension,from,to\nsector,farm,x\n", "is no dimension"),
        (split, "from,to,share\nfarm,x,0.5\nfarm,y,0.4\n", "add up to 0.9"),
        (split, "from,to,share\nfarm,x,0.5\nfarm,mill,0.5\n", "already"),
        (split, "from,to,weight\nfarm,x,2\nfarm,y,-1\n", "above zero"),
        (split, "from,to\nfarm,x\n", "share or a column weight"),
    ],
)
def test_bad_mappings(sam, change, text, message):
    with pytest.raises(DataError, match=message):
        change(sam, table(text))


def test_parameters_are_weighted_by_what_they_govern(sam):
    parameters = table(
        "parameter,industry,product,period,value\n"
        "sigma_VA,farm,,,0.5\nsigma_VA,,,,2\nsigma_VA,mill,,2020,1\n"
        "sigma_LD,farm,,,0.5\nsigma_LD,mill,,,2\nsigma_XT,shop,,,3\n"
        "sigma_M,,grain,,4\neta,,,,0.7\n"
    )
    merged = aggregate_parameters(parameters, sam, table("from,to\nfarm,agri\nmill,agri\n"))
    values = merged.set_index(["parameter", "industry", "period"])["value"].to_dict()
    assert values == pytest.approx(
        {
            ("sigma_VA", "agri", ""): (75 * 0.5 + 100 * 2) / 175,
            ("sigma_VA", "agri", "2020"): (75 * 0.5 + 100 * 1) / 175,
            ("sigma_VA", "shop", ""): 2,
            ("sigma_VA", "shop", "2020"): 2,
            ("sigma_LD", "agri", ""): (50 * 0.5 + 60 * 2) / 110,
            ("sigma_XT", "shop", ""): 3,
            ("sigma_M", "", ""): 4,
            ("eta", "", ""): 0.7,
        }
    )


@pytest.mark.parametrize("rows", ["sigma_XT,farm,,3\n", "sigma_XT,farm,,3\nsigma_XT,mill,2020,1\n"])
def test_a_group_needs_a_value_for_every_member(sam, rows):
    parameters = table(f"parameter,industry,period,value\n{rows}")
    with pytest.raises(DataError, match="sigma_XT is given for only some members of agri"):
        aggregate_parameters(parameters, sam, table("from,to\nfarm,agri\nmill,agri\n"))


@pytest.mark.parametrize(
    ("people", "expected"),
    [("PEOPLE_O,p,900\nPEOPLE_O,q,100\n", (990 + 120) / 1000 - 1), ("", 0.25 * 0.1 + 0.75 * 0.2)],
)
def test_a_merged_population_grows_as_its_members_do(sam, people, expected):
    regional = Sam(sam.to_frame().assign(row_region="east", col_region="east"))
    halves = table("dimension,from,to,share\nregion,east,p,0.25\nregion,east,q,0.75\n")
    rates = "parameter,region,value\nn,p,0.1\nn,q,0.2\nn_LS,p,0.1\nn_LS,q,0.2\n"
    back = halves.rename(columns={"from": "to", "to": "from"})
    merged = aggregate_parameters(table(rates + people), split(regional, halves), back)
    assert list(merged["value"][:2]) == pytest.approx([expected, expected])


def test_amounts_are_not_treated_as_rates(sam):
    regional = Sam(sam.to_frame().assign(row_region="east", col_region="east"))
    halves = table("dimension,from,to,share\nregion,east,p,0.25\nregion,east,q,0.75\n")
    parameters = table("parameter,region,value\nPOP_O,east,8\nn,east,0.01\n")
    parts = split_parameters(parameters, regional, halves)
    assert list(parts["value"]) == [2, 6, 0.01, 0.01]
    back = halves.rename(columns={"from": "to", "to": "from"})
    whole = aggregate_parameters(parts, split(regional, halves), back)
    assert list(whole["value"]) == [8, 0.01]
    with pytest.raises(DataError, match="sh0 is a sum of money"):
        split_parameters(table("parameter,value\nsh0,5\n"), regional, halves)


def test_plain_sams_by_account(tmp_path):
    file, mapping, out = (tmp_path / name for name in ("sam.csv", "map.csv", "out.xlsx"))
    file.write_text(",a,b,c\na,1,2,3\nb,2,,4\nc,3,4,\n")
    mapping.write_text("from,to\na,ab\nb,ab\n")
    run("aggregate", file, "--map", mapping, "--out", out)
    assert read_sam(out).matrix().to_dict() == {"ab": {"ab": 5, "c": 7}, "c": {"ab": 7, "c": 0}}
    mapping.write_text("from;to;share\nc;c1;0,25\nc;c2;0,75\n")
    run("split", file, "--map", mapping, "--out", out, "--force")
    assert read_sam(out).matrix().loc["c2"].tolist() == [2.25, 3, 0, 0]
    with pytest.raises(cgeblocks.ConfigError, match="never overwritten"):
        run("split", file, "--map", mapping, "--out", mapping)


def test_quebec_small_runs_quebecs_scenarios():
    results = cgeblocks.run({"extends": "quebec-small", "time": {"periods": [2011, 2015]}})
    assert set(results["XST"].index.unique("scenario")) == {
        "baseline",
        "oil",
        "metals",
        "oil_and_metals",
    }
    output = results["XST"].xs(2015, level="period")
    assert len(output.index.unique("region")) == 4 and len(output.index.unique("industry")) == 8
    mines = output.xs(("05-MINES", "RANA-15"), level=["industry", "region"])
    assert mines["metals"] < mines["baseline"]
