"""The linear programme behind complex Chebyshev design (section 4.2.1.1).

Every error must lie inside one regular polygon, which is to be made as small as possible. All the
sides at one frequency constrain the same two numbers, the real and imaginary parts of the error.
An interior-point step can therefore sum over the sides first, and its matrix work does not grow
with their number. A general solver such as `linprog` cannot see that; the tests use it as the
oracle.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

import numpy as np

from ...arguments import Complexes, Floats, ignore
from ...errors import Blame

GAP = 1e-8  # stop when the bounds agree to this fraction
ACCEPTABLE_GAP = 1e-4  # and settle for this if rounding error ends the search first
RANK = 1e-12  # leave out combinations of taps that the bands see more faintly than this


class Bounds(NamedTuple):
    """The size of the smallest polygon lies between these, after so many iterations."""

    iteration: int
    lower: float
    upper: float


def smallest_polygon(
    matrix: Complexes,
    target: Complexes,
    sides: int,
    max_iterations: int,
    progress: Callable[[Bounds], object] = ignore,
) -> tuple[Floats, Bounds]:
    """The real x that minimizes max Re{(target - matrix x) exp(-j 2 pi k / sides)} (4.23)."""
    # First fit by least squares, and then solve only for a correction, measured in units of that
    # fit's peak error. The programme then looks the same at 20 dB as at 200 dB. Its unknowns are
    # the combinations of taps whose responses are orthonormal, so it is well conditioned too.
    basis, strength, directions = np.linalg.svd(
        np.concatenate([matrix.real, matrix.imag]), full_matrices=False
    )
    rank = np.count_nonzero(strength > RANK * strength[0])
    basis, wanted = np.asfortranarray(basis[:, :rank]), np.append(target.real, target.imag)
    fit = wanted @ basis
    residual = wanted - basis @ fit
    unit = float(np.abs(residual).max())
    bounds = Bounds(0, 0.0, unit)

    if unit > 1e-14 * np.abs(wanted).max():
        correction, size, gap = np.zeros(rank), 2.0, 2.0
        for step in islice(_descent(basis, residual / unit, sides), max_iterations):
            correction, size, gap = step
            bounds = Bounds(bounds.iteration + 1, unit * (size - gap), unit * size)
            progress(bounds)
            if not gap > GAP * size:
                break
        if not gap <= ACCEPTABLE_GAP * size:
            stopped = bounds.iteration == max_iterations
            raise Blame("max_iterations").error(
                f"the linear programme did not converge in {bounds.iteration} iterations: the "
                f"least error lies somewhere between {bounds.lower:.3g} and {bounds.upper:.3g}",
                "raise max_iterations" if stopped else "even out the weights",
            )
        fit += unit * correction
    return (fit / strength[:rank]) @ directions[:rank], bounds


def _descent(basis: Floats, target: Floats, sides: int) -> Iterator[tuple[Floats, float, float]]:
    """Mehrotra's predictor-corrector method: each x, its polygon's size, and the gap.

    `basis` and `target` hold the real parts above the imaginary parts. `slack` is the distance
    from each error to each side, and `force` is that constraint's Lagrange multiplier. Both have a
    row for each side and a column for each frequency, and both stay positive. The sum of their
    products is the gap: the most by which the polygon can still shrink.
    """
    angles = 2 * np.pi * np.arange(sides) / sides
    normals = np.column_stack([np.cos(angles), np.sin(angles), np.ones(sides)])
    unknowns = np.append(np.zeros(basis.shape[1]), 2.0)  # x, then the size
    cost = unknowns / 2  # only the size is to be made small
    slack = 2 - normals[:, :2] @ target.reshape(2, -1)
    force, gap = np.full(slack.shape, 1 / slack.size), 2.0

    def gather(values: Floats) -> Floats:
        """The transpose of the constraint matrix, applied to one value for each constraint."""
        sums = normals.T @ values
        return np.append(sums[:2].ravel() @ basis, sums[2].sum())

    def newton(pull: Floats | float) -> tuple[Floats, Floats]:
        """The change in the unknowns, and the fraction by which each slack then grows."""
        change = np.linalg.solve(hessian, pull - cost).astype(float)
        moves = np.append(basis @ change[:-1], np.full(slack.shape[1], change[-1]))
        return change, normals @ moves.reshape(3, -1) / slack

    with suppress(np.linalg.LinAlgError):
        while True:
            stiffness, products = force / slack, force * slack
            hessian = _hessian(basis, normals, stiffness, gather(stiffness))
            # Aim to bring every product to 0, and see how far that gets.
            growth = newton(0.0)[1]
            loss = -1 - growth  # in each force
            hoped = np.vdot(products * (1 + _reach(growth) * growth), 1 + _reach(loss) * loss)
            # Aim again, for equal products that are so much smaller.
            aim = max((hoped / gap) ** 2, 1e-3) * gap / slack.size - products * growth * loss
            change, growth = newton(gather(aim / slack))
            stride, loss = 0.98 * _reach(growth), aim / products - 1 - growth
            unknowns += stride * change
            slack *= 1 + stride * growth
            force *= 1 + 0.98 * _reach(loss) * loss
            yield unknowns[:-1], float(unknowns[-1]), (gap := float(np.vdot(slack, force)))


def _hessian(basis: Floats, normals: Floats, stiffness: Floats, border: Floats) -> Floats:
    """The sum, over the constraints, of stiffness times the outer product of the row."""
    cos, sin, _ = normals.T
    xx, xy, yy = np.array([cos * cos, cos * sin, sin * sin]) @ stiffness
    # Each frequency has a 2-by-2 form. Its Cholesky factor turns the sum into rows.T @ rows.
    first, second = np.sqrt(xx), np.sqrt(np.maximum(yy - xy * xy / xx, 0))
    real, imaginary = basis.T[:, : len(xx)], basis.T[:, len(xx) :]
    upper, lower = first * real, second * imaginary
    upper += xy / first * imaginary
    hessian = np.empty((len(border), len(border)))
    hessian[:-1, :-1] = upper @ upper.T + lower @ lower.T
    hessian[-1] = hessian[:, -1] = border
    return hessian


def _reach(growth: Floats) -> float:
    """How much of a step, at most all, leaves no value negative, given the growth of each."""
    return 1 / max(1.0, -float(growth.min()))
