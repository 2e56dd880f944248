"""Standard panels for filters and signals.

Each takes one filter, or a dict of labelled filters to overlay. Change a panel with `Panel.but`
and draw on it with `Panel.add`.
"""

from collections.abc import Callable, Mapping

import numpy as np
from numpy.typing import ArrayLike

from .. import arguments
from ..arguments import Floats
from ..errors import DesignError
from ..filters import FIR, IIR, Filter
from ..mask import Mask, checked
from ..spec import Spec
from . import sampling
from .scene import Limits, Panel
from .series import MAX_POINTS, Series, circles, crosses, guide, labels, line, shade, stems

__all__ = [
    "amplitude", "decibels", "group_delay", "magnitude", "passband", "phase", "signals", "taps",
    "verdict", "zplane",
]  # fmt: skip

Filters = Filter | Mapping[str, Filter]


def _named(filters: Filters) -> dict[str, Filter]:
    named = dict(filters) if isinstance(filters, Mapping) else {"": filters}
    rates = {arguments.instance("filter", f, Filter).fs for f in named.values()}
    if len(rates) != 1:
        raise DesignError("filters must hold at least one filter, and all must share one fs")
    return named


def _against_frequency(
    filters: Filters,
    measure: Callable[[Filter, Floats], Floats],
    band: Limits | None,
    points: int | None,
    title: str,
    ylabel: str,
    spec: Mask | None = None,
    *,
    dips: bool = True,
) -> Panel:
    named = _named(filters)
    fs = next(iter(named.values())).fs
    behind, edges = ([], ()) if spec is None else ([mask(filters, spec)], spec.edges)
    xlabel = "frequency (cycles/sample)" if fs == 1 else "frequency (Hz)"
    axes = Panel(title, *behind, xlabel=xlabel, ylabel=ylabel, xlim=band or (0, fs / 2))
    low, high = axes.frame.xlim
    for label, f in named.items():
        if points:
            count = arguments.integer("points", points, at_least=2, at_most=100_000)
            at = np.linspace(low, high, count)
        else:
            at = sampling.frequencies(f, low, high, edges=edges, dips=dips)
        axes = axes.add(line(at, measure(f, at), label))
    return axes


def magnitude(filters: Filters, *, band: Limits | None = None, points: int | None = None) -> Panel:
    """The gain on a linear scale.

    Parameters
    ----------
    filters : Filter or dict of Filter
    band : (float, float), optional
        The frequencies to show, by default 0 to Nyquist.
    points : int, optional
        A number of equally spaced samples. By default they are placed to show each peak and notch.

    Examples
    --------
    >>> magnitude(FIR([0.5, 0.5]), points=3).series[0].y.round(3)
    array([1.   , 0.707, 0.   ])
    """
    return _against_frequency(
        filters, lambda f, at: np.abs(f.response(at)), band, points, "Magnitude", "gain |H|"
    )


def amplitude(filters: Filters, *, band: Limits | None = None, points: int | None = None) -> Panel:
    """The signed amplitude of linear-phase filters. The arguments are those of `magnitude`.

    Examples
    --------
    >>> amplitude(FIR([1, 1, 1]), points=3).series[0].y.round(3)
    array([ 3.,  1., -1.])
    """

    def measure(f: Filter, at: Floats) -> Floats:
        return arguments.instance("filter", f, FIR).amplitude(at)

    return _against_frequency(
        filters, measure, band, points, "Amplitude", "amplitude A", dips=False
    )


def decibels(
    filters: Filters,
    *,
    spec: Mask | None = None,
    floor: float | None = None,
    band: Limits | None = None,
    points: int | None = None,
) -> Panel:
    """The gain in decibels.

    Parameters
    ----------
    spec : Spec or Mask, optional
        Shade what its mask forbids.
    floor : float, optional
        The bottom of the panel: by default -80 dB, or 30 dB under the mask.

    Other Parameters
    ----------------
    filters, band, points
        As for `magnitude`.

    Examples
    --------
    >>> decibels(FIR([0.5, 0.5]), floor=-60).frame.ylim
    (-60.0, 10.0)
    """
    panel = _against_frequency(
        filters, Filter.magnitude_db, band, points, "Gain in decibels", "gain (dB)", spec
    )
    peak = max(np.nanmax(s.y) for s in panel.series if s.kind == "line")
    if floor is None:
        floor = -80 if spec is None else -10 * np.ceil(spec.attenuation_db / 10) - 30
    return panel.but(ylim=(floor, max(10, 10 * np.ceil(peak / 10))))


