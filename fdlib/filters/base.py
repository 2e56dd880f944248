"""What FIR and IIR filters share: a frequency response, and everything that follows from it."""

import numbers
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field, fields
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import arguments
from ..arguments import Complexes, Floats
from ..errors import DesignError, wrong
from ..numerics.peaks import highest
from .card import card
from .stream import Stream, there_and_back, time_axis

MAX_SAMPLES = 100_000_000
DEFINING = ("fs", "gain", "gain_exponent")  # the numbers that define a filter, and are no evidence


class Value(arguments.NotNumbers, ABC):
    """A digital or analog filter: it never changes, and equals any with the same `_identity`."""

    def _set(self, **values: Any) -> None:
        """Store attributes during construction, with arrays made read-only."""
        for name, value in values.items():
            vars(self)[name] = read_only(value) if isinstance(value, np.ndarray) else value

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._set(**state)  # copies and unpickled filters stay read-only

    @abstractmethod
    def _identity(self) -> tuple[Any, ...]: ...

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Value) and self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())


@dataclass(frozen=True, eq=False, repr=False)
class Filter(Value):
    """A causal, linear, time-invariant filter: the base of `FIR` and `IIR` (section 1.2).

    A filter never changes. Two filters are equal when their coefficients and `fs` are.

    Filters combine as their transfer functions do, if they have the same `fs`: ``f * g`` is the
    cascade, ``2 * f`` has twice the gain, and ``f + g`` and ``f - g`` are in parallel. The result
    is an `FIR` if both parts are, and otherwise an `IIR`. A sum warns if its zeros cannot give
    its response to a millionth of the peak.

    Parameters
    ----------
    fs : float, default 1.0
        The sampling rate. Every frequency given to or by the filter is in its units.

    Examples
    --------
    >>> from fdlib import FIR, IIR
    >>> [isinstance(f, Filter) for f in (FIR([1, 1]), IIR([], [0.5], 1))]
    [True, True]
    >>> (FIR([1, 1]) * FIR([1, -1]) + 2 * FIR([0, 1])).taps
    array([ 1.,  2., -1.])
    """

    fs: float = field(default=1.0, kw_only=True)

    # What a notebook shows beside the filter, if not every field that is one number or name.
    _evidence: ClassVar[tuple[str, ...]] = ()

    __array_ufunc__ = None  # NumPy then leaves `numpy.float64(2) * f` to the filter

    def __post_init__(self) -> None:
        self._set(**vars(self) | {"fs": arguments.sample_rate(self.fs)})

    @property
    @abstractmethod
    def order(self) -> int:
        """The number of poles, counting those at the origin."""

    @property
    @abstractmethod
    def is_stable(self) -> bool:
        """Whether a bounded input always gives a bounded output (section 1.1)."""

    # Each kind of filter supplies the private methods, and no other package calls them. They take
    # frequencies in cycles per sample, as a flat array.

    @abstractmethod
    def _response(self, f: Floats) -> Complexes: ...

    @abstractmethod
    def _group_delay(self, f: Floats) -> Floats: ...

    @abstractmethod
    def _survey(self, low: float, high: float) -> tuple[Floats, Complexes]:
        """Rising frequencies from low to high, dense enough to show every ripple, and H there."""

    @abstractmethod
    def _state(self, level: NDArray[Any]) -> Any:
        """The state after a constant input: one sample of each channel, with time the last axis."""

    @abstractmethod
    def _advance(self, x: NDArray[Any], state: Any) -> tuple[NDArray[Any], Any]:
        """The output for some samples, with time the last axis, and a new state."""

    @abstractmethod
    def _scaled(self, factor: float) -> "Filter": ...

    @abstractmethod
    def _cascade(self, other: Any) -> "Filter": ...

    @abstractmethod
    def _parallel(self, other: Any) -> "Filter": ...

    @abstractmethod
    def _summary(self) -> str: ...

    def _at(self, method: Callable[[Floats], Any], frequencies: ArrayLike) -> Any:
        return arguments.at_frequencies(method, frequencies, self.fs)

    @property
    def summary(self) -> str:
        """The kind and size of the filter, in a few words."""
        return self._summary()

    def response(self, frequencies: ArrayLike) -> Complexes:
        """The complex frequency response H (section 1.3, equation 1.8).

        Parameters
        ----------
        frequencies : float or array_like
            In the units of `fs`. The result has the same shape.

        Examples
        --------
        >>> from fdlib import FIR
        >>> abs(FIR([0.5, 0.5]).response([0, 0.25, 0.5])).round(4)
        array([1.    , 0.7071, 0.    ])
        """
        return self._at(self._response, frequencies)

    def magnitude_db(self, frequencies: ArrayLike) -> Floats:
        """The gain in decibels, never below -400 (section 1.3).

        Examples
        --------
        >>> from fdlib import FIR
        >>> print(FIR([0.5, 0.5]).magnitude_db(0.25).round(2))
        -3.01
        """
        return arguments.decibels(self.response(frequencies))

    def phase(self, frequencies: ArrayLike) -> Floats:
        """The phase in radians, unwrapped from zero frequency (section 1.3).

        The result at one frequency does not depend on which others are asked for. It rises
        by pi at each zero on the unit circle, where H changes sign.

        Examples
        --------
        >>> from fdlib import FIR
        >>> print(FIR([0, 0, 0, 0, 1]).phase(0.5) / np.pi)  # four samples of delay
        -4.0
        """
        return self._at(self._phase, frequencies)

    def _phase(self, f: Floats) -> Floats:
        grid, response = self._survey(0.0, 0.5)
        defined = np.abs(response) > 1e-14 * np.median(np.abs(response))
        if not defined.any():
            return np.zeros_like(f)
        asked = np.abs(f - np.round(f))
        grid = np.concatenate([grid[defined], asked])
        response = np.concatenate([response[defined], self._response(asked)])
        order = np.argsort(grid, kind="stable")
        angle = np.angle(response[order])
        # Wrap each step into (-pi / 2, 3 pi / 2), so that a change of sign counts as +pi.
        turns = np.floor((np.diff(angle, prepend=0.0) + np.pi / 2) / (2 * np.pi))
        turns[0] = 0
        unwrapped = np.empty_like(angle)
        unwrapped[order] = angle - 2 * np.pi * np.cumsum(turns)
        return np.where(f < np.round(f), -1, 1) * unwrapped[-len(f) :]

    def phase_delay(self, frequencies: ArrayLike) -> Floats:
        """The delay of a steady tone, in samples (section 1.3, equation 1.13).

        At zero frequency it is the limit, which is finite only when the gain there is positive.

        Examples
        --------
        >>> from fdlib import FIR
        >>> FIR([1, 2, 1]).phase_delay([0, 0.1]).round(6)
        array([1., 1.])
        """
        return self._at(self._phase_delay, frequencies)

    def _phase_delay(self, f: Floats) -> Floats:
        delay = -self._phase(f) / (2 * np.pi * np.where(f == 0, 1, f))
        if (f == 0).any():
            start = self._phase(np.array([1e-9]))[0]
            limit = self._group_delay(np.zeros(1))[0] if abs(start) < 1 else -start * np.inf
            delay[f == 0] = limit
        return delay

    def group_delay(self, frequencies: ArrayLike) -> Floats:
        """The delay of an envelope, in samples (section 1.3, equation 1.15).

        At a zero on the unit circle it is the limit from either side.

        Examples
        --------
        >>> from fdlib import FIR
        >>> FIR([1, 1]).group_delay([0.1, 0.5])
        array([0.5, 0.5])
        """
        return self._at(self._group_delay, frequencies)

    def survey(self, low: float = 0.0, high: float | None = None) -> tuple[Floats, Complexes]:
        """The response at frequencies that are close enough to show every ripple (section 1.3).

        Equal steps can miss a narrow band altogether, so these crowd where they are needed.

        Parameters
        ----------
        low, high : float
            The band's edges in the units of `fs`; by default 0 and `fs` / 2.

        Returns
        -------
        frequencies, response : ndarray

        Examples
        --------
        >>> from fdlib import IIR
        >>> frequencies, response = IIR([], [0.9999j, -0.9999j], 1, fs=8000).survey()
        >>> print(frequencies[abs(response).argmax()].round(), abs(response).max().round())
        2000.0 5000.0
        """
        f, response = self._survey(*self._band(low, high))
        return f * self.fs, response

    def _band(self, low: float, high: float | None) -> tuple[float, float]:
        start = arguments.frequency("low", low, self.fs)
        stop = 0.5 if high is None else arguments.frequency("high", high, self.fs)
        if start > stop:
            cause = f"low={low} is above high={high}"
            raise DesignError(cause, arguments=("low", "high"), remedy="give the lower edge first")
        return start, stop

    def gain_range(self, low: float = 0.0, high: float | None = None) -> tuple[float, float]:
        """The least and the greatest gain over a band, peaks between grid points too (section 1.4).

        Parameters
        ----------
        low, high : float
            The band's edges in the units of `fs`; by default 0 and `fs` / 2.

        Examples
        --------
        >>> from fdlib import FIR
        >>> np.round(FIR([0.5, 0.5]).gain_range(0, 0.25), 4)
        array([0.7071, 1.    ])
        """
        f, response = self._survey(*self._band(low, high))
        gain = np.abs(response)
        least = -highest(lambda x: -np.abs(self._response(x)), f, -gain)
        return least, highest(lambda x: np.abs(self._response(x)), f, gain)

    def apply(
        self, signal: ArrayLike, *,
        axis: int | None = None, zero_phase: bool = False, settled: bool = False,
    ) -> NDArray[Any]:  # fmt: skip
        """Filter a signal in floating point, by default from rest (section 1.2, equation 1.4).

        Parameters
        ----------
        signal : array_like
            Real or complex samples, with any number of dimensions.
        axis : int, optional
            The axis along which time runs, by default the last.
        zero_phase : bool, default False
            Filter forward and then backward. Nothing is delayed, and the gain is squared, which
            doubles ripple and attenuation in decibels. Both passes start settled, on a short
            continuation of the signal, as in SciPy's ``filtfilt``.
        settled : bool, default False
            Start as if the first sample had always been the input, so that an offset does not
            make the filter ring.

        Returns
        -------
        ndarray
            The output, with the shape of `signal`. Append zeros to see the filter ring out.

        Warns
        -----
        DesignWarning
            If no axis is given, and the last seems to hold channels, as in a data frame.

        Examples
        --------
        >>> from fdlib import FIR
        >>> FIR([0.5, 0.5]).apply([2, 4, 6, 0])
        array([1., 3., 5., 3.])
        >>> FIR([0.5, 0.5]).apply([2, 4, 6, 0], settled=True)
        array([2., 3., 5., 3.])
        >>> FIR([0.5, 0.5]).apply([0, 0, 4, 0, 0], zero_phase=True)
        array([0., 1., 2., 1., 0.])
        """
        x = arguments.numeric("signal", signal, allow_complex=True)
        if x.ndim == 0 or x.size == 0:
            raise wrong("signal", signal, "is empty or not a sequence")
        axis = time_axis(x.shape, axis, signal)
        if zero_phase:
            return there_and_back(self, self.order, x, axis)
        return Stream(self, axis, settled)._run(x)

    def start(self, *, axis: int | None = None, settled: bool = False) -> Stream:
        """A stream that filters a signal block by block, and carries the state over (section 1.2).

        Parameters
        ----------
        axis, settled
            As for `apply`.

        Examples
        --------
        >>> from fdlib import IIR
        >>> stream = IIR([0], [0.5], 1).start()
        >>> stream.run([8, 0]), stream.run([0, 0])
        (array([8., 4.]), array([2., 1.]))
        """
        return Stream(self, axis, settled)

    def impulse_response(self, samples: int) -> Floats:
        """The first `samples` values of the response to a unit pulse (section 1.2).

        Examples
        --------
        >>> from fdlib import IIR
        >>> IIR([0], [0.5], 1).impulse_response(4)
        array([1.   , 0.5  , 0.25 , 0.125])
        """
        pulse = np.zeros(arguments.integer("samples", samples, at_most=MAX_SAMPLES))
        pulse[0] = 1
        return self.apply(pulse)

    def step_response(self, samples: int) -> Floats:
        """The first `samples` values of the response to a unit step (section 1.3).

        Examples
        --------
        >>> from fdlib import FIR
        >>> FIR([0.5, 0.5]).step_response(3)
        array([0.5, 1. , 1. ])
        """
        return np.cumsum(self.impulse_response(samples))

    def __mul__(self, other: "Filter | float") -> "Filter":
        if isinstance(other, Filter):
            return self._cascade(self._same_rate(other))
        if isinstance(other, numbers.Number) or (isinstance(other, np.ndarray) and not other.ndim):
            return self._scaled(arguments.number("gain", other))
        return NotImplemented

    __rmul__ = __mul__

    def __neg__(self) -> "Filter":
        return self._scaled(-1.0)

    def __add__(self, other: "Filter") -> "Filter":
        if not isinstance(other, Filter):
            return NotImplemented
        return self._parallel(self._same_rate(other))

    def __radd__(self, other: int) -> "Filter":
        return self if type(other) is int and other == 0 else NotImplemented  # where `sum` starts

    def __sub__(self, other: "Filter") -> "Filter":
        return self + -other if isinstance(other, Filter) else NotImplemented

    def _same_rate(self, other: "Filter") -> "Filter":
        if other.fs != self.fs:
            raise DesignError(
                f"the filters have different sampling rates, fs={self.fs!r} and fs={other.fs!r}",
                remedy="design both with the same fs",
            )
        return other

    def __repr__(self) -> str:
        return f"<{self._summary()}, fs={self.fs:g}>"

    def _repr_html_(self) -> str:
        f, response = self._survey(0.0, 0.5)
        own = [each.name for each in fields(self) if each.name not in DEFINING]
        names = self._evidence or [name for name in own if np.isscalar(getattr(self, name))]
        facts = {name.replace("_", " "): getattr(self, name) for name in names}
        return card(self._summary(), facts, f, np.abs(response), self.fs)


def digital(filter: object) -> Filter:
    """The argument `filter`, which must be an FIR or IIR filter."""
    if not isinstance(filter, Filter):
        raise wrong("filter", filter, "must be an FIR or IIR filter")
    return filter


def read_only(values: NDArray[Any]) -> NDArray[Any]:
    """A copy that cannot be written to."""
    result = values.copy()
    result.flags.writeable = False
    return result
