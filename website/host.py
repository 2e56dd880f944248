"""Output while the site is built: pictures, sounds and stored scenes become files."""

from typing import TYPE_CHECKING

from fdlib.book import output
from fdlib.book.explorers import markup
from fdlib.book.explorers.explorer import Explorer
from fdlib.book.explorers.store import stored_scenes
from fdlib.book.notebook.host import publish
from fdlib.book.notebook.picture import Painter, still

from .assets import save as address

if TYPE_CHECKING:
    from fdlib.book.workbench import Workbench

__all__ = ["address", "form", "publish", "show_explorer"]


def stored(explorer: Explorer) -> str:
    """Store a picture of the opening scene and the scene of every setting, and return the HTML."""
    opening, sliders = explorer.opening(), list(explorer.sliders.values())
    picture = address(still(Painter(), opening, []), ".png")
    grid = [] if explorer.has_entries else sliders  # free text has no grid to store
    scene_at = explorer.scene_at if grid else lambda _: opening
    scenes = address(stored_scenes(scene_at, grid), ".js")
    return markup.figure(explorer, opening, picture, scenes)


def show_explorer(explorer: Explorer) -> None:
    """Publish an explorer as a cell's output."""
    output.publish({"text/plain": explorer.summary, "text/html": stored(explorer)})


def form(bench: "Workbench") -> Explorer:
    """On a page, the workbench is an explorer."""
    return bench.explorer
