"""Municipalities, census divisions and the 16 analytical regions (annex 3 of the 2018 paper).

A region's limits cut through some divisions. A `piece` is the part of a division in one region.
"""

from __future__ import annotations

import json
from pathlib import Path

import numpy as np
import pandas as pd

NAMES = {
    "RANA-01": "Montréal",
    "RANA-02": "Laval",
    "RANA-03": "Reste RMR Montréal",
    "RANA-04": "Péri-Montréal",
    "RANA-05": "RMR Québec",
    "RANA-06": "Péri-Québec",
    "RANA-07": "RMR Gatineau",
    "RANA-08": "Péri-Gatineau",
    "RANA-09": "RMR Sherbrooke",
    "RANA-10": "Péri-Sherbrooke",
    "RANA-11": "RMR Trois-Rivières",
    "RANA-12": "Péri-Trois-Rivières",
    "RANA-13": "RMR Saguenay",
    "RANA-14": "Péri-Saguenay",
    "RANA-15": "Reste du Nord",
    "RANA-16": "Est",
}
PIECE = ["division", "region"]
OUTSIDE_METROPOLITAN = "NONCMA"
# Region numbers by metropolitan area, and for the rest by administrative region.
_OF_METROPOLITAN = {"462": 3, "421": 5, "505": 7, "433": 9, "442": 11, "408": 13}
_ISLANDS = {"06": 1, "13": 2}
_OF_ADMINISTRATIVE = {
    "14": 4,
    "15": 4,
    "16": 4,
    "03": 6,
    "12": 6,
    "07": 8,
    "05": 10,
    "04": 12,
    "17": 12,
    "02": 14,
    "08": 15,
    "09": 15,
    "10": 15,
    "01": 16,
    "11": 16,
}
# Brome-Missisquoi and La Haute-Yamaska left Montérégie only in 2021.
_IN_2011 = {"2446": "16", "2447": "16"}
_KM_PER_DEGREE = 111.2
_LEAST_FACILITIES = 3


def municipalities(sources: Path) -> pd.DataFrame:
    """By code: division, administrative, metropolitan, region, and both censuses' population."""
    folder = sources / "geography"
    areas = pd.read_csv(folder / "pop_counts_da16_2016.csv", encoding="latin-1", dtype=str)
    areas = areas[areas["pr_id_16"] == "24"].astype({"da_pop_16": float})
    towns = areas.groupby("csd_id_16").agg(
        division=("cd_id_16", "first"),
        metropolitan=("cma_id_16", "first"),
        population_2016=("da_pop_16", "sum"),
    )
    inside = towns["metropolitan"].isin(list(_OF_METROPOLITAN))
    towns["metropolitan"] = towns["metropolitan"].where(inside, OUTSIDE_METROPOLITAN)
    towns["administrative"] = towns["division"].map(_administrative(folder / "mrc_s.dbf"))
    number = (
        towns["administrative"]
        .map(_ISLANDS)
        .fillna(towns["metropolitan"].map(_OF_METROPOLITAN))
        .fillna(towns["administrative"].map(_OF_ADMINISTRATIVE))
    )
    towns["region"] = [f"RANA-{int(each):02}" for each in number]
    earlier = pd.read_csv(folder / "total.csv", dtype=str).set_index("geo_code")["total"]
    counted = pd.to_numeric(earlier, errors="coerce").reindex(towns.index)
    return towns.assign(population_2011=counted.fillna(towns["population_2016"]))


def pieces(towns: pd.DataFrame) -> pd.DataFrame:
    found = towns.groupby(PIECE).agg(
        administrative=("administrative", "first"),
        metropolitan=("metropolitan", "first"),
        population_2011=("population_2011", "sum"),
        population_2016=("population_2016", "sum"),
    )
    return found[found["population_2016"] > 0]


def main_regions(pieces: pd.DataFrame) -> pd.Series[str]:
    """The region where most of each division's people live."""
    ranked = pieces["population_2016"].sort_values().reset_index()
    return ranked.groupby("division")["region"].last()


def _administrative(file: Path) -> dict[str, str]:
    """Each division's administrative region, from a dBase table of fixed-width fields."""
    content = file.read_bytes()
    records, start = int.from_bytes(content[4:8], "little"), int.from_bytes(content[8:10], "little")
    fields = [
        (content[at : at + 11].split(b"\0")[0].decode(), f"S{content[at + 16]}")
        for at in range(32, start - 32, 32)
    ]
    table = np.frombuffer(content, [("deleted", "S1"), *fields], records, start)
    pairs = zip(table["MRS_CO_MRC"], table["MRS_CO_REG"], strict=True)
    return {"24" + county[:2].decode(): region.decode() for county, region in pairs} | _IN_2011


def centres(sources: Path, facilities: pd.DataFrame) -> pd.DataFrame:
    """Each division's latitude, longitude and area.

    The middle of a northern outline is far from any town, so the median of a division's industrial
    facilities is used wherever it has a few.
    """
    file = sources / "geography" / "quebec_census_divisions.geojson"
    rows = {}
    for feature in json.loads(file.read_text(encoding="utf-8"))["features"]:
        shape = feature["geometry"]
        parts = shape["coordinates"] if shape["type"] == "MultiPolygon" else [shape["coordinates"]]
        area, longitude, latitude = np.sum([_moments(part[0]) for part in parts], axis=0)
        rows[str(feature["properties"]["cduid"])] = {
            "latitude": latitude / area,
            "longitude": longitude / area,
            "area": area * _KM_PER_DEGREE**2 * np.cos(np.radians(latitude / area)),
        }
    found = pd.DataFrame.from_dict(rows, orient="index")
    sites = facilities.groupby("division")[["latitude", "longitude"]]
    found.update(sites.median()[sites.size() >= _LEAST_FACILITIES])
    return found


def _moments(ring: list[list[float]]) -> np.ndarray:
    """A polygon's area in square degrees, and that times its centroid, by the shoelace formula."""
    x, y = np.array(ring).T
    cross = x[:-1] * y[1:] - x[1:] * y[:-1]
    signed = [cross.sum() / 2, cross @ (x[:-1] + x[1:]) / 6, cross @ (y[:-1] + y[1:]) / 6]
    return np.asarray(np.sign(cross.sum()) * np.array(signed))
