"""Plausible wrong answers to chapter 2's exercises, and what must be said of each."""

import numpy as np

from fdlib import FIR, IIR, fir


def amplitude(middle=lambda n: (n - 1) / 2, turn=2 * np.pi, odd=np.sin):
    def answer(taps, f):
        wave = np.cos if taps[0] == taps[-1] else odd
        return taps @ wave(turn * f * (middle(len(taps)) - np.arange(len(taps))))

    return [answer]


def cases():
    yield "2.1", [19, 0.984, 9.5], "That is the order"
    yield "2.1", [10, 0.984, 9.5], "half a period"
    yield "2.1", [40, 0.984, 9.5], "a shorter average"
    yield "2.1", [50, 0.984, 9.5], "fs/N hertz"
    yield "2.1", [20, 19.67, 9.5], "divides by N"
    yield "2.1", [20, 0.984, 10], "not at N/2"
    yield "2.2", [[1, 3, -3, -1], 4], "one half"
    yield "2.2", [[1, -3, -3, 1], 2], "must alternate"
    yield "2.2", [[1, -3, 3, -1], 2], "zero at f = 0.5"
    yield "2.2", [[-1, 3, -3, 1], 3], "odd length"
    yield "2.2", [IIR([], [0.5], 1), 4], "as a list"
    four = [1, 0, 4.25, 0, 1]
    yield "2.3", [np.poly([0.5j, -0.5j, 1]), 4], "needs its reciprocal"
    yield "2.3", [np.convolve(four, [1, 1]), 2], "put one at −1"
    yield "2.3", [[1, -1], 4], "no zero at 0.5j"
    yield "2.3", [np.convolve(four, [1, -2, 1]), 1], "a shorter filter"
    yield "2.3", [np.convolve(four, [-2, 2]), 2], "equal, or opposite"
    yield "2.3", [np.convolve(four, [1, -1]), "III"], "not type 3"
    yield "2.3", [[0, 0], 4], "passes nothing"
    yield "2.3", [IIR([], [0.5], 1), 4], "for an FIR filter"
    triangle = np.convolve(np.ones(16), np.ones(16)) / 256
    yield "2.4", [np.ones(16) / 256, -26, 15], "the taps convolve"
    yield "2.4", [triangle, -13.1, 15], "doubles in decibels"
    yield "2.4", [triangle, 26, 15], "negative below 1"
    yield "2.4", [FIR(triangle), -26, 7.5], "Delays in cascade add"
    yield "2.4", [triangle, -26, 16], "not by N/2"
    yield "2.5", [0.995, 127], "real part"
    yield "2.5", [1, 100], "where it was"
    yield "2.5", [1, 0.1], "radians per sample"
    yield "2.6", [lambda taps, f: abs(FIR(taps).response(f))], "the magnitude"
    yield "2.6", amplitude(middle=lambda n: n / 2), "not N/2"
    yield "2.6", amplitude(middle=lambda n: (n - 1) // 2), "not with //"
    yield "2.6", amplitude(turn=-2 * np.pi), "wrong sign"
    yield "2.6", amplitude(turn=1), "factor 2π"
    yield "2.6", amplitude(odd=np.cos), "wrong for type 3 and type 4"
    yield "2.7", [32, 5], "too short"
    yield "2.7", [41, 6], "no padding"
    yield "2.7", [128, 20], "a smaller size"
    yield "2.7", [64, 20], "the whole of fs"
    yield "2.7", [64, 11], "Count from k = 0"
    yield "2.8", [2, 4, 3, 2], "band-stop filter: it has a forced zero at f = 0.5"
    yield "2.8", [4, 4, 3, 2], "forced zero at f = 0."
    yield "2.8", [1, 1, 3, 2], "whole number of samples"
    yield "2.8", [1, 4, 1, 2], "no quarter-turn"
    yield "2.8", [1, 4, 4, 2], "and a half"
    yield "2.8", [1, 4, 3, 4], "adds a quarter-turn"
    yield "2.9", [fir.moving_average(4)], "stop band reaches only"
    yield "2.9", [np.poly([-1] * 8) / 256], "pass band varies"
    yield "2.6", [lambda taps, f: FIR(taps).amplitude(f)], "fdlib does the work"
    yield "2.10", [4.1, 1998.1], "the rise"
    yield "2.10", [2.99, 1999.14], "both delays"
    yield "2.10", [2.99, 1998.65], "half a year late"
    yield "2.10", [2.99, 1997.65], "half a year early"
