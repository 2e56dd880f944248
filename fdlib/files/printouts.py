"""Named arrays in source code, and in what MATLAB, Octave and NumPy print."""

import re
from bisect import bisect_right
from collections.abc import Iterator
from itertools import accumulate

from .. import arguments
from ..errors import DesignError
from . import table
from .arrays import Array, role, stem
from .numerals import NUMBER, not_run, number, typed_numbers
from .text import Line

MAX_ARRAYS = 1000
MAX_DEPTH = 10

# A bracket that opens a list of values, and is not a subscript or part of a title.
_OPENING = re.compile(
    r"(?m)(?:^|[=:(,]|(?<=\]) )[ \t]{0,80}([\[{])(?!-\]|1\].\[(?:[A-Z]|-\]))"  # nor a unit
    r"(?=\s{0,200}(?:[-+.0-9\[{]|np\.|\(\w{1,20}\)|\w{1,20}\([-.0-9]|(?i:nan|inf)))"
    r"(?![0-9.]{1,20} ?[^\W\deEdDfFlLuUx][^\]\n]{0,20}\])"
)
_CAST = r"\([A-Za-z]\w{0,20}\)"
_TOKEN = re.compile(rf"\.\.\.[ \t]*\n|[\[\]{{}};,\n]|{_CAST}|[^\s\[\]{{}};,\\]+")
_WRAPPED = re.compile(r"np\.(?:float|int)[0-9]+\((.*)\)|(.*?)(?:[fF]|[uUlL]{0,3})")
_HEXADECIMAL = re.compile(
    r"(?i)(-?0x[0-9a-f]{1,16})[ul]{0,3}|([-+]?0x[0-9a-f](?:\.[0-9a-f]*)?p(?:-[0-9]{1,4}|\+?[0-9]{1,2}))f?"
)
_SIGNED = re.compile(r"\b(?:int(8|16|32)(?:_t)?|q(7|15|31)_t)\b[^;{}]*\Z", re.IGNORECASE)
_NAME = r"""\b(\w{1,80})(?: coef\w{1,9})?["']?((?:\s?\[[^\[\]]{0,80}\]|\([0-9]{1,9}\)){0,3})"""
_DECLARED = re.compile(_NAME + r"(?:\s+[A-Z_]+|\s+__attribute__.*)?\s*[=:][^=:\n]*\s*\Z")
_ASSIGNED = re.compile(_NAME + r'(?:(?<="):| {0,20}([-+*/]?)=(?!=)) {0,20}([^;}\n]{1,60})')
_DEFINED = re.compile(r"define\s+(\w+)\s+(.*)")
# Whatever would make the program's array differ from the numbers in its brackets.
_BEFORE = re.compile(
    r"(?:[-+*/]\s*(?:[\w.]+\(\s*)?|\b(?!(?:as)?array\(|single\(|double\()\w+\([^()]*)\Z"
)
_AFTER = re.compile(
    r"(?:[ \t)']|\.'|, ?dtype=[\w.'\"]{1,20}){0,40}"
    r"(?:\.?[-+*/^]|\[::|,\s{0,40}(?=[-.0-9]|np\.float))[^\n]{0,20}"
)
_TWO_ROWS = re.compile(r"\[[^\n;\[]{1,9999}[0-9]\n[ \t]*1(?:\.0*)?[ ,][^\n;]*\n?\]")  # b over a
_LENGTHS = re.compile(r"[ND]L(?:_\w+)?|\w+_[ND]L|(?i:\w*(?:len|length|size))")
_MATLAB_NEXT = re.compile(r";\s*const \w+_T ")  # whose lengths an array of int above it gives
_PAGE = re.compile(r"\s*Columns? [0-9]+(?: (?:through|and|to) [0-9]+)?:?\s*")
_FACTOR = re.compile(r"\s*([0-9.]+e[-+][0-9]+)\s+\*\s*")


