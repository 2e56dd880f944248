"""Explorers, figures, printed-value tables and audio, for notebooks and for the built site.

To show anything in a notebook, this package needs the ``book`` extra: matplotlib, IPython and
ipywidgets. Importing it, and computing scenes, needs none of them.
"""

from typing import TYPE_CHECKING

from .. import moved
from ..figures import views
from ..figures.diagrams import diagram
from ..figures.scene import Panel, Scene
from ..figures.series import (
    Series,
    circles,
    crosses,
    dots,
    guide,
    handles,
    labels,
    line,
    shade,
    stems,
)
from .explorers.controls import Slider, steps
from .explorers.explorer import Explorer, explore, plot, show
from .printed.checks import check
from .sound import recordings, sounds
from .sound.audio import listen
from .tables import table

if TYPE_CHECKING:
    from .practice import grade, homework
    from .workbench import Workbench, workbench_scene

__all__ = [
    "Explorer", "Panel", "Scene", "Series", "Slider", "Workbench",
    "check", "circles", "crosses", "diagram", "dots", "explore", "grade", "guide", "handles",
    "homework", "labels", "line", "listen", "plot", "recordings", "shade", "show", "sounds",
    "stems", "steps", "table", "views", "workbench_scene",
]  # fmt: skip

moved.forward(
    __name__, audio=".sound.audio", sounds=".sound.sounds", recordings=".sound.recordings",
    figures="..figures", drawing="..figures.drawing",
    diagrams="..figures.diagrams", scene="..figures.scene",
    series="..figures.series", views="..figures.views",
    controls=".explorers.controls", explorer=".explorers.explorer",
    markup="website.page.markup", store="website.page.store",
    live=".notebook.live", picture=".notebook.picture",
    checks=".printed.checks", bench=".workbench", site="website", browser="website.page",
)  # fmt: skip
moved.defer(__name__, practice=["grade", "homework"], workbench=["Workbench", "workbench_scene"])
