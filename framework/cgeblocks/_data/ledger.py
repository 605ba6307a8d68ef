"""A SAM's payments as numbers: each account is stored once, and a payment points to two."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TypeAlias

import attrs
import numpy as np
import pandas as pd

from .._algebra.cells import UNNAMED, Cells, Positions
from .._algebra.graph import Vector

ROW = ["row_kind", "row", "row_detail", "row_region"]
COLUMN = ["col_kind", "col", "col_detail", "col_region"]
ACCOUNT = ["kind", "name", "detail", "region"]

Entries: TypeAlias = tuple[Cells, Cells, Vector]
"""Payments as their receivers and their payers, both over `ACCOUNT`, and their amounts."""


@attrs.frozen(eq=False)
class Ledger:
    """Distinct payments that are not zero, sorted by receiver and then by payer."""

    accounts: Cells
    to: Positions
    by: Positions
    amounts: Vector

    @classmethod
    def of(cls, parts: Sequence[Entries]) -> Ledger:
        """Repeats are added up."""
        sides = Cells.stacked([*(part[0] for part in parts), *(part[1] for part in parts)])
        accounts, number = sides.group(ACCOUNT)
        to, by = np.split(number, 2)
        pairs, pair = np.unique(to * len(accounts) + by, return_inverse=True)
        amounts = np.bincount(pair, np.concatenate([part[2] for part in parts]), len(pairs))
        to, by = np.divmod(pairs[amounts != 0], max(len(accounts), 1))
        used = np.bincount(np.concatenate([to, by]), minlength=len(accounts)) > 0
        renumbered = np.cumsum(used) - 1
        kept = accounts.take(np.flatnonzero(used))
        return cls(kept, renumbered[to], renumbered[by], amounts[amounts != 0].astype(float))

    def entries(self, which: Positions | slice = slice(None)) -> Entries:
        to, by = (self.accounts.take(side[which]) for side in (self.to, self.by))
        return to, by, self.amounts[which]

    def by_account(self, amounts: Vector) -> tuple[Vector, Vector]:
        """What each account receives, and what it pays."""
        size = len(self.accounts)
        return np.bincount(self.to, amounts, size), np.bincount(self.by, amounts, size)  # type: ignore[return-value]

    def turnover(self) -> Vector:
        return np.maximum(*self.by_account(np.abs(self.amounts)))


def entries_of(frame: pd.DataFrame) -> Entries:
    """From the columns of a SAM file; one that is missing is blank."""
    fields = (
        {f: frame.get(c, UNNAMED) for f, c in zip(ACCOUNT, side, strict=True)}
        for side in (ROW, COLUMN)
    )
    to, by = (Cells.from_columns(each, len(frame)) for each in fields)
    return to, by, frame["value"].to_numpy(dtype=float)


def frame_of(entries: Entries) -> pd.DataFrame:
    columns = {
        column: pd.Series(accounts.labels[axis], dtype=str).array.take(accounts.codes[axis])
        for side, accounts in ((ROW, entries[0]), (COLUMN, entries[1]))
        for axis, column in enumerate(side)
    }
    return pd.DataFrame({**columns, "value": entries[2]})
