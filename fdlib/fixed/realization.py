"""A filter in fixed point, and what can be said about it (sections 5.3 and 8.2)."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import arguments
from ..arguments import Complexes, Floats
from ..errors import Blame
from ..filters import FIR, IIR, Filter
from ..options import Norm
from .analysis import dead_band
from .analysis.model import LinearModel
from .analysis.noise import Noise, predict
from .formats import Integers, word_length
from .integer.feedback import FULL, RESIDUE
from .integer.nodes import Node
from .integer.simulation import Simulation
from .network import pulses, roots, scaling
from .network.graph import INPUT
from .network.transfer import Transfer


@dataclass(frozen=True, repr=False)
class Realization:
    """A structure with integer coefficients that runs bit for bit as hardware would (section 8.2).

    `realize` makes one from a filter. It never changes.

    Parameters
    ----------
    nodes : sequence of Node
        In the order of evaluation. The input is called ``"x"``.
    output : str
        The name of the output node.
    bits : int
        The word length of the input and the output.
    filter : FIR or IIR
        The design that the nodes approximate.
    gain : float
        The output is about `gain` times ``filter.apply(samples)``.
    structure, section : str
        The names of the structure and, if it has any, of the form of its sections.
    error_feedback : tuple of str
        The nodes whose rounding errors are fed back; empty, and so false, if there are none.
        Each such ``y`` comes between ``y_full``, its sum before rounding, and ``y_residue``, what
        the rounding dropped.

    Examples
    --------
    >>> from fdlib import IIR
    >>> from fdlib.fixed import Node, Term
    >>> leaky = Node("y", [Term(1, 2, "x", 0), Term(3, 0, "y", 1)], shift=2, bits=8)
    >>> Realization([leaky], "y", 8, IIR([0], [0.75], 1)).run([8, 0, 0, 0, 0, 0, 0])
    array([8, 6, 5, 4, 3, 2, 2])
    """

    nodes: Sequence[Node]
    output: str
    bits: int
    filter: FIR | IIR
    gain: float = 1.0
    structure: str = "custom"
    section: str | None = None
    error_feedback: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        arguments.instance("filter", self.filter, Filter)
        arguments.instance("structure", self.structure, str)
        given = arguments.listed("nodes", self.nodes)
        nodes = tuple(arguments.instance("nodes", node, Node) for node in given)
        bits, gain = word_length("bits", self.bits), arguments.number("gain", self.gain, above=0)
        vars(self).update(nodes=nodes, bits=bits, gain=gain)
        names, ready = {INPUT, *(node.name for node in nodes)}, {INPUT}
        for node in nodes:
            if node.name in ready:
                raise Blame("nodes").error(f"two nodes are called {node.name}", "rename one")
            for term in node.terms:
                if term.source not in (names if term.delay else ready):
                    raise Blame("nodes").error(
                        f"node {node.name} reads {arguments.shown(term.source)}, with no value yet",
                        "read the input, an earlier node, or a delayed node",
                    )
            ready.add(node.name)
        self._node("output", self.output)
        for name in arguments.instance("error_feedback", self.error_feedback, tuple):
            for part in (name, f"{name}{FULL}", f"{name}{RESIDUE}"):
                self._node("error_feedback", part)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Load the fields alone, since cached figures may be those of another version."""
        vars(self).update({key: state[key] for key in self.__dataclass_fields__ if key in state})

    def run(self, samples: ArrayLike) -> Integers:
        """Filter integer samples, starting from rest (section 8.2).

        Parameters
        ----------
        samples : array_like
            One-dimensional whole numbers that fit in `bits`.

        Examples
        --------
        >>> from fdlib import FIR, fixed
        >>> fixed.realize(FIR([0.25, 0.5, 0.25])).run([1000, 0, 0, 0])
        array([250, 500, 250,   0])
        """
        return self.start().run(arguments.finite("samples", samples))

    def start(self, state: Mapping[str, ArrayLike] | None = None) -> Simulation:
        """A simulation that runs block by block and counts overflows (section 8.2).

        Parameters
        ----------
        state : mapping, optional
            The past values of some signals, newest first, as in `Simulation.state`.

        Examples
        --------
        >>> from fdlib import FIR, fixed
        >>> fixed.realize(FIR([0.5, 0.5])).start({"x": [100]}).run([0, 0])
        array([50,  0])
        """
        return Simulation(self, state)

    def node(self, name: str) -> Node:
        """The node with this name (section 8.2.2).

        Examples
        --------
        >>> from fdlib import FIR, fixed
        >>> fixed.realize(FIR([0.75, 0.25]), bits=8).node("y").terms[0]
        Term(coefficient=96, shift=0, source='x', delay=0)
        """
        return self._node("name", name)

    def _node(self, argument: str, name: object) -> Node:
        for node in self.nodes:
            if isinstance(name, str) and node.name == name:
                return node
        known = arguments.shown([node.name for node in self.nodes])
        raise Blame(argument).error(f"there is no node {arguments.shown(name)} among {known}")

    def weight(self, node: str, source: str, delay: int = 0) -> float:
        """The quantized weight of a delayed signal in a node's sum, or 0 (section 8.2.1).

        Examples
        --------
        >>> from fdlib import FIR, fixed
        >>> fixed.realize(FIR([0.7, 0.3]), bits=4).weight("y", "x", 1)
        0.25
        """
        branches = (self.model.wiring.nodes | self.model.graph.nodes)[self._node("node", node).name]
        if not (isinstance(source, str) and source == INPUT):
            self._node("source", source)
        delay = arguments.integer("delay", delay, at_least=0, at_most=2**31)
        return math.fsum(b.weight for b in branches if (b.source, b.delay) == (source, delay))

    @property
    def delays(self) -> dict[str, int]:
        """The number of past values kept of each signal that has any."""
        return self.model.wiring.delays()

    @property
    def multiplies(self) -> int:
        """The multiplications for each sample. A power of two is a shift, and does not count."""
        products = set()
        for node, branches in zip(self.nodes, self.model.wiring.nodes.values(), strict=True):
            for term, branch in zip(node.terms, branches, strict=True):
                if term.coefficient.bit_count() > 1:
                    # The two outputs of a wave adaptor share one product.
                    owner = None if self.structure == "wave" else node.name
                    products.add((owner, abs(math.frexp(branch.weight)[0]), *term[2:]))
        return len(products)

    @property
    def memory(self) -> int:
        """The words of `bits` bits in the delays, plus a coefficient for each of `multiplies`."""
        words = {name: -(-bits // self.bits) for name, bits in self.model.widths.items()}
        return sum(words[name] * count for name, count in self.delays.items()) + self.multiplies

    @cached_property
    def quantized(self) -> FIR | IIR:
        """The linear filter that the integer coefficients describe, with `gain` divided out."""
        if self.model.graph.length:
            taps = pulses.finite_responses(self.model.graph)[self.output]
            return FIR(taps / self.gain, fs=self.filter.fs)
        return roots.factor(self.model.graph, self.gain, self.filter.fs)

    @property
    def is_stable(self) -> bool:
        """Whether every pole is still inside the unit circle after quantization."""
        return bool((np.abs(self.model.poles) < 1 - 1e-12).all())

    @property
    def feedback_matrices(self) -> list[Floats]:
        """The matrix A of equation 8.17 for each feedback loop, with quantized coefficients."""
        return pulses.loop_matrices(self.model.graph)

    @cached_property
    def coefficient_error(self) -> float:
        """The rms difference between `quantized` and `filter` over all frequencies.

        It is relative to the rms gain of `filter`, and infinite if either is unstable.
        """
        if not (self.is_stable and self.filter.is_stable):
            return math.inf
        if isinstance(self.filter, FIR) and isinstance(self.quantized, FIR):
            wanted: Any = np.pad(self.filter.taps, (0, self.quantized.length - self.filter.length))
            error, weights = self.quantized.taps - wanted, np.ones(len(wanted))
        else:
            transfer, weights = self.model.spectrum
            wanted = self.filter.response(transfer.f * self.filter.fs)
            error = transfer.response / self.gain - wanted
        size = np.abs(wanted).max() or 1.0
        power = weights @ np.abs(wanted / size) ** 2 or 1.0
        return math.sqrt(weights @ np.abs(error / size) ** 2 / power)

    @cached_property
    def noise(self) -> Noise:
        """The predicted round-off noise at the output; infinite if the structure is unstable."""
        if not self.is_stable:
            return Noise(math.inf, 0.0, self.bits)
        return predict(self.nodes, *self.model.spectrum, self.bits)

    @cached_property
    def dead_band(self) -> float:
        """How far from its right value the output can stay under a constant input, in steps.

        The output may stick there, or keep oscillating that far (section 8.2.4). The figure is
        the worst of some dozens of simulated trials, so it does occur, and a rare input may do
        somewhat worse. The right value is that of `quantized`, times `gain`. Rounding the output
        alone gives up to 0.5, and an unstable structure gives infinity.

        Examples
        --------
        >>> from fdlib import IIR, fixed
        >>> smoother = IIR([0], [15 / 16], 1 / 16)
        >>> round(fixed.realize(smoother).dead_band)
        8
        >>> round(fixed.realize(smoother, error_feedback=True).dead_band)
        0
        """
        return dead_band.measure(self) if self.is_stable else math.inf

    def norms(self, norm: Norm = "l1") -> dict[str, float]:
        """The gain from the input to each node (section 8.2.2, equations 8.30 to 8.32).

        Each signal is measured against the full scale of its own word, so a node whose l1 norm
        is below 1 has room for any input.

        Parameters
        ----------
        norm : {"l1", "l2", "peak"}
            The sum of ``abs(h)``, the root of the sum of its squares, or the greatest ``abs(H)``.

        Examples
        --------
        >>> from fdlib import FIR, fixed
        >>> fixed.realize(FIR([0.75, -1]), scaling="none").norms("l2")
        {'y': 1.25}
        """
        found = scaling.norms(self.model.graph, arguments.option("norm", norm, Norm))
        nodes = (node for node in self.nodes if node.name in found)
        return {node.name: found[node.name] * 2.0 ** (self.bits - node.bits) for node in nodes}

    def node_response(self, node: str, frequencies: ArrayLike) -> Complexes:
        """The frequency response from the input to a node (section 8.2.2, figure 8.9).

        Examples
        --------
        >>> from fdlib import FIR, fixed
        >>> abs(fixed.realize(FIR([1, 1])).node_response("y", [0, 0.25])).round(4)
        array([1.    , 0.7071])
        """
        scale = 2.0 ** (self.bits - self._node("node", node).bits)
        return arguments.at_frequencies(
            lambda f: scale * Transfer(self.model.wiring, f).to_nodes[node],
            frequencies,
            self.filter.fs,
        )

    def sensitivity(self, frequencies: ArrayLike) -> Floats:
        """How strongly the response depends on the coefficients (section 8.1.1).

        If every coefficient has its own small relative error of rms size e, the rms error in
        the response of `quantized` is e times this.

        Examples
        --------
        >>> from fdlib import FIR, fixed
        >>> fixed.realize(FIR([3, 4])).sensitivity([0, 0.25]).round(3)
        array([5., 5.])
        """

        def at(f: Floats) -> Floats:
            transfer, total = Transfer(self.model.graph, f), np.zeros(len(f))
            for name, branches in self.model.graph.nodes.items():
                for weight, source, _, wire in branches:
                    # A change of weight adds that much of the source to the node's adder.
                    path = transfer.to_nodes[source] * transfer.from_nodes[name]
                    total += 0 if wire else np.abs(weight * path) ** 2
            return np.sqrt(total) / self.gain

        return arguments.at_frequencies(at, frequencies, self.filter.fs)

    @cached_property
    def model(self) -> LinearModel:
        """The structure as a linear network. It serves the rest of `fdlib`, and may change."""
        return LinearModel(
            self.nodes, self.output, self.bits, self.filter, self.structure, self.error_feedback
        )

    def __repr__(self) -> str:
        form = self.structure + (f" of {self.section} sections" if self.section else "")
        inner = self.model.graph.nodes.keys() - {self.output}
        state_bits = min((n.bits for n in self.nodes if n.name in inner), default=0)
        if self.output == "out" and state_bits > self.bits:
            form += f" with {state_bits}-bit states"
        if self.error_feedback:
            form += ", error feedback"
        return (
            f"<{self.bits}-bit realization, {form}, gain {self.gain:.4g}, "
            f"{self.multiplies} multiplies>"
        )
