"""Every built-in block sits the exam of `cgeblocks.testing`, and a faulty one fails it."""

import importlib.util
import textwrap

import pytest
from support import invented

from cgeblocks import SolveError
from cgeblocks._config.schema import load_config
from cgeblocks._model.blocks import installed
from cgeblocks._model.catalogue import installed_block
from cgeblocks.testing import _forbidden_imports, _undescribed, examine

PEOPLE = {"blocks.demography": {}}
# What a block needs besides its own table.
SITTINGS = {
    "buyer_taxes": {"blocks.generated_economy.buyer_taxes": True},
    "consumption_categories": {
        "blocks.generated_economy.categories": 3,
        "blocks.households.demand": "categories",
    },
    "housing": PEOPLE | {"blocks.housing.assets": ["A1"]},
    "migration": PEOPLE,
    "participation": PEOPLE,
    "regional_wages": {"blocks.labour_commuting.market": "external"},
}
OWN_MODEL = {"standard_layouts": "stdcge", "top_down": "examples/top-down"}
BUILT_IN = [n for n, (e, *_) in installed().items() if e.module.startswith("cgeblocks_plugins.")]


# These make one model, so they sit its solves together, under the name of the first.
TOGETHER = list(load_config("invented").blocks)


@pytest.mark.parametrize("name", TOGETHER[1:])
def test_a_standard_block_describes_itself_and_imports_only_the_public_api(name):
    standard = installed_block(name)
    assert [*_undescribed(standard), *_forbidden_imports(standard)] == []


@pytest.mark.parametrize("name", sorted(set(BUILT_IN) - set(TOGETHER[1:])))
def test_a_built_in_block_passes(name):
    small = {"blocks.generated_economy.regions": 2, "blocks.generated_economy.industries": 3}
    if name in OWN_MODEL:
        model = examine(name, OWN_MODEL[name])
    else:
        model = examine(name, invented(), small | SITTINGS.get(name, {}))
    assert name in model.run([]).manifest["blocks"]


def module(tmp_path, text):
    file = tmp_path / "mine.py"
    file.write_text("from cgeblocks import *\n" + textwrap.dedent(text))
    spec = importlib.util.spec_from_file_location("mine", file)
    spec.loader.exec_module(loaded := importlib.util.module_from_spec(spec))
    return loaded


def test_each_fault_of_a_block_is_listed(tmp_path):
    careless = """
        from cgeblocks._algebra import graph
        from cgeblocks_plugins.production import output

        @hookimpl
        def equations():
            yield Definition("real", "", "volume", lambda m: m.IT)
    """
    with pytest.raises(AssertionError) as caught:
        examine("mine", invented(), plugin=module(tmp_path, careless))
    for fault in (
        "no docstring",
        "real has no description",
        "imports cgeblocks._algebra.graph",
        "imports cgeblocks_plugins.production.output",
        "doubling the numeraire moves real",
    ):
        assert fault in str(caught.value)


def test_a_tax_that_goes_nowhere_fails_although_it_starts_at_zero(tmp_path):
    leak = """
        @hookimpl
        def equations():
            yield Variable("t[industry, region]", "Tax", "rate", lambda m: 0 * m.XST, fixed=True)
            yield Term("ttip_all", lambda m: m.t)
    """
    with pytest.raises(SolveError, match="Walras' law fails"):
        examine("mine", invented(), plugin=module(tmp_path, leak))
