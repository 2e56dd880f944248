"""Minimax design of the magnitude, with any two orders (section 7.4.4).

Write the squared magnitude, or power, as P / Q. With a desired gain D and a weight W, the error is
at most d if the power lies between L = (D - d / W)^2 and U = (D + d / W)^2. Multiplied by Q, those
bounds are linear in P and Q. Differential correction solves one linear program after another, each
for the change in P and Q that lets d fall furthest.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ... import arguments
from ...arguments import Floats
from ...errors import Blame
from ...filters import IIR
from .exact import exact_fit
from .fit import EXACT, Fit, Progress, Run
from .magnitude import least_error
from .power import Polynomials, Power, abscissa, power_of, product
from .survey import survey
from .target import Bands, Desired, Order, Orders, Target, orders, target

MAX_MINIMAX_ORDER = 30
TOLERANCE = 1e-7  # the design is done when its error can fall by no more than this fraction
# A spare pole may have to cross the axis, and its first steps gain little. They must be seen.
SIMPLEX = dict(presolve=False, primal_feasibility_tolerance=1e-9, dual_feasibility_tolerance=1e-10)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class MinimaxFit(Fit):
    """A filter from `minimax_magnitude`, with its evidence (section 7.4.4).

    Attributes
    ----------
    deviation : float
        The largest weighted error in magnitude; the same as `error`.
    extremal_frequencies : ndarray
        Where the error reaches it.

    Examples
    --------
    >>> from fdlib import Band
    >>> f = minimax_magnitude(1, [Band(0, 0.1, 1), Band(0.4, 0.5, 0)])
    >>> f.extremal_frequencies.round(6)
    array([0. , 0.1, 0.4])
    """

    extremal_frequencies: Floats

    _evidence = ("orders", "deviation")

    @property
    def deviation(self) -> float:
        return self.error


def minimax_magnitude(
    order: Order,
    desired: Desired | None = None,
    *,
    bands: Bands | None = None,
    frequencies: ArrayLike | None = None,
    weights: ArrayLike | None = None,
    max_gain: float | None = None,
    fs: float = 1.0,
    max_iterations: int = 200,
    time_limit: float = 60.0,
    progress: Progress = None,
) -> MinimaxFit:
    """The filter whose largest weighted error in magnitude is least (section 7.4.4).

    The two orders may differ and the bands may have any shape. For a low-pass filter with equal
    orders the result is the elliptic filter, scaled so that its pass band ripples about 1. The
    problem has no local minima. The filter is stable and has minimum phase.

    Parameters
    ----------
    order : int or (int, int)
        The orders (M, N) of numerator and denominator, each at most 30, or one number for both.
    max_gain : float, optional
        A ceiling on the gain between the bands, where the optimum may otherwise have a tall peak.
        By default 100 times the largest desired gain.
    max_iterations : int, default 200

    Other Parameters
    ----------------
    desired, bands, frequencies, weights, fs, time_limit, progress
        As for `fit_magnitude`.

    Returns
    -------
    MinimaxFit

    See Also
    --------
    fit_magnitude : The least squared or Lp error.
    elliptic : A closed form for a plain low-pass filter with equal orders.

    Examples
    --------
    >>> from fdlib import Band
    >>> f = minimax_magnitude((6, 2), [Band(0, 0.1, 1), Band(0.15, 0.5, 0)])
    >>> f.orders, round(f.deviation, 4)
    ((6, 2), 0.0413)
    """
    pair, run = orders(order, MAX_MINIMAX_ORDER), Run(fs, max_iterations, time_limit, progress)
    aim = target(desired, bands, frequencies, weights, run.fs, pair, phase=False)
    top = float(aim.values.max())
    if max_gain is not None:
        max_gain = arguments.number("max_gain", max_gain, at_least=top, at_most=1e6 * top)
    with np.errstate(all="ignore"):
        f, converged = exact_fit(aim, pair), True
        if f is None or (max_gain is not None and f.gain_range()[1] > max_gain * (1 + 1e-9)):
            f, converged = _optimum(aim, pair, (max_gain or 100 * top) ** 2, run)
        points = survey(aim, lambda at: np.abs(f.response(at)) ** 2, f, sum(pair))[0]
    error = points.misses(f)
    deviation = float(error.max())
    extremal = np.unique(points.f[(points.shares > 0) & (error >= deviation * (1 - 1e-4))])
    forced, where = _jump(aim)
    if 0 < deviation <= 1.01 * forced:
        Blame("desired", "bands").warn(
            f"the desired gain jumps at {where * run.fs:.6g}, which forces an error of "
            f"{forced:.4g} at any order",
            "leave a transition band there",
        )
    if max_gain is None:
        run.check_gaps(f, aim, deviation)
    return run.finish(MinimaxFit, f, deviation, converged, extremal_frequencies=extremal * run.fs)


class State(NamedTuple):
    """One iterate, with the points that matter to it: in the bands, and anywhere on the axis."""

    power: Power
    points: Target
    others: Floats
    deviation: float  # ignoring any dips of the power below zero
    breach: float  # how far it dips below zero or passes the ceiling, as a fraction of U


def _optimum(aim: Target, pair: Orders, ceiling: float, run: Run) -> tuple[IIR, bool]:
    """Correct a rough Lp design. If that stalls, start again from a thorough one."""
    results = [_correct(aim, pair, ceiling, run, p=6, care=1e-2, limit=150)]
    if not results[0][2]:
        results.append(_correct(aim, pair, ceiling, run, p=18, care=1e-5, limit=run.max_iterations))
    return min(results, key=lambda result: result[0])[1], results[-1][2]


def _correct(
    aim: Target, pair: Orders, ceiling: float, run: Run, *, p: float, care: float, limit: int
) -> tuple[float, IIR, bool]:
    """Differential correction: the least error met, its filter, and whether it is the optimum."""
    best = least_error(aim, pair, p, run.aside(1000), None, care)[0]
    state = _state(aim, power_of(best), best, pair, ceiling)
    least = state.deviation if state.breach < 1e-3 else np.inf
    scale, fall, earlier = (aim.weights * aim.values).max(), 0.5, [state]
    enough = max(EXACT * scale, 1.01 * _jump(aim)[0])
    settled = False
    for _ in run.steps(min(limit, run.max_iterations - run.iterations)):
        if least <= enough:
            break
        try:
            power, fall = _improve(earlier, pair, ceiling, min(abs(fall) + 1e-6, 0.5))
            f = power.factor(aim)
            state = _state(aim, power, f, pair, ceiling)
        except (FloatingPointError, np.linalg.LinAlgError):
            break
        error = float(state.points.misses(f).max())
        run.report(error, lambda: f)  # noqa: B023
        if error < least and state.breach < 1e-3:
            best, least = f, error
        # Roots are found to 1e-16, so the gain has fewer digits if a pole is near x = 0.
        rounding = 1e-13 + 1e-16 / max(np.abs(power.below).min(initial=1), 1e-6)
        tolerance = TOLERANCE + rounding * scale / error
        # The linear program sees only some frequencies, so what it cannot reach, nothing can.
        level = error < earlier[-1].deviation * (1 + 10 * tolerance)
        if abs(fall) < tolerance and level and state.breach < 100 * tolerance:
            if settled or abs(fall) < 1e-11:  # else one more step squares what error is left
                return error, f, True
            settled = True
        # A step may raise the error between those frequencies. It is then undone, and the next
        # program is given the new peaks as well. A rise at the old ones is only rounding.
        *before, now = earlier[-15:]
        seen = max(now.deviation, _deviation(now.points, state.power))
        slipped = fall > 0 and now.breach < 0.01 and state.deviation > seen * (1 + tolerance)
        earlier = [*before, state, now] if slipped else [*before, now, state]
    return least, best, settled or least <= enough


def _jump(aim: Target) -> tuple[float, float]:
    """The largest error that two desired gains at one frequency force, and that frequency."""
    softness = 1 / aim.weights[:-1] + 1 / aim.weights[1:]
    forced = (np.diff(aim.f) == 0) * np.abs(np.diff(aim.values)) / softness
    return float(forced.max()), float(aim.f[forced.argmax()])


def _deviation(points: Target, power: Power) -> float:
    gain = np.sqrt(np.maximum(power.at(points.f), 0))
    return float((points.weights * np.abs(gain - points.values)).max())


def _state(aim: Target, power: Power, f: IIR, pair: Orders, ceiling: float) -> State:
    points, others = survey(aim, power.at, f, sum(pair))
    deviation = _deviation(points, power)
    room = ((points.values + deviation / points.weights) ** 2).min()
    values = power.at(np.concatenate([points.f, others]))
    breach = max(-values.min() / room, values[len(points.f) :].max(initial=0) / ceiling - 1, 0)
    return State(power, points, others, deviation, breach)


def _improve(
    states: list[State], pair: Orders, ceiling: float, guess: float
) -> tuple[Power, float]:
    """One linear program: the next power, and the fraction by which it expects d to fall."""
    from scipy.linalg import null_space
    from scipy.optimize import linprog

    now, d = states[-1], states[-1].deviation
    keep = [(s.points, (s.points.shares > 0) | (s is now)) for s in states]
    inner, desired, weights = (
        np.concatenate([getattr(points, name)[kept] for points, kept in keep])
        for name in ("f", "values", "weights")
    )
    count, slack = len(inner), d / weights
    outer = np.unique(np.concatenate([s.others for s in states[-6:]]))
    f = np.concatenate([inner, outer])
    x, power = abscissa(f), now.power.at(f)
    high, low = desired + slack, np.maximum(desired - slack, 0)
    # Errors in the power are measured against U, so a deep stop band counts as a pass band does.
    room = np.concatenate([high**2, np.maximum(power[count:], high.min() ** 2)])

    # The unknowns are the changes in P / Q_now and Q / Q_now, and last the relative change in d.
    weight = 1 / product(x, now.power.below)
    top, bottom = Polynomials(x, weight / room, pair[0]), Polynomials(x, weight, pair[1])
    # P and Q can be scaled together, so the mean of Q / Q_now over the bands is held at 1.
    level = null_space(bottom.values[:count].sum(axis=0)[None])
    dp = np.pad(room[:, None] * top.values, ((0, 0), (0, pair[1])))
    dq = np.pad(bottom.values @ level, ((0, 0), (pair[0] + 1, 0)))
    upper = np.concatenate([high**2, np.full(len(outer), ceiling)])
    lower = np.concatenate([low**2, np.zeros(len(outer))])
    width = np.concatenate([2 * high * slack, room[count:]])  # d times the rate at which U grows
    width_above = np.concatenate([width[:count], upper[count:]])
    matrix = np.vstack([
        (dp - upper[:, None] * dq) / width_above[:, None],
        (lower[:, None] * dq - dp) / width[:, None],
        -dq,
    ])  # fmt: skip
    # Q, and P where it is large, may shrink only so far, or they would change sign between points.
    reserve = np.pad(0.05 * np.maximum(power[count:] - 10 * high.min() ** 2, 0), (count, 0))
    # A pole outside the bands can creep towards the unit circle for ever smaller gains, until the
    # way back is lost in rounding. It is stopped once the bands can hardly tell it from one there.
    to_pole = np.abs(x[:, None] - now.power.below).min(axis=1, initial=1)
    free = to_pole > np.minimum(1e-3 * np.abs(x[:, None] - x[:count]).min(axis=1), 1e-9)
    limits = np.concatenate(
        [(upper - power) / width_above, (power - lower - reserve) / width, 0.95 * free]
    )
    # L has no slope where it leaves zero, so its chord over a guess at the fall is used.
    chord = (np.maximum(desired - slack * (1 - guess), 0) ** 2 - low**2) / guess
    give = np.concatenate([np.ones(count), np.zeros(len(outer)), chord / width[:count]])
    give = np.pad(give, (0, len(limits) - len(give)))
    if not np.isfinite(matrix).all():
        raise FloatingPointError
    q, r = np.linalg.qr(matrix)
    size = np.sqrt(len(q))
    solution = linprog(
        np.eye(q.shape[1] + 1)[-1], np.column_stack([q * size, -give]), limits,
        bounds=(None, None), method="highs-ds", options=SIMPLEX,
    )  # fmt: skip
    if solution.x is None:
        raise FloatingPointError
    change = np.linalg.solve(r, solution.x[:-1] * size)

    for length in 0.5 ** np.arange(12):  # shorten a step that puts a pole on the unit circle
        above, below = power + length * dp @ change, 1 + length * dq @ change
        poles = bottom.roots(below)
        if not ((poles.imag == 0) & (np.abs(poles.real - 0.5) <= 0.5)).any():
            shape = Power(top.roots(above / room), poles, 1.0)
            # Match the level in a band. Outside, a root may be too near to leave any digits.
            at = [np.argmax((above / below / room)[:count])]
            scale = (above / below)[at] / shape.at(f[at])
            return shape._replace(scale=float(scale[0])), -float(solution.x[-1])
    raise FloatingPointError
