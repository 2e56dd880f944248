"""The IIR filter (chapter 6)."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import arguments
from ..arguments import Complexes, Floats
from ..errors import DesignError, warn
from .base import Filter, read_only
from .products import Gain, evaluate
from .sections import conjugate_pairs, to_sections

MAX_ORDER = 1000
MAX_EXPONENT = 1_000_000


@dataclass(frozen=True, eq=False, repr=False)
class IIR(Filter):
    """A recursive filter, H(z) = gain * prod(z - zeros) / prod(z - poles) (section 6.1).

    It is evaluated from its roots and run as second-order sections, because the coefficients of
    a long polynomial cannot hold crowded roots in double precision.

    Parameters
    ----------
    zeros, poles : array_like
        Real, or in conjugate pairs; at most 1000 poles. Each zero fewer than there are poles
        delays the output by one sample.
    gain : float
    fs : float, default 1.0
        The sampling rate.
    gain_exponent : int, default 0
        The full gain is ``gain * 2**gain_exponent``. The attribute is 0 unless the gain is beyond
        about 1e-301 or 1e301, as it is for a narrow filter of order 100.

    Examples
    --------
    >>> f = IIR([-1], [0.5], 0.25)
    >>> f
    <IIR filter, order 1, fs=1>
    >>> f.sos
    array([[ 0.25,  0.25,  0.  ,  1.  , -0.5 ,  0.  ]])
    """

    zeros: Complexes
    poles: Complexes
    gain: float
    gain_exponent: int = field(default=0, kw_only=True)

    def __post_init__(self) -> None:
        vars(self).update(checked_factors(self.zeros, self.poles, self.gain, self.gain_exponent))
        if len(self.zeros) > len(self.poles):
            raise DesignError(
                f"{len(self.zeros)} zeros and {len(self.poles)} poles make a filter that is not "
                "causal; add poles at 0 until there are as many"
            )
        if abs(self.gain_exponent) > 400 * self.order:
            raise DesignError(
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
            Coefficients of rising powers of 1 / z: SciPy's `b` and `a`.

        Examples
        --------
        >>> IIR.from_polynomials([1], [1, -0.5]).poles
        array([0.5+0.j])
        """
        return IIR(*_factor(numerator, denominator), fs=fs)

    @staticmethod
    def from_sos(sos: ArrayLike, *, fs: float = 1.0) -> "IIR":
        """A cascade of second-order sections, kept in the given order and scaling (section 8.1).

        Parameters
        ----------
        sos : array_like
            One row (b0, b1, b2, a0, a1, a2) for each section.

        Examples
        --------
        >>> IIR.from_sos([[1, 2, 1, 1, -1, 0.5]]).poles
        array([0.5+0.5j, 0.5-0.5j])
        """
        rows = np.atleast_2d(arguments.finite("sos", sos))
        if rows.ndim != 2 or rows.shape[1] != 6 or len(rows) > MAX_ORDER:
            raise DesignError(
                f"sos has shape {rows.shape}; it needs at most {MAX_ORDER} rows of 6 coefficients"
            )
        zeros, poles, gains = zip(*(_factor(row[:3], row[3:]) for row in rows), strict=True)
        gain, exponent = Gain(1.0).times(gains) if all(gains) else Gain(0.0)
        result = IIR(
            np.concatenate(zeros), np.concatenate(poles), gain, gain_exponent=exponent, fs=fs
        )
        result._set(_sections=rows / rows[:, 3:4])
        return result

    @property
    def order(self) -> int:
        """The number of poles."""
        return len(self.poles)

    @property
    def is_stable(self) -> bool:
        """Whether every pole is strictly inside the unit circle (section 6.3)."""
        return bool((np.abs(self.poles) < 1).all())

    @cached_property
    def _sections(self) -> Floats:
        return read_only(to_sections(self.zeros, self.poles, self.gain, self.gain_exponent))

    @property
    def sos(self) -> Floats:
        """Second-order sections in SciPy's layout, as a fresh copy that `sosfilt` accepts."""
        return self._sections.copy()

    def polynomials(self) -> tuple[Floats, Floats]:
        """The numerator and denominator in rising powers of 1 / z (section 6.1).

        Warns
        -----
        DesignWarning
            If rounding the coefficients to double precision visibly changes the response.

        Examples
        --------
        >>> IIR([-1], [0.5], 2).polynomials()
        (array([2., 2.]), array([ 1. , -0.5]))
        """
        if self.gain_exponent:
            raise DesignError(
                f"the gain, about 2**{self.gain_exponent}, is beyond double precision, so the "
                "numerator cannot be written out; use the filter's .sos"
            )
        delay = np.zeros(self.order - len(self.zeros))
        b = np.concatenate([delay, self.gain * np.atleast_1d(np.poly(self.zeros)).real])
        a = np.atleast_1d(np.poly(self.poles)).real
        f, exact = self._survey(0.0, 0.5)
        usable = np.isfinite(exact)
        z = np.exp(2j * np.pi * f[usable])
        with np.errstate(all="ignore"):
            error = np.abs(np.polyval(b, z) / np.polyval(a, z) - exact[usable]).max()
        if not error <= 1e-6 * np.abs(exact[usable]).max():
            warn(
                f"the order-{self.order} polynomials are ill conditioned: in double precision "
                "they no longer describe this filter; use its .sos"
            )
        return b, a

    def _response(self, f: Floats) -> Complexes:
        gain = Gain(self.gain, self.gain_exponent)
        return evaluate(self.zeros, self.poles, gain, np.exp(2j * np.pi * f))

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

    def _apply(self, signal: NDArray[Any], axis: int) -> NDArray[Any]:
        from scipy.signal import sosfilt

        output = sosfilt(self.sos, signal, axis=axis)
        # Feedback carries a NaN or an overflow to the very end, so one look there finds it.
        if not np.isfinite(np.take(output, -1, axis=axis)).all():
            arguments.finite("signal", signal, allow_complex=True)
            raise DesignError(
                "the output overflowed; the filter's largest pole has radius "
                f"{np.abs(self.poles).max(initial=0):.6g}, and a stable one needs less than 1"
            )
        return output

    def _identity(self) -> tuple[Any, ...]:
        return "IIR", self.fs, self.gain, self.gain_exponent, tuple(self.zeros), tuple(self.poles)

    def _summary(self) -> str:
        return f"IIR filter, order {self.order}" + ("" if self.is_stable else ", unstable")


