"""Where to sample a curve, so that its picture hides nothing."""

import math
from collections.abc import Iterable

import numpy as np

from ..arguments import Complexes, Floats
from ..filters import IIR, Filter
from ..numerics.peaks import AROUND, Indices, crests, polish, summit

FEWEST, MOST = 401, 4001  # equal steps across a panel
SEEN = 1.005  # a ratio of powers, 0.02 dB, within which the steps already show a peak
REACHES = (0.25, 0.06, 0.01)  # of the search for a null, as fractions of its interval
OFFSETS = np.sinh(np.linspace(-4, 4, 41))  # around a root, in its distances from the unit circle


def frequencies(
    filter: Filter, low: float, high: float, *,
    edges: Iterable[float] = (), log: bool = False, dips: bool = True, fewest: int = FEWEST,
) -> Floats:  # fmt: skip
    """Rising frequencies from `low` to `high` that show every peak and notch of a filter.

    To equal steps it adds the `edges` of a mask, points around each root that is too sharp for the
    steps, and the peaks and dips that they miss. Where several of those fall within one step, and
    on one side of an edge, the highest and the lowest are kept.

    Parameters
    ----------
    log : bool, default False
        Add steps of equal ratio too.
    dips : bool, default True
        False leaves out the dips, for a curve such as the phase, which has no value in a null.
    fewest : int, default 401
        The least number of steps.

    Examples
    --------
    >>> from fdlib import iir
    >>> notch = iir.notch(50, 2, fs=48000)
    >>> print(notch.magnitude_db(frequencies(notch, 0, 24000)).min() < -100)
    True
    """
    fs = filter.fs
    count = min(max(fewest, int(12 * filter.order * (high - low) / fs) + 1), MOST)
    steps = np.linspace(low, high, count)
    ratios = np.geomspace(low, high, count) if log else ()
    steps = np.unique(np.concatenate([steps, ratios, [e for e in edges if low < e < high]]))
    within = low >= 0 and high <= fs / 2
    at, response = filter.survey(low, high) if within else filter.survey()
    found = [_missed(at, _power(response), steps)[0]]
    if dips and (troughs := _missed(at, -_power(response), steps)).size:
        # Decibels magnify the least miss of a null, so these are searched for afresh.
        places, left, right = troughs
        found.append(polish(lambda x: -_power(filter.response(x)), places, left, right, REACHES)[0])
    if isinstance(filter, IIR):
        found.append(_around_roots(filter, (high - low) / count, dips))
    extra = np.concatenate(found)
    if not within:  # the response is even and periodic; a few periods are all that can be seen
        periods = fs * (math.floor(low / fs) + np.arange(6))
        extra = np.add.outer(periods, np.append(extra, -extra)).ravel()
    return np.union1d(steps, extra[(extra > low) & (extra < high)])


def _power(response: Complexes) -> Floats:
    return np.minimum(np.abs(response), 1e70) ** 2


def _missed(x: Floats, y: Floats, steps: Floats) -> Floats:
    """The highest crest between each two steps, if neither is as high: its place and bounds."""
    trios = crests(y) + AROUND
    places, heights = summit(x[trios], y[trios])
    after = np.searchsorted(steps, places).clip(1, len(steps) - 1)
    shown = np.interp(steps[[after - 1, after]], x, y).max(axis=0)
    hidden = np.abs(heights - shown) > (SEEN - 1) * np.abs(shown)
    best = _greatest(after, heights)
    return np.array([places, x[trios[0]], x[trios[2]]])[:, best[hidden[best]]]


def _around_roots(filter: IIR, step: float, dips: bool) -> Floats:
    roots = np.concatenate([filter.poles, filter.zeros])
    roots = roots[roots.imag >= 0]
    scale = filter.fs / (2 * np.pi)
    centres, widths = scale * np.abs(np.angle(roots)), np.abs(1 - np.abs(roots))
    sharp = (widths > 1e-9) & (scale * widths < 2 * step)
    near = centres[sharp, None] + scale * widths[sharp, None] * OFFSETS
    return np.append(near, centres[(widths <= 1e-9) & dips])


def _greatest(group: Indices, y: Floats) -> Indices:
    """The index of the greatest value in each group. A NaN comes last."""
    order = np.lexsort((-y, group))
    return order[np.diff(group[order], prepend=-1) != 0]


def outline(y: Floats, columns: int = 2000) -> Indices:
    """The indices that keep the ends of a long curve, and its least and greatest in each column.

    Examples
    --------
    >>> outline(np.array([0, 5, 1, 2, 2, 1, -7, 0.0]), 2)
    array([0, 1, 4, 6, 7])
    """
    group = np.arange(len(y)) * columns // len(y)
    return np.unique(np.concatenate([[0, len(y) - 1], _greatest(group, y), _greatest(group, -y)]))
