"""Optimum-magnitude design, against the three steps, a linear programme and the specification."""

from functools import partial

import numpy as np
import pytest
from scipy import signal
from scipy.optimize import linprog

from fdlib import FIR, Band, DesignError, DesignWarning, Spec, design, fir

LOWPASS = [Band(0, 0.15, 1), Band(0.225, 0.5, 0, 8)]


def decibels(gain):
    return 20 * np.log10(gain)


def is_feasible(length, bands, delta):
    """Whether any squared magnitude with so many cosines fits the bands, on a grid."""
    f = np.union1d(np.linspace(0, 0.5, 800), [(b.low, b.high) for b in bands])
    lower, upper = np.zeros(len(f)), np.full(len(f), np.nan)
    for band in bands:
        inside = (f >= band.low) & (f <= band.high)
        gain, tolerance = band.gain_at(f[inside]), delta / band.weight_at(f[inside])
        lower[inside], upper[inside] = np.maximum(gain - tolerance, 0) ** 2, (gain + tolerance) ** 2
    upper[np.isnan(upper)] = np.nanmax(upper)
    rows = np.cos(2 * np.pi * np.outer(f, np.arange(length))) / upper[:, None]
    limits = np.append(np.ones(len(f)), -lower / upper)
    constraints = np.column_stack([np.vstack([rows, -rows]), -np.ones(len(limits))])
    return linprog(np.eye(length + 1)[-1], constraints, limits, bounds=(None, None)).fun < 1e-9


def test_a_low_pass_is_that_of_the_three_steps():
    linear = signal.remez(21, [0, 0.15, 0.22, 0.5], [1, 0], weight=[1, 10], grid_density=512)
    linear[10] += FIR(linear).gain_range(0.22)[1]
    steps = fir.spectral_factor(FIR(linear))
    low, high = steps.gain_range(0, 0.15)
    weight = (high - low) / 2 / steps.gain_range(0.22)[1]
    f = fir.minimum_phase(11, [Band(0, 0.15, 1), Band(0.22, 0.5, 0, weight)])
    assert f.taps == pytest.approx(steps.taps / ((low + high) / 2), abs=2e-3)
    assert f.deviation == pytest.approx((high - low) / (high + low), rel=1e-4)
    assert len(f.extremal_frequencies) == 12


@pytest.mark.parametrize(
    ("length", "bands"),
    [
        (2, LOWPASS),
        (16, [Band(0, 0.2, 0, 3), Band(0.27, 0.5, 1)]),
        (9, [Band(0, 0.21, 1), Band(0.25, 0.25, 0, 20), Band(0.29, 0.5, 1)]),
        (21, [Band(0, 0.08, 0), Band(0.25, 0.37, 1), Band(0.4, 0.5, 0)]),
        (24, [Band(0, 0.1, 0, 2), Band(0.15, 0.28, 1), Band(0.33, 0.5, 0, 10)]),
        (25, [Band(0, 0.1, 1), Band(0.14, 0.2, 0, 3), Band(0.3, 0.35, 0.5), Band(0.4, 0.45, 2)]),
        (15, [Band(0.05, 0.2, (0.5, 1), (1, 3)), Band(0.25, 0.4, 0)]),
        (14, [Band(0, 0.2, lambda f: 1 / np.sinc(f)), Band(0.26, 0.4, 0), Band(0.4, 0.5, 0, 5)]),
    ],
)
def test_no_filter_does_better(length, bands):
    f = fir.minimum_phase(length, bands)
    assert f.converged and f.length == length and abs(f.zeros).max() < 1 + 1e-6
    for band in bands:
        at = np.linspace(band.low, band.high, 2000)
        error = abs(signal.freqz(f.taps, worN=at, fs=1)[1]) - band.gain_at(at)
        assert abs(band.weight_at(at) * error).max() <= f.deviation * (1 + 1e-5)
    assert is_feasible(length, bands, 1.001 * f.deviation)
    assert not is_feasible(length, bands, 0.98 * f.deviation)


