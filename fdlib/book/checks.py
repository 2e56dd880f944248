"""Compare computed values with the ones printed in the book.

The printed values are in ``printed/*.toml``; ``docs/authoring.md`` describes the format.
"""

import json
import math
import tomllib
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from html import escape
from importlib import resources
from typing import Any

import numpy as np

from .. import arguments
from ..errors import DesignError
from . import output
from .tables import grid

LONG = 16  # on the site, a table with more rows than this scrolls


@cache
def printed() -> dict[str, Any]:
    """Every table of printed values, by name."""
    tables: dict[str, Any] = {}
    for path in sorted(resources.files(__package__).joinpath("printed").iterdir(), key=str):
        tables |= tomllib.loads(path.read_text(encoding="utf-8"))
    return tables


@dataclass(frozen=True)
class Row:
    """One printed value beside the computed one."""

    label: str
    printed: Any
    computed: Any
    expected: Any  # the printed value, or its correction
    tolerance: float
    reason: str  # why the printed value is wrong, if it is
    at_most: bool  # the aim is to do at least as well as the book

    @property
    def passes(self) -> bool:
        if isinstance(self.expected, str):
            return self.computed == self.expected
        excess = self.computed - self.expected
        return (excess if self.at_most else abs(excess)) <= self.tolerance

    def cells(self) -> list[str]:
        label = self.label + (" †" if self.reason else "")
        if isinstance(self.printed, str):
            same = "same" if self.computed == self.printed else "differs"
            return [label, self.printed, self.computed, same]
        places = max(_decimals(self.printed), _decimals(self.expected))
        if self.tolerance:
            places = max(places, math.ceil(-math.log10(self.tolerance)))
        computed = round(self.computed, places) + 0.0
        difference = round(computed - self.printed, places) + 0.0
        return [
            label,
            f"{self.printed:.{_decimals(self.printed)}f}",
            f"{computed:.{places}f}",
            f"{difference:+.{places}f}" if difference else "0",
        ]


def _decimals(value: float) -> int:
    return len(np.format_float_positional(value).partition(".")[2])


def compare(name: str, computed: dict[str, Any]) -> list[Row]:
    """The rows of one table."""
    if name not in printed():
        raise DesignError(f"name={arguments.shown(name)} has no printed values")
    figures = printed()[name]["figures"]
    if set(figures) != set(computed):
        raise DesignError(f"the table {name} compares exactly these: {', '.join(figures)}")
    return [row for key, figure in figures.items() for row in _rows(key, figure, computed[key])]


def _rows(key: str, figure: dict[str, Any], computed: Any) -> Iterator[Row]:
    values = figure["printed"] if isinstance(figure["printed"], list) else [figure["printed"]]
    results = np.ravel(computed if isinstance(values[0], str) else arguments.numeric(key, computed))
    if len(results) != len(values):
        raise AssertionError(f"{key} has {len(results)} values; the book prints {len(values)}")
    errata = {erratum.get("index", 0): erratum for erratum in figure.get("errata", [])}
    label = figure.get("label", key.replace("_", " "))
    for index, (value, result) in enumerate(zip(values, results.tolist(), strict=True)):
        erratum = errata.get(index, {})
        expected = erratum.get("corrected", value)
        tolerance = (
            figure["relative"] * abs(expected) if "relative" in figure else figure["tolerance"]
        )
        yield Row(
            label[index] if isinstance(label, list) else label.replace("{}", str(index)),
            value,
            result,
            expected,
            erratum.get("tolerance", tolerance),
            erratum.get("reason", ""),
            figure.get("at_most", False),
        )


def check(name: str, /, **computed: Any) -> None:
    """Show printed against computed values, and raise if any is past its tolerance.

    Where print is wrong, the computed value is held to the correction and the reason is shown.

    Parameters
    ----------
    name : str
        The table, usually an example's number such as ``"3.1"``.
    **computed
        A number or a list for each figure in that table.

    Raises
    ------
    AssertionError
        Naming each value that is out.

    Examples
    --------
    >>> check("lecture notes", order_estimate=59, beta=4.6)
    Traceback (most recent call last):
    AssertionError: Table lecture notes, β: computed 4.6, expected 4.55 within 0.005
    """
    rows = compare(name, computed)
    failures = [
        f"Table {name}, {row.label}: computed {row.computed}, expected {row.expected} "
        f"within {row.tolerance:g}"
        for row in rows
        if not row.passes
    ]
    if failures:
        raise AssertionError("\n".join(failures))
    notes = [f"† {reason}" for reason in dict.fromkeys(row.reason for row in rows if row.reason)]
    notes += [printed()[name]["note"]] if "note" in printed()[name] else []
    verdict = _verdict(rows)
    if len(rows) > LONG:
        rows.sort(key=lambda row: not row.reason)  # corrections first, where they can be seen
    header = ["quantity", "printed", "computed", "difference"]
    outcome = f' data-outcome="{escape(_outcome(name, rows))}"' if output.building_site() else ""
    html = (
        f'<div class="fd-checked{" fd-long" * (len(rows) > LONG)}"{outcome} '
        f'data-name="{escape(name)}"><p class="fd-verdict">{verdict}</p>'
        + grid("fd-check", header, [row.cells() for row in rows], "")
        + "".join(f'<p class="fd-note">{escape(note)}</p>' for note in notes)
        + "</div>"
    )
    output.publish({"text/plain": verdict, "text/html": html})


def _outcome(name: str, rows: list[Row]) -> str:
    """What the site's index of examples and its errata page need to know."""
    errata = [[row.reason, row.label, *row.cells()[1:3]] for row in rows if row.reason]
    return json.dumps({"name": name, "agree": len(rows) - len(errata), "errata": errata})


def _verdict(rows: list[Row]) -> str:
    sound = [row for row in rows if not row.reason]
    parts = []
    if sound:
        tolerances = {row.tolerance for row in sound}
        limit = "their tolerances" if len(tolerances) > 1 else f"{max(tolerances):.2g}"
        how = f"within {limit}" if max(tolerances) else "exactly"
        how += ", or do better" if any(row.at_most for row in sound) else ""
        parts.append(f"{len(sound)} of {len(rows)} agree with print {how}")
    if len(sound) < len(rows):
        parts.append(f"{len(rows) - len(sound)} corrected (†)")
    return "✓ " + "; ".join(parts) + "."
