"""Digital filter design, written to be read beside Parks and Burrus (1987).

Frequencies are in the units of the keyword `fs`, by default 1, so that Nyquist is 0.5.
"""

from . import export, files, fir, fixed, iir, tms32010
from .bands import Band
from .comparison import Cost, compare
from .design import design
from .equalization import equalize
from .errors import DesignError, DesignWarning
from .files import load, load_response, load_sound, save, save_sound
from .filters import FIR, IIR, Filter, Stream
from .mask import Mask
from .plotting import plot
from .report import Report
from .spec import Spec
from .version import __version__ as __version__

__all__ = [
    "FIR", "IIR", "Band", "Cost", "DesignError", "DesignWarning", "Filter", "Mask", "Report",
    "Spec", "Stream",
    "compare", "design", "equalize", "export", "files", "fir", "fixed", "iir",
    "load", "load_response", "load_sound", "plot", "save", "save_sound", "tms32010",
]  # fmt: skip
