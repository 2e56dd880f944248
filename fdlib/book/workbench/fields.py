"""Every setting of the workbench. Its name is also its key in the page's address."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from ...design import METHODS
from ...fixed.structures.catalogue import FIR_STRUCTURES, IIR_STRUCTURES


@dataclass(frozen=True)
class Field:
    """A typed text or, given `choices` and what each is called, a choice."""

    label: str
    default: str
    choices: Mapping[str, str] = field(default_factory=dict)
    hint: str = ""


def _named(values: Iterable[str], **special: str) -> dict[str, str]:
    special = {"auto": "automatic"} | special
    return {value: special.get(value, value.replace("_", " ")) for value in values}


DESIGNED = ("specification", "mask")  # the sources whose filter comes from `design`
SOURCES = {name: name.title() for name in (*DESIGNED, "bands", "coefficients", "measurement")}
KINDS = {
    "lowpass": "low-pass", "highpass": "high-pass", "bandpass": "band-pass", "bandstop": "band-stop"
}  # fmt: skip
FITS = {
    "iir": "IIR, least squares", "iir_minimax": "IIR, minimax",
    "linear_phase": "FIR, linear phase", "minimum_phase": "FIR, minimum phase",
}  # fmt: skip
STRUCTURES = _named(
    ["auto", *FIR_STRUCTURES, *IIR_STRUCTURES],
    direct1="direct form 1", direct2="direct form 2",
)  # fmt: skip
WORDS = {"rounded": "rounded", "designed": "designed in the word"}
FORMATS = {
    "fdlib": "The lines of fdlib",
    "c": "C",
    "header": "C header",
    "c_float": "C float",
    "header_float": "C float header",
    "cmsis_float": "CMSIS-DSP float",
    "cmsis_q15": "CMSIS-DSP Q15",
    "cmsis_q31": "CMSIS-DSP Q31",
    "tms32010": "TMS32010",
    "python": "Python",
    "csv": "CSV coefficients",
    "integers": "CSV integers",
    "coe": "COE taps",
    "response": "CSV response",
    "json": "JSON filter",
    "realization": "JSON fixed point",
    "spec": "JSON specification",
}
PANELS = ("gain", "detail", "delay", "impulse", "step", "zplane", "phase")

FIELDS = {
    "source": Field("Start from", "specification", SOURCES),
    "coefficients": Field("Or type the coefficients", "b = [0.1, 0.2, 0.1]\na = [1, -0.94, 0.34]"),
    "layout": Field("Layout", "auto", _named(["auto", "taps", "polynomials", "sections"])),
    "columns": Field("Columns", "", hint="as: Hz dB -"),
    "decimal": Field("Decimal mark", "auto", _named(["auto", "point", "comma"])),
    "divisor": Field("Divide the gain by", "", hint="1"),
    "mask": Field("Judge by a mask", "no", _named(["no", "yes", "rows"], rows="yes, of rows")),
    "kind": Field("Kind", "lowpass", KINDS),
    "fs": Field("Sampling rate (Hz)", "8000"),
    "passband": Field("Pass-band edges (Hz)", "1000"),
    "stopband": Field("Stop-band edges (Hz)", "1400"),
    "ripple_db": Field("Ripple (dB)", "1"),
    "attenuation_db": Field("Attenuation (dB)", "50"),
    "rows": Field(
        "Rows, one to a line: from (Hz), to (Hz), least gain (dB), greatest gain (dB)",
        "0 1000 -0.5 0.5\n1400 2200 none -30\n2200 4000 none -45 to -60",
    ),
    "method": Field("Method", "elliptic", {name: m.label for name, m in METHODS.items()}),
    "margin_db": Field("Margin (dB)", "1"),
    "size": Field("Order or taps", "", hint="the least"),
    "bands": Field(
        "Bands, one to a line: from (Hz), to (Hz), gain, weight",
        "0 600 1 1\n900 1500 0 10\n1800 2600 0.5 1\n2900 4000 0 10",
    ),
    "criterion": Field(
        "Method", "equiripple", _named(["equiripple", "least_squares", "minimum_phase"])
    ),
    "symmetry": Field("Symmetry", "even", _named(["even", "odd"])),
    "goal": Field("Goal", "equalize", {"equalize": "equalize it", "match": "match it"}),
    "span": Field("From, to (Hz)", "", hint="all of it"),
    "boost_db": Field("Most boost (dB)", "12"),
    "fit": Field("Method", "iir", FITS),
    "order": Field("Order", "6"),
    "length": Field("Length (taps)", "61"),
    "arithmetic": Field("Arithmetic", "fixed", {"fixed": "Fixed point", "float": "Floating point"}),
    "bits": Field("Word length (bits)", "16"),
    "words": Field("Coefficients", "rounded", WORDS),
    "word_bits": Field("Coefficient bits", "", hint="the fewest"),
    "structure": Field("Structure", "auto", STRUCTURES),
    "error_feedback": Field("Error feedback", "off", _named(["off", "on", "whole"])),
    "state_bits": Field("State length (bits)", "", hint="automatic"),
    "scaling": Field(
        "Scaling", "l1",
        _named(["l1", "safe", "peak", "l2", "none"], l1="any input (l1)", safe="never overflow",
               peak="any tone (peak)", l2="noise (l2)"),
    ),
    "rounding": Field(
        "Rounding", "round", {"round": "to nearest", "truncate": "down", "magnitude": "toward zero"}
    ),
    "accumulator": Field(
        "Accumulator", "wide",
        {"wide": "wide", "double": "double word", "single": "single word", "32": "32 bits"},
    ),
    "gain": Field("Output scaled by", "", hint="automatic"),
    "name": Field("Name in the code", "filter"),
    "checked": Field("Check the C by the mask", "yes", _named(["yes", "no"])),
    "self_test": Field("Self-test in the C", "no", _named(["no", "yes"])),
    "axis": Field("Frequency axis", "linear", {"linear": "linear", "log": "logarithmic"}),
    "listing": Field("Show", "fdlib", FORMATS),
} | {f"zoom_{panel}": Field("Zoom", "") for panel in PANELS}  # fmt: skip
