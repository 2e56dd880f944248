"""Spectral factorization: from a squared magnitude to the minimum-phase taps (section 4.1.2)."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ... import arguments
from ...arguments import Complexes, Floats
from ...errors import Blame, bad_filter
from ...filters import FIR
from ...numerics.peaks import crests, polish
from ..linear_phase import LinearPhase
from ..minimax.waves import Waves

MAX_LENGTH = 2048  # of the factor
MAX_STEPS = 80
CLEARANCE = 1e-15  # above zero, as a share of the taps' absolute sum


def spectral_factor(filter: FIR) -> FIR:
    """The minimum-phase filter whose squared magnitude is a given amplitude (section 4.1.2).

    This is step 3 of the design: of each pair of zeros z and 1 / z it keeps the inner one, and of
    each double zero on the unit circle it keeps one. It never computes the zeros, which rounding
    error would scatter. Newton's method solves equation 4.6, for any length, directly.

    Parameters
    ----------
    filter : FIR
        Of type 1 and length 2N - 1, with N at most 2048. Its amplitude may touch zero. Dips
        below zero of up to 5% of the lowest ripple are lifted away, and deeper ones are refused.

    Returns
    -------
    FIR
        Of length N, with a positive first tap. Its squared magnitude is right to about 1e-14 of
        the peak, so a stop band can be trusted down to about -120 dB.

    Warns
    -----
    DesignWarning
        If the amplitude had to be lifted by more than 0.01% of the lowest ripple.

    Examples
    --------
    >>> spectral_factor(FIR([2, 5, 2])).taps.round(9)  # Example 4.1, with a0 = 5 and a1 = 4
    array([2., 1.])
    """
    filter = arguments.instance("filter", filter, FIR)
    if filter.linear_phase_type != 1 or filter.length > 2 * MAX_LENGTH - 1:
        raise bad_filter(
            f"filter={filter!r} must be symmetric, with an odd length of at most "
            f"{2 * MAX_LENGTH - 1}",
            "to keep a filter's magnitude instead, use minimum_phase_version",
        )
    where, least, ripple = lowest_amplitude(filter.taps)
    if least < -1e-13 * np.abs(filter.taps).sum():
        dip = (
            f"the amplitude falls to {least:.6g} at frequency {where * filter.fs:.6g}, and a "
            "squared magnitude cannot be negative"
        )
        if -least > 0.05 * ripple:
            raise bad_filter(dip, "add that much to the centre tap")
        if -least > 1e-4 * ripple:
            Blame("filter").warn(f"{dip}; it has been lifted by that much")
    return FIR(factor(filter.taps, least), fs=filter.fs)


def lowest_amplitude(taps: Floats) -> tuple[float, float, float]:
    """Where a type 1 filter's amplitude is least, its value there, and its lowest crest.

    An equiripple stop band has hundreds of troughs of almost one depth, so every one is polished.
    """
    form, size = LinearPhase(len(taps), False), 1 << (64 * len(taps)).bit_length()
    cosines = np.append(taps[len(taps) // 2], 2 * taps[len(taps) // 2 + 1 :])
    curve = np.pad(np.fft.rfft(cosines, size).real, 1, mode="reflect")
    troughs = np.append(crests(-curve), 1 + curve[1:].argmin())
    f = (troughs[curve[troughs].argsort()[: len(taps)]] - 1) / size

    def depth(x: Floats) -> Floats:
        return -Waves(form, x.ravel()).amplitude(cosines).reshape(x.shape)

    # Zeros crowd in a narrow stop band, so that one trough of the grid may hide several.
    step = 1 / (32 * size)
    near = (f[:, None] + step * np.arange(-64, 65)).ravel()
    f = np.append(f, near[crests(depth(near))])
    f = np.append(f, polish(depth, f, f - step, f + step, (1 / 2, 1 / 16))[0])
    depths, crest = depth(f), curve[crests(curve)].min(initial=curve.max())
    return abs(float(f[depths.argmax()])), -float(depths.max()), float(crest)


def factor(taps: Floats, least: float) -> Floats:
    """The minimum-phase h with h * reversed(h) = taps, given their least amplitude.

    Wilson's iteration: each Newton step from a minimum-phase guess gives another. A double zero
    on the unit circle slows it to halving the distance at each step, but does not derail it.
    """
    from scipy.linalg.lapack import dgesv

    scale = np.abs(taps).sum()
    if scale == 0:
        return np.zeros(len(taps) // 2 + 1)
    # A dip below zero, even by rounding, would leave the equations with no solution.
    wanted = taps[len(taps) // 2 :] / scale
    wanted[0] += max(CLEARANCE - least / scale, 0)

    # The cepstrum gives a guess that saves about half of the steps. Its aliasing may leave a zero
    # just outside the circle, so all the zeros are drawn in by more than that.
    n, size = np.arange(len(wanted)), 1 << (256 * len(wanted)).bit_length()
    power = np.maximum(np.fft.rfft(wanted * np.where(n, 2, 1), size).real, 10 * CLEARANCE)
    h = np.fft.irfft(np.exp(minimum_phase_log(np.log(power) / 2)))[n] * np.exp(-32 * n / size)
    for _ in range(MAX_STEPS):
        residual = _shortfall(wanted, h)
        error = float(np.abs(np.fft.hfft(residual, 4 * len(h))).max())
        if error < CLEARANCE:
            return h * np.sqrt(scale)
        # Lag k of the autocorrelation changes with tap n at the rate h[n + k] + h[n - k].
        shifts = sliding_window_view(np.pad(h, len(h) - 1), len(h))
        rates = shifts[len(h) - 1 :] + shifts[: len(h), ::-1]  # transposed, as LAPACK likes it
        h = h + dgesv(rates.T, residual, overwrite_a=True)[2]
    raise bad_filter(
        f"the factorization stalled with a relative error of {error:.1e}, because the amplitude "
        "is lost in rounding error over a whole band",
        "add a little to the centre tap",
    )


def _shortfall(wanted: Floats, h: Floats) -> Floats:
    """`wanted` minus the autocorrelation of h, to about 23 decimal places.

    Newton's step divides this by |H|, so near a zero ordinary rounding would send it astray. The
    leading 26 bits of the taps correlate without any rounding, and what remains is small.
    """
    head = np.round(h * 2.0**26) / 2.0**26
    tail, lags = h - head, slice(len(h) - 1, None)
    small = np.correlate(tail, h, "full") + np.correlate(head, tail, "full")
    return (wanted - np.correlate(head, head, "full")[lags]) - small[lags]


def minimum_phase_log(log_magnitude: Floats) -> Complexes:
    """log H of the minimum-phase filter, given log |H| at equal steps from 0 to Nyquist inclusive.

    With no zero outside the circle, log H(z) is causal. Its real part then fixes it: transform
    to the cepstrum, and fold the negative times onto the positive ones.
    """
    cepstrum = np.fft.irfft(log_magnitude)
    half = len(cepstrum) // 2
    cepstrum[1:half] *= 2
    cepstrum[half + 1 :] = 0
    return np.fft.rfft(cepstrum)
