"""The one error and the one warning that the library uses, and how a warning travels."""

import contextlib
import sys
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextvars import ContextVar
from types import FrameType
from typing import Any, Self

__all__ = ["DesignError", "DesignWarning"]


class Remedy(str):
    """Advice in a programmer's words, with the keyword arguments that follow it.

    Any one of the `options` answers the complaint. So a form can word them with its own labels,
    and a test can apply them.

    Examples
    --------
    >>> Remedy("pass bits=16, or format='float'", {"bits": 16}, {"format": "float"}).options
    ({'bits': 16}, {'format': 'float'})
    """

    options: tuple[Mapping[str, Any], ...]

    def __new__(cls, text: str = "", *options: Mapping[str, Any]) -> Self:
        remedy = super().__new__(cls, text)
        remedy.options = options
        return remedy


class Complaint(Exception):
    """What an error and a warning share. The message is the cause, and then the remedy."""

    cause: str
    arguments: tuple[str, ...] = ()
    remedy = Remedy()

    def __init__(
        self, *message: object, arguments: str | Iterable[str] = (), remedy: str = ""
    ) -> None:
        super().__init__(*message)
        self.cause = str(self)
        self.arguments = (arguments,) if isinstance(arguments, str) else tuple(arguments)
        self.remedy = remedy if isinstance(remedy, Remedy) else Remedy(remedy)
        if remedy:
            self.args = (f"{self.cause}; {remedy}",)


class DesignError(Complaint, ValueError):
    """A request that cannot be met, with the argument at fault and the remedy (section 1.4).

    Attributes
    ----------
    cause : str
        What is wrong. The message is this, followed by the remedy.
    arguments : tuple of str
        The names of the arguments at fault. It is empty if no argument is to blame.
    remedy : str
        What to do, or "" if the cause says it all. Where that is to pass other keyword arguments,
        ``remedy.options`` holds each way of doing so as a dict.

    Examples
    --------
    >>> from fdlib import Band
    >>> Band(0.3, 0.2, 1)
    Traceback (most recent call last):
    fdlib.errors.DesignError: low=0.3 is above high=0.2; give the lower band edge first
    """


class DesignWarning(Complaint, UserWarning):
    """A result that is valid but treacherous, such as an unstable filter (section 1.4).

    It has the `cause`, `arguments` and `remedy` that a `DesignError` has.

    Examples
    --------
    >>> import warnings
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("error", DesignWarning)  # refuse doubtful results
    """


_gathering: ContextVar[list[DesignWarning] | None] = ContextVar("gathering", default=None)


def warn(
    cause: str | DesignWarning, *, arguments: str | Iterable[str] = (), remedy: str = ""
) -> None:
    """Issue a `DesignWarning` that points at the caller's line, outside the library."""
    if not isinstance(cause, DesignWarning):
        cause = DesignWarning(cause, arguments=arguments, remedy=remedy)
    if (held := _gathering.get()) is not None:
        if str(cause) not in map(str, held):
            held.append(cause)
        return
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame is not None and frame.f_globals.get("__name__", "").split(".")[0] == "fdlib":
        frame, level = frame.f_back, level + 1
    warnings.warn(cause, stacklevel=level)


@contextlib.contextmanager
def gathered() -> Iterator[list[DesignWarning]]:
    """Hold back this thread's design warnings in a list, each once.

    ``warnings.catch_warnings`` would change the filters of the whole process.

    Examples
    --------
    >>> with gathered() as held:
    ...     warn("the filter is unstable", arguments="poles", remedy="move them inside")
    >>> held
    [DesignWarning('the filter is unstable; move them inside')]
    """
    held: list[DesignWarning] = []
    token = _gathering.set(held)
    try:
        yield held
    finally:
        _gathering.reset(token)
