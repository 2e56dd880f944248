"""What is drawn reaches each band's peak and every notch, judged by SciPy on a far finer grid."""

import numpy as np
import pytest
from matplotlib import pyplot
from scipy import signal

import fdlib
from fdlib import FIR, IIR, Spec, design, fir, iir
from fdlib.figures import sampling, views


def drawn(panel):
    return panel.series[-1].x, panel.series[-1].y


def greatest(x, y, low, high):
    return np.nanmax(y[(x >= low) & (x <= high)])


@pytest.mark.parametrize("seed", range(24))
def test_a_narrow_band_pass_reaches_the_peak_of_each_band(seed):
    rng = np.random.default_rng(seed)
    centre, width = rng.uniform(200, 20000), 10 ** rng.uniform(-0.5, 1.5)
    spec = Spec.bandpass(
        (centre - width, centre + width), (centre - 3 * width, centre + 3 * width),
        ripple_db=rng.uniform(0.1, 3), attenuation_db=rng.uniform(30, 80), fs=48000,
    )  # fmt: skip
    f = design(spec, ["elliptic", "chebyshev", "butterworth", "inverse_chebyshev"][seed % 4])
    x, y = drawn(views.decibels(f, spec=spec))
    fine = np.r_[np.linspace(0, 24000, 20001), centre + width * np.linspace(-40, 40, 40001)]
    fine = np.union1d(fine, spec.edges)
    truth = 20 * np.log10(abs(signal.sosfreqz(f.sos, fine, fs=48000)[1]) + 1e-300)
    for band in spec.passbands + spec.stopbands:
        assert greatest(x, y, *band) == pytest.approx(greatest(fine, truth, *band), abs=0.1)


@pytest.mark.parametrize("seed", range(8))
def test_a_very_long_filter_reaches_the_peak_of_each_band(seed):
    rng = np.random.default_rng(seed)
    length, edge = 2 * int(10 ** rng.uniform(2.5, 4.3)) + 1, rng.uniform(0.02, 0.4)
    taps = signal.firwin(length, edge, window=("kaiser", rng.uniform(2, 8)), fs=1)
    spec = Spec.lowpass(edge - 3 / length, edge + 3 / length, ripple_db=1, attenuation_db=40)
    x, y = drawn(views.decibels(FIR(taps), spec=spec))
    size = 1 << (64 * length).bit_length()
    fine = np.append(np.fft.rfftfreq(size), spec.edges)
    response = np.append(np.fft.rfft(taps, size), signal.freqz(taps, 1, spec.edges, fs=1)[1])
    truth = 20 * np.log10(abs(response) + 1e-300)
    for band in spec.passbands + spec.stopbands:
        assert greatest(x, y, *band) == pytest.approx(greatest(fine, truth, *band), abs=0.1)
    assert len(x) < 13_000


@pytest.mark.parametrize("seed", range(12))
def test_every_notch_is_drawn_to_the_floor(seed):
    rng = np.random.default_rng(seed)
    nulls = rng.uniform(20, 23000, 3)
    first, second, third = (iir.notch(at, 10 ** rng.uniform(-2, 1), fs=48000) for at in nulls)
    f = first * second * third
    spec = Spec.lowpass(23500, 23900, ripple_db=1, attenuation_db=20, fs=48000)
    short = FIR(f.polynomials()[0], fs=48000)
    for panel in (views.decibels(f), views.passband(f, spec), views.decibels(short)):
        x, y = drawn(panel)
        assert all(y[abs(x - null) < 0.5].min() < -80 for null in nulls)


def test_a_notch_in_a_long_fir_filter_is_drawn():
    n = np.arange(30001) - 15000
    taps = (n == 0) - 2 * np.cos(2 * np.pi * 0.123456 * n) * np.hanning(30001) / 15000
    x, y = drawn(views.decibels(FIR(taps)))
    assert y.min() < -60 and x[y.argmin()] == pytest.approx(0.123456, abs=1e-6)


def test_a_long_average_shows_its_side_lobes():
    x, y = fdlib.plot(fir.moving_average(40000)).axes[0].lines[0].get_data()
    pyplot.close("all")
    assert greatest(x, y, 1 / 40000, 0.5) == pytest.approx(-13.26, abs=0.01)
    assert greatest(x, y, 0.49, 0.5) == pytest.approx(-20 * np.log10(40000), abs=0.1)


def test_a_sharp_all_pass_shows_its_delay():
    poles = 0.99999 * np.exp([0.7j, -0.7j])
    delay = drawn(views.group_delay(IIR(1 / poles, poles, 1)))[1]
    assert delay.max() == pytest.approx(1.99999 / 0.00001, rel=1e-3)


def test_a_band_beyond_nyquist_shows_the_images_of_a_notch():
    x, y = drawn(views.decibels(iir.notch(50, 1, fs=48000), band=(-24000, 72000)))
    assert np.unique(x[y < -80].round()).tolist() == [-50, 50, 47950, 48050]


def test_an_outline_keeps_each_extreme():
    y = np.random.default_rng(0).standard_normal(10_000)
    y[:7] = np.nan
    kept = set(sampling.outline(y, 100))
    for pick in (np.nanargmin, np.nanargmax):
        assert set(100 * np.arange(100) + pick(y.reshape(100, 100), axis=1)) <= kept
    assert len(kept) <= 202
