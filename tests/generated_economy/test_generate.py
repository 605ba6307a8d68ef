import numpy as np
import pandas as pd
import pytest

from cgeblocks import ConfigError, Data
from cgeblocks_plugins import generated_economy
from cgeblocks_plugins.generated_economy import generate

MEGBEC_KINDS = """industry product export import reexport composite margin intermediate final
labour workforce capital household firm government partner property saving investment
infrastructure asset inventory withdrawal used_goods production_tax output_subsidy product_tax
import_tax export_tax income_tax"""
COUNTS = "regions industries households governments partners assets labour capital"


def drawn_options(seed):
    random = np.random.default_rng(seed)
    return {name: int(random.integers(1, 5)) for name in COUNTS.split()} | {
        "seed": seed,
        "products": int(random.integers(0, 8)),
        "firms": int(random.integers(0, 3)),
        "density": float(random.choice([0, 0.4, 1])),
        "detail": str(random.choice(["full", "simple"])),
        "awkward": bool(random.integers(2)),
        "factor_taxes": bool(random.integers(2)),
    }


def paid(cells, to, by):
    return cells[cells.row_kind.isin(to.split()) & cells.col_kind.isin(by.split())]


@pytest.mark.parametrize("seed", range(16))
def test_any_design_balances_with_plausible_positive_flows(seed):
    sam = generate(**drawn_options(seed))
    totals, cells = sam.totals(), sam.to_frame()
    assert ((totals.receipts - totals.spending).abs() / totals.turnover).max() < 1e-13

    balances = paid(cells, "saving government", "government partner").index
    subsidies = (cells.row_kind == "output_subsidy") | (cells.col_kind == "output_subsidy")
    assert (cells[~subsidies].drop(balances).value > 0).all()

    taxes = "production_tax output_subsidy product_tax import_tax export_tax"
    gdp = cells[cells.row_kind.isin(f"labour capital payroll_tax capital_tax {taxes}".split())]
    gdp = gdp.value.sum()
    assert 0.1 < paid(cells, "final", "asset").value.sum() / gdp < 0.27
    assert 0.15 < paid(cells, "final", "government").value.sum() / gdp < 0.25
    income = totals.receipts["household"].sum()
    assert paid(cells, "saving", "household").value.sum() / income < 0.12


def test_full_detail_has_every_kind_of_account():
    assert set(generate(density=0).to_frame().row_kind) == set(MEGBEC_KINDS.split())
    taxed = set(generate(factor_taxes=True).to_frame().row_kind)
    assert taxed - set(MEGBEC_KINDS.split()) == {"payroll_tax", "capital_tax"}


def test_simple_detail():
    cells = generate(detail="simple").to_frame()
    taxes = {kind for kind in cells.row_kind if kind.endswith(("tax", "subsidy", "margin"))}
    assert taxes == {"production_tax", "import_tax", "income_tax"}
    assert (paid(cells, "industry", "product").groupby("row").col.nunique() == 1).all()
    wages = paid(cells, "workforce", "labour partner")
    assert (wages.row_region == wages.col_region).all()


def test_investment_is_in_proportion_to_capital_income():
    cells = generate().to_frame()
    rents = paid(cells, "capital", "industry").value.to_numpy()
    ratios = paid(cells, "investment", "saving").value.to_numpy() / rents
    assert np.ptp(ratios) < 1e-12


def test_awkward_cases():
    cells = generate(awkward=True, products=6).to_frame()
    made = paid(cells, "industry", "product")
    assert "P01" not in set(made.col) and "P01" in set(paid(cells, "import", "composite").col)
    assert set(cells[(cells.row_kind == "product") & (cells.row == "P02")].col_kind) == {"export"}
    assert set(made[made.col == "P03"].col_region) == {"R01", "R03"}
    assert set(made.row) - set(paid(cells, "capital", "industry").col) == {"J03"}
    assert set(paid(cells, "saving", "household").col) == {"H2"}
    assert cells.value.abs().max() / cells.value.abs().min() > 1e9


def test_lone_labels_are_blank_and_seeds_repeat():
    cells = generate(regions=1, assets=1).to_frame()
    assert set(cells.row_region) == {""}
    assert set(cells[cells.row_kind.isin(["labour", "capital", "asset"])].row) == {""}
    assert cells.equals(generate(regions=1, assets=1).to_frame())
    assert not cells.equals(generate(regions=1, assets=1, seed=1).to_frame())


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"region": 2}, "regions"),
        ({"regions": 0}, "from 1 up"),
        ({"density": 1.5}, "between 0 and 1"),
        ({"detail": "all"}, "'full' or 'simple'"),
        ({"regions": 5000}, "limit"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(ConfigError, match=message):
        generate(**options)


def test_the_users_files_are_never_ignored(tmp_path):
    own = pd.DataFrame({"value": [0.02]})
    data = generated_economy.prepare_data(Data({}, parameters={"n": [own]}), {})
    assert set(data.parameters) == {"TCHO_O", "n", "n_LS"}
    assert data.parameters["n"][-1] is own
    with pytest.raises(ConfigError, match="would ignore"):
        generated_economy.read_data(Data({"sam": tmp_path / "sam.csv"}), {})
