"""The four linear-phase types as sums of cosines or sines (section 2.2)."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from .. import arguments
from ..arguments import Floats
from ..bands import Band, normalized
from ..errors import Blame, DesignError, Remedy


@dataclass(frozen=True)
class LinearPhase:
    """The filters of one length and symmetry. Their amplitude is `basis(f) @ coefficients`."""

    length: int
    odd: bool

    @classmethod
    def checked(cls, length: object, symmetry: object, *, at_most: int) -> "LinearPhase":
        """From a design's `length` and `symmetry` arguments."""
        odd = arguments.choice("symmetry", symmetry, ("even", "odd")) == "odd"
        return cls(arguments.integer("length", length, at_least=1 + odd, at_most=at_most), odd)

    @property
    def type(self) -> int:
        """The type number of section 2.2.1."""
        return 1 + 2 * self.odd + (self.length + 1) % 2

    @property
    def size(self) -> int:
        """The number of free coefficients, r."""
        return self.length // 2 if self.odd else (self.length + 1) // 2

    @property
    def lags(self) -> Floats:
        """The distance from the centre of the tap pair behind each coefficient, rising."""
        return (self.length - 1) / 2 - np.arange(self.size, dtype=float)[::-1]

    @property
    def forced_zeros(self) -> tuple[float, ...]:
        """The frequencies at which every filter of this type has zero gain (Table 2.1)."""
        return {1: (), 2: (0.5,), 3: (0.0, 0.5), 4: (0.0,)}[self.type]

    def basis(self, f: Floats) -> Floats:
        """A row of cosines or sines for each frequency, in cycles per sample (2.19 to 2.24)."""
        angles = 2 * np.pi * np.outer(f, self.lags)
        return np.sin(angles, out=angles) if self.odd else np.cos(angles, out=angles)

    def taps(self, coefficients: Floats) -> Floats:
        """The taps: each coefficient is shared between two that mirror each other."""
        half = np.zeros(self.length)
        half[: self.size] = coefficients[::-1] / 2
        return half - half[::-1] if self.odd else half + half[::-1]

    def refuse_forced_zeros(self, bands: Iterable[Band], fs: float) -> None:
        """Raise if a band, in cycles per sample, wants gain where this type can have none."""
        for band in bands:
            for zero in self.forced_zeros:
                if band.low <= zero <= band.high:
                    gains = np.abs(band.gain_at([zero, (band.low + band.high) / 2]))
                    if gains[0] > 1e-12 * gains[1]:
                        raise self._refusal(zero, fs)

    def _refusal(self, zero: float, fs: float) -> DesignError:
        advice = f"use {'an even' if self.length % 2 else 'an odd'} length"
        option: dict[str, object] = {"length": self.length + 1}
        if zero == 0:
            advice, option = 'use symmetry="even"', {"symmetry": "even"}
        return Blame(*option, "bands").error(
            f"length={self.length} with {'odd' if self.odd else 'even'} symmetry (type "
            f"{self.type}) forces a zero at frequency {zero * fs:g}, where a band asks for gain",
            Remedy(f"{advice}, or end the band short of that frequency", option),
        )


def checked_request(
    length: object, bands: Band | Iterable[Band], symmetry: object, fs: object, at_most: int
) -> tuple[LinearPhase, tuple[Band, ...], float]:
    """The arguments that linear-phase designs share, with the bands in cycles per sample."""
    fs = arguments.sample_rate(fs)
    form = LinearPhase.checked(length, symmetry, at_most=at_most)
    checked = normalized(bands, fs)
    form.refuse_forced_zeros(checked, fs)
    return form, checked, fs
