"""Kaiser's procedure: from a specification to a window design that meets it (section 3.2.3.4)."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np

from ... import arguments
from ...arguments import Floats
from ...errors import bad_spec
from ...filters import FIR
from ...numerics.peaks import AROUND, crests, summit
from ...numerics.search import shortest
from ...report import warn_of_overshoot
from ...spec import Spec
from ..linear_phase import checked_request
from .target import narrowest_transition
from .truncation import truncated, windowed

MAX_LENGTH = 100_001
MAX_ATTENUATION_DB = 240  # and less past 1000 taps, as rounding error grows with length
EDGE_POINTS, EDGE_RIPPLES = 48, 4
DOUBT = 0.01  # the tuner may overrate a ripple by this share, so a near miss gets the full check
PATIENCE = 16  # lengths in a row that must fail before the search stops going down


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class KaiserFIR(FIR):
    """The result of ``design(spec, "kaiser")`` (section 3.2.3.4).

    Attributes
    ----------
    beta : float
        The window's parameter, tuned to leave the widest margin at this length.
    cutoffs : tuple of float
        Where the ideal response steps: the middle of each transition band.
    estimated_length : int
        What `kaiser_estimate` predicts.

    Examples
    --------
    >>> from fdlib import design
    >>> f = design(Spec.lowpass(0.1, 0.15, ripple_db=0.1, attenuation_db=60), "kaiser")
    >>> f.estimated_length, f.length, f.cutoffs
    (74, 74, (0.125,))
    """

    beta: float
    cutoffs: tuple[float, ...]
    estimated_length: int


def kaiser_estimate(spec: Spec) -> tuple[int, float]:
    """Kaiser's empirical length and beta for a specification (section 3.2.3.4).

    A window design has about the same ripple in every band, so the smaller deviation and the
    narrowest transition decide. The estimate often misses by a little;
    ``design(spec, "kaiser")`` starts from it and returns a filter that has been checked.

    Returns
    -------
    length : int
        One more than the order.
    beta : float

    Examples
    --------
    >>> length, beta = kaiser_estimate(Spec.lowpass(0.1, 0.15, ripple_db=1, attenuation_db=60))
    >>> length, round(beta, 3)
    (74, 5.653)
    """
    spec = arguments.instance("spec", spec, Spec)
    level = max(spec.attenuation_db, -20 * math.log10(spec.passband_deviation))
    width = narrowest_transition(spec)
    if level >= 50 - 1e-9:
        beta = 0.1102 * (level - 8.7)
    else:
        excess = max(level - 21, 0)
        beta = 0.5842 * excess**0.4 + 0.07886 * excess
    order = (level - 7.95) / 14.36 / width if level > 21 else 0.9222 / width
    return math.ceil(order) + 1, beta


def shortest_kaiser(spec: Spec, progress: Callable[[int], object]) -> KaiserFIR:
    """The shortest Kaiser-window filter, cut off in mid-transition, that passes `spec.check`."""
    estimate, beta = kaiser_estimate(spec)
    too_long = bad_spec(
        f"this specification needs about {estimate} taps or more; the limit is {MAX_LENGTH}",
        "widen the narrowest transition band or relax the tolerances",
    )
    if estimate > MAX_LENGTH:
        raise too_long
    deepest = min(MAX_ATTENUATION_DB, math.floor(300 - 20 * math.log10(estimate)))
    if spec.attenuation_db > deepest:
        raise bad_spec(
            f"attenuation_db={spec.attenuation_db:g} is lost in the rounding error of a filter of "
            f"about {estimate} taps",
            f"ask for at most {deepest}",
        )
    tuner = _Tuner(spec, estimate, beta)
    step = 2 if spec.passbands[-1][1] == spec.fs / 2 else 1  # type 2 cannot pass fs / 2

    @cache
    def tune(length: int) -> tuple[float, float]:
        progress(length)
        excess, beta = tuner.tune(length)
        if 1 < excess < 1 + DOUBT and spec.check(_windowed(spec, length, beta, estimate)):
            excess = 1
        return excess, beta

    # Ripples from different edges add or cancel as the length changes, hence the patience.
    rate = 14.36 * narrowest_transition(spec) * math.log(10) / 20
    length = shortest(
        lambda n: (tune(n)[0] <= 1, tune(n)[0]),
        estimate | 1, MAX_LENGTH, rate=rate, step=step, patience=PATIENCE,
    )  # fmt: skip
    # The tuner sees only the ripples near the edges. The full check is too slow to be part of the
    # search, so it judges only the answer, and on a rare failure the lengths above that.
    failures = 0
    while length and length <= MAX_LENGTH:
        excess, beta = tune(length)
        if excess <= 1:
            result = _windowed(spec, length, beta, estimate)
            if report := spec.check(result):
                warn_of_overshoot(report)
                return result
        failures += 1  # many of these mean that rounding error is in the way, so stride out
        length += step * 2 ** max(failures - 6, 0)
    raise too_long


def kaiser_of_length(spec: Spec, length: int) -> KaiserFIR:
    """The Kaiser-window filter of one length, with beta tuned as in the search."""
    checked_request(length, spec.bands, "even", spec.fs, MAX_LENGTH)
    estimate, beta = kaiser_estimate(spec)
    near = min(max(estimate, math.ceil(0.8 * length)), math.ceil(1.25 * length))
    tuner = _Tuner(spec, near, min(beta, 30))  # a larger beta is lost in rounding error
    return _windowed(spec, length, tuner.tune(length)[1], estimate)


def _windowed(spec: Spec, length: int, beta: float, estimate: int) -> KaiserFIR:
    taps = windowed(length, spec.bands, window="kaiser", beta=beta, fs=spec.fs).taps
    cutoffs = tuple((low + high) / 2 for low, high in spec.transitions)
    return KaiserFIR(taps, beta=beta, cutoffs=cutoffs, estimated_length=estimate, fs=spec.fs)


class _Tuner:
    """Finds the best beta at each length, judging by the ripples next to each band edge.

    The window is a power series, I0(beta sqrt(u)) = sum of (beta / 2)^2k u^k / k!^2, where u is
    1 - x^2. So the response to each power of u is found once, and then any beta costs very little.
    """

    def __init__(self, spec: Spec, estimate: int, beta: float) -> None:
        self.spec = spec
        self.widest = 1.25 * beta + 3
        self.powers = np.arange(int(self.widest) + 16)
        self.factorials = np.maximum(self.powers, 1.0).cumprod()
        spread = np.linspace(0, 1, EDGE_POINTS) ** 2  # ripples crowd towards an edge
        rows = []
        for low, high in np.array(spec.passbands + spec.stopbands) / spec.fs:
            reach = min(high - low, EDGE_RIPPLES / estimate) * spread
            rows += [low + reach, high - reach]
        self.frequencies = np.array(rows)
        self.passing = 2 * len(spec.passbands)
        self.terms: dict[int, Floats] = {}

    def _terms(self, length: int) -> Floats:
        """Each ideal tap pair's share of the amplitude, from the centre outwards."""
        parity, size = length % 2, (length + 1) // 2
        if parity not in self.terms or len(self.terms[parity]) < size:
            count = size + size // 16 + 4
            ideal = truncated(2 * count - parity, self.spec.bands, "even", self.spec.fs).taps
            lags = np.arange(count) + (1 - parity) / 2
            terms = np.outer(2 * np.pi * lags, self.frequencies)
            np.cos(terms, out=terms)
            terms *= (np.where(lags == 0, 1, 2) * ideal[-count:])[:, None]
            self.terms[parity] = terms
        return self.terms[parity][:size]

    def tune(self, length: int) -> tuple[float, float]:
        """The least error, as a multiple of what is allowed, and the beta that gives it.

        Both are only rough at a length that plainly fails.
        """
        terms = self._terms(length)
        x = (2 * np.arange(len(terms)) + 1 - length % 2) / max(length - 1, 1)
        responses = np.vander(1 - x**2, len(self.powers), increasing=True).T @ terms
        betas = np.linspace(0, self.widest, 65)
        # This is `peaks.zoom`, but it gives up on a length that plainly fails, as most do.
        for _ in range(4):
            series = ((betas[:, None] / 2) ** self.powers / self.factorials) ** 2
            excess = self._excess(series @ responses / series.sum(axis=1)[:, None])
            best = int(excess.argmin())
            found = float(excess[best]), float(betas[best])
            left, right = max(best - 1, 0), min(best + 1, len(betas) - 1)
            # A convex curve dips below its least sample by no more than it rises to a neighbour.
            if left < best < right and 2 * excess[best] - excess[[left, right]].max() > 1:
                break
            betas = np.linspace(betas[left], betas[right], 17)
        return found

    def _excess(self, amplitudes: Floats) -> Floats:
        """For each row of amplitudes, the worst ratio of an error to its limit in `Spec.check`."""
        gain = _sharpened(amplitudes.reshape(-1, *self.frequencies.shape))
        passing, stopping = gain[:, : self.passing], gain[:, self.passing :]
        top = arguments.decibels(np.maximum(passing.max(axis=(1, 2)), 1))
        bottom = arguments.decibels(np.minimum(passing.min(axis=(1, 2)), 1))
        leak = stopping.max(axis=(1, 2)) / self.spec.stopband_deviation
        return np.maximum((top - bottom) / self.spec.ripple_db, leak)


def _sharpened(amplitudes: Floats) -> Floats:
    """Gains, with each turning point in a row moved to the tip of a parabola."""
    y = amplitudes.ravel()
    turns = np.append(crests(y), crests(-y))
    turns = turns[(turns + 1) % EDGE_POINTS > 1]  # the ends of a row have only one neighbour
    sign = np.sign(y[turns] - y[turns - 1])
    y[turns] = summit(1.0 * AROUND, sign * y[turns + AROUND])[1]
    return np.abs(y).reshape(amplitudes.shape)
