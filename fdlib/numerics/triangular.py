"""Triangular factors and their equations, for which NumPy has no routines of its own.

Each works on a few rows at a time, so that nearly all the arithmetic is in matrix products.
"""

import numpy as np

from ..arguments import Floats


def _blocks(size: int) -> list[tuple[slice, slice]]:
    """Each few rows, and those after them. Wider blocks pay only in a large or a tiny matrix."""
    step = 32 if 64 < size < 800 else 64
    return [(slice(k, min(k + step, size)), slice(k + step, None)) for k in range(0, size, step)]


def back_substituted(upper: Floats, right: Floats) -> Floats:
    """The x for which upper @ x = right."""
    x = right.copy()
    for own, later in reversed(_blocks(len(x))):
        x[own] = np.linalg.solve(upper[own, own], x[own] - upper[own, later] @ x[later])
    return x


def solve_definite(rows: Floats) -> Floats:
    """Given [A, B] with A positive definite, the X for which A @ X = B. It overwrites them."""
    size = len(rows)
    if size < 200:  # Cholesky's method halves the arithmetic, but takes more calls
        return np.linalg.solve(rows[:, :size], rows[:, size:]).astype(float)
    for own, _ in _blocks(size):
        done, part = rows[: own.start, own.start :], rows[own, own.start :]
        part -= done[:, : len(part)].T @ done
        lower = np.linalg.cholesky(rows[own, own])
        part[:] = np.linalg.inv(lower) @ part
        rows[own, own] = lower.T
    return back_substituted(rows[:, :size], rows[:, size:])


def absorb(upper: Floats, rows: Floats, *, triangular: bool = False) -> Floats:
    """The R of the QR factorization of a triangle with more rows beneath. It overwrites both.

    The reflections that clear a block of columns multiply out to I - V T V.T. Each V is a unit
    matrix above `vectors`, and the inverse of T is the upper half of V.T @ V.
    """
    scratch = np.empty(rows.size)  # fresh memory for each product would cost a fifth of the time
    for own, later in _blocks(len(upper)):
        size, columns = len(upper[own]), rows.T[:, : own.stop if triangular else None]
        packed, scales = np.linalg.qr(np.hstack([upper[own, own].T, columns[own]]).T, mode="raw")
        upper[own, own], vectors, rest = packed[:, :size].T, packed[:, size:], columns[later]
        if len(rest):
            inverse = np.eye(size) + scales[:, None] * np.tril(vectors @ vectors.T, -1)
            mix = np.linalg.inv(inverse) * scales @ (upper[own, later] + vectors @ rest.T)
            upper[own, later] -= mix
            rest -= np.matmul(mix.T, vectors, out=scratch[: rest.size].reshape(rest.shape))
    return upper
