"""The FIR structures (sections 5.2 and 5.3.3)."""

from functools import partial

import numpy as np

from ...errors import Remedy, bad_structure
from ...filters import FIR, IIR
from ...filters.polynomials import leading_ratio, without_faint_ends
from ..network.graph import INPUT, Graph, tapped
from . import recursive
from .ordering import Plan, arranged

_unsuited = partial(bad_structure, remedy=Remedy.using(structure="direct"))


def direct(filter: FIR) -> Graph:
    """Figure 5.6: one delay line and one adder."""
    return Graph(length=filter.length).add("y", tapped(filter.taps, INPUT))


def transposed(filter: FIR) -> Graph:
    """Figure 5.8: partial sums travel towards the output, and each is stored in a word."""
    graph = Graph(length=filter.length)
    for k in reversed(range(filter.length)):
        carried = [(1, graph.output, 1)] if graph.nodes else []
        graph.add(f"z{k}" if k else "y", [(filter.taps[k], INPUT, 0)], wires=carried)
    return graph


def folded(filter: FIR) -> Graph:
    """Add the two samples that share a tap, in a word one bit wider, and multiply once."""
    if filter.symmetry is None:
        raise _unsuited("the folded structure needs linear phase, and these taps have no symmetry")
    graph, products = Graph(length=filter.length), []
    sign = 1 if filter.symmetry == "even" else -1
    for k in range(filter.length // 2):
        graph.add(f"p{k}", wires=[(1, INPUT, k), (sign, INPUT, filter.order - k)])
        products.append((filter.taps[k], graph.output, 0))
    graph.exact = dict.fromkeys(graph.nodes, 1)
    if filter.length % 2:
        products.append((filter.taps[filter.order // 2], INPUT, filter.order // 2))
    return graph.add("y", products)


def cascade(filter: FIR, pairing: Plan, ordering: Plan) -> Graph:
    """Sections of three taps, one for each pair of zeros."""
    first = leading_ratio(without_faint_ends(filter.taps), np.ones(1))
    sos = arranged(IIR(filter.zeros, filter.poles, first), pairing, ordering)
    graph = recursive.cascade(sos, "direct1")
    graph.length = filter.length
    if not recursive.is_faithful(graph, filter):
        raise _unsuited("the zeros of these taps cannot be found accurately enough for a cascade")
    return graph


def lattice(filter: FIR) -> Graph:
    """Stages that each mix a forward and a delayed backward signal (section 8.1.6)."""
    if abs(filter.taps[0]) <= 1e-12 * np.abs(filter.taps).max():
        raise _unsuited("a lattice needs a nonzero first tap")
    a, reflections = filter.taps / filter.taps[0], []
    while len(a) > 1:
        k = a[-1]
        if abs(1 - k * k) < 1e-9:
            raise _unsuited(
                "a lattice cannot hold zeros on the unit circle or mirrored in it, as those of "
                "linear phase are: a reflection coefficient is 1 or -1"
            )
        reflections.append(k)
        a = (a - k * a[::-1])[:-1] / (1 - k * k)
    graph = Graph(length=filter.length, shifts_only=True)
    f = g = INPUT
    for m, k in enumerate(reversed(reflections), 1):
        if m < filter.order:
            graph.add(f"g{m}", [(k, f, 0)], wires=[(1, g, 1)])
        f, g = graph.add(f"f{m}", [(k, g, 1)], wires=[(1, f, 0)]).output, f"g{m}"
    graph.add("y", [(filter.taps[0], f, 0)])
    if not recursive.is_faithful(graph, filter):
        raise _unsuited("zeros lie too near the unit circle for accurate reflection coefficients")
    return graph


def moving_average(filter: FIR) -> Graph:
    """A running sum that gains the newest sample and loses the oldest.

    Its pole at z = 1 would keep any error for ever, so the sum is wide enough to be exact.
    """
    if np.ptp(filter.taps) > 1e-12 * np.abs(filter.taps).max():
        raise _unsuited("a moving average needs equal taps")
    graph = Graph(length=filter.length, exact={"total": filter.order.bit_length()})
    graph.add("total", wires=[(1, "total", 1), (-1, INPUT, filter.length), (1, INPUT, 0)])
    return graph.add("y", [(filter.taps[0], "total", 0)])
