"""From a plain SAM to a running model. Expected cells are worked out from each small SAM."""

from collections import defaultdict

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from oracles.reference import shared

import cgeblocks
from cgeblocks import ConfigError, DataError
from cgeblocks._cli import main
from cgeblocks_plugins.sam_tools import convert, guess_roles, read_sam, write_sam
from cgeblocks_plugins.sam_tools.commands import init
from cgeblocks_plugins.sam_tools.commands import sam as commands

ACCOUNTS = """
a1=industry a2=industry c1=product c2=product trc=margin lab=labour cap=capital hh1=household
hh2=household ent=firm gov=government row=partner s-i=saving dstk=inventory stax=product_tax
mtax=import_tax etax=export_tax dtax=income_tax atax=production_tax
"""
ROLES = dict(pair.split("=") for pair in ACCOUNTS.split())
# Money that goes round a circuit leaves every account in balance.
ECONOMY = [
    (60, "hh1 c1 a1 lab"),
    (20, "hh2 c2 a2 lab"),
    (30, "hh2 c1 a1 cap ent"),
    (10, "hh1 c2 a2 cap"),
    (12, "a1 c2 a2 c1"),
    (25, "row c2 a2 lab hh1 c1"),
    (8, "row s-i c2"),
    (6, "hh1 s-i c1 a1 lab"),
    (4, "c1 mtax gov hh1"),
    (5, "c1 stax gov c2 a2 lab hh2"),
    (3, "c1 trc c2 a2 lab hh1"),
    (2, "hh1 dtax gov s-i c2 a2 lab"),
]


@pytest.fixture
def economy(tmp_path):
    def build(*circuits, rename=None):
        cells = defaultdict(float)
        for value, path in (*ECONOMY, *circuits):
            stops = [(rename or {}).get(stop, stop) for stop in path.split()]
            for payer, receiver in zip(stops, [*stops[1:], stops[0]], strict=True):
                cells[receiver, payer] += value
        write_sam(pd.Series(cells).rename_axis(["row", "col"]), tmp_path / "sam.csv")
        return tmp_path / "sam.csv"

    return build


def converted(file):
    found = read_sam(file)
    roles = pd.DataFrame({"account": found.names, "role": [ROLES[name] for name in found.names]})
    sam, notes = convert(found, roles)
    totals = sam.totals()
    assert ((totals["receipts"] - totals["spending"]).abs() <= 1e-11 * totals["turnover"]).all()
    cells = sam.to_frame()
    to, by = (cells[f"{side}_kind"] + " " + cells[side] for side in ("row", "col"))
    return cells["value"].groupby([by.str.strip(), to.str.strip()]).sum(), " ".join(notes)


def start(file, folder):
    result = CliRunner().invoke(init, [str(folder), "--sam", str(file)], catch_exceptions=False)
    return folder / "model.toml", result.output


def test_a_tidy_sam_needs_no_rearrangement(economy):
    paid, notes = converted(economy())
    assert notes == ""
    assert paid["product c1", "industry a1"] == 60 + 30 + 12 + 6
    assert paid["composite c1", "import c1"] == 25 + 4
    assert paid["composite c1", "margin c2"] == 3
    assert paid["composite c2", "product c2"] == 20 + 10 + 12 + 5 + 3 + 2
    assert paid["export c2", "product c2"] == 25
    assert paid["saving", "asset"] == 8 + 6 + 2


