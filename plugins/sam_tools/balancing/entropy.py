"""The cells nearest to a prior that meet linear constraints, by Newton's method on the dual.

Minimise the sum of |x| (ln(x / prior) - 1) / uncertainty subject to A x = b. At the optimum
x = prior * exp(sign(prior) * uncertainty * A'λ), so no cell changes its sign.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any, NoReturn

import attrs
import numpy as np
from numpy.typing import NDArray
from scipy import linalg, optimize, sparse
from scipy.sparse.linalg import splu

from cgeblocks import DataError

from ..layout import some

Vector = NDArray[np.float64]

AIM = 1e-13
# Totals that were computed in floating point disagree a little; this much is no conflict.
TOLERANCE = 1e-10
_MOST_STEPS = 200
_PATIENCE = 25
# Constraints are often redundant (rows and columns share a grand total): damp the null space.
_RIDGE = 1e-12
_LARGEST_LOG_GROWTH = 8.0
_VANISHED = 1e-9
_MOST_CELLS_TO_DIAGNOSE = 50_000


@attrs.frozen(eq=False)
class Constraints:
    """`matrix @ cells == targets`, with the words that name each line in a message."""

    matrix: Any
    targets: Vector
    name: Callable[[int], str]

    def names(self, lines: Iterable[Any]) -> str:
        return some((self.name(int(line)) for line in lines), most=6)


def nearest(prior: Vector, uncertainty: Vector, constraints: Constraints) -> Vector:
    """The solution. A cell of uncertainty zero is fixed, and a zero stays zero."""
    cells = _clear_zero_targets(prior, uncertainty, constraints)
    solved, gaps = _newton(cells, uncertainty, constraints)
    vanished = (np.abs(solved) < _VANISHED * np.abs(cells)) & (cells != 0)
    if vanished.any():
        # The optimum may lie on the boundary, which Newton's method only approaches.
        cleared, cleared_gaps = _newton(np.where(vanished, 0.0, solved), uncertainty, constraints)
        if cleared_gaps.max() <= max(AIM, min(gaps.max(), TOLERANCE)):
            return cleared
    if gaps.max(initial=0.0) > TOLERANCE:
        _explain(cells, uncertainty, constraints, gaps)
    return solved


def _clear_zero_targets(prior: Vector, uncertainty: Vector, constraints: Constraints) -> Vector:
    """Empty the lines that must come to zero, and refuse those that cannot reach their target."""
    matrix, cells = constraints.matrix, prior.copy()
    magnitude = abs(matrix)
    held = np.where(uncertainty == 0, prior, 0.0)
    needed = constraints.targets - matrix @ held
    noise = TOLERANCE * np.maximum(magnitude @ np.abs(held), np.abs(constraints.targets))
    while True:
        signs = np.sign(cells - held)
        net, gross = matrix @ signs, magnitude @ np.abs(signs)
        can_rise, can_fall = gross + net > 1e-12 * gross, gross - net > 1e-12 * gross
        stuck = np.flatnonzero(((needed > noise) & ~can_rise) | ((needed < -noise) & ~can_fall))
        if len(stuck):
            line = stuck[0]
            cause = "it has no cell that may change"
            if gross[line]:
                cause = "the cells that may change all have the opposite sign"
            others = f" The same goes for {constraints.names(stuck[1:])}." if stuck[1:].size else ""
            raise DataError(
                f"Cannot meet {constraints.name(line)}: it lacks {needed[line]:.10g}, and {cause}."
                f"{others} Correct the total, or give a first estimate to a cell that is empty."
            )
        emptied = (np.abs(needed) <= 1e-3 * noise) & (can_rise != can_fall)
        if not emptied.any():
            return cells
        cells[(magnitude.T @ emptied.astype(float) > 0) & (uncertainty > 0)] = 0.0


def _newton(start: Vector, uncertainty: Vector, constraints: Constraints) -> tuple[Vector, Vector]:
    """The best cells found, and each constraint's gap as a share of its size."""
    free = (uncertainty > 0) & (start != 0)
    held = np.where(free, 0.0, start)
    matrix = constraints.matrix if free.all() else constraints.matrix[:, np.flatnonzero(free)]
    magnitude, transposed = abs(matrix), matrix.T.tocsr()
    needed = constraints.targets - constraints.matrix @ held
    held_size = abs(constraints.matrix) @ np.abs(held) + np.abs(constraints.targets)
    signs, spread = np.sign(start[free]), uncertainty[free]
    sizes = np.abs(start[free])
    best, best_gaps, stalled = sizes, np.full(len(needed), np.inf), 0
    for _ in range(_MOST_STEPS):
        residual = needed - matrix @ (signs * sizes)
        gaps = 2 * np.abs(residual) / np.maximum(magnitude @ sizes + held_size, 1e-300)
        worst, record = gaps.max(initial=0.0), best_gaps.max(initial=0.0)
        stalled = 0 if worst < 0.9 * record else stalled + 1
        if worst <= record:
            best, best_gaps = sizes, gaps
        if worst <= AIM or stalled > (1 if record <= TOLERANCE else _PATIENCE):
            break
        step = _direction(matrix, transposed, sizes * spread, residual)
        growth = signs * spread * (transposed @ step)
        length = _step_length(growth, sizes / spread, float(step @ residual))
        if length == 0:
            break
        sizes = np.maximum(sizes * np.exp(length * growth), 1e-200)
    held[free] = signs * best
    return held, best_gaps


