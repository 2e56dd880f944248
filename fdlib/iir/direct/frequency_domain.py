"""Fit magnitude and phase together (sections 7.4.1 to 7.4.3)."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from ... import arguments
from ...arguments import Floats
from ...errors import Blame
from ...filters import IIR
from .basis import Signal
from .fit import Fit, Progress, Run
from .linearized import Data, direct_fit, iterated_fit
from .target import MAX_POINTS, Bands, Desired, Order, Orders, Target, check_size, orders, target


class Spectrum(Data):
    """Samples of a frequency response, on which a filter acts by multiplication."""

    def __init__(self, aim: Target) -> None:
        self.aim = aim
        self.h, self.unit = aim.values.astype(complex), np.ones(len(aim.f), complex)
        self._powers = np.exp(-2j * np.pi * np.outer(np.arange(3), aim.f))
        self._scale = aim.weights * np.sqrt(aim.shares)

    def through(self, b: Floats, a: Floats, signal: Signal) -> Signal:
        return signal * (b @ self._powers[: len(b)]) / (a @ self._powers[: len(a)])

    def of(self, f: IIR) -> Signal:
        return f.response(self.aim.f)

    def rows(self, signals: Signal) -> Floats:
        weighted = (signals.T * self._scale).T
        return np.concatenate([weighted.real, weighted.imag])


def frequency_sampling(
    order: Order, samples: ArrayLike, *, size: int | None = None, fs: float = 1.0
) -> Fit:
    """The filter through equally spaced samples of a response (section 7.4.1, Program 10).

    This undoes `dft_response`. With M + N + 1 samples the filter passes through them all, and
    nothing controls it in between. With more, it has the least equation error (section 7.4.2).
    It may be unstable.

    Parameters
    ----------
    order : int or (int, int)
        The orders (M, N) of numerator and denominator, each at most 60, or one number for both.
    samples : array_like
        The complex response at the frequencies k * fs / L, for k from 0 to L - 1. The second half
        must be the conjugate of the first, as for any real filter.
    size : int, optional
        L, if `samples` holds only the L // 2 + 1 values up to the Nyquist frequency.
    fs : float, default 1.0

    Returns
    -------
    Fit
        Its `error` is the root-mean-square error at the samples.

    Examples
    --------
    >>> from fdlib import iir
    >>> _, samples = iir.dft_response([1, 1], [1, -0.5], 3)
    >>> frequency_sampling(1, samples).poles.real.round(9)
    array([0.5])
    """
    (m, n), run = orders(order), Run(fs)
    given = arguments.vector("samples", samples, at_most=MAX_POINTS, allow_complex=True)
    check_size("samples", given)
    count = len(given) if size is None else arguments.integer("size", size, at_most=MAX_POINTS)
    k = np.arange(count // 2 + 1)
    if len(given) not in (count, len(k)):
        raise Blame("samples", "size").error(
            f"samples has {len(given)} values", f"size={count} needs {len(k)}"
        )
    if count < m + n + 1:
        raise Blame("samples", "order").error(
            f"{count} samples round the circle are too few for {m + n + 1} coefficients",
            "add samples or lower the order",
        )
    whole = np.concatenate([given, given[count - len(given) : 0 : -1].conj()])
    if np.abs(whole[k] - whole[-k].conj()).max() > 1e-7 * np.abs(whole).max():
        raise Blame("samples").error(
            "samples are not those of a real filter, which is real at 0 and at Nyquist and has "
            "H(-f) = conj(H(f))",
            "if they stop at Nyquist, pass size",
        )
    shares = np.where(2 * k % count == 0, 1, 2) / count
    data = Spectrum(Target(k / count, whole[k], np.ones(len(k)), shares))
    return direct_fit(data, (m, n), run, interpolate=count == m + n + 1)


def equation_error(
    order: Order,
    desired: Desired | None = None,
    *,
    bands: Bands | None = None,
    frequencies: ArrayLike | None = None,
    weights: ArrayLike | None = None,
    delay: float = 0.0,
    fs: float = 1.0,
) -> Fit:
    """Fit a complex response D by minimizing the equation error B - D A (section 7.4.2).

    That is the true error B / A - D weighted by the magnitude of A (equation 7.132), so the fit is
    worst near its poles, and may be unstable. It takes one linear solve.

    Parameters
    ----------
    order : int or (int, int)
        The orders (M, N) of numerator and denominator, each at most 60, or one number for both.
    desired : list of Band, or array_like
        Bands, whose gains may be complex; or the response at each of `frequencies`.
    bands : list of Band, optional
        In place of `desired`, under the name that the FIR designs use.
    frequencies : array_like, optional
        From 0 to `fs` / 2, at any spacing; at most 100,000.
    weights : array_like, optional
        One for each of `frequencies`. Any weight multiplies the squared error.
    delay : float, default 0.0
        Samples of delay to add to the desired response.
    fs : float, default 1.0

    Returns
    -------
    Fit
        Its `error` is the root-mean-square weighted true error.

    Warns
    -----
    DesignWarning
        If the filter is unstable, peaks between the bands, or has lower orders than were asked
        for because the data determine no more.

    Examples
    --------
    >>> from fdlib import Band
    >>> f = equation_error(6, [Band(0, 0.18, 1), Band(0.24, 0.5, 0)], delay=6.5)
    >>> f.is_stable, round(f.error, 3)
    (True, 0.092)
    """
    pair, run = orders(order), Run(fs)
    aim = target(desired, bands, frequencies, weights, run.fs, pair, phase=True)
    return _fitted(direct_fit, aim, delay, pair, run)


def reweighted_equation_error(
    order: Order,
    desired: Desired | None = None,
    *,
    bands: Bands | None = None,
    frequencies: ArrayLike | None = None,
    weights: ArrayLike | None = None,
    delay: float = 0.0,
    fs: float = 1.0,
    max_iterations: int = 100,
    time_limit: float = 60.0,
    progress: Progress = None,
) -> Fit:
    """Repeat `equation_error`, dividing by the last denominator each time (section 7.4.2).

    Once the denominator settles, the weighted equation error is the true error. The result is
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
    order, desired, bands, frequencies, weights, delay, fs
        As for `equation_error`.

    Examples
    --------
    >>> from fdlib import Band
    >>> bands = [Band(0, 0.18, 1), Band(0.24, 0.5, 0)]
    >>> round(reweighted_equation_error(6, bands, delay=6.5).error, 3)
    0.012
    """
    pair, run = orders(order), Run(fs, max_iterations, time_limit, progress)
    aim = target(desired, bands, frequencies, weights, run.fs, pair, phase=True)
    return _fitted(iterated_fit, aim, delay, pair, run)


def fit_response(
    order: Order,
    desired: Desired | None = None,
    *,
    bands: Bands | None = None,
    frequencies: ArrayLike | None = None,
    weights: ArrayLike | None = None,
    delay: float = 0.0,
    fs: float = 1.0,
    max_iterations: int = 200,
    time_limit: float = 60.0,
    progress: Progress = None,
) -> Fit:
    """Fit a complex response with the least true squared error (section 7.4.3, equation 7.134).

    The Gauss-Newton method goes on from `reweighted_equation_error`, whose arguments these are;
    `max_iterations` limits each of the two stages. The minimum is a local one, and the filter is
    unstable if an unstable filter fits better.

    See Also
    --------
    equation_error : A linear fit, which needs no iteration.
    fit_magnitude : Ignore the phase, and always get a stable filter.

    Examples
    --------
    >>> known = IIR([-1, -1], [0.6 + 0.5j, 0.6 - 0.5j], 0.1)
    >>> at = np.linspace(0, 0.5, 20)
    >>> fit_response(2, known.response(at), frequencies=at).poles.round(9)
    array([0.6+0.5j, 0.6-0.5j])
    """
    pair, run = orders(order), Run(fs, max_iterations, time_limit, progress)
    aim = target(desired, bands, frequencies, weights, run.fs, pair, phase=True)
    return _fitted(partial(iterated_fit, descend=True), aim, delay, pair, run)


def _fitted(method: Callable[..., Fit], aim: Target, delay: float, pair: Orders, run: Run) -> Fit:
    """Apply a method to the delayed target, whose weights multiply the squared error."""
    delay = arguments.number("delay", delay, at_least=-1000, at_most=1000)
    delayed = aim.values * np.exp(-2j * np.pi * aim.f * delay)
    aim = replace(aim, values=delayed, weights=np.sqrt(aim.weights))
    fit = method(Spectrum(aim), pair, run)
    run.check_gaps(IIR(fit.zeros, fit.poles, fit.gain), aim, fit.error)
    return fit
