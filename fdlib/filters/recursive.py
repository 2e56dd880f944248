"""The IIR filter (chapter 6)."""

import cmath
import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import arguments
from ..arguments import Complexes, Floats
from ..errors import Blame, DesignError, warn
from .base import Filter, read_only
from .cancellation import inside_circle, without_delay_pairs, without_equal_roots
from .factored import MAX_ORDER as MAX_ORDER
from .factored import Factored
from .parallel import summed
from .polynomials import (
    circle_probes,
    digital_factors,
    discrepancy,
    leading_ratio,
    onto_circle,
    polynomials_of,
    without_faint_ends,
)
from .products import Factors, Gain, evaluate
from .roots import exact_roots
from .sections import SECTION_TOLERANCE, section_errors, to_sections


@dataclass(frozen=True, eq=False, repr=False)
class IIR(Factored, Filter):
    """A recursive filter, H(z) = gain * prod(z - zeros) / prod(z - poles) (section 6.1).

    It is evaluated from its roots and run as second-order sections, because the coefficients of
    a long polynomial cannot hold crowded roots in double precision.

    Parameters
    ----------
    zeros, poles : array_like
        Real, or in conjugate pairs; at most 1000 poles. Each zero fewer than there are poles
        delays the output by one sample.
    gain : float
        Required. For coefficients in place of roots, see `from_polynomials` and `from_sos`.
    fs : float, default 1.0
        The sampling rate.
    gain_exponent : int, default 0
        The full gain is ``gain * 2**gain_exponent``. The attribute is 0 unless the gain is beyond
        about 1e-301 or 1e301, as it is for a narrow filter of order 100.

    See Also
    --------
    Filter : The responses and `apply`, which every filter has.
    fdlib.iir.Analog : A filter in continuous time.

    Examples
    --------
    >>> f = IIR([-1], [0.5], 0.25)
    >>> f
    <IIR filter, order 1, fs=1>
    >>> f.sos
    array([[ 0.25,  0.25,  0.  ,  1.  , -0.5 ,  0.  ]])
    """

    def __post_init__(self) -> None:
        self._check_factors("a filter that is not causal", "add poles at 0")
        if abs(self.gain_exponent) > 400 * self.order:
            raise Blame("gain_exponent").error(
                f"a gain of about 2**{self.gain_exponent} cannot be spread over the sections of "
                f"an order-{self.order} filter in double precision"
            )
        super().__post_init__()

    @staticmethod
    def from_polynomials(numerator: ArrayLike, denominator: ArrayLike, *, fs: float = 1.0) -> "IIR":
        """The filter of a difference equation (section 1.4, equations 1.26 and 1.27).

        Parameters
        ----------
        numerator, denominator : array_like
            Coefficients of rising powers of 1 / z: SciPy's `b` and `a`. A factor that they share
            to within rounding is cancelled if its roots are on or outside the unit circle, as in
            a CIC filter.

        Warns
        -----
        DesignWarning
            If the roots cannot give the polynomials' response to a millionth of its peak.

        Examples
        --------
        >>> IIR.from_polynomials([1], [1, -0.5]).poles
        array([0.5+0.j])
        >>> IIR.from_polynomials([1, 0, 0, 0, -1], [1, -1])  # the sum of four samples
        <IIR filter, order 3, fs=1>
        """
        b = arguments.vector("numerator", numerator, at_most=MAX_ORDER + 1)
        a = arguments.vector("denominator", denominator, at_most=MAX_ORDER + 1)
        return IIR(*digital_factors(*_in_powers_of_z(b, a, "denominator")), fs=fs)

    @staticmethod
    def from_sos(sos: ArrayLike, *, fs: float = 1.0) -> "IIR":
        """A cascade of second-order sections, kept in the given order and scaling (section 8.1).

        Parameters
        ----------
        sos : array_like
            One row (b0, b1, b2, a0, a1, a2) for each section. A zero at the origin cancels a pole
            there, so a filter of odd order has that order however its rows were padded.

        Examples
        --------
        >>> IIR.from_sos([[1, 2, 1, 1, -1, 0.5]]).poles
        array([0.5+0.5j, 0.5-0.5j])
        """
        rows = np.atleast_2d(arguments.finite("sos", sos))
        if rows.ndim != 2 or rows.shape[1] != 6 or len(rows) > MAX_ORDER:
            advice = ""
            if rows.shape[-1] % 5 == 0:
                advice = (
                    ", (b0, b1, b2, a0, a1, a2). Rows of 5 leave out a0, so insert a 1 after b2; "
                    "if they are CMSIS-DSP's, which adds its feedback terms where these are "
                    "subtracted, also change the signs of a1 and a2"
                )
            raise Blame("sos").error(
                f"sos has shape {rows.shape}",
                f"it needs at most {MAX_ORDER} rows of 6 coefficients{advice}",
            )
        result = from_factors(*_section_factors(rows), fs)
        result._set(_sections=rows / rows[:, 3:4])
        return result

    @property
    def is_stable(self) -> bool:
        """Whether every pole is strictly inside the unit circle (section 6.3).

        A pole that is given as a root or in a section counts even if a zero lies on it.
        """
        return bool((np.abs(self.poles) < 1).all())

    @cached_property
    def _uncancelled(self) -> Factors:
        """The factors, with each unstable pair that cancels moved to the origin."""
        zeros, poles = without_equal_roots(self.zeros, self.poles, inside_circle)
        spare = np.zeros(self.order - len(poles))
        return np.append(zeros, spare), np.append(poles, spare), self.factors[2]

    @cached_property
    def _sections(self) -> Floats:
        return read_only(to_sections(*self._uncancelled))

    @cached_property
    def _section_error(self) -> float:
        """How far rounding the sections moves the response, or 0 if that is plainly very little."""
        poles = self._uncancelled[1]
        if section_errors(poles[np.abs(poles) < 1 - 1e-15]).sum() < SECTION_TOLERANCE:
            return 0.0
        points = circle_probes(poles)
        wanted = evaluate(*self._uncancelled, points)
        return discrepancy(evaluate(*_section_factors(self._sections), points), wanted)

    @property
    def sos(self) -> Floats:
        """Second-order sections in SciPy's layout, as a fresh copy that `sosfilt` accepts.

        It warns, as does `apply`, if rounding them moves the response by over 0.1% of its peak.
        """
        if self.order > MAX_ORDER:
            raise DesignError(
                f"order {self.order} is too high for sections, whose limit is {MAX_ORDER}",
                remedy="use the filter's apply, start or polynomials",
            )
        if self._section_error > SECTION_TOLERANCE:
            warn(
                "the poles are too near the unit circle for second-order sections: in double "
                f"precision their response is off by {self._section_error:.2g} of its peak",
                remedy="widen the narrowest band or lower the sampling rate",
            )
        return self._sections.copy()

    def polynomials(self) -> tuple[Floats, Floats]:
        """The numerator and denominator in rising powers of 1 / z (section 6.1).

        Warns
        -----
        DesignWarning
            If double precision moves their response by more than a millionth of its peak.

        Examples
        --------
        >>> IIR([-1], [0.5], 2).polynomials()
        (array([2., 2.]), array([ 1. , -0.5]))
        """
        b, a = polynomials_of(*self.factors, circle_probes(self.poles), "use the filter's .sos")
        return np.pad(b, (len(a) - len(b), 0)), a

    def _response(self, f: Floats) -> Complexes:
        return evaluate(*self._uncancelled, np.exp(2j * np.pi * f))

    def _group_delay(self, f: Floats) -> Floats:
        # The angle of z - root turns at the rate 1/2 + (1 - |root|^2) / (2 |z - root|^2).
        z = np.exp(2j * np.pi * f)
        delay = np.full(len(f), (self.order - len(self.zeros)) / 2)
        for sign, roots in ((1, self.poles), (-1, self.zeros)):
            for root in roots[np.abs(np.abs(roots) - 1) > 1e-13]:
                delay += sign * (1 - abs(root) ** 2) / (2 * np.abs(z - root) ** 2)
        return delay

    def _survey(self, low: float, high: float) -> tuple[Floats, Complexes]:
        # A root shapes the response over a width equal to its distance from the unit circle.
        roots = np.unique(np.concatenate([self.poles, self.zeros]))
        roots = roots[roots.imag >= 0]
        centres = np.abs(np.angle(roots)) / (2 * np.pi)
        widths = np.abs(np.abs(roots) - 1) / (2 * np.pi)
        offsets = np.sinh(np.linspace(-4, 4, 33))
        landmarks = np.unique(np.concatenate([centres, [0, low, high, 0.5]]))
        f = np.concatenate([
            np.linspace(low, high, 513),
            (centres[:, None] + widths[:, None] * offsets).ravel(),
            np.linspace(landmarks[:-1], landmarks[1:], 17).ravel(),
        ])  # fmt: skip
        f = np.sort(np.clip(f, low, high))
        f = f[np.diff(f, prepend=-1) > 1e-15]
        return f, self._response(f)

    def _state(self, level: NDArray[Any]) -> Any:
        """The sections, and the two delays of each as `sosfilt` holds them."""
        sos = self.sos
        delays, x = np.zeros((len(sos), 2)), 1.0
        for pair, (b0, b1, b2, _, a1, a2) in zip(delays, sos if level.any() else (), strict=False):
            if (below := math.fsum([1, a1, a2])) == 0:
                raise DesignError("a section's pole at z = 1 never settles", remedy="widen it")
            y = x * math.fsum([b0, b1, b2]) / below
            pair[:], x = (y - b0 * x, b2 * x - a2 * y), y
        return sos, delays.reshape(len(sos), *[1] * (level.ndim - 1), 2) * level

    def _advance(self, x: NDArray[Any], state: Any) -> tuple[NDArray[Any], Any]:
        from scipy.signal import sosfilt

        y, delays = sosfilt(state[0], x, zi=state[1])
        # Feedback carries a NaN or an overflow to the very end, so one look there finds it.
        if not (cmath.isfinite(np.vdot(delays, delays)) or np.isfinite(delays).all()):
            arguments.finite("signal", x, allow_complex=True)
            raise DesignError(
                "the output overflowed; the filter's largest pole has radius "
                f"{np.abs(self.poles).max(initial=0):.6g}, and a stable one needs less than 1"
            )
        return y, (state[0], delays)

    def _scaled(self, factor: float) -> "IIR":
        return from_factors(self.zeros, self.poles, self.factors[2].times([factor]), self.fs)

    def _cascade(self, other: Any) -> "IIR":
        zeros, poles, gain = self._partner(other, "apply one after the other")
        gain = Gain(self.gain, self.gain_exponent + gain.exponent).times([gain.value])
        zeros, poles = np.append(self.zeros, zeros), np.append(self.poles, poles)
        return from_factors(zeros, poles, gain, self.fs)

    def _parallel(self, other: Any) -> "IIR":
        partner = self._partner(other, "apply each, and add the outputs")
        return from_factors(*summed(self.factors, partner), self.fs)

    def _partner(self, other: Any, remedy: str) -> Factors:
        """The factors of a filter that is to be joined to this one."""
        if self.order + other.order > MAX_ORDER:
            raise DesignError(
                f"orders {self.order} and {other.order} pass the limit of {MAX_ORDER} poles",
                remedy=remedy,
            )
        return (other if isinstance(other, IIR) else IIR.from_polynomials(other.taps, [1])).factors

    def _identity(self) -> tuple[Any, ...]:
        return "IIR", self.fs, self.gain, self.gain_exponent, tuple(self.zeros), tuple(self.poles)

    def _summary(self) -> str:
        return f"IIR filter, order {self.order}" + ("" if self.is_stable else ", unstable")


