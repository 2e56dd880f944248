"""Scaling: choose the size of the signal at every node of any structure (sections 5.3.2, 8.2.2)."""

import math
from dataclasses import replace

import numpy as np

from ...errors import DesignError
from ...numerics.peaks import highest
from . import pulses
from .graph import INPUT, Graph
from .transfer import Transfer, grid


def norms(graph: Graph, kind: str) -> dict[str, float]:
    """The gain from the input to each node, by equation 8.30, 8.31 or 8.32."""
    poles = pulses.poles(graph)
    if (radius := np.abs(poles).max(initial=0)) >= 1 - 1e-12:
        raise DesignError(
            f"the structure has a pole of radius {radius:.6g}, so its signals grow without bound "
            "and have no norm"
        )
    if kind == "l1":
        values = list(pulses.absolute_sums(graph, radius))
    elif graph.length and kind == "l2":
        values = [math.hypot(*h) for h in pulses.finite_responses(graph).values()]
    elif graph.length:
        size = 1 << (32 * graph.length).bit_length()
        f, responses = np.arange(size // 2 + 1) / size, pulses.finite_responses(graph).values()
        values = [highest(None, f, np.abs(np.fft.rfft(h, size))) for h in responses]
    else:
        f, weights = grid(graph, poles)
        if kind == "peak":
            f = np.interp(np.arange(0, len(f) + 1.1, 0.25), np.arange(len(f) + 2), [0, *f, 0.5])
        to_nodes = Transfer(graph, f).to_nodes
        gains = (np.abs(to_nodes[name]) for name in graph.nodes)
        values = [
            math.hypot(*np.sqrt(weights) * g) if kind == "l2" else highest(None, f, g)
            for g in gains
        ]
    return dict(zip(graph.nodes, map(float, values), strict=True))


def sizes(graph: Graph, kind: str, accumulator_range: float | None) -> dict[str, float]:
    """The norm that each node must make room for.

    An accumulator that saturates at `accumulator_range` times full scale must hold every partial
    sum too, since it cannot wrap back from an overflow on the way.
    """
    if accumulator_range is None or graph.length:
        return norms(graph, kind)
    owners = {f"{n} {k}": (n, k) for n, node in graph.nodes.items() for k in range(1, len(node))}
    probes = {probe: graph.nodes[name][:count] for probe, (name, count) in owners.items()}
    found = norms(replace(graph, nodes=graph.nodes | probes), kind)
    for probe, (name, _) in owners.items():
        found[name] = max(found[name], found.pop(probe) / accumulator_range)
    return found


def round_off_bounds(graph: Graph, errors: dict[str, float]) -> dict[str, float]:
    """The most that each node can be off, when each adder errs by at most `errors`."""
    bounds = dict.fromkeys([INPUT, *graph.nodes], 0.0)
    if graph.length:
        for name, branches in graph.nodes.items():
            passed_on = sum(abs(b.weight) * bounds[b.source] for b in branches)
            bounds[name] = errors.get(name, 0.0) + passed_on
        return bounds
    for name, error in errors.items():
        for other, gain in norms(graph.fed({name: error}), "l1").items():
            bounds[other] += gain
    return bounds


def scaled(graph: Graph, size: dict[str, float], binary: bool = False) -> tuple[Graph, float]:
    """The graph with each node divided by its size or more, and the gain that this gives it.

    Nodes that are tied share the factor of the largest, as the three adders of a transposed
    section do in design example 8.4. If `binary`, every factor is a power of two.
    """
    family = {name: [name] for name in (INPUT, *graph.nodes)}
    wires = [(name, b.source) for name, node in graph.nodes.items() for b in node if b.wire]
    for one, other in graph.ties + ([] if graph.shifts_only else wires):
        if family[one] is not family[other]:
            small, large = sorted((family[one], family[other]), key=len)
            large += small
            family.update(dict.fromkeys(small, large))

    factor: dict[str, float] = {}
    for name, members in family.items():
        if name not in factor:
            largest = 1.0 if INPUT in members else max(size[member] for member in members) or 1.0
            if graph.shifts_only or binary:
                largest = 2.0 ** math.ceil(math.log2(largest) - 1e-9)
            factor.update(dict.fromkeys(members, 1 / largest))
    for name in graph.exact:  # keep the last bit of the finest source
        factor[name] = max(factor[b.source] for b in graph.nodes[name] if b.source != name)

    nodes = {
        name: [b._replace(weight=b.weight * (factor[name] / factor[b.source])) for b in branches]
        for name, branches in graph.nodes.items()
    }
    return replace(graph, nodes=nodes), factor[graph.output]
