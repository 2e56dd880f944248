"""Conversions that move each pole s to exp(s T), and so alias (section 7.3.1)."""

from typing import Literal

import numpy as np

from ... import arguments
from ...arguments import Complexes, Floats
from ...errors import Blame, blaming, wrong
from ...filters import IIR
from ...filters.products import Gain, evaluate, fitted_gain
from .analog import Analog
from .state_space import realize, require_smooth
from .transforms import Factors

PLACES = {"nyquist": -1, "origin": 0}
FAR = 1e12  # a zero further out than this is at infinity, but for rounding


def impulse_invariant(filter: Analog, *, scaled: bool = True, fs: float = 1.0) -> IIR:
    """The digital filter whose impulse response samples an analog one (section 7.3.1).

    Its frequency response is the sum of copies of the analog response, one at each multiple of
    `fs` (equation 7.105), so it suits only a filter that has died away by `fs` / 2.

    Parameters
    ----------
    filter : Analog
        With fewer zeros than poles, and at most 100 poles, which may be repeated.
    scaled : bool, default True
        Make h(n) = T f(nT), with T = 1 / `fs`, which keeps the analog filter's gain. If false,
        h(n) = f(nT), as in equation 7.102.
    fs : float, default 1.0
        In Hz.

    Examples
    --------
    >>> double_pole = Analog([], [-1, -1], 1)  # f(t) = t exp(-t)
    >>> impulse_invariant(double_pole).impulse_response(3).round(4)
    array([0.    , 0.3679, 0.2707])
    """
    from scipy.linalg import expm

    factors, fs = Factors.of("filter", filter), arguments.sample_rate(fs)
    with blaming("filter"):
        require_smooth(factors.zeros, factors.poles)
    arguments.flag("scaled", scaled)
    poles = _sampled("pole", factors.poles, fs)
    a, b, c, _ = realize(*factors, 1 / fs)
    # h(n) = C exp(A)^n B, whose transform is z C (z - exp(A))^-1 B.
    result = _factored(expm(a), b, c, 0.0, poles)
    gain = result.gain.times([1 if scaled else fs])
    return Factors(np.append(result.zeros, 0), poles, gain).to_iir(fs, stable=filter.is_stable)


def step_invariant(filter: Analog, *, fs: float = 1.0) -> IIR:
    """The digital filter whose step response samples an analog one (section 7.3.1).

    It simulates the analog filter exactly when the input is held constant between samples.

    Parameters
    ----------
    filter : Analog
        With at most 100 poles, which may be repeated.
    fs : float, default 1.0
        In Hz.

    Examples
    --------
    >>> step_invariant(Analog([], [-1], 1)).step_response(3).round(4)  # 1 - exp(-t)
    array([0.    , 0.6321, 0.8647])
    """
    from scipy.linalg import expm

    factors, fs = Factors.of("filter", filter), arguments.sample_rate(fs)
    poles = _sampled("pole", factors.poles, fs)
    a, b, c, d = realize(*factors, 1 / fs)
    # The held input joins the states, as one that never changes.
    leap = expm(np.vstack([np.column_stack([a, b]), np.zeros(len(b) + 1)]))
    return _factored(leap[:-1, :-1], leap[:-1, -1], c, d, poles).to_iir(fs, stable=filter.is_stable)


