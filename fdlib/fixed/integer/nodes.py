"""A structure in integers: adders that sum products and round the result (sections 5.2, 8.1)."""

import numbers
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ... import arguments
from ...errors import Blame, wrong
from ...options import Overflow, Rounding
from ..network.graph import INPUT

MAX_ACCUMULATOR = 64
MAX_SHIFT = 62
MAX_DELAY = 100_001


class Term(NamedTuple):
    """One product that a `Node` adds to its accumulator (section 5.2).

    Attributes
    ----------
    coefficient : int
    shift : int
        The places by which the product moves left before it is added. If negative, the product
        moves right and is rounded.
    source : str
        ``"x"`` for the input, or the name of a node.
    delay : int
        The age of the source's value in samples.

    Examples
    --------
    >>> Term(-1, 15, "x", 2).is_wire
    True
    """

    coefficient: int
    shift: int
    source: str
    delay: int

    @property
    def is_wire(self) -> bool:
        """Whether the coefficient is 1 or -1, so that the term only adds or subtracts."""
        return abs(self.coefficient) == 1


@dataclass(frozen=True)
class Node:
    """An adder of a structure, and the word in which its result is stored (section 8.2.2).

    Each sample, the accumulator starts at zero and takes the `terms` in order. The sum moves
    right by `shift` places, is rounded, and is limited to `bits`.

    Parameters
    ----------
    name : str
        An ASCII identifier.
    terms : sequence of Term
    shift : int
    bits : int
    rounding : {"round", "truncate", "magnitude"}
    overflow : {"saturate", "wrap"}
    accumulator : int
        The accumulator's width, at most 64 bits.
    accumulator_overflow : {"wrap", "saturate"}
        What the accumulator does at each addition that overflows it.

    Examples
    --------
    >>> node = Node("y", [Term(1, 15, "x", 0), Term(24576, 0, "y", 1)], shift=15, bits=16)
    >>> [node.weight(term) for term in node.terms]
    [1.0, 0.75]
    """

    name: str
    terms: Sequence[Term]
    shift: int
    bits: int
    rounding: Rounding = "round"
    overflow: Overflow = "saturate"
    accumulator: int = MAX_ACCUMULATOR
    accumulator_overflow: Overflow = "wrap"

    def __post_init__(self) -> None:
        name = self.name
        if not (isinstance(name, str) and name.isascii() and name.isidentifier()) or name == INPUT:
            raise wrong("name", name, f"must be an ASCII identifier other than {INPUT!r}")
        clean = vars(self)
        clean["terms"] = tuple(map(_checked, arguments.listed("terms", self.terms)))
        for field, least, most in (
            ("shift", 0, MAX_SHIFT), ("bits", 2, MAX_SHIFT), ("accumulator", 2, MAX_ACCUMULATOR)
        ):  # fmt: skip
            clean[field] = arguments.integer(field, clean[field], at_least=least, at_most=most)
        clean["rounding"] = arguments.option("rounding", self.rounding, Rounding)
        for field in ("overflow", "accumulator_overflow"):
            clean[field] = arguments.option(field, clean[field], Overflow)

    def weight(self, term: Term) -> float:
        """The real number by which a term multiplies its source (section 5.1.2).

        Examples
        --------
        >>> Node("y", [], shift=3, bits=8).weight(Term(3, 1, "x", 0))
        0.75
        """
        term = _checked(term, "term")
        return term.coefficient * 2.0 ** (term.shift - self.shift)


def _checked(term: Term, name: str = "terms") -> Term:
    coefficient, shift, source, delay = arguments.instance(name, term, Term)
    whole = all(type(n) is int or isinstance(n, numbers.Integral) for n in (term[0], shift, delay))
    if not (
        whole
        and isinstance(source, str)
        and -(2**31) <= coefficient < 2**31
        and abs(shift) <= MAX_SHIFT
        and 0 <= delay <= MAX_DELAY
    ):
        raise Blame(name).error(
            f"{term} needs a 32-bit integer coefficient, a whole shift of at most {MAX_SHIFT} "
            f"places, a source's name and a whole delay from 0 to {MAX_DELAY}"
        )
    return Term(int(coefficient), int(shift), source, int(delay))


def reach(terms: Sequence[Term], widths: dict[str, int]) -> int:
    """A bound on the magnitude of any partial sum, given the word length of each source."""
    total = 0
    for coefficient, shift, source, _ in terms:
        product = abs(coefficient) << (widths[source] - 1)
        total += product << shift if shift >= 0 else (product >> -shift) + 1
    return total


def guarded_width(terms: Sequence[Term], shift: int, widths: dict[str, int]) -> int:
    """The width of an accumulator that no partial sum can overflow, nor the rounding after it."""
    return min((reach(terms, widths) + (1 << shift)).bit_length() + 1, MAX_ACCUMULATOR)
