"""The small tools of chapter 6: two DFTs, all-pass filters, and roots reflected in the circle."""

import numpy as np
from numpy.typing import ArrayLike

from ... import arguments
from ...arguments import Complexes, Floats
from ...errors import Blame, bad_filter
from ...filters import IIR
from ...filters.recursive import MAX_ORDER, from_factors
from ...filters.sections import conjugate_pairs

MAX_DFT_SIZE = 1 << 24
ON_CIRCLE = 1e-12  # a root this close to the unit circle is taken to lie on it


def dft_response(
    numerator: ArrayLike, denominator: ArrayLike, size: int, *, fs: float = 1.0
) -> tuple[Floats, Complexes]:
    """Samples of a frequency response, as the ratio of two DFTs (section 6.2, equation 6.6).

    Nothing is truncated, so the samples are exact however long the impulse response lasts.

    Parameters
    ----------
    numerator, denominator : array_like
        Coefficients of rising powers of 1 / z.
    size : int
        The number of samples round the whole unit circle, from 1 to 16,777,216.
    fs : float, default 1.0

    Returns
    -------
    frequencies, samples : ndarray
        The frequencies k * fs / size, and H there.

    Examples
    --------
    >>> frequencies, samples = dft_response([1, 1], [1, -0.5], 4)
    >>> abs(samples).round(3)
    array([4.   , 1.265, 0.   , 1.265])
    """
    size = arguments.integer("size", size, at_most=MAX_DFT_SIZE)
    frequencies = np.arange(size) * arguments.sample_rate(fs) / size
    b = arguments.vector("numerator", numerator, at_most=MAX_ORDER + 1)
    a = arguments.vector("denominator", denominator, at_most=MAX_ORDER + 1)
    # Coefficients beyond the size wrap round, since exp(-j 2 pi k n / size) repeats in n.
    above, below = (np.fft.fft(np.bincount(np.arange(len(c)) % size, c), size) for c in (b, a))
    lost = np.abs(below) <= 1e-15 * np.abs(a).sum()
    if lost.any():
        raise Blame("denominator").error(
            f"the denominator vanishes at the frequency {frequencies[lost][0]:.6g}: a pole lies "
            "on the unit circle, or the poles are too crowded for a polynomial",
            "use IIR.response",
        )
    return frequencies, above / below


def allpass(poles: ArrayLike, *, fs: float = 1.0) -> IIR:
    """The filter with these poles whose gain is 1 at every frequency (sections 6.3 and 7.4.3).

    Each pole p is matched by a zero at 1 / p. A pole at 0 is one sample of delay.

    Parameters
    ----------
    poles : array_like
        Real, or in conjugate pairs, and strictly inside the unit circle.
    fs : float, default 1.0

    Examples
    --------
    >>> f = allpass([0.5])
    >>> abs(f.response([0, 0.2, 0.5])).round(9), f.group_delay([0, 0.5]).round(3)
    (array([1., 1., 1.]), array([3.   , 0.333]))
    """
    given = arguments.vector("poles", poles, at_most=MAX_ORDER, allow_complex=True)
    roots = conjugate_pairs("poles", given.astype(complex))
    if (np.abs(roots) >= 1).any():
        raise Blame("poles").error(
            f"poles reach the radius {np.abs(roots).max():.6g}; a stable all-pass filter needs "
            "them all below 1"
        )
    mirrored = roots[np.abs(roots) > 1e-17]  # the images of the rest are at infinity
    return IIR(1 / mirrored, roots, _product("poles", -mirrored), fs=fs)


def stabilize(filter: IIR) -> IIR:
    """The stable filter with the same magnitude response (sections 6.3 and 7.4.3).

    Each pole at a radius r above 1 moves to 1 / r. The phase changes, so this mends a fit of
    magnitude and spoils a fit of phase or of an impulse response. A pole on the unit circle has
    nowhere to go, and is refused.

    Examples
    --------
    >>> f = stabilize(IIR([0], [2], 1))
    >>> f.poles, f.gain
    (array([0.5+0.j]), -0.5)
    """
    filter = arguments.instance("filter", filter, IIR)
    if filter.is_stable:
        return filter
    if (np.abs(np.abs(filter.poles) - 1) <= ON_CIRCLE).any():
        raise bad_filter(
            "filter has a pole on the unit circle, where its gain is infinite; no stable filter "
            "has the same magnitude"
        )
    poles, factor = reflected("poles", filter.poles)
    return from_factors(filter.zeros, poles, filter.factors[2].times([], [factor]), filter.fs)


def minimum_phase_version(filter: IIR) -> IIR:
    """The stable filter with the same magnitude response and the least delay (section 6.3).

    Zeros and poles outside the unit circle are reflected into it, and pure delay is removed.

    Examples
    --------
    >>> f = minimum_phase_version(IIR([2], [0.5], 1))
    >>> f.zeros, f.gain
    (array([0.5+0.j]), -2.0)
    """
    stable = stabilize(filter)
    zeros, factor = reflected("zeros", stable.zeros)
    zeros = np.pad(zeros, (0, stable.order - len(zeros)))
    return from_factors(zeros, stable.poles, stable.factors[2].times([factor]), stable.fs)


def reflected(name: str, roots: Complexes) -> tuple[Complexes, float]:
    """Roots moved inside the unit circle, and the factor that keeps their polynomial's size.

    The factor's sign leaves the value at z = 1 as it was.
    """
    outside = np.abs(roots) > 1 + ON_CIRCLE
    return inside(roots), _product(name, -roots[outside])


def inside(roots: Complexes, margin: float = -ON_CIRCLE) -> Complexes:
    """Each root, or its mirror image if that is smaller, kept `margin` from the circle."""
    radius = np.where(np.abs(roots) > 1 + ON_CIRCLE, np.abs(roots), 1)
    roots = roots / radius / radius
    return roots / np.maximum(np.abs(roots) / (1 - margin), 1)


def _product(name: str, roots: Complexes) -> float:
    if abs(np.log10(np.abs(roots)).sum()) > 300:
        raise Blame(name).error(f"the product of the {name} is beyond double precision")
    return float(np.prod(roots).real)
