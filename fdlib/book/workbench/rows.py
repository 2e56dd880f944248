"""A mask as it is typed: a row to a line, as in ``2000 4000 none -50 to -70``."""

import re
from typing import Any

from ...errors import DesignError, wrong
from ...files import typed_numbers
from ...mask import Mask

SIGNS = {"to": "t", "none": "n"}  # in the shape of a row, where a number is x
ROW = "two edges, a least and a greatest gain; type none for no limit, and -40 to -60 for a slope"


def read_mask(text: str, fs: float) -> Mask:
    """The mask whose rows are on these lines, or between semicolons."""
    lines = filter(str.strip, re.split("[;\n]", text))
    rows = [_row(number, line) for number, line in enumerate(lines, 1)]
    try:
        return Mask(rows, fs)
    except DesignError as error:  # the reader has the row in view, and not as Python writes it
        cause = re.sub(r"(row \d+)=(\[.*\]|\S+)", r"\1", error.cause)
        raise DesignError(cause, arguments="rows", remedy=error.remedy.lower()) from None


def _row(number: int, line: str) -> list[Any]:
    cells: list[Any] = []
    for word in re.sub(r"hz\b|db\b|,(?!\S)", " ", line.lower()).split():
        cells += [word] if word.isalpha() else typed_numbers(word, name="rows")
    shape = "".join(SIGNS.get(cell, "?") if isinstance(cell, str) else "x" for cell in cells)
    if not (found := re.fullmatch("xt?x(n|x|xtx)(n|x|xtx)", shape)):
        raise wrong("rows", line.strip(), f"in row {number} must hold {ROW}")
    limits = (cells[slice(*found.span(k), 2)] for k in (1, 2))
    edges = cells[0], cells[found.start(1) - 1]
    return [*edges, *(None if db == ["none"] else db if db[1:] else db[0] for db in limits)]
