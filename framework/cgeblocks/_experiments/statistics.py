"""From the changes in each draw to intervals, signs and each parameter's share of the variance.

`changes` has a row for each draw that was solved, and a column for each measured cell.
"""

from __future__ import annotations

import numpy as np
from scipy.interpolate import BarycentricInterpolator

from .._algebra.cells import Mask
from .._algebra.graph import Vector
from .measures import signs
from .plan import QUADRATURE, Plan, sobol_points

_INTERPOLATED_DRAWS = 4096
_CELLS_AT_ONCE = 2000
_HIGHEST_DEGREE = 3
_DRAWS_PER_TERM = 3


def summarise(
    plan: Plan, solved: Mask, changes: Vector, central: Vector, noise: Vector
) -> dict[str, Vector]:
    """The mean, sd, low, high and same_sign of each cell. A failed draw keeps no sign."""
    found = {
        name: np.full(len(central), np.nan) for name in ("mean", "sd", "low", "high", "same_sign")
    }
    if not is_usable(plan, solved):
        return found
    weights = plan.weights[solved] / plan.weights[solved].sum()
    found["mean"] = weights @ changes
    found["sd"] = np.sqrt(weights @ (changes - found["mean"]) ** 2)
    # A few nodes have no useful quantiles; the polynomial through them has.
    interpolate = _interpolation(plan) if plan.method == QUADRATURE else None
    tails, sign = [(1 - plan.level) / 2, (1 + plan.level) / 2], signs(central, noise)
    for start in range(0, len(central), _CELLS_AT_ONCE):
        some = slice(start, start + _CELLS_AT_ONCE)
        sample = changes[:, some] if interpolate is None else interpolate @ changes[:, some]
        # Hazen's rule puts each point in the middle of its stratum, as Sobol's are on average.
        found["low"][some], found["high"][some] = np.quantile(sample, tails, 0, method="hazen")
        kept = (signs(sample, noise[some]) == sign[some]).mean(axis=0) * solved.mean()
        found["same_sign"][some] = np.where(sign[some] == 0, np.nan, kept)
    return found


def is_usable(plan: Plan, solved: Mask) -> bool:
    """A quadrature needs every node."""
    return bool(solved.all() if plan.method == QUADRATURE else solved.sum() > 1)


def variance_shares(plan: Plan, solved: Mask, changes: Vector, noise: Vector) -> Vector:
    """By parameter and cell, the share of the variance that the parameter explains on its own.

    These are first-order Sobol indices, from a regression on a polynomial in each parameter.
    They are NaN where nothing varies, and where there are too few draws to tell.
    """
    points, count = plan.points[solved], len(plan.distributions)
    if plan.method == QUADRATURE:
        degree = len(np.unique(plan.points[:, 0])) - 1
    else:
        degree = min(_HIGHEST_DEGREE, len(points) // (_DRAWS_PER_TERM * count))
    if not degree or not is_usable(plan, solved):
        return np.full((count, len(noise)), np.nan)
    weights = plan.weights[solved] / plan.weights[solved].sum()
    roots = np.sqrt(weights)[:, None]
    bases = []
    for column in points.T:
        powers = np.vander((column - column.mean()) / column.std(), degree + 1, increasing=True)
        bases.append(np.linalg.qr(roots * powers)[0][:, 1:])
    deviations = roots * (changes - weights @ changes)
    fitted = np.linalg.pinv(np.hstack(bases)) @ deviations
    explained = (fitted**2).reshape(count, degree, -1).sum(axis=1)
    variance = (deviations**2).sum(axis=0)
    # A sample's parameters are never quite uncorrelated, so their shares could pass 1.
    whole = np.maximum(variance, explained.sum(axis=0))
    return np.asarray(explained / np.where(variance > noise**2, whole, np.nan))


def _interpolation(plan: Plan) -> Vector:
    """The matrix that takes values at the nodes to their polynomial's at many random points."""
    sample = sobol_points(list(plan.distributions.values()), _INTERPOLATED_DRAWS, plan.seed)
    matrix = np.ones((len(sample), len(plan.points)))
    for column, wanted in zip(plan.points.T, sample.T, strict=True):
        nodes, which = np.unique(column, return_inverse=True)
        gaps = nodes[:, None] - nodes + np.eye(len(nodes))
        # Given its weights, the interpolator draws no random number.
        basis = BarycentricInterpolator(nodes, np.eye(len(nodes)), wi=1 / gaps.prod(axis=1))
        matrix *= basis(wanted)[:, which]
    return matrix
