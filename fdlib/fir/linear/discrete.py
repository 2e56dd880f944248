"""Fits to samples at any frequencies (sections 3.1 and 3.2.1)."""

from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from ... import arguments
from ...arguments import Floats
from ...bands import Band
from ...errors import Blame, DesignError, blaming
from ...filters import FIR
from ...options import Symmetry
from ..linear_phase import LinearPhase
from .solvers import by_qr
from .target import refuse_extremes, warn_of_peak

MAX_LENGTH = 4097
MAX_SAMPLES = 1_000_000
MAX_ENTRIES = 100_000_000  # samples times length


def discrete_least_squares(
    length: int,
    frequencies: ArrayLike,
    gains: ArrayLike,
    *,
    weights: ArrayLike = 1.0,
    symmetry: Symmetry = "even",
    fs: float = 1.0,
) -> FIR:
    """The filter with the least weighted sum of squared errors (section 3.2.1, equation 3.21).

    Parameters
    ----------
    length : int
        At most 4097.
    frequencies : array_like
        From 0 to `fs` / 2, in any order, and at least one for each free coefficient. Leave a range
        out to make it "don't care". At most 1,000,000, and at most 1e8 / `length`.
    gains, weights : array_like or float
        The desired amplitude at each frequency, and the positive weight on its squared error.
    symmetry : {"even", "odd"}, default "even"
    fs : float, default 1.0

    Warns
    -----
    DesignWarning
        If the gain between samples is over 1.5 times the greatest gain asked for.

    Examples
    --------
    >>> discrete_least_squares(1, [0, 0.5], [1, 0], weights=[3, 1]).taps
    array([0.75])
    """
    form = LinearPhase.checked(length, symmetry, at_most=MAX_LENGTH)
    fs = arguments.sample_rate(fs)
    f, desired, weight = _samples(form, frequencies, gains, weights, fs)
    if len(np.unique(f)) < form.size:
        raise _miscounted(form, len(np.unique(f)), "at least")
    return _watched(FIR(form.taps(by_qr(form, f, desired, weight)), fs=fs), f, desired)


def unequal_frequency_sampling(
    length: int,
    frequencies: ArrayLike,
    gains: ArrayLike,
    *,
    symmetry: Symmetry = "even",
    fs: float = 1.0,
) -> FIR:
    """The filter that passes through samples at any frequencies (section 3.1.1).

    Parameters
    ----------
    length : int
        At most 4097.
    frequencies : array_like
        From 0 to `fs` / 2, one for each free coefficient: (`length` + 1) // 2 with even symmetry
        and `length` // 2 with odd. A frequency at which the type forces a zero does not count.
    gains : array_like or float
        The amplitude at each.
    symmetry : {"even", "odd"}, default "even"
    fs : float, default 1.0

    Warns
    -----
    DesignWarning
        If the gain between samples is over 1.5 times the greatest gain asked for.

    Examples
    --------
    >>> unequal_frequency_sampling(3, [0, 0.5], [1, 0]).taps.round(6)
    array([0.25, 0.5 , 0.25])
    """
    form = LinearPhase.checked(length, symmetry, at_most=MAX_LENGTH)
    fs = arguments.sample_rate(fs)
    f, desired, weight = _samples(form, frequencies, gains, 1.0, fs)
    if len(np.unique(f)) < len(f):
        raise Blame("frequencies").error("frequencies holds a value twice", "give each only once")
    if len(f) != form.size:
        raise _miscounted(form, len(f), "exactly")
    result = FIR(form.taps(by_qr(form, f, desired, weight)), fs=fs)
    if np.abs(result.amplitude(f * fs) - desired).max() > 1e-6 * np.abs(desired).max():
        raise Blame("frequencies").error(
            "frequencies are so uneven that a filter through the samples would need enormous taps",
            "spread them more evenly, or give more of them to discrete_least_squares",
        )
    return _watched(result, f, desired)


def _samples(
    form: LinearPhase, frequencies: ArrayLike, gains: ArrayLike, weights: ArrayLike, fs: float
) -> tuple[Floats, Floats, Floats]:
    """Checked samples in cycles per sample, without those that fall on a forced zero."""
    limit = min(MAX_SAMPLES, MAX_ENTRIES // form.length)
    f = arguments.vector("frequencies", frequencies, at_most=limit)
    for end in (f.min(), f.max()):
        arguments.frequency("frequencies", end, fs)
    f = f / fs

    def one_each(name: str, values: ArrayLike) -> Floats:
        result = arguments.vector(name, values, at_most=limit)
        if np.ndim(values) and len(result) != len(f):
            raise Blame(name).error(f"{name} has {len(result)} values for {len(f)} frequencies")
        return np.broadcast_to(result, f.shape)

    desired, weight = one_each("gains", gains), one_each("weights", weights)
    refuse_extremes(desired, weight, ("gains", "weights"))
    forced = np.isin(f, form.forced_zeros)
    wanted = forced & (np.abs(desired) > 1e-12 * np.abs(desired).max())
    with blaming("gains", "length", "symmetry"):
        form.refuse_forced_zeros([Band(zero, zero, 1) for zero in np.unique(f[wanted])], fs)
    return f[~forced], desired[~forced], weight[~forced]


def _miscounted(form: LinearPhase, count: int, how: str) -> DesignError:
    aside = ", not counting its forced zeros" if form.forced_zeros else ""
    return Blame("frequencies", "length").error(
        f"frequencies has {count} usable values",
        f"a type {form.type} filter of length={form.length} needs {how} {form.size}{aside}",
    )


def _watched(filter: FIR, f: Floats, desired: Floats) -> FIR:
    between = list(pairwise(np.unique([0, *f, 0.5])))
    with blaming("frequencies"):
        warn_of_peak(filter, between, np.abs(desired).max(), "add or move a sample there")
    return filter
