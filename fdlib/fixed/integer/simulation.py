"""Run a structure in exact integers (sections 5.3 and 8.2).

A node without feedback is computed for a whole block of samples by NumPy. A feedback loop must
go sample by sample, so it is written out as a plain Python loop and compiled.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ... import arguments
from ...errors import Blame, blaming, wrong
from ..analysis.model import LinearModel, Modelled
from ..formats import Integers, limit, shift_right, words
from ..network.graph import INPUT
from .nodes import Node, reach

CHUNK = 1 << 14  # samples at a time: enough for NumPy, and few enough to stay in the cache
SHORT = 512  # for so few samples, one loop over all the nodes beats a call for each block of them


class Simulation:
    """A realization at work, which keeps its state from block to block (section 8.2).

    Make one with `Realization.start`.

    Attributes
    ----------
    overflows : int
        How many results have overflowed so far, over all nodes. A partial sum that wraps round
        and comes back does no harm, and is not counted.

    Examples
    --------
    >>> from fdlib import FIR, fixed
    >>> running = fixed.realize(FIR([1, 1]), bits=8, scaling="none").start()
    >>> running.run([10, 100]), running.run([100, 0]), running.overflows
    (array([ 10, 110]), array([127, 100]), 1)
    """

    def __init__(self, realization: Modelled, state: Mapping[str, ArrayLike] | None = None) -> None:
        if not isinstance(getattr(realization, "model", None), LinearModel):
            raise wrong("realization", realization, "must be of type Realization")
        graph = realization.model.wiring
        nodes = {node.name: node for node in realization.model.nodes}
        self.realization: Any = realization
        self.overflows = 0
        self._widths = realization.model.widths
        self._blocks = [([nodes[n] for n in run], graph.is_loop(run)) for run in graph.blocks()]
        self._depth = dict.fromkeys(self._widths, 0) | graph.delays()
        self._past = {name: np.zeros(depth, np.int64) for name, depth in self._depth.items()}
        if state is not None and not isinstance(state, Mapping):
            raise wrong("state", state, "must map names to past values")
        for name, values in (state or {}).items():
            if not self._depth.get(name):
                raise Blame("state").error(
                    f"state names {arguments.shown(name)}, but the delayed signals are "
                    f"{arguments.shown(list(graph.delays()))}"
                )
            with blaming("state"):
                past = words(f"state[{name!r}]", values, self._widths[name])
            if len(past) != self._depth[name]:
                raise Blame("state").error(f"state[{name!r}] needs {self._depth[name]} values")
            self._past[name] = past[::-1]

    def __repr__(self) -> str:
        return f"<simulation of {self.realization!r}, {self.overflows} overflows>"

    @property
    def state(self) -> dict[str, tuple[int, ...]]:
        """The words in the delays of each signal, newest first."""
        return {name: tuple(past[::-1].tolist()) for name, past in self._past.items() if len(past)}

    def run(self, samples: ArrayLike) -> Integers:
        """The output for the next block of integer samples (section 8.2).

        Examples
        --------
        >>> from fdlib import FIR, fixed
        >>> running = fixed.realize(FIR([0.5, 0.5])).start()
        >>> running.run([100]), running.run([0])
        (array([50]), array([50]))
        """
        return self._record(samples, [self.realization.output])[self.realization.output]

    def trace(self, samples: ArrayLike) -> dict[str, Integers]:
        """Like `run`, but with the input and the values of every node (section 8.2.2).

        Examples
        --------
        >>> from fdlib import FIR, fixed
        >>> fixed.realize(FIR([0.25, 0.75]), structure="transposed").start().trace([100, 0])
        {'x': array([100,   0]), 'z1': array([75,  0]), 'y': array([25, 75])}
        """
        return self._record(samples, list(self._widths))

    def _record(self, samples: ArrayLike, names: list[str]) -> dict[str, Integers]:
        x = words("samples", samples, self.realization.bits)
        record = {name: np.empty_like(x) for name in names}
        for start in range(0, len(x), CHUNK):
            signals = self._advance(x[start : start + CHUNK])
            for name, values in record.items():
                values[start : start + CHUNK] = signals[name][self._depth[name] :]
        return record

    def _advance(self, x: Integers) -> dict[str, Integers]:
        """Every signal over one chunk, each preceded by its past."""
        count = len(x)
        signals = {INPUT: np.concatenate([self._past[INPUT], x])}

        def read(source: str, delay: int, extra: int = 0) -> Integers:
            start = self._depth[source] - delay
            return signals[source][start : start + count + extra]

        as_one = count <= SHORT and any(is_loop for _, is_loop in self._blocks)
        for nodes, is_loop in [(self.realization.model.nodes, True)] if as_one else self._blocks:
            if is_loop:
                loop, outside, inside = _compile(tuple(nodes), tuple(self._widths.items()))
                columns = [read(*signal).tolist() for signal in outside]
                state = [int(self._past[name][-delay]) for name, delay in inside]
                *results, overflows = loop(range(count), *columns, *state)
            else:
                *results, overflows = _feed_forward(nodes[0], read, self._widths, count)
            self.overflows += overflows
            for node, values in zip(nodes, results, strict=True):
                signals[node.name] = np.concatenate([self._past[node.name], values])
        self._past = {name: signal[count:].copy() for name, signal in signals.items()}
        return signals


def restart(running: Simulation, state: Integers) -> None:
    """Give a simulation a new state: words that are known to fit, in the order of `Graph.slots`."""
    lines = np.split(state, np.cumsum(list(running._depth.values()))[:-1])
    running._past = {name: line[::-1] for name, line in zip(running._depth, lines, strict=True)}


def held(running: Simulation, constant: int, count: int) -> tuple[Integers, int]:
    """The next outputs under a constant input, and then the period of the state, or 0 for none.

    The period is how long ago every delay last held what it holds now.
    """
    before, signals = running.state, running.trace(np.full(count, constant, np.int64))
    output, moments = signals[running.realization.output], np.arange(count)
    for name, past in before.items():
        history = np.concatenate([past[::-1], signals[name]])
        for k in range(len(past) if (history != history[0]).any() else 0):
            if not (moments := moments[history[moments + k] == history[count + k]]).size:
                return output, 0
    return output, count - int(moments[-1])


def _feed_forward(
    node: Node, read: Callable[..., Integers], widths: dict[str, int], count: int
) -> tuple[Integers, int]:
    """A node's values for a whole chunk, and how many overflowed."""
    bound = reach(node.terms, widths)
    roomy = bound < 1 << (node.accumulator - 1)
    narrow = all(abs(t.coefficient) << widths[t.source] < 2**64 for t in node.terms)
    kind = np.int64 if bound < 2**63 and narrow else object
    total: Any = np.zeros(count, kind)
    spoiled: Any = False
    if roomy and bound < 2**53 and len(node.terms) > 8 and all(t.shift >= 0 for t in node.terms):
        # Sums below 2 ** 53 are exact in floating point, where convolution is fastest.
        taps: dict[str, dict[int, int]] = defaultdict(lambda: defaultdict(int))
        for coefficient, shift, source, delay in node.terms:
            taps[source][delay] += coefficient << shift
        for source, line in taps.items():
            h = np.bincount(list(line), np.array(list(line.values()), float))
            past = read(source, len(h) - 1, len(h) - 1).astype(float)
            total += np.convolve(past, h, "valid").astype(np.int64)
    else:
        for coefficient, shift, source, delay in node.terms:
            product = read(source, delay).astype(kind, copy=False) * coefficient
            total += product << shift if shift >= 0 else shift_right(product, -shift, node.rounding)
            if not roomy and node.accumulator_overflow == "saturate":
                total, spoiled = _limited(total, node.accumulator, "saturate", spoiled)
        if not roomy:
            total, spoiled = _limited(total, node.accumulator, "wrap", spoiled)
    total = shift_right(total, node.shift, node.rounding)
    total, spoiled = _limited(total, node.bits, node.overflow, spoiled)
    return total.astype(np.int64, copy=False), int(np.count_nonzero(spoiled))


