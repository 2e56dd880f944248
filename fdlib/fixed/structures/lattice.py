"""The lattice-ladder structure, and the minimum-noise state equations that follow from it."""

import math
from decimal import Decimal, localcontext
from functools import reduce

import numpy as np

from ...arguments import Floats
from ...errors import Remedy, bad_structure
from ..network import pulses
from ..network.graph import INPUT, Graph


def multiplied(sos: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The numerator and denominator of a cascade, in the arithmetic of its coefficients."""
    return reduce(np.convolve, sos[:, :3]), reduce(np.convolve, sos[:, 3:])


def lattice_ladder(sos: Floats) -> Graph:
    """The normalized lattice (section 8.1.6), in which every stage is a rotation.

    Each backward signal g has unit l2 norm, and the output is a weighted sum of them.
    """
    stages, ladder = _step_down(sos)
    order = len(stages)
    graph = Graph(split=True)
    forward = [f"f{m}" if m else "g0" for m in range(order)] + [INPUT]
    for m, (k, c) in zip(range(order, 0, -1), stages, strict=True):
        graph.add(f"g{m}", [(k, forward[m], 0), (c, f"g{m - 1}", 1)])
        graph.add(forward[m - 1], [(c, forward[m], 0), (-k, f"g{m - 1}", 1)])
    graph.ties = [("g0", name) for name in graph.nodes]
    taps = [(v, f"g{order - i}" if order else INPUT, 0) for i, v in enumerate(ladder)]
    return graph.add("y", taps)


def _step_down(sos: Floats) -> tuple[list[tuple[float, float]], list[float]]:
    """Each stage's sine k and cosine c, and the ladder's taps, from the input end inwards.

    The recursion works on the whole polynomials, which need far more than double precision.
    """
    with localcontext(prec=40 + 30 * len(sos)):
        b, a = multiplied(np.vectorize(Decimal, [object])(sos))
        while len(a) > 1 and a[-1] == 0 and b[-1] == 0:
            b, a = b[:-1], a[:-1]
        stages, ladder, passed = [], [], Decimal(1)
        while len(a) > 1:
            k = a[-1]
            if abs(k) >= 1:
                raise bad_structure(
                    f"a reflection coefficient is {k:.6g}, and this structure needs all below 1 "
                    "in size, as they are for a stable filter",
                    Remedy("use a direct form", {"structure": "direct"}),
                )
            ladder.append(float(b[-1] / passed))
            c = (1 - k * k).sqrt()
            b, a = (b - b[-1] * a[::-1])[:-1], (a - k * a[::-1])[:-1] / (1 - k * k)
            stages.append((float(k), float(c)))
            passed *= c
        return stages, [*ladder, float(b[0] / passed)]


def quietest_state_space(sos: Floats) -> tuple[Floats, Floats, Floats, float]:
    """A, B, C and D with the least round-off noise under l2 scaling (section 8.3).

    Let K hold the covariances of the states for white input, and W their noise gains to the
    output. The noise is least when K = W with equal diagonal entries. The lattice has K = I, so
    the eigenvectors of its W make the two equal, and plane rotations then level the diagonal.
    """
    from scipy.linalg import solve_discrete_lyapunov

    a, b, c, d = pulses.state_space(lattice_ladder(sos))
    if not c.any():
        return a[:0, :0], b[:0], c[:0], d
    unit = c / np.abs(c).max()
    gains, basis = np.linalg.eigh(solve_discrete_lyapunov(a.T, np.outer(unit, unit)))
    if len(a) > 2:  # here their signs change the result, and LAPACK's differ between machines
        basis *= np.where(basis.T @ b < 0, -1, 1)
    modes = np.sqrt(np.maximum(gains / gains.max(), 1e-14))
    turn, spread = np.eye(len(a)), np.diag(modes - modes.mean())
    for _ in range(len(a) - 1):
        i, j = spread.diagonal().argmax(), spread.diagonal().argmin()
        high, cross, low = spread[i, i], spread[i, j], spread[j, j]
        if min(high, -low) < 1e-12:
            break
        angle = math.atan2(cross + math.sqrt(cross**2 - high * low), -low)  # makes `high` zero
        step = np.eye(len(a))
        step[[i, j], [i, j]] = math.cos(angle)
        step[i, j], step[j, i] = math.sin(angle), -math.sin(angle)
        turn, spread = step @ turn, step @ spread @ step.T
    forth, back = turn * np.sqrt(modes) @ basis.T, basis / np.sqrt(modes) @ turn.T
    return forth @ a @ back, forth @ b, c @ back, d
