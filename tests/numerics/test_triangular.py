import numpy as np
import pytest
from scipy import linalg

from fdlib.numerics.triangular import absorb, solve_definite

SIZES = [1, 2, 31, 32, 33, 64, 250, 833]


@pytest.mark.parametrize("size", SIZES)
def test_definite_equations_are_solved_as_scipy_does(size):
    tall = np.random.default_rng(size).normal(size=(2 * size, size + 1))
    rows = tall[:, :-1].T @ tall
    expected = linalg.solve(rows[:, :-1], rows[:, -1], assume_a="pos")
    assert np.abs(solve_definite(rows)[:, 0] - expected).max() < 1e-13


@pytest.mark.parametrize("triangular", [False, True])
@pytest.mark.parametrize("size", SIZES)
def test_absorbing_rows_gives_scipys_triangle(size, triangular):
    upper, rows = np.random.default_rng(size).normal(size=(2, size, size))
    upper, rows = np.triu(upper), np.triu(rows) if triangular else rows
    expected = linalg.qr(np.vstack([upper, rows]), mode="r")[0][:size]
    assert (
        np.abs(np.abs(absorb(upper, rows, triangular=triangular)) - np.abs(expected)).max() < 1e-11
    )
