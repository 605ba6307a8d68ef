"""Published results, which are kept outside the repository, and comparison with ours."""

import os
from pathlib import Path

import pandas as pd
import pytest

SHARED = Path(__file__).parents[3] / "shared"
EXAMPLES = Path(__file__).parents[2] / "configs" / "examples"
TOLERANCE = 1e-8


def shared(name):
    if not SHARED.is_dir() and os.environ.get("CI") != "true":
        pytest.skip("the published results are not in ../shared")
    return SHARED / name


def published(name):
    return pd.read_csv(shared(f"oracles/{name}"), keep_default_na=False)


def by_index(series):
    """One scenario's values by period and two labels, without the only government and partner."""
    frame = series.rename("value").reset_index()
    dims = [d for d in frame if d not in ("period", "government", "partner", "value")]
    labels = [*(frame[dim] for dim in dims), *([[""] * len(frame)] * (2 - len(dims)))]
    return dict(zip(zip(frame["period"], *labels, strict=True), frame["value"], strict=True))


def assert_agree(ours, theirs):
    """Every one of their values, relative to itself; where it is 0, ours is 0 or absent."""
    wrong = {
        key: (ours.get(key), value)
        for key, value in theirs.items()
        if not abs(ours.get(key, 0) - value) <= TOLERANCE * abs(value)
    }
    assert not wrong, f"ours and theirs: {wrong}"
    worst = max(abs(ours[key] / value - 1) for key, value in theirs.items() if value)
    print(f"{len(theirs)} values agree to {worst:.1e}")