def test_the_corners_of_a_rough_target_are_found():
    knots = np.linspace(0, 0.2, 24)
    gains = 1 + 0.03 * np.random.default_rng(0).uniform(-1, 1, 24)
    rough = Band(0, 0.2, partial(np.interp, xp=knots, fp=gains))
    f = fir.minimum_phase(30, [rough, Band(0.26, 0.5, 0, 5)])
    at_corners = abs(abs(signal.freqz(f.taps, worN=knots, fs=1)[1]) - gains).max()
    assert at_corners == pytest.approx(f.deviation, rel=1e-5)


def test_length_325_keeps_the_promise_of_its_prototype():
    f = fir.minimum_phase(325, [Band(0, 0.1, 1), Band(0.11, 0.5, 0, 20)])
    promised = decibels(f.prototype.gain_range(0.11)[1]) / 2
    assert promised < -82
    assert decibels(f.gain_range(0.11)[1]) == pytest.approx(promised, abs=1e-4)
    assert abs(f.zeros).max() < 1 + 1e-6


def test_a_narrow_pass_band_gives_linear_phase():
    f = fir.minimum_phase(21, [Band(0, 0.001, 1), Band(0.1, 0.5, 0)])
    assert f.taps == pytest.approx(f.taps[::-1], abs=1e-3)


def test_a_ceiling_trades_a_peak_for_ripple():
    bands = [Band(0, 0.08, 0), Band(0.25, 0.37, 1), Band(0.4, 0.5, 0)]
    capped, free = fir.minimum_phase(21, bands), fir.minimum_phase(21, bands, ceiling=3)
    assert capped.gain_range()[1] == pytest.approx(1 + capped.deviation)
    assert free.gain_range()[1] == pytest.approx(3) and free.deviation < capped.deviation


def test_units_and_scales_change_nothing():
    bands, seen = [Band(0, 1200, 1e6, 1e-9), Band(1800, 4000, 0, 8e-9)], []
    f = fir.minimum_phase(np.int64(20), bands, fs=8000, progress=seen.append)
    assert f.taps / 1e6 == pytest.approx(fir.minimum_phase(20, LOWPASS).taps, abs=1e-6)
    assert f.extremal_frequencies[-1] == 4000 and len(seen) == f.iterations


@pytest.mark.parametrize("length", range(10, 40))
def test_an_extremum_at_zero_or_nyquist_is_reported_exactly_there(length):
    f = fir.minimum_phase(length, LOWPASS).extremal_frequencies
    distance = np.minimum(f, 0.5 - f)
    assert (distance == 0).any() and not ((distance > 0) & (distance < 1e-5)).any()


def test_an_exact_fit_is_no_cause_for_a_warning():
    assert fir.minimum_phase(8, Band(0, 0.5, 2)).taps == pytest.approx(2 * np.eye(8)[0], abs=1e-9)


def test_an_optimum_below_rounding_error_warns():
    with pytest.warns(DesignWarning, match="rounding error hides the optimum"):
        f = fir.minimum_phase(200, LOWPASS)
    assert f.length == 200 and not f.converged and f.gain_range(0.225)[1] < 1e-6


def test_a_hard_start_does_not_end_at_a_false_optimum():
    # A trial point between the bands must never be held to the walls of a band.
    bands = [Band(0, 0.046, 0.39), Band(0.231, 0.244, 0, 94571), Band(0.426, 0.5, 1)]
    with pytest.warns(DesignWarning, match="rounding error hides the optimum"):
        f = fir.minimum_phase(25, bands)
    assert f.deviation < fir.minimum_phase(10, bands).deviation < 0.2


@pytest.mark.parametrize("seed", range(4))
def test_more_taps_never_hurt_a_deep_design(seed):
    rng = np.random.default_rng(seed)
    a, b, c = np.array([0.04, 0.22, 0.36]) + rng.uniform(0, 0.02, 3)
    bands = [
        Band(0, a, 0.4),
        Band(a + 0.12, b, 0, 3000),
        Band(b + 0.11, c, 1),
        Band(0.49, 0.5, 0, 3000),
    ]
    deviations = [fir.minimum_phase(length, bands).deviation for length in (16, 22, 27)]
    assert deviations == sorted(deviations, reverse=True)


def test_31_taps_do_the_work_of_38():
    spec = Spec.from_deviations(
        "lowpass", 0.15, 0.225, passband_deviation=0.008, stopband_deviation=0.0009
    )
    assert (design(spec, "minimum_phase").length, design(spec, "equiripple").length) == (31, 38)
    assert not is_feasible(30, spec.bands, 0.008)


