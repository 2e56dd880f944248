"""Output while the site is built: pictures, sounds and stored scenes become files."""

import base64
import itertools
import json
import math
import zlib
from collections.abc import Callable, Sequence
from html import escape
from typing import TYPE_CHECKING

from fdlib.book import output
from fdlib.book.explorers.controls import Slider
from fdlib.book.explorers.explorer import Explorer, caption
from fdlib.book.notebook.host import publish
from fdlib.book.notebook.picture import Painter, still
from fdlib.book.printed.checks import Row
from fdlib.errors import DesignError
from fdlib.figures.scene import ROW_HEIGHT, WIDTH, Scene

from .assets import save as address
from .page import markup
from .page.store import packed

if TYPE_CHECKING:
    from fdlib.book.workbench import Workbench

__all__ = ["address", "form", "outcome", "publish", "show_explorer"]

MAX_STATES = 2000
MAX_BYTES = 1_500_000


def stored(explorer: Explorer) -> str:
    """Store a picture of the opening scene and the scene of every setting, and return the HTML."""
    opening, sliders = explorer.opening(), list(explorer.sliders.values())
    picture = address(still(Painter(), opening, []), ".png")
    grid = [] if explorer.has_entries else sliders  # free text has no grid to store
    scene_at = explorer.scene_at if grid else lambda _: opening
    scenes = address(stored_scenes(scene_at, grid), ".js")
    lines = "<br>".join(map(escape, caption(sliders, opening)))
    height = ROW_HEIGHT * ((len(opening.panels) + 1) // 2)
    fallback = (
        f'<div class="fd-still"><img src="{picture}" alt="{escape(explorer.alt)}" loading="lazy" '
        f'width="{WIDTH}" height="{height}"><p>{lines}</p></div>'
    )
    facts = f' data-scenes="{scenes}"' + " data-opening-only" * explorer.has_entries
    return markup.figure(explorer, opening, fallback, facts)


def stored_scenes(scene_at: Callable[[Sequence[int]], Scene], sliders: Sequence[Slider]) -> bytes:
    """The script that holds every scene, with the last slider changing fastest.

    It is a script because a page opened from ``file://`` may load scripts but not fetch data. It
    hands ``scenes.js`` the packed scenes as one deflated block.
    """
    count = math.prod(len(slider.values) for slider in sliders)
    if count > MAX_STATES:
        raise DesignError(
            f"the sliders have {count} combinations and the site stores at most {MAX_STATES}; "
            "use coarser steps"
        )
    positions = itertools.product(*(range(len(slider.values)) for slider in sliders))
    block = base64.b64encode(zlib.compress(packed(map(scene_at, positions))))
    if len(block) > MAX_BYTES:
        raise DesignError(
            f"the {count} scenes take {len(block)} bytes and the limit is {MAX_BYTES}; "
            "use coarser steps or fewer points"
        )
    return b'document.currentScript.data="' + block + b'";\n'


def show_explorer(explorer: Explorer) -> None:
    """Publish an explorer as a cell's output."""
    output.publish({"text/plain": explorer.summary, "text/html": stored(explorer)})


def outcome(name: str, rows: list[Row]) -> str:
    """The attribute in which a check tells the index of examples and the errata page its facts."""
    in_print = [row for row in rows if row.in_print]
    facts = {
        "name": name,
        "rows": len(rows),
        "agree": sum(not (row.reason or row.remark) for row in in_print),
        "corrected": sum(bool(row.reason) for row in in_print),
        "explained": sum(bool(row.remark) for row in in_print),
        "errata": [[r.reason, r.in_print, r.label, *r.cells()[1:3]] for r in rows if r.reason],
    }
    return f' data-outcome="{escape(json.dumps(facts))}"'


def form(bench: "Workbench") -> Explorer:
    """On a page, the workbench is an explorer."""
    return bench.explorer
