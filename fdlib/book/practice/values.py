"""Checks of numbers, lists of numbers and functions, which know the classic slips."""

import contextlib
import copy
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ... import arguments
from ...errors import DesignError
from ...filters import FIR
from .grading import Wrong, is_blank

Slips = Mapping[str, Any]  # what to say, and the answer that the slip leads to
NUMERALS = {"i": 1, "ii": 2, "iii": 3, "iv": 4}


def _plain(answer: object) -> object:
    """Work done by hand may come as exact fractions or as text, and taps as a filter."""
    if isinstance(answer, list | tuple):
        return [_plain(x) if np.isscalar(x) else x for x in answer]
    if isinstance(answer, Fraction | Decimal | str):
        with contextlib.suppress(ValueError):
            return float(answer)
    return answer.taps if isinstance(answer, FIR) else answer


def _array(answer: object, what: str) -> NDArray[Any]:
    try:
        return arguments.finite(what, _plain(answer), allow_complex=True)
    except DesignError:
        raise Wrong(f"Give {what} as finite numbers; {arguments.shown(answer)} is not.") from None


def _close(given: Any, right: Any, within: float, relative: float) -> bool:
    same_shape = np.shape(given) == np.shape(right)
    return same_shape and bool(np.allclose(given, right, rtol=relative, atol=within))


def _shown(values: Any) -> str:
    values = np.real_if_close(values)
    if np.ndim(values) == 0:
        return f"{values + 0:.6g}"
    options: Any = {"precision": 5, "threshold": 8, "suppress_small": True, "max_line_width": 999}
    return np.array2string(values + 0, separator=", ", **options)


def number(
    answer: object, right: complex, what: str, *,
    within: float = 0.0, relative: float = 0.0, slips: Slips | None = None, fs: float | None = None,
) -> None:  # fmt: skip
    """Raise `Wrong` unless an answer is one right number. It never gives the number away.

    Parameters
    ----------
    answer, right
    what : str
        Its name in a sentence, such as "the delay".
    within, relative : float
        The absolute and the relative tolerance. With neither, it must be exact.
    slips : dict, optional
        What to say, and the value that each likely mistake leads to.
    fs : float, optional
        Marks a frequency in the units of this sampling rate, which adds the slips of units.

    Examples
    --------
    >>> number(0.5, 0.25, "the edge", within=1e-3, fs=1)
    ... # doctest: +NORMALIZE_WHITESPACE
    Traceback (most recent call last):
    fdlib.book.practice.grading.Wrong: You gave the edge relative to the Nyquist frequency, fs/2.
    Give it in cycles per sample.
    """
    values = _array(answer, what)
    if values.size != 1:
        raise Wrong(f"Give {what} as one number; you gave {values.size}.")
    given = values.item()
    tolerance = within + max(relative, 1e-12) * abs(right)
    if abs(given - right) <= tolerance:
        return
    units = _frequency_slips(right, what, fs) if fs else {}
    known = {**(slips or {}), **units, f"The size of {what} is right, but not its sign.": -right}
    for message, value in known.items():
        scaled = tolerance * abs(value / right) if right else tolerance
        # An answer in other units is rounded in those; any other, to the places asked for.
        if abs(given - value) <= (scaled if message in units else max(scaled, within)):
            raise Wrong(message)
    if given.imag or right.imag:
        raise Wrong(f"Your value of {what}, {given:.6g}, is not right.")
    side = "high" if given.real > right.real else "low"
    close = abs(given - right) <= 5 * tolerance
    advice = " It is close: keep more digits as you work." if close else ""
    raise Wrong(f"Your value of {what}, {given.real:.6g}, is too {side}.{advice}")


