"""What a file says about its coefficients: their rate, radix, order and signs.

A label that changes the meaning of the numbers is obeyed or refused, and never ignored.
"""

import math
import re

from ..errors import DesignError, Remedy
from .arrays import DERIVED, PREFIXES, RATE, SECTION, Array, numbered, rate_from, role
from .formats import HEAD
from .numerals import number, typed_numbers
from .text import Line

_SIZE = r"(?P<size>[0-9][0-9.,]{0,30}(?:e[-+]?[0-9]+)?)(?<!,)[fu]?"
_UNIT = r"(?:[kMG]?(?:Hz|sps|Sa?/s)|k|[mun\u00b5\u03bc]?s(?:ec(?:onds)?)?)"
_NAME = rf"(?:{RATE}|(?P<interval>ts|dt|sampl(?:e|ing)[ _]?(?:interval|period|time)))"
_STATED = rf"""{_NAME}(?:(?: ?[(\[]|_)(?P<before>{_UNIT})[)\]]?)?"?"""
_VALUE = rf""""?{_SIZE} ?(?P<after>{_UNIT})?"""
_ALONE = re.compile(rf"""(?i)[\s{{,;]*(?:define )?"?{_STATED}\s*[=:,;\s]\s*{_VALUE}[\s",;}}]*""")
# Within a sentence. Beside a pass-band edge fp, fs is the stop band's.
_ENDED = r"(?:[,;).]? (?![-+*/0-9k]|.?Hz|mega|milli|micro)|[,;).]?$)"
_AMONG = re.compile(rf"(?i)(?!.*\bfp\b).*?\b(?!ts){_STATED} ?(?:[=:]|of) ?{_VALUE}{_ENDED}")
_RADIX = re.compile(r"(?i)(?:(?:^|;)\s*\w*radix *= *|coefficient format: )([2-9]\b|16|hex|bin)")
_RUN = re.compile(r"(?<![\w-])(-?[abh][0-9]\b(?:[,; \t]+-?[abh][0-9]\b){2,99}+)(?!;)(\] ?=)?")
# What was typed at a prompt, and gives no numbers of its own.
_COMMAND = re.compile(
    r"(?:>>>?|octave:[0-9]+>|In \[[0-9]+\]:)(?![> ]*(?:\w+ ?= ?(?:np\.array\()?[-.0-9\[]))"
)
_LETTERS = frozenset("stST")  # one is in each of those names, and far quicker to find
MAX_LINE = 200  # characters; a longer line is no label


def unwrapped(contents: str) -> str:
    """Text in which the labels of a few programs are spelled as any other file would have them."""
    if "Data start" in contents and (start := re.search(r"(?m)^[*#%] ?Data start *$", contents)):
        settings, rest = contents[: start.start()], contents[start.start() :]  # REW's are numbers
        settings = re.sub(r"(?m)^(\S+) *// (Sample interval \(seconds\))", r"\2 = \1", settings)
        return re.sub(r"(?m)^(?![*#]|Sample interval).", r"* \g<0>", settings) + rest
    if re.search(r"(?i)\brestype\W{1,9}[fi]ir", contents[:HEAD]):  # GNU Radio's, with gain applied
        return re.sub(r'(?im)^[ "]*(?!(?:fs|taps|b|a)\b)[a-z]', r"# \g<0>", contents)
    return contents


def rates(name: str, lines: list[Line]) -> tuple[list[Array], list[Line]]:
    """The sampling rates that lines such as ``fs = 8000`` state, and the lines that matter."""
    stated: list[Array] = []
    kept: list[Line] = []
    for line in lines:
        short = len(line.text) < MAX_LINE and not _LETTERS.isdisjoint(line.text)
        alone = short and _ALONE.fullmatch(line.text)
        if found := alone or (short and _AMONG.match(line.text)):
            where = f"{name}, line {line.number}"
            prefix = (found["after"] or found["before"] or "s")[0].replace("\u03bc", "u")
            if found["interval"]:
                size = number(found["size"].replace(",", "."), where)
                stated.append(rate_from(where, size * PREFIXES.get(prefix.lower(), 1)))
            else:
                unit = PREFIXES.get(prefix.upper().replace("K", "k"), 1)
                rate = unit * typed_numbers(found["size"], name=where)[0]
                stated.append(Array("fs", where, [[rate]]))
        elif short and re.match(r'(?i)"?fs"?[,;\t]', line.text) and not line.is_comment:
            raise DesignError(f"{line.quoted(name)} does not give the sampling rate as one number")
        if not (alone or _COMMAND.match(line.text)):
            kept.append(line)
    return stated, kept


