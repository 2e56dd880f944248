"""Flatten a filter's group delay with an all-pass filter (section 7.4.3)."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any

import numpy as np

from ... import arguments
from ...arguments import Complexes, Floats
from ...bands import Band, normalized
from ...errors import bad_bands, bad_filter, blaming
from ...filters import IIR, Filter
from .cascade import Delay
from .descent import exponent, minimize
from .fit import Fit, Progress, Run
from .target import Target, on_bands

MAX_EQUALIZER_ORDER = 40


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Equalizer(Fit):
    """An all-pass filter from `equalize_delay`, with its evidence (section 7.4.3).

    Attributes
    ----------
    equalized : IIR
        The original filter followed by this one.
    delay : float
        The delay, in samples, that `equalized` aims at; its mean if it varies with frequency.
    deviation : float
        The most by which the group delay of `equalized` misses its aim in the bands, unweighted.

    Examples
    --------
    >>> f = equalize_delay(2, IIR([-1], [0.5], 0.25), (0, 0.1))
    >>> f.order, f.equalized.order, round(f.deviation, 2)
    (2, 3, 0.02)
    """

    equalized: IIR
    delay: float
    deviation: float

    _evidence = ("delay", "deviation")


def equalize_delay(
    order: int,
    filter: Filter,
    bands: tuple[float, float] | Band | Iterable[tuple[float, float] | Band],
    *,
    delay: float | Callable[[Floats], Any] | None = None,
    p: float = 2,
    max_iterations: int = 1000,
    time_limit: float = 60.0,
    progress: Progress = None,
) -> Equalizer:
    """The all-pass filter that, following a filter, best flattens its group delay (section 7.4.3).

    An all-pass filter can only add delay, so it fills the valleys. Newton's method minimizes the
    Lp error over its second-order sections, taking only steps that keep it stable. The minimum is
    a local one, the best from several starts.

    Parameters
    ----------
    order : int
        Of the all-pass filter; at most 40.
    filter : IIR or FIR
        A stable filter, whose `fs` gives the units of frequency.
    bands : (low, high) or Band, or a list of either
        Where the delay matters. Weights multiply the error. Gains are not used, except that a
        band with the gain 0 is skipped, so the bands that designed the filter will do.
    delay : float or function of frequency, optional
        The total delay to aim at, in samples. By default, whichever constant is easiest.
    p : float, default 2
        From 1 to 1000. A large value gives nearly equal ripples.

    Other Parameters
    ----------------
    max_iterations, time_limit, progress
        As for `fit_magnitude`.

    Returns
    -------
    Equalizer
        The all-pass filter alone; its `equalized` is the two in cascade.

    See Also
    --------
    allpass : The all-pass filter with given poles.
    fit_response : Fit magnitude and delay together.

    Examples
    --------
    >>> resonant = IIR([-1, -1], [0.6 + 0.5j, 0.6 - 0.5j], 0.1)
    >>> at = np.linspace(0, 0.1, 50)
    >>> after = equalize_delay(4, resonant, (0, 0.1)).equalized
    >>> [float(np.ptp(f.group_delay(at)).round(1)) for f in (resonant, after)]
    [3.0, 0.1]
    """
    order, p = arguments.integer("order", order, at_most=MAX_EQUALIZER_ORDER), exponent(p)
    if not arguments.instance("filter", filter, Filter).is_stable:
        raise bad_filter("filter is unstable, so it has no delay to equalize", "see iir.stabilize")
    run = Run(filter.fs, max_iterations, time_limit, progress)
    aim = on_bands(_delay_bands(bands, delay, run.fs), order + 1)
    model = Delay(aim, aim.values - filter.group_delay(aim.f * run.fs), order, free=delay is None)
    with np.errstate(all="ignore"):
        starts = [model.pack(poles) for poles in _starts(aim, model.wanted, order)]
        x, converged = minimize(model, starts, p, run, 1e-7)

    f, constant = model.unpack(x), x[order:].sum()
    fine = on_bands(aim.bands, 20 * (order + 10))
    miss = filter.group_delay(fine.f * run.fs) + f.group_delay(fine.f) - fine.values - constant
    error = aim.norm(model.error(x), p)
    return run.finish(
        Equalizer, f, error, converged or error < 1e-9, equalized=filter * replace(f, fs=run.fs),
        delay=float(aim.shares @ aim.values + constant), deviation=float(np.abs(miss).max()),
    )  # fmt: skip


def _starts(aim: Target, wanted: Floats, order: int) -> Iterator[Complexes]:
    """Poles that share out the missing delay. Each brings an area of 1/2, in samples times f."""
    yield np.linspace(-0.1, 0.1, order, dtype=complex)
    width = sum(band.high - band.low for band in aim.bands)
    for used in (0.55, 0.7, 0.85, 1.0):  # the part of that area which falls inside the bands
        missing = wanted + used * order / (2 * width) - aim.shares @ wanted
        density = np.maximum(missing, 0.1 * order / (2 * width))
        area = np.cumsum(aim.shares * density)
        lone = order % 2  # a real pole has half of a pair's area, at the nearer end of the axis
        first = lone if aim.f[0] <= 0.5 - aim.f[-1] else 0
        marks = np.append(first + 1 + 2 * np.arange(order // 2), 0 if first else order) / order
        at = np.interp(marks * area[-1], area, aim.f)
        spacing = 2 * np.pi / np.interp(at, aim.f, density)
        poles = np.exp(-np.minimum(0.8 * spacing, 2) + 2j * np.pi * at)
        real = np.abs(poles[-1:])[:lone] * (1 if first else -1)
        yield np.concatenate([poles[:-1], poles[:-1].conj(), real])


def _is_range(value: Any) -> bool:
    listed = isinstance(value, tuple | list) or np.ndim(value) == 1
    return listed and len(value) == 2 and all(isinstance(edge, Real) for edge in value)


@blaming("bands", "delay")
def _delay_bands(bands: Any, delay: Any, fs: float) -> tuple[Band, ...]:
    """The bands in cycles per sample, with the desired delay in place of their gains."""
    given = list(bands) if isinstance(bands, Iterable) else [bands]
    if _is_range(given):
        given = [given]
    given = [Band(band[0], band[1], 1) if _is_range(band) else band for band in given]
    normalized(given, fs, allow_complex=True)
    if not callable(delay):
        delay = 0 if delay is None else arguments.number("delay", delay, at_least=0, at_most=1e9)
    kept = [replace(band, gain=delay) for band in given if band.gain != 0]
    if not any(band.high > band.low for band in kept):
        raise bad_bands("bands must include one with some width and a gain other than 0")
    return normalized(kept, fs)
