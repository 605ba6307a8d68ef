"""Bilateral flows that meet their totals, without dust."""

from __future__ import annotations

import warnings
from contextlib import suppress

import numpy as np
import pandas as pd

from cgeblocks import CgeWarning, DataError

from ..balancing import ras
from ..balancing.entropy import Vector

# A flow is negligible below these shares of the smaller of its two ends, or of the whole table.
_OF_SMALLER_END, _OF_TABLE = 1e-3, 1e-6
_ROUNDING = 1e-13
_OPENING = 1e-6


def fitted(prior: Vector, origins: Vector, destinations: Vector, what: str) -> Vector:
    """RAS, run again without the negligible flows. The prior's zeros give way only if they must."""
    try:
        flows = _scaled(prior, origins, destinations)
    except DataError:
        warnings.warn(
            f"The keys do not fit the zeros in {what}, so some of these became flows.",
            CgeWarning,
            stacklevel=2,
        )
        opened = np.where(prior > 0, prior, _OPENING * (prior.max() or 1.0))
        flows = _scaled(opened, origins, destinations)
    negligible = np.maximum(
        _OF_SMALLER_END * np.minimum.outer(origins, destinations), _OF_TABLE * origins.sum()
    )
    largest = (flows == flows.max(axis=0)) | (flows == flows.max(axis=1, keepdims=True))
    # A small flow may be the only link between two groups of regions; then drop fewer.
    for leniency in (1.0, 1e-3, 1e-6):
        dust = (flows > 0) & (flows < leniency * negligible) & ~largest
        if not dust.any():
            break
        with suppress(DataError):
            return _scaled(np.where(dust, 0.0, flows), origins, destinations)
    return flows


def local_first(prior: Vector, supply: Vector, demand: Vector, what: str) -> Vector:
    """The regional-balance method: a region serves itself, and only what is left over is traded."""
    own = np.minimum(supply, demand)
    sides = np.array([supply, demand])
    left = np.where(sides - own > _ROUNDING * sides, sides - own, 0.0)
    # Balances this small are the rounding of the keys, which the last balancing absorbs.
    if (left <= _OF_TABLE * sides).all() or not left.any(axis=1).all():
        return np.diag(own)
    return np.asarray(np.diag(own) + fitted(prior, left[0], left[1], what))


def _scaled(prior: Vector, origins: Vector, destinations: Vector) -> Vector:
    # The two sides agree only as closely as the national SAM balances.
    destinations = destinations * origins.sum() / destinations.sum()
    start = prior * np.outer(origins > 0, destinations > 0)
    start = start * (origins / np.maximum(start.sum(axis=1), 1e-300))[:, None]
    return np.asarray(ras(pd.DataFrame(start), pd.Series(origins), pd.Series(destinations)))