def _limited(values: Any, bits: int, overflow: str, spoiled: Any) -> tuple[Any, Any]:
    result = limit(values, bits, overflow)
    return result, spoiled | (result != values)


@lru_cache(maxsize=256)
def _compile(
    nodes: tuple[Node, ...], widths: tuple[tuple[str, int], ...]
) -> tuple[Callable[..., Any], list[tuple[str, int]], list[tuple[str, int]]]:
    """A function that runs a loop, the signals it reads from outside, and those it delays.

    Its text is made of integers and of names invented here, never of a caller's strings.
    """
    names = [node.name for node in nodes]
    reads = sorted({(term.source, term.delay) for node in nodes for term in node.terms})
    outside = [signal for signal in reads if signal[0] not in names]
    depth = dict(reads)  # sorted, so the longest delay of each source comes last
    inside = [(name, k) for name in names for k in range(depth.get(name, 0), 0, -1)]
    now = [(name, 0) for name in names]
    variable = {signal: f"v{i}" for i, signal in enumerate(outside + inside + now)}

    columns = ["ticks", *(f"all_{variable[signal]}" for signal in outside)]
    current = ["_", *(variable[signal] for signal in outside)]
    results = [f"all_{variable[signal]}" for signal in now]
    body = [line for node in nodes for line in _statements(node, variable, dict(widths))]
    body += [f"all_{variable[signal]}.append({variable[signal]})" for signal in now]
    body += [f"{variable[name, k]} = {variable[name, k - 1]}" for name, k in inside]
    lines = [
        f"def loop({', '.join(columns + [variable[signal] for signal in inside])}):",
        "    overflows = 0",
        *(f"    {result} = []" for result in results),
        f"    for {', '.join(current)}, in zip({', '.join(columns)}):",
        *(f"        {line}" for line in body),
        f"    return {', '.join(results)}, overflows",
    ]
    scope: dict[str, Any] = {}
    exec("\n".join(lines), scope)
    return scope["loop"], outside, inside


