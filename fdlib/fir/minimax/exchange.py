"""The Remez exchange, step for step as in section 3.3.3."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...arguments import Floats
from .problem import Indices, Points, Problem
from .waves import Waves

TOLERANCE = 1e-6  # the exchange ends when its two bounds agree to this fraction
PATIENCE = 4  # or when neither bound has improved for this many iterations


class Trial(NamedTuple):
    """A filter, with bounds from below and above on the least possible peak error."""

    coefficients: Floats
    reference: Points
    level: float  # |delta| on the reference
    extrema: Points  # where the error alternates
    lower: float  # the least |E| there, or 0 if it does not alternate r + 1 times
    peak: float


def exchange(problem: Problem, reference: Points) -> Iterator[Trial]:
    """Yield each iteration, until the error is level or rounding stops all progress."""
    alternating = np.ones(len(reference.f))
    alternating[1::2] = -1
    highest_level, lowest_peak, idle, close = 0.0, np.inf, 0, False
    while idle < PATIENCE:
        # Step 1: make the error +delta and -delta by turns on the reference.
        coefficients, delta, on_reference = _level(problem, reference, alternating)
        if not np.abs(coefficients).max() < 1e140:
            return
        level, signs = abs(delta), alternating if delta >= 0 else -alternating

        # Steps 2 and 3: find the peaks of the error over all the bands.
        peaks, errors = problem.extrema(coefficients, exact=close)
        peak = float(max(np.abs(errors).max(), np.abs(on_reference).max()))

        # Step 4: exchange. The old points stay in the running, so r + 1 always alternate.
        high = np.abs(errors) >= level
        candidates = peaks.take(high).join(reference)
        heights = np.concatenate([np.abs(errors[high]), signs * on_reference])
        positive = np.concatenate([errors[high], signs]) > 0
        chosen = alternation(candidates, heights, positive, len(signs))
        extrema, lower = candidates.take(chosen), max(float(heights[chosen].min()), 0.0)

        yield Trial(coefficients, reference, level, extrema, lower, peak)
        if len(chosen) < len(signs) or (close and peak <= lower * (1 + TOLERANCE)):
            return
        # Only the level is sure to improve; the peak may rise for many iterations on the way.
        improved = level > highest_level * (1 + 1e-13) or peak < lowest_peak * 0.99
        idle = 0 if improved and lower > level / 2 else idle + 1
        highest_level, lowest_peak = max(highest_level, level), min(lowest_peak, peak)
        reference, close = extrema, peak < 1.05 * lower


def _level(
    problem: Problem, reference: Points, alternating: Floats
) -> tuple[Floats, float, Floats]:
    """Solve equation 3.49 for the coefficients and delta, and measure the error that results.

    The matrix may be very ill conditioned, but elimination with pivoting leaves a small
    residual all the same, and only the residual shows in the filter's response in the bands.
    """
    from scipy.linalg.lapack import dgesv

    desired, weight = problem.target(reference)
    waves = Waves(problem.form, reference.f)
    matrix = waves.matrix(spare=1)
    matrix[:, -1] = alternating / weight
    *_, solution, singular = dgesv(matrix, desired, overwrite_a=True)
    if singular or not np.isfinite(solution).all():
        return np.full(problem.form.size, np.inf), 0.0, desired
    coefficients = solution[:-1]
    return coefficients, float(solution[-1]), weight * (desired - waves.amplitude(coefficients))


def alternation(points: Points, heights: Floats, positive: np.ndarray, needed: int) -> Indices:
    """Choose at most `needed` of the highest points, in rising order and alternating in sign."""
    order = np.lexsort((points.band, points.f))
    changes = np.ones(len(order), bool)
    changes[1:] = positive[order[1:]] != positive[order[:-1]]
    # Of each run of one sign, keep the highest.
    ranked = np.lexsort((-heights[order], np.cumsum(changes)))
    kept = order[ranked[changes]]
    while len(kept) > needed:
        h = heights[kept]
        lowest = int(h.argmin())
        if len(kept) == needed + 1 or lowest in (0, len(kept) - 1):
            kept = kept[1:] if h[0] < h[-1] else kept[:-1]
        else:  # its neighbours now share a sign, so the lower of them goes too
            start = lowest - 1 if h[lowest - 1] < h[lowest + 1] else lowest
            kept = np.concatenate([kept[:start], kept[start + 2 :]])
    return kept
