"""Estimates for the cells that a statistical office has withheld."""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from scipy import linalg, optimize, sparse

from cgeblocks import CgeWarning, DataError

from ..layout import some
from .cells import Cells
from .constraints import constraints_on
from .entropy import Constraints, Vector, nearest
from .methods import Table

_MOST_ENTRIES = 20_000_000
_ROUNDING = 1e-12


def fill_suppressed(
    prior: Table,
    *,
    totals: pd.Series[float] | Mapping[Any, float] | None = None,
    row_totals: pd.Series[float] | Mapping[Any, float] | None = None,
    column_totals: pd.Series[float] | Mapping[Any, float] | None = None,
    subtotals: Mapping[str, tuple[Any, float]] | None = None,
) -> Table:
    """Replace each NaN by the amount, zero or more, that best meets the constraints.

    The arguments are those of `cross_entropy`, which can then remove what imbalance is left. No
    other cell changes. A warning names the cells that the constraints do not settle.
    """
    cells = Cells.of(prior, suppressed=True)
    hidden, values = np.flatnonzero(np.isnan(cells.values)), np.nan_to_num(cells.values)
    if len(hidden):
        constraints = constraints_on(cells, totals, row_totals, column_totals, subtotals)
        values[hidden] = _estimates(cells, hidden, constraints)
    filled: Table = cells.restored(values)
    return filled


def _estimates(cells: Cells, hidden: Any, constraints: Constraints) -> Vector:
    known = np.nan_to_num(cells.values)
    lines = np.flatnonzero(abs(constraints.matrix[:, hidden]).sum(axis=1))
    if len(lines) * len(hidden) > _MOST_ENTRIES:
        raise DataError(
            f"{len(hidden)} cells are suppressed, too many to estimate from totals alone. "
            "Give them first estimates, or aggregate the table."
        )
    guess = _in_proportion(cells, hidden)
    if not len(lines):
        _warn_unsettled(cells, hidden)
        return guess
    matrix, targets = constraints.matrix[lines], constraints.targets[lines]
    sizes = abs(matrix) @ np.abs(known) + np.abs(targets)
    # A large account can absorb a larger gap, as it will when the whole table is balanced.
    weights = 1 / np.sqrt(np.maximum(sizes, 1e-9 * sizes.max()) if sizes.any() else sizes + 1)
    members = matrix[:, hidden].toarray()
    design, needed = weights[:, None] * members, weights * (targets - matrix @ known)
    best = optimize.nnls(design, needed, maxiter=30 * len(hidden))[0]
    noise = _ROUNDING * (sizes[:, None] * (members != 0)).max(axis=0)
    best[best < noise] = 0.0

    settled = (linalg.orth(members.T) ** 2).sum(axis=1) > 1 - 1e-9
    excess = design.T @ (design @ best - needed) / np.maximum((design**2).sum(axis=0), 1e-300)
    if len(negative := hidden[(best == 0) & (excess > 1e3 * noise)]):
        _warn(cells, negative, "would have to be negative, and are set to zero")
    if settled.all():
        return np.asarray(best)
    _warn_unsettled(cells, hidden[~settled])
    # Of all the amounts that fit as well as `best`, take those nearest to the guess.
    same_fit = Constraints(
        sparse.csr_array(members), members @ best, lambda k: constraints.name(lines[k])
    )
    return nearest(np.where(settled, best, guess), (~settled).astype(float), same_fit)


def _in_proportion(cells: Cells, hidden: Any) -> Vector:
    """What each cell would be if rows and columns were independent."""
    sizes = np.abs(np.nan_to_num(cells.values))
    least = sizes[sizes > 0].min() if sizes.any() else 1.0
    across, down = (np.bincount(side, sizes)[side[hidden]] for side in (cells.row, cells.column))
    return np.asarray((across + least) * (down + least) / (sizes.sum() + least))


def _warn_unsettled(cells: Cells, which: Any) -> None:
    _warn(cells, which, "are not settled by the totals, and are guessed")


def _warn(cells: Cells, which: Any, problem: str) -> None:
    where = some(f"({cells.name(cell)})" for cell in which)
    message = f"Some suppressed cells {problem}: {where}. Give their values if you know them."
    warnings.warn(message, CgeWarning, stacklevel=4)
