"""Two's complement words, and the two ways in which a number fails to fit one (section 5.1)."""

from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import arguments
from ..arguments import Floats
from ..errors import Blame
from ..options import Overflow, Rounding

Integers = NDArray[np.int64]

MAX_BITS = 32


def word_length(name: str, value: object) -> int:
    """A number of bits from 2 to 32."""
    return arguments.integer(name, value, at_least=2, at_most=MAX_BITS)


def shift_right(values: Any, places: int, rounding: str) -> Any:
    """Integers divided by 2 ** places and made whole again."""
    if places == 0 or rounding == "truncate":
        return values >> places
    if rounding == "round":
        return ((values >> (places - 1)) + 1) >> 1
    return np.sign(values) * (abs(values) >> places)


def limit(values: Any, bits: int, overflow: str) -> Any:
    """Integers brought into the range of a word."""
    half = 1 << (bits - 1)
    if overflow == "saturate":
        return np.minimum(np.maximum(values, -half), half - 1)
    return ((values & (2 * half - 1)) ^ half) - half


def words(name: str, values: object, bits: int) -> Integers:
    """A sequence of whole numbers that fit a word."""
    result = arguments.numeric(name, values)
    if result.ndim != 1:
        raise Blame(name).error(f"{name} has shape {result.shape}", "it must be one-dimensional")
    half = 1 << (bits - 1)
    if result.size and (arguments.finite(name, result).min() < -half or result.max() >= half):
        raise Blame(name).error(
            f"{name} runs from {result.min():.12g} to {result.max():.12g}, but {bits} bits hold "
            f"only {-half} to {half - 1}",
            "scale it down",
        )
    whole = result.astype(np.int64)
    if (whole != result).any():
        raise Blame(name).error(
            f"{name} must hold whole numbers",
            f"convert fractions of full scale with fixed.Format({bits}).to_integers",
        )
    return whole


@dataclass(frozen=True)
class Format:
    """A two's complement number format (section 5.1).

    Parameters
    ----------
    bits : int
        The word length, sign included, from 2 to 32.
    fraction : int, optional
        The bits after the binary point. The default, `bits` - 1, gives the book's fractions
        from -1 to just under 1.
    rounding : {"round", "truncate", "magnitude"}
        To the nearest step with ties upwards, downwards, or towards zero.
    overflow : {"saturate", "wrap"}
        Stop at the end of the range, or go round the circle of figure 5.1.

    Examples
    --------
    >>> Format(3).quantize([0.3, -0.4, 1.1])
    array([ 0.25, -0.5 ,  0.75])
    >>> Format(3, rounding="truncate", overflow="wrap").to_integers([0.3, -0.4, 1.1])
    array([ 1, -2, -4])
    """

    bits: int
    fraction: Any = None
    _: KW_ONLY
    rounding: Rounding = "round"
    overflow: Overflow = "saturate"

    def __post_init__(self) -> None:
        bits = word_length("bits", self.bits)
        fraction = bits - 1 if self.fraction is None else self.fraction
        vars(self).update(
            bits=bits,
            fraction=arguments.integer("fraction", fraction, at_least=-64, at_most=64),
            rounding=arguments.option("rounding", self.rounding, Rounding),
            overflow=arguments.option("overflow", self.overflow, Overflow),
        )

    @property
    def step(self) -> float:
        """The distance Q between neighbouring values (equation 5.4)."""
        return 2.0**-self.fraction

    @property
    def least(self) -> int:
        """The most negative word."""
        return -(1 << (self.bits - 1))

    @property
    def greatest(self) -> int:
        """The most positive word."""
        return (1 << (self.bits - 1)) - 1

    def to_integers(self, values: ArrayLike) -> Integers:
        """The words that stand for real values (section 5.1.3).

        Examples
        --------
        >>> Format(16).to_integers([0.5, -1, 1])
        array([ 16384, -32768,  32767])
        """
        x = arguments.finite("values", values)
        span = self.step * 2**self.bits
        steps = (np.fmod(x, span) if self.overflow == "wrap" else x.clip(-span, span)) / self.step
        whole = np.trunc(steps) if self.rounding == "magnitude" else np.floor(steps)
        if self.rounding == "round":
            whole = whole + (steps - whole >= 0.5)
        return limit(whole.astype(np.int64), self.bits, self.overflow)

    def to_reals(self, integers: ArrayLike) -> Floats:
        """The real values that words stand for (section 5.1.2).

        Examples
        --------
        >>> Format(3).to_reals([-4, 3])
        array([-1.  ,  0.75])
        """
        given = arguments.finite("integers", integers)
        words("integers", given.ravel(), self.bits)
        return given[()] * self.step

    def quantize(self, values: ArrayLike) -> Floats:
        """Real values moved onto this format's steps (section 5.1.3).

        Examples
        --------
        >>> print(Format(4, 2).quantize(1.3))
        1.25
        """
        return np.multiply(self.to_integers(values), self.step)

    def hex(self, values: ArrayLike) -> list[str]:
        """The words for real values in hexadecimal, as the book prints them (section 5.4).

        Examples
        --------
        >>> Format(16).hex([0.5, -0.25])
        ['4000', 'E000']
        """
        digits = -(-self.bits // 4)
        return [f"{word % 2**self.bits:0{digits}X}" for word in np.ravel(self.to_integers(values))]
