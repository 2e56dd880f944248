"""What the user of a minimax design should be told about it (section 3.3.4)."""

import numpy as np

from ...arguments import Floats
from ...bands import gaps
from ...errors import Blame, Remedy
from ...filters import FIR
from ..linear.target import peak_gains, warn_of_jump
from .exchange import assess
from .problem import Problem
from .rescue import Outcome


def warn_of_doubts(problem: Problem, outcome: Outcome, max_iterations: int, fs: float) -> None:
    """Say why the result is not the optimum, or why the optimum is not what was meant."""
    best, length = outcome.best, problem.form.length
    bounds = f"the peak error is {best.peak:.4g}, and the optimum is at least {best.lower:.4g}"
    if outcome.enough is not None and problem.form.size == 1:
        return  # an exact fit, and nothing is shorter
    if outcome.enough is not None:
        padded = f" and is really of length {outcome.enough}, padded with zeros"
        Blame("length").warn(
            f"length={length} is more than these bands need: the optimum is below rounding error. "
            f"This one has an error of {best.peak:.1g}{padded * (outcome.enough < length)}",
            "a shorter filter does as well",
        )
        return
    if not outcome.converged and outcome.iterations == max_iterations:
        Blame("max_iterations").warn(
            f"the exchange was stopped by max_iterations={max_iterations}: {bounds}", "raise it"
        )
    elif not outcome.converged:
        Blame("length", "bands").warn(
            f"rounding error keeps this filter from being proved optimal: {bounds}",
            "use a shorter filter, less extreme weights, or narrower gaps between the bands",
        )
    warn_of_jump(problem.bands, best.peak, fs)
    if problem.grid_density is not None:
        peak = assess(Problem(problem.form, problem.bands), best.coefficients).peak
        if peak > 1.25 * best.peak:
            Blame("grid_density").warn(
                f"between the points of grid_density={problem.grid_density} the error reaches "
                f"{peak:.4g}, against {best.peak:.4g} on them",
                Remedy("raise grid_density or leave it out", {"grid_density": None}),
            )


def warn_of_transition_peak(problem: Problem, coefficients: Floats, fs: float) -> None:
    """Name the gap in which the gain most exceeds the gain in the bands, as in Example 3.18."""
    taps = problem.form.taps(coefficients)
    ceiling = np.abs(problem.waves.amplitude(coefficients)).max()
    spans, peaks = gaps(problem.bands), []
    for (low, high), peak in zip(spans, peak_gains(taps, spans), strict=True):
        # Past the outermost bands a sloping gain may fairly go on rising for a while.
        outer = high <= problem.bands[0].low or low >= problem.bands[-1].high
        if peak > max(ceiling * (4 if outer else 1.02), 0 if outer else _ramp(problem, low, high)):
            peaks.append((peak, low, high, "unspecified" if outer else "transition"))
    if peaks:
        _, low, high, kind = max(peaks)
        peak = FIR(taps).gain_range(low, high)[1]
        Blame("bands").warn(
            f"the gain reaches {peak:.4g} in the {kind} band {low * fs:g} to {high * fs:g}, where "
            "nothing limits it",
            "narrow that band, or bound it with fir.linear_program",
        )


def _ramp(problem: Problem, low: float, high: float) -> float:
    """Where a slope that rises into a gap, as a differentiator's does, would be at its far end."""
    for band in problem.bands:
        if band.low < band.high == low and isinstance(band.gain, tuple):
            start, end = np.abs(band.gain)
            return end + (end - start) * (high - low) / (band.high - band.low)
    return 0.0
