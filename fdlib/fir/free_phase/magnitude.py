"""Least p-th power approximation of a magnitude, with the phase left free (beyond section 4.1)."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from ... import arguments
from ...arguments import Complexes, Floats
from ...bands import Band, gaps
from ...errors import Blame
from ...filters import FIR
from ...numerics.newton import Curvature, Local, Norm, descend
from ..linear.integrals import quadrature
from ..linear.target import warn_of_peak, wide_bands
from .optimum import factored, magnitude_bands, minimum_phase
from .prototype import prototypes
from .reflection import minimum_phase_version

MAX_LENGTH = 256
MAX_P = 256
TOLERANCE = 1e-9  # stop when Newton's steps lower the norm by less than this fraction


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class MagnitudeFIR(FIR):
    """A minimum-phase filter whose magnitude error has the least Lp norm (section 4.1).

    Attributes
    ----------
    norm : float
        The p-th root of the mean, over the bands, of the p-th power of the weighted error.
    iterations : int
    converged : bool

    Examples
    --------
    >>> least_pth_magnitude(11, [Band(0, 0.2, 1), Band(0.3, 0.5, 0)], p=4).converged
    True
    """

    norm: float
    iterations: int
    converged: bool


class Descent(NamedTuple):
    """The norm after so many iterations."""

    iteration: int
    norm: float


def least_pth_magnitude(
    length: int,
    bands: Band | Iterable[Band],
    *,
    p: float,
    max_iterations: int = 1000,
    progress: Callable[[Descent], object] | None = None,
    fs: float = 1.0,
) -> MagnitudeFIR:
    """The filter, of any phase, whose magnitude error has the least Lp norm (section 4.1).

    The error is W (\\|H\\| - D), so the weight acts before the power is taken. Many filters share
    the best magnitude, and the one returned has minimum phase. Newton's method starts from the
    design of `minimum_phase`, which is the answer for infinite p.

    Parameters
    ----------
    length : int
        At most 256.
    bands : list of Band
        As for `minimum_phase`, but each must have some width.
    p : float
        From 2, for least squares, to 256; or ``math.inf``.
    max_iterations : int, default 1000
    progress : callable, optional
        Called after each Newton step with a record of `iteration` and `norm`.
    fs : float, default 1.0

    Warns
    -----
    DesignWarning
        If the iteration stops short of the optimum, or the gain has a peak between the bands.

    Examples
    --------
    >>> bands = [Band(0, 0.2, 1), Band(0.25, 0.5, 0)]
    >>> [round(least_pth_magnitude(21, bands, p=p).norm, 4) for p in (2, 8, math.inf)]
    [0.0132, 0.0256, 0.0371]
    """
    length = arguments.integer("length", length, at_most=MAX_LENGTH)
    fs = arguments.sample_rate(fs)
    bands, greatest = magnitude_bands(bands, fs)
    max_iterations = arguments.integer("max_iterations", max_iterations, at_most=100_000)
    progress = arguments.listener(progress)
    if isinstance(p, float) and p == math.inf:
        best = minimum_phase(length, bands)
        norm, count, converged = best.deviation, best.iterations, best.converged
        return MagnitudeFIR(best.taps, norm=norm, iterations=count, converged=converged, fs=fs)
    p = arguments.number("p", p, at_least=2, at_most=MAX_P)
    points = int((length + 8) * (2 + math.sqrt(p)))
    f, shares, gain, weights = quadrature(wide_bands(bands, 1.0), points)
    error = partial(_error, np.exp(-2j * np.pi * np.outer(np.arange(length), f)), gain)
    measure, iteration = Norm(weights, shares / shares.sum(), p), 0

    def report(_: Floats, error: Floats) -> None:
        nonlocal iteration
        iteration += 1
        progress(Descent(iteration, measure(error)))

    *_, start = prototypes(length, bands)
    taps = factored(start, length, bands, 1.0).taps
    converged = measure(error(taps).error) <= 1e-12 * gain.max() * weights.max()
    if not converged:
        taps, converged = descend(
            error, taps, measure, TOLERANCE, range(max_iterations), report, near=True
        )
    norm = measure(error(taps).error)
    if not converged:
        remedy = "raise max_iterations" if iteration == max_iterations else "try a shorter filter"
        Blame("max_iterations").warn(
            f"the norm of {norm:.4g} after {iteration} iterations may not be the least", remedy
        )
    taps = minimum_phase_version(FIR(taps)).taps
    result = MagnitudeFIR(taps, norm=norm, iterations=iteration, converged=converged, fs=fs)
    warn_of_peak(result, gaps(bands), greatest, "narrow that gap, or cover it with a light band")
    return result


def _error(waves: Complexes, gain: Floats, taps: Floats) -> Local:
    """|H| - D as a function of the taps, where H = taps @ waves."""
    response = taps @ waves
    magnitude = np.maximum(np.abs(response), 1e-300)

    def derivatives() -> tuple[Floats, Curvature]:
        # A change of the taps moves H along itself, which alters |H| at once, and across itself,
        # which alters |H| only by the square of the move.
        turned = waves * (response.conj() / magnitude)
        along, across = np.ascontiguousarray(turned.real), np.ascontiguousarray(turned.imag)
        return along, lambda v: (across * (v / magnitude)) @ across.T

    return Local(magnitude - gain, derivatives)
