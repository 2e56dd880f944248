"""Quantized FIR taps: how bad rounding can be, and how to do better (section 5.3.1)."""

import math
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import lru_cache
from itertools import chain, islice

import numpy as np

from ... import arguments
from ...bands import Band
from ...errors import Blame, bad_bands, bad_filter, blaming
from ...filters import FIR
from ...fir.linear_phase import checked_request
from ...mask import Mask
from ..formats import Integers, word_length
from .tap_search import Search, sampled

MAX_LENGTH = 301
MAX_SECONDS = 86_400
MAX_PROVED = 40  # free taps; with more, a proof is tried only for one branch
REACH = 4  # a sum of powers of two may move this many allowed values either way

_clock = getattr(time, "thread_time", time.monotonic)  # other programs must not change a result


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class QuantizedFIR(FIR):
    """An FIR filter whose taps are whole multiples of a step (section 5.3.1).

    `optimal_taps` and ``design(spec, "equiripple", bits=...)`` make one. `realize` keeps its words.

    Attributes
    ----------
    bits : int
    step : float
        The value of the last bit. From `design` it need not be a power of two.
    deviation : float
        The greatest weighted error over the bands.
    rounded_deviation : float
        The same for the nearest allowed taps.
    converged : bool
        Whether it was proved that no taps open to the search are 0.02% better.

    Examples
    --------
    >>> f = optimal_taps(FIR([0.3, 0.45, 0.3]), [Band(0, 0.05, 1), Band(0.45, 0.5, 0)], bits=4)
    >>> f.words, f.step
    (array([2, 4, 2]), 0.125)
    """

    bits: int
    step: float
    deviation: float
    rounded_deviation: float
    converged: bool

    _evidence = ("bits", "deviation", "rounded_deviation", "converged")

    def __post_init__(self) -> None:
        super().__post_init__()
        for name in ("step", "deviation", "rounded_deviation"):
            self._set(**{name: arguments.number(name, getattr(self, name), at_least=0)})
        self._set(bits=word_length("bits", self.bits), converged=bool(self.converged))
        half = self.step * 2 ** (self.bits - 1)
        fits = ((-half <= self.taps) & (self.taps < half)).all()
        if not (fits and np.allclose(self.words * self.step, self.taps, rtol=1e-14, atol=0)):
            raise Blame("taps", "step").error(f"the taps are not {self.bits}-bit words times step")

    @property
    def words(self) -> Integers:
        """The taps as integers."""
        return np.round(self.taps / self.step).astype(np.int64)


def error_bound_db(length: int, *, bits: int) -> float:
    """The most by which rounding the taps can change H, in dB (section 5.3.1, equation 5.26).

    Each tap moves by at most half a step, so H moves by at most ``length * 2 ** -bits``. The
    taps must be fractions that do not overflow.

    Examples
    --------
    >>> round(error_bound_db(100, bits=16), 1)
    -56.3
    """
    length = arguments.integer("length", length, at_most=10**9)
    return 20 * math.log10(length * 2.0 ** -word_length("bits", bits))


def optimal_taps(
    filter: FIR,
    bands: Mask | Iterable[Band],
    *,
    bits: int,
    time_limit: float = 10.0,
    progress: Callable[[float], object] | None = None,
) -> QuantizedFIR:
    """The taps of a given word length with the least Chebyshev error (section 5.3.1).

    Lattice reduction finds words near the optimum, and never worse than rounding. Branch and
    bound then tries to prove them best, which ``converged`` reports. The cost of that grows
    exponentially: under a second at length 21, and minutes or more past 60.

    Parameters
    ----------
    filter : FIR
        A linear-phase design of at most 301 taps. It gives the length, symmetry and start.
    bands : sequence of Band, Spec or Mask
        What it was designed for, in the units of ``filter.fs``.
    bits : int
        From 2 to 32, sign included.
    time_limit : float, default 10
        In seconds of processor time. It sets a fixed amount of work, which a desktop does in about
        a third of that, so the same request gives the same words. Only a slow machine is cut short.
    progress : function, optional
        Called with the deviation of each better set of taps.

    Examples
    --------
    >>> from fdlib import fir
    >>> bands = [Band(0, 0.1, 1), Band(0.3, 0.5, 0)]
    >>> f = optimal_taps(fir.remez(9, bands), bands, bits=5)
    >>> round(f.rounded_deviation, 3), round(f.deviation, 3), f.converged
    (0.125, 0.095, True)
    """
    return _quantized(filter, bands, bits, None, time_limit, progress)