def _direction(matrix: Any, transposed: Any, curvature: Vector, residual: Vector) -> Vector:
    weighted = sparse.csr_array(
        (matrix.data * curvature[matrix.indices], matrix.indices, matrix.indptr), matrix.shape
    )
    hessian = weighted @ transposed
    diagonal = hessian.diagonal()
    scale = np.divide(1.0, np.sqrt(diagonal), out=np.zeros(len(diagonal)), where=diagonal > 0)
    lines = len(scale)
    if lines <= 200 or (lines <= 6000 and hessian.nnz > 10 * lines):
        dense = hessian.toarray()
        dense *= scale
        dense *= scale[:, None]
        dense[np.diag_indices(lines)] += _RIDGE
        factors = linalg.lu_factor(dense.T, overwrite_a=True, check_finite=False)
        return np.asarray(scale * linalg.lu_solve(factors, scale * residual))
    scaling = sparse.diags_array(scale)
    damped = (scaling @ hessian @ scaling + _RIDGE * sparse.eye_array(lines)).tocsc()
    factors = splu(damped, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
    return np.asarray(scale * factors.solve(scale * residual))


def _step_length(growth: Vector, weights: Vector, slope: float) -> float:
    """Backtrack until the dual improves; its change is written so that nothing large cancels."""
    length = _LARGEST_LOG_GROWTH / max(float(growth.max(initial=0.0)), _LARGEST_LOG_GROWTH)
    for _ in range(60):
        if weights @ (np.expm1(length * growth) - length * growth) <= 0.9 * length * slope:
            return length
        length /= 2
    return 0.0


def _explain(
    cells: Vector, uncertainty: Vector, constraints: Constraints, gaps: Vector
) -> NoReturn:
    """Name constraints that conflict: those that price the smallest possible shortfall."""
    remedy = "Correct these totals, free a fixed cell, or give a first estimate to an empty cell."
    free = np.flatnonzero((uncertainty > 0) & (cells != 0))
    if len(free) <= _MOST_CELLS_TO_DIAGNOSE:
        needed = constraints.targets - constraints.matrix @ np.where(uncertainty > 0, 0.0, cells)
        slack = sparse.eye_array(len(needed))
        signed = constraints.matrix[:, free] @ sparse.diags_array(np.sign(cells[free]))
        found = optimize.linprog(
            np.r_[np.zeros(len(free)), np.ones(2 * len(needed))],
            A_eq=sparse.hstack([signed, slack, -slack]),
            b_eq=needed,
            options={"time_limit": 10},
        )
        if found.success and found.fun > 0:
            priced = np.flatnonzero(np.abs(found.eqlin.marginals) > 1e-9)
            raise DataError(
                f"These cannot all be met, by {found.fun:.6g}, while zeros, signs and fixed cells "
                f"are kept: {constraints.names(priced[np.argsort(-gaps[priced])])}. {remedy}"
            )
    unmet = np.argsort(-gaps)[: np.count_nonzero(gaps > TOLERANCE)]
    raise DataError(
        "No table was found that keeps zeros, signs and fixed cells and meets "
        f"{constraints.names(unmet)}; the first is off by {gaps.max():.2g} of its size. {remedy}"
    )
