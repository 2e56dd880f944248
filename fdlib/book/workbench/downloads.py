"""The design as source code and as data."""

from collections.abc import Callable
from typing import Any, Literal

import numpy as np

from ... import export
from ...errors import DesignError, gathered
from ...export.code import identifier
from ...figures.sampling import frequencies
from ...filters import FIR
from .advice import worded
from .model import Bench
from .settings import written
from .uploads import saved

File = tuple[str, str]  # its name and its text
PRODUCTS = "node,source,delay,integer,exponent"
OF_THE_FORM = ("fdlib", "c", "header", "integers", "realization")  # they follow all its settings


def _name(bench: Bench) -> str:
    return identifier(bench.settings.texts["name"].strip())


def _part(exported: export.Export[Any], number: int = 0) -> File:
    return list(exported.files.items())[number]


def _python(bench: Bench) -> File:
    f, name = bench.design.filter, _name(bench)
    return _part(export.python(f) if name == "filter" else export.python(f, name=name))


def _cmsis(format: Literal["float", "q15", "q31"]) -> Callable[[Bench], File]:
    def write(bench: Bench) -> File:
        name, levels = _name(bench), () if format == "float" else ("scaling", "gain")
        options = {key: value for key, value in bench.settings.options.items() if key in levels}
        code = export.cmsis(bench.design.filter, name=name, format=format, **options).code
        return f"{name}_cmsis_{format}.c", code

    return write


def _table(header: list[str], columns: Any) -> str:
    rows = (written(row).replace(" ", ",") for row in np.column_stack(columns))
    return "\n".join([",".join(header), *rows, ""])


def _coefficients(bench: Bench) -> File:
    f = bench.design.filter
    if isinstance(f, FIR):
        return f"{_name(bench)}.csv", _table(["n", "h"], [np.arange(f.length), f.taps])
    return f"{_name(bench)}.csv", _table(["b0", "b1", "b2", "a0", "a1", "a2"], f.sos.T)


def _integers(bench: Bench) -> File:
    """Every product of the fixed-point network, which adds integer * 2**exponent to its node."""
    rows = (
        f"{node.name},{term.source},{term.delay},{term.coefficient},{term.shift - node.shift}"
        for node in bench.realization.nodes
        for term in node.terms
    )
    return f"{_name(bench)}_integers.csv", "\n".join([PRODUCTS, *rows, ""])


def _response(bench: Bench) -> File:
    f = bench.design.filter
    at = frequencies(f, 0, f.fs / 2, fewest=601)
    columns = [at, f.magnitude_db(at), f.phase(at), f.group_delay(at)]
    header = ["frequency (Hz)", "magnitude (dB)", "phase (rad)", "delay (samples)"]
    return f"{_name(bench)}_response.csv", _table(header, columns)


def _spec(bench: Bench) -> File:
    if bench.design.spec is None:
        raise DesignError("this filter has no specification")
    return f"{_name(bench)}_spec.json", saved(bench.design.spec)


WRITERS: dict[str, Callable[[Bench], File]] = {
    "fdlib": lambda bench: (f"{_name(bench)}_design.py", bench.script),
    "c": lambda bench: _part(export.c(bench.realization, name=_name(bench))),
    "header": lambda bench: _part(export.c(bench.realization, name=_name(bench)), 1),
    "cmsis_float": _cmsis("float"),
    "cmsis_q15": _cmsis("q15"),
    "cmsis_q31": _cmsis("q31"),
    "tms32010": lambda bench: _part(export.tms32010(bench.design.filter, name=_name(bench))),
    "python": _python,
    "csv": _coefficients,
    "integers": _integers,
    "response": _response,
    "json": lambda bench: (f"{_name(bench)}.json", saved(bench.design.filter)),
    "realization": lambda bench: (f"{_name(bench)}_fixed.json", saved(bench.realization)),
    "spec": _spec,
}


def write(bench: Bench, format: str) -> tuple[str, str, list[str]]:
    """A file's name, its text, and the warnings that belong with it and not with the design."""
    with gathered() as notes:
        name, text = WRITERS[format](bench)
    exported = format not in OF_THE_FORM
    return name, text, [worded(note, bench.settings, exported=exported) for note in notes]


def listing(bench: Bench, format: str) -> str:
    """A file's text under its warnings, or else why it cannot be written."""
    try:
        name, text, notes = write(bench, format)
    except DesignError as error:
        return f"Not available: {worded(error, bench.settings)}"
    comment = {"c": "/* Warning: {} */\n", "asm": "* Warning: {}\n", "py": "# Warning: {}\n"}
    form = comment.get(name.rpartition(".")[2], "") if format != "fdlib" else ""
    return "".join(map(form.format, notes)) + text
