"""Take from the theme's style and script what slows a long page and does nothing for it."""

import re
from collections.abc import Iterator
from importlib import resources
from pathlib import Path
from typing import Any

# The theme measures each of these whenever the page changes, which lays out the hidden lessons.
MEASURED = "pre, .nboutput > .output_area, .cell_output > .output, .jp-RenderedHTMLCommon"
RULE = re.compile(r"(?<=[{}])([^{}@]+)\{[^{}]*\}")
PUT_TOGETHER = re.compile(r"bs-tooltip|tooltip-")  # class names that Bootstrap builds from parts
TERMINAL_COLOUR = re.compile(r"div\.highlight \.-Color\[class\*=([\w-]+)\] \{[^{}]*\}\s*")


def trim(app: Any, error: Exception | None) -> None:
    """Rewrite the built copies. Nine tenths of Bootstrap's rules match nothing on our pages."""
    if error is not None:
        return
    (source,) = Path(str(resources.files("pydata_sphinx_theme"))).glob("theme/*/static")
    site = Path(app.outdir)
    name = "scripts/pydata-sphinx-theme.js"
    script = (source / name).read_text(encoding="utf-8")
    if MEASURED not in script:
        raise RuntimeError("the theme's script has changed; see website/theme.py")
    script = script.replace(MEASURED, f":is({MEASURED}):not([hidden] *)")
    (site / "_static" / name).write_text(script, encoding="utf-8")

    # Sphinx's script would wipe the history's state, by which Back returns to the reader's place.
    marker = site / "_static" / "sphinx_highlight.js"
    script = marker.read_text(encoding="utf-8")
    script = script.replace("replaceState({},", "replaceState(history.state,")
    marker.write_text(script, encoding="utf-8")

    used = set(re.findall(r"[\w-]+", " ".join(_classes(site))))
    name = "styles/bootstrap.css"
    style = (source / name).read_text(encoding="utf-8")
    (site / "_static" / name).write_text(_kept(style, used), encoding="utf-8")

    # Most of the notebooks' style sheet is a terminal's 256 colours.
    style = (resources.files("myst_nb") / "static" / "mystnb.css").read_text(encoding="utf-8")
    colours = " ".join(name for name in used if name.startswith("-Color"))
    style = TERMINAL_COLOUR.sub(lambda rule: rule[0] * (rule[1] in colours), style)
    for sheet in site.glob("_static/mystnb.*.css"):
        sheet.write_text(style, encoding="utf-8")


def _classes(site: Path) -> Iterator[str]:
    """Text that holds every class which a page has, or which a script may give it."""
    for page in site.rglob("*.html"):
        yield from set(re.findall(r'class="([^"]*)"', page.read_text(encoding="utf-8")))
    for script in (*site.glob("_static/*.js"), *site.glob("_static/scripts/*.js")):
        yield script.read_text(encoding="utf-8")


def _kept(style: str, used: set[str]) -> str:
    def possible(selector: str) -> bool:
        names = re.findall(r"\.([a-z][\w-]*)", re.sub(r":not\([^)]*\)", "", selector))
        return all(name in used or PUT_TOGETHER.match(name) for name in names)

    style = RULE.sub(lambda rule: rule[0] * any(map(possible, rule[1].split(","))), style)
    return re.sub(r"@media[^{}]*\{\}", "", style)
