"""How long must an equiripple filter be (section 3.3.5)? An estimate, and the exact answer."""

import math
from collections.abc import Callable
from functools import cache
from typing import Literal

import numpy as np

from ... import arguments
from ...arguments import Floats
from ...bands import TOUCHING, Band, normalized
from ...errors import bad_spec
from ...mask import Mask
from ...numerics.search import shortest
from ...spec import Spec
from ..linear.target import narrowest_transition
from ..linear_phase import LinearPhase, checked_request
from .parks_mcclellan import MAX_LENGTH, EquirippleFIR, equiripple
from .problem import Problem
from .rescue import solve
from .start import trials

MAX_ATTENUATION_DB = 240
NEARBY = 0.01  # a design within this share of the length is a better start than our own guess


def equiripple_estimate(
    spec: Spec, *, formula: Literal["general", "narrow", "wide"] = "general"
) -> int:
    """An empirical length for an equiripple filter (section 3.3.5).

    The narrowest transition band decides. ``design(spec, "equiripple")`` finds the true length.

    Parameters
    ----------
    spec : Spec
    formula : {"general", "narrow", "wide"}, default "general"
        Equation 3.63; or 3.65, for a pass band much narrower than the transition band; or 3.66,
        for a stop band much narrower than the transition band.

    Examples
    --------
    >>> spec = Spec.lowpass(0.1, 0.15, ripple_db=0.1, attenuation_db=60)
    >>> from fdlib import design
    >>> equiripple_estimate(spec), design(spec, "equiripple").length
    (55, 57)
    """
    width = narrowest_transition(arguments.instance("spec", spec, Spec))
    passband_db = -20 * math.log10(spec.passband_deviation)
    lengths = {
        "general": ((passband_db + spec.attenuation_db) / 2 - 13) / (14.6 * width) + 1,
        "narrow": (0.22 + spec.attenuation_db / 27) / width,
        "wide": (0.22 + passband_db / 27) / width,
    }
    return max(1, math.ceil(lengths[arguments.choice("formula", formula, lengths)] - 1e-9))


def steepest(spec: Mask) -> tuple[float, float, float]:
    """The step that decides the length: its width in cycles per sample, and d1 and d2 of 3.63.

    A mask may have many, from each edge with a least gain to each that must stay under that.
    """
    f = np.ravel([piece[:2] for piece in spec.pieces]) / spec.fs
    least, greatest = 10 ** (np.hstack([piece.ends for piece in spec.pieces]) / 20)
    greatest = np.minimum(greatest, spec.ceiling)
    least = np.where(least > 0, least, -greatest)
    upper, lower = np.nonzero(least[:, None] > greatest)
    if not len(upper):
        return 0.5, 0.5, 0.5  # one tap will do
    step, widths = (least + greatest)[upper] - (least + greatest)[lower], abs(f[upper] - f[lower])
    if widths.min() < TOUCHING:
        narrowest = widths.min() * spec.fs
        raise bad_spec(f"a transition band only {narrowest:g} wide is too narrow", "widen it")
    d1, d2 = (greatest - least)[upper] / step, (greatest - least)[lower] / step
    k = (np.maximum(-10 * np.log10(d1 * d2) - 13, 1) / widths).argmax()
    return float(widths[k]), float(d1[k]), float(d2[k])


def shortest_equiripple(spec: Mask, progress: Callable[[int], object]) -> EquirippleFIR:
    """The shortest filter that meets `spec` and never rises above its pass-band corridor."""
    (width, d1, d2), allowed = steepest(spec), spec.passband_deviation
    guess = max(1, math.ceil((-10 * math.log10(d1 * d2) - 13) / (14.6 * width) + 1 - 1e-9))
    if spec.attenuation_db > MAX_ATTENUATION_DB:
        raise bad_spec(
            f"attenuation_db={spec.attenuation_db:g} is lost in the rounding error of an "
            "equiripple filter's taps",
            f"ask for at most {MAX_ATTENUATION_DB}",
        )
    # By equation 3.63, each extra tap lowers the error by a fixed factor.
    designs, rate = _Designs(spec, hopeless=allowed), 14.6 * width * math.log(10) / 20

    def least(attempt: Callable[[int], tuple[EquirippleFIR, bool]], guess: int) -> int:
        def tried(length: int) -> tuple[bool, float]:
            progress(length)
            f, meets = attempt(length)
            abandoned = f.lower_bound > allowed  # and then that is the better guide
            return meets, (f.lower_bound if abandoned else f.deviation) / allowed

        length = None
        if guess <= MAX_LENGTH:  # two more taps never hurt, since they may be zero
            length = shortest(tried, guess | 1, MAX_LENGTH, rate=rate, step=2)
        if length is None:
            raise bad_spec(
                f"this specification needs about {max(guess, MAX_LENGTH + 1)} taps or more, and "
                f"the limit is {MAX_LENGTH}",
                "widen the narrowest transition band or relax the tolerances",
            )
        if length > 1 and spec.passbands[-1][1] < spec.fs / 2:  # type 2 cannot pass fs / 2
            length = shortest(tried, length - 1, length - 1, rate=rate, step=2) or length
        return length

    # A peak beside the pass band seldom costs a tap to remove, so the first search ignores it.
    length = least(designs.loose, guess)
    if not (designs.lowered(length) or designs.tame(length)[1]):
        length = least(designs.tame, length + 1)
    return designs.lowered(length) or designs.tame(length)[0]


