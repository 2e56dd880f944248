"""Newton's method for an Lp error (section 7.4.3, equations 7.133 and 7.134)."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from ... import arguments
from ...arguments import Floats
from ...filters import IIR
from .fit import Run
from .target import Target


class Local(NamedTuple):
    """An error curve at one point x, and how it changes with x."""

    error: Floats
    # Gives the rows d error / d x, and the function v -> sum of v * d2 error / d x2.
    derivatives: Callable[[], tuple[Floats, Callable[[Floats], Floats]]]


class Model(ABC):
    """The error at a target's frequencies, as a function of a vector x that describes a filter."""

    aim: Target

    @abstractmethod
    def __call__(self, x: Floats) -> Local | None:
        """The error and its derivatives, or None where x may not go."""

    @abstractmethod
    def unpack(self, x: Floats) -> IIR:
        """The filter that x describes."""

    @abstractmethod
    def regroup(self, x: Floats) -> Floats:
        """An x with the same error, its roots inside the circle and the nearest ones together."""

    def error(self, x: Floats) -> Floats:
        local = self(x)
        assert local is not None
        return local.error


def exponent(p: object) -> float:
    return arguments.number("p", p, at_least=1, at_most=1000)


def minimize(
    model: Model, starts: list[Floats], p: float, run: Run, tolerance: float
) -> tuple[Floats, bool]:
    """Try each start with p = 2, then take the best by stages to the exponent p.

    A large p is easy only from the optimum of a smaller one. Regrouping lets two real roots from
    different sections meet and become a complex pair.
    """
    tried = [descend(model, x, 2, run, max(1e-4, tolerance), limit=40)[0] for x in starts]
    x = min(tried, key=lambda x: model.aim.norm(model.error(x)))
    for stage in [*(q for q in (2, 6, 18, 54, 162, 486) if q < p), p]:
        x = descend(model, model.regroup(x), stage, run, max(1e-4, tolerance))[0]
    return descend(model, model.regroup(x), p, run, tolerance)


def descend(
    model: Model, x: Floats, p: float, run: Run, tolerance: float, *, limit: int | None = None
) -> tuple[Floats, bool]:
    """Damped Newton steps down the Lp error, and whether they reached the bottom."""
    aim, here = model.aim, model(x)
    assert here is not None
    # Below p = 2 the error has corners, which are rounded off a little.
    corner = 1e-3 * aim.norm(here.error, p) / aim.weights if p < 2 else 0.0

    def height(local: Local | None) -> float:
        return np.inf if local is None else aim.norm(np.hypot(local.error, corner), p)

    size, damping, scale, slow = height(here), 1e-4, np.full(len(x), 1e-150), 0
    for _ in range(min(limit or run.max_iterations, run.max_iterations)):
        if run.late or not 0 < size < np.inf:
            return x, size == 0
        # The derivatives of the mean of |e|^p / p, where e is the weighted error over its norm.
        unit = aim.weights / size
        e, smooth = unit * here.error, unit * np.hypot(here.error, corner) + 1e-150
        common = aim.shares * smooth ** (p - 2) * unit
        rows, curvature = here.derivatives()
        gradient = rows @ (common * e)
        stiffness = common * unit * (1 + (p - 2) * (e / smooth) ** 2)
        # The last term makes these the derivatives of the norm, which is far nearer a parabola.
        rest = curvature(common * e) - (p - 1) * np.outer(gradient, gradient)
        root = rows * np.sqrt(np.abs(stiffness))  # the Hessian is root @ root.T + rest
        if not (np.isfinite(rest).all() and np.isfinite(root).all()):
            return x, False
        scale = np.maximum(scale / 2, np.linalg.norm(root, axis=1))
        scale = np.maximum(scale, 1e-8 * scale.max())
        _, sizes, axes = np.linalg.svd(np.linalg.qr(root.T / scale, mode="r"))
        while True:
            half = _inverse_root(axes / scale, sizes, rest, damping)
            moved = x - half @ (gradient @ half)
            there, expected = model(moved), here.error + (moved - x) @ rows
            for _ in range(3):  # a straight step leaves a curved valley; pull it back to the floor
                if there is None or not size <= height(there) < np.inf:
                    break
                moved = moved - half @ (rows @ (stiffness * (there.error - expected)) @ half)
                there = model(moved)
            if there is not None and height(there) < size:
                break
            damping *= 4
            if damping > 1e6:
                return x, True  # even the shortest step downhill is lost in rounding
        slow = slow + 1 if height(there) > size * (1 - tolerance) else 0
        x, here, size, damping = moved, there, height(there), max(damping / 6, 1e-28)
        run.report(aim.norm(here.error, p), partial(model.unpack, x))
        if slow == 3:
            return x, True
    return x, False


def _inverse_root(axes: Floats, sizes: Floats, rest: Floats, damping: float) -> Floats:
    """R such that R @ R.T inverts the damped Hessian, with any negative curvature turned over.

    The Hessian itself is never formed: squaring `sizes` beside each other would lose the small.
    """
    total = sizes**2 + damping
    frame = axes.T / np.sqrt(total)
    bends, turn = np.linalg.eigh(np.diag(sizes**2 / total) + frame.T @ rest @ frame)
    bends, turn = np.linalg.eigh((turn * np.abs(bends)) @ turn.T + np.diag(damping / total))
    return frame @ turn / np.sqrt(np.abs(bends) + 1e-14)
