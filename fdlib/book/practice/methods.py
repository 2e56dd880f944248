"""Tell a method from a short cut, by watching what the reader's function calls and holds."""

import copy
import sys
from collections.abc import Collection, Sequence
from types import FrameType
from typing import Any

import numpy as np

from .grading import Wrong

LIBRARIES = ("numpy", "scipy", "fdlib")


def method(
    answer: Any, call: Sequence[Any], advice: str, *,
    without: Collection[str] = ("scipy", "fdlib"), integers: bool = False,
) -> None:  # fmt: skip
    """Raise `Wrong` if a function takes a short cut. Use it once `function` has passed it.

    Parameters
    ----------
    answer : callable
    call : sequence
        The arguments of one call, which is watched.
    advice : str
        What to do instead.
    without : collection of str, default ("scipy", "fdlib")
        What the reader's own code may not call: any of the packages "numpy", "scipy" and "fdlib",
        or the bare name of one of their functions or of Python's, such as "convolve" or "sum".
    integers : bool, default False
        Whether to refuse a function that ends with a float in one of its variables.

    Examples
    --------
    >>> method(lambda x: np.cumsum(x), ([1, 2],), "Write the loop.", without=["cumsum"])
    ... # doctest: +NORMALIZE_WHITESPACE
    Traceback (most recent call last):
    fdlib.book.practice.grading.Wrong: The results are right, but cumsum does the work.
    Write the loop.
    """
    faults: list[str] = []

    def watch(frame: FrameType, event: str, value: Any) -> None:
        package, name = _package(frame), frame.f_code.co_name
        if event == "call" and package and frame.f_back and not _package(frame.f_back):
            if name in without or package in without:
                faults.append(f"{name if name in without else package} does the work")
        elif event == "c_call" and not package and value.__name__ in without:
            faults.append(f"{value.__name__} does the work")
        elif event == "return" and not package and integers:
            floats = (held for held, content in frame.f_locals.items() if _is_float(content))
            faults.extend(f"{held} is in floating point" for held in floats)

    before, given = sys.getprofile(), copy.deepcopy(call)
    sys.setprofile(watch)
    try:
        answer(*given)
    finally:
        sys.setprofile(before)
    if faults:
        raise Wrong(f"The results are right, but {faults[0]}. {advice}")


def _package(frame: FrameType) -> str:
    """The library that a frame belongs to. This module stands where the reader's code would."""
    module = str(frame.f_globals.get("__name__"))
    root = module.partition(".")[0]
    return root if root in LIBRARIES and module != __name__ else ""


def _is_float(value: object) -> bool:
    if isinstance(value, list | tuple):
        return any(map(_is_float, value))
    numeric = isinstance(value, float | np.ndarray | np.generic)
    return numeric and np.asarray(value).dtype.kind == "f"
