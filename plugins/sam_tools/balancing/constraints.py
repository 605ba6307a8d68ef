"""Totals, balances and subtotals as linear constraints on a table's cells."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from cgeblocks import DataError

from ..layout import some
from .cells import Cells, known_totals, label
from .entropy import TOLERANCE, Constraints, Vector


def constraints_on(
    cells: Cells, totals: Any, row_totals: Any, column_totals: Any, subtotals: Any
) -> Constraints:
    """The arguments are those of `cross_entropy`."""
    if row_totals is None and column_totals is None:
        parts = _accounts(cells, totals)
    elif totals is None:
        parts = _margins(cells, row_totals, column_totals)
    else:
        raise DataError("Give `totals` for a SAM, or `row_totals` and `column_totals`; not both.")
    parts += [_subtotal(cells, name, *known) for name, known in (subtotals or {}).items()]
    return _stacked(parts)


def _membership(line: Any, lines: int) -> Any:
    count = len(line)
    return sparse.csc_array((np.ones(count), line, np.arange(count + 1)), (lines, count)).tocsr()


def _sums(members: Any, totals: Vector, labels: pd.Index[Any], side: str) -> Constraints:
    known = np.flatnonzero(~np.isnan(totals))
    return Constraints(
        members[known],
        totals[known],
        lambda k: f"the total of {side} {label(labels[known[k]])} ({totals[known[k]]:.10g})",
    )


def _margins(cells: Cells, row_totals: Any, column_totals: Any) -> list[Constraints]:
    across = known_totals(row_totals, cells.rows, "The row totals")
    down = known_totals(column_totals, cells.columns, "The column totals")
    _require_equal_sums(cells, across, down)
    return [
        _sums(_membership(cells.row, len(across)), across, cells.rows, "row"),
        _sums(_membership(cells.column, len(down)), down, cells.columns, "column"),
    ]


def _require_equal_sums(cells: Cells, across: Vector, down: Vector) -> None:
    """Rows and columns that share their cells must share their grand total."""
    if abs(across.sum() - down.sum()) > TOLERANCE * np.abs(np.r_[across, down]).sum():
        raise _unequal(across.sum(), down.sum(), "")
    used, lines = cells.values != 0, len(across) + len(down)
    links = (np.ones(used.sum()), (cells.row[used], len(across) + cells.column[used]))
    count, group = connected_components(sparse.coo_array(links, (lines, lines)), directed=False)
    of_row, of_column = group[: len(across)], group[len(across) :]
    by_rows, by_columns = np.bincount(of_row, across, count), np.bincount(of_column, down, count)
    size = np.bincount(group, np.abs(np.r_[across, down]))
    # An empty line is a group of one, and gets a message of its own later.
    unequal = (np.abs(by_rows - by_columns) > TOLERANCE * size) & (np.bincount(group) > 1)
    if unequal.any() and not (size[np.bincount(group) == 1] > 0).any():
        first = np.flatnonzero(unequal)[0]
        rows = some([label(key) for key in cells.rows[of_row == first]])
        raise _unequal(by_rows[first], by_columns[first], f" in the block of rows {rows}")


def _unequal(by_rows: float, by_columns: float, where: str) -> DataError:
    return DataError(
        f"The row totals add up to {by_rows:.12g} and the column totals to {by_columns:.12g}"
        f"{where}. They must be equal: correct or rescale one side."
    )


def _sides(cells: Cells) -> tuple[pd.Index[Any], Any, Any]:
    """A SAM's accounts, and the one that receives and the one that pays each cell."""
    accounts = cells.rows.append(cells.columns).unique()
    row = accounts.get_indexer(cells.rows)[cells.row]
    column = accounts.get_indexer(cells.columns)[cells.column]
    return accounts, row, column


def require_two_sided(cells: Cells, totals: Any) -> None:
    """Refuse a SAM that can balance only by losing cells, unless their account's total is zero."""
    accounts, row, column = _sides(cells)
    known, signs = known_totals(totals, accounts, "The totals"), np.sign(cells.values)
    # A negative cell is a payment the other way.
    source, sink = np.where(signs > 0, column, row), np.where(signs > 0, row, column)
    used = (signs != 0) & (row != column)
    pays, receives = (np.bincount(end[used], minlength=len(known)) > 0 for end in (source, sink))
    if len(one_sided := accounts[(pays != receives) & (known != 0)]):
        raise DataError(
            f"Money only enters, or only leaves, {some(map(label, one_sided))}, so balancing would "
            "erase every cell there. Add the missing payment, check that the row and the column "
            "have the same label, or give the account a total of 0."
        )
    links = (np.ones(used.sum()), (source[used], sink[used]))
    loop = connected_components(sparse.coo_array(links, (len(known),) * 2), connection="strong")[1]
    wanted = used & (known[row] != 0) & (known[column] != 0)
    if len(lost := np.flatnonzero(wanted & (loop[row] != loop[column]))):
        raise DataError(
            f"What is paid in {cells.name(lost[0])} never comes back to the payer, so balancing "
            "would erase it. Add the missing payment."
        )


def _accounts(cells: Cells, totals: Any) -> list[Constraints]:
    accounts, row, column = _sides(cells)
    receipts = _membership(row, len(accounts))
    balance = Constraints(
        receipts - _membership(column, len(accounts)),
        np.zeros(len(accounts)),
        lambda k: f"the balance of account {label(accounts[k])}",
    )
    known = known_totals(totals, accounts, "The totals")
    return [balance, _sums(receipts, known, accounts, "account")]


def _subtotal(cells: Cells, name: str, members: Any, value: float) -> Constraints:
    coefficients = cells.aligned(members, 0.0, f"The subtotal {name!r}")
    if not np.isfinite(value):
        raise DataError(f"The subtotal {name!r} is {value}. Give a number, or leave it out.")
    return Constraints(
        sparse.csr_array(coefficients[None, :]),
        np.array([value], dtype=float),
        lambda _: f"the subtotal {name!r} ({value:.10g})",
    )


def _stacked(parts: list[Constraints]) -> Constraints:
    starts = np.cumsum([0, *(len(part.targets) for part in parts)])

    def name(line: int) -> str:
        part = int(np.searchsorted(starts, line, side="right")) - 1
        return parts[part].name(line - starts[part])

    matrix = sparse.vstack([part.matrix for part in parts], format="csr")
    return Constraints(matrix, np.concatenate([part.targets for part in parts]), name)
