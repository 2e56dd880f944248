"""Argument checks shared by the whole library: each returns a clean value or raises."""

import math
import numbers
from collections.abc import Callable, Iterable, Sequence
from typing import Any, TypeVar, get_args

import numpy as np
from numpy.typing import NDArray

from .errors import Blame, wrong
from .errors import shown as shown

Floats = NDArray[np.float64]
Complexes = NDArray[np.complex128]
T = TypeVar("T")
Name = TypeVar("Name", bound=str)


class NotNumbers:
    """A value, such as a filter, that is never taken here for the array it may convert to."""


def number(
    name: str,
    value: object,
    *,
    above: float | None = None,
    at_least: float | None = None,
    below: float | None = None,
    at_most: float | None = None,
) -> float:
    """A finite real number within the given bounds."""
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = unmasked(name, value).item()
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise wrong(name, value, "must be a real number")
    try:
        result = float(value)
    except OverflowError:
        result = math.inf
    if not math.isfinite(result):
        raise wrong(name, result, "must be finite")
    if above is not None and result <= above:
        raise wrong(name, result, f"must be above {above:.12g}")
    if at_least is not None and result < at_least:
        raise wrong(name, result, f"must be at least {at_least:.12g}")
    if below is not None and result >= below:
        raise wrong(name, result, f"must be below {below:.12g}")
    if at_most is not None and result > at_most:
        raise wrong(name, result, f"must be at most {at_most:.12g}")
    return result


def integer(name: str, value: object, *, at_least: int = 1, at_most: int) -> int:
    """A whole number within bounds. Every size has an upper limit, so `at_most` is required."""
    result = number(name, value, at_least=at_least, at_most=at_most)
    if not result.is_integer():
        raise wrong(name, result, "must be a whole number")
    return int(result)


def at_frequencies(curve: Callable[[Floats], Any], frequencies: object, fs: float) -> Any:
    """A curve's values at frequencies in the units of `fs`, in the shape that these were given.

    The curve itself takes a flat array of frequencies in cycles per sample.
    """
    f = finite("frequencies", frequencies)
    if np.abs(f).max() > 8 * fs:  # a few periods are fair; more is a slip of units
        raise Blame("frequencies").error(
            f"frequencies reach {np.abs(f).max():g}, far beyond fs={fs:g}",
            "for frequencies in Hz, give the filter its sampling rate as fs",
        )
    return curve(f.ravel() / fs).reshape(f.shape)[()]


def choice(name: str, value: object, options: Iterable[Name]) -> Name:
    """One of some lower-case names, given in any letter case, with spaces or hyphens for `_`."""
    options = list(options)
    if isinstance(value, str):
        key = value.strip().lower().replace("-", "_").replace(" ", "_")
        for option in options:
            if option == key:
                return option
    raise wrong(name, value, "is not known", f"choose from {', '.join(options)}")


def option(name: str, value: object, literal: object) -> Any:
    """A `choice` among the names of a `Literal` type."""
    return choice(name, value, get_args(literal))


def instance(name: str, value: object, kind: type[T]) -> T:
    """A value of one class."""
    if not isinstance(value, kind):
        raise wrong(name, value, f"must be of type {kind.__name__}")
    return value


def flag(name: str, value: object) -> bool:
    """True or False."""
    if not isinstance(value, bool | np.bool_):
        raise wrong(name, value, "must be True or False")
    return bool(value)


def listed(name: str, values: object) -> list[Any]:
    """The items of a list, a tuple or any other iterable."""
    if not isinstance(values, Iterable):
        raise wrong(name, values, "must be a list")
    return list(values)


def progress(report: T, name: str = "progress") -> T:
    """The keyword `progress`, or one like it: a function, or None."""
    if report is not None and not callable(report):
        raise wrong(name, report, "must be a function")
    return report


def listener(report: Callable[[T], object] | None) -> Callable[[T], object]:
    """The same, as a function that can always be called."""
    return ignore if report is None else progress(report)


