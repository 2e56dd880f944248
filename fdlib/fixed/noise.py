"""Round-off noise in any structure, by the linear model (sections 5.3.3 and 8.2.3)."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from .graph import Branch
from .nodes import Node
from .transfer import Transfer

ONE = 1 << 128  # every weight is a whole number of 1 / ONE

Sum = dict[tuple[str, int], int]  # the weight on each (source, delay), in units of 1 / ONE


@dataclass(frozen=True)
class Noise:
    """The round-off error predicted at the output of a realization (section 8.2.3).

    Each rounding is taken as a source of white noise. That holds while signals move by many
    steps from one sample to the next and nothing overflows. It does not hold for magnitude
    truncation, whose error follows the sign of the signal; the figure is then a rough guide.

    Attributes
    ----------
    variance : float
        In squared steps of the output word. One rounding at the output gives 1/12.
    bias : float
        The mean error, in steps. Truncation causes it.
    bits : int
        The word length.

    Examples
    --------
    >>> from fdlib import FIR, fixed
    >>> noise = fixed.realize(FIR([0.3, 0.5, 0.1]), rounding="truncate").noise
    >>> round(12 * noise.variance, 3), round(noise.bias, 3), round(noise.db, 1)
    (1.0, -0.5, -95.1)
    """

    variance: float
    bias: float
    bits: int

    @property
    def rms(self) -> float:
        """The root-mean-square error, bias included, in steps."""
        return math.sqrt(self.variance + self.bias**2)

    @property
    def db(self) -> float:
        """`rms` in decibels relative to full scale, never below -400."""
        return 20 * math.log10(max(self.rms / 2 ** (self.bits - 1), 1e-20))


def roundings(node: Node) -> Iterator[tuple[Sum, float]]:
    """Each sum that a node rounds, less its whole part, and the step it is rounded to."""

    def fractional(weights: Sum) -> Sum:
        centred = {key: (w + ONE // 2) % ONE - ONE // 2 for key, w in weights.items()}
        return {key: w for key, w in centred.items() if w}

    total: Sum = defaultdict(int)
    for index, (coefficient, shift, source, delay) in enumerate(node.terms):
        if shift >= 0:
            total[source, delay] += (coefficient * ONE << shift) >> node.shift
            continue
        # The rounded product is a new signal, known to no other node.
        total[f"{node.name} {index}", 0] = ONE >> node.shift
        if product := fractional({(source, delay): coefficient * ONE >> -shift}):
            yield product, 2.0**-node.shift
    if total := fractional(total):
        yield total, 1.0


def predict(nodes: Sequence[Node], transfer: Transfer, weights: np.ndarray, bits: int) -> Noise:
    """Equation 8.36, summed over the roundings of a stable structure.

    Roundings of the same sum, such as b0 x and b2 x when b0 = b2, make the same error. They
    are one source with several paths to the output, and the paths add before they are squared.
    """
    steady = Transfer(transfer.graph, np.array([1e-9])).from_nodes
    paths: dict[object, dict[str, list[Branch]]] = defaultdict(lambda: defaultdict(list))
    bias = 0.0
    for node in nodes:
        for total, step in roundings(node):
            # Few discarded bits give an error with few levels, `grain` apart.
            grain = math.gcd(ONE, *total.values()) / ONE
            mean = {"round": grain / 2, "truncate": (grain - 1) / 2, "magnitude": 0}[node.rounding]
            bias += mean * step * steady[node.name][0].real
            variance = (1 - grain**2) / 12
            if node.rounding == "magnitude":
                variance += (1 - grain) ** 2 / 4
            sign = 1 if total[min(total)] > 0 else -1
            lag = min(delay for _, delay in total)
            same = frozenset((name, delay - lag, sign * w) for (name, delay), w in total.items())
            path = Branch(sign * step * math.sqrt(variance), node.name, lag)
            paths[same][node.name].append(path)

    power = 0.0
    for by_node in paths.values():
        response = sum(
            transfer.polynomial(branches) * transfer.from_nodes[name]
            for name, branches in by_node.items()
        )
        power += weights @ np.abs(response) ** 2
    return Noise(float(power), float(bias), bits)
