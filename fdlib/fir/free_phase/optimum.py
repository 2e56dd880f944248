"""Minimum-phase filters with the best possible magnitude (section 4.1.2)."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ... import arguments
from ...arguments import Floats
from ...bands import Band, normalized
from ...errors import Blame, bad_bands, bad_spec
from ...filters import FIR
from ...mask import Mask
from ...numerics.search import shortest
from ..linear.target import gain_and_weight
from ..minimax.shortest import shortest_equiripple, steepest
from .corridor import NARROWEST
from .factor import MAX_LENGTH, factor, lowest_amplitude
from .prototype import Prototype, Step, prototypes
from .reflection import minimum_phase_version

MAX_BANDS = 100
DEEPEST_DB = -10 * math.log10(NARROWEST)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class MinimumPhaseFIR(FIR):
    """An optimum-magnitude filter, with the evidence that it is optimal (section 4.1.1).

    Attributes
    ----------
    deviation : float
        The peak weighted error of the magnitude, W \\| \\|H\\| - D \\|, measured from the taps.
    extremal_frequencies : ndarray
        Where the error reaches its peak in the bands. There are N + 1, less any at which the
        gain touches zero or the ceiling between the bands.
    prototype : FIR
        The lifted linear-phase filter of step 2. Its amplitude is the squared magnitude.
    iterations : int
    converged : bool
        False if rounding error, and not the length, set the limit.

    Examples
    --------
    >>> f = minimum_phase(7, [Band(0, 0.2, 1), Band(0.3, 0.5, 0)])
    >>> len(f.extremal_frequencies), f.prototype.length
    (8, 13)
    """

    deviation: float
    extremal_frequencies: Floats
    prototype: FIR
    iterations: int
    converged: bool


def minimum_phase(
    length: int,
    bands: Band | Iterable[Band],
    *,
    ceiling: float | None = None,
    progress: Callable[[Step], object] | None = None,
    fs: float = 1.0,
) -> MinimumPhaseFIR:
    """The filter with the least peak weighted error in its magnitude (section 4.1.2).

    It designs an equiripple amplitude of length 2N - 1, lifted so as to be nowhere negative, and
    takes its `spectral_factor`. No filter of this length, whatever its phase, has a better
    magnitude. Gains and weights refer to the magnitude, as in `remez`, and not to its square.

    Parameters
    ----------
    length : int
        Odd or even, at most 2048. No length forces a zero.
    bands : list of Band
        At most 100, with gains that are not negative and that do not jump where bands touch.
    ceiling : float, optional
        The greatest gain allowed between the bands. By default it is the greatest allowed within
        them, so that no transition band has a peak.
    progress : callable, optional
        Called after each exchange with a record of `iteration`, the levelled `deviation`, and the
        fraction `excess` by which the true error exceeds it.
    fs : float, default 1.0

    Warns
    -----
    DesignWarning
        If the optimum is hidden by rounding error. Squaring doubles the decibels, so that happens
        near 130 dB. The result is then the best shorter filter, followed by zeros.

    See Also
    --------
    fdlib.design : Find the length that a specification needs.
    minimum_phase_version : Keep the magnitude of a filter that you have.
    complex_chebyshev : Choose the delay.

    Examples
    --------
    >>> f = minimum_phase(31, [Band(0, 0.15, 1), Band(0.225, 0.5, 0, weight=10)])
    >>> round(f.deviation, 5), bool(abs(f.zeros).max() < 1 + 1e-6)
    (0.0083, True)
    """
    length = arguments.integer("length", length, at_most=MAX_LENGTH)
    fs = arguments.sample_rate(fs)
    bands, greatest = magnitude_bands(bands, fs)
    if ceiling is not None:
        ceiling = arguments.number("ceiling", ceiling, above=greatest, at_most=1000 * greatest)
    return _optimum(length, bands, greatest, fs, ceiling, arguments.listener(progress))


def minimum_phase_of_length(spec: Mask, length: int) -> MinimumPhaseFIR:
    """The same for a mask, whose corridors may touch although their middles differ."""
    length = arguments.integer("length", length, at_most=MAX_LENGTH)
    return _optimum(length, normalized(spec.bands, spec.fs), spec.ceiling, spec.fs)


def _optimum(
    length: int, bands: tuple[Band, ...], greatest: float, fs: float,
    ceiling: float | None = None, progress: Callable[[Step], object] = arguments.ignore,
) -> MinimumPhaseFIR:  # fmt: skip
    *_, best = prototypes(length, bands, ceiling, progress)
    result = factored(best, length, bands, fs)
    exact = result.deviation < 1e-11 * greatest * min(b.weight_at(b.low) for b in bands)
    if not (result.converged or exact):
        used = len(np.trim_zeros(result.taps, "b"))
        Blame("length").warn(
            f"rounding error hides the optimum at length={length}, since a squared magnitude "
            f"resolves only {DEEPEST_DB:.0f} dB; this filter uses {used} taps and its deviation "
            f"is {result.deviation:.3g}",
            "for less, take the minimum_phase_version of a remez design",
        )
    return result


def magnitude_bands(bands: Band | Iterable[Band], fs: float) -> tuple[tuple[Band, ...], float]:
    """Checked bands for a magnitude, in cycles per sample, and their greatest gain."""
    checked = normalized(bands, fs)
    if len(checked) > MAX_BANDS:
        raise bad_bands(f"bands has {len(checked)} entries; the limit here is {MAX_BANDS}")
    gains = np.array([gain_and_weight(b, np.linspace(b.low, b.high, 513))[0] for b in checked])
    if gains.min() < -1e-12 * gains.max():
        raise bad_bands(f"a gain of {gains.min():.6g} is negative, which no magnitude can be")
    if gains.max() < 1e-50:
        raise bad_bands("every band has gain 0, so the best filter is no filter", "add a gain")
    if all(band.low == band.high for band in checked):
        raise bad_bands("bands holds only single frequencies", "give at least one band some width")
    for k, (first, second) in enumerate(pairwise(checked)):
        if first.high == second.low and abs(gains[k, -1] - gains[k + 1, 0]) > 1e-9 * gains.max():
            raise bad_bands(
                f"the gain jumps from {gains[k, -1]:.6g} to {gains[k + 1, 0]:.6g} at frequency "
                f"{first.high * fs:.6g}, which no filter can follow",
                "leave a transition band there",
            )
    return checked, float(gains.max())


def factored(found: Prototype, length: int, bands: tuple[Band, ...], fs: float) -> MinimumPhaseFIR:
    """Step 3, and a measurement of the result."""
    taps = factor(found.taps, lowest_amplitude(found.taps)[1])
    # R is level at 0 and at Nyquist, so rounding error may have let a neighbour pass for the peak.
    end = np.round(2 * found.contacts) / 2
    contacts = np.where(np.abs(found.contacts - end) < 1e-4 / length, end, found.contacts)
    filter, deviation, extremal = FIR(taps), 0.0, []
    for band in bands:
        extremal.append(contacts[(band.low <= contacts) & (contacts <= band.high)])
        f = np.linspace(band.low, band.high, 257 + int(16 * length * (band.high - band.low)))
        f = np.append(f, extremal[-1])
        gain, weight = gain_and_weight(band, f)
        deviation = max(deviation, (weight * np.abs(np.abs(filter.response(f)) - gain)).max())
    spare = length - len(taps)
    return MinimumPhaseFIR(
        np.pad(taps, (0, spare)),
        deviation=float(deviation),
        extremal_frequencies=np.unique(np.concatenate(extremal)) * fs,
        prototype=FIR(np.pad(found.taps, spare), fs=fs),
        iterations=found.iterations,
        converged=found.optimal and bool(deviation < 1.02 * found.delta),
        fs=fs,
    )


def shortest_minimum_phase(spec: Mask, progress: Callable[[int], object]) -> FIR:
    """The shortest filter that meets a specification and has no peak in a transition band."""
    goal, (width, d1, d2) = spec.passband_deviation, steepest(spec)
    # The estimate of equation 3.63 for the prototype, whose ripples are 2 d1 and d2^2 / 2.
    length = max(1, round((-10 * math.log10(d1 * d2**2) - 13) / (14.6 * width) / 2))
    if (spec.stopband_deviation * (1 + goal) / spec.ceiling) ** 2 < 2 * NARROWEST:
        return _from_linear_phase(spec, progress)
    too_long = bad_spec(
        f"spec needs a minimum-phase filter of about {max(length, MAX_LENGTH + 1)} taps, and the "
        f"limit is {MAX_LENGTH}",
        "widen the transition, or take the minimum_phase_version of an equiripple design",
    )
    if length > 1.15 * MAX_LENGTH:
        raise too_long

    bands = normalized(spec.bands, spec.fs)
    tried: dict[int, list[Prototype]] = {}

    def attempt(length: int) -> tuple[bool, float]:
        progress(length)
        like = tried[min(tried, key=lambda n: abs(n - length))][0].contacts if tried else None
        # The optimum lets the gain swing freely in a wide transition. Allow only what is needed.
        *_, best = tried[length] = list(prototypes(length, bands, like=like, goal=0.999 * goal))
        # Once precision has run out, more taps are no use, so the search must look no higher.
        return best.delta <= goal or len(best.taps) < 2 * length - 1, best.delta / goal

    # Factoring costs more than the exchange, so the search looks only at the prototypes.
    # With ripples so unequal, the estimate for a long filter is about a twelfth too high.
    least = shortest(attempt, length - max(length - 40, 0) // 12, MAX_LENGTH, rate=2.2 * width)
    for length in range(least or MAX_LENGTH + 1, MAX_LENGTH + 1):
        if length not in tried:  # the last one passed so narrowly that its factor failed
            attempt(length)
        for found in tried[length]:
            if found.delta <= goal and spec.check(f := factored(found, length, bands, spec.fs)):
                return f
        if len(found.taps) < 2 * length - 1:  # out of precision, and still short of the goal
            return _from_linear_phase(spec, progress)
    raise too_long


def _from_linear_phase(spec: Mask, progress: Callable[[int], object]) -> FIR:
    result = minimum_phase_version(shortest_equiripple(spec, progress))
    if not (report := spec.check(result)):
        raise bad_spec(
            f"spec is beyond double precision for a minimum-phase filter: {report.failures[0]}",
            "ask for less attenuation or more ripple",
        )
    Blame("spec").warn(
        f"spec is finer than a squared magnitude can resolve (about {DEEPEST_DB:.0f} dB), so this "
        "is the minimum-phase version of the shortest linear-phase filter; it meets the "
        "specification, but a shorter filter may too"
    )
    return result
