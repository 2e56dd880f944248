"""Run the exchange, and step in when rounding defeats it.

That has three causes: a poor first reference, an optimum below rounding error, and an optimum
whose gain between the bands is so great that its taps cannot hold the digits that the bands
need. Least squares with a slight penalty on the size of the taps answers all three.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ...arguments import Floats
from ..linear_phase import LinearPhase
from .exchange import Trial, assess, exchange
from .problem import POINTS_PER_RIPPLE, Points, Problem
from .waves import Waves

CERTAIN = 1.002  # bounds within this ratio show a filter to be optimal
NEARLY = 1.008  # and within this one, there is nothing for a rescue to gain
DAMPING = 1e-15  # coefficients of size c bring rounding errors of about this times c
NEGLIGIBLE = 1e-13  # of the largest gain


class Outcome(NamedTuple):
    best: Trial
    iterations: int
    enough: int | None = None  # a length that leaves only rounding error, if that was the trouble

    @property
    def converged(self) -> bool:
        return self.enough is None and self.best.peak <= CERTAIN * self.best.lower


def solve(
    problem: Problem, max_iterations: int, report: Callable[[Trial], None] | None = None
) -> Outcome:
    """The best filter that can be found, measured afresh if the exchange only estimated it."""
    found: list[Trial] = []
    iterations = 0

    def finished_from(reference: Points) -> bool:
        nonlocal iterations
        best = None
        for trial in exchange(problem, reference):
            iterations += 1
            if report:
                report(trial)
            if best is None or trial.peak <= best.peak * (1.001 if trial.exact else 1):
                best = trial
            if iterations == max_iterations:
                break
        if best is not None:
            found.append(best if best.exact else assess(problem, best.coefficients))
        return iterations == max_iterations or any(t.peak <= NEARLY * t.lower for t in found)

    size = problem.form.size
    if len(problem.grid.f) <= size or not finished_from(problem.first_reference()):
        length, coefficients = _shortest_fit(problem)
        found.append(fit := assess(problem, coefficients))
        if length is not None:
            return Outcome(fit._replace(lower=0.0), iterations, length)
        if not (fit.lower > 0 and finished_from(fit.extrema)) and size < 3000:
            found.append(assess(problem, _damped_fit(problem, min(12, 6000 // size))))
    return Outcome(min(found, key=lambda trial: trial.peak), iterations)


def _shortest_fit(problem: Problem) -> tuple[int | None, Floats]:
    """Fit ever longer filters. Return the first length with a negligible error, if any has."""
    form, size = problem.form, 1
    negligible = NEGLIGIBLE * np.abs(problem.desired).max() * _heaviest(problem)
    while True:
        length = form.length - 2 * (form.size - size)
        shorter = Problem(LinearPhase(length, form.odd), problem.bands)
        coefficients = _damped_fit(shorter)
        if np.abs(shorter.grid_error(coefficients)).max() <= negligible:
            return length, np.pad(coefficients, (0, form.size - size))
        if size == form.size:
            return None, coefficients
        size = min(form.size, size + 1 + size // 4)


def _heaviest(problem: Problem) -> float:
    """The typical weight of the heaviest band, which magnifies rounding error the most."""
    by_band = np.split(problem.weight, np.flatnonzero(np.diff(problem.grid.band)) + 1)
    return float(max(np.median(weights) for weights in by_band))


def _damped_fit(problem: Problem, rounds: int = 1) -> Floats:
    """The best of some rounds of reweighted least squares, with taps no larger than is useful."""
    from scipy.linalg import qr_multiply, solve_triangular

    size, total = problem.form.size, len(problem.grid.f)
    stride = np.clip(total // (2 * size + 400), 1, POINTS_PER_RIPPLE // 2)
    rows = np.arange(total) % stride == 0
    edges = np.flatnonzero(np.diff(problem.grid.band, append=-1))
    rows[edges] = rows[(edges + 1) % total] = True
    waves = Waves(problem.form, problem.grid.f[rows])
    desired, weight = problem.desired[rows], problem.weight[rows] / _heaviest(problem)
    count, emphasis = len(weight), np.ones(len(weight))
    matrix = np.empty((count + size, size), order="F")
    fits = []
    for _ in range(rounds):
        scale = weight * np.sqrt(emphasis / emphasis.sum())
        waves.fill(matrix[:count])
        matrix[:count] *= scale[:, None]
        matrix[count:] = 0
        np.fill_diagonal(matrix[count:], DAMPING)
        wish = np.append(scale * desired, np.zeros(size))
        projected, triangle = qr_multiply(matrix, wish, overwrite_a=True)
        coefficients = solve_triangular(triangle, projected, check_finite=False)
        error = np.abs(problem.grid_error(coefficients))
        fits.append((error.max(), coefficients))
        envelope = sliding_window_view(np.pad(error, 4, "edge"), 9).max(axis=1)[rows]
        emphasis *= np.maximum(envelope / (error.max() or 1), 1e-3)
    return min(fits, key=lambda fit: fit[0])[1]
