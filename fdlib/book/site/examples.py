"""The ``example-index`` directive: a table of what the checks found while the notebooks ran."""

import html
import re
from typing import Any

from docutils import nodes
from docutils.parsers.rst import Directive

from ..tables import linked_grid
from .structure import EXAMPLE

CHECKED = re.compile(r'class="fd-checked" data-agree="(\d+)" data-corrected="(\d+)"')


class Placeholder(nodes.Element):  # type: ignore[misc]
    """Stands for the index until every notebook has run."""


class ExampleIndex(Directive):  # type: ignore[misc]
    def run(self) -> list[Any]:
        env = self.state.document.settings.env
        env.metadata[env.docname]["lists_examples"] = True
        return [Placeholder()]


def collect(app: Any, doctree: Any) -> None:
    """Note each worked example of a page, with the outcome of the checks in it."""
    found = []
    for section in doctree.findall(nodes.section):
        if EXAMPLE.match(title := section[0].astext()):
            counts = CHECKED.findall("".join(raw.astext() for raw in section.findall(nodes.raw)))
            agree, corrected = (sum(int(pair[i]) for pair in counts) for i in (0, 1))
            found.append((section["ids"][0], title, agree, corrected))
    app.env.metadata[app.env.docname]["examples"] = found


def pages_to_rewrite(app: Any, env: Any) -> list[str]:
    """The index depends on other pages, so it is written on every build."""
    return [page for page, facts in env.metadata.items() if facts.get("lists_examples")]


def fill(app: Any, doctree: Any, here: str) -> None:
    """Replace each placeholder with the table."""
    for placeholder in list(doctree.findall(Placeholder)):
        rows = []
        for page, facts in sorted(app.env.metadata.items()):
            for anchor, title, agree, corrected in facts.get("examples", ()):
                address = html.escape(f"{app.builder.get_relative_uri(here, page)}#{anchor}")
                link = f'<a href="{address}">{html.escape(title)}</a>'
                outcome = [agree, corrected] if agree + corrected else ["none printed", ""]
                rows.append([link, *map(str, outcome)])
        header = ["example", "values that agree", "corrected"]
        table = linked_grid("fd-table fd-index", header, rows, f"{len(rows)} worked examples")
        placeholder.replace_self(nodes.raw("", table, format="html"))
