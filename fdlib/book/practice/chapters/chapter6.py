"""Checks of chapter 6's exercises and problems."""

import math
from typing import Any

import numpy as np

from ....filters import FIR, IIR
from ... import recordings, views
from .. import Draw, Praise, Wrong, exercise, function, method, number, numbers, problem, roots
from ..filters import ON_THE_CIRCLE, SIGNS, as_stable, budget, null, same_response, unit_gain
from ..seeds import ranges

CIRCLE = np.linspace(0, 0.5, 501)


def _flattens(answer: object, channel: FIR) -> Any:
    """The answer as a filter, if it is stable and makes the channel's overall gain 1."""
    f = as_stable(answer)
    overall = abs(f.response(CIRCLE) * channel.response(CIRCLE))
    if abs(overall - 1).max() <= 0.01:
        return f
    panel = views.decibels({"to be undone": channel, "yours": f})
    if np.ptp(overall) < 0.02 * overall.mean():
        advice = "Reflecting a root changes the gain by a constant, which you must undo."
        raise Wrong(f"The overall gain is flat, but it is {overall.mean():.4g}. {advice}", panel)
    span = f"{overall.min():.3g} to {overall.max():.3g}"
    raise Wrong(f"The overall gain runs from {span}, and it should be 1 everywhere.", panel)


@exercise("6.1")
def bell(radius: object, taps: object) -> Praise:
    samples, fall = 8000 // 2, 10 ** (-60 / 20)
    slips = {
        "60 dB is a factor of a million in power, but not in amplitude.": fall ** (2 / samples),
        "The ringing shrinks by r at every sample, so count the time in samples.": fall**2,
        "That rings for a whole second.": fall ** (1 / 8000),
    }
    number(radius, fall ** (1 / samples), "the radius", within=1e-5, slips=slips)
    slips = {"That is a whole second's worth.": 2 * samples}
    number(taps, samples, "the number of taps", within=1, slips=slips)
    return "Two feedback coefficients do the work of all those taps."


@exercise("6.2")
def offset(my_filter: object) -> Praise:
    f = as_stable(my_filter, at_most=1)
    close_up = views.decibels(f, band=(0, 0.05), floor=-30)
    null(f, 0, 120, "A constant gets through. Its frequency, 0, is the point z = 1.")
    unit_gain(f, 0.5)
    loss = -f.magnitude_db(0.005)
    if abs(loss - 3) > 0.3:
        advice = f"Move the pole {'towards' if loss > 3 else 'away from'} the zero."
        if abs(f.poles - (1 - 0.005)).min() < 1e-4:
            advice = "The distance round the circle is 2πf and not f."
        raise Wrong(f"The loss at f = 0.005 is {loss:.2f} dB. {advice}", close_up)
    return "The pole hides the zero from all but the lowest frequencies.", close_up


@exercise("6.3")
def stable_or_not(stable: object, least_a2: object) -> Praise:
    cases = [(-1.9, 0.95), (-1.9, 0.89), (0.5, -0.6)]
    given = list(stable) if isinstance(stable, list | tuple | np.ndarray) else []
    if len(given) != 3 or not all(np.isscalar(x) and x in (True, False) for x in given):
        raise Wrong("Give a list of three answers, each True or False.")
    for answer, (a1, a2) in zip(given, cases, strict=True):
        if answer != (a2 < 1 and abs(a1) < 1 + a2):
            raise Wrong(
                f"Look again at 1, {a1}, {a2}. The size of a coefficient alone decides nothing: "
                "test both a₂ < 1 and |a₁| < 1 + a₂."
            )
    slips = {
        "That is the top of the triangle. Which side do you meet as a₂ falls?": 1,
        "There the poles meet on the real axis, but they are still inside.": 1.9**2 / 4,
    }
    number(least_a2, 1.9 - 1, "the limit of a₂", within=1e-3, slips=slips)
    return "Only the first lies inside the triangle."


@exercise("6.4")
def echo(weak: object, strong: object) -> Praise:
    def wall(c: float) -> Any:
        return np.r_[1, np.zeros(19), c]

    slips = {"Subtracting x leaves an echo of the echo. Feed back the output.": FIR(wall(-0.5))}
    same_response(weak, IIR.from_polynomials([1], wall(0.5)), slips=slips)
    f = _flattens(strong, FIR(wall(2)))
    left = views.signals(f.apply(np.pad(wall(2), (0, 100))), as_stems=True)
    return "Both gains are flat, but the strong echo leaves this.", left.but(title="What is left")


@exercise("6.5")
def moving_sum(response: object, error_left: object) -> Praise:
    n = np.arange(12)
    slips = {
        "That is the pole alone. What happens when the pulse reaches x(n − 8)?": np.ones(12),
        "That is the numerator alone. Each output keeps the last too.": 1.0 * (n == 0) - (n == 8),
        "The pulse is subtracted at n = 8 itself, so y(8) is already 0.": 1.0 * (n <= 8),
    }
    numbers(response, 1.0 * (n < 8), "the impulse response", within=1e-6, slips=slips)
    slips = {"The error is not in x, so x(n − 8) never takes it out again.": 0}
    number(error_left, 0.01, "the error", within=1e-6, slips=slips)
    return "The zero cancels the pole for the input, but not for an error made inside the loop."


