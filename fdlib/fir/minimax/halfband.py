"""Half-band filters, in which every other tap is zero (section 3.3.4)."""

import numpy as np

from ... import arguments
from ...bands import Band
from ...errors import Blame, Remedy, wrong
from ..linear_phase import LinearPhase
from .parks_mcclellan import MAX_LENGTH, EquirippleFIR, equiripple
from .problem import Problem
from .rescue import solve


def halfband(length: int, passband: float, *, fs: float = 1.0) -> EquirippleFIR:
    """The equiripple low-pass filter that is symmetric about `fs` / 4 (section 3.3.4).

    Its stop band starts at `fs` / 2 - `passband`, and both bands have the same deviation. The
    middle tap is exactly 1/2, and the taps at an even distance from it are exactly 0. The rest
    are those of a filter of half the length with one band, twice as wide, and no stop band.

    Parameters
    ----------
    length : int
        Odd, from 3 to 16,385. The lengths 3, 7, 11, ... waste nothing; each of the others gives
        the filter that is two taps shorter, with a 0 at each end.
    passband : float
        The edge of the pass band, below `fs` / 4.
    fs : float, default 1.0

    Returns
    -------
    EquirippleFIR

    Warns
    -----
    DesignWarning
        If the optimum is lost in rounding error.

    See Also
    --------
    remez : A low-pass filter with any edges and weights.

    Examples
    --------
    >>> f = halfband(7, 0.15)
    >>> f.taps.round(4)
    array([-0.0635,  0.    ,  0.3006,  0.5   ,  0.3006,  0.    , -0.0635])
    """
    fs = arguments.sample_rate(fs)
    length = arguments.integer("length", length, at_least=3, at_most=MAX_LENGTH)
    if length % 2 == 0:
        remedy = Remedy(f"try {length | 3}", {"length": length | 3})
        raise wrong("length", length, "must be odd, so that there is a middle tap", remedy)
    edge = arguments.frequency("passband", passband, fs, ends=False)
    if edge >= 0.25:
        reason = "the middle of a half-band filter's transition"
        raise wrong("passband", passband, f"must be below fs / 4 = {fs / 4:.12g}, {reason}")
    count = 2 * ((length + 1) // 4)
    form = LinearPhase(count, odd=False)
    outcome = solve(Problem(form, (Band(0, 2 * edge, 1),)))
    inner = equiripple(form, outcome, fs)
    taps, middle = np.zeros(length), length // 2
    taps[middle - count + 1 : middle + count : 2], taps[middle] = inner.taps / 2, 0.5
    if (outcome.enough is not None and count > 2) or not (outcome.converged or outcome.enough):
        Blame("length", "passband").warn(
            f"length={length} is more than passband={passband:.12g} needs: the optimum is lost in "
            f"rounding error, and this filter has an error of {inner.deviation / 2:.1g}",
            "shorten it",
        )
    peaks = inner.extremal_frequencies / 2
    return EquirippleFIR(
        taps, fs=fs, deviation=inner.deviation / 2, lower_bound=inner.lower_bound / 2,
        extremal_frequencies=np.append(peaks, fs / 2 - peaks[::-1]),
        iterations=inner.iterations, converged=inner.converged,
    )  # fmt: skip
