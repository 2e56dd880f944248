"""The classical analog approximations and their digital forms (sections 7.2 and 7.3)."""

from .analog import Analog
from .cauer import elliptic_prototype
from .families import butterworth, chebyshev, elliptic, inverse_chebyshev
from .flat import maximally_flat_prototype
from .jacobi import chebyshev_polynomial, elliptic_rational, quarter_periods
from .orders import ClassicalIIR, from_spec, order_formula
from .orders import lowest_order as lowest_order
from .prototypes import (
    Prototype,
    butterworth_prototype,
    chebyshev_prototype,
    inverse_chebyshev_prototype,
)
from .sampled import impulse_invariant, matched_z, step_invariant
from .substitution import allpass_transform
from .transforms import analog_transform, bilinear, digitize

__all__ = [
    "Analog", "ClassicalIIR", "Prototype",
    "allpass_transform", "analog_transform", "bilinear", "butterworth", "butterworth_prototype",
    "chebyshev", "chebyshev_polynomial", "chebyshev_prototype", "digitize", "elliptic",
    "elliptic_prototype", "elliptic_rational", "from_spec", "impulse_invariant",
    "inverse_chebyshev", "inverse_chebyshev_prototype", "matched_z", "maximally_flat_prototype",
    "order_formula", "quarter_periods", "step_invariant",
]  # fmt: skip
