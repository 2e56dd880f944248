"""The least integral squared error over any bands (sections 3.2.2, 3.2.3.2 and 3.2.3.3)."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, cast

import numpy as np

from ... import arguments
from ...arguments import Floats
from ...bands import Band, gaps
from ...errors import Blame, DesignError, bad_bands, blaming, wrong
from ...filters import FIR
from ...filters.finite import MAX_LENGTH
from ...numerics.toeplitz import Progress
from ...options import Symmetry
from ..linear_phase import LinearPhase
from ..minimax.waves import Waves
from . import solvers
from .integrals import MAX_QUADRATURE_LENGTH, moments, quadrature
from .target import gain_and_weight, is_flat, warn_of_peak, wide_bands

MAX_DENSE_LENGTH = 4097
# The condition number grows as exp(pi * length * gap), so past this product it is over 1e10.
HOPELESS = 10


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class LeastSquaresFIR(FIR):
    """A least-squares filter, with the error that it leaves (section 3.2.2).

    Attributes
    ----------
    squared_error : float
        The weighted integral squared error, as defined by the function `squared_error`.

    Examples
    --------
    >>> f = least_squares(21, [Band(0, 0.25, 1), Band(0.25, 0.5, 0)])
    >>> round(f.squared_error, 5)
    0.0101
    """

    squared_error: float


def least_squares(
    length: int,
    bands: Band | Iterable[Band],
    *,
    symmetry: Symmetry = "even",
    fs: float = 1.0,
    progress: Progress | None = None,
) -> LeastSquaresFIR:
    """The linear-phase filter with the least weighted integral squared error (section 3.2.2).

    The weight multiplies the *squared* error, as in equation 3.21 and SciPy's ``firls``, so a
    weight of 100 here has about the effect of 10 in a Chebyshev design.

    Parameters
    ----------
    length : int
        Odd or even, at most 65,537. When the bands leave no gap and share one constant weight, the
        answer is the truncated ideal response and the limits are those of `windowed`.
    bands : list of Band
        Gains and weights may be numbers, slopes or functions. Gaps are "don't care". Weights may
        differ by a factor of 1e20 between bands, or 1e10 beyond length 4097.
    symmetry : {"even", "odd"}, default "even"
        With odd symmetry the response is j times the gain, delayed.
    fs : float, default 1.0
    progress : callable, optional
        Called with the fraction done while the equations of a filter of over 4097 taps are solved.

    Warns
    -----
    DesignWarning
        If the gain in a gap is over 1.5 times the greatest gain in the bands; or for a full-band
        differentiator of odd length, whose gain must fall to zero at `fs` / 2.

    See Also
    --------
    discrete_least_squares : Fit samples in place of bands.
    spline_transition : Shape the transition, and need no equations.
    remez : The least peak error.

    Examples
    --------
    >>> f = least_squares(7, [Band(0, 0.1, 1), Band(0.3, 0.5, 0, weight=10)])
    >>> f.amplitude([0, 0.1, 0.3, 0.5]).round(2)
    array([1.08, 0.82, 0.03, 0.01])
    """
    form = LinearPhase.checked(length, symmetry, at_most=MAX_LENGTH)
    fs = arguments.sample_rate(fs)
    bands = wide_bands(bands, fs)
    _check_forced_zeros(form, bands, fs)
    progress = arguments.listener(progress)
    gains, lightest, heaviest = zip(*map(_extremes, bands), strict=True)
    unspecified = gaps(bands)
    varied = min(lightest) < max(heaviest) or any(callable(band.weight) for band in bands)
    uniform = not (unspecified or varied)
    if not uniform and form.length > MAX_QUADRATURE_LENGTH:
        fault = f"is over {MAX_QUADRATURE_LENGTH}, the limit with gaps or unequal weights"
        remedy = "for a longer filter use spline_transition or windowed"
        raise wrong("length", form.length, fault, remedy)
    spread = 1e20 if form.length <= MAX_DENSE_LENGTH else 1e10
    if max(heaviest) > spread * min(heaviest):
        raise bad_bands(
            f"weights from {min(heaviest):g} to {max(heaviest):g} would lose the lightest band in "
            "rounding error",
            f"at this length keep them within a factor of {spread:g}",
        )

    widest = max((high - low for low, high in unspecified), default=0)
    hopeless = form.length <= MAX_DENSE_LENGTH and widest * form.length > HOPELESS
    solved = (
        None if hopeless else _by_normal_equations(form, bands, uniform, max(heaviest), progress)
    )
    coefficients, error = solved or _by_quadrature(form, bands)
    result = LeastSquaresFIR(form.taps(coefficients), squared_error=max(error, 0.0), fs=fs)
    remedy = "narrow that gap, or cover it with a band of small weight"
    warn_of_peak(result, unspecified, max(gains), remedy)
    return result


def _check_forced_zeros(form: LinearPhase, bands: Sequence[Band], fs: float) -> None:
    """Refuse them, except in a type 3 differentiator such as that of Example 3.7."""
    first = bands[0]
    rises_throughout = (first.low, first.high) == (0, 0.5) and first.gain_at([0])[0] == 0
    try:
        form.refuse_forced_zeros(bands, fs)
    except DesignError as error:
        if form.type != 3 or not rises_throughout:
            raise
        Blame(*error.arguments).warn(error.cause, error.remedy)


def _extremes(band: Band) -> tuple[Any, Any, Any]:
    """The greatest gain in a band, and the least and greatest weight."""
    if is_flat(band):
        return abs(cast(float, band.gain)), band.weight, band.weight
    gain, weight = gain_and_weight(band, np.linspace(band.low, band.high, 129))
    return np.abs(gain).max(), weight.min(), weight.max()


def _by_normal_equations(
    form: LinearPhase, bands: Sequence[Band], uniform: bool, weight: float, report: Progress
) -> tuple[Floats, float] | None:
    """The coefficients and their error, unless too many digits would be lost."""
    lags = form.lags
    projections = moments(bands, lambda gain, weight: weight * gain, lags)
    right = projections.imag if form.odd else projections.real
    coefficients: Floats | None
    if uniform:  # the cosines are orthogonal, so the normal equations are already solved
        coefficients = np.where(lags == 0, 2, 4) * right / weight
    else:
        spectrum = moments(bands, lambda gain, weight: weight, np.arange(float(form.length))).real
        if form.length > MAX_DENSE_LENGTH:
            coefficients = solvers.by_schur(form, spectrum, right, report)
        elif (coefficients := solvers.by_cholesky(form, spectrum, right)) is None:
            return None
    energy = moments(bands, lambda gain, weight: weight * gain**2, np.zeros(1))[0].real
    error = float(2 * (energy - coefficients @ right))  # the error is orthogonal to the fit
    rounding = 1e-9 * weight * (coefficients @ coefficients)
    if error < rounding and form.length <= MAX_QUADRATURE_LENGTH:
        error = _integrated_error(FIR(form.taps(coefficients)), bands)
    return coefficients, error


def _by_quadrature(form: LinearPhase, bands: Sequence[Band]) -> tuple[Floats, float]:
    f, df, gain, weight = quadrature(bands, form.length, fewest=True)
    coefficients = solvers.by_qr(form, f, gain, weight * df)
    errors = Waves(form, f).amplitude(coefficients) - gain
    return coefficients, float(2 * (weight * df) @ errors**2)


def squared_error(filter: FIR, bands: Band | Iterable[Band]) -> float:
    """The weighted integral squared error of a linear-phase filter (sections 3.2.2 and 3.2.3.3).

    This is the integral of W (A - D)^2 over the bands and their mirror images at negative
    frequencies, with frequency in cycles per sample. Without gaps or weights it is equation 3.23.

    Parameters
    ----------
    filter : FIR
        With even or odd symmetry, and at most 65,537 taps.
    bands : list of Band
        In the units of the filter's `fs`.

    Examples
    --------
    >>> round(squared_error(FIR([0.5]), [Band(0, 0.25, 1), Band(0.25, 0.5, 0)]), 6)
    0.25
    """
    filter = arguments.instance("filter", filter, FIR)
    with blaming("filter"):
        arguments.integer("the filter's length", filter.length, at_most=MAX_QUADRATURE_LENGTH)
    return _integrated_error(filter, wide_bands(bands, filter.fs))


def _integrated_error(filter: FIR, bands: Sequence[Band]) -> float:
    f, df, gain, weight = quadrature(bands, filter.length)
    return float(2 * (weight * df) @ (filter.amplitude(f * filter.fs) - gain) ** 2)
