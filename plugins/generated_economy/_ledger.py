"""A SAM that balances by construction.

Every payment is a multiple of some account's receipts. Most accounts spend theirs in fixed shares,
exports inject money and imports drain it, so the receipts are the fixed point of a contraction.
A few accounts then pay out whatever they have left, and Walras' law balances the last one.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import product
from typing import TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from cgeblocks import DataError, Sam

Accounts: TypeAlias = NDArray[np.intp]
Numbers: TypeAlias = NDArray[np.float64]

MEMO = "memo"
"""The kind of an account that only measures something, and is left out of the SAM."""

_MAX_ROUNDS = 5000


class Ledger:
    """Accounts are arrays of numbers, and the arguments of a payment broadcast together."""

    def __init__(self) -> None:
        self._accounts: list[tuple[str, ...]] = []
        self._shares: list[Numbers] = []
        self._measures: list[Numbers] = []
        self._driven: list[Numbers] = []
        self._balances: list[list[Accounts]] = []
        self.unit = self.open(MEMO)
        """An account whose receipts are 1: a multiple of it is a fixed amount."""

    def open(
        self,
        kind: str,
        names: Sequence[str] | None = None,
        details: Sequence[str] | None = None,
        regions: Sequence[str] | None = None,
    ) -> Accounts:
        """New accounts, with an axis for each list of labels that is given."""
        fields = (names, details, regions)
        first = len(self._accounts)
        self._accounts += product([kind], *([""] if f is None else f for f in fields))
        shape = [len(field) for field in fields if field is not None]
        return np.arange(first, len(self._accounts)).reshape(shape)

    def share(self, to: Accounts, by: Accounts, weight: ArrayLike = 1.0) -> None:
        """`by` spends all its receipts in proportion to the weights of all such calls."""
        self._shares.append(_rows(to, by, by, weight))

    def measure(self, memo: Accounts, by: Accounts, weight: ArrayLike) -> None:
        """Record in a memo account what `by` pays for a weight given to `share`."""
        self._measures.append(_rows(memo, by, by, weight))

    def pay(self, to: Accounts, by: Accounts, rate: ArrayLike, of: Accounts) -> None:
        """`by` pays a multiple of the receipts of another account."""
        self._driven.append(_rows(to, by, of, rate))

    def settle(self, to: Accounts, by: Accounts) -> None:
        """`by` pays what it has left, of either sign. Calls apply in order."""
        self._balances.append([side.ravel() for side in np.broadcast_arrays(to, by)])

    def sam(self, source: str) -> Sam:
        count = len(self._accounts)
        shares = np.concatenate(self._shares, axis=1)
        weights = np.bincount(shares[1].astype(np.intp), shares[3], count)
        shares = np.concatenate([shares, *self._measures], axis=1)
        shares[3] /= weights[shares[1].astype(np.intp)]
        table = np.concatenate([shares, *self._driven], axis=1)
        to, by, of = table[:3].astype(np.intp)
        values = table[3] * self._receipts(sparse.csr_array((table[3], (to, of)), (count,) * 2))[of]

        accounts = pd.DataFrame(self._accounts, columns=["_kind", "", "_detail", "_region"])
        real = (accounts["_kind"] != MEMO).to_numpy()[to]
        to, by, values = to[real], by[real], values[real]
        for receivers, payers in self._balances:
            left = np.bincount(to, values, count) - np.bincount(by, values, count)
            to, by = np.append(to, receivers), np.append(by, payers)
            values = np.append(values, left[payers])
        sides = [
            accounts.iloc[numbers].add_prefix(side).reset_index(drop=True)
            for side, numbers in (("row", to), ("col", by))
        ]
        return Sam(pd.concat(sides, axis=1).assign(value=values), source)

    def _receipts(self, multiples: sparse.csr_array) -> Numbers:
        # Iterating, unlike factorising, is as accurate for the smallest account as for the largest.
        receipts: Numbers = np.zeros(len(self._accounts))
        for _ in range(_MAX_ROUNDS):
            before, receipts = receipts, multiples @ receipts
            receipts[self.unit] = 1.0
            if np.all(np.abs(receipts - before) <= 4e-16 * np.abs(receipts)):
                return np.asarray(receipts, dtype=float)
        raise DataError("generated_economy: this economy has no steady flow. Try another seed.")


def _rows(to: Accounts, by: Accounts, of: Accounts, rate: ArrayLike) -> Numbers:
    table = np.stack(np.broadcast_arrays(to, by, of, np.asarray(rate, dtype=float))).reshape(4, -1)
    rows: Numbers = table[:, table[3] != 0]
    return rows
