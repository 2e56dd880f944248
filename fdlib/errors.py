"""The one error and the one warning that the library uses."""

import sys
import warnings
from types import FrameType

__all__ = ["DesignError", "DesignWarning"]


class DesignError(ValueError):
    """A request that cannot be met, with the argument at fault and the remedy (section 1.4).

    Examples
    --------
    >>> from fdlib import Band
    >>> Band(0.3, 0.2, 1)
    Traceback (most recent call last):
    fdlib.errors.DesignError: low=0.3 is above high=0.2; give the lower band edge first
    """


class DesignWarning(UserWarning):
    """A result that is valid but treacherous, such as an unstable filter (section 1.4).

    Examples
    --------
    >>> import warnings
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("error", DesignWarning)  # refuse doubtful results
    """


def warn(message: str) -> None:
    """Issue a `DesignWarning` that points at the caller's line, outside the library."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame is not None and frame.f_globals.get("__name__", "").split(".")[0] == "fdlib":
        frame, level = frame.f_back, level + 1
    warnings.warn(message, DesignWarning, stacklevel=level)
