"""Numbers as people write them: the rules that files and typed fields share."""

import math
import re
from itertools import pairwise

from .. import arguments
from ..errors import DesignError
from .storage import blamed

MAX_TYPED = 100_000

# Unicode's own folding is not used, since it would turn 10 squared into 102.
_PLAIN = str.maketrans(
    dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2212\ufe63", "-")
    | dict.fromkeys([0xA0, 0x202F, 0x205F, 0x3000, *range(0x2000, 0x200B)], " ")
    | dict.fromkeys("\ufeff\u200b\u200e\u200f\u2060\u202a\u202c\x1a", "")
    | dict.fromkeys("\u201c\u201d\u201e", '"')
    | dict.fromkeys("\u2018\u2019", "'")
    | {code: chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)}  # the full-width forms
)
_EXPONENT = r"(?:[eEdD][-+]?[0-9]+)?"
NUMBER = {
    mark: re.compile(rf"[-+]?(?:[0-9]+(?:[{mark}][0-9]*)?|[{mark}][0-9]+){_EXPONENT}")
    for mark in ".,"
}
GROUPED = {
    mark: re.compile(rf"[-+]?[1-9][0-9]{{0,2}}(?:[{other} '][0-9]{{3}})+(?:[{mark}][0-9]*)?")
    for mark, other in (".,", ",.")
}
NOT_FINITE = re.compile(r"(?i)[-+]?(?:nan|inf|infinity|\u221e)")
_TO_PYTHON = {mark: str.maketrans(f"{mark}dD", ".ee", f"{other} '") for mark, other in (".,", ",.")}


def plain(text: str) -> str:
    """Text with its typographic signs, spaces and quotes made ASCII, and invisible marks gone."""
    return text if text.isascii() else text.translate(_PLAIN)


def number(word: str, where: str, mark: str = ".") -> float:
    """The finite value of one word, whose decimal mark is known. `where` opens any message."""
    if not fits(word, mark):
        kind = "finite number" if NOT_FINITE.fullmatch(word) else "number"
        found = f"{arguments.shown(word)} is not a {kind}" if word else "a number is missing"
        raise unreadable(f"{where}: {found}", word)
    value = float(word.translate(_TO_PYTHON[mark]))
    if not math.isfinite(value):
        raise DesignError(f"{where}: {arguments.shown(word)} is too large for double precision")
    return value


def unreadable(cause: str, text: str) -> DesignError:
    """The refusal of text that is no number, with the reason if it is a usual one."""
    if re.search(r"[0-9.][ij]\b", text):
        return DesignError(f"{cause}: it is complex", remedy="give the parts separately")
    arithmetic = re.search(r"[0-9.)] ?(?:[*/^]|<<) ?[(0-9]|^[+*/]$", text)
    return not_run(cause) if arithmetic else DesignError(cause)


def not_run(cause: str) -> DesignError:
    """The refusal of anything that would have to be computed."""
    return DesignError(f"{cause}: code and arithmetic are not run", remedy="load the printed array")


def typed_numbers(text: str, *, name: str = "text") -> list[float]:
    """The numbers in one field of a form, read by the same rules as a file (section 9.2).

    Spaces, semicolons and a comma with a space after it separate numbers. A comma between
    digits is a decimal comma, unless it could as well mark thousands or separate two band edges.

    Parameters
    ----------
    text : str
        At most 100,000 characters. If it is blank, the list is empty.
    name : str, optional
        What a message calls the field.

    Examples
    --------
    >>> typed_numbers("0,5"), typed_numbers("300, 3400")
    ([0.5], [300.0, 3400.0])
    >>> typed_numbers("1,000", name="fs")
    Traceback (most recent call last):
    fdlib.errors.DesignError: fs='1,000' is ambiguous: ...; write 1000 or 1.000 for one ...
    """
    where = f"{name}={arguments.shown(arguments.instance(name, text, str))}"
    if len(text) > MAX_TYPED:
        raise DesignError(f"{name} is over the limit of {MAX_TYPED} characters", arguments=name)
    text = plain(text).strip()
    if text[:1] + text[-1:] in ("()", "[]"):
        text = text[1:-1]
    words = re.sub(r";|,(?!\S)", " ", text).split()
    with blamed(name):
        for before, word in pairwise(words):
            if re.fullmatch(r"[-+]?[0-9]+ 0[0-9]{2}(?:[.,][0-9]*)?", f"{before} {word}"):
                raise _ambiguous(where, "write thousands with no space, as in 8000")
        return [value for word in words for value in _typed_word(word, where)]


def _typed_word(word: str, where: str) -> list[float]:
    """One number, or several with only commas between them."""
    parts = word.split(",")
    grouped = any(pattern.fullmatch(word) for pattern in GROUPED.values())
    if len(parts) > 1 and (grouped or NUMBER[","].fullmatch(word)):
        whole, fraction = parts[0].lstrip("+-0"), re.split("[eEdD]", parts[1])[0]
        rising_pair = len(whole) == len(fraction) == 2 and whole < fraction
        if grouped or rising_pair or (whole and len(fraction) > 2):
            readings = " or ".join(word.translate(_TO_PYTHON[m]) for m in ".," if fits(word, m))
            remedy = f"write {readings:.60} for one number, and put a space between numbers"
            raise _ambiguous(where, remedy)
        if not parts[0]:
            raise _ambiguous(where, "remove the comma, or put a 0 before it")
        return [number(word, where, ",")]
    if len(parts) > 2 and "." not in word and "0" in (part.lstrip("+-")[:1] for part in parts):
        raise _ambiguous(where, "put a space between numbers")
    return [number(part, where) for part in parts]


def _ambiguous(where: str, remedy: str) -> DesignError:
    return DesignError(f"{where} is ambiguous: it can be read in two ways", remedy=remedy)


def fits(word: str, mark: str) -> bool:
    """Whether a word is a number, with this decimal mark."""
    return bool(NUMBER[mark].fullmatch(word) or GROUPED[mark].fullmatch(word))
