"""Running a filter in floating point: block by block, or forward and backward (section 1.2)."""

from typing import Any, Protocol

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import arguments
from ..errors import Blame, DesignError, Remedy, blaming, wrong

FEW_CHANNELS = 16


class Runnable(Protocol):
    """What a stream needs of a `Filter`."""

    @property
    def is_stable(self) -> bool: ...
    def _state(self, level: NDArray[Any]) -> Any: ...
    def _advance(self, x: NDArray[Any], state: Any) -> tuple[NDArray[Any], Any]: ...


class Stream:
    """A filter at work on a signal that arrives in blocks; made by `Filter.start` (section 1.2).

    It keeps only the filter's state, so its memory does not grow. The outputs, joined end to
    end, equal those of one call of `Filter.apply` to within rounding.

    Examples
    --------
    >>> from fdlib import FIR
    >>> stream = FIR([0.5, 0.5]).start()
    >>> stream.run([2, 4]), stream.run([]), stream.run([6])
    (array([1., 3.]), array([], dtype=float64), array([5.]))
    """

    def __init__(self, filter: Runnable, axis: int | None = None, settled: bool = False) -> None:
        if axis is not None:
            axis = arguments.integer("axis", axis, at_least=-64, at_most=63)
        if settled and not filter.is_stable:
            raise Blame("settled").error(
                "the filter is unstable, so it never settles",
                "settled=True and zero_phase=True need every pole inside the unit circle",
            )
        self._filter, self._axis, self._settled = filter, axis, settled
        self._channels: tuple[int, ...] | None = None  # known from the first samples
        self._state: Any = None

    def run(self, block: ArrayLike) -> NDArray[Any]:
        """Filter the next samples (section 1.2, equation 1.4).

        Parameters
        ----------
        block : array_like
            Any number of samples, or none, of the same channels as before. A block that is
            refused leaves the stream as it was.

        Returns
        -------
        ndarray
            The output, with the shape of `block`.

        Examples
        --------
        >>> from fdlib import IIR
        >>> stereo = IIR([0], [0.5], 1).start(axis=0)
        >>> stereo.run([[8, 80], [0, 0]])
        array([[ 8., 80.],
               [ 4., 40.]])
        >>> stereo.run([[0, 0]])
        array([[ 2., 20.]])
        """
        try:
            return self._run(arguments.numeric("block", block, allow_complex=True), block)
        except DesignError as error:  # `blaming` would double the cost of a short block
            error.arguments = ("block",)
            raise

    def _run(self, x: NDArray[Any], given: object = None) -> NDArray[Any]:
        if x.size == 0:
            return x.copy()
        if x.ndim == 0:
            raise wrong("block", x, "is not a sequence", f"for one sample, pass [{x}]")
        axis, state, shape = -1 if self._axis is None else self._axis, self._state, x.shape
        if self._channels is None:
            # A short block of a few channels is no sign that the axis was forgotten.
            if self._axis is not None or max(shape) > FEW_CHANNELS or hasattr(given, "columns"):
                axis = time_axis(shape, self._axis, given)
            first = arguments.finite("signal", x.swapaxes(axis, -1)[..., :1], allow_complex=True)
            state = self._filter._state(first if self._settled else np.zeros(first.shape))
        elif x.ndim != len(self._channels) + 1 or x.swapaxes(axis, -1).shape[:-1] != self._channels:
            before = np.empty((*self._channels, 0)).swapaxes(axis, -1).shape
            raise Blame("block").error(
                f"block has shape {shape}, and the stream began with blocks of shape "
                f"({', '.join(str(size or 'n') for size in before)}) for n samples",
                "keep the channels the same, and name the axis of time in start(axis=...)",
            )
        y, self._state = self._filter._advance(x.swapaxes(axis, -1), state)
        self._axis, self._channels = axis, y.shape[:-1]
        return y.swapaxes(axis, -1)

    def __repr__(self) -> str:
        return f"<stream of {self._filter!r}>"


def there_and_back(filter: Runnable, order: int, signal: NDArray[Any], axis: int) -> NDArray[Any]:
    """Filter forward and then backward, with the ends treated as SciPy's `filtfilt` treats them.

    Each end is continued by its image in the end point, which keeps both value and slope.
    """
    with blaming("zero_phase"):
        forward, backward = (Stream(filter, -1, settled=True) for _ in range(2))
    x = signal.swapaxes(axis, -1)
    reach = min(3 * (order + 1), x.shape[-1] - 1)
    head, tail = (
        arguments.finite("signal", ends[..., : reach + 1], allow_complex=True)
        for ends in (x, x[..., ::-1])
    )
    forward._run(2 * head[..., :1] - head[..., :0:-1])
    y = forward._run(x)
    backward._run(forward._run(2 * tail[..., :1] - tail[..., 1:])[..., ::-1])
    return backward._run(y[..., ::-1])[..., ::-1].swapaxes(axis, -1)


def time_axis(shape: tuple[int, ...], axis: int | None, given: object) -> int:
    """The axis that was given, or else the last, with a warning if that looks like channels."""
    if axis is not None:
        return arguments.integer("axis", axis, at_least=-len(shape), at_most=len(shape) - 1)
    last, longest = shape[-1], max(shape)
    table = len(shape) == 2 and hasattr(given, "columns")  # time runs down a data frame's rows
    if table or (last < longest and last <= max(FEW_CHANNELS, min(longest / 4, 256))):
        time = 0 if table else shape.index(longest)
        advice = f"if that axis holds channels, pass axis={time}, and if it is time, pass axis=-1"
        Blame("axis").warn(
            f"signal has shape {shape} and is filtered along its last axis, of length {last}",
            Remedy(advice, {"axis": time}, {"axis": -1}),
        )
    return -1
