"""Compare computed values with the ones printed in the book.

The printed values are in the TOML files here; ``docs/authoring.md`` describes the format.
"""

import math
import tomllib
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from html import escape
from pathlib import Path
from typing import Any

import numpy as np

from ... import arguments
from ...errors import DesignError
from .. import output
from ..tables import grid

SOURCES = {True: "print", False: "the printed formulas"}
HEADERS = {
    True: ["quantity", "printed", "computed", "difference"],
    False: ["quantity", "our value of the formula", "computed", "difference"],
}


@cache
def printed(pattern: str = "[0-9]*.toml") -> dict[str, Any]:
    """Every table of printed values, by name: by default, those of the chapters' files."""
    tables: dict[str, Any] = {}
    for path in sorted(Path(__file__).parent.glob(pattern)):
        for name, table in tomllib.loads(path.read_text(encoding="utf-8")).items():
            words = {key: table.pop(key) for key in ("title", "note") if key in table}
            common = {"tolerance": table.pop("tolerance")} if "tolerance" in table else {}
            model = tables[table.pop("like")] if "like" in table else {"figures": {}}
            for key, figure in table.items():
                theirs = model["figures"].get(key, {})
                shared = {field: theirs[field] for field in ("label", "tolerance") if theirs}
                table[key] = _in_full(name, key, shared | common | figure)
            tables[name] = model | words | {"figures": table}
    return tables


def _in_full(name: str, key: str, figure: dict[str, Any]) -> dict[str, Any]:
    """A figure with what its file leaves to the rules, and an erratum or remark for each index."""
    for kind, field in (("errata", "corrected"), ("remarks", "expected")):
        if entry := figure.get(kind):
            pairs = zip(_listed(entry.get("index", 0)), _listed(entry[field]), strict=True)
            figure[kind] = [entry | {"index": index, field: value} for index, value in pairs]
    if "now" in figure:
        return printed()[name]["figures"][figure.pop("now")] | figure
    values = _listed(figure.get("printed", figure.get("evaluated")))
    places = max(0 if isinstance(value, str) else _decimals(value) for value in values)
    label = "h({})" if key in ("taps", "h") else key.replace("_", " ")
    return {"label": label, "tolerance": float(f"0.5e-{places}") if places else 0} | figure


def _listed(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [value]


@dataclass(frozen=True)
class Row:
    """One of the book's values beside the computed one."""

    label: str
    printed: Any
    computed: Any
    expected: Any  # the printed value, or its correction
    tolerance: float
    reason: str  # why the printed value is wrong, if it is
    at_most: bool  # the aim is to do at least as well as the book
    remark: str  # why the two differ although print is right, if they do
    in_print: bool  # false if the book gives a formula, and the number is our value of it

    @property
    def passes(self) -> bool:
        if isinstance(self.expected, str):
            return self.computed == self.expected
        excess = self.computed - self.expected
        return (excess if self.at_most else abs(excess)) <= self.tolerance

    def cells(self) -> list[str]:
        label = self.label + (" †" if self.reason else " ‡" if self.remark else "")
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
    retired = printed("retired.toml").get(name, {}).get("figures", {})
    figures = printed()[name]["figures"] | {k: retired[k] for k in retired if k in computed}
    if not computed or not set(computed) <= set(figures):
        raise DesignError(f"the table {name} compares these: {', '.join(figures)}")
    given = [key for key in figures if key in computed]
    return [row for key in given for row in _rows(key, figures[key], computed[key])]


def _rows(key: str, figure: dict[str, Any], computed: Any) -> Iterator[Row]:
    values = _listed(figure.get("printed", figure.get("evaluated")))
    results = np.ravel(computed if isinstance(values[0], str) else arguments.numeric(key, computed))
    if len(results) != len(values):
        raise AssertionError(f"{key} has {len(results)} values; the book prints {len(values)}")
    errata, remarks = (
        {entry.get("index", 0): entry for entry in figure.get(kind, [])}
        for kind in ("errata", "remarks")
    )
    label = figure.get("label", key)
    for index, (value, result) in enumerate(zip(values, results.tolist(), strict=True)):
        erratum, remark = errata.get(index, {}), remarks.get(index, {})
        expected = erratum.get("corrected", remark.get("expected", value))
        tolerance = (
            figure["relative"] * abs(expected) if "relative" in figure else figure["tolerance"]
        )
        tolerance = tolerance[index] if isinstance(tolerance, list) else tolerance
        yield Row(
            label[index] if isinstance(label, list) else label.replace("{}", str(index)),
            value,
            result,
            expected,
            (erratum or remark).get("tolerance", tolerance),
            erratum.get("reason", ""),
            figure.get("at_most", False),
            remark.get("reason", ""),
            "printed" in figure,
        )


def check(name: str, /, **computed: Any) -> None:
    """Say that computed values agree with print, or raise if any is past its tolerance.

    The table is folded under that line. Where print is wrong, the computed value is held to the
    correction and the reason is shown.

    Parameters
    ----------
    name : str
        The table, usually an example's number such as ``"3.1"``.
    **computed
        A number or a list for each figure in that table, or for some of them.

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
    notes = [f"† {row.reason}" for row in rows if row.reason]
    notes += [f"‡ {row.remark}" for row in rows if row.remark]
    notes += [printed()[name]["note"]] if "note" in printed()[name] else []
    groups = {kind: [row for row in rows if row.in_print == kind] for kind in HEADERS}
    groups = {kind: group for kind, group in groups.items() if group}
    widest = max(row.tolerance for row in rows)
    notes += [f"The widest tolerance is {widest:.2g}." if widest else "The comparison is exact."]
    verdict, title = _verdict(rows), printed()[name].get("title", "")
    outcome = site.outcome(name, rows) if (site := output.site()) else ""
    html = (
        f'<details class="fd-checked"{outcome} data-name="{escape(name)}">'
        f'<summary class="fd-verdict">{verdict} <i>{escape(title)}</i></summary>'
        + "".join(
            grid("fd-check", HEADERS[kind], [row.cells() for row in group], "")
            for kind, group in groups.items()
        )
        + "".join(f'<p class="fd-note">{escape(note)}</p>' for note in dict.fromkeys(notes))
        + "</details>"
    )
    output.publish({"text/plain": verdict, "text/html": html})


def _verdict(rows: list[Row]) -> str:
    """One line, which never calls our value of a formula printed."""
    sound = [row for row in rows if not (row.reason or row.remark)]
    kinds = {row.in_print for row in sound or rows}
    source = " and ".join(name for kind, name in SOURCES.items() if kind in kinds)
    corrected = sum(bool(row.reason) for row in rows)
    counts = {"corrected (†)": corrected, "explained (‡)": len(rows) - len(sound) - corrected}
    others = " and ".join(f"{n} value{'s' * (n > 1)} {how}" for how, n in counts.items() if n)
    if not sound:
        return f"✓ Differs from {source}: {others}."
    better = ", or does better" * any(row.at_most for row in sound)
    return f"✓ Agrees with {source}{better}{others and f', apart from {others}'}."
