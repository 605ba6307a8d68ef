"""The LU factors of a Jacobian."""

from __future__ import annotations

import numpy as np
from scipy.sparse import csc_array, csr_array
from scipy.sparse.csgraph import min_weight_full_bipartite_matching
from scipy.sparse.linalg import splu

from .._algebra.graph import Vector


class SingularError(Exception):
    """The matrix has no inverse."""


class Factors:
    """Puts large entries on the diagonal first, so that pivoting leaves the ordering alone."""

    def __init__(self, matrix: csc_array) -> None:
        if not np.isfinite(matrix.data).all():
            raise SingularError
        by_row = csr_array(matrix, copy=True)
        by_row.eliminate_zeros()
        costs = by_row.copy()
        costs.data = -np.log(np.abs(costs.data))
        # Whole numbers keep the matching from creeping on ties.
        costs.data = np.round(4 * (costs.data - costs.data.min(initial=0.0))) + 1
        try:
            _, columns = min_weight_full_bipartite_matching(costs)
            self._order = np.argsort(columns)
            self._lu = splu(
                csc_array(by_row[self._order]),
                permc_spec="MMD_AT_PLUS_A",
                diag_pivot_thresh=1e-4,
                options={"SymmetricMode": True},
            )
        except (ValueError, RuntimeError):
            raise SingularError from None

    def solve(self, vector: Vector) -> Vector:
        return np.asarray(self._lu.solve(vector[self._order]))

    def solve_transposed(self, vector: Vector) -> Vector:
        result = np.empty_like(vector)
        result[self._order] = self._lu.solve(vector, trans="T")
        return result
