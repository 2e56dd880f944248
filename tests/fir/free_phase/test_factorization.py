"""Spectral factors, minimum-phase versions and maximally flat filters."""

import numpy as np
import pytest
from scipy import signal, special

from fdlib import FIR, DesignError, DesignWarning, fir


def magnitude(taps):
    return abs(np.fft.rfft(taps, 1 << 16))


def with_zeros(zeros):
    return np.poly(np.append(zeros, np.conj(zeros))).real


@pytest.mark.parametrize("seed", range(5))
def test_known_zeros_are_recovered(seed):
    rng = np.random.default_rng(seed)
    turns = np.exp(1j * (np.arange(6) + rng.uniform(0.3, 0.7, 6)) * np.pi / 6)
    radii = rng.permutation(np.append(rng.uniform(0.5, 0.95, 4), [1, 1]))
    minimum = with_zeros(radii * turns)
    mixed = with_zeros(radii ** np.array([1, -1] * 3) * turns) * np.prod(radii[1::2] ** 2)
    assert fir.minimum_phase_version(FIR(-mixed)).taps == pytest.approx(minimum, abs=1e-10)
    squared = FIR(np.convolve(mixed, mixed[::-1]))
    assert fir.spectral_factor(squared).taps == pytest.approx(minimum, abs=1e-5)


def test_double_zeros_on_the_circle_keep_the_stop_band():
    taps = signal.remez(649, [0, 0.1, 0.1115, 0.5], [1, 0], weight=[1, 1e5], grid_density=64)
    taps[324] += FIR(taps).gain_range(0.1115)[1]
    factor = fir.spectral_factor(FIR(taps))
    assert factor.gain_range(0.1115)[1] ** 2 == pytest.approx(FIR(taps).gain_range(0.1115)[1], 1e-5)
    assert np.convolve(factor.taps, factor.taps[::-1]) == pytest.approx(taps, abs=1e-14)


def test_a_lift_that_falls_a_little_short_is_made_up():
    taps = signal.remez(41, [0, 0.1, 0.15, 0.5], [1, 0], grid_density=512)
    ripple, centre = FIR(taps).gain_range(0.15)[1], np.eye(41)[20]
    exact = fir.spectral_factor(FIR(taps + (1 - 1e-5) * ripple * centre))
    with pytest.warns(DesignWarning, match="has been lifted"):
        short = fir.spectral_factor(FIR(taps + 0.98 * ripple * centre))
    assert short.taps == pytest.approx(exact.taps, abs=1e-3)


@pytest.mark.parametrize("order", [0, 1, 2, 10])
def test_a_zero_of_high_order_keeps_its_magnitude(order):
    taps = special.comb(2 * order, np.arange(2 * order + 1)) / 4**order
    factor = fir.spectral_factor(FIR(taps, fs=8000))
    assert magnitude(factor.taps) ** 2 == pytest.approx(magnitude(taps), abs=1e-11)
    assert factor.fs == 8000


@pytest.mark.parametrize(
    "taps",
    [
        signal.firwin(41, 0.5),
        signal.firwin(120, 0.3, window="blackman"),
        signal.firwin(151, 0.3, window=("kaiser", 20)),
        signal.firwin(3001, 0.1, window=("kaiser", 10)),
        signal.remez(30, [0.05, 0.5], [1], type="hilbert"),
        np.random.default_rng(0).normal(size=200),
        np.array([0, 0, 1e-200, 3e-200, 0]),
    ],
    ids=len,
)
def test_the_version_has_the_same_magnitude_and_the_earliest_energy(taps):
    f, scale = fir.minimum_phase_version(FIR(taps)), abs(taps).max()
    assert f.length == len(taps) and f.taps[0] > 0
    new, old = f.taps / scale, taps / scale
    assert magnitude(new) == pytest.approx(magnitude(old), abs=1e-11 * magnitude(old).max())
    assert (np.cumsum(new**2 - old**2) > -1e-9).all()
    # By Jensen's formula, only with no zero outside is h(0) the geometric mean of the magnitude.
    between = abs(np.fft.fft(old * np.exp(-1j * np.arange(len(old)) / 2**20), 1 << 20))
    assert new[0] == pytest.approx(np.exp(np.log(between).mean()), rel=5e-3)


@pytest.mark.parametrize("taps", [special.comb(20, range(21)), np.ones(16), [3.0], [0.0, 0.0]])
def test_a_filter_that_has_minimum_phase_already_is_left_alone(taps):
    assert fir.minimum_phase_version(FIR(taps)).taps == pytest.approx(taps, rel=1e-12)


def test_a_long_measured_response_keeps_its_magnitude():
    taps = np.random.default_rng(0).normal(size=6000) * np.exp(-np.arange(6000) / 1000)
    f = fir.minimum_phase_version(FIR(taps))
    assert magnitude(f.taps) == pytest.approx(magnitude(taps), abs=1e-6 * magnitude(taps).max())
    assert (np.cumsum(f.taps**2 - taps**2) > -1e-4).all()


def test_the_flat_filter_of_length_6_is_daubechies():
    a, b = np.sqrt(10), np.sqrt(5 + 2 * np.sqrt(10))
    first = np.array([1 + a + b, 5 + a + 3 * b, 10 - 2 * a + 2 * b])
    taps = np.append(first, (first - [2 * b, 6 * b, 4 * b])[::-1]) / 32
    assert fir.maximally_flat_minimum_phase(6, flatness=3).taps == pytest.approx(taps, abs=1e-14)


@pytest.mark.parametrize(("length", "zeros"), [(2, 1), (21, 1), (21, 20), (201, 140), (600, 200)])
def test_the_flat_filter_has_herrmanns_squared_magnitude(length, zeros):
    f = fir.maximally_flat_minimum_phase(length, flatness=zeros)
    x = np.sin(np.pi * np.fft.rfftfreq(1 << 16)) ** 2
    expected = special.betainc(zeros, length - zeros, 1 - x)
    assert magnitude(f.taps) ** 2 == pytest.approx(expected, abs=1e-10)


def test_the_flat_filter_finds_its_edge():
    f = fir.maximally_flat_minimum_phase(201, 1000, fs=8000)
    assert abs(f.response(1010)) < 0.5**0.5 < abs(f.response(990))


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: fir.spectral_factor(FIR([1, 1, 1])), "falls to -1 at frequency 0.5"),
        (lambda: fir.spectral_factor(FIR([1, 1])), "odd length"),
        (lambda: fir.spectral_factor(FIR([1, 5, 2])), "symmetric"),
        (lambda: fir.spectral_factor([1, 2, 1]), "type FIR"),
        (lambda: fir.minimum_phase_version(None), "type FIR"),
        (lambda: fir.minimum_phase_version(FIR(np.ones(200_000))), "limit"),
        (lambda: fir.maximally_flat_minimum_phase(9), "either"),
        (lambda: fir.maximally_flat_minimum_phase(9, 0.2, flatness=3), "either"),
        (lambda: fir.maximally_flat_minimum_phase(9, flatness=9), "at most 8"),
        (lambda: fir.maximally_flat_minimum_phase(9, 1000), "pass the sampling rate"),
        (lambda: fir.maximally_flat_minimum_phase(10**6, 0.2), "length"),
    ],
)
def test_bad_requests(call, cause):
    with pytest.raises(DesignError, match=cause):
        call()
