"""The LU factors of a Jacobian.

Most unknowns have few neighbours, and are eliminated many at a time by sparse products. What is
left, about two or three unknowns for each market, is dense whatever the ordering, and LAPACK
factorises it several times faster than a general sparse solver does.
"""

from __future__ import annotations

import attrs
import numpy as np
from scipy.linalg import lapack
from scipy.sparse import csc_array, csr_array, diags_array
from scipy.sparse.csgraph import min_weight_full_bipartite_matching

from .._algebra.cells import Mask, Positions
from .._algebra.graph import Vector
from .._size import check_dense_core

# A pivot's least share of the largest entry in its row.
_LEAST_PIVOT = 1e-2
# How many dense operations take as long as one entry, and as the overhead, of a sparse round.
_ENTRY_COST, _ROUND_COST = 6000, 1e8
# The same for one entry of the dense factors, over all the solves that read it.
_SOLVE_COST = 10_000


class SingularError(Exception):
    """The matrix has no inverse."""


@attrs.frozen(eq=False)
class _Round:
    """Pivots that share no entry. `below` and `beside` are their columns and rows in the rest."""

    taken: Positions
    kept: Positions
    pivots: Vector
    below: csr_array
    beside: csr_array


class Factors:
    def __init__(self, matrix: csc_array) -> None:
        if not np.isfinite(matrix.data).all():
            raise SingularError
        rest = csr_array(matrix, copy=True)
        rest.eliminate_zeros()
        self._order = _large_diagonal(rest)
        rest = rest[self._order]
        self._rounds: list[_Round] = []
        while (chosen := _pivots(rest)) is not None:
            taken, kept = np.flatnonzero(chosen), np.flatnonzero(~chosen)
            pivots, others = rest.diagonal()[taken], rest[kept]
            below, beside = others[:, taken], rest[taken][:, kept]
            self._rounds.append(_Round(taken, kept, pivots, below, beside))
            rest = others[:, kept] - below @ (diags_array(1 / pivots) @ beside)
        self.core_size = int(rest.shape[0])
        check_dense_core(self.core_size)
        self._core, self._swaps, status = lapack.dgetrf(rest.toarray(order="F"), overwrite_a=True)
        if status:
            raise SingularError

    def solve(self, vector: Vector) -> Vector:
        return self._substitute(vector[self._order], transposed=False)

    def solve_transposed(self, vector: Vector) -> Vector:
        result = np.empty_like(vector)
        result[self._order] = self._substitute(vector, transposed=True)
        return result

    def _substitute(self, vector: Vector, *, transposed: bool) -> Vector:
        known = []
        for each in self._rounds:
            known.append(vector[each.taken] / each.pivots)
            vector = vector[each.kept] - (each.beside.T if transposed else each.below) @ known[-1]
        result: Vector = lapack.dgetrs(self._core, self._swaps, vector, trans=int(transposed))[0]
        for each, part in zip(reversed(self._rounds), reversed(known), strict=True):
            rest, result = result, np.empty(len(each.taken) + len(each.kept))
            upper = each.below.T if transposed else each.beside
            result[each.kept], result[each.taken] = rest, part - upper @ rest / each.pivots
        return result


def _large_diagonal(matrix: csr_array) -> Positions:
    """An order of the rows that puts large entries on the diagonal."""
    costs = matrix.copy()
    costs.data = -np.log(np.abs(costs.data))
    # Whole numbers keep the matching from creeping on ties.
    costs.data = np.round(4 * (costs.data - costs.data.min(initial=0.0))) + 1
    try:
        return np.argsort(min_weight_full_bipartite_matching(costs)[1])
    except ValueError:
        raise SingularError from None


def _pivots(matrix: csr_array) -> Mask | None:
    """Stable pivots of little fill that share no entry; None once a dense step is quicker."""
    size, counts = matrix.shape[0], np.diff(matrix.indptr)
    if not counts.all():
        raise SingularError
    largest = np.maximum.reduceat(np.abs(matrix.data), matrix.indptr[:-1])
    stable = np.abs(matrix.diagonal()) > _LEAST_PIVOT * largest
    if not stable.any():
        return None
    fill = (counts - 1.0) * (np.bincount(matrix.indices, minlength=size) - 1.0)
    candidates = stable & (fill <= np.median(fill[stable]))
    rows = np.repeat(np.arange(size, dtype=matrix.indices.dtype), counts)
    ranks = fill + np.random.default_rng(0).random(size)
    chosen = _independent(candidates, rows, matrix.indices, ranks)
    saved = 2.0 * chosen.sum() * size * (size + _SOLVE_COST)
    return None if chosen.all() or saved < _ENTRY_COST * matrix.nnz + _ROUND_COST else chosen


def _independent(candidates: Mask, rows: Positions, columns: Positions, ranks: Vector) -> Mask:
    """Luby's method: a candidate that ranks before its neighbours is taken, and they are not."""
    chosen, undecided = np.zeros_like(candidates), candidates.copy()
    while undecided.any():
        live = undecided[rows] & undecided[columns] & (rows != columns)
        rows, columns = rows[live], columns[live]
        best = undecided.copy()
        best[np.where(ranks[rows] > ranks[columns], rows, columns)] = False
        if not best.any():
            break
        chosen |= best
        undecided &= ~best
        undecided[columns[best[rows]]] = undecided[rows[best[columns]]] = False
    return chosen