def _recursion(b: Any, a: Any, x: Any) -> Any:
    return IIR.from_polynomials(b, a).apply(x)


@exercise("6.6")
def recursion(my_recursion: object) -> Praise:
    x = np.array([1.0, -2, 0, 3, 1, 0, 0, 2])
    kinds: dict[str, tuple[list[float], list[float]]] = {
        "no feedback": ([1, 2, -1], [1]),
        "one pole": ([0.1], [1, -0.9]),
        "more poles than zeros": ([1, 1], [1, -1, 0.5, 0.1]),
        "more zeros than poles": ([1, 0, -1, 2], [1, 0.5]),
    }
    cases = {kind: [(np.array(b, float), np.array(a, float), x)] for kind, (b, a) in kinds.items()}

    def wrapped(b: Any, a: Any, x: Any) -> Any:
        fed = sum(tap * np.roll(x, k) for k, tap in enumerate(b))
        return _recursion([1], a, fed)

    slips = {
        SIGNS: lambda b, a, x: _recursion(b, np.r_[1, -a[1:]], x),
        "In Python x[-1] is the last sample. Leave out the terms with n − k < 0.": wrapped,
    }
    function(my_recursion, _recursion, cases, slips=slips)
    method(my_recursion, cases["one pole"][0], "Write the loop of equation 6.1 yourself.")
    return "Right with and without feedback, and with no library filter."


