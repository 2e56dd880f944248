"""The design as source code."""

from collections.abc import Callable, Mapping
from typing import Any

from ... import export
from ...errors import DesignError, gathered
from ...export.code import identifier
from .advice import worded
from .model import Bench

File = tuple[str, str]  # its name and its text
Writers = Mapping[str, Callable[[Bench], File]]
OF_THE_FORM = ("fdlib", "c", "header", "integers", "realization", "coe")  # they follow it all


def code_name(bench: Bench) -> str:
    """The name that the code and the files take."""
    return identifier(bench.settings.texts["name"].strip())


def first_file(exported: export.Export[Any]) -> File:
    """The source, where a header comes with it."""
    return next(iter(exported.files.items()))


def _python(bench: Bench) -> File:
    f, name = bench.design.filter, code_name(bench)
    return first_file(export.python(f) if name == "filter" else export.python(f, name=name))


def for_cmsis(bench: Bench, format: Any, **more: Any) -> export.Export[Any]:
    """Code for CMSIS-DSP, which of the fixed-point settings takes only the levels."""
    levels = () if format == "float" else ("scaling", "gain")
    more |= {key: value for key, value in bench.settings.options.items() if key in levels}
    return export.cmsis(bench.design.filter, name=code_name(bench), format=format, **more)


def _cmsis(format: str) -> Callable[[Bench], File]:
    return lambda bench: (f"{code_name(bench)}_cmsis_{format}.c", for_cmsis(bench, format).code)


WRITERS: dict[str, Callable[[Bench], File]] = {
    "fdlib": lambda bench: (f"{code_name(bench)}_design.py", bench.script),
    "c": lambda bench: first_file(export.c(bench.realization, name=code_name(bench))),
    **{f"cmsis_{format}": _cmsis(format) for format in ("float", "q15", "q31")},
    "python": _python,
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
