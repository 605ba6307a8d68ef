"""RAS, GRAS and cross-entropy: one problem, with more or fewer kinds of constraint.

A table is a DataFrame, or a long Series whose index holds the row's labels and then as many of the
column's. Each function returns a table of the same form.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from cgeblocks import DataError

from ..layout import some
from .cells import Cells, known_totals, label
from .constraints import constraints_on, require_two_sided
from .entropy import nearest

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
            f"The cell in {cells.name(negative[0])} is negative, which RAS cannot scale. "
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
                f"There is no {side} total for {some([label(key) for key in missing])}. "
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
            raise DataError(
                f"The uncertainty in {cells.name(negative[0])} is negative. Use 0 or more."
            )
    if fixed is not None:
        spread = np.where(cells.aligned(fixed, 0.0, "`fixed`") != 0, 0.0, spread)
    if row_totals is None and column_totals is None:
        require_two_sided(cells, totals)
    constraints = constraints_on(cells, totals, row_totals, column_totals, subtotals)
    balanced: Table = cells.restored(nearest(cells.values, spread, constraints))
    return balanced