@exercise("6.7")
def two_dfts(my_response: object) -> Praise:
    def right(b: Any, a: Any, size: int) -> Any:
        return IIR.from_polynomials(b, a).response(np.arange(size) / size)

    cases = {
        "one pole": [(np.array([0.1]), np.array([1, -0.9]), 4)],
        "a resonator": [(np.array([1, 0, -0.5]), np.array([1, -1.3, 0.9]), n) for n in (5, 16)],
    }
    slips = {
        "That is the gain. Return H itself, with its phase.": lambda *call: abs(right(*call)),
        "The numerator and denominator have changed places.": lambda *call: 1 / right(*call),
        "Return all L values: use fft, not rfft.": lambda b, a, n: right(b, a, n)[: n // 2 + 1],
        "That is the DFT of the impulse response cut short, which loses the tail.": (
            lambda b, a, size: np.fft.fft(IIR.from_polynomials(b, a).impulse_response(size))
        ),
    }
    function(my_response, right, cases, slips=slips)
    method(my_response, cases["one pole"][0], "Use NumPy's DFT, as in equation 6.6.")
    return "Exact, even where the filter rings for longer than L samples."


@exercise("6.8")
def partial_fractions(poles: object, constants: object) -> Praise:
    a = [1, -0.3, -0.4]
    p = np.sort(np.roots(a).real)[::-1]
    slips = {"Those are the values of z⁻¹ at which A is zero. The poles are values of z.": 1 / p}
    roots(poles, p, "the poles", within=1e-3, slips=slips)
    p = np.real(np.asarray(poles)).ravel()  # the constants follow the reader's order
    slips = {"Those start h a sample late. At n = 0 they must add up to h(0).": 1 / (p - p[::-1])}
    numbers(constants, p / (p - p[::-1]), "the constants", within=2e-3, slips=slips)
    panel = views.taps(IIR.from_polynomials([1], a), samples=20)
    return "The alternating term dies first, and leaves the slower pole.", panel


@exercise("6.9")
def split(minimum: object, flat: object) -> Praise:
    whole = IIR.from_polynomials([1, -2], [1, -0.8])
    first, second = as_stable(minimum), as_stable(flat)
    if abs(first.zeros).max(initial=0) >= 1:
        raise Wrong("The first filter still has a zero to bring inside.", views.zplane(first))
    low, high = second.gain_range()
    if max(1 - low, high - 1) > 0.01:
        raise Wrong(
            f"The second filter's gain runs from {low:.3g} to {high:.3g}, and must be 1. Its "
            "numerator should be its denominator backwards.",
            views.magnitude(second),
        )
    ratio = first.response(CIRCLE) * second.response(CIRCLE) / whole.response(CIRCLE)
    if abs(ratio - 1).max() > 0.02:
        if abs(ratio - ratio[0]).max() < 0.02 * abs(ratio[0]):
            raise Wrong(f"The cascade is {ratio[0].real:.3g} times H. Scale the first filter.")
        raise Wrong("The cascade is not H. The all-pass pole must cancel the zero that you moved.")
    delays = views.group_delay({"H": whole, "minimum phase": first, "all-pass": second})
    return "The two delays add up to that of H.", delays


@exercise("6.10")
def hum_notch(my_filter: object) -> Praise:
    f = as_stable(my_filter, 1000, at_most=2)
    panel = views.decibels(f, band=(0, 100), floor=-40)
    null(f, 50, 60, ON_THE_CIRCLE)
    kept = np.r_[np.linspace(0, 45, 91), np.linspace(55, 500, 891)]
    level = f.magnitude_db(kept)
    if abs(level[-1]) > 1:
        raise Wrong(f"Far from the notch the gain is {level[-1]:.1f} dB, not near 0.", panel)
    if abs(level[worst := abs(level).argmax()]) > 1:
        advice = "The notch is too wide: bring the poles closer to the zeros."
        raise Wrong(f"The gain at {kept[worst]:g} Hz is {level[worst]:.2f} dB. {advice}", panel)
    ringing = math.log(0.01, max(abs(f.poles).max(initial=0), 1e-9))
    what = "The poles are too near the circle: the ringing takes {} samples to fall to 1%"
    budget(ringing, 500, what, panel)
    return "Narrow enough, and quick enough.", panel


@exercise("6.11")
def slower_needle(pole: object, greatest: object) -> Praise:
    r, voice = 0.01 ** (1 / 4800), recordings.speech().samples
    slips = {"There are 16000 samples a second, not 8000.": r**2}
    number(pole, r, "the pole", within=1e-5, slips=slips)
    right, signed = (_recursion([1 - r], [1, -r], x).max() for x in (abs(voice), voice))
    slips = {"Take abs of the samples first.": signed, "Scale the input by 1 − r.": right / (1 - r)}
    number(greatest, right, "the greatest reading", relative=0.02, slips=slips)
    return "A slower needle has less time to climb in each syllable."


@problem("6A", ranges(pitch=(300, 3000, 5), milliseconds=(40, 400, 5)))
def tuned_bell(my_filter: object, *, pitch: float, milliseconds: float) -> Praise:
    f = as_stable(my_filter, 8000, at_most=2)
    pole = max(f.poles, key=np.imag, default=0j)
    if not pole.imag:
        raise Wrong("To ring, the filter needs a pair of complex poles.", views.zplane(f))
    rings_at = 8000 * np.angle(pole) / (2 * np.pi)
    if abs(rings_at - pitch) > 1:
        raise Wrong(f"It rings at {rings_at:.1f} Hz. The poles' angle is 2π × pitch / fs.")
    lasts = -60 / (20 * math.log10(abs(pole))) / 8
    if abs(lasts / milliseconds - 1) > 0.01:
        raise Wrong(f"It takes {lasts:.4g} ms to fall by 60 dB. The poles' radius sets that.")
    if abs(f.response([0, 4000])).max() > 1e-6 * abs(f.response(pitch)):
        raise Wrong("The gain must be zero at 0 and at 4000 Hz, the points z = 1 and z = −1.")
    unit_gain(f, pitch)
    return "In tune, and it rings for the right time.", views.decibels(f, points=1601)


@problem("6B", ranges(p=(0.5, 0.95, 0.01), q=(-0.6, 0.4, 0.01), c=(0.1, 0.8, 0.01)))
def loop_gain(lowest: object, highest: object, *, p: float, q: float, c: float) -> Praise:
    # With a₁ = k − p − q and a₂ = pq + ck, each side of the triangle is met at one k.
    at_one, at_minus_one = -(1 - p) * (1 - q) / (1 + c), (1 + p) * (1 + q) / (1 - c)
    top = (1 - p * q) / c
    number(lowest, at_one, "the lowest k", within=1e-3)
    slips = {"That k is on one side's line, but another is crossed first.": max(top, at_minus_one)}
    number(highest, min(top, at_minus_one), "the highest k", within=1e-3, slips=slips)
    escape = "a complex pair" if top < at_minus_one else "a pole at z = −1"
    return f"At one end a pole escapes at z = 1, and at the other {escape} does."


def _channel(draw: Draw) -> tuple[object, ...]:
    outer, angle = draw.between(1.2, 1.8, 0.01), math.radians(draw.between(30, 150))
    inner = draw.choice([-1, 1]) * draw.between(0.3, 0.7, 0.01)
    taps = np.convolve([1, -2 * outer * math.cos(angle), outer**2], [1, -inner])
    return (tuple(round(float(tap), 2) + 0.0 for tap in taps),)


@problem("6C", _channel)
def equalizer(my_filter: object, delay: object, *, taps: tuple[float, ...]) -> Praise:
    channel = FIR(np.array(taps))
    f = _flattens(my_filter, channel)
    slips = {
        "That is your filter alone. Add the channel's delay.": float(f.group_delay(0)),
        "The gain is flat, but the cascade is an all-pass filter, and it does delay.": 0,
    }
    overall = float(f.group_delay(0) + channel.group_delay(0))
    number(delay, overall, "the delay", within=0.01, slips=slips)
    both = views.decibels({"channel": channel, "yours": f})
    return "The gain is restored, and what remains is an all-pass filter.", both
