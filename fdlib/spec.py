"""The four standard specifications, as special cases of a mask (section 1.4.1)."""

import math
from dataclasses import dataclass, replace
from itertools import groupby, pairwise
from typing import Any

import numpy as np

from . import arguments
from .bands import Band
from .errors import Blame, bad_spec, blaming, wrong
from .filters import Filter
from .mask import Interval, Mask, Row, checked
from .options import Kind
from .report import SLACK_DB, Report

__all__ = ["Report", "Spec"]

# From zero frequency upwards: p is a pass band and s a stop band.
LAYOUTS: dict[Kind, str] = {"lowpass": "ps", "highpass": "sp", "bandpass": "sps", "bandstop": "psp"}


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
class Spec(Mask):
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
    Mask : For more bands, steps or slopes.
    Band : For weights of your own.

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
        vars(self).update(clean)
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

    @property
    def rows(self) -> tuple[Row, ...]:
        """The limits as a `Mask` states them, with the pass-band corridor centred on 1."""
        top = 20 * math.log10(1 + self.passband_deviation)
        limits = {"p": (top - self.ripple_db, top), "s": (None, -self.attenuation_db)}
        edges = iter((0.0, *self.edges, self.fs / 2))
        return tuple(Row(next(edges), next(edges), *limits[c]) for c in LAYOUTS[self.kind])

    _level_db = 0.0

    @property
    def bands(self) -> tuple[Band, ...]:
        """The bands for a multiband method, weighted so that `passband_deviation` is the goal."""
        weight = self.passband_deviation / self.stopband_deviation
        bands = [Band(low, high, 1.0) for low, high in self.passbands]
        bands += [Band(low, high, 0.0, weight) for low, high in self.stopbands]
        return tuple(sorted(bands, key=lambda band: band.low))

    def _tightened(self, margin: float) -> "Spec":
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

    def _shortfalls(self, report: Report) -> list[str]:
        """The corridor may slide, so it is its height that counts, and not a row's margins."""
        allowed = self.ripple_db + min(SLACK_DB, self.ripple_db / 100)
        furthest, found = max(report.passband_db, key=abs), []
        if report.ripple_db > allowed:
            found.append(f"ripple is {report.ripple_db:.4g} dB, above {self.ripple_db:.4g} dB")
        elif abs(furthest) > allowed:
            found.append(f"the pass band sits at {furthest:.4g} dB, away from unit gain")
        if (short := self.attenuation_db - report.attenuation_db) > SLACK_DB:
            found.append(
                f"attenuation is {report.attenuation_db:z.2f} dB, "
                f"{short:.3g} dB short of {self.attenuation_db:.4g} dB"
            )
        return found

    def _reached(self, report: Report) -> str:
        return f"ripple {report.ripple_db:.3g} dB, attenuation {report.attenuation_db:z.2f} dB"

    def _top_db(self, report: Report) -> float:
        return min(report.passband_db[0], 0) + self.ripple_db


def nearest(mask: Mask) -> Spec:
    """The loosest `Spec` whose filters fit a mask's pass and stop bands, once `levelled`."""
    if isinstance(checked(mask), Spec):
        return mask  # type: ignore[return-value]
    remedy = "use the method 'equiripple' or 'minimum_phase', which follow any mask"
    marked = [(span, "p") for span in mask.passbands] + [(span, "s") for span in mask.stopbands]
    runs = [list(run) for _, run in groupby(sorted(marked), key=lambda item: item[1])]
    layout = "".join(run[0][1] for run in runs)
    if layout not in LAYOUTS.values():
        found = ", ".join("pass" if letter == "p" else "stop" for letter in layout)
        raise bad_spec(
            f"the mask's bands run {found}, and this method makes only low-pass, high-pass, "
            "band-pass and band-stop filters",
            remedy,
        )
    least, greatest = _corridor(mask)
    if least >= greatest:
        raise bad_spec("no one gain suits all the mask's pass bands, as this method needs", remedy)
    edges: dict[str, list[float]] = {"p": [], "s": []}
    for below, above in pairwise(runs):
        (_, low), (high, _) = below[-1][0], above[0][0]
        edges[below[0][1]].append(low)
        edges[above[0][1]].append(high)
    kind = next(kind for kind in LAYOUTS if LAYOUTS[kind] == layout)
    depth = greatest - min(piece.ends[1].min() for piece in mask.pieces)
    with blaming("spec"):
        return Spec(kind, edges["p"], edges["s"], min(greatest - least, 60), depth, mask.fs)


def levelled(mask: Mask, filter: Filter) -> float:
    """The gain that puts a filter for the `nearest` Spec in the middle of the mask's corridor."""
    (least, greatest), passing = _corridor(mask), mask.check(filter).passband_db
    return 10 ** (min((least + greatest - sum(passing)) / 2, greatest) / 20)


def _corridor(mask: Mask) -> Interval:
    """The decibels that every pass band allows."""
    least, greatest = np.hstack([p.ends for p in mask.pieces if p.least_db is not None])
    return float(least.max()), float(min(greatest.min(), arguments.decibels(mask.ceiling)))
