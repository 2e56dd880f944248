"""The roots of two filters in parallel (section 6.1).

The poles are those of the parts. Over their common denominator, the numerator is the sum of two
products of root factors. Multiplied out, it would lose the zeros of a narrow filter, so its roots
are refined on the products themselves.
"""

import math
from collections import Counter
from collections.abc import Iterator

import numpy as np

from ..arguments import Complexes
from ..errors import warn
from .polynomials import TOLERANCE, circle_probes, without_faint_ends
from .products import Factors, Gain, evaluate, fitted_gain
from .roots import EPSILON, estimated_roots, long_product, multiplied_out, refined

Product = tuple[Complexes, Gain]
GOOD_ENOUGH = 1e-11
FAR = 1e20  # a zero beyond this is a constant factor on the unit circle, and joins the gain


def summed(first: Factors, second: Factors) -> Factors:
    """The factors of the sum, with a warning if they miss its response."""
    if not (first[2].value and second[2].value):
        return first if first[2].value else second
    shared, own, other = _split(first[1], second[1])
    poles = np.concatenate([shared, own, other])
    common, left, right = _split(np.append(first[0], other), np.append(second[0], own))

    points = circle_probes(poles)
    parts = np.array([evaluate(*factors, points) for factors in (first, second)])
    usable = np.isfinite(parts).all(axis=0)
    points, wanted = points[usable], parts[:, usable].sum(axis=0)
    top = np.abs(wanted).argmax()
    # Where the parts all but cancel, their own rounding is all that is left to compare with.
    size = max(abs(wanted[top]), 1e-6 * np.abs(parts[:, usable]).max())

    error, best = abs(wanted[top]) / size, (common[:0], poles, Gain(0.0))
    for roots in _candidates((left, first[2]), (right, second[2]), poles):
        zeros = np.append(common, roots[np.abs(roots) < FAR])
        gain = fitted_gain(zeros, poles, points[top], wanted[top])
        misfit = np.abs(evaluate(zeros, poles, gain, points) - wanted).max() / size
        if misfit < error:
            error, best = misfit, (zeros, poles, gain)
        if error <= GOOD_ENOUGH:
            break
    if error > TOLERANCE:
        warn(
            "double precision cannot hold the zeros of this sum: its response is off by "
            f"{error:.2g} of its peak",
            remedy="apply the two filters separately and add their outputs",
        )
    return best


def _split(a: Complexes, b: Complexes) -> tuple[Complexes, ...]:
    """The roots that are in both, those only in the first, and those only in the second."""
    x, y = Counter(a.tolist()), Counter(b.tolist())
    return tuple(np.array(list(part.elements()), complex) for part in (x & y, x - y, y - x))


def _candidates(left: Product, right: Product, poles: Complexes) -> Iterator[Complexes]:
    """Sets of roots for the sum of two products, the cheapest first."""
    unit = max(math.frexp(gain.value)[1] + gain.exponent for _, gain in (left, right))
    rows = np.zeros((2, max(len(left[0]), len(right[0])) + 1))
    for row, (roots, gain) in zip(rows, (left, right), strict=True):
        size = math.ldexp(gain.value, gain.exponent - unit)
        row[-len(roots) - 1 :] = size * multiplied_out(roots)
    total = rows.sum(axis=0)
    solid = np.abs(total) > 8 * EPSILON * np.abs(rows).sum(axis=0)
    if not solid.any():
        return
    total = total[solid.argmax() :]  # leading terms that cancel lower the degree

    def log_monic(z: Complexes) -> Complexes:
        values, errors, exponents = zip(
            *(long_product(roots, gain, z) for roots, gain in (left, right)), strict=True
        )
        common = np.maximum(*exponents)
        scales = np.ldexp(1.0, np.array(exponents) - common)
        value = (scales * values).sum(axis=0) + (scales * errors).sum(axis=0)
        return np.log(value) + (common - unit) * math.log(2) - np.log(complex(total[0]))

    estimate = estimated_roots("numerator", without_faint_ends(total))
    yield estimate
    # The zeros of a narrow filter crowd near its poles, and the estimate may be too far from them.
    spare = 1.5 * np.exp(1j * np.arange(len(total)))
    for guesses in (estimate, np.unique(poles)):
        yield refined(np.append(guesses, spare)[: len(total) - 1], log_monic)
