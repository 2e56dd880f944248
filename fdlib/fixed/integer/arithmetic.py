"""From real weights to integer coefficients, shifts and accumulators (sections 5.3.1, 8.2.1)."""

import math
from dataclasses import dataclass

from ...errors import Blame, bad_structure
from ...options import Overflow, Rounding
from ..network.graph import INPUT, Branch, Graph
from .nodes import MAX_ACCUMULATOR, MAX_SHIFT, Node, Term, guarded_width, reach

NEGLIGIBLE = 2.0**-46  # a smaller weight is the floating-point residue of a zero


@dataclass(frozen=True)
class Arithmetic:
    """The checked options of `realize` that describe the processor."""

    bits: int
    state_bits: int
    coefficient_bits: int
    rounding: Rounding
    overflow: Overflow
    accumulator: str | int
    binary_point: str
    fraction_bits: int

    @property
    def fixed_shift(self) -> int | None:
        """The fraction bits of an accumulator whose width is given."""
        if isinstance(self.accumulator, str):
            return None
        return min(self.accumulator - self.bits, self.fraction_bits)

    @property
    def accumulator_range(self) -> float | None:
        """The multiple of full scale at which the accumulator saturates, if it ever does."""
        if self.fixed_shift is None or self.overflow == "wrap":
            return None
        return 2.0 ** (int(self.accumulator) - self.bits - self.fixed_shift)

    def nodes(self, graph: Graph) -> tuple[Node, ...]:
        """The graph's nodes in this arithmetic."""
        # Longer words inside the structure keep its range, and add bits at the bottom.
        finer = dict.fromkeys(graph.nodes, self.state_bits - self.bits)
        finer |= {INPUT: 0, graph.output: 0}
        widths = {name: self.bits + extra for name, extra in finer.items()}
        for name, extra in graph.exact.items():
            growth = sum(abs(branch.weight) for branch in graph.nodes[name])
            widths[name] += math.ceil(math.log2(growth)) if extra is None else extra
            if widths[name] > MAX_SHIFT - 8:
                raise Blame("bits").error(
                    f"{name} would need {widths[name]} bits", "use fewer bits"
                )

        def point(branch: Branch) -> int:
            """The most fraction bits with which the weight fits its word and the product 64."""
            bits = min(self.coefficient_bits, MAX_ACCUMULATOR - widths[branch.source])
            mantissa, exponent = math.frexp(abs(branch.weight))
            carry = round(mantissa * 2 ** (bits - 1)) == 2 ** (bits - 1)
            most = self.fraction_bits if self.fixed_shift is None else self.fixed_shift
            return min(bits - 1 - exponent - carry, most)

        shared = None
        if self.binary_point == "shared":
            products = (b for node in graph.nodes.values() for b in node if not b.wire)
            shared = min(map(point, products), default=0)

        result = []
        for name, branches in graph.nodes.items():
            if graph.split and shared is None and len(branches) > 1:
                branches = [part for branch in branches for part in _split(branch)]
            terms = []  # at first, with shifts that count from the units place
            for branch in branches:
                if branch.wire:
                    places = 1 - math.frexp(branch.weight)[1]
                else:
                    places = point(branch) if shared is None else shared
                word = round(math.ldexp(branch.weight, places))
                if word and abs(branch.weight) > NEGLIGIBLE:
                    shift = finer[name] - finer[branch.source] - places
                    terms.append(Term(word, shift, branch.source, branch.delay))
            result.append(self._node(name, terms, widths))
        return tuple(result)

    def _node(self, name: str, terms: list[Term], widths: dict[str, int]) -> Node:
        """A node whose accumulator has as many fraction bits as are wanted and will fit."""
        needed = max([0, *(-term.shift for term in terms)])
        room = MAX_ACCUMULATOR - 1 - (reach(terms, widths) + 1).bit_length()
        highest = max([0, *(term.shift for term in terms)]) + (self.fixed_shift or 0)
        if room < 0 or highest > MAX_SHIFT:
            raise bad_structure(
                f"the coefficients of node {name} are too large for a 64-bit accumulator",
                "scale the filter down, or use another structure",
            )
        shift = self.fixed_shift
        if shift is None:
            kept = {"single": 0, "double": self.bits, "wide": MAX_SHIFT}[str(self.accumulator)]
            shift = min(needed, kept, room)
        terms = [
            Term(word, places + shift, source, delay)
            for word, places, source, delay in terms
            if places + shift >= -MAX_SHIFT
        ]
        if isinstance(self.accumulator, int):
            width, overflow = self.accumulator + widths[name] - self.bits, self.overflow
        else:
            width, overflow = guarded_width(terms, shift, widths), "wrap"
        width = min(width, MAX_ACCUMULATOR)
        return Node(name, terms, shift, widths[name], self.rounding, self.overflow, width, overflow)


def _split(branch: Branch) -> list[Branch]:
    """A weight near 1 or -1 as a wire and a correction."""
    if branch.wire or not 2 / 3 < abs(branch.weight) < 4 / 3:
        return [branch]
    unit = math.copysign(1, branch.weight)
    return [branch._replace(weight=unit, wire=True), branch._replace(weight=branch.weight - unit)]
