"""Checks of filters: against a specification, or against one right response."""

import math
from collections.abc import Iterator
from typing import Any, Literal

import numpy as np

from ... import arguments
from ...errors import DesignError
from ...figures import views
from ...figures.scene import Panel
from ...filters import FIR, IIR, Filter
from ...fixed import Realization
from ...spec import Report, Spec
from .grading import Wrong
from .values import Slips

MAX_ORDER = 2000
SIGNS = (
    "The signs of the feedback coefficients are reversed. The denominator is 1 + a₁z⁻¹ + …, so "
    "the difference equation subtracts a₁y(n − 1)."
)
ON_THE_CIRCLE = "Its zeros belong on the unit circle, at the angles ±2π × frequency / fs."
UNSTABLE = "The filter is unstable: it has a pole on or outside the unit circle."
UPSIDE_DOWN = "That is upside down: the band with the smaller deviation needs the larger weight."
COUNTS = ("no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine")


def as_filter(answer: Any, fs: float = 1.0) -> Any:
    """A filter from what a reader may give.

    That is a filter, a realization, taps, sections, (b, a), (zeros, poles, gain) or SciPy's `dlti`.
    One without feedback comes back as an `FIR`, whatever its form.

    Examples
    --------
    >>> as_filter(([1], [1, -0.5]), fs=8000)
    <IIR filter, order 1, fs=8000>
    """
    if isinstance(answer, Realization):
        answer = answer.quantized
    if not isinstance(answer, Filter):
        answer = _from_numbers(answer)
    if isinstance(answer, IIR) and answer.order and not answer.poles.any():
        answer = FIR(answer.polynomials()[0], fs=answer.fs)
    if answer.fs not in (1, fs):
        raise Wrong(f"Your filter has fs = {answer.fs:g}, and the task has fs = {fs:g}.")
    if answer.order > MAX_ORDER:
        raise Wrong(f"Your filter has order {answer.order}, far more than the task needs.")
    if isinstance(answer, IIR):
        return IIR.from_sos(answer.sos, fs=fs) if answer.fs != fs else answer
    return FIR(answer.taps, fs=fs) if isinstance(answer, FIR) and answer.fs != fs else answer


def as_fir(
    answer: object, fs: float = 1.0, *,
    symmetric: bool = False, length: int | None = None, at_most: int | None = None,
) -> FIR:  # fmt: skip
    """The same as `as_filter`, but raise `Wrong` unless it is an FIR filter of the kind asked for.

    Parameters
    ----------
    answer, fs
    symmetric : bool, default False
        Whether its phase must be linear.
    length, at_most : int, optional
        The number of taps, or the most that are allowed.

    Examples
    --------
    >>> as_fir([1, 2, 1], at_most=2)
    Traceback (most recent call last):
    fdlib.book.practice.grading.Wrong: Your filter has 3 taps, and the task allows only 2.
    """
    f = as_filter(answer, fs)
    if not isinstance(f, FIR):
        raise Wrong("The task is for an FIR filter, and this is not one. Give its taps as a list.")
    if length is not None and f.length != length:
        slip = " Did you take the order for the length?" * (abs(f.length - length) == 1)
        raise Wrong(f"Your filter has {f.length} taps, and the task asks for {length}.{slip}")
    if at_most is not None and f.length > at_most:
        raise Wrong(f"Your filter has {f.length} taps, and the task allows only {at_most}.")
    if not f.taps.any():
        raise Wrong("Every tap is zero, so this filter passes nothing.")
    if not 1e-12 < np.abs(f.taps).max() < 1e12:
        raise Wrong("Your taps are nowhere near the size that the task needs.")
    if symmetric and not f.linear_phase_type:
        raise Wrong(
            "The taps have no symmetry, so the phase is not linear. Each zero off the unit circle "
            "needs its reciprocal.",
            views.taps(f),
        )
    return f


