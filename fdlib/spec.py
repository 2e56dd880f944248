"""Specifications as tolerance masks, and the verdict on a filter (section 1.4.1)."""

import math
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np

from . import arguments
from .bands import Band
from .errors import Blame, Remedy, bad_filter, wrong
from .filters import Filter
from .filters.base import digital
from .options import Kind

__all__ = ["Report", "Spec"]

Interval = tuple[float, float]

# From zero frequency upwards: p is a pass band and s a stop band.
LAYOUTS: dict[Kind, str] = {"lowpass": "ps", "highpass": "sp", "bandpass": "sps", "bandstop": "psp"}
SLACK_DB = 1e-6  # an optimal design touches its mask, so rounding alone must not fail it


def require_inner_band(name: str, low: float, high: float, kind: str, fs: float) -> None:
    """Refuse a band-pass or band-stop filter whose middle band runs to 0 or to fs / 2."""
    if (low == 0) != (high == fs / 2) and high <= fs / 2:
        end = "0" if low == 0 else f"the Nyquist frequency {fs / 2:.12g}"
        other = "low" if (low == 0) == (kind == "bandpass") else "high"
        raise Blame(name).error(
            f"{name}=({low:.12g}, {high:.12g}) reaches {end}, making this {kind} a {other}-pass "
            "filter",
            f"ask for a {other}pass with the edge {low or high:.12g}",
        )


