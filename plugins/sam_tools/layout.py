"""The columns of a SAM in the model's layout, and how accounts are named in messages."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

from cgeblocks import DataError

if TYPE_CHECKING:
    import pandas as pd

    from cgeblocks import Table

ROW = ["row_kind", "row", "row_detail", "row_region"]
COLUMN = ["col_kind", "col", "col_detail", "col_region"]
FIELDS = ["kind", "name", "detail", "region"]
SUPRA = "SUPRA"


def account_name(key: Any) -> str:
    """An account's labels as one text, joined by points as in GAMS."""
    parts = key if isinstance(key, tuple) else (key,)
    return ".".join(str(part) for part in parts if part != "")


def named(table: Table, columns: Sequence[str]) -> pd.DataFrame:
    """Columns of labels, none of which may be blank."""
    labels = table.labels(columns)
    if (blank := (labels == "").any(axis=1)).any():
        raise DataError(
            f"{table.place(int(blank.argmax()))} lacks a label. Add it, or delete the row."
        )
    return labels


def some(items: Iterable[str], most: int = 5) -> str:
    """The first few items, and how many were left out."""
    every = list(items)
    shown = ", ".join(every[:most])
    return shown if len(every) <= most else f"{shown} and {len(every) - most} more"


def amount(value: float) -> str:
    """A sum of money in a message, with no mark that could be taken for another."""
    return f"{value:.0f}" if abs(value) >= 1e5 else f"{value:.6g}"
