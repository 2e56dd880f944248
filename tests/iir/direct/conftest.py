"""Known filters for the fitting methods to recover."""

import numpy as np
import pytest
from scipy import signal

from fdlib import IIR


def scattered(m, n, seed):
    rng = np.random.default_rng(seed)

    def roots(count, reach):
        upper = rng.uniform(0.3, reach, count // 2) * np.exp(1j * rng.uniform(0.1, 3, count // 2))
        real = rng.uniform(-0.9, 0.9, count % 2)
        return np.concatenate([upper, upper.conj(), real, np.zeros(max(m, n) - count)])

    return (m, n), IIR(roots(m, 1.5), roots(n, 0.95), 1.3)


SPREAD = {
    "butterworth": ((4, 4), IIR(*signal.butter(4, 0.3, output="zpk"))),
    "elliptic": ((6, 6), IIR(*signal.ellip(6, 1, 60, 0.4, output="zpk"))),
    "high-pass": ((5, 5), IIR(*signal.cheby2(5, 40, 0.6, "high", output="zpk"))),
    "double pole": ((1, 4), IIR([0, 0, 0, -0.5], [0.8] * 4, 1)),
    "all poles": scattered(0, 5, 3),
    "all zeros": scattered(5, 0, 3),
    "more poles": scattered(3, 7, 1),
    "more zeros": scattered(8, 3, 2),
}
CROWDED = {
    "narrow butterworth": ((8, 8), IIR(*signal.butter(8, 0.04, output="zpk"))),
    "narrow elliptic": ((10, 10), IIR(*signal.ellip(10, 0.5, 80, 0.1, output="zpk"))),
    "band-pass": ((12, 12), IIR(*signal.cheby1(6, 1, [0.2, 0.25], "bandpass", output="zpk"))),
    "order 20": scattered(20, 20, 4),
}


@pytest.fixture(params=SPREAD)
def easy(request):
    """Orders and a filter whose poles a few samples can fix."""
    return SPREAD[request.param]


@pytest.fixture(params=SPREAD | CROWDED)
def known(request):
    return (SPREAD | CROWDED)[request.param]


@pytest.fixture
def distance():
    """The largest difference of two responses, relative to the second's peak."""
    at = np.linspace(0, 0.5, 2001)

    def between(f, g):
        wanted = g.response(at * g.fs)
        return np.abs(f.response(at * f.fs) - wanted).max() / np.abs(wanted).max()

    return between
