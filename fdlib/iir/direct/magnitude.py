"""Least-squares and Lp design of the magnitude alone (section 7.4.3)."""

from contextlib import suppress
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from ... import arguments
from ...arguments import Complexes
from ...errors import Blame, DesignError
from ...filters import IIR
from ...fir.free_phase.factor import minimum_phase_log
from .cascade import WIRE, Magnitude
from .descent import exponent, minimize
from .exact import exact_fit
from .fit import EXACT, Fit, Progress, Run
from .frequency_domain import Spectrum
from .growth import grow
from .linearized import first_step, reweight
from .power import linear_fit
from .target import Bands, Desired, Order, Orders, Target, orders, target

MAX_MAGNITUDE_ORDER = 40
PINNED = 1e-6  # a pole this near the unit circle is too sensitive for Newton's steps


def fit_magnitude(
    order: Order,
    desired: Desired | None = None,
    *,
    bands: Bands | None = None,
    frequencies: ArrayLike | None = None,
    weights: ArrayLike | None = None,
    p: float = 2,
    start: IIR | None = None,
    fs: float = 1.0,
    max_iterations: int = 1000,
    time_limit: float = 60.0,
    progress: Progress = None,
) -> Fit:
    """Fit a magnitude with the least squared or Lp error, whatever the phase (section 7.4.3).

    Newton's method adjusts the coefficients of second-order sections to minimize equation 7.133,
    with p for its exponent. Roots that stray outside the unit circle are reflected back, so the
    filter is stable and has minimum phase. The minimum is local. The starts are linear fits, and
    one that adds a section at a time where it helps most. If that leaves only noise in the samples,
    any sections to spare are held broad and all but flat, since free ones would chase the noise.

    Parameters
    ----------
    order : int or (int, int)
        The orders (M, N) of numerator and denominator, each at most 40, or one number for both.
    desired : list of Band, or array_like
        Bands; or the magnitude, not in decibels, at each of `frequencies`.
    bands : list of Band, optional
        In place of `desired`, under the name that the FIR designs use.
    frequencies : array_like, optional
        From 0 to `fs` / 2, at any spacing; at most 100,000.
    weights : array_like, optional
        One for each of `frequencies`. A weight multiplies the error before it is raised to p.
    p : float, default 2
        From 1 to 1000. As it grows the result approaches that of `minimax_magnitude`.
    start : IIR, optional
        Go on from this filter, of these orders or lower, in place of the usual starts.
    fs : float, default 1.0
    max_iterations : int, default 1000
        For each descent.
    time_limit : float, default 60.0
        In seconds. At either limit the design warns, and its `converged` is false.
    progress : callable, optional
        Called after each iteration with a record of its `iteration`, `error` and `filter`.

    Returns
    -------
    Fit
        Its `error` is the p-th root of the mean p-th power of the weighted error.

    See Also
    --------
    minimax_magnitude : The least peak error.
    fit_response : Fit the phase too.

    Examples
    --------
    Pink noise falls by 3 dB an octave:

    >>> from fdlib import Band
    >>> pink = Band(20, 20000, lambda f: (20 / f) ** 0.5, weight=lambda f: f**0.5)
    >>> f = fit_magnitude(5, [pink], p=10, fs=48000)
    >>> f.magnitude_db([200, 2000, 20000]).round()
    array([-10., -20., -30.])
    """
    pair, run = orders(order, MAX_MAGNITUDE_ORDER), Run(fs, max_iterations, time_limit, progress)
    p = exponent(p)
    aim = target(desired, bands, frequencies, weights, run.fs, pair, phase=False)
    start = None if start is None else _checked_start(start, pair, run.fs)
    with np.errstate(all="ignore"):
        f, converged = exact_fit(aim, pair), True
        if f is None:
            f, converged = least_error(aim, pair, p, run, start, 1e-7)
    error = aim.norm(np.abs(f.response(aim.f)) - aim.values, p)
    run.check_gaps(f, aim, error)
    return run.finish(Fit, f, error, converged or error <= EXACT * aim.norm(aim.values))


def least_error(
    aim: Target, pair: Orders, p: float, run: Run, start: IIR | None, tolerance: float
) -> tuple[IIR, bool]:
    """The best local minimum of the Lp error that the starts lead to, and if it was reached."""
    starts, spare = _starts(aim, pair, run) if start is None else ([start], WIRE)
    model = Magnitude(aim, pair[0] - spare.order, pair[1] - spare.order, spare)
    x, converged = minimize(model, [model.pack(f) for f in starts or [WIRE]], p, run, tolerance)
    return model.unpack(x), converged


def _starts(aim: Target, pair: Orders, run: Run) -> tuple[list[IIR], IIR]:
    """Rough fits to descend from, and any sections that the descent must leave alone.

    Growth finds peaks and dips, but cannot take the logarithm of a stop band. Linear equations
    find the edges of bands, but noise misleads them. They fit the squared magnitude, and then a
    complex response for each guess at the depth of the stop bands.
    """
    kept, starts = slice(None, None, 1 + len(aim.f) // 2000), []
    few = Target(aim.f[kept], aim.values[kept], aim.weights[kept], aim.shares[kept], aim.bands)
    if min(pair) >= 2 and few.values.min() > 0:
        grown, spare = grow(few, min(pair), run.aside(30))
        if spare is not None:
            return [grown], spare
        starts.append(grown)
    with suppress(FloatingPointError, np.linalg.LinAlgError):
        starts.append(linear_fit(few, *pair, 0.03)[0])
    for depth in (1e-2, 1e-4) if aim.values.min() < 1e-2 * aim.values.max() else (1e-2,):
        with suppress(FloatingPointError, DesignError):
            data = Spectrum(replace(few, values=_with_minimum_phase(aim, depth)[kept]))
            best, _ = reweight(data, pair[0], first_step(data, pair)[0], run.aside(6))
            starts.append(best.filter)
    return [_movable(f, aim) for f in starts], WIRE


def _movable(f: IIR, aim: Target) -> IIR:
    """A start with no pole on the unit circle, where rounding error would pin it."""
    pinned = np.abs(np.abs(f.poles) - 1) < PINNED
    if not pinned.any():
        return f
    shape = IIR(f.zeros, np.where(pinned, 0.999 * f.poles, f.poles), 1)
    peak = np.abs(shape.response(aim.f)).max()
    return IIR(shape.zeros, shape.poles, aim.values.max() / peak) if 0 < peak < np.inf else f


def _with_minimum_phase(aim: Target, floor: float) -> Complexes:
    """The desired magnitude with the phase that a causal cepstrum gives it (section 4.1)."""
    grid, level = np.fft.rfftfreq(8192), np.log(np.maximum(aim.values / aim.values.max(), floor))
    phase = minimum_phase_log(np.interp(grid, aim.f, level)).imag
    return aim.values * np.exp(1j * np.interp(aim.f, grid, phase))


def _checked_start(start: IIR, pair: Orders, fs: float) -> IIR:
    start = arguments.instance("start", start, IIR)
    used = int(np.count_nonzero(start.zeros)), int(np.count_nonzero(start.poles))
    if used[0] > pair[0] or used[1] > pair[1]:
        raise Blame("start").error(f"start has orders {used}, above the {pair} that were asked for")
    if start.fs != fs or start.gain == 0:
        raise Blame("start").error(f"start must have fs={fs:g} and a gain other than 0")
    return IIR(start.zeros, start.poles, start.gain)
