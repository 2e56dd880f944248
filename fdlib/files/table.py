"""Rows and columns in lines of text: where the data start, what divides them, and their header."""

import csv
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import compress, repeat

from .. import arguments
from ..errors import DesignError, Remedy, warn, wrong
from .numerals import GROUPED, NOT_FINITE, NUMBER, fits, number, unreadable
from .text import Line

SPACE, COMMA_AND_SPACE = " ", ", "
MAX_HEADER = 2000  # characters; a longer line is no header
MARKS = {"decimal": "."}, {"decimal": ","}
MAX_NOTES = 100  # the lines above the data in which a header is sought

_GAP = r"""[\s,;|"']"""
_FIGURE = rf"(?:{NUMBER['.'].pattern}|[-+]?[1-9][0-9]{{0,2}}(?:\.[0-9]{{3}})+)"
_ROW = re.compile(rf"{_GAP}*{_FIGURE}(?:{_GAP}+{_FIGURE}(?:{_GAP}|$)|{_GAP}*$)")
_DAMAGED = re.compile(
    r"[-+(~=<>\u2248$]{0,2}[.,]?[0-9]\S*|\S?[.,][0-9]+|#\S+|[-?]|(?i:n/?a|null|none|ff[0-9a-f]{1,6})"
)
_NOTE = re.compile(r"[^\W\d](?<![0-9.].).*")  # whose punctuation is no delimiter
_FRACTION = re.compile(r"[.,][0-9]|^-")
_DATE = re.compile(r"[0-9]{1,4}([-/.])[0-9]{1,2}\1[0-9]{2,4}(?:T\S+)?")
# The header that pandas gives to unnamed columns, with an index or six.
_NUMBERED = re.compile(r"[,;\t]0(?:[,;\t]1)?|[,;\t]?0[,;\t]1[,;\t]2[,;\t]3[,;\t]4[,;\t]5")
# A row of a summary. It starts with a word that is no lost number, and does not state units.
_WORDY = re.compile(
    rf"(?i){_GAP}*+(?!nan|inf|null|none|ff|.*unit|.* in .?hz)([^\W\d]{{2}}|N\b(?!/))"
)
UNIT_CELL = re.compile(r"(?i)(?!nan|inf|null|none)(?:(?:1/)?[^\d#?]{0,20}|[(\[].*)")
_UNIT = re.compile(r"(?i)[(\[].*|/|in|[kmg]?hz|db\w*|deg(?:rees?)?|rad(?:ians?|/s)?|\u00b0")


