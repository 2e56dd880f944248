"""The checks of chapter 3. Those of functions are in `chapter3_programs`."""

import bisect
import math
from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np

from .... import arguments, fir
from ....bands import Band
from ....design import design
from ....filters import FIR
from ....mask import Mask
from ....spec import Spec
from ... import recordings, views
from .. import Draw, Praise, Wrong, exercise, number, numbers, problem
from ..filters import UPSIDE_DOWN, as_fir, budget, lowpass_within, meets, null, same_response
from .chapter3_programs import lags, levelled, taps_of

AUDIO = Spec.lowpass(8000, 10_000, ripple_db=1, attenuation_db=80, fs=48_000)
HALVING = Spec.lowpass(20_000, 24_000, ripple_db=0.1, attenuation_db=96, fs=96_000)
NYQUIST = "You divided the transition by fs/2. In cycles per sample, Δ is its width over fs."
ORDER = "That is N − 1, the order. The length is one more."

_least = cache(lambda spec: design(spec, "equiripple").order + 1)


def _lowpass(passing: float, stopping: float, weight: float = 1) -> list[Band]:
    return [Band(0, passing, 1), Band(stopping, 0.5, 0, weight)]


def _deviation(f: FIR, band: Band) -> float:
    """The furthest that the gain strays from a level band's."""
    return float(np.abs(f.gain_range(band.low, band.high) - band.gain_at([band.low])).max())


def _kaiser_length(spec: Spec, pick: Any = min) -> float:
    """Kaiser's formula before rounding, for the narrowest transition or another."""
    decibels = -20 * math.log10(min(spec.passband_deviation, spec.stopband_deviation))
    return (decibels - 7.95) / (14.36 * pick(np.ptp(spec.transitions, axis=1)) / spec.fs) + 1


def _beta(answer: object, spec: Spec, within: float) -> float:
    """Judge Kaiser's β for a specification, and return the right one."""
    deviations = sorted([spec.passband_deviation, spec.stopband_deviation])
    right, loose = (fir.kaiser_estimate(lowpass_within((0.1, 0.2), d, d))[1] for d in deviations)
    said = "That β suits the looser band. A window treats both alike, so serve the stricter one."
    number(answer, right, "β", within=within, slips={said: round(loose, 2)})
    return right


def _kaiser_estimate(answer: object, spec: Spec) -> None:
    right = _kaiser_length(spec)
    slips = {ORDER: right - 1, NYQUIST: (right + 1) / 2}
    number(answer, right, "the Kaiser length", within=0.9, slips=slips)


@exercise("3.1")
def five_taps(my_taps: object) -> Praise:
    cosine = np.cos(2 * np.pi * lags(5) / 5)
    right = (1 + 2 * 0.5 * cosine) / 5
    uncentred, single = np.roll(right, -2), (1 + 0.5 * cosine) / 5
    slips = {
        "The sample at 0.2 also stands for its mirror image, so it counts twice.": single,
        "The sample at 0 is its own mirror image, so it counts only once.": (2 + cosine) / 5,
        "These are not symmetric. The cosine takes m = n − 2, counted from the centre.": uncentred,
        "Divide by the length: the taps must add up to the amplitude at f = 0.": 5 * right,
    }
    numbers(my_taps, right, "the taps", within=1e-3, slips=slips)
    return "Those taps pass through all three samples.", views.amplitude(FIR(right))


@exercise("3.2")
def free_sample(my_sample: object) -> Praise:
    at, values = np.linspace(9 / 32, 0.5, 401), np.linspace(0, 1, 101)
    zero, one = (fir.frequency_sampling(32, _lowpass(e, e)).amplitude(at) for e in (0.24, 0.25))
    leaks = np.abs(zero + np.outer(values, one - zero)).max(axis=1)
    best, half = values[leaks.argmin()], -20 * np.log10(leaks[50])
    slips = {
        f"Halfway is the natural guess, but it gives only {half:.0f} dB. Search on.": 0.5,
        "That is the share of the filter whose free sample is 0. Give the sample itself.": 1 - best,
    }
    number(my_sample, best, "the sample", within=0.006, slips=slips)
    return f"That gives {-20 * np.log10(leaks.min()):.0f} dB, where one half gives {half:.0f} dB."


