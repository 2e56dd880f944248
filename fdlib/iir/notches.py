"""Filters that remove one frequency, or all its multiples, by placing roots (section 6.3)."""

import cmath
import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import arguments
from ..arguments import Complexes, Floats
from ..errors import Blame, wrong
from ..filters import IIR
from ..filters.recursive import MAX_ORDER
from ..filters.roots import refined

MAX_PERIOD = 10_000
NARROWEST = 1e-12  # in cycles per sample; the poles are then 3e-12 inside the unit circle


def notch(frequency: float, bandwidth: float, *, fs: float = 1.0) -> IIR:
    """The second-order filter that removes one frequency (section 6.3).

    Two zeros on the unit circle make the null, and two poles just behind them bring the gain
    back. It is 1 at zero frequency and at `fs` / 2, and never more.

    Parameters
    ----------
    frequency : float
        Where the gain is 0, strictly between 0 and `fs` / 2.
    bandwidth : float
        The distance between the two half-power (-3 dB) points. The ringing decays by a factor
        of e in about 1 / (pi `bandwidth`) seconds.
    fs : float, default 1.0

    See Also
    --------
    comb : Remove the harmonics too.

    Examples
    --------
    >>> hum = notch(60, 2, fs=500)
    >>> abs(hum.response([0, 59, 60, 61, 250])).round(2)
    array([1.  , 0.71, 0.  , 0.7 , 1.  ])
    """
    fs = arguments.sample_rate(fs)
    centre = arguments.frequency("frequency", frequency, fs, ends=False)
    if min(centre, 0.5 - centre) < 1e-7:
        fault = "is too near 0 or fs / 2 for double precision"
        raise wrong("frequency", frequency, fault, "use a high-pass or a low-pass filter")
    spread = math.tan(math.pi * _width(bandwidth, fs))
    zero, gain = cmath.rect(1, 2 * math.pi * centre), 1 / (1 + spread)
    offset = cmath.sqrt((spread - zero.imag) * (spread + zero.imag))
    poles = gain * (zero.real + np.array([offset, -offset]))
    return _stable(IIR(np.array([zero, zero.conjugate()]), poles, gain, fs=fs), bandwidth)


