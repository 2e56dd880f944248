"""The library's errors and warnings, in the words of the form."""

import re
from collections.abc import Mapping
from typing import Any

from ...errors import Complaint
from .fields import DESIGNED, FIELDS, FORMATS
from .settings import Settings, written

ASSIGNED = re.compile(rf"\b({'|'.join(FIELDS)})=")
PYTHON = re.compile(r"\w=|[a-z]_[a-z]|\b(fir|iir|export)\.\w")
PLAIN = "take the plain C"
TEXTS = {True: "on", False: "off", ".": "point", ",": "comma"}  # where a field spells it otherwise


def _field(argument: str, settings: Settings) -> str:
    """The field that supplies an argument of the library."""
    sized = argument in ("order", "length") and settings.texts["source"] in DESIGNED
    return "size" if sized else "rows" if argument == "spec" and settings.in_rows else argument


def _label(name: str) -> str:
    return FIELDS[name].label.partition(", one to a line")[0]


def _shown(name: str, value: Any) -> str:
    """A value as its field shows it."""
    if isinstance(value, list | tuple):
        return "“" + " ".join("-" if item is None else str(item) for item in value) + "”"
    text = TEXTS.get(value, str(value)) if isinstance(value, bool | str) else written(value or [])
    return FIELDS[name].choices.get(text, text or FIELDS[name].hint or "empty")


def blamed(complaint: Complaint, settings: Settings) -> list[str]:
    """The fields at fault."""
    return [name for a in complaint.arguments if (name := _field(a, settings)) in FIELDS]


def _step(option: Mapping[str, Any], settings: Settings, exported: bool) -> str:
    """One of a remedy's options, or "" if the form has no way to take it."""
    if "format" in option:
        return f"take {FORMATS.get(option['format']) or FORMATS['cmsis_' + option['format']]}"
    fields = {_field(a, settings): v for a, v in option.items() if a in FIELDS or v is not None}
    if not fields.keys() <= FIELDS.keys():
        return ""
    steps = " and ".join(f"{_label(name)} to {_shown(name, v)}" for name, v in fields.items())
    return f"set {steps}" + f" and {PLAIN}" * exported


def worded(complaint: Complaint, settings: Settings, *, exported: bool = False) -> str:
    """The cause and the remedy. `exported` code does not follow all of the form.

    Examples
    --------
    >>> from fdlib.errors import DesignError, Remedy
    >>> remedy = Remedy("pass state_bits=32", {"state_bits": 32})
    >>> worded(DesignError("bits=3 is too few", arguments="bits", remedy=remedy), Settings({}))
    'Word length (bits): 3 is too few; set State length (bits) to 32'
    """
    remedy, cause = complaint.remedy, complaint.cause
    ways = [way for option in remedy.options if (way := _step(option, settings, exported))]
    if not ways or ", or " in remedy:  # what else it offers, unless that is to write Python
        named = re.sub(r"(?<!=)'(\w+)'", lambda m: FIELDS["method"].choices.get(m[1], m[0]), remedy)
        ways += [way for way in named.split(", or ") if not PYTHON.search(way)]
    if exported and "export.c" in remedy and PLAIN not in "".join(ways):
        ways.append(PLAIN)
    for columns in (option["columns"] for option in remedy.options if "columns" in option):
        cause = cause.replace(f"columns={columns}", _shown("columns", columns))
    text = "; ".join(filter(None, [cause, ", or ".join(ways)]))
    if (first := re.match(r"(\w+)(=?)", text)) and first[1] in FIELDS.keys() & complaint.arguments:
        text = _label(_field(first[1], settings)) + ": " * len(first[2]) + text[first.end() :]
    if settings.texts["source"] in DESIGNED:  # a band-pass filter has twice that order
        text = text.replace(" order=", " prototype order ")
    return ASSIGNED.sub(lambda found: _label(found[1]) + " ", text)


def replacements(before: Settings, texts: Mapping[str, str]) -> str:
    """A sentence for each field whose text is replaced."""
    return " ".join(
        f"{_label(name)} was {_shown(name, before.texts[name])}, and is now {_shown(name, text)}."
        for name, text in texts.items()
        if text != before.texts[name]
    )
