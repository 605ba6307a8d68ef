"""A user's GeoJSON, reduced to one MultiPolygon for each label of the model."""

from __future__ import annotations

import json
import unicodedata
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from .._config.entries import Entries, File
from .._config.schema import Config
from .._data.tables import read_table
from .._data.text import MEGABYTE, read_text
from .._errors import DataError, listing, suggest

_LARGEST = 200 * MEGABYTE
_ID = "id"


def read_outlines(entries: Entries, config: Config, labels: Sequence[str]) -> str:
    """GeoJSON whose features have a label as `id`, or "" if a shipped map fits no label."""
    file = File.parse(entries.table["file"], f"{entries.key}.file", entries.source_of("file"))
    features = _features(file)
    merged = _merges(entries, config)
    known = {_key(label): label for label in labels}

    def label_of(feature: dict[str, Any], name: str) -> str | None:
        value = _key(_properties(feature).get(name, ""))
        return known.get(merged.get(value, value))

    names = list(dict.fromkeys(name for feature in features for name in _properties(feature)))
    if "property" in entries.table:
        wanted = entries.get("property", str)
        if wanted not in names:
            raise entries.error(
                "property", f"{file.path} has no {wanted!r}. {suggest(wanted, names)}"
            )
        names = [wanted]
    found = {name: {label_of(feature, name) for feature in features} - {None} for name in names}
    most = max(map(len, found.values()), default=0)
    if file.source.shipped and most < len(labels):
        return ""
    if not most:
        examples = listing(f"{name} = {_properties(features[0]).get(name)!r}" for name in names)
        raise entries.error(
            "file",
            f"no feature of {file.path} has one of the labels {listing(labels)}. The first has "
            f"{examples or 'no property'}. Give each feature a property that holds its label.",
        )
    best = [name for name in names if len(found[name]) == most]
    if len({tuple(label_of(feature, name) for feature in features) for name in best}) > 1:
        raise entries.error(
            "file", f"{listing(best)} all hold labels in {file.path}. Name one as `property`."
        )
    shapes: dict[str, list[Any]] = {}
    for number, feature in enumerate(features, start=1):
        # Features without a label stay, under "", as the land around the model's regions.
        polygons = shapes.setdefault(label_of(feature, best[0]) or "", [])
        polygons += _polygons(feature.get("geometry"), file.path, number)
    if not any(polygons for label, polygons in shapes.items() if label):
        raise DataError(f"{file.path} has no polygon for any label. A map needs outlines.")
    kept = [
        {
            "type": "Feature",
            _ID: label,
            "properties": {},
            "geometry": {"type": "MultiPolygon", "coordinates": polygons},
        }
        for label, polygons in shapes.items()
        if polygons
    ]
    return json.dumps({"type": "FeatureCollection", "features": kept}, separators=(",", ":"))


def _features(file: File) -> list[dict[str, Any]]:
    text = read_text(file.path, encoding=file.options.get("encoding"), largest=_LARGEST)
    try:
        document = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise DataError(f"{file.path} is not JSON: {error}. Export it as GeoJSON.") from None
    features = document.get("features") if isinstance(document, dict) else None
    if not (isinstance(features, list) and features and all(isinstance(f, dict) for f in features)):
        raise DataError(f"{file.path} has no features. Export it as a GeoJSON FeatureCollection.")
    return features


def _properties(feature: dict[str, Any]) -> dict[str, Any]:
    own = feature.get("properties")
    return ({_ID: feature[_ID]} if _ID in feature else {}) | (own if isinstance(own, dict) else {})


def _key(value: Any) -> str:
    """GIS programs write the code 12 as 12, 12.0 or "12 ", and an accent in two ways."""
    whole = isinstance(value, float) and value.is_integer()
    return unicodedata.normalize("NFKC", str(int(value) if whole else value)).strip().casefold()


def _merges(entries: Entries, config: Config) -> dict[str, str]:
    """Where the table of `[data]` that `merged_by` names sends each label."""
    file = config.files.get(entries.get("merged_by", str, ""))
    if file is None:
        return {}
    table = read_table(file.path, having=("from", "to"), **file.options)
    rows = table.labels(["from", "to"])
    if "dimension" in table.columns:
        dims = table.labels(["dimension"])["dimension"].map(_key)
        rows = rows[dims.isin(["", _key(entries.get("dimension", str))])]
    return dict(zip(rows["from"].map(_key), rows["to"].map(_key), strict=True))


def _polygons(geometry: Any, path: Path, number: int) -> list[Any]:
    try:
        return [[_ring(ring) for ring in rings] for rings in _parts(geometry) if rings]
    except (KeyError, IndexError, TypeError, ValueError):
        raise DataError(
            f"{path}, feature {number}: its coordinates are not those of a polygon. "
            "Export the file again."
        ) from None


def _parts(geometry: Any) -> Iterator[Any]:
    kind = geometry["type"] if geometry else None
    if kind == "Polygon":
        yield geometry["coordinates"]
    elif kind == "MultiPolygon":
        yield from geometry["coordinates"]
    elif kind == "GeometryCollection":
        for each in geometry["geometries"]:
            yield from _parts(each)


def _ring(positions: Any) -> list[list[float]]:
    points = np.array([position[:2] for position in positions], dtype=float)
    if points.shape[1] != 2 or len(points) < 3 or not np.isfinite(points).all():
        raise ValueError
    ring: list[list[float]] = points.tolist()
    return ring if ring[0] == ring[-1] else [*ring, ring[0]]
