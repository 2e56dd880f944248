"""Series as matplotlib's artists, and panels as an ordinary figure."""

import textwrap
from collections.abc import Sequence
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, Rectangle
from matplotlib.text import Text

from .scene import ROW_HEIGHT, WIDTH, Panel
from .series import PALETTE, Series

DPI = 100
STYLE: Any = {
    "font.size": 9,
    "text.parse_math": False,  # a dollar sign in a label is a dollar sign
    "axes.edgecolor": "#999999",
    "axes.grid": True,
    "grid.color": "#e8e8e8",
    "xtick.major.size": 0,
    "ytick.major.size": 0,
}
MARKS: dict[str, dict[str, Any]] = {
    "line": {"linewidth": 1.5},
    "dashed": {"linewidth": 1.5, "linestyle": (0, (4, 2))},
    "guide": {"linewidth": 1.0, "linestyle": (0, (4, 3))},
    "stems": {"linestyle": "", "marker": "o", "markersize": 3.5},
    "dots": {"linestyle": "", "marker": "o", "markersize": 4.5},
    "circles": {"linestyle": "", "marker": "o", "markersize": 6, "fillstyle": "none", "mew": 1.2},
    "crosses": {"linestyle": "", "marker": "x", "markersize": 6, "mew": 1.4},
}
TEXTS: dict[str, tuple[str, dict[str, Any]]] = {
    "labels": ("  ", {"va": "bottom"}),
    "captions": ("", {"va": "center", "ha": "center", "size": 10}),
}


class Sheet(Figure):
    """A figure that a notebook shows once, even when it is also the value of the cell."""

    def __repr__(self) -> str:
        return super().__repr__().replace(type(self).__name__, "Figure")

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        from matplotlib import pyplot

        if "inline" in matplotlib.get_backend():  # which shows open figures as the cell ends
            pyplot.close(self)
        return {}


def figure(panels: Sequence[Panel], caption: Sequence[str] = ()) -> Figure:
    """A figure of pyplot's, with axes for each panel, laid out as a scene is."""
    from matplotlib import pyplot

    rows, odd = max(1, (len(panels) + 1) // 2), len(panels) % 2
    lines = [part for entry in caption for part in textwrap.wrap(entry, 120)]
    size = WIDTH / DPI, (rows * ROW_HEIGHT + 17 * len(lines)) / DPI
    # The first figure starts the backend, whose settings must outlast those of the style.
    sheet = pyplot.figure(figsize=size, layout="constrained", FigureClass=Sheet)
    with matplotlib.rc_context(STYLE):
        grid = sheet.add_gridspec(rows, 2)
        for index, panel in enumerate(panels):
            place = grid[0, :] if odd and index == 0 else grid[divmod(index + odd, 2)]
            _draw(panel, sheet.add_subplot(place))
        if lines:
            sheet.supxlabel("\n".join(lines), size="medium")
    return sheet


def _draw(panel: Panel, axes: Axes) -> None:
    frame = panel.frame
    axes.set(title=frame.title, xlabel=frame.xlabel, ylabel=frame.ylabel, axisbelow=True)
    axes.set(xscale="log" if frame.xlog else "linear", xlim=frame.xlim, ylim=frame.ylim)
    axes.axison = bool(frame.xlabel or frame.ylabel)
    if frame.equal:
        axes.set_aspect("equal")
    for series in panel.series:
        for artist in artists(series, axes):
            axes.add_artist(artist)
    if frame.legend:
        samples = [swatch(kind, PALETTE[color]) for kind, color, _ in frame.legend]
        axes.legend(samples, [label for _, _, label in frame.legend], loc="upper right")


def swatch(kind: str, color: str) -> Any:
    """A sample of one kind of mark, for a legend."""
    if kind == "shade":
        return Patch(color=color, alpha=0.18, linewidth=0)
    return Line2D([], [], color=color, **MARKS[kind])


def artists(series: Series, axes: Axes) -> list[Any]:
    """The marks of a series, for axes whose limits are set."""
    x, y, color = series.x, series.y, PALETTE[str(series.color)]
    if series.kind == "handles":  # a picture cannot be dragged; its sliders do the same
        return []
    if series.kind in TEXTS:
        lead, alignment = TEXTS[series.kind]
        return [
            Text(a, b, lead + s, color=color, **alignment)
            for a, b, s in zip(x, y, series.texts, strict=True)
        ]
    if series.kind == "shade":
        xs = np.clip(x, *axes.get_xlim()).reshape(-1, 2)
        ys = np.clip(y, *axes.get_ylim()).reshape(-1, 2)
        return [
            Rectangle((left, low), right - left, high - low, color=color, alpha=0.18, linewidth=0)
            for (left, right), (low, high) in zip(xs, ys, strict=True)
        ]
    bottom, top = axes.get_ylim()
    y = np.clip(y, bottom - 100 * (top - bottom), top + 100 * (top - bottom))
    marks = Line2D(x, y, color=color, **MARKS[series.kind])
    if series.kind == "stems":
        stalks = np.column_stack([0 * y, y, np.nan * y]).ravel()
        marks.set_markersize(3.5 if len(x) <= 70 else 1.5)
        return [Line2D(np.repeat(x, 3), stalks, color=color, linewidth=0.9), marks]
    return [marks]
