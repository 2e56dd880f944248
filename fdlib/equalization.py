"""A filter that makes a measured gain flat, within limits (beyond sections 3.2, 4.1 and 7.4.3)."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import arguments
from .arguments import Floats
from .errors import Blame, Remedy, wrong
from .files.response import Response
from .filters import FIR, IIR
from .fir.free_phase.factor import minimum_phase_log
from .iir.direct.descent import exponent
from .iir.direct.fit import Run
from .iir.direct.growth import DB, Growth, warped
from .numerics.newton import stages

MAX_ORDER, MAX_LENGTH, MAX_POINTS = 40, 4097, 1_000_000
WIDTHS = 2.0 ** np.arange(-3.5, 0.5, 0.5)  # of smoothing, in octaves: from 1/11 to 1
Weakened = Callable[[float], IIR | FIR]  # a design at a strength from 1 down to 0, a plain wire
NARROWEST = 0.06  # 1 / Q of the sharpest pair of roots
MOST_DB = 40  # the deepest cut or dip that is attempted
OUTSIDE_DB = 0.8  # the gain allowed from half an octave outside the span


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Evidence:
    """What `equalize` reports beside its filter."""

    span: tuple[float, float]
    smoothing: float
    before_db: float
    after_db: float
    worst_before_db: float
    worst_after_db: float

    _evidence: ClassVar[Any] = ("before_db", "after_db", "worst_before_db", "worst_after_db")


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class EqualizerIIR(Evidence, IIR):
    """A recursive filter from `equalize`."""


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class EqualizerFIR(Evidence, FIR):
    """A finite filter from `equalize`."""


def equalize(
    measured: Response | ArrayLike,
    *,
    order: int | None = None,
    length: int | None = None,
    fs: float = 1.0,
    span: tuple[float, float] | None = None,
    boost_db: float = 6.0,
    smoothing: float | None = None,
    phase: Literal["minimum", "linear"] = "minimum",
    p: float = 2,
) -> EqualizerIIR | EqualizerFIR:
    """The filter that makes a measured gain flat over a span (sections 3.2 and 7.4.3).

    It has the least error in decibels from the smoothed measurement, with every octave counting
    alike. Its gain is nowhere above `boost_db`, and is within 1 dB of 0 dB from half an octave
    outside the span. It never leaves the measurement less flat than it was.

    Parameters
    ----------
    measured : Response, or (frequencies, decibels)
        What `load_response` returns, or two arrays. Neither the phase nor the mean level matters.
    order, length : int
        Give one: the order of an IIR filter, at most 40, or the length of an FIR filter, at most
        4097. An FIR filter cannot shape anything much narrower than `fs` / `length`.
    fs : float, default 1.0
    span : (low, high), optional
        Where to equalize; by default, wherever there is a measurement.
    boost_db : float, default 6.0
        The greatest gain, from 0 to 120. A deeper dip is left partly unfilled.
    smoothing : float, optional
        In octaves. By default, the width from 1/11 to 1 that best predicts each point of the
        measurement from its neighbours, so that more noise brings more smoothing.
    phase : {"minimum", "linear"}
        Linear phase needs an odd `length`, and halves the detail that it can shape.
    p : float, default 2
        With `order`, the exponent of the error. A large one lowers the worst error.

    Returns
    -------
    IIR or FIR
        With the `span` and `smoothing` that were used. Its `before_db` and `after_db` are the rms
        distance of the unsmoothed measurement from its mean over the span, without and with the
        filter. `worst_before_db` and `worst_after_db` are the largest distances.

    See Also
    --------
    iir.fit_magnitude : Follow a gain, in place of undoing it.

    Examples
    --------
    >>> at = np.geomspace(20, 2000, 200)
    >>> room = 8 / (1 + 9 * (at / 80 - 80 / at) ** 2)  # a boom of 8 dB at 80 Hz
    >>> f = equalize((at, room), order=2, fs=48000, span=(30, 300))
    >>> round(f.before_db, 1), round(f.after_db, 1), f.magnitude_db([80, 1000]).round() + 0
    (2.2, 0.1, array([-8.,  0.]))
    """
    fs, p = arguments.sample_rate(fs), exponent(p)
    boost_db = arguments.number("boost_db", boost_db, at_least=0, at_most=120)
    linear = arguments.choice("phase", phase, ("minimum", "linear")) == "linear"
    if (order is None) == (length is None):
        raise Blame("order", "length").error("give order for an IIR filter, or length for an FIR")
    at, level = _within(measured, span, fs)
    octaves = np.log2(at / fs)
    shares = np.convolve(np.diff(octaves), [0.5, 0.5]) / np.ptp(octaves)
    places, smooth, smoothing = _smoothed(octaves, level, smoothing)
    goal = Goal.of(places, smooth, (octaves[0], octaves[-1]), boost_db)
    if length is None:
        if linear:
            raise wrong("phase", phase, "needs an FIR filter", "give length in place of order")
        weakened = _recursive(goal, arguments.integer("order", order, at_most=MAX_ORDER), p)
    else:
        length = arguments.integer("length", length, at_most=MAX_LENGTH)
        if p != 2:
            raise wrong("p", p, "needs an IIR filter", Remedy.using(p=2))
        if linear and length % 2 == 0:
            fault = "forces a gain of zero at the Nyquist frequency when the phase is linear"
            raise wrong("length", length, fault, Remedy.using(length=length + 1))
        weakened = _finite(goal, length, linear)
    # A grid has held the gain. Measure it everywhere, and weaken a filter that breaks a promise.
    before = np.abs(level - shares @ level)
    for strength in (1, 0.98, 0.95, *np.linspace(0.9, 0, 10)):
        f: Any = weakened(strength)
        f = f * min(1, 10 ** (boost_db / 20) / f.gain_range()[1] * (1 - 1e-9))
        after = level + f.magnitude_db(at / fs)
        after = np.abs(after - shares @ after)
        if goal.allows(f) and shares @ after**2 <= shares @ before**2:
            break
    facts: dict[str, Any] = dict(
        fs=fs, span=(float(at[0]), float(at[-1])), smoothing=smoothing,
        before_db=float(np.sqrt(shares @ before**2)), worst_before_db=float(before.max()),
        after_db=float(np.sqrt(shares @ after**2)), worst_after_db=float(after.max()),
    )  # fmt: skip
    if isinstance(f, IIR):
        return EqualizerIIR(f.zeros, f.poles, f.gain, **facts)
    return EqualizerFIR(f.taps, **facts)


def _within(measured: Response | ArrayLike, span: object, fs: float) -> tuple[Floats, Floats]:
    """The measurement's rising frequencies inside the span, and its decibels there."""
    if isinstance(measured, Response):
        measured = measured.frequencies, measured.magnitude_db
    table = arguments.finite("measured", measured)
    if table.ndim != 2 or 2 not in table.shape or table.size > 2 * MAX_POINTS:
        raise Blame("measured").error(
            f"measured has the shape {table.shape}",
            f"give what load_response returns, or (frequencies, decibels), at most {MAX_POINTS:,}",
        )
    at, level = table if len(table) == 2 else table.T
    edges = arguments.vector("span", (0, fs / 2) if span is None else span, at_most=2)
    if len(edges) != 2 or edges[0] >= edges[1]:
        raise wrong("span", span, "must be two rising frequencies")
    low, high = (fs * arguments.frequency("span", edge, fs) for edge in edges)
    used = (at >= max(low * (1 - 1e-12), 1e-6 * fs)) & (at <= high * (1 + 1e-12))
    inside, which = np.unique(at[used], return_inverse=True)
    if len(inside) < 3:
        raise Blame("span", "fs").error(
            f"the measurement runs from {at.min():g} to {at.max():g}, and has only {len(inside)} "
            f"points from {low:g} to {high:g}",
            "widen that range, or raise the sampling rate",
        )
    if np.ptp(level[used]) > 300:
        raise Blame("span").error(
            "the measurement varies beyond 300 dB", "narrow the range to leave that part out"
        )
    return inside, np.bincount(which, level[used]) / np.bincount(which)


