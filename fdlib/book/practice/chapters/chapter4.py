"""The checks of chapter 4: minimum phase and complex approximation."""

import math
from functools import partial
from typing import Any

import numpy as np

from .... import arguments, fir
from ....bands import Band
from ....filters import FIR
from ... import Panel, guide, line, recordings, views
from .. import Draw, Praise, Wrong, exercise, function, method, number, numbers, problem
from ..filters import UPSIDE_DOWN, as_filter, as_fir, budget, lowpass_within, meets, unit_gain

BANDPASS = (Band(0, 0.1, 0, 10), Band(0.15, 0.28, 1), Band(0.33, 0.5, 0, 10))
TURN = 2 * np.pi
MIRRORED = "That is the reversed filter, whose zeros are outside the circle: maximum phase."


@exercise("4.1")
def one_zero(at_zero: object, at_half: object) -> Praise:
    for answer, f in ((at_zero, 0), (at_half, 0.5)):
        right, mirrored = (float(FIR(np.array(taps)).group_delay(f)) for taps in ([5, 3], [3, 5]))
        slips = {
            "That is the delay of the reversed taps. Solve 5 + 3z⁻¹ = 0 for z: is the radius r "
            "below 1 or above?": mirrored,
            "That would be so if the zero were at the angle 0. It lies on the negative real axis, "
            "so α = π.": float(FIR(np.array([5, -3])).group_delay(f)),
            "Half a sample is the delay of two equal taps, and these are not equal.": 0.5,
        }
        number(answer, right, f"the delay at f = {f}", within=0.0051, slips=slips)
    return "Both are below ½, as they must be for a zero inside the circle."


@exercise("4.2")
def all_factors(others: object) -> Praise:
    listed = arguments.listed("others", others)
    rows = [arguments.finite("a filter", getattr(row, "taps", row)) for row in listed]
    if any(row.shape != (3,) for row in rows):
        raise Wrong("Give a list of filters, each of them a list of three taps.")
    given = np.array([6.0, 5, 1])
    seen = [given]
    for row in rows:
        taps = ", ".join(f"{tap:g}" for tap in row)
        if not np.allclose(np.convolve(row, row[::-1]), np.convolve(given, given[::-1]), atol=0.1):
            raise Wrong(
                f"The taps {taps} have another magnitude. Shuffling taps does not keep it, nor "
                "does moving a zero without rescaling; reversing a factor does.",
                views.magnitude({"6, 5, 1": FIR(given), "yours": FIR(row)}),
            )
        if any(np.allclose(row * np.sign(row[0]), other, atol=0.1) for other in seen):
            raise Wrong(f"Apart from their sign, the taps {taps} are given or listed already.")
        seen.append(row * np.sign(row[0]))
    if len(seen) < 2 ** (len(given) - 1):
        raise Wrong("There are more. Each zero can be inside or outside, whatever the other does.")
    return "That is all of them: two places for each of two zeros, less the filter you were given."


@exercise("4.3")
def factor_by_hand(my_taps: object) -> Praise:
    right = fir.spectral_factor(FIR(np.array([-6, 13, -6]))).taps
    slips = {
        MIRRORED: -right[::-1],
        "Those taps give 13 + 12 cos 2πf. The product h₀h₁ must have the sign of a₁.": abs(right),
        "The magnitude is right. Change both signs, so that the first tap is positive.": -right,
    }
    numbers(my_taps, right, "the taps", within=0.0051, slips=slips)
    return "Yes: the squares add up to 13, twice the product is −12, and the zero is inside."


