"""Rows of numbers under a name, and what the usual names stand for."""

import re
from typing import NamedTuple

from ..errors import DesignError

RATE = r"fs|sampl(?:e|ing)[ _]?(?:rate|freq(?:uency)?)"
DERIVED = "fs (derived)"  # the name of a rate that comes from an interval
SECTION = ["b0", "b1", "b2", "a0", "a1", "a2"]
PREFIXES = {"k": 1e3, "M": 1e6, "G": 1e9, "m": 1e-3, "u": 1e-6, "\u00b5": 1e-6, "n": 1e-9}
ROLES = {
    "index": r"|n|i|index|indice|idx|no|nr\.?|sample|section|stage",
    "b": r"b|num|num.rat(?:o|eu)r|z.hler",
    "a": r"a|den|denom|d.nominat(?:o|eu)r|nenner",
    "sos": r"sos|sos matrix|sections",
    "gain": r"g|k|gain|scale values",
    "taps": r"h|taps|[ck]oeff?(?:i[cz]ient)?(?:s|en)?|coefdata|memory_\w+_vector|value|valeur|wert",
    "roots": r"z|p|zeros|poles",
    "rate": RATE,
}


class Array(NamedTuple):
    """Rows of numbers, under the name that the file gives them, if any."""

    name: str
    where: str
    rows: list[list[float]]
    nested: bool = False
    ordered: bool = False  # by the names of its elements

    @property
    def flat(self) -> list[float]:
        return [value for row in self.rows for value in row]


def role(name: str) -> str | None:
    """What a name such as ``b``, ``a[k]``, ``IIR_DEN`` or ``lowpass_sos`` stands for."""
    name = re.sub(r"\s*[(\[]\w*[)\]]$", "", name[:100].strip().lower())
    for kind, pattern in ROLES.items():
        if re.fullmatch(pattern, name):
            return kind
    words = re.split(r"[_\s]", name)
    words = [word for word in words if word[1:] and word != name and role(word)] or words  # NUM_A
    found = [r for r in ("b", "a", "sos") if any(re.fullmatch(ROLES[r], word) for word in words)]
    return found[0] if len(found) == 1 else None


def stem(name: str) -> list[str]:
    """The words of a name, without those that mean numerator or denominator."""
    return [word for word in name.lower().split("_") if role(word) not in ("b", "a")]


def numbered(elements: list[tuple[str, int, str, float]]) -> list[Array]:
    """Arrays from the name, index, place in the file and value of each element, in any order."""
    arrays: dict[str, Array] = {}
    first = min(1, *(index for _, index, _, _ in elements))
    for name, index, where, value in sorted(elements, key=lambda element: element[1]):
        values = arrays.setdefault(name, Array(name, where, [[]], ordered=True)).rows[0]
        if index != (due := first + len(values)):
            fault = "missing" if index > due else "given twice"
            raise DesignError(f"{where}: element {min(index, due)} of {name} is {fault}")
        values.append(value)
    return list(arrays.values())


def rate_from(where: str, interval: float) -> Array:
    """The rate for a sampling interval, made whole if the interval looks rounded, as 2.0833e-5."""
    if not 1e-100 < interval < 1e100:
        raise DesignError(f"{where}: the sampling interval must be positive")
    for step, slack in ((1, 1e-9), (25, 1e-4), (1, 1e-5)):
        if abs((whole := step * round(1 / interval / step)) * interval - 1) < slack:
            return Array(DERIVED, where, [[float(whole)]])
    return Array(DERIVED, where, [[1 / interval]])
