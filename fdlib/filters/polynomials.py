"""Between a ratio of polynomials and its roots, with the response measured on the way (6.1)."""

import math

import numpy as np

from ..arguments import Complexes, Floats
from ..errors import DesignError, warn
from .cancellation import NEAR, inside_circle, left_of_axis, without_common_factors
from .products import Gain, evaluate
from .roots import EPSILON, estimated_roots, exact_roots, log_values, multiplied_out

TOLERANCE = 1e-6  # a conversion warns if it moves the response by more of its peak than this
NEGLIGIBLE = 1e-15  # beside the largest, an end coefficient this small is only rounding error


def digital_factors(b: Floats, a: Floats) -> tuple[Complexes, Complexes, float]:
    """Zeros, poles and gain of b / a, which are equally long and in falling powers of z."""
    solid = without_faint_ends(b)
    zeros, poles = estimated_roots("numerator", solid), estimated_roots("denominator", a)
    gain = leading_ratio(solid, a)
    if (inside_circle(poles) > NEAR).all():
        # The estimates will do if they lose little more than running the recursion would.
        points = circle_probes(poles)
        condition = np.abs(a).sum() / np.exp(log_values(a, points).real.min())
        if _misfit(b, a, zeros, poles, gain, points) <= min(1e-12 * condition, 1e-9):
            return zeros, poles, gain
    zeros, poles = _reduced(b, a, exact_roots("numerator", solid), gain, analog=False)
    return zeros, onto_circle(poles), gain


def analog_factors(b: Floats, a: Floats) -> tuple[Complexes, Complexes, float]:
    """Zeros, poles and gain of b / a, in falling powers of s."""
    gain = leading_ratio(b, a)
    zeros, poles = _reduced(b, a, exact_roots("numerator", b), gain, analog=True)
    return zeros, np.where(np.abs(left_of_axis(poles)) < 2 * EPSILON, 1j * poles.imag, poles), gain


def _reduced(
    b: Floats, a: Floats, zeros: Complexes, gain: float, *, analog: bool
) -> tuple[Complexes, Complexes]:
    """The zeros and the exact poles, less those that cancel, checked against the polynomials."""
    poles = exact_roots("denominator", a)
    kept = without_common_factors(b, a, zeros, poles, left_of_axis if analog else inside_circle)
    points = axis_probes(kept[1]) if analog else circle_probes(kept[1], len(a))
    # Near a cancelled pole the polynomials give 0 / 0, so they are no judge there.
    if len(kept[1]) < len(poles) and _misfit(b, a, *kept, gain, points, 1e-6) <= TOLERANCE:
        gone = np.setdiff1d(poles, kept[1])
        points = points[(np.abs(points[:, None] - gone) > 1e-7 * np.abs(gone)).all(axis=1)]
    else:
        kept = zeros, poles
    if (error := _misfit(b, a, zeros, poles, gain, points)) > TOLERANCE:
        warn(
            "double precision cannot hold the roots of these polynomials: their response is off "
            f"by {error:.2g} of its peak",
            remedy="if you have the filter's roots or sections, give those",
        )
    return kept


def without_faint_ends(coefficients: Floats) -> Floats:
    """The same with negligible ends made 0. They would wreck the estimate of every other root."""
    solid = np.abs(coefficients) > NEGLIGIBLE * np.abs(coefficients).max(initial=0)
    inner = np.logical_or.accumulate(solid) & np.logical_or.accumulate(solid[::-1])[::-1]
    return np.where(inner, coefficients, 0.0)


def leading_ratio(b: Floats, a: Floats) -> float:
    """The gain: the ratio of the first coefficients that are not 0."""
    above, below = (next((value for value in c.tolist() if value), 0.0) for c in (b, a))
    if math.isinf(above / below):
        raise DesignError(
            f"the gain {above:g} / {below:g} is beyond double precision", remedy="rescale it"
        )
    return above / below


def onto_circle(poles: Complexes) -> Complexes:
    """The poles, with none left just inside the unit circle by rounding, to pass for stable."""
    doubtful = (poles.imag != 0) & (np.abs(poles) < 1) & (np.abs(poles) >= 1 - EPSILON)
    return np.where(doubtful, poles * (1 + 2 * EPSILON), poles)


def circle_probes(poles: Complexes, order: int = 0) -> Complexes:
    """Points of the unit circle at which a change in the response would show."""
    count = max(order, len(poles)) + 32
    sharp = np.unique(poles[(poles.imag >= 0) & (np.abs(inside_circle(poles)) > 1e-13)])
    angles = np.angle(sharp) + np.abs(inside_circle(sharp)) * [[0], [1]]
    even = np.pi * (np.arange(count) + (3 - math.sqrt(5)) / 2) / count  # off the roots of unity
    return np.exp(1j * np.unique(np.append(even, angles)))


def axis_probes(poles: Complexes) -> Complexes:
    """Likewise on the imaginary axis, for an analog filter."""
    sizes = np.abs(poles[poles != 0]) if poles.any() else np.ones(1)
    sharp = poles[(poles.imag >= 0) & (np.abs(left_of_axis(poles)) > 1e-13)]
    sweep = np.geomspace(sizes.min() / 97, sizes.max() * 89, 64)
    return 1j * np.concatenate([sweep, sharp.imag, sharp.imag + np.abs(sharp.real)])


def discrepancy(found: Complexes, wanted: Complexes) -> float:
    """The greatest difference between two responses, as a fraction of the peak of the second."""
    usable = np.isfinite(wanted)
    with np.errstate(all="ignore"):
        worst = np.abs(found[usable] - wanted[usable]).max(initial=0)
        error = worst / np.abs(wanted[usable]).max() if worst else 0.0
    return math.inf if math.isnan(error) else float(error)


def polynomials_of(
    zeros: Complexes, poles: Complexes, gain: Gain, points: Complexes, remedy: str
) -> tuple[Floats, Floats]:
    """b and a in falling powers, with a warning if in double precision they miss the response."""
    with np.errstate(all="ignore"):
        b, a = gain.value * multiplied_out(zeros), multiplied_out(poles)
        if gain.exponent or not np.isfinite(np.append(b, a)).all():
            raise DesignError(
                f"the order-{len(poles)} polynomials are beyond double precision", remedy=remedy
            )
        far = np.abs(points) > 1  # where high powers could overflow
        x = np.where(far, 1 / points, points)
        reversed_ratio = np.polyval(b[::-1], x) / np.polyval(a[::-1], x) * x ** (len(a) - len(b))
        found = np.where(far, reversed_ratio, np.polyval(b, x) / np.polyval(a, x))
    if (error := discrepancy(found, evaluate(zeros, poles, gain, points))) > TOLERANCE:
        warn(
            f"the order-{len(a) - 1} polynomials are ill conditioned: in double precision their "
            f"response is off by {error:.2g} of this filter's peak gain",
            remedy=remedy,
        )
    return b, a


def _misfit(
    b: Floats, a: Floats, zeros: Complexes, poles: Complexes, gain: float, points: Complexes,
    floor: float = 1e-22,
) -> float:  # fmt: skip
    """How far the roots' response is from b / a, where a is above `floor` times its terms."""
    below = log_values(a, points)
    known = below.real > log_values(np.abs(a), np.abs(points) + 0j).real + math.log(floor)
    with np.errstate(all="ignore"):
        wanted = np.exp(log_values(b, points[known]) - below[known])
    return discrepancy(evaluate(zeros, poles, Gain(gain), points[known]), wanted)