def passband(filters: Filters, spec: Mask, *, points: int | None = None) -> Panel:
    """A close-up of the first pass band in its corridor. The arguments are those of `decibels`.

    Examples
    --------
    >>> spec = Spec.lowpass(0.1, 0.4, ripple_db=1, attenuation_db=10)
    >>> passband(FIR([0.5, 0.5]), spec).frame.ylim
    (-1.5, 1.0)
    """
    if not checked(spec).passbands:
        raise DesignError("spec has no pass band, since no row has a least gain", arguments="spec")
    low, high = spec.passbands[0]
    for start, end in spec.passbands:  # pass bands that touch are shown as one
        high = end if start == high else high
    margin = 0.08 * (high - low) or spec.fs / 100
    band = (max(low - margin, 0), min(high + margin, spec.fs / 2))
    panel = decibels(filters, spec=spec, band=band, points=points)
    bottom, top = -1.5 * spec.ripple_db, spec.ripple_db
    if not isinstance(spec, Spec):
        least, greatest = spec.limits(np.linspace(low, high, 200))
        bottom, top = arguments.decibels([least.min(), min(greatest.max(), spec.ceiling)])
        bottom, top = bottom - (top - bottom) / 2, top + (top - bottom) / 2
    return panel.but(title="Pass band", ylim=(bottom, top))


def mask(filters: Filters, spec: Mask) -> Series:
    """What the mask forbids. A `Spec`'s pass-band corridor is centred on the first filter's."""
    first, slide, boxes = next(iter(_named(filters).values())), 0.0, []
    if isinstance(checked(spec), Spec):
        level = first.magnitude_db(np.concatenate([np.linspace(*b, 200) for b in spec.passbands]))
        top = np.clip((level.max() + level.min() + spec.ripple_db) / 2, 0, spec.ripple_db)
        slide = top - arguments.decibels(spec.ceiling)
    for piece in spec.pieces:
        # A slope is shaded in steps too fine to see, and a single frequency is given some width.
        f = np.linspace(*piece[:2], 121 if tuple in map(type, piece) else 2)
        if piece.low == piece.high:
            f = np.clip(f + np.array([-1, 1]) * spec.fs / 400, 0, spec.fs / 2)
        limits = piece.at((f[1:] + f[:-1]) / 2) + slide * (piece.least_db is not None)
        for low, high, least, greatest in zip(f, f[1:], *limits, strict=False):
            boxes += [(low, high, greatest, np.inf), (low, high, -np.inf, least)]
    return shade([box for box in boxes if box[2] < box[3]], "forbidden")


def phase(filters: Filters, *, band: Limits | None = None, points: int | None = None) -> Panel:
    """The unwrapped phase. The arguments are those of `magnitude`.

    Examples
    --------
    >>> phase(FIR([0, 1]), points=3).series[0].y.round(3) + 0
    array([ 0.   , -1.571, -3.142])
    """
    return _against_frequency(
        filters, Filter.phase, band, points, "Phase", "phase (rad)", dips=False
    )


def group_delay(
    filters: Filters, *, band: Limits | None = None, points: int | None = None
) -> Panel:
    """The group delay. The arguments are those of `magnitude`.

    Examples
    --------
    >>> group_delay(FIR([1, 2, 1]), points=2).series[0].y
    array([1., 1.])
    """
    return _against_frequency(
        filters, Filter.group_delay, band, points, "Group delay", "delay (samples)", dips=False
    )


