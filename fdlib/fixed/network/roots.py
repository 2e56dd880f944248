"""The zeros, poles and gain of any structure (section 8.2.1)."""

from collections.abc import Iterator

import numpy as np

from ...filters import IIR
from ...filters.cancellation import without_delay_pairs
from ...filters.polynomials import discrepancy
from ...filters.products import Gain
from . import pulses
from .graph import INPUT, Graph
from .transfer import Transfer, grid


def factor(graph: Graph, gain: float, fs: float) -> IIR:
    """The filter that a graph computes, divided by `gain`."""
    parts = [_factor_stage(stage) for stage in _stages(graph)]
    zeros = np.concatenate([part.zeros for part in parts])
    poles = np.concatenate([part.poles for part in parts])
    value, exponent = Gain(1 / gain).times([part.gain for part in parts])
    return IIR(*without_delay_pairs(zeros, poles), value, gain_exponent=exponent, fs=fs)


def _stages(graph: Graph) -> Iterator[Graph]:
    """The graph cut wherever the whole signal passes through one node."""
    blocks = graph.blocks()
    last_use = {b.source: i for i, run in enumerate(blocks) for n in run for b in graph.nodes[n]}
    last_use[graph.output] = len(blocks)
    source, names = INPUT, []
    for index, block in enumerate(blocks):
        names += block
        live = [name for name in (source, *names) if last_use.get(name, -1) > index]
        if len(live) == 1 and live[0] != source:
            yield graph.part(names, source, live[0])
            source, names = live[0], []
        elif not live:  # rounding has cut the path to the output
            yield Graph({"y": []}, "y")


def _factor_stage(graph: Graph) -> IIR:
    """From polynomials where they are accurate, and otherwise from the state equations."""
    a, b, c, d = pulses.state_space(graph)
    poles = pulses.poles(graph)

    h, state = [d], b
    for _ in a:
        h.append(c @ state)
        state = a @ state
    denominator = np.atleast_1d(np.poly(poles)).real
    numerator = np.convolve(h, denominator)[: len(h)]
    noise = 1e-13 * np.convolve(np.abs(h), np.abs(denominator))[: len(h)]
    solid = np.flatnonzero(np.abs(numerator) > noise)
    if solid.size == 0:
        return IIR(poles[:0], poles, 0.0)
    order = max(len(poles), solid[-1])
    numerator = np.pad(numerator[: solid[-1] + 1], (0, order - solid[-1]))[solid[0] :]
    zeros = np.roots(numerator).astype(complex)
    simple = IIR(zeros, np.pad(poles, (0, order - len(poles))), numerator[0])
    if len(poles) <= 2:
        return simple

    f, _ = grid(graph, poles)
    response = Transfer(graph, f).response

    def error(candidate: IIR) -> float:
        return discrepancy(candidate.response(f), response)

    if error(simple) < 1e-9:
        return simple
    from scipy.linalg import eigvals

    # A zero is a z at which some state and input keep the output at nothing.
    system = np.block([[a, b[:, None]], [c, d]])
    above, below = eigvals(system, np.diag([*np.ones(len(a)), 0]), homogeneous_eigvals=True)
    finite = np.abs(above) < 1e12 * np.abs(below)
    shape = IIR(above[finite] / below[finite], np.pad(poles, (0, len(a) - len(poles))), 1.0)
    top = np.abs(response).argmax()
    careful = IIR(shape.zeros, shape.poles, (response[top] / shape.response(f[top])).real)
    return min(simple, careful, key=error)
