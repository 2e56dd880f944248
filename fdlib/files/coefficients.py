"""Which filter a text file's numbers describe: taps, two polynomials, or sections."""

import re
from collections.abc import Iterator

import numpy as np

from .. import arguments
from ..errors import DesignError, Remedy, warn
from ..filters import FIR, IIR
from . import columns, printouts, table, text
from .arrays import RATE, ROLES, Array, numbered, role
from .numerals import typed_numbers
from .text import Line

LAYOUTS = ("taps", "polynomials", "sections")
MAX_BLOCKS = 10

_NAMES = "|".join(ROLES[kind] for kind in ("b", "a", "sos", "gain", "taps"))
_LABEL = re.compile(
    rf"""(?i)(?!(?:taps|coef\w+)[:,;\t ]+[0-9]+$)[\s,;]*"?({_NAMES})"?"""  # "Taps: 3" is a title
    r"""(?:\s*[=:]|[,;\t ](?=\s*"?[-+.0-9]))|\s*(\w+) ?=(?=\s*$|[-+.0-9e ,]*,$)"""
)
# A label with a line to itself, which may be a comment, as it is in the files that Octave saves.
_HEADING = re.compile(rf"(?i)\s*({ROLES['b']}|{ROLES['a']})(?: coef\w+)?[:,; ]*|name: (\w+)")
_ELEMENT = re.compile(
    r"\s*([hbac](?=[^=]*$)|[A-Za-z_]+(?=[^=]*=))[\[(]? ?([0-9]{1,9})[\])]?"
    r"(?:\s*=|[:,;\t](?=\s*[-+.0-9]))\s*(\S+?)[,;]?\s*"
)
_RATE = re.compile(
    rf"""(?i)[\s{{,;]*(?:define )?"?(?:{RATE})(?: \(Hz\))?"?\s*[=:,;\s]\s*"""
    r""""?([0-9][0-9.,e+]{0,30}?)[fu]? ?(k?Hz|k)?[\s",;}]*"""
)
_RADIX = re.compile(r"(?i)\s*(?:radix ?= ?(?:2|16)\b|coefficient format: (?:hex|bin))")
_FIVES = "sections of five numbers, as in CMSIS-DSP, which has no a0 and negates a1 and a2"
_SIXES = "write them as rows of b0, b1, b2, a0, a1, a2"


def read(
    name: str, contents: str, fs: float | None, layout: str | None, decimal: str | None
) -> FIR | IIR:
    """The filter whose coefficients are in some text."""
    arrays, lines = _without_notes(name, text.lines(name, contents))
    arrays += (
        printouts.bracketed(name, lines)
        or _elements(name, lines, decimal)
        or _blocks(name, lines, layout, decimal)
    )
    for rate in (array for array in arrays if role(array.name) == "rate"):
        if len(rate.flat) != 1:
            raise DesignError(f"{rate.where}: the sampling rate must be one number")
        if fs not in (None, stated := rate.flat[0]):
            raise DesignError(
                f"{rate.where}: the sampling rate is {stated:.12g}, but fs={fs:.12g}",
                remedy=Remedy(f"pass fs={stated:.12g}", {"fs": stated}),
            )
        fs = arguments.number(f"{rate.where}: fs", stated, above=0)
    arrays = [array for array in arrays if role(array.name) != "rate"]
    if not arrays or not all(array.rows for array in arrays):
        raise DesignError(f"{name} holds no coefficients")
    where, (kind, parts) = arrays[0].where, _interpreted(arrays, layout)
    if kind == "taps" and layout is None:
        _check_cmsis(arrays[0], contents)
    try:
        result = _filter(kind, parts, fs or 1.0)
    except DesignError as error:
        raise DesignError(f"{where}: {error.cause}", remedy=str(error.remedy)) from None
    if isinstance(result, IIR) and not (result.is_stable or layout):
        warn(
            f"{where}: read as {kind}, these numbers make an unstable filter, so they may have too "
            "few digits, or another order or other signs",
            arguments=("path", "layout"),
            remedy=Remedy(f"if they are right, pass layout={kind!r}", {"layout": kind}),
        )
    return result


def _filter(kind: str, parts: list[list[float]], fs: float) -> FIR | IIR:
    if kind == "taps":
        return FIR(np.array(parts[0]), fs=fs)
    if kind == "sections":
        return IIR.from_sos(parts, fs=fs)
    b, a = parts
    if a[0] and not any(a[1:]):
        return FIR(np.array([value / a[0] for value in b]), fs=fs)
    return IIR.from_polynomials(b, a, fs=fs)


