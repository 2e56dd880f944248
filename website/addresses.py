"""Keep the address of each released page of source code, though its module has moved."""

import importlib
from html import escape
from pathlib import Path
from typing import Any

RELEASED = Path(__file__).with_name("released_sources.txt")
PAGE = """<!DOCTYPE html>
<html lang="en"><meta charset="utf-8"><title>Moved</title>
<script data-to="{0}">location.replace(document.currentScript.dataset.to + location.hash)</script>
<p>This code has moved: <a href="{0}">go to it</a>.</p></html>
"""


def forward(app: Any, error: Exception | None) -> None:
    """Where a page is gone, write one that leads to the module's new page, or else to the list."""
    folder = Path(app.outdir, "_modules")
    if error is not None or not folder.exists():
        return
    for name in RELEASED.read_text(encoding="utf-8").split():
        old = Path(f"{name.replace('.', '/')}.html")
        if not (folder / old).exists():
            new = f"{importlib.import_module(name).__name__.replace('.', '/')}.html"
            address = "../" * name.count(".") + (new if (folder / new).exists() else "index.html")
            (folder / old).parent.mkdir(parents=True, exist_ok=True)
            (folder / old).write_text(PAGE.format(escape(address)), encoding="utf-8")
