"""Designs that cut an ideal impulse response short (sections 3.2.2 and 3.2.3.4)."""

from collections.abc import Callable, Iterable
from itertools import pairwise
from typing import cast

import numpy as np
from numpy.typing import ArrayLike

from ... import arguments
from ...arguments import Floats
from ...bands import Band
from ...errors import Blame, blaming, wrong
from ...filters import FIR
from ...filters.finite import MAX_LENGTH, turn
from ...options import Symmetry, Window
from ..linear_phase import LinearPhase, checked_request
from . import windows
from .integrals import moments
from .target import gain_and_weight, require_span


def truncated(
    length: int,
    bands: Band | Iterable[Band],
    symmetry: Symmetry,
    fs: float,
    taper: Callable[[Floats], Floats] = np.ones_like,
) -> FIR:
    """The middle taps of an ideal response (equation 3.25) that has a transition in each gap.

    The slope of a transition is a pulse of unit area, and `taper` is that pulse's Fourier
    transform as a function of (width of the gap) x (lag). The default is a step in the middle.
    """
    form, bands, fs = checked_request(length, bands, symmetry, fs, MAX_LENGTH)
    require_span(bands, fs)
    lags = form.lags
    wide = [band for band in bands if band.high > band.low]
    total = moments(wide, lambda gain, weight: gain, lags) if wide else np.zeros(len(lags), complex)
    omega = 2j * np.pi * np.where(lags == 0, 1, lags)
    for below, above in pairwise(bands):
        if (low := below.high) < (high := above.low):
            start, end = gain_and_weight(below, [low])[0], gain_and_weight(above, [high])[0]
            # Integrate across the gap by parts: the ends, less the transform of the slope.
            ends = end * turn(high, lags) - start * turn(low, lags)
            slope = (end - start) * turn((low + high) / 2, lags) * taper((high - low) * lags)
            total += np.where(lags == 0, (start + end) * (high - low) / 2, (ends - slope) / omega)
    coefficients = np.where(lags == 0, 2, 4) * (total.imag if form.odd else total.real)
    return FIR(form.taps(coefficients), fs=fs)


def windowed(
    length: int,
    bands: Band | Iterable[Band],
    *,
    window: Window | ArrayLike = "hamming",
    beta: float | None = None,
    attenuation_db: float | None = None,
    symmetry: Symmetry = "even",
    fs: float = 1.0,
) -> FIR:
    """An ideal impulse response multiplied by a window (section 3.2.3.4).

    As in the book, the taps are not rescaled, so the gain at zero frequency has its ripple too.

    Parameters
    ----------
    length : int
        At most 1,000,001, or 131,073 if a gain is a function.
    bands : list of Band
        From 0 to `fs` / 2. The ideal gain steps in the middle of each gap. Weights play no part.
    window : str or array_like, default "hamming"
        A name known to the function `window`, or `length` symmetric values of your own.
    beta, attenuation_db : float
        The parameter of a Kaiser or a Dolph-Chebyshev window.
    symmetry : {"even", "odd"}, default "even"
    fs : float, default 1.0

    See Also
    --------
    window : The values of a window.
    fdlib.design : With "kaiser", find the length and beta for a specification.

    Examples
    --------
    >>> windowed(5, [Band(0, 0.2, 1), Band(0.2, 0.5, 0)], window="hann").taps.round(4)
    array([0.0234, 0.227 , 0.4   , 0.227 , 0.0234])
    """
    ideal = truncated(length, bands, symmetry, fs)
    if isinstance(window, str):
        name = cast(Window, window)  # `window` refuses any other
        with blaming("window", "beta", "attenuation_db"):
            values = windows.window(ideal.length, name, beta=beta, attenuation_db=attenuation_db)
    elif isinstance(window, tuple | list) and any(isinstance(item, str) for item in window):
        remedy = 'give its parameter by keyword, as in window="kaiser", beta=5'
        raise wrong("window", window, "must be a name alone", remedy)
    elif beta is not None or attenuation_db is not None:
        raise Blame("beta", "attenuation_db").error(
            "beta and attenuation_db go with a window's name, not with its values"
        )
    else:
        values = arguments.vector("window", window, at_most=MAX_LENGTH)
        if len(values) != ideal.length:
            raise Blame("window").error(
                f"window has {len(values)} values", f"give length={ideal.length} of them"
            )
        if np.abs(values - values[::-1]).max() > 1e-6 * np.abs(values).max():
            raise Blame("window").error(
                "window is not symmetric, so the phase would not be linear",
                "use a symmetric window, not a periodic one",
            )
    return FIR(ideal.taps * (values + values[::-1]) / 2, fs=fs)


