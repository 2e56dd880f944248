"""The notebook renderer: ipywidgets sliders over a picture that is replaced in place.

Swapping the bytes of one image never clears the output, so nothing flickers. Each update runs to
its end inside the slider's message, and the browser sends only its latest position once the
kernel is idle again, so a drag builds no backlog.
"""

import contextlib
import itertools
import math
import time
from collections.abc import Callable, Sequence
from html import escape
from typing import Any

import ipywidgets as widgets

from .controls import Slider
from .picture import WIDTH, Painter, quick_png
from .scene import Scene

WIDGET_TYPE = "application/vnd.jupyter.widget-view+json"
FEW_STATES, PATIENCE = 24, 5.0  # so few scenes are made in advance, for at most so many seconds


class LiveView:
    """The widgets of one explorer."""

    def __init__(
        self,
        scene_at: Callable[[Sequence[int]], Scene],
        sliders: Sequence[Slider],
        opening: Scene,
        painter: Painter,
        alt: str,
    ) -> None:
        self._scene_at, self._sliders, self._resetting = scene_at, sliders, False
        self.controls = [_control(slider) for slider in sliders]
        self.reset = widgets.Button(description="Reset", layout={"width": "6em"})
        self.view = SceneView(painter, alt)
        row = widgets.HBox([*self.controls, self.reset], layout={"flex_flow": "row wrap"})
        self.box = widgets.VBox([row, self.view.box], layout={"max_width": f"{WIDTH}px"})
        self.box.add_class("fd-live")
        for control in self.controls:
            control.observe(self._update, "index")
        self.reset.on_click(self._reset)
        self.view.show(opening)
        self._ready = _in_advance(scene_at, sliders)

    def _reset(self, _: object) -> None:
        self._resetting = True
        for control, slider in zip(self.controls, self._sliders, strict=True):
            control.index = slider.start_index
        self._resetting = False
        self._update(None)

    def _update(self, _: object) -> None:
        if not self._resetting:
            at = tuple(control.index for control in self.controls)
            self.view.refresh(lambda: self._ready.get(at) or self._scene_at(at))


def _in_advance(
    scene_at: Callable[[Sequence[int]], Scene], sliders: Sequence[Slider]
) -> dict[tuple[int, ...], Scene]:
    """The scenes of a small explorer, so that its sliders keep up even with a slow design."""
    ready, deadline = {}, time.monotonic() + PATIENCE
    if math.prod(len(slider.values) for slider in sliders) <= FEW_STATES:
        for at in itertools.product(*(range(len(slider.values)) for slider in sliders)):
            if time.monotonic() < deadline:
                with contextlib.suppress(Exception):  # it is shown if the reader goes there
                    ready[at] = scene_at(at)
    return ready


class SceneView:
    """A picture with its read-outs, or a message in its place."""

    def __init__(self, painter: Painter, alt: str) -> None:
        self._painter = painter
        self.image = widgets.Image(format="png", layout={"max_width": "100%"})
        self.message = widgets.HTML()
        self.readouts = widgets.HTML()
        # An Image widget takes no alt text, and a tooltip on it breaks its view in JupyterLab.
        described = widgets.HTML(f'<span role="img" aria-label="{escape(alt)}"></span>')
        self.listings = widgets.Accordion()
        self.box = widgets.VBox([described, self.message, self.image, self.readouts, self.listings])

    def refresh(self, compute: Callable[[], Scene]) -> None:
        """Show a new scene from within a widget's callback."""
        try:
            self.show(compute())
        except Exception as error:
            # JupyterLab sends a callback's traceback to a log that few readers open.
            self.show_error(f"{type(error).__name__}: {error}")
            raise

    def show(self, scene: Scene) -> None:
        """Replace what is on view."""
        self.scene = scene
        if scene.error:
            self.show_error(scene.error)
            return
        self.image.value = quick_png(self._painter.paint(scene))
        self.image.layout.display, self.message.layout.display = None, "none"
        self.message.value = ""
        self.readouts.value = " &emsp; ".join(
            f"{escape(name)}: <b>{escape(value)}</b>" for name, value in scene.readouts.items()
        ) + "".join(_notice(f"Warning: {warning}", "#e69f00") for warning in scene.warnings)
        if len(self.listings.children) != len(scene.listings):
            self.listings.children = [widgets.HTML() for _ in scene.listings]
        for index, (title, code) in enumerate(scene.listings.items()):
            self.listings.set_title(index, title)
            self.listings.children[index].value = _listing(code)
        self.listings.layout.display = None

    def show_error(self, message: str) -> None:
        """Put a message where the picture was."""
        self.image.layout.display, self.message.layout.display = "none", None
        self.listings.layout.display = "none"
        self.message.value, self.readouts.value = _notice(message, "#d55e00"), ""


def bundle(widget: Any) -> dict[str, Any]:
    """The part of a display bundle that shows a widget."""
    return {WIDGET_TYPE: {"model_id": widget.model_id, "version_major": 2, "version_minor": 0}}


def _control(slider: Slider) -> Any:
    return widgets.SelectionSlider(
        options=slider.texts,
        index=slider.start_index,
        description=slider.label,
        style={"description_width": "initial"},
        layout={
            "width": f"{min(WIDTH, 300 + 7 * len(slider.label + max(slider.texts, key=len)))}px"
        },
    )


def _listing(code: str) -> str:
    style = "max-height:25em;overflow:auto;line-height:1.3;user-select:all"  # one click selects it
    return f'<pre style="{style}">{escape(code)}</pre>'


def _notice(message: str, color: str) -> str:
    style = f"border-left:4px solid {color};padding:.3em .8em;line-height:1.4"
    return f'<div role="status" style="{style}">{escape(message)}</div>'
