"""Block diagrams, built from the same marks as the plots so that both renderers draw them."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from .. import arguments
from ..arguments import Complexes
from ..errors import DesignError
from .scene import Panel
from .series import Color, Series, dots, labels, line

# Outlines about the origin, in grid units. Points are complex numbers, so a product turns them.
RING = 0.24 * np.exp(2j * np.pi * np.linspace(0, 1, 25))
BOX = np.array([0.38 + 0.28j, -0.38 + 0.28j, -0.38 - 0.28j, 0.38 - 0.28j, 0.38 + 0.28j])
TRIANGLE = 0.18 * np.array([1, -1 + 1j, -1 - 1j, 1])
ARROWHEAD = np.array([-0.13 + 0.07j, 0, -0.13 - 0.07j])


def diagram(
    title: str, *wires: Sequence[Sequence[Any]], blocks: Sequence[Sequence[Any]] = ()
) -> Panel:
    """A block diagram, as a panel. A grid of about 7 by 4 fills half a row.

    Parameters
    ----------
    title : str
    *wires : list of (column, row) or (column, row, text)
        The points that a signal visits, in order, with rows counted downwards. The text puts a
        part there: `"+"` is an adder, `"[z⁻¹]"` a box, `"*b₀"` a multiplier, and anything else
        names the signal. Other wires reach the same part by its position alone.
    blocks : list of (left, right, top, bottom, text), optional
        Boxes of any size, for parts with several ports. Wires start and end on their sides.

    Examples
    --------
    >>> diagram(
    ...     "First difference",
    ...     [(0, 0, "x"), (1, 0), (4, 0, "+"), (5, 0, "y")],
    ...     [(1, 0), (1, 1), (2, 1, "[z⁻¹]"), (3, 1, "*−1"), (4, 1), (4, 0)],
    ... ).series[-1].texts
    ('x', '+', 'y', 'z⁻¹', '−1')
    """
    parts: dict[complex, str] = {}
    paths = [_path(wire, parts) for wire in wires]
    if not paths:
        raise DesignError("wires is empty; give at least one list of points")
    visits = Counter(point for path in paths for point in path)
    strokes: list[Complexes] = []
    headings = {}
    for path in paths:
        for start, end in pairwise(path):
            heading = headings[end] = (end - start) / abs(end - start)
            headings.setdefault(start, heading)
            before, after = (_reach(parts.get(point, ""), heading) for point in (start, end))
            strokes.append(np.array([start + before * heading, end - after * heading]))
            entering = after and not parts[end].startswith("*")
            if entering or (end == path[-1] and visits[end] == 1):
                strokes.append(strokes[-1][-1] + ARROWHEAD * heading)

    outlines: list[Complexes] = []
    places, texts = [], []
    for point, text in parts.items():
        aside = 0.46 if abs(headings[point].imag) > 0.9 else 0.36j
        if text == "+" or text.startswith("["):
            outlines.append(point + (RING if text == "+" else BOX))
            aside = 0
        elif text.startswith("*"):
            outlines.append(point + TRIANGLE * headings[point])
        places.append(point + aside)
        texts.append(text.strip("*[]"))
    corners: list[complex] = []
    for block in arguments.listed("blocks", blocks):
        outline, text = _block(block)
        outlines.append(outline)
        corners.extend(outline)
        places.append(outline[:4].mean())
        texts.append(text)
    forks = [p for p, count in visits.items() if count > 1 and not _reach(parts.get(p, ""), 1)]
    x, y = np.real([*visits, *corners]), np.imag([*visits, *corners])
    return Panel(
        title,
        _joined(strokes, "grey"),
        _joined(outlines, "blue"),
        dots(np.real(forks), np.imag(forks), color="grey"),
        replace(labels(np.real(places), np.imag(places), texts), kind="captions"),
        xlabel="", ylabel="", equal=True,
        xlim=(x.min() - 0.6, x.max() + 0.6), ylim=(y.min() - 0.4, y.max() + 0.6),
    )  # fmt: skip


def _path(wire: object, parts: dict[complex, str]) -> list[complex]:
    """A wire's points. The parts that it names are added to `parts`."""
    path: list[complex] = []
    for point in arguments.listed("a wire", wire):
        point = arguments.listed("a point of a wire", point)
        if len(point) not in (2, 3):
            raise DesignError(f"the point {point} must be (column, row) or (column, row, text)")
        path.append(arguments.number("column", point[0]) - 1j * arguments.number("row", point[1]))
        if len(point) == 3:
            parts[path[-1]] = str(point[2])
    if len(path) < 2 or any(a == b for a, b in pairwise(path)):
        raise DesignError("a wire needs at least two points, each different from the last")
    return path


def _block(block: object) -> tuple[Complexes, str]:
    """A block's closed outline and its text."""
    given = arguments.listed("a block", block)
    if len(given) != 5:
        raise DesignError(f"the block {given} must be (left, right, top, bottom, text)")
    left, top = arguments.number("left", given[0]), arguments.number("top", given[2])
    right = arguments.number("right", given[1], above=left)
    bottom = arguments.number("bottom", given[3], above=top)
    columns, rows = np.array([[left, right, right, left, left], [top, top, bottom, bottom, top]])
    return columns - 1j * rows, str(given[4])


def _reach(text: str, heading: complex) -> float:
    """How far a part extends from its centre along a wire."""
    if text.startswith("["):
        return 1 / max(abs(heading.real) / BOX[0].real, abs(heading.imag) / BOX[0].imag)
    return abs(RING[0] if text == "+" else TRIANGLE[0] if text.startswith("*") else 0)


def _joined(pieces: list[Complexes], color: Color) -> Series:
    """One series with a gap after each piece."""
    points = np.concatenate([[], *(np.append(piece, complex(np.nan, np.nan)) for piece in pieces)])
    return line(points.real, points.imag, color=color)
