"""Two ways to a filter that only the page offers: a list of bands, and its coefficients."""

from typing import Any

from fdlib.book.workbench.fields import FIELDS
from fdlib.book.workbench.script import QUIET, literal
from fdlib.book.workbench.settings import Settings
from fdlib.book.workbench.sources import MAX_LENGTH, Design, opening
from fdlib.book.workbench.work import Watch
from fdlib.design import METHODS
from fdlib.errors import DesignError, Remedy, blaming, warn, wrong
from fdlib.files import typed_numbers
from fdlib.filters import FIR, IIR
from fdlib.fixed import Realization

from .uploads import Upload, Uploads, settling

# The greatest lengths that take no more than about a second in a browser.
QUICK = {name: method.quick for name, method in METHODS.items()} | {"least_squares": 600}
MAX_BANDS = 50
BAND = "two edges, a gain and a weight; or for a slope, two edges, the gain at each and a weight"


def band_rows(settings: Settings) -> list[list[float]]:
    """The numbers of each band: its edges, one gain or two, and its weight."""
    rows, nyquist = [], settings.fs / 2
    for number, line in enumerate(settings.texts["bands"].splitlines(), 1):
        row = typed_numbers(line, name="bands")
        if len(row) not in (0, 3, 4, 5):
            raise wrong("bands", line, f"on line {number} must hold {BAND}")
        if row and not (0 <= row[0] <= row[1] <= nyquist and (row[3:] or [1])[-1] > 0):
            fault = f"needs rising edges from 0 to {nyquist:g} Hz, and a weight above 0"
            raise wrong("bands", line, f"on line {number} {fault}")
        rows += [row + [1.0] * (len(row) == 3)] if row else []
    if not 0 < len(rows) <= MAX_BANDS:
        raise settings.refusal("bands", f"has {len(rows)} lines; give from 1 to {MAX_BANDS}")
    return rows


def from_bands(settings: Settings, watch: Watch) -> Design:
    """The FIR filter of a given length that comes closest to some bands."""
    criterion, length = settings.choice("criterion"), settings.integer("length", 1, MAX_LENGTH)
    rows = [
        f"    fdlib.Band({literal(low)}, {literal(high)}, {literal(gains)}, "
        f"weight={literal(weight)}),"
        for low, high, *gains, weight in band_rows(settings)
    ]
    name = "remez" if criterion == "equiripple" else criterion
    odd = criterion != "minimum_phase" and settings.choice("symmetry") == "odd"
    options = ', symmetry="odd"' * odd + f", fs={literal(settings.fs)}, progress=progress"
    script = opening().then("bands = [", *rows, "]", QUIET).then(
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
        found = source.read("load", **settling(settings, "layout"))
    fs = getattr(getattr(found, "filter", found), "fs", None)
    return found, fs if fs != 1 or source.content.lstrip().startswith(b"{") else None


def from_coefficients(settings: Settings, uploads: Uploads) -> Design:
    """The filter in a file, or else the one that was typed."""
    fs, (found, stated) = settings.fs, given(settings, uploads)
    f = found.filter if isinstance(found, Realization) else found
    if not isinstance(f, FIR | IIR):
        raise DesignError("these are not the coefficients of a digital filter")
    if stated not in (None, fs):
        remedy = Remedy.using(fs=stated)
        raise DesignError(f"the coefficients are for {stated:g} Hz", arguments="fs", remedy=remedy)
    spec = settings.spec if settings.choice("mask") != "no" else None
    script, options = opening(spec), {"fs": fs} | settling(settings, "layout")
    if "coefficients" not in uploads:
        maker, values = ("FIR", f.taps) if isinstance(f, FIR) else ("IIR.from_sos", f.sos)
        script = script.then(f"f = fdlib.{maker}({values.tolist()}, fs={literal(fs)})")
    elif f is found:
        script = uploads["coefficients"].in_script(script, "f", "load", **options)
    else:
        script = uploads["coefficients"].in_script(script, "saved", "load").then("f = saved.filter")
    if settings.numbers("divisor"):
        divisor = settings.number("divisor", at_least=1e-30, at_most=1e30)
        script = script.then(f"f = f * (1 / {literal(divisor)})")
    elif isinstance(f, FIR) and not (f.taps % 1).any() and abs(f.taps).max() >= 64:
        warn(
            "the taps are whole numbers, and are taken as they stand; if they are fixed-point "
            "words, divide the gain by their scale, which is 32768 for Q15"
        )
    return Design(script, spec)
