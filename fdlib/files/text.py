"""From the bytes of a text file to its numbered lines, with the comments set apart."""

import codecs
import re
from typing import NamedTuple

from .. import arguments
from ..errors import DesignError
from . import formats
from .numerals import plain

MAX_BYTES = 32_000_000  # holds the longest FIR filter with every digit
MAX_LINES = 1_100_000
MAX_CELLS = 4_000_000

MARKS = {
    codecs.BOM_UTF32_LE: "utf-32", codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16", codecs.BOM_UTF16_BE: "utf-16", codecs.BOM_UTF8: "utf-8-sig",
}  # fmt: skip
# Each byte as a delimiter, a space or part of a word.
_SHAPE = b"".join(
    b"," if c in b",;|\t[{=" else b" " if c <= 32 or c in b"]}" else b"x" for c in range(256)
)
# A spreadsheet's #N/A or #DIV/0! is a cell that went wrong, and so is 5%. Neither is a comment.
_COMMENT = re.compile(
    r"""^["']?[*!]|^;(?=[ ;]*[^\W\d][^;]*$)|//|/\*|(?<![^\s;,\]"])%"""
    r"|(?<![0-9.])#(?!N/[A-Z]|NV\b|[\u00a1\u00bf]?[^\sa-z#]{3,12}[!?])"
)
_MAY_COMMENT = re.compile("[*!;/%#]")  # a far quicker search
# A quoted cell that holds words. It may run over lines, but not into one that starts as a row does.
_QUOTED = re.compile(
    r'(?<![^,;\t|\n]) ?"(?=[^"]{0,999}[^\W\d_eE])'
    r'(?:[^"\n]|""|\n(?![-+.\d]+[,;\t])){1,999}+"(?![^,;\t|\n])'
)


class Line(NamedTuple):
    """A line that is not blank, numbered from 1 as in an editor."""

    number: int
    text: str
    is_comment: bool = False
    after_blank: bool = False

    def quoted(self, name: str) -> str:
        """The opening of a message about this line of a file."""
        return f"{name}, line {self.number}: {arguments.shown(self.text)}"


def decoded(name: str, data: bytes) -> str:
    """The text of bytes in any usual encoding, with every line ending made a newline."""
    formats.refuse(name, data[:100].decode("latin-1"), formats.NOT_TEXT)
    text = _unicode(name, data).replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if text.count("\n") > MAX_LINES:
        raise DesignError(f"{name} has more lines than the limit of {MAX_LINES}")
    shape = plain(text).encode(errors="replace").translate(_SHAPE)  # counted without parsing
    if shape.count(b",") + shape.count(b" x") - shape.count(b", x") > MAX_CELLS:
        raise DesignError(f"{name} has more cells than the limit of {MAX_CELLS}")
    text = text.rstrip("\0\x1a").lstrip("\ufeff")
    if found := re.search(r"[\0-\x08\x0e-\x19]", text):
        line = text.count("\n", 0, found.start()) + 1
        raise DesignError(f"{name}, line {line}: this is not text", remedy="save it as CSV")
    return re.sub(r"(?m)^```\w*$", "", text) if "```" in text else text  # pasted with its fence


def _unicode(name: str, data: bytes) -> str:
    encoding = next((known for mark, known in MARKS.items() if data.startswith(mark)), None)
    even, odd = data[0:400:2].count(0), data[1:400:2].count(0)
    if encoding is None and abs(even - odd) > len(data[:400]) / 4:
        encoding = "utf-16-be" if even > odd else "utf-16-le"
    try:
        return data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding not in (None, "utf-8-sig"):
            raise DesignError(
                f"{name} starts as {encoding}, but is cut short or damaged at byte {error.start}"
            ) from None
    # The Windows code pages agree on digits and signs, so a wrong one can garble only words.
    return data.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")


def lines(name: str, text: str) -> list[Line]:
    """The lines that hold anything. A comment after data is dropped."""
    result: list[Line] = []
    opened = last = end = 0
    text = plain(text)
    if '"' in text:  # `decoded` has refused this character, so it can stand for a break in a cell
        text = _QUOTED.sub(lambda cell: cell[0].replace("\n", "\1"), text)
    for line in text.split("\n"):
        number = end = end + 1
        if "\1" in line:
            end, line = end + line.count("\1"), line.replace("\1", " ")
        content = line = line.strip(" ")
        if opened or _MAY_COMMENT.search(line):
            content, opened = _uncommented(line, number, opened)
        if content.strip(" \t\f\v,;|\"'") or content == '""':  # an empty cell in a lone column
            result.append(Line(number, content.rstrip(" "), False, 0 < last < number - 1))
            last = end
        elif remark := line.strip("\"'#%*!/;, \t"):
            result.append(Line(number, remark, is_comment=True))
            last = end
    if opened:
        raise DesignError(f"{name}, line {opened}: the comment that starts with /* never ends")
    return result


def _uncommented(line: str, number: int, opened: int) -> tuple[str, int]:
    """A line without its comments, and the line on which one that is still open began, or 0."""
    kept, position = [], 0
    while not opened or (end := line.find("*/", position)) >= 0:
        position = end + 2 if opened else position
        found = _COMMENT.search(line, position)
        kept.append(line[position : found.start() if found else None])
        if not found or found[0] != "/*":
            return " ".join(kept), 0
        opened, position = number, found.end()
    return " ".join(kept), opened
