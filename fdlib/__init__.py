"""Digital filter design, written to be read beside Parks and Burrus (1987).

Frequencies are in the units of the keyword `fs`, by default 1, so that Nyquist is 0.5.
"""

from . import fir, fixed, iir
from .bands import Band
from .design import design
from .errors import DesignError, DesignWarning
from .filters import FIR, IIR, Filter
from .spec import Report, Spec

__all__ = [
    "FIR", "IIR", "Band", "DesignError", "DesignWarning", "Filter", "Report", "Spec",
    "design", "fir", "fixed", "iir",
]  # fmt: skip
