"""Plausible wrong answers to chapter 6's exercises, and what must be said of each."""

import numpy as np
from numpy.fft import fft, rfft
from scipy.signal import freqz, lfilter

from fdlib import IIR


def blocker(r):
    return [IIR([1], [r], (1 + r) / 2)]


def wall(c):
    return np.r_[1, np.zeros(19), c]


def wrapping(b, a, x):
    y = np.zeros(len(x))
    for n in range(len(x)):
        y[n] = sum(b[k] * x[n - k] for k in range(len(b)))
        y[n] -= sum(a[k] * y[n - k] for k in range(1, len(a)))
    return y


def notch(r, frequency=0.05, gain=1):
    zeros = np.exp(2j * np.pi * frequency * np.array([1, -1]))
    return [IIR(zeros, r * zeros, gain)]


def cases():
    yield "6.1", [0.99655, 4000], "in power"
    yield "6.1", [1e-6, 4000], "in samples"
    yield "6.1", [0.99914, 4000], "rings for a whole second"
    yield "6.1", [0.99827, 8000], "second's worth"
    yield "6.2", [IIR([-1], [0.97], 1)], "the point z = 1"
    yield "6.2", [IIR([1], [0.9686], 1)], "Scale the filter"
    yield "6.2", blocker(0.995), "2πf and not f"
    yield "6.2", blocker(0.9), "towards the zero"
    yield "6.2", blocker(0.98), "away from the zero"
    yield "6.2", blocker(1.03), "unstable"
    yield "6.2", notch(0.9), "allows only 1"
    yield "6.3", [[True, True, False], 0.9], "1, -1.9, 0.89"
    yield "6.3", [[True, False, True], 0.9], "1, 0.5, -0.6"
    yield "6.3", [["yes", "no", "no"], 0.9], "each True or False"
    yield "6.3", [[True, False, False], 1], "top of the triangle"
    yield "6.3", [[True, False, False], 0.9025], "still inside"
    weak = ([1], wall(0.5))
    yield "6.4", [wall(-0.5), weak], "echo of the echo"
    yield "6.4", [([1], wall(-0.5)), weak], "signs of the feedback"
    yield "6.4", [weak, ([1], wall(2))], "unstable"
    yield "6.4", [weak, weak], "flat, but it is 2"
    yield "6.4", [weak, wall(-2)], "should be 1 everywhere"
    yield "6.5", [[1] * 12, 0.01], "the pole alone"
    yield "6.5", [[1, *[0] * 7, -1, 0, 0, 0], 0.01], "the numerator alone"
    yield "6.5", [[1] * 9 + [0] * 3, 0.01], "already 0"
    yield "6.5", [[1] * 8 + [0] * 4, 0], "never takes it out"
    yield "6.6", [lambda b, a, x: lfilter(b, np.r_[1, -a[1:]], x)], "signs of the feedback"
    yield "6.6", [lfilter], "scipy does the work"
    yield "6.6", [lambda b, a, x: IIR.from_polynomials(b, a).apply(x)], "fdlib does the work"
    yield "6.6", [wrapping], "x[-1] is the last sample"
    yield "6.6", [lambda b, a, x: lfilter(b, a[:2], x)], "wrong for more poles than zeros"
    yield "6.7", [lambda b, a, n: abs(fft(b, n) / fft(a, n))], "with its phase"
    yield "6.7", [lambda b, a, n: fft(a, n) / fft(b, n)], "changed places"
    yield "6.7", [lambda b, a, n: rfft(b, n) / rfft(a, n)], "not rfft"
    yield "6.7", [lambda b, a, n: fft(lfilter(b, a, np.eye(n)[0]))], "loses the tail"
    yield "6.8", [[1.25, -2], [0.615, 0.385]], "values of z⁻¹"
    yield "6.8", [[-0.8, 0.5], [0.615, 0.385]], "wrong sign"
    yield "6.8", [[0.8, -0.5], [0.769, -0.769]], "a sample late"
    yield "6.8", [[-0.5, 0.8], [0.615, 0.385]], "reverse order"
    minimum, all_pass = ([-2, 1], [1, -0.8]), ([-0.5, 1], [1, -0.5])
    yield "6.9", [([1, -2], [1, -0.8]), [1]], "bring inside"
    yield "6.9", [([1, -0.5], [1, -0.8]), ([1, -2], [1, -0.5])], "from 2 to 2"
    yield "6.9", [([1, -0.5], [1, -0.8]), all_pass], "-0.5 times H"
    yield "6.9", [minimum, ([0.5, 1], [1, 0.5])], "must cancel the zero"
    yield "6.9", [minimum, ([1, -0.5], [-0.5, 1])], "unstable"
    yield "6.10", notch(0.988, frequency=0.1), "The gain at 50 Hz"
    yield "6.10", notch(0.988, gain=2), "Far from the notch"
    yield "6.10", notch(0.95), "too wide"
    yield "6.10", notch(0.999), "too near the circle"
    yield "6.7", [lambda b, a, n: freqz(b, a, n, whole=True)[1]], "scipy does the work"
    yield "6.11", [0.99808, 0.05], "not 8000"
    yield "6.11", [0.99904, 0.0208], "Take abs"
    yield "6.11", [0.99904, 69], "Scale the input"
