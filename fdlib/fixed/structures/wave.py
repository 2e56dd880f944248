"""The lattice wave digital filter (section 8.1.6)."""

import numpy as np

from ...errors import bad_structure
from ...filters import IIR
from ..network.graph import INPUT, Graph
from .recursive import is_faithful

Wave = tuple[str, int]  # a signal and its delay


def wave(filter: IIR) -> Graph:
    """Half the sum of two all-pass chains; for a high-pass filter, half the difference.

    A classical filter of odd order splits so when its poles, in order of their angle in the
    analog plane, go to the two chains by turns. An adaptor is all-pass whatever its coefficient,
    so quantization cannot raise the gain anywhere.
    """
    real, upper = filter.poles[filter.poles.imag == 0].real, filter.poles[filter.poles.imag > 0]
    if len(real) == 1 and filter.is_stable:
        graph = Graph(shifts_only=True)
        _adaptor(graph, "0", real[0], (INPUT, 0), ("b0", 1))
        ends = ["r0", INPUT]
        for k, p in enumerate(upper[np.argsort(-np.angle((upper - 1) / (upper + 1)))], 1):
            inner, outer, square = f"{k}_2", f"{k}_1", abs(p) ** 2
            _adaptor(graph, inner, 2 * p.real / (1 + square), (f"b{outer}", 1), (f"b{inner}", 1))
            _adaptor(graph, outer, -square, (ends[k % 2], 0), (f"r{inner}", 0))
            ends[k % 2] = f"r{outer}"
        # At 0 both chains have gain 1, and at fs / 2 the one of odd order has gain -1.
        low, high = filter.response([0, filter.fs / 2]).real
        half, sign = (low / 2, 1) if abs(low) > abs(high) else (high / 2, -1)
        if abs(abs(half) - 0.5) < 1e-9:
            half = np.sign(half) / 2
        links = [(sign * half, ends[0], 0), (half, ends[1], 0)]
        products, wires = ([], links) if abs(half) == 0.5 else (links, [])
        if is_faithful(graph.add("y", products, wires), filter):
            return graph
    raise bad_structure(
        f"this filter of order {filter.order} is not half the sum of two all-pass filters, as a "
        "wave structure needs; that takes a Butterworth, Chebyshev or elliptic low-pass or "
        "high-pass filter of odd order"
    )


def _adaptor(graph: Graph, label: str, gamma: float, first: Wave, second: Wave) -> None:
    """A two-port adaptor: with d = second - first, it sends out each plus gamma d."""
    d = graph.add(f"d{label}", wires=[(1, *second), (-1, *first)]).output
    graph.exact[d] = None
    whole = round(gamma)  # leaves a coefficient of at most 1/2, which holds more digits
    for name, wave in ((f"r{label}", second), (f"b{label}", first)):
        graph.add(name, [(gamma - whole, d, 0)], wires=[(1, *wave), (whole, d, 0)])
