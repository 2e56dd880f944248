"""Steps 1 and 2 of section 4.1.2: an equiripple amplitude that is nowhere negative.

For a low-pass filter one can call `remez` and lift the result. With stop bands of different depths
no single lift suits them all, and with several transitions the amplitude may dive between the
bands. So the two steps are taken together: this is the exchange of section 3.3.3, levelled against
the walls of a `Corridor` instead of about a target.
"""

from collections.abc import Callable, Iterator
from itertools import islice
from typing import NamedTuple

from ...arguments import Floats, ignore
from ...bands import Band
from ...errors import bad_bands
from ..minimax.exchange import TOLERANCE, Trial, exchange
from ..minimax.problem import Points
from .corridor import Corridor

ACCEPTABLE = 0.01  # the excess that will do when rounding stops all progress
GOOD = 1e-4  # and that below which one iteration without progress ends the exchange
MAX_ITERATIONS = 100
RELAXATION = 10.0  # the factor by which each stage widens the tolerance of an extended band


class Step(NamedTuple):
    """One iteration: the levelled error, and the fraction by which the true error exceeds it."""

    iteration: int
    deviation: float
    excess: float


class Prototype(NamedTuple):
    """A type 1 filter whose amplitude is a squared magnitude with a weighted error of delta."""

    taps: Floats
    delta: float
    contacts: Floats  # the frequencies at which it touches a wall
    iterations: int
    optimal: bool  # or else rounding error, or the extension of a band, set the limit


def prototypes(
    length: int,
    bands: tuple[Band, ...],
    ceiling: float | None = None,
    progress: Callable[[Step], object] = ignore,
    like: Floats | None = None,
    goal: float = 0.0,
) -> Iterator[Prototype]:
    """Ever better prototypes, as wide transitions are given their freedom by stages.

    The last is the best for this length or, if rounding error hides that, for a shorter one.
    `like` is the first prototype's `contacts` at a nearby length, from which to start.
    A prototype whose error is down to `goal` needs no more freedom, and is the last.
    """
    count = 0

    def solve(corridor: Corridor, reference: Points) -> Trial | None:
        """The most nearly level filter that the exchange reaches, if that is near enough."""
        nonlocal count
        best, least = None, ACCEPTABLE
        for trial in islice(exchange(reference, corridor.level, corridor.peaks), MAX_ITERATIONS):
            count, excess = count + 1, trial.peak / trial.level - 1
            progress(Step(count, trial.level, excess))
            gained = excess < least / 2
            if excess < least:
                best, least = trial, excess
            if least < (TOLERANCE if gained else GOOD):
                break
        return best

    # A deep stop band holds more ripples than the band edges suggest, so the first reference may
    # be too far out. Then find a shorter filter that can be solved, and lengthen it by steps.
    corridor = Corridor(length, bands, ceiling)
    while not (best := solve(corridor, corridor.start(like))):
        if corridor.length == 1:
            raise bad_bands("the exchange failed at every length", "even out the gains and weights")
        corridor = Corridor(2 * corridor.length // 3, bands, ceiling)
    stride = corridor.length // 3 + 1
    while (stride := min(stride, length - corridor.length)) and best.level > corridor.least_delta:
        longer = Corridor(corridor.length + stride, bands, ceiling)
        if trial := solve(longer, longer.start(best.extrema.f)):
            corridor, best = longer, trial
        else:
            stride //= 2

    # Now loosen the bands' extensions, until they no longer hold the filter back.
    while best:
        held = best.level > goal and corridor.holds_back(best)
        resolved = best.level > corridor.least_delta
        optimal = corridor.length == length and resolved and not held
        yield Prototype(
            corridor.form.taps(best.coefficients), best.level, best.extrema.f, count, optimal
        )
        corridor.looseness *= RELAXATION
        best = solve(corridor, best.extrema) if held and resolved else None
