"""Fit an impulse response (section 7.5)."""

from contextlib import suppress

import numpy as np
from numpy.typing import ArrayLike

from ... import arguments
from ...arguments import Floats
from ...errors import Blame, blaming
from ...filters import IIR
from .basis import Signal
from .fit import Fit, Progress, Run
from .linearized import Data, best_numerator, direct_fit, finished, iterated_fit, solved_once
from .target import MAX_POINTS, Order, check_size, orders


class Waveform(Data):
    """The start of an impulse response, on which a filter acts by convolution."""

    def __init__(self, samples: ArrayLike, pair: tuple[int, int], keep: int | None = None) -> None:
        self.h = arguments.vector("samples", samples, at_most=MAX_POINTS)[:keep]
        if len(self.h) <= sum(pair):
            raise Blame("samples", "order").error(
                f"{len(self.h)} samples are too few for {sum(pair) + 1} coefficients",
                "add samples or lower the order",
            )
        with blaming("samples"):
            check_size("samples" if keep is None else f"samples[:{keep}]", self.h)
        self.unit = np.eye(1, len(self.h))[0]

    def through(self, b: Floats, a: Floats, signal: Signal) -> Signal:
        from scipy.signal import lfilter

        return lfilter(b, a, signal)

    def of(self, f: IIR) -> Signal:
        from scipy.signal import sosfilt

        return sosfilt(f.sos, self.unit)  # unlike IIR.apply, this lets a trial overflow

    def rows(self, signals: Signal) -> Floats:
        return signals / np.sqrt(len(self.h))


def pade(order: Order, samples: ArrayLike, *, fs: float = 1.0) -> Fit:
    """The filter whose impulse response starts with M + N + 1 given samples (section 7.5).

    It solves equations 7.139 and 7.140. Later samples are ignored, and nothing holds the response
    there: it may grow without bound. So few samples fix crowded poles only roughly; `prony`
    uses more.

    Parameters
    ----------
    order : int or (int, int)
        The orders (M, N) of numerator and denominator, each at most 60, or one number for both.
    samples : array_like
        The impulse response h(0), h(1), ...; at most 100,000 values.
    fs : float, default 1.0

    Returns
    -------
    Fit
        Its `error` is the root-mean-square error over the samples used.

    Raises
    ------
    DesignError
        If no filter of these orders has such a start.

    Warns
    -----
    DesignWarning
        If the filter is unstable, or has lower orders than were asked for because the data
        determine no more.

    Examples
    --------
    >>> pade(1, [1, 3, 1.5]).impulse_response(5).round(9)
    array([1.   , 3.   , 1.5  , 0.75 , 0.375])
    """
    pair = orders(order)
    return direct_fit(Waveform(samples, pair, sum(pair) + 1), pair, Run(fs), interpolate=True)


def prony(order: Order, samples: ArrayLike, *, fs: float = 1.0) -> Fit:
    """Fit an impulse response with the least equation error (section 7.5, equation 7.142).

    The denominator is the best predictor of each sample after h(M) from the N before it, and the
    numerator makes h(0) to h(M) exact. Noise biases the poles, usually towards the origin.
    The arguments and the warnings are those of `pade`, but every sample is used.

    See Also
    --------
    pade : Match the first samples exactly.
    shanks, steiglitz_mcbride, fit_impulse_response : Lower the true error.

    Examples
    --------
    >>> n = np.arange(40)
    >>> prony((1, 2), 0.9**n * np.cos(np.pi / 2 * n)).poles.imag.round(9)
    array([ 0.9, -0.9])
    """
    pair = orders(order)
    return direct_fit(Waveform(samples, pair), pair, Run(fs))


def shanks(order: Order, samples: ArrayLike, *, exact: int = 0, fs: float = 1.0) -> Fit:
    """Prony's denominator, with the numerator that has the least true error (section 7.5).

    Parameters
    ----------
    exact : int, default 0
        How many of the first samples must be met exactly. M + 1 gives `prony`.

    Other Parameters
    ----------------
    order, samples, fs
        As for `prony`.

    Examples
    --------
    >>> h = 1 / np.arange(1, 41)
    >>> shanks(1, h).error < prony(1, h).error
    True
    """
    pair, run = orders(order), Run(fs)
    exact = arguments.integer("exact", exact, at_least=0, at_most=pair[0] + 1)
    data = Waveform(samples, pair)
    with np.errstate(all="ignore"):
        trial, used = solved_once(data, pair)
        if trial.error < np.inf and not data.is_exact(trial.error):
            with suppress(FloatingPointError):  # only unstable poles overflow, which is warned of
                refitted = best_numerator(data, used[0], trial.poles, min(exact, used[0] + 1))
                trial = min(trial, refitted, key=lambda t: t.error)
    return finished(data, trial, pair, used, run, True)


def steiglitz_mcbride(
    order: Order,
    samples: ArrayLike,
    *,
    fs: float = 1.0,
    max_iterations: int = 100,
    time_limit: float = 60.0,
    progress: Progress = None,
) -> Fit:
    """Repeat `prony` on data filtered by the last 1 / A (section 7.5, equation 7.143).

    Once the denominator settles, the filtered equation error is the true error. The result is
    the best of the steps: usually near the least true error, though not at it.

    Parameters
    ----------
    max_iterations : int, default 100
    time_limit : float, default 60.0
        In seconds. At either limit the design warns, and its `converged` is false.
    progress : callable, optional
        Called after each iteration with a record of its `iteration`, `error` and `filter`.

    Other Parameters
    ----------------
    order, samples, fs
        As for `prony`.

    Examples
    --------
    >>> h = 1 / np.arange(1, 41)
    >>> steiglitz_mcbride(1, h).error < shanks(1, h).error
    True
    """
    pair, run = orders(order), Run(fs, max_iterations, time_limit, progress)
    return iterated_fit(Waveform(samples, pair), pair, run)


def fit_impulse_response(
    order: Order,
    samples: ArrayLike,
    *,
    fs: float = 1.0,
    max_iterations: int = 200,
    time_limit: float = 60.0,
    progress: Progress = None,
) -> Fit:
    """Fit an impulse response with the least true squared error (section 7.5).

    The Gauss-Newton method, with control of the step, goes on from `steiglitz_mcbride`, whose
    arguments these are; `max_iterations` limits each of the two stages. The minimum is a local one.

    Examples
    --------
    >>> h = 1 / np.arange(1, 41)
    >>> fit_impulse_response(1, h).error < steiglitz_mcbride(1, h).error
    True
    """
    pair, run = orders(order), Run(fs, max_iterations, time_limit, progress)
    return iterated_fit(Waveform(samples, pair), pair, run, descend=True)
