"""Three ways to a filter: a specification, a list of bands, or its coefficients."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from ...arguments import Floats
from ...bands import Band
from ...design import METHODS
from ...errors import DesignError, Remedy, blaming, warn
from ...filters import FIR, IIR
from ...fixed import Realization
from ...mask import Mask
from ...spec import Spec, nearest
from .fields import FIELDS
from .script import QUIET, Script, keywords, literal
from .settings import Settings
from .uploads import Upload
from .work import Watch

Uploads = Mapping[str, Upload]
# The greatest lengths that take no more than about a second in a browser.
QUICK = {name: method.quick for name, method in METHODS.items()} | {"least_squares": 600}
MAX_LENGTH = 8191


@dataclass(frozen=True)
class Design:
    """The lines of fdlib that made a filter as ``f``, and what it was meant to do.

    `wanted` holds frequencies and the gain in decibels that a fit aimed at, and `measured` the
    response that it is to equalize, at the same frequencies.
    """

    script: Script
    spec: Mask | None = None
    bands: list[Band] = field(default_factory=list)
    wanted: tuple[Floats, Floats] | None = None
    measured: Floats | None = None

    @property
    def filter(self) -> FIR | IIR:
        """The filter in floating point."""
        f: FIR | IIR = self.script.names["f"]
        return f


def _opening(spec: Mask | None = None) -> Script:
    script = Script().then("import fdlib", "")
    if spec is None:
        return script
    if not isinstance(spec, Spec):
        rows = (", ".join("None" if x is None else literal(x) for x in row) for row in spec.rows)
        mask = f"spec = fdlib.Mask(rows, fs={literal(spec.fs)})"
        return script.then("rows = [", *(f"    ({row})," for row in rows), "]", mask)
    names = ("ripple_db", "attenuation_db", "fs")
    rest = ", ".join(f"{name}={literal(getattr(spec, name))}" for name in names)
    edges = f"{literal(spec.passband)}, {literal(spec.stopband)}"
    return script.then(f"spec = fdlib.Spec.{spec.kind}({edges}, {rest})")


def from_specification(settings: Settings, _: Uploads, watch: Watch) -> Design:
    """The filter of one method, by default the smallest, for the specification and its margin."""
    spec, margin = settings.spec, settings.number("margin_db")
    method = METHODS[settings.choice("method")]
    aim = f"spec.tightened({literal(margin)})" if margin else "spec"
    call = f'f = fdlib.design({aim}, "{method.name}"'
    size = settings.integer("size", 1, MAX_LENGTH) if settings.numbers("size") else 0
    if method.kind is IIR:  # `design` takes the order of the prototype
        order, odd = divmod(size, len(nearest(spec).transitions) if size else 1)
        if odd:
            raise settings.refusal("size", "must be even for a band-pass or band-stop IIR filter")
    if size:
        call += f", order={order}" if method.kind is IIR else f", length={size}"
    in_words = not settings.floating and settings.choice("words") == "designed"
    if in_words:
        typed = settings.numbers("word_bits") and settings.integer("word_bits", 2, 32)
        call += keywords({"bits": typed or "fewest"})
    elif method.kind is IIR:
        return Design(_opening(spec).then(call + ")"), spec)

    def trying(count: int) -> None:
        watch.permit(count, method.quick, f"about {count} taps")
        watch.report(f"{method.label}: trying {count} {'taps' if method.kind is FIR else 'bits'}")

    searches = in_words and (method.kind is IIR or method.name == "equiripple")  # others refuse
    script = _opening(spec).then(QUIET).then(
        call + ", progress=progress)", progress=trying,
        first=lambda: watch.permit(searches, 0, "a search in the word"),
    )  # fmt: skip
    return Design(script, spec)


def from_bands(settings: Settings, _: Uploads, watch: Watch) -> Design:
    """The FIR filter of a given length that comes closest to some bands."""
    criterion, length = settings.choice("criterion"), settings.integer("length", 1, MAX_LENGTH)
    rows = [
        f"    fdlib.Band({literal(low)}, {literal(high)}, {literal(gains)}, "
        f"weight={literal(weight)}),"
        for low, high, *gains, weight in settings.band_rows
    ]
    name = "remez" if criterion == "equiripple" else criterion
    odd = criterion != "minimum_phase" and settings.choice("symmetry") == "odd"
    options = ', symmetry="odd"' * odd + f", fs={literal(settings.fs)}, progress=progress"
    script = _opening().then("bands = [", *rows, "]", QUIET).then(
        f"f = fdlib.fir.{name}({length}, bands{options})",
        first=lambda: watch.permit(length, QUICK[criterion], f"{length} taps"),
        progress=watch.counter(FIELDS["criterion"].choices[criterion]),
    )  # fmt: skip
    return Design(script, bands=script.names["bands"])


def given(settings: Settings, uploads: Uploads) -> tuple[Any, float | None]:
    """What the file of coefficients holds, or else their field, and any rate that it states."""
    typed = settings.texts["coefficients"]
    if "coefficients" not in uploads and not typed.strip():
        raise DesignError(
            "Type the coefficients, or drop their file here. A link never holds a file.",
            arguments="coefficients",
        )
    source = uploads.get("coefficients") or Upload("Coefficients", typed.encode(errors="replace"))
    with blaming("path" if "coefficients" in uploads else "coefficients", "layout", "decimal"):
        found = source.read("load", **settings.reading("layout"))
    fs = getattr(getattr(found, "filter", found), "fs", None)
    return found, fs if fs != 1 or source.content.lstrip().startswith(b"{") else None


def from_coefficients(settings: Settings, uploads: Uploads, _: Watch) -> Design:
    """The filter in a file, or else the one that was typed."""
    fs, (found, stated) = settings.fs, given(settings, uploads)
    f = found.filter if isinstance(found, Realization) else found
    if not isinstance(f, FIR | IIR):
        raise DesignError("these are not the coefficients of a digital filter")
    if stated not in (None, fs):
        remedy = Remedy.using(fs=stated)
        raise DesignError(f"the coefficients are for {stated:g} Hz", arguments="fs", remedy=remedy)
    spec = settings.spec if settings.choice("mask") != "no" else None
    script, options = _opening(spec), {"fs": fs} | settings.reading("layout")
    if "coefficients" not in uploads:
        maker, values = ("FIR", f.taps) if isinstance(f, FIR) else ("IIR.from_sos", f.sos)
        script = script.then(f"f = fdlib.{maker}({values.tolist()}, fs={literal(fs)})")
    elif f is found:
        script = script.reading(uploads["coefficients"], "f", "load", **options)
    else:
        script = script.reading(uploads["coefficients"], "saved", "load").then("f = saved.filter")
    if settings.numbers("divisor"):
        divisor = settings.number("divisor", at_least=1e-30, at_most=1e30)
        script = script.then(f"f = f * (1 / {literal(divisor)})")
    elif isinstance(f, FIR) and not (f.taps % 1).any() and abs(f.taps).max() >= 64:
        warn(
            "the taps are whole numbers, and are taken as they stand; if they are fixed-point "
            "words, divide the gain by their scale, which is 32768 for Q15"
        )
    return Design(script, spec)
