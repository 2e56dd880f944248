"""The checks of chapter 5: FIR filters in fixed point."""

import math
import sys
from collections.abc import Sequence
from functools import partial
from itertools import count
from typing import Any

import numpy as np

from .... import arguments, fir
from ....bands import Band
from ....design import design
from ....filters import FIR
from ....fixed import Format, realize
from ....fixed.formats import limit
from ....spec import Spec
from ...sound.recordings import speech
from .. import Draw, Praise, Wrong, as_words, exercise, function, method, number, numbers, problem
from ..filters import meets
from ..words import as_taps, meets_in_words, scaling_advice, stored, storing_slips, worst_case

Q15, WRAPPING = Format(16), Format(16, overflow="wrap")
SHARPENER = (-2400, -5200, 9100, 26500, 9100, -5200, -2400)


def _filtered(h: Any, x: Any, bits: int, **how: str) -> Any:
    """The outputs of the direct structure with a wide accumulator."""
    return stored(np.convolve(np.array(h, np.int64), x)[: len(x)], bits - 1, bits, **how)


@exercise("5.1")
def reading_words(values: object, sums: object) -> Praise:
    right = WRAPPING.quantize(np.array([0x6000, 0xA000]) * Q15.step)
    slips = {
        "The top bit of A000 is set, and its weight is −1.": np.array([0x6000, 0xA000]) * Q15.step,
        "You read A000 as a sign and a magnitude. In two's complement the top bit counts −1, and "
        "the other bits are added to that.": np.array([0x6000, -0x2000]) * Q15.step,
        "Those are the integers. Divide them by 2¹⁵.": right / Q15.step,
    }
    numbers(values, right, "the values", within=0.005, slips=slips)
    exact, clipped = np.array([2 * right[0], 2 * right[0] + right[1]]), Q15.quantize(2 * right[0])
    slips = {
        "The first sum does not fit in a word. Take it round the circle.": exact,
        "That adder saturates. This one wraps.": np.array([clipped, clipped + right[1]]),
        "The second sum does not fit either, so it wraps too.": exact - 2,
    }
    numbers(sums, WRAPPING.quantize(exact), "the sums", within=0.005, slips=slips)
    return "Yes: two overflows, and the final total is right all the same."


def _snr(rms: float, bits: int, sources: int = 1) -> float:
    return 10 * math.log10(rms**2 / (sources * Format(bits).step ** 2 / 12))


@exercise("5.2")
def data_sheet(snr: object) -> Praise:
    slips = {
        "That is equation 5.16, for an rms level of ¼. A sine needs no headroom.": _snr(0.25, 16),
        "You used the peak of the sine for σ, which is its rms level.": _snr(1, 16),
        "The mean square of the sine is ½, so σ is the square root of that.": _snr(0.5, 16),
        "The sign bit counts: B is the whole word.": _snr(0.5**0.5, 15),
    }
    number(snr, _snr(0.5**0.5, 16), "the SNR", within=0.06, slips=slips)
    return "That is the data sheet's figure, 9 dB above the rule for a Gaussian signal."


@exercise("5.3")
def bits_for_a_stop_band(guaranteed: object, enough: object) -> Praise:
    designed, goal = fir.remez(61, [Band(0, 0.15, 1), Band(0.22, 0.5, 0)]), 10 ** (-66 / 20)
    safe = math.ceil(math.log2(designed.length / (goal - designed.deviation)))
    slips = {
        "That is one short. The design has used part of what is allowed, so only the rest is left "
        "for the error filter; and a word length must be rounded up.": safe - 1,
        "That is one more than is needed. Rounding moves a tap by only half a step.": safe + 1,
    }
    number(guaranteed, safe, "the guaranteed word length", slips=slips)

    def peak(bits: int) -> float:
        return FIR(Format(bits).quantize(designed.taps)).gain_range(0.22)[1]

    least = next(bits for bits in count(8) if peak(bits) <= goal)
    slips = {"That is the bound again. Round the taps and measure: it is gloomy.": safe}
    number(enough, least, "the least word length", slips=slips)
    return f"Yes: the guarantee costs {safe - least} bits more than this filter needs."


