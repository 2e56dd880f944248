"""Designs that give up linear phase: minimum phase and complex approximation (chapter 4)."""

from .complex_design import (
    ComplexChebyshevFIR,
    ComplexFIR,
    complex_chebyshev,
    complex_least_squares,
)
from .factor import spectral_factor
from .flat import maximally_flat_minimum_phase
from .magnitude import MagnitudeFIR, least_pth_magnitude
from .optimum import MinimumPhaseFIR, minimum_phase
from .optimum import shortest_minimum_phase as shortest_minimum_phase
from .reflection import minimum_phase_version

__all__ = [
    "ComplexChebyshevFIR", "ComplexFIR", "MagnitudeFIR", "MinimumPhaseFIR",
    "complex_chebyshev", "complex_least_squares", "least_pth_magnitude",
    "maximally_flat_minimum_phase", "minimum_phase", "minimum_phase_version", "spectral_factor",
]  # fmt: skip