def ignore(news: object) -> None:
    """Stands in for a `progress` function that was not given."""


def sample_rate(fs: object) -> float:
    """The keyword `fs`."""
    return number("fs", fs, at_least=1e-100, at_most=1e100)


def frequency(name: str, value: object, fs: float, *, ends: bool = True) -> float:
    """A frequency from 0 to fs / 2 (strictly between unless `ends`), in cycles per sample."""
    result = number(name, value, at_least=0) if ends else number(name, value, above=0)
    if result > fs / 2 or (result == fs / 2 and not ends):
        where = "above" if result > fs / 2 else "at"
        remedy = "for frequencies in Hz, pass the sampling rate as fs" if fs == 1 else "lower it"
        raise wrong(name, result, f"is {where} the Nyquist frequency {fs / 2:.12g}", remedy)
    return result / fs


def unmasked(name: str, values: T) -> T:
    """Values of which none is masked. NumPy would drop the mask and use what lies under it."""
    if _is_masked(values, depth=32):
        raise Blame(name).error(
            f"{name} has masked values", "fill them in, as with .filled(0), or leave them out"
        )
    return values


def _is_masked(values: object, depth: int) -> bool:
    if isinstance(values, np.ndarray):
        return type(values) is not np.ndarray and bool(np.ma.is_masked(values))
    if not isinstance(values, Sequence) or isinstance(values, str | bytes | range) or depth == 0:
        return False
    nested = any(issubclass(kind, np.ndarray | Sequence) for kind in set(map(type, values)))
    return nested and any(_is_masked(item, depth - 1) for item in values)


def numeric(name: str, values: object, *, allow_complex: bool = False) -> NDArray[Any]:
    """An array of numbers of any shape, in double precision and not copied without need."""
    if type(values) is np.ndarray and values.dtype == np.float64:
        return values  # at once, for the short blocks of a stream
    unmasked(name, values)
    try:
        result = np.asanyarray(values)
    except ValueError:
        raise wrong(name, values, "has rows of different lengths") from None
    result = np.asarray(unmasked(name, result))  # a file's variable may turn into a masked array
    if result.dtype.kind == "c":
        if allow_complex:
            return result.astype(complex, copy=False)
        raise Blame(name).error(f"{name} must be real, not complex")
    items = values if isinstance(values, list | tuple) and result.ndim > 1 else [values]
    if result.dtype.kind not in "biuf" or any(isinstance(item, NotNumbers) for item in items):
        raise wrong(name, values, "must hold numbers")
    return result.astype(float, copy=False)


def finite(name: str, values: object, *, allow_complex: bool = False) -> NDArray[Any]:
    """A non-empty array of finite numbers, of any shape."""
    result = numeric(name, values, allow_complex=allow_complex)
    if result.size == 0:
        raise Blame(name).error(f"{name} is empty", "give at least one value")
    if not np.isfinite(result).all():
        bad = result[~np.isfinite(result)].flat[0]
        raise Blame(name).error(f"{name} holds {bad}", "every value must be finite")
    return result


def vector(
    name: str, values: object, *, at_most: int, allow_complex: bool = False, empty: bool = False
) -> NDArray[Any]:
    """A new one-dimensional array of at most so many finite numbers."""
    result = np.atleast_1d(numeric(name, values, allow_complex=allow_complex))
    if result.ndim != 1:
        raise Blame(name).error(f"{name} has shape {result.shape}", "it must be one-dimensional")
    if result.size > at_most:
        raise Blame(name).error(f"{name} has {result.size} values; the limit is {at_most}")
    if result.size or not empty:
        finite(name, result, allow_complex=allow_complex)
    return result.copy()


def decibels(gain: Any) -> Any:
    """20 log10 |gain|, with zero mapped to -400 dB rather than to minus infinity."""
    return 20 * np.log10(np.maximum(np.abs(gain), 1e-20))
