"""Numbers that follow from a seed, the same on every machine and in every release."""

import hashlib
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from ... import arguments
from ...errors import DesignError
from ..explorers.controls import steps

T = TypeVar("T")


def seed_text(seed: object) -> str:
    """One spelling of a seed: 42, "42" and " 042 " are the same, and so are "AB1" and "ab1"."""
    whole = hasattr(seed, "__index__") and not isinstance(seed, bool)
    text = str(seed).strip().casefold() if whole or isinstance(seed, str) else ""
    if not 0 < len(text) <= 100:
        raise DesignError(
            f"seed={arguments.shown(seed)} must be a whole number, such as your student number, "
            "or a short text in quotes"
        )
    return str(int(text)) if text.isdecimal() else text


class Draw:
    """The source of one problem's numbers for one seed.

    Examples
    --------
    >>> draw = Draw("3A", 1234)
    >>> draw.between(1000, 2000, 10), draw.choice(["low", "high"])
    (1300, 'low')
    """

    def __init__(self, name: str, seed: int | str) -> None:
        self._state = f"{name}:{seed_text(seed)}".encode()

    def choice(self, options: Sequence[T]) -> T:
        """One of the options."""
        self._state = hashlib.sha256(self._state).digest()
        return options[int.from_bytes(self._state) % len(options)]

    def between(self, first: float, last: float, step: float = 1) -> float:
        """One of `first`, `first` + `step`, ... `last`: an int if `first` and `step` are."""
        value = self.choice(steps(first, last, step))
        return round(value) if isinstance(first, int) and isinstance(step, int) else value


def ranges(**spans: Any) -> Callable[[Draw], dict[str, Any]]:
    """Givens that are drawn in turn, each from its own (first, last, step), or are constant."""
    return lambda draw: {
        name: draw.between(*span) if isinstance(span, tuple) else span
        for name, span in spans.items()
    }