class Table:
    """Cells, still as text, since a column that nobody asks for need not hold numbers.

    `notes` are the titles, comments and header above the data. The columns that are empty
    throughout are dropped, and `filled` has the places of the others. With no delimiter, each
    line is one cell.
    """

    def __init__(
        self, name: str, notes: list[Line], lines: list[Line], delimiter: str, decimal: str | None
    ) -> None:
        rows = [split(line.text, delimiter) if delimiter else [line.text] for line in lines]
        filled = sorted({place for row in rows for place, cell in enumerate(row) if cell})
        if not filled:
            raise DesignError(f"{name} holds no numbers")
        if len(rows) == 1:  # a gap in a lone row is a missing number, and no empty column
            filled = list(range(filled[0], filled[-1] + 1))
        if filled[-1] >= len(filled):
            used = set(filled)
            rows = [[cell for place, cell in enumerate(row) if place in used] for row in rows]
        self.name, self.notes, self.lines, self.delimiter = name, notes, lines, delimiter
        self.rows, self.filled, self.width = rows, filled, len(filled)
        self.mark = decimal or _mark(name, lines, rows, delimiter)

    def where(self, row: int = 0) -> str:
        return f"{self.name}, line {self.lines[row].number}"

    def row(self, row: int) -> list[float]:
        return self._numbers(self.rows[row], repeat(row))

    def column(self, column: int, *, may_end: bool = False) -> list[float]:
        """The numbers of a column, which with `may_end` can be shorter than the others."""
        cells = [row[column] if column < len(row) else "" for row in self.rows]
        while may_end and len(cells) > 1 and not cells[-1]:
            cells.pop()
        return self._numbers(cells, range(len(cells)))

    def _numbers(self, cells: list[str], rows: Iterable[int]) -> list[float]:
        """All at once if they are plain, which is far quicker, and else one by one."""
        if not re.search(f"[^-+0-9eE{self.mark}]", "".join(cells)):
            with suppress(ValueError):
                plain = cells if self.mark == "." else [cell.replace(",", ".") for cell in cells]
                if all(map(math.isfinite, values := list(map(float, plain)))):
                    return values
        return [number(c, self.where(k), self.mark) for c, k in zip(cells, rows, strict=False)]

    def block(self, columns: Iterable[int]) -> list[list[float]]:
        return [list(row) for row in zip(*map(self.column, columns), strict=True)]

    def leave_out_unknown(self, columns: Sequence[int]) -> None:
        """Drop the rows with a ``?`` in one of these columns, which is REW's mark for no value."""
        known = ["?" not in r or all(r[k : k + 1] != ["?"] for k in columns) for r in self.rows]
        if any(known) and not all(known):
            where, count = self.where(known.index(False)), known.count(False)
            warn(f"{where}: rows that hold '?' are left out, {count} in all", arguments="path")
            self.rows, self.lines = [*compress(self.rows, known)], [*compress(self.lines, known)]

    def headers(self) -> Iterator[tuple[Line, list[str]]]:
        """The lines above the data that have a name for each column, nearest first."""
        for line in self.notes[: -MAX_NOTES - 1 : -1]:
            if len(line.text) <= MAX_HEADER and (names := self._names(line.text)):
                yield line, names

    def _names(self, text: str) -> list[str] | None:
        for delimiter in (self.delimiter, "\t", ";", ",", "|"):
            if delimiter != SPACE and delimiter in text:
                cells = split(text, delimiter)
                if delimiter == self.delimiter and len(cells) > self.filled[-1]:
                    return [cells[place] for place in self.filled]
                if len(names := [cell for cell in cells if cell]) == self.width:
                    return names
        words: list[str] = []
        for word in re.findall(r'"[^"]*"|\([^()]*\)|\[[^\[\]]*\]|[^\s(\[]+', text):
            if words and _UNIT.fullmatch(word):
                words[-1] += f" {word}"
            else:
                words.append(word.strip('"'))
        for names in (re.split(r"\s{2,}", text.strip()), words, text.split()):
            if len(names) == self.width:
                return names
        return None


def decimal_mark(decimal: object) -> str | None:
    """The keyword `decimal`."""
    if decimal is None or (isinstance(decimal, str) and decimal in NUMBER):
        return decimal
    raise wrong("decimal", decimal, "must be '.' or ','")


def starts_with_numbers(text: str) -> bool:
    """Whether the first two words of a line, or its only one, are numbers."""
    return bool(_ROW.match(text))


def read(name: str, lines: list[Line], decimal: str | None, *, columns: bool = False) -> Table:
    """The table in some lines. With `columns` it is known to have more than one."""
    content = [line for line in lines if not line.is_comment]
    start = next((k for k, line in enumerate(content) if starts_with_numbers(line.text)), None)
    if start is None:  # a column of words may stand among the first two
        start = next((k for k, line in enumerate(content) if _has_a_number(line.text)), None)
    if start is None:
        if not content:
            raise DesignError(f"{name} holds no numbers")
        line = next((line for line in content if _DAMAGED.match(line.text.strip())), content[-1])
        cause = f"{line.quoted(name)} is not a row of numbers, and nor is any other line"
        raise unreadable(cause, line.text)
    del content[_end(content, start) :]
    if start + 1 < len(content) and _NUMBERED.fullmatch(content[start].text):
        start += 1
    above = content[start - 1].text if start else ""
    delimiter = _delimiter(name, content[start:], above, decimal, columns)
    width = sum(map(bool, split(content[start].text, delimiter)))
    while start and _is_damaged_row(content, start - 1, delimiter, width):
        start -= 1
    notes = [line for line in lines if line.number < content[start].number]
    return Table(name, notes, content[start:], delimiter, decimal)


