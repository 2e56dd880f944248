"""Butterworth and both Chebyshev low-pass prototypes (sections 7.2.1 to 7.2.6).

Every classical family has |F(jw)|^2 = 1 / (1 + epsilon^2 G(w)^2), and differs only in G.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ... import arguments
from ...arguments import Complexes
from ...filters.products import Gain
from ...filters.recursive import MAX_ORDER
from .analog import Analog
from .jacobi import pair_steps

NEPERS = math.log(10) / 10  # of power, in one decibel
NONE = np.zeros(0, complex)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Prototype(Analog):
    """An analog low-pass filter with a band edge at 1 rad/s and a peak gain of 1 (section 7.2).

    Attributes
    ----------
    family : str
    epsilon : float
        The book's ripple parameter; 1 for a Butterworth filter.
    v0 : float or None
        The parameter that sets the poles' distance from the axis (equations 7.29 and 7.82).
    ripple_db, attenuation_db : float or None
        The loss at the pass-band and at the stop-band edge, where the family has that edge.
    stopband : float or None
        The stop-band edge in rad/s, where the family has one.

    Examples
    --------
    >>> f = chebyshev_prototype(3, ripple_db=0.91515)
    >>> f, round(f.epsilon, 6), round(f.v0, 5)
    (<chebyshev prototype, order 3>, 0.484322, 0.49074)
    """

    family: str
    epsilon: float = 1.0
    v0: float | None = None
    ripple_db: float | None = None
    attenuation_db: float | None = None
    stopband: float | None = None

    def __repr__(self) -> str:
        return f"<{self.family.replace('_', ' ')} prototype, order {self.order}>"


def epsilon_of(loss_db: float) -> float:
    """The value of epsilon * G at which the loss is so many decibels (equation 7.36)."""
    return math.sqrt(math.expm1(loss_db * NEPERS))


def loss_of(epsilon: float) -> float:
    """The inverse of `epsilon_of` (equation 7.35)."""
    return (math.log1p(epsilon**2) if epsilon < 1e100 else 2 * math.log(epsilon)) / NEPERS


def passing_of(ripple_db: object) -> float:
    """epsilon * G at the pass-band edge, from the argument `ripple_db`."""
    return epsilon_of(arguments.number("ripple_db", ripple_db, at_least=1e-15, at_most=60))


def stopping_of(loss_db: object) -> float:
    """The same at the stop-band edge, from the argument `attenuation_db`."""
    return epsilon_of(arguments.number("attenuation_db", loss_db, at_least=1e-9, at_most=1000))


def checked_order(order: object) -> int:
    return arguments.integer("order", order, at_most=MAX_ORDER)


def assemble(
    family: str, order: int, zeros: Complexes, poles: Complexes, at_zero: float = 1, **facts: Any
) -> Prototype:
    """A prototype from its upper roots (the real pole last) and its gain at zero frequency."""
    zeros = np.concatenate([zeros, zeros.conj()])
    poles = np.concatenate([poles, poles[: order // 2].conj()])
    gain, exponent = Gain(at_zero).times(-poles, -zeros)
    return Prototype(zeros, poles, gain, family=family, gain_exponent=exponent, **facts)


def _on_ellipse(order: int, width: float, height: float) -> Complexes:
    """The upper poles of equation 7.31, for an ellipse with these half-axes."""
    angles = np.pi / 2 * pair_steps(order)
    return -width * np.cos(angles) + 1j * height * np.sin(angles)


def butterworth_prototype(order: int) -> Prototype:
    """The maximally flat low-pass filter, with half power at 1 rad/s (section 7.2.1).

    Parameters
    ----------
    order : int
        From 1 to 1000.

    Examples
    --------
    >>> butterworth_prototype(3).polynomials()[1].round(9)
    array([1., 2., 2., 1.])
    """
    order = checked_order(order)
    return assemble("butterworth", order, NONE, _on_ellipse(order, 1, 1), ripple_db=loss_of(1))


def chebyshev_prototype(order: int, *, ripple_db: float) -> Prototype:
    """The low-pass filter with equal ripples up to 1 rad/s (section 7.2.3).

    Parameters
    ----------
    order : int
        From 1 to 1000.
    ripple_db : float
        Peak to peak, at most 60. The ripples hang from a gain of 1.

    Examples
    --------
    >>> chebyshev_prototype(3, ripple_db=0.91515).polynomials()[1].round(5)
    array([1.     , 1.02135, 1.27158, 0.51619])
    """
    return chebyshev_from(checked_order(order), passing_of(ripple_db))


def chebyshev_from(order: int, epsilon: float) -> Prototype:
    v0 = math.asinh(1 / epsilon) / order
    poles = _on_ellipse(order, math.sinh(v0), math.cosh(v0))
    at_zero = 1 if order % 2 else 1 / math.hypot(1, epsilon)
    return assemble(
        "chebyshev", order, NONE, poles, at_zero, epsilon=epsilon, v0=v0, ripple_db=loss_of(epsilon)
    )


def inverse_chebyshev_prototype(order: int, *, attenuation_db: float) -> Prototype:
    """The low-pass filter with equal ripples from 1 rad/s upwards (section 7.2.5).

    Parameters
    ----------
    order : int
        From 1 to 1000.
    attenuation_db : float
        The least attenuation in the stop band, at most 1000.

    Examples
    --------
    >>> inverse_chebyshev_prototype(3, attenuation_db=20).zeros.imag.round(4)
    array([ 1.1547, -1.1547])
    """
    epsilon = 1 / stopping_of(attenuation_db)  # equation 7.51
    return inverse_chebyshev_from(checked_order(order), epsilon)


def inverse_chebyshev_from(order: int, epsilon: float) -> Prototype:
    v0 = math.asinh(1 / epsilon) / order
    poles = 1 / _on_ellipse(order, math.sinh(v0), math.cosh(v0)).conj()  # equation 7.48
    zeros = 1j / np.sin(np.pi / 2 * pair_steps(order)[: order // 2])  # equation 7.47
    return assemble(
        "inverse_chebyshev", order, zeros, poles,
        epsilon=epsilon, v0=v0, attenuation_db=loss_of(1 / epsilon), stopband=1.0,
    )  # fmt: skip
