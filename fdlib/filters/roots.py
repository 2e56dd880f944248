"""The roots of a polynomial, each as accurate as a double can be (section 6.1).

`numpy.roots` gives the roots of a *nearby* polynomial, which for crowded poles or uneven
coefficients is a different filter. Here its answer is only the first guess.
"""

import math
from collections.abc import Callable
from fractions import Fraction

import numpy as np

from ..arguments import Complexes, Floats
from ..errors import Blame
from .products import Gain

EPSILON = float(np.finfo(float).eps)
MAX_SWEEPS = 200
ROWS_AT_ONCE = 256
MOST_EIGENVALUES = 1025  # more take seconds, in one call that Ctrl-C cannot stop


def estimated_roots(name: str, coefficients: Floats) -> Complexes:
    """The roots of a polynomial in falling powers, near enough for most uses."""
    core, stride, at_origin = _essentials(name, coefficients)
    return _spread(_estimates(core), stride, at_origin)


def exact_roots(name: str, coefficients: Floats) -> Complexes:
    """The roots of a polynomial in falling powers, taking its coefficients to be exact."""
    core, stride, at_origin = _essentials(name, coefficients)
    if len(core) == 3:
        return _spread(_quadratic(*map(Fraction, core.tolist())), stride, at_origin)
    found = [_polished(factor) for factor in _without_repeats(core)]
    return _spread(np.concatenate(found), stride, at_origin)


def log_values(coefficients: Floats, points: Complexes) -> Complexes:
    """The logarithm of a polynomial at some points, worked to 32 digits and never overflowing."""
    if not coefficients.any():
        return np.full(len(points), -np.inf, complex)
    core, stride, at_origin = _essentials("polynomial", coefficients)
    outside = np.abs(points) > 1 + 1 / (stride * len(core))
    scale = math.frexp(np.abs(core).max())[1]
    core = np.ldexp(core, -scale)
    with np.errstate(all="ignore"):
        x = np.where(outside, 1 / points, points) ** stride
        values = _horner(np.where(outside, core[::-1, None], core[:, None]), x)
        powers = at_origin + outside * stride * (len(core) - 1)
        return np.log(values) + scale * math.log(2) + powers * np.log(np.where(powers, points, 1))


def multiplied_out(roots: Complexes) -> Floats:
    """The monic polynomial with these roots, in falling powers.

    Neighbouring roots make huge coefficients that the others must cancel. So each next factor is
    the one whose root is farthest from those already used (Leja's order).
    """
    order, distance = [], np.zeros(len(roots))
    for _ in roots:
        order.append(best := distance.argmax())
        distance += np.log(np.maximum(np.abs(roots - roots[best]), 1e-300))
        distance[best] = -np.inf
    return np.atleast_1d(np.poly(roots[order])).real


def _essentials(name: str, coefficients: Floats) -> tuple[Floats, int, int]:
    """q, stride and count for which the polynomial is z^count q(z^stride), as a comb's is."""
    used = np.flatnonzero(coefficients)
    if used.size == 0:
        return np.ones(1), 1, 0
    if np.abs(coefficients).max() / 1e300 > abs(coefficients[used[0]]):
        raise Blame(name).error(
            f"the {name} starts with a coefficient too small for the rest", "make it 0"
        )
    stride = int(np.gcd.reduce(used - used[0])) if used[-1] - used[0] > 2 else 1
    return coefficients[used[0] : used[-1] + 1 : stride], stride, len(coefficients) - 1 - used[-1]


def _spread(roots: Complexes, stride: int, at_origin: int) -> Complexes:
    """Every solution of z^stride = root, and some more roots at 0."""
    if stride > 1:
        turns = np.angle(roots)[:, None] / (2 * np.pi) + np.arange(stride) - stride // 2
        sizes = np.abs(roots)[:, None] ** (1 / stride)
        roots = _symmetric(np.ravel(sizes * np.exp(2j * np.pi * turns / stride)).astype(complex))
    return np.concatenate([roots, np.zeros(at_origin, complex)])


