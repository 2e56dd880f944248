"""From least squares (section 3.2) to minimax (section 3.3), by reweighting."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

import numpy as np

from ... import arguments
from ...arguments import Floats
from ...bands import Band
from ...errors import Blame
from ...filters import FIR
from ...numerics.newton import Local, Norm, descend, stages
from ...options import Symmetry
from ..linear.integrals import quadrature
from ..linear.solvers import by_qr
from ..linear.target import wide_bands
from ..linear_phase import checked_request
from .cautions import warn_of_transition_peak
from .exchange import assess
from .problem import Problem
from .rescue import negligible_error

MAX_LENGTH = 1001
MAX_LAWSON_LENGTH = 401
MAX_P = 512


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ReweightedFIR(FIR):
    """A filter between least squares and minimax (sections 3.2.3 and 3.3).

    Attributes
    ----------
    deviation : float
        The peak weighted error.
    norm : float
        The mean that was minimized: the p-th root of the mean p-th power of the weighted error,
        or for `lawson` its root mean square under `emphasis`. No filter has a lower peak error.
    frequencies, emphasis : ndarray
        The last least-squares fit: its frequencies, and the share of each in the squared error.
    iterations : int
    converged : bool
    history : tuple of ReweightedFIR
        Every iteration, if that was asked for.

    Examples
    --------
    >>> from fdlib.fir import remez
    >>> bands = [Band(0, 0.2, 1), Band(0.3, 0.5, 0)]
    >>> f = least_pth(21, bands, p=8)
    >>> f.norm < remez(21, bands).deviation < f.deviation
    True
    """

    deviation: float
    norm: float
    frequencies: Floats
    emphasis: Floats
    iterations: int
    converged: bool
    history: tuple["ReweightedFIR", ...] = ()

    _evidence = ("deviation", "norm", "iterations")


Progress = Callable[[ReweightedFIR], object]


def lawson(
    length: int,
    bands: Band | Iterable[Band],
    *,
    symmetry: Symmetry = "even",
    fs: float = 1.0,
    tolerance: float = 0.01,
    max_iterations: int = 1000,
    history: bool = False,
    progress: Progress | None = None,
) -> ReweightedFIR:
    """Approach the minimax filter of section 3.3 by Lawson's reweighted least squares.

    After each fit, the emphasis on every frequency is multiplied by the size of the error there.
    It gathers at the extremal frequencies, far more slowly than `remez` finds them.

    Parameters
    ----------
    length : int
        At most 401.
    tolerance : float, default 0.01
        Stop when the peak error is provably within this fraction of the optimum. At least 0.002.

    Other Parameters
    ----------------
    bands, symmetry, fs, max_iterations, history, progress
        As for `remez`.

    Examples
    --------
    >>> from fdlib.fir import remez
    >>> bands = [Band(0, 0.2, 1), Band(0.3, 0.5, 0)]
    >>> lawson(21, bands).deviation / remez(21, bands).deviation < 1.01
    True
    """
    form, checked, fs = checked_request(length, bands, symmetry, fs, MAX_LAWSON_LENGTH)
    tolerance = arguments.number("tolerance", tolerance, at_least=0.002)
    max_iterations = arguments.integer("max_iterations", max_iterations, at_most=10_000)
    progress = arguments.listener(progress)
    problem = Problem(form, checked, points_per_ripple=math.ceil(2.5 / math.sqrt(tolerance)))
    f, weight = problem.grid.f, problem.weight / problem.weight.max()
    # Start with each point's share of its band, so that the first fit is least squares.
    emphasis = np.maximum((f[problem.after] - f[problem.before]) / 2, 0.01 / len(f))
    negligible, steps = negligible_error(problem), []
    for iteration in range(1, max_iterations + 1):
        emphasis = emphasis / emphasis.sum()
        used = emphasis > 1e-10 * emphasis.max()
        coefficients = by_qr(form, f[used], problem.desired[used], (emphasis * weight**2)[used])
        error = np.abs(problem.grid_error(coefficients))
        norm, peak = math.sqrt(emphasis @ error**2), assess(problem, coefficients).peak
        step = ReweightedFIR(
            form.taps(coefficients), fs=fs, deviation=peak, norm=norm, frequencies=f * fs,
            emphasis=emphasis, iterations=iteration,
            converged=peak <= (1 + tolerance) * norm + negligible,
        )  # fmt: skip
        if history:
            steps.append(step)
        progress(step)
        if step.converged or not error.any():
            break
        emphasis = emphasis * np.maximum(error / error.max(), 1e-6)
    return _finished(problem, coefficients, replace(step, history=tuple(steps)))


def least_pth(
    length: int,
    bands: Band | Iterable[Band],
    *,
    p: float,
    symmetry: Symmetry = "even",
    fs: float = 1.0,
    max_iterations: int = 200,
    progress: Progress | None = None,
) -> ReweightedFIR:
    """The linear-phase Lp design: least squares at p = 2, and towards section 3.3 as p grows.

    It minimizes the integral of the p-th power of the weighted error. The weight multiplies the
    error *before* the power is taken, as in `remez`; `least_squares` takes the square of it.

    Parameters
    ----------
    length : int
        At most 1001.
    p : float
        From 1 to 512. For the limit as p grows, use `remez`.

    Other Parameters
    ----------------
    bands, symmetry, fs, max_iterations, progress
        As for `remez`, but every band must have some width.

    Examples
    --------
    >>> bands = [Band(0, 0.2, 1), Band(0.3, 0.5, 0)]
    >>> [round(least_pth(21, bands, p=p).deviation, 4) for p in (2, 8, 128)]
    [0.0278, 0.0155, 0.0117]
    """
    form, checked, fs = checked_request(length, bands, symmetry, fs, MAX_LENGTH)
    checked = wide_bands(checked, 1)
    p = arguments.number("p", p, at_least=1, at_most=MAX_P)
    max_iterations = arguments.integer("max_iterations", max_iterations, at_most=10_000)
    arguments.progress(progress)
    problem = Problem(form, checked)
    # A low power has corners and a high one has spikes, so both need extra points to integrate.
    points = form.length * math.ceil(8 / p + math.sqrt(p) / 2)
    f, share, desired, weight = quadrature(checked, points)
    rows, share, count = np.ascontiguousarray(form.basis(f).T), share / share.sum(), 0

    def model(x: Floats) -> Local:
        return Local(x @ rows - desired, lambda: (rows, None))

    def record(x: Floats, error: Floats) -> ReweightedFIR:
        # Newton's step for the p-th power is a least-squares fit with emphasis |E|^(p - 2).
        size = np.abs(weight * error)
        emphasis = share * np.maximum(size / (size.max() or 1), 1e-6) ** (norm.p - 2)
        return ReweightedFIR(
            form.taps(x), fs=fs, deviation=float(size.max()), norm=norm(error), frequencies=f * fs,
            emphasis=emphasis / emphasis.sum(), iterations=count, converged=False,
        )  # fmt: skip

    def report(x: Floats, error: Floats) -> None:
        nonlocal count
        count += 1
        if progress:
            progress(record(x, error))

    x, norm = by_qr(form, f, desired, share * weight**2), Norm(weight, share, 2)
    report(x, model(x).error)
    rounding = negligible_error(problem) / max(norm(model(x).error), 1e-300)
    converged = p == 2 or rounding >= 1
    for stage in [] if converged else stages(p, 1.5)[p > 2 :]:
        tolerance = (0.03 if stage < p else 1e-10 if p > 2 else 1e-6) + rounding / 100
        norm, steps = Norm(weight, share, stage), range(count, max_iterations)
        x, converged = descend(model, x, norm, tolerance, steps, report, near=True)
    last = replace(record(x, model(x).error), deviation=assess(problem, x).peak)
    return _finished(problem, x, replace(last, converged=converged))


def _finished(problem: Problem, coefficients: Floats, result: ReweightedFIR) -> ReweightedFIR:
    if not result.converged:
        Blame("max_iterations").warn(
            f"the reweighting had not settled after max_iterations={result.iterations}, with a "
            f"peak error of {result.deviation:.4g}",
            "allow more iterations, or use remez",
        )
    warn_of_transition_peak(problem, coefficients, result.fs)
    return result