def checked_factors(zeros: Any, poles: Any, gain: Any, exponent: Any) -> dict[str, Any]:
    """The fields of a filter in factored form, digital or analog, checked and in standard order."""
    fields: dict[str, Any] = {}
    for name, given in (("zeros", zeros), ("poles", poles)):
        roots = arguments.vector(name, given, at_most=MAX_ORDER, allow_complex=True, empty=True)
        fields[name] = conjugate_pairs(name, roots.astype(complex, copy=False))
    fields["gain"], fields["gain_exponent"] = Gain(
        arguments.number("gain", gain),
        arguments.integer("gain_exponent", exponent, at_least=-MAX_EXPONENT, at_most=MAX_EXPONENT),
    ).plain()
    return fields


def roots_of(name: str, coefficients: Floats) -> Complexes:
    """The roots of a polynomial in falling powers."""
    sizes = np.trim_zeros(np.abs(coefficients), "f")
    if len(sizes) and sizes.max() / 1e300 > sizes[0]:
        raise DesignError(f"the {name} starts with a coefficient too small for the rest; make it 0")
    return np.roots(coefficients).astype(complex)


def _factor(numerator: ArrayLike, denominator: ArrayLike) -> tuple[Complexes, Complexes, float]:
    """Zeros, poles and gain of a ratio of polynomials in 1 / z."""
    b = np.trim_zeros(arguments.vector("numerator", numerator, at_most=MAX_ORDER + 1), "b")
    a = arguments.vector("denominator", denominator, at_most=MAX_ORDER + 1)
    if a[0] == 0:
        raise DesignError("the denominator starts with 0, so the filter is not causal")
    a = np.trim_zeros(a, "b")
    size = max(len(b), len(a))
    zeros = roots_of("numerator", np.pad(b, (0, size - len(b))))
    poles = roots_of("denominator", np.pad(a, (0, size - len(a))))
    return zeros, poles, (np.trim_zeros(b, "f")[0] / a[0] if len(b) else 0.0)