def equiripple_of_length(spec: Mask, length: int) -> EquirippleFIR:
    """The filter of one length with the widest margin, or the least shortfall."""
    checked_request(length, spec.bands, "even", spec.fs, MAX_LENGTH)
    return _Designs(spec, hopeless=math.inf).tame(length)[0]


class _Designs:
    """Equiripple filters for one mask, each started from the nearest one before it.

    A lightly weighted band inside a transition band, a fence, limits the gain there (section
    3.3.5). It asks nothing that is not required anyway, so if a fenced design fails, every filter
    of that length does. A design is abandoned once its error is known to be over `hopeless`.
    """

    def __init__(self, spec: Mask, hopeless: float) -> None:
        self.spec, self.hopeless, self.width = spec, hopeless, steepest(spec)[0]
        self.bands = normalized(spec.bands, spec.fs)
        self.known: dict[int, EquirippleFIR] = {}
        self.loose, self.tame = cache(self._loose), cache(self._tame)
        self.lowered = cache(self._lowered)

    def _design(self, length: int, share: float, margins: Floats) -> tuple[EquirippleFIR, bool]:
        fences = _fences(self.spec, share, margins)
        problem = Problem(LinearPhase(length, odd=False), normalized([*self.bands, *fences], 1))
        near, start = min(self.known, key=lambda n: abs(n - length), default=0), None
        if abs(near - length) < NEARBY * length:
            like = self.known[near].extremal_frequencies / self.spec.fs
            start = problem.reference_like(like, even=near % 2 == 0)
        outcome = solve(problem, first=trials(problem, start), hopeless=self.hopeless)
        f = equiripple(problem.form, outcome, self.spec.fs)
        if share == 1 and f.deviation < 1.2 * f.lower_bound:
            self.known[length] = f
        return f, _in_mask(self.spec, f)

    def _loose(self, length: int) -> tuple[EquirippleFIR, bool]:
        """A filter whose fences leave the gain free beside each band, and whether it is in mask."""
        return self._design(length, 1, np.full(len(self.spec.transitions), 0.75 * self.width))

    def _tame(self, length: int) -> tuple[EquirippleFIR, bool]:
        """The same without overshoot: wherever the gain overshoots, the fence is widened."""
        (f, meets), margins = self.loose(length), np.full(len(self.spec.transitions), 0.75)
        while meets and any(over := _overshoots(self.spec, f)):
            if margins.min() < 1e-3:
                return f, False
            margins[over] /= 3
            f, meets = self._design(length, 1, margins * self.width)
        return f, meets

    def _lowered(self, length: int) -> EquirippleFIR | None:
        """Spend whatever margin is left on holding down the far part of a wide transition band."""
        depth, best = min(self.spec.stopband_deviation / self.spec.ceiling, 1), None
        margins = np.full(len(self.spec.transitions), self.width)
        plain, power = self.loose(length)[0].deviation, 0.25
        spare = self.spec.passband_deviation - plain
        # A modest try shows what depth costs, and so how deep a second can afford to go.
        for _ in range(2 if spare > 2e-3 * plain and _fences(self.spec, depth, margins) else 0):
            f, meets = self._design(length, depth**power, margins)
            best = f if meets and not any(_overshoots(self.spec, f)) else best
            power = min(1, power * spare / (1.5 * max(f.deviation - plain, 1e-6 * plain)))
            if not meets or power < 0.35:
                break
        return best


def _fences(spec: Mask, share: float, margins: Floats) -> list[Band]:
    """Bands that keep the gain under a share of the ceiling, a margin away from each pass band."""

    def room(edge: float) -> float:
        least, greatest = spec.limits(edge)
        if least > 0 or spec.ceiling <= greatest < np.inf:
            return 1
        # The lower the share, the less room the gain needs to climb to it from a stop band.
        climb = abs(1 - math.log(share) / math.log(greatest / spec.ceiling))
        return min(climb + 1e-9, 1) / 2 if greatest < np.inf else 0

    fences = []
    for (low, high), margin in zip(spec.transitions, margins, strict=True):
        low, high = low / spec.fs + margin * room(low), high / spec.fs - margin * room(high)
        if high - low > 0.01 * margin:
            fences.append(Band(low, high, 0, spec.passband_deviation / (share * spec.ceiling)))
    return fences


def _in_mask(spec: Mask, f: EquirippleFIR) -> bool:
    """Whether the deviation is allowed. `Spec.check` decides if it is too close to call."""
    used = f.deviation / spec.passband_deviation
    doubt = 1e-3 + 1e-13 / min(spec.passband_deviation, spec.stopband_deviation)
    return used < 1 - doubt or (used <= 1 + 1e-9 and spec.check(f).meets)


def _overshoots(spec: Mask, f: EquirippleFIR) -> list[bool]:
    return [f.gain_range(low, high)[1] > spec.ceiling for low, high in spec.transitions]
