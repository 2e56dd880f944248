"""Chebyshev and least-squares approximation of a complex response (section 4.2)."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from ... import arguments
from ...arguments import Complexes, Floats
from ...bands import Band
from ...errors import Blame, wrong
from ...filters import FIR
from ...options import Target
from ..linear.integrals import quadrature
from ..linear.target import require_width, warn_of_jump
from .complex_problem import ComplexProblem
from .polygon import RANK, Bounds, smallest_polygon

MAX_CHEBYSHEV_LENGTH = 512
MAX_LEAST_SQUARES_LENGTH = 2048
MAX_ENTRIES = 30_000_000  # of the matrix of equations
MAX_CONSTRAINTS = 4_000_000


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ComplexFIR(FIR):
    """A filter fitted to a complex response, with the errors that it leaves (section 4.2).

    Attributes
    ----------
    deviation : float
        The peak of the weighted error W \\|D - H\\|, between the grid points too.
    band_errors : tuple of float
        The peak of \\|D - H\\| in each band, from low to high. Where a differentiator has gain,
        this and `deviation` are divided by 2 pi f.
    delay_range : (float, float)
        The least and the greatest group delay in the pass bands.

    Examples
    --------
    >>> f = complex_least_squares(15, [Band(0, 0.1, 1), Band(0.25, 0.5, 0)], delay=5)
    >>> np.round(f.delay_range, 1)
    array([4.9, 5.3])
    """

    deviation: float
    band_errors: tuple[float, ...]
    delay_range: tuple[float, float]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ComplexChebyshevFIR(ComplexFIR):
    """A `ComplexFIR` with the evidence of its linear programme (section 4.2.1).

    Attributes
    ----------
    lower_bound : float
        The distance from the centre of the smallest polygon to its sides. No filter of this length
        has all its weighted errors, those of delay and phase included, below it.
    iterations : int

    Examples
    --------
    >>> f = complex_chebyshev(15, [Band(0, 0.1, 1), Band(0.25, 0.5, 0)], delay=5, sides=8)
    >>> round(f.deviation / f.lower_bound, 2)  # the corners of an octagon
    1.08
    """

    lower_bound: float
    iterations: int


def complex_chebyshev(
    length: int,
    bands: Band | Iterable[Band],
    *,
    delay: float,
    target: Target = "bandpass",
    sides: int = 16,
    delay_weight: float = 0.0,
    phase_weight: float = 0.0,
    grid_density: int | None = None,
    max_iterations: int = 300,
    progress: Callable[[Bounds], object] | None = None,
    fs: float = 1.0,
) -> ComplexChebyshevFIR:
    """The filter with the least peak weighted complex error (section 4.2.1, Program 7).

    The desired response is D(f) = gain(f) exp(-j 2 pi f delay). By the real rotation theorem a
    polygon stands in for the circle \\|D - H\\| = constant, which makes the problem a linear
    programme. A request for linear phase, with delay (length - 1) / 2, needs no polygon and gives
    the filter of `remez`.

    Parameters
    ----------
    length : int
        At most 512.
    bands : list of Band
        Gains may be complex. To equalize a filter `g`, use ``lambda f: 1 / g.response(f)``; then
        `delay` is that of `g` and the equalizer together.
    delay : float
        In samples; it need not be a whole number.
    target : {"bandpass", "differentiator", "hilbert"}, default "bandpass"
        Multiplies the gain by 1, by j 2 pi f / fs, or by -j. Where a differentiator has gain, its
        error is relative.
    sides : int, default 16
        An even number from 4 to 256. The peak error is within a factor 1 / cos(pi / sides) of the
        least possible: 2% for 16 sides and 0.12% for 64.
    delay_weight, phase_weight : float, default 0.0
        Weights on the pass bands' errors in group delay (samples, equation 4.25) and in phase
        (radians). Both errors are linearized, which is accurate while the complex error is small.
    grid_density : int, optional
        Use the book's grid, with this many points for each tap; its examples have 16. The default
        grid has 32, or 16 past length 100, and more when the bands are narrow.
    max_iterations : int, default 300
    progress : callable, optional
        Called after each iteration with a record of `iteration` and of `lower` and `upper` bounds
        on the size of the polygon.
    fs : float, default 1.0

    Raises
    ------
    DesignError
        If a band asks for an imaginary response at 0 or `fs` / 2, which real taps cannot give, or
        if the linear programme does not converge.

    Warns
    -----
    DesignWarning
        If the length cannot deliver the delay, if the gain has a peak between the bands, or if it
        is asked to jump where two bands touch.

    See Also
    --------
    complex_least_squares : The least squared error.
    minimum_phase : The best magnitude, whatever the phase.

    Examples
    --------
    >>> bands = [Band(0, 0.1, 0, 10), Band(0.15, 0.28, 1), Band(0.33, 0.5, 0, 10)]
    >>> f = complex_chebyshev(31, bands, delay=12)  # Example 4.2
    >>> np.round(f.band_errors, 4), np.round(f.delay_range, 1)
    (array([0.0076, 0.076 , 0.0076]), array([11.1, 13.3]))
    """
    length = arguments.integer("length", length, at_most=MAX_CHEBYSHEV_LENGTH)
    problem = ComplexProblem(length, bands, delay, target, delay_weight, phase_weight, fs)
    sides = arguments.integer("sides", sides, at_least=4, at_most=256)
    if sides % 2:
        raise wrong("sides", sides, "must be even, so that errors of both signs count alike")
    max_iterations = arguments.integer("max_iterations", max_iterations, at_most=10_000)
    progress = arguments.listener(progress)
    lost, message = problem.unreachable_end()
    if lost > 0.9999:
        raise Blame("bands", "delay").error(*message)

    if grid_density is None:
        grids = [problem.grid(band, 32 if length <= 100 else 16) for band in problem.bands]
    else:
        grids = problem.classic_grids(grid_density)
    if (count := sides * _count_equations(problem, grids)) > MAX_CONSTRAINTS:
        raise Blame("length", "sides").error(
            f"length={length} with sides={sides} makes {count} constraints, over {MAX_CONSTRAINTS}",
            "use fewer sides or a smaller grid_density",
        )
    parts = [part for k, f in enumerate(grids) for part in problem.equations(k, f)]
    system: Complexes = np.concatenate([weight[:, None] * rows for rows, weight, _ in parts])
    freedom, sides = problem.freedom(), 4 if problem.form else sides
    matrix, wanted = system[:, :-1] @ freedom, system[:, -1]
    solution, bounds = smallest_polygon(matrix, wanted, sides, max_iterations, progress)

    taps = freedom @ solution
    if lost * np.abs(wanted).max() > 0.9 * bounds.upper and lost > 1e-3:
        Blame("bands", "delay").warn(*message)
    least = max(bounds.lower, 1e-9 * np.abs(wanted).max())  # a smaller jump is only rounding
    warn_of_jump([problem.plain_band(k) for k in range(len(grids))], least, problem.fs)
    return ComplexChebyshevFIR(
        taps, **problem.assess(taps),
        lower_bound=bounds.lower, iterations=bounds.iteration, fs=problem.fs,
    )  # fmt: skip


def complex_least_squares(
    length: int,
    bands: Band | Iterable[Band],
    *,
    delay: float,
    target: Target = "bandpass",
    delay_weight: float = 0.0,
    phase_weight: float = 0.0,
    grid_density: int | None = None,
    fs: float = 1.0,
) -> ComplexFIR:
    """The filter with the least weighted squared complex error (section 4.2.2, Program 8).

    Every weight multiplies a *squared* error, as in equation 4.27 and `least_squares`. Program 8
    weights the error before squaring it, so the weight of 10 in Example 4.5 is 100 here.

    Parameters
    ----------
    length : int
        At most 2048.
    bands, delay, target, delay_weight, phase_weight, fs
        As for `complex_chebyshev`.
    grid_density : int, optional
        Sum the error over the book's grid, with this many points for each tap. By default it is
        integrated, and every band must have some width.

    Warns
    -----
    DesignWarning
        If the length cannot deliver the delay, if the gain has a peak between the bands, or if a
        band asks for a mostly imaginary response at 0 or `fs` / 2.

    Examples
    --------
    >>> f = complex_least_squares(4, Band(0, 0.25, 1), delay=1.3)  # a fractional delay
    >>> f.taps.round(2), np.round(f.delay_range, 1)
    (array([-0.09,  0.8 ,  0.34, -0.07]), array([1.2, 1.3]))
    """
    length = arguments.integer("length", length, at_most=MAX_LEAST_SQUARES_LENGTH)
    problem = ComplexProblem(length, bands, delay, target, delay_weight, phase_weight, fs)
    if grid_density is None:
        require_width(problem.bands, problem.fs, "give a grid_density")
        nodes = [_nodes(problem, band) for band in problem.bands]
    else:
        nodes = [(f, np.ones(len(f))) for f in problem.classic_grids(grid_density)]
    _count_equations(problem, [f for f, _ in nodes])

    blocks = []
    for k, (f, share) in enumerate(nodes):
        for rows, weight, where in problem.equations(k, f):
            rows *= np.sqrt(weight * share[where])[:, None]
            blocks += [rows.real, rows.imag] if rows.imag.any() else [rows.real]
    system, freedom = np.concatenate(blocks), problem.freedom()
    taps = freedom @ np.linalg.lstsq(system[:, :-1] @ freedom, system[:, -1], rcond=RANK)[0]

    lost, message = problem.unreachable_end()
    if lost > 0.5:
        Blame("bands", "delay").warn(*message)
    return ComplexFIR(taps, **problem.assess(taps), fs=problem.fs)


def _nodes(problem: ComplexProblem, band: Band) -> tuple[Floats, Floats]:
    """Frequencies and their shares, with which a sum over the band is an integral."""

    def blend(f: Floats) -> Floats:  # real, and as rough as the complex gain
        gain = band.gain_at(f)
        return gain.real + np.pi * gain.imag

    span = max(problem.length, abs(problem.delay), problem.length - problem.delay)
    probe = Band(band.low, band.high, blend if callable(band.gain) else 1, band.weight)
    return quadrature([probe], int(span) + 1)[:2]


def _count_equations(problem: ComplexProblem, grids: list[Floats]) -> int:
    """At most how many there will be. Raises if they would not fit in memory."""
    count = sum(map(len, grids)) * (1 + bool(problem.delay_weight) + bool(problem.phase_weight))
    if count * problem.length > MAX_ENTRIES:
        raise Blame("length").error(
            f"length={problem.length} makes {count} equations here, which is too many",
            "shorten the filter, or use fewer bands or a smaller grid_density",
        )
    return count
