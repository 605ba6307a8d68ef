"""MegBec at its real size."""

import runpy
from pathlib import Path

import numpy as np
import pytest
from support import assert_sound

import cgeblocks

DOCS = Path(__file__).parents[2] / "docs"


@pytest.fixture(scope="module")
def quebec():
    return cgeblocks.Model("quebec", {"time.periods": [2011, 2060]})


def test_quebec_passes_its_check(quebec):
    assert_sound(quebec)


def test_the_baseline_runs_to_2060(quebec):
    results = quebec.run([])
    assert results.complete
    sizes = [results["XS"].index.unique(dim).size for dim in ("region", "industry", "product")]
    assert sizes == [16, 44, 63]
    # With no technical progress, output per head has no trend.
    gdp, people = (results[name]["baseline", 2060, "SUPRA"] for name in ("GDP_BP_REAL", "pop"))
    assert gdp / results.benchmark("GDP_BP_REAL")["SUPRA"] == pytest.approx(people, rel=0.1)


def test_the_validation_page_is_current_and_has_the_papers_signs():
    script = runpy.run_path(str(DOCS / "make_validation.py"))
    cells = script["compared"]()
    assert script["page"](cells) == script["PAGE"].read_text(encoding="utf-8")
    clear = cells[cells["value"].abs() > 1.5]
    assert len(clear) > 150
    assert (np.sign(clear["ours"]) == np.sign(clear["value"])).all()
