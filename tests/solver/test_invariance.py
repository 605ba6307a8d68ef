"""Results depend on the economy, and not on how it is written down."""

import warnings

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from support import CHEAPER_IMPORTS, assert_sound, invented

from cgeblocks import CgeWarning, Model
from cgeblocks._model.blocks import installed
from cgeblocks_plugins.generated_economy import generate

AWKWARD = {"awkward": True, "products": 6}
SHOCKS = [*CHEAPER_IMPORTS, {"target": "KD", "where": {"region": ["R01"]}, "multiply": {1: 0.9}}]


def from_table(folder, cells):
    cells.to_csv(folder / "sam.csv", index=False)
    config = invented(blocks={"generated_economy": False}, data={"sam": str(folder / "sam.csv")})
    return Model(config).solve(SHOCKS)


@pytest.fixture(scope="module")
def cells():
    return generate(**AWKWARD).to_frame()


@pytest.fixture(scope="module")
def reference(cells, tmp_path_factory):
    return from_table(tmp_path_factory.mktemp("reference"), cells)


def assert_same_changes(results, reference, names=("XST", "PDF", "W", "IM", "DPQ", "IND", "TCHO")):
    for name in names:
        assert np.abs(reference.change(name)).max() > 0.1
        np.testing.assert_allclose(results.change(name), reference.change(name), atol=1e-7)


@pytest.mark.parametrize("unit", [1e-6, 1e6])
def test_the_sams_unit_does_not_matter(cells, reference, tmp_path, unit):
    results = from_table(tmp_path, cells.assign(value=unit * cells["value"]))
    assert_same_changes(results, reference)
    np.testing.assert_allclose(results["GDP_BP"], unit * reference["GDP_BP"], rtol=1e-9)


def test_the_order_of_the_accounts_does_not_matter(cells, reference, tmp_path):
    # Labels are sorted inside, so the industries are also renamed in reverse.
    names = {"J01": "J04", "J02": "J03", "J03": "J02", "J04": "J01"}
    results = from_table(tmp_path, cells.sample(frac=1, random_state=0).replace(names))
    assert_same_changes(results, reference, ("PDF", "W", "IM"))
    renamed = results["XST"].rename(names, level="industry").sort_index()
    np.testing.assert_allclose(renamed, reference["XST"], rtol=1e-9)


def test_the_order_of_the_plugins_does_not_matter():
    usual = Model(invented()).solve(SHOCKS)
    # Blocks are taken in the order of their names, so these names reverse it.
    movable = sorted(set(usual.manifest["blocks"]) - {"generated_economy"}, reverse=True)
    blocks = {f"b{n:02}": installed()[name][0].load() for n, name in enumerate(movable)}
    config = invented(blocks=dict.fromkeys(movable, False))
    assert_same_changes(Model(config, blocks=blocks).solve(SHOCKS), usual)


def test_flows_that_do_not_exist_have_no_cell(reference):
    assert "P01" not in reference["XS"].index.unique("product")
    assert "P02" not in reference["DS"].index.unique("product")
    assert "P04" not in reference["IM"].index.unique("product")
    assert "J03" not in reference["KD"].index.unique("industry")
    assert reference["XS"].min() < 1e-8 * reference["XS"].max()


economies = st.fixed_dictionaries(
    {
        "seed": st.integers(0, 10**6),
        "regions": st.integers(1, 3),
        "industries": st.integers(3, 5),
        "products": st.integers(5, 6),
        "households": st.integers(1, 2),
        "governments": st.integers(1, 3),
        "partners": st.integers(1, 3),
        "firms": st.integers(0, 2),
        "labour": st.integers(1, 2),
        "capital": st.integers(1, 2),
        "density": st.sampled_from([0.3, 0.7, 1.0]),
        "factor_taxes": st.booleans(),
        "awkward": st.booleans(),
    }
)
elasticities = st.sampled_from([0.3, 1.0, 1.0 + 1e-9, 2.5])


@settings(max_examples=8, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck))
@given(economies, elasticities, st.sampled_from(["PWM", "PWX", "TFP"]), st.floats(0.8, 1.1))
def test_any_economy_replicates_its_sam_and_keeps_walras_law(economy, sigma, target, factor):
    parameters = dict.fromkeys(["sigma_VA", "sigma_M", "sigma_X"], sigma)
    model = Model(invented(blocks={"generated_economy": economy}, parameters=parameters))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", CgeWarning)
        assert_sound(model)
        results = model.solve([{"target": target, "multiply": factor}])
    totals = model.sam(results, "shock").totals()
    assert (np.abs(totals["receipts"] - totals["spending"]) < 1e-8 * totals["turnover"]).all()
