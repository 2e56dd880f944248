"""Magnitude and group delay as functions of the coefficients of sections (section 7.4.3).

The logarithm of the magnitude and the group delay are both sums with one term for each section,
so their first and second derivatives are short formulas.
"""

from typing import cast

import numpy as np

from ...arguments import Complexes, Floats
from ...filters import IIR
from ...numerics.newton import Curvature, Local
from .basis import sections
from .descent import Model
from .fit import causal
from .properties import allpass, inside, reflected
from .target import Target

MARGIN = 1e-6  # between an all-pass filter's poles and the unit circle
WIRE = causal(np.zeros(0, complex), np.zeros(0, complex))


class Cascade:
    """Factors S = 1 + c1 / z + c2 / z^2 of some polynomials, with every c in one vector.

    A polynomial of odd order ends with a factor that has no c2.
    """

    def __init__(self, f: Floats, *orders: int) -> None:
        index = np.concatenate([np.arange(order) for order in orders])
        self.lag = index % 2 + 1  # the power of 1 / z that each coefficient multiplies
        self.owner = np.cumsum(self.lag == 1) - 1  # the factor that it belongs to
        self.powers = np.exp(-2j * np.pi * np.outer(self.lag, f))
        self.shared = self.owner[:, None] == self.owner
        self.first = self.lag == 1

    def sums(self, c: Floats) -> Complexes:
        """For each coefficient, the sum of c / z^lag over its factor, at every frequency."""
        return (self.shared * c) @ self.powers


def roots_of(c: Floats) -> Complexes:
    """The roots of one polynomial's factors."""
    c1, c2 = c[: len(c) - 1 : 2], c[1::2]
    larger = -(c1 + np.copysign(1, c1) * np.sqrt(c1**2 - 4 * c2 + 0j)) / 2
    smaller = np.where(larger.imag == 0, c2 / np.where(larger == 0, 1, larger), larger.conj())
    return np.concatenate([larger, smaller, -c[2 * len(c2) :]])


class Magnitude(Model):
    """|H| - D as a function of x: the numerator's sections, the denominator's, and log(gain).

    H is the filter of orders (m, n) that x describes, followed by the `fixed` one.
    """

    def __init__(self, aim: Target, m: int, n: int, fixed: IIR = WIRE) -> None:
        self.aim, self.m, self.n, self.fixed = aim, m, n, fixed
        self.given = np.abs(fixed.response(aim.f))
        self.cascade = Cascade(aim.f, m, n)
        self.sign = np.repeat([1.0, -1.0], [m, n])

    def __call__(self, x: Floats) -> Local:
        cascade = self.cascade
        s = 1 + cascade.sums(x[:-1])
        s[s == 0] = 1e-30
        gain = np.exp(x[-1] + self.sign[cascade.first] @ np.log(np.abs(s[cascade.first])))
        gain *= self.given

        def derivatives() -> tuple[Floats, Curvature]:
            ratio = cascade.powers / s  # the derivative of log S
            logs = np.vstack([self.sign[:, None] * ratio.real, np.ones(len(gain))])

            def curvature(v: Floats) -> Floats:
                total = (logs * (v * gain)) @ logs.T
                own = ((ratio * (v * gain)) @ ratio.T).real
                total[:-1, :-1] -= self.sign * cascade.shared * own
                return total

            return logs * gain, curvature

        return Local(gain - self.aim.values, derivatives)

    def pack(self, f: IIR) -> Floats:
        """The x of a filter's magnitude, with roots to spare placed near the origin."""
        x: list[float] = []
        for roots, order, side in ((f.zeros, self.m, -1), (f.poles, self.n, 1)):
            # A zero exactly on the circle feels no pull to either side, and a pole there overflows.
            roots = inside(roots[roots != 0], 1e-9)
            spare = side * 0.01 * np.arange(1, order - len(roots) + 1) / max(order, 1)
            x += [c for a in sections(np.concatenate([roots, spare])) for c in a[1:]]
        shape = self(np.array([*x, 0.0])).error + self.aim.values
        top = np.argmax(np.abs(f.response(self.aim.f)) * (shape > 0))
        level = abs(f.response(self.aim.f[top])) * self.given[top] / shape[top]
        return np.array([*x, np.log(level) if 0 < level < np.inf else 0.0])

    def unpack(self, x: Floats) -> IIR:
        return cast(IIR, self._free(x) * self.fixed)

    def _free(self, x: Floats) -> IIR:
        """The stable, minimum-phase filter with the magnitude of x."""
        zeros, above = reflected("zeros", roots_of(x[: self.m]))
        poles, below = reflected("poles", roots_of(x[self.m : -1]))
        return causal(zeros, inside(poles, 1e-9), np.exp(x[-1]) * abs(above / below))

    def regroup(self, x: Floats) -> Floats:
        return self.pack(self._free(x))


class Delay(Model):
    """The error in an all-pass delay as a function of x: the sections, then any free constant.

    A section of order k with the denominator S delays by k - 2 Re(T), where T is the sum of
    lag * c / z^lag over its coefficients, divided by S.
    """

    def __init__(self, aim: Target, wanted: Floats, order: int, *, free: bool) -> None:
        self.aim, self.wanted, self.order, self.free = aim, wanted, order, free
        self.cascade = Cascade(aim.f, order)

    def __call__(self, x: Floats) -> Local | None:
        cascade, c = self.cascade, x[: self.order]
        if not np.abs(roots_of(c)).max() <= 1 - MARGIN:
            return None
        s = 1 + cascade.sums(c)
        t = cascade.sums(cascade.lag * c) / s
        delay = self.order - 2 * t[cascade.first].real.sum(axis=0)

        def derivatives() -> tuple[Floats, Curvature]:
            ratio = cascade.powers / s
            slope = 2 * ratio * (t - cascade.lag[:, None])

            def curvature(v: Floats) -> Floats:
                half = ((slope * v) @ ratio.T).real
                return np.pad(-cascade.shared.astype(float) * (half + half.T), (0, int(self.free)))

            return np.vstack([slope.real, -np.ones((int(self.free), len(delay)))]), curvature

        return Local(delay - self.wanted - x[self.order :].sum(), derivatives)

    def pack(self, poles: Complexes) -> Floats:
        """The x of some poles, with the constant that suits them."""
        poles = inside(poles, 2 * MARGIN)
        c = np.concatenate([a[1:] for a in sections(poles)])
        if not self.free:
            return c
        emphasis = self.aim.shares * self.aim.weights**2
        return np.append(c, np.average(self.error(c), weights=emphasis))

    def unpack(self, x: Floats) -> IIR:
        return allpass(roots_of(x[: self.order]))

    def regroup(self, x: Floats) -> Floats:
        return np.concatenate([self.pack(roots_of(x[: self.order]))[: self.order], x[self.order :]])