def _safe(h: Any, bits: int, advice: str = "") -> float:
    """Raise `Wrong` if any input overflows; return the largest output, against full scale."""
    word = Format(bits)
    reach = []
    for sign in (-1, 1):
        x = np.pad(np.where(sign * h[::-1] > 0, word.greatest, word.least), (0, len(h)))
        exact, wrapped = (_filtered(h, x, bits, overflow=rule) for rule in ("none", "wrap"))
        worst = np.abs(exact).argmax()
        if (exact != wrapped).any():
            raise Wrong(
                f"It can still overflow. The worst input drives the output to {exact[worst]}, "
                f"which wraps to {wrapped[worst]}. {advice}".strip(),
                worst_case(needed=exact * word.step, wrapped=wrapped * word.step),
            )
        reach.append(abs(exact[worst]) * word.step)
    return max(reach)


@exercise("5.4")
def hole(output: object, my_words: object) -> Praise:
    h = Q15.to_integers(fir.moving_average(3).taps)
    slips = {
        "That is what should come out. Add up the three rounded words.": Q15.least,
        "That is the result before it is stored, and it does not fit in a word.": -h.sum(),
    }
    right = _filtered(h, [Q15.least] * 3, 16, overflow="wrap")[-1]
    number(as_words(output, 16, "the output word"), right, "the output word", slips=slips)
    mine = as_taps(my_words, 16)
    if len(mine) != 3 or np.abs(mine - 2**15 / 3).max() > 1:
        raise Wrong("Give three words, each less than one step from a third.")
    _safe(mine, 16, "The words add up to more than full scale.")
    return f"Your words add up to {mine.sum()}, and no input can make them overflow."


