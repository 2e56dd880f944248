"""The maximally flat minimum-phase low-pass filter (section 4.1.2)."""

import numpy as np

from ... import arguments
from ...filters import FIR
from ..minimax.flat import maximally_flat
from .factor import minimum_phase_log

MAX_LENGTH = 1024


def maximally_flat_minimum_phase(
    length: int, edge: float | None = None, *, flatness: int | None = None, fs: float = 1.0
) -> FIR:
    """The minimum-phase filter whose squared magnitude is maximally flat (section 4.1.2).

    With x = sin(pi f)^2, the squared magnitude is Herrmann's polynomial (equation 3.73): (1 - x)^k
    times a sum of positive terms. The first factor is k zeros at z = -1, which are placed exactly,
    and only the second is factored. With k half the length, the taps are Daubechies's wavelet
    filter divided by the square root of 2.

    Parameters
    ----------
    length : int
        From 2 to 1024.
    edge : float, optional
        Choose the k that brings the half-power frequency nearest to this.
    flatness : int, optional
        Or give k itself, from 1 to `length` - 1. A greater k makes the pass band narrower.
    fs : float, default 1.0

    Examples
    --------
    >>> (maximally_flat_minimum_phase(4, 0.25).taps * 2**0.5).round(4)
    array([ 0.483 ,  0.8365,  0.2241, -0.1294])
    """
    from scipy.special import gammaln, logsumexp

    length = arguments.integer("length", length, at_least=2, at_most=MAX_LENGTH)
    k = maximally_flat(2 * length - 1, edge, flatness=flatness, fs=fs).flatness

    # The sum spans hundreds of decades, so work with logarithms throughout.
    f = np.fft.rfftfreq(1 << (8 * length + 512).bit_length())
    m, log_x = np.arange(length - k), 2 * np.log(np.maximum(np.sin(np.pi * f), 1e-100))
    log_sum = logsumexp(gammaln(k + m) - gammaln(m + 1) - gammaln(k) + np.outer(log_x, m), axis=1)
    log_zeros = k * (np.log(np.cos(np.pi * f)) - 1j * np.pi * f)
    response = np.exp(minimum_phase_log(log_sum / 2) + log_zeros)
    return FIR(np.fft.irfft(response)[:length], fs=fs)