def as_stable(answer: object, fs: float = 1.0, *, at_most: int | None = None) -> Any:
    """The same as `as_filter`, but raise `Wrong` if it is unstable or of order above `at_most`.

    Examples
    --------
    >>> as_stable(([1], [1, -0.5]), at_most=1)
    <IIR filter, order 1, fs=1>
    """
    f = as_filter(answer, fs)
    if at_most is not None and f.order > at_most:
        raise Wrong(f"Your filter has order {f.order}, and the task allows only {at_most}.")
    if not f.is_stable:
        raise Wrong(
            f"The filter is unstable: it has a pole at radius {abs(f.poles).max():.4g}. Every pole "
            "must be inside the unit circle, and reflecting one keeps the shape of the gain.",
            views.zplane(f),
        )
    return f


def unit_gain(f: Filter, frequency: float, within: float = 0.01) -> None:
    """Raise `Wrong` unless a filter's gain at one frequency is 1."""
    if abs((gain := abs(f.response(frequency))) - 1) > within:
        place = _place(frequency, f.fs)
        message = f"The gain at {place} is {gain:.4g}. Scale the filter to make it 1."
        raise Wrong(message, views.magnitude(f))


def null(f: Filter, frequency: float, depth_db: float, advice: str = "") -> None:
    """Raise `Wrong` unless a filter's gain at one frequency is `depth_db` decibels below 1."""
    if (level := float(f.magnitude_db(frequency))) > -depth_db:
        raise Wrong(
            f"The gain at {_place(frequency, f.fs)} is {level:z.1f} dB, and must be below "
            f"−{depth_db:.0f} dB. {advice}".strip(),
            views.decibels(f, floor=-depth_db - 20),
        )


def budget(found: float, allowed: float, what: str, *panels: Panel, advice: str = "") -> None:
    """Raise `Wrong` if a figure is over its limit. `what` is a clause with {} for the figure."""
    if found > allowed:
        fault = what.format(f"{found:.4g}")
        raise Wrong(f"{fault}, and the limit is {allowed:g}. {advice}".strip(), *panels)


def _from_numbers(answer: Any) -> Filter:
    if hasattr(answer, "to_zpk") and answer.dt is not None:
        roots = answer.to_zpk()
        answer = roots.zeros, roots.poles, roots.gain
    if isinstance(answer, tuple | list) and not all(map(np.isscalar, answer)):
        if len(answer) == 3 and np.isscalar(answer[2]):
            return IIR(*answer)
        if len(answer) == 2:
            b, a = map(np.atleast_1d, answer)
            if len(b) == len(a) == 6 and b[3] == a[3] == 1:  # two sections, each with its a0
                return IIR.from_sos([b, a])
            if len(a) == 1 and a[0]:
                return FIR(arguments.finite("b", b) / arguments.finite("a", a))
            return IIR.from_polynomials(b, a)
    values = arguments.finite("the filter", answer)
    return IIR.from_sos(values) if values.ndim == 2 else FIR(values)


