"""A SAM as it was read from a file, and how well it balances."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from os import PathLike
from typing import Any, Literal

import attrs
import numpy as np
import pandas as pd
from numpy.typing import NDArray

from cgeblocks import DataError, Sam

from ..layout import COLUMN, ROW, account_name
from ..writing import write_sam

# What is left by a solver's tolerance, or by saving seven significant digits.
_SLACK = 1e-6
_MOST_DECIMALS = 9


@attrs.frozen(eq=False, slots=False)
class SamFile:
    """The cells of a SAM that are not zero, and where they came from.

    `accounts` has one level for each level of labels; in the model's own `layout` those are kind,
    name, detail and region. Cell k is `values[k]`, which account `column[k]` pays to `row[k]`.
    """

    source: str
    layout: Literal["square", "long", "model"]
    accounts: pd.Index[Any]
    row: NDArray[np.intp]
    column: NDArray[np.intp]
    values: NDArray[np.float64]
    sheet: str | None = None
    cell_range: str | None = None
    decimal: str | None = None
    descriptions: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()

    @cached_property
    def names(self) -> list[str]:
        """Each account's labels as one text, such as `AG.HRP`."""
        return [account_name(key) for key in self.accounts]

    def matrix(self) -> pd.DataFrame:
        """The square table, in which a column pays a row."""
        wide = np.zeros((len(self.accounts),) * 2)
        wide[self.row, self.column] = self.values
        return pd.DataFrame(wide, index=self.accounts, columns=self.accounts)

    def cells(self) -> pd.Series[float]:
        """The long table, indexed by the row's labels and then the column's."""
        depth = self.accounts.nlevels
        names = [
            side if depth == 1 else f"{side}_{level + 1}"
            for side in ("row", "col")
            for level in range(depth)
        ]
        levels = [
            self.accounts.get_level_values(level)[side]
            for side in (self.row, self.column)
            for level in range(depth)
        ]
        names = [*ROW, *COLUMN] if self.layout == "model" else names
        return pd.Series(self.values, pd.MultiIndex.from_arrays(levels, names=names), name="value")

    def to_sam(self) -> Sam:
        """The SAM of a model, if the file is in that layout."""
        if self.layout != "model":
            raise DataError(
                f"{self.source} does not say what kind each account is. Run `cgeblocks sam "
                "convert` on it to get the model's layout."
            )
        return Sam(self.cells().reset_index(), self.source)

    def with_values(self, values: Any) -> SamFile:
        """The same cells with other values, in the order of `cells()`."""
        return attrs.evolve(self, values=np.asarray(values, dtype=float))

    def write(self, path: str | PathLike[str], inputs: Iterable[Any] = ()) -> None:
        """Save in the layout that was read, unless `path` is one of the files `inputs`."""
        write_sam(self.matrix() if self.layout == "square" else self.cells(), path, inputs)

    @cached_property
    def unit(self) -> float:
        """The last digit to which every cell was rounded, or 0 if they were not."""
        sizes = np.abs(self.values[np.isfinite(self.values)])
        for decimals in range(_MOST_DECIMALS + 1):
            if all(_are_whole(part * 10.0**decimals) for part in (sizes[:1000], sizes)):
                return 10.0**-decimals
        return 0.0

    def balance(self) -> pd.DataFrame:
        """Each account's `receipts`, `spending`, their `gap`, and what `rounding` can explain.

        An account with n cells may be off by half a unit for each. Past nine cells that bound is
        too lax, as errors cancel: 1.5 √n units is five standard deviations of their sum. One unit
        is always allowed, for the cells that were rounded to zero.
        """

        def both(weights: Any) -> list[Any]:
            size = len(self.accounts)
            return [np.bincount(side, weights, size) for side in (self.row, self.column)]

        values = np.nan_to_num(self.values)
        receipts, spending = both(values)
        count = np.add(*both(self.row != self.column))
        rounding = self.unit * np.maximum(1, np.minimum(count / 2, 1.5 * np.sqrt(count)))
        return pd.DataFrame(
            {
                "receipts": receipts,
                "spending": spending,
                "gap": receipts - spending,
                "rounding": rounding + _SLACK * np.maximum(*both(np.abs(values))),
            },
            index=self.accounts,
        )

    def imbalances(self) -> pd.DataFrame:
        """The accounts that are off by more than their rounding, the worst first."""
        balance = self.balance()
        beyond = balance[balance["gap"].abs() > balance["rounding"]]
        return beyond.sort_values("gap", key=abs, ascending=False)


def _are_whole(numbers: NDArray[np.float64]) -> bool:
    return bool((np.abs(numbers - np.round(numbers)) <= 1e-14 * numbers).all())
