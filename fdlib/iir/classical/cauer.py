"""The elliptic, or Cauer, low-pass prototype (sections 7.2.7 and 7.2.8)."""

import math
from typing import Any, Literal

from ... import arguments
from ...errors import Blame, bad_order, wrong
from .jacobi import NARROWEST, Modulus, checked_stopband, pair_steps
from .prototypes import Prototype, assemble, checked_order, loss_of, passing_of, stopping_of

# What each of the book's methods is given. It makes the best of the one that is missing.
GIVEN = {
    "a": ("ripple_db", "stopband"),
    "b": ("attenuation_db", "stopband"),
    "c": ("ripple_db", "attenuation_db"),
    "d": ("ripple_db", "attenuation_db", "stopband"),
}
TINY = 1e-100


def elliptic_prototype(
    order: int,
    *,
    ripple_db: float | None = None,
    attenuation_db: float | None = None,
    stopband: float | None = None,
    method: Literal["A", "B", "C", "D", "a", "b", "c", "d"] | None = None,
) -> Prototype:
    """The low-pass filter with equal ripples in both bands, passing up to 1 rad/s (section 7.2.8).

    The order and any two of `ripple_db`, `attenuation_db` and `stopband` fix the third. The result
    has all three as attributes, at the values that it really achieves.

    Parameters
    ----------
    order : int
        From 1 to 1000.
    ripple_db, attenuation_db : float, optional
        Peak-to-peak ripple in the pass band, and the least attenuation in the stop band.
    stopband : float, optional
        The stop-band edge in rad/s, from 1 + 1e-12 to 1e12.
    method : {"A", "B", "C", "D"}, optional
        Needed only when all three are given. A keeps the ripple and the edge, B the attenuation
        and the edge, and C the ripple and the attenuation. D uses all three although they
        disagree with equation 7.71: it keeps the edge and comes near the ripple.

    Examples
    --------
    >>> f = elliptic_prototype(3, ripple_db=1, stopband=1.3)
    >>> round(f.attenuation_db, 2)
    19.75
    >>> round(elliptic_prototype(3, ripple_db=1, attenuation_db=f.attenuation_db).stopband, 9)
    1.3
    """
    order = checked_order(order)
    letter = _method(method, ripple_db=ripple_db, attenuation_db=attenuation_db, stopband=stopband)
    passing = math.nan if ripple_db is None else passing_of(ripple_db)
    stopping = math.nan if attenuation_db is None else stopping_of(attenuation_db)
    edge = math.nan if stopband is None else checked_stopband(stopband)
    if letter in "cd" and stopping <= passing:
        raise Blame("attenuation_db", "ripple_db").error(
            f"attenuation_db={attenuation_db} must be above ripple_db={ripple_db}"
        )
    if letter == "c":
        k1 = Modulus.of(passing, stopping)
        return elliptic_from(order, Modulus.with_ratio(k1.ratio / order), passing)
    k = Modulus.of(1, edge)
    if letter == "b":
        passing = stopping * Modulus.with_ratio(order * k.ratio).k  # equation 7.94
    if letter == "d":
        passing = _approximate_epsilon(order, k, Modulus.of(passing, stopping), passing)
    return elliptic_from(order, k, passing)


def _method(method: str | None, **values: float | None) -> str:
    given = tuple(name for name, value in values.items() if value is not None)
    if method is None:
        for letter in "abc":
            if GIVEN[letter] == given:
                return letter
        raise Blame("ripple_db", "attenuation_db", "stopband").error(
            "give two of ripple_db, attenuation_db and stopband, or all three and a method"
        )
    method = arguments.choice("method", method, GIVEN)
    if missing := [name for name in GIVEN[method] if name not in given]:
        raise Blame(*missing).error(f"method {method.upper()} needs {' and '.join(missing)}")
    return method


def _inverse_sc(epsilon: float, k1: Modulus) -> float:
    """The u for which sc(u, k1') = 1 / epsilon, as Carlson's integral, which needs no k1'."""
    x, y, z = epsilon**2, epsilon**2 + k1.k**2, epsilon**2 + 1
    while z - x > 1e-8 * z:  # the integral is the same after each step, and at last 1 / sqrt(x)
        shift = math.sqrt(x) * (math.sqrt(y) + math.sqrt(z)) + math.sqrt(y) * math.sqrt(z)
        x, y, z = (x + shift) / 4, (y + shift) / 4, (z + shift) / 4
    return math.sqrt(3 / (x + y + z))


def _approximate_epsilon(order: int, k: Modulus, asked: Modulus, epsilon: float) -> float:
    """The epsilon that method D ends up with, by putting the wrong k1 into equation 7.82.

    The poles depend only on the order, k and v0, so any v0 gives a true elliptic filter. This
    solves the same equation, with the right k1, for the epsilon that has D's v0.
    """
    k1 = Modulus.with_ratio(order * k.ratio)
    u = _inverse_sc(epsilon, asked) * k1.quarter_period / asked.quarter_period
    if u >= k1.swapped.quarter_period:
        raise bad_order(
            f"order={order} is so far below the {asked.ratio / k.ratio:.4g} that is needed that "
            "method D puts poles in the right half-plane",
            "raise the order",
        )
    sn, cn, _ = k1.swapped.functions(u)
    return float(cn / sn)


def elliptic_from(order: int, k: Modulus, epsilon: float) -> Prototype:
    """The prototype with its stop-band edge at 1 / k."""
    if k.complement**2 < NARROWEST:
        fault = "makes the transition band narrower than double precision can hold"
        raise wrong("order", order, fault, "lower the order or ask for more attenuation")
    quarter = k.quarter_period
    k1 = Modulus.with_ratio(order * k.swapped.quarter_period / quarter)  # equation 7.71
    if min(epsilon, k1.k) < TINY:
        fault = f"is so high for this transition that the ripples are under {TINY:g}"
        raise wrong("order", order, fault, "lower the order")
    v0 = quarter / (order * k1.quarter_period) * _inverse_sc(epsilon, k1)  # equation 7.82
    sn, cn, dn = k.functions(quarter * pair_steps(order))
    sn0, cn0, dn0 = k.swapped.functions(v0)
    # Equation 7.84, in the left half-plane and with its denominator written as a sum.
    poles: Any = (-cn * dn * sn0 * cn0 + 1j * sn * dn0) / (cn0**2 + (k.k * sn * sn0) ** 2)
    zeros: Any = 1j / (k.k * sn[: order // 2])  # equation 7.79
    return assemble(
        "elliptic", order, zeros, poles, 1 if order % 2 else 1 / math.hypot(1, epsilon),
        epsilon=epsilon, v0=v0, ripple_db=loss_of(epsilon),
        attenuation_db=loss_of(epsilon / k1.k), stopband=1 / k.k,
    )  # fmt: skip
