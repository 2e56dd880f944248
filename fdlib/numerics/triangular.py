"""Triangular factors and their equations, for which NumPy has no routines of its own.

Each works on a few rows at a time, so that nearly all the arithmetic is in matrix products.
"""

import numpy as np

from ..arguments import Floats


def _blocks(size: int) -> list[tuple[slice, slice]]:
    """Each few rows, and those after them. Wider blocks pay only in a large matrix."""
    step = 32 if size < 800 else 64
    return [(slice(k, min(k + step, size)), slice(k + step, None)) for k in range(0, size, step)]


def back_substituted(upper: Floats, right: Floats) -> Floats:
    """The x for which upper @ x = right."""
    x = right.copy()
    for own, later in reversed(_blocks(len(x))):
        x[own] = np.linalg.solve(upper[own, own], x[own] - upper[own, later] @ x[later])
    return x


def cholesky(rows: Floats) -> None:
    """Turn [A, B] into [U, C] in place, where U.T @ U = A and U.T @ C = B."""
    for own, _ in _blocks(len(rows)):
        done, part = rows[: own.start, own.start :], rows[own, own.start :]
        part -= done[:, : len(part)].T @ done
        lower = np.linalg.cholesky(rows[own, own])
        part[:] = np.linalg.inv(lower) @ part
        rows[own, own] = lower.T


def absorb(upper: Floats, rows: Floats, *, triangular: bool = False) -> Floats:
    """The R of the QR factorization of a triangle with more rows beneath. It overwrites both.

    The reflections that clear a block of columns multiply out to I - V T V.T. Each V is a unit
    matrix above `vectors`, and the inverse of T is the upper half of V.T @ V.
    """
    for own, later in _blocks(len(upper)):
        size, live = len(upper[own]), rows[: own.stop] if triangular else rows
        packed, scales = np.linalg.qr(np.vstack([upper[own, own], live[:, own]]), mode="raw")
        upper[own, own], vectors = packed[:, :size].T, packed[:, size:]
        if own.stop < len(upper):
            inverse = np.eye(size) + scales[:, None] * np.tril(vectors @ vectors.T, -1)
            mix = np.linalg.inv(inverse) * scales @ (upper[own, later] + vectors @ live[:, later])
            upper[own, later] -= mix
            live[:, later] -= (mix.T @ vectors).T
    return upper
