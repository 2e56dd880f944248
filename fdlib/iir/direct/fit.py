"""The result of a direct design, and the bookkeeping that every such design shares."""

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import takewhile
from typing import Any, ClassVar, NamedTuple, TypeVar

import numpy as np

from ... import arguments
from ...arguments import Complexes
from ...bands import gaps
from ...errors import Blame
from ...filters import IIR
from .target import Target

EXACT = 1e-9  # an error this small, relative to the data, is put down to rounding


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Fit(IIR):
    """An IIR filter that was fitted to data, with its evidence (sections 7.4 and 7.5).

    Look at `is_stable` and `converged` before using it; if either is false, the design has warned.

    Attributes
    ----------
    error : float
        The true weighted error, in the norm that the method names. It is never the equation
        error, and it is infinite if an unstable fit overflows.
    iterations : int
        0 for a method that solves its equations once.
    converged : bool

    Examples
    --------
    >>> from fdlib import iir
    >>> f = iir.prony((0, 1), [1, 0.5, 0.25, 0.125])
    >>> f.orders, f.is_stable, f.converged, f.error < 1e-12
    ((0, 1), True, True, True)
    """

    error: float
    iterations: int = 0
    converged: bool = True

    _evidence: ClassVar[tuple[str, ...]] = ("orders", "error", "iterations")

    @property
    def orders(self) -> tuple[int, int]:
        """The degrees (M, N) of the numerator and the denominator in 1 / z."""
        at_origin = len(self.zeros) - int(np.count_nonzero(self.zeros))
        return self.order - at_origin, int(np.count_nonzero(self.poles))

    def _summary(self) -> str:
        return super()._summary() + ("" if self.converged else ", not converged")


class Step(NamedTuple):
    """What `progress` is told after each iteration."""

    iteration: int
    error: float
    filter: IIR


Progress = Callable[[Step], object] | None
F = TypeVar("F", bound=Fit)


class Run:
    """One design's limits and its count of iterations. The work is done in cycles per sample."""

    def __init__(
        self, fs: float, max_iterations: int = 1, time_limit: float = 60, progress: Progress = None
    ) -> None:
        self.fs = arguments.sample_rate(fs)
        self.max_iterations = arguments.integer("max_iterations", max_iterations, at_most=100_000)
        self.progress = arguments.progress(progress)
        self.iterations = 0
        self._deadline = time.monotonic() + arguments.number("time_limit", time_limit, above=0)

    @property
    def late(self) -> bool:
        return time.monotonic() > self._deadline

    def steps(self, limit: int | None = None) -> Iterator[int]:
        """One item for each iteration that the limits allow, including any further limit."""
        return takewhile(lambda _: not self.late, range(self.max_iterations)[:limit])

    def aside(self, max_iterations: int) -> "Run":
        """A run for some preparatory work: uncounted, but with the same deadline."""
        return Run(1.0, max_iterations, max(self._deadline - time.monotonic(), 1e-9))

    def report(self, error: float, build: Callable[[], IIR]) -> None:
        """Count an iteration. The filter is built only if somebody is listening."""
        self.iterations += 1
        if self.progress is not None:
            self.progress(Step(self.iterations, error, replace(build(), fs=self.fs)))

    def finish(self, kind: type[F], f: IIR, error: float, converged: bool, **more: Any) -> F:
        """The result, with a warning for each thing that is wrong with it."""
        result = kind(
            f.zeros, f.poles, f.gain, fs=self.fs,
            error=float(error), iterations=self.iterations, converged=bool(converged), **more,
        )  # fmt: skip
        radius = np.abs(result.poles).max(initial=0)
        if radius > 1 - 1e-12:
            state = "on the edge of stability" if result.is_stable else "unstable"
            Blame("order").warn(
                f"the fit is {state}: a pole has radius {radius:.4g}",
                "try other orders or another delay, or iir.stabilize if only the magnitude matters",
            )
        if not converged:
            limit = "time_limit" if self.late else "max_iterations"
            Blame(limit).warn(
                "the fit has not converged, and this is the best filter found",
                f"raise {limit} or lower the order",
            )
        return result

    def check_gaps(self, f: IIR, target: Target, error: float) -> None:
        """Warn if the gain overshoots by 1 dB between two bands, or by 6 dB beyond the last."""
        if not target.bands or error <= EXACT * target.norm(target.values):
            return
        usual = max(f.gain_range(band.low, band.high)[1] for band in target.bands)
        for low, high in gaps(target.bands):
            peak, margin = f.gain_range(low, high)[1], 1.122 if 0 < low < high < 0.5 else 2
            if peak > margin * max(usual, np.abs(target.values).max()):
                Blame("bands").warn(
                    f"the gain reaches {peak:.3g} between {low * self.fs:.6g} and "
                    f"{high * self.fs:.6g}, where no band holds it",
                    "narrow that gap or add a band",
                )


def warn_of_lower_order(asked: tuple[int, int], used: tuple[int, int]) -> None:
    if used != asked:
        Blame("order").warn(
            f"the data do not determine a filter of orders {asked}; this one has orders {used}"
        )


def causal(zeros: Complexes, poles: Complexes, gain: float = 1.0) -> IIR:
    """The filter gain * prod(1 - zeros / z) / prod(1 - poles / z).

    A zero at infinity stands for a factor 1 / z.
    """
    zeros, poles = zeros[zeros != 0], poles[poles != 0]
    order = max(len(zeros), len(poles))
    return IIR(
        np.concatenate([zeros[np.isfinite(zeros)], np.zeros(order - len(zeros))]),
        np.concatenate([poles, np.zeros(order - len(poles))]),
        gain,
    )
