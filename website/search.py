"""The places that the search page can find: sections, numbered things and the reference's entries.

Sphinx's own search knows only pages, and drops numbers such as 7.4.
"""

import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from docutils import nodes

NUMBERED = re.compile(
    r"(?:design-)?(example|section|program|exercise|problem|equation|figure|table)-(\d.*)"
)
UNREAD = (
    nodes.section,
    nodes.raw,
    nodes.literal_block,
    nodes.doctest_block,
    nodes.math_block,
    nodes.system_message,
)


def set_aside(app: Any) -> None:
    """Keep Sphinx's own index out of the site. A later build reads it back, and ours is no use."""
    app.builder.searchindex_filename = str(Path(app.doctreedir, "searchindex.js"))


def collect(app: Any, doctree: Any) -> None:
    """Note each place of a page: its anchor, title, surroundings, text, code and exact names."""
    places = []
    for node in doctree.findall(nodes.Element):
        if node.tagname == "desc" and node[0]["ids"]:
            anchor = node[0]["ids"][0]
            parts = anchor.split(".")
            names = [".".join(parts[start:]) for start in range(len(parts))]
            places.append([anchor, anchor, "", _text(node[-1]), "", names])
            continue
        for anchor in node["ids"]:
            number = NUMBERED.fullmatch(anchor)
            name = f"{number[1]} {number[2].replace('-', '.')}" if number else ""
            if isinstance(node, nodes.section):
                title, text, code = _text(node[0]), _text(*node[1:]), _code(node)
                names = [name] if name else []
                if name and anchor.startswith("design-"):
                    names.append(f"design {name}")
                places.append([anchor, title, _lesson(node), text, code, names])
                break
            if name:
                title = name.title()
                places.append([anchor, title, _lesson(node), _about(node, title), "", [name]])
    app.env.metadata[app.env.docname]["places"] = places


def _about(node: Any, title: str) -> str:
    """An exercise's question, a caption, or the words that lead up to an equation."""
    if isinstance(node, nodes.math_block):
        return _text(node.previous_sibling())[-200:].partition(" ")[2]
    if title.startswith("Figure") and not isinstance(node, nodes.paragraph):
        node = node.next_node(descend=False, siblings=True)
    return _text(node.next_node(nodes.paragraph, include_self=True)).removeprefix(f"{title}. ")


def _lesson(node: Any) -> str:
    while (node := node.parent) is not None:
        if "fd-lesson" in node["classes"]:
            return _text(node[0])
    return ""


def _text(*parts: Any) -> str:
    return " ".join("".join(_words(parts)).split())


def _words(parts: Any) -> Iterator[str]:
    """A place's own prose: not that of places within it, and no solution."""
    solving = False
    for part in parts:
        if isinstance(part, nodes.raw):
            solving = "<summary>Solution" in part.astext() or (
                solving and "</details>" not in part.astext()
            )
        if solving or part is None or isinstance(part, UNREAD) or part.tagname == "desc":
            continue
        if isinstance(part, nodes.math):
            yield "…" if re.search(r"[\\{]", part.astext()) else part.astext()
        elif isinstance(part, nodes.Text):
            yield str(part)
        elif not {"fd-exercise", "cell"} & set(part["classes"]):
            yield from _words(part.children)
            yield "" if isinstance(part, nodes.Inline) else " "


def _code(section: Any) -> str:
    """The functions that a section's open cells call."""
    cells = [
        p
        for p in section
        if p.get("nb_element") == "cell_code" and not p["cell_metadata"].get("tags")
    ]
    return " ".join(sorted({n for c in cells for n in re.findall(r"([\w.]+)\(", c[0].astext())}))


def write(app: Any, error: Exception | None) -> None:
    """Write the places as a script, which a page opened from ``file://`` may load too."""
    if error is not None:
        return
    pages = [
        [app.builder.get_target_uri(page), _text(app.env.titles[page]), facts.get("places", [])]
        for page, facts in sorted(app.env.metadata.items())
        if page in app.env.titles
    ]
    content = json.dumps(pages, ensure_ascii=False, separators=(",", ":"))
    Path(app.outdir, "searchindex.js").write_text(f"window.places={content};\n", encoding="utf-8")
