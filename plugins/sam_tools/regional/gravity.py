"""The structural gravity model of Lemelin and Robichaud (2018, equations T001 to T004).

Flows are X_i Q_j τ_ij / (Ω_i Φ_j). The resistances Ω and Φ are whatever makes them add up to the
supplies X and the demands Q, so solving the model is RAS with the attractiveness τ as the prior.
"""

from __future__ import annotations

import warnings

import numpy as np
import pandas as pd

from cgeblocks import CgeWarning, DataError

from ..balancing import ras
from ..balancing.entropy import Vector
from ..layout import some
from .keys import square

_EARTH_RADIUS_KM = 6371.0


def distances(places: pd.DataFrame) -> pd.DataFrame:
    """Great-circle kilometres between places that have a `latitude` and a `longitude`, in degrees.

    Within a place the distance is the mean radius of a disc of its `area` (km²), if that is given,
    and otherwise a quarter of the way to the nearest other place.
    """
    for column, limit in (("latitude", 90), ("longitude", 360)):
        if column not in places:
            raise DataError(f"The coordinates have no column {column!r}. Add it, in degrees.")
        if len(bad := places.index[~(places[column].abs() <= limit)]):
            raise DataError(f"The {column} of {bad[0]!r} must be in degrees, within ±{limit}.")
    north, east = (np.radians(places[c].to_numpy(dtype=float)) for c in ("latitude", "longitude"))
    haversine = (
        np.sin((north[:, None] - north) / 2) ** 2
        + np.outer(np.cos(north), np.cos(north)) * np.sin((east[:, None] - east) / 2) ** 2
    )
    apart = 2 * _EARTH_RADIUS_KM * np.arcsin(np.sqrt(haversine.clip(0, 1)))
    np.fill_diagonal(apart, np.inf)
    if len(same := np.argwhere(apart == 0)):
        first, second = places.index[same[0]]
        raise DataError(f"{first!r} and {second!r} have the same coordinates. Move one of them.")
    area = places.reindex(columns=["area"])["area"].to_numpy(dtype=float)
    if len(bad := places.index[area <= 0]):
        raise DataError(f"The area of {bad[0]!r} must be above zero, or blank.")
    np.fill_diagonal(apart, np.where(np.isnan(area), _within(apart), 2 / 3 * np.sqrt(area / np.pi)))
    return pd.DataFrame(apart, index=places.index, columns=places.index)


def _within(apart: Vector) -> Vector:
    """The distance within a place of unknown size: a quarter of the way to its nearest."""
    if len(apart) == 1:
        return np.ones(1)
    return np.asarray(np.where(np.eye(len(apart)), np.inf, apart).min(axis=1) / 4)


def attractiveness(
    distances: pd.DataFrame, elasticity: float = 2.5, local_preference: float = 0.0
) -> pd.DataFrame:
    """τ = distance^(1 − elasticity), times exp(local_preference) within a place (T004).

    A distance of zero within a place is estimated as in `distances`, with a warning.
    """
    if not (1 <= elasticity <= 20 and abs(local_preference) <= 20):
        raise DataError(
            f"The elasticity is {elasticity} and the local preference {local_preference}. Choose "
            "an elasticity from 1 to 20 and a local preference from -20 to 20."
        )
    apart = square(distances, list(distances.index), "The distances")
    if len(zero := np.argwhere(apart + np.eye(len(apart)) == 0)):
        origin, destination = distances.index[zero[0]]
        raise DataError(
            f"The distance from {origin!r} to {destination!r} is zero. Give the typical length "
            "of a delivery."
        )
    if (unknown := apart.diagonal() == 0).any():
        warnings.warn(
            f"No distance is given within {some(map(repr, distances.index[unknown]))}, so it is "
            "taken as a quarter of the way to the nearest other place.",
            CgeWarning,
            stacklevel=2,
        )
        apart = apart + np.diag(unknown * _within(apart))
    factors = apart ** (1 - elasticity) * np.exp(local_preference * np.eye(len(apart)))
    return pd.DataFrame(factors, index=distances.index, columns=distances.index)


def aggregate_attractiveness(attractiveness: pd.DataFrame, weights: pd.DataFrame) -> pd.DataFrame:
    """The attractiveness between regions that reproduces the gravity flows between small places.

    `weights` has a row for each place and a column for each region, and holds the part of the
    place's population that is in the region. The model is solved with these weights as supplies and
    demands, added up, and inverted. The regions' resistances are set to 1: they only scale rows and
    columns, which cancels wherever the result is used.
    """
    of_place, of_region = weights.sum(axis=1), weights.sum(axis=0)
    if not ((weights >= 0).all(axis=None) and (of_place > 0).all() and (of_region > 0).all()):
        raise DataError("Weights cannot be negative or blank, and each place and region needs one.")
    places = list(weights.index)
    prior = pd.DataFrame(square(attractiveness, places, "The attractiveness"), places, places)
    membership = weights.div(of_place, axis=0)
    flows: pd.DataFrame = membership.T @ ras(prior, of_place, of_place) @ membership
    return flows.div(of_region / of_region.sum(), axis=0).div(of_region, axis=1)
