"""The desired response that a list of bands describes, and what a design should warn of."""

from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from ... import arguments
from ...arguments import Floats
from ...bands import TOUCHING, Band, normalized
from ...errors import Blame, bad_bands, bad_spec
from ...filters import FIR
from ...spec import Spec

LARGEST = 1e50  # of a gain or a weight, so that products of a few cannot overflow
PEAK = 1.5  # a gain this many times the greatest one asked for earns a warning
BY_SAMPLES = "fit single frequencies with discrete_least_squares"


def is_flat(band: Band) -> bool:
    """Whether a band's gain and weight are both plain numbers, fit to compute with."""
    gain, weight = band.gain, band.weight
    if isinstance(gain, int | float) and isinstance(weight, int | float):
        return abs(gain) <= LARGEST and 1 / LARGEST <= weight <= LARGEST
    return False


def has_function(band: Band) -> bool:
    """Whether a band's gain or weight is a function of frequency."""
    return callable(band.gain) or callable(band.weight)


def gain_and_weight(band: Band, f: ArrayLike) -> tuple[Floats, Floats]:
    """A band's gain and weight at some of its frequencies, both fit to compute with."""
    if is_flat(band):
        return np.full(np.shape(f), band.gain), np.full(np.shape(f), band.weight)
    gain, weight = arguments.numeric("bands", band.gain_at(f)), band.weight_at(f)
    refuse_extremes(gain, weight)
    return gain, weight


def refuse_extremes(gains: Floats, weights: Floats, names: Sequence[str] = ("bands",)) -> None:
    """Raise if squaring these would overflow or underflow."""
    if np.abs(gains).max() > LARGEST:
        raise Blame(names[0]).error(
            f"a gain of {np.abs(gains).max():g} is over {LARGEST:g}", "scale it down"
        )
    if weights.max() > LARGEST or weights.min() < 1 / LARGEST:
        raise Blame(names[-1]).error(
            f"weights from {weights.min():g} to {weights.max():g} must be positive, between "
            f"{1 / LARGEST:g} and {LARGEST:g}",
            "to ignore some frequencies, leave them out",
        )


def wide_bands(bands: Band | Iterable[Band], fs: float) -> tuple[Band, ...]:
    """Checked bands in cycles per sample, for a method that integrates over them."""
    result = normalized(bands, fs)
    require_width(result, fs)
    return result


def require_width(bands: Sequence[Band], fs: float, remedy: str = BY_SAMPLES) -> None:
    """Raise if a band is a single frequency, which adds nothing to an integral."""
    for band in bands:
        if band.high - band.low <= TOUCHING:
            raise bad_bands(
                f"the band at {band.low * fs:.12g} has no width, so this method would ignore it",
                f"widen it, or {remedy}",
            )


def require_span(bands: Sequence[Band], fs: float) -> None:
    """Raise unless the bands, with transitions in their gaps, give a gain at every frequency.

    A band at either end may be a single frequency, if it gives the gain at the far side of a gap.
    """
    apart = [above.low - below.high > TOUCHING for below, above in pairwise(bands)] or [False]
    require_width(bands[apart[0] : len(bands) - apart[-1]], fs)
    if bands[0].low > TOUCHING or bands[-1].high < 0.5 - TOUCHING:
        raise bad_bands(
            f"bands run from {bands[0].low * fs:.12g} to {bands[-1].high * fs:.12g}",
            f"this method needs them to start at 0 and end at {fs / 2:.12g}: add a band of gain 0",
        )


def narrowest_transition(spec: Spec) -> float:
    """The width that decides a filter's length, in cycles per sample."""
    width = min(high - low for low, high in spec.transitions)
    if width < TOUCHING * spec.fs:
        raise bad_spec(f"a transition band only {width:g} wide is too narrow", "widen it")
    return width / spec.fs


def peak_gains(taps: Floats, spans: ArrayLike) -> Floats:
    """Roughly the greatest gain in each range (low, high), by the FFT."""
    size = 1 << (16 * len(taps)).bit_length()
    gain = np.append(np.abs(np.fft.rfft(taps, size)), 0)
    first, stop = ends = (np.array(spans).reshape(-1, 2).T * size + [[0.999], [1]]).astype(np.intp)
    return np.maximum.reduceat(gain, ends.T.ravel())[::2] * (first < stop)


def warn_of_peak(
    filter: FIR, unwatched: Sequence[tuple[float, float]], greatest: float, remedy: str
) -> None:
    """Warn if the gain far exceeds `greatest` in a range that the design did not look at."""
    if unwatched and (peaks := peak_gains(filter.taps, unwatched)).max() > PEAK * greatest > 0:
        low, high = unwatched[int(peaks.argmax())]
        Blame("bands").warn(
            f"the gain reaches about {peaks.max():.3g} between {low * filter.fs:.6g} and "
            f"{high * filter.fs:.6g}, where nothing is specified",
            remedy,
        )


def warn_of_jump(bands: Sequence[Band], least_error: float, fs: float) -> None:
    """Warn if it is a step between touching bands that sets the least peak error."""
    for first, second in pairwise(bands):
        if first.high == second.low:
            edge = [first.high]
            jump = abs(first.gain_at(edge) - second.gain_at(edge))
            if jump / (1 / first.weight_at(edge) + 1 / second.weight_at(edge)) > 0.98 * least_error:
                Blame("bands").warn(
                    f"the gain jumps where two bands touch at {first.high * fs:g}, so no length "
                    "can lower the error",
                    "leave a transition band between them",
                )
                return