def _smoothed(octaves: Floats, level: Floats, width: float | None) -> tuple[Floats, Floats, float]:
    """Some places, a mean under a Gaussian bell round each, and its width at half height."""
    bins = np.unique(np.round(48 * octaves), return_inverse=True)[1]
    places, level = (np.bincount(bins, x) / np.bincount(bins) for x in (octaves, level))
    apart = (2 * (places[:, None] - places)) ** 2

    def mean(width: float, squares: Floats) -> Floats:
        bell = 0.5 ** ((squares - squares.min(axis=1, keepdims=True)) / width**2)
        return bell @ level / bell.sum(axis=1)

    if width is None:
        others = apart + 1e6 * np.eye(len(places))
        width = min(WIDTHS, key=lambda width: np.abs(mean(width, others) - level).sum())
    width = arguments.number("smoothing", width, at_least=0, at_most=10)
    return places, mean(max(width, 1e-3), apart), width


class Goal(NamedTuple):
    """The decibels wanted of the filter at some places, which are log2 of cycles per sample."""

    places: Floats
    wanted: Floats
    span: tuple[float, float]
    boost_db: float

    @staticmethod
    def of(places: Floats, smooth: Floats, span: tuple[float, float], boost_db: float) -> "Goal":
        """Aim at the median level, or up to 3 dB lower if the boost cannot reach that."""
        quartile, median = np.quantile(np.interp(np.linspace(*span), places, smooth), [0.25, 0.5])
        filled = np.maximum(smooth, max(quartile, median - 3) - boost_db)
        wanted = min(median, filled.min() + boost_db) - filled
        return Goal(places, wanted.clip(-MOST_DB, MOST_DB), span, boost_db)

    def on(self, f: Floats) -> tuple[Floats, Floats, Floats, tuple[Floats, Floats]]:
        """On a grid: what is wanted, the weight of its squared error, 1 in the span, the limits."""
        octaves, (low, high) = np.log2(np.maximum(f, f[1] / 2)), self.span
        beyond, cell = np.abs(octaves - octaves.clip(low, high)), np.gradient(octaves)
        inside = np.clip(np.minimum(octaves - low, high - octaves) / cell + 0.5, 0, 1)
        # Each point stands for the mean over its cell, since a coarse grid could miss a peak.
        cells = octaves[:, None] + cell[:, None] * np.linspace(-0.4, 0.4, 9)
        wanted = np.interp(cells, self.places, self.wanted).mean(axis=1) * (inside > 0)
        weight = cell * (inside / max(high - low, 0.1) + np.where(beyond < 0.5, 0.002, 0.02))
        # The fit may shift the whole span up or down, as far as leaves some of it at 0 dB.
        reach = np.ptp(self.wanted) + 0.5
        least = np.where(beyond < 0.45, -reach, -OUTSIDE_DB)
        return wanted, weight, inside, (least, np.minimum(-least, self.boost_db))

    def allows(self, f: IIR | FIR) -> bool:
        """Whether a filter cuts no deeper than is needed, and is within 1 dB outside the span."""
        low, high = 2.0 ** np.add(self.span, [-0.5, 0.5])
        outside = f.gain_range(0, low) + (f.gain_range(high) if high < 0.5 else ())
        deepest = arguments.decibels(f.gain_range()[0])
        return np.abs(arguments.decibels(outside)).max() < 1 and deepest > -np.ptp(self.wanted) - 1


