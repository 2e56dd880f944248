"""The ``{workbench}`` directive: the form, and a stored opening design that needs no Python."""

import json
from collections.abc import Iterable, Mapping
from html import escape
from typing import Any

from docutils import nodes
from docutils.parsers.rst import Directive

from fdlib import FIR, IIR
from fdlib.book.explorers.explorer import caption
from fdlib.book.notebook.picture import Painter, still
from fdlib.book.workbench import workbench_scene
from fdlib.book.workbench.fields import FIELDS, FORMATS, PANELS, SOURCES, Field
from fdlib.book.workbench.settings import Settings
from fdlib.design import METHODS
from fdlib.files.text import MAX_BYTES

from . import assets
from .page.workbench import requests

Condition = Mapping[str, tuple[str, ...]]  # holds if each of these fields has one of its values


def _source(name: str, **more: tuple[str, ...]) -> tuple[Condition, ...]:
    return ({"source": (name,), **more},)


SPECIFIED, DRAWN, BANDS, GIVEN, MEASURED = map(_source, SOURCES)
DESIGNED = SPECIFIED + DRAWN
EDGES = SPECIFIED + _source("coefficients", mask=("yes",))
ROWS = DRAWN + _source("coefficients", mask=("rows",))
MASKED = EDGES + ROWS
FIXED: tuple[Condition, ...] = ({"arithmetic": ("fixed",)},)
# A field that is listed here is shown only while one of its conditions holds.
WHEN = {
    **dict.fromkeys(["kind", "passband", "stopband", "ripple_db", "attenuation_db"], EDGES),
    "rows": ROWS,
    "words": DESIGNED,
    "word_bits": tuple({**source, "words": ("designed",)} for source in DESIGNED),
    "checked": MASKED,
    **dict.fromkeys(["method", "margin_db", "size"], DESIGNED),
    **dict.fromkeys(["bands", "criterion"], BANDS),
    **dict.fromkeys(["coefficients", "layout", "divisor", "mask"], GIVEN),
    **dict.fromkeys(["columns", "goal", "span", "fit"], MEASURED),
    "decimal": GIVEN + MEASURED,
    "symmetry": _source("bands", criterion=("equiripple", "least_squares")),
    "boost_db": _source("measurement", goal=("equalize",)),
    "order": _source("measurement", fit=("iir", "iir_minimax")),
    "length": BANDS + _source("measurement", fit=("linear_phase", "minimum_phase")),
}
DESIGN = (
    "coefficients", "divisor", "mask", "kind", "fs", "passband", "stopband", "ripple_db",
    "attenuation_db", "rows", "method", "margin_db", "size", "bands", "criterion", "goal",
    "span", "boost_db", "fit", "order", "length", "symmetry",
)  # fmt: skip
MORE = ("error_feedback", "state_bits", "scaling", "gain", "rounding", "accumulator")
LINES = {"coefficients": 3, "bands": 5, "rows": 5}
LEGENDS = {"rows": "Type none for no limit, and -45 to -60 for a slope."}
WIDE = (*LINES, "fit", "words", "word_bits")
SOUNDS = {"before": "WAV before", "after": "WAV after", "fixed": "WAV after, fixed point"}
FLOATING = (
    "fdlib", "python", "c_float", "header_float", "cmsis_float", "csv", "response", "json", "spec",
)  # fmt: skip
ASIDE = '<p class="fd-aside" role="status"></p>'
PLAIN = 'autocomplete="off" autocapitalize="off" spellcheck="false"'


class Workbench(Directive):  # type: ignore[misc]
    def run(self) -> list[Any]:
        env = self.state.document.settings.env
        env.metadata[env.docname]["script"] = "workbench.js"
        stored = f"document.currentScript.data={json.dumps(replies())};\n"
        return [nodes.raw("", markup(assets.save(stored.encode(), ".js")), format="html")]


def replies() -> dict[str, Any]:
    """Those that are stored with the page: the opening design, and its tables' rows."""
    design = requests.answer({"action": "design"})
    rows = {
        name: [
            requests.answer({"action": "row", "field": table["field"], "value": value})
            for value, _ in table["rows"]
        ]
        for name, table in design["tables"].items()
    }
    return {"design": design, "rows": rows}


