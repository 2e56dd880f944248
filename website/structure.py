"""Site structure inferred from plain Markdown, so that notebooks need no Sphinx syntax."""

import re
from typing import Any

from docutils import nodes

EXAMPLE = re.compile(r"(Example|Design example) (\d+)\.(\d+)")
PUNCTUATION = re.compile(r"[,.;:?!)]+")
SPAN = re.compile(r'<span id="([\w-]+)">')
PROGRAM = re.compile(r"Program \d+")
NUMBERED = re.compile(r"\d+(\.\d+)+")


def name_examples(app: Any, doctree: Any) -> None:
    """Give numbered headings the ids ``example-3-14``, ``program-6`` and ``section-3-2``."""
    slugs = app.env.metadata[app.env.docname].setdefault("myst_slugs", {})
    for section in doctree.findall(nodes.section):
        title = section[0].astext()
        if match := EXAMPLE.match(title) or PROGRAM.match(title) or NUMBERED.match(title):
            name = re.sub(r"\W", "-", match[0].lower())
            name = f"section-{name}" if match.re is NUMBERED else name
            if name in slugs and slugs[name][2] != title:  # a second heading on the same program
                continue
            if name not in section["ids"]:
                section["ids"].insert(0, name)
            slugs[name] = (section.line, name, title)


def link_within(app: Any, doctree: Any) -> None:
    """Let a link go to any anchor of its own page, and to a ``<span id>`` of another."""
    slugs = app.env.metadata[app.env.docname].setdefault("myst_slugs", {})
    for raw in doctree.findall(nodes.raw):
        slugs |= {name: (raw.line, name, name) for name in SPAN.findall(raw.astext())}
    for link in list(doctree.findall(lambda node: node.tagname == "pending_xref")):
        if link["reftype"] == "myst" and not link["refdomain"] and "." not in link["reftarget"]:
            link.attributes |= {"refdomain": "doc", "reftargetid": link["reftarget"]}
            link["reftarget"] = app.env.docname


def fold_solutions(app: Any, doctree: Any) -> None:
    """Move each code cell tagged ``solution`` into the ``<details>`` that closes just above it."""
    for cell in list(doctree.findall(nodes.container)):
        if "solution" not in cell.get("cell_metadata", {}).get("tags", ()):
            continue
        closing = cell.previous_sibling()
        if not (isinstance(closing, nodes.raw) and closing.astext().strip() == "</details>"):
            raise ValueError(
                f"{app.env.docname}: a cell tagged 'solution' must follow a Markdown cell that "
                "ends with a blank line and </details>"
            )
        cell.parent.remove(closing)
        cell.parent.insert(cell.parent.index(cell) + 1, closing)


def hold_punctuation(app: Any, doctree: Any) -> None:
    """Keep a comma or a full stop on the same line as the formula before it."""
    for formula in list(doctree.findall(nodes.math)):
        after = formula.next_node(descend=False, siblings=True)
        if isinstance(after, nodes.Text) and (marks := PUNCTUATION.match(after)):
            parent, together = formula.parent, nodes.inline(classes=["fd-together"])
            parent.replace(after, nodes.Text(after[marks.end() :]))
            parent.replace(formula, together)
            together += [formula, nodes.Text(marks[0])]


def name_folds(app: Any, page: str, template: str, context: dict[str, Any], doctree: Any) -> None:
    """Let screen readers say "Show the code", as the page does, and not MyST-NB's own label."""
    if "body" in context:
        context["body"] = context["body"].replace(' aria-label="Toggle hidden content"', "")
