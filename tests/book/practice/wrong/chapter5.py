"""Plausible wrong answers to the exercises of chapter 5, and what must be said of each."""

import numpy as np

from fdlib import FIR, Spec, design, fixed
from tests.chapters.programs.listing import listing


def totals(x, length):
    total = 0
    return [total := total + new - old for new, old in zip(x, [0] * length + x, strict=False)]


def long_sums(x, length):
    return [sum(x[max(0, n + 1 - length) : n + 1]) for n in range(len(x))]


def looped_sums(x, length):
    y = [0] * len(x)
    for n in range(len(x)):
        for sample in x[max(0, n + 1 - length) : n + 1]:
            y[n] += int(sample)
    return y


def differences(x, length):
    so_far = np.cumsum([0] * length + x)
    return so_far[length:] - so_far[:-length]


def by_the_library(h, x):
    how = {"scaling": "none", "rounding": "truncate", "overflow": "wrap", "fraction_bits": 15}
    return fixed.realize(FIR(np.divide(h, 2**15)), structure="transposed", **how).run(x)


def step_up(k, gain, sign=1):
    c = [1]
    for coefficient in k:
        c = [a + sign * coefficient * b for a, b in zip([*c, 0], [0, *c[::-1]], strict=True)]
    return gain * np.array(c)


def half_up(value):
    return np.floor(value + 0.5)


def saturate(w, full):
    return max(-full, min(full - 1, w))


def wrap(w, full):
    return (w + full) % (2 * full) - full


def mac(whole=half_up, fit=saturate, each=float):
    def answer(h, line, bits):
        full = 2 ** (bits - 1)
        return fit(whole(sum(each(a * b / full) for a, b in zip(h, line, strict=True))), full)

    return answer


def transposed(half=0, fit=wrap, order=iter):
    def answer(h, x):
        s, y = [0] * (len(h) + 1), []
        for sample in x:
            for m in order(range(len(h))):
                s[m] = fit(((h[m] * sample + half) >> 15) + s[m + 1], 2**15)
            y.append(s[0])
        return y

    return answer


def cases():
    yield "5.1", [[0.75, 1.25], [0, 0]], "weight is −1"
    yield "5.1", [[0.75, -0.25], [0, 0]], "sign and a magnitude"
    yield "5.1", [[24576, -24576], [0, 0]], "integers"
    yield "5.1", [[0.75, -0.75], [1.5, 0.75]], "round the circle"
    yield "5.1", [[0.75, -0.75], [1, 0.25]], "saturates"
    yield "5.1", [[0.75, -0.75], [-0.5, -1.25]], "wraps too"
    yield "5.2", [89.1], "no headroom"
    yield "5.2", [101.1], "peak of the sine"
    yield "5.2", [95.1], "square root"
    yield "5.2", [92.1], "sign bit"
    yield "5.3", [17, 15], "used part"
    yield "5.3", [19, 15], "half a step"
    yield "5.3", [18, 18], "bound again"
    yield "5.4", [-32768, [10922] * 3], "should come out"
    yield "5.4", [-32769, [10922] * 3], "before it is stored"
    yield "5.4", [32767, [10923] * 3], "still overflow"
    yield "5.4", [32767, [8192] * 3], "from a third"
    yield "5.4", [32767, [1 / 3] * 3], "fractions"
    yield "5.5", [52, 95], "Not every cycle"
    yield "5.5", [47, 95], "round down"
    yield "5.5", [41, 95], "in proportion"
    yield "5.5", [46, 307], "room in the data memory"
    yield "5.5", [46, 71], "share a word"
    yield "5.5", [46, 96], "output needs a word"
    yield "5.6", [lambda x, n: totals(x, n + 1), 22], "too long"
    yield "5.6", [lambda x, n: totals(x, 99), 22], "ever leaves"
    yield "5.6", [lambda x, n: np.divide(totals(x, n), n), 22], "not the average"
    yield "5.6", [long_sums, 22], "Keep one total"
    yield "5.6", [looped_sums, 22], "grows with N"
    yield "5.6", [differences, 22], "cumsum does the work"
    yield "5.6", [totals, 21], "only 32"
    yield "5.6", [totals, 6], "extra bits"
    yield "5.7", [lambda k, gain: step_up(k[::-1], gain)], "reverse order"
    yield "5.7", [lambda k, gain: step_up(k, 1)], "h₀ times"
    yield "5.7", [lambda k, gain: step_up(k, gain, -1)], "is added"
    yield "5.7", [lambda k, gain: step_up(k, gain)[::-1]], "lower output"
    yield "5.7", [lambda k, gain: gain * np.array([1, *k])], "right for one stage"
    yield "5.8", [mac(np.floor)], "That truncates"
    yield "5.8", [mac(round)], "even neighbour"
    yield "5.8", [mac(int)], "towards zero"
    yield "5.8", [mac(fit=wrap)], "should saturate"
    yield "5.8", [mac(fit=lambda w, full: w)], "limit it"
    yield "5.8", [mac(each=half_up)], "round once"
    yield "5.8", [mac(fit=lambda w, full: max(-full, min(full, w)))], "wrong for sums that overflow"

    fir_mac = listing("plain-fir-mac")["fir_mac"]
    yield "5.9", [lambda h, x: fir_mac(h, x, "truncate", "wrap")], "direct structure"
    yield "5.9", [transposed(half=2**14)], "You round"
    yield "5.9", [transposed(fit=saturate)], "That saturates"
    yield "5.9", [lambda h, x: transposed()(h[::-1], x)], "reverse order"
    yield "5.9", [transposed(order=reversed)], "nothing is delayed"
    yield "5.9", [by_the_library], "fdlib does the work"

    q15 = fixed.Format(16)
    h = q15.to_reals([-2400, -5200, 9100, 26500, 9100, -5200, -2400])
    yield "5.10", [q15.to_integers(h / h.sum())], "constant input"
    yield "5.10", [q15.to_integers(h / FIR(h).gain_range()[1])], "steady tones"
    yield "5.10", [q15.to_integers(h / np.linalg.norm(h))], "quiet noise"
    yield "5.10", [q15.to_integers(1.001 * h / abs(h).sum())], "after rounding"
    yield "5.10", [q15.to_integers(h / 2)], "thrown SNR away"
    yield "5.10", [q15.to_integers(h.clip(-0.1, 0.2))], "changed the shape"
    yield "5.10", [q15.to_integers(h[1:-1])], "all 7 taps"

    spec = Spec.lowpass(1000, 1500, ripple_db=0.5, attenuation_db=42, fs=8000)
    shortest = design(spec, "equiripple")
    yield "5.11", [shortest], "as words"
    yield "5.11", [fixed.Format(10).to_integers(shortest.taps)], "stop band reaches only"
    yield "5.11", [q15.to_integers(shortest.taps)], "10 bits hold only"
    yield "5.12", [9, 9], "Measure this voice"
    yield "5.12", [11, 10], "rounded up"
    yield "5.13", [16], "fewer will do"
    yield "5.13", [15], "lucky"

    yield "5.14", [[-2, 15]], "nearest point"
    yield "5.14", [[-2.4, 15.1]], "whole numbers"
    voice = Spec.lowpass(3400, 4400, ripple_db=0.5, attenuation_db=60, fs=16_000)
    taps = design(voice, "equiripple").taps
    step = taps.max() / 511
    yield "5.15", [np.round(taps / step), step], "stop band reaches only"
    yield "5.15", [np.round(8 * taps / step), step / 8], "10 bits hold only"
