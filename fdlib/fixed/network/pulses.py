"""A graph in the time domain: state equations, poles and impulse responses (section 8.1.5)."""

from collections.abc import Collection
from typing import Any

import numpy as np

from ...arguments import Complexes, Floats
from ...errors import Blame, Remedy, bad_structure
from .graph import INPUT, Graph

MAX_WORK = 2e10  # multiplications spent on following an impulse response to its end
CHUNK = 2048


def state_space(graph: Graph, outputs: Collection[str] = ()) -> tuple[Floats, Floats, Floats, Any]:
    """A, B, C and D of equation 8.17, whose state is the graph's `slots`.

    C and D give the graph's output or, with a row for each, the nodes listed in `outputs`.
    """
    slots = graph.slots()
    # Every signal is a row of weights on the state and, in the last column, the input.
    rows = dict(zip([*slots, (INPUT, 0)], np.eye(len(slots) + 1), strict=True))
    for name, branches in graph.nodes.items():
        start = np.zeros(len(slots) + 1)
        rows[name, 0] = sum((b.weight * rows[b.source, b.delay] for b in branches), start)
    after = np.array([rows[name, k - 1] for name, k in slots]).reshape(len(slots), len(slots) + 1)
    out = np.array([rows[name, 0] for name in outputs]) if outputs else rows[graph.output, 0]
    return after[:, :-1], after[:, -1], out[..., :-1], out[..., -1]


def loop_matrices(graph: Graph) -> list[Floats]:
    """The state matrix of each feedback loop, taken alone."""
    loops = [block for block in graph.blocks() if graph.is_loop(block)]
    return [state_space(graph.part(block, None, block[0]))[0] for block in loops]


def poles(graph: Graph) -> Complexes:
    """The poles away from the origin. Loop by loop, they are as accurate as the weights."""
    loops = [] if graph.length else loop_matrices(graph)
    found = np.concatenate([np.zeros(0, complex), *map(_eigenvalues, loops)])
    return found[found != 0]


def _eigenvalues(a: Floats) -> Complexes:
    """Rounded coefficients often put a pole exactly at 1 or -1, which must not look stable."""
    values = np.linalg.eigvals(a).astype(complex)
    for end in (1, -1):
        distance = np.abs(values - end)
        if len(a) and distance.min() < 1e-2:
            sizes = np.linalg.svd(a - end * np.eye(len(a)), compute_uv=False)
            if sizes[-1] <= 1e-15 * sizes[0]:
                values[distance == distance.min()] = end
    return values


def finite_responses(graph: Graph) -> dict[str, Floats]:
    """The impulse response from the input to each node of an FIR structure."""
    assert graph.length
    pulses = {INPUT: np.ones(1)}
    for name, branches in graph.nodes.items():
        total = np.zeros(graph.length)
        feedback = [branch for branch in branches if branch.source == name]
        for weight, source, delay, _ in branches:
            if source != name and delay < graph.length:
                part = pulses[source][: graph.length - delay]
                total[delay : delay + len(part)] += weight * part
        for n in range(graph.length if feedback else 0):
            total[n] += sum(b.weight * total[n - b.delay] for b in feedback if b.delay <= n)
        pulses[name] = total
    del pulses[INPUT]
    return pulses


def absolute_sums(graph: Graph, radius: float) -> Floats:
    """The sum of |h(n)| at each node (equation 8.30), given the largest pole's radius."""
    if graph.length:
        return np.array([np.abs(h).sum() for h in finite_responses(graph).values()])
    a, b, c, d = state_space(graph, graph.nodes)
    # Powers of the state matrix leap many samples at once, but those of a long direct form
    # grow so large on the way that they lose every digit.
    leap = all(
        len(m) <= 2 or np.linalg.cond(np.linalg.eig(m)[1]) < 1e4 for m in loop_matrices(graph)
    )
    if 16 / (1 - radius) * (len(a) * (len(a) + len(c)) + (100 if leap else 2e4)) > MAX_WORK:
        raise Blame("scaling").error(
            f"a pole of radius {radius:.10g} rings too long for its l1 norm to be summed",
            Remedy("use scaling='peak', or a lower sampling rate", {"scaling": "peak"}),
        )
    total = np.abs(d)
    states, power, done = b[:, None], a, 0
    while done < len(a) + 2 * CHUNK + 2000 / (1 - radius):
        count = states.shape[1]
        part = np.abs(c @ states).sum(axis=1)
        total, done = total + part, done + count
        # What remains is about the last part, repeated with the slowest pole's decay.
        rest = part / (1 - radius**count)
        if done > len(a) and done * (1 - radius) > 8 and (rest <= 1e-7 * total).all():
            return total
        if not leap:
            run = [states[:, -1]]
            for _ in range(128):
                run.append(a @ run[-1])
            states = np.array(run[1:]).T
            continue
        states = power @ states
        if count < CHUNK:
            states, power = np.hstack([states, power @ states]), power @ power
    raise bad_structure("the impulse response does not die away", "use a less sensitive structure")