def _from_zeros(zeros: Any, value: float, *, keep: str = "inner", scale: str = "root") -> Any:
    order = {"inner": abs(zeros), "outer": -abs(zeros), "first": np.arange(len(zeros))}[keep]
    c = np.poly(zeros[np.argsort(order)[: len(zeros) // 2]]).real
    gains = {
        "root": value**0.5 / c.sum(),
        "value": value / c.sum(),
        "energy": (value / (c @ c)) ** 0.5,
        "none": 1,
    }
    return c * gains[scale]


@exercise("4.4")
def factor_from_zeros(from_zeros: object) -> Praise:
    def call(inner: list[complex], value: float) -> tuple[Any, float]:
        return np.ravel([[1 / z, z] for z in inner]), value

    cases: dict[str, Any] = {
        "real zeros": [call([-0.5], 9), call([-0.5, 0.25], 4)],
        "complex zeros": [call([0.5j, -0.5j], 2), call([0.6 + 0.3j, -0.8, 0.6 - 0.3j], 3)],
    }
    slips: dict[str, Any] = {
        "You kept the outer zeros, which gives maximum phase.": {"keep": "outer"},
        "You kept the first half of the list. Sort the zeros by radius first.": {"keep": "first"},
        "The zeros are right, but the first tap is still 1: scale the taps.": {"scale": "none"},
        "The value given is the square of the gain, so take its root.": {"scale": "value"},
        "You scaled the sum of the squares, as the listing does. Here you are given the squared "
        "gain at f = 0, and that gain is the plain sum of the taps.": {"scale": "energy"},
    }
    function(from_zeros, _from_zeros, cases, slips=slips)
    return "Those are the minimum-phase taps, with the right gain."


def _weight(weight: object, deviation: float, attenuation: float) -> None:
    stop = 10 ** (-attenuation / 20)
    slips = {
        "That is δp/δs, the weight for the final filter. The prototype stands for the square of "
        "its magnitude.": deviation / stop,
        "One factor of 2 is missing. Squaring doubles the pass-band deviation, and lifting doubles "
        "the stop-band peak.": 2 * deviation / stop**2,
        "Two factors of 2 are missing: one from squaring the pass band, and one from lifting the "
        "stop band.": deviation / stop**2,
        UPSIDE_DOWN: stop**2 / (4 * deviation),
    }
    number(weight, 4 * deviation / stop**2, "the weight", relative=0.02, slips=slips)


def _prompt_lowpass(
    answer: object, length: int, edges: tuple[float, float], deviation: float, attenuation: float
) -> tuple[Any, ...]:
    """Judge a minimum-phase low-pass filter by its mask, and then by its zeros."""
    f = as_filter(answer)
    if isinstance(f, FIR) and f.length > length and f.linear_phase_type:
        raise Wrong(f"These {f.length} symmetric taps look like the prototype. Lift and factor it.")
    f = as_fir(f, at_most=length)
    praise = meets(f, lowpass_within(edges, deviation, 10 ** (-attenuation / 20)))
    if abs(f.zeros).max() > 1.01:
        raise Wrong("It meets the mask, but it has zeros outside the circle.", views.zplane(f))
    return praise


@exercise("4.5")
def burden(weight: object, my_filter: object) -> Praise:
    _weight(weight, 0.01, 60)
    return _prompt_lowpass(my_filter, 31, (0.15, 0.225), 0.01, 60)


@exercise("4.6")
def nothing_to_gain(delay: object, my_filter: object) -> Praise:
    average = fir.moving_average(8)
    slips = {
        "Minimum phase does not mean no delay. Where are the zeros, and what does each cost?": 0,
        "Eight taps have only seven zeros.": average.length / 2,
    }
    number(delay, average.order / 2, "the delay", within=0.01, slips=slips)
    f = as_fir(my_filter, at_most=8)
    unit_gain(f, 0)
    peak, rival = f.gain_range(0.1)[1] / abs(f.taps.sum()), average.gain_range(0.1)[1]
    panel = views.magnitude({"average": average, "yours": f})
    figures = f"Your stop-band peak is {peak:.3f} of the gain at 0, and the average's {rival:.3f}"
    if peak > rival - 0.001:
        raise Wrong(f"{figures}. Yours must be lower: make its side lobes equal.", panel)
    return f"{figures}. So minimum phase does not imply the best magnitude.", panel


@exercise("4.7")
def how_many_sides(sides: object) -> Praise:
    bound = math.pi / math.acos(1 / 1.01)
    slips = {
        "That is enough, but it is odd.": math.ceil(bound),
        "You rounded down, and that polygon's corners are just too far out.": math.floor(bound),
        "From a corner to the middle of a side is π/m, and not 2π/m.": 2 * math.ceil(bound),
    }
    right = 2 * math.ceil(bound / 2)
    number(sides, right, "the number of sides", slips=slips)
    return f"Yes: its corners are {1 / math.cos(math.pi / right):.4f} δ from the origin."


def _side(n: int, f: float, d: complex, w: float, u: float, by: float = -TURN, b: int = -1) -> Any:
    turn = w * np.exp(1j * by * u)
    return -(turn * np.exp(-1j * TURN * f * np.arange(n))).real, b * (turn * d).real


@exercise("4.8")
def one_side(side: object) -> Praise:
    cases: dict[str, Any] = {
        "the side u = 0": [(3, 0.25, 1 + 0j, 1, 0), (4, 0.2, -0.8 - 0.6j, 1, 0)],
        "turned sides": [(3, 0.1, 0.6 + 0.8j, 1, 0.25), (5, 0.3, -1j, 1, 0.625)],
        "weighted bands": [(4, 0.4, 0j, 10, 0), (2, 0.15, 2 + 0j, 3, 0.5)],
    }
    slips = {
        "Both signs are reversed. The error is D − H, so the taps enter with a minus, and D "
        "changes sign as it crosses to the right.": lambda n, f, d, w, u: _side(n, f, d, -w, u),
        "The sign of b is reversed: D changes sign as it crosses to the right.": {"b": 1},
        "You turn the error the other way. Multiply it by exp(−j2πu).": {"by": TURN},
        "The weight is missing from the row and b.": lambda n, f, d, w, u: _side(n, f, d, 1, u),
        "You took u in radians. It is in turns, so the angle is 2πu.": {"by": -1},
    }
    function(side, _side, cases, slips=slips)
    return "That is one row of Program 7, for any complex target."


def _fit(length: int, f: Any, target: Any, weight: Any, *, split: bool = True) -> Any:
    root = np.sqrt(weight)
    a, b = root[:, None] * np.exp(-2j * np.pi * np.outer(f, np.arange(length))), root * target
    if split:
        a, b = np.vstack([a.real, a.imag]), np.append(b.real, b.imag)
    return np.linalg.lstsq(a, b, rcond=None)[0]


@exercise("4.9")
def least_squares(fit_taps: object) -> Praise:
    f = np.linspace(0.03, 0.48, 10)
    lowpass, turned = (f < 0.25) * np.exp(-3j * np.pi * f), -1j * np.exp(-4j * np.pi * f)
    cases: dict[str, Any] = {
        "equal weights": [(4, f, lowpass, np.ones(10)), (5, f, turned, np.ones(10))],
        "unequal weights": [(5, f, lowpass, 1 + 9.0 * (f > 0.25)), (3, f, turned, 10 * f)],
    }
    slips = {
        "You multiplied each equation by W, which weights its squared error by W². Use the square "
        "root.": lambda n, f, d, w: _fit(n, f, d, w**2),
        "Your function ignores the weights.": lambda n, f, d, w: _fit(n, f, d, w**0),
        "Your taps are complex. Split each equation into real and imaginary.": {"split": False},
        "You solved for complex taps and kept their real parts, which are not the best real taps. "
        "Split the equations first.": lambda *given: _fit(*given, split=False).real,
        "A sign is lost: the response has exp(−j2πfn), whose imaginary part is minus the "
        "sine.": lambda n, f, d, w: _fit(n, -f, d, w),
    }
    function(fit_taps, _fit, cases, within=1e-7, slips=slips)
    method(fit_taps, cases["equal weights"][0], "Set up the equations yourself.", without=["fdlib"])
    return "Those are the least-squares taps, for every target and weight tried."


def _follows(f: FIR, bands: tuple[Band, ...], delay: float, limit: float) -> tuple[str, Panel]:
    """Judge the peak weighted complex error from a pure delay."""
    grids = [np.linspace(band.low, band.high, 801) for band in bands]
    pairs = list(zip(bands, grids, strict=True))
    at, weight = np.concatenate(grids), np.concatenate([b.weight_at(x) for b, x in pairs])
    gain, response = np.concatenate([b.gain_at(x) for b, x in pairs]), f.response(at)
    error = weight * abs(gain * np.exp(-2j * np.pi * at * delay) - response)
    lines = map(partial(line, color="blue"), grids, np.split(error, len(grids)))
    axes: Any = {"xlabel": "frequency (cycles/sample)", "ylabel": "W|E|"}
    panel = Panel("Size of the weighted error", *lines, guide([0, 0.5], limit, "allowed"), **axes)
    if error.max() <= limit:
        return f"The peak error is {error.max():.3g}, within the {limit:g} allowed.", panel
    place = at[error.round(9).argmax()]
    message = f"The error reaches {error.max():.3g}, at f = {place:.3f}, and {limit:g} is allowed."
    usual = np.median(f.group_delay(at[gain > 0]))
    if (weight * abs(gain - abs(response))).max() <= limit and abs(usual - delay) > 0.05:
        message += f" The gain is good, but the delay is about {usual:.3g}, and not {delay:g}."
    raise Wrong(message, panel)


@exercise("4.10")
def between_samples(my_filter: object, floor: object) -> Praise:
    praise = _follows(as_fir(my_filter, at_most=12), (Band(0, 0.4, 1),), 5.3, 0.01)
    target = np.exp(-1j * np.pi * 5.3)
    slips = {
        "That is the size of the target's real part, which real taps can match.": abs(target.real),
        "That is the error of a response of zero. A real response can come closer.": 1,
    }
    number(floor, abs(target.imag), "the least error", within=0.0051, slips=slips)
    return praise


@exercise("4.11")
def delay_budget(my_filter: object) -> Praise:
    f = as_fir(my_filter, at_most=200)
    praise, panel = _follows(f, BANDPASS, 12, 0.02)
    advice = "Spare taps raise the gain where nothing is specified, so try fewer."
    what = "The bands are right, but between them the gain reaches {}"
    budget(f.gain_range()[1], 1.2, what, views.magnitude(f), advice=advice)
    return f"{praise} It took {f.length} taps.", panel, views.decibels(f, floor=-80)


@exercise("4.12")
def far_ear(my_filter: object, lag: object) -> Praise:
    near, far = (FIR(recordings.ear(azimuth).samples, fs=44_100) for azimuth in (60, -60))
    f, at = FIR(as_fir(my_filter, at_most=64).taps, fs=far.fs), np.geomspace(300, 14_000, 400)
    error = float(np.sqrt(np.mean((f.magnitude_db(at) - far.magnitude_db(at)) ** 2)))
    panel = views.decibels({"measured": far, "yours": f}, floor=-50)
    advice = "Start from the right ear, and bring its energy forward before you cut."
    budget(error, 1.5, "The gain's rms error is {} dB", panel, advice=advice)
    late, early = (int(abs(side.taps).argmax()) for side in (far, near))
    slips = {"That is the right ear's whole delay. Subtract the left ear's.": late}
    number(lag, late - early, "the lag", slips=slips)
    return f"The gain's rms error is {error:.2f} dB, and the lag is right.", panel


@exercise("4.13")
def safe_target(my_target: object) -> Praise:
    levels = np.array([84, 91, 85, 70, 83])
    inverse = np.median(levels) - levels
    slips = {
        "That is the whole inverse. Limit the boost.": inverse,
        "The null drags the mean down. Use the median.": np.minimum(levels.mean() - levels, 6),
        "Limit only the boost: a cut is safe.": np.clip(inverse, -6, 6),
    }
    numbers(my_target, np.minimum(inverse, 6), "the target", within=0.051, slips=slips)
    return "Yes: the peak is cut in full, and the null only partly filled."


def _cosines(draw: Draw) -> tuple[object, ...]:
    real = draw.choice([-1, 1]) * draw.between(0.3, 0.8, 0.05)
    pair = [1, draw.between(-0.9, 0.9, 0.1), draw.between(0.3, 0.7, 0.05)]
    taps = draw.between(2, 9) * np.convolve([1, real], pair)
    lags = np.correlate(taps, taps, "full")[3:] * [1, 2, 2, 2]
    return (tuple(round(float(lag), 6) + 0.0 for lag in lags),)


@problem("4A", _cosines)
def mixed_phase(my_taps: object, *, a: tuple[float, ...]) -> Praise:
    f = as_fir(my_taps, at_most=4)
    if f.length < 4 or not f.taps[0]:
        raise Wrong("Four cosines need four taps, of which the first is not zero.")
    lags = np.correlate(f.taps, f.taps, "full")[3:]
    mine = lags * [1, 2, 2, 2]
    if not np.allclose(mine, a, rtol=0, atol=0.002 * a[0]):
        if np.allclose(mine / mine[0], np.divide(a, a[0]), rtol=0, atol=0.002):
            raise Wrong("The shape is right, but not the scale: the squares must add up to a₀.")
        raise Wrong(
            f"Your taps give the coefficients {', '.join(f'{x:.4g}' for x in mine)} in equation "
            "4.2. Remember that each a but the first is shared between two taps of g."
        )
    real, *pair = sorted(f.zeros, key=lambda z: abs(z.imag))
    if abs(real) > 1:
        raise Wrong("The magnitude is right, but the real zero is outside.", views.zplane(f))
    if abs(pair[0]) < 1:
        raise Wrong("The magnitude is right, but the complex pair is inside.", views.zplane(f))
    return "The magnitude is right, and each zero is on its side.", views.zplane(f, radius=2)


def _mask(draw: Draw) -> tuple[object, ...]:
    edge, width = draw.between(0.08, 0.3, 0.002), draw.between(0.07, 0.1, 0.002)
    deviation, attenuation = draw.between(0.005, 0.03, 0.001), draw.between(35, 55)
    # Kaiser's estimate of the order of the prototype, whose deviations multiply to δp δs².
    order = (attenuation - 10 * math.log10(deviation) - 13) / (14.6 * width)
    return (edge, round(edge + width, 3)), deviation, attenuation, math.ceil(order / 2) + 4


@problem("4B", _mask)
def three_steps(
    weight: object, prototype: object, my_filter: object, *,
    edges: tuple[float, float], deviation: float, attenuation: float, length: int,
) -> Praise:  # fmt: skip
    _weight(weight, deviation, attenuation)
    praise = _prompt_lowpass(my_filter, length, edges, deviation, attenuation)
    h, g = as_filter(my_filter).taps, as_fir(prototype, at_most=2 * length - 1)
    if g.length != 2 * len(h) - 1 or g.linear_phase_type != 1:
        raise Wrong(f"A factor of {len(h)} taps needs a symmetric prototype of {2 * len(h) - 1}.")
    if g.amplitude(np.linspace(edges[1], 0.5, 1001)).min() > -g.gain_range(edges[1])[1] / 2:
        raise Wrong("Give the prototype as it was before the lift, with troughs below zero.")
    squared = np.convolve(h, h[::-1])
    if not np.allclose(squared / squared.sum(), g.taps / g.taps.sum(), rtol=0, atol=5e-4):
        raise Wrong("Your filter meets the mask, but it is not a factor of your lifted prototype.")
    return praise


def _channel(draw: Draw) -> tuple[object, ...]:
    early = draw.choice([-1, 1]) * draw.between(0.45, 0.75, 0.01)
    late = draw.choice([-1, 1]) * draw.between(0.3, 0.6, 0.01)
    taps = draw.between(0.5, 2, 0.1) * np.convolve([early, 1], [1, late])
    length = sum(math.ceil(math.log(0.002, abs(echo))) for echo in (early, late))
    return tuple(round(float(tap), 5) for tap in taps), length


@problem("4C", _channel)
def equalizer(
    my_filter: object, delay: object, *, channel: tuple[float, ...], length: int
) -> Praise:
    both = FIR(np.convolve(as_fir(my_filter, at_most=length).taps, channel))
    late = arguments.number("delay", delay, at_least=0, at_most=length + 1)
    praise, panel = _follows(both, (Band(0, 0.5, 1),), late, 0.01)
    return praise, panel, views.taps(both).but(title="Channel and equalizer together")