@pytest.mark.parametrize(
    "spec",
    [
        Spec.lowpass(0.01, 0.49, ripple_db=20, attenuation_db=1),
        Spec.lowpass(0.226, 0.268, ripple_db=3.5, attenuation_db=115),
        Spec.lowpass(0.1, 0.2, ripple_db=1e-4, attenuation_db=120),
        Spec.highpass(3000, 2500, ripple_db=0.5, attenuation_db=60, fs=8000),
        Spec.bandpass((0.2, 0.3), (0.16, 0.45), ripple_db=0.1, attenuation_db=70),
        Spec.bandstop((0.1, 0.4), (0.24, 0.36), ripple_db=1, attenuation_db=50),
        Spec.bandstop((0.272, 0.454), (0.303, 0.363), ripple_db=2.9, attenuation_db=100),
    ],
)
def test_the_shortest_filter_meets_the_specification_without_a_peak(spec):
    f = design(spec, "minimum_phase")
    report = spec.check(f)
    assert report and report.transition_peak_db <= decibels(1 + spec.passband_deviation) + 1e-5
    assert abs(f.zeros).max(initial=0) < 1 + 1e-5
    if f.length > 1:
        shorter = fir.minimum_phase(f.length - 1, spec.bands, fs=spec.fs)
        assert shorter.deviation > spec.passband_deviation


def test_a_design_that_stops_at_its_specification_has_converged():
    """Its wider transition could be given more freedom, but rounding error has set no limit."""
    spec = Spec.bandpass((0.138, 0.205), (0.062, 0.265), ripple_db=3, attenuation_db=40)
    f = design(spec, "minimum_phase")
    assert f.converged and f.deviation > fir.minimum_phase(f.length, spec.bands).deviation


def test_a_specification_too_deep_to_square_is_still_met():
    spec = Spec.lowpass(0.1, 0.2, ripple_db=0.1, attenuation_db=160)
    with pytest.warns(DesignWarning, match="a shorter filter may too"):
        f = design(spec, "minimum_phase")
    assert spec.check(f) and abs(f.zeros).max() < 1 + 1e-4


def test_an_absurd_specification_is_refused():
    with pytest.raises(DesignError, match="the limit is 2048"):
        design(Spec.lowpass(0.1, 0.10001, ripple_db=0.1, attenuation_db=80), "minimum_phase")


@pytest.mark.parametrize("method", [fir.minimum_phase, partial(fir.least_pth_magnitude, p=2)])
@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"length": 0}, "length"), ({"length": 10**6}, "length"), ({"length": np.nan}, "finite"),
        ({"bands": []}, "entries"), ({"bands": [Band(0, 1000, 1)]}, "pass the sampling rate"),
        ({"bands": [Band(0, 0.5, -1)]}, "negative"), ({"bands": [Band(0, 0.5, 1j)]}, "complex"),
        ({"bands": [Band(0, 0.5, 0)]}, "every band"), ({"bands": [Band(0.1, 0.1, 1)]}, "width"),
        ({"bands": [Band(0, 0.2, 1), Band(0.2, 0.5, 0)]}, "jumps"), ({"progress": 3}, "progress"),
    ],
)  # fmt: skip
def test_bad_requests(method, change, cause):
    with pytest.raises(DesignError, match=cause):
        method(**{"length": 11, "bands": LOWPASS} | change)


def test_zeros_that_crowd_in_a_narrow_stop_band_are_factored():
    spec = Spec.bandpass((0.2689, 0.4049), (0.175, 0.4984), ripple_db=0.259, attenuation_db=59)
    assert design(spec, "minimum_phase").length == 23
    rng = np.random.default_rng(0)
    requests = [(0.137516, 0.499388, 1.5082, 87.0155), (0.021328, 0.498118, 0.24808, 80.3299)]
    requests += rng.uniform([0.02, 0.497, 0.05, 60], [0.3, 0.4998, 1.5, 100], (6, 4)).tolist()
    for passband, stopband, ripple_db, attenuation_db in requests:
        spec = Spec("lowpass", passband, stopband, ripple_db, attenuation_db)
        assert spec.check(design(spec, "minimum_phase"))
