"""Minimax design by linear programming, which can also bound the transition bands (3.3.5)."""

import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ... import arguments
from ...arguments import Floats
from ...bands import Band
from ...errors import Blame
from ...filters import FIR
from ...options import Symmetry
from ..linear_phase import checked_request
from .constraints import constraints
from .problem import Problem
from .rescue import negligible_error

MAX_LENGTH = 501
TOLERANCE = 1e-4  # no constraint may be broken by more than this fraction of the ripple


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class BoundedFIR(FIR):
    """A minimax filter whose gain between the bands is bounded as well (section 3.3.5).

    Attributes
    ----------
    deviation : float
        The peak weighted error in the bands.
    lower_bound : float
        No filter within the same bounds has a smaller one.
    iterations : int
        The number of linear programs that were solved.

    Examples
    --------
    >>> f = linear_program(21, [Band(0, 0.33, 1), Band(0.37, 0.5, 0)])
    >>> round(f.lower_bound, 4), round(f.deviation, 4)
    (0.099, 0.099)
    """

    deviation: float
    lower_bound: float
    iterations: int

    _evidence = ("deviation", "iterations")


def linear_program(
    length: int,
    bands: Band | Iterable[Band],
    *,
    bounds: ArrayLike | None = None,
    monotonic: bool = False,
    symmetry: Symmetry = "even",
    fs: float = 1.0,
    time_limit: float = 60.0,
    progress: Callable[[BoundedFIR], object] | None = None,
) -> BoundedFIR:
    """The minimax filter among those that behave between the bands (section 3.3.5).

    Parameters
    ----------
    length : int
        At most 501.
    bounds : (least, greatest), or a list of such pairs, optional
        Limits on the amplitude wherever there is no band: one pair for all such gaps, or one for
        each in rising order, counting any at 0 or `fs` / 2. By default the amplitude stays within
        the range that the bands themselves allow, widened to include zero. The limits hold at
        the band edges too, so a limit that cuts into a band's ripple raises the error.
    monotonic : bool, default False
        Also forbid any turning point between two bands of different gain.
    time_limit : float, default 60.0
        In seconds.
    progress : callable, optional
        Called with the filter from each linear program.

    Other Parameters
    ----------------
    bands, symmetry, fs
        As for `remez`.

    Examples
    --------
    >>> bands = [Band(0, 0.08, 0), Band(0.25, 0.37, 1), Band(0.4, 0.5, 0)]  # Example 3.18
    >>> f = linear_program(21, bands)
    >>> round(f.deviation, 3), round(f.gain_range()[1], 3)
    (0.123, 1.123)
    """
    form, checked, fs = checked_request(length, bands, symmetry, fs, MAX_LENGTH)
    deadline = time.monotonic() + arguments.number("time_limit", time_limit, above=0)
    progress = arguments.listener(progress)
    problem = Problem(form, checked)
    families = constraints(problem, bounds, arguments.flag("monotonic", monotonic))
    floor = 1e4 * negligible_error(problem) or 1e-9

    # Start with a few frequencies. Then add only the peaks that break a constraint.
    rows = np.vstack([family.first_rows() for family in families])
    solution, scale = np.zeros(form.size + 1), np.abs(rows[:, -1]).max() or 1.0
    iteration = 0
    while True:
        iteration += 1
        least = max(floor, scale * 1e-5)  # the solver cannot see much further in one go
        solution = _solve(rows, solution, scale, least, deadline)
        coefficients, level = solution[:-1], max(float(solution[-1]), 0.0)
        at_least = level <= least * 1.001
        peak = float(np.abs(problem.extrema(coefficients)[1]).max())
        result = BoundedFIR(
            form.taps(coefficients), fs=fs,
            deviation=peak, lower_bound=0.0 if at_least else min(level, peak), iterations=iteration,
        )  # fmt: skip
        progress(result)
        new = np.vstack([family.rows_at_peaks(coefficients) for family in families])
        excess = new[:, :-1] @ solution - new[:, -1]
        if not at_least and excess.max() <= TOLERANCE * level:
            return result
        if at_least and least == floor and excess.max() <= level:
            Blame("length").warn(
                f"length={form.length} is more than these bands need: the error is down to "
                f"{peak:.1g}, where linear programming stops",
                "a shorter filter does as well",
            )
            return result
        rows, scale = np.vstack([rows, new[excess > 0]]), max(level, excess.max()) or 1.0


def _solve(rows: Floats, start: Floats, scale: float, least: float, deadline: float) -> Floats:
    """Minimize delta, the last unknown, subject to rows[:, :-1] @ unknowns <= rows[:, -1].

    The solver's tolerances are absolute. So it is asked only for the change from the last
    solution, in units of the error that remains, and ripples far below 1e-7 come out right.
    """
    from scipy.optimize import linprog

    matrix, room = rows[:, :-1], (rows[:, -1] - rows[:, :-1] @ start) / scale
    units, cost = np.abs(matrix).max(axis=0), np.eye(len(start))[-1]
    limits = [(None, None)] * (len(start) - 1) + [((least - start[-1]) * units[-1] / scale, None)]
    for method in ("highs-ds", "highs-ipm"):
        left = deadline - time.monotonic()
        if left <= 0:
            raise Blame("time_limit").error(
                "time_limit ran out", "raise it, or use a shorter filter"
            )
        answer = linprog(
            cost, matrix / units, room, bounds=limits, method=method,
            options={"time_limit": left, "presolve": False},
        )  # fmt: skip
        if answer.status == 0:
            return start + scale * answer.x / units
        if answer.status == 2:
            raise Blame("bounds").error(
                "no filter of this length and symmetry fits the bounds", "widen them"
            )
    raise Blame("time_limit").error(
        f"the linear program failed ({answer.message})", "raise time_limit, or use a shorter filter"
    )