@dataclass(frozen=True)
class Spec:
    """What a filter must achieve: band edges, pass-band ripple and attenuation (section 1.4.1).

    Make one with `Spec.lowpass`, `Spec.highpass`, `Spec.bandpass` or `Spec.bandstop`.

    Parameters
    ----------
    kind : {"lowpass", "highpass", "bandpass", "bandstop"}
    passband, stopband : float, or a pair for band-pass and band-stop filters
        The band edges, strictly between 0 and `fs` / 2. A stop band at either end may also shrink
        to the single frequency 0 or `fs` / 2.
    ripple_db : float
        The height of the pass-band corridor, peak to peak, from 1e-9 to 60. The corridor must
        contain unit gain: FIR designs centre it on 1, and classical IIR designs hang it from 1.
    attenuation_db : float
        How far below unit gain the stop band must stay, at most 350.
    fs : float, default 1.0
        The sampling rate.

    See Also
    --------
    design : The smallest filter that meets a specification.
    Band : For more bands, slopes or weights of your own.

    Examples
    --------
    >>> spec = Spec.lowpass(1000, 1500, ripple_db=0.1, attenuation_db=60, fs=8000)
    >>> spec.stopbands, round(spec.stopband_deviation, 6)
    (((1500.0, 4000.0),), 0.001)
    """

    kind: Kind
    passband: Any
    stopband: Any
    ripple_db: float
    attenuation_db: float
    fs: float = 1.0

    def __post_init__(self) -> None:
        clean: dict[str, Any] = {
            "kind": arguments.choice("kind", self.kind, LAYOUTS),
            "fs": arguments.sample_rate(self.fs),
            "ripple_db": arguments.number("ripple_db", self.ripple_db, at_least=1e-9, at_most=60),
            "attenuation_db": arguments.number(
                "attenuation_db", self.attenuation_db, above=0, at_most=350
            ),
        }
        count = len(LAYOUTS[clean["kind"]]) - 1
        for name in ("passband", "stopband"):
            edges = arguments.finite(name, getattr(self, name))
            if edges.size != count or edges.ndim > 1:
                wanted = "one edge" if count == 1 else "a pair of edges"
                raise wrong(name, edges.tolist(), f"must be {wanted} for a {self.kind}")
            if (name, clean["kind"]) in (("passband", "bandpass"), ("stopband", "bandstop")):
                require_inner_band(name, edges[0], edges[1], clean["kind"], clean["fs"])
            for edge in edges.flat:
                arguments.frequency(name, edge, clean["fs"], ends=name == "stopband")
            clean[name] = edges.item() if count == 1 else tuple(edges.tolist())
        for name, value in clean.items():
            object.__setattr__(self, name, value)
        if any(a >= b for a, b in pairwise(self.edges)):
            order = " < ".join(f"{'pass' if c == 'p' else 'stop'} edge" for c in self._edge_kinds)
            raise Blame("passband", "stopband").error(
                f"passband={self.passband} and stopband={self.stopband} are out of order",
                f"a {self.kind} needs {order}",
            )

    @classmethod
    def lowpass(
        cls, passband: float, stopband: float, *,
        ripple_db: float, attenuation_db: float, fs: float = 1.0,
    ) -> "Spec":  # fmt: skip
        """Pass up to `passband` and stop from `stopband` (section 1.4.1).

        Examples
        --------
        >>> Spec.lowpass(0.1, 0.15, ripple_db=1, attenuation_db=40).passbands
        ((0.0, 0.1),)
        """
        return cls("lowpass", passband, stopband, ripple_db, attenuation_db, fs)

    @classmethod
    def highpass(
        cls, passband: float, stopband: float, *,
        ripple_db: float, attenuation_db: float, fs: float = 1.0,
    ) -> "Spec":  # fmt: skip
        """Pass from `passband` and stop up to `stopband` (section 1.4.1).

        Examples
        --------
        >>> Spec.highpass(0.15, 0.1, ripple_db=1, attenuation_db=40).passbands
        ((0.15, 0.5),)
        """
        return cls("highpass", passband, stopband, ripple_db, attenuation_db, fs)

    @classmethod
    def bandpass(
        cls, passband: Interval, stopband: Interval, *,
        ripple_db: float, attenuation_db: float, fs: float = 1.0,
    ) -> "Spec":  # fmt: skip
        """Pass between the `passband` edges and stop outside the `stopband` edges (section 1.4.1).

        Examples
        --------
        >>> Spec.bandpass((0.2, 0.3), (0.1, 0.4), ripple_db=1, attenuation_db=40).stopbands
        ((0.0, 0.1), (0.4, 0.5))
        """
        return cls("bandpass", passband, stopband, ripple_db, attenuation_db, fs)

    @classmethod
    def bandstop(
        cls, passband: Interval, stopband: Interval, *,
        ripple_db: float, attenuation_db: float, fs: float = 1.0,
    ) -> "Spec":  # fmt: skip
        """Pass outside the `passband` edges and stop between the `stopband` edges (section 1.4.1).

        Examples
        --------
        >>> Spec.bandstop((0.1, 0.4), (0.2, 0.3), ripple_db=1, attenuation_db=40).stopbands
        ((0.2, 0.3),)
        """
        return cls("bandstop", passband, stopband, ripple_db, attenuation_db, fs)

    @classmethod
    def from_deviations(
        cls, kind: Kind, passband: Any, stopband: Any, *,
        passband_deviation: float, stopband_deviation: float, fs: float = 1.0,
    ) -> "Spec":  # fmt: skip
        """A specification in the terms of section 3.3.5: gains of 1 +/- d1 and at most d2.

        Examples
        --------
        >>> spec = Spec.from_deviations(
        ...     "lowpass", 0.1, 0.2, passband_deviation=0.01, stopband_deviation=0.001
        ... )
        >>> round(spec.ripple_db, 4), round(spec.attenuation_db, 4)
        (0.1737, 60.0)
        """
        d1 = arguments.number("passband_deviation", passband_deviation, above=5.8e-11, below=0.998)
        d2 = arguments.number("stopband_deviation", stopband_deviation, above=3.2e-18, below=1)
        ripple_db = 40 * math.atanh(d1) / math.log(10)
        return cls(kind, passband, stopband, ripple_db, -20 * math.log10(d2), fs)

    @property
    def _edge_kinds(self) -> str:
        return "".join(letter * 2 for letter in LAYOUTS[self.kind])[1:-1]

    @property
    def edges(self) -> tuple[float, ...]:
        """Every band edge that was given, in rising order."""
        both = {"p": self.passband, "s": self.stopband}
        given = {key: iter(v if isinstance(v, tuple) else [v]) for key, v in both.items()}
        return tuple(next(given[letter]) for letter in self._edge_kinds)

    def _intervals(self, letter: str) -> tuple[Interval, ...]:
        spans = pairwise((0.0, *self.edges, self.fs / 2))
        letters = "t".join(LAYOUTS[self.kind])
        return tuple(span for span, its in zip(spans, letters, strict=True) if its == letter)

    @property
    def passbands(self) -> tuple[Interval, ...]:
        """The pass bands as (low, high) pairs."""
        return self._intervals("p")

    @property
    def stopbands(self) -> tuple[Interval, ...]:
        """The stop bands as (low, high) pairs."""
        return self._intervals("s")

    @property
    def transitions(self) -> tuple[Interval, ...]:
        """The transition bands as (low, high) pairs."""
        return self._intervals("t")

    @property
    def passband_deviation(self) -> float:
        """The d for which gains from 1 - d to 1 + d span `ripple_db`."""
        return math.tanh(self.ripple_db * math.log(10) / 40)

    @property
    def stopband_deviation(self) -> float:
        """The greatest gain allowed in a stop band."""
        return 10 ** (-self.attenuation_db / 20)

    @property
    def bands(self) -> tuple[Band, ...]:
        """The bands for a multiband method, weighted so that `passband_deviation` is the goal."""
        weight = self.passband_deviation / self.stopband_deviation
        bands = [Band(low, high, 1.0) for low, high in self.passbands]
        bands += [Band(low, high, 0.0, weight) for low, high in self.stopbands]
        return tuple(sorted(bands, key=lambda band: band.low))

    def tightened(self, margin_db: float) -> "Spec":
        """The same bands with both tolerances smaller, to leave room for rounding (section 9.1).

        Parameters
        ----------
        margin_db : float
            Added to the attenuation. The ripple shrinks by the same factor: 6 dB halves it.

        Examples
        --------
        >>> spec = Spec.lowpass(0.1, 0.2, ripple_db=1, attenuation_db=40).tightened(20)
        >>> spec.ripple_db, spec.attenuation_db
        (0.1, 60.0)
        """
        margin = arguments.number("margin_db", margin_db, at_least=0, at_most=60)
        ripple = self.ripple_db / 10 ** (margin / 20)
        return replace(self, ripple_db=ripple, attenuation_db=self.attenuation_db + margin)

    def mask(self, peak: float | None = None) -> list[tuple[float, float, float, float]]:
        """The tolerance mask, as (low, high, least gain, greatest gain) by band (section 1.4.1).

        Parameters
        ----------
        peak : float, optional
            The gain at the top of the pass-band corridor, by default 1 + `passband_deviation`.
            It is moved, if need be, until the corridor contains unit gain.

        Examples
        --------
        >>> Spec.lowpass(0.1, 0.2, ripple_db=20, attenuation_db=40).mask(peak=1)
        [(0.0, 0.1, 0.1, 1.0), (0.2, 0.5, 0.0, 0.01)]
        """
        height = 10 ** (self.ripple_db / 20)
        peak = 1 + self.passband_deviation if peak is None else arguments.number("peak", peak)
        peak = min(max(peak, 1.0), height)
        corridors = [(low, high, peak / height, peak) for low, high in self.passbands]
        corridors += [(low, high, 0.0, self.stopband_deviation) for low, high in self.stopbands]
        return sorted(corridors)

    def check(self, filter: Filter) -> "Report":
        """Measure a filter against this specification (section 1.4.1).

        Returns
        -------
        Report
            True if the filter meets the specification.

        Examples
        --------
        >>> from fdlib import FIR
        >>> spec = Spec.lowpass(0.05, 0.45, ripple_db=0.5, attenuation_db=40)
        >>> spec.check(FIR([0.25, 0.5, 0.25]))
        Fails: attenuation is 32.23 dB, 7.77 dB short of 40 dB
        """
        if digital(filter).fs != self.fs:
            raise bad_filter(
                f"the filter has fs={filter.fs:g} and the specification fs={self.fs:g}",
                "give both the same sampling rate",
            )
        passing, stopping, between = (
            arguments.decibels(np.minimum([filter.gain_range(*band) for band in bands], 1e20))
            for bands in (self.passbands, self.stopbands, self.transitions)
        )
        return Report(
            self,
            passband_db=(float(passing.min()), float(passing.max())),
            attenuation_db=float(-stopping.max()),
            transition_peak_db=float(between.max()),
            is_stable=filter.is_stable,
        )


