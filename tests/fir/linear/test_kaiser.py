from dataclasses import replace

import numpy as np
import pytest
from scipy import signal

from fdlib import DesignError, Spec, design, fir
from fdlib.errors import gathered


def random_spec(seed):
    rng = np.random.default_rng(seed)
    kind = ["lowpass", "highpass", "bandpass", "bandstop"][seed % 4]
    fs = [1, 48_000, 0.3][seed % 3]
    spans = rng.uniform(1, 3, 3 if seed % 4 < 2 else 5)
    edges = np.cumsum(spans)[:-1] / spans.sum() * fs / 2
    first, second = edges if len(edges) == 2 else (edges[[0, 3]], edges[[1, 2]])
    passband, stopband = (first, second) if kind in ("lowpass", "bandstop") else (second, first)
    return Spec(kind, passband, stopband, 10 ** rng.uniform(-2, 0.5), rng.uniform(10, 90), fs)


def scipy_taps(spec, length, beta):
    cutoffs = np.mean(spec.transitions, axis=1)
    passes_zero = spec.passbands[0][0] == 0
    return signal.firwin(
        length, cutoffs, window=("kaiser", beta), pass_zero=passes_zero, scale=False, fs=spec.fs
    )


def some_beta_passes(spec, length):
    """By brute force, with nothing from the library but the specification."""
    n = np.arange(length) - (length - 1) / 2
    betas = np.arange(0, 12, 0.02)[:, None]
    windows = np.i0(betas * np.sqrt(1 - (n / max(n[-1], 1e-9)) ** 2)) / np.i0(betas)
    taps = scipy_taps(spec, length, 0) * windows

    def gains(bands):
        f = np.concatenate([np.linspace(*band, 400) for band in bands]) / spec.fs
        return np.abs(taps @ np.cos(2 * np.pi * np.outer(n, f)))

    passing = gains(spec.passbands)
    height = np.maximum(passing.max(axis=1), 1) / np.minimum(passing.min(axis=1) + 1e-30, 1)
    quiet = gains(spec.stopbands).max(axis=1) <= spec.stopband_deviation
    return (quiet & (20 * np.log10(height) <= spec.ripple_db)).any()


@pytest.mark.parametrize("seed", range(16))
def test_the_design_is_a_kaiser_filter_that_passes_and_no_shorter_one_does(seed):
    spec = random_spec(seed)
    f = design(spec, "Kaiser")
    assert spec.check(f) and f.fs == spec.fs
    assert f.taps == pytest.approx(scipy_taps(spec, f.length, f.beta), abs=1e-14)
    step = 2 if spec.kind in ("highpass", "bandstop") else 1
    assert not any(some_beta_passes(spec, n) for n in range(f.length - step, 0, -step)[:12])


@pytest.mark.parametrize(
    "spec",
    [
        Spec.highpass(0.102, 0.1, ripple_db=0.1, attenuation_db=100),
        Spec.lowpass(20, 60, ripple_db=1, attenuation_db=40, fs=48_000),
        Spec.lowpass(0.1, 0.2, ripple_db=1e-9, attenuation_db=240),
        Spec.bandpass((0.2, 0.20001), (0.1, 0.21), ripple_db=3, attenuation_db=60),
        Spec.bandstop((0.1, 0.4), (0.25, 0.25001), ripple_db=0.1, attenuation_db=120),
        Spec.lowpass(1e-6, 0.499999, ripple_db=0.1, attenuation_db=100),
        Spec.lowpass(0.2, 0.201, ripple_db=6, attenuation_db=10),
        Spec.highpass(0.3, 0.2, ripple_db=60, attenuation_db=1),
    ],
)
def test_extreme_specifications_are_met_near_the_estimate_or_below(spec):
    f = design(spec, "kaiser")
    assert spec.check(f) and f.length <= 1.12 * f.estimated_length


def test_the_estimate_is_scipys():
    for level in (25, 45, 50.5, 120):
        spec = Spec.lowpass(0.1, 0.15, ripple_db=3, attenuation_db=level)
        assert fir.kaiser_estimate(spec) == pytest.approx(signal.kaiserord(level, 0.1))


@pytest.mark.parametrize(
    ("stopband", "level", "cause"),
    [
        (0.1 + 1e-9, 60, "limit is 100001"),
        (0.1 + 1e-16, 60, "too narrow"),
        (0.2, 300, "rounding"),
        (0.1005, 240, "at most 209"),
    ],
)
def test_absurd_specifications_are_refused(stopband, level, cause):
    with pytest.raises(DesignError, match=cause):
        design(Spec.lowpass(0.1, stopband, ripple_db=1, attenuation_db=level), "kaiser")


def test_a_length_that_only_just_passes_is_found():
    spec = Spec.highpass(0.01984, 0.00544, ripple_db=0.0121, attenuation_db=73)
    assert design(spec, "kaiser").length == 327


@pytest.mark.parametrize("seed", range(8))
def test_asking_for_just_what_a_design_reached_needs_no_more_taps(seed):
    spec = replace(random_spec(seed), ripple_db=1, attenuation_db=50 + 5 * seed)
    f = design(spec, "kaiser")
    tight = replace(spec, attenuation_db=spec.check(f).attenuation_db - 0.01)
    assert design(tight, "kaiser").length <= f.length


@pytest.mark.parametrize("seed", range(8))
def test_a_peak_in_a_transition_band_never_passes_in_silence(seed):
    edges = np.array([2313.6, 3945.6, 4056, 11208]) * (1 + 0.012 * seed * np.array([-1, 0, 1, 2]))
    spec = Spec.bandpass(edges[1:3], edges[::3], ripple_db=1.29, attenuation_db=15, fs=48000)
    with gathered() as held:
        f = design(spec, "kaiser")
    at, response = signal.freqz(f.taps, worN=8192, fs=48000)
    gain, passing = np.abs(response), (edges[1] <= at) & (at <= edges[2])
    peaks = gain.max() > min(gain[passing].min(), 1) * 10 ** (1.3 / 20)
    assert peaks == bool(held) and (peaks or seed)
