"""From TMS32010 assembly language to machine words, in two passes (Programs 11 to 13)."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import NamedTuple

from .. import arguments
from ..errors import Blame, DesignError
from . import instructions as chip
from .instructions import INSTRUCTIONS, Operand

bad_source = Blame("source").error
MAX_CHARACTERS = 1_000_000
OPERATIONS = {*INSTRUCTIONS, "AORG", "DATA", "END", "EQU", "IDT"}
PREDEFINED = {"AR0": 0, "AR1": 1} | {f"PA{port}": port for port in range(8)}
MODES = {"*": 0, "*+": chip.INCREMENT, "*-": chip.DECREMENT}
SYMBOL = r"[A-Z_][A-Z0-9_]*"
NUMBER = r">[0-9A-F]{1,8}|[0-9]{1,10}"
ATOM = rf"{NUMBER}|\$|{SYMBOL}"
WORD = Operand("word", range(-32768, 65536))


@dataclass(frozen=True, repr=False)
class Program:
    """An assembled program, as `assemble` returns it (Programs 11 to 13).

    Attributes
    ----------
    source : str
    words : dict
        The 16-bit word at each address of program memory that is used.
    lines : dict
        The number of the source line behind each of those addresses.
    symbols : dict
        The value of each label, by its name in capitals.

    Examples
    --------
    >>> program = assemble("HALF EQU >4000\\n DATA HALF,-1")
    >>> program.words, program.symbols
    ({0: 16384, 1: 65535}, {'HALF': 16384})
    """

    source: str
    words: Mapping[int, int]
    lines: Mapping[int, int]
    symbols: Mapping[str, int]

    @property
    def listing(self) -> str:
        """The source with each line's number, address and words in hexadecimal before it."""
        made: dict[int, list[int]] = {}
        for address, line in self.lines.items():
            made.setdefault(line, []).append(address)
        rows = []
        for line, text in enumerate(source_lines(self.source), 1):
            start = f"{made[line][0]:03X}" if line in made else ""
            words = " ".join(f"{self.words[address]:04X}" for address in made.get(line, []))
            rows.append(f"{line:4} {start:3} {words:9} {text}".rstrip())
        return "\n".join(rows)

    def __repr__(self) -> str:
        return f"<TMS32010 program, {len(self.words)} words>"


class _Statement(NamedTuple):
    line: int
    address: int
    operation: str
    operands: list[str]
    comment: str
    label: str


def assemble(source: str) -> Program:
    """Translate TMS32010 assembly language, written as in Programs 11 to 13.

    A line holds an optional label, an operation, its operands and then any comment. A line that
    starts with ``*``, and anything after ``;``, is a comment too. Operands are sums and
    differences of decimal numbers, hexadecimal ones such as ``>7FFF``, labels, and ``$`` for the
    present address. Letter case does not matter.

    A space ends the operands. A comment that reads like more of them, as in ``LAC 5 +1`` or
    ``DATA 1 2``, is an error unless ``;`` comes before it.

    Parameters
    ----------
    source : str
        Any of the chip's 60 instructions, and the directives AORG, DATA, END, EQU and IDT. The
        result must fit in 4096 words.

    Raises
    ------
    DesignError
        Naming the first line found to be at fault.

    Examples
    --------
    >>> print(assemble("NEXT IN 5,PA0\\n     B  NEXT").listing)
       1 000 4005      NEXT IN 5,PA0
       2 001 F900 0000      B  NEXT
    >>> assemble("ZAC\\nSACH 5,2")
    Traceback (most recent call last):
    fdlib.errors.DesignError: line 2 (SACH 5,2): the shift is 2; it must be 0, 1 or 4
    """
    if len(arguments.instance("source", source, str)) > MAX_CHARACTERS:
        raise bad_source(f"source has {len(source)} characters, over {MAX_CHARACTERS}")
    texts = source_lines(source)
    statements, symbols = _place(texts)
    words: dict[int, int] = {}
    lines: dict[int, int] = {}
    used = {name for each in statements for name in re.findall(SYMBOL, ",".join(each.operands))}
    for statement in statements:
        with _blaming(line := statement.line, texts):
            label, operation = statement.label, statement.operation
            if label and not (operation or label in used or ":" in texts[line - 1]):  # misspelt?
                raise DesignError(f"{label} is neither an instruction nor a label that is used")
            if statement.comment and operation not in ("IDT", "END"):
                _check_comment(statement, symbols)
            for address, word in enumerate(_encode(statement, symbols), statement.address):
                if address in words:
                    raise DesignError(f"line {lines[address]} already fills address {address}")
                words[address], lines[address] = word, line
    if not words:
        raise bad_source("source is empty of instructions and data", "give at least one")
    return Program(source, words, lines, {k: v for k, v in symbols.items() if k not in PREDEFINED})


