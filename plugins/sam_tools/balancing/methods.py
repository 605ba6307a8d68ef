"""RAS, GRAS and cross-entropy: one problem, with more or fewer kinds of constraint.

A table is a DataFrame, or a long Series whose index holds the row's labels and then as many of the
column's. Each function returns a table of the same form.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, TypeVar

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from cgeblocks import DataError

from .cells import Cells, known_totals, label
from .entropy import TOLERANCE, Constraints, Vector, first_few, nearest

Table = TypeVar("Table", pd.DataFrame, "pd.Series[float]")


def ras(
    prior: Table,
    row_totals: pd.Series[float] | Mapping[Any, float],
    column_totals: pd.Series[float] | Mapping[Any, float],
) -> Table:
    """Scale the rows and columns of a table with no negative cell until they meet their totals."""
    cells = Cells.of(prior)
    if len(negative := np.flatnonzero(cells.values < 0)):
        raise DataError(
            f"{cells.name(negative[0])} is negative, which RAS cannot scale. "
            "Use GRAS or cross-entropy."
        )
    return gras(prior, row_totals, column_totals)


def gras(
    prior: Table,
    row_totals: pd.Series[float] | Mapping[Any, float],
    column_totals: pd.Series[float] | Mapping[Any, float],
) -> Table:
    """RAS for any signs: a factor that multiplies positive cells divides negative ones."""
    cells = Cells.of(prior)
    for side, totals, labels, used in (
        ("row", row_totals, cells.rows, cells.row),
        ("column", column_totals, cells.columns, cells.column),
    ):
        unknown = np.isnan(known_totals(totals, labels, f"The {side} totals"))
        if len(missing := labels[unknown & (np.bincount(used, minlength=len(labels)) > 0)]):
            raise DataError(
                f"There is no {side} total for {first_few([label(key) for key in missing])}. "
                "Give every total, or use cross-entropy, which estimates those that are unknown."
            )
    return cross_entropy(prior, row_totals=row_totals, column_totals=column_totals)


def cross_entropy(
    prior: Table,
    *,
    totals: pd.Series[float] | Mapping[Any, float] | None = None,
    row_totals: pd.Series[float] | Mapping[Any, float] | None = None,
    column_totals: pd.Series[float] | Mapping[Any, float] | None = None,
    fixed: Any = None,
    subtotals: Mapping[str, tuple[Any, float]] | None = None,
    uncertainty: Any = None,
) -> Table:
    """The table that adds least information to `prior` and meets the constraints.

    With `row_totals` or `column_totals` it is any table. Otherwise it is a SAM: each account's row
    must equal its column, and `totals` gives the accounts whose total is known. A total that is
    absent or NaN is unknown. Zeros stay zero, and no cell changes its sign.

    `fixed` is true for cells that keep their value. `subtotals` maps a name to (cells, value),
    where cells is true for those that add up to the value, or holds their coefficients. A cell of
    `uncertainty` 2 moves twice as far, in logarithms, as one of the default 1. Each of these is
    labelled like `prior`, whole or in part, or is an array of its shape.
    """
    cells = Cells.of(prior)
    spread = np.ones(len(cells.values))
    if uncertainty is not None:
        spread = cells.aligned(uncertainty, 1.0, "`uncertainty`")
        if len(negative := np.flatnonzero(spread < 0)):
            raise DataError(f"{cells.name(negative[0])} has a negative uncertainty. Use 0 or more.")
    if fixed is not None:
        spread = np.where(cells.aligned(fixed, 0.0, "`fixed`") != 0, 0.0, spread)
    if row_totals is None and column_totals is None:
        parts = _accounts(cells, totals)
    elif totals is None:
        parts = _margins(cells, row_totals, column_totals)
    else:
        raise DataError("Give `totals` for a SAM, or `row_totals` and `column_totals`; not both.")
    parts += [_subtotal(cells, name, *known) for name, known in (subtotals or {}).items()]
    balanced: Table = cells.restored(nearest(cells.values, spread, _stacked(parts)))
    return balanced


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
        rows = first_few([label(key) for key in cells.rows[of_row == first]])
        where = "" if count == 1 else f" in the block of rows {rows}"
        raise DataError(
            f"The row totals add up to {by_rows[first]:.12g} and the column totals to "
            f"{by_columns[first]:.12g}{where}. They must be equal: correct or rescale one side."
        )


def _accounts(cells: Cells, totals: Any) -> list[Constraints]:
    accounts = cells.rows.append(cells.columns).unique()
    row = accounts.get_indexer(cells.rows)[cells.row]
    column = accounts.get_indexer(cells.columns)[cells.column]
    receipts, spending = _membership(row, len(accounts)), _membership(column, len(accounts))
    known = known_totals(totals, accounts, "The totals")
    net = receipts - spending
    signs = np.sign(cells.values)
    flows = abs(net) @ np.abs(signs)
    if len(one_sided := accounts[(flows > 0) & (np.abs(net @ signs) == flows) & (known != 0)]):
        raise DataError(
            f"Money only enters, or only leaves, {first_few([label(key) for key in one_sided])}, "
            "so balancing would erase every cell there. Add the missing payment, or check that "
            "the row and the column have the same label."
        )
    balance = Constraints(
        net, np.zeros(len(accounts)), lambda k: f"the balance of account {label(accounts[k])}"
    )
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
