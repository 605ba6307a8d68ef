"""Labelled arrays against pandas, and the CES against its closed forms."""

import numpy as np
import pandas as pd
import pytest

from cgeblocks import Array, ModelError, Nest, Scope


def array(dims, **cells):
    index = pd.MultiIndex.from_tuples([tuple(key) for key in cells], names=dims.split())
    return Array.from_series(pd.Series(list(cells.values()), index=index, dtype=float))


def cells(result):
    series = result.sum_to(*sorted(result.dims)).to_series()
    return {"".join(key): value for key, value in series.items()}


A = array("i j", ax=1, ay=2, bx=3)


def test_a_product_keeps_shared_cells_and_a_sum_keeps_all():
    other = array("j i", xa=10, yb=20)
    assert cells(A * other) == {"ax": 10}
    assert cells(A - other) == {"ax": -9, "ay": 2, "bx": 3, "by": -20}


def test_fewer_dimensions_broadcast_and_create_no_cell():
    assert cells(A + array("i", a=10, c=5)) == {"ax": 11, "ay": 12, "bx": 3}
    assert cells(A * array("j k", xp=2, xq=3)) == {"axp": 2, "axq": 3, "bxp": 6, "bxq": 9}


def test_a_divisor_must_cover_every_cell():
    with pytest.raises(ModelError, match=r"divisor has no cell for \[b, x\]"):
        A / array("i", a=2)


def test_sums_shares_and_totals():
    assert cells(A.sum("j")) == {"a": 3, "b": 3}
    assert cells(A.share("i")) == {"ax": 0.25, "ay": 1, "bx": 0.75}
    assert cells(A.with_total("i").total("i")) == {"x": 4, "y": 2}
    assert cells(A.with_total("i").parts("i")) == cells(A)


def test_choosing_cells():
    assert cells(A.select(j="x")) == {"a": 1, "b": 3}
    assert cells(A.outside(array("j", x=0))) == {"ay": 2}
    assert cells(array("i", a=7).on(A, fill=-1)) == {"ax": 7, "ay": 7, "bx": -1}


class Numbers(Scope):
    def __init__(self, symbols, base=None):
        self._symbols, self._base = symbols, base or self

    def __getitem__(self, name):
        return self._symbols[name]

    def __contains__(self, name):
        return name in self._symbols

    base = property(lambda self: self._base)

    def lag(self, periods):
        return self._base


@pytest.mark.parametrize("transformation", [False, True])
@pytest.mark.parametrize("sigma", [0, 0.3, 1 - 1e-13, 1, 1 + 1e-13, 2.5, 40])
def test_the_nest_against_its_closed_form(sigma, transformation):
    shares, prices = np.array([0.2, 0.8]), np.array([1.5, 0.9])
    base = {
        "V": Array.scalar(10),
        "P": Array.scalar(1),
        "s": Array.scalar(sigma),
        "q": array("i", a=2, b=8),
        "p": array("i", a=1, b=1),
    }
    slope = sigma if transformation else -sigma
    if abs(1 + slope) < 1e-9:
        index = np.prod(prices**shares)
    else:
        index = (shares @ prices ** (1 + slope)) ** (1 / (1 + slope))
    now = Numbers(base | {"p": array("i", a=1.5, b=0.9), "P": Array.scalar(index)}, Numbers(base))
    nest = Nest("V", "P", "s", {"q": "p"}, transformation)
    assert nest.unit_price(now).values[0] == pytest.approx(index, rel=1e-13)
    volumes = 10 * shares * (prices / index) ** slope
    np.testing.assert_allclose(nest.member("q")(now).values, volumes, rtol=1e-12)
