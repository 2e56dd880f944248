"""Mark each code cell of a notebook's page as runnable, and store the notebook for download."""

import json
import re
from html import escape
from itertools import takewhile
from pathlib import Path
from typing import Any

from docutils import nodes

from . import assets, mentions

FIGURE = re.compile(r'<figure class="fd-explorer" data-function="([^"]*)"')
CHECKED = '<details class="fd-checked"'
BUTTONS = {"copy-code": "Copy", "edit": "Edit", "run": "Run", "stop": "Stop", "restore": "Reset"}


def code_cells(doctree: Any) -> list[Any]:
    """The containers that MyST-NB makes for code cells."""
    return [n for n in doctree.findall(nodes.container) if n.get("nb_element") == "cell_code"]


def note_notebook(app: Any, doctree: Any) -> None:
    """Give each cell its id in the notebook, and each explorer an id from its function's name."""
    cells, path = code_cells(doctree), Path(app.env.doc2path(app.env.docname))
    if not cells or path.suffix != ".ipynb":
        return
    notebook = json.loads(path.read_text(encoding="utf-8"))
    for node in cells:
        index = node["cell_index"]
        node["ids"].insert(0, f"cell-{notebook['cells'][index].setdefault('id', f'n{index}')}")
    for cell in notebook["cells"]:
        cell["source"] = "".join(cell["source"])
        if cell["cell_type"] == "code":
            cell |= {"outputs": [], "execution_count": None}
    content = json.dumps({"name": path.name, "notebook": notebook | {"nbformat_minor": 5}})
    script = assets.save(f"document.currentScript.data={content};\n".encode(), ".js")
    app.env.metadata[app.env.docname]["notebook_script"] = script

    taken: set[str] = set()

    def named(match: re.Match[str]) -> str:
        name = "explorer-" + "-".join(re.findall(r"[A-Za-z0-9]+", match[1]))
        while name in taken:
            name += "-again"
        taken.add(name)
        return f'{match[0]} id="{name}"'

    for raw in doctree.findall(nodes.raw):
        raw.children = [nodes.Text(FIGURE.sub(named, raw.astext()))]


def equip(app: Any, doctree: Any, page: str) -> None:
    """Add the classes and the buttons that ``cell.js`` looks for."""
    script = app.env.metadata[page].get("notebook_script")
    if not script:
        return
    cells = code_cells(doctree)
    linker = mentions.Linker(app, page)
    for node in cells:
        parts = {child.get("nb_element"): child for child in node.findall(nodes.container)}
        if "cell_code_source" not in parts:
            continue
        node["classes"].append("fd-cell")
        editor = parts["cell_code_source"]
        editor["classes"].append("fd-editor")
        listing = linker.listing(editor.astext())
        editor.children = [_html(listing.replace("<pre>", '<pre tabindex="0">', 1))]
        if "cell_code_output" not in parts:
            parts["cell_code_output"] = nodes.container(classes=["cell_output"])
            node += parts["cell_code_output"]
        parts["cell_code_output"]["classes"].append("fd-output")
        _fold_checks(parts["cell_code_output"])
        buttons = "".join(
            f'<button type="button" class="fd-{name}"{" disabled" * (name in ("stop", "restore"))}>'
            f"{text}</button>"
            for name, text in BUTTONS.items()
        )
        node.insert(1, _html(f'<div class="fd-tools">{buttons}</div>'))
    section = doctree.next_node(nodes.section)
    place = len(section) if page == app.config.root_doc else 1  # the front page opens on its figure
    section.insert(place, _html(f'<div class="fd-page" data-notebook="{escape(script)}"></div>'))


def _fold_checks(output: Any) -> None:
    """If a cell's output ends with several comparisons with print, fold them under one line."""
    texts = [part.astext() for part in output.children]
    count = len(list(takewhile(lambda text: CHECKED in text, reversed(texts))))
    if count < 2:
        return
    summaries = " ".join(text.partition("</summary>")[0] for text in texts[-count:])
    lines = set(re.findall(r"✓ [^<]*\.", summaries))
    marks = " or ".join(mark for mark in "†‡" if any(mark in line for line in lines))
    line = "✓ Compared with the book" + (
        f": values marked {marks} differ." if marks else ", and agrees."
    )
    if len(lines) == 1 and not marks:
        line = lines.pop()
    output.insert(
        len(texts) - count, _html(f'{CHECKED}><summary class="fd-verdict">{line}</summary>')
    )
    output += _html("</details>")


def _html(text: str) -> Any:
    return nodes.raw("", text, format="html")
