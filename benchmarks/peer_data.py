"""Invented SAMs, in our layouts and in cgelab's."""

from __future__ import annotations

import numpy as np
import pandas as pd

from cgeblocks import Array, Sam

_OTHERS = {"CAP": "f_cap", "LAB": "f_lab", "IDT": "idt", "TRF": "trf", "HOH": "hh"}
_OTHERS |= {"GOV": "gov", "INV": "s_i", "EXT": "row"}


def hosoe_sam(goods: int) -> pd.DataFrame:
    """A dense square SAM in the textbook's layout."""
    draw, names = np.random.default_rng(0), [f"G{number:03}" for number in range(goods)]
    sam = pd.DataFrame(0.0, [*names, *_OTHERS], [*names, *_OTHERS])
    sam.loc[names, names] = draw.uniform(0.2, 1.8, (goods, goods)) * 80 / goods
    for account, size in (("CAP", 40), ("LAB", 60), ("IDT", 8), ("TRF", 3), ("EXT", 30)):
        sam.loc[account, names] = size * draw.uniform(0.5, 1.5, goods)
    final = (sam[names].sum() - sam.loc[names].sum(axis=1)).to_numpy()
    shares = draw.dirichlet([25, 8, 9, 9], goods)
    sam.loc[names, ["HOH", "GOV", "INV", "EXT"]] = final[:, None] * shares
    for receiver, payers in (("HOH", ["CAP", "LAB"]), ("GOV", ["IDT", "TRF"])):
        sam.loc[receiver, payers] = sam.loc[payers].sum(axis=1)
    sam.loc["GOV", "HOH"] = 0.15 * sam.loc["HOH"].sum()
    for saver in ("HOH", "GOV", "EXT"):
        sam.loc["INV", saver] = sam.loc[saver].sum() - sam[saver].sum()
    return sam


def hosoe_cells(sam: pd.DataFrame, goods: int) -> pd.DataFrame:
    """cgelab splits each good into an activity, and a commodity that pays taxes and imports."""
    names = list(sam.index[:goods])
    cells = sam.rename_axis(index="row", columns="col").stack().rename("value").reset_index()
    cells = cells[cells["value"] != 0]
    by_commodity = cells["row"].isin(["IDT", "TRF", "EXT"])
    prefixed = np.where(by_commodity, "c_", "a_") + cells["col"]
    cells["col"] = cells["col"].map(_OTHERS).fillna(prefixed)
    cells["row"] = cells["row"].map(_OTHERS).fillna("c_" + cells["row"])
    output = cells.groupby("col")["value"].sum()
    make = [(f"a_{name}", f"c_{name}", output[f"a_{name}"]) for name in names]
    return pd.concat([cells, pd.DataFrame(make, columns=cells.columns)], ignore_index=True)


def cgelab_cells(sam: Sam) -> pd.DataFrame:
    """A simple generated economy; in cgelab each buyer pays the region of origin directly.

    Its regional model has no tax on output or imports, so these count as rents and as imports.
    """
    industry, household = "industry[industry, region]", "household[h, region]"
    good, imported = "product[product, region]", "import[product, partner, region]"
    arrivals = sam.flows(imported, "composite[product, region]").sum("partner")
    trade = sam.flows("product[product, origin]", "composite[product, region]")
    origins = (trade + arrivals.derive("origin", "region")).share("origin")
    tax = sam.flows("production_tax[g, region]", industry).sum("g")
    tariffs = sam.flows("import_tax[g, region]", imported).sum()
    rents = sam.flows("capital", industry) + tax
    wages = sam.flows("labour[_, region]", industry)
    owners = sam.flows(household, "capital").sum("h").share()

    def bought(account: str, buyer: str) -> Array:
        return sam.flows(f"{account}[product, region]", buyer) * origins

    seller, activity, commodity = (
        "{origin}:c_{product}",
        "{region}:a_{industry}",
        "{region}:c_{product}",
    )
    payments = [
        (seller, activity, bought("intermediate", industry)),
        (seller, "{region}:hh", bought("final", household)),
        (seller, "gov", bought("final", "government[g, region]")),
        (seller, "s_i", bought("final", "asset[_, region]")),
        (commodity, "row", sam.flows(good, "export[product, partner, region]")),
        ("row", commodity, arrivals),
        (activity, commodity, sam.flows(industry, good)),
        ("{region}:f_lab", activity, wages),
        ("{region}:f_cap", activity, rents),
        ("{region}:hh", "{region}:f_lab", wages),
        ("{region}:hh", "{origin}:f_cap", owners * rents.sum("industry").rename(region="origin")),
        ("gov", "{region}:hh", owners * tax.sum()),
        ("gov", "{region}:hh", sam.flows("income_tax[g, region]", household)),
        ("s_i", "{region}:hh", sam.flows("saving", household)),
        ("s_i", "gov", sam.flows("saving", "government[g]") - tariffs),
        ("s_i", "row", sam.flows("saving", "partner[partner]") + tariffs),
    ]
    rows = [
        (row.format_map(cell), column.format_map(cell), cell["value"])
        for row, column, amounts in payments
        for cell in amounts.to_series().rename("value").reset_index().to_dict("records")
    ]
    cells = pd.DataFrame(rows, columns=["row", "col", "value"])
    return cells.groupby(["row", "col"], as_index=False)["value"].sum()