def from_factors(zeros: Complexes, poles: Complexes, gain: Gain, fs: float) -> IIR:
    """The filter that has these `factors`."""
    return IIR(zeros, poles, gain.value, gain_exponent=gain.exponent, fs=fs)


def sections_of(filter: IIR) -> Floats:
    """The rows of `IIR.sos`, read-only, and without its warning or its limit on the order."""
    return filter._sections


def with_sections(filter: IIR, rows: Floats) -> IIR | None:
    """An equal filter that runs as these sections, or None if they have another response."""
    if not np.array_equal(rows, filter._sections):
        at = np.angle(circle_probes(filter.poles)) / (2 * np.pi)
        with np.errstate(all="ignore"):
            error = discrepancy(IIR.from_sos(rows)._response(at), filter._response(at))
        if not error <= max(SECTION_TOLERANCE, 100 * filter._section_error):
            return None
    result = from_factors(*filter.factors, filter.fs)
    result._set(_sections=rows)
    return result


def _in_powers_of_z(b: Floats, a: Floats, name: str) -> tuple[Floats, Floats]:
    """Polynomials in 1 / z, brought to the least length that holds both."""
    if a[0] == 0:
        raise Blame(name).error("the denominator starts with 0, so the filter is not causal")
    both = np.zeros((2, max(len(b), len(a))))
    both[0, : len(b)], both[1, : len(a)] = b, a
    size = np.flatnonzero(both.any(axis=0))[-1] + 1
    return both[0, :size], both[1, :size]


def _section_factors(rows: Floats) -> Factors:
    """The zeros, poles and gain of a cascade."""
    zeros, poles, gains = [], [], []
    for row in rows:
        b, a = _in_powers_of_z(row[:3], row[3:], "sos")
        b = without_faint_ends(b)
        zeros.append(exact_roots("numerator", b))
        poles.append(exact_roots("denominator", a))
        gains.append(leading_ratio(b, a))
    gain = Gain(1.0).times(gains) if all(gains) else Gain(0.0)
    return *without_delay_pairs(np.concatenate(zeros), onto_circle(np.concatenate(poles))), gain
