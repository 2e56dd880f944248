"""Three ways to solve for least-squares coefficients, as conditioning and size allow."""

import numpy as np

from ...arguments import Floats
from ..linear_phase import LinearPhase
from .toeplitz import Progress, solve_toeplitz

# Penalties on the size of the coefficients, relative to the largest singular value. The first is
# a little below what the normal equations can resolve, and the last is near rounding error.
RIDGES = (5e-9, 1e-11, 1e-13)
ROWS_AT_ONCE = 2048


def by_cholesky(form: LinearPhase, spectrum: Floats, right: Floats) -> Floats | None:
    """Solve the normal equations (3.22), or return None if they would lose too many digits.

    `spectrum[k]` is the integral of W cos(2 pi f k). A product of two cosines or sines is half a
    sum of cosines, so the matrix is a Toeplitz one plus or minus a Hankel one.
    """
    from scipy.linalg import lapack

    slide, size = np.lib.stride_tricks.sliding_window_view, form.size
    toeplitz = slide(np.concatenate([spectrum[size - 1 : 0 : -1], spectrum[:size]]), size)[::-1]
    hankel = slide(spectrum[int(2 * form.lags[0]) :], size)
    matrix = toeplitz - hankel if form.odd else toeplitz + hankel
    factor, failed = lapack.dpotrf(matrix.T, overwrite_a=True)
    if failed or lapack.dpocon(factor, np.abs(spectrum).sum())[0] < 1e-10:
        return None
    return lapack.dpotrs(factor, 2 * right)[0]


def by_qr(form: LinearPhase, f: Floats, gains: Floats, weights: Floats) -> Floats:
    """Minimize the sum of weights (A(f) - gains)^2 without squaring the condition number.

    A wide gap leaves some combinations of taps with almost no effect on the error. A tiny penalty
    on their size settles them, and it is relaxed for as long as the taps stay moderate.
    """
    from scipy.linalg import lapack, solve_triangular

    size = form.size

    def absorb(triangle: Floats, rows: Floats, *, triangular: bool = False) -> Floats:
        block = min(32, size)
        return lapack.dtpqrt(len(rows) if triangular else 0, block, triangle, rows)[0]

    # The right-hand side rides along as a last column.
    triangle = np.zeros((size + 1, size + 1), order="F")
    root = np.sqrt(weights / weights.max())
    for start in range(0, len(f), ROWS_AT_ONCE):
        part = slice(start, start + ROWS_AT_ONCE)
        rows = np.column_stack([form.basis(f[part]), gains[part]]) * root[part, None]
        triangle = absorb(triangle, rows)

    scale = np.linalg.norm(triangle[:, :size], axis=0).max() or 1.0

    def solve(ridge: float) -> Floats:
        damped = absorb(triangle, ridge * scale * np.eye(size, size + 1), triangular=True)
        return solve_triangular(damped[:size, :size], damped[:size, size])

    best = solve(RIDGES[0])
    moderate = 1.5 * max(np.linalg.norm(best), np.abs(gains).max())
    for ridge in RIDGES[1:]:
        trial = solve(ridge)
        if np.linalg.norm(trial) > moderate:
            break
        best = trial
    return best


def by_schur(
    form: LinearPhase, spectrum: Floats, right: Floats, progress: Progress | None
) -> Floats:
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
