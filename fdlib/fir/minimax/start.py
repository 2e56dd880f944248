"""Start the exchange for a linear-phase filter from a reference that is nearly right."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from .exchange import Trial, exchange
from .levelling import level
from .problem import Points, Problem

UNEVEN = 2.5  # a peak this many times the level suggests that a band is short of points
TRIES = 2  # iterations in which a new count of points must raise the level


def trials_from(problem: Problem, reference: Points, *, cautious: bool = False) -> Iterator[Trial]:
    """The iterations of the exchange from a given reference."""
    return exchange(
        reference,
        lambda points, last: level(problem, points),
        lambda now, exact: problem.extrema(now.coefficients, exact=exact),
        cautious=cautious,
    )


def trials(problem: Problem, reference: Points | None = None) -> Iterator[Trial]:
    """The iterations from a guess, by default our own.

    The exchange is slow to mend a wrong count of points in a band, since the fault travels along
    the band a few ripples at a time. So when the error is very uneven, a point is moved from the
    band with the least error to the band with the most, and all are spread out afresh. After the
    first move that fails to raise the level, the exchange is left to itself.
    """
    reference = reference or problem.first_reference()
    counts = np.bincount(reference.band, minlength=len(problem.bands))
    run, mending = trials_from(problem, reference), counts.max() > 1
    trial = next(run, None)
    while trial:
        yield trial
        better = None
        if mending and trial.peak > UNEVEN * trial.level:
            worst = np.zeros(len(counts))
            np.maximum.at(worst, trial.extrema.band, np.abs(trial.errors))
            donor, taker = np.where(counts > 1, worst, np.inf).argmin(), worst.argmax()
            if donor != taker and problem.ripples[taker].share:
                counts[[donor, taker]] += -1, 1
                other = trials_from(problem, problem.first_reference(counts))
                better = next((t for t in islice(other, TRIES) if t.level > trial.level), None)
            run, mending = (other, True) if better else (run, False)
        trial = better or next(run, None)
