"""How large each sum of a realization can get, whatever the input (sections 5.3.2 and 8.2.2).

The code needs no wider integers than that, and no guard against an overflow that cannot occur.
"""

import math
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from operator import add
from typing import Any, NamedTuple

from ..errors import DesignError
from ..fixed import Node, Realization
from ..fixed.network.scaling import norms, round_off_bounds

MAX_STATES = 1000  # a network with feedback is analysed through a square matrix of this size
MAX_TERMS = 200  # in one sum, since each partial sum is followed


class Span(NamedTuple):
    """The least and the greatest that an integer can be. Zero always lies between them."""

    low: int
    high: int

    @classmethod
    def word(cls, bits: int) -> "Span":
        return cls(-(1 << bits - 1), (1 << bits - 1) - 1)

    @property
    def bits(self) -> int:
        """The shortest word that holds it."""
        return max(-self.low - 1, self.high).bit_length() + 1

    def times(self, factor: int, places: int = 0) -> "Span":
        """Times a factor and 2 ** places, however that is rounded."""
        low, high = sorted(end * factor << max(places, 0) for end in self)
        return Span(low >> max(-places, 0), -(-high >> max(-places, 0)))

    def within(self, other: "Span | None") -> "Span":
        return Span(max(self.low, other.low), min(self.high, other.high)) if other else self


def is_tractable(model: Realization) -> bool:
    """Whether its poles and norms take little time to find."""
    return bool(model.model.graph.length) or sum(model.delays.values()) <= MAX_STATES


def proved(model: Realization) -> dict[str, Span]:
    """The spans of signals and partial sums, up to the first loop or node that might overflow.

    Until something overflows, a signal is a linear function of the input and of the rounding
    errors, so l1 norms bound it. If those bounds fit the words, nothing can be the first.
    The partial sum "y 2" is that of the first two terms of the node y.
    """
    found: dict[str, Span] = {}
    if is_tractable(model) and max(len(node.terms) for node in model.nodes) <= MAX_TERMS:
        with suppress(DesignError):  # it is unstable, or rings for too long
            found.update(_bounded(model))
    return found


def _bounded(model: Realization) -> Iterator[tuple[str, Span]]:
    wiring, nodes = model.model.wiring, {node.name: node for node in model.nodes}
    if wiring.length and any(map(wiring.is_loop, wiring.blocks())):
        return  # a moving average, whose pole has no norm
    partial = {f"{n} {k + 1}": b[: k + 1] for n, b in wiring.nodes.items() for k in range(len(b))}
    graph = replace(wiring, nodes=wiring.nodes | partial)
    full = 2.0 ** (model.bits - 1) * (1 + 2e-7)  # the norms leave off a tail this small
    size: Any = Counter({name: full * norm for name, norm in norms(graph, "l1").items()})
    errors = {name: abs(middle) + spread for name, (middle, spread) in model.model.errors.items()}
    residues = [f"{name}_residue" for name in model.error_feedback]  # always under a step
    for block in wiring.blocks():
        fresh = list(errors) if graph.length else [name for name in block if name in errors]
        size.update(round_off_bounds(graph, {n: errors.pop(n) for n in fresh}) if fresh else {})
        most = {name: math.floor(size[name]) for name in block if name not in residues}
        for node in [nodes[name] for name in most]:
            sums = [f"{node.name} {k + 1}" for k in range(len(node.terms))]
            rounded = sum(term.shift < 0 for term in node.terms)
            most |= {name: math.floor(size[name] * 2**node.shift) + rounded for name in sums}
            risky = sums if node.accumulator_overflow == "saturate" else sums[-1:]
            spills = any(most[name] >> node.accumulator - 1 for name in risky)
            if spills or most[node.name] >> node.bits - 1:
                return
        yield from ((name, Span(-value, value)) for name, value in most.items())


def partial_sums(node: Node, known: dict[str, Span]) -> list[Span]:
    """The sum before the first term and after each, before the accumulator limits it."""
    limit = Span.word(node.accumulator) if node.accumulator_overflow == "saturate" else None
    sums = [Span(0, 0)]
    for count, (coefficient, shift, source, _) in enumerate(node.terms, 1):
        total = Span(*map(add, sums[-1].within(limit), known[source].times(coefficient, shift)))
        sums.append(total.within(known.get(f"{node.name} {count}")))
    return sums
