"""MegBec's printed equations, evaluated apart from the blocks on a shocked solution."""

from collections import defaultdict
from copy import copy

import numpy as np
import pytest
from model.primal.annex import SECTIONS
from model.primal.axes import S, only
from model.primal.solution import solve

TOLERANCE = 1e-8
NUMBERS = range(1, 133)


def evaluate(values, *rest):
    """By equation, the largest relative gap and the number of cells that exist."""
    gaps, counts = defaultdict(float), defaultdict(int)
    with np.errstate(all="ignore"):
        for section in SECTIONS:
            for number, left, right in section(values, *rest):
                size = np.maximum(abs(left), abs(right))
                gap = np.nan_to_num(only(size, abs(left - right) / size), nan=np.inf)
                gaps[number] = max(gaps[number], gap.max())
                counts[number] += np.count_nonzero(size)
    return gaps, counts


@pytest.fixture(scope="module")
def solution(tmp_path_factory):
    return solve(tmp_path_factory.mktemp("primal"))


@pytest.fixture(scope="module")
def evaluated(solution):
    periods, *rest = solution
    return [evaluate(periods[period], *rest) for period in (2, 3)]


def test_all_132_equations_are_evaluated_on_cells_that_exist(evaluated):
    for _, counts in evaluated:
        assert sorted(number for number, count in counts.items() if count) == list(NUMBERS)


@pytest.mark.parametrize("number", NUMBERS)
def test_equation(evaluated, number):
    for gaps, counts in evaluated:
        assert counts[number] and gaps[number] < TOLERANCE


def test_every_equation_rejects_a_disturbed_solution(solution):
    periods, *rest = solution
    disturbed, random = copy(periods[3]), np.random.default_rng(0)
    evaluate(disturbed, *rest)
    for name, array in list(vars(disturbed).items()):
        if not name.startswith("_"):
            setattr(disturbed, name, array * random.uniform(0.9999, 1.0001, array.shape))
    gaps, _ = evaluate(disturbed, *rest)
    assert [number for number in NUMBERS if gaps[number] < TOLERANCE] == []


def test_the_solution_is_far_from_the_benchmark(solution):
    periods, benchmark, *_ = solution
    for name in ("W", "R", "PPQ", "PE", "PDF", "e", "TCHO", "W_RDC", "IR"):
        now, then = getattr(periods[3], name), getattr(benchmark, name)
        assert np.abs(now[then != 0] / then[then != 0] - 1).max() > 0.01, name


def test_givens_follow_annex_7(solution):
    periods, o, c, k = solution
    v, regional = periods[3], ~k.SUPRA
    pop = regional * (1 + c.n) ** 2
    assert np.allclose(regional * v.pop, pop, rtol=1e-12)
    assert np.allclose(v.LS, o.LS * (1 + c.n_LS) ** 2, rtol=1e-12)
    assert np.allclose(k.PUB * v.IND, k.PUB * o.IND * pop, rtol=1e-12)
    assert np.allclose(v.IND_R, 1.3 * o.IND_R * pop, rtol=1e-12)
    assert np.allclose(S(k.RDM * v.e, "ag"), 1, rtol=1e-12)
    assert np.allclose(regional * o.TCHO, regional * c.TCHO_O, rtol=1e-12)
