"""SAM cells as a long table, without regions."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from typing import TypeAlias

import pandas as pd

from .sources import Amounts

ROW = ["row_kind", "row", "row_detail"]
COLUMN = ["col_kind", "col", "col_detail"]
Mask: TypeAlias = "pd.Series[bool]"


def payments(to: str, by: str, amounts: float | Amounts | pd.DataFrame) -> pd.DataFrame:
    """Cells between accounts written `kind name detail`.

    The word `*` stands for the labels of the amounts' index, and `**` for those of their columns.
    """
    if isinstance(amounts, pd.DataFrame):
        long = amounts.rename_axis(index="*", columns=None).reset_index().melt("*", var_name="**")
    else:
        long = pd.Series(amounts).rename_axis("*").reset_index(name="value")
    fields = {}
    for account, names in ((to, ROW), (by, COLUMN)):
        for name, word in zip(names, [*account.split(), "", ""], strict=False):
            fields[name] = long[word] if word in ("*", "**") else word
    cells = pd.DataFrame({**fields, "value": long["value"].astype(float)})
    return cells[cells["value"] != 0]


def joined(parts: Iterable[pd.DataFrame]) -> pd.DataFrame:
    """One table, with repeated cells added up."""
    return pd.concat(parts).groupby([*ROW, *COLUMN])["value"].sum().reset_index()


def between(cells: pd.DataFrame, to: str = "?", by: str = "?") -> Mask:
    """The cells between accounts written `kind name detail`; `?` is any and `a|b` is either."""
    found = pd.Series(True, cells.index)
    for account, names in ((to, ROW), (by, COLUMN)):
        for name, word in zip(names, account.split(), strict=False):
            if word != "?":
                found &= cells[name].isin(word.split("|"))
    return found


def total(cells: pd.DataFrame, to: str = "?", by: str = "?") -> float:
    return float(cells["value"][between(cells, to, by)].sum())


def totals(cells: pd.DataFrame, field: str, to: str = "?", by: str = "?") -> Amounts:
    return cells[between(cells, to, by)].groupby(field)["value"].sum()


def net_receipts(cells: pd.DataFrame, kinds: Collection[str]) -> Amounts:
    """Receipts less spending of each account of some kinds, by kind, name and detail."""
    receipts, spending = (
        cells[cells[side[0]].isin(kinds)].groupby(side)["value"].sum().rename_axis(ROW)
        for side in (ROW, COLUMN)
    )
    return receipts.sub(spending, fill_value=0.0)
