"""Bands: what a multiband design should do, and how much it matters (sections 1.4 and 3.3)."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import arguments
from .arguments import Floats
from .errors import Blame, bad_bands, blaming, wrong

__all__ = ["Band"]

Profile = complex | tuple[complex, complex] | Callable[[Floats], Any]
MAX_BANDS = 1000
TOUCHING = 1e-15  # edges this close differ only by rounding


@dataclass(frozen=True)
class Band:
    """A range of frequencies with a desired gain and a weight on its error (section 3.3.2).

    Frequencies that no band covers are "don't care".

    Parameters
    ----------
    low, high : float
        The edges, in the units of the design's `fs`. They may be equal, for a single frequency.
    gain : number, (at_low, at_high), or function of frequency
        The desired amplitude. A pair is a straight line. Only the methods of chapter 4 and
        section 7.4 that fit phase as well take complex values.
    weight : number, (at_low, at_high), or function of frequency, default 1.0
        Positive. A heavier band gets a smaller error.

    See Also
    --------
    Spec : State tolerances in decibels, in place of weights.
    fdlib.fir.remez, fdlib.fir.least_squares : Two designs that take bands.

    Examples
    --------
    >>> Band(0.1, 0.3, (1, 0)).gain_at([0.1, 0.2, 0.3]).round(3)
    array([1. , 0.5, 0. ])
    """

    low: float
    high: float
    gain: Profile
    weight: Profile = 1.0

    def __post_init__(self) -> None:
        for name in ("low", "high"):
            object.__setattr__(self, name, arguments.number(name, getattr(self, name), at_least=0))
        if self.low > self.high:
            raise Blame("low", "high").error(
                f"low={self.low:.12g} is above high={self.high:.12g}",
                "give the lower band edge first",
            )
        object.__setattr__(self, "gain", _profile("gain", self.gain))
        object.__setattr__(self, "weight", _profile("weight", self.weight))
        if not callable(self.weight):
            self.weight_at([self.low, self.high])

    def gain_at(self, frequencies: ArrayLike) -> NDArray[Any]:
        """The desired gain at frequencies within the band (section 3.3.2).

        Examples
        --------
        >>> Band(0, 0.5, lambda f: 2 * f).gain_at([0.1, 0.25])
        array([0.2, 0.5])
        """
        return self._evaluate("gain", frequencies)

    def weight_at(self, frequencies: ArrayLike) -> Floats:
        """The weight at frequencies within the band (section 3.3.2).

        Examples
        --------
        >>> Band(0, 0.5, 0, weight=(1, 11)).weight_at([0, 0.25])
        array([1., 6.])
        """
        weight = self._evaluate("weight", frequencies)
        if np.iscomplexobj(weight) or (weight <= 0).any():
            raise Blame("bands" if callable(self.weight) else "weight").error(
                f"weight={arguments.shown(weight.min())} in {self._name} must be real and positive",
                "to ignore some frequencies, leave them out of the bands",
            )
        return weight

    @property
    def _name(self) -> str:
        return f"the band {self.low:.12g} to {self.high:.12g}"

    def _evaluate(self, name: str, frequencies: ArrayLike) -> NDArray[Any]:
        f = arguments.numeric("frequencies", frequencies)
        if f.size == 0:
            return f
        arguments.finite("frequencies", f)
        profile = getattr(self, name)
        if isinstance(profile, tuple):
            return np.interp(f, [self.low, self.high], profile)
        if not callable(profile):
            return np.full(f.shape, profile)
        with np.errstate(all="ignore"):
            try:
                values = profile(f)
            except (TypeError, ValueError):  # written for one number at a time, with math or `if`
                values = np.reshape([profile(x) for x in f.flat], f.shape)
        with blaming("bands"):
            values = arguments.finite(f"the {name} of {self._name}", values, allow_complex=True)
        if values.shape not in ((), f.shape):
            raise bad_bands(f"the {name} of {self._name} must give one value for each frequency")
        return values + np.zeros(f.shape)


def _profile(name: str, value: Any) -> Profile:
    if callable(value):
        return value
    values = arguments.finite(name, value, allow_complex=True)
    if values.shape not in ((), (2,)):
        raise wrong(name, value, "must be a number, a pair (at_low, at_high) or a function")
    return tuple(values.tolist()) if values.ndim else values.item()


@blaming("bands")
def normalized(
    bands: Band | Iterable[Band], fs: float, *, allow_complex: bool = False
) -> tuple[Band, ...]:
    """Check a design's bands and return them in rising order, in cycles per sample.

    Bands may touch but not overlap. `fs` must already have been checked.
    """
    given = list(bands) if isinstance(bands, Iterable) else [bands]
    if not 0 < len(given) <= MAX_BANDS:
        raise bad_bands(f"bands has {len(given)} entries", f"give from 1 to {MAX_BANDS}")
    for band in given:
        if not isinstance(band, Band):
            remedy = "write each one as Band(low, high, gain)"
            if hasattr(band, "bands"):
                remedy = "for a Spec, pass its .bands and its .fs, or call design"
            raise bad_bands(f"bands holds {arguments.shown(band)}", remedy)
        arguments.frequency("the band edge high", band.high, fs)
        if not allow_complex and np.iscomplexobj(band.gain_at([(band.low + band.high) / 2])):
            raise bad_bands(f"the gain of {band._name} is complex", "this method needs a real one")
    given.sort(key=lambda band: (band.low, band.high))
    for first, second in pairwise(given):
        if first.high > second.low:
            raise bad_bands(f"{first._name} overlaps {second._name}", "move their edges apart")
    if fs == 1:
        return tuple(given)
    return tuple(
        Band(b.low / fs, b.high / fs, _rescaled(b, b.gain, fs), _rescaled(b, b.weight, fs))
        for b in given
    )


def gaps(bands: Iterable[Band]) -> list[tuple[float, float]]:
    """The ranges between 0 and 0.5 that no band covers."""
    spans = [(0.0, 0.0), *((band.low, band.high) for band in bands), (0.5, 0.5)]
    return [(a, b) for (_, a), (b, _) in pairwise(spans) if b - a > TOUCHING]


def _rescaled(band: Band, profile: Profile, fs: float) -> Profile:
    if not callable(profile):
        return profile
    return lambda f: profile(np.clip(f * fs, band.low, band.high))
