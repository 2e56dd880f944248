"""The controls of an explorer."""

import math
import numbers
from collections.abc import Iterable
from itertools import islice
from typing import Any

from .. import arguments
from ..errors import DesignError
from .scene import text

MAX_POSITIONS = 2000


class Slider:
    """A control that moves through a list of values: numbers, names or anything else.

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

    def index(self, value: Any) -> int:
        """The position of a value on the slider."""
        for position, known in enumerate(self.values):
            if isinstance(known, numbers.Real) and isinstance(value, numbers.Real):
                if math.isclose(known, value, rel_tol=1e-9):
                    return position
            elif known == value:
                return position
        raise DesignError(f"{arguments.shown(value)} is not among the values of {self.label!r}")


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
