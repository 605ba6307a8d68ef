"""Blocks that do not fit together are named before any solve."""

from types import SimpleNamespace

import pandas as pd
import pytest
from support import CHEAPER_IMPORTS, block, invented

from cgeblocks import (
    Array,
    DataError,
    Definition,
    Equation,
    Model,
    ModelError,
    Parameter,
    Sam,
    SolveError,
    Step,
    Term,
    Variable,
    hookimpl,
)
from cgeblocks_plugins.generated_economy import generate


def one(m):
    return Array.scalar(1)


@pytest.mark.parametrize(
    ("records", "message"),
    [
        (
            [Parameter("XST", "", "rate", one)],
            "XST is registered twice, by the blocks mine and prod",
        ),
        ([Parameter("a", "", "rate", lambda m: m.XTS)], r"a \(block mine\).*Did you mean.*'XST'"),
        ([Variable("a", "", "rate", one)], r"not square: a \(block mine\) has no equation"),
        (
            [Equation("again", "", "W", lambda m: (m.W, m.W))],
            r"W\[R01\].* has several equations. Paired with it: again, labour_market",
        ),
        (
            [Variable("a", "", "rate", one), Equation("wide", "", "a", lambda m: (m.W, m.a))],
            r"wide \(block mine\): it is over \[labour, region\], but is paired with a",
        ),
        (
            [Parameter("a", "", "rate", lambda m: m.b), Parameter("b", "", "rate", lambda m: m.a)],
            "circle: a needs b needs a",
        ),
        ([Parameter("a[region]", "", "rate", one)], r"over \[\], but \[region\] was declared"),
        ([Term("XST", lambda m: m.XST)], "XST is not a Sum"),
        ([Parameter("a", "", "rate", lambda m: 1 / 0)], "block mine.*ZeroDivisionError"),
        ([Definition("a", "", "rate", lambda m: m.W.nonzero().sum())], "cannot look at numbers"),
        (
            [Definition("a[labour, region]", "", "rate", lambda m: m.W, benchmark=lambda m: m.LS)],
            r"does not replicate its SAM: a\[R0.\] \(block mine\)",
        ),
        (
            [Variable("a", "", "rate", one), Equation("x", "", "a", lambda m: (m.a, m.EV.sum()))],
            "depends on the baseline through EV",
        ),
    ],
)
def test_a_faulty_block_is_named(records, message):
    with pytest.raises(ModelError, match=message):
        Model(invented(), blocks=block(*records))


def test_a_missing_block_is_named():
    with pytest.raises(ModelError, match=r"Add \[blocks.capital\]"):
        Model(invented(blocks={"capital": False}))


def test_a_misspelt_hook_is_named():
    def equation():
        yield from ()

    misspelt = SimpleNamespace(equation=hookimpl(equation), __doc__="")
    with pytest.raises(ModelError, match=r"the block mine.*unknown hook 'equation'"):
        Model(invented(), blocks={"mine": misspelt})


def test_a_step_cannot_read_what_is_not_yet_solved():
    model = Model(invented(), blocks=block(Step("TFP", lambda m: m.W.sum("labour"))))
    with pytest.raises(ModelError, match=r"W is not known before .* read m.previous"):
        model.run()


def test_money_from_nowhere_breaks_walras_law():
    gift = Term("YH", lambda m: (m.W.sum("labour") - m.UNIT) * m.base.YHL / 10)
    with pytest.raises(SolveError, match="Walras' law fails"):
        Model(invented(), blocks=block(gift)).solve(CHEAPER_IMPORTS)


def test_the_check_finds_money_illusion():
    illusion = Definition("REAL[region]", "", "volume", lambda m: m.GDP_BP)
    checks = Model(invented(), blocks=block(illusion)).check()
    assert [(check.name, "REAL" in check.detail) for check in checks if not check.passed] == [
        ("homogeneity", True)
    ]


def sam_with(tmp_path, *cells):
    extra = pd.DataFrame(cells, columns=["row_kind", "row", "col_kind", "col", "value"])
    file = tmp_path / "sam.csv"
    Sam(pd.concat([generate(regions=1, partners=1).to_frame(), extra])).write(file)
    return {"extends": "base", "data": {"sam": str(file)}}


def test_an_unbalanced_sam_is_refused(tmp_path):
    with pytest.raises(DataError, match=r"sam.csv does not balance: .*firm\[F1\] receives"):
        Model(sam_with(tmp_path, ("firm", "F1", "household", "H1", 1.0)))


def test_a_cell_that_no_block_takes_is_named(tmp_path):
    cells = [("lottery", "L", "firm", "F1", 1.0), ("firm", "F1", "lottery", "L", 1.0)]
    with pytest.raises(DataError, match=r"no enabled block takes .*lottery\[L\]"):
        Model(sam_with(tmp_path, *cells))


def test_a_blocks_own_mistake_comes_with_its_line():
    with pytest.raises(ModelError, match=r"test_assembly\.py, line \d+\)$"):
        Model(invented(), blocks=block(Parameter("a", "", "rate", lambda m: m.W.sum(1, x=2))))


def test_a_block_whose_hooks_are_not_marked_is_refused():
    with pytest.raises(ModelError, match=r"mine: it has no hook.*hookimpl"):
        Model(invented(), blocks={"mine": SimpleNamespace(equations=one)})