def filter_type(answer: object, right: int, what: str, *, slips: Slips | None = None) -> None:
    """The same as `number`, for a type of linear phase: 4, "4", "IV" or "type IV".

    Examples
    --------
    >>> filter_type("Type III", 4, "the type")
    Traceback (most recent call last):
    fdlib.book.practice.grading.Wrong: Look again at the symmetry and the length: it is not type 3.
    """
    if isinstance(answer, str):
        name = answer.casefold().replace("type", "").strip()
        answer = NUMERALS.get(name, name)
    given: Any = _plain(answer)
    if not isinstance(given, int | float | np.number) or given not in NUMERALS.values():
        raise Wrong(f"Give {what} as 1, 2, 3 or 4.")
    if given != right:
        said = (message for message, value in (slips or {}).items() if value == given)
        otherwise = f"Look again at the symmetry and the length: it is not type {given:g}."
        raise Wrong(next(said, otherwise))


def _frequency_slips(right: complex, what: str, fs: float) -> dict[str, complex]:
    f = right / fs
    units = {
        "in radians per sample": 2 * math.pi * f,
        "relative to the Nyquist frequency, fs/2": 2 * f,
    }
    if fs != 1:
        units |= {"in cycles per sample": f, "in radians per second": 2 * math.pi * right}
    wanted = "cycles per sample" if fs == 1 else "hertz"
    return {f"You gave {what} {unit}. Give it in {wanted}.": value for unit, value in units.items()}


def numbers(
    answer: object, right: ArrayLike, what: str, *,
    within: float = 0.0, relative: float = 0.0, slips: Slips | None = None,
) -> None:  # fmt: skip
    """The same as `number`, for a list of numbers in order.

    Examples
    --------
    >>> numbers([3, 2, 1], [1, 2, 3], "the taps")
    Traceback (most recent call last):
    fdlib.book.practice.grading.Wrong: You have the taps in reverse order.
    """
    given, wanted = np.atleast_1d(_array(answer, what)), np.atleast_1d(right)
    relative = max(relative, 1e-12)
    if _close(given, wanted, within, relative):
        return
    for message, value in (slips or {}).items():
        if _close(given, value, within, relative):
            raise Wrong(message)
    raise Wrong(_difference(given, wanted, what, within, relative))


def _difference(given: Any, right: Any, what: str, within: float, relative: float) -> str:
    if given.shape != right.shape:
        sizes = [" by ".join(map(str, x.shape or (1,))) for x in (given, right)]
        return f"You have {sizes[0]} values for {what}, and there should be {sizes[1]}."
    if given.size > 1:
        if _close(given[::-1], right, within, relative):
            return f"You have {what} in reverse order."
        scale = np.real_if_close(np.vdot(right, given) / (np.vdot(right, right) or 1))
        if np.count_nonzero(right) > 1 and scale and _close(given / scale, right, within, relative):
            return f"You have {what} right but for a factor of {scale:.4g}."
    out = np.flatnonzero(~np.isclose(given, right, rtol=relative, atol=within))
    others = {1: "", 2: " So is one other."}.get(len(out), f" So are {len(out) - 1} others.")
    return f"In {what}, {_shown(given.flat[out[0]])} at index {out[0]} is wrong.{others}"


def roots(
    answer: object, right: ArrayLike, what: str, *, within: float, slips: Slips | None = None
) -> None:
    """The same as `numbers`, for complex numbers in any order.

    Examples
    --------
    >>> roots([1j], [1j, -1j], "the zeros", within=1e-3)
    ... # doctest: +NORMALIZE_WHITESPACE
    Traceback (most recent call last):
    fdlib.book.practice.grading.Wrong: You have 1 of the zeros, and there are 2. Complex ones come
    in conjugate pairs, and a repeated one counts each time.
    """
    given = _array(answer, what).ravel()

    def strays(wanted: ArrayLike) -> list[complex]:
        left, found = list(np.ravel(wanted)), []
        for root in given:
            distances = [abs(root - other) for other in left]
            if distances and min(distances) <= within:
                del left[distances.index(min(distances))]
            else:
                found.append(root)
        return found or left

    if not strays(right):
        return
    for message, value in (slips or {}).items():
        if not strays(value):
            raise Wrong(message)
    if given.size != np.size(right):
        raise Wrong(
            f"You have {given.size} of {what}, and there are {np.size(right)}. Complex ones come "
            "in conjugate pairs, and a repeated one counts each time."
        )
    if not strays(np.negative(right)):
        raise Wrong(f"You have {what} with the wrong sign: the factor z − a is zero at z = +a.")
    raise Wrong(f"{_shown(strays(right)[0])} is not among {what}.")


