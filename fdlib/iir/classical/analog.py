"""The analog filter, which the classical methods design before they make it digital."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ... import arguments
from ...arguments import Complexes, Floats
from ...errors import Blame
from ...filters.cancellation import left_of_axis, without_equal_roots
from ...filters.factored import MAX_ORDER, Factored
from ...filters.polynomials import analog_factors, axis_probes, polynomials_of
from ...filters.products import evaluate
from .state_space import time_response

MAX_FREQUENCY = 1e30  # rad/s


@dataclass(frozen=True, eq=False, repr=False)
class Analog(Factored):
    """An analog filter, F(s) = gain * prod(s - zeros) / prod(s - poles) (section 7.1).

    Parameters
    ----------
    zeros, poles : array_like
        In rad/s; real, or in conjugate pairs. At most 1000 poles, and no more zeros than poles.
    gain : float
        Required. For coefficients in place of roots, see `from_polynomials`.
    gain_exponent : int, default 0
        As for `IIR`: a power of two that is split off when a double cannot hold the gain.

    Examples
    --------
    >>> f = Analog([], [-2], 2)
    >>> f
    <analog filter, order 1>
    >>> print(f.magnitude_db(2).round(2))
    -3.01
    """

    def __post_init__(self) -> None:
        self._check_factors("a gain that grows without limit", "add poles")
        in_range("zeros", self.zeros)
        in_range("poles", self.poles)

    @staticmethod
    def from_polynomials(numerator: ArrayLike, denominator: ArrayLike) -> "Analog":
        """The ratio of two polynomials in falling powers of s (section 7.1).

        Like `IIR.from_polynomials`, it cancels a common factor that is not stable, and warns if
        the roots cannot keep the response.

        Examples
        --------
        >>> Analog.from_polynomials([1], [1, 2, 5]).poles.round(9)
        array([-1.+2.j, -1.-2.j])
        """
        b, a = (
            np.trim_zeros(arguments.vector(name, given, at_most=MAX_ORDER + 1), "f")
            for name, given in (("numerator", numerator), ("denominator", denominator))
        )
        if len(a) == 0:
            raise Blame("denominator").error(
                "the denominator is zero", "give a non-zero coefficient"
            )
        return Analog(*analog_factors(b, a))

    @property
    def is_stable(self) -> bool:
        """Whether every pole is strictly in the left half-plane."""
        return bool((self.poles.real < 0).all())

    def polynomials(self) -> tuple[Floats, Floats]:
        """The numerator and denominator in falling powers of s (section 7.2).

        Warns
        -----
        DesignWarning
            If double precision moves their response by more than a millionth of its peak.

        Examples
        --------
        >>> Analog([], [-1, -2], 2).polynomials()
        (array([2.]), array([1., 3., 2.]))
        """
        return polynomials_of(*self.factors, axis_probes(self.poles), "use the zeros and poles")

    def response(self, frequencies: ArrayLike) -> Complexes:
        """The complex frequency response F(jw), for w in rad/s (section 7.1).

        Examples
        --------
        >>> Analog([], [-1], 1).response([0, 1])
        array([1. +0.j , 0.5-0.5j])
        """
        w = in_range("frequencies", arguments.finite("frequencies", frequencies))
        zeros, poles = without_equal_roots(self.zeros, self.poles, left_of_axis)
        return evaluate(zeros, poles, self.factors[2], 1j * w.ravel()).reshape(w.shape)[()]

    def magnitude_db(self, frequencies: ArrayLike) -> Floats:
        """The gain in decibels, never below -400 (section 7.1).

        Examples
        --------
        >>> print(Analog([], [-1], 1).magnitude_db(100).round(2))
        -40.0
        """
        return arguments.decibels(self.response(frequencies))

    def impulse_response(self, times: ArrayLike) -> Floats:
        """The response to a unit impulse at some times in seconds (section 7.3.1).

        The filter needs fewer zeros than poles, and at most 100 poles, which may be repeated.

        Examples
        --------
        >>> Analog([], [-1, -1], 1).impulse_response([0, 1]).round(4)  # t exp(-t)
        array([0.    , 0.3679])
        """
        return time_response(*self.factors, times)

    def step_response(self, times: ArrayLike) -> Floats:
        """The response to a unit step at some times in seconds (section 7.3.1).

        Examples
        --------
        >>> Analog([], [-1], 1).step_response([0, 1]).round(4)
        array([0.    , 0.6321])
        """
        return time_response(self.zeros, np.append(self.poles, 0), self.factors[2], times)

    def _identity(self) -> tuple[Any, ...]:
        return "analog", self.gain, self.gain_exponent, tuple(self.zeros), tuple(self.poles)

    def __repr__(self) -> str:
        return f"<analog filter, order {self.order}{'' if self.is_stable else ', unstable'}>"


def in_range(name: str, values: Any) -> Any:
    """Analog frequencies or roots that are small enough to multiply."""
    if (largest := np.abs(values).max(initial=0)) > MAX_FREQUENCY:
        raise Blame(name).error(f"{name} reach {largest:g} rad/s; the limit is {MAX_FREQUENCY:g}")
    return values