def agreed_rate(stated: list[Array], fs: float | None) -> float:
    """The rate that the file states. If it states several, `fs` must choose among them."""
    for array in stated:
        if len(array.flat) != 1 or not 0 < array.flat[0] < math.inf:
            raise DesignError(f"{array.where}: the sampling rate must be one positive number")
    slacks = {array.flat[0]: 0.01 if array.name == DERIVED else 1e-9 for array in stated}
    values = sorted(slacks, key=slacks.__getitem__)[:3]  # an interval is often rounded
    rate = fs or next(iter(values), 1.0)
    agree = [math.isclose(value, rate, rel_tol=slack) for value, slack in slacks.items()]
    if all(agree) or (fs and any(agree)):
        return rate
    listed, given = " or ".join(f"{v:.12g}" for v in values), f", but fs={fs:.12g}" if fs else ""
    cause = f"{stated[0].where}: the sampling rate is {listed}{given}"
    raise DesignError(cause, remedy=Remedy(f"pass fs={listed}", *({"fs": v} for v in values)))


def words(name: str, lines: list[Line]) -> list[Array]:
    """The two's-complement words of a COE file whose radix is not 10."""
    text = "\n".join(line.text for line in lines if not line.is_comment)
    found = next(((n, r) for n in lines[:1000] if (r := _RADIX.search(n.text))), None)
    if not found:
        return []
    where, stated = f"{name}, line {found[0].number}", found[1][1].lower()
    radix = {"hex": 16, "bin": 2}.get(stated) or int(stated)
    width = re.search(r"(?i)coefficient_width ?= ?([1-9][0-9]?)\b", text)
    vector = re.search(r"(?i)(?:coefdata|_vector)\s*=([^;]*)", text)
    if not (width and vector):
        cause = f"{where}: the signs of words in radix {radix} depend on their width"
        raise DesignError(cause, remedy="write them in decimal, or as COE with a Coefficient_Width")
    values, span = [], 2 ** int(width[1])
    for word in re.split(r"\s*,\s*|\s+", vector[1].strip(", \t\n")):
        digits = f"-?[{'0123456789abcdef'[:radix]}]{{1,99}}"
        if not re.fullmatch(digits, word.lower()) or abs(value := int(word, radix)) >= span:
            raise DesignError(f"{where}: {word!r:.30} is not a {width[1]}-bit word in that radix")
        values.append(float(value - span * (2 * value >= span)))
    return [Array("taps", where, [values])]


def biquads(name: str, lines: list[Line]) -> list[Array]:
    """The sections of a miniDSP file, which adds the feedback terms that we subtract."""
    text = "\n".join(line.text for line in lines if not line.is_comment)
    if not re.search(r"(?im)^biquad ?[0-9]+,\s*b0", text):
        return []
    parts, rows = re.split(r"(?i)\b(biquad ?[0-9]+),", text)[1:], []
    five = r"[\s,]++".join(rf"{key} *= *([^\s,]+)" for key in SECTION if key != "a0")
    for title, block in zip(parts[::2], parts[1::2], strict=True):
        if not (found := re.fullmatch(rf"\s*{five}[\s,]*", block)):
            raise DesignError(f"{name}: miniDSP's {title} must hold just b0, b1, b2, a1 and a2")
        b0, b1, b2, a1, a2 = (number(word, f"{name}, {title}") for word in found.groups())
        rows.append([b0, b1, b2, 1, 0 - a1, 0 - a2])
    return [Array("sos", name, rows, ordered=True)]


def ordered(arrays: list[Array], head: str) -> list[Array]:
    """Arrays, taken in the order that a list such as ``[b0, b1, b2, a0, a1, a2]`` gives them."""
    runs = _RUN.findall(re.sub(r"\b([abh])[_\[(]([0-9])[\])]?", r"\1\2", head.lower()))
    (names, *others), array = [re.findall(r"-?\w+", run) for run, _ in runs] or [[]], arrays[0]
    if len(names) == 6 and all(len(each.flat) == 6 and not each.name for each in arrays):
        if others != [names] * len(others):
            raise DesignError(f"{array.where}: the names are not in one order throughout")
        arrays = [array := array._replace(rows=[each.flat for each in arrays])]
    flat, gains = array.flat, [each for each in arrays[1:] if role(each.name) == "gain"]
    named = array.ordered or array.name in ("h", "taps") or role(array.name) in ("b", "a", "gain")
    if named or len(arrays) > len(gains) + 1:
        return arrays
    if sorted(names) == sorted(SECTION) and len(flat) % 6 == 0:
        rows = [[flat[k + names.index(key)] for key in SECTION] for k in range(0, len(flat), 6)]
        return [Array("sos", array.where, rows), *gains]
    letters = {name[:-1] for name in names}
    if len(flat) == len(names) and not gains and letters <= {*"abh"}:
        return numbered([(n[0], int(n[1]), array.where, flat[k]) for k, n in enumerate(names)])
    if len(letters) > 1 and (runs[0][1] or max(map(len, array.rows)) % len(names) == 0):
        cause = f"{array.where}: the count or signs of {', '.join(names):.40} are in doubt"
        raise DesignError(cause, remedy=f"write them as rows of {', '.join(SECTION)}")
    return arrays
