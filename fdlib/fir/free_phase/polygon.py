"""The linear programme behind complex Chebyshev design (section 4.2.1.1).

Every error must lie inside one regular polygon, which is to be made as small as possible. All the
sides at one frequency constrain the same two numbers, the real and imaginary parts of the error.
An interior-point step can therefore sum over the sides first, and its matrix work does not grow
with their number. A general solver such as `linprog` cannot see that; the tests use it as the
oracle.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...arguments import Complexes, Floats
from ...errors import DesignError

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
    progress: Callable[[Bounds], object] | None = None,
) -> tuple[Floats, Bounds]:
    """The real x that minimizes max Re{(target - matrix x) exp(-j 2 pi k / sides)} (4.23)."""
    # Solve for a correction to the least-squares fit, in an orthonormal basis and in units of that
    # fit's error. The programme then looks the same at 20 dB as at 200 dB.
    basis, strength, directions = np.linalg.svd(
        np.concatenate([matrix.real, matrix.imag]), full_matrices=False
    )
    rank = np.count_nonzero(strength > RANK * strength[0])
    basis, wanted = np.ascontiguousarray(basis[:, :rank]), np.append(target.real, target.imag)
    fit = wanted @ basis
    residual = wanted - basis @ fit
    unit = float(np.abs(residual).max())
    bounds = Bounds(0, 0.0, unit)

    if unit > 1e-14 * np.abs(wanted).max():
        search = _Search(basis, residual / unit, sides)
        for iteration in range(1, max_iterations + 1):
            try:
                search.step()
            except np.linalg.LinAlgError:
                break
            bounds = Bounds(iteration, unit * (search.size - search.gap), unit * search.size)
            if progress is not None:
                progress(bounds)
            if not search.gap > GAP * search.size:
                break
        if not search.gap <= ACCEPTABLE_GAP * search.size:
            remedy = (
                "raise max_iterations" if iteration == max_iterations else "even out the weights"
            )
            raise DesignError(
                f"the linear programme did not converge in {iteration} iterations: the least error "
                f"is only known to lie between {bounds.lower:.3g} and {bounds.upper:.3g}; {remedy}"
            )
        fit += unit * search.unknowns[:-1]
    return (fit / strength[:rank]) @ directions[:rank], bounds


class _Search:
    """Mehrotra's predictor-corrector method, from a start that is primal and dual feasible.

    `slack` is the distance from each error to each side, and `force` is that constraint's Lagrange
    multiplier. Both have a row for each side and a column for each frequency, and both stay
    positive. The sum of their products is the most by which the polygon can still shrink.
    """

    def __init__(self, basis: Floats, target: Floats, sides: int) -> None:
        angles = 2 * np.pi * np.arange(sides) / sides
        self.normals = np.column_stack([np.cos(angles), np.sin(angles)])
        self.basis = basis  # the real parts, above the imaginary parts
        self.unknowns = np.append(np.zeros(basis.shape[1]), 2.0)  # the correction, then the size
        self.slack = self.size - self.normals @ target.reshape(2, -1)
        self.force = np.full(self.slack.shape, 1 / self.slack.size)

    @property
    def size(self) -> float:
        return float(self.unknowns[-1])

    @property
    def gap(self) -> float:
        return float(np.vdot(self.slack, self.force))

    def step(self) -> None:
        """Aim straight at the optimum, see how far that gets, and aim again accordingly."""
        stiffness = self.force / self.slack
        hessian = self._hessian(stiffness)

        def newton(products: Floats | float) -> tuple[Floats, Floats, Floats]:
            """The changes that would bring each slack * force to `products`."""
            pull = products / self.slack
            gradient = self._gather(pull)
            gradient[-1] -= 1
            change = np.linalg.solve(hessian, gradient).astype(float)
            slack = self.normals @ (self.basis @ change[:-1]).reshape(2, -1) + change[-1]
            return change, slack, pull - self.force - stiffness * slack

        _, slack, force = newton(0.0)
        hoped = np.vdot(
            self.slack + _reach(self.slack, slack) * slack,
            self.force + _reach(self.force, force) * force,
        )
        centre = max((hoped / self.gap) ** 2, 1e-3) * self.gap / slack.size
        change, slack, force = newton(centre - slack * force)
        stride = 0.98 * _reach(self.slack, slack)
        self.unknowns += stride * change
        self.slack += stride * slack
        self.force += 0.98 * _reach(self.force, force) * force

    def _gather(self, values: Floats) -> Floats:
        """The transpose of the constraint matrix, applied to one value for each constraint."""
        return np.append((self.normals.T @ values).ravel() @ self.basis, values.sum())

    def _hessian(self, stiffness: Floats) -> Floats:
        """The sum, over the constraints, of stiffness times the outer product of the row."""
        cos, sin = self.normals.T
        xx, xy, yy = np.array([cos * cos, cos * sin, sin * sin]) @ stiffness
        # Each frequency has a 2-by-2 form. Its Cholesky factor turns the sum into rows.T @ rows.
        first = np.sqrt(xx)
        second = np.sqrt(np.maximum(yy - xy * xy / xx, 0))
        real, imaginary = self.basis.reshape(2, len(xx), -1)
        upper = first[:, None] * real + (xy / first)[:, None] * imaginary
        lower = second[:, None] * imaginary
        hessian = np.empty((len(self.unknowns),) * 2)
        hessian[:-1, :-1] = upper.T @ upper + lower.T @ lower
        hessian[-1] = hessian[:, -1] = self._gather(stiffness)
        return hessian


def _reach(values: Floats, change: Floats) -> float:
    """The largest fraction of a change, at most all of it, that leaves no value negative."""
    return 1 / max(1.0, -float((change / values).min()))
