"""Supply and use tables can replace the estimate: here, those that the estimate itself implies."""

import shutil

import pandas as pd
import pytest

from cgeblocks import Model, Sam
from cgeblocks_configs.quebec.recipe.regional.build import DATA, write_data
from cgeblocks_plugins.sam_tools import from_supply_use

AGENTS = {"household": "MEN", "firm": "ISBL", "government": "FED PROV LOC RRQ RPC"}
BUYERS = "intermediate final export reexport"
VALUE_ADDED = {"labour": "Wages", "capital": "Operating surplus"}
VALUE_ADDED |= {"production_tax": "Taxes on production", "output_subsidy": "Production subsidies"}


def tables(cells):
    def paid(to, by, down, across):
        chosen = cells[cells["row_kind"].isin(to.split()) & cells["col_kind"].isin(by.split())]
        columns = chosen.get(across, pd.Series(across, chosen.index))
        return chosen.groupby([chosen[down], columns])["value"].sum().unstack(fill_value=0)

    supply = [
        paid("industry", "product", "col", "row"),
        paid("partner", "import reexport", "col", "row").add_prefix("Imports from "),
        paid("margin", BUYERS, "col", "Margins"),
        -paid("margin", BUYERS, "row", "Margins supplied"),
        paid("product_tax export_tax import_tax", f"{BUYERS} import", "col", "Taxes on products"),
    ]
    use = [
        paid("intermediate", "industry", "row", "col"),
        paid("final", " ".join(AGENTS), "row", "col"),
        paid("final", "asset", "row", "Investment"),
        paid("final", "inventory", "row", "Inventory additions"),
        -paid("withdrawal used_goods", "composite", "col", "Inventory withdrawals"),
        paid("export reexport", "partner", "row", "col").add_prefix("Exports to "),
    ]
    added = paid(" ".join(VALUE_ADDED), "industry", "row_kind", "col").rename(VALUE_ADDED)
    use = pd.concat([pd.concat(use, axis=1), added])
    return pd.concat(supply, axis=1).fillna(0), use.fillna(0)


@pytest.mark.filterwarnings("ignore:A fall in stocks meets")
def test_from_supply_and_use_to_the_regional_model(tmp_path):
    supply, use = tables(Sam.read(DATA / "provincial-sam.csv").to_frame())
    roles = [(name, role, name) for role, names in AGENTS.items() for name in names.split()]
    roles += [
        (f"{way} {p}", "partner", p)
        for way in ("Imports from", "Exports to")
        for p in ("RDC", "RDM")
    ]
    roles += [("Margins*", "margin", "margins")]
    totals = pd.concat([supply.sum(), use.sum(axis=1)])
    taxes = ["Taxes on products", "Taxes on production", "Production subsidies"]
    payments = [("PROV", tax, totals[tax]) for tax in taxes]
    payments += [("MEN", "Operating surplus", totals["Operating surplus"]), ("Wages", "RDC", 4500)]
    payments += [(name, "MEN", 5000) for name in ("ISBL", *AGENTS["government"].split())]
    sam, _ = from_supply_use(
        supply,
        use,
        pd.DataFrame(payments, columns=["row", "col", "value"]),
        pd.DataFrame(roles, columns=["account", "role", "name"]),
    )
    sam.write(tmp_path / "provincial-sam.csv")
    shutil.copy(DATA / "mixed-income.csv", tmp_path)
    write_data(tmp_path, DATA / "regional", tmp_path)
    config = {
        "extends": "quebec-small",
        "data": {"sam": str(tmp_path / "sam.parquet")},
        "blocks": {"trade_armington": {"wedges": "below"}, "saving": {"inventories": "kept"}},
        "time": {"periods": [2011, 2012]},
        "scenarios": {},
    }
    gdp = Model(config).run()["GDP_MP"]["baseline", 2011, "SUPRA"]
    # Statistics Canada's GDP of Quebec in 2011, within the rounding of the paper's annex 4.
    assert gdp == pytest.approx(345_763, abs=150)
