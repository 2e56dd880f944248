"""The bench's other methods and other structures, side by side, a row at a time."""

from typing import Any

from ...errors import DesignError, gathered
from ...figures.scene import text
from .advice import worded
from .fields import DESIGNED, FIELDS
from .model import Bench, multiplies, size
from .work import Postponed

METHOD_FIELDS = dict.fromkeys(DESIGNED, "method") | {"bands": "criterion", "measurement": "fit"}
LEFT_OUT = ("length", "order", "ripple", "attenuation", "stable")


def tables(bench: Bench) -> dict[str, dict[str, Any]]:
    """For each table, the field that it varies, and the value and the name of each row."""
    found = {}
    if field := METHOD_FIELDS.get(bench.settings.choice("source")):
        found["methods"] = field, list(FIELDS[field].choices)
    if not bench.settings.floating:
        found["structures"] = "structure", bench.structures
    return {
        name: {"field": field, "rows": [[value, FIELDS[field].choices[value]] for value in values]}
        for name, (field, values) in found.items()
    }


def row(bench: Bench, field: str, value: str) -> dict[str, Any]:
    """The `cells` of one row by their headings, or else a `note` that says why there are none."""
    with gathered():  # a row's warnings are shown when it is chosen
        try:
            other = bench.but(**{field: value})
            if field != "structure":  # each method gets the least size that it needs
                other = other.mended(("size", "structure"))
            return {"cells": {name: text(cell) for name, cell in _cells(other, field).items()}}
        except Postponed as what:
            return {"note": str(what), "postponed": True}
        except DesignError as error:
            return {"note": worded(error, bench.settings)}


def methods(bench: Bench) -> tuple[list[str], list[list[str]]]:
    """The headings and the rows of the whole table of a specification's methods."""
    rows = {name: row(bench, "method", value) for value, name in FIELDS["method"].choices.items()}
    headings = max((list(made.get("cells", ())) for made in rows.values()), key=len)
    return ["method", *headings], [
        [name, *(made["cells"].values() if "cells" in made else [made["note"]])]
        for name, made in rows.items()
    ]


def _cells(bench: Bench, field: str) -> dict[str, object]:
    f = bench.design.filter
    cells: dict[str, object] = {}
    if field != "structure":
        cells = {"size": size(f), "delay (samples)": bench.delay(f)}
    if bench.settings.floating:
        return cells | {"multiplies": multiplies(f)} | _verdict(bench)
    try:
        realization = bench.realization
    except DesignError as error:
        raise DesignError(
            f"{size(f)}, but " * bool(cells) + worded(error, bench.settings)
        ) from None
    cells |= {
        "multiplies": realization.multiplies,
        "memory (words)": realization.memory,
        "noise": bench.noise,
    }
    if field == "structure":
        cells["output scaled by"] = realization.gain
    cells |= _verdict(bench)
    if bench.design.spec:
        try:
            cells["fewest bits"] = bench.fewest_bits
        except DesignError:
            cells["fewest bits"] = "none"
    return cells


def _verdict(bench: Bench) -> dict[str, object]:
    found = bench.verdict(bench.running)
    if failed := found.pop("fails on", ""):
        found["meets the specification"] = f"no ({failed})"
    return {name.split(" the ")[0]: v for name, v in found.items() if name not in LEFT_OUT}
