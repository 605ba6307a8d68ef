import json

import pytest
from support import invented

import cgeblocks

SCRIPT = "<script>alert(1)</script>"


def squares(labels, size=1.0):
    """A row of squares, one for each label."""

    def square(x):
        return [[[size * east, size * north] for east, north in _corners(x)]]

    features = [
        {
            "type": "Feature",
            "properties": {"area": 1, "code": label},
            "geometry": {"type": "Polygon", "coordinates": square(at)},
        }
        for at, label in enumerate(labels)
    ]
    return {"type": "FeatureCollection", "features": features}


def _corners(x):
    return [(x, 45), (x + 1, 45), (x + 1, 46), (x, 46), (x, 45)]


@pytest.fixture(scope="session")
def geojson(tmp_path_factory):
    def write(labels, change=None, **options):
        document = squares(labels, **options)
        if change:
            change(document)
        file = tmp_path_factory.mktemp("map") / "map.geojson"
        file.write_text(json.dumps(document))
        return str(file)

    return write


@pytest.fixture(scope="session")
def marked_up(tmp_path_factory, geojson):
    """Results in which a region, a scenario and every text of the user's hold markup."""
    home = tmp_path_factory.mktemp("marked-up")
    (home / "merge.csv").write_text(f"dimension,from,to\nregion,R01,{SCRIPT}\n")
    shocks = [{"target": "PWM", "multiply": {"2": 0.9}}]
    config = invented(
        description=f"description {SCRIPT}",
        data={"aggregation": str(home / "merge.csv")},
        blocks={"sam_tools": {}},
        scenarios={'_"><img src=x>': {"description": f"scenario {SCRIPT}", "shocks": shocks}},
        report={
            "headlines": {"TOT": f"title {SCRIPT}", "EV_SHARE": False},
            "names": {"J01": r"$\frac$ & co", "J02": 'a id="b" url(#c)'},
            "map": {"file": geojson(["R01", "R02", "sea"]), "credit": f"credit {SCRIPT}"},
        },
    )
    cgeblocks.run(config, out=home / "out")
    return home / "out"
