"""Two tables of what the checks found while the notebooks ran.

``{checks} examples`` lists the worked examples, and ``{checks} errata`` the misprints.
"""

import json
import re
from collections.abc import Iterator
from html import escape, unescape
from itertools import groupby
from typing import Any, NamedTuple

from docutils import nodes
from docutils.parsers.rst import Directive, directives

from fdlib.book.printed.checks import HEADERS
from fdlib.book.tables import grid

from .structure import EXAMPLE

COUNTS = ("agree", "corrected", "explained")
OUTCOME = re.compile(r'<details class="fd-checked" data-outcome="([^"]*)"')


class Placeholder(nodes.Element):  # type: ignore[misc]
    """Stands for a table until every notebook has run."""


class Checks(Directive):  # type: ignore[misc]
    required_arguments = 1

    def run(self) -> list[Any]:
        env = self.state.document.settings.env
        env.metadata[env.docname]["lists_checks"] = True
        return [Placeholder(kind=directives.choice(self.arguments[0], ("examples", "errata")))]


def collect(app: Any, doctree: Any) -> None:
    """Note a page's sections, with the outcomes of the checks in each.

    A worked example takes in its subsections.
    """
    found: dict[str, tuple[str, list[Any]]] = {}

    def visit(node: Any, anchor: str, within_example: bool) -> None:
        if isinstance(node, nodes.section) and not within_example:
            anchor, title = node["ids"][0], node[0].astext()
            found[anchor], within_example = (title, []), bool(EXAMPLE.match(title))
        if isinstance(node, nodes.raw):
            for outcome in OUTCOME.findall(node.astext()):
                found[anchor][1].append(json.loads(unescape(outcome)))
        for child in node.children:
            visit(child, anchor, within_example)

    visit(doctree, "", False)
    app.env.metadata[app.env.docname]["checks"] = found


def pages_to_rewrite(app: Any, env: Any) -> list[str]:
    """These tables depend on other pages, so they are written on every build."""
    return [page for page, facts in env.metadata.items() if facts.get("lists_checks")]


def fill(app: Any, doctree: Any, here: str) -> None:
    """Replace each placeholder with its table."""
    for placeholder in list(doctree.findall(Placeholder)):
        write = _examples if placeholder["kind"] == "examples" else _errata
        placeholder.replace_self(nodes.raw("", write(_sections(app, here)), format="html"))


class Section(NamedTuple):
    chapter: str
    title: str
    address: str
    outcomes: list[Any]


def _sections(app: Any, here: str) -> Iterator[Section]:
    """Every section of the book, in order."""
    for page, facts in sorted(app.env.metadata.items()):
        for anchor, (title, outcomes) in facts.get("checks", {}).items():
            address = escape(f"{app.builder.get_relative_uri(here, page)}#{anchor}")
            yield Section(app.env.titles[page].astext(), title, address, outcomes)


def _examples(sections: Iterator[Section]) -> str:
    rows = []
    for _, title, address, outcomes in sections:
        if EXAMPLE.match(title):
            counts = [sum(outcome[kind] for outcome in outcomes) for kind in COUNTS]
            shown = [str(count or "") for count in counts]
            if not any(counts):
                shown[0] = "only formulas printed" if outcomes else "no number printed"
            rows.append([f'<a href="{address}">{escape(title)}</a>', *shown])
    header = ["example", "printed values that agree", *COUNTS[1:]]
    return grid("fd-table", header, rows, f"{len(rows)} worked examples", raw=True)


def _errata(sections: Iterator[Section]) -> str:
    chapters: dict[str, list[str]] = {}
    for chapter, title, address, outcomes in sections:
        for outcome in outcomes:
            place = _place(outcome["name"], title)
            for (reason, in_print), group in groupby(outcome["errata"], key=lambda row: row[:2]):
                rows = [[label, was, _trimmed(now)] for *_, label, was, now in group]
                chapters.setdefault(chapter, []).append(
                    f'<div class="fd-erratum"><p><a href="{address}">{escape(place)}</a>. '
                    f"{escape(reason)}</p>"
                    f"{grid('fd-table', HEADERS[in_print][:3], rows, '')}</div>"
                )
    return "".join(f"<h2>{escape(name)}</h2>{''.join(parts)}" for name, parts in chapters.items())


def _place(name: str, section: str) -> str:
    """Where in the book a table is: its own name, unless that is a bare number."""
    if name[0].isalpha():
        return name[0].upper() + name[1:]
    example = EXAMPLE.match(section)
    return example[0] if example else f"Section {name}"


def _trimmed(value: str) -> str:
    return value.rstrip("0").rstrip(".") if re.fullmatch(r"-?\d+\.\d+", value) else value
