"""The verdict on a filter, or on the integers that run in its place (sections 1.4.1 and 8.2)."""

import math
from dataclasses import dataclass, replace
from typing import Any

from . import arguments
from .errors import Blame, Remedy

SLACK_DB = 1e-6  # an optimal design touches its mask, so rounding alone must not fail it
NOISE_SLACK_DB = 0.5  # nor must faint noise on top of it; the noise model is no finer than this


@dataclass(frozen=True, repr=False)
class Report:
    """How a filter measures against a `Spec` or a `Mask`; true when it meets it (section 1.4.1).

    Attributes
    ----------
    spec : Spec or Mask
    passband_db : (float, float)
        The least and the greatest gain in the pass bands.
    attenuation_db : float
        The least attenuation in the stop bands.
    transition_peak_db : float
        The greatest gain in the transition bands. The specification does not limit it.
    is_stable : bool
    margins_db : tuple of (float, float)
        For each of ``spec.rows``, how far the gain keeps above the least and under the greatest.
    noise_db, dead_band_db : float or None
        Of a realization: its round-off noise against a full-scale sine, and its dead band against
        full scale. Both are referred to the design's gain, so they compare with the stop band.

    Examples
    --------
    >>> from fdlib import FIR, Spec, fixed
    >>> spec = Spec.lowpass(0.05, 0.45, ripple_db=0.5, attenuation_db=30)
    >>> report = spec.check(FIR([0.25, 0.5, 0.25]))
    >>> report.meets, round(report.ripple_db, 3)
    (True, 0.215)
    >>> spec.check(fixed.realize(FIR([0.25, 0.5, 0.25]), bits=5)).failed
    ('noise',)
    """

    spec: Any
    passband_db: tuple[float, float]
    attenuation_db: float
    transition_peak_db: float
    is_stable: bool
    margins_db: tuple[tuple[float, float], ...] = ()
    noise_db: float | None = None
    dead_band_db: float | None = None

    @property
    def ripple_db(self) -> float:
        """The pass-band ripple, peak to peak."""
        return self.passband_db[1] - self.passband_db[0]

    def _faults(self) -> list[tuple[str, str]]:
        texts = ([] if self.is_stable else ["the filter is unstable"]) + self.spec._shortfalls(self)
        found = [("response", text) for text in texts]
        if self.noise_db is None or self.dead_band_db is None:
            return found
        # A tone in a stop band comes out as what leaks through, plus the noise. Their powers add.
        stops = [
            (row.ends[1].min(), max(margin, 0))
            for row, (_, margin) in zip(self.spec.rows, self.margins_db, strict=True)
            if row.least_db is None and row.greatest_db is not None
        ] or [(arguments.decibels(self.spec.passband_deviation * self.spec.ceiling), math.inf)]
        room = min(
            top + 10 * math.log10(min(1, 10 ** (NOISE_SLACK_DB / 10) - 10 ** (-margin / 10)))
            for top, margin in stops
        )
        for part, name, level, limit in (
            ("noise", "round-off noise", self.noise_db, room),
            ("dead band", "the dead band", self.dead_band_db, min(stops)[0]),
        ):
            if level > limit:
                found.append((part, f"{name} is at {level:.1f} dB, with room for {limit:.1f} dB"))
        return found

    @property
    def failures(self) -> tuple[str, ...]:
        """Each way in which the filter misses the specification, in words."""
        return tuple(text for _, text in self._faults())

    @property
    def failed(self) -> tuple[str, ...]:
        """Which of "response", "noise" and "dead band" miss it."""
        return tuple(dict.fromkeys(part for part, _ in self._faults()))

    @property
    def meets(self) -> bool:
        """Whether the filter is stable and inside the mask."""
        return not self.failures

    def __bool__(self) -> bool:
        return self.meets

    def __repr__(self) -> str:
        if self.failures:
            return "Fails: " + "; ".join(self.failures)
        text = f"Meets: {self.spec._reached(self)}"
        if self.noise_db is not None:
            text += f", noise {self.noise_db:.1f} dB, dead band {self.dead_band_db:.1f} dB"
        if _overshoots(self):
            text += f", but a transition band peaks at {self.transition_peak_db:+.1f} dB"
        return text


def with_rounding(response: Report, running: Any) -> Report:
    """The report on a `fixed.Realization`, a class from a higher floor, given its response's."""
    if not running.is_stable:
        return replace(response, is_stable=False)
    full_scale = running.gain * 2.0 ** (running.bits - 1)
    noise = float(arguments.decibels(running.noise.rms * math.sqrt(2) / full_scale))
    stuck = float(arguments.decibels(running.dead_band / full_scale))
    return replace(response, noise_db=noise, dead_band_db=stuck)


def _overshoots(report: Report) -> bool:
    """Whether a transition band rises above any corridor that could hold the pass band."""
    return report.transition_peak_db > report.spec._top_db(report) + 0.01


def warn_of_overshoot(report: Report) -> None:
    """A filter can meet its mask, which leaves the transition bands free, and still peak there."""
    if _overshoots(report):
        excess = report.transition_peak_db - report.passband_db[1]
        Blame("spec", "method").warn(
            f"the gain peaks in a transition band, {excess:.2g} dB above the pass band",
            Remedy.using(method="equiripple"),
        )
