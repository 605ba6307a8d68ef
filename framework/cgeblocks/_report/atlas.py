"""Outlines projected on a plane, with the close-ups that make the small regions legible."""

from __future__ import annotations

import json
from collections.abc import Iterable

import attrs
import numpy as np
from matplotlib.path import Path

from .._algebra.graph import Vector

# A region is legible in a frame when a circle of this radius, in points, fits inside it.
_LEGIBLE = 4.0
_LEAST_ZOOM = 1.5
_STEPS_PER_POINT = 2
_CANDIDATES = 20


@attrs.frozen(eq=False)
class Region:
    """Outer rings turn one way and holes the other. `spot` is the point furthest inside."""

    rings: list[Vector]
    spot: Vector
    radius: float


@attrs.frozen(eq=False)
class Frame:
    """A rectangle of the plane, drawn at `size` points."""

    centre: Vector
    size: Vector
    scale: float

    @classmethod
    def around(cls, points: Vector, size: Iterable[float]) -> Frame:
        low, high, room = points.min(axis=0), points.max(axis=0), np.array(list(size), dtype=float)
        return cls((low + high) / 2, room, 0.96 / (max((high - low) / room) or 1))

    @property
    def corners(self) -> Vector:
        return self.centre + np.outer([-0.5, 0.5], self.size / self.scale)

    def holds(self, spot: Vector) -> bool:
        return bool((np.abs(spot - self.centre) * self.scale < self.size / 2 - _LEGIBLE).all())

    def shows(self, region: Region) -> bool:
        return self.holds(region.spot) and region.radius * self.scale >= _LEGIBLE

    def path(self, region: Region) -> Path | None:
        """What can be seen of a region, without detail that is finer than the eye."""
        low, high = self.corners
        margin = 3 / self.scale
        paths = []
        for ring in region.rings:
            if (ring.max(axis=0) > low).all() and (ring.min(axis=0) < high).all():
                near = np.clip(ring, low - margin, high + margin)
                thin = _thinned(near, 1 / (_STEPS_PER_POINT * self.scale))
                paths += [Path(thin, closed=True)] if len(thin) > 3 else []
        return Path.make_compound_path(*paths) if paths else None


def project(geojson: str) -> dict[str, Region]:
    shapes = {
        feature["id"]: [
            (np.array(ring), number > 0)
            for polygon in feature["geometry"]["coordinates"]
            for number, ring in enumerate(polygon)
        ]
        for feature in json.loads(geojson)["features"]
    }
    rings = [ring for shape in shapes.values() for ring, _ in shape]
    flat = iter(np.split(_flattened(np.vstack(rings)), np.cumsum([len(ring) for ring in rings])))
    return {
        label: _region([_oriented(next(flat), hole) for _, hole in shape])
        for label, shape in shapes.items()
    }


def close_ups(regions: list[Region], whole: Frame, width: float, height: float) -> list[Frame]:
    """One around all the regions that are too small, then one around the smallest that remains."""

    def too_small(frames: list[Frame]) -> list[Region]:
        return [each for each in regions if each.radius and not any(f.shows(each) for f in frames)]

    def around(some: list[Region], room: float) -> Frame:
        # Their hearts only: a town's region may stretch far into empty land.
        corners = [r.spot + side * max(r.radius, typical) for r in some for side in (-1, 1)]
        frame = Frame.around(np.array(corners), (room, height))
        # No closer than they need, so that their surroundings show.
        enough = 2.5 * _LEGIBLE / min(each.radius for each in some)
        return attrs.evolve(frame, scale=min(frame.scale, enough))

    def nearest(some: list[Region], room: float) -> Frame:
        least = min(some, key=lambda each: each.radius)
        return Frame(least.spot, np.array([room, height]), 1.75 * _LEGIBLE / least.radius)

    if not (small := too_small([whole])):
        return []
    typical = 2 * float(np.median([each.radius for each in small]))
    if not too_small([whole, wide := around(small, width)]):
        return [wide]
    wide = around(small, 0.68 * width)
    if wide.scale < _LEAST_ZOOM * whole.scale:
        wide = nearest(small, 0.68 * width)
    left = too_small([whole, wide])
    return [wide, nearest(left, 0.3 * width)] if left else [wide]


def _flattened(points: Vector) -> Vector:
    """Lambert's azimuthal equal-area projection. Other units than degrees are already flat."""
    east, north = points.T
    if np.abs(east).max() > 360 or np.abs(north).max() > 90:
        return points
    # A country may lie across the 180th meridian.
    east = east % 360 if np.ptp(east % 360) < min(np.ptp(east), 180) - 1e-6 else east
    if np.ptp(east) > 180:
        return points
    east, north = np.radians(east - (east.min() + east.max()) / 2), np.radians(north)
    middle = (north.min() + north.max()) / 2
    across = np.cos(north) * np.cos(east)
    stretch = np.sqrt(2 / (1 + np.sin(middle) * np.sin(north) + np.cos(middle) * across))
    up = np.cos(middle) * np.sin(north) - np.sin(middle) * across
    return np.column_stack([stretch * np.cos(north) * np.sin(east), stretch * up])


def _area(ring: Vector) -> float:
    x, y = (ring - ring[0]).T
    return float(x[:-1] @ y[1:] - x[1:] @ y[:-1]) / 2


def _oriented(ring: Vector, hole: bool) -> Vector:
    return ring[::-1] if (_area(ring) > 0) == hole else ring


def _thinned(ring: Vector, step: float) -> Vector:
    moved = np.diff(np.round(ring / step), axis=0).any(axis=1)
    return np.vstack([ring[:-1][moved], ring[:-1][moved][:1]])


def _region(rings: list[Vector]) -> Region:
    main = max(rings, key=_area)
    if _area(main) <= 0:
        return Region(rings, main[0], 0.0)
    low, high = main.min(axis=0), main.max(axis=0)
    grid = np.linspace(low, high, _CANDIDATES + 2)[1:-1]
    spots = np.stack(np.meshgrid(*grid.T), axis=-1).reshape(-1, 2)
    limits = [main, *(ring for ring in rings if _area(ring) < 0)]
    limits = [thin for ring in limits if len(thin := _thinned(ring, max(high - low) / 60)) > 3]
    inside = sum(Path(ring).contains_points(spots) for ring in limits) == 1
    if not np.any(inside):
        return Region(rings, (low + high) / 2, min(high - low) / _CANDIDATES)
    spots = spots[inside]
    starts = np.vstack([ring[:-1] for ring in limits])
    sides = np.vstack([np.diff(ring, axis=0) for ring in limits])
    offsets = spots[:, None] - starts
    along = (offsets * sides).sum(axis=2) / np.maximum((sides**2).sum(axis=1), 1e-300)
    distances = np.linalg.norm(offsets - along.clip(0, 1)[..., None] * sides, axis=2).min(axis=1)
    return Region(rings, spots[distances.argmax()], float(distances.max()))
