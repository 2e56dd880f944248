"""A structure in integers, seen as the linear network that it would be without rounding."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Protocol

import numpy as np

from ...arguments import Complexes, Floats
from ...filters import FIR, IIR
from ..integer.feedback import without_residues
from ..integer.nodes import Node
from ..network import pulses
from ..network.graph import INPUT, Branch, Graph
from ..network.transfer import Transfer, grid
from .noise import roundings

# The middle of the range of a rounding error, and how far it strays from there, in steps.
ERRORS = {"round": (0.0, 0.5), "truncate": (-0.5, 0.5), "magnitude": (0.0, 1.0)}


class LinearModel:
    """What the analyses of one realization share. Each part is worked out once, when first read.

    Attributes
    ----------
    wiring : Graph
        Every node, with the real weights that its integer coefficients stand for.
    graph : Graph
        The same without the nodes of error feedback, which make no difference to the response.
    widths : dict
        The word length of the input and of each node.
    """

    def __init__(
        self, nodes: Sequence[Node], output: str, bits: int, filter: FIR | IIR, structure: str,
        error_feedback: tuple[str, ...],
    ) -> None:  # fmt: skip
        wiring = Graph({}, output)
        self.widths = {INPUT: bits} | {node.name: node.bits for node in nodes}
        for node in nodes:
            wiring.nodes[node.name] = [
                Branch(math.ldexp(word, shift - node.shift), source, delay, abs(word) == 1)
                for word, shift, source, delay in node.terms
            ]
        if isinstance(filter, FIR):
            if structure == "moving_average":
                wiring.length = filter.length
            elif not any(map(wiring.is_loop, wiring.blocks())):
                age = {INPUT: 0}
                for name, branches in wiring.nodes.items():
                    age[name] = max((age[b.source] + b.delay for b in branches), default=0)
                wiring.length = max(filter.length, max(age.values()) + 1)
        self.wiring, self.graph = wiring, without_residues(wiring, error_feedback)
        self.nodes, self._design = nodes, filter

    @cached_property
    def errors(self) -> dict[str, Floats]:
        """`ERRORS` for all the roundings of a node together, for each node that has any."""
        steps = ((node, sum(step for _, step in roundings(node))) for node in self.nodes)
        return {node.name: np.multiply(step, ERRORS[node.rounding]) for node, step in steps if step}

    @cached_property
    def poles(self) -> Complexes:
        """The poles away from the origin."""
        return pulses.poles(self.graph)

    @cached_property
    def spectrum(self) -> tuple[Transfer, Floats]:
        """`wiring` solved on a grid that resolves its poles and the design's, and grid weights."""
        f, weights = grid(self.wiring, np.append(self.poles, self._design.poles))
        return Transfer(self.wiring, f), weights


class Modelled(Protocol):
    """What the simulator and the analyses need of a `Realization`."""

    @property
    def model(self) -> LinearModel: ...
