"""A scene is what an explorer shows for one setting: panels and read-outs, as plain data."""

import math
import numbers
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from itertools import cycle
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import arguments
from ..arguments import Floats
from ..errors import DesignError
from .series import PALETTE, Series

SAME: Any = ...  # the default of an option for which None has a meaning
Limits = tuple[float, float]
WIDTH, ROW_HEIGHT = 860, 270  # of a scene's picture, in pixels


@dataclass(frozen=True)
class Frame:
    """Everything about a panel but its data. A renderer redraws the axes only when it changes."""

    title: str
    xlabel: str
    ylabel: str
    xlim: Limits
    ylim: Limits
    equal: bool
    xlog: bool
    legend: tuple[tuple[str, str, str], ...]  # kind, colour and label


class Panel:
    """One pair of axes.

    Parameters
    ----------
    title : str
    *series : Series
        Drawn in this order.
    xlabel, ylabel : str
        With units. All text is plain: write Unicode, not LaTeX. If both are empty, the panel is a
        drawing, with no axes or grid.
    xlim, ylim : (float, float), optional
        By default they fit the data. In an explorer, fix them, so that the curve moves and the
        axes stay.
    equal : bool, default False
        Give both axes one scale, widening a range as needed.
    xlog : bool, default False
        A logarithmic horizontal axis.

    Examples
    --------
    >>> from fdlib.book import line
    >>> panel = Panel("Ramp", line([0, 1], [0, 2]), xlabel="time (s)", ylabel="height (m)")
    >>> panel.but(ylim=(0, 5)).frame.ylim
    (0.0, 5.0)
    """

    def __init__(
        self,
        title: str,
        *series: Series,
        xlabel: str,
        ylabel: str,
        xlim: Limits | None = None,
        ylim: Limits | None = None,
        equal: bool = False,
        xlog: bool = False,
    ) -> None:
        given = [arguments.instance("series", item, Series) for item in series]
        unused = cycle([name for name in PALETTE if all(s.color != name for s in given)] or PALETTE)
        self.series = tuple(replace(s, color=s.color or next(unused)) for s in given)
        self._options: dict[str, Any] = {
            "title": str(title), "xlabel": str(xlabel), "ylabel": str(ylabel),
            "xlim": _checked("xlim", xlim), "ylim": _checked("ylim", ylim),
            "equal": bool(equal), "xlog": bool(xlog),
        }  # fmt: skip

    def add(self, *series: Series) -> "Panel":
        """A copy with more series on top."""
        options = dict(self._options)
        return Panel(options.pop("title"), *self.series, *series, **options)

    def but(
        self, *, title: str = SAME, xlabel: str = SAME, ylabel: str = SAME,
        xlim: Limits | None = SAME, ylim: Limits | None = SAME,
        equal: bool = SAME, xlog: bool = SAME,
    ) -> "Panel":  # fmt: skip
        """A copy with another title, other labels or other limits. What is not given stays."""
        given = locals()
        options = {k: old if given[k] is SAME else given[k] for k, old in self._options.items()}
        return Panel(options.pop("title"), *self.series, **options)

    @property
    def frame(self) -> Frame:
        """The titles, the legend and the final limits."""
        options = dict(self._options)
        marks = [s for s in self.series if s.kind != "shade"]
        if options["xlim"] is None:
            x = np.concatenate([[], *(s.x for s in marks)])
            pad = any(s.kind not in ("line", "dashed", "guide") for s in marks)
            options["xlim"] = _span(x[x > 0] if options["xlog"] else x, pad and not options["xlog"])
        if options["ylim"] is None:
            floor = [0.0] if any(s.kind == "stems" for s in marks) else []
            options["ylim"] = _rounded(_span(np.concatenate([floor, *(s.y for s in marks)]), True))
        if options["xlog"] and options["xlim"][0] <= 0:
            raise DesignError(f"xlim={options['xlim']} must be positive on a logarithmic axis")
        legend = tuple((s.kind, str(s.color), s.label) for s in self.series if s.label)
        return Frame(**options, legend=legend)


class Scene:
    """Panels and read-outs: the value that an explorer's function returns.

    Panels stand two to a row. When their number is odd, the first has a row to itself.

    Parameters
    ----------
    *panels : Panel
    readouts : dict, optional
        Names and values. Numbers are shown to four significant digits.
    listings : dict, optional
        Titles and source code, shown folded beneath the panels.
    sounds : callable, optional
        Gives the explorer a Listen button, and is called only when that is pressed. It returns
        named signals at 8000 Hz, as `listen` takes them.

    Examples
    --------
    >>> from fdlib import FIR
    >>> from fdlib.book import views
    >>> Scene(views.taps(FIR([1, 2, 1])), readouts={"gain": 4 / 3}).readouts
    {'gain': '1.333'}
    """

    def __init__(
        self,
        *panels: Panel,
        readouts: dict[str, object] | None = None,
        listings: dict[str, str] | None = None,
        sounds: Callable[[], Mapping[str, ArrayLike]] | None = None,
    ) -> None:
        self.sounds = arguments.progress(sounds, "sounds")
        self.panels = tuple(arguments.instance("panel", panel, Panel) for panel in panels)
        self.readouts = {str(name): text(value) for name, value in _entries("readouts", readouts)}
        self.listings = {str(title): str(code) for title, code in _entries("listings", listings)}
        self.warnings: tuple[str, ...] = ()
        self.error = ""

    @classmethod
    def refusal(cls, message: str) -> "Scene":
        """The scene of an impossible setting: a message in place of the panels."""
        scene = cls()
        scene.error = message
        return scene


def _entries(name: str, given: object) -> Iterable[tuple[object, object]]:
    return () if given is None else arguments.instance(name, given, dict).items()


def text(value: object) -> str:
    """A read-out, a slider value or a table entry, as it is shown."""
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if isinstance(value, numbers.Real) and not isinstance(value, numbers.Integral):
        number = float(value) + 0.0
        return f"{number:.0f}" if 1e4 <= abs(number) < 1e7 else f"{number:.4g}"
    return str(value)


def _checked(name: str, limits: Iterable[float] | None) -> Limits | None:
    if limits is None:
        return None
    values = arguments.finite(name, limits)
    if values.shape != (2,) or values[0] >= values[1]:
        raise DesignError(f"{name}={values.tolist()} must be a rising pair of numbers")
    return float(values[0]), float(values[1])


def _span(values: Floats, pad: bool) -> Limits:
    values = values[np.isfinite(values)]
    low, high = (float(values.min()), float(values.max())) if values.size else (0.0, 1.0)
    if high - low <= 1e-9 * max(abs(low), abs(high)):
        margin = abs(high) / 2 or 1.0
    else:
        margin = 0.04 * (high - low) * pad
    return low - margin, high + margin


def _rounded(limits: Limits) -> Limits:
    """Limits widened to a coarse step, so that they hold still under small changes."""
    step = 2.0 ** math.floor(math.log2((limits[1] - limits[0]) / 5))
    return math.floor(limits[0] / step) * step, math.ceil(limits[1] / step) * step