def source_lines(source: str) -> list[str]:
    return source.removesuffix("\n").replace("\r\n", "\n").split("\n")


def located(line: int, text: str) -> str:
    """The start of a message about one line."""
    return f"line {line} ({' '.join(text.split())[:40]})"


@contextmanager
def _blaming(line: int, texts: list[str]) -> Iterator[None]:
    try:
        yield
    except DesignError as error:
        raise bad_source(f"{located(line, texts[line - 1])}: {error.cause}", error.remedy) from None


def _place(texts: list[str]) -> tuple[list[_Statement], dict[str, int]]:
    """The first pass: give each statement its address and each label its value."""
    statements, symbols, address = [], dict(PREDEFINED), 0
    for line, text in enumerate(texts, 1):
        with _blaming(line, texts):
            label, operation, operands, comment = _split(text)
            statements.append(_Statement(line, address, operation, operands, comment, label))
            if operation in ("AORG", "EQU") and len(operands) != 1:
                raise DesignError(f"{operation} takes one value")
            if operation == "EQU" and not label:
                raise DesignError("EQU needs a label to define")
            if operation == "AORG":
                address = _checked(chip.TARGET, _value(operands[0], symbols, address))
            if label in symbols:
                raise DesignError(f"{label} is already defined")
            if label:
                equated = operation == "EQU"
                symbols[label] = _value(operands[0], symbols, address) if equated else address
            if operation == "END":
                break
            if operation in INSTRUCTIONS:
                address += 1 + (chip.TARGET in INSTRUCTIONS[operation].operands)
            elif operation == "DATA":
                address += len(operands)
            if address > chip.PROGRAM_WORDS:
                raise DesignError(f"program memory ends after {chip.PROGRAM_WORDS} words")
    return statements, symbols


def _split(text: str) -> tuple[str, str, list[str], str]:
    """A line's label, operation and operands, and what follows those before any semicolon."""
    code = ",".join(part.strip() for part in text.partition(";")[0].upper().split(","))
    fields = code.split()
    if not fields or fields[0].startswith("*"):
        return "", "", [], ""
    label = ""
    if fields[0] not in OPERATIONS or fields[1:2] == ["EQU"]:
        label = fields.pop(0).removesuffix(":")
        if fields and fields[0] not in OPERATIONS:
            suspect = label if text[0].isspace() or len(fields) == 1 else f"{label} or {fields[0]}"
            raise DesignError(f"{suspect[:40]} is not an instruction")
        if label in OPERATIONS or not re.fullmatch(SYMBOL, label):
            remedy = "use letters and digits, starting with a letter, and no instruction's name"
            raise bad_source(f"{label[:40]} cannot be a label", remedy)
    operation = fields[0] if fields else ""
    if len(fields) < 2 or (operation in INSTRUCTIONS and not INSTRUCTIONS[operation].operands):
        return label, operation, [], ""
    return label, operation, fields[1].split(","), " ".join(fields[2:])


