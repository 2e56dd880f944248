"""The design as source code and as data."""

from collections.abc import Callable, Mapping
from typing import Any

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
Writers = Mapping[str, Callable[[Bench], File]]
PRODUCTS = "node,source,delay,integer,exponent"
OF_THE_FORM = ("fdlib", "c", "header", "integers", "realization", "coe")  # they follow it all


def code_name(bench: Bench) -> str:
    """The name that the code and the files take."""
    return identifier(bench.settings.texts["name"].strip())


def _part(exported: export.Export[Any], number: int = 0) -> File:
    return list(exported.files.items())[number]


def _python(bench: Bench) -> File:
    f, name = bench.design.filter, code_name(bench)
    return _part(export.python(f) if name == "filter" else export.python(f, name=name))


def for_cmsis(bench: Bench, format: Any, **more: Any) -> export.Export[Any]:
    """Code for CMSIS-DSP, which of the fixed-point settings takes only the levels."""
    levels = () if format == "float" else ("scaling", "gain")
    more |= {key: value for key, value in bench.settings.options.items() if key in levels}
    return export.cmsis(bench.design.filter, name=code_name(bench), format=format, **more)


def _cmsis(format: str) -> Callable[[Bench], File]:
    return lambda bench: (f"{code_name(bench)}_cmsis_{format}.c", for_cmsis(bench, format).code)


def _table(header: list[str], columns: Any) -> str:
    rows = (written(row).replace(" ", ",") for row in np.column_stack(columns))
    return "\n".join([",".join(header), *rows, ""])


def _coefficients(bench: Bench) -> File:
    f = bench.design.filter
    if isinstance(f, FIR):
        return f"{code_name(bench)}.csv", _table(["n", "h"], [np.arange(f.length), f.taps])
    return f"{code_name(bench)}.csv", _table(["b0", "b1", "b2", "a0", "a1", "a2"], f.sos.T)


def _integers(bench: Bench) -> File:
    """Every product of the fixed-point network, which adds integer * 2**exponent to its node."""
    rows = (
        f"{node.name},{term.source},{term.delay},{term.coefficient},{term.shift - node.shift}"
        for node in bench.realization.nodes
        for term in node.terms
    )
    return f"{code_name(bench)}_integers.csv", "\n".join([PRODUCTS, *rows, ""])


def _response(bench: Bench) -> File:
    f = bench.design.filter
    at = frequencies(f, 0, f.fs / 2, fewest=601)
    columns = [at, f.magnitude_db(at), f.phase(at), f.group_delay(at)]
    header = ["frequency (Hz)", "magnitude (dB)", "phase (rad)", "delay (samples)"]
    return f"{code_name(bench)}_response.csv", _table(header, columns)


def _spec(bench: Bench) -> File:
    if bench.design.spec is None:
        raise DesignError("this filter has no specification")
    return f"{code_name(bench)}_spec.json", saved(bench.design.spec)


WRITERS: dict[str, Callable[[Bench], File]] = {
    "fdlib": lambda bench: (f"{code_name(bench)}_design.py", bench.script),
    "c": lambda bench: _part(export.c(bench.realization, name=code_name(bench))),
    "header": lambda bench: _part(export.c(bench.realization, name=code_name(bench)), 1),
    **{f"cmsis_{format}": _cmsis(format) for format in ("float", "q15", "q31")},
    "tms32010": lambda bench: _part(export.tms32010(bench.design.filter, name=code_name(bench))),
    "python": _python,
    "csv": _coefficients,
    "integers": _integers,
    "response": _response,
    "json": lambda bench: (f"{code_name(bench)}.json", saved(bench.design.filter)),
    "realization": lambda bench: (f"{code_name(bench)}_fixed.json", saved(bench.realization)),
    "spec": _spec,
}


def write(bench: Bench, format: str, writers: Writers = WRITERS) -> tuple[str, str, list[str]]:
    """A file's name, its text, and the warnings that belong with it and not with the design."""
    with gathered() as notes:
        name, text = writers[format](bench)
    exported = format not in OF_THE_FORM
    return name, text, [worded(note, bench.settings, exported=exported) for note in notes]


def listing(bench: Bench, format: str, writers: Writers = WRITERS) -> str:
    """A file's text under its warnings, or else why it cannot be written."""
    try:
        name, text, notes = write(bench, format, writers)
    except DesignError as error:
        return f"Not available: {worded(error, bench.settings)}"
    comment = {"c": "/* Warning: {} */\n", "asm": "* Warning: {}\n", "py": "# Warning: {}\n"}
    form = comment.get(name.rpartition(".")[2], "") if format != "fdlib" else ""
    return "".join(map(form.format, notes)) + text