def taps(filters: Filters, *, samples: int | None = None) -> Panel:
    """The impulse response.

    Parameters
    ----------
    filters : Filter or dict of Filter
    samples : int, optional
        The width of the panel: by default all the taps, or 60 samples of an IIR filter.

    Examples
    --------
    >>> taps(IIR([0], [0.5], 1), samples=3).series[0].y
    array([1.  , 0.5 , 0.25])
    """
    if samples is not None:
        samples = arguments.integer("samples", samples, at_most=MAX_POINTS)
    responses = {
        label: f.taps[:samples] if isinstance(f, FIR) else f.impulse_response(samples or 60)
        for label, f in _named(filters).items()
    }
    width = samples or max(map(len, responses.values()))
    panel = signals(responses, as_stems=width <= 130)
    return panel.but(title="Impulse response", ylabel="h(n)", xlim=(-1, width))


def signals(
    samples: ArrayLike | Mapping[str, ArrayLike], *, fs: float | None = None, as_stems: bool = False
) -> Panel:
    """Signals against time.

    Parameters
    ----------
    samples : array_like, or dict of labelled arrays
    fs : float, optional
        Given a rate in Hz, time is shown in milliseconds instead of samples.
    as_stems : bool, default False

    Examples
    --------
    >>> signals({"x": [1, 0, 1]}, fs=2000).series[0].x
    array([0. , 0.5, 1. ])
    """
    named = samples if isinstance(samples, Mapping) else {"": samples}
    period = 1 if fs is None else 1000 / arguments.sample_rate(fs)
    draw = stems if as_stems else line
    arrays = {label: arguments.numeric("samples", x) for label, x in named.items()}
    series = [draw(period * np.arange(x.size), x, label) for label, x in arrays.items()]
    xlabel = "n (samples)" if fs is None else "time (ms)"
    return Panel("Signals", *series, xlabel=xlabel, ylabel="value")


def zplane(filters: Filters, *, radius: float = 1.6) -> Panel:
    """Zeros as circles and poles as crosses, with a number beside each repeated root.

    An FIR filter's poles, all at the origin, are left out.

    Parameters
    ----------
    filters : Filter or dict of Filter
    radius : float, default 1.6
        How far the panel reaches. The title counts the roots that lie further out.

    Examples
    --------
    >>> zplane(FIR([1, -2.5, 1])).frame.title
    'z-plane (1 out of view)'
    """
    radius = arguments.number("radius", radius, above=0)
    turn = np.exp(2j * np.pi * np.linspace(0, 1, 97))
    limits = (-radius, radius)
    panel = Panel(
        "z-plane", guide(turn.real, turn.imag),
        xlabel="real part", ylabel="imaginary part", xlim=limits, ylim=limits, equal=True,
    )  # fmt: skip
    hidden = 0
    for label, f in _named(filters).items():
        assert isinstance(f, FIR | IIR)
        zeros, poles = f.zeros, f.poles if isinstance(f, IIR) else f.poles[:0]
        shown = [r[np.maximum(abs(r.real), abs(r.imag)) <= radius] for r in (zeros, poles)]
        hidden += len(zeros) + len(poles) - sum(map(len, shown))
        panel = panel.add(circles(shown[0].real, shown[0].imag, label))
        if isinstance(f, IIR):
            color = panel.series[-1].color if label else "orange"
            panel = panel.add(crosses(shown[1].real, shown[1].imag, color=color))
        for roots in shown:
            places, counts = np.unique(np.round(roots, 3) + 0.0, return_counts=True)
            if (many := counts > 1).any():
                panel = panel.add(labels(places[many].real, places[many].imag, counts[many]))
    return panel.but(title=f"z-plane ({hidden} out of view)") if hidden else panel


def verdict(filter: Filter, spec: Mask) -> dict[str, object]:
    """Read-outs of a filter's size, ripple and attenuation, and whether it meets a specification.

    Examples
    --------
    >>> verdict(FIR([0.25, 0.5, 0.25]), Spec.lowpass(0.05, 0.45, ripple_db=1, attenuation_db=30))
    {'length': 3, 'ripple': '0.215 dB', 'attenuation': '32.2 dB', 'meets the specification': True}
    """
    report = checked(spec).check(filter)
    size = {"length": filter.length} if isinstance(filter, FIR) else {"order": filter.order}
    return {
        **size,
        "ripple": f"{report.ripple_db:.3g} dB",
        "attenuation": f"{report.attenuation_db:z.1f} dB",
        "meets the specification": report.meets,
    }
