"""Equiripple design by the Parks-McClellan algorithm (sections 3.3.2 to 3.3.4)."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from numpy.typing import ArrayLike

from ... import arguments
from ...arguments import Floats
from ...bands import Band
from ...errors import Blame, Remedy, bad_bands
from ...filters import FIR
from ...options import Symmetry
from ..linear_phase import LinearPhase, checked_request
from .cautions import warn_of_doubts, warn_of_transition_peak
from .exchange import Trial
from .problem import Problem
from .rescue import MAX_ITERATIONS, Outcome, solve
from .start import trials_from

MAX_LENGTH = 16_385
MAX_GRID = 200_000


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class RemezStep(FIR):
    """The filter of one iteration of the exchange (section 3.3.3).

    Attributes
    ----------
    reference : ndarray
        The trial set: r + 1 frequencies at which the weighted error alternates.
    level : float
        The size of the error there, which is at most the optimum and rises at every step.
    deviation : float
        The peak weighted error, which is at least the optimum. In early steps it is an estimate.

    Examples
    --------
    >>> from fdlib import Band, fir
    >>> f = fir.remez(13, [Band(0, 0.2, 1), Band(0.3, 0.5, 0)], history=True)
    >>> f.history[0].level < f.deviation < f.history[0].deviation
    True
    """

    reference: Floats
    level: float
    deviation: float


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class EquirippleFIR(FIR):
    """A minimax filter, with the evidence that it is optimal (section 3.3.2).

    Attributes
    ----------
    deviation : float
        The peak weighted error of these taps. A band's own ripple is this over its weight.
    lower_bound : float
        No filter of this length and symmetry has a smaller peak error on the same bands.
    extremal_frequencies : ndarray
        Where the error peaks with alternating signs: r + 1 frequencies, if `converged`.
    iterations : int
    converged : bool
        Whether `deviation` is within 0.2% of `lower_bound`. They usually agree to six digits.
    history : tuple of RemezStep
        Every iteration, if that was asked for.

    Examples
    --------
    >>> from fdlib import Band, fir
    >>> f = fir.remez(13, [Band(0, 0.2, 1), Band(0.3, 0.5, 0)])
    >>> f.converged, len(f.extremal_frequencies)
    (True, 8)
    """

    deviation: float
    lower_bound: float
    extremal_frequencies: Floats
    iterations: int
    converged: bool
    history: tuple[RemezStep, ...] = ()

    _evidence = ("deviation", "iterations", "converged")


def remez(
    length: int,
    bands: Band | Iterable[Band],
    *,
    symmetry: Symmetry = "even",
    fs: float = 1.0,
    grid_density: int | None = None,
    reference: ArrayLike | None = None,
    max_iterations: int = MAX_ITERATIONS,
    history: bool = False,
    progress: Callable[[RemezStep], object] | None = None,
) -> EquirippleFIR:
    """The linear-phase filter with the least peak weighted error (section 3.3.3, Program 6).

    Parameters
    ----------
    length : int
        The number of taps, at most 16,385.
    bands : Band or list of Band
        The desired amplitude and the weight on its error. Between bands nothing is controlled.
        Weights may differ by a factor of 1e12.
    symmetry : {"even", "odd"}, default "even"
        With odd symmetry the response is j times the amplitude, apart from the delay.
    fs : float, default 1.0
        The sampling rate.
    grid_density : int, optional
        By default the error is minimized at every frequency in the bands. Given a density, only
        a grid with that many points to each coefficient counts, in `deviation` too. The book
        uses 16.
    reference : array_like, optional
        The first trial set: one frequency more than there are free coefficients. The default is
        placed where the ripples are expected, which is what makes long designs converge.
    max_iterations : int, default 250
    history : bool, default False
        Keep every iteration in the result.
    progress : callable, optional
        Called with the `RemezStep` of each iteration.

    Returns
    -------
    EquirippleFIR

    Warns
    -----
    DesignWarning
        If the taps cannot be proved optimal, with the reason; if a shorter filter does as well;
        or if the gain peaks between the bands.

    See Also
    --------
    fdlib.design : Find the length that a specification needs.
    least_squares : The least energy of error, in place of the least peak.
    linear_program : Limit the gain between the bands too.
    minimum_phase : Less delay, without linear phase.

    Examples
    --------
    >>> from fdlib import Band, fir
    >>> bands = [Band(0, 0.33, 1), Band(0.37, 0.5, 0)]
    >>> round(fir.remez(21, bands).deviation, 6)
    0.098977
    >>> round(fir.remez(21, bands, grid_density=16).deviation, 7)  # Example 3.14
    0.0988697
    """
    form, checked, fs = checked_request(length, bands, symmetry, fs, MAX_LENGTH)
    max_iterations = arguments.integer("max_iterations", max_iterations, at_most=10_000)
    if grid_density is not None:
        grid_density = arguments.integer(
            "grid_density", grid_density, at_most=MAX_GRID // form.size
        )
    arguments.progress(progress)
    steps = []

    def report(trial: Trial) -> None:
        step = RemezStep(
            form.taps(trial.coefficients), fs=fs,
            reference=trial.reference.f * fs, level=trial.level, deviation=trial.peak,
        )  # fmt: skip
        if history:
            steps.append(step)
        if progress:
            progress(step)

    problem = Problem(form, checked, grid_density)
    if grid_density is not None and len(problem.grid.f) <= form.size:
        raise Blame("grid_density").error(
            f"grid_density={grid_density} puts only {len(problem.grid.f)} points in these bands, "
            f"for {form.size} coefficients",
            Remedy("raise it or leave it out", {"grid_density": None}),
        )
    if (spread := problem.typical_weights.max() / problem.typical_weights.min()) > 1.01e12:
        raise bad_bands(
            f"the bands' weights differ by a factor of {spread:.3g}, so rounding error in one "
            "would swamp the other",
            "keep them within 1e12",
        )
    start = None
    if reference is not None:
        given = arguments.vector("reference", reference, at_most=MAX_LENGTH) / fs
        start = trials_from(problem, problem.given_reference(given))
    outcome = solve(problem, max_iterations, report if history or progress else None, start)
    warn_of_doubts(problem, outcome, max_iterations, fs)
    warn_of_transition_peak(problem, outcome.best.coefficients, fs)
    return equiripple(form, outcome, fs, tuple(steps))


def equiripple(
    form: LinearPhase, outcome: Outcome, fs: float, history: tuple[RemezStep, ...] = ()
) -> EquirippleFIR:
    """The filter that an exchange ended with."""
    best = outcome.best
    return EquirippleFIR(
        form.taps(best.coefficients), fs=fs, deviation=best.peak, lower_bound=best.lower,
        extremal_frequencies=best.extrema.f * fs, iterations=outcome.iterations,
        converged=outcome.converged, history=history,
    )  # fmt: skip
