"""The forms of one recursive section (sections 8.1.2, 8.1.5 and 8.3).

Each function appends the section b / a to a graph, fed by `source`, and returns the graph.
The polynomials are in rising powers of 1 / z, of equal length, with a[0] = 1.
"""

import cmath
import math
from collections.abc import Callable
from functools import partial

import numpy as np

from ...arguments import Floats
from ..network.graph import INPUT, Graph, tapped
from .lattice import quietest_state_space


def direct1(graph: Graph, b: Floats, a: Floats, source: str, label: str) -> Graph:
    """Figure 8.1: the difference equation as it stands, in one adder."""
    return graph.add(f"y{label}", tapped(b, source) + tapped(-a[1:], f"y{label}", 1))


def direct2(graph: Graph, b: Floats, a: Floats, source: str, label: str) -> Graph:
    """Figure 8.2: poles first, then zeros, on one delay line."""
    w, feed = f"w{label}", [(1.0, source, 0)]
    if source == INPUT:  # only here does scaling need a multiplier of its own
        graph.add(w, feed + tapped(-a[1:], w, 1))
    else:
        graph.add(w, tapped(-a[1:], w, 1), wires=feed)
    return graph.add(f"y{label}", tapped(b, w))


def transposed(graph: Graph, b: Floats, a: Floats, source: str, label: str) -> Graph:
    """Figure 8.10. The inner adders are numbered from the far end, as in the book."""
    order = int(np.flatnonzero((a != 0) | (b != 0))[-1])
    names = [f"y{label}", *(f"y{label}_{order - k}" for k in range(order))]
    for k, name in enumerate(names):
        products = [(b[k], source, 0), (-a[k] if k else 0, names[0], 0)]
        graph.add(name, products, wires=[(1, names[k + 1], 1)] if k < order else [])
    graph.output = names[0]
    return graph


def state_equations(
    graph: Graph, a: Floats, b: Floats, c: Floats, d: float, source: str, label: str
) -> Graph:
    """Figure 8.7: one adder for each state variable, and one for the output."""
    states = [f"s{label}_{k + 1}" for k in range(len(a))]

    def mix(row: Floats, feed: float) -> list[tuple[float, str, int]]:
        return [*((w, state, 1) for w, state in zip(row, states, strict=True)), (feed, source, 0)]

    for state, row, feed in zip(states, a, b, strict=True):
        graph.add(state, mix(row, feed))
    graph.split = True
    return graph.add(f"y{label}", mix(c, d))


def rotation(graph: Graph, b: Floats, a: Floats, source: str, label: str, quietest: bool) -> Graph:
    """Figure 8.4: the state turns through the pole's angle and shrinks by its radius.

    The `quietest` is equation 8.66. Scaling each state on its own supplies the constants d1 and d2.
    """
    real = -a[1] / 2
    if a[2] - real**2 <= 1e-15:  # real poles do not turn
        return state_equations(graph, *quietest_state_space(np.array([[*b, *a]])), source, label)
    imaginary = math.sqrt(a[2] - real**2)
    q2, q1 = b[1:] - b[0] * a[1:]  # H = b0 + (q2 z + q1) / (z^2 + a1 z + a2)
    r, phi = cmath.polar(complex(-(q1 + real * q2) / imaginary, q2))
    into = phi / 2 if quietest else math.pi / 2  # any division of phi gives the same H
    turn = np.array([[real, -imaginary], [imaginary, real]])
    feed = np.array([math.sin(into), math.cos(into) if quietest else 0])
    taps = r * np.array([math.cos(phi - into), math.sin(phi - into)])
    if not quietest:
        graph.ties.append((f"s{label}_1", f"s{label}_2"))
    return state_equations(graph, turn, feed, taps, b[0], source, label)


FORMS: dict[str, Callable[..., Graph]] = {f.__name__: f for f in (direct1, direct2, transposed)}
FORMS["coupled"] = partial(rotation, quietest=False)
FORMS["minimum_noise"] = partial(rotation, quietest=True)
