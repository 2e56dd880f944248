"""The one error and the one warning that the library uses, and how a warning travels."""

import contextlib
import reprlib
import sys
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextvars import ContextVar
from types import FrameType
from typing import Any, Self

import numpy as np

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

    @classmethod
    def using(cls, **option: Any) -> Self:
        """The advice to pass these arguments, such as "use structure='direct'"."""
        return cls("use " + ", ".join(f"{key}={value!r}" for key, value in option.items()), option)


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
    level, ours = 1, ("fdlib", "contextlib")
    frame: FrameType | None = sys._getframe()
    while frame is not None and frame.f_globals.get("__name__", "").split(".")[0] in ours:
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


class Blame:
    """The arguments at fault, as in ``raise Blame("low", "high").error(cause, remedy)``."""

    def __init__(self, *arguments: str) -> None:
        self.arguments = arguments

    def error(self, cause: str, remedy: str = "") -> DesignError:
        return DesignError(cause, arguments=self.arguments, remedy=remedy)

    def warn(self, cause: str, remedy: str = "") -> None:
        warn(cause, arguments=self.arguments, remedy=remedy)


# The errors about the arguments that most functions share.
bad_bands, bad_filter, bad_spec = Blame("bands").error, Blame("filter").error, Blame("spec").error
bad_order, bad_structure = Blame("order").error, Blame("structure").error


def shown(value: object) -> str:
    """A short form of a value, for an error message."""
    return reprlib.repr(value.item() if isinstance(value, np.generic) else value)


def wrong(name: str, value: object, fault: str, remedy: str = "") -> DesignError:
    """The usual error: "name=value fault; remedy"."""
    text = f"{value:.12g}" if isinstance(value, float) else shown(value)
    return Blame(name).error(f"{name}={text} {fault}", remedy)


@contextlib.contextmanager
def blaming(name: str, *shared: str) -> Iterator[None]:
    """Lay a block's errors and warnings on the argument `name`, which is the one its caller knows.

    `shared` names the arguments that are passed on as they came. They keep their blame, and only
    they may appear in a remedy's options.
    """

    def move(complaint: Complaint) -> None:
        names = [each if each in shared else name for each in complaint.arguments or [name]]
        options = [option for option in complaint.remedy.options if set(option) <= set(shared)]
        complaint.arguments = tuple(dict.fromkeys(names))
        complaint.remedy = Remedy(complaint.remedy, *options)

    try:
        with gathered() as held:
            yield
    except DesignError as error:
        move(error)
        raise
    for warning in held:
        move(warning)
        warn(warning)
