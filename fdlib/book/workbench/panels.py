"""The workbench's panels, each computed afresh for the range that it shows."""

import math
from collections.abc import Callable, Iterable

import numpy as np

from ... import arguments
from ...arguments import Floats
from ...errors import DesignError, gathered, warn
from ...figures import views
from ...figures.sampling import frequencies, outline
from ...figures.scene import Limits, Panel, Scene
from ...figures.series import Color, Series, guide, line, stems
from ...filters import FIR, IIR
from ...spec import Spec
from .advice import worded
from .model import Bench

Curves = dict[str, FIR | IIR]
MAX_SAMPLES, MAX_ZEROS = 1_000_000, 300
STEPS, COLUMNS = 601, 1999  # across a panel that is as wide as the page
NO_FIXED_POINT = "No fixed-point version: "
COLORS: tuple[Color, ...] = ("blue", "orange")


def shown(bench: Bench, panels: Iterable[str]) -> tuple[Scene, DesignError | None]:
    """What the page and the notebook both show, and why it lacks fixed point if it does."""
    readable, refusal = bench, None
    if not bench.settings.floating:
        _ = bench.settings.bits, bench.settings.options  # refuse these before any long work
    with gathered() as notes:
        _ = bench.design
        try:
            readouts = bench.readouts()
        except DesignError as error:
            readable, refusal = bench.but(arithmetic="float"), error
            readouts = readable.readouts()
        if shortfall := readable.shortfall(readable.running):
            warn(shortfall)
        plotter = Plotter(readable, readable.curves)
        scene = Scene(*(getattr(plotter, name)() for name in panels), readouts=readouts)
    scene.warnings = tuple(worded(note, bench.settings) for note in notes)
    return scene, refusal


