"""Fit B / A to data by solving linear equations, once or repeatedly (sections 7.4.2 and 7.5).

The data are a frequency response or an impulse response. The algebra is the same for both, and
`Data` hides the one difference: whether a filter acts by multiplication or by convolution.
"""

from abc import ABC, abstractmethod
from contextlib import suppress
from copy import copy
from typing import NamedTuple

import numpy as np

from ...arguments import Complexes, Floats
from ...errors import Blame, bad_order
from ...filters import IIR
from . import basis
from .basis import Signal
from .fit import EXACT, Fit, Run, causal, warn_of_lower_order
from .properties import inside
from .target import Orders


class Data(ABC):
    """Samples h of a desired response, and the same samples of the filter H = 1."""

    h: Signal
    unit: Signal

    @abstractmethod
    def through(self, b: Floats, a: Floats, signal: Signal) -> Signal:
        """The samples of a response after a further filter b / a."""

    @abstractmethod
    def of(self, f: IIR) -> Signal:
        """The samples of a filter's response."""

    @abstractmethod
    def rows(self, signals: Signal) -> Floats:
        """Real, weighted rows, scaled so that their length is a root-mean-square value."""

    def size(self, signal: Signal) -> float:
        size = float(np.linalg.norm(self.rows(signal)))
        return size if np.isfinite(size) else np.inf

    def is_exact(self, error: float, tolerance: float = EXACT) -> bool:
        return error <= tolerance * self.size(self.h)


class Trial(NamedTuple):
    """A candidate filter, with all N of its poles, its samples and its true error."""

    filter: IIR
    poles: Complexes
    samples: Signal
    error: float


def solve(matrix: Floats, wanted: Floats) -> tuple[Floats, int]:
    """The least-squares solution, and how many columns short of full rank the matrix is."""
    from scipy.linalg import lstsq

    scale = np.linalg.norm(matrix, axis=0)
    if not (np.isfinite(scale).all() and np.isfinite(wanted).all()):
        raise FloatingPointError
    scale[scale == 0] = 1
    x, _, rank, _ = lstsq(matrix / scale, wanted, cond=2e-15, lapack_driver="gelsy")
    return x / scale, len(x) - rank


