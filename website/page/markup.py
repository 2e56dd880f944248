"""The HTML of an explorer on a page. ``explorer.js`` brings it to life."""

import json
from html import escape

from fdlib.book.explorers.controls import Entry, Slider
from fdlib.book.explorers.explorer import Explorer
from fdlib.figures.scene import Scene

TOOLS = {"enlarge": "Full screen", "link": "Link", "picture": "Save picture", "csv": "Save CSV"}
ERROR = '<p class="fd-error" role="status"></p>'  # with the controls, which follow the reader down


def figure(explorer: Explorer, opening: Scene, still: str = "", facts: str = "") -> str:
    """The controls and the empty panels.

    A figure that is built with the site also has `still`, the HTML of a picture for print and for
    browsers without scripts, and `facts`, the attributes that lead to its stored scenes.
    """
    alt, sliders = escape(explorer.alt), explorer.sliders
    controls = "".join(_control(name, slider) for name, slider in sliders.items())
    if sliders:
        reset = '<button type="button" class="fd-reset">Reset</button>'
        listen = '<button type="button" class="fd-button fd-listen">Listen</button>'
        buttons = listen * bool(opening.sounds) + reset
        controls = f'<div class="fd-controls">{controls}{buttons}{ERROR}</div>'
    panels = '<div class="fd-panel"></div>' * len(opening.panels)  # they hold the page still
    name = escape(getattr(explorer.function, "__name__", ""))
    sounds = '<div class="fd-sounds"></div>' * bool(opening.sounds)
    tools = "".join(
        f'<button type="button" class="fd-{tool}">{text}</button>'
        for tool, text in TOOLS.items()
        if sliders or tool != "link"
    )
    gripped = any(s.kind == "handles" for panel in opening.panels for s in panel.series)
    role = "group" if gripped else "img"  # an image may hold no buttons
    kind = "fd-explorer" if sliders else "fd-figure"
    return (
        f'<figure class="{kind}" data-function="{name}"{facts}>'
        f'{still}<div class="fd-moving">{controls}<div class="fd-stage">'
        f'<div class="fd-panels" role="{role}" aria-label="{alt}">{panels}</div>'
        f"{ERROR * (not sliders)}</div>"
        '<div class="fd-readouts" aria-live="polite"></div>'
        f'{sounds}<div class="fd-listings"></div>'
        f'<div class="fd-actions"><span class="fd-remark" role="status"></span>{tools}</div>'
        "</div></figure>"
    )


def _control(name: str, slider: Slider) -> str:
    label, start = escape(slider.label), escape(slider.texts[slider.start_index])
    box = f'value="{start}" autocomplete="off" autocapitalize="off" spellcheck="false"'
    longest = max(map(len, slider.texts))
    if isinstance(slider, Entry):
        kind, room = "entry", 12
        inputs = f'<input type="text" class="fd-value" aria-label="{label}" {box}>'
    elif slider.numeric:
        kind, room = "slider", max(longest, 3) + 3
        inputs = (
            f'<input type="range" aria-label="{label}" min="0" max="{len(slider.values) - 1}" '
            f'value="{slider.start_index}" aria-valuetext="{start}" autocomplete="off">'
            f'<input type="text" class="fd-value" aria-label="{label}, typed" {box} '
            f'style="width:{room}ch">'
        )
    elif slider.buttons:
        kind, room = "choice", 0
        buttons = "".join(
            f'<button type="button" aria-pressed="{json.dumps(index == slider.start_index)}">'
            f"{escape(text)}</button>"
            for index, text in enumerate(slider.texts)
        )
        inputs = f'<div role="group" aria-label="{label}">{buttons}</div>'
    else:
        kind, room = "choice", 0
        options = "".join(
            f"<option{' selected' * (index == slider.start_index)}>{escape(text)}</option>"
            for index, text in enumerate(slider.texts)
        )
        inputs = f'<select aria-label="{label}" autocomplete="off">{options}</select>'
    room += 1 + max(map(len, slider.label.split()), default=0)  # no value squeezes the label
    return (
        f'<div class="fd-control fd-{kind}" style="--room:{room}ch" data-name="{escape(name)}" '
        f'data-texts="{escape(json.dumps(slider.texts))}" data-start="{slider.start_index}">'
        f'<span aria-hidden="true">{label}</span>{inputs}</div>'
    )
