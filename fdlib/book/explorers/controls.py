"""The controls of an explorer."""

import math
import numbers
import re
from collections.abc import Iterable
from itertools import islice
from typing import Any

from ... import arguments
from ...errors import DesignError
from ...figures.scene import text

MAX_POSITIONS = 2000
MAX_BUTTONS, BUTTON_ROOM = 4, 36  # more choices than this, or more characters, make a menu
NUMBER = re.compile(r"[+-]?(\d+([.,]\d*)?|[.,]\d+)([eE][+-]?\d+)?", re.ASCII)
THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")


class Slider:
    """A control that moves through a list of values: numbers, names or anything else.

    Numbers get a slider, and a box in which to type any other. The rest become buttons or a menu.

    Parameters
    ----------
    label : str
    values : iterable
        At least two. Each is shown as text, so they must look different.
    start : optional
        The opening value, by default the first.

    Examples
    --------
    >>> Slider("Length N", range(5, 62, 2), 21).start_index
    8
    >>> Slider("Window", ["hann", "hamming"]).texts
    ('hann', 'hamming')
    """

    def __init__(self, label: str, values: Iterable[Any], start: Any = None) -> None:
        if isinstance(values, str) or not isinstance(values, Iterable):
            raise DesignError(f"values={arguments.shown(values)} must be a list or a range")
        self.label = str(label)
        self.values = tuple(islice(values, MAX_POSITIONS + 1))
        self.texts = tuple(map(text, self.values))
        if not 2 <= len(set(self.texts)) == len(self.values) <= MAX_POSITIONS:
            raise DesignError(f"slider {label!r} needs from 2 to {MAX_POSITIONS} distinct values")
        self.start_index = 0 if start is None else self.index(start)

    @property
    def start(self) -> Any:
        """The opening value."""
        return self.values[self.start_index]

    @property
    def numeric(self) -> bool:
        """Whether the values are numbers. If not, they are offered as buttons or a menu."""
        return all(isinstance(v, numbers.Real) and not isinstance(v, bool) for v in self.values)

    @property
    def buttons(self) -> bool:
        """Whether the values are few and short enough to stand side by side."""
        return len(self.texts) <= MAX_BUTTONS and sum(map(len, self.texts)) <= BUTTON_ROOM

    def read(self, typed: str) -> Any:
        """The value of what a reader typed, which may lie between the values or beyond them.

        Examples
        --------
        >>> length = Slider("Length N", range(5, 62, 2))
        >>> length.read("83"), length.read("−0,5")
        (83, -0.5)
        """
        plain = typed.strip().replace("−", "-")
        if plain in self.texts:  # the text of a value such as 1/3 is rounded
            return self.values[self.texts.index(plain)]
        if THOUSANDS.fullmatch(plain):
            whole, fraction = plain.replace(",", ""), plain.replace(",", ".")
            raise DesignError(f"{self.label}: {plain} could be {whole} or {fraction}; type one")
        value = float(plain.replace(",", ".")) if NUMBER.fullmatch(plain) else math.nan
        if not math.isfinite(value):
            raise DesignError(f"{self.label}: {arguments.shown(typed)} is not a number")
        counts = any(isinstance(known, numbers.Integral) for known in self.values)
        return int(value) if counts and value.is_integer() else value

    def splits(self, value: Any) -> bool:
        """Whether this is a fraction, on a slider whose own values are all whole."""
        whole = self.numeric and all(known % 1 == 0 for known in self.values)
        return whole and isinstance(value, float) and not value.is_integer()

    def index(self, value: Any) -> int:
        """The position of a value on the slider."""
        for position, known in enumerate(self.values):
            if isinstance(known, numbers.Real) and isinstance(value, numbers.Real):
                if math.isclose(known, value, rel_tol=1e-9):
                    return position
            elif known == value:
                return position
        raise DesignError(f"{arguments.shown(value)} is not among the values of {self.label!r}")


class Entry(Slider):
    """A box for any text. The site stores only its opening value."""

    def __init__(self, label: str, start: str) -> None:
        self.label, self.start_index = label, 0
        self.values = self.texts = (start,)

    def read(self, typed: str) -> str:
        """The text itself."""
        return typed


def steps(first: float, last: float, step: float) -> list[float]:
    """Evenly spaced values for a slider, both ends included and free of rounding noise.

    Examples
    --------
    >>> steps(0.1, 0.4, 0.1)
    [0.1, 0.2, 0.3, 0.4]
    """
    first = arguments.number("first", first)
    last = arguments.number("last", last, above=first)
    step = arguments.number("step", step, above=(last - first) / MAX_POSITIONS)
    digits = 9 - math.floor(math.log10(step))
    count = math.floor((last - first) / step + 1e-9) + 1
    return [round(first + step * index, digits) + 0.0 for index in range(count)]