def matched_z(
    filter: Analog,
    *,
    match: float | None = None,
    spare_zeros: Literal["nyquist", "origin"] = "nyquist",
    fs: float = 1.0,
) -> IIR:
    """The digital filter with each zero and each pole s moved to exp(s T) (section 7.3.1).

    Parameters
    ----------
    filter : Analog
    match : float, optional
        The frequency, in Hz, at which the two gains are made equal. By default it is where the
        analog gain is greatest below `fs` / 2.
    spare_zeros : {"nyquist", "origin"}
        Where the zeros at infinity go: to z = -1, or to z = 0, where they do not affect the gain.
    fs : float, default 1.0
        In Hz.

    Examples
    --------
    >>> matched_z(Analog([], [-1], 1)).sos.round(4)
    array([[ 0.3161,  0.3161,  0.    ,  1.    , -0.3679,  0.    ]])
    """
    factors, fs = Factors.of("filter", filter), arguments.sample_rate(fs)
    spare = PLACES[arguments.choice("spare_zeros", spare_zeros, PLACES)]
    poles = _sampled("pole", factors.poles, fs)
    zeros = np.concatenate([_sampled("zero", factors.zeros, fs), np.full(factors.excess, spare)])
    if match is None:
        angles = _probes(poles)
    else:
        angles = np.array([2 * np.pi * arguments.frequency("match", match, fs)])
    points, values = np.exp(1j * angles), evaluate(*factors, 1j * angles * fs)
    clear = np.abs(points[:, None] - np.concatenate([zeros, poles])).min(axis=1, initial=1) > 1e-13
    if not clear.any():
        raise wrong("match", match, "is at a zero or a pole", "choose one in the pass band")
    best = np.flatnonzero(clear)[np.abs(values[clear]).round(9).argmax()]
    value, exponent = fitted_gain(zeros, poles, points[best], values[best])
    gain = Gain(np.copysign(value, filter.gain), exponent)  # the map keeps real roots in order
    return Factors(zeros, poles, gain).to_iir(fs, stable=filter.is_stable)


def _sampled(name: str, roots: Complexes, fs: float) -> Complexes:
    """exp(s T), with a warning if a root lies beyond the Nyquist frequency."""
    beyond = roots[(roots.real > 30 * fs) | (np.abs(roots) > FAR * fs)]
    if beyond.size:
        raise Blame("fs").error(
            f"a {name} at s = {beyond[0]:.4g} is too fast to sample", "raise fs"
        )
    if ((roots != 0) & (np.abs(roots) < fs / FAR)).any() and name == "pole":
        raise Blame("fs").error(f"a pole is too slow for double precision at fs={fs:g}", "lower fs")
    highest = roots.imag.max(initial=0) / (2 * np.pi)
    if highest > fs / 2:
        Blame("fs").warn(
            f"a {name} at {highest:.4g} Hz is above fs / 2 = {fs / 2:g} and will alias",
            "raise fs, or use bilinear",
        )
    return np.exp(roots / fs)


def _probes(poles: Complexes) -> Floats:
    """Angles from 0 to pi at which a filter with these poles is likely to show its pass band."""
    corners = np.abs(np.log(poles[poles != 0]))
    angles = [np.linspace(0, np.pi, 17), np.abs(np.angle(poles)), corners[corners < np.pi]]
    return np.unique(np.concatenate(angles))


def _factored(a: Floats, b: Floats, c: Floats, d: float, poles: Complexes) -> Factors:
    """The zeros and gain of D + C (z - A)^-1 B, whose poles are known."""
    from scipy.linalg import eigvals

    size, identity = np.abs(np.append(c, d)).max(), np.eye(len(b))
    if size == 0 or len(b) == 0:
        return Factors(poles[:0], poles, Gain(d))
    # At a zero the system matrix is singular. Measuring z from 1 keeps the digits of the roots
    # that crowd there when the sampling rate is high.
    step, push = np.abs(a - identity).max() or 1.0, np.abs(b).max() or 1.0
    system = np.block(
        [[(a - identity) / step, b[:, None] / push], [c / size, d * step / push / size]]
    )
    above, below = eigvals(system, np.pad(identity, (0, 1)), homogeneous_eigvals=True)
    finite = (np.abs(above) * step < FAR * np.abs(below)) & (above.imag >= 0)
    zeros = 1 + step * above[finite] / below[finite].real
    zeros = np.concatenate([zeros, zeros[zeros.imag != 0].conj()])

    points = np.exp(1j * _probes(poles))
    points = points[np.abs(points[:, None] - poles).min(axis=1) > 1e-9 * step]
    values = np.array([d + c @ np.linalg.solve(z * identity - a, b) for z in points])
    best = np.abs(values).argmax()
    if values[best] == 0:
        raise Blame("fs").error("the response is over before the first sample", "raise fs")
    result = Factors(zeros, poles, fitted_gain(zeros, poles, points[best], values[best]))
    error = np.abs(evaluate(*result, points) - values).max() / abs(values[best])
    if not error < 1e-6:
        raise Blame("filter", "fs").error(
            f"the zeros of this order-{len(poles)} filter cannot be found in double precision",
            "lower the order or the sampling rate, or use bilinear",
        )
    return result
