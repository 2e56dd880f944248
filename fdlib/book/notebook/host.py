"""Output in a running notebook, in one that is being saved, or in a plain script."""

import os
from typing import TYPE_CHECKING, Any

import matplotlib
from IPython.core.getipython import get_ipython
from IPython.display import display

from ...figures import drawing
from .. import output
from ..explorers.explorer import Explorer, caption
from . import live
from .picture import Painter, still

if TYPE_CHECKING:
    from ..workbench import Workbench

address = output.data_address


def publish(bundle: dict[str, Any], metadata: dict[str, Any]) -> None:
    """Hand one output to the kernel, or print its plain text if there is none."""
    if get_ipython() is None:
        print(bundle["text/plain"])
    else:
        display(bundle, metadata=metadata, raw=True)


def show_explorer(explorer: Explorer) -> None:
    """Show live controls over a picture. A script gets the picture as a figure of pyplot's."""
    opening, painter = explorer.opening(), Painter()
    lines = caption(explorer.sliders.values(), opening)
    if get_ipython() is None and not os.environ.get(output.STILL_VARIABLE):
        with matplotlib.rc_context({"figure.max_open_warning": 0}):
            drawing.figure(opening.panels, lines)
        output.publish({"text/plain": f"<figure for matplotlib.pyplot.show(): {explorer.alt}>"})
        return
    moving = explorer.sliders and output.wants_widgets()
    box = live.LiveView(explorer, opening, painter).box if moving else None
    live.show_widget(explorer.summary, still(painter, opening, lines), explorer.alt, box)


def form(bench: "Workbench") -> Any:
    """The workbench's widgets."""
    from .form import Form

    return Form(bench)