@exercise("3.5")
def cliff(with_cliff: object, with_gap: object) -> Praise:
    right = 2 / (np.pi**2 * 1e-5)
    slips = {
        "You counted the dropped taps on one side only. There are two tails.": right / 2,
        "You counted every dropped tap, but every second one is zero.": 2 * right,
    }
    number(with_cliff, right, "the length with a cliff", relative=0.02, slips=slips)
    bands = _lowpass(0.2, 0.3)
    least = next(n for n in range(1, 99) if fir.least_squares(n, bands).squared_error < 1e-5)
    number(with_gap, least, "the length with a gap", slips={ORDER: least - 1})
    return f"Leaving the transition out shortens the filter about {right / least:.0f} times."


@exercise("3.8")
def flatness(my_beta: object, my_length: object, my_filter: object) -> Praise:
    _beta(my_beta, AUDIO, within=0.011)
    _kaiser_estimate(my_length, AUDIO)
    return meets(my_filter, AUDIO, kind="linear phase", least=_least(AUDIO), at_most=100)


@exercise("3.12")
def half_band(my_filter: object, longest: object) -> Praise:
    f, bands = as_fir(my_filter, symmetric=True, length=23), _lowpass(0.2, 0.3)
    best = fir.remez(23, bands).deviation
    passing, stopping = (_deviation(f, band) for band in bands)
    if max(passing, stopping) > 1.03 * best:
        advice = "A least-squares or window design has its worst error at the band edges."
        if abs(passing - stopping) > 0.05 * max(passing, stopping):
            advice = "With equal weights the two would be equal; check the edges too."
        raise Wrong(
            f"Your deviations are {passing:.3g} in the pass band and {stopping:.3g} in the stop "
            f"band, and 23 taps can do better. {advice}",
            views.decibels(f),
        )
    last = next(n for n in range(23, 99, 2) if fir.remez(n + 2, bands).deviation < 0.99 * best)
    slips = {"Add a tap at each end. How far from the centre are they, and what must they be?": 23}
    number(longest, last, "the length", slips=slips)
    return "So a half-band filter improves only at every second odd length.", views.taps(f)


@exercise("3.13")
def halving(weight: object, by_window: object, by_exchange: object, my_filter: object) -> Praise:
    passing, stopping = HALVING.passband_deviation, HALVING.stopband_deviation
    ratio = passing / stopping
    slips = {
        UPSIDE_DOWN: 1 / ratio,
        "The ripple runs from trough to crest, so δp is about half of what you took.": 2 * ratio,
        "That suits least squares. Here the weight multiplies the error, not its square.": ratio**2,
    }
    number(weight, ratio, "the weight", relative=0.01, slips=slips)
    _kaiser_estimate(by_window, HALVING)
    width = np.ptp(HALVING.transitions) / HALVING.fs
    levels = -10 * np.log10(np.array([passing, stopping]) * stopping)
    right, strict = (levels - 13) / (14.6 * width) + 1
    slips = {
        ORDER: right - 1,
        NYQUIST: (right + 1) / 2,
        "You took a = 96. In equation 3.63 it is the mean of the two deviations in dB.": strict,
    }
    number(by_exchange, right, "the equiripple length", within=0.9, slips=slips)
    return meets(my_filter, HALVING, kind="linear phase", least=_least(HALVING), at_most=105)


@exercise("3.14")
def deep_null(my_filter: object) -> Praise:
    f = as_fir(my_filter, symmetric=True, length=21)
    null(f, 0.44, 100)
    panel = views.decibels(f, floor=-120)
    worst = max(_deviation(f, band) for band in _lowpass(0.33, 0.37))
    advice = "Spend the large weight on that one frequency, and let the exchange arrange the rest."
    budget(worst, 0.11, "The tone is gone, but the deviation has risen to {}", panel, advice=advice)
    return f"The tone is gone, and the deviation is only {worst:.3f}.", panel


@exercise("3.16")
def faithful(my_taps: object, surplus: object) -> Praise:
    right, centre = fir.maximally_flat(7, flatness=2).taps, lags(7) == 0
    slips = {
        "That is the high-pass twin. With x = sin²πf, the taps of x are −¼, ½, −¼.": centre - right,
        "Each cosine is a pair of taps, each half its size.": np.where(centre, 1, 2) * right,
    }
    numbers(my_taps, right, "the taps", within=1e-3, slips=slips)
    moment = float(right @ lags(7) ** 4)
    slips = {
        "The moments vanish only up to the third. Work out the fourth.": 0,
        "You summed over one side of the centre only.": moment / 2,
    }
    number(surplus, moment, "the surplus", within=0.05, slips=slips)
    return "Cubics pass untouched, and the fourth power is only shifted by a constant."