def power_of_two_taps(
    filter: FIR,
    bands: Mask | Iterable[Band],
    *,
    bits: int,
    terms: int = 2,
    time_limit: float = 10.0,
    progress: Callable[[float], object] | None = None,
) -> QuantizedFIR:
    """Taps that are each a few signed powers of two, and so need no multiplier (section 5.3.1).

    The search is that of `optimal_taps`, over the nine allowed values nearest each tap. The
    result is no worse than taking the nearest.

    Parameters
    ----------
    terms : int, default 2
        The most powers of two in one tap: 7 = 8 - 1 has two.

    Other Parameters
    ----------------
    filter, bands, bits, time_limit, progress
        As for `optimal_taps`.

    Examples
    --------
    >>> from fdlib import fir
    >>> bands = [Band(0, 0.1, 1), Band(0.3, 0.5, 0)]
    >>> power_of_two_taps(fir.remez(7, bands), bands, bits=7).words
    array([-2,  6, 18, 24, 18,  6, -2])
    """
    terms = arguments.integer("terms", terms, at_most=32)
    return _quantized(filter, bands, bits, terms, time_limit, progress)


def _quantized(
    filter: FIR, bands: Mask | Iterable[Band], bits: int, terms: int | None, time_limit: float,
    progress: Callable[[float], object] | None,
) -> QuantizedFIR:  # fmt: skip
    if arguments.instance("filter", filter, FIR).symmetry is None:
        raise bad_filter(
            "filter must have linear phase, which makes its error linear in the taps",
            "round other filters with fixed.Format(bits).quantize",
        )
    bits = word_length("bits", bits)
    seconds = arguments.number("time_limit", time_limit, above=0, at_most=MAX_SECONDS)
    deadline = _clock() + seconds
    progress = arguments.listener(progress)
    if isinstance(bands, Mask):
        if bands.fs != filter.fs:
            raise bad_bands(f"the filter has fs={filter.fs:g} but bands has fs={bands.fs:g}")
        bands = bands.bands
    with blaming("filter", "bands"):
        kind, bands, _ = checked_request(
            filter.length, bands, filter.symmetry, filter.fs, MAX_LENGTH
        )

    # The unknowns are the words from the centre outwards. All but a centre tap appear twice.
    step = 2.0 ** (1 - bits + max(math.frexp(np.abs(filter.taps).max())[1], 0))
    shares = step * np.where(kind.lags == 0, 1, 2)
    start = filter.taps[: kind.size][::-1] / step
    top = 2 ** (bits - 1) - 1
    bottom = -top if kind.odd else -top - 1
    choices = None if terms is None else [_sums_near(v, terms, bottom, top) for v in start]

    grids, coarse = sampled([(band.low, band.high) for band in bands], kind.size)
    weight = np.concatenate([b.weight_at(f) for b, f in zip(bands, grids, strict=True)])
    wanted = np.concatenate([b.gain_at(f) for b, f in zip(bands, grids, strict=True)])
    matrix = weight[:, None] * kind.basis(np.concatenate(grids)) * shares
    search = Search(matrix, weight * wanted, coarse, start, (bottom, top), choices, progress)
    rounded = search.deviation
    rounds = min(round(seconds * 400 / max(kind.size, kind.size**2 / 60)), 6 + kind.size)
    branches = round(seconds * 700 / kind.size) if kind.size <= MAX_PROVED else 1
    work = chain(islice(search.rounds(), max(rounds, 1)), islice(search.proof(), 1 + branches))
    while _clock() < deadline and next(work, True) is None:
        pass

    taps = kind.taps(search.words * shares) + 0.0
    result = QuantizedFIR(
        taps, bits=bits, step=step, deviation=search.deviation, rounded_deviation=rounded,
        converged=search.proved, fs=filter.fs,
    )  # fmt: skip
    peak, warn = result.gain_range()[1], Blame("bits").warn
    if not taps.any() and wanted.any():
        warn(f"with bits={bits} the best taps found are all zero", "use more bits")
    elif peak > 2 * max(filter.gain_range()[1], np.abs(wanted).max()):
        warn(f"the quantized gain reaches {peak:.3g}", "use more bits or narrower gaps")
    return result


def _sums_near(value: float, terms: int, bottom: int, top: int) -> Integers:
    """The allowed words either side of a value, rising."""
    found = [_least_sum(math.ceil(value), terms)]
    for _ in range(REACH + 1):
        found = [-_least_sum(1 - found[0], terms), *found, _least_sum(found[-1] + 1, terms)]
    words = np.array([word for word in found if bottom <= word <= top], np.int64)
    nearest = np.abs(words - value).argmin()
    return words[max(nearest - REACH, 0) : nearest + REACH + 1]


@lru_cache(maxsize=4096)
def _least_sum(floor: int, terms: int) -> int:
    """The least sum of at most so many signed powers of two that is not below `floor`."""
    if floor == 0 or terms == 0:
        return 0 if floor <= 0 else 2**62
    # The largest term is one of the two powers of two on either side of the floor.
    power = (1 if floor > 0 else -1) << (abs(floor).bit_length() - 1)
    return min(first + _least_sum(floor - first, terms - 1) for first in (power, 2 * power))