def _check_comment(statement: _Statement, symbols: dict[str, int]) -> None:
    """Refuse a comment that may be the rest of the operands, cut off by a space."""
    _, address, operation, given, comment, _ = statement
    if operation == "DATA" and re.fullmatch(r">[0-9A-F]{1,4}", given[-1]):
        word = _value(given[-1], symbols, address)
        in_decimal = comment.split()[0].removeprefix("+") in (str(word), str(chip.signed(word)))
        if in_decimal or re.match(rf"-{SYMBOL} ?=", comment):  # Program 12: >6730 -A11 = 0.403
            return
    slots = len(INSTRUCTIONS[operation].operands) if operation in INSTRUCTIONS else -1
    has_room = operation == "DATA" or len(given) < slots + any(text in MODES for text in given)

    # After an operator, a number or a defined label is a value. Any other word starts a sentence,
    # unless nothing but numbers follows it.
    found = re.match(rf"(?:[-+*/&|]|<<|>>) ?[(+-]?({ATOM})(?!\w|\.\d)(.*)", comment)
    term, more = found.groups() if found else ("", "")
    is_number = bool(re.fullmatch(rf"{NUMBER}|\$", term))
    is_last = bool(found and re.fullmatch(rf"(?:[,+-](?:{NUMBER}))*", more))
    is_term = is_number or term in symbols or is_last or (term and comment[0] == "+")
    if given[-1] == "*" and re.match(r"[+-]([ ,]|$)", comment):
        remedy = f"write *{comment[0]} without spaces"
    elif (comment[0] in "+-" and is_term) or re.fullmatch(r"[+-]( \S+)?", comment):
        remedy = "write a sum or a difference without spaces"
    elif is_number or (term in symbols and is_last):
        remedy = "operands have only + and -; work out the value"
    elif has_room and re.fullmatch(rf"(?:(?:[+-]?(?:{NUMBER})|AR[01])(?:[ ,]|$))+", comment):
        remedy = "separate operands with commas"
    else:
        return
    raise DesignError(f"{remedy}, or put ; before a comment")


def _value(text: str, symbols: dict[str, int], here: int) -> int:
    if not re.fullmatch(rf"[+-]?(?:{ATOM})(?:[+-](?:{ATOM}))*", text):
        raise DesignError(f"{arguments.shown(text)} is not a number, a label or a sum of them")
    total = 0
    for sign, atom in re.findall(r"([+-]?)([^+-]+)", text):
        if re.fullmatch(NUMBER, atom):
            value = int(atom[1:], 16) if atom[0] == ">" else int(atom)
        elif atom == "$" or atom in symbols:
            value = symbols.get(atom, here)
        else:
            raise DesignError(f"{atom[:40]} is not defined")
        total += -value if sign == "-" else value
    return total


def _checked(operand: Operand, value: int) -> int:
    if value not in operand.values:
        if isinstance(operand.values, range):
            allowed = f"from {operand.values[0]} to {operand.values[-1]}"
        else:
            allowed = " or ".join(", ".join(map(str, operand.values)).rsplit(", ", 1))
        raise DesignError(f"the {operand.what} is {value}", remedy=f"it must be {allowed}")
    return value


def _encode(statement: _Statement, symbols: dict[str, int]) -> list[int]:
    """The second pass: the words of one statement."""
    _, address, operation, given, *_ = statement

    def number(operand: Operand, text: str) -> int:
        value = _value(text, symbols, address)
        negative = operand is chip.FACTOR and 0x8000 <= value <= 0xFFFF  # as in MPYK >FD81
        return _checked(operand, chip.signed(value) if negative else value)

    if operation == "DATA" and not given:
        raise DesignError("DATA needs at least one word")
    if operation not in INSTRUCTIONS:
        return [number(WORD, text) & 0xFFFF for text in given if operation == "DATA"]

    word, operands, _ = INSTRUCTIONS[operation]
    indirect = any(o is chip.DATA and t in MODES for o, t in zip(operands, given, strict=False))
    if not sum(not o.optional for o in operands) <= len(given) <= len(operands) + indirect:
        wanted = (f"{'an optional' if o.optional else 'its'} {o.what}" for o in operands)
        raise DesignError(f"{operation} takes {' and '.join(wanted)}")
    for operand, text in zip(operands, given, strict=False):
        if operand is chip.TARGET:
            return [word, number(operand, text)]
        if operand is not chip.DATA:
            word |= number(operand, text) % (1 << operand.width) << operand.place
        elif not indirect:
            word |= number(operand, text) % chip.PAGE_WORDS
        elif len(given) > len(operands):  # the last operand picks the next auxiliary register
            word |= chip.INDIRECT | MODES[text] | number(chip.POINTER, given[-1])
        else:
            word |= chip.INDIRECT | MODES[text] | chip.KEEP_POINTER
    return [word]
