"""An analog filter as dx/dt = A x + B u, y = C x + D u, for its time responses (section 7.3.1).

Partial fractions (equation 7.103) fail at a repeated pole and lose accuracy near one. The matrix
exponential gives the same f(t) = C exp(A t) B and needs no special case.
"""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from ... import arguments
from ...arguments import Complexes, Floats
from ...errors import Blame, DesignError
from ...filters.products import Gain
from ...filters.sections import paired

MAX_STATES = 100
MAX_TIMES = 100_000


def realize(
    zeros: Complexes, poles: Complexes, gain: Gain, unit: float
) -> tuple[Floats, Floats, Floats, float]:
    """A, B, C and D of a cascade of sections, with time counted in steps of `unit` seconds."""
    if len(poles) > MAX_STATES + 1:  # a step response adds one
        raise DesignError(f"the filter's order is above {MAX_STATES}, the limit in the time domain")
    gain = gain.times(np.full(len(poles) - len(zeros), unit))
    a, b, c, d = np.zeros((len(poles), len(poles))), np.zeros(len(poles)), np.zeros(len(poles)), 1.0
    start = 0
    for above, below in _sections(zeros * unit, poles * unit):
        # Each section is scaled by the size of its own poles, so that its states are alike in size.
        size = float(np.abs(below).max()) or 1.0
        denominator = np.poly(below / size).real
        numerator = np.atleast_1d(np.poly(above / size)).real
        numerator = np.pad(numerator, (len(below) - len(above), 0))
        level = np.abs(numerator).max()
        numerator = numerator / level
        gain = gain.times([level], np.full(len(below) - len(above), size))
        own = slice(start, start + len(below))
        a[start], b[start] = size * c, size * d  # its input is the output so far
        a[start, own] = -size * denominator[1:]
        if len(below) == 2:
            a[start + 1, start] = size
        c, d = numerator[0] * c, numerator[0] * d
        c[own] = numerator[1:] - numerator[0] * denominator[1:]
        start = own.stop
    value, exponent = gain.plain()
    if exponent:
        raise DesignError(f"the response, about 2**{exponent} in size, is beyond double precision")
    return a, b, value * c, value * d


def _sections(zeros: Complexes, poles: Complexes) -> list[tuple[Complexes, Complexes]]:
    """Each pair of poles with the nearest free zeros, in an order that mixes sharp with broad."""
    sections = paired(zeros, poles, lambda group: -group[0].real if group[1:] else -math.inf)
    golden = (math.sqrt(5) - 1) / 2
    mixed = (sections[i] for i in np.argsort(golden * np.arange(len(sections)) % 1))
    return [(np.array(above), np.array(below)) for above, below in mixed]


def require_smooth(zeros: Complexes, poles: Complexes) -> None:
    """Refuse a filter that passes part of an impulse straight through."""
    if len(zeros) >= len(poles):
        raise DesignError(
            "the filter has as many zeros as poles, so its impulse response holds an impulse, "
            "which cannot be sampled",
            remedy="use its step response, step_invariant or bilinear",
        )


def time_response(zeros: Complexes, poles: Complexes, gain: Gain, times: ArrayLike) -> Floats:
    """The impulse response at some times in seconds, and 0 before time 0."""
    from scipy.linalg import expm

    require_smooth(zeros, poles)
    t = arguments.finite("times", times)
    if t.size > MAX_TIMES:
        raise Blame("times").error(f"times has {t.size} values; the limit is {MAX_TIMES}")
    a, b, c, _ = realize(zeros, poles, gain, 1.0)
    ahead = np.maximum(t.ravel(), 0)
    order = np.argsort(ahead)
    values, state = np.empty(t.size), b
    leap = lru_cache(maxsize=64)(lambda step: expm(a * step))  # even times share a few steps
    with np.errstate(all="ignore"):
        for index, step in zip(order, np.diff(ahead[order], prepend=0), strict=True):
            state = leap(step) @ state
            values[index] = c @ state
    if not np.isfinite(values).all():
        raise Blame("times").error(f"the response overflows before time {t.max():g}", "stop sooner")
    return np.where(t < 0, 0.0, values.reshape(t.shape))[()]
