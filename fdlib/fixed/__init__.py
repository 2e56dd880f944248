"""Bit-true fixed-point arithmetic, structures and their analysis (chapters 5 and 8)."""

from .choose import realize
from .coefficients import QuantizedFIR, error_bound_db, optimal_taps, power_of_two_taps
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
    "Format", "LimitCycle", "Node", "Noise", "QuantizedFIR", "Realization", "Simulation", "Term",
    "error_bound_db", "fewest_bits", "free_of_overflow_cycles", "limit_cycle",
    "limit_cycle_estimate", "optimal_taps", "overlap_add", "overlap_save", "pole_grid",
    "pole_sensitivity", "power_of_two_taps", "realize",
]  # fmt: skip