@exercise("3.17")
def steepest_beat(steepest: object, moment: object) -> Praise:
    ecg = recordings.heartbeat().samples[:3600]
    whole, odd = (np.convolve(360 * ecg, fir.least_squares_differentiator(n)) for n in (20, 21))
    slope = whole[:3600]
    slips = {
        "That is the rise in one sample. A second has 360 of them.": slope.max() / 360,
        "That is the steepest fall. Are your taps in reverse order?": -slope.min(),
        "That is what 21 taps give, with their ripples. Take 20.": odd[:3600].max(),
        "That is the jump to zero after the last sample. Leave out the tail.": whole.max(),
    }
    number(steepest, slope.max(), "the slope", within=0.6, slips=slips)
    peak = float(slope.argmax())
    slips = {"That is when the output peaks. Take off the filter's delay.": peak / 360}
    number(moment, (peak - 9.5) / 360, "the time in seconds", within=0.008, slips=slips)
    return "That is the steepest rise, and its time with the delay taken out."


def _bandpass(draw: Draw) -> tuple[object, ...]:
    low, high = draw.between(1200, 2400, 10), draw.between(3600, 5600, 10)
    narrow = draw.between(400, 640, 10)
    wide = narrow + draw.between(100, 300, 10)
    below, above = draw.choice([(narrow, wide), (wide, narrow)])
    ripple, attenuation = draw.choice([0.02, 0.05, 0.1, 0.2, 0.5]), draw.between(36, 62)
    return (low, high), (low - below, high + above), ripple, attenuation


@problem("3A", _bandpass)
def kaiser_bandpass(
    my_beta: object, my_filter: object, *,
    passband: Sequence[int], stopband: Sequence[int], ripple: float, attenuation: int,
) -> Praise:  # fmt: skip
    spec = Spec("bandpass", passband, stopband, ripple, attenuation, fs=16_000)
    beta = _beta(my_beta, spec, within=0.015)
    f = as_fir(my_filter, spec.fs, symmetric=True)
    # Where the formula gives almost a whole number, rounding on the way may tip it either side.
    length = _kaiser_length(spec)
    if not length - 0.15 <= f.length <= length + 1.15:
        advice = "Find N − 1 from Δ in cycles per sample, round up, and add 1."
        if abs(f.length - _kaiser_length(spec, max) - 0.5) <= 0.65:
            advice = "It is the narrower of the two transitions that sets the length."
        raise Wrong(f"Kaiser's formula does not give {f.length} taps. {advice}")

    def windowed(edges: Any) -> FIR:
        low, high = (2 * e / spec.fs * np.sinc(2 * e / spec.fs * lags(f.length)) for e in edges)
        return FIR((high - low) * fir.window(f.length, "kaiser", beta=beta), fs=spec.fs)

    said = "Your cliffs are at the {}-band edges. Put each in the middle of its transition."
    others = {said.format("pass"): windowed(passband), said.format("stop"): windowed(stopband)}
    same_response(f, windowed(np.add(passband, stopband) / 2), within=0.004, slips=others)
    outcome = "meets the mask" if spec.check(f) else "just misses the mask, as such designs may"
    panels = views.decibels(f, spec=spec), views.passband(f, spec)
    return f"That is the filter of Kaiser's formulas, and it {outcome}.", *panels


def _stepped(draw: Draw) -> tuple[object, ...]:
    edge, near = draw.between(4000, 10_000, 10), draw.between(30, 45)
    stop = edge + draw.between(1800, 2800, 10)
    ripple, step = draw.between(0.2, 0.8, 0.05), stop + draw.between(2000, 5000, 10)
    return edge, ripple, stop, near, step, near + draw.between(20, 35)