def meets(
    answer: object, spec: Spec, *,
    kind: Literal["fir", "linear phase", "iir"] | None = None,
    least: int | None = None, at_most: int | None = None,
) -> tuple[Any, ...]:  # fmt: skip
    """Raise `Wrong` unless a filter meets a specification; return the praise and its panels.

    Parameters
    ----------
    answer
        Anything that `as_filter` takes.
    spec : Spec
    kind : {"fir", "linear phase", "iir"}, optional
    least : int, optional
        The least length (FIR) or order (IIR) that can meet it. A larger filter passes, and is told.
    at_most : int, optional
        A larger filter fails.

    Examples
    --------
    >>> spec = Spec.lowpass(400, 3600, ripple_db=0.5, attenuation_db=40, fs=8000)
    >>> meets([0.25, 0.5, 0.25], spec)
    ... # doctest: +NORMALIZE_WHITESPACE
    Traceback (most recent call last):
    fdlib.book.practice.grading.Wrong: The stop band reaches only 32.2 dB, at 3,600 Hz, and it
    needs 40 dB.
    """
    f: Any = as_filter(answer, spec.fs)
    finite = isinstance(f, FIR)
    if kind == "iir" and finite:
        raise Wrong("The task is for an IIR filter, and this is not one.")
    if kind in ("fir", "linear phase"):
        as_fir(f, spec.fs, symmetric=kind == "linear phase")
    report, size = spec.check(f), f.length if finite else f.order
    panels: tuple[Panel, ...] = (views.decibels(f, spec=spec), views.passband(f, spec))
    if not report:
        faults = _failures(f, report) if f.is_stable else [UNSTABLE]
        shown = panels if f.is_stable else [views.zplane(f)]
        raise Wrong(" ".join([*faults, next(_slips(f, spec, least), "")]).strip(), *shown)
    named = f"{size} taps" if finite else f"order {size}"
    if at_most is not None and size > at_most:
        limit = f"This meets the mask with {named}, but the task allows only {at_most}."
        raise Wrong(limit, *panels)
    praise = f"This meets it with {named}"
    if least is not None and size > least:
        spare = COUNTS[size - least] if size - least < len(COUNTS) else size - least
        fewer = f"{spare} fewer tap{'s' * (size - least > 1)}" if finite else f"order {least}"
        praise += f", and {fewer} would do"
    elif least is not None:
        praise += ", the least that will do"
    figures = f"{report.ripple_db:.3g} dB and the attenuation {report.attenuation_db:.1f} dB"
    return (f"{praise}. The ripple is {figures}.", *panels)


def lowpass_within(edges: Any, passing: float, stopping: float, fs: float = 1.0) -> Spec:
    """The low-pass specification with two edges, and the deviations δp and δs."""
    both = {"passband_deviation": passing, "stopband_deviation": stopping}
    return Spec.from_deviations("lowpass", edges[0], edges[1], **both, fs=fs)


def _place(frequency: float, fs: float) -> str:
    if fs == 1:
        return f"f = {frequency:.4g}"
    return f"{frequency:,.0f} Hz" if frequency >= 100 else f"{frequency:.3g} Hz"


def _failures(f: Filter, report: Report) -> Iterator[str]:
    """`Report.failures`, with the frequency at which each is worst."""
    spec = report.spec
    for failure in report.failures:
        bands = spec.stopbands if failure.startswith("attenuation") else spec.passbands
        at = np.concatenate([np.linspace(low, high, 4001) for low, high in bands])
        level = f.magnitude_db(at).round(6)  # of equal peaks, the first is named on any machine
        if failure.startswith("attenuation"):
            short = spec.attenuation_db - report.attenuation_db
            digits = max(1, 1 - math.floor(math.log10(short)) if short < 0.1 else 1)
            yield (
                f"The stop band reaches only {report.attenuation_db:z.{digits}f} dB, at "
                f"{_place(at[level.argmax()], spec.fs)}, and it needs {spec.attenuation_db:.4g} dB."
            )
        elif failure.startswith("ripple"):
            yield (
                f"The pass band varies by {report.ripple_db:.4g} dB, where {spec.ripple_db:.4g} dB "
                f"is allowed; it strays furthest at {_place(at[abs(level).argmax()], spec.fs)}."
            )
        else:
            yield f"{failure.capitalize().replace('db', 'dB')}: scale the filter."


def _slips(f: Any, spec: Spec, least: int | None) -> Iterator[str]:
    """The classic mistakes that would explain a miss."""
    if isinstance(f, IIR) and any(map(spec.check, _with_signs_reversed(f))):
        yield SIGNS
    mistakes = {
        2: "twice the frequencies asked for. Did you divide by the Nyquist frequency, fs/2, where "
        "fs was wanted?",
        1 / 2: "half the frequencies asked for. Did you divide by fs where the Nyquist frequency, "
        "fs/2, was wanted?",
        math.tau: "2π times the frequencies asked for: radians went in where cycles were wanted.",
        1 / math.tau: "the frequencies asked for divided by 2π: cycles went in where radians were "
        "wanted.",
    }
    rough = max(6, spec.ripple_db), 12  # it turns from passing to stopping there, whatever its size
    for factor, message in mistakes.items():
        if _fits(f, spec, lambda x, k=factor: k * x, *rough) and not _fits(f, spec, abs, *rough):
            yield f"Its band edges are at {message}"
    close = 1.01 * spec.ripple_db, 0.99 * spec.attenuation_db
    if isinstance(f, IIR) and _fits(f, spec, lambda x: np.arctan(np.pi * x) / np.pi, *close):
        yield "Its edges are where the bilinear transformation puts them without prewarping."
    if least is not None and isinstance(f, FIR) and f.length == least - 1:
        yield "It is one tap short. Did you take the order for the length, which is one more?"
    elif least is not None and (f.length if isinstance(f, FIR) else f.order) < least:
        yield f"It is too {'short' if isinstance(f, FIR) else 'low in order'} to meet the mask."