def _check_cmsis(array: Array, contents: str) -> None:
    """CMSIS-DSP keeps taps backwards, and sections as a flat list that could pass for taps."""
    flat = np.array(array.flat)
    with np.errstate(all="ignore"):
        mirrored = np.allclose(abs(flat), abs(flat[::-1]), 1e-6, 0)
    if len(flat) % 5 == 0 and not mirrored and array.name.lower() not in ("b", "h", "taps"):
        b0, b1, b2, a1, a2 = abs(flat.reshape(-1, 5).T)
        typical = (
            (a1 > 0) & (a1 < 2) & (a2 < 1) & ((b0 == b2) | (b1 == a1) | (b0 == b1) & (b2 == 0))
        )
        if typical.all() or re.search(r"(?i)biquad|iir|stages|b2\W+a1", contents):
            remedy = Remedy(f"{_SIXES}, or {columns.AS_TAPS}", {"layout": "taps"})
            raise DesignError(f"{array.where}: these look like {_FIVES}", remedy=remedy)
    if "arm_biquad" in contents:
        raise DesignError(f"{array.where}: these are {_FIVES}", remedy=_SIXES)
    if re.search("arm_fir|arm_math", contents) and not np.array_equal(flat, flat[::-1]):
        warn(
            f"{array.where}: CMSIS-DSP keeps taps in reverse order; these are read as they stand",
            arguments="path",
        )


def _without_notes(name: str, lines: list[Line]) -> tuple[list[Array], list[Line]]:
    """The sampling rates that lines such as ``fs = 8000`` state, and the lines that matter."""
    rates: list[Array] = []
    kept: list[Line] = []
    for line in lines:
        if len(line.text) < 200 and (found := _RATE.fullmatch(line.text)):
            where = f"{name}, line {line.number}"
            unit = 1000 if (found[2] or "").lower().startswith("k") else 1
            rates.append(Array("fs", where, [[unit * typed_numbers(found[1], name=where)[0]]]))
        elif _RADIX.match(line.text):
            raise DesignError(f"{name}, line {line.number}: export the coefficients in decimal")
        elif line.is_comment and line.text == "Data start":  # REW puts its settings above this
            kept.clear()
        elif not printouts.is_command(line):
            kept.append(line)
    return rates, kept


def _elements(name: str, lines: list[Line], decimal: str | None) -> list[Array]:
    """Arrays that are given an element to a line, as in ``h[3] = 0.25`` or ``b0 = 1``."""
    above: list[Line] = []
    found: list[tuple[Line, re.Match[str]]] = []
    for line in (line for line in lines if not line.is_comment):
        if len(line.text) < 200 and (element := _ELEMENT.fullmatch(line.text)):
            found.append((line._replace(text=element[3]), element))
        elif len(found) > 1:
            raise DesignError(
                f"{name}, line {line.number}: {arguments.shown(line.text)} is not like the lines "
                "above"
            )
        elif found or table.starts_with_numbers(line.text):
            return []
        else:
            above.append(line)
    if not found:
        return []
    data = table.cells(name, [line for line, _ in found], decimal)
    values = enumerate(zip(found, data.column(0), strict=True))
    arrays = numbered([(e[1], int(e[2]), data.where(k), value) for k, ((_, e), value) in values])
    return arrays + list(printouts.scalars(name, above, arrays))


def _blocks(
    name: str, lines: list[Line], layout: str | None, decimal: str | None
) -> Iterator[Array]:
    """The numbers under each label, or in a file that has none."""
    blocks: list[tuple[str, list[Line]]] = [("", [])]
    for line in lines:
        found = _HEADING.fullmatch(line.text) or (not line.is_comment and _LABEL.match(line.text))
        rest = line.text[found.end() :] if found else ""
        # As in "Gain: 1 dB at most".
        if found and not re.match(r"\s*(?:[^-+.\d\s\"]|\S+ [^\W\d]{2})", rest):
            first = [line._replace(text=rest.strip(" "))] if rest.strip() else []
            blocks.append((found[1] or found[2], first))
        else:
            blocks[-1][1].append(line)
        if len(blocks) > MAX_BLOCKS:
            raise DesignError(f"{name} names too many arrays", remedy="keep one filter to a file")
    if len(blocks) > 1 and not any(
        table.starts_with_numbers(line.text) for line in blocks[0][1] if not line.is_comment
    ):
        del blocks[0]
    for label, block in blocks:
        if printouts.is_paged(block):
            yield Array(
                label, f"{name}, line {block[0].number}", printouts.paged(name, block, decimal)
            )
        else:
            yield from columns.arrays(label, table.read(name, block, decimal), layout)