def _end(content: list[Line], start: int) -> int:
    """Where the data end, which is above any summary that a blank row sets apart."""
    for end in range(max(start + 1, len(content) - MAX_NOTES), len(content)):
        first, spaced = content[end].text, end > start + 1 and content[end - 1].after_blank
        if content[end].after_blank and not spaced and not _WORDY.match(content[start].text):
            rows = bool(re.match(r"(?i)\W*(sum|total|mean|aver)", first))  # may stand below
            if _WORDY.match(first) and sum(not _WORDY.match(n.text) for n in content[end:]) <= rows:
                return end
    return len(content)


def split(text: str, delimiter: str) -> list[str]:
    """The cells of a line, without quotes, padding, or empty cells at the end."""
    if delimiter == SPACE:
        cells = text.rstrip(";").replace('"', " ").split()
    elif '"' in text and delimiter != COMMA_AND_SPACE:
        try:
            cells = next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))
        except csv.Error:
            cells = [text]
    else:
        cells = text.removesuffix(";").split(delimiter)
    cells = [cell.strip().strip("'") for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _has_a_number(text: str) -> bool:
    cells = re.split("[,;\t|]", text[:MAX_HEADER])
    return len(cells) > 1 and any(NUMBER["."].fullmatch(cell.strip(' "')) for cell in cells)


def _is_damaged_row(content: list[Line], place: int, delimiter: str, width: int) -> bool:
    """Whether the line above the first good row is data, which must not pass for a title."""
    text, below = content[place].text, content[place + 1]
    cells = [cell for cell in split(text, delimiter) if cell]
    if not cells:
        return text == '""'
    if _NUMBERED.fullmatch(text) or _DATE.fullmatch(cells[0]):
        return False
    numeric = [bool(_DAMAGED.fullmatch(c) or NOT_FINITE.fullmatch(c)) for c in cells]
    header = split(content[place - 1].text, delimiter) if place else []
    under_header = sum(map(bool, header)) == width and not any(map(_DAMAGED.fullmatch, header))
    if under_header and width > 1 and all(map(UNIT_CELL.fullmatch, cells)):
        return False  # a row of units
    if under_header and numeric[0] and delimiter != SPACE and len(cells) < width:
        return True
    # A word before a row's numbers, as in "about 0.125". "Filter 2" over fractions is a title.
    rest = text.strip(' "').partition(" ")[2]
    adjoins = not (below.after_blank or re.search("[:=]", text))
    full = starts_with_numbers(rest) and sum(map(bool, split(rest, delimiter))) == width
    alike = width > 1 or _FRACTION.search(rest) or not _FRACTION.search(below.text)
    if adjoins and full and alike:
        return True
    if len(cells) != width:
        return all(numeric) or (numeric[0] and not cells[0].isdigit() and len(cells) == 2)
    among_data = under_header or (adjoins and bool(_FRACTION.search(cells[-1])))
    return numeric[0] or 2 * sum(numeric) > width or (any(numeric) and among_data)


def _delimiter(name: str, body: list[Line], above: str, decimal: str | None, columns: bool) -> str:
    whole = _NOTE.sub("x", "\n".join(line.text for line in body if starts_with_numbers(line.text)))
    whole = whole or body[0].text
    texts = whole.split("\n")
    if re.search(r",\n|,[^,\n]*,", whole):
        whole = whole.removesuffix(";")  # which ends a list, and divides nothing
    if re.search(r";[^\n]", whole) or (";" in whole and not re.search(r"\S[ \t]+\S", whole)):
        return ";"
    if "|" in whole:
        return "|"
    if "\t" in whole and not re.search(r",\t|\t,(?![0-9])", whole):
        rows = [split(text, "\t") for text in texts]
        spaced = (
            cell for row in rows for cell in row if " " in cell and cell[0] in "+-.0123456789"
        )
        padded = len({sum(map(bool, row)) for row in rows}) == 1 < len(set(map(len, rows)))
        mixed = any(not (GROUPED["."].fullmatch(c) or GROUPED[","].fullmatch(c)) for c in spaced)
        return SPACE if padded or mixed else "\t"
    if "," not in whole or '" "' in whole:
        return SPACE
    if '"' in whole:
        return ","
    spaced_words = all(re.search(r"[0-9] +[-+0-9]", text) for text in texts)
    if spaced_words and not re.search(r",(?![0-9])", whole):
        return SPACE
    if decimal == "." or (decimal is None and "." in whole):
        return ","
    if all(COMMA_AND_SPACE in text for text in texts) and re.search("[0-9],[0-9]", whole):
        return COMMA_AND_SPACE
    if columns or not all(NUMBER[","].fullmatch(text.strip()) for text in texts):
        return ","
    return SPACE if decimal or _is_one_column(name, body[0], texts, above) else ","


def _is_one_column(name: str, first: Line, texts: list[str], above: str) -> bool:
    """Whether lines such as 0,25 are fractions, and not pairs of whole numbers."""
    pairs = [text.strip().split(",") for text in texts]
    if any(len(pair) == 1 or pair[0] == "-0" or re.match("0[0-9]", pair[1]) for pair in pairs):
        return True
    if re.fullmatch(r"[^,]*,[^,\s][^,]*", above):
        return False
    if len(pairs) > 1 and all(pair[0] == "0" for pair in pairs):
        return True
    # As two columns, they would have to hold an index, or an a that starts with 1.
    starts = set(zip(*pairs[:2], strict=True))
    if len(pairs) > 2 and pairs[0][1] != "1" and not starts & {("0", "1"), ("1", "2")}:
        return True
    remedy = Remedy("pass decimal=',' for one or decimal='.' for two", *MARKS)
    raise DesignError(f"{first.quoted(name)} could be one number or two", remedy=remedy)


def _mark(name: str, body: list[Line], rows: list[list[str]], delimiter: str) -> str:
    """The decimal mark, from the cells that can be read in only one way."""
    sure: dict[str, tuple[int, str]] = {}
    unsure: dict[str, list[tuple[int, str]]] = {".": [], ",": []}
    for line, row in zip(body, rows, strict=True):
        for cell in row:
            for mark, other in (".,", ",."):
                if mark not in sure and mark in cell and fits(cell, mark):
                    if not GROUPED[other].fullmatch(cell):
                        sure.setdefault(mark, (line.number, cell))
                    elif len(unsure[mark]) < 2:
                        unsure[mark].append((line.number, cell))
    for mark, other in (".,", ",."):
        # One 1.234 among decimal commas is as likely a slip as a thousand.
        rival = sure.get(other) or (unsure[other][0] if len(unsure[other]) == 1 else None)
        if mark in sure and rival:
            (early, one), (late, two) = sorted([sure[mark], rival])
            remedy = f"use only one, or pass decimal={mark!r} if the other marks thousands"
            raise DesignError(
                f"{name}, line {late}: {arguments.shown(two)} and {arguments.shown(one)} on line "
                f"{early} disagree about the decimal mark",
                remedy=Remedy(remedy, {"decimal": mark}) if other not in sure else "use only one",
            )
    if sure:
        return next(iter(sure))
    doubtful = unsure[","] or (unsure["."] if delimiter == ";" else [])
    if doubtful:
        raise DesignError(
            f"{name}, line {doubtful[0][0]}: {arguments.shown(doubtful[0][1])} could hold a "
            "decimal mark or a mark for thousands",
            remedy=Remedy("name the decimal mark with decimal='.' or decimal=','", *MARKS),
        )
    return "."
