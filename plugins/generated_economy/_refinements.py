"""Detail that is added to a finished SAM by splitting or merging accounts, so it stays balanced."""

from __future__ import annotations

import numpy as np
import pandas as pd

from cgeblocks import Array, Sam

from ._design import Design, labels

FINAL = "final[product, region]"
HOUSEHOLD = "household[household, region]"
CATEGORY = "category[category, region]"
_CATEGORIES_PER_PRODUCT = 3
# How heavily each kind of buyer is taxed, and its accounts.
_BUYERS = {
    "household": (1.0, "household[name, region]"),
    "asset": (0.4, "asset[name, region]"),
    "firm": (0.3, "firm[name]"),
    "government": (0.1, "government[name, region]"),
    "inventory": (0.05, "inventory[_, region]"),
}


def refined(sam: Sam, design: Design) -> Sam:
    random = np.random.default_rng([design.seed, 2])
    if design.absent_households:
        sam = _without_households(sam, design)
    if design.regional_capital:
        sam = _with_regional_capital(sam)
    if design.buyer_taxes:
        sam = _with_buyer_taxes(sam, random)
    if design.categories:
        sam = _with_categories(sam, labels("C", design.categories, 2), random)
    return sam


def _replaced(sam: Sam, old: list[tuple[str, str]], *new: pd.DataFrame) -> Sam:
    """Without the cells between some pairs of kinds, and with others."""
    cells = sam.to_frame()
    dropped = pd.MultiIndex.from_frame(cells[["row_kind", "col_kind"]]).isin(old)
    return Sam(pd.concat([cells[~dropped], *new]), sam.source)


def _drawn(cells: Array, random: np.random.Generator) -> Array:
    return Array.from_series(cells.filled(1).to_series() * random.uniform(0.5, 1.5, len(cells)))


def _without_households(sam: Sam, design: Design) -> Sam:
    """The first region's last households join its first."""
    names = labels("H", design.households)
    region = labels("R", design.regions, 2, lone_blank=True)[0]
    cells = sam.to_frame()
    for side in ("row", "col"):
        there = (cells[f"{side}_kind"] == "household") & (cells[f"{side}_region"] == region)
        cells.loc[there & cells[side].isin(names[-design.absent_households :]), side] = names[0]
    return Sam(cells, sam.source)


def _with_regional_capital(sam: Sam) -> Sam:
    cells = sam.to_frame()
    earned, paid_out = cells["row_kind"] == "capital", cells["col_kind"] == "capital"
    cells.loc[earned, "row_region"] = cells.loc[earned, "col_region"]
    rents = cells[earned].groupby(["row", "row_region"])["value"].sum()
    shares = (rents / rents.groupby("row").transform("sum")).rename_axis(["col", "col_region"])
    split = cells[paid_out].drop(columns="col_region").merge(shares.rename("share").reset_index())
    split["value"] *= split.pop("share")
    return Sam(pd.concat([cells[~paid_out], split]), sam.source)


def _with_buyer_taxes(sam: Sam, random: np.random.Generator) -> Sam:
    """Most of the tax on final demand falls on buyers unevenly; the rest stays common to all."""
    common, tax = "product_tax[government, region]", "buyer_tax[government, buyer, region]"
    government = "government[government, region]"
    bases = [
        weight * sam.flows(FINAL, accounts).sum_to("product", "region").expand(buyer=buyer)
        for buyer, (weight, accounts) in _BUYERS.items()
    ]
    base = sum(bases[1:], bases[0])
    moved = 0.8 * sam.flows(common, FINAL) * (base * _drawn(base, random)).share("buyer")
    return _replaced(
        sam,
        [],
        sam.cells(common, FINAL, -moved.sum("buyer")),
        sam.cells(government, common, -moved.sum("buyer", "product")),
        sam.cells(tax, FINAL, moved),
        sam.cells(government, tax, moved.sum("product")),
    )


def _with_categories(sam: Sam, categories: list[str], random: np.random.Generator) -> Sam:
    bought = sam.flows(FINAL, HOUSEHOLD)
    products = bought.labels("product")
    # Dealing both lists out in turn leaves no product and no category without a cell.
    turns = np.arange(max(len(products), len(categories)))
    rows = np.concatenate([turns, np.repeat(np.arange(len(products)), _CATEGORIES_PER_PRODUCT - 1)])
    columns = np.concatenate([turns, random.integers(len(categories), size=len(rows) - len(turns))])
    pairs = pd.MultiIndex.from_arrays(
        [np.take(products, rows, mode="wrap"), np.take(categories, columns, mode="wrap")],
        names=["product", "category"],
    )
    bridge = _drawn(Array.from_series(pd.Series(1.0, pairs)), random).share("category")
    spent = bought * bridge
    return _replaced(
        sam,
        [("final", "household")],
        sam.cells(CATEGORY, HOUSEHOLD, spent.sum("product")),
        sam.cells(FINAL, CATEGORY, spent.sum("household")),
    )
