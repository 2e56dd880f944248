"""Anchors for the equations, figures and tables that bear the book's numbers, and links to them.

The notebooks stay plain: an equation has ``\\tag{8.57}``, a caption is a paragraph that opens with
``**Figure 8.1.**``, and the text says "equation 8.57" or "Figures 3.4 and 3.5".
"""

import re
from collections.abc import Iterator
from typing import Any

from docutils import nodes

NUMBER = r"\d\.\d+[a-d]?\b"
TAG = re.compile(rf"\\tag\{{({NUMBER})\}}")
CITATION = re.compile(
    rf"(book's\s+)?\b([Ee]quation|Figure|Table)s?\s+{NUMBER}(?:(?:,|\s+and|\s+to|\s+or)\s+{NUMBER})*"
)


def cited(text: str) -> Iterator[tuple[str, int, int, bool]]:
    """For each number cited: its anchor, its span, and whether the book's own copy is meant."""
    for citation in CITATION.finditer(text):
        for number in re.compile(NUMBER).finditer(text, *citation.span()):
            yield anchor(citation[2], number[0]), *number.span(), bool(citation[1])


def anchor(kind: str, number: str) -> str:
    """The id of "Figure 8.1" is ``figure-8-1``."""
    return f"{kind.lower()}-{number.replace('.', '-')}"


def name_targets(app: Any, doctree: Any) -> None:
    """Give each numbered thing its id. If it is shown twice, the first has it."""
    named: list[str] = []

    def name(node: Any, anchors: list[str]) -> None:
        fresh = [found for found in anchors if found not in named]
        node["ids"] += fresh
        named.extend(fresh)

    for formula in doctree.findall(nodes.math_block):
        name(formula, [anchor("equation", number) for number in TAG.findall(formula.astext())])
    for paragraph in list(doctree.findall(nodes.paragraph)):
        first = next((child for child in paragraph.children if child.astext()), None)
        if isinstance(first, nodes.strong) and CITATION.fullmatch(first.astext().rstrip(".")):
            paragraph["classes"].append("fd-caption")
            above = paragraph.previous_sibling()
            shown = isinstance(above, nodes.container) and first.astext().startswith("Figure")
            name(above if shown else paragraph, [found for found, *_ in cited(first.astext())])
    app.env.metadata[app.env.docname]["numbered"] = named


def link(app: Any, doctree: Any, here: str) -> None:
    """Turn each cited number into a link, if its target is on this page or another."""
    pages = [*sorted(app.env.metadata, reverse=True), here]  # the last one wins
    homes = {name: page for page in pages for name in app.env.metadata[page].get("numbered", ())}
    texts = [
        (paragraph, child)
        for paragraph in doctree.findall(nodes.paragraph)
        for child in paragraph.children
        if isinstance(child, nodes.Text)
    ]
    for parent, text in texts:
        words = str(text)
        parts, done = [], 0
        for name, start, end, _ in cited(words):
            if name in homes:
                address = f"{app.builder.get_relative_uri(here, homes[name])}#{name}"
                number = nodes.reference("", words[start:end], refuri=address, internal=True)
                parts += [nodes.Text(words[done:start]), number]
                done = end
        if parts:
            parent.replace(text, [*parts, nodes.Text(words[done:])])