REARRANGEMENTS = [
    ([(7, "hh1 a1 lab")], "Home consumption (7", {("household hh1", "final c1"): 92 + 7}),
    (
        [(10, "row cap hh1 c1")],
        "Factor income from abroad (10",
        {("partner row", "household hh1"): 10 * 20 / 50, ("partner row", "firm ent"): 10 * 30 / 50},
    ),
    (
        [(9, "lab row c2 a2")],
        "Wages that go abroad",
        {("household hh2", "partner row"): 9 * 25 / 121},
    ),
    ([(9, "cap row c2 a2")], "", {("capital cap", "partner row"): 9}),
    ([(200, "row c2")], "re-exports", {("reexport c2", "partner row"): 225 - 77}),
    (
        [(3, "gov a1 lab hh1 dtax")],
        "is a subsidy",
        {("industry a1", "production_tax gov"): -3},
    ),
    (
        [(3, "gov atax a1 lab hh1 dtax")],
        "Subsidies (3",
        {("industry a1", "production_tax gov"): -3},
    ),
    ([(-2, "s-i dstk c1 a1 lab hh1")], "", {("inventory", "final c1"): -2}),
    ([(-9, "s-i c1 a1 lab hh1")], "Negative investment (-3", {("inventory", "final c1"): -3}),
    ([(4, "s-i hh2 c1 row")], "negative saving", {("household hh2", "saving"): -4}),
    ([(5, "gov")], "cancels out", {}),
    (
        [(11, "hh2 stax gov")],
        "spread over the products",
        {("composite c2", "product_tax gov"): 11 * 20 / 55},
    ),
    (
        [(2, "row c2 etax gov")],
        "",
        {("export c2", "export_tax gov"): 2, ("export c2", "product c2"): 25},
    ),
    ([(4, "a1 row c2 a2 lab hh1 c1")], "buys a new product", {}),
    ([(4, "gov lab hh1 dtax")], "work in a new industry", {}),
    (
        [(-11, "a2 cap ent hh2 c2")],
        "Negative factor payments (-1",
        {("industry a2", "production_tax gov"): -1},
    ),
]


@pytest.mark.parametrize(("circuits", "note", "expected"), REARRANGEMENTS)
def test_rearrangements(economy, circuits, note, expected):
    paid, notes = converted(economy(*circuits))
    assert note in notes if note else notes == ""
    assert {key: paid[key] for key in expected} == pytest.approx(expected)


def test_all_rearrangements_at_once_make_a_sound_model(economy, tmp_path):
    circuits = [circuit for circuits, _, _ in REARRANGEMENTS for circuit in circuits]
    model, _ = start(economy(*circuits), tmp_path / "model")
    assert all(check.passed for check in cgeblocks.Model(model).check())


def test_any_circuit_is_converted_in_balance_or_named(economy):
    random, done = np.random.default_rng(0), 0
    for _ in range(40):
        path = " ".join(random.choice(list(ROLES), random.integers(2, 4), replace=False))
        try:
            converted(economy((random.choice([-1.5, 2.5]), path)))
            done += 1
        except DataError as error:
            assert "no place for these payments" in str(error)
    assert 5 < done < 40


def test_a_payment_with_no_place_is_named(economy):
    with pytest.raises(DataError, match="labour lab pays 7 to product c1"):
        converted(economy((7, "lab c1 a1")))


def test_a_product_needs_a_source(economy, monkeypatch):
    monkeypatch.setitem(ROLES, "used", "product")
    with pytest.raises(DataError, match="used is only margins and taxes"):
        converted(economy((7, "hh1 used trc c2 a2 lab")))


def test_rounding_is_removed_but_an_error_is_not(economy):
    file = economy()
    text = file.read_text()
    file.write_text(text.replace("lab,a1,66.0", "lab,a1,67.0"))
    assert "off by up to 1;" in converted(file)[1]
    file.write_text(text.replace("lab,a1,66.0", "lab,a1,86.0"))
    with pytest.raises(DataError, match="a1 receives 108 and spends 128"):
        converted(file)


@pytest.mark.parametrize(
    "rename",
    [
        {},
        {
            name: f"n{at}"
            for at, name in enumerate(ROLES)
            if name not in ("lab", "cap", "gov", "mtax")
        },
        {
            "lab": "Travail",
            "cap": "Capital",
            "hh1": "Ménages_1",
            "hh2": "Ménages_2",
            "ent": "Sociétés",
            "gov": "État",
            "row": "RDM",
            "s-i": "Épargne",
            "mtax": "Douanes",
            "a1": "GOV",
            "c1": "Household-appliances",
            "c2": "Taxi",
        },
    ],
)
def test_roles_are_guessed(economy, rename):
    guessed = guess_roles(read_sam(economy(rename=rename)))
    truth = {rename.get(name, name): role for name, role in ROLES.items()}
    assert dict(guessed[["account", "role"]].to_numpy()) == {
        k: truth[k] for k in guessed["account"]
    }


