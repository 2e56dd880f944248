"""The coefficients in a table: which columns hold them, and which only count the rows."""

import re
from collections.abc import Iterator
from itertools import islice

import numpy as np

from .. import arguments
from ..errors import Blame, DesignError, Remedy
from .arrays import PREFIXES, SECTION, Array, numbered, rate_from, role
from .table import MAX_HEADER, UNIT_CELL, Table
from .text import Line

AS_TAPS = Remedy("if these are the taps of one filter, pass layout='taps'", {"layout": "taps"})
_warn = Blame("path").warn


def arrays(label: str, data: Table, layout: str | None) -> list[Array]:
    """The arrays in a table, without any index."""
    where, count = data.where(), len(data.rows)
    header, names, units = _header(data)
    above = data.notes[-1].text[:MAX_HEADER] if data.notes else ""
    heads = [cell.strip(' "') for cell in re.split("[,;\t]", above) if cell.strip(' "')]
    known = all(role(head) or _element(head) or _key(head) == "tap" for head in heads)
    if known and data.width < len(heads):
        raise DesignError(
            f"{where}: the header names {len(heads)} columns, but there are numbers in only "
            f"{data.width}"
        )
    roles, keys = [_role(name) for name in names], [_key(name) for name in names]
    if ("b" in roles or "b0" in keys) and ("a" in roles or "a0" in keys) and "gain" in roles:
        raise DesignError(f"{where} has a column of gains", remedy="multiply them into b instead")
    for name, unit, kind in zip(names, units, roles, strict=True):
        altered = re.search(r"(?i)^-|\bdb|%", f"{name} {unit}")
        if altered and (kind in ("taps", "b", "a") or _element(name)):
            cause = f"{where}: {arguments.shown(name)} differs in sign or scale from a coefficient"
            raise DesignError(cause, remedy="convert the column, and rename it")
    if set(SECTION) <= set(keys):
        return [Array("sos", where, data.block(map(keys.index, SECTION)), ordered=True)]
    if {"b0", "a1"} <= set(keys) and layout is None and (count > 1 or "a0" not in keys):
        raise DesignError(f"{where}: sections need the six columns {', '.join(SECTION)}")
    elements = {k: found for k, name in enumerate(names) if (found := _element(name))}
    if count == 1 and 2 * len(elements) > data.width > 1 and layout is None:
        return numbered([(e[1], int(e[2]), where, data.column(k)[0]) for k, e in elements.items()])
    if roles.count("b") == roles.count("a") == 1:
        return [Array(kind, where, [data.column(roles.index(kind), may_end=True)]) for kind in "ba"]
    if data.width > 1 and any(re.match(r"fr[e\u00e9]q|k?hz$", key) for key in keys[:1]):
        raise DesignError(f"{where}: this is a frequency response", remedy="use load_response")
    if count == 2 and data.width > 2 and data.rows[0] == [str(k) for k in range(data.width)]:
        return [Array(label, where, [data.row(1)])]  # under a row of indices

    index = _index(data, names)
    places = [k for k in range(data.width) if k != index]
    chosen = [k for k in places if names and roles[k] in ("taps", "b")]
    if header and len(chosen) == 1 < len(places):
        rivals = any(_is_filled(data, k) for k in places if k not in chosen)
        if not rivals or keys[chosen[0]] in ("h", "hn", "taps"):
            places = chosen
    if header and not header.is_comment and len(places) == 2 and count > 1 and layout is None:
        cause = f"{header.quoted(data.name)} does not say which column holds what"
        raise DesignError(cause, remedy="name the taps h, or the two polynomials b and a")
    if not places:
        raise DesignError(f"{where}: there is an index, but no coefficients")
    whole = len(places) == data.width > 1
    rows = _rows(data, layout) if whole else data.block(places)
    _require_decimal(data, places, " ".join(f"{names[k]} {units[k]}" for k in places if names))
    if data.width == 1 or count == 1:
        _warn_of_doubts(data, [value for row in rows for value in row])
    return [Array(label, where, rows, ordered=bool(chosen)), *_rates(data, names, units)]


def _header(data: Table) -> tuple[Line | None, list[str], list[str]]:
    """The line that names the columns, their names, and any units in the row below."""
    none: tuple[Line | None, list[str]] = (None, [])
    (line, names), (above, more), *_ = [*islice(data.headers(), 2), none, none]
    high, low = (sum(bool(n and (_role(n) or _element(n))) for n in row) for row in (more, names))
    are_units = len(names) > 1 and high > low and all(map(UNIT_CELL.fullmatch, names))
    if are_units and line and above and above.number + 1 == line.number:
        return above, more, names
    return line, names, [""] * len(names)


def _rates(data: Table, names: list[str], units: list[str]) -> Iterator[Array]:
    """The rate that a column of times gives, if it has a unit."""
    for place, label in enumerate(map(" ".join, zip(names, units, strict=True))):
        found = re.fullmatch(r"(?i:t|time)[\W_]+(?:in )?([mu\u00b5n]?)s(?:ec\w*)?\W*", label)
        if found and len(steps := np.diff(data.column(place))):
            if (abs(steps - steps.mean()) > abs(steps.mean()) / 4).any():
                raise DesignError(f"{data.where()}: the times are not evenly spaced")
            yield rate_from(data.where(), float(steps.mean()) * PREFIXES.get(found[1], 1))


