"""The design as data to download: CSV, JSON and COE."""

import io
from typing import Any

import numpy as np

from fdlib import FIR, save
from fdlib.book.workbench.downloads import File, Writers, code_name
from fdlib.book.workbench.model import Bench
from fdlib.book.workbench.settings import written
from fdlib.errors import DesignError, Remedy
from fdlib.figures.sampling import frequencies

from .uploads import saved

PRODUCTS = "node,source,delay,integer,exponent"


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


def _coe(bench: Bench) -> File:
    name, realization = code_name(bench), bench.realization
    if not isinstance(realization.filter, FIR):
        raise DesignError("a COE file holds the taps of an FIR filter, and this is an IIR filter")
    file = io.BytesIO()
    file.name = f"{name}.coe"  # which chooses the format
    try:
        save(file, realization)
    except DesignError as error:
        raise DesignError(error.cause, remedy=Remedy.using(structure="direct", gain=None)) from None
    return file.name, file.getvalue().decode()


WRITERS: Writers = {
    "csv": _coefficients,
    "integers": _integers,
    "response": _response,
    "json": lambda bench: (f"{code_name(bench)}.json", saved(bench.design.filter)),
    "realization": lambda bench: (f"{code_name(bench)}_fixed.json", saved(bench.realization)),
    "spec": _spec,
    "coe": _coe,
}
