"""The notebook renderer: ipywidgets sliders over a picture that is replaced in place.

Swapping the bytes of one image never clears the output, so nothing flickers. Each update runs to
its end inside the slider's message, and the browser sends only its latest position once the
kernel is idle again, so a drag builds no backlog.
"""

import base64
import contextlib
import itertools
import math
import time
from collections.abc import Callable
from html import escape
from typing import Any

import ipywidgets as widgets

from ...errors import DesignError
from ...figures.scene import WIDTH, Scene
from .. import output
from ..explorers.controls import Slider
from ..explorers.explorer import Explorer, failure
from ..sound.audio import players
from .picture import Painter, quick_png

WIDGET_TYPE = "application/vnd.jupyter.widget-view+json"
FEW_STATES, PATIENCE = 24, 5.0  # so few scenes are made in advance, for at most so many seconds


class Control:
    """The widgets of one slider: a track and a box for a number, or else buttons or a menu."""

    def __init__(self, slider: Slider, changed: Callable[[], None]) -> None:
        self._slider, self._changed, self._holding = slider, changed, False
        self.chooser = _chooser(slider)
        self.typed = widgets.Text(
            slider.texts[slider.start_index], continuous_update=False, layout={"width": "6em"}
        )
        self.typed.add_class("fd-value")
        self.box = widgets.HBox([self.chooser, self.typed] if slider.numeric else [self.chooser])
        self.chooser.observe(self._moved, "index")
        self.typed.observe(self._entered, "value")

    @property
    def position(self) -> int | None:
        """Where the slider stands, or None if the typed value is not one of its own."""
        index = self.chooser.index
        return index if self.typed.value == self._slider.texts[index] else None

    @property
    def value(self) -> Any:
        """The chosen or typed value."""
        if self.position is None:
            return self._slider.read(self.typed.value)
        return self._slider.values[self.position]

    def place(self, index: int, text: str | None = None) -> None:
        """Set both widgets, and redraw nothing."""
        self._holding = True
        self.chooser.index = index
        self.typed.value = self._slider.texts[index] if text is None else text
        self._holding = False

    def _moved(self, _: object) -> None:
        if not self._holding:
            self.place(self.chooser.index)
            self._changed()

    def _entered(self, _: object) -> None:
        if not self._holding:
            with contextlib.suppress(DesignError):  # the redraw reports it
                value = self.value
                distances = [abs(known - value) for known in self._slider.values]
                self.place(distances.index(min(distances)), self.typed.value)
            self._changed()


class LiveView:
    """The widgets of one explorer."""

    def __init__(self, explorer: Explorer, opening: Scene, painter: Painter) -> None:
        self._explorer = explorer
        self.controls = [Control(slider, self._update) for slider in explorer.sliders.values()]
        self.reset = widgets.Button(description="Reset", layout={"width": "6em"})
        self.view = SceneView(painter, explorer.alt)
        boxes = [control.box for control in self.controls]
        self.listen, self.audio = widgets.Button(description="Listen"), widgets.HTML()
        buttons = [self.listen, self.reset] if opening.sounds else [self.reset]
        self.box = stacked([*boxes, *buttons], self.view.box, self.audio)
        self.listen.on_click(self._play)
        self.reset.on_click(self._reset)
        self.view.show(opening)
        self._ready = _in_advance(explorer)

    def _reset(self, _: object) -> None:
        for control, slider in zip(self.controls, self._explorer.sliders.values(), strict=True):
            control.place(slider.start_index)
        self._update()

    def _play(self, _: object) -> None:
        try:
            self.audio.value = players(self.view.scene.sounds()) if self.view.scene.sounds else ""
        except Exception as error:
            self.audio.value = _notice(failure(error), "#d55e00")

    def _update(self) -> None:
        self.audio.value = ""
        at = tuple(control.position for control in self.controls)
        self.view.refresh(lambda: self._ready.get(at) or self._scene())

    def _scene(self) -> Scene:
        values = [control.value for control in self.controls]
        return self._explorer.scene(**dict(zip(self._explorer.sliders, values, strict=True)))


def _in_advance(explorer: Explorer) -> dict[tuple[int | None, ...], Scene]:
    """The scenes of a small explorer, so that its sliders keep up even with a slow design."""
    ready: dict[tuple[int | None, ...], Scene] = {}
    counts = [len(slider.values) for slider in explorer.sliders.values()]
    deadline = time.monotonic() + PATIENCE
    if math.prod(counts) <= FEW_STATES:
        for at in itertools.product(*map(range, counts)):
            if time.monotonic() < deadline:
                with contextlib.suppress(Exception):  # it is shown if the reader goes there
                    ready[at] = explorer.scene_at(at)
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
            self.show_error(failure(error))
            if not isinstance(error, DesignError):
                raise  # JupyterLab sends the traceback to its log, for the explorer's author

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


def stacked(controls: list[Any], *below: Any) -> Any:
    """A row of controls that wraps, over other widgets."""
    row = widgets.HBox(controls, layout={"flex_flow": "row wrap"})
    return widgets.VBox([row, *below], layout={"max_width": f"{WIDTH}px"}).add_class("fd-live")


def show_widget(name: str, picture: bytes, alt: str, widget: Any) -> None:
    """One output: the widget where a kernel runs, the picture in a preview, the name for nbval."""
    bundle: dict[str, Any] = {"text/plain": name, "image/png": base64.b64encode(picture).decode()}
    if widget:
        bundle[WIDGET_TYPE] = {"model_id": widget.model_id, "version_major": 2, "version_minor": 0}
    output.publish(bundle, {"image/png": {"alt": alt}})


def _chooser(slider: Slider) -> Any:
    common = {"options": slider.texts, "index": slider.start_index, "description": slider.label}
    style, fitted = {"description_width": "initial"}, {"width": "max-content"}
    if slider.numeric:
        width = {"width": f"{min(WIDTH - 100, 230 + 7 * len(slider.label))}px"}
        return widgets.SelectionSlider(**common, readout=False, style=style, layout=width)
    if slider.buttons:
        return widgets.ToggleButtons(**common, style=style | {"button_width": "auto"})
    return widgets.Dropdown(**common, style=style, layout=fitted)


def _listing(code: str) -> str:
    style = "max-height:25em;overflow:auto;line-height:1.3;"
    style += "-webkit-user-select:all;user-select:all"  # one click selects it, in Safari too
    return f'<pre style="{style}">{escape(code)}</pre>'


def _notice(message: str, color: str) -> str:
    style = f"border-left:4px solid {color};padding:.3em .8em;line-height:1.4"
    return f'<div role="status" style="{style}">{escape(message)}</div>'