def _fits(f: Filter, spec: Spec, move: Any, ripple_db: float, attenuation_db: float) -> bool:
    """Whether the filter keeps these limits, with the edges, in cycles per sample, moved."""
    passing, stopping = (
        spec.fs * move(np.divide(e, spec.fs)) for e in (spec.passband, spec.stopband)
    )
    try:
        moved = Spec(spec.kind, passing, stopping, ripple_db, attenuation_db, fs=spec.fs)
    except DesignError:  # an edge has passed fs / 2
        return False
    return bool(moved.check(f))


def _with_signs_reversed(f: IIR) -> Iterator[IIR]:
    """With the feedback negated, as one polynomial and section by section."""
    b, a = f.polynomials()
    yield IIR.from_polynomials(b, np.append(a[0], -a[1:]), fs=f.fs)
    yield IIR.from_sos(f.sos * [1, 1, 1, 1, -1, -1], fs=f.fs)


def same_response(
    answer: object, right: Filter, *, within: float = 1e-3, slips: Slips | None = None
) -> Panel:
    """Raise `Wrong` unless a filter, in any form, has the right response; return its panel.

    Parameters
    ----------
    answer
        Anything that `as_filter` takes.
    right : Filter
    within : float, default 1e-3
        How far the complex response may be out, as a share of the peak gain.
    slips : dict, optional
        What to say, and the filter that each likely mistake leads to.

    Examples
    --------
    >>> same_response(([2], [1, -0.5]), IIR([0], [0.5], 1))
    ... # doctest: +NORMALIZE_WHITESPACE
    Traceback (most recent call last):
    fdlib.book.practice.grading.Wrong: The shape is right, but the gain is 2 times what it
    should be.
    """
    f, at = as_filter(answer, right.fs), np.linspace(0, right.fs / 2, 1025)[:-1] + right.fs / 4096
    given, wanted = f.response(at), right.response(at)

    def close(a: Any, b: Any) -> bool:
        return bool(np.abs(a - b).max() <= within * np.abs(b).max())

    if close(given, wanted):
        return views.decibels(f)
    panel = views.decibels({"yours": f, "wanted": right})
    signs = _with_signs_reversed(right) if isinstance(right, IIR) else ()
    for message, other in [*(slips or {}).items(), *((SIGNS, other) for other in signs)]:
        if close(given, other.response(at)):
            raise Wrong(message, panel)
    scale = (np.vdot(wanted, given) / np.vdot(wanted, wanted)).real
    if scale and close(given / scale, wanted):
        message = f"The shape is right, but the gain is {scale:.4g} times what it should be."
    elif close(given * wanted, np.ones(len(at))):
        message = "The numerator and the denominator have changed places."
    elif close(abs(given), abs(wanted)):
        message = "The gain is right at every frequency, but not the phase."
        panel = views.phase({"yours": f, "wanted": right})
    else:
        errors = np.abs(given - wanted) / np.abs(wanted).max()
        message = (
            f"The response is out by {100 * errors.max():.3g}% of the peak gain, at "
            f"{_place(at[errors.argmax()], right.fs)}."
        )
        message += " It is close: keep more digits as you work." * bool(errors.max() < 20 * within)
    raise Wrong(message, panel)
