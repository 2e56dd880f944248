"""Least p-th power approximation of a magnitude, with the phase left free (beyond section 4.1)."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ... import arguments
from ...arguments import Floats
from ...bands import Band
from ...errors import warn
from ...filters import FIR
from ..linear.integrals import quadrature
from ..linear.target import gaps, warn_of_peak, wide_bands
from .optimum import factored, magnitude_bands, minimum_phase
from .prototype import best_prototype
from .reflection import minimum_phase_version

MAX_LENGTH = 256
MAX_P = 256
TOLERANCE = 1e-9  # stop when a Newton step promises to lower the norm by less than this fraction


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

    _evidence = ("norm", "iterations", "converged")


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
    arguments.progress(progress)
    if isinstance(p, float) and p == math.inf:
        best = minimum_phase(length, bands)
        return MagnitudeFIR(
            best.taps,
            norm=best.deviation,
            iterations=best.iterations,
            converged=best.converged,
            fs=fs,
        )
    p = arguments.number("p", p, at_least=2, at_most=MAX_P)
    objective = _Objective(length, wide_bands(bands, 1.0), p)

    taps = factored(best_prototype(length, bands), length, bands, 1.0).taps
    norm, converged, iteration = objective.norm(taps), False, 0
    while iteration < max_iterations and not converged:
        taps, lowered, converged = objective.improve(taps, norm)
        if not lowered < norm:
            break
        norm, iteration = lowered, iteration + 1
        if progress is not None:
            progress(Descent(iteration, norm))
    if not converged:
        remedy = "raise max_iterations" if iteration == max_iterations else "try a shorter filter"
        warn(f"the norm of {norm:.4g} after {iteration} iterations may not be the least; {remedy}")
    taps = minimum_phase_version(FIR(taps)).taps
    result = MagnitudeFIR(taps, norm=norm, iterations=iteration, converged=converged, fs=fs)
    warn_of_peak(result, gaps(bands), greatest, "narrow that gap, or cover it with a light band")
    return result


class _Objective:
    """The Lp norm of the magnitude error, as a function of the taps."""

    def __init__(self, length: int, bands: tuple[Band, ...], p: float) -> None:
        f, share, self.gain, self.weight = quadrature(bands, int((length + 8) * (2 + math.sqrt(p))))
        self.waves = np.exp(-2j * np.pi * np.outer(f, np.arange(length)))
        self.share, self.p = share / share.sum(), p
        self.negligible = 1e-12 * self.gain.max() * self.weight.max()
        self.damping = 1e-3

    def norm(self, taps: Floats) -> float:
        error = self.weight * np.abs(np.abs(self.waves @ taps) - self.gain)
        peak = error.max() or 1.0
        return float(peak * (self.share @ (error / peak) ** self.p) ** (1 / self.p))

    def improve(self, taps: Floats, norm: float) -> tuple[Floats, float, bool]:
        """One damped Newton step: the taps, their norm, and whether there is no more to gain."""
        if norm <= self.negligible:
            return taps, norm, True
        response = self.waves @ taps
        magnitude = np.maximum(np.abs(response), 1e-300)
        error = self.weight * (magnitude - self.gain) / norm
        # A change of the taps moves H along itself, which alters |H| at once, and across itself,
        # which alters |H| only by the square of the move.
        turned = self.waves * (response.conj() / magnitude * self.weight / norm)[:, None]
        along, across = np.ascontiguousarray(turned.real), np.ascontiguousarray(turned.imag)
        emphasis = self.share * np.abs(error) ** (self.p - 2)
        gradient = (emphasis * error) @ along
        steep = (self.p - 1) * (along.T * emphasis) @ along
        curved = (across.T * (emphasis * (1 - self.gain / magnitude))) @ across
        values, vectors = np.linalg.eigh(steep + curved)
        slopes, values = gradient @ vectors, np.abs(values) + 1e-16 * values[-1]
        promise = float(slopes @ (slopes / values))

        # Damping shortens the step in the directions that mostly turn the phase. Turning it
        # also swells |H|, so a second step, across the valley, takes that back.
        scale = 1 / (norm / self.weight.min() * self.gain.max())
        for _ in range(30):
            damped = values + self.damping * scale
            step = -vectors @ (slopes / damped)
            swell = self.weight * (np.abs(self.waves @ (taps + step)) - magnitude) / norm
            swell = np.where(self.gain > magnitude / 2, swell - along @ step, 0)
            step -= vectors @ ((self.p - 1) * (emphasis * swell) @ along @ vectors / damped)
            if (lowered := self.norm(taps + step)) < norm:
                self.damping /= 4
                return taps + step, lowered, promise < TOLERANCE
            self.damping = max(4 * self.damping, 1e-9)
        return taps, norm, promise < 1e-5
