"""Keep slow results with their warnings, and report on the work while it runs."""

import itertools
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any, TypeVar

from ...errors import DesignWarning, gathered, warn

T = TypeVar("T")
KEPT = 256

_results: dict[Hashable, tuple[Any, list[DesignWarning]]] = {}


class Postponed(Exception):
    """Work that would take too long for something that nobody has asked for yet."""


@dataclass(frozen=True)
class Watch:
    """Where progress is reported, and whether slow work may be done at all."""

    report: Callable[[str], object] = lambda text: None
    patient: bool = True

    def permit(self, size: float, quick: float, what: str) -> None:
        """Go on if the size is small enough to be quick, or if somebody is willing to wait."""
        if size > quick and not self.patient:
            raise Postponed(what)

    def counter(self, method: str) -> Callable[[object], object]:
        """A `progress` function for a method that iterates."""
        steps = itertools.count(1)
        return lambda _: self.report(f"{method}: step {next(steps)}")


def remembered(key: Hashable, make: Callable[[], T]) -> T:
    """What `make` returns, made once for each key. Its warnings are given every time."""
    if key not in _results:
        with gathered() as notes:
            made = make()
        _results[key] = made, notes
    result: T
    result, notes = _results[key] = _results.pop(key)
    if len(_results) > KEPT:
        del _results[next(iter(_results))]
    for note in notes:
        warn(note)
    return result
