"""The constraints of the linear program. Each must hold at every frequency of some ranges.

A constraint at one frequency is a row (a, b, c), which says a @ coefficients + b delta <= c.
"""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ... import arguments
from ...arguments import Floats
from ...bands import Band, gaps
from ...errors import Blame, wrong
from ..linear_phase import LinearPhase
from .problem import POINTS_PER_RIPPLE, Points, Problem


class Family(NamedTuple):
    """Constraints of one kind, and a problem whose error peaks where they are most strained."""

    rows: Callable[[Points], Floats]
    probe: Problem
    probed: Callable[[Floats], Floats] = np.asarray  # the coefficients that the probe is shown

    def first_rows(self) -> Floats:
        """About two constraints to a ripple, and one at every edge."""
        grid, size = self.probe.grid, self.probe.form.size
        slots = np.floor(4 * size * grid.f) + np.arange(len(grid.f)) // (4 * POINTS_PER_RIPPLE)
        first = np.diff(slots + grid.band, prepend=-1) > 0
        return self.rows(grid.take(first | (np.diff(grid.band, append=-1) != 0)))

    def rows_at_peaks(self, coefficients: Floats) -> Floats:
        return self.rows(self.probe.extrema(self.probed(coefficients))[0])


def constraints(problem: Problem, bounds: ArrayLike | None, monotonic: bool) -> list[Family]:
    """Everything that `linear_program` demands, in units of weighted error."""
    families = [_ripple(problem)]
    if unspecified := gaps(problem.bands):
        families.append(_corridor(problem, unspecified, bounds))
    if monotonic:
        families += _slopes(problem)
    return families


def _row(a: Floats, b: ArrayLike, c: ArrayLike) -> Floats:
    return np.column_stack([a, np.broadcast_to(b, len(a)), np.broadcast_to(c, len(a))])


def _ripple(problem: Problem) -> Family:
    """-delta <= W (D - A) <= delta in the bands."""

    def rows(points: Points) -> Floats:
        desired, weight = problem.target(points)
        a, c = weight[:, None] * problem.form.basis(points.f), weight * desired
        return np.vstack([_row(a, -1, c), _row(-a, -1, -c)])

    return Family(rows, problem)


def _corridor(
    problem: Problem, unspecified: list[tuple[float, float]], bounds: ArrayLike | None
) -> Family:
    """least - sag delta <= A <= greatest + swell delta in the gaps."""
    desired, weight = problem.desired, problem.weight
    if bounds is None:
        limits = np.array([min(desired.min(), 0), max(desired.max(), 0)])
        sag, swell = (1 / weight[desired == d].min() for d in (desired.min(), desired.max()))
    else:
        limits, sag, swell = arguments.finite("bounds", bounds), 0.0, 0.0
        if limits.shape not in ((2,), (len(unspecified), 2)) or (np.diff(limits) <= 0).any():
            each = f"one such pair for each of the {len(unspecified)} gaps that the bands leave"
            raise wrong("bounds", bounds, f"must be a rising pair (least, greatest), or {each}")
        if np.abs(limits).max() > 1e9 * np.abs(desired).max() > 0:
            raise Blame("bounds").error("bounds is over 1e9 times any gain", "for none, use remez")
    least, greatest = np.broadcast_to(limits, (len(unspecified), 2)).T
    unit = float(np.median(weight))

    def rows(points: Points) -> Floats:
        a = problem.form.basis(points.f)
        above, below = _row(a, -swell, greatest[points.band]), _row(-a, -sag, -least[points.band])
        return unit * np.vstack([above, below])

    middles = zip(unspecified, (least + greatest) / 2, strict=True)
    return Family(rows, Problem(problem.form, tuple(Band(*gap, mid) for gap, mid in middles)))


def _slopes(problem: Problem) -> list[Family]:
    """Between two bands of different gain, the slope of A keeps the sign of the step."""
    steps = [
        (below.high, above.low, (above.gain_at([above.low]) - below.gain_at([below.high])).item())
        for below, above in pairwise(problem.bands)
    ]
    steps = [(low, high, np.sign(step)) for low, high, step in steps if step and low < high]
    form, length = problem.form, problem.form.length
    if not steps or length == 1:
        return []
    # The slope is the amplitude of a filter of the other symmetry, whose lags lack only 0.
    other = LinearPhase(length, not form.odd)
    slope = (other.lags[:, None] == form.lags) * form.lags * (2 if form.odd else -2) / length
    signs, unit = np.array(steps)[:, 2], float(np.median(problem.weight))

    def rows(points: Points) -> Floats:
        return _row(-unit * signs[points.band, None] * (other.basis(points.f) @ slope), 0, 0)

    return [Family(rows, Problem(other, tuple(Band(a, b, 0) for a, b, _ in steps)), slope.dot)]
