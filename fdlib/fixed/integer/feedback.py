"""Error feedback: keep what each rounding drops, and add it to the sums that follow.

It needs no new arithmetic. A node ``y`` becomes three: ``y_full``, its sum with the fraction still
on; ``y``, that sum rounded as before; and ``y_residue``, their difference. Every sum that reads
``y`` then reads ``y_residue`` as well. Without rounding the residue would be zero, so the transfer
function is untouched.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ..network.graph import INPUT, Graph
from .nodes import MAX_ACCUMULATOR, MAX_SHIFT, Node, Term, guarded_width, reach

FULL, RESIDUE = "_full", "_residue"
MAX_FRACTION = 30  # a residue times a 32-bit coefficient must fit 64 bits


def with_residues(
    nodes: Sequence[Node], bits: int, *, whole: bool, guarded: bool
) -> tuple[list[Node], tuple[str, ...]]:
    """The nodes with error feedback, and the names of those whose residues are kept.

    A residue has the weight of its word or, with `whole`, the nearest whole number, which near
    z = 1 and z = -1 needs no multiplier. `guarded` accumulators may grow to hold the residues.
    """
    widths = {INPUT: bits} | {node.name: node.bits for node in nodes}
    fraction = min(max(node.shift for node in nodes), MAX_FRACTION)
    if guarded:
        nodes = [_finer(node, fraction, widths) for node in nodes]
    read = {term.source for node in nodes for term in node.terms}
    kept = {
        node.name: min(node.shift, fraction, MAX_SHIFT - node.bits)
        for node in nodes
        if node.shift and node.name in read
    }
    widths |= {name + RESIDUE: places + 1 for name, places in kept.items()}
    result = []
    for node in nodes:
        terms = [*node.terms, *_corrections(node, kept, whole)]
        width = guarded_width(terms, node.shift, widths) if guarded else node.accumulator
        node = replace(node, terms=terms, accumulator=width)
        result += _split(node, kept[node.name]) if node.name in kept else [node]
    return result, tuple(kept)


def _finer(node: Node, fraction: int, widths: dict[str, int]) -> Node:
    """The same sum with this many fraction bits in its accumulator, or as many as fit."""
    room = MAX_ACCUMULATOR - 2 - reach(node.terms, widths).bit_length()
    more = max(min(fraction - node.shift, room), 0)
    terms = [term._replace(shift=term.shift + more) for term in node.terms]
    return replace(node, terms=terms, shift=node.shift + more)


def _corrections(node: Node, kept: dict[str, int], whole: bool) -> Iterator[Term]:
    """The terms by which a node reads the residues of its sources."""
    groups = defaultdict(list)
    for term in node.terms:
        if term.source in kept:
            groups[term.source, term.delay].append(term)
    for (source, delay), terms in groups.items():
        weight = round(sum(map(node.weight, terms)))
        if whole and not all(term.is_wire for term in terms) and abs(weight) < 2**31:
            terms = [Term(weight, node.shift, source, delay)]
        for coefficient, shift, _, _ in terms:
            if coefficient and shift - kept[source] >= -MAX_SHIFT:
                yield Term(coefficient, shift - kept[source], source + RESIDUE, delay)


def _split(node: Node, places: int) -> list[Node]:
    name, full = node.name, Term(1, 0, node.name + FULL, 0)
    return [
        replace(node, name=full.source, shift=node.shift - places, bits=node.bits + places),
        Node(name, [full], places, node.bits, node.rounding, node.overflow),
        Node(name + RESIDUE, [full, Term(-1, places, name, 0)], 0, places + 1, overflow="wrap"),
    ]


def without_residues(wiring: Graph, names: Sequence[str]) -> Graph:
    """The graph as it was before these nodes were split, which has the same transfer functions."""
    nodes = dict(wiring.nodes)
    residues = {name + RESIDUE for name in names}
    for name in names:
        scale = sum(branch.weight for branch in nodes[name])
        nodes[name] = [b._replace(weight=b.weight * scale) for b in nodes.pop(name + FULL)]
        del nodes[name + RESIDUE]
    nodes = {name: [b for b in node if b.source not in residues] for name, node in nodes.items()}
    return replace(wiring, nodes=nodes)
