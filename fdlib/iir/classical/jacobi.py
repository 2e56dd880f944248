"""Chebyshev polynomials, Jacobi's functions and the elliptic rational function (section 7.2)."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ... import arguments
from ...arguments import Floats
from ...errors import Blame
from ...filters.products import evaluate, fitted_gain
from ...filters.recursive import MAX_ORDER
from .analog import in_range

NARROWEST = 1e-12  # transition band, in rad/s


class Modulus(NamedTuple):
    """A modulus k with its complement k' (equation 7.61).

    Both are kept because a sharp filter has k so near 1 that k' cannot be recovered from it.
    """

    k: float
    complement: float

    @staticmethod
    def of(small: float, large: float = 1.0) -> "Modulus":
        """The modulus small / large."""
        k = small / large
        return Modulus(k, math.sqrt((large - small) / large * (1 + k)))

    @staticmethod
    def with_ratio(ratio: float) -> "Modulus":
        """The modulus whose K' / K is given: k is a ratio of theta series in exp(-pi K' / K)."""
        if ratio < 1:
            return Modulus.with_ratio(1 / ratio).swapped
        q = math.exp(-math.pi * ratio)  # at most 0.044, so four terms are exact
        above = sum(q ** (n * n + n) for n in range(4))
        below = 1 + 2 * sum(q ** (n * n) for n in range(1, 4))
        return Modulus.of(4 * math.exp(-math.pi * ratio / 2) * (above / below) ** 2)

    @property
    def swapped(self) -> "Modulus":
        return Modulus(self.complement, self.k)

    @property
    def quarter_period(self) -> float:
        """The complete elliptic integral K, by the arithmetic-geometric mean."""
        a, b = 1.0, self.complement
        while b and a - b > 1e-8 * a:
            a, b = (a + b) / 2, math.sqrt(a * b)
        return math.pi / (a + b) if b else math.inf

    @property
    def ratio(self) -> float:
        """K' / K, which the order multiplies (equation 7.71)."""
        return self.swapped.quarter_period / self.quarter_period

    def functions(self, u: Floats | float) -> tuple[Floats, Floats, Floats]:
        """sn, cn and dn.

        Landen's transformation trades k for a smaller modulus, until sn is a sine. It is written
        here without a subtraction of nearly equal numbers.
        """
        if self.complement == 0:
            return np.tanh(u), 1 / np.cosh(u), 1 / np.cosh(u)
        if self.k < 1e-9:
            return np.sin(u), np.cos(u), np.ones_like(u)
        total = 1 + self.complement
        k = (self.k / total) ** 2
        sn, cn, dn = Modulus(k, 2 * math.sqrt(self.complement) / total).functions(u / (1 + k))
        below = 1 + k * sn**2
        rest = 2 * self.complement / total + k * cn**2
        return (1 + k) * sn / below, cn * dn / below, rest / below


def checked_stopband(stopband: object) -> float:
    return arguments.number("stopband", stopband, at_least=1 + NARROWEST, at_most=1e12)


def pair_steps(order: int) -> Floats:
    """i / N for i = N - 1, N - 3, ... down to 1 or 0 (equations 7.11, 7.31 and 7.78)."""
    return np.arange(order - 1, -1, -2) / order


def quarter_periods(k: float) -> tuple[float, float]:
    """The complete elliptic integrals K and K' of a modulus between 0 and 1 (section 7.2.7).

    Examples
    --------
    >>> [round(period, 6) for period in quarter_periods(1 / 1.3)]
    [1.940717, 1.783308]
    """
    modulus = Modulus.of(arguments.number("k", k, above=0, below=1))
    return modulus.quarter_period, modulus.swapped.quarter_period


def chebyshev_polynomial(order: int, frequencies: ArrayLike) -> Floats:
    """The polynomial C(w) = cos(order * arccos(w)) (section 7.2.3, equation 7.20).

    Examples
    --------
    >>> chebyshev_polynomial(3, [0.5, 1, 2])
    array([-1.,  1., 26.])
    """
    from scipy.special import eval_chebyt

    order = arguments.integer("order", order, at_least=0, at_most=MAX_ORDER)
    values = eval_chebyt(order, arguments.finite("frequencies", frequencies))
    if not np.isfinite(values).all():
        raise Blame("frequencies").error(
            f"the order-{order} polynomial overflows", "use frequencies nearer to 0"
        )
    return values


def elliptic_rational(order: int, frequencies: ArrayLike, *, stopband: float) -> Floats:
    """The function G(w) that keeps within +/-1 up to w = 1 and is huge from `stopband` on.

    It is built from its zeros and poles (section 7.2.7, equations 7.72 and 7.78) and scaled so
    that G(1) = 1. Its least size in the stop band is G(`stopband`), which is 1 / k1. At a pole
    it is infinite.

    Examples
    --------
    >>> elliptic_rational(3, [0, 1, 1.3], stopband=1.3).round(3) + 0
    array([ 0.   ,  1.   , 19.003])
    """
    order = arguments.integer("order", order, at_most=MAX_ORDER)
    modulus = Modulus.of(1, checked_stopband(stopband))
    w = in_range("frequencies", arguments.finite("frequencies", frequencies))
    sn = modulus.functions(modulus.quarter_period * pair_steps(order)[: order // 2])[0]
    zeros = np.concatenate([sn, -sn, np.zeros(order % 2)]).astype(complex)
    poles = 1 / (modulus.k * zeros[: 2 * len(sn)])
    gain = fitted_gain(zeros, poles, 1, 1)
    return evaluate(zeros, poles, gain, w.ravel().astype(complex)).real.reshape(w.shape)[()]