def comb(frequency: float, bandwidth: float, *, fs: float = 1.0) -> IIR:
    """The filter that removes every multiple of a frequency, 0 included (section 6.3).

    Each null is a zero on the unit circle with a pole just behind it. Between nulls the gain
    returns to 1.

    Parameters
    ----------
    frequency : float
        The fundamental. Its period, `fs` / `frequency`, may be a whole number of samples up to
        10,000, or any other number up to 1000.
    bandwidth : float
        The distance between the half-power (-3 dB) points of each notch, under `frequency` / 2.
    fs : float, default 1.0

    Returns
    -------
    IIR
        A `Comb` if the period is whole. Otherwise the nulls are as true, but it runs as a
        section for each. Its last notch is then wider, if that is close to `fs` / 2.

    See Also
    --------
    notch : Remove one frequency.

    Examples
    --------
    >>> hum = comb(50, 1, fs=44100)
    >>> hum.period, abs(hum.response([50, 50.5, 75, 20000])).round(4)
    (882, array([0.    , 0.7071, 1.    , 0.    ]))
    >>> abs(comb(60, 1, fs=500).response([60, 90, 120, 180, 240])).round(3)
    array([0., 1., 0., 0., 0.])
    """
    fs = arguments.sample_rate(fs)
    arguments.number("frequency", frequency, above=0)
    step, width = arguments.frequency("frequency", frequency, fs), _width(bandwidth, fs)
    if width >= step / 2:
        fault = f"leaves little between notches {frequency:.12g} apart"
        raise wrong("bandwidth", bandwidth, fault, f"keep it under {frequency / 2:.12g}")
    period = 1 / step
    whole = abs(period - round(period)) <= 1e-14 * period
    if period > (MAX_PERIOD + 0.5 if whole else MAX_ORDER):
        nearest = f"use frequency=fs / {round(period)}, or " * (period < MAX_PERIOD)
        raise Blame("frequency").error(
            f"frequency={frequency:.12g} has a period of {period:.12g} samples, and the limit is "
            f"{MAX_ORDER}, or {MAX_PERIOD} for a whole number",
            f"{nearest}lower the sampling rate, or multiply an iir.notch for each harmonic",
        )
    spread = math.tan(math.pi / 2 * width * period)
    feedback = (1 - spread) / (1 + spread)
    period = round(period) if whole else period
    upper = np.exp(2j * np.pi * np.arange(1, math.ceil(period / 2)) / period)
    zeros = np.concatenate([upper, upper.conj(), [1, -1] if period % 2 == 0 else [1]])
    poles = feedback ** (1 / period) * zeros
    if whole:
        return Comb(zeros, poles, 1 / (1 + spread), fs=fs, feedback=feedback)
    # H = 1 / (1 + c sum((z + zero) / (z - zero))) is the same comb when the period is whole.
    # On the unit circle the sum is imaginary, so the gain returns to 1 between any two nulls.
    c = spread / period

    def log_denominator(z: Complexes) -> Complexes:
        gaps = z[:, None] - zeros
        product = np.log(np.abs(gaps)).sum(axis=1) + 1j * np.angle(gaps).sum(axis=1)
        return product + np.log(gain * (1 + c * ((z[:, None] + zeros) / gaps).sum(axis=1)))

    gain = 1 / (1 + c * len(zeros))
    poles = refined(poles, log_denominator)
    # Two nulls that all but meet at fs / 2 would leave a pole between them on the circle.
    poles = np.where(poles.imag == 0, np.maximum(poles.real, 1e-6 * width - 1), poles)
    return _stable(IIR(zeros, poles, gain, fs=fs), bandwidth)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Comb(IIR):
    """A comb whose period is a whole number N of samples; made by `comb` (section 6.3).

    It runs as y(n) = gain (x(n) - x(n - N)) + feedback y(n - N), at the same cost for any N.

    Attributes
    ----------
    feedback : float

    Examples
    --------
    >>> b, a = comb(0.25, 0.02).polynomials()
    >>> b.round(3).tolist(), a.round(3).tolist()
    ([0.888, 0.0, 0.0, 0.0, -0.888], [1.0, 0.0, 0.0, 0.0, -0.776])
    """

    feedback: float

    _evidence = ("period", "feedback")
    _most_poles = MAX_PERIOD

    def __post_init__(self) -> None:
        super().__post_init__()
        # There are no sections to spread the gain over, so one double must hold it.
        power = arguments.integer("gain_exponent", self.gain_exponent, at_least=-1073, at_most=1024)
        self._set(gain=math.ldexp(self.gain, power), gain_exponent=0)

    @property
    def period(self) -> int:
        """The delay N, in samples."""
        return self.order

    def polynomials(self) -> tuple[Floats, Floats]:
        """The numerator and denominator, each with two terms that are not 0 (section 6.1).

        Examples
        --------
        >>> np.flatnonzero(comb(50, 1, fs=48000).polynomials()[1]).tolist()
        [0, 960]
        """
        b, a = np.zeros((2, self.period + 1))
        b[[0, -1]], a[[0, -1]] = (self.gain, -self.gain), (1, -self.feedback)
        return b, a

    @cached_property
    def _tooth(self) -> IIR:
        """The first-order filter that this one is, with z^N for z and a `gain` of 1."""
        return IIR(np.ones(1, complex), np.array([self.feedback], complex), 1.0)

    def _response(self, f: Floats) -> Complexes:
        return self.gain * self._tooth.response(f * self.period % 1)

    def _group_delay(self, f: Floats) -> Floats:
        return self.period * self._tooth.group_delay(f * self.period % 1)

    def _scaled(self, factor: float) -> IIR:
        return replace(self, gain=self.gain * factor)

    def _state(self, level: NDArray[Any]) -> Any:
        return np.repeat(-self.gain * level, self.period, axis=-1)

    def _advance(self, x: NDArray[Any], state: Any) -> tuple[NDArray[Any], Any]:
        """The state is what the past adds to each of the next N outputs."""
        from scipy.signal import lfilter

        arguments.finite("signal", x, allow_complex=True)
        (*channels, count), n = x.shape, self.period
        # With one period to a row, each column is the input of a first-order filter.
        rows = np.concatenate([x, np.zeros((*channels, -count % n))], axis=-1)
        b, a = [self.gain, -self.gain], [1, -self.feedback]
        y = lfilter(b, a, rows.reshape(*channels, -1, n), axis=-2, zi=state[..., None, :])[0]
        y = y.reshape(rows.shape)[..., :count]
        ahead = self.feedback * y[..., -n:] - self.gain * x[..., -n:]
        return y, np.concatenate([state[..., count:], ahead], axis=-1)


def _width(bandwidth: float, fs: float) -> float:
    width = arguments.frequency("bandwidth", bandwidth, fs, ends=False)
    if width < NARROWEST:
        remedy = f"it must be at least {NARROWEST * fs:g}"
        raise wrong("bandwidth", bandwidth, "is too narrow for double precision", remedy)
    return width


def _stable(filter: IIR, bandwidth: float) -> IIR:
    if not filter.is_stable:
        raise wrong(
            "bandwidth", bandwidth, "puts a pole on the unit circle", "make it less extreme"
        )
    return filter