@problem("3B", _stepped)
def stepped_mask(
    my_filter: object, *, edge: int, ripple: float, stop: int, near: int, step: int, far: int
) -> Praise:
    spec = Spec.lowpass(edge, stop, ripple_db=ripple, attenuation_db=near, fs=48_000)
    mask = Mask([*spec.rows, (step, spec.fs / 2, None, -far)], spec.fs)
    f, bands = as_fir(my_filter, spec.fs, symmetric=True), mask.bands
    panels, swing = (views.decibels(f, spec=mask), views.passband(f, mask)), spec.passband_deviation
    misses = [
        f"In the {name} band the deviation is {found:.4g}, where {allowed:.4g} is allowed."
        for name, band in zip(("pass", "near stop", "far stop"), bands, strict=True)
        if (found := _deviation(f, band)) > 1.005 * (allowed := swing / band.weight_at(band.low))
    ]
    if misses:
        advice = "With the right weights, all three bands reach their limits together."
        raise Wrong(" ".join([*misses, advice]), *panels)

    def clearly_enough(length: int) -> bool:  # a design on a grid may miss by one per cent
        return fir.remez(length, bands, fs=spec.fs).deviation < 0.99 * swing

    shorter = (range(first, min(f.length, 99), 2) for first in (11, 12))
    if any(bisect.bisect(ns, False, key=clearly_enough) < len(ns) for ns in shorter):
        advice = "Try odd and even lengths, and weights that leave no band with room to spare."
        raise Wrong(f"This meets the mask, but fewer than {f.length} taps can. {advice}", *panels)
    return f"This meets the mask with {f.length} taps, and has none to spare.", *panels


def _trial(draw: Draw) -> tuple[object, ...]:
    length, edge = round(draw.between(9, 16)), draw.between(0.14, 0.26, 0.005)
    stop, count = round(edge + draw.between(0.06, 0.1, 0.005), 3), (length + 1) // 2 + 1
    passing = round(count * edge / (edge + 0.5 - stop))
    reference = np.r_[np.linspace(0.01, edge, passing), np.linspace(stop, 0.47, count - passing)]
    return length, edge, stop, draw.between(2, 12), tuple(round(float(f), 3) for f in reference)


@problem("3C", _trial)
def one_round(
    lower: object, upper: object, newcomer: object, *,
    length: int, edge: float, stop: float, weight: int, reference: Sequence[float],
) -> Praise:  # fmt: skip
    at = np.array(reference)
    weights, desired = np.where(at <= edge, 1, weight), 1.0 * (at <= edge)
    kind, factor = (1, 1.0) if length % 2 else (2, np.cos(np.pi * at))  # the type, and its Q
    c, level = levelled(at, desired, weights, factor)
    multiplied = levelled(at, desired, 1 / weights, factor)[1]
    slips = {
        "The weight must divide δ in the equations, not multiply it.": abs(multiplied),
        "An even length needs the factor Q = cos πf.": abs(levelled(at, desired, weights)[1]),
    }
    number(lower, abs(level), "the lower bound", relative=0.006, slips=slips)
    grid = np.r_[np.linspace(0, edge, 1001), np.linspace(stop, 0.5, 1001)]
    miss = np.abs((grid <= edge) - FIR(taps_of(c, kind)).amplitude(grid))
    errors = np.where(grid <= edge, 1, weight) * miss
    slips = {"You left the weight out of the error.": miss.max()}
    number(upper, errors.max(), "the upper bound", relative=0.006, slips=slips)
    place = arguments.number("newcomer", newcomer)
    if not (0 <= place <= edge or stop <= place <= 0.5):
        raise Wrong(f"{place:g} is in neither band. Give the frequency in cycles per sample.")
    if errors[np.abs(grid - place) <= 0.001].max() < 0.99 * errors.max():
        raise Wrong(f"The error is not at its greatest at {place:g}. Look at 0 and 0.5 too.")
    best = fir.remez(length, _lowpass(edge, stop, weight)).deviation
    return f"The exchange goes on to a peak error of {best:.4g}, between your two bounds."


@exercise("3.19")
def row_as_a_band(my_gain: object, my_weights: object) -> Praise:
    low, high, leak = 10 ** (np.array([-3, 1, -46]) / 20)
    slips = {"That is the middle in decibels. Take that of the plain gains.": 10 ** (-1 / 20)}
    number(my_gain, (high + low) / 2, "the gain", relative=0.005, slips=slips)
    right = [2 / (high - low), 1 / leak]
    swing = {"A stop band's amplitude may go as far below zero as above.": [right[0], 2 / leak]}
    numbers(my_weights, right, "the weights", relative=0.005, slips=swing)
    return "Yes: with those, a weighted error of 1 touches the mask in both rows."


@exercise("3.20")
def falling_stop_band(my_filter: object) -> Praise:
    mask = Mask([(0, 1000, -0.2, 0.2), (1300, 4000, None, (-30, -70))], fs=8000)
    f = as_fir(my_filter, 8000, at_most=46, symmetric=True)
    if not (report := mask.check(f)):
        raise Wrong(f"In the mask, {'; '.join(report.failures)}.", views.decibels(f, spec=mask))
    return f"This keeps inside the mask with {f.length} taps.", views.decibels(f, spec=mask)