def spline_transition(
    length: int,
    bands: Band | Iterable[Band],
    *,
    order: int = 1,
    symmetry: Symmetry = "even",
    fs: float = 1.0,
) -> FIR:
    """The least-squares fit to bands that are joined by splines (section 3.2.2, equation 3.32).

    Parameters
    ----------
    length : int
        At most 1,000,001, or 131,073 if a gain is a function.
    bands : list of Band
        From 0 to `fs` / 2, with a gap for each transition. Weights play no part.
    order : int, default 1
        The book's P, at most 10,000: 1 is a straight line and 2 a pair of parabolas. The best is
        usually a little over half of `length` times the width of the gap in cycles per sample.
    symmetry : {"even", "odd"}, default "even"
    fs : float, default 1.0

    See Also
    --------
    raised_cosine_transition : Join the bands with half cosines.
    least_squares : Leave the transition free.

    Examples
    --------
    >>> f = spline_transition(201, [Band(0, 0.2, 1), Band(0.3, 0.5, 0)])
    >>> f.amplitude([0.1, 0.225, 0.25, 0.275]).round(2)
    array([1.  , 0.75, 0.5 , 0.25])
    """
    order = arguments.integer("order", order, at_most=10_000)
    return truncated(length, bands, symmetry, fs, lambda x: np.sinc(x / order) ** order)


def raised_cosine_transition(
    length: int, bands: Band | Iterable[Band], *, symmetry: Symmetry = "even", fs: float = 1.0
) -> FIR:
    """The least-squares fit to bands joined by half cosines (section 3.2.2, equation 3.33).

    The arguments and limits are those of `spline_transition`.

    Examples
    --------
    >>> f = raised_cosine_transition(201, [Band(0, 0.2, 1), Band(0.3, 0.5, 0)])
    >>> f.amplitude([0.1, 0.225, 0.25, 0.275]).round(2)
    array([1.  , 0.85, 0.5 , 0.15])
    """

    def taper(x: Floats) -> Floats:  # cos(pi x) / (1 - 4 x^2), without its 0 / 0 at x = 1 / 2
        return np.pi / 2 * np.sinc(x - 0.5) / (1 + 2 * x)

    return truncated(length, bands, symmetry, fs, taper)


def least_squares_differentiator(length: int, *, fs: float = 1.0) -> FIR:
    """The truncated ideal differentiator (section 3.2.2, equations 3.30 and 3.31).

    The response approximates j 2 pi f / `fs`, so the output is the slope per sample; multiply it
    by `fs` for the slope per second. For a limited band, use `least_squares` with a sloping gain
    and odd symmetry.

    Parameters
    ----------
    length : int
        From 2 to 1,000,001. An even length fits far better, but delays by an extra half sample.
    fs : float, default 1.0

    Examples
    --------
    >>> least_squares_differentiator(5).taps
    array([-0.5,  1. ,  0. , -1. ,  0.5])
    """
    form = LinearPhase.checked(length, "odd", at_most=MAX_LENGTH)
    signs = (-1.0) ** np.arange(form.size)
    half = signs / form.lags if form.type == 3 else signs / (np.pi * form.lags**2)
    return FIR(form.taps(2 * half), fs=fs)
