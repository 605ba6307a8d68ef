"""python -m cgeblocks_configs.quebec.recipe.outlines --sources DIR --out FILE

Outlines of the 16 regions, from those of the census divisions. A division goes whole to the region
where most of its people live, so the limits of the metropolitan regions are approximate.
"""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

import click
import pandas as pd
import shapely
from shapely.geometry import mapping, shape

DIVISIONS = Path(__file__).parents[1] / "data" / "regional" / "divisions.csv"
# In degrees, or square degrees: finer than a pixel of the report's close-ups.
_TOLERANCE = 0.02
_SMALLEST_ISLAND = 0.002
_SMALLEST_NORTHERN_ISLAND = 0.1
_NORTH = 50
_GRID = 0.001


def outlines(sources: Path) -> dict[str, Any]:
    file = sources / "geography" / "quebec_census_divisions.geojson"
    region_of = pd.read_csv(DIVISIONS, index_col="division")["region"]
    divisions: dict[str, list[Any]] = {region: [] for region in sorted(set(region_of))}
    for feature in json.loads(file.read_text(encoding="utf-8"))["features"]:
        outline = shapely.make_valid(shape(feature["geometry"]))
        divisions[region_of[feature["properties"]["cduid"]]].append(outline)
    merged = [_without_specks(shapely.union_all(each)) for each in divisions.values()]
    # As a coverage, so that neighbours keep the same border.
    simple = shapely.set_precision(shapely.coverage_simplify(merged, _TOLERANCE), _GRID)
    features = [
        {"type": "Feature", "id": region, "properties": {}, "geometry": mapping(outline)}
        for region, outline in zip(divisions, shapely.orient_polygons(simple), strict=True)
    ]
    return {"type": "FeatureCollection", "features": features}


def _without_specks(outline: Any) -> Any:
    kept = []
    for part in shapely.get_parts(outline):
        least = _SMALLEST_NORTHERN_ISLAND if part.centroid.y > _NORTH else _SMALLEST_ISLAND
        if part.area > least:
            holes = [ring for ring in part.interiors if shapely.Polygon(ring).area > least]
            kept.append(shapely.Polygon(part.exterior, holes))
    return shapely.MultiPolygon(kept)


@click.command()
@click.option("--sources", required=True, type=click.Path(exists=True, path_type=Path))
@click.option("--out", required=True, type=click.Path(dir_okay=False, path_type=Path))
def main(sources: Path, out: Path) -> None:
    """Write the outlines of Quebec's regions as GeoJSON."""
    try:
        out.write_text(json.dumps(outlines(sources), separators=(",", ":")) + "\n")
    except OSError as error:
        raise click.ClickException(str(error)) from None


if __name__ == "__main__":
    main()
