"""The points of a lattice that lie near a target (beyond section 5.3.1).

A lattice is every sum of whole multiples of some columns. Its nearest point is hard to find, but
choosing one multiple after another comes close if the columns are short and nearly perpendicular.
"""

import numpy as np

from ...arguments import Floats
from ..formats import Integers

SWEEPS = 60  # of `reduced`, which may stop at any time and still describe the same lattice


def _triangular(columns: Floats) -> Floats:
    return np.asarray(np.linalg.qr(columns, mode="r"))


def reduced(columns: Floats, basis: Floats) -> Floats:
    """Improve `basis`, a matrix of whole numbers, until ``columns @ basis`` is LLL-reduced.

    In the triangular factor r, the diagonal holds each column's height above those before it.
    Two steps alternate: take whole multiples of earlier columns from later ones, and swap two
    neighbours if that lowers the first one's height. Half of all the neighbours are tried at once.
    """
    size, columns = len(basis), _triangular(columns)
    for _ in range(SWEEPS):
        both = np.vstack([_triangular(columns @ basis), basis])
        r, basis, swaps = both[:size], both[size:], 0
        for j in reversed(range(size - 1)):
            times = np.round(r[j, j + 1 :] / r[j, j])
            later = np.flatnonzero(times)
            both[:, j + 1 + later] -= np.outer(both[:, j], times[later])
        for turn in range(8):
            k = np.arange(turn % 2, size - 1, 2)
            both[:, k + 1] -= both[:, k] * np.round(r[k, k + 1] / r[k, k])
            k = k[np.hypot(r[k, k + 1], r[k + 1, k + 1]) < 0.99 * np.abs(r[k, k])]
            both[:, k], both[:, k + 1] = both[:, k + 1], both[:, k]
            # A rotation of two rows makes r triangular again.
            cos, sin = np.array([r[k, k], r[k + 1, k]])[..., None]
            length, swaps = np.hypot(cos, sin), swaps + len(k)
            r[k], r[k + 1] = (cos * r[k] + sin * r[k + 1], cos * r[k + 1] - sin * r[k]) / length
        if not swaps:
            break
    return basis


def nearest(columns: Floats, target: Floats, count: int, choices: list[Integers] | None) -> Floats:
    """Rows of whole numbers z that make ``columns @ z - target`` short: at most `count` of them.

    With the columns made triangular, the last unknown stands alone in the last equation, the one
    before it depends only on that, and so on. Each takes the three whole numbers nearest its
    ideal value, or all its `choices`, and the `count` best partial solutions go on.
    """
    r = _triangular(np.column_stack([columns, target]))
    points, cost = -np.ones((1, 1)), np.zeros(1)  # the -1 multiplies the target
    for k in reversed(range(columns.shape[1])):
        ideal = -(points @ r[k, k + 1 :])[:, None] / r[k, k]
        values = np.round(ideal) + np.arange(-1, 2) if choices is None else choices[k] + 0 * ideal
        costs = (cost[:, None] + (r[k, k] * (values - ideal)) ** 2).ravel()
        keep = np.argpartition(costs, min(count, len(costs)) - 1)[:count]
        points = np.column_stack([values.ravel()[keep], points[keep // values.shape[1]]])
        cost = costs[keep]
    return points[:, :-1]