def _still() -> str:
    """The opening design as a picture, for when the script or Python does not start."""
    scene = workbench_scene(Settings({}).spec, "elliptic")
    picture = assets.save(still(Painter(), scene, []), ".png")
    return (
        '<div class="fd-standby">'
        '<noscript><p class="fd-warning">The workbench needs JavaScript.</p></noscript>'
        f'<img src="{picture}" loading="lazy" alt="The gain, pass band '
        'and delay of an elliptic low-pass filter, which fits its mask in 16 bits">'
        "<p>A still picture of the opening design, an elliptic low-pass filter. "
        f"{escape(' '.join(caption([], scene)))}</p></div>"
    )


def add_script(app: Any, page: str, template: str, context: Any, doctree: Any) -> None:
    """Give each page its one script, so that it has one Python."""
    script = app.env.metadata.get(page, {}).get("script", "page.js")
    app.add_js_file(f"fdlib/{script}", loading_method="defer")
    if script == "workbench.js":
        app.add_css_file("workbench.css")


def markup(opening: str) -> str:
    """The workbench, which ``scripts/workbench/`` brings to life."""
    defaults = escape(json.dumps({name: field.default for name, field in FIELDS.items()}))
    floating = _downloads("Floating point", {key: FORMATS[key] for key in FLOATING})
    rest = {key: name for key, name in FORMATS.items() if key not in FLOATING}
    fewest = _setter("bits", "fewest", "Fewest that meet the mask", _when(MASKED))
    example = '<button type="button" class="fd-button fd-example">Try an example</button>'
    panels = '<div class="fd-panel"></div>' * len(PANELS)
    return f"""
<div class="fd-bench" data-opening="{opening}"
  data-defaults="{defaults}" data-max-bytes="{MAX_BYTES}">
<div class="fd-bar">
  {_tabs("source")}
  {_chooser("Open a file")}
  <button type="button" class="fd-button fd-link">Copy link</button>
  <button type="button" class="fd-reset">Reset</button>
</div>
<div class="fd-form">
  {_zone("coefficients", "taps, b and a, sections, or a saved design")}
  {_zone("measurement", "a response, as CSV, FRD or REW text", example)}
  <details class="fd-rare"{_when(WHEN["decimal"])}><summary>How to read the numbers</summary>
    <div class="fd-fields">{_fields(["layout", "columns", "decimal"])}</div>
  </details>
  <div class="fd-fields" role="group" aria-label="Design" data-essential>{_fields(DESIGN)}</div>
  <p class="fd-error" role="alert"></p>
  <p class="fd-remark" role="status"></p>
  <div class="fd-arithmetic">{_tabs("arithmetic")}</div>
  <div class="fd-fields fd-words" role="group" aria-label="Fixed point"{_when(FIXED)}>
    <div data-essential>{_fields(["bits"])}</div>{_fields(["structure"])}{fewest}
    {_fields(["words", "word_bits", *MORE[:2]])}
  </div>
  <details class="fd-rare"{_when(FIXED)}><summary>Scaling, rounding and accumulator</summary>
    <div class="fd-fields">{_fields(MORE[2:])}</div>
  </details>
</div>
<div class="fd-results">
  <div class="fd-readouts" aria-live="polite"></div>
  <div class="fd-heading">
    <span class="fd-advice"><span>Drag a ring to move an edge.</span>
      Drag across a plot to zoom.</span>
    {_tabs("axis")}
  </div>
  <div class="fd-panels" role="group" aria-label="Plots of the designed and the quantized filter"
    >{panels}</div>
  <div class="fd-listings"></div>
  <div class="fd-part fd-comparison">
    <div class="fd-heading"><h2>Side by side</h2>
      <div class="fd-tabs" role="group" aria-label="Compare">
        <button type="button" data-table="methods">methods</button>
        <button type="button" data-table="structures">structures</button>
      </div>
    </div>
    <div class="fd-scroll" tabindex="0"><table class="fd-table"></table></div>
  </div>
  <div class="fd-part" data-role="recording">
    <div class="fd-heading"><h2>Hear it</h2></div>
    <div class="fd-buttons">
      <button type="button" class="fd-button fd-listen">Listen</button>
      {_chooser("Use your own WAV")}{_held()}
    </div>
    <div class="fd-sounds"></div>
    {_downloads("", SOUNDS)}{ASIDE}
  </div>
  <div class="fd-part">
    <div class="fd-heading"><h2>Take it away</h2></div>
    <div class="fd-buttons fd-evidence">{_fields(["checked", "self_test"])}</div>
    {_downloads("Fixed point", rest, _when(FIXED))}{floating}{ASIDE}
    <div class="fd-code">
      <div class="fd-buttons">{_fields(["listing", "name"])}
        <button type="button" class="fd-copy">Copy</button></div>
      <pre tabindex="0"></pre>
    </div>
  </div>
</div>
</div>
{_still()}"""


