"""What quantized coefficients do to poles (sections 8.1.1 and 8.2.1)."""

from typing import Literal

import numpy as np

from ... import arguments
from ...arguments import Complexes
from ...errors import bad_filter
from ...filters import IIR

Shape = Literal["direct", "direct1", "direct2", "transposed", "coupled"]


def pole_sensitivity(filter: IIR) -> Complexes:
    """How fast each pole moves with each coefficient of a direct form (section 8.1.1).

    This is equation 8.10. It holds while a pole moves much less than its distance to the next.

    Parameters
    ----------
    filter : IIR
        With distinct poles.

    Returns
    -------
    ndarray
        Row m and column k - 1 hold the derivative of ``filter.poles[m]`` with respect to a(k).

    Examples
    --------
    >>> pole_sensitivity(IIR([], [0.8, 0.9], 1)).real.round(6)
    array([[  8.,  10.],
           [ -9., -10.]])
    """
    poles = arguments.instance("filter", filter, IIR).poles
    gaps = poles[:, None] - poles + np.eye(len(poles))
    with np.errstate(all="ignore"):
        result = -np.vander(poles) / gaps.prod(axis=1)[:, None]
    if not np.isfinite(result).all():
        raise bad_filter(
            "the filter has repeated or extremely crowded poles, whose sensitivity is unbounded",
            "ask about one section at a time",
        )
    return result


def pole_grid(bits: int, *, structure: Shape = "direct") -> Complexes:
    """Every stable pole above the real axis that a second-order section can have (section 8.2.1).

    Parameters
    ----------
    bits : int
        The word length, from 2 to 11, of two coefficients that are fractions of 1.
    structure : {"direct", "direct1", "direct2", "transposed", "coupled"}
        The names are those of `realize`. The first four store the pole's real part, -a1 / 2, and
        its squared radius, a2, so they share one grid. A coupled section stores the real and the
        imaginary part. The other structures scale their coefficients, and have no fixed grid.

    See Also
    --------
    pole_sensitivity : How far rounding moves the poles of a given filter.

    Examples
    --------
    >>> pole_grid(2).round(3)
    array([-0.5+0.5j  ,  0. +0.707j,  0.5+0.5j  ])
    """
    levels = 1 << (arguments.integer("bits", bits, at_least=2, at_most=11) - 1)
    structure = arguments.option("structure", structure, Shape)
    real, other = np.meshgrid(np.arange(1 - levels, levels) / levels, np.arange(1, levels) / levels)
    height = other**2 if structure == "coupled" else other - real**2  # the imaginary part, squared
    keep = (height > 0) & (real**2 + height < 1)
    return real[keep] + 1j * np.sqrt(height[keep])
