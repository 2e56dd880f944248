"""The workbench in a notebook: a scene for explorers, and a form of widgets."""

from types import SimpleNamespace
from typing import Any

from ... import arguments, fixed
from ...design import METHODS
from ...errors import DesignError, warn
from ...figures.scene import Scene
from ...mask import Mask, checked
from ...options import Method
from ...spec import Spec
from .. import output
from ..explorers.controls import Entry, Slider
from ..explorers.explorer import Explorer
from . import downloads
from .advice import worded
from .fields import FIELDS
from .model import Bench
from .panels import NO_FIXED_POINT, shown
from .settings import Settings, spec_texts, written

VIEWS = {"frequency": ("gain", "detail", "delay"), "time and roots": ("impulse", "step", "zplane")}
LISTINGS = {
    "Python, floating point": "python",
    "C, bit for bit as simulated": "c",
    "CMSIS-DSP, floating point": "cmsis_float",
    "CMSIS-DSP, Q15": "cmsis_q15",
}
MORE_LISTINGS = {"CMSIS-DSP, Q31": "cmsis_q31", "The lines of fdlib": "fdlib"}
EDGES = ("kind", "fs", "passband", "stopband", "ripple_db", "attenuation_db")
CONTROLS = (
    "method", "margin_db", "bits", "words", "structure", "error_feedback", "accumulator",
    "state_bits", "axis",
)  # fmt: skip


def workbench_scene(spec: Mask, method: Method, *, bits: int = 16, margin_db: float = 1.0) -> Scene:
    """What the workbench shows: one design before and after quantization, and its code.

    Parameters
    ----------
    spec : Spec or Mask
    method : str
        A method of `fdlib.design`.
    bits : int, default 16
    margin_db : float, default 1.0
        The filter is designed to ``spec.tightened(margin_db)`` and judged against `spec`.

    Examples
    --------
    >>> spec = Spec.lowpass(1000, 1400, ripple_db=1, attenuation_db=50, fs=8000)
    >>> scene = workbench_scene(spec, "elliptic", bits=14)
    >>> scene.readouts["order"], scene.readouts["meets the specification"]
    ('5', 'yes')
    """
    return _scene(Bench(_settings(spec, method, bits, margin_db)), "frequency", LISTINGS)


def _settings(spec: Mask, method: str, bits: int, margin_db: float) -> Settings:
    checked(spec).tightened(margin_db)  # raises if either is bad
    return Settings(spec_texts(spec)).but(
        source="specification" if isinstance(spec, Spec) else "mask",
        method=arguments.choice("method", method, METHODS),
        bits=str(arguments.integer("bits", bits, at_least=2, at_most=32)),
        margin_db=written(margin_db),
    )


def _scene(bench: Bench, view: str, listings: dict[str, str]) -> Scene:
    try:
        scene, refusal = shown(bench, VIEWS[view])
    except DesignError as error:
        raise DesignError(worded(error, bench.settings), arguments=error.arguments) from error
    if refusal:
        scene.warnings += (NO_FIXED_POINT + worded(refusal, bench.settings),)
    for warning in scene.warnings:
        warn(warning)
    scene.listings = {title: downloads.listing(bench, format) for title, format in listings.items()}
    return scene


class Workbench:
    """An interactive design environment for any notebook (section 9.2).

    Type a specification in Hz, and choose a method and a word length. Leave the workbench as the
    last line of a cell to show it, and read `spec`, `filter` and `realization` from later cells.

    Parameters
    ----------
    spec : Spec or Mask, optional
        The opening specification, by default a low-pass at 8000 Hz.
    method, bits, margin_db
        The other opening values, as for `workbench_scene`.

    Attributes
    ----------
    fields : dict
        The settings by name, each with a ``value``. In a notebook they are the widgets.

    Examples
    --------
    >>> bench = Workbench(method="chebyshev")
    >>> bench.fields["stopband"].value = "2000"
    >>> bench.filter
    <IIR filter, order 5, fs=8000>
    """

    def __init__(
        self,
        spec: Mask | None = None,
        method: Method = "elliptic",
        *,
        bits: int = 16,
        margin_db: float = 1.0,
    ) -> None:
        opening = Settings({}).spec if spec is None else spec
        texts = _settings(opening, method, bits, margin_db).texts

        def control(name: str) -> Slider:
            field, text = FIELDS[name], texts[name]
            if name == "bits":
                return Slider(field.label, range(2, 33), int(text))
            if name == "rows":
                return Entry("Rows", text.replace("\n", "; "))
            if field.choices:
                return Slider(field.label, list(field.choices), text)
            return Entry(field.label, _listed(text))

        self._source = texts["source"]
        shape = ("fs", "rows") if self._source == "mask" else EDGES
        controls = {name: control(name) for name in (*shape, *CONTROLS)}
        controls["view"] = Slider("View", list(VIEWS))
        self.fields: dict[str, Any] = {
            name: SimpleNamespace(value=control.start) for name, control in controls.items()
        }
        alt = "The designed and quantized filter in its mask"
        self.explorer = Explorer(self.scene, alt, controls)
        self._form = output.host().form(self)

    @property
    def spec(self) -> Mask:
        """The specification as it is now typed."""
        return self.model.settings.spec

    @property
    def filter(self) -> Any:
        """The designed filter, in floating point."""
        return self.model.design.filter

    @property
    def realization(self) -> fixed.Realization:
        """The filter in fixed point, at the chosen word length."""
        return self.model.realization

    @property
    def model(self) -> Bench:
        """For the hosts: everything that follows from the fields as they now stand."""
        texts = {name: field.value for name, field in self.fields.items() if name in FIELDS}
        return Bench(Settings(texts | {"source": self._source}))

    def scene(self, **values: Any) -> Scene:
        """For the hosts: put values into the fields of these names, and draw the result."""
        for name, value in values.items():
            self.fields[name].value = value
        return _scene(self.model, self.fields["view"].value, LISTINGS | MORE_LISTINGS)

    def starting_edges(self) -> dict[str, str]:
        """Each kind needs its edges in another order, so offer a set that works."""
        return {name: _listed(text) for name, text in self.model.settings.starting_edges().items()}

    def _ipython_display_(self) -> None:
        self._form._ipython_display_()


def _listed(text: str) -> str:
    return text.replace(" ", ", ")