@exercise("5.5")
def how_long(at_48_khz: object, at_8_khz: object) -> Praise:
    def in_time(fs: int, overhead: int = 53 - 2 * 21) -> int:
        return (5_000_000 // fs - overhead) // 2

    slips = {
        "Not every cycle goes on taps. How many of the 53 are left when 21 taps have had two "
        "each?": in_time(48_000, 0),
        "That filter takes just too long: round down.": in_time(48_000) + 1,
        "The cost is not in proportion to the length: part of it is fixed.": 104 * 21 // 53,
    }
    number(at_48_khz, in_time(48_000), "the length at 48 kHz", slips=slips)
    fits = max(n for n in range(144) if n + (n + 1) // 2 + 1 <= 144)
    slips = {
        "There is time for that many, but is there room in the data memory?": in_time(8000),
        "The taps are symmetric, so two of them share a word.": (144 - 1) // 2,
        "The output needs a word too.": fits + 1,
    }
    number(at_8_khz, fits, "the length at 8 kHz", slips=slips)
    return "Yes: time sets the limit at 48 kHz, and memory at 8 kHz."


def _totals(x: Sequence[int], length: int) -> Any:
    return np.convolve(np.array(x, np.int64), np.ones(length, np.int64))[: len(x)]


def _lines_run(answer: Any, *call: object) -> int:
    """How many lines of Python one call runs, which measures its work on any machine."""
    lines, before = count(), sys.gettrace()

    def trace(*_: object) -> Any:
        next(lines)
        return trace

    sys.settrace(trace)
    try:
        answer(*call)
    finally:
        sys.settrace(before)
    return next(lines)


@exercise("5.6")
def long_sum(running_total: object, bits: object) -> Praise:
    cases: dict[str, Any] = {
        "inputs no longer than the sum": [([3, 1, 4], 3), ([5, -2], 4)],
        "longer inputs": [([3, 1, 4, 1, 5, 9], 2), ([32767] * 4 + [-32768] * 4, 3), ([7, 8], 1)],
    }
    slips = {
        "Each sample stays one step too long: subtract x(n − N).": lambda x, n: _totals(x, n + 1),
        "Nothing ever leaves your total.": lambda x, n: np.cumsum(x),
        "Return the total itself, and not the average.": lambda x, n: _totals(x, n) / n,
    }
    function(running_total, _totals, cases, slips=slips)
    advice = "Keep one total: add the new sample, and subtract the one that leaves."
    sums = ["sum", "fsum", "cumsum", "accumulate", "reduce", "dot", "convolve", "correlate"]
    method(running_total, ([3, 1, 4], 2), advice, without=["scipy", "fdlib", *sums])
    if _lines_run(running_total, [1] * 200, 100) > 3 * _lines_run(running_total, [1] * 200, 2):
        raise Wrong(f"The results are right, but the work grows with N. {advice}")
    right = 16 + math.ceil(math.log2(50))
    short = {
        "That holds the sum of only 32 full-scale samples.": right - 1,
        "Those are the extra bits. Add the 16 of a sample.": right - 16,
    }
    number(bits, right, "the word length", slips=short)
    return "Your totals are exact, and that word holds the largest of them."


def _step_up(k: Sequence[float], gain: float, sign: int = 1) -> Any:
    c = np.ones(1)
    for coefficient in k:
        c = np.append(c, 0) + sign * coefficient * np.append(0, c[::-1])
    return gain * c


@exercise("5.7")
def lattice(lattice_taps: object) -> Praise:
    cases: dict[str, Any] = {
        "one stage": [([0.5], 1), ([-0.25], 2)],
        "two stages": [([0.56, 0.25], 0.5)],
        "more stages": [([0.5, -0.4, 0.3], 1), ([0.9, 0.2, -0.7, 0.1], 3)],
    }
    slips = {
        "You took the stages in reverse order. Start with k₁.": lambda k, g: _step_up(k[::-1], g),
        "The output is h₀ times the last u.": lambda k, g: _step_up(k, 1),
        "Going up, the reversed copy is added. Only the step down subtracts it.": {"sign": -1},
        "Those are the taps to the lower output, v.": lambda k, g: _step_up(k, g)[::-1],
    }
    function(lattice_taps, _step_up, cases, slips=slips)
    return "Those are the lattice's taps, for every number of stages tried."


@exercise("5.8")
def multiply_accumulate(mac: object) -> Praise:
    cases: dict[str, Any] = {
        "ordinary sums": [([40, 55, 22], [-70, 25, 100], 8), ([1300, -900], [7, 1501], 12)],
        "negative sums": [([40, 55], [-30, -9], 8), ([10158, 5571], [-100, -9], 16)],
        "exact halves": [([64], [5], 8), ([64], [-5], 8), ([64], [-3], 8)],
        "sums that overflow": [([100, 90], [127, 127], 8), ([7, 7], [-8, -8], 4), ([-8], [-8], 4)],
        "sums that overflow only on the way": [([120, 120, -120], [120, 120, 120], 8)],
        "sums that overflow only on rounding": [([65, 64], [127, 127], 8), ([5, 5], [6, 6], 4)],
    }

    def right(h: Any, x: Any, bits: int, **how: str) -> Any:
        return _filtered(h, x[::-1], bits, **how)[-1]

    def each(h: Any, x: Any, bits: int) -> Any:
        return stored(stored(np.multiply(h, x), bits - 1, overflow="none").sum(), 0, bits)

    slips = storing_slips() | {"You round each product. Add them all, and round once.": each}
    function(mac, right, cases, slips=slips)
    method(mac, cases["ordinary sums"][0], "Write the three steps yourself.")
    return "Every bit is right, at every word length tried."


def _transposed(h: Any, x: Any, rounding: str = "truncate", overflow: str = "wrap") -> Any:
    sums = np.zeros(len(x), np.int64)
    for tap in np.array(h[::-1], np.int64):
        sums = stored(tap * np.array(x) + (np.r_[0, sums[:-1]] << 15), 15, 16, rounding, overflow)
    return sums


@exercise("5.9")
def transposed(fir_transposed: object) -> Praise:
    cases: dict[str, Any] = {
        "three taps": [([16384, 8192, 4096], [807, 2803, -119, 55])],
        "one tap": [([9001], [77, -77])],
        "five taps": [([901, -7003, 12007, 333, 5], [999, -45, 8, 6, 7, 1])],
        "sums that overflow": [([30001, 29003, -28007], [32001, 31003, 30007, -32768, -29001])],
    }
    direct = partial(_filtered, bits=16, rounding="truncate", overflow="wrap")
    slips = storing_slips("truncate", "wrap") | {
        "That is the direct structure, which truncates once. Truncate every stored sum.": direct,
        "Your taps are in reverse order: h(0) is the one next to the output.": lambda h, x: (
            _transposed(h[::-1], x)
        ),
        "Each sum has used the new value of the next one, so nothing is delayed. Work from the "
        "output backwards.": lambda h, x: limit((np.outer(x, h) >> 15).sum(axis=1), 16, "wrap"),
    }
    function(fir_transposed, _transposed, cases, slips=slips)
    method(fir_transposed, cases["three taps"][0], "Keep the stored sums yourself.")
    return "That is the transposed structure, bit for bit."


def _mended(answer: object, taps: Sequence[float], bits: int) -> float:
    """Judge words that keep a filter's shape and just avoid overflow; return their scale."""
    mine, given = as_taps(answer, bits), np.array(taps, float)
    if len(mine) != len(given):
        raise Wrong(f"Keep all {len(given)} taps; you have {len(mine)}.")
    scale = float(mine @ given / (given @ given))
    if scale <= 0 or np.abs(mine - scale * given).max() > 2:
        raise Wrong("You have changed the shape of the response. Scale every tap by one factor.")
    reach = _safe(mine, bits, scaling_advice(FIR(mine * Format(bits).step), 0.005))
    if reach < 10 ** (-0.1 / 20):
        raise Wrong(
            f"It is safe, but the worst input reaches only {reach:.3f} of full scale. The "
            "round-off has not shrunk with the signal, so you have thrown SNR away."
        )
    return scale


@exercise("5.10")
def mend(my_words: object) -> Praise:
    loss = -20 * math.log10(_mended(my_words, SHARPENER, 16))
    return f"No input can overflow now, and it has cost {loss:.1f} dB of level."


@exercise("5.11")
def ten_bits(my_words: object) -> Praise:
    spec = Spec.lowpass(1000, 1500, ripple_db=0.5, attenuation_db=42, fs=8000)
    return meets_in_words(my_words, spec, 10, 40)


@exercise("5.12")
def bits_for_a_voice(as_recorded: object, amplified: object) -> Praise:
    x = speech().samples
    rms = math.sqrt(np.mean(x**2))
    parts = [(as_recorded, "as recorded", rms), (amplified, "when amplified", rms / abs(x).max())]
    for answer, name, level in parts:
        right, by_rule = (next(b for b in count(2) if _snr(s, b) >= 45) for s in (level, 0.25))
        slips = {
            "That is equation 5.16, for an rms level of ¼. Measure this voice's.": by_rule,
            "That falls just short. A word length must be rounded up.": right - 1,
        }
        number(answer, right, f"the word length {name}", slips=slips)
    return "Yes: the headroom that this recording leaves unused costs two bits."


@exercise("5.13")
def cheapest(fewest: object) -> Praise:
    spec = Spec.lowpass(3400, 4400, ripple_db=0.4, attenuation_db=66, fs=16_000)
    f = design(spec, "equiripple")
    right = next(b for b in count(8) if realize(f, bits=b).quantized.gain_range(4400)[1] <= 1e-3)
    slips = {
        "That is enough, but fewer will do.": 16,
        "From there on every length is enough, but a shorter one is lucky.": 15,
        "That leaks too much.": right - 1,
    }
    number(fewest, right, "the word length", slips=slips)
    return "Yes: no shorter word keeps the stop band."


def _registers(draw: Draw) -> tuple[object, ...]:
    bits = draw.between(6, 10)
    full = 2 ** (bits - 1)

    def large() -> int:
        return round(draw.between(3 * full // 4, full - 1))

    h = [draw.choice([-1, 1]) * large() for _ in range(3)]
    x = [large() * (1 if tap > 0 else -1) for tap in h[::-1]]  # so that the third sum overflows
    return bits, tuple(h), (*x, draw.between(-full, full - 1))


@problem("5A", _registers)
def be_the_processor(
    careful: object, cheap: object, *, bits: int, h: tuple[int, ...], x: tuple[int, ...]
) -> Praise:
    outputs = partial(_filtered, h, x, bits)
    parts = [(careful, "careful", "round", "saturate"), (cheap, "cheap", "truncate", "wrap")]
    for answer, name, rounding, overflow in parts:
        what, ways = f"the {name} outputs", storing_slips(rounding, overflow)
        slips = {f"Look again at {what}. {say}": outputs(**how) for say, how in ways.items()}
        right = outputs(rounding=rounding, overflow=overflow)
        numbers(as_words(answer, bits, what), right, what, slips=slips)
    return "Both processors agree with you in every bit."


def _too_loud(draw: Draw) -> tuple[object, ...]:
    pairs = draw.choice([3, 4, 5])
    side = [draw.choice([-1, 1]) * draw.between(0.1, 0.6, 0.001) for _ in range(pairs)]
    taps = (*side, draw.between(0.7, 0.95, 0.001), *side[::-1])
    return taps, draw.between(12, 16), draw.between(0.1, 0.25, 0.01)


@problem("5B", _too_loud)
def scale_and_count(
    my_words: object, snr_direct: object, snr_transposed: object, *,
    taps: tuple[float, ...], bits: int, rms: float,
) -> Praise:  # fmt: skip
    _mended(my_words, taps, bits)
    signal = rms * float(np.linalg.norm(as_taps(my_words, bits))) * Format(bits).step
    parts = [(snr_direct, "direct", 1, len(taps)), (snr_transposed, "transposed", len(taps), 1)]
    for answer, name, sources, other in parts:
        slips = {
            "You used the level of the input. The filter changes it.": _snr(rms, bits, sources),
            f"Count the roundings of the {name} structure again.": _snr(signal, bits, other),
        }
        number(answer, _snr(signal, bits, sources), f"the {name} SNR", within=0.15, slips=slips)
    return "The words are safe, and both predictions are right."


def _band(draw: Draw) -> tuple[object, ...]:
    low, width = draw.between(700, 2000, 10), draw.between(400, 500, 10)
    high, bits = low + draw.between(400, 1300, 10), draw.between(10, 14)
    attenuation = 6 * bits - draw.between(22, 24)
    # Kaiser's estimate for a stop band 10 dB deeper and a deviation of 0.02, which is 34 dB.
    order = ((attenuation + 10 + 34) / 2 - 13) / (14.6 * width / 8000)
    return (low, high), (low - width, high + width), attenuation, bits, math.ceil(order) + 6


@problem("5C", _band)
def short_words(
    my_words: object, *,
    passband: tuple[int, int], stopband: tuple[int, int], attenuation: int, bits: int, length: int,
) -> Praise:  # fmt: skip
    spec = Spec.bandpass(passband, stopband, ripple_db=0.5, attenuation_db=attenuation, fs=8000)
    return meets_in_words(my_words, spec, bits, length)


@exercise("5.14")
def down_the_valley(my_pair: object) -> Praise:
    slips = {"That is the nearest point to the real taps, and a further one errs less.": [-2, 15]}
    numbers(as_words(my_pair, 16), np.linalg.solve([[2, 1], [1, 1]], [10, 13]), "u, v", slips=slips)
    return "Yes: both amplitudes are out by 0.3, although neither word is the nearest."


@exercise("5.15")
def voice_in_ten_bits(my_words: object, my_step: object) -> Praise:
    spec = Spec.lowpass(3400, 4400, ripple_db=0.5, attenuation_db=60, fs=16_000)
    taps = as_taps(my_words, 10) * arguments.number("my_step", my_step)
    return meets(taps, spec, kind="linear phase", at_most=42)
