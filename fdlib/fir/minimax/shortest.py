"""How long must an equiripple filter be (section 3.3.5)? An estimate, and the exact answer."""

import math
from collections.abc import Callable
from functools import cache
from typing import Literal

import numpy as np

from ... import arguments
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

MAX_ATTENUATION_DB = 240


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
    attempt = cache(lambda length: _without_overshoot(spec, length, hopeless=allowed))
    # By equation 3.63, each extra tap lowers the error by a fixed factor.
    rate = 14.6 * width * math.log(10) / 20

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
            f"this specification needs about {max(guess, MAX_LENGTH + 1)} taps or more, and the "
            f"limit is {MAX_LENGTH}",
            "widen the narrowest transition band or relax the tolerances",
        )
    if length > 1 and spec.passbands[-1][1] < spec.fs / 2:  # type 2 cannot pass fs / 2
        length = shortest(tried, length - 1, length - 1, rate=rate, step=2) or length

    # Spend whatever margin is left on holding down the far part of a wide transition band.
    depth = min(spec.stopband_deviation / spec.ceiling, 1)
    if _transition_bands(spec, depth, width):
        for power in (1, 0.75, 0.5, 0.25):
            extra = _transition_bands(spec, depth**power, width)
            f = _design(spec, length, extra, hopeless=allowed)
            if _in_mask(spec, f) and not _overshoots(spec, f):
                return f
    return attempt(length)[0]


def equiripple_of_length(spec: Mask, length: int) -> EquirippleFIR:
    """The filter of one length with the widest margin, or the least shortfall."""
    checked_request(length, spec.bands, "even", spec.fs, MAX_LENGTH)
    return _without_overshoot(spec, length, hopeless=math.inf)[0]


def _design(spec: Mask, length: int, extra: list[Band], hopeless: float) -> EquirippleFIR:
    """The optimum with some extra bands, or just enough to show that its error is `hopeless`.

    Each length starts afresh: our own first reference is as near as another length's extrema.
    """
    form, bands = LinearPhase(length, odd=False), [*normalized(spec.bands, spec.fs), *extra]
    outcome = solve(Problem(form, normalized(bands, 1)), hopeless=hopeless)
    return equiripple(form, outcome, spec.fs)


def _without_overshoot(spec: Mask, length: int, hopeless: float) -> tuple[EquirippleFIR, bool]:
    """A filter of this length, and whether it meets the specification with no overshoot.

    A lightly weighted band inside a transition band limits the gain there (section 3.3.5). It
    asks nothing that is not required anyway, so if that design fails, every filter of this length
    does. If the gain overshoots beside such a band, the band is widened.
    """
    margin = 0.75 * steepest(spec)[0]
    for _ in range(10):
        extra = _transition_bands(spec, 1, margin)
        f = _design(spec, length, extra, hopeless)
        if not _in_mask(spec, f):
            break
        if not _overshoots(spec, f):
            return f, True
        margin /= 2
    return f, False


def _transition_bands(spec: Mask, share: float, margin: float) -> list[Band]:
    """Bands that keep the gain under a share of the ceiling, `margin` away from each pass band."""

    def room(edge: float) -> float:
        least, greatest = spec.limits(edge)
        if least > 0 or spec.ceiling <= greatest < np.inf:
            return margin
        # The lower the share, the less room the gain needs to climb to it from a stop band.
        climb = abs(1 - math.log(share) / math.log(greatest / spec.ceiling))
        return margin * min(climb + 1e-9, 1) / 2 if greatest < np.inf else 0

    spans = [(a / spec.fs + room(a), b / spec.fs - room(b)) for a, b in spec.transitions]
    weight = spec.passband_deviation / (share * spec.ceiling)
    return [Band(low, high, 0, weight) for low, high in spans if high - low > 0.01 * margin]


def _in_mask(spec: Mask, f: EquirippleFIR) -> bool:
    """Whether the deviation is allowed. `Spec.check` decides if it is too close to call."""
    used = f.deviation / spec.passband_deviation
    doubt = 1e-3 + 1e-13 / min(spec.passband_deviation, spec.stopband_deviation)
    return used < 1 - doubt or (used <= 1 + 1e-9 and spec.check(f).meets)


def _overshoots(spec: Mask, f: EquirippleFIR) -> bool:
    return any(f.gain_range(low, high)[1] > spec.ceiling for low, high in spec.transitions)
