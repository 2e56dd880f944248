"""Group zeros and poles into second-order sections (sections 6.3 and 8.1)."""

import cmath
import math
from collections.abc import Callable
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from ..arguments import Complexes, Floats
from ..errors import Blame
from .polynomials import circle_probes
from .products import Gain
from .roots import EPSILON

# The usual order of sections is kept unless it costs more bits than this at some joint.
MAX_LOST_BITS = 10
MAX_ROOT = 1e100
SECTION_TOLERANCE = 1e-3  # rounding that moves the gain by more than this deserves a warning
PROBES = np.exp(1j * np.linspace(0, np.pi, 17)).tolist()
# A longer cascade is tried at many more frequencies, and reordered if it loses 16 bits there.
SHORT_CASCADE, MAX_HIDDEN_BITS = 8, 16

Point = tuple[float, float]
Group = list[complex]  # at most two roots
Section = tuple[Group, Group]  # zeros and poles


def conjugate_pairs(name: str, roots: Complexes) -> Complexes:
    """The same roots with exact symmetry: each complex one beside its conjugate, real ones last."""
    upper: list[Point] = []
    lower: list[Point] = []
    real = []
    for root in roots.tolist():
        if abs(root) > MAX_ROOT:
            raise Blame(name).error(
                f"{name} holds a root of size {abs(root):g}; the limit is {MAX_ROOT:g}"
            )
        if abs(root.imag) <= 1e-13 * abs(root):
            real.append(root.real)
        else:
            (upper if root.imag > 0 else lower).append((root.real, abs(root.imag)))
    upper.sort()
    if upper != sorted(lower) and not _alike(upper, lower):
        raise Blame(name).error(
            f"complex {name} must come in conjugate pairs for the filter to be real"
        )
    pairs = [complex(x, sign * y) for x, y in upper for sign in (1, -1)]
    return np.array(pairs + sorted(real), complex)


def _alike(upper: list[Point], lower: list[Point]) -> bool:
    """Whether each point has a partner of its own that differs only by rounding."""
    if len(upper) != len(lower):
        return False
    free = np.array(lower) @ [1, 1j]
    for x, y in upper:
        distance = np.abs(free - complex(x, y))
        if distance.min() > 1e-8 * math.hypot(x, y):
            return False
        free[distance.argmin()] = np.inf
    return True


def to_sections(zeros: Complexes, poles: Complexes, gain: Gain) -> Floats:
    """Rows (b0, b1, b2, 1, a1, a2) for gain * prod(z - zeros) / prod(z - poles).

    The roots are in the order of `conjugate_pairs`. The poles nearest the unit circle choose their
    zeros first and run last (section 8.1.3), unless that order would magnify rounding errors. The
    gain is spread so that the signal keeps its size all along the cascade.
    """
    nearest_first = paired(zeros, poles, lambda group: min(abs(abs(pole) - 1) for pole in group))
    sections = nearest_first[::-1] or [([], [])]
    if len(sections) == 1:
        shares = [math.ldexp(*gain)]
    else:
        resonances = [cmath.rect(1, cmath.phase(below[0])) for _, below in sections]
        levels = _levels(sections, np.array(resonances + PROBES))
        order = _running_order(levels)
        if len(sections) > SHORT_CASCADE:  # zeros far from every pole can hide between the probes
            fine = _levels(sections, circle_probes(poles))
            if _lost_bits(fine[order]) > MAX_HIDDEN_BITS:
                levels, order = fine, _running_order(fine)
        sections = [sections[index] for index in order]
        shares = _shares(levels[order], gain)
    rows = [
        _coefficients(above, len(below), share) + _coefficients(below, len(below), 1.0)
        for (above, below), share in zip(sections, shares, strict=True)
    ]
    return np.array(rows) + 0.0


def section_errors(poles: Complexes) -> Floats:
    """For each stable pole, the relative change in gain that rounding its section may cause."""
    # At its resonance a section's denominator is as small as this, and is rounded like 1.
    clearance = 1 - np.abs(poles)
    return EPSILON / (clearance * np.maximum(2 * np.abs(poles.imag), clearance))


