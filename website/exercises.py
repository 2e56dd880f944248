"""Put each starter cell in a box with its question."""

import re
from typing import Any

from docutils import nodes

from .cells import code_cells

TITLE = re.compile(r"(Exercise|Problem) (\d\.\d+|\d[A-Z])\.")


def box(app: Any, doctree: Any) -> None:
    """The question runs from a paragraph that opens "**Exercise 3.1. ...**" to the cell."""
    for cell in code_cells(doctree):
        if "starter" not in cell["cell_metadata"].get("tags", ()):
            continue
        parent, end = cell.parent, cell.parent.index(cell) + 1
        titles = [(i, TITLE.match(parent[i].astext())) for i in range(end)]
        start, title = next(((i, t) for i, t in reversed(titles) if t), (0, None))
        if title is None or not isinstance(parent[start], nodes.paragraph):
            raise ValueError(
                f"{app.env.docname}: a cell tagged 'starter' must follow a question that opens "
                "like **Exercise 3.1. Title.** or **Problem 3A. Title.**"
            )
        name = f"{title[1]}-{title[2]}".lower().replace(".", "-")
        for output in cell.children[1:]:  # the verdict is for the reader to ask for
            verdicts = [i for i, part in enumerate(output.children) if _is_verdict(part)]
            del output.children[min(verdicts, default=len(output.children)) :]
        parts = parent.children[start:end]
        del parent[start:end]
        parent.insert(start, nodes.container("", *parts, ids=[name], classes=["fd-exercise"]))
        slugs = app.env.metadata[app.env.docname].setdefault("myst_slugs", {})
        slugs[name] = (cell.line, name, title[0])


def _is_verdict(output: Any) -> bool:
    return any("data-passed" in raw.astext() for raw in output.findall(nodes.raw))
