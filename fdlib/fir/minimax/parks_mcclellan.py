"""Equiripple design by the Parks-McClellan algorithm (sections 3.3.2 to 3.3.4)."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import islice

from ... import arguments
from ...arguments import Floats
from ...bands import Band, normalized
from ...errors import warn
from ...filters import FIR
from ..linear_phase import LinearPhase
from .exchange import Trial, exchange
from .problem import Points, Problem
from .rescue import assess, damped_fit, shorter_fit

MAX_LENGTH = 16_385
CERTAIN = 1.002  # bounds this close prove a filter optimal


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Equiripple(FIR):
    """A minimax filter with the evidence that it is optimal (section 3.3.2).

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

    _evidence = ("deviation", "iterations", "converged")


def solve(
    problem: Problem, max_iterations: int, report: Callable[[Trial], None]
) -> tuple[Trial, str]:
    def run(reference: Points, best: Trial | None) -> Trial | None:
        for trial in islice(exchange(problem, reference), max_iterations):
            report(trial)
            if best is None or trial.peak <= best.peak * 1.00001:
                best = trial
        return best

    best = None
    if len(problem.grid.f) > problem.form.size:
        best = run(problem.first_reference(), None)
    if best and best.peak <= CERTAIN * best.lower:
        return best, ""
    if found := shorter_fit(problem):
        return assess(problem, found[1]), f"a shorter filter, of length {found[0]}, does as well"
    fit = assess(problem, damped_fit(problem))
    if best is None or fit.peak < best.peak:
        best = fit
    if fit.lower > 0:
        best = run(fit.extrema, best) or best
    if best.peak <= CERTAIN * best.lower:
        return best, ""
    fit = assess(problem, damped_fit(problem, 10))
    return min(best, fit, key=lambda t: t.peak), "rounding error hides the optimum"


def remez(
    length: int, bands: Band | Iterable[Band], *, symmetry: str = "even", fs: float = 1.0,
    grid_density: int | None = None, max_iterations: int = 200,
) -> Equiripple:  # fmt: skip
    """The linear-phase filter with the least peak weighted error (section 3.3.3).

    Examples
    --------
    >>> from fdlib import Band, fir
    >>> round(fir.remez(21, [Band(0, 0.33, 1), Band(0.37, 0.5, 0)]).deviation, 6)
    0.098977
    """
    fs = arguments.sample_rate(fs)
    form = LinearPhase.checked(length, symmetry, at_most=MAX_LENGTH)
    checked = normalized(bands, fs)
    form.refuse_forced_zeros(checked, fs)
    trials: list[Trial] = []
    best, doubt = solve(Problem(form, checked, grid_density), max_iterations, trials.append)
    if doubt:
        warn(doubt)
    return Equiripple(
        form.taps(best.coefficients), fs=fs, deviation=best.peak, lower_bound=best.lower,
        extremal_frequencies=best.extrema.f * fs, iterations=len(trials), converged=not doubt,
    )  # fmt: skip
