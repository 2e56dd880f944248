"""The workbench's widgets."""

from functools import partial
from html import escape
from typing import Any

import ipywidgets as widgets

from ...errors import DesignError, gathered
from .. import output
from ..explorers.controls import Entry, Slider
from ..explorers.explorer import Explorer, caption
from ..sound.audio import players
from ..tables import grid
from ..workbench import Workbench, comparing, listening
from ..workbench.advice import replacements, worded
from .live import SceneView, show_widget, stacked
from .picture import Painter, still

# The fields whose values may no longer suit when another has changed.
UNSETTLES = {"kind": ("passband", "stopband"), "method": ("structure",)}


class Form:
    """Widgets that take the place of a workbench's fields, over its picture."""

    def __init__(self, bench: Workbench) -> None:
        self._bench, self._painter, self._holding = bench, Painter(), False
        self._explorer = Explorer(bench.scene, bench.explorer.alt, {})
        bench.fields = {name: _field(s) for name, s in bench.explorer.sliders.items()}
        self.view = SceneView(self._painter, self._explorer.alt)
        self.listen = widgets.Button(description="Listen")
        self.fewest = widgets.Button(description="Fewest bits")
        self.compare = widgets.Button(description="All methods")
        self.audio, self.table = widgets.HTML(), widgets.HTML()
        self._buttons = [self.listen, self.fewest, self.compare]
        parts = [*bench.fields.values(), widgets.HBox(self._buttons)]
        self.box = stacked(parts, self.audio, self.table, self.view.box)
        for name, field in bench.fields.items():
            field.observe(partial(self._update, UNSETTLES.get(name, ())), "value")
        self.listen.on_click(self._play)
        self.fewest.on_click(self._shorten)
        self.compare.on_click(self._compare)
        self._update(())

    def _update(self, loose: tuple[str, ...], _: object = None) -> None:
        if self._holding:
            return
        self._holding, self.audio.value = True, ""
        self.listen.description = "Designing…"  # a long filter takes seconds
        try:
            asked = self._bench.model
            with gathered():
                texts = asked.mended(loose).settings.texts
            for name in loose:
                self._bench.fields[name].value = texts[name]
            self.table.value = escape(replacements(asked.settings, texts))
            self.view.refresh(self._explorer.scene)
        finally:
            self._holding, self.listen.description = False, "Listen"
        for button in self._buttons:
            button.disabled = bool(self.view.scene.error)

    def _play(self, _: object) -> None:
        bench = self._bench.model
        with gathered():  # the design's warnings are on view already
            clips, rate, note = listening.clips(bench, *listening.tune(bench))
        self.audio.value = players(clips, rate) + escape(note)

    def _compare(self, _: object) -> None:
        self.table.value = "Comparing…"
        self.table.value = grid("fd-table", *comparing.methods(self._bench.model), "")

    def _shorten(self, _: object) -> None:
        try:
            with gathered():  # the design's warnings are on view already
                bits = self._bench.model.fewest_bits
        except DesignError as error:
            self.table.value = escape(worded(error, self._bench.model.settings))
        else:
            self._bench.fields["bits"].value = bits

    def _ipython_display_(self) -> None:
        picture = still(self._painter, self.view.scene, caption([], self.view.scene))
        widget = self.box if output.wants_widgets() else None
        show_widget("<workbench>", picture, self._explorer.alt, widget)


def _field(control: Slider) -> Any:
    common = {
        "description": control.label,
        "value": control.start,
        "style": {"description_width": "165px"},
        "layout": {"width": "420px"},
    }
    if isinstance(control, Entry):  # it acts on Enter or on leaving it, and not at every key
        return widgets.Text(continuous_update=False, **common)
    if control.numeric:
        return widgets.IntSlider(min=control.values[0], max=control.values[-1], **common)
    return widgets.Dropdown(options=control.values, **common)
