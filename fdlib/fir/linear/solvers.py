"""Three ways to solve for least-squares coefficients, as conditioning and size allow."""

import math
from collections.abc import Sequence

import numpy as np

from ...arguments import Floats
from ...numerics.toeplitz import Progress, solve_toeplitz
from ...numerics.triangular import absorb, back_substituted, solve_definite
from ..linear_phase import LinearPhase
from ..minimax.waves import Waves

# Penalties on the size of the coefficients, relative to the longest column. The last is near
# rounding error.
RIDGES = (1e-8, 5e-9, 1e-11, 1e-13)
NEEDED = 5e-9  # a little below what the normal equations resolve, so that we never fit worse
GROWTH = 1.5  # of the coefficients, that any weaker penalty may bring
NEGLIGIBLE = 0.02  # a penalty that is this share of the sum costs the fit only a few per cent
ROWS_AT_ONCE = 2048


def by_cholesky(form: LinearPhase, spectrum: Floats, right: Floats) -> Floats | None:
    """Solve the normal equations (3.22), or return None if they would lose too many digits.

    `spectrum[k]` is the integral of W cos(2 pi f k). A product of two cosines or sines is half a
    sum of cosines, so the matrix is a Toeplitz one plus or minus a Hankel one.
    """
    size, step = form.size, spectrum.itemsize
    mirrored = np.concatenate([spectrum[size - 1 : 0 : -1], spectrum])  # lag 0 is at size - 1

    def diagonals(lag: int, slope: int) -> Floats:  # a view, with no copy
        return np.ndarray((size, size), float, mirrored, (size - 1 + lag) * step, (slope, step))

    toeplitz, hankel = diagonals(0, -step), diagonals(int(2 * form.lags[0]), step)
    rows = np.empty((size, size + 5))
    (np.subtract if form.odd else np.add)(toeplitz, hankel, out=rows[:, :size])
    # Four chirps, which hold every frequency alike, show how much the inverse can magnify.
    rows[:, size:-1] = chirps = np.cos(np.outer(np.arange(size) ** 2, np.sqrt([2, 3, 5, 7])))
    rows[:, -1] = 2 * right
    try:
        solutions = solve_definite(rows)
    except np.linalg.LinAlgError:
        return None
    magnified = np.abs((chirps * solutions[:, :-1]).sum(axis=0)).sum()
    return solutions[:, -1] if magnified * np.abs(spectrum).sum() < 1e10 else None


def by_qr(
    form: LinearPhase, f: Floats, gains: Floats, weights: Floats, ridges: Sequence[float] = RIDGES
) -> Floats:
    """Minimize the sum of weights (A(f) - gains)^2 without squaring the condition number.

    A wide gap leaves some combinations of taps with almost no effect on the error. A tiny penalty
    on their size settles them, and it is raised only if the taps would otherwise be large.
    """
    size = form.size

    def penalty(ridge: float, rows: Floats) -> Floats:
        scale = math.sqrt(np.einsum("ij,ij->j", rows, rows)[:size].max()) or 1.0
        result = np.zeros((size + 1, size + 1), order="F")
        np.fill_diagonal(result[:size], ridge * scale)
        return result

    def solve(factor: Floats) -> Floats:
        return back_substituted(factor[:size, :size], factor[:size, size])

    triangle = None
    root, parts = np.sqrt(weights / weights.max()), math.ceil(len(f) / ROWS_AT_ONCE)
    for start in range(parts):  # each part samples all the bands, so the first can set the scale
        rows = np.empty((len(f[start::parts]), size + 1), order="F")
        Waves(form, f[start::parts]).fill(rows[:, :-1])
        rows[:, -1] = gains[start::parts]
        rows *= root[start::parts, None]
        triangle = penalty(ridges[-1], rows) if triangle is None else triangle
        triangle = absorb(triangle, rows)
    assert triangle is not None

    free, norm, greatest = solve(triangle), np.linalg.norm, np.abs(gains).max()
    if norm(free) <= GROWTH * greatest:
        return free
    best = free
    for ridge in ridges[:-1]:
        diagonal = penalty(ridge, triangle)
        weight = diagonal[0, 0]
        damped = absorb(triangle.copy("F"), diagonal, triangular=True)
        trial = solve(damped)
        if ridge < NEEDED and norm(trial) > GROWTH * max(norm(best), greatest):
            break
        if ridge >= NEEDED and norm(free) <= GROWTH * norm(trial):
            return free
        best = trial
        # The triangle's last entry is the root of the whole sum: error and penalty together.
        if (weight * norm(best)) ** 2 < NEGLIGIBLE * damped[size, size] ** 2:
            break
    return best


def by_schur(form: LinearPhase, spectrum: Floats, right: Floats, progress: Progress) -> Floats:
    """Solve the normal equations of a long filter, without ever holding their matrix.

    Written for all N taps the matrix is Toeplitz, and the symmetry of the right-hand side passes
    to the solution. A gap makes it singular to rounding error, so a ridge is added to its diagonal.
    """
    shares = np.where(form.lags == 0, 1, 2)
    column = spectrum.copy()
    ridge = 5e-15 * np.abs(np.fft.rfft(spectrum, 2 * form.length)).max()
    taps = None
    while taps is None:
        column[0] = spectrum[0] + ridge
        taps = solve_toeplitz(column, form.taps(shares * right), progress)
        ridge *= 10
    mirrored = -taps[::-1] if form.odd else taps[::-1]
    return shares * (taps + mirrored)[: form.size][::-1] / 2
