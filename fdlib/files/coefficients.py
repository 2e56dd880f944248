"""Which filter a text file's numbers describe: taps, two polynomials, or sections."""

import re
from collections.abc import Iterator

import numpy as np

from .. import arguments
from ..errors import DesignError, Remedy, warn
from ..filters import FIR, IIR
from . import columns, formats, labels, printouts, table, text
from .arrays import ROLES, Array, numbered, role
from .text import Line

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
_SCALED = re.compile(
    r"(?i)\b(?:(scaled by|scal(?:e|ing)(?:.factor)?)|fraction\w* \w+|shift)"
    r"[ =:,;\t]+(?![01](?:\.0*)?(?![0-9./]))[0-9][0-9.^/]*|(?-i:\bQ[0-9]+\b)"
)
_FIVES = "sections of five numbers, as in CMSIS-DSP, which has no a0 and negates a1 and a2"
_SIXES = "write them as rows of b0, b1, b2, a0, a1, a2"


def read(
    name: str, contents: str, fs: float | None, layout: str | None, decimal: str | None
) -> FIR | IIR:
    """The filter whose coefficients are in some text."""
    head = contents[: formats.HEAD]
    formats.refuse(name, head, formats.UNREAD + ([] if layout else formats.OTHER_MEANINGS))
    arrays, lines = labels.rates(name, text.lines(name, labels.unwrapped(contents)))
    arrays += (
        labels.words(name, lines)
        or labels.biquads(name, lines)
        or printouts.bracketed(name, lines)
        or _elements(name, lines, decimal)
        or _blocks(name, lines, layout, decimal)
    )
    fs = labels.agreed_rate([array for array in arrays if role(array.name) == "rate"], fs)
    arrays = [array for array in arrays if role(array.name) != "rate"]
    if not arrays or not all(array.rows for array in arrays):
        raise DesignError(f"{name} holds no coefficients")
    arrays = sorted(arrays, key=lambda array: role(array.name) == "gain")
    arrays = arrays if layout == "taps" else labels.ordered(arrays, head)
    where, (kind, parts) = arrays[0].where, _interpreted(arrays, layout)
    if kind == "taps" and layout is None:
        _check_taps(arrays[0], head)
    try:
        result = _filter(kind, parts, fs)
    except DesignError as error:
        raise DesignError(f"{where}: {error.cause}", remedy=str(error.remedy)) from None
    if isinstance(result, IIR) and not (result.is_stable or layout):
        causes = "they may have too few digits, or another order or other signs"
        _doubt(f"{where}: read as {kind}, these numbers make an unstable filter: {causes}", kind)
    return result


def _filter(kind: str, parts: list[list[float]], fs: float) -> FIR | IIR:
    if kind == "sections":
        return IIR.from_sos(parts, fs=fs)
    b, a = parts if kind == "polynomials" else (parts[0], [1.0])
    if a[0] and not any(a[1:]):
        return FIR(np.array([value / a[0] for value in b]), fs=fs)
    return IIR.from_polynomials(b, a, fs=fs)


def _check_taps(array: Array, contents: str) -> None:
    """Taps may be backwards or scaled, and a flat list of sections could pass for them."""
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
    backwards = re.search(r"arm_fir|arm_math|(?i:\breversed\b|reverse order)", contents)
    if backwards and (flat != flat[::-1]).any():
        _doubt(f"{array.where}: the taps may be in reverse order, as in CMSIS-DSP", "taps")
    if (scale := _SCALED.search(contents)) and (scale[1] or not (flat % 1).any()):
        _doubt(f"{array.where}: the file says {scale[0]!r}, but the taps are not scaled", "taps")


def _doubt(cause: str, layout: str) -> None:
    remedy = Remedy(f"if they are right as they stand, pass layout={layout!r}", {"layout": layout})
    warn(cause, arguments=("path", "layout"), remedy=remedy)


def _elements(name: str, lines: list[Line], decimal: str | None) -> list[Array]:
    """Arrays that are given an element to a line, as in ``h[3] = 0.25`` or ``b0 = 1``."""
    above: list[Line] = []
    found: list[tuple[Line, re.Match[str]]] = []
    for line in (line for line in lines if not line.is_comment):
        if len(line.text) < 200 and (element := _ELEMENT.fullmatch(line.text)):
            found.append((line._replace(text=element[3]), element))
        elif len(found) > 1:
            raise DesignError(f"{line.quoted(name)} is not like the lines above")
        elif found or table.starts_with_numbers(line.text):
            return []
        else:
            above.append(line)
    if not found:
        return []
    data = table.Table(name, [], [line for line, _ in found], "", decimal)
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
        if (rows := printouts.paged(name, block, decimal)) is not None:
            yield Array(label, f"{name}, line {block[0].number}", rows)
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
        is_ratio = set(roles) == {"b", "a"} or (divides and "taps" in named)
        if is_ratio and layout in (None, "polynomials"):
            b, a = named.get("b") or named["taps"], named["a"]
            if len(b.rows) == len(a.rows) > 1 and {*map(len, b.rows + a.rows)} == {3}:
                return "sections", [row + a.rows[k] for k, row in enumerate(b.rows)]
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
    pair = rows if len(rows) == 2 else [flat[::2], flat[1::2]] if widths == {2} else []
    if layout is None:
        if widths == {6} and like_sections and (len(rows) > 1 or array.nested):
            layout = "sections"
        elif is_vector:
            doubt = like_sections and widths != {1} and flat != flat[::-1]
            doubt |= len(flat) % 6 == 0 and "biquad" in array.name.lower()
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
    remedy = Remedy(f"name them, or pass layout={choices}", *({"layout": k} for k in readings))
    raise DesignError(f"{array.where}: {shape} {fault}", remedy=remedy)
