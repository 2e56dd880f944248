"""The page's code, which is checked against the mask and carries its evidence."""

import contextlib
from collections.abc import Iterator
from functools import partial
from typing import Any

from fdlib import export
from fdlib.book.workbench import downloads
from fdlib.book.workbench.downloads import File, code_name
from fdlib.book.workbench.fields import DESIGNED, FIELDS
from fdlib.book.workbench.model import Bench
from fdlib.book.workbench.settings import written
from fdlib.errors import DesignError, Remedy, gathered

from . import data_files

HEADERS = {"header": "c", "header_float": "c_float"}
# For each kind of C, those to offer in its place if it misses the mask.
FINER = {
    "c": ["c_float"],
    "c_float": [],
    "cmsis_float": ["c_float"],
    "cmsis_q15": ["cmsis_q31", "c", "c_float"],
    "cmsis_q31": ["c", "c_float"],
}
ARITHMETIC = ("structure", "state_bits", "scaling", "gain", "rounding", "accumulator")


def _exported(bench: Bench, format: str) -> export.Export[Any]:
    """An error that blames "spec" alone means that the code would miss the mask."""
    settings, name = bench.settings, code_name(bench)
    spec = bench.design.spec if settings.choice("checked") == "yes" else None
    asked: dict[str, Any] = {"spec": spec, "self_test": settings.choice("self_test") == "yes"}
    if format == "c_float":
        return export.c(bench.design.filter, name=name, format="float", **asked)
    if format != "c":
        return downloads.for_cmsis(bench, format.removeprefix("cmsis_"), **asked)
    # The export would refuse too, but after a search for remedies that set the form aside.
    if spec and (failures := spec.check(bench.realization).failures):
        cause = f"the code would miss the specification: {'; '.join(failures)}"
        raise DesignError(cause, arguments="spec")
    return export.c(bench.realization, name=name, **asked)


def _changes(bench: Bench, format: str) -> Iterator[dict[str, str]]:
    """Settings that might bring the code inside the mask, the least drastic first."""
    texts = bench.settings.texts
    redesigns: list[dict[str, str]] = [{}]
    if texts["source"] in DESIGNED:
        margin = bench.settings.number("margin_db")
        redesigns += [{"size": ""}, {"size": "", "margin_db": written(margin + 1)}]
    usual = {name: FIELDS[name].default for name in ARITHMETIC}
    fewest = {"bits": "fewest"}
    words = [{}, {"error_feedback": "on"}, fewest, usual | fewest] if format == "c" else [{}]
    for redesign in redesigns:
        for word in words:
            yield {name: text for name, text in (redesign | word).items() if text != texts[name]}


def _remedy(bench: Bench, format: str) -> Remedy:
    """Ways out that have been tried: one change to the form, one other format, and no check."""

    def works(other: Bench, format: str) -> bool:
        with gathered(), contextlib.suppress(DesignError):
            return bool(_exported(other, format))
        return False

    changes = (c for c in _changes(bench, format) if c and works(bench.but(**c), format))
    formats = ({"format": finer} for finer in FINER[format] if works(bench, finer))
    ways = next(changes, None), next(formats, None), {"checked": "no"}
    return Remedy("", *filter(None, ways))


def _code(format: str, bench: Bench) -> File:
    source = HEADERS.get(format, format)
    try:
        files = list(_exported(bench, source).files.items())
    except DesignError as error:
        if error.arguments != ("spec",):
            raise
        raise DesignError(error.cause, remedy=_remedy(bench, source)) from None
    name, text = files[format in HEADERS]
    return f"{code_name(bench)}_{format}.c" if format.startswith("cmsis") else name, text


def _assembly(bench: Bench) -> File:
    return downloads.first_file(export.tms32010(bench.design.filter, name=code_name(bench)))


WRITERS: downloads.Writers = {
    **downloads.WRITERS,
    **{format: partial(_code, format) for format in (*FINER, *HEADERS)},
    "tms32010": _assembly,
    **data_files.WRITERS,
}
