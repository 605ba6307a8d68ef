"""A wide or long pandas table as a list of cells, and back."""

from __future__ import annotations

from typing import Any

import attrs
import numpy as np
import pandas as pd
from numpy.typing import NDArray

from cgeblocks import DataError, suggest

from .entropy import Vector


def label(key: Any) -> str:
    """A row's or a column's label in a message."""
    parts = key if isinstance(key, tuple) else (key,)
    return repr(" ".join(str(part) for part in parts if part != ""))


@attrs.frozen(eq=False)
class Cells:
    """The cells of a DataFrame that are not zero, or every entry of a long Series."""

    table: Any
    rows: pd.Index[Any]
    columns: pd.Index[Any]
    row: NDArray[np.intp]
    column: NDArray[np.intp]
    values: Vector

    @classmethod
    def of(cls, table: Any, *, suppressed: bool = False) -> Cells:
        for axis in table.axes:
            _require_distinct(axis, "The table")
        numbers = _numbers(table, "The table")
        if isinstance(table, pd.DataFrame):
            row, column = np.nonzero(numbers)
            cells = cls(table, table.index, table.columns, row, column, numbers[row, column])
        else:
            half, odd = divmod(table.index.nlevels, 2)
            if odd:
                raise DataError(
                    "A long table is indexed by its row labels, then as many column labels; "
                    f"this one has {table.index.nlevels} levels. Use set_index([row, column])."
                )
            levels = list(range(2 * half))
            row, rows = table.index.droplevel(levels[half:]).factorize(use_na_sentinel=False)
            column, columns = table.index.droplevel(levels[:half]).factorize(use_na_sentinel=False)
            cells = cls(table, rows, columns, row, column, numbers)
        if len(
            bad := np.flatnonzero(
                np.isinf(cells.values) if suppressed else ~np.isfinite(cells.values)
            )
        ):
            raise DataError(
                f"The cell in {cells.name(bad[0])} is not a number. Write 0 if there is no such "
                "flow, or estimate it with fill_suppressed."
            )
        return cells

    def name(self, cell: Any) -> str:
        row, column = self.rows[self.row[cell]], self.columns[self.column[cell]]
        return f"row {label(row)}, column {label(column)}"

    def aligned(self, other: Any, default: float, what: str) -> Vector:
        """A number for each cell, from a table with the same labels or an array of its shape."""
        if isinstance(other, pd.DataFrame | pd.Series):
            if other.ndim != self.table.ndim:
                raise DataError(f"{what} must be a {type(self.table).__name__}, like the table.")
            for theirs, ours in zip(other.axes, self.table.axes, strict=True):
                if not theirs.equals(ours):
                    _require_known(theirs, ours, what)
            other = other.astype(float).reindex_like(self.table).fillna(default)
        numbers = _numbers(other, what)
        if numbers.shape != self.table.shape:
            raise DataError(f"{what} has shape {numbers.shape}; the table has {self.table.shape}.")
        if not np.isfinite(numbers).all():
            raise DataError(f"{what} holds a value that is not a number. Correct it.")
        return numbers if numbers.ndim == 1 else numbers[self.row, self.column]

    def restored(self, values: Vector) -> Any:
        """The table with other values in these cells."""
        if isinstance(self.table, pd.Series):
            return pd.Series(values, index=self.table.index, name=self.table.name)
        wide = np.zeros(self.table.shape)
        wide[self.row, self.column] = values
        return pd.DataFrame(wide, index=self.rows, columns=self.columns)


def known_totals(totals: Any, labels: pd.Index[Any], what: str) -> Vector:
    """One total for each label; NaN where it is unknown."""
    if totals is None or len(totals) == 0:
        return np.full(len(labels), np.nan)
    given = pd.Series(totals)
    # A long table has no label for an empty line, which meets a total of zero as it is.
    given = given[given.index.isin(labels) | ((given != 0) & given.notna())]
    _require_known(given.index, labels, what)
    numbers = _numbers(given.reindex(labels), what)
    if np.isinf(numbers).any():
        raise DataError(f"{what}: {label(labels[np.isinf(numbers)][0])} is infinite. Correct it.")
    return numbers


def _numbers(table: Any, what: str) -> Vector:
    try:
        return np.asarray(table, dtype=float)
    except (TypeError, ValueError) as error:
        raise DataError(f"{what} must hold only numbers: {error}.") from None


def _require_distinct(labels: pd.Index[Any], what: str) -> None:
    if not labels.is_unique:
        repeated = label(labels[labels.duplicated()][0])
        raise DataError(f"{what} has the label {repeated} twice. Add them up, or rename one.")


def _require_known(labels: pd.Index[Any], known: pd.Index[Any], what: str) -> None:
    _require_distinct(labels, what)
    if len(unknown := labels[known.get_indexer(labels) < 0]):
        raise DataError(
            f"{what}: the table has no cell for {label(unknown[0])}. {suggest(unknown[0], known)}"
        )