def _role(name: str) -> str | None:
    return "index" if _key(name) == "k" else role(name)  # elsewhere, k is a gain


def _key(name: str) -> str:
    return re.sub(r"[\W_]", "", name.lower())


def _element(name: str) -> re.Match[str] | None:
    return re.fullmatch(r"([hbac]|tap)([0-9]{1,9})", _key(name))


def _is_filled(data: Table, place: int) -> bool:
    """Whether a column holds numbers, to judge by its two ends."""
    ends = ("".join(data.rows[k][place : place + 1]) for k in (0, -1))
    return any(re.match("[-+]?[.,]?[0-9]", cell) for cell in ends)


def _index(data: Table, names: list[str]) -> int | None:
    """The column that counts the rows. Without a header, only the first may."""
    count = len(data.rows)
    named = [k for k, name in enumerate(names) if _role(name) == "index" and (name or k == 0)]
    for place in named[:1] or ([0, data.width - 1] if names else [0]):
        if not named and (
            count < 2
            or (data.width not in (2, 3, 7) and not names)
            or (names and _key(names[place]) in ("h", "b", "a"))
            or (data.width == 1 and not (names and role(names[0]) is None and count > 2))
            or not _is_filled(data, place)
        ):
            continue
        values = data.column(place)
        steps = [value == values[0] + k for k, value in enumerate(values)]
        usual = values[0] in (0, 1)
        if not all(steps) and (named or (data.width > 1 and usual and 4 < count < 2 * sum(steps))):
            raise DesignError(f"{data.where(steps.index(False))}: the index skips or repeats")
        if all(steps) and (named or (usual and (values[0] == 0 or count > 2 or data.width > 3))):
            return place
    return None


def _rows(data: Table, layout: str | None) -> list[list[float]]:
    """The rows, of equal length if there are many, or joined if they are one wrapped list."""
    rows = [data.row(k) for k in range(len(data.rows))]
    widths = [len(row) for row in rows]
    ends = [line.text.endswith(",") for line in data.lines]
    is_wrapped = all(ends[:-1]) and not ends[-1] and len({*widths[:-1]}) == 1
    if len(rows) > 2 and is_wrapped and widths[-1] <= widths[0] != 6:
        return [[value for row in rows for value in row]]
    if len(rows) > 2 and len(set(widths)) > 1 and layout != "taps":
        usual = int(np.bincount(widths).argmax())
        k = next(k for k, width in enumerate(widths) if width != usual)
        cause = f"{data.where(k)}: this row has {widths[k]} numbers, and most have {usual}"
        raise DesignError(cause, remedy=AS_TAPS)
    return rows


def _require_decimal(data: Table, places: list[int], label: str) -> None:
    """Refuse a word that is labelled with another radix, or is padded as only those are: 0120."""
    label = label if data.width > 1 and label else " ".join(n.text for n in data.notes[-10:])
    radix = re.search(r"(?i)(?<![a-z])(hex(adecimal)?|binary|octal|(base|radix)\W*(2|16))\b", label)
    other = radix and all(re.fullmatch("[0-9a-fA-F]*", "".join(row)) for row in data.rows)
    padded, wanted = re.compile(".+" if other else "0[0-9][0-9a-f]*").fullmatch, set(places)
    for k, row in enumerate(data.rows):
        for place, cell in enumerate(row):
            if padded(cell) and place in wanted:
                raise DesignError(
                    f"{data.where(k)}: {arguments.shown(cell)} could be hexadecimal or binary, or "
                    "the end of another number",
                    remedy="write it in decimal with no leading zeros",
                )


def _warn_of_doubts(data: Table, values: list[float]) -> None:
    """In a lone row or column, nothing else shows that a number was lost or is one too many."""
    first, *rest = values
    for header, line in [data.notes[-2:]] if len(data.notes) > 1 else ():
        word = not line.is_comment and re.fullmatch(r"\w+", line.text) and not role(line.text)
        if word and header.number + 1 == line.number and role(header.text) == "taps":
            _warn(f"{line.quoted(data.name)} is skipped")
    if data.filled[0] and len(data.rows) == 1:
        _warn(f"{data.where()}: the row starts with an empty cell, which is skipped")
    headed = any(_key(line.text) in ("h", "hn") for line in data.notes[-1:])  # and not just titled
    gaps = [k for k, line in enumerate(data.lines) if (k or headed) and line.after_blank]
    if gaps and not 2 < len(gaps) - headed == len(rest):  # which is only double spacing
        _warn(
            f"{data.where(gaps[0])}: the empty row above is skipped, and the column is read as "
            f"{len(values)} numbers",
            remedy="delete the row, or fill in the number that it has lost",
        )
    counts = first == len(rest) > 2 or (first == 0 != values[-1] and rest == rest[::-1])
    if counts and data.rows[0][0].isdigit() and any(value % 1 for value in rest) and rest[2:]:
        _warn(f"{data.where()}: {first:g} is read as a tap", remedy="if it is a heading, delete it")
