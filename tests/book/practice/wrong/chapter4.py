"""Plausible wrong answers to the exercises of chapter 4, and what must be said of each."""

import warnings

import numpy as np

from fdlib import FIR, Band, fir, iir
from fdlib.book import recordings

BANDPASS = [Band(0, 0.1, 0, 10), Band(0.15, 0.28, 1), Band(0.33, 0.5, 0, 10)]


def from_zeros(kept, scale):
    def answer(zeros, value):
        c = np.poly(kept(list(zeros))[: len(zeros) // 2]).real
        return c * scale(c, value)

    return answer


def inner(zeros):
    return sorted(zeros, key=abs)


def to_the_gain(c, value):
    return np.sqrt(value) / sum(c)


def side(row_sign=-1, b_sign=-1, turn=2 * np.pi, power=1):
    def answer(length, f, target, weight, u):
        row = np.cos(2 * np.pi * f * np.arange(length) + turn * u)
        b = target.real * np.cos(turn * u) + target.imag * np.sin(turn * u)
        return row_sign * weight**power * row, b_sign * weight**power * b

    return answer


def fit(power=0.5, sign=-1, unsplit=None):
    def answer(length, f, target, weight):
        a = np.diag(weight**power) @ np.exp(sign * 2j * np.pi * np.outer(f, range(length)))
        b = weight**power * target
        if unsplit:
            return unsplit(np.linalg.pinv(a) @ b)
        return np.linalg.pinv(np.r_[a.real, a.imag]) @ np.r_[b.real, b.imag]

    return answer


def lowpass(weight):
    return [Band(0, 0.15, 1), Band(0.225, 0.5, 0, weight)]


def cases():
    yield "4.1", [0.625, 2.5], "reversed taps"
    yield "4.1", [-1.5, 0.375], "negative real axis"
    yield "4.1", [0.38, 0.5], "two equal taps"
    yield "4.2", [[[1, 5, 6]]], "There are more"
    yield "4.2", [[[5, 6, 1]]], "another magnitude"
    yield "4.2", [[[1, 5, 6], [-1, -5, -6]]], "listed already"
    yield "4.2", [[1, 5, 6]], "list of three taps"
    yield "4.3", [[2, -3]], "maximum phase"
    yield "4.3", [[3, 2]], "sign of a₁"
    yield "4.3", [[-3, 2]], "Change both signs"
    yield "4.4", [from_zeros(lambda z: inner(z)[::-1], to_the_gain)], "outer zeros"
    yield "4.4", [from_zeros(list, to_the_gain)], "first half"
    yield "4.4", [from_zeros(inner, lambda c, value: 1)], "still 1"
    yield "4.4", [from_zeros(inner, lambda c, value: value / sum(c))], "take its root"
    yield "4.4", [from_zeros(inner, lambda c, value: np.sqrt(value / sum(c**2)))], "plain sum"

    good = fir.minimum_phase(31, lowpass(10))
    yield "4.5", [10, good], "final filter"
    yield "4.5", [20_000, good], "One factor of 2"
    yield "4.5", [10_000, good], "Two factors of 2"
    yield "4.5", [1 / 40_000, good], "upside down"
    yield "4.5", [40_000, fir.remez(61, lowpass(40_000))], "look like the prototype"
    yield "4.5", [40_000, fir.minimum_phase(31, lowpass(1))], "stop band reaches only"
    yield "4.5", [40_000, good.taps[::-1]], "zeros outside"
    yield "4.5", [40_000, fir.minimum_phase(33, lowpass(10))], "allows only 31"

    average = fir.moving_average(8)
    yield "4.6", [0, average], "does not mean no delay"
    yield "4.6", [4, average], "seven zeros"
    yield "4.6", [3.5, average], "must be lower"
    yield "4.6", [3.5, FIR(average.taps / 2)], "Scale the filter"
    yield "4.6", [3.5, iir.butterworth(2, 0.05)], "FIR filter"
    yield "4.7", [23], "odd"
    yield "4.7", [22], "rounded down"
    yield "4.7", [46], "not 2π/m"
    yield "4.8", [side(1, 1)], "Both signs"
    yield "4.8", [side(b_sign=1)], "sign of b"
    yield "4.8", [side(turn=-2 * np.pi)], "other way"
    yield "4.8", [side(power=0)], "weight is missing"
    yield "4.8", [side(turn=1)], "radians"
    yield "4.9", [fit(power=1)], "square root"
    yield "4.9", [fit(power=0)], "ignores the weights"
    yield "4.9", [fit(unsplit=np.array)], "taps are complex"
    yield "4.9", [fit(unsplit=np.real)], "kept their real parts"
    yield "4.9", [fit(sign=1)], "minus the sine"

    between = fir.complex_chebyshev(12, Band(0, 0.4, 1), delay=5.3)
    yield "4.10", [between.taps[::-1], 0.81], "delay is about 5.7"
    yield "4.10", [np.sinc(np.arange(12) - 5.3), 0.81], "error reaches"
    yield "4.10", [between, 0.59], "real part"
    yield "4.10", [between, 1], "response of zero"
    yield "4.11", [fir.complex_chebyshev(31, BANDPASS, delay=12)], "error reaches 0.076"
    yield "4.11", [fir.remez(71, BANDPASS)], "delay is about 35"
    with warnings.catch_warnings(action="ignore"):
        too_long = fir.complex_chebyshev(91, BANDPASS, delay=12)
    yield "4.11", [too_long], "between them"

    near, far = (FIR(recordings.ear(azimuth).samples) for azimuth in (60, -60))
    yield "4.12", [far.taps[:64], 23], "energy forward"
    yield "4.12", [fir.minimum_phase_version(near).taps[:64], 23], "right ear"
    yield "4.12", [fir.minimum_phase_version(far), 23], "allows only 64"
    yield "4.12", [fir.minimum_phase_version(far).taps[:64], 61], "whole delay"
    yield "4.13", [[0, -7, -1, 14, 1]], "Limit the boost"
    yield "4.13", [[-1.4, -8.4, -2.4, 6, -0.4]], "median"
    yield "4.13", [[0, -6, -1, 6, 1]], "a cut is safe"