def _interpreted(arrays: list[Array], layout: str | None) -> tuple[str, list[list[float]]]:
    """The layout, with the taps, the two polynomials, or the sections."""
    roles = [role(array.name) if array.name else None for array in arrays]
    named = dict(zip(roles, arrays, strict=True))
    if len(arrays) == 1:
        if roles[0] in ("a", "gain", "roots") and layout is None:
            raise DesignError(
                f"{arrays[0].where}: {arguments.shown(arrays[0].name)} is only a part of a filter",
                remedy=Remedy(f"give b and a, or {columns.AS_TAPS}", {"layout": "taps"}),
            )
        return _single(arrays[0], layout or ("sections" if roles == ["sos"] else None))
    if len(arrays) == 2:
        # Beside h, a lone A = 60 is more likely an attenuation than a denominator.
        divides = "a" in named and (len(named["a"].flat) > 1 or named["a"].flat == [1])
        if (set(roles) == {"b", "a"} or (divides and "taps" in named)) and layout in (
            None,
            "polynomials",
        ):
            b, a = named.get("b") or named["taps"], named["a"]
            if len(b.rows) == len(a.rows) > 1 and {*map(len, b.rows + a.rows)} == {3}:
                return "sections", [
                    top + bottom for top, bottom in zip(b.rows, a.rows, strict=True)
                ]
            return "polynomials", [_vector(b), _vector(a)]
        if set(roles) == {"sos", "gain"} and layout in (None, "sections"):
            rows = _single(named["sos"], "sections")[1]
            for gain in named["gain"].flat:
                rows[0][:3] = [gain * value for value in rows[0][:3]]
            return "sections", rows
        if not any(array.name for array in arrays):
            return _single(arrays[0]._replace(rows=[_vector(array) for array in arrays]), layout)
    names = arguments.shown([array.name for array in arrays])
    raise DesignError(
        f"{arrays[1].where}: the arrays {names} are not one filter",
        remedy="keep only the taps, or b and a, or sos and its gain g",
    )


def _vector(array: Array) -> list[float]:
    if len(array.rows) > 1 and max(map(len, array.rows)) > 1:
        raise DesignError(f"{array.where}: {array.name or 'this'} must be one row or one column")
    return array.flat


def _single(array: Array, layout: str | None) -> tuple[str, list[list[float]]]:
    """The same for one array, whose shape must tell unless `layout` does."""
    rows, flat = array.rows, array.flat
    widths = set(map(len, rows))
    is_vector = len(rows) == 1 or widths == {1}
    sixes = [flat[k : k + 6] for k in range(0, len(flat), 6)]
    like_sections = len(flat) % 6 == 0 and all(row[3] == 1 for row in sixes)
    pair = (
        rows
        if len(rows) == 2
        else [list(c) for c in zip(*rows, strict=True)]
        if widths == {2}
        else []
    )
    if layout is None:
        if widths == {6} and like_sections and (len(rows) > 1 or array.nested):
            layout = "sections"
        elif is_vector:
            doubt = like_sections and widths != {1} and flat != flat[::-1]
            layout = None if doubt and role(array.name) not in ("b", "taps") else "taps"
        elif pair and pair[1][0] == 1 and (len(rows), widths) != (2, {2}):
            layout = "polynomials"
        elif widths == {6} and len(rows) > 2 and len({row[3] for row in rows}) == 1:
            layout = "sections"  # in whole numbers, with a0 as their scale
    readings = {"taps": [flat]}
    if pair:
        readings["polynomials"] = pair
    if widths == {6} or (is_vector and len(flat) % 6 == 0):
        readings["sections"] = sixes
    if layout in readings:
        return layout, readings[layout]
    shape = f"{len(rows)} row{'s' * (len(rows) > 1)} of {max(widths)} numbers"
    if widths == {5} and layout != "polynomials":
        shape += " (sections need six: b0, b1, b2, a0, a1, a2)"
    fault = f"cannot be read as {layout}" if layout else "could mean several things"
    choices = " or ".join(map(repr, readings))
    remedy = Remedy(
        f"name them, or pass layout={choices}", *({"layout": kind} for kind in readings)
    )
    raise DesignError(f"{array.where}: {shape} {fault}", remedy=remedy)
