"""Second-order sections and the gain, at orders where the obvious methods fail."""

import math
import pickle
from fractions import Fraction

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import signal

from fdlib import IIR, DesignError, iir
from fdlib.filters.products import Gain

LONG = {
    "butterworth 60": lambda: iir.butterworth(60, 0.1),
    "butterworth 300": lambda: iir.butterworth(300, 0.2, kind="highpass"),
    "chebyshev 60": lambda: iir.chebyshev(60, 0.2, ripple_db=0.1),
    "inverse chebyshev 61": lambda: iir.inverse_chebyshev(61, 0.2, attenuation_db=120),
    "wide band-pass 120": lambda: iir.butterworth(60, (0.02, 0.4), kind="bandpass"),
    "wide band-stop 122": lambda: iir.butterworth(61, (0.05, 0.4), kind="bandstop"),
}


@pytest.mark.parametrize("name", LONG)
def test_long_cascades_filter_as_their_roots_say(name):
    f, size = LONG[name](), 2**17
    x = np.random.default_rng(0).normal(size=2000)
    exact = np.fft.irfft(np.fft.rfft(x, size) * f.response(np.fft.rfftfreq(size)))
    assert_allclose(f.apply(x), exact[: len(x)], atol=1e-10)


@pytest.mark.parametrize("name", LONG)
def test_the_signal_keeps_its_size_along_the_cascade(name):
    sos, at = LONG[name]().sos, np.linspace(0, 0.5, 4001)
    gains = np.abs([signal.freqz(row[:3], row[3:], at, fs=1)[1] for row in sos])
    peaks = np.cumprod(gains, axis=0).max(axis=1)
    assert 0.25 < peaks.min() <= peaks.max() < 4


def test_short_cascades_end_with_the_sharpest_poles_and_their_nearest_zeros():
    sos = iir.elliptic(8, 0.2, ripple_db=0.5, attenuation_db=60).sos
    assert (np.diff(sos[:, 5]) > 0).all()
    assert (np.diff(sos[:, 1] / sos[:, 0]) < 0).all()
    assert (sos[:, 0] == sos[:, 2]).all()  # the zeros are exactly on the unit circle


@pytest.mark.parametrize(
    ("edge", "kind", "centre"),
    [(1e-4, "lowpass", 0), (0.4999, "highpass", 0.5), ((0.24995, 0.25005), "bandpass", 0.25)],
)
def test_a_gain_too_small_for_a_double_is_kept(edge, kind, centre):
    f = iir.butterworth(200, edge, kind=kind)
    assert f.gain_exponent < -1100
    at, expected = np.append(edge, centre), [0.5**0.5] * np.size(edge) + [1]
    assert_allclose(abs(f.response(at)), expected, rtol=1e-8)
    assert_allclose(abs(signal.sosfreqz(f.sos, at, fs=1)[1]), expected, rtol=1e-5)
    assert IIR.from_sos(f.sos).gain_exponent == f.gain_exponent
    assert pickle.loads(pickle.dumps(f)) == f != IIR(f.zeros, f.poles, f.gain)
    with pytest.raises(DesignError, match="sos"):
        f.polynomials()


def test_an_exponent_is_folded_into_a_gain_that_can_hold_it():
    assert IIR([], [0.5], 3, gain_exponent=-2) == IIR([], [0.5], 0.75)
    with pytest.raises(DesignError, match="cannot be spread"):
        IIR([], [0.5], 1, gain_exponent=5000)


def test_long_products_agree_with_exact_arithmetic():
    above, below = np.random.default_rng(1).normal(size=(2, 300)) * [[1e-9], [1e9]]
    exact = math.prod(map(Fraction, above)) / math.prod(map(Fraction, below))
    value, exponent = Gain(1.0).times(above, below)
    assert float(Fraction(value) * Fraction(2) ** exponent / exact) == pytest.approx(1, abs=1e-13)


@pytest.mark.parametrize(
    "f",
    [
        IIR([], [], -2),
        IIR([0.5], [0.1, 0.2, 0.3], 0),
        IIR([1], [1, 1j, -1j], 1),
        IIR([1e18, 2j, -2j], [0, 0, 0, 0, 0], 1e-18),
        IIR([1e70] * 4, [0] * 4, 1e-280),
        IIR([3], [2, -1.5, 0.5j, -0.5j], -1e-250),
    ],
)
def test_awkward_roots_and_gains_give_the_right_sections(f):
    at = [0.05, 0.2, 0.45]
    expected = signal.freqz_zpk(f.zeros, f.poles, f.gain, at, fs=1)[1]
    assert_allclose(signal.sosfreqz(f.sos, at, fs=1)[1], expected, rtol=1e-12)