@pytest.mark.parametrize(
    ("label", "payers", "role"),
    [
        ("Taxes on production and imports", ["a1"], "production_tax"),
        ("Impôts sur la production/importations", ["a1"], "production_tax"),
        ("Taxes on products & imports", ["c1"], "product_tax"),
        ("Import duties on products", ["c1"], "import_tax"),
        ("Export tariffs", ["c1"], "export_tax"),
        ("Taxes on products except import duties", ["c1"], "product_tax"),
        ("Consumption tax", ["c1", "hh1"], "product_tax"),
        ("Indirect taxes", ["c1", "hh1"], "product_tax"),
        ("Indirect taxes", ["a1"], "production_tax"),
        ("Direct and indirect taxes", ["c1", "hh1"], "tax"),
    ],
)
def test_the_kind_of_a_tax_follows_its_whole_label_and_its_payers(economy, label, payers, role):
    paths = {"a1": "a1 t gov c1", "c1": "c1 t gov", "hh1": "hh1 t gov"}
    file = economy(*((3, paths[each]) for each in payers), rename={"t": label})
    guessed = guess_roles(read_sam(file)).set_index("account")["role"]
    assert guessed[label] == role


def test_the_split_of_a_mixed_tax_is_reported(economy):
    found = read_sam(economy((3, "c1 Taxes gov"), (7, "hh1 Taxes gov")))
    notes = " ".join(convert(found, guess_roles(found))[1])
    assert "(3: Taxes) is taken for product tax" in notes
    assert "(7: Taxes) is taken for income tax" in notes


def test_undecided_accounts_are_listed_and_edits_take_effect(economy, tmp_path):
    opaque = {name: f"n{at}" for at, name in enumerate(ROLES)}
    model, output = start(economy(rename=opaque), tmp_path / "model")
    assert "need a role" in output
    with pytest.raises(DataError, match=r"roles.csv: these accounts need a role: .*n5"):
        cgeblocks.Model(model)
    roles = pd.read_csv(model.with_name("roles.csv"), keep_default_na=False)
    roles["role"] = roles["account"].map({opaque[name]: role for name, role in ROLES.items()})
    roles.loc[roles["role"] == "household", "name"] = "everyone"
    roles.to_csv(model.with_name("roles.csv"), sep=";", index=False, encoding="utf-16")
    income = cgeblocks.run(model)["YH"].loc["baseline"]
    assert income.to_numpy() == pytest.approx([121 + 10 + 30 + 4])


def test_nothing_is_overwritten(economy, tmp_path):
    file = economy()
    start(file, tmp_path / "model")
    with pytest.raises(ConfigError, match="exists"):
        start(file, tmp_path / "model")
    before = file.read_bytes()
    result = CliRunner().invoke(commands, ["convert", str(file), "--out", str(file)])
    assert "never overwritten" in str(result.exception) and file.read_bytes() == before


def test_a_sam_in_the_models_layout_needs_no_roles(economy, tmp_path):
    native = tmp_path / "native.xlsx"
    CliRunner().invoke(commands, ["convert", str(economy()), "-o", str(native)])
    model, _ = start(native, tmp_path / "model")
    assert not model.with_name("roles.csv").exists()
    assert 'description = "A static model calibrated on native.xlsx"' in model.read_text()
    assert all(check.passed for check in cgeblocks.Model(model).check())


@pytest.mark.parametrize(
    ("pattern", "duties"),
    # The totals that each file states for its import duties.
    [("*philippines*/*", 409), ("*ethiopia*/*", None), ("*africa*/*", 44308), ("pep*/SAM*", 2500)],
)
def test_published_sams_run_untouched_from_the_command_line(tmp_path, pattern, duties):
    file, model = next(shared("data/sams").glob(pattern)), tmp_path / "model.toml"
    duties = duties or float(pd.read_csv(file, index_col=1).loc["mtax", "total"])
    for command in (
        ["init", tmp_path, "--sam", file],
        ["check", model],
        ["run", model, "--out", tmp_path / "results"],
    ):
        done = CliRunner().invoke(main, list(map(str, command)))
        assert done.exit_code == 0, done.output
    results = cgeblocks.load_results(tmp_path / "results")
    collected = (results["ttim_all"] * results["IM"]).loc["baseline"].sum()
    assert collected == pytest.approx(duties, rel=0.005)
    taxed = results["IM"].unstack("scenario").mul(results["ttim_all"].loc["baseline"], axis=0)
    imports = taxed.sum()
    assert imports["half_tariffs"] > imports["baseline"]
