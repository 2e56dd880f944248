"""Step 1 of the exchange: the filter whose error is +delta and -delta by turns (equation 3.49)."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ...arguments import Floats
from ..linear_phase import LinearPhase
from .exchange import Levelled
from .problem import Points, Problem
from .waves import Waves

LEAST_TO_INTERPOLATE = 140  # with fewer coefficients than this, elimination is quicker


def level(problem: Problem, reference: Points) -> Levelled | None:
    """Solve A(f) + (-1)^m delta / W(f) = D(f) on the reference; None if rounding forbids it."""
    desired, weight = problem.target(reference)
    waves = Waves(problem.form, reference.f)
    signs = np.ones(len(weight))
    signs[1::2] = -1

    def measured(solution: Floats) -> Levelled:
        coefficients, delta = solution[:-1], float(solution[-1])
        errors = weight * (desired - waves.amplitude(coefficients))
        return Levelled(coefficients, abs(delta), signs if delta >= 0 else -signs, errors)

    if problem.form.size >= LEAST_TO_INTERPOLATE:
        with np.errstate(all="ignore"):
            solve = _interpolator(problem.form, reference.f, signs / weight)
            solution, residual = np.zeros(len(weight)), desired
            for _ in range(4):  # each pass solves for what the one before left over
                solution = solution + solve(residual)
                result = measured(solution)
                residual = (result.errors - result.signs * result.level) / weight
                if np.abs(residual * weight).max() <= 1e-7 * result.level:
                    return result
        del solve

    # The matrix may be very ill conditioned, but elimination with pivoting leaves a small
    # residual all the same, and only the residual shows in the response within the bands.
    matrix = np.empty((len(weight), len(weight)), order="F")
    waves.fill(matrix[:, :-1])
    matrix[:, -1] = signs / weight
    try:
        exact: Any = np.linalg.solve(matrix, desired)
    except np.linalg.LinAlgError:
        return None
    return measured(exact) if np.abs(exact).max() < 1e140 else None


def _interpolator(form: LinearPhase, f: Floats, swing: Floats) -> Callable[[Floats], Floats]:
    """The book's way, in r^2 operations instead of r^3, but sure only when delta is not tiny.

    A / Q is a polynomial in x = cos(2 pi f) with r coefficients (3.44, 3.53). Delta is the one
    value that puts all r + 1 points on such a polynomial. The barycentric formula then gives A
    at equally spaced frequencies, and a cosine or sine transform gives its coefficients.
    """
    samples = (np.arange(form.size) + 0.5) / (2 * form.size)
    wave = np.sin if form.odd else np.cos
    q, q_samples = (wave(2 * np.pi * form.lags[0] * at) for at in (f, samples))
    x = np.cos(2 * np.pi * f)
    logs, ones = np.zeros(len(x)), np.ones(len(x))
    # A table of differences comes sooner as a matrix product: (y, 1) times (1, -x) is y - x.
    paired, negated = np.array([x, ones]).T, np.array([ones, -x])
    for start in range(0, len(x), 32):  # a longer product could underflow
        differences = paired[start : start + 32] @ negated
        differences.ravel()[start :: len(x) + 1] = 1
        logs -= np.log(np.abs(differences.prod(axis=0)))
    gamma = np.exp(logs - logs.max()) * np.sign(swing)
    y = np.cos(2 * np.pi * samples)
    hit = x[np.minimum((-x).searchsorted(-y), len(x) - 1)] == y
    y[hit] -= 2e-16  # the formula is accurate beside a point, but not on it
    kernel = np.array([y, ones[1:]]).T @ negated
    np.divide(1, kernel, out=kernel)
    scale = q_samples / (kernel @ gamma) / form.size
    gamma /= q
    # Between these two twists, an inverse FFT is the cosine or sine transform of the samples.
    scale = scale * np.exp(1j * np.pi * form.lags[0] * np.arange(form.size) / form.size)
    twist = 4 * form.size * np.exp(0.5j * np.pi * form.lags / form.size)

    def solve(values: Floats) -> Floats:
        delta = (gamma @ values) / (gamma @ swing)
        amplitude = scale * (kernel @ (gamma * (values - delta * swing)))
        sums = twist * np.fft.ifft(amplitude, 2 * form.size)[: form.size]
        coefficients = sums.imag if form.odd else sums.real
        if form.length % 2:
            coefficients[-1 if form.odd else 0] /= 2
        return np.append(coefficients, delta)

    return solve
