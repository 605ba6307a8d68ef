"""Removing the imbalances that rounding leaves, since a model needs an exact benchmark."""

from __future__ import annotations

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from cgeblocks import DataError

from ..balancing import cross_entropy
from ..layout import account_name, amount, some
from ..reading import SamFile

# Far inside the model's 1e-9, because one account of the file becomes several smaller ones.
_EXACT, _NOTICEABLE = 1e-14, 1e-9


def require_balance(sam: SamFile, slack: float = 0.0) -> None:
    """Refuse gaps beyond the file's rounding, unless they are within a share `slack` of a total."""
    beyond = sam.imbalances()
    beyond = beyond[beyond["gap"].abs() > slack * beyond["receipts"].abs()]
    if len(beyond):
        gaps = some(
            f"{account_name(key)} receives {receipts:.10g} and spends {spending:.10g}"
            for key, receipts, spending in beyond[["receipts", "spending"]].itertuples()
        )
        raise DataError(
            f"{sam.source} does not balance within its rounding: {gaps}. Mend it, or run "
            "`cgeblocks sam balance`."
        )


def remove_rounding(sam: SamFile) -> tuple[SamFile, list[str]]:
    """The nearest SAM that balances exactly, and what changed."""
    gap = sam.balance()["gap"].abs().to_numpy()
    turnover = np.bincount(sam.row, np.abs(sam.values), len(gap))
    if (gap <= _EXACT * turnover).all():
        return sam, []

    kept, lost = without_orphans(sam)
    prior = pd.Series(sam.values[kept], [sam.row[kept], sam.column[kept]])
    values = np.zeros(len(kept))
    values[kept] = cross_entropy(prior).to_numpy()
    notes = []
    if (gap > _NOTICEABLE * turnover).any():
        worst = int(np.abs(values - sam.values).argmax())
        notes.append(
            f"Rounding left accounts off by up to {gap.max():.3g}; cross-entropy balanced them. "
            f"The largest change is {values[worst] - sam.values[worst]:+.3g}, "
            f"in {_cell(sam, worst)}."
        )
    return sam.with_values(values), notes + lost


def without_orphans(sam: SamFile) -> tuple[np.typing.NDArray[np.bool_], list[str]]:
    """Which cells can stay in a SAM that balances within its rounding, and a note on the others.

    In a balanced SAM, the money of every payment can find its way back to the payer.
    """
    forward = sam.values > 0
    ends = np.where(forward, sam.column, sam.row), np.where(forward, sam.row, sam.column)
    graph = sparse.coo_array((np.ones(len(forward)), ends), shape=(len(sam.accounts),) * 2)
    _, group = connected_components(graph, connection="strong")
    kept = np.asarray(group[sam.row] == group[sam.column])
    lost = some((_cell(sam, at) for at in np.flatnonzero(~kept).tolist()), 20)
    note = f"Set to zero, because what should match them was rounded to zero: {lost}."
    return kept, [note] if lost else []


def _cell(sam: SamFile, at: int) -> str:
    payer, receiver = sam.names[sam.column[at]], sam.names[sam.row[at]]
    return f"the {amount(sam.values[at])} that {payer} pays to {receiver}"