def function(
    answer: object, right: Callable[..., Any], cases: Mapping[str, Iterable[Sequence[Any]]], *,
    within: float = 1e-9, relative: float = 1e-9, slips: Slips | None = None,
    any_order: bool = False,
) -> None:  # fmt: skip
    """Raise `Wrong` unless a function returns what the right one does, naming where it fails.

    Parameters
    ----------
    answer, right : callable
        They return numbers, or a tuple whose parts are compared in turn.
    cases : dict
        For each kind of input, such as "even lengths", the arguments of some calls.
    within, relative : float
    slips : dict, optional
        What to say, and a function that makes each likely mistake, or the keyword arguments with
        which `right` makes it.
    any_order : bool, default False
        Whether the results are roots, of distinct imaginary parts, that may come in any order.

    Examples
    --------
    >>> cases = {"odd lengths": [(3,), (5,)], "even lengths": [(4,)]}
    >>> function(lambda n: n // 2, lambda n: (n - 1) / 2, cases)
    ... # doctest: +NORMALIZE_WHITESPACE
    Traceback (most recent call last):
    fdlib.book.practice.grading.Wrong: Your function is right for odd lengths, but wrong for even
    lengths. Given 4, it returns 2, where 1.5 is right.
    """
    if not callable(answer):
        raise Wrong("Give the check the function itself: its name, with no brackets after it.")

    def agree(given: list[Any], wanted: list[Any]) -> bool:
        if any_order:
            given, wanted = ([x.flat[np.argsort(x.imag, None)] for x in r] for r in (given, wanted))
        same = (_close(a, b, within, relative) for a, b in zip(given, wanted, strict=False))
        return len(given) == len(wanted) and all(same)

    calls = [(kind, tuple(call)) for kind, its in cases.items() for call in its]
    several = isinstance(right(*calls[0][1]), tuple)
    results = [_tried(answer, kind, call, several) for kind, call in calls]
    wanted = [_parts(right(*call), several) for _, call in calls]
    failed = [i for i in range(len(calls)) if not agree(results[i], wanted[i])]
    if not failed:
        return
    for message, slip in (slips or {}).items():
        slip = partial(right, **slip) if isinstance(slip, dict) else slip
        pairs = zip(results, calls, strict=True)
        if all(agree(result, _parts(slip(*call), several)) for result, (_, call) in pairs):
            raise Wrong(message)
    bad = list(dict.fromkeys(calls[i][0] for i in failed))
    good = [kind for kind in cases if kind not in bad]
    opening = f"right for {' and '.join(good)}, but wrong" if good else "wrong"
    got, should = (" and ".join(map(_shown, found[failed[0]])) for found in (results, wanted))
    raise Wrong(
        f"Your function is {opening} for {' and '.join(bad)}. "
        f"Given {_listed(calls[failed[0]][1])}, it returns {got}, where {should} is right."
    )


def _parts(result: Any, several: bool) -> list[NDArray[Any]]:
    split = several and isinstance(result, tuple | list | np.ndarray)
    return [np.asarray(part, complex) for part in (result if split else [result])]


def _tried(
    answer: Callable[..., Any], kind: str, call: tuple[Any, ...], several: bool
) -> list[Any]:
    try:
        result = answer(*copy.deepcopy(call))  # it may change its arguments
    except Exception as error:
        raise Wrong(
            f"Your function fails for {kind}. Given {_listed(call)}, "
            f"it raises {type(error).__name__}: {error}"
        ) from None
    if result is None or is_blank(result):
        raise Wrong("Not answered yet: your function must return its result, in place of the dots.")
    try:
        return _parts(result, several)
    except (TypeError, ValueError):
        raise Wrong(f"Your function must return numbers, not {arguments.shown(result)}.") from None


def _listed(call: Sequence[Any]) -> str:
    return ", ".join(_shown(v) if isinstance(v, np.ndarray) else arguments.shown(v) for v in call)