def numerator_columns(data: Data, m: int, poles: Complexes) -> tuple[Signal, Complexes]:
    """Columns that span every B / A with B of order m, and the m poles of their basis."""
    upper, real = poles[poles.imag > 0], poles[poles.imag == 0]
    pairs = min(m // 2, len(upper))
    singles = min(m - 2 * pairs, len(real))
    own = np.concatenate([upper[:pairs], upper[:pairs].conj(), real[:singles]])
    rest = np.concatenate([upper[pairs:], upper[pairs:].conj(), real[singles:]])
    own = np.concatenate([own, np.zeros(m - len(own))], dtype=complex)
    signal = data.unit
    for a in basis.sections(rest):
        signal = data.through(np.ones(1), a, signal)
    return basis.expand(signal, own, data.through), own


def assemble(data: Data, zeros: Complexes, old: Complexes, new: Complexes, ratio: Signal) -> Trial:
    """The filter B / A_new, given the roots of all three and the samples of B / A_old."""
    if not np.isfinite(new).all():
        raise FloatingPointError
    shape = data.rows(data.of(causal(zeros, old)))
    gain = solve(shape[:, None], data.rows(ratio))[0][0]
    f = causal(zeros, new, gain)
    samples = data.of(f)
    return Trial(f, new, samples, data.size(samples - data.h))


def equation_step(data: Data, m: int, old: Complexes) -> tuple[Trial, float, int]:
    """Minimize (B - H A) / A_old with a(0) = 1: the result, that minimum, and the lack of rank."""
    above, own = numerator_columns(data, m, old)
    below = basis.expand(data.h, old, data.through)
    matrix, wanted = data.rows(np.hstack([above, -below[:, 1:]])), data.rows(data.h)
    x, lack = solve(matrix, wanted)
    b, a = x[: m + 1], np.concatenate([[1], x[m + 1 :]])
    trial = assemble(data, basis.roots(b, own), old, basis.roots(a, old), above @ b)
    return trial, float(np.linalg.norm(matrix @ x - wanted) / np.linalg.norm(a)), lack


def best_numerator(data: Data, m: int, poles: Complexes, exact: int = 0) -> Trial:
    """With the poles held, minimize the true error, leaving none in the first `exact` rows."""
    above, own = numerator_columns(data, m, poles)
    matrix, wanted = data.rows(above), data.rows(data.h)
    b, free = np.zeros(m + 1), np.eye(m + 1)
    if exact:
        b, free = solve(matrix[:exact], wanted[:exact])[0], np.linalg.svd(matrix[:exact])[2][exact:]
    if len(free):
        b = b + solve(matrix @ free.T, wanted - matrix @ b)[0] @ free
    return assemble(data, basis.roots(b, own), poles, poles, above @ b)


def reweight(data: Data, m: int, start: Trial, run: Run) -> tuple[Trial, bool]:
    """Divide the equation error by the last denominator, until that stops changing.

    The true error need not fall at every step, so the best step is the one returned.
    """
    best = last = start
    for _ in run.steps():
        # Reflection keeps the weight 1 / |A| and makes it safe to filter by 1 / A.
        try:
            trial = equation_step(data, m, inside(last.poles, 1e-7))[0]
        except FloatingPointError:
            break
        run.report(trial.error, lambda: trial.filter)  # noqa: B023
        at_rounding = data.is_exact(best.error) and trial.error > best.error / 2
        settled = data.size(trial.samples - last.samples) <= 1e-5 * trial.error < np.inf
        best, last = min(best, trial, key=lambda t: t.error), trial
        if settled or at_rounding:
            return best, True
    return best, data.is_exact(best.error)


def gauss_newton(data: Data, m: int, start: Trial, run: Run) -> tuple[Trial, bool]:
    """Descend the true error, halving each step until it helps.

    To first order, changes dB and dA alter the fit Y = B / A by dB / A - Y dA / A. These are the
    equations of `equation_step` with Y in place of the data.
    """
    best = start
    for _ in run.steps():
        if best.error == np.inf:
            break
        above = numerator_columns(data, m, best.poles)[0]
        below = basis.expand(best.samples, best.poles, data.through)
        matrix = data.rows(np.hstack([above, -below[:, 1:]]))
        try:
            x = solve(matrix, data.rows(data.h - best.samples))[0]
        except FloatingPointError:
            break
        if np.linalg.norm(matrix @ x) <= 1e-5 * best.error:
            return best, True
        for length in 0.5 ** np.arange(20):
            a = np.concatenate([[1], length * x[m + 1 :]])
            with suppress(FloatingPointError):
                trial = best_numerator(data, m, basis.roots(a, best.poles))
                if trial.error < best.error:
                    break
        else:
            return best, True  # nothing along the way down is lower, to within rounding
        gain, best = 1 - trial.error / best.error, trial
        run.report(best.error, lambda: trial.filter)  # noqa: B023
        if gain < 1e-9:
            return best, True
    return best, False


def first_step(data: Data, orders: Orders) -> tuple[Trial, int]:
    """The book's equation-error solution, and the lack of rank of its equations.

    Where the equations can be met exactly, every weighting has the same solution, so reweighting
    is used to win back the digits that the powers of z lose.
    """
    m, n = orders
    try:
        trial, residual, lack = equation_step(data, m, np.zeros(n, complex))
    except FloatingPointError:
        raise bad_order(f"orders {orders} are beyond double precision", "lower the order") from None
    if data.is_exact(residual, 1e-11) and not data.is_exact(trial.error, 1e-15):
        polished = reweight(data, m, trial, Run(1.0, max_iterations=12))[0]
        if data.is_exact(polished.error, 1e-6):
            return polished, 0
    return trial, lack


def lowest_exact(data: Data, orders: Orders, trial: Trial) -> tuple[Trial, Orders]:
    """An exact fit without the cancelling poles and zeros that too high an order leaves free."""
    enough = max(10 * trial.error, 1e-11 * data.size(data.h))
    fits, fails, best = 0, min(orders) + 1, trial  # bisect on the number of pairs to drop
    while fails - fits > 1 and data.is_exact(trial.error):
        drop = (fits + fails) // 2 if fits else 1
        lower = first_step(data, (orders[0] - drop, orders[1] - drop))[0]
        if lower.error <= enough:
            fits, best = drop, lower
        else:
            fails = drop
    return best, (orders[0] - fits, orders[1] - fits)


def solved_once(data: Data, orders: Orders) -> tuple[Trial, Orders]:
    """The equation-error fit, at the highest orders up to these that the data determine."""
    m, n = orders
    trial, lack = first_step(data, orders)
    while lack and not data.is_exact(trial.error):
        alone = data.rows(numerator_columns(data, m, np.zeros(0, complex))[0])
        spare = solve(alone, alone[:, 0])[1]  # what the numerator lacks by itself
        m, n = (m - max(spare, 1), n) if spare or n == 0 else (m, max(n - (lack + 1) // 2, 0))
        trial, lack = first_step(data, (m, n))
    return lowest_exact(data, (m, n), trial)


def direct_fit(data: Data, orders: Orders, run: Run, *, interpolate: bool = False) -> Fit:
    """Frequency sampling, equation error, Pade and Prony."""
    with np.errstate(all="ignore"):
        trial, used = solved_once(data, orders)
    if interpolate and not data.is_exact(trial.error, 1e-6):
        raise bad_order(
            f"no filter of orders {orders} passes through these samples: the equations are nearly "
            "singular",
            "change an order, or give more samples for a least-squares fit",
        )
    return finished(data, trial, orders, used, run, True)


def iterated_fit(data: Data, orders: Orders, run: Run, *, descend: bool = False) -> Fit:
    """Reweighting, followed if `descend` by the Gauss-Newton method."""
    with np.errstate(all="ignore"):
        trial, converged = reweight(data, orders[0], first_step(data, orders)[0], run)
        if descend and not data.is_exact(trial.error):
            trial, converged = gauss_newton(data, orders[0], trial, run)
        trial, used = lowest_exact(data, orders, trial)
    return finished(data, trial, orders, used, run, converged)


def finished(
    data: Data, trial: Trial, asked: Orders, used: Orders, run: Run, converged: bool
) -> Fit:
    if trial.error < np.inf and data.size(trial.samples) <= 1e-12 * data.size(data.h):
        raise bad_order(
            f"the fit of orders {asked} is zero: the response starts too late for the numerator",
            "raise the numerator's order or remove the delay",
        )
    warn_of_lower_order(asked, used)
    if used == asked and data.is_exact(trial.error) and (doubt := _doubt(data, used, trial)) > 1e-8:
        Blame("order").warn(
            "the data fix this filter only loosely: rounding them moves its frequency response by "
            f"about 1e{round(np.log10(doubt))} of the peak",
            "give more samples or lower the order",
        )
    return run.finish(Fit, trial.filter, trial.error, converged)


def _doubt(data: Data, orders: Orders, trial: Trial) -> float:
    """How far an exact fit's response moves, at most 1, when the last bits of the data change."""
    if not trial.filter.is_stable:
        return 0.0
    shaken = copy(data)
    shaken.h = data.h * (1 + 1e-15 * np.sin(np.arange(len(data.h)) ** 2))
    at = np.concatenate([np.linspace(0, 0.5, 65), np.abs(np.angle(trial.poles)) / (2 * np.pi)])
    with np.errstate(all="ignore"):
        before, after = (t.filter.response(at) for t in (trial, first_step(shaken, orders)[0]))
        return float(np.fmin(np.abs(after - before).max() / np.abs(before).max(), 1))
