"""Saying why a system is singular, or where a solve got stuck."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from scipy.sparse import csc_array, csr_array, eye_array
from scipy.sparse.csgraph import maximum_bipartite_matching
from scipy.sparse.linalg import splu

from .._algebra.graph import Vector
from .._errors import ModelError, listing
from .linear import Factors, SingularError
from .system import System

# Past this growth of a scaled solution, rounding alone decides the answer.
_MOST_AMPLIFICATION = 1e11
_MOST_NAMED = 6


def regular_factors(system: System, jacobian: csc_array) -> Factors:
    """The Jacobian's factors, or an error that names what makes it singular."""
    if len(broken := np.unique(jacobian.indices[~np.isfinite(jacobian.data)])):
        named = listing(map(system.describe_row, broken[:6]))
        raise ModelError(f"these equations have no derivative at the benchmark: {named}.")
    probe = np.random.default_rng(0).standard_normal(system.size)
    try:
        factors = Factors(jacobian)
        answer = factors.solve(probe)
        # No vector comes near a random right-hand side of a singular system.
        missed = np.linalg.norm(jacobian @ answer - probe)
        if np.abs(answer).max() < _MOST_AMPLIFICATION and missed < 1e-3:
            return factors
    except SingularError:
        pass
    pattern = csr_array(jacobian, copy=True)
    pattern.eliminate_zeros()
    rows, columns = _surplus(pattern), _surplus(csr_array(pattern.T))
    kind = "structurally"
    if not len(rows):
        rows, columns, kind = *_null_space(jacobian, probe), "numerically"
    hint = "Check the closure's swaps, and that no equation repeats others."
    if system.closure.numeraire is None:
        hint = 'No price is fixed: name one with [closure] numeraire = "...".'
    raise ModelError(
        f"the system is square but {kind} singular. These equations depend on each other: "
        f"{_named(rows, system.describe_row)}. These variables are left undetermined: "
        f"{_named(columns, system.describe_unknown)}. {hint}"
    )


def worst_equations(system: System, residual: Vector) -> str:
    size = np.nan_to_num(np.abs(residual), nan=np.inf)
    return ", ".join(
        f"{system.describe_row(row)} "
        + (f"is off by {size[row]:.2g}" if np.isfinite(residual[row]) else "is not a number")
        for row in np.argsort(-size, kind="stable")[:3]
    )


def _surplus(pattern: csr_array) -> list[int]:
    """The rows that compete for too few columns: Dulmage and Mendelsohn's overdetermined part."""
    row_of = maximum_bipartite_matching(pattern, perm_type="row")
    found = sorted(set(range(pattern.shape[0])) - set(row_of.tolist()))
    seen = set(found)
    for row in found:
        for rival in row_of[pattern.indices[pattern.indptr[row] : pattern.indptr[row + 1]]]:
            if rival not in seen:
                seen.add(rival)
                found.append(int(rival))
    return found


def _null_space(jacobian: csc_array, probe: Vector) -> tuple[list[int], list[int]]:
    """The largest entries of the left and right null vectors, by inverse iteration."""
    nudged = csc_array(jacobian + 1e-12 * eye_array(len(probe)))
    try:
        factors = Factors(nudged)
        vectors = factors.solve_transposed(probe), factors.solve(probe)
    except SingularError:
        plain = splu(nudged)
        vectors = plain.solve(probe, trans="T"), plain.solve(probe)
    left, right = (
        [int(i) for i in np.argsort(-size, kind="stable") if size[i] > 1e-6 * size.max()]
        for size in map(np.abs, vectors)
    )
    return left, right


def _named(indices: list[int], describe: Callable[[int], str]) -> str:
    """All of a few; of many, the first cell of each of the first few names."""
    shown = list(map(describe, indices[:2000]))
    if len(shown) > _MOST_NAMED:
        firsts: dict[str, str] = {}
        for text in shown:
            firsts.setdefault(text.split("[")[0], text)
        shown = list(firsts.values())[:_MOST_NAMED]
    more = len(indices) - len(shown)
    return ", ".join(shown) + (f" and {more:,} more" if more else "")
