"""Group zeros and poles into second-order sections (sections 6.3 and 8.1)."""

import math

import numpy as np
from numpy.typing import NDArray

from ..arguments import Complexes, Floats
from ..errors import DesignError
from .products import Gain

# The usual order of sections is kept unless it costs more bits than this at some joint.
MAX_LOST_BITS = 10
PROBES = np.exp(1j * np.linspace(0, np.pi, 17))


def conjugate_pairs(name: str, roots: Complexes) -> Complexes:
    """The same roots with exact symmetry: each complex one beside its conjugate, real ones last."""
    margin = 1e-13 * np.abs(roots)
    above, below = roots.imag > margin, roots.imag < -margin
    upper, lower = np.sort(roots[above]), np.sort(roots[below].conj())
    if len(upper) != len(lower) or not ((upper == lower).all() or _alike(upper, lower)):
        raise DesignError(f"complex {name} must come in conjugate pairs for the filter to be real")
    result, end = np.empty(len(roots), complex), 2 * len(upper)
    result[:end:2], result[1:end:2] = upper, upper.conj()
    result[end:] = np.sort(roots.real[~(above | below)])
    return result


def _alike(upper: Complexes, lower: Complexes) -> bool:
    """Whether each root has a partner of its own that differs only by rounding."""
    distance = np.abs(upper[:, None] - lower)
    for root, row in zip(upper, distance, strict=True):
        if row.min() > 1e-8 * abs(root):
            return False
        distance[:, row.argmin()] = np.inf
    return True


def to_sections(zeros: Complexes, poles: Complexes, gain: float, exponent: int = 0) -> Floats:
    """Rows (b0, b1, b2, 1, a1, a2) for gain * 2^exponent * prod(z - zeros) / prod(z - poles).

    The roots are in the order of `conjugate_pairs`. The poles nearest the unit circle choose their
    zeros first and run last (section 8.1.3), unless that order would magnify rounding errors. The
    gain is spread so that the signal keeps its size all along the cascade.
    """
    if len(poles) == 0:
        return np.array([[math.ldexp(gain, exponent), 0, 0, 1, 0, 0]])
    below = _in_twos(poles)
    below = below[np.argsort(np.fmin.reduce(np.abs(np.abs(below) - 1), axis=1), kind="stable")]
    above, below = _partners(_in_twos(zeros), below)[::-1], below[::-1]
    levels = _levels(above, below)
    order = _running_order(levels)
    above, below = above[order], below[order]
    rows = np.hstack([_coefficients(above, below), _coefficients(below, below)])
    rows[:, :3] *= _shares(levels[order], Gain(gain, exponent))[:, None]
    return rows + 0.0


def _in_twos(roots: Complexes) -> Complexes:
    """Two roots to a row, with NaN for a missing one."""
    return (np.append(roots, np.nan) if len(roots) % 2 else roots).reshape(-1, 2)


def _partners(zeros: Complexes, poles: Complexes) -> Complexes:
    """For each row of poles in turn, the nearest row of zeros that is still free."""
    chosen = np.full(poles.shape, np.nan, complex)
    lone = np.isnan(poles[:, 1])
    if lone.any() and np.isnan(zeros).any():  # a lone pole has room only for a lone zero
        chosen[lone], zeros = zeros[-1], zeros[:-1]
    distance = np.fmin.reduce(np.abs(poles[:, 0, None, None] - zeros), axis=2)
    for row in np.flatnonzero(~lone)[: len(zeros)]:
        nearest = distance[row].argmin()
        chosen[row], distance[:, nearest] = zeros[nearest], np.inf
    return chosen


def _coefficients(roots: Complexes, poles: Complexes) -> Floats:
    """prod(z - roots) / z^(number of poles) by row, in rising powers of 1 / z."""
    missing = np.isnan(roots)
    first, second = np.where(missing, 0, roots).T
    rows = np.column_stack([np.ones(len(roots)), -(first + second).real, (first * second).real])
    rows[np.abs(rows[:, 2] - 1) < 1e-15, 2] = 1  # a pair on the unit circle stays exactly on it
    delays = missing.sum(axis=1) - np.isnan(poles[:, 1])
    for row in np.flatnonzero(delays):
        rows[row] = np.roll(rows[row], delays[row])
    return rows


def _levels(zeros: Complexes, poles: Complexes) -> Floats:
    """log2 of each section's gain (rows) at every resonance and a few other frequencies."""
    z = np.concatenate([np.exp(1j * np.angle(poles[:, 0])), PROBES])
    distances = np.abs(z - np.hstack([zeros, poles])[:, :, None])
    logs = np.log2(np.maximum(np.where(np.isnan(distances), 1, distances), 1e-15))
    return logs[:, 0] + logs[:, 1] - logs[:, 2] - logs[:, 3]


def _running_order(levels: Floats) -> NDArray[np.intp]:
    """An order in which no part of the cascade has to undo what the part before it did.

    Rounding errors at a joint are in proportion to the peak gain up to it, and are magnified by
    the peak gain after it. With all the sharp sections last, the product of the two is 1e15 for a
    Chebyshev filter of order 60. The remedy is to choose each next section so that the first k of
    the n sections stay close, in decibels, to k / n of the whole filter.
    """
    usual, partial = np.arange(len(levels)), np.cumsum(levels, axis=0)
    whole = partial[-1]
    lost = partial.max(axis=1) + (whole - partial).max(axis=1) - whole.max()
    if lost.max() <= MAX_LOST_BITS:
        return usual
    excess = levels - whole / len(levels)
    excess -= excess.mean(axis=1, keepdims=True)
    overlap = excess @ excess.T
    cost, order = overlap.diagonal() / 2, np.empty_like(usual)
    for place in usual:
        order[place] = best = cost.round(6).argmin()  # equal costs are settled alike everywhere
        cost += overlap[best]
        cost[best] = np.inf
    return order


def _shares(levels: Floats, gain: Gain) -> Floats:
    """Factors that hold the peak gain near 1 at every joint: powers of two, but for the last."""
    value, exponent = math.frexp(gain.value)
    exponent += gain.exponent
    peaks = np.cumsum(levels, axis=0).max(axis=1)
    overall = peaks[-1] + exponent + math.log2(abs(value)) if value else 0.0
    goals = overall * np.arange(1, len(peaks) + 1) / len(peaks)
    totals = np.floor(goals - peaks + 1e-6).astype(np.intc)
    totals[-1] = exponent
    totals[1:] -= totals[:-1].copy()
    shares = np.ldexp(1.0, totals)
    shares[-1] *= value
    return shares