class Plotter:
    """Draws the curves of one bench. Each name in `fields.PANELS` is a method."""

    def __init__(self, bench: Bench, curves: Curves) -> None:
        self._bench, self._design, self._curves = bench, bench.design, curves
        self._filter, self._nyquist = bench.design.filter, bench.design.filter.fs / 2
        self._log = bench.settings.choice("axis") == "log"

    def _zoom(self, name: str) -> tuple[Limits | None, Limits | None]:
        values = self._bench.settings.numbers(f"zoom_{name}")
        pairs = list(zip(values[::2], values[1::2], strict=False))
        if len(values) not in (0, 2, 4) or not all(-1e30 < a < b < 1e30 for a, b in pairs):
            raise self._bench.settings.refusal(f"zoom_{name}", "must be one or two rising pairs")
        return (pairs[0] if pairs else None), (pairs[1] if len(pairs) > 1 else None)

    def _spectrum(
        self, name: str, title: str, ylabel: str, measure: Callable[[FIR | IIR, Floats], Floats],
        band: Limits, *behind: Series, heights: Callable[[Floats], Limits | None],
    ) -> Panel:  # fmt: skip
        """`heights` chooses the vertical limits from the values that are drawn."""
        xlim, ylim = self._zoom(name)
        if xlim and xlim[0] < self._nyquist and xlim[1] > 0:
            band = max(xlim[0], 0), min(xlim[1], self._nyquist)
        low, high = band
        edges = [edge for pair in self._bench.passbands for edge in pair]
        edges += self._design.spec.edges if self._design.spec else []
        edges += [edge for b in self._design.bands for edge in (b.low, b.high)]
        if self._log and low == 0:
            low = 10.0 ** math.floor(math.log10(min(min(filter(None, edges)) / 3, high / 100)))
        log = self._log and high >= 10 * low  # over less than a decade it has too few ticks
        drawn = []
        for (label, f), color in zip(self._curves.items(), COLORS, strict=False):
            dips = name in ("gain", "detail")
            at = frequencies(f, low, high, edges=edges, log=log, dips=dips, fewest=STEPS)
            drawn.append(line(at, measure(f, at), label, color=color))
        values = np.concatenate([s.y for s in drawn])
        values = values[np.isfinite(values)]
        unit = "cycles/sample" if self._filter.fs == 1 else "Hz"
        return Panel(
            title, *behind, *drawn, xlabel=f"frequency ({unit})", ylabel=ylabel, xlim=(low, high),
            ylim=ylim or (heights(values) if values.size else None), xlog=log,
        )  # fmt: skip

    def _mask(self) -> list[Series]:
        spec = self._design.spec
        return [views.mask(self._filter, spec)] if spec else []

    def gain(self) -> Panel:
        """The gain in decibels, with what was asked for."""
        design, behind = self._design, self._mask()
        floor, band = -100.0, (0.0, self._nyquist)
        if design.spec:
            floor = -10 * math.ceil(design.spec.attenuation_db / 10) - 30
        if design.bands:
            at = [np.append(np.linspace(b.low, b.high, 20), np.nan) for b in design.bands]
            gains = [b.gain_at(x[:-1]) for b, x in zip(design.bands, at, strict=True)]
            level = [np.append(arguments.decibels(np.abs(g)), np.nan) for g in gains]
            behind = [guide(np.concatenate(at), np.concatenate(level), "wanted")]
        if design.wanted:
            behind = [self._measured(design.wanted[1], "wanted", "grey")]

        def heights(values: Floats) -> Limits:
            if design.wanted and not self._zoom("gain")[0]:
                return _padded(np.append(design.wanted[1], values.max()), 2, 0.15)
            top = float(values.max())
            bottom = floor if design.spec else min(floor + top, top - 20)
            if self._zoom("gain")[0]:
                return _padded(np.maximum(values, min(bottom, top - 40)), 1e-6)
            return 10 * math.floor(bottom / 10), 10 * math.floor(max(top, bottom + 10) / 10 + 1.5)

        return self._spectrum(
            "gain", "Gain", "gain (dB)", FIR.magnitude_db, band, *behind, heights=heights
        )

    def _measured(self, values: Floats, label: str, color: Color) -> Series:
        assert self._design.wanted
        at, kept = self._design.wanted[0], outline(values, COLUMNS)
        return line(np.where(at > 0, at, np.nan)[kept], values[kept], label, color=color)

    def detail(self) -> Panel:
        """A close look at what matters most: the pass band, or the error."""
        design, band = self._design, self._passing()
        if design.wanted:
            at, wanted = design.wanted
            shift = -wanted if design.measured is None else design.measured
            title = "Error" if design.measured is None else "Equalized response"
            behind = [] if design.measured is None else [self._measured(shift, "before", "grey")]
            return self._spectrum(
                "detail", title, "gain (dB)",
                lambda f, x: f.magnitude_db(x) + np.interp(x, at, shift, np.nan, np.nan),
                band, *behind,
                heights=lambda y: _padded(np.concatenate([y, *(s.y for s in behind)]), 1e-3),
            )  # fmt: skip
        if design.bands:

            def error(f: FIR | IIR, at: Floats) -> Floats:
                wanted = np.full(len(at), np.nan)
                for b in design.bands:
                    inside = (at >= b.low) & (at <= b.high)
                    wanted[inside] = np.abs(b.gain_at(at[inside]))
                return np.abs(f.response(at)) - wanted

            return self._spectrum(
                "detail", "Error in the bands", "gain − wanted", error, (0, self._nyquist),
                heights=lambda y: _padded(y, 1e-12),
            )  # fmt: skip

        def heights(values: Floats) -> Limits:
            if isinstance(design.spec, Spec):
                return -1.5 * design.spec.ripple_db, design.spec.ripple_db
            if design.spec and design.spec.passbands:
                least = [row.ends[0].min() for row in design.spec.rows if row.least_db is not None]
                return _padded(np.append(least, arguments.decibels(design.spec.ceiling)), 0, 0.4)
            return float(values.max()) - 4, float(values.max()) + 1

        margin = 0.08 * (band[1] - band[0])
        band = max(band[0] - margin, band[0] / 2), min(band[1] + margin, self._nyquist)
        return self._spectrum(
            "detail", "Pass band", "gain (dB)", FIR.magnitude_db, band, *self._mask(),
            heights=heights,
        )  # fmt: skip

    def _passing(self) -> Limits:
        return self._bench.passbands[0][0], max(high for _, high in self._bench.passbands)

    def delay(self) -> Panel:
        """The group delay: in the pass bands, or anywhere once the panel is zoomed."""
        zoomed = self._zoom("delay")[0] is not None

        def measure(f: FIR | IIR, at: Floats) -> Floats:
            inside = np.any([(at >= a) & (at <= b) for a, b in self._bench.passbands], axis=0)
            return np.where(inside | zoomed, f.group_delay(at), np.nan)

        def heights(values: Floats) -> Limits:
            return _padded(np.append(np.percentile(values, [1, 99] if zoomed else [0, 100]), 0), 1)

        title = "Delay" if zoomed else "Pass-band delay"
        return self._spectrum(
            "delay", title, "delay (samples)", measure, self._passing(), heights=heights
        )

    def phase(self) -> Panel:
        """The unwrapped phase. Rounding may add whole turns at a zero, and they are left out."""

        def measure(f: FIR | IIR, at: Floats) -> Floats:
            phase = f.phase(at)
            if f is self._filter:
                return phase
            turns = (phase - self._filter.phase(at)) / (2 * np.pi)
            clear = np.abs(turns - np.round(turns)) < 0.4  # and not between two nearly equal zeros
            latest = np.maximum.accumulate(np.where(clear, np.arange(len(at)), 0))
            return phase - 2 * np.pi * np.round(turns[latest])

        return self._spectrum(
            "phase", "Phase", "phase (rad)", measure, (0, self._nyquist), heights=lambda _: None
        )

    def _sequence(self, name: str, title: str, ylabel: str) -> Panel:
        xlim, ylim = self._zoom(name)
        low, high = xlim or (-1, _duration(self._filter))
        first = min(max(math.floor(low), 0), MAX_SAMPLES - 2)
        count = min(max(math.ceil(high) + 1, first + 2), MAX_SAMPLES)
        drawn = []
        for (label, f), color in zip(self._curves.items(), COLORS, strict=False):
            with np.errstate(all="ignore"):
                y = f.impulse_response(count)
                y = (np.cumsum(y) if name == "step" else y)[first:]
                y = np.where(np.abs(y) < 1e30, y, np.nan)
            n = outline(y, COLUMNS)
            draw = stems if name == "impulse" and len(y) <= 130 else line
            drawn.append(draw(first + n, y[n], label, color=color))
        spoilt = self._filter.is_stable and not all(f.is_stable for f in self._curves.values())
        if spoilt and not ylim:  # rounding must not hide the design
            ylim = _padded(np.append(drawn[0].y, 0), 1e-12, 0.5)
        return Panel(
            title, *drawn, xlabel="n (samples)", ylabel=ylabel, xlim=(low, high), ylim=ylim
        )

    def impulse(self) -> Panel:
        """The impulse response, until it has died away."""
        return self._sequence("impulse", "Impulse response", "h(n)")

    def step(self) -> Panel:
        """The step response."""
        return self._sequence("step", "Step response", "output")

    def zplane(self) -> Panel:
        """The poles and zeros. Those of a long FIR filter are too slow to find unasked."""
        xlim, ylim = self._zoom("zplane")
        if isinstance(self._filter, FIR) and self._filter.length > MAX_ZEROS and not xlim:
            return _bare_plane("zoom to find the zeros")
        self._bench.watch.report("Finding the zeros")
        try:
            radius = max(map(abs, (*xlim, *(ylim or xlim)))) * 3 if xlim else 1.3
            panel = views.zplane(self._curves, radius=max(radius, 1.3))
        except DesignError:
            return _bare_plane("too many zeros to find")
        if not xlim:
            return panel
        # The circle is drawn again, finely, where it crosses the view.
        ylim = ylim or (xlim[0] - sum(xlim) / 2, xlim[1] - sum(xlim) / 2)
        reach = min(2 * max(xlim[1] - xlim[0], ylim[1] - ylim[0]), np.pi)
        arc = np.exp(1j * (math.atan2(sum(ylim), sum(xlim)) + np.linspace(-reach, reach, 201)))
        return Panel(
            "z-plane", guide(arc.real, arc.imag), *panel.series[1:], xlabel="real part",
            ylabel="imaginary part", xlim=xlim, ylim=ylim, equal=True,
        )  # fmt: skip


def _bare_plane(why: str) -> Panel:
    return views.zplane(FIR(np.ones(1)), radius=1.3).but(title=f"z-plane ({why})")


def _padded(values: Floats, least: float, share: float = 0.08) -> Limits:
    low, high = float(np.nanmin(values)), float(np.nanmax(values))
    margin = max(share * (high - low), least / 2, 1e-9 * abs(high))
    return low - margin, high + margin


def _duration(f: FIR | IIR) -> int:
    """The samples in which the slowest pole dies away to a fiftieth."""
    if isinstance(f, FIR):
        return f.length
    radius = float(np.abs(f.poles).max(initial=0))
    decay = math.log(0.02) / math.log(radius) if 0 < radius < 1 else 60 * (radius >= 1)
    return int(min(max(f.order + decay, 20), MAX_SAMPLES / 10))
