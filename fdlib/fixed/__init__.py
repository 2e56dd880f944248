"""Bit-true fixed-point arithmetic, structures and their analysis (chapters 5 and 8)."""

from .choose import realize
from .cycles import LimitCycle, free_of_overflow_cycles, limit_cycle, limit_cycle_estimate
from .formats import Format
from .nodes import Node, Term
from .noise import Noise
from .overlap import overlap_add, overlap_save
from .poles import pole_grid, pole_sensitivity
from .realization import Realization
from .shortest import fewest_bits
from .simulation import Simulation

__all__ = [
    "Format", "LimitCycle", "Node", "Noise", "Realization", "Simulation", "Term", "fewest_bits",
    "free_of_overflow_cycles", "limit_cycle", "limit_cycle_estimate", "overlap_add", "overlap_save",
    "pole_grid", "pole_sensitivity", "realize",
]  # fmt: skip
