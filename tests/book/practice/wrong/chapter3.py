"""Plausible wrong answers to chapter 3's exercises, and what must be said of each."""

from functools import partial

import numpy as np
from scipy import signal

from fdlib import FIR, IIR, Band, fir
from fdlib.book import recordings
from tests.chapters.programs.listing import listing


def lags(length):
    return np.arange(length) - (length - 1) / 2


def sampling(sign=-1, once=(0, 0.5), centre=lambda n: (n - 1) / 2):
    def taps(length, samples, offset):
        f, m = (np.arange(len(samples)) + offset) / length, np.arange(length) - centre(length)
        terms = zip(f, samples, strict=True)
        total = sum((1 if x in once else 2) * a * np.sin(2 * np.pi * x * m) for x, a in terms)
        return sign * total / length

    return taps


def cosines(length, f, twin=2, last=None):
    m = lags(length)[: (length + 1) // 2]
    columns = [twin * np.cos(2 * np.pi * f * lag) for lag in m[:-1]]
    last = last or (1 if length % 2 else twin)
    return np.column_stack([*columns, last * np.cos(2 * np.pi * f * m[-1])])


def slope(length, edge, width, order):
    m = lags(length) + 1e-300
    angle = 2 * np.pi * edge * m
    d = 2 * edge * np.cos(angle) / m - np.sin(angle) / (np.pi * m**2)
    return np.nan_to_num(d, posinf=0, neginf=0) * np.sinc(width * m) ** order


def from_cosines(g, kind):
    return np.convolve(g, [[2], [1, 1], [1, 0, -1], [1, -1]][kind - 1]) / 2


def level(f, desired, column):
    i = np.arange(len(f))
    matrix = np.c_[np.cos(2 * np.pi * np.outer(f, i[:-1])), (-1) ** i * column]
    *c, delta = np.linalg.solve(matrix, desired)
    return c, delta


def from_three_samples(x):
    """An envelope with no filter: find the carrier's frequency, and solve for its amplitude."""
    before, now, after = x[14:-16], x[15:-15], x[16:-14]
    cosine = now @ (before + after) / (2 * now @ now)
    return np.sqrt(abs(now**2 - before * after) / (1 - cosine**2))


def lawson(rule, length, at, desired, fits):
    weights = np.ones(len(at))
    for _ in range(fits):
        taps = listing("program-2")["discrete_least_squares"](length, at, desired, weights)
        weights = rule(weights, abs(desired - FIR(taps).amplitude(at)))
    return taps


def cases():
    yield from by_hand()
    yield from programs()
    yield from exchange()
    yield from designs()


def by_hand():
    yield "3.1", [[0.119, 0.231, 0.3, 0.231, 0.119]], "counts twice"
    yield "3.1", [[0.238, 0.462, 0.6, 0.462, 0.238]], "only once"
    yield "3.1", [[0.4, 0.262, 0.038, 0.038, 0.262]], "counted from the centre"
    yield "3.1", [[0.191, 1.309, 2, 1.309, 0.191]], "Divide by the length"
    yield "3.2", [0.5], "Halfway"
    yield "3.2", [0.61], "Give the sample itself"
    yield "3.2", [0.3], "too low"
    yield "3.5", [10_000, 23], "two tails"
    yield "3.5", [41_000, 23], "every second one is zero"
    yield "3.5", [20_000, 22], "the order"
    flat = np.array([-1, 0, 9, 16, 9, 0, -1]) / 32
    yield "3.16", [flat * [-1, 1, -1, 1, -1, 1, -1], -4.5], "high-pass twin"
    yield "3.16", [flat * [2, 2, 2, 1, 2, 2, 2], -4.5], "half its size"
    yield "3.16", [flat, 0], "the fourth"
    yield "3.16", [flat, -2.25], "one side"
    yield "3.16", [flat, 4.5], "sign"
    ecg, taps = recordings.heartbeat().samples[:3600], listing("program-5")["differentiator"](20)
    yield "3.17", [0.35, 7.24], "in one sample"
    yield "3.17", [165, 7.24], "steepest fall"
    yield "3.17", [130, 1.52], "21 taps"
    yield "3.17", [360 * np.convolve(ecg, taps).max(), 10], "after the last sample"
    yield "3.17", [360 * np.diff(ecg).max(), 7.24], "too low"
    yield "3.17", [126, 7.26], "delay"


def programs():
    yield "3.3", [sampling(sign=1)], "minus a sine"
    yield "3.3", [sampling(once=[0])], "once and not twice"
    yield "3.3", [sampling(centre=lambda n: n // 2)], "half-integer"

    yield "3.4", [lambda n, f: cosines(n, f, twin=1)], "factor 2 is missing"
    yield "3.4", [lambda n, f: cosines(n, f, last=2)], "has no twin"
    yield "3.4", [lambda n, f: cosines(n, f, last=1)], "no centre tap"
    yield "3.4", [lambda n, f: np.fliplr(cosines(n, f))], "reverse order"
    yield "3.4", [lambda n, f: cosines(n, f).T], "transposed"
    yield "3.4", [lambda n, f: cosines(n, f / 2 / np.pi)], "factor 2π"
    yield "3.4", [lambda n, f: cosines(n | 1, f)], "wrong for even lengths"

    yield "3.6", [lambda n, a, b, p: -slope(n, (a + b) / 2, (b - a) / p, p)], "minus the slope"
    yield "3.6", [lambda n, a, b, p: slope(n, (a + b) / 2, b - a, p)], "divide by P"
    yield "3.6", [lambda n, a, b, p: slope(n, a, (b - a) / p, p)], "middle of the transition"

    def low(length, edge):
        return listing("program-4")["window_lowpass"](length, edge, "hamming")

    def from_scipy(length, edge):
        return signal.firwin(length, edge, pass_zero=False, scale=False, fs=1)

    yield "3.7", [lambda n, edge: 1 - low(n, edge)], "every tap from 1"
    yield "3.7", [lambda n, edge: np.eye(n)[0] - low(n, edge)], "delayed by M"
    yield "3.7", [lambda n, edge: np.cos(np.pi * lags(n)) * low(n, edge)], "mirrors"
    yield "3.7", [from_scipy], "np.hamming"

    turn = fir.remez_hilbert(31, (0.05, 0.45)).apply
    yield "3.15", [lambda x: np.hypot(x, turn(x))[30:]], "15 samples late"
    yield "3.15", [lambda x: x[15:-15] ** 2 + turn(x)[30:] ** 2], "the square"
    yield "3.15", [lambda x: abs(turn(x)[30:])], "output alone"
    yield "3.15", [lambda x: abs(signal.hilbert(x))[15:-15]], "single pulse"
    yield "3.15", [from_three_samples], "single pulse"

    yield "3.18", [partial(lawson, lambda w, e: e)], "replaced the weights"
    yield "3.18", [partial(lawson, lambda w, e: w * e**2)], "squared error"
    yield "3.18", [partial(lawson, lambda w, e: w)], "wrong for several fits"


def exchange():
    yield "3.9", [lambda c, k: from_cosines(np.r_[c[:0:-1], c], k)], "halve every"
    yield "3.9", [lambda c, k: from_cosines(np.r_[c[:0:-1], c] / 2, k)], "halved c₀"

    def upside_down(c, kind):
        return from_cosines(np.r_[c[:0:-1] / 2, c[0], c[1:] / 2], kind) * (1 if kind < 3 else -1)

    yield "3.9", [upside_down], "Types 3 and 4"

    peaks = listing("program-6")["alternating_peaks"]

    def largest(error, count):
        return sorted(sorted(peaks(error, 99), key=lambda j: -abs(error[j]))[:count])

    yield "3.10", [largest], "side by side"
    yield "3.10", [lambda error, count: error[peaks(error, count)]], "positions"
    yield "3.10", [lambda error, count: peaks(error, 99)], "drop the surplus"
    yield "3.10", [lambda error, count: signal.find_peaks(abs(error))[0]], "peaks at its ends"

    yield "3.11", [lambda f, d, w: level(f, d, w)], "must divide"
    yield "3.11", [lambda f, d, w: level(f, d, -1 / w)], "sign of δ"
    yield "3.11", [lambda f, d, w: level(f, d, 1)], "wrong for other weights"


def designs():
    audio = [Band(0, 8000, 1), Band(10_000, 24_000, 0)]
    unweighted = fir.least_squares(97, audio, fs=48_000)
    window = fir.windowed(131, audio, window="kaiser", beta=8, fs=48_000)
    yield "3.8", [1.3, 121, window], "stricter one"
    yield "3.8", [7.86, 120, window], "the order"
    yield "3.8", [7.86, 61, window], "fs/2"
    yield "3.8", [7.86, 122, window], "allows only 100"
    yield "3.8", [7.86, 121, unweighted], "stop band reaches only"

    half = [Band(0, 0.2, 1), Band(0.3, 0.5, 0)]
    yield "3.12", [fir.least_squares(23, half), 25], "least-squares"
    yield "3.12", [fir.remez(23, [half[0], Band(0.3, 0.5, 0, 3)]), 25], "equal weights"
    yield "3.12", [fir.remez(24, half), 25], "order for the length"
    yield "3.12", [fir.remez(23, half), 23], "a tap at each end"

    short = fir.remez(93, [Band(0, 20_000, 1), Band(24_000, 48_000, 0, 363)], fs=96_000)
    yield "3.13", [0.00275, 148, 95, short], "upside down"
    yield "3.13", [731, 148, 95, short], "trough to crest"
    yield "3.13", [132_000, 148, 95, short], "not its square"
    yield "3.13", [363, 148, 94, short], "the order"
    yield "3.13", [363, 148, 48, short], "fs/2"
    yield "3.13", [363, 148, 137, short], "the mean"
    yield "3.13", [363, 148, 95, short], "one tap short"

    passing = Band(0, 0.33, 1)
    yield "3.14", [fir.remez(21, [passing, Band(0.37, 0.5, 0)])], "below −100 dB"
    yield "3.14", [fir.remez(21, [passing, Band(0.37, 0.5, 0, 1e5)])], "deviation has risen"
    yield "3.14", [np.arange(21)], "no symmetry"
    yield "3.14", [IIR([], [0.5], 1)], "FIR filter"

    yield "3.19", [0.891, [4.83, 200]], "middle in decibels"
    yield "3.19", [0.915, [4.83, 399]], "below zero"
    level = [Band(0, 1000, 1), Band(1300, 4000, 0)]
    yield "3.20", [fir.remez(45, level, fs=8000)], "row 2"
    yield "3.20", [fir.remez(73, level, fs=8000)], "allows only 46"
