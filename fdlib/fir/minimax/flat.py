"""Maximally flat low-pass filters (section 3.4.1)."""

import math
from dataclasses import dataclass

import numpy as np

from ... import arguments
from ...errors import Blame
from ...filters import FIR

MAX_LENGTH = 20_001


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class MaximallyFlatFIR(FIR):
    """A low-pass filter with no ripple at all (section 3.4.1).

    Attributes
    ----------
    flatness : int
        The k of equation 3.73.
    edge : float
        The frequency at which the gain is one half.

    Examples
    --------
    >>> f = maximally_flat(21, 0.2)
    >>> f.flatness, round(f.edge, 3)
    (7, 0.203)
    """

    flatness: int
    edge: float


def maximally_flat(
    length: int, edge: float | None = None, *, flatness: int | None = None, fs: float = 1.0
) -> MaximallyFlatFIR:
    """The low-pass filter that is as flat as can be at 0 and at `fs` / 2 (section 3.4.1).

    The taps come from whole-number arithmetic, so even the smallest is right to rounding error.

    Parameters
    ----------
    length : int
        From 2 to 20,001. The book treats odd lengths.
    edge : float, optional
        Where the gain should be one half. A length offers only N // 2 filters; the nearest is
        chosen, and its own `edge` says where it landed.
    flatness : int, optional
        Instead of `edge`, the k of equation 3.73, from 1 to N // 2. The filter has 2k zeros at
        `fs` / 2, or 2k - 1 if its length is even. A greater k gives a narrower pass band.
    fs : float, default 1.0

    Warns
    -----
    DesignWarning
        If `edge` is well below the narrowest pass band of this length, or above the widest.

    See Also
    --------
    maximally_flat_minimum_phase : The same idea with less delay.
    fdlib.iir.butterworth : The maximally flat IIR filter.

    Examples
    --------
    >>> 32 * maximally_flat(7, flatness=2).taps + 0
    array([-1.,  0.,  9., 16.,  9.,  0., -1.])
    """
    from scipy.special import betaincinv

    length = arguments.integer("length", length, at_least=2, at_most=MAX_LENGTH)
    fs = arguments.sample_rate(fs)
    if (edge is None) == (flatness is None):
        raise Blame("edge", "flatness").error("give either edge or flatness, and not both")
    # With x = sin^2(pi f), the sum in equation 3.73 is an incomplete beta function of x.
    zeros = 2 * np.arange(1, length // 2 + 1) - (length + 1) % 2
    edges = np.arcsin(np.sqrt(betaincinv((length + 1 - zeros) / 2, zeros / 2, 0.5))) / np.pi
    if flatness is None:
        wanted = arguments.frequency("edge", edge, fs, ends=False)
        misses = np.abs(edges - wanted)
        k = 1 + int(misses.round(12).argmin())  # rounded, so that a tie always goes one way
        if wanted < 0.8 * edges[-1] or 0.5 - wanted < 0.8 * (0.5 - edges[0]):
            Blame("edge").warn(
                f"edge={wanted * fs:g} is out of reach of so short a maximally flat filter, so it "
                f"lands at {edges[k - 1] * fs:.4g}",
                "use a longer filter",
            )
    else:
        k = arguments.integer("flatness", flatness, at_most=length // 2)
    taps = _taps(length, int(zeros[k - 1]))
    return MaximallyFlatFIR(taps, fs=fs, flatness=k, edge=float(edges[k - 1]) * fs)


def _taps(length: int, zeros: int) -> arguments.Floats:
    """Integrate the amplitude's slope, which has all its zeros at the two ends of the axis.

    The slope has the taps (M - n) h(n), so those are in proportion to the coefficients g(n) of
    (1 - z)^a (1 + z)^b. Differentiating that product gives a recurrence for them.
    """
    a, b = length - zeros, zeros - 1
    g = [0, 1]
    for n in range(length // 2 - 1):
        g.append(((b - a) * g[-1] - (a + b - n + 1) * g[-2]) // (n + 1))
    largest = max(map(abs, g))
    half = np.array([value / (largest * (length - 1 - 2 * n)) for n, value in enumerate(g[1:])])
    if length % 2 == 0:
        return np.append(half, half[::-1]) / (2 * math.fsum(half))
    # A(0) = 1 and A(0.5) = 0: the taps at odd distances from the centre sum to 1/2, as do the rest.
    half /= 4 * math.fsum(half[::-2])
    return np.concatenate([half, [0.5 - 2 * math.fsum(half[-2::-2])], half[::-1]])
