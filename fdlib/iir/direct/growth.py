"""Fit a gain in decibels by adding one section at a time (beyond section 7.4.3).

With t = tan(pi f), a pair of roots has the squared magnitude (t^2 - w^2)^2 + (d w t)^2, apart from
a factor that zeros and poles share. Here w is its centre, and the damping d = 1 / Q is its relative
width. In log w and log d a resonance at 50 Hz is as easy to move as one at 5 kHz, and every value
gives a stable filter with minimum phase.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ... import arguments
from ...arguments import Floats
from ...filters import IIR
from ...numerics import newton
from ...numerics.newton import Curvature, Local, Norm
from .fit import Run
from .target import Target

DB = 10 / np.log(10)  # decibels in one unit of the logarithm of a power
SIGNS = np.array([1.0, -1.0])  # of a section's zeros and its poles
CHANCE = 15  # in noise, the best new section seldom removes more than so many samples' error


def warped(f: Floats) -> Floats:
    """log t, kept finite at both ends of the axis."""
    return np.log(np.tan(np.pi * np.clip(f, 1e-9, 0.5 - 1e-9)))


def _pair(at: Floats, centre: Floats, damping: Floats) -> tuple[Floats, Floats, Floats]:
    """A pair's gain in decibels at some log t, and its derivatives by log w and log d."""
    t2, d2 = np.exp(2 * (at - centre[..., None])), np.exp(2 * damping[..., None])
    power = (t2 - 1) ** 2 + d2 * t2
    gain = DB * (np.log(power) + 4 * centre[..., None])
    return gain, DB * (4 * (1 - t2) + 2 * d2 * t2) / power, 2 * DB * d2 * t2 / power