def paired(zeros: Complexes, poles: Complexes, rank: Callable[[Group], float]) -> list[Section]:
    """The poles in twos, by rising rank, each pair with the nearest zeros that are still free."""
    free, groups = (
        [roots[i : i + 2].tolist() for i in range(0, len(roots), 2)] for roots in (zeros, poles)
    )
    # A lone real zero is kept for a lone real pole, which has room for nothing else.
    lone = free.pop() if len(zeros) % 2 and len(poles) % 2 else []
    sections = []
    for group in sorted(groups, key=rank):
        if len(group) == 2 and free:
            distances = [min(abs(z[0] - group[0]), abs(z[-1] - group[0])) for z in free]
            sections.append((free.pop(distances.index(min(distances))), group))
        else:
            sections.append((lone if len(group) == 1 else [], group))
    return sections


def _coefficients(roots: Group, degree: int, scale: float) -> list[float]:
    """scale * prod(z - roots) / z^degree, as three coefficients of rising powers of 1 / z."""
    product = math.prod(roots).real
    if abs(product - 1) < 1e-15:  # a pair on the unit circle stays exactly on it
        product = 1.0
    values = [scale, -scale * sum(roots).real, scale * product][: len(roots) + 1]
    return [0.0] * (degree - len(roots)) + values + [0.0] * (2 - degree)


def _levels(sections: list[Section], z: Complexes) -> Floats:
    """log2 of each section's gain (rows) at some points of the unit circle."""
    # A missing root is put at the origin, which is at distance 1 from the whole circle.
    roots = np.array([[[*group, 0, 0][:2] for group in section] for section in sections])
    distances = np.maximum(np.abs(z - roots[..., None]), 1e-15)
    logs = np.log2(distances).sum(axis=2)
    return logs[:, 0] - logs[:, 1]


def _lost_bits(levels: Floats) -> float:
    """How far the worst joint of a cascade magnifies a rounding error, in bits."""
    partial = levels.cumsum(axis=0)
    whole = partial[-1]
    return (partial.max(axis=1) + (whole - partial).max(axis=1)).max() - whole.max()


def _running_order(levels: Floats) -> NDArray[np.intp]:
    """An order in which no part of the cascade has to undo what the part before it did.

    Rounding errors at a joint are in proportion to the peak gain up to it, and are magnified by
    the peak gain after it. With all the sharp sections last, the product of the two is 1e15 for a
    Chebyshev filter of order 60. The remedy is to choose each next section so that the first k of
    the n sections stay close, in decibels, to k / n of the whole filter.
    """
    usual = np.arange(len(levels))
    if _lost_bits(levels) <= MAX_LOST_BITS:
        return usual
    excess = levels - levels.cumsum(axis=0)[-1] / len(levels)
    excess -= excess.mean(axis=1, keepdims=True)
    overlap = excess @ excess.T
    cost, order = overlap.diagonal() / 2, np.empty_like(usual)
    for place in usual:
        order[place] = best = cost.round(6).argmin()  # equal costs are settled alike everywhere
        cost += overlap[best]
        cost[best] = np.inf
    return order


def _shares(levels: Floats, gain: Gain) -> list[float]:
    """Factors that hold the peak gain near 1 at every joint: powers of two, but for the last."""
    value, exponent = math.frexp(gain.value)
    exponent += gain.exponent
    peaks = levels.cumsum(axis=0).max(axis=1).tolist()
    overall = peaks[-1] + exponent + math.log2(abs(value)) if value else 0.0
    totals = [
        math.floor(overall * count / len(peaks) - peak + 1e-6)
        for count, peak in enumerate(peaks[:-1], start=1)
    ]
    exponent = exponent if value else totals[-1]  # a gain of 0 has no size to reach
    shares = [math.ldexp(1, after - before) for before, after in pairwise([0, *totals, exponent])]
    return [*shares[:-1], shares[-1] * value]