def bracketed(name: str, every_line: list[Line]) -> list[Array]:
    """The arrays in brackets or braces, and with them any ``a = 1`` or ``g = 0.01``."""
    lines = [line for line in every_line if not line.is_comment]
    text = "\n".join(line.text for line in lines)
    if "[" not in text and "{" not in text:
        return []
    starts = [0, *accumulate(len(line.text) + 1 for line in lines)]
    directives = [line for line in every_line if line.is_comment]
    branches = [line.number for line in directives if re.match(r"(else|elif|endif)\b", line.text)]
    arrays: list[Array] = []
    outside, position = [], 0

    def place(at: int) -> int:
        return bisect_right(starts, at) - 1

    def between(start: int, end: int) -> list[Line]:
        parts = text[start:end].split("\n")
        return [Line(lines[k].number, part) for k, part in enumerate(parts, place(start)) if part]

    while opening := _OPENING.search(text, position):
        start, first = opening.start(1), place(opening.start(1))
        where, before = f"{name}, line {lines[first].number}", text[position:start][-200:]
        declared = _DECLARED.search(before)
        outside += between(position, start - len(declared[0] if declared else ""))
        word = _SIGNED.search(before)
        bits = int(word[1] or int(word[2]) + 1) if word else 0
        rows, nested, position = _values(name, text, start, lines, first, bits)
        array = Array(declared[1] if declared else "", where, rows, nested)
        last = lines[place(position - 1)].number
        if after := _AFTER.match(text, position):
            raise not_run(f"{name}, line {last}: at {arguments.shown(after[0])}")
        if _BEFORE.search(before) or (
            bisect_right(branches, lines[first].number) != bisect_right(branches, last)
        ):
            raise not_run(where)
        if declared and not role(array.name) and _TWO_ROWS.fullmatch(text, start, position):
            raise DesignError(
                f"{where}: this could be one row or two",
                remedy="put a ; between the rows, or if this is one row, name it h",
            )
        stated = re.fullmatch(r"\s*\[([0-9]{1,9})\]", declared[2]) if declared else None
        if stated and int(stated[1]) != (size := len(array.flat)) and any(array.flat):
            raise DesignError(
                f"{where}: {array.name} should hold {stated[1]} numbers, but has {size}"
            )
        counts = re.search(r"const int \w+\[[^=]*=\s*\Z", before)
        if not (counts and _MATLAB_NEXT.match(text, position)):
            arrays.append(array)
        if len(arrays) > MAX_ARRAYS:
            raise DesignError(f"{name} has over {MAX_ARRAYS} arrays", remedy="keep one filter")
    if not arrays:
        return []
    outside += between(position, len(text))
    for line in directives:
        if found := _DEFINED.match(line.text):
            outside.append(Line(line.number, f"{found[1]} = {found[2]}"))
    # A program's cleared delay line is no filter, nor are the lengths in MATLAB's C headers.
    # But zeros named a, or lp_a beside lp_b, are a part of it.
    arrays = [a for a in arrays if not _LENGTHS.fullmatch(a.name)] or arrays
    stems = [stem(a.name) for a in arrays if any(a.flat)]
    arrays = [a for a in arrays if any(a.flat) or _belongs(a.name, stems)] or arrays
    return arrays + list(scalars(name, outside, arrays))


def _belongs(name: str, stems: list[list[str]]) -> bool:
    """Whether this is a part of the filter: lp_a goes with lp_b, and NUM_TAPS with nothing."""
    return role(name) == "gain" or (role(name) in ("a", "b") and stem(name) in [[], *stems])


def scalars(name: str, lines: list[Line], arrays: list[Array]) -> Iterator[Array]:
    """The single numbers that belong with some arrays, from the lines around them."""
    names = {array.name for array in arrays}
    with_sections = any(role(known) == "sos" for known in names)
    stems = [*map(stem, names)]
    for line in lines:
        where = f"{name}, line {line.number}"
        if table.starts_with_numbers(line.text):
            raise DesignError(f"{where}: {arguments.shown(line.text)} is outside the brackets")
        position = 0
        while found := _ASSIGNED.search(line.text, position):
            label, subscript, operator, value = found.groups()
            position = found.start(4)
            is_rate = role(label) == "rate"
            wanted = _belongs(label, stems) and (label.lower() != "k" or with_sections)
            value = re.sub(r"(?:, .*|,\".*|,)$", "", value.strip()).rstrip("fFuU")
            if (wanted or is_rate) and not (subscript or operator) and NUMBER["."].match(value):
                yield Array(label, where, [typed_numbers(value, name=f"{where}: {label}")])
            elif label in names or wanted:
                raise not_run(f"{where}: {arguments.shown(found[0])} is not plain numbers")


