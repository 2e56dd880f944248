"""How long must an equiripple filter be (section 3.3.5)? An estimate, and the exact answer."""

import math
from collections.abc import Callable
from functools import cache
from typing import Literal

from ... import arguments
from ...bands import Band, normalized
from ...errors import bad_spec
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


def shortest_equiripple(spec: Spec, progress: Callable[[int], object]) -> EquirippleFIR:
    """The shortest filter that meets `spec` and never rises above its pass-band corridor."""
    guess = equiripple_estimate(spec)
    if spec.attenuation_db > MAX_ATTENUATION_DB:
        raise bad_spec(
            f"attenuation_db={spec.attenuation_db:g} is lost in the rounding error of an "
            "equiripple filter's taps",
            f"ask for at most {MAX_ATTENUATION_DB}",
        )
    width, allowed = narrowest_transition(spec), spec.passband_deviation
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
    if length > 1 and spec.kind in ("lowpass", "bandpass"):  # type 2 cannot pass fs / 2
        length = shortest(tried, length - 1, length - 1, rate=rate, step=2) or length

    # Spend whatever margin is left on holding down the far part of a wide transition band.
    if _transition_bands(spec, spec.stopband_deviation, width):
        for power in (1, 0.75, 0.5, 0.25):
            extra = _transition_bands(spec, spec.stopband_deviation**power, width)
            f = _design(spec, length, extra, hopeless=allowed)
            if _in_mask(spec, f) and not _overshoots(spec, f):
                return f
    return attempt(length)[0]


def equiripple_of_length(spec: Spec, length: int) -> EquirippleFIR:
    """The filter of one length with the widest margin, or the least shortfall."""
    checked_request(length, spec.bands, "even", spec.fs, MAX_LENGTH)
    return _without_overshoot(spec, length, hopeless=math.inf)[0]


def _design(spec: Spec, length: int, extra: list[Band], hopeless: float) -> EquirippleFIR:
    """The optimum with some extra bands, or just enough to show that its error is `hopeless`.

    Each length starts afresh: our own first reference is as near as another length's extrema.
    """
    form, bands = LinearPhase(length, odd=False), [*normalized(spec.bands, spec.fs), *extra]
    outcome = solve(Problem(form, normalized(bands, 1)), hopeless=hopeless)
    return equiripple(form, outcome, spec.fs)


def _without_overshoot(spec: Spec, length: int, hopeless: float) -> tuple[EquirippleFIR, bool]:
    """A filter of this length, and whether it meets the specification with no overshoot.

    A lightly weighted band inside a transition band limits the gain there (section 3.3.5). It
    asks nothing that is not required anyway, so if that design fails, every filter of this length
    does. If the gain overshoots beside such a band, the band is widened.
    """
    margin = 0.75 * narrowest_transition(spec)
    for _ in range(10):
        extra = _transition_bands(spec, 1 + spec.passband_deviation, margin)
        f = _design(spec, length, extra, hopeless)
        if not _in_mask(spec, f):
            break
        if not _overshoots(spec, f):
            return f, True
        margin /= 2
    return f, False


def _transition_bands(spec: Spec, ceiling: float, margin: float) -> list[Band]:
    """Bands that keep the gain under a ceiling, starting `margin` away from each pass band."""
    # The lower the ceiling, the less room the gain needs to climb to it from the stop band.
    climb = 1 - math.log(min(ceiling, 1)) / math.log(spec.stopband_deviation)
    bands = []
    for (low, high), below in zip(spec.transitions, spec.bands, strict=False):
        left, right = (margin, margin * climb / 2)[:: 1 if below.gain else -1]
        low, high = low / spec.fs + left, high / spec.fs - right
        if high - low > 0.01 * margin:
            bands.append(Band(low, high, 0, spec.passband_deviation / ceiling))
    return bands


def _in_mask(spec: Spec, f: EquirippleFIR) -> bool:
    """Whether the deviation is allowed. `Spec.check` decides if it is too close to call."""
    used = f.deviation / spec.passband_deviation
    doubt = 1e-3 + 1e-13 / min(spec.passband_deviation, spec.stopband_deviation)
    return used < 1 - doubt or (used <= 1 + 1e-9 and spec.check(f).meets)


def _overshoots(spec: Spec, f: EquirippleFIR) -> bool:
    peak = max(f.gain_range(low, high)[1] for low, high in spec.transitions)
    return peak > 1 + spec.passband_deviation
