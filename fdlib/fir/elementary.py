"""The simplest FIR filters: moving averages and the factors of linear phase (chapter 2)."""

import numpy as np

from .. import arguments
from ..errors import wrong
from ..filters import FIR
from ..filters.finite import MAX_LENGTH


def moving_average(length: int, *, fs: float = 1.0) -> FIR:
    """The mean of the last `length` samples (section 2.1).

    Its gain is 1 at zero frequency and 0 at every other multiple of `fs` / `length`.

    Parameters
    ----------
    length : int
    fs : float, default 1.0

    Examples
    --------
    >>> moving_average(4).apply([4, 4, 4, 4, 8])
    array([1., 2., 3., 4., 5.])
    """
    length = arguments.integer("length", length, at_most=MAX_LENGTH)
    return FIR(np.full(length, 1 / length), fs=fs)


def constellation(zero: complex, *, fs: float = 1.0) -> FIR:
    """The shortest real linear-phase filter that has a given zero (section 2.2.3).

    Real taps bring in the zero's conjugate, and symmetry its reciprocal. Some of the four may
    coincide, so the length is 2, 3 or 5 (equations 2.35 to 2.40). The first tap is 1.

    Parameters
    ----------
    zero : complex
        A point of the z-plane whose radius is between 1e-6 and 1e6.
    fs : float, default 1.0

    Examples
    --------
    >>> constellation(0.5).taps
    array([ 1. , -2.5,  1. ])
    >>> constellation(0.5j).taps
    array([1.  , 0.  , 4.25, 0.  , 1.  ])
    """
    z = complex(arguments.vector("zero", zero, at_most=1, allow_complex=True)[0])
    if not 1e-6 <= abs(z) <= 1e6:
        raise wrong("zero", z, "must have a radius between 1e-6 and 1e6")
    on_circle, on_axis = abs(abs(z) - 1) < 1e-12, abs(z.imag) < 1e-12 * abs(z)
    w = z + 1 / z  # a zero and its reciprocal give the factor 1 - w / z + 1 / z^2
    if on_circle and on_axis:
        taps = [1, -np.sign(z.real)]
    elif on_circle or on_axis:
        taps = [1, -w.real, 1]
    else:
        taps = [1, -2 * w.real, 2 + abs(w) ** 2, -2 * w.real, 1]
    return FIR(np.array(taps) + 0.0, fs=fs)
