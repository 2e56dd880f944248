"""Checks of chapter 2's exercises and problems."""

import math
from typing import Any

import numpy as np

from ....filters import FIR
from ....spec import Spec
from ... import recordings, views
from .. import Draw, Praise, Wrong, exercise, filter_type, function, number, numbers, problem, roots
from ..filters import ON_THE_CIRCLE, as_fir, meets, null, unit_gain
from ..methods import method
from ..seeds import ranges

FORCED_ZEROS = {1: [], 2: [-1], 3: [1, -1], 4: [1]}  # by type


@exercise("2.1")
def mains_hum(length: object, gain: object, delay_ms: object) -> Praise:
    fs, mains, signal = 1000, 50, 5
    n = fs // mains
    slips = {
        "That is the order. The length counts the taps, and is one more.": n - 1,
        "That spans half a period, so its first null is at 100 Hz and the 50 Hz stays.": n / 2,
        "That removes the hum, but a shorter average does too.": 2 * n,
        "The first null is at fs/N hertz, not at N hertz.": mains,
    }
    number(length, n, "the length", slips=slips)
    average = FIR(np.ones(n) / n, fs=fs)
    kept = float(abs(average.response(signal)))
    slips = {"That is the gain of the sum. An average divides by N.": n * kept}
    number(gain, kept, "the gain", within=1e-3, slips=slips)
    slips = {"The taps run from 0 to N − 1, so their middle is not at N/2.": 1000 * n / 2 / fs}
    number(delay_ms, 1000 * average.order / 2 / fs, "the delay", within=0.01, slips=slips)
    return "One whole period of the hum puts a null on every harmonic.", views.magnitude(average)


@exercise("2.2")
def free_highpass(new_taps: object, new_type: object) -> Praise:
    low = np.array([1, 3, 3, 1])
    high = FIR(low * (-1) ** np.arange(4))
    signs = np.array([[1, 1, -1, -1], [1, -1, -1, 1]])
    given = as_fir(new_taps)
    slips = {
        "You changed the signs of one half. Change every second tap.": low * signs[0],
        "You kept the symmetry, but the signs must alternate all the way along.": low * signs[1],
    }
    numbers(given.taps * np.sign(given.taps[0] or 1), high.taps, "the taps", slips=slips)
    slips = {
        "A type 2 filter has a zero at f = 0.5. Compare your first tap with your last.": 2,
        "The symmetry is odd, as you say, but type 3 has an odd length.": 3,
    }
    filter_type(new_type, high.linear_phase_type or 0, "the type", slips=slips)
    both = {"before": FIR(low), "after": high}
    return "The symmetry has turned odd, and the forced zero is now at 0.", views.magnitude(both)


@exercise("2.3")
def zeros_to_taps(my_filter: object, its_type: object) -> Praise:
    f = as_fir(my_filter, symmetric=True)
    plane = views.zplane(f, radius=2.2)

    def has(zero: complex) -> bool:
        return bool(abs(f.zeros - zero).min(initial=1) < 5e-3)

    for zero in (0.5j, 1):
        if not has(zero):
            advice = " The taps 1, 1 put one at −1." * has(-zero)
            raise Wrong(f"Your filter has no zero at {zero}.{advice}", plane)
    if f.length > len([0.5j, -0.5j, 2j, -2j, 1]) + 1:
        raise Wrong("It has the zeros, but a shorter filter does too. Which stands alone?", plane)
    slips = {"Look again at the first and the last tap: are they equal, or opposite?": 2}
    filter_type(its_type, f.linear_phase_type or 0, "the type", slips=slips)
    return "One constellation of four and a lone zero: five zeros, and so six taps.", plane


@exercise("2.4")
def averaging_twice(overall_taps: object, side_lobe_db: object, delay: object) -> Praise:
    once = FIR(np.ones(16) / 16)
    twice = FIR(np.convolve(once.taps, once.taps))
    slips = {"In a cascade the gains multiply, but the taps convolve.": once.taps**2}
    numbers(overall_taps, twice.taps, "the taps", within=1e-4, slips=slips)
    level = 20 * math.log10(twice.gain_range(1 / 16)[1])
    said = {
        "That is one average. A gain that is squared doubles in decibels.": level / 2,
        "Give the level as a gain in decibels, which is negative below 1.": -level,
    }
    number(side_lobe_db, level, "the side lobe", within=0.5, slips=said)
    said = {
        "That is one average. Delays in cascade add.": once.order / 2,
        "Each average delays by (N − 1)/2, not by N/2.": once.length,
    }
    number(delay, twice.order / 2, "the delay", slips=said)
    both = {"once": once, "twice": twice}
    return "Twice the decibels, for twice the delay.", views.decibels(both)


