"""The FIR filter (chapter 2)."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike, NDArray

from .. import arguments
from ..arguments import Complexes, Floats
from ..errors import Blame, DesignError
from .base import MAX_SAMPLES, Filter, read_only
from .polynomials import digital_factors

MAX_LENGTH = 1_000_001
MAX_LENGTH_FOR_ZEROS = 4001  # the cost of finding roots grows as the cube of the length


@dataclass(frozen=True, eq=False, repr=False)
class FIR(Filter):
    """A filter with a finite impulse response (section 2.1).

    Parameters
    ----------
    taps : array_like
        The impulse response h(0) ... h(N - 1), real, at most 1,000,001 long. It is kept as a
        read-only array. The filter itself converts to that array, so the functions of NumPy and
        SciPy take either.
    fs : float, default 1.0
        The sampling rate.

    See Also
    --------
    Filter : The responses and `apply`, which every filter has.
    IIR : A filter with feedback.

    Examples
    --------
    >>> f = FIR([2, 3, 4, 3, 2])
    >>> f
    <FIR filter, length 5, linear phase (type 1), fs=1>
    >>> f.amplitude([0, 0.5])
    array([14.,  2.])
    """

    taps: Floats

    def __post_init__(self) -> None:
        self._set(taps=arguments.vector("taps", self.taps, at_most=MAX_LENGTH))
        if np.abs(self.taps).max() > 1e150:
            raise Blame("taps").error("taps exceed 1e150, so squares overflow", "scale them down")
        super().__post_init__()

    @property
    def length(self) -> int:
        """The number of taps, N."""
        return len(self.taps)

    @property
    def order(self) -> int:
        """The degree of the transfer function, N - 1."""
        return self.length - 1

    @cached_property
    def symmetry(self) -> str | None:
        """``"even"`` or ``"odd"`` as in equations 2.18 and 2.23, or None if there is neither."""
        slack = 1e-13 * np.abs(self.taps).max()
        for name, sign in (("even", 1), ("odd", -1)):
            if np.abs(self.taps - sign * self.taps[::-1]).max() <= slack:
                return name
        return None

    @property
    def linear_phase_type(self) -> int | None:
        """The type, 1 to 4, of section 2.2.1, or None if the taps have no symmetry."""
        if self.symmetry is None:
            return None
        return (1 if self.symmetry == "even" else 3) + (self.length + 1) % 2

    @cached_property
    def zeros(self) -> Complexes:
        """The finite zeros of H(z) (section 2.2.3), for lengths up to 4001.

        End taps under 1e-15 of the largest count as 0. It warns if the zeros cannot give the
        response to a millionth of its peak.
        """
        if self.length > MAX_LENGTH_FOR_ZEROS:
            raise DesignError(
                f"length={self.length} is too long to factor; the limit is {MAX_LENGTH_FOR_ZEROS}"
            )
        return read_only(digital_factors(self.taps, np.append(1.0, np.zeros(self.order)))[0])

    @property
    def poles(self) -> Complexes:
        """The N - 1 poles, all at the origin."""
        return np.zeros(self.order, complex)

    @property
    def is_stable(self) -> bool:
        """Always true: a finite sum of bounded samples is bounded."""
        return True

    def amplitude(self, frequencies: ArrayLike) -> Floats:
        """The real, signed amplitude A of a linear-phase filter (section 2.2).

        With M = (N - 1) / 2, H = A exp(-j 2 pi f M) for even symmetry and j times that for odd.

        Examples
        --------
        >>> FIR([1, 1, 1]).amplitude([0, 0.5])
        array([ 3., -1.])
        """
        if self.symmetry is None:
            raise DesignError(
                "these taps are neither symmetric nor antisymmetric, so have no real amplitude",
                remedy="use abs(response(frequencies))",
            )
        centred = self._at(lambda f: transform(self.taps, f, self.order / 2), frequencies)
        return centred.real if self.symmetry == "even" else centred.imag

    def dft(self, size: int | None = None) -> tuple[Floats, Complexes]:
        """Equally spaced samples of H round the whole unit circle (section 2.1, equation 2.8).

        Parameters
        ----------
        size : int, optional
            The number of samples, at least N, which is the default. Zeros pad the taps to it.

        Returns
        -------
        frequencies, response : ndarray

        Examples
        --------
        >>> frequencies, response = FIR([1, 1]).dft(4)
        >>> frequencies, response
        (array([0.  , 0.25, 0.5 , 0.75]), array([2.+0.j, 1.-1.j, 0.+0.j, 1.+1.j]))
        """
        size = self.length if size is None else size
        size = arguments.integer("size", size, at_least=self.length, at_most=MAX_SAMPLES)
        return np.arange(size) * self.fs / size, np.fft.fft(self.taps, size)

    def polynomials(self) -> tuple[Floats, Floats]:
        """The numerator and denominator, as for an IIR filter: the taps and 1 (section 2.1).

        Examples
        --------
        >>> FIR([1, 2, 1]).polynomials()
        (array([1., 2., 1.]), array([1.]))
        """
        return self.taps.copy(), np.ones(1)

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        if dtype is not None and np.dtype(dtype).hasobject:  # an array of filters, not of taps
            return np.fromiter([self], object).reshape(())
        return np.array(self.taps, dtype, copy=copy is not False)

    def _response(self, f: Floats) -> Complexes:
        return transform(self.taps, f)

    def _group_delay(self, f: Floats) -> Floats:
        # With S(k) the transform of n^k h(n), the delay is Re S(1) / S(0). At a zero of order m
        # on the unit circle, l'Hopital's rule turns that into Re S(m + 1) / S(m) / (m + 1).
        middle = self.order / 2
        delay = np.full(len(f), middle)
        if self.symmetry is not None:
            return delay
        lag = (np.arange(self.length) - middle) / middle
        pending, terms = np.arange(len(f)), self.taps
        for m in range(min(self.length, 64)):
            moment = transform(terms, f[pending])
            clear = np.abs(moment) > 1e-14 * np.abs(terms).sum()
            terms = terms * lag
            ratio = transform(terms, f[pending[clear]]) / moment[clear]
            delay[pending[clear]] += middle * ratio.real / (m + 1)
            pending = pending[~clear]
            if pending.size == 0:
                break
        return delay

    def _survey(self, low: float, high: float) -> tuple[Floats, Complexes]:
        size = 1 << max(11, math.ceil(math.log2((64 if self.length < 2**16 else 8) * self.length)))
        bins = np.arange(math.floor(low * size) + 1, math.ceil(high * size))
        # Ripples crowd together at band edges, and a narrow band may hold no FFT bin at all.
        reach = min(high - low, 32 / size) * np.linspace(0, 1, 97)
        extra = np.clip(np.concatenate([low + reach, high - reach]), low, high)
        f = np.concatenate([bins / size, extra])
        response = np.concatenate([np.fft.rfft(self.taps, size)[bins], self._response(extra)])
        order = np.argsort(f)
        order = order[np.diff(f[order], prepend=-1) > 1e-15]
        return f[order], response[order]

    def _state(self, level: NDArray[Any]) -> Any:
        return level * np.cumsum(self.taps[:0:-1])[::-1]

    def _advance(self, x: NDArray[Any], state: Any) -> tuple[NDArray[Any], Any]:
        """The state is what the past adds to each of the next N - 1 outputs."""
        y = _convolved(arguments.finite("signal", x, allow_complex=True), self.taps)
        if state.dtype.kind == "c":
            y = y.astype(complex, copy=False)
        y[..., : self.order] += state
        return y[..., : x.shape[-1]], y[..., x.shape[-1] :].copy()

    def _scaled(self, factor: float) -> "FIR":
        with np.errstate(over="ignore"):
            return FIR(factor * self.taps + 0.0, fs=self.fs)

    def _cascade(self, other: Any) -> Filter:
        if not isinstance(other, FIR):
            return other._cascade(self)
        # In a fixed order, so that f * g and g * f round alike and are equal.
        return FIR(_convolved(*sorted((self.taps, other.taps), key=np.ndarray.tobytes)), fs=self.fs)

    def _parallel(self, other: Any) -> Filter:
        if not isinstance(other, FIR):
            return other._parallel(self)
        length = max(self.length, other.length)
        first, second = (np.pad(f.taps, (0, length - f.length)) for f in (self, other))
        return FIR(first + second, fs=self.fs)

    def _identity(self) -> tuple[Any, ...]:
        return "FIR", self.fs, (self.taps + 0.0).tobytes()

    def _summary(self) -> str:
        phase = f", linear phase (type {self.linear_phase_type})" if self.symmetry else ""
        return f"FIR filter, length {self.length}{phase}"


def _convolved(x: NDArray[Any], taps: Floats) -> NDArray[Any]:
    """The full convolution along the last axis: by the FFT where that is the quicker way."""
    count = x.shape[-1]
    if min(count, len(taps)) > 128 and count * len(taps) > 2**21:
        total = count + len(taps) - 1
        if total > 8 * len(taps):
            return overlap_saved(x, taps, 1 << (6 * len(taps)).bit_length(), total)
        unit = 1 << total.bit_length() - 3  # up to 8 times a power of two is a quick size
        return circular(x, taps, -(-total // unit) * unit)[..., :total]
    return np.convolve(x, taps) if x.ndim == 1 else np.apply_along_axis(np.convolve, -1, x, taps)


def overlap_saved(x: NDArray[Any], taps: Floats, size: int, count: int) -> NDArray[Any]:
    """So many of its samples, from overlapping transforms, less the outputs that wrap round."""
    order, hop = len(taps) - 1, size - len(taps) + 1
    ends = [(0, 0)] * (x.ndim - 1) + [(order, count + -count % hop - x.shape[-1])]
    frames = sliding_window_view(np.pad(x, ends), size, axis=-1)[..., ::hop, :]
    return circular(frames, taps, size)[..., order:].reshape(*x.shape[:-1], -1)[..., :count]


def circular(frames: NDArray[Any], taps: Floats, size: int) -> NDArray[Any]:
    """The circular convolution of each row with the taps."""
    if np.iscomplexobj(frames):
        return np.fft.ifft(np.fft.fft(frames, size) * np.fft.fft(taps, size))
    return np.fft.irfft(np.fft.rfft(frames, size) * np.fft.rfft(taps, size), size)


def transform(taps: Floats, f: Floats, origin: float = 0.0) -> Complexes:
    """The sum of taps[n] exp(-j 2 pi f (n - origin)) at any frequencies, in cycles per sample.

    Writing n = width * row + column splits each exponential into two factors, so about
    2 sqrt(N) exponentials and one matrix product do the work of N.
    """
    width = math.isqrt(len(taps) - 1) + 1
    table = np.zeros(width * width, complex)
    table[: len(taps)] = taps
    steps = np.arange(width)
    result = np.empty(len(f), complex)
    chunk = 2**20 // width
    for start in range(0, len(f), chunk):
        part = f[start : start + chunk, None]
        rows = turn(part, origin - width * steps) @ table.reshape(width, width)
        result[start : start + chunk] = (rows * turn(part, -steps)).sum(axis=1)
    return result


def turn(f: float | Floats, lags: NDArray[Any]) -> Complexes:
    """exp(j 2 pi f lag), as accurate at a lag of a million as at a lag of one."""
    coarse = np.round(f * 2**30) / 2**30  # so few bits that its product with a lag is exact
    cycles = coarse * lags
    return np.exp(2j * np.pi * (cycles - np.round(cycles) + (f - coarse) * lags))
