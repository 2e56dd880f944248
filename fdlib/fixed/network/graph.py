"""The description that all structures share, and from which all analysis starts (section 8.1)."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple, Self

INPUT = "x"

Link = tuple[float, str, int]  # weight, source, delay


class Branch(NamedTuple):
    """A delayed signal times a weight. A wire's weight is a power of two, and stays one."""

    weight: float
    source: str
    delay: int
    wire: bool = False


@dataclass
class Graph:
    """A signal-flow graph with real weights, in which each node is the sum of its branches.

    Attributes
    ----------
    nodes
        In the order of evaluation: a branch without delay reads the input or an earlier node.
    output
        The name of the output node.
    length
        The length of the impulse response, if it is finite.
    ties
        Pairs of nodes that must be scaled alike. A wire ties its two ends as well.
    exact
        Adders that never round, with the extra bits they need (None: as their wires imply).
    shifts_only
        Scale each node by its own power of two, so that wires become shifts and tie nothing.
    split
        Store a weight near 1 or -1 as a wire and a small correction, which holds more digits.
    """

    nodes: dict[str, list[Branch]] = field(default_factory=dict)
    output: str = INPUT
    length: int | None = None
    ties: list[tuple[str, str]] = field(default_factory=list)
    exact: dict[str, int | None] = field(default_factory=dict)
    shifts_only: bool = False
    split: bool = False

    def add(self, name: str, products: Iterable[Link] = (), wires: Iterable[Link] = ()) -> Self:
        """Append a node, make it the output, and return the graph."""
        branches = [Branch(float(w), source, delay, True) for w, source, delay in wires]
        branches += [Branch(float(w), source, delay) for w, source, delay in products]
        self.nodes[name] = [branch for branch in branches if branch.weight]
        self.output = name
        return self

    def delays(self) -> dict[str, int]:
        """The longest delay at which each signal is read, for those that are delayed at all."""
        longest = dict.fromkeys([INPUT, *self.nodes], 0)
        for branches in self.nodes.values():
            for branch in branches:
                longest[branch.source] = max(longest[branch.source], branch.delay)
        return {name: delay for name, delay in longest.items() if delay}

    def slots(self) -> list[tuple[str, int]]:
        """What the delays hold, which is the state: each signal at each age, the newest first."""
        return [(name, age) for name, last in self.delays().items() for age in range(1, last + 1)]

    def blocks(self) -> list[list[str]]:
        """The nodes in the shortest runs that leave every feedback loop inside one run."""
        position = {name: index for index, name in enumerate(self.nodes)} | {INPUT: -1}
        runs: list[list[str]] = []
        end = -1
        for index, (name, branches) in enumerate(self.nodes.items()):
            if index > end:
                runs.append([])
            runs[-1].append(name)
            end = max(end, index, *(position[branch.source] for branch in branches))
        return runs

    def is_loop(self, block: list[str]) -> bool:
        """Whether one of the `blocks` has feedback."""
        return len(block) > 1 or any(b.source == block[0] for b in self.nodes[block[0]])

    def part(self, names: list[str], source: str | None, output: str) -> "Graph":
        """Some nodes on their own, with one outside signal as their input and the rest silent."""
        rename = {name: name for name in names} | ({source: INPUT} if source else {})
        graph = Graph({}, output)
        for name in names:
            heard = (b for b in self.nodes[name] if b.source in rename)
            graph.nodes[name] = [b._replace(source=rename[b.source]) for b in heard]
        return graph

    def fed(self, weights: dict[str, float]) -> "Graph":
        """The same nodes, with the input led only into some adders, as their errors would be."""
        graph = self.part(list(self.nodes), None, self.output)
        for name, weight in weights.items():
            graph.nodes[name].append(Branch(weight, INPUT, 0))
        return graph


def tapped(weights: Iterable[float], source: str, first: int = 0) -> list[Link]:
    """Links to successive delays of one signal."""
    return [(weight, source, delay) for delay, weight in enumerate(weights, first)]
