"""Limit cycles: oscillations that rounding or overflow keeps alive (section 8.2.4)."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ... import arguments
from ...errors import Blame
from ..formats import word_length
from ..integer.simulation import held
from ..realization import Realization


@dataclass(frozen=True)
class LimitCycle:
    """An output that repeats for ever under a constant input (section 8.2.4).

    Attributes
    ----------
    samples : tuple of int
        The output over one period of the state.
    amplitude : float
        Its greatest distance, in steps, from where the linear filter would settle.
    overflows : bool
        True for an overflow cycle, and false for a small-scale one, made by rounding alone.

    Examples
    --------
    >>> LimitCycle((5, -5), amplitude=5, overflows=False).period
    2
    """

    samples: tuple[int, ...]
    amplitude: float
    overflows: bool

    @property
    def period(self) -> int:
        """The length of the cycle. It is 1 if the output sticks at a wrong value."""
        return len(self.samples)


def limit_cycle(
    realization: Realization,
    state: Mapping[str, ArrayLike] | None = None,
    *,
    constant: int = 0,
    max_samples: int = 1_000_000,
) -> LimitCycle | None:
    """Run from a state, under a constant input, until the state repeats (section 8.2.4).

    Parameters
    ----------
    realization : Realization
        A stable one.
    state : mapping, optional
        As for `Realization.start`. Other states may lead to other cycles.
    constant : int, default 0
        The input.
    max_samples : int, default 1,000,000
        When to give up, at most 4,000,000.

    Returns
    -------
    LimitCycle or None
        None if the output settles less than a step from that of the linear filter.

    Examples
    --------
    >>> from fdlib import IIR, fixed
    >>> r = fixed.realize(IIR([0], [-0.875], 1), structure="direct1", scaling="none")
    >>> limit_cycle(r, {"y": [1000]})
    LimitCycle(samples=(-3, 3), amplitude=3.0, overflows=False)
    """
    running = arguments.instance("realization", realization, Realization).start(state)
    half = 1 << (realization.bits - 1)
    constant = arguments.integer("constant", constant, at_least=-half, at_most=half - 1)
    max_samples = arguments.integer("max_samples", max_samples, at_most=4_000_000)
    if not realization.is_stable:
        raise Blame("realization").error(
            "the realization is unstable even as a linear filter", "use more bits"
        )
    done = 0
    while done < max_samples:
        count = min(max(256, done), max_samples - done)
        done += count
        if period := held(running, constant, count)[1]:
            earlier = running.overflows
            samples = running.run(np.full(period, constant))
            level = constant and constant * realization.node_response(realization.output, 0).real
            amplitude = float(np.abs(samples - level).max())
            if amplitude < 1 and np.ptp(samples) == 0:
                return None
            return LimitCycle(tuple(samples.tolist()), amplitude, running.overflows > earlier)
    raise Blame("max_samples").error(
        f"the state had not repeated after max_samples={max_samples}", "allow more"
    )


def limit_cycle_estimate(a2: float, *, bits: int = 16) -> float:
    """The size of a small-scale limit cycle in a direct section (section 8.2.4, equation 8.63).

    Within this size, rounding returns a2 times a word unchanged, as if the poles were on the
    unit circle. It is an estimate and no bound: poles near 1 or -1 allow far larger cycles.

    Parameters
    ----------
    a2 : float
        The last coefficient of the denominator, between -1 and 1.
    bits : int, default 16

    Returns
    -------
    float
        A fraction of full scale.

    Examples
    --------
    >>> limit_cycle_estimate(0.9, bits=8) * 128  # in steps
    5.0
    """
    a2 = arguments.number("a2", a2, above=-1, below=1)
    return 2.0 ** (1 - word_length("bits", bits)) * math.floor(0.5 / (1 - abs(a2)) + 1e-9)


def free_of_overflow_cycles(matrix: ArrayLike) -> bool:
    """Whether a section's state matrix rules out overflow cycles (section 8.2.4, equation 8.57).

    If so, the state has a measure of energy that neither the matrix nor any overflow of a state
    variable can raise, so without input it dies away. If not, cycles are possible but not
    certain.

    Parameters
    ----------
    matrix : array_like
        2 by 2, or 1 by 1; see `Realization.feedback_matrices`.

    Examples
    --------
    >>> free_of_overflow_cycles([[0, 1], [-0.5, 1]])  # the poles 0.5 +/- 0.5j, direct
    False
    >>> free_of_overflow_cycles([[0.5, -0.5], [0.5, 0.5]])  # the same poles, coupled
    True
    """
    a = arguments.finite("matrix", matrix)
    if a.shape not in ((1, 1), (2, 2)):
        raise Blame("matrix").error(
            f"matrix has shape {a.shape}; equation 8.57 is for one 2 by 2 section"
        )
    (a11, a12), (a21, a22) = np.pad(a, (0, 2 - len(a))).tolist()
    determinant = a11 * a22 - a12 * a21
    stable = determinant < 1 and abs(a11 + a22) < 1 + determinant
    return stable and (a12 * a21 >= 0 or abs(a11 - a22) + determinant < 1)
