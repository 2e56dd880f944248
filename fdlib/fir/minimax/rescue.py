"""What to do when rounding defeats the exchange.

There are three causes: a poor first reference, an optimum below rounding error, and an optimum
whose gain between the bands is so great that its taps cannot hold the digits that the bands
need. Least squares with a slight penalty on the size of the taps answers all three.
"""

import numpy as np

from ...arguments import Floats
from ..linear_phase import LinearPhase
from .exchange import Trial, alternation
from .problem import POINTS_PER_RIPPLE, Problem
from .waves import Waves

NEGLIGIBLE = 1e-12  # of the largest gain, times the typical weight of the heaviest band


def negligible_error(problem: Problem) -> float:
    """The weighted error that rounding alone can account for."""
    gain = np.abs(problem.desired)
    return NEGLIGIBLE * float(gain.max()) * _heaviest(problem)


def _heaviest(problem: Problem) -> float:
    by_band = np.split(problem.weight, np.flatnonzero(np.diff(problem.grid.band)) + 1)
    return float(max(np.median(weights) for weights in by_band))


def assess(problem: Problem, coefficients: Floats) -> Trial:
    """Bound the optimum from any filter's error, by de la Vallee Poussin's theorem."""
    peaks, errors = problem.extrema(coefficients)
    heights, needed = np.abs(errors), problem.form.size + 1
    chosen = alternation(peaks, heights, errors > 0, needed)
    lower = float(heights[chosen].min()) if len(chosen) == needed else 0.0
    extrema = peaks.take(chosen)
    return Trial(coefficients, extrema, lower, extrema, lower, float(heights.max()))


def damped_fit(problem: Problem, rounds: int = 1) -> Floats:
    """The best of some rounds of reweighted least squares, with taps no larger than is useful."""
    from scipy.linalg import qr_multiply, solve_triangular

    size, total = problem.form.size, len(problem.grid.f)
    wanted = 3 * size + 32 * len(problem.bands)
    rows = np.arange(total) % max(1, min(total // wanted, POINTS_PER_RIPPLE)) == 0
    edges = np.flatnonzero(np.diff(problem.grid.band, append=-1))
    rows[edges] = rows[(edges + 1) % total] = True
    waves = Waves(problem.form, problem.grid.f[rows])
    desired, weight = problem.desired[rows], problem.weight[rows]
    # Taps of size c bring rounding errors of about eps * c to every row, so that is their price.
    damping = np.finfo(float).eps * _heaviest(problem) * np.sqrt(len(weight))
    emphasis = np.ones(len(weight))
    best, least = np.zeros(size), np.inf
    for _ in range(rounds):
        scale = weight * np.sqrt(emphasis / emphasis.mean())
        matrix = np.zeros((len(weight) + size, size), order="F")
        np.multiply(waves.matrix(), scale[:, None], out=matrix[: len(weight)])
        np.fill_diagonal(matrix[len(weight) :], damping)
        wish = np.concatenate([scale * desired, np.zeros(size)])
        projected, triangle = qr_multiply(matrix, wish, overwrite_a=True)
        coefficients = solve_triangular(triangle, projected)
        error = np.abs(problem.grid_error(coefficients))
        if error.max() < least:
            best, least = coefficients, error.max()
        if least <= negligible_error(problem):
            break
        window = np.lib.stride_tricks.sliding_window_view(np.pad(error, 4, "edge"), 9)
        emphasis *= np.maximum(window.max(axis=1)[rows] / error.max(), 1e-3)
    return best


def shorter_fit(problem: Problem) -> tuple[int, Floats] | None:
    """A length, up to the problem's own, whose error is negligible, and its padded coefficients."""
    form, size = problem.form, 1
    while True:
        length = form.length - 2 * (form.size - size)
        shorter = Problem(LinearPhase(length, form.odd), problem.bands)
        coefficients = damped_fit(shorter)
        if np.abs(shorter.grid_error(coefficients)).max() <= negligible_error(problem):
            return length, np.pad(coefficients, (0, form.size - size))
        if size == form.size:
            return None
        size = min(form.size, size + 1 + size // 3)
