"""The `[report]` table, users' GeoJSON files, and Quebec's outlines."""

import json
import os
import re
from importlib import resources
from pathlib import Path

import numpy as np
import pytest
from shapely.geometry import Point, shape
from support import invented

from cgeblocks import CgeError, Model
from cgeblocks._config.schema import load_config, section
from cgeblocks._report.atlas import project
from cgeblocks._report.maps import _atlas
from cgeblocks._report.outlines import read_outlines
from cgeblocks._report.settings import read_settings
from cgeblocks_configs.quebec.recipe.outlines import outlines

ROOT = Path(__file__).resolve().parents[2]
QUEBEC = resources.files("cgeblocks_configs").joinpath("quebec/outlines.geojson").read_text()
REGIONS = ["R01", "R02", "R03"]


@pytest.fixture(scope="module")
def read():
    structure = Model(invented(periods=1))._calibrated.structure

    def settings(*overlays, **report):
        return read_settings(load_config(invented(*overlays, report=report)), structure)

    return settings


def shapes(text):
    return {feature["id"]: shape(feature["geometry"]) for feature in json.loads(text)["features"]}


def first(**changes):
    return lambda document: document["features"][0].update(changes)


@pytest.mark.parametrize(
    ("report", "message"),
    [
        ({"headline": {}}, "Did you mean 'headlines'"),
        ({"headlines": {"GDP_REAL": "GDP"}}, "no symbol 'GDP_REAL'. Did you mean"),
        ({"headlines": {"W": {"measure": "point"}}}, "Did you mean 'points'"),
        ({"headlines": {"W": 3}}, "must be text"),
        ({"map": "x.geojson"}, "must be a table"),
        ({"map": {"variable": "IT"}}, "IT is not divided by 'region'"),
        ({"map": {"variable": "PT"}}, "PT is a price with no total by industry"),
        ({"map": {"file": "absent.geojson"}}, "does not exist"),
        ({"ranking": {"dimension": "industrie"}}, "Did you mean 'industry'"),
        ({"flows": {"to": "origin"}}, "must differ"),
    ],
)
def test_a_wrong_entry_is_refused_with_a_remedy(read, report, message):
    with pytest.raises(CgeError, match=re.escape(message)):
        read(**report)


def test_the_manuals_example_is_accepted(read, tmp_path):
    example = re.search(
        r"```toml\nextends.*?\n(.*?)```", (ROOT / "docs/report.md").read_text("utf-8"), re.S
    )
    (tmp_path / "mine.toml").write_text(example[1])
    settings, _ = read(str(tmp_path / "mine.toml"))
    assert (settings["map"]["variable"], settings["headlines"]["TOT"]) == ("TCHO", False)
    assert "flows" not in settings


def test_quebecs_map_and_credit_do_not_follow_other_data(read, geojson):
    assert read("quebec/report")[1] == ""
    settings, text = read("quebec/report", map={"file": geojson(REGIONS)})
    assert (list(shapes(text)), settings["map"]["credit"]) == (REGIONS, "")


def test_labels_are_found_whatever_their_case_and_parts_are_joined(read, geojson):
    _, text = read(map={"file": geojson([" r01", "\uff3202", "sea", "R02"])})
    assert {label: each.area for label, each in shapes(text).items()} == {"R01": 1, "R02": 2, "": 1}


@pytest.mark.parametrize(
    ("labels", "change", "message"),
    [
        (["a", "b"], None, "The first has area = 1, code = 'a'"),
        (REGIONS, lambda document: document.pop("features"), "FeatureCollection"),
        (REGIONS, first(geometry={"type": "Polygon", "coordinates": [[1, 2]]}), "feature 1"),
        (["R01"], first(geometry={"type": "Point", "coordinates": [1, 2]}), "no polygon"),
        (["R01"], first(id="R02"), "Name one as `property`"),
    ],
)
def test_a_file_that_cannot_be_drawn_is_refused(read, geojson, labels, change, message):
    with pytest.raises(CgeError, match=message):
        read(map={"file": geojson(labels, change)})


def test_the_projection_keeps_areas_and_joins_the_180th_meridian():
    def box(label, west, south):
        corners = [(0, 0), (1, 0), (1, 1), (0, 1), (0, 0)]
        ring = [[west + x, south + y] for x, y in corners]
        return {"id": label, "geometry": {"coordinates": [[ring]]}}

    boxes = [box("west", 179, 10), box("east", -180, 10), box("north", 179, 60)]
    regions = project(json.dumps({"features": boxes}))
    for label, south in [("west", 10), ("north", 60)]:
        on_sphere = np.radians(1) * np.ptp(np.sin(np.radians([south, south + 1])))
        flat = shape({"type": "Polygon", "coordinates": regions[label].rings})
        assert flat.area == pytest.approx(on_sphere, rel=1e-3)
        assert flat.contains(Point(regions[label].spot))
    assert 0 < regions["east"].spot[0] - regions["west"].spot[0] < np.radians(1.2)


def test_towns_lie_in_their_regions_and_every_region_is_legible():
    towns = {
        "RANA-01": (-73.62, 45.51),  # Montréal
        "RANA-02": (-73.73, 45.59),  # Laval
        "RANA-05": (-71.29, 46.85),  # Québec
        "RANA-07": (-75.70, 45.50),  # Gatineau
        "RANA-09": (-71.90, 45.40),  # Sherbrooke
        "RANA-11": (-72.60, 46.37),  # Trois-Rivières
        "RANA-13": (-71.07, 48.42),  # Saguenay
        "RANA-15": (-77.78, 48.10),  # Val-d'Or
        "RANA-16": (-68.50, 48.38),  # Rimouski
    }
    found = shapes(QUEBEC)
    for region, town in towns.items():
        assert [label for label, each in found.items() if each.contains(Point(town))] == [region]
    regions, frames = _atlas(QUEBEC)
    assert len(regions) == 16
    assert [label for label, r in regions.items() if not any(f.shows(r) for f in frames)] == []


def test_the_small_model_merges_the_outlines():
    config = load_config("quebec-small")
    labels = ["AUTRES", "MONTREAL", "QUEBEC", "RANA-15"]
    entries = section(config.merged, "report", "map")
    merged, parts = shapes(read_outlines(entries, config, labels)), shapes(QUEBEC)
    assert sorted(merged) == labels
    assert merged["QUEBEC"].area == pytest.approx(parts["RANA-05"].area + parts["RANA-06"].area)


def test_the_recipe_reproduces_the_shipped_outlines():
    sources = ROOT.parent / "shared" / "data"
    if not sources.is_dir() and os.environ.get("CI") != "true":
        pytest.skip(f"the source data is not in {sources}")
    made, shipped = shapes(json.dumps(outlines(sources))), shapes(QUEBEC)
    assert list(made) == list(shipped)
    for label, outline in made.items():
        assert outline.symmetric_difference(shipped[label]).area < 1e-3 * outline.area
