"""Explorers, figures, printed-value tables and audio, for notebooks and for the built site.

This package needs the ``book`` extra: matplotlib, IPython and ipywidgets.
"""

from . import sounds, views
from .audio import listen
from .bench import Workbench, workbench_scene
from .checks import check
from .controls import Slider, steps
from .diagrams import diagram
from .explorer import Explorer, explore, plot, show
from .scene import Panel, Scene
from .series import Series, circles, crosses, dots, guide, labels, line, shade, stems
from .tables import table

__all__ = [
    "Explorer", "Panel", "Scene", "Series", "Slider", "Workbench",
    "check", "circles", "crosses", "diagram", "dots", "explore", "guide", "labels", "line",
    "listen", "plot", "shade", "show", "sounds", "stems", "steps", "table", "views",
    "workbench_scene",
]  # fmt: skip