@exercise("2.5")
def rounded_taps(zero_radius: object, null_hz: object) -> Praise:
    fs, aim = 8000, 100
    middle = round(2 * math.cos(2 * math.pi * aim / fs), 2)
    slips = {"That is the zeros' real part. Their product is the last tap, 1.": middle / 2}
    number(zero_radius, 1, "the radius", within=1e-3, slips=slips)
    null = fs * math.acos(middle / 2) / (2 * math.pi)
    slips = {"That is where it was. Round the middle tap, then solve for θ again.": aim}
    number(null_hz, null, "the null", within=1, slips=slips, fs=fs)
    both = {"rounded": FIR(np.array([1, -middle, 1]), fs=fs)}
    return "The null is still perfect, but in the wrong place.", views.decibels(both, band=(0, 400))


@exercise("2.6")
def amplitude_function(my_amplitude: object) -> Praise:
    def right(taps: Any, f: float, middle: Any = lambda n: (n - 1) / 2, turn: float = 1) -> Any:
        wave = np.cos if np.array_equal(taps, taps[::-1]) else np.sin
        return taps @ wave(2 * np.pi * turn * f * (middle(len(taps)) - np.arange(len(taps))))

    examples = [[2, 3, 1, 3, 2], [1, 3, -2, -2, 3, 1], [1, 2, 0, -2, -1], [3, -1, 1, -3]]
    cases = {
        f"type {kind}": [(np.array(taps, float), f) for f in (0.1, 0.23, 0.4)]
        for kind, taps in enumerate(examples, 1)
    }
    slips = {
        "That is the magnitude. The amplitude keeps its sign.": lambda h, f: abs(right(h, f)),
        "The taps run from 0 to N − 1, so their middle M is not N/2.": {"middle": lambda n: n / 2},
        "M may be a half: divide with /, not with //.": {"middle": lambda n: (n - 1) // 2},
        "The sines have the wrong sign: their angle holds M − n, not n − M.": {"turn": -1},
        "f is in cycles per sample, so the angle needs a factor 2π.": {"turn": 1 / (2 * np.pi)},
    }
    function(my_amplitude, right, cases, slips=slips)
    method(my_amplitude, cases["type 1"][0], "Add up the cosines or sines with NumPy.")
    return "Right for all four types."


@exercise("2.7")
def landing_a_sample(size: object, index: object) -> Praise:
    fs, wanted, length = 8000, 1250, 41
    step = fs // math.gcd(fs, wanted)
    least = step * math.ceil(length / step)
    slips = {
        "That has a sample at 1250 Hz, but is too short to hold the taps.": step,
        "That is no padding at all, and 1250 Hz falls between two of its samples.": length,
        "That works, but a smaller size does too.": 2 * least,
    }
    number(size, least, "the size", slips=slips)
    k = least * wanted // fs
    slips = {
        "The L samples cover the whole of fs, not only the half up to 4000 Hz.": 2 * k,
        "Count from k = 0, which is 0 Hz.": k + 1,
    }
    number(index, k, "the index", slips=slips)
    return f"Yes: the samples are {fs / least:g} Hz apart."


@exercise("2.8")
def choosing_types(bandstop: object, highpass: object, hilbert: object, half: object) -> Praise:
    low, high = "has a forced zero at f = 0", "has a forced zero at f = 0.5"
    turn, no_turn = "adds a quarter-turn of phase", "makes no quarter-turn"
    whole, split = "delays by a whole number of samples", "delays by a whole number and a half"
    jobs = [
        ("the band-stop filter", bandstop, {2: high, 3: low, 4: low}),
        ("the high-pass filter", highpass, {1: whole, 2: high, 3: high}),
        ("the Hilbert transformer", hilbert, {1: no_turn, 2: no_turn, 4: split}),
        ("the half-sample delay", half, {1: whole, 3: turn, 4: turn}),
    ]
    for job, answer, faults in jobs:
        (kind,) = FORCED_ZEROS.keys() - faults.keys()
        slips = {f"Type {k} will not do for {job}: it {why}.": k for k, why in faults.items()}
        filter_type(answer, kind, f"the type for {job}", slips=slips)
    return "Each job leaves exactly one type."


@exercise("2.9")
def placed_zeros(my_filter: object) -> Praise:
    spec = Spec.lowpass(800, 2400, ripple_db=1, attenuation_db=30, fs=8000)
    return meets(my_filter, spec, kind="linear phase", at_most=11)


@exercise("2.10")
def fastest_rise(rise: object, date: object) -> Praise:
    co2 = recordings.carbon_dioxide()
    known, week = ~np.isnan(co2.samples), 1 / co2.fs
    filled = np.interp(co2.times, co2.times[known], co2.samples[known])
    rises = np.convolve(filled, np.repeat([1, -1], 52) / 52, "valid")
    number(rise, rises.max(), "the rise", within=0.01)
    middle = co2.times[rises.argmax()] + 51.5 * week
    slips = {
        "That is the newest week that went in. Take off both delays.": middle + 51.5 * week,
        "That is half a year late. The average and the subtraction each delay.": middle + 26 * week,
        "That is half a year early. A rise belongs to the middle of its year.": middle - 26 * week,
    }
    number(date, middle, "the date", within=0.05, slips=slips)
    return "That is the fastest rise, dated at the middle of the weeks that made it."


@problem("2A", ranges(keep=(200, 600, 10), first=(1200, 2200, 10), second=(2500, 3700, 10)))
def two_whistles(my_filter: object, *, keep: float, first: float, second: float) -> Praise:
    f = as_fir(my_filter, 8000, symmetric=True)
    panel = views.decibels(f)
    unit_gain(f, keep, within=1e-3)
    for whistle in (first, second):
        null(f, whistle, 60, ON_THE_CIRCLE)
    if f.length > 5:
        raise Wrong(f"It does the job with {f.length} taps, but fewer will do.", panel)
    return "Two pairs of zeros on the circle, and both whistles have gone.", panel


def _known_zeros(draw: Draw) -> tuple[object, ...]:
    kind = draw.choice([2, 3, 4])
    radius, degrees = draw.between(0.5, 0.85, 0.01), draw.between(20, 160)
    return kind, radius, degrees, draw.choice([-1, 1]) * draw.between(0.3, 0.8, 0.05)


@problem("2B", _known_zeros)
def missing_zeros(
    zeros: object, taps: object, *, kind: int, radius: float, degrees: float, real: float
) -> Praise:
    zero = radius * np.exp(1j * np.radians(degrees))
    inner = np.array([zero, zero.conjugate(), real])
    free = [*inner, *1 / inner]
    swapped = [*free, *np.negative(FORCED_ZEROS[kind])]
    slips = {
        "Those are the constellations. Now add what the type forces.": free,
        "The forced zero is on the wrong side: f = 0 is z = 1, and f = 0.5 is z = −1.": swapped,
    }
    every = [*free, *FORCED_ZEROS[kind]]
    roots(zeros, every, "the zeros", within=2e-3, slips=slips)
    f = FIR(np.poly(every).real.astype(float))
    numbers(taps, f.taps, "the taps", within=0.02)
    return f"Two zeros and the type fix all {f.length} taps.", views.zplane(f, radius=3.5)


def _amplitudes(draw: Draw) -> tuple[object, ...]:
    def drawn(*spans: tuple[float, float]) -> tuple[float, ...]:
        return tuple(draw.between(*span, 0.01) for span in spans)

    places = drawn((0, 0.1), (0.17, 0.27), (0.33, 0.42))
    return places, drawn((0.8, 1.2), (0.3, 0.7), (-0.3, -0.05))


@problem("2C", _amplitudes)
def three_points(
    my_filter: object, *, frequencies: tuple[float, ...], amplitudes: tuple[float, ...]
) -> Praise:
    f = as_fir(my_filter, symmetric=True)
    if (f.length, f.linear_phase_type) != (6, 2):
        raise Wrong(f"Six taps of type 2 are wanted, not {f.length} of type {f.linear_phase_type}.")
    slips = {
        "That is twice too large: a pair of taps gives 2h(n) cos φ.": 2 * np.array(amplitudes),
        "The magnitude is right, but the last amplitude must be negative.": np.abs(amplitudes),
    }
    found = f.amplitude(frequencies)
    numbers(found, amplitudes, "your filter's three amplitudes", within=1e-3, slips=slips)
    return "Three free taps take the amplitude through three points.", views.amplitude(f)