def _recursive(goal: Goal, order: int, p: float) -> Weakened:
    """Sections added one at a time, and then held ever more firmly within the limits."""
    low, high = warped(np.minimum(2.0 ** np.add(goal.span, [-0.5, 0.5]), 0.48))
    at = np.arange(low - 4, max(high + 4, 3), NARROWEST / 2)
    wanted, weight, inside, corridor = goal.on(np.arctan(np.exp(at)) / np.pi)
    growth = Growth(
        at, wanted, np.sqrt(weight), (low, high), NARROWEST, order % 2,
        floating=np.ceil(inside), corridor=corridor, firmness=0.1,
    )  # fmt: skip
    x = growth.seed(run := Run(1.0, 100, time_limit=1e6))
    for _ in range(order // 2):
        x = growth.settled(np.append(x, growth.addition(x)[0]), run, 3e-3)
    for firmness in (0.3, 1, 3, 10, 30):
        x = replace(growth, firmness=firmness).settled(x, run, 1e-4)
    for stage in stages(p, 2)[1:] if p >= 2 else [p]:
        x = replace(growth, weights=weight ** (1 / stage), firmness=60).settled(x, run, 1e-4, stage)
    # Zeros and poles that meet halfway cancel.
    wire = np.append([0, 0], x[2:].reshape(-1, 2, 2).mean(axis=1).repeat(2, axis=0))
    return lambda strength: growth.filter(wire + strength * (x - wire))


def _finite(goal: Goal, length: int, linear: bool) -> Weakened:
    """Least squares for a sum of cosines, which is the amplitude or else the squared gain.

    Wherever it breaks a limit, the next fit is drawn to that limit by a growing weight.
    """
    from scipy.linalg import solve_toeplitz

    half, unit = (length // 2, 2 * DB) if linear else (length - 1, DB)
    size = 1 << max(14, (32 * length).bit_length())
    decibels, weight, inside, limits = goal.on(np.linspace(0, 0.5, size // 2 + 1))
    wanted, least, most = (np.exp(db / unit) for db in (decibels, *limits))
    curve, pull, edge = np.ones(len(wanted)), np.zeros(len(wanted)), wanted
    for _ in range(25):
        near = np.sqrt(wanted * curve.clip(least, most))  # relative errors stand for decibels
        plain = weight / np.maximum(near, 1e-5 * near.max()) ** 2
        row, side = np.fft.irfft([plain + pull, plain * wanted + pull * edge])
        taps = solve_toeplitz(row[: 2 * half + 1], side[np.arange(-half, half + 1)])
        curve = np.fft.rfft(np.roll(np.pad(taps, (0, size - len(taps))), -half)).real
        held = curve.clip(least, most)
        breach = np.abs(curve / held - 1) > 1e-3
        shift = np.average(np.log(held / wanted), weights=weight * inside + 1e-300)
        if not breach.any() and abs(shift) < 1e-3:
            break
        wanted = wanted * np.exp(shift * (inside > 0))  # flat at any level will do
        edge, pull = np.where(breach, held, edge), np.where(breach, 3 * pull + plain, pull)

    def weakened(strength: float) -> FIR:
        mixed = 1 + strength * (curve - 1)
        if linear:
            return FIR(np.fft.irfft(mixed)[np.abs(np.arange(-half, half + 1))])
        level = np.log(np.maximum(mixed, 1e-20)) / 2
        return FIR(np.fft.irfft(np.exp(minimum_phase_log(level)))[:length])

    return weakened
