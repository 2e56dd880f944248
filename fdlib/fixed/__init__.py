"""Bit-true fixed-point arithmetic, structures and their analysis (chapters 5 and 8)."""

from .. import moved
from .analysis.cycles import LimitCycle, free_of_overflow_cycles, limit_cycle, limit_cycle_estimate
from .analysis.noise import Noise
from .analysis.poles import pole_grid, pole_sensitivity
from .choose import realize
from .designing.sections import QuantizedIIR
from .formats import Format
from .integer.nodes import Node, Term
from .integer.simulation import Simulation
from .realization import Realization
from .shortest import fewest_bits
from .taps.coefficients import QuantizedFIR, error_bound_db, optimal_taps, power_of_two_taps
from .taps.overlap import overlap_add, overlap_save

__all__ = [
    "Format", "LimitCycle", "Node", "Noise", "QuantizedFIR", "QuantizedIIR", "Realization",
    "Simulation", "Term", "error_bound_db", "fewest_bits", "free_of_overflow_cycles",
    "limit_cycle", "limit_cycle_estimate", "optimal_taps", "overlap_add", "overlap_save",
    "pole_grid", "pole_sensitivity", "power_of_two_taps", "realize",
]  # fmt: skip

moved.forward(
    __name__, graph=".network.graph", pulses=".network.pulses", roots=".network.roots",
    scaling=".network.scaling", transfer=".network.transfer",
    arithmetic=".integer.arithmetic", feedback=".integer.feedback", nodes=".integer.nodes",
    simulation=".integer.simulation",
    cycles=".analysis.cycles", dead_band=".analysis.dead_band", noise=".analysis.noise",
    poles=".analysis.poles",
    coefficients=".taps.coefficients", overlap=".taps.overlap", tap_search=".taps.tap_search",
)  # fmt: skip
