"""Which dimension each label of a model's SAM belongs to."""

from __future__ import annotations

import pandas as pd

from ..layout import SUPRA

_TRADE = ("export", "import", "reexport")
_TAXES = ("production_tax", "output_subsidy", "product_tax", "import_tax", "export_tax")
_DIRECT_TAXES = ("income_tax", "payroll_tax", "capital_tax")
_NAMED = {
    "industry": ("industry", "investment", "infrastructure"),
    "product": ("product", "composite", "margin", "intermediate", "final", *_TRADE),
    "labour": ("labour", "workforce"),
    "capital": ("capital",),
    "household": ("household",),
    "firm": ("firm",),
    "government": ("government", *_TAXES, *_DIRECT_TAXES, "buyer_tax"),
    "partner": ("partner",),
    "asset": ("asset",),
    "category": ("category",),
}
_DETAILED = {"partner": _TRADE, "labour": ("payroll_tax",), "capital": ("capital_tax",)}
DIMENSIONS = (*_NAMED, "region")
SIDES = ("row", "col")


def labels_on(cells: pd.DataFrame, side: str, dimension: str) -> pd.Series[str]:
    """The label in one dimension of each cell's row or column; blank if it has none."""
    if dimension == "region":
        return cells[f"{side}_region"].replace(SUPRA, "")
    kinds = cells[f"{side}_kind"]
    details = cells[f"{side}_detail"].where(kinds.isin(_DETAILED.get(dimension, ())), "")
    return cells[side].where(kinds.isin(_NAMED[dimension]), details)


def relabel(cells: pd.DataFrame, side: str, dimension: str, labels: pd.Series[str]) -> None:
    """The reverse of `labels_on`, wherever `labels` is not blank."""
    kinds, given = cells[f"{side}_kind"], labels != ""
    if dimension == "region":
        cells[f"{side}_region"] = labels.where(given, cells[f"{side}_region"])
        return
    for field, having in ((side, _NAMED), (f"{side}_detail", _DETAILED)):
        cells[field] = labels.where(given & kinds.isin(having.get(dimension, ())), cells[field])


def known_labels(cells: pd.DataFrame) -> dict[str, list[str]]:
    accounts = {
        side: cells.drop_duplicates([f"{side}_kind", side, f"{side}_detail", f"{side}_region"])
        for side in SIDES
    }
    return {
        dimension: sorted(
            {label for side in SIDES for label in labels_on(accounts[side], side, dimension)} - {""}
        )
        for dimension in DIMENSIONS
    }