def plainly_fails(spec: Spec, filter: Filter) -> bool:
    """Whether a few samples of the gain show that `Spec.check` would fail: a quick first test."""
    f = [np.linspace(low, high, 64) for low, high in spec.passbands + spec.stopbands]
    passing, stopping = np.split(filter.magnitude_db(f), [len(spec.passbands)])
    return not Report(spec, (passing.min(), passing.max()), -stopping.max(), 0.0, True)


@dataclass(frozen=True, repr=False)
class Report:
    """How a filter measures against a `Spec`; true when it meets it (section 1.4.1).

    Attributes
    ----------
    spec : Spec
    passband_db : (float, float)
        The least and the greatest gain in the pass bands.
    attenuation_db : float
        The least attenuation in the stop bands.
    transition_peak_db : float
        The greatest gain in the transition bands. The specification does not limit it.
    is_stable : bool

    Examples
    --------
    >>> from fdlib import FIR
    >>> report = Spec.lowpass(0.05, 0.45, ripple_db=0.5, attenuation_db=30).check(
    ...     FIR([0.25, 0.5, 0.25])
    ... )
    >>> report.meets, round(report.ripple_db, 3)
    (True, 0.215)
    """

    spec: Spec
    passband_db: tuple[float, float]
    attenuation_db: float
    transition_peak_db: float
    is_stable: bool

    @property
    def ripple_db(self) -> float:
        """The pass-band ripple, peak to peak."""
        return self.passband_db[1] - self.passband_db[0]

    @property
    def failures(self) -> tuple[str, ...]:
        """Each way in which the filter misses the specification, in words."""
        ripple, attenuation = self.spec.ripple_db, self.spec.attenuation_db
        allowed = ripple + min(SLACK_DB, ripple / 100)
        furthest = max(self.passband_db, key=abs)
        found = [] if self.is_stable else ["the filter is unstable"]
        if self.ripple_db > allowed:
            found.append(f"ripple is {self.ripple_db:.4g} dB, above {ripple:.4g} dB")
        elif abs(furthest) > allowed:
            found.append(f"the pass band sits at {furthest:.4g} dB, away from unit gain")
        if self.attenuation_db < attenuation - SLACK_DB:
            found.append(
                f"attenuation is {self.attenuation_db:z.2f} dB, "
                f"{attenuation - self.attenuation_db:.3g} dB short of {attenuation:.4g} dB"
            )
        return tuple(found)

    @property
    def meets(self) -> bool:
        """Whether the filter is stable and inside the mask."""
        return not self.failures

    def __bool__(self) -> bool:
        return self.meets

    def __repr__(self) -> str:
        if self.failures:
            return "Fails: " + "; ".join(self.failures)
        text = f"Meets: ripple {self.ripple_db:.3g} dB, attenuation {self.attenuation_db:z.2f} dB"
        if _overshoots(self):
            text += f", but a transition band peaks at {self.transition_peak_db:+.1f} dB"
        return text


def _overshoots(report: Report) -> bool:
    """Whether a transition band rises above any corridor that could hold the pass band."""
    return report.transition_peak_db > min(report.passband_db[0], 0) + report.spec.ripple_db + 0.01


def warn_of_overshoot(report: Report) -> None:
    """A filter can meet its mask, which leaves the transition bands free, and still peak there."""
    if _overshoots(report):
        excess = report.transition_peak_db - report.passband_db[1]
        Blame("spec", "method").warn(
            f"the gain peaks in a transition band, {excess:.2g} dB above the pass band",
            Remedy.using(method="equiripple"),
        )
