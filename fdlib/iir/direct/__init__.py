"""Direct IIR design (sections 7.4 and 7.5), and the small tools of chapter 6."""

from .equalizer import Equalizer, equalize_delay
from .fit import Fit
from .frequency_domain import (
    equation_error,
    fit_response,
    frequency_sampling,
    reweighted_equation_error,
)
from .magnitude import fit_magnitude
from .minimax import MinimaxFit, minimax_magnitude
from .properties import allpass, dft_response, minimum_phase_version, stabilize
from .time_domain import fit_impulse_response, pade, prony, shanks, steiglitz_mcbride

__all__ = [
    "Equalizer", "Fit", "MinimaxFit",
    "allpass", "dft_response", "equalize_delay", "equation_error", "fit_impulse_response",
    "fit_magnitude", "fit_response", "frequency_sampling", "minimax_magnitude",
    "minimum_phase_version", "pade", "prony", "reweighted_equation_error", "shanks", "stabilize",
    "steiglitz_mcbride",
]  # fmt: skip