@dataclass
class Growth:
    """A gain to be met, in decibels at some log t, and the limits on the filter that meets it.

    The vector x holds the gain at Nyquist, an offset, and then log w and log d of each section's
    zeros and poles. A section of the first order comes first. It is half of one with d = 2.
    """

    at: Floats
    wanted: Floats
    weights: Floats
    centres: tuple[float, float]  # the range of log w
    narrowest: float  # the least d
    odd: int  # 1 if there is a section of the first order
    floating: Floats | float = 0.0  # 1 where the offset is added to what is wanted
    corridor: tuple[Floats, Floats] | None = None  # the least and the greatest gain
    firmness: float = 1.0  # the weight on any breach of the corridor

    def __call__(self, x: Floats) -> Local:
        """The weighted errors, followed by the breaches of the limits."""
        shapes = x[2:].reshape(-1, 2, 2)
        signs = np.tile(SIGNS, (len(shapes), 1))[..., None]
        signs[: self.odd] /= 2
        parts, *slopes = (signs * part for part in _pair(self.at, shapes[..., 0], shapes[..., 1]))
        slopes[1][: self.odd] = 0
        gain = x[0] + parts.sum(axis=(0, 1))
        least, most = np.transpose([self.centres, np.log([self.narrowest, 10])])
        stray = np.append([0, x[1] / 100], 10 * (shapes - shapes.clip(least, most)))
        breach = (gain - gain.clip(*self.corridor)) if self.corridor else gain[:0]
        error = self.weights * (gain - self.wanted - x[1] * self.floating)

        def derivatives() -> tuple[Floats, Curvature]:
            rows = np.zeros((len(x), len(gain)))
            rows[0], rows[2:] = 1, np.stack(slopes, axis=2).reshape(-1, len(gain))
            held = rows[:, : len(breach)] * self.firmness * (breach != 0)
            rows[1] = -self.floating
            springs = np.diag(np.append([0, 1 / 100], 10 * (stray[2:] != 0)))
            return np.hstack([rows * self.weights, held, springs]), lambda _: np.zeros_like(springs)

        return Local(np.concatenate([error, self.firmness * breach, stray]), derivatives)

    def seed(self, run: Run) -> Floats:
        """The best x with no section of the second order."""
        first_order = [np.mean(self.centres), np.log(2)] * 2 * self.odd
        return self.settled(np.array([0, 0, *first_order]), run)

    @cached_property
    def _choices(self) -> tuple[Floats, Floats]:
        """Places (log w, log d) for a new section, and what it adds there, to first order.

        That is a step if the centres of its zeros and poles differ, and a bell if their widths do.
        """
        widths = np.log(np.geomspace(max(self.narrowest, 0.1), 2, 4))
        places = np.reshape(np.meshgrid(np.linspace(*self.centres, 60), widths), (2, -1))
        return places, np.vstack(_pair(self.at, *places)[1:]) * self.weights

    def addition(self, x: Floats) -> tuple[Floats, float]:
        """The section that would help most, and how far it should lower the sum of squares."""
        (places, shapes), here, count = self._choices, self(x), len(self.at)
        # Count only what the sections already there could not do by moving a little.
        rows, error = here.derivatives()[0][:, :count], here.error[:count]
        known = np.linalg.qr(rows[rows.any(axis=1)].T)[0]
        size = 1.01 * (shapes**2).sum(axis=1) - ((shapes @ known) ** 2).sum(axis=1) + 1e-300
        pull = shapes @ (error - known @ (error @ known))
        best = int(np.argmax(pull**2 / size))
        kind, place = divmod(best, places.shape[1])
        section = np.tile(places[:, place], (2, 1))
        section[:, kind] -= SIGNS * np.clip(pull[best] / size[best] / 2, -0.1, 0.1)
        return section.ravel(), pull[best] ** 2 / size[best]

    def settled(self, x: Floats, run: Run, tolerance: float = 1e-2, p: float = 2) -> Floats:
        """The x at the bottom of this valley."""
        ones = np.ones(len(self(x).error))
        norm = Norm(ones, ones, p)
        with np.errstate(all="ignore"):  # a step that overflows is shortened
            return newton.descend(self, x, norm, tolerance, run.steps(), lambda *_: 0, near=True)[0]

    def filter(self, x: Floats) -> IIR:
        """The roots in s, taken to z by the bilinear transformation."""
        w, d = np.exp(x[2:].reshape(-1, 2, 2).T)
        s = -w[..., None] * (d[..., None] / 2 + SIGNS * np.sqrt(d[..., None] ** 2 / 4 - 1 + 0j))
        s = s.reshape(2, -1)[:, self.odd :]
        s[:, : self.odd] = -w[:, : self.odd]
        zeros, poles = (1 + s) / (1 - s)
        return IIR(zeros, poles, 10 ** (x[0] / 20) * np.prod((1 - s[0]) / (1 - s[1])).real)


def grow(aim: Target, order: int, run: Run) -> tuple[IIR, IIR | None]:
    """A rough fit to a positive gain. If it leaves only noise, also the sections left over."""
    at, weights = warped(aim.f), aim.weights * aim.values * np.sqrt(aim.shares)
    low, high = np.unique(at[(aim.f > 0) & (aim.f < 0.5)].tolist() or 0)[[0, -1]]
    wanted = arguments.decibels(aim.values)
    growth = Growth(at, wanted, weights / np.linalg.norm(weights), (low, high), 0.02, order % 2)
    x, measured = growth.seed(run), not aim.bands and len(at) >= 10 * order
    for left in range(order // 2, -1, -1):
        section, worth = growth.addition(x)
        # The error of a poor fit is smooth. Noise is what differs from each sample to the next.
        if measured and worth < CHANCE * np.mean(np.diff(growth(x).error[: len(at)]) ** 2) / 2:
            broad, used = replace(growth, narrowest=1), len(x)
            for _ in range(left):
                x = np.append(x, broad.addition(x)[0])
            return growth.filter(x[:used]), replace(growth, odd=0).filter(np.r_[0, 0, x[used:]])
        if left:
            x = growth.settled(np.append(x, section), run)
    return growth.filter(x), None
