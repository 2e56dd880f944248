"""Find the top of a rippling curve from samples of it."""

from collections.abc import Callable

import numpy as np

from ..arguments import Floats

CANDIDATES = 12
ZOOMS = 5


def highest(curve: Callable[[Floats], Floats], x: Floats, y: Floats) -> float:
    """The maximum of `curve`, given its values `y` at rising points `x` that resolve each ripple.

    A parabola through each local maximum and its neighbours ranks the ripples; the best few,
    and both ends, are then searched on ever finer grids.
    """
    if len(x) < 3 or not np.isfinite(y).all():
        return float(y.max())
    tops = 1 + np.flatnonzero((y[1:-1] > y[:-2]) & (y[1:-1] >= y[2:]))
    left, right = x[tops] - x[tops - 1], x[tops + 1] - x[tops]
    rise, fall = (y[tops] - y[tops - 1]) / left, (y[tops] - y[tops + 1]) / right
    bend = (rise + fall) / (left + right)
    slope = rise - bend * left
    estimate = y[tops] + slope / (4 * bend) * slope
    best = np.concatenate([tops[np.argsort(estimate)[-CANDIDATES:]], [0, len(x) - 1]])

    low, high = x[np.maximum(best - 1, 0)], x[np.minimum(best + 1, len(x) - 1)]
    rows, peak = np.arange(len(best)), y.max()
    for _ in range(ZOOMS):
        points = np.linspace(low, high, 17, axis=1)
        values = curve(points.ravel()).reshape(points.shape)
        top = values.argmax(axis=1)
        low, high = points[rows, np.maximum(top - 1, 0)], points[rows, np.minimum(top + 1, 16)]
        peak = max(peak, values.max())
    return float(peak)