def _statements(
    node: Node, variable: dict[tuple[str, int], str], widths: dict[str, int]
) -> Iterator[str]:
    """Python for one sample of one node."""

    def rounded(value: str, places: int) -> str:
        if node.rounding == "magnitude":
            return f"(p >> {places} if (p := {value}) >= 0 else -(-p >> {places}))"
        half = (1 << places) // 2 if node.rounding == "round" else 0
        return f"({value} + {half} >> {places})"

    def limited(bits: int, overflow: str) -> Iterator[str]:
        half = 1 << (bits - 1)
        wrapped = f"(total + {half}) % {2 * half} - {half}"
        saturated = f"{half - 1} if total > 0 else {-half}"
        yield f"if not {-half} <= total < {half}:"
        yield f"    total = {wrapped if overflow == 'wrap' else saturated}"
        yield "    overflows += fresh; fresh = 0"

    products = [
        f"{coefficient << shift} * {variable[source, delay]}"
        if shift >= 0
        else rounded(f"{coefficient} * {variable[source, delay]}", -shift)
        for coefficient, shift, source, delay in node.terms
    ]
    roomy = reach(node.terms, widths) < 1 << (node.accumulator - 1)
    stepwise = not roomy and node.accumulator_overflow == "saturate"
    group = 1 if stepwise else 50  # Python cannot compile a sum of any length
    yield "fresh = 1"
    for start in range(0, len(products) or 1, group):
        yield f"total {'+=' if start else '='} {' + '.join(products[start : start + group]) or 0}"
        if stepwise:
            yield from limited(node.accumulator, "saturate")
    if not roomy and not stepwise:
        yield from limited(node.accumulator, "wrap")
    if node.shift:
        yield f"total = {rounded('total', node.shift)}"
    yield from limited(node.bits, node.overflow)
    yield f"{variable[node.name, 0]} = total"