def _values(
    name: str, text: str, start: int, lines: list[Line], line: int, bits: int
) -> tuple[list[list[float]], bool, int]:
    """The rows from an opening bracket to its partner, whether they nest, and where they end."""
    rows: list[list[float]] = [[]]
    depth, nested, last = 0, False, ""
    where = opened = f"{name}, line {lines[line].number}"
    commas = spaces = False
    for found in _TOKEN.finditer(text, start):
        token = found[0]
        if token.endswith("\n"):
            line += 1
            where = f"{name}, line {lines[line].number}"
            continue
        if token[0] == "(" and re.fullmatch(_CAST, token):
            continue
        if token in "[{]};":
            depth += (token in "[{") - (token in "]}")
            nested |= depth > 1 or token == ";"
            if depth == 0:
                return [row for row in rows if row], nested, found.end()
            if depth > MAX_DEPTH:
                raise DesignError(f"{where}: the brackets are nested too deeply")
            if rows[-1]:
                rows.append([])
        elif token == ",":
            if last in ",[{":
                raise DesignError(f"{where}: a number is missing before a comma")
            tight = text[found.end() : found.end() + 1].isdigit() and last[-1].isdigit()
            commas |= tight or text[start] == "{"
        elif token == "...":
            raise DesignError(
                f"{where}: the print-out leaves numbers out at '...'",
                remedy="write them all with numpy.savetxt, or print the array's .tolist()",
            )
        else:
            spaces |= last not in ",;[{]}"
            if commas and spaces:
                raise DesignError(
                    f"{where}: only some of the numbers have a comma between them",
                    remedy="write them with a decimal point, and a comma between all or none",
                )
            rows[-1].append(_literal(token, where, bits))
        last = token
    raise DesignError(f"{opened}: the bracket is never closed")


def _literal(token: str, where: str, bits: int) -> float:
    """A number as C or Python writes it, in an array of signed words of so many bits, or 0."""
    if "x" in token.lower() and (found := _HEXADECIMAL.fullmatch(token)):
        if found[2]:
            return float.fromhex(found[2])
        if not bits or abs(word := int(found[1], 16)) >= 2**bits:
            raise DesignError(
                f"{where}: the sign of {token} depends on a word length",
                remedy="declare a signed type that holds it, such as int16_t, or use decimal",
            )
        return float(word - 2**bits * (word >= 2 ** (bits - 1)))
    if re.fullmatch(r"[-+]?0[0-9]+", token):
        raise DesignError(
            f"{where}: {arguments.shown(token)} could be octal, or follow a decimal comma",
            remedy="in brackets, write numbers with a decimal point and no leading zeros",
        )
    parts = None if token[-1].isdigit() else _WRAPPED.fullmatch(token)
    bare = parts and (parts[1] or parts[2])
    return number(bare if bare and NUMBER["."].fullmatch(bare) else token, where)


def paged(name: str, lines: list[Line], decimal: str | None) -> list[list[float]] | None:
    """The rows made whole, if MATLAB or Octave has split them into pages or taken out a factor."""
    if not any(_PAGE.fullmatch(line.text) or _FACTOR.fullmatch(line.text) for line in lines):
        return None
    pages: list[tuple[list[int], list[Line]]] = [([], [])]  # each under its first and last column
    for line in lines:
        if _PAGE.fullmatch(line.text):
            pages.append(([int(n) for n in re.findall("[0-9]{1,9}", line.text)], []))
        elif not line.is_comment:
            pages[-1][1].append(line)
    factor = 1.0
    rows: list[list[float]] = []
    for span, page in pages:
        for k, line in enumerate(page):
            if found := _FACTOR.fullmatch(line.text):
                factor, page = number(found[1], f"{name}, line {line.number}"), page[k + 1 :]
                break
            if table.starts_with_numbers(line.text):
                break
        if not span and not any(table.starts_with_numbers(line.text) for line in page):
            continue
        data = table.read(name, page, decimal)
        part = [data.row(k) for k in range(len(data.rows))]
        rows = rows or [[] for _ in part]
        if len(part) != len(rows) or (
            span and (span[0] != len(rows[0]) + 1 or {*map(len, part)} != {span[-1] - span[0] + 1})
        ):
            raise DesignError(f"{data.where()}: the print-out has numbers missing or to spare here")
        for row, more in zip(rows, part, strict=True):
            row += more
    return [[factor * value for value in row] for row in rows]
