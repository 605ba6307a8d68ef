"""RAS, GRAS and cross-entropy against closed forms and independent calculations."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.optimize import minimize

from cgeblocks import CgeWarning, DataError
from cgeblocks_plugins.sam_tools.balancing import cross_entropy, fill_suppressed, gras, ras

X = np.nan


def table(rows):
    return pd.DataFrame(rows, list("abcdef")[: len(rows)], list("abcdef")[: len(rows[0])], float)


def totals(*values):
    return dict(zip("abcdef", values, strict=False))


def random_table(seed, size=5):
    return table(np.random.default_rng(seed).lognormal(0, 1.5, (size, size)))


def test_ras_keeps_the_odds_ratio():
    # With x in the corner, x (20 + x) / ((50 - x) (30 - x)) = 4 / 6, so x² + 220 x - 3000 = 0.
    x = -110 + np.sqrt(110**2 + 3000)
    found = ras(table([[1, 2], [3, 4]]), totals(50, 50), totals(30, 70))
    assert_allclose(found, [[x, 50 - x], [30 - x, 20 + x]], rtol=1e-12)


def test_gras_divides_negative_cells_by_the_factors():
    # Row factors 2 and 1, column factors 1 and 3.
    found = gras(table([[1, -12], [3, 4]]), totals(0, 15), totals(5, 10))
    assert_allclose(found, [[2, -2], [3, 12]], rtol=1e-12)


def test_unknown_totals_of_a_loop_are_the_geometric_mean():
    found = cross_entropy(table([[0, 1, 0], [0, 0, 8], [27, 0, 5]]))
    assert_allclose(found, [[0, 6, 0], [0, 0, 6], [6, 0, 5]], rtol=1e-12)


def test_uncertainty_weights_the_mean():
    # ln(x / 1) = 3 λ and ln(x / 16) = -λ.
    found = cross_entropy(table([[0, 1], [16, 0]]), uncertainty=table([[1, 3], [1, 1]]))
    assert_allclose(found, [[0, 8], [8, 0]], rtol=1e-12)


@pytest.mark.parametrize("seed", range(3))
def test_cross_entropy_with_every_total_known_is_iterated_ras(seed):
    prior = random_table(seed)
    known = (prior.sum(axis=0) + prior.sum(axis=1)) / 2
    scaled = prior.to_numpy().copy()
    for _ in range(3000):
        scaled *= (known.to_numpy() / scaled.sum(axis=1))[:, None]
        scaled *= known.to_numpy() / scaled.sum(axis=0)
    assert_allclose(cross_entropy(prior, totals=known), scaled, rtol=1e-10)
    assert_allclose(ras(prior, known, known), scaled, rtol=1e-10)


def test_all_constraints_together_match_a_general_optimiser():
    prior = table([[0, 4, 3, -1], [5, 0, 2, 2], [1, 3, 0, 4], [2, 1, 3, 0]])
    fixed, members = prior == 5, table([[0, 1, 0, 0], [0, 0, 1, 0]]) > 0
    found = cross_entropy(prior, totals={"c": 9}, fixed=fixed, subtotals={"s": (members, 7)})

    start, used = prior.to_numpy(), prior.to_numpy() != 0

    def full(logs):
        cells = start.copy()
        cells[used] *= np.exp(logs)
        return cells

    def gaps(logs):
        x = full(logs)
        return [*(x.sum(0) - x.sum(1))[1:], x[2].sum() - 9, x[1, 0] - 5, x[0, 1] + x[1, 2] - 7]

    best = minimize(
        lambda logs: np.abs(full(logs)[used]) @ (logs - 1),
        np.zeros(used.sum()),
        constraints={"type": "eq", "fun": gaps},
        method="SLSQP",
        tol=1e-14,
    )
    assert_allclose(found, full(best.x), rtol=1e-5)
    assert found.loc["b", "a"] == 5


@pytest.mark.parametrize("links", [2, 30])
def test_accounts_of_very_different_sizes_balance_to_rounding(links):
    draw, size = np.random.default_rng(0), 400
    scale = 10 ** draw.uniform(-4, 4, size)
    present = (draw.random((size, size)) < links / size) | np.roll(np.eye(size, dtype=bool), 1, 0)
    prior = np.minimum.outer(scale, scale) * draw.lognormal(size=(size, size)) * present
    prior[np.triu(draw.random((size, size)) < 0.05)] *= -1
    prior[0, -1] = abs(prior[0, -1])
    found = cross_entropy(pd.DataFrame(prior)).to_numpy()
    assert (np.abs(found.sum(0) - found.sum(1)) <= 1e-12 * np.abs(found).sum(0)).all()
    assert (np.sign(found) == np.sign(prior)).all()


def test_long_tables_and_any_order_of_labels_give_the_same_cells():
    prior = random_table(1)
    wide, long = cross_entropy(prior), prior.stack()
    assert_allclose(cross_entropy(prior.iloc[::-1]).iloc[::-1], wide, rtol=1e-11)
    assert_allclose(cross_entropy(long), wide.stack(), rtol=1e-11)
    long.index = pd.MultiIndex.from_tuples([("k", row, "k", col) for row, col in long.index])
    assert_allclose(cross_entropy(long), wide.stack(), rtol=1e-11)


def test_cells_that_must_vanish_become_exact_zeros():
    assert ras(table([[1, 1], [0, 1]]), totals(1, 1), totals(1, 1)).loc["a", "b"] == 0
    assert_allclose(ras(table([[1, 1], [1, 1]]), totals(0, 3), totals(1, 2)), [[0, 0], [1, 2]])


@pytest.mark.parametrize(
    ("rows", "across", "down", "message"),
    [
        ([[1, 2], [3, 4]], (50, 50), (30, 71), "add up to 100 and the column totals to 101"),
        ([[1, 2], [0, 0]], (1, 2), (2, 1), r"row 'b' \(2\).*no cell that may change"),
        ([[1, 0], [0, 1]], (1, 2), (2, 1), "add up to 1 .* to 2 in the block of rows 'a'"),
        ([[1, 1], [0, 1]], (1, 2), (2, 1), r"cannot all be met.*column 'a' \(2\)"),
        ([[1, 1], [1, 1]], (-1, 4), (2, 1), "row 'a'.*opposite sign"),
        ([[1, -1], [1, 1]], (1, 2), (2, 1), "row 'a', column 'b' is negative.*GRAS"),
        ([[1, X], [1, 1]], (1, 2), (2, 1), "row 'a', column 'b' is not a number"),
        ([[1, 1], [1, 1]], (3,), (2, 1), "no row total for 'b'"),
        ([[1, 1], [1, 1]], (1, 1, 1), (2, 1), "no cell for 'c'"),
    ],
)
def test_impossible_totals_name_their_cause(rows, across, down, message):
    with pytest.raises(DataError, match=message):
        ras(table(rows), totals(*across), totals(*down))


def test_impossible_sams_name_their_cause():
    with pytest.raises(DataError, match="only enters, or only leaves, 'c'"):
        cross_entropy(table([[0, 1, 0], [1, 0, 0], [1, 0, 0]]))
    pair = table([[0, 1], [2, 0]])
    with pytest.raises(DataError, match=r"balance of account 'a'.*no cell that may change"):
        cross_entropy(pair, fixed=pair > 0)
    with pytest.raises(DataError, match=r"cannot all be met.*subtotal 'both'"):
        cross_entropy(pair, totals={"a": 3}, subtotals={"both": (pair > 0, 5)})


def test_payments_that_never_come_back_are_not_erased():
    two_loops = table([[0, 1, 0, 0], [1, 0, 0, 0], [5, 0, 0, 1], [0, 0, 1, 0]])
    with pytest.raises(DataError, match=r"row 'c', column 'a'.*never comes back"):
        cross_entropy(two_loops)


def test_suppressed_cells_are_recovered_from_the_balances():
    filled = fill_suppressed(table([[0, X, 3], [5, 0, X], [2, 4, 0]]))
    assert_allclose(filled, [[0, 4, 3], [5, 0, 3], [2, 4, 0]], rtol=1e-12)


def test_suppressed_cells_that_totals_do_not_settle_are_reported():
    hidden = table([[X, X], [X, X]])
    with pytest.warns(CgeWarning, match="not settled.*row 'a', column 'a'"):
        filled = fill_suppressed(hidden, row_totals=totals(2, 8), column_totals=totals(5, 5))
    assert_allclose(filled, [[1, 1], [4, 4]], rtol=1e-11)


def test_a_suppressed_cell_that_would_be_negative_is_reported():
    with pytest.warns(CgeWarning, match="negative.*row 'a', column 'b'"):
        filled = fill_suppressed(table([[0, X, 9], [5, 0, 0], [2, 7, 0]]))
    assert filled.loc["a", "b"] == 0
