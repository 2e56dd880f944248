"""The marks that can be drawn on a panel, as plain data."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from .. import arguments
from ..arguments import Floats
from ..errors import DesignError

# Okabe and Ito's colour-blind-safe hues. The site's style sheet has a set for each theme.
Color = Literal["blue", "orange", "green", "purple", "amber", "sky", "ink", "grey"]
PALETTE: dict[Any, str] = {
    "blue": "#0072b2",
    "orange": "#d55e00",
    "green": "#009e73",
    "purple": "#cc79a7",
    "amber": "#e69f00",
    "sky": "#56b4e9",
    "ink": "#222222",
    "grey": "#777777",
}
MAX_POINTS = 200_000


@dataclass(frozen=True, eq=False)
class Series:
    """Points and the way to draw them, as made by `line`, `stems`, `dots` and the like.

    A NaN or an infinity leaves a gap.

    Examples
    --------
    >>> line([0, 1], [1, 0], "ramp").kind
    'line'
    """

    kind: str
    x: Floats
    y: Floats
    label: str = ""
    color: Color | None = None
    texts: tuple[str, ...] = ()


def _series(kind: str, x: ArrayLike, y: ArrayLike, label: str, color: Color | None) -> Series:
    xs, ys = np.ravel(arguments.numeric("x", x)), np.ravel(arguments.numeric("y", y))
    if xs.size != ys.size and 1 not in (xs.size, ys.size):
        raise DesignError(f"x has {xs.size} values and y has {ys.size}; they must match")
    if max(xs.size, ys.size) > MAX_POINTS:
        raise DesignError(f"a series of {max(xs.size, ys.size)} points is over {MAX_POINTS}")
    xs, ys = (np.where(np.isfinite(v), v, np.nan) for v in np.broadcast_arrays(xs, ys))
    color = None if color is None else arguments.choice("color", color, PALETTE)
    return Series(kind, xs, ys, str(label), color)


def line(
    x: ArrayLike, y: ArrayLike, label: str = "", *, color: Color | None = None, dashed: bool = False
) -> Series:
    """A curve.

    Parameters
    ----------
    x, y : array_like
        Either may be a single number, which gives a vertical or horizontal line.
    label : str, optional
        Its name in the legend.
    color : {"blue", "orange", "green", "purple", "amber", "sky", "ink", "grey"}, optional
        By default, the panel's next unused colour.
    dashed : bool, default False

    Examples
    --------
    >>> line([0, 0.5], 1).y
    array([1., 1.])
    """
    return _series("dashed" if dashed else "line", x, y, label, color)


def guide(x: ArrayLike, y: ArrayLike, label: str = "") -> Series:
    """A grey dashed line, for an ideal response or a bound. The arguments are those of `line`.

    Examples
    --------
    >>> guide([0, 0.25, 0.25, 0.5], [1, 1, 0, 0], "ideal").color
    'grey'
    """
    return _series("guide", x, y, label, "grey")


def stems(x: ArrayLike, y: ArrayLike, label: str = "", *, color: Color | None = None) -> Series:
    """Samples, each on a stalk from zero. The arguments are those of `line`.

    Examples
    --------
    >>> stems(range(3), [1, 2, 1]).x
    array([0., 1., 2.])
    """
    return _series("stems", x, y, label, color)


def dots(x: ArrayLike, y: ArrayLike, label: str = "", *, color: Color | None = None) -> Series:
    """Filled points. The arguments are those of `line`.

    Examples
    --------
    >>> dots(0.25, 0.5, "edge").label
    'edge'
    """
    return _series("dots", x, y, label, color)


def circles(x: ArrayLike, y: ArrayLike, label: str = "", *, color: Color | None = None) -> Series:
    """Open circles, the mark of a zero. The arguments are those of `line`.

    Examples
    --------
    >>> circles([-1], [0]).kind
    'circles'
    """
    return _series("circles", x, y, label, color)


def crosses(x: ArrayLike, y: ArrayLike, label: str = "", *, color: Color | None = None) -> Series:
    """Crosses, the mark of a pole. The arguments are those of `line`.

    Examples
    --------
    >>> crosses(0.5, [0.5, -0.5]).x
    array([0.5, 0.5])
    """
    return _series("crosses", x, y, label, color)


def handles(radius: float, frequency: float, controls: tuple[str, str]) -> Series:
    """Grips on a conjugate pair of roots, by which a reader of the site drags it on the z-plane.

    Parameters
    ----------
    radius, frequency : float
        Where the upper root is. The frequency is in cycles per sample.
    controls : (str, str)
        The names of the explorer's sliders for these two, which a drag sets.

    Examples
    --------
    >>> handles(0.9, 0.25, ("r", "f")).y
    array([ 0.9, -0.9])
    """
    names = [str(name) for name in arguments.listed("controls", controls)]
    if len(names) != 2 or not all(name.isidentifier() for name in names):
        raise DesignError(f"controls={arguments.shown(controls)} must name two sliders")
    turn = 2j * np.pi * arguments.number("frequency", frequency)
    root = arguments.number("radius", radius) * np.exp(turn)
    grips = _series("handles", root.real, [root.imag, -root.imag], "", "grey")
    return replace(grips, texts=(" ".join(names),) * 2)


def labels(x: ArrayLike, y: ArrayLike, texts: Iterable[object]) -> Series:
    """Short texts, each just above and to the right of its point.

    Examples
    --------
    >>> labels([-1], [0], [4]).texts
    ('4',)
    """
    words = tuple(map(str, arguments.listed("texts", texts)))
    series = _series("labels", x, y, "", "ink")
    if len(words) != len(series.x):
        raise DesignError(f"{len(words)} texts for {len(series.x)} points; they must match")
    return replace(series, texts=words)


def shade(boxes: ArrayLike, label: str = "", *, color: Color = "grey") -> Series:
    """Translucent rectangles behind the curves, such as the forbidden parts of a mask.

    Parameters
    ----------
    boxes : array_like
        One (left, right, bottom, top) for each. An infinite side reaches the panel's edge.

    Examples
    --------
    >>> shade([(0.2, 0.3, -np.inf, np.inf)], "transition").x
    array([0.2, 0.3])
    """
    sides = arguments.numeric("boxes", boxes)
    if sides.size % 4 or np.isnan(sides).any():
        raise DesignError("each of the boxes needs four numbers: left, right, bottom and top")
    sides = np.clip(sides, -1e30, 1e30).reshape(-1, 4)
    return _series("shade", sides[:, :2], sides[:, 2:], label, color)