def _when(conditions: tuple[Condition, ...]) -> str:
    """Attributes that show an element only under these conditions, as they stand at first."""
    if not conditions:
        return ""
    shown = any(all(FIELDS[n].default in values for n, values in c.items()) for c in conditions)
    return f' data-when="{escape(json.dumps(conditions))}"' + " hidden" * (not shown)


def _fields(names: Iterable[str]) -> str:
    return "".join(map(_field, names))


def _field(name: str) -> str:
    field = FIELDS[name]
    common = f'id="bench-{name}" name="{name}" {PLAIN}'
    typed = f'{common} placeholder="{escape(field.hint)}"' if field.hint else common
    if field.choices:
        options = _options(field, field.choices)
        if name == "method":
            groups = {k: [m.name for m in METHODS.values() if m.kind is k] for k in (FIR, IIR)}
            options = "".join(
                f'<optgroup label="{kind.__name__}">{_options(field, names)}</optgroup>'
                for kind, names in groups.items()
            )
        control = f"<select {common}>{options}</select>"
    elif name in LINES:
        control = f'<textarea {typed} rows="{LINES[name]}">{escape(field.default)}</textarea>'
        control += f"<small>{LEGENDS[name]}</small>" if name in LEGENDS else ""
    else:
        control = f'<input type="text" {typed} value="{escape(field.default)}">'
    return (
        f'<div class="fd-field{" fd-wide" * (name in WIDE)}"{_when(WHEN.get(name, ()))}>'
        f'<label for="bench-{name}">{escape(field.label)}</label>{control}</div>'
    )


def _options(field: Field, values: Iterable[str]) -> str:
    return "".join(
        f'<option value="{v}"{" selected" * (v == field.default)}>{field.choices[v]}</option>'
        for v in values
    )


def _setter(name: str, value: str, text: str, more: str = "") -> str:
    return f'<button type="button" data-sets="{name}={value}"{more}>{text}</button>'


def _tabs(name: str) -> str:
    field = FIELDS[name]
    buttons = "".join(_setter(name, value, text) for value, text in field.choices.items())
    return f'<div class="fd-tabs" role="group" aria-label="{field.label}">{buttons}</div>'


def _chooser(text: str) -> str:
    return f'<label class="fd-button fd-choose">{text}…<input type="file"></label>'


def _held() -> str:
    return (
        '<span class="fd-filename"></span>'
        '<button type="button" class="fd-button fd-remove" hidden>Remove</button>'
    )


def _zone(role: str, what: str, more: str = "") -> str:
    return (
        f'<div class="fd-zone" data-role="{role}"{_when(_source(role))}>'
        f"<span>Drop a file here: {what}. It stays in your browser.</span>"
        f'<div class="fd-buttons">{_chooser("Choose")}{more}{_held()}</div></div>'
    )


def _downloads(title: str, formats: Mapping[str, str], more: str = "") -> str:
    conditions = {"spec": MASKED, "fixed": FIXED}
    buttons = "".join(
        f'<button type="button" class="fd-button" data-download="{key}" '
        f'aria-label="Download {name}"{_when(conditions.get(key, ()))}>{name}</button>'
        for key, name in formats.items()
    )
    heading = f"<b>{title}</b>" if title else ""
    return f'<div class="fd-shelf"{more}>{heading}<div class="fd-buttons">{buttons}</div></div>'
