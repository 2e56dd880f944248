"""The design workbench (section 9.2): typed settings in; a response, a sound and source code out.

One model, `Bench`, serves the notebook's `Workbench` and the site's page, which adds files to it.
"""

from ... import moved
from .interactive import Workbench, workbench_scene
from .settings import STARTING_EDGES

__all__ = ["STARTING_EDGES", "Workbench", "workbench_scene"]

_PAGE = ("fitting", "grips", "opening_files", "requests", "uploads")
moved.forward(__name__, **{name: f"website.page.workbench.{name}" for name in _PAGE})
