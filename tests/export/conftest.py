import numpy as np
import pytest
from scipy import signal

from fdlib import FIR, IIR


@pytest.fixture
def rng():
    return np.random.default_rng(5)


@pytest.fixture
def hard_signal(rng):
    """Noise, both extremes held and alternating, a fading ramp and silence, for any word length."""

    def make(bits=16, count=200):
        top = 2 ** (bits - 1)
        extremes = np.array([-top, top - 1])
        return np.concatenate([
            rng.integers(-top, top, count), np.repeat(extremes, 40), np.tile(extremes, 20),
            rng.choice(extremes, 60), -top >> np.arange(bits), np.zeros(30, int),
        ])  # fmt: skip

    return make


@pytest.fixture
def lowpass():
    return FIR(signal.remez(21, [0, 0.33, 0.37, 0.5], [1, 0]))


@pytest.fixture
def elliptic():
    return IIR(*signal.ellip(5, 0.5, 40, 0.4, output="zpk"))