def _symmetric(roots: Complexes) -> Complexes:
    """Roots that are real or conjugate but for rounding, made exactly so."""
    lean = np.sin(np.angle(roots))
    pairs = min(np.sum(lean > 1e-14), np.sum(lean < -1e-14))
    roots = roots[np.argsort(-lean)]
    upper = roots[:pairs]
    return np.concatenate([upper, upper.conj(), roots[pairs : len(roots) - pairs].real])


def _quadratic(a: Fraction, b: Fraction, c: Fraction) -> Complexes:
    """The school formula, with an exact discriminant and no subtraction of like numbers."""
    middle, product = -b / (2 * a), c / a
    unit = Fraction(max(abs(float(middle)), math.sqrt(abs(product))) or 1.0)
    square = (middle**2 - product) / unit**2
    offset = float(unit) * math.sqrt(abs(square))
    if square <= 0:
        return np.array([complex(middle, offset), complex(middle, -offset)])
    larger = float(middle) + math.copysign(offset, middle)
    return np.array([larger, float(product / Fraction(larger))], complex)


def _without_repeats(coefficients: Floats) -> list[Floats]:
    """Factors of a polynomial, none of which has a repeated root.

    The repeats are the common divisor of p and its derivative. With whole coefficients, the value
    of a polynomial at a huge power of two has those coefficients for its digits. So one greatest
    common divisor of two integers finds it, and a multiplication confirms it.
    """
    exact = [Fraction(value) for value in coefficients.tolist()]
    unit = max(value.denominator for value in exact)
    p, factors = [int(value * unit) for value in reversed(exact)], []
    while len(p) > 2:
        slope = [k * value for k, value in enumerate(p)][1:]
        width = max(map(abs, p + slope)).bit_length() + 64
        repeats = _digits(math.gcd(_number(p, width), _number(slope, width)), width)
        content = math.gcd(*repeats)
        repeats = [value // content for value in repeats]
        rest = _digits(_number(p, width) // _number(repeats, width), width)
        if len(repeats) == 1 or np.convolve(np.array(rest, object), repeats).tolist() != p:
            break
        factors.append(rest)
        p = repeats
    units = [1 << max(map(abs, factor)).bit_length() for factor in (*factors, p)]
    return [
        np.array([value / unit for value in reversed(factor)])
        for factor, unit in zip((*factors, p), units, strict=True)
    ]


def _number(digits: list[int], width: int) -> int:
    return sum(digit << (width * k) for k, digit in enumerate(digits))


def _digits(number: int, width: int) -> list[int]:
    """Signed digits in the base 2^width, the lowest first."""
    digits, half = [], 1 << (width - 1)
    while number:
        digits.append(((number + half) & (2 * half - 1)) - half)
        number = (number - digits[-1]) >> width
    return digits


def _estimates(coefficients: Floats) -> Complexes:
    """Eigenvalues of the companion matrix, or for a long filter a search from the unit circle."""
    if (n := len(coefficients) - 1) <= MOST_EIGENVALUES:
        return np.roots(coefficients).astype(complex)
    k, lead = np.arange(n), np.log(complex(coefficients[0]))
    ring = np.exp((2j * np.pi * (k + 0.3) + 4 * (-1) ** k) / n)
    return refined(ring, lambda x: log_values(coefficients, x) - lead)


def _polished(coefficients: Floats) -> Complexes:
    """The roots of a polynomial that has no repeated ones."""
    z, lead = _estimates(coefficients), np.log(complex(coefficients[0]))
    return z if len(z) < 2 else refined(z, lambda x: log_values(coefficients, x) - lead)


def refined(z: Complexes, log_monic: Callable[[Complexes], Complexes]) -> Complexes:
    """Guesses at all the roots of a monic polynomial p, given log p, improved until none moves.

    This is the Ehrlich-Aberth iteration.
    With w(i) = p(z(i)) / prod(z(i) - z(j)) over the other guesses z(j), the monic p is exactly
    prod(z - z(j)) * (1 + sum(w(j) / (z - z(j)))). Each step solves that for one root.
    """
    # A nudge parts equal guesses, and lets two real ones become a conjugate pair or the reverse.
    moving = np.arange(len(z))
    z = np.where(z == 0, EPSILON * np.abs(z).max(initial=0), z) * (1 + 1e-9 * np.exp(1j * moving))
    with np.errstate(all="ignore"):
        for _ in range(MAX_SWEEPS):
            w, pull = np.zeros_like(z), np.zeros_like(z)
            w[moving] = log_monic(z[moving])
            blocks = np.array_split(moving, 1 + len(moving) // ROWS_AT_ONCE)
            for rows in blocks:
                gaps = _gaps(z, rows, 1)
                logs = np.log(np.abs(gaps)).sum(axis=1) + 1j * np.angle(gaps).sum(axis=1)
                w[rows] = np.exp(w[rows] - logs)
            for rows in blocks:
                pull[rows] = (w / _gaps(z, rows, np.inf)).sum(axis=1)
            step = w / (1 + pull)
            z -= np.where(np.isfinite(step), step, 0)
            moving = np.flatnonzero(np.abs(step) > 4 * EPSILON * np.abs(z))
            if moving.size == 0:
                break
    return _symmetric(z)


def _gaps(z: Complexes, rows: np.ndarray, own: float) -> Complexes:
    """z(i) - z(j) for some i and every j, with `own` in place of z(i) - z(i)."""
    gaps = z[rows, None] - z
    gaps[np.arange(len(rows)), rows] = own
    return gaps


def _horner(columns: Floats, x: Complexes) -> Complexes:
    """Horner's rule down each column, carrying the exact error of every operation beside it."""
    real, imaginary = _halves(x.real), _halves(x.imag)
    value, error = np.zeros_like(x), np.zeros_like(x)
    for coefficient in columns:
        value, first = _complex_product(value, real, imaginary)
        value, second = _sum(value, coefficient)
        error = error * x + (first + second)
    return value + error


def long_product(roots: Complexes, gain: Gain, x: Complexes) -> tuple[np.ndarray, ...]:
    """gain * prod(x - roots) to 32 digits, as (value + error) * 2^exponent."""
    start, shift = math.frexp(gain.value)
    value, error = np.full(len(x), start, complex), np.zeros_like(x)
    exponent = np.full(len(x), shift + gain.exponent, np.intc)
    for root in roots:
        factor, slip = _sum(x, -root)
        error = error * factor + value * slip
        value, rounding = _complex_product(value, _halves(factor.real), _halves(factor.imag))
        shifts = np.frexp(np.abs(value))[1]
        scale = np.ldexp(1.0, -shifts)
        value, error, exponent = value * scale, (error + rounding) * scale, exponent + shifts
    return value, error, exponent


def _complex_product(
    a: Complexes, real: tuple[np.ndarray, ...], imaginary: tuple[np.ndarray, ...]
) -> tuple[Complexes, Complexes]:
    halves = _halves(a)
    along, first = _product(halves, real)
    across, second = _product(halves, imaginary)
    value, third = _sum(along, 1j * across)
    return value, first + 1j * second + third


def _halves(a: np.ndarray) -> tuple[np.ndarray, ...]:
    """A number, and two parts of it so short that their products are exact."""
    stretched = (2**27 + 1) * a
    high = stretched - (stretched - a)
    return a, high, a - high


def _product(a: tuple[np.ndarray, ...], b: tuple[np.ndarray, ...]) -> tuple[Complexes, Complexes]:
    rounded = a[0] * b[0]
    return rounded, a[1] * b[1] - rounded + a[1] * b[2] + a[2] * b[1] + a[2] * b[2]


def _sum(a: np.ndarray, b: np.ndarray) -> tuple[Complexes, Complexes]:
    rounded = a + b
    taken = rounded - a
    return rounded, (a - (rounded - taken)) + (b - taken)
