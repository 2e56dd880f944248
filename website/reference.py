"""Two directives for the API reference.

``drawn`` runs its code, which ends by calling ``show``, and puts the figure into the entry above.
``overview`` names pages, and becomes a table of the entries on each.
"""

import re
import warnings
from html import escape
from typing import Any, NamedTuple

import numpy as np
from docutils import nodes
from docutils.parsers.rst import Directive
from sphinx import addnodes

import fdlib
from fdlib import book

from . import host

BACK_LINK = re.compile(r'(class="viewcode-back" href="[^"#]*/(\w+)\.html#)([\w.]+)"')


class Figure(nodes.container):  # type: ignore[misc]
    """A figure that has still to be moved into its entry."""


class Placeholder(nodes.Element):  # type: ignore[misc]
    """Stands for one page's table until every page has been read."""


class Entry(NamedTuple):
    name: str  # in full, which is also its anchor
    summary: str
    members: list[str]


class Drawn(Directive):  # type: ignore[misc]
    has_content = True

    def run(self) -> list[Any]:
        code, made = "\n".join(self.content), []

        def show(*panels: book.Panel, alt: str) -> None:
            figure = host.stored(book.Explorer(lambda: book.Scene(*panels), alt, {}))
            made.append(_html(f'{figure}<p class="fd-caption">{escape(alt)}</p>'))

        names = {name: getattr(each, name) for each in (book, fdlib) for name in each.__all__}
        with warnings.catch_warnings(action="error", category=fdlib.DesignWarning):
            exec(code, names | {"np": np, "show": show})
        if not made:
            raise self.error("this code never calls show")
        opening = _html('<details class="fd-drawn"><summary>Show the code</summary>')
        listing = nodes.literal_block(code, code, language="python")
        return [Figure("", *made, opening, listing, _html("</details>"))]


class Overview(Directive):  # type: ignore[misc]
    required_arguments, final_argument_whitespace = 1, True

    def run(self) -> list[Any]:
        env = self.state.document.settings.env
        env.metadata[env.docname]["lists_entries"] = True
        folder = env.docname.rpartition("/")[0]
        return [Placeholder(page=f"{folder}/{name}") for name in self.arguments[0].split()]


def collect(app: Any, doctree: Any) -> None:
    """Note a page's entries, and put each figure under the opening prose of the one above it."""
    entries, content = [], None
    for node in list(doctree.findall(lambda node: isinstance(node, addnodes.desc | Figure))):
        if isinstance(node, Figure):
            assert content is not None, "a figure must follow an entry"
            node.parent.remove(node)
            prose = [isinstance(child, nodes.paragraph) for child in content.children]
            content.insert([*prose, False].index(False), nodes.container("", *node.children))
        elif not isinstance(node.parent, addnodes.desc_content):
            content = node[-1]
            name, *members = (s["ids"][0] for s in node.findall(addnodes.desc_signature))
            summary = content.next_node(nodes.paragraph)
            entries.append(Entry(name, summary.astext() if summary else "", members))
    app.env.metadata[app.env.docname]["entries"] = entries


def keep_quotes(app: Any, domain: str, kind: str, content: Any) -> None:
    """An entry's quotation marks stay straight, so that ``"even"`` can be pasted into code."""
    content["support_smartquotes"] = False


def mend_back_links(
    app: Any, page: str, template: str, context: dict[str, Any], doctree: Any
) -> None:
    """Sphinx leads back from the source as if all of a module's entries were in one package."""
    if not page.startswith("_modules/"):
        return

    def mended(match: re.Match[str]) -> str:
        entries = app.env.metadata[f"chapters/{match[2]}"].get("entries", [])
        anchors = [name for entry in entries for name in (entry.name, *entry.members)]
        parts = match[3].split(".")
        endings = (f".{'.'.join(parts[start:])}" for start in range(len(parts)))
        found = (name for ending in endings for name in anchors if f".{name}".endswith(ending))
        return f'{match[1]}{next(found, match[3])}"'

    context["body"] = BACK_LINK.sub(mended, context["body"])


def pages_to_rewrite(app: Any, env: Any) -> list[str]:
    """An overview depends on other pages, so it is written on every build."""
    return [page for page, facts in env.metadata.items() if facts.get("lists_entries")]


def fill(app: Any, doctree: Any, page: str) -> None:
    """Write the tables. Each link bears its entry's anchor, so an address on this page finds it."""
    for node in list(doctree.findall(Placeholder)):
        if (other := node["page"]) not in app.env.titles:  # a build of only some pages
            node.parent.remove(node)
            continue
        address = escape(app.builder.get_relative_uri(page, other))
        title = escape(app.env.titles[other].astext())
        rows = "".join(_row(entry, address) for entry in app.env.metadata[other]["entries"])
        table = _html(
            f'<p class="rubric"><a href="{address}">{title}</a></p>'
            f'<table class="autosummary table"><tbody>{rows}</tbody></table>'
        )
        node.replace_self(nodes.container("", table))  # raw HTML would drop the module's anchor


def _row(entry: Entry, address: str) -> str:
    def link(name: str) -> str:
        short = name.rpartition(".")[2]
        return f'<a id="{name}" href="{address}#{name}"><code>{short}</code></a>'

    members = f'<p class="fd-members">{" ".join(map(link, entry.members))}</p>'
    summary = f"<p>{escape(entry.summary)}</p>" + members * bool(entry.members)
    return f"<tr><td>{link(entry.name)}</td><td>{summary}</td></tr>"


def _html(text: str) -> Any:
    return nodes.raw("", text, format="html")
