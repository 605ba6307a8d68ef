"""Large shocks are solved, and impossible ones say how far they got."""

import re

import numpy as np
import pytest
from support import block, invented, last

from cgeblocks import Array, CgeWarning, Equation, Model, ModelError, SolveError, Variable

EXPLICIT = {"condense": False, "warm_start": False}
WORLD_PRICES = ("PWM", "PWX")
LARGE = {
    "prices -90%": [
        {"target": name, "where": {"product": ["P01"]}, "multiply": 0.1} for name in WORLD_PRICES
    ],
    "prices +300%": [
        {"target": name, "where": {"product": ["P01"]}, "multiply": 4} for name in WORLD_PRICES
    ],
    "tariff of 100%": [{"target": "ttim", "set": 1}],
    "capital halved": [{"target": "KD", "where": {"region": ["R01"]}, "multiply": 0.5}],
}


def static(*overlays, **tables):
    return invented(*overlays, periods=1, **tables)


def one(m):
    return Array.scalar(1)


@pytest.fixture(scope="module")
def model():
    return Model(static())


@pytest.fixture(scope="module")
def explicit():
    return Model(static(solver=EXPLICIT))


@pytest.mark.parametrize("shocks", LARGE.values(), ids=LARGE)
def test_a_large_shock_has_the_answer_that_ipopt_finds_alone(model, explicit, shocks):
    fast, slow = model.solve(shocks), explicit.solve(shocks)
    assert slow.solves.loc["shock", "ipopt_iterations"].sum() > 0
    assert np.abs(fast.change("XST")).max() > 5
    for name in fast:
        size = np.abs(slow[name].to_numpy()).max(initial=1e-3)
        np.testing.assert_allclose(
            fast[name], slow[name], rtol=1e-7, atol=1e-9 * size, err_msg=name
        )


def test_a_shock_too_long_for_one_step_is_sliced():
    records = (
        Variable("a", "", "rate", one, fixed=True),
        Variable("y", "", "rate", one),
        # The residual is not a number until y is within 1 of its answer.
        Equation("narrow", "", "y", lambda m: ((m.y - m.a + 1).log(), 0 * m.a)),
    )
    results = Model(static(), blocks=block(*records)).solve([{"target": "a", "set": 6}])
    assert last(results, "y") == pytest.approx(6, rel=1e-10)
    assert results.solves.loc[("shock", 1), "slices"] > 1


@pytest.mark.parametrize("solver", [{}, EXPLICIT], ids=["fast", "explicit"])
def test_an_impossible_shock_says_how_far_it_got_and_what_gave_way(solver):
    records = (
        Variable("a", "", "rate", one, fixed=True),
        Variable("stock", "", "volume", one),
        Equation("runs_out", "", "stock", lambda m: (m.stock, m.a)),
    )
    model = Model(static(solver=solver), blocks=block(*records))
    with pytest.raises(SolveError, match=r"scenario shock, period 1: .*runs_out") as caught:
        model.solve([{"target": "a", "set": -1.5}])
    # The stock is gone at a = 0, which is 40% of the way from 1 to -1.5.
    assert 38 < float(re.search(r"([\d.]+)% of the change", str(caught.value))[1]) <= 40
    assert "Nearest to a limit: stock at" in str(caught.value)
    assert "shock" not in caught.value.results["XST"].index.unique("scenario")


def test_a_duplicated_equation_is_named():
    records = (
        Variable("a", "", "rate", one),
        Variable("b", "", "rate", one),
        Equation("first", "", "a", lambda m: (m.a + m.b, m.base.a + m.base.b)),
        Equation("again", "", "b", lambda m: (2 * m.a + 2 * m.b, 2 * m.base.a + 2 * m.base.b)),
    )
    with pytest.raises(ModelError, match="numerically singular") as caught:
        Model(static(), blocks=block(*records)).run()
    equations, variables = re.findall(r"(?:each other|undetermined): (.*?)\. ", str(caught.value))
    assert sorted(equations.split(", ")) == ["again (block mine)", "first (block mine)"]
    assert sorted(variables.split(", ")) == ["a", "b"]


def test_a_variable_that_no_equation_reads_is_named():
    records = (
        Variable("a", "", "rate", one),
        Variable("b", "", "rate", one),
        Equation("first", "", "a", lambda m: (m.a, m.base.a)),
        Equation("again", "", "b", lambda m: (m.a, m.base.a)),
    )
    with pytest.raises(ModelError, match=r"structurally singular.*again.*undetermined: b\."):
        Model(static(), blocks=block(*records)).run()


@pytest.mark.parametrize("solver", [{}, EXPLICIT], ids=["fast", "explicit"])
def test_a_model_without_a_numeraire_is_singular(solver):
    config = static(closure={"numeraire": False, "unit": False}, solver=solver)
    with pytest.raises(
        ModelError, match=r"singular.*each other: .*undetermined: .*No price is fixed"
    ):
        Model(config).run()


def test_unemployment_driven_toward_zero_is_a_warning(model):
    with pytest.warns(CgeWarning, match=r"unemployment rate is driven below 0.5% at \[R0"):
        results = model.solve([{"target": "TFP", "multiply": 1.8}])
    assert 0 < last(results, "TCHO").min() < 0.005


@pytest.mark.parametrize(
    ("overlays", "shock", "message"),
    [
        (["closures/fixed-real-wage"], {"target": "TFP", "multiply": 1.2}, "TCHO|unemployment"),
        ([], {"target": "CMIN", "multiply": 6}, "below the minimum of the LES"),
        ([], {"target": "G_REAL", "multiply": 4}, r"IND\[|IT|Phi"),
    ],
    ids=["unemployment", "consumption", "investment"],
)
def test_a_quantity_that_would_turn_negative_is_an_error(overlays, shock, message):
    with pytest.raises(SolveError, match=message):
        Model(static(*overlays)).solve([shock])


def test_a_rental_rate_cannot_turn_negative():
    model = Model(static(parameters={"sigma_VA": 0}))
    glut = {"target": "KD", "where": {"industry": ["J01"], "region": ["R01"]}, "multiply": 5}
    with pytest.raises(SolveError, match=r"Nearest to a limit: .*R\[J01, R01\]"):
        model.solve([glut])


def test_a_model_beyond_the_size_limit_is_refused_with_its_memory():
    labels = [str(number) for number in range(100_000)]

    def huge(m):
        return Array.ones(here=labels, there=labels)

    with pytest.raises(ModelError, match=r"10,000,000,000 cells .* need about [\d,]+ GB"):
        Model(static(), blocks=block(Variable("a[here, there]", "", "rate", huge, fixed=True)))
