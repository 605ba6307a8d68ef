"""The national SAM, and how each of its accounts and cells is shared among the regions."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.linalg import splu

from cgeblocks import TOTAL, DataError, Sam

from ..balancing.entropy import Vector
from ..layout import COLUMN, ROW
from .keys import require_known

Positions = NDArray[np.intp]

NATIONAL = ["capital", "firm", "partner", "property", "saving"]
TAXES = [
    *("production_tax", "output_subsidy", "product_tax", "import_tax", "export_tax"),
    *("income_tax", "payroll_tax", "capital_tax"),
]
# Accounts that only add up what they pay or receive; one net cell balances each.
COLLECTORS = [*TAXES, "inventory", "withdrawal", "used_goods", "government"]
_REGIONAL = [
    *("industry", "product", "export", "import", "reexport", "composite", "margin"),
    *("intermediate", "final", "labour", "workforce", "household"),
    *("investment", "infrastructure", "asset"),
]
_BALANCED = 1e-9
_ROUNDING = 1e-14
# What a region keeps of its gross share where negative cells outweigh the others.
_LEAST_NET = 0.01


class Ledger:
    """Accounts and cells by position.

    A cell is shared like its payer, or like its receiver if the payer has no region, unless it is
    in `splits` (shares by region) or `bilateral` (shares by receiving and paying region).
    """

    def __init__(self, national: Sam) -> None:
        _require_national(national)
        self.cells = national.to_frame()
        sides = [pd.MultiIndex.from_frame(self.cells[side]) for side in (ROW, COLUMN)]
        codes, accounts = sides[0].append(sides[1]).factorize()
        self.receiver, self.payer = np.split(codes, 2)
        self.kind, self.name, self.detail, _ = np.array(accounts.tolist(), dtype=str).T
        kinds = [*NATIONAL, *COLLECTORS, *_REGIONAL]
        require_known(
            self.kind.tolist(), kinds, "a kind of account that can be shared among regions"
        )
        self.value: Vector = self.cells["value"].to_numpy(dtype=float)
        self.splits: dict[int, Vector] = {}
        self.bilateral: dict[int, Vector] = {}
        self.shares: Vector = np.empty((len(accounts), 0))

    def names(self) -> dict[str, set[str]]:
        return {kind: set(self.name[self.kind == kind].tolist()) for kind in set(self.kind)}

    def accounts(self, *kinds: str) -> Positions:
        return np.flatnonzero(np.isin(self.kind, kinds))

    def between(self, to: Any = None, by: Any = None) -> Positions:
        """The cells paid to and by some accounts, each given as a kind or as positions."""
        keep = np.ones(len(self.value), dtype=bool)
        for wanted, side in ((to, self.receiver), (by, self.payer)):
            if wanted is not None:
                keep &= np.isin(side, self.accounts(wanted) if isinstance(wanted, str) else wanted)
        return np.flatnonzero(keep)

    def cell_shares(self, cells: Positions) -> Vector:
        payer, receiver = self.payer[cells], self.receiver[cells]
        shares = self.shares[np.where(np.isin(self.kind[payer], NATIONAL), receiver, payer)]
        for position, cell in enumerate(cells.tolist()):
            if cell in self.splits:
                shares[position] = self.splits[cell]
        return shares

    def amounts(self, cells: Positions) -> Vector:
        """The sum of some cells, by region."""
        return self.value[cells] @ self.cell_shares(cells)

    def mean(self, cells: Positions, default: Vector) -> Vector:
        """The regions' shares in the sum of some cells."""
        if not len(cells):
            return default
        values, shares = self.value[cells], self.cell_shares(cells)
        gross = np.abs(values) @ shares / np.abs(values).sum()
        net = np.sign(values.sum()) * (values @ shares) / (abs(values.sum()) or 1.0)
        return _kept_positive(net, gross)

    def follow(self, accounts: Positions, cells: Positions, default: Vector) -> None:
        """Share accounts like their receipts among `cells`, which may come from one another."""
        if not len(accounts):
            return
        cells = cells[np.isin(self.receiver[cells], accounts)]
        place = np.full(len(self.kind), -1)
        place[accounts] = np.arange(count := len(accounts))
        to, by = place[self.receiver[cells]], place[self.payer[cells]]
        inner = by >= 0
        outer_shares = self.cell_shares(cells[~inner])
        sizes = np.abs(self.value[cells])

        def solve(values: Vector) -> Vector:
            weights = values / np.bincount(to, values, count)[to]
            known = np.outer(np.bincount(to, minlength=count) == 0, default)
            np.add.at(known, to[~inner], weights[~inner, None] * outer_shares)
            loops = sparse.csc_array((weights[inner], (to[inner], by[inner])), (count, count))
            return np.asarray(splu(sparse.eye_array(count, format="csc") - loops).solve(known))

        net, gross = np.bincount(to, self.value[cells], count), np.bincount(to, sizes, count)
        cancels = np.abs(net) <= _BALANCED * gross
        signed = np.where(cancels[to], sizes, self.value[cells])
        self.shares[accounts] = _kept_positive(solve(signed), solve(sizes))

    def require_positive(self, cells: Positions) -> None:
        self.refuse(cells[self.value[cells] < 0], "it is negative")

    def refuse(self, cells: Positions, cause: str) -> None:
        if len(cells):
            raise DataError(
                f"Cannot share {Sam.describe(self.cells.iloc[cells])} among regions: {cause}. "
                "Correct the national SAM."
            )


def _kept_positive(net: Vector, gross: Vector) -> Vector:
    shares = np.where(net > 0, net, _LEAST_NET * gross)
    shares[(gross < _ROUNDING) | (np.abs(net) < _BALANCED * gross)] = 0.0
    return np.asarray(shares / shares.sum(axis=-1, keepdims=True))


def _require_national(sam: Sam) -> None:
    regions = set(sam.to_frame()[["row_region", "col_region"]].to_numpy().ravel()) - {"", TOTAL}
    if regions:
        raise DataError(
            f"{sam.source} already has regions, such as {min(regions)!r}. Start from a national "
            "SAM, whose region columns are blank."
        )
    totals = sam.totals()
    gaps = ((totals["receipts"] - totals["spending"]).abs() / totals["turnover"]).sort_values()
    if not len(gaps):
        raise DataError(f"{sam.source} has no cell. Check the file.")
    if gaps.iloc[-1] > _BALANCED:
        raise DataError(
            f"{sam.source} does not balance: {' '.join(filter(None, gaps.index[-1]))} is off by "
            f"{gaps.iloc[-1]:.2g} of its turnover. Run `cgeblocks sam balance` on it first."
        )
