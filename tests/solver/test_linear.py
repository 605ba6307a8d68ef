"""The factors solve what a dense solver solves."""

import numpy as np
import pytest
from scipy.sparse import csc_array, diags_array, random_array

from cgeblocks._solver.linear import Factors, SingularError


def shuffled(size, seed):
    """Sparse and regular, with nothing of use on its diagonal."""
    random = np.random.default_rng(seed)
    noise = random_array((size, size), density=min(1, 3 / size), rng=random)
    matrix = (noise + diags_array(random.uniform(2, 3, size))).tocsr()
    return csc_array(matrix[random.permutation(size)])


@pytest.mark.parametrize("size", [1, 2, 30, 1500])
def test_the_factors_solve_the_matrix_and_its_transpose(size):
    matrix, right = shuffled(size, seed=size), np.arange(size) - 0.5
    factors, dense = Factors(matrix), matrix.toarray()
    assert size < 1000 or factors.core_size < size / 2
    np.testing.assert_allclose(factors.solve(right), np.linalg.solve(dense, right), atol=1e-8)
    transposed = np.linalg.solve(dense.T, right)
    np.testing.assert_allclose(factors.solve_transposed(right), transposed, atol=1e-8)


@pytest.mark.parametrize("rows", [[[1, 1], [1, 1]], [[1, 0], [1, 0]], [[1, np.nan], [0, 1]]])
def test_a_singular_matrix_is_refused(rows):
    with pytest.raises(SingularError):
        Factors(csc_array(np.array(rows, dtype=float)))
