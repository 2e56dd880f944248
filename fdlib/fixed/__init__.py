"""Bit-true fixed-point arithmetic, structures and their analysis (chapters 5 and 8)."""

from .choose import fewest_bits, realize
from .formats import Format
from .nodes import Node, Term
from .noise import Noise
from .realization import Realization
from .simulation import Simulation

__all__ = [
    "Format", "Node", "Noise", "Realization", "Simulation", "Term", "fewest_bits", "realize",
]  # fmt: skip
