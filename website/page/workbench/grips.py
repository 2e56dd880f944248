"""The corners of the mask, by which a reader of the page drags the specification.

A grip names, for each direction, the number that a drag rewrites. The page needs no other
knowledge of a specification.
"""

from typing import Any

import numpy as np

from fdlib import arguments
from fdlib.book.workbench.model import Bench
from fdlib.book.workbench.settings import spec_texts, written
from fdlib.figures import views
from fdlib.mask import Mask, Row
from fdlib.spec import Spec

from .sources import band_rows

Grip = dict[str, Any]
NARROW_DB = 6  # the walls of a lower corridor cannot be told apart in the panel of the whole gain


def _slot(
    field: str, index: int, low: float, high: float, *, offset: float = 0, scale: float = 1
) -> dict[str, Any]:
    """Number `index` of a field, which is offset + scale * coordinate and stays in (low, high)."""
    return {
        "field": field, "index": index, "low": low, "high": high, "offset": offset, "scale": scale
    }  # fmt: skip


def grips(bench: Bench) -> tuple[list[Grip], dict[str, str]]:
    """The grips, and the fields that they rewrite with single spaces between the numbers."""
    design = bench.design
    if design.bands:
        rows = band_rows(bench.settings)
        return _on_bands(rows, design.filter.fs), {"bands": "\n".join(map(written, rows))}
    if (spec := design.spec) is None:
        return [], {}
    if not isinstance(spec, Spec):
        return _on_rows(spec), spec_texts(spec)
    top = float(views.mask(design.filter, spec).y[::2].max())  # of the pass band's corridor
    around = [0.0, *spec.edges, spec.fs / 2]
    found: list[Grip] = []
    for field, word in (("passband", "Pass"), ("stopband", "Stop")):
        edges = np.atleast_1d(getattr(spec, field)).tolist()
        for index, edge in enumerate(edges):
            place = 1 + spec.edges.index(edge)
            x = _slot(field, index, around[place - 1], around[place + 1])
            label = f"{word}-band edge" + f" {index + 1}" * (len(edges) > 1)
            if field == "stopband":
                y = _slot("attenuation_db", 0, 0, 300, scale=-1)
                found.append({"panel": "gain", "label": f"{label} and attenuation", "x": x, "y": y})
            else:
                y = _slot("ripple_db", 0, 0, 40, offset=top, scale=-1)
                found.append({"panel": "gain", "label": label, "x": x, "level": 0})
                found.append({"panel": "detail", "label": f"{label} and ripple", "x": x, "y": y})
    return found, spec_texts(spec)


def _on_rows(mask: Mask) -> list[Grip]:
    """One at each end of each limit. A flat limit needs none at 0 or at half the sampling rate."""
    found: list[Grip] = []
    start = 0  # the place of the row's first word in the field
    for number, row in enumerate(mask.rows, 1):
        widths = [3 if isinstance(limit, tuple) else 1 for limit in row[2:]]  # "-40 to -60"
        narrow = np.diff(row.ends, axis=0).max() < NARROW_DB
        for side, end in enumerate(("Lower", "Upper")):
            x = _slot("rows", start + side, *_room(mask, row, side))
            label, free = f"{end} edge of row {number}", x["low"] < x["high"]
            least, greatest = row.ends[:, side].tolist()
            if narrow and free:
                level = (least + greatest) / 2
                found.append({"panel": "gain", "label": label, "x": x, "level": level})
            needed = free or (side == 1 and row.low == 0)
            for k, word in enumerate(("least", "greatest")):
                if row[2 + k] is not None and (needed or widths[k] > 1):
                    index = start + 2 + k * widths[0] + side * (widths[k] - 1)
                    bounds = (max(least, -300), 300) if k else (-300, min(greatest, 300))
                    found.append({
                        "panel": "detail" if narrow else "gain",
                        "label": f"{label} and its {word} gain",
                        "x": x,
                        "y": _slot("rows", index, *bounds),
                    })  # fmt: skip
        start += 2 + sum(widths)
    return found


def _room(mask: Mask, row: Row, side: int) -> tuple[float, float]:
    """Where an edge may go: it stops at a row that contradicts its own, and the ends stay."""
    if (edge := row[side]) in (0, mask.fs / 2):
        return edge, edge
    least, greatest = row.ends[:, side]
    walls = [r for r in mask.rows if r.ends[0].max() >= greatest or r.ends[1].min() <= least]
    if side:
        return row.low, min((r.low for r in walls if r.low >= row.high), default=mask.fs / 2)
    return max((r.high for r in walls if r.high <= row.low), default=0), row.high


def _on_bands(rows: list[list[float]], fs: float) -> list[Grip]:
    starts = np.cumsum([0, *map(len, rows)]).tolist()
    edges = sorted(
        (row[side], row[0], starts[number] + side, number, side)
        for number, row in enumerate(rows)
        for side in (0, 1)
    )
    around, found = [0.0, *(edge[0] for edge in edges), fs / 2], []
    for place, (edge, _, index, number, side) in enumerate(edges):
        if 0 < edge < fs / 2:
            gain = abs(rows[number][-2 if side else 2])
            found.append({
                "panel": "gain",
                "label": f"{'Upper' if side else 'Lower'} edge of band {number + 1}",
                "x": _slot("bands", index, around[place], around[place + 2]),
                "level": float(arguments.decibels(gain)) if gain else -40,
            })  # fmt: skip
    return found
