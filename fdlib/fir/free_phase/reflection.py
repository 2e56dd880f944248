"""The minimum-phase version of any FIR filter (chapter 4, introduction)."""

from collections.abc import Iterator

import numpy as np

from ... import arguments
from ...arguments import Floats
from ...errors import Blame, bad_filter
from ...filters import FIR
from ...filters.finite import transform
from .factor import minimum_phase_log

MAX_LENGTH = 131_072
MAX_LENGTH_FOR_ROOTS = 1024
LARGEST_FFT = 1 << 22
EXACT, DOUBTFUL = 1e-10, 1e-6  # errors in the magnitude, as a share of its peak


def minimum_phase_version(filter: FIR) -> FIR:
    """The filter of the same length and magnitude with no zero outside the circle (section 4.1).

    Each zero z outside the unit circle moves to 1 / z*, which multiplies the response by an
    all-pass factor. Of all filters with this magnitude, the result delivers its energy soonest.
    It is seldom the best filter of its length: for that, see `minimum_phase`.

    Parameters
    ----------
    filter : FIR
        With any phase, and at most 131,072 taps.

    Returns
    -------
    FIR
        With a positive first tap. Leading zero taps, which are a pure delay, move to the end.

    Warns
    -----
    DesignWarning
        If the magnitude changes by more than a millionth of its peak. That takes over 1024 taps,
        and zeros that crowd the unit circle.

    Examples
    --------
    >>> minimum_phase_version(FIR([1, 2.5, 1])).taps.round(9)  # the zero at -2 moves to -0.5
    array([2. , 2. , 0.5])
    """
    filter = arguments.instance("filter", filter, FIR)
    if filter.length > MAX_LENGTH:
        raise bad_filter(f"length={filter.length} is over the limit of {MAX_LENGTH}")
    scale = np.abs(filter.taps).max()
    if scale == 0:
        return FIR(filter.taps, fs=filter.fs)
    solid = np.flatnonzero(np.abs(filter.taps) > 1e-15 * scale)
    taps = filter.taps[solid[0] : solid[-1] + 1] / scale

    size = 1 << (16 * len(taps)).bit_length()
    magnitude = np.abs(np.fft.rfft(taps, size))
    best, least = taps, np.inf
    for trial in _attempts(taps):
        error = np.abs(np.abs(np.fft.rfft(trial, size)) - magnitude).max() / magnitude.max()
        if error < least:
            best, least = trial, error
        if error < EXACT:
            break
    if least > DOUBTFUL:
        Blame("filter").warn(
            f"the minimum-phase version's magnitude is off by up to {least:.1e} of its peak, "
            "because so many zeros lie close to the unit circle",
            "a shorter filter would be exact",
        )
    best = np.pad(best, (0, filter.length - len(best)))
    return FIR(np.copysign(scale, best[0]) * best + 0.0, fs=filter.fs)


def _attempts(taps: Floats) -> Iterator[Floats]:
    """Answers by the most dependable method first."""
    if len(taps) <= MAX_LENGTH_FOR_ROOTS:
        yield _by_roots(taps)
    size = min(1 << (256 * len(taps)).bit_length(), LARGEST_FFT)
    yield _by_contour(taps, size)
    if size < LARGEST_FFT:
        yield _by_contour(taps, LARGEST_FFT)
    magnitude = np.abs(np.fft.rfft(taps, LARGEST_FFT))
    log_magnitude = np.log(np.maximum(magnitude, 1e-16 * magnitude.max()))
    yield np.fft.irfft(np.exp(minimum_phase_log(log_magnitude)))[: len(taps)]


def _by_roots(taps: Floats) -> Floats:
    """Apply the all-pass factors to samples of H. Multiplying out the zeros would be unstable."""
    zeros = FIR(taps).zeros
    outside = zeros[np.abs(zeros) > 1]
    # Rounding splits a multiple zero on the circle into a ring. H is still nil where they meet it.
    at = np.abs(np.angle(outside)) / (2 * np.pi)
    midway = 2 / (1 + np.abs(outside)) * np.exp(-2j * np.pi * at)
    gains = np.maximum(np.abs(transform(taps, at)), np.abs(np.polyval(taps[::-1], midway)))
    outside = outside[gains > 1e-14 * np.abs(taps).sum()]
    if outside.size == 0:
        return taps

    # Sample between the roots of unity, where designs like to put their zeros.
    size = 2 * len(taps)
    shift = np.exp(-2j * np.pi * 0.381966 * np.arange(len(taps)) / size)
    delay = np.exp(-2j * np.pi * (np.arange(size) + 0.381966) / size)  # 1 / z
    response = np.fft.fft(taps * shift, size)
    for zero in outside:
        response *= (zero.conjugate() - delay) / (1 - zero * delay)
    return (np.fft.ifft(response)[: len(taps)] / shift).real


def _by_contour(taps: Floats, size: int) -> Floats:
    """Find the all-pass factor without finding the zeros.

    On a circle just outside the unit circle, z H'(z) / H(z) is a Laurent series in which only the
    outer zeros give positive powers: the coefficient of z^k is minus the sum of their k-th
    reciprocal powers. Those sums, divided by k, are the cepstrum of the factor to be reflected.
    """
    n, k = np.arange(len(taps)), np.arange(1, size // 2)
    margin = 50 / size  # far enough out for the zeros on the unit circle to leave no alias
    shrunk = taps * np.exp(-margin * n)
    with np.errstate(all="ignore"):
        series = np.fft.irfft(np.fft.rfft(n * shrunk, size) / np.fft.rfft(shrunk, size))
    if not np.isfinite(series).all():
        return np.zeros_like(taps)
    cepstrum = np.append(0, series[: size // 2 : -1] * np.exp(-margin * k) / k)
    phase = -2 * np.fft.rfft(cepstrum, size).imag
    response = np.fft.rfft(taps, size) * np.exp(1j * phase)
    return np.roll(np.fft.irfft(response), -round(series[0]))[: len(taps)]
