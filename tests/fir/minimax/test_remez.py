import math
import pickle
import warnings

import numpy as np
import pytest
from scipy import signal

from fdlib import Band, DesignError, DesignWarning, fir
from fdlib.book.printed.checks import compare
from fdlib.fir.linear_phase import LinearPhase
from fdlib.fir.minimax import levelling, rescue
from fdlib.fir.minimax.problem import Problem
from fdlib.fir.minimax.waves import Waves

LOWPASS = [Band(0, 0.2, 1), Band(0.3, 0.5, 0)]
quietly = pytest.mark.filterwarnings("ignore:the gain reaches")


def bands_of(*rows):
    return [Band(*row) for row in rows]


@quietly
@pytest.mark.parametrize(
    ("name", "length", "bands"),
    [
        ("3.14", 21, bands_of((0, 0.33, 1), (0.37, 0.5, 0))),
        ("3.15", 20, bands_of((0, 0.33, 1), (0.37, 0.5, 0))),
        ("3.16", 55, bands_of((0, 0.33, 1), (0.35, 0.5, 0, 20))),
        ("3.17", 21, bands_of((0, 0.14, 0), (0.18, 0.33, 1), (0.37, 0.5, 0))),
        ("3.18", 21, bands_of((0, 0.08, 0), (0.25, 0.37, 1), (0.4, 0.5, 0))),
    ],
)
def test_the_classic_grid_gives_the_printed_taps(name, length, bands):
    f = fir.remez(length, bands, grid_density=16)
    computed = {"taps": f.taps[: (length + 1) // 2], "deviation": f.deviation}
    assert all(row.passes for row in compare(name, computed))
    assert fir.remez(length, bands).deviation > f.deviation


@pytest.mark.parametrize("length", [24, 25, 64, 65])
@pytest.mark.parametrize("symmetry", ["even", "odd"])
def test_the_classic_grid_agrees_with_scipy_for_every_type(length, symmetry):
    edges, kind = [0, 0.1, 0.16, 0.3, 0.36, 0.5], {"even": "bandpass", "odd": "hilbert"}[symmetry]
    bands = bands_of((0, 0.1, 0, 3), (0.16, 0.3, 1), (0.36, 0.5, 0))
    theirs = signal.remez(length, edges, [0, 1, 0], weight=[3, 1, 1], type=kind)
    ours = fir.remez(length, bands, symmetry=symmetry, grid_density=16).taps
    np.testing.assert_allclose(ours, theirs, atol=1e-7)


def random_bands(rng, length, odd):
    """Up to twelve bands with slopes, single frequencies, joints and very unequal weights."""
    count = rng.integers(2, 3 + min(10, length // 6))
    cuts = np.cumsum(np.append(0, rng.uniform(1, 3, count)))
    cuts = cuts / cuts[-1] / 2
    room = np.minimum(rng.uniform(0.8, 3) / length, 0.3 * np.diff(cuts).min())
    bands = []
    for k in range(count):
        low = cuts[k] + room * rng.uniform(0.7, 1) * (k > 0)
        high = cuts[k + 1] - room * rng.uniform(0.7, 1) * (k < count - 1)
        gain = [k % 2, k % 2] if rng.random() < 0.7 else list(rng.uniform(-1, 2, 2))
        gain[0] *= not (low == 0 and odd)
        gain[1] *= not (high == 0.5 and odd == length % 2)
        weight = 10 ** rng.uniform(-1, 2, 2)
        if rng.random() < 0.2:
            middle, joint = (low + high) / 2, sum(gain) / 2
            bands.append(Band(low, middle, (gain[0], joint), weight[0]))
            bands.append(Band(middle, high, (joint, gain[1]), weight[1]))
        else:
            bands.append(Band(low, high, gain, weight if rng.random() < 0.3 else weight[0]))
        if k < count - 1 and rng.random() < 0.15:
            bands.append(Band(cuts[k + 1], cuts[k + 1], 0.5, weight[1]))
    return bands


@quietly
@pytest.mark.parametrize("seed", range(160))
def test_random_designs_satisfy_the_alternation_theorem(seed, alternates, peak_error):
    rng = np.random.default_rng(seed)
    length, odd = int(np.exp(rng.uniform(1.5, 5.5))), seed % 2
    bands = random_bands(rng, length, odd)
    f = fir.remez(length, bands, symmetry=["even", "odd"][odd], history=True)
    assert f.converged and alternates(f, bands)
    assert f.deviation == pytest.approx(peak_error(f, bands), rel=2e-3)
    levels = [step.level for step in f.history]
    assert np.diff(levels).min(initial=0) > -1e-4 * f.deviation


@quietly
@pytest.mark.parametrize("nudge", range(30))
def test_no_point_enters_the_reference_twice(nudge):
    # The first reference holds a joint twice, so delta is zero and its sign is rounding error.
    rng = np.random.default_rng(26)
    length = int(np.exp(rng.uniform(1.5, 5.5)))
    bands = random_bands(rng, length, 0)
    lone = bands[-2]
    bands[-2] = Band(lone.low, lone.high, 0.5 + nudge * 1e-9, lone.weight)
    f = fir.remez(length, bands, history=True)
    assert lone.low == lone.high
    assert max(np.count_nonzero(step.reference == lone.low) for step in f.history) == 1


COMB = [Band(k / 40 + 0.003, (k + 1) / 40 - 0.003, k % 2) for k in range(20)]
SLIVERS = [Band(0, 0.2, 1, 87)] + [Band(k / 110, k / 110 + 0.004, 0, 1000) for k in range(33, 55)]


@quietly
@pytest.mark.parametrize(
    ("length", "bands", "symmetry"),
    [
        (16, bands_of((0, 0.005, 1), (0.05, 0.5, 0)), "even"),
        (1, LOWPASS, "even"),
        (2, LOWPASS, "even"),
        (2, bands_of((0.1, 0.4, 1)), "odd"),
        (13, SLIVERS, "even"),
        (401, COMB, "even"),
        (351, bands_of((0, 0.19, 1), (0.225, 0.5, 0, 10)), "even"),
        (521, bands_of((0, 0.49, 1), (0.5, 0.5, 0)), "even"),
        (602, bands_of((0.003, 0.497, 1)), "odd"),
        (101, bands_of((0, 0, 1), (0.03, 0.5, 0)), "even"),
        (101, bands_of((0, 0.2, 1), (0.25, 0.5, 0, 1e7)), "even"),
        (101, bands_of((0, 1e-9, 1), (0.03, 0.5, 0)), "even"),
        (11, [Band(f, f, math.exp(-8 * f)) for f in np.linspace(0, 0.5, 40)], "even"),
        (41, [Band(f, f + 0.001, math.exp(-8 * f)) for f in np.arange(250) / 500], "even"),
    ],
)
def test_awkward_designs_are_optimal(length, bands, symmetry, alternates):
    f = fir.remez(length, bands, symmetry=symmetry)
    assert f.converged and alternates(f, bands)


def test_a_single_point_pass_band_gives_chebyshevs_polynomial():
    f = fir.remez(41, [Band(0, 0, 1), Band(0.05, 0.5, 0)])
    peak = math.cosh(40 * math.acosh(1 / math.cos(0.05 * math.pi)))
    assert f.deviation == pytest.approx(1 / (1 + peak), rel=1e-6)


@pytest.mark.parametrize(
    "band",
    [
        Band(0, 0.4, lambda f: 1 / np.sinc(f), lambda f: 1 + 20 * f),
        Band(0, 0.5, lambda f: abs(f - 0.2137)),
        Band(0, 0.5, lambda f: math.sqrt(0.01 + f)),
        Band(0, 0.5, lambda f: np.exp(-(((f - 0.3) / 0.002) ** 2))),
    ],
)
def test_gains_and_weights_may_be_functions(band):
    f = fir.remez(15, band)
    at = np.append(np.linspace(band.low, band.high, 20_001), f.extremal_frequencies)
    error = band.weight_at(at) * (band.gain_at(at) - f.amplitude(at))
    assert abs(error).max() == pytest.approx(f.deviation, rel=1e-5)
    np.testing.assert_allclose(error[-8:], -error[-9:-1], rtol=1e-4)
    assert abs(error[-1]) == pytest.approx(f.deviation, rel=1e-4)


@pytest.mark.parametrize("seed", range(6))
def test_a_measured_table_of_gains_is_fitted_optimally(seed, alternates):
    x = np.linspace(0, 0.5, 201)
    y = 1 / (1 + (x / 0.1) ** 4) + x + 1e-4 * np.random.default_rng(seed).normal(size=201)
    bands = [Band(x[k], x[k + 1], y[k : k + 2]) for k in range(200)]
    f = fir.remez(101, bands)
    assert f.converged and alternates(f, bands)


def rough_curve(seed):
    """A length, and a noisy measured curve given as a function."""
    rng = np.random.default_rng([seed, 8])
    length = min(int(np.exp(rng.uniform(2.5, 5.7))), 161) | 1
    x = np.linspace(0, 0.5, rng.integers(20, 200) + 1)
    y = 1 / (1 + (x / rng.uniform(0.05, 0.3)) ** 4) + x * rng.random()
    y += 10 ** rng.uniform(-5, -1) * rng.normal(size=len(x))
    return length, [Band(0, rng.choice([0.5, 0.45]), lambda f: np.interp(f, x, y))]


# In the first two an estimated peak is below the optimum. The others need the cautious exchange.
@quietly
@pytest.mark.parametrize("seed", [33, 47, 0, 57])
def test_a_rough_curve_is_fitted_optimally(seed):
    length, (band,) = rough_curve(seed)
    f = fir.remez(length, band)
    at = np.linspace(band.low, band.high, 50_001)
    assert abs(band.gain_at(at) - f.amplitude(at)).max() <= f.deviation * (1 + 1e-5)
    error = band.gain_at(f.extremal_frequencies) - f.amplitude(f.extremal_frequencies)
    assert f.converged and len(error) == length // 2 + 2
    np.testing.assert_allclose(error[1:] * error[:-1], -(f.deviation**2), rtol=1e-4)


def test_units_and_scale_change_nothing():
    plain = fir.remez(31, LOWPASS)
    f = fir.remez(np.int64(31), (Band(2400, 4000, 0, 1e30), Band(0, 1600, 1e-20, 1e30)), fs=8000)
    np.testing.assert_allclose(f.taps * 1e20, plain.taps, atol=1e-8)
    assert f.fs == 8000 and np.isclose(f.extremal_frequencies, 1600).any()


@pytest.mark.parametrize("length", [21, 201])
def test_even_a_dreadful_first_reference_leads_to_the_optimum(length):
    bands = [Band(0, 0.2, 1), Band(0.23, 0.5, 0)]
    start = np.append(np.linspace(0, 0.2, length // 2 + 1), 0.5)
    f = fir.remez(length, bands, reference=start, history=True)
    assert f.converged and np.array_equal(f.history[0].reference, start)
    np.testing.assert_allclose(f.taps, fir.remez(length, bands).taps, atol=1e-7)


def test_the_line_nearest_a_parabola_takes_the_three_printed_iterations():
    parabola = Band(0, 0.5, lambda f: np.sin(np.pi * f) ** 4)  # x^2, for x = sin^2(pi f)
    trials = fir.remez(3, parabola, reference=[1 / 6, 1 / 4, 1 / 2], history=True).history
    computed = {"deltas": [t.level for t in trials], "peak_errors": [t.deviation for t in trials]}
    assert all(row.passes for row in compare("3.13", computed))


def test_history_and_progress_show_the_bounds_closing():
    seen = []
    f = fir.remez(21, LOWPASS, history=True, progress=seen.append)
    assert list(f.history) == seen and len(seen) == f.iterations
    for step in seen:
        error = (step.reference < 0.25) - step.amplitude(step.reference)
        np.testing.assert_allclose(abs(error), step.level)
        assert step.level <= f.deviation <= step.deviation * 1.001
    assert fir.remez(21, LOWPASS).history == ()
    assert pickle.loads(pickle.dumps(f)).deviation == f.deviation


@pytest.mark.parametrize(
    ("length", "bands"),
    [
        (542, bands_of((0, 0.155, 1), (0.2, 0.5, 0))),
        (701, bands_of((0, 0.05, 0), (0.2, 0.3, 1), (0.36, 0.5, 0, 30))),
        (101, bands_of((0.05, 0.050575, 1))),
        (101, bands_of((0.05, 0.05, 1))),
        (31, bands_of((0.1, 0.1, 1), (0.2, 0.2, 0), (0.3, 0.3, 1))),
        (30, bands_of((0, 0.5, 0))),
    ],
)
def test_an_optimum_below_rounding_error_gives_a_shorter_filter(length, bands, peak_error):
    with pytest.warns(DesignWarning) as caught:
        f = fir.remez(length, bands)
    assert "a shorter filter does as well" in str(caught[0].message)
    assert f.length == length and f.taps[0] == 0 and not f.converged
    assert peak_error(f, bands) < 1e-10


def test_a_peak_in_a_transition_band_is_named(alternates):
    bands = bands_of((0, 0.29, 0), (0.301, 0.36, 1), (0.402, 0.5, 0))
    with pytest.warns(DesignWarning, match=r"reaches 140\d in the transition band 0.36 to 0.402"):
        f = fir.remez(200, bands)
    assert alternates(f, bands)


def test_a_faint_weight_in_the_gaps_beats_a_least_squares_fit(monkeypatch, peak_error):
    bands = bands_of((0, 0.02, 0), (0.3, 0.35, 1), (0.36, 0.5, 0))
    with pytest.warns(DesignWarning):
        fenced = fir.remez(151, bands)
        monkeypatch.setattr(rescue, "_fenced", lambda problem: problem)
        plain = fir.remez(151, bands)
    assert peak_error(fenced, bands) < 0.9 * peak_error(plain, bands)


def test_an_optimum_that_doubles_cannot_hold_is_admitted(peak_error):
    bands = bands_of((0, 0.02, 0), (0.3, 0.35, 1), (0.36, 0.5, 0))
    with pytest.warns(DesignWarning) as caught:
        f = fir.remez(151, bands)
    assert "rounding error keeps" in str(caught[0].message)
    tamed = fir.remez(151, [Band(0, 0.29, 0), *bands[1:]])
    assert not f.converged and peak_error(f, bands) < tamed.deviation


@pytest.mark.parametrize(
    ("bands", "options", "words"),
    [
        (
            bands_of((0, 0.1, 1), (0.15, 0.5, 0)),
            {"max_iterations": 1},
            "stopped by max_iterations=1",
        ),
        (LOWPASS, {"grid_density": 2}, "raise grid_density"),
        (bands_of((0, 0.2, 1), (0.2, 0.5, 0)), {}, "leave a transition band"),
    ],
)
def test_every_shortfall_comes_with_its_reason(bands, options, words):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        f = fir.remez(41, bands, **options)
    assert [words in str(w.message) for w in caught] == [True] and np.isfinite(f.taps).all()


@pytest.mark.parametrize("length", [500, 501])
@pytest.mark.parametrize("odd", [False, True])
def test_interpolation_and_elimination_agree(length, odd, monkeypatch):
    form = LinearPhase(length, odd)
    problem = Problem(form, (Band(0, 0.1, 0), Band(0.107, 0.3, 1), Band(0.307, 0.5, 0, 4)))
    reference = problem.first_reference()
    with monkeypatch.context() as patch:
        patch.setattr("scipy.linalg.lapack.dgesv", None)
        quick = levelling.level(problem, reference)
    monkeypatch.setattr(levelling, "LEAST_TO_INTERPOLATE", 10_000)
    sure = levelling.level(problem, reference)
    np.testing.assert_allclose(quick.coefficients, sure.coefficients, atol=1e-8)
    np.testing.assert_allclose(
        Waves(form, reference.f).amplitude(sure.coefficients),
        form.basis(reference.f) @ sure.coefficients,
        atol=1e-12,
    )


def test_the_measure_of_one_band_gives_chebyshevs_points():
    (ripples,) = Problem(LinearPhase(399, False), (Band(0.1, 0.3, 1),)).ripples
    f = np.interp(np.arange(9) / 8, ripples.fractions, ripples.f)
    x = np.cos(2 * np.pi * f)
    np.testing.assert_allclose(
        np.interp(x, x[[-1, 0]], [-1, 1]), np.cos(np.arange(9) * np.pi / 8), atol=1e-4
    )


@pytest.mark.parametrize(("length", "edge"), [(16, 0.5), (31, 0.4), (200, 0.5), (151, 0.48)])
def test_a_differentiator_levels_the_relative_error(length, edge, alternates):
    f = fir.remez_differentiator(length, edge)
    assert alternates(f, [Band(0, edge, (0, 2 * np.pi * edge), lambda f: 1 / (2 * np.pi * f))])
    slope = f.apply(5.0 * np.arange(2 * length))[-1]
    assert slope == pytest.approx(5, rel=1.001 * f.deviation)


def test_a_jump_in_the_gain_draws_the_first_reference_to_the_extrema():
    f = fir.remez(41, LOWPASS, history=True)
    assert f.history[0].level > 0.999 * f.deviation


@pytest.mark.parametrize("edge", np.linspace(0.2, 0.21, 7)[1:-1])
@pytest.mark.parametrize("length", [100, 101])
def test_a_low_pass_filter_starts_near_its_optimum_whatever_fraction_of_a_ripple_fits(edge, length):
    f = fir.remez(length, [Band(0, edge, 1), Band(edge + 0.03, 0.5, 0)], history=True)
    assert f.history[0].deviation < 1.1 * f.deviation and f.iterations <= 4


def test_a_band_that_is_short_of_points_is_given_one_at_once():
    bands = bands_of((0, 0.107, 0), (0.17, 0.3, 1), (0.363, 0.5, 0))
    f = fir.remez(51, bands, history=True)
    plain = fir.remez(51, bands, reference=f.history[0].reference)
    assert f.iterations < plain.iterations
    np.testing.assert_allclose(f.taps, plain.taps, atol=1e-8)


@pytest.mark.parametrize("gain", [1, 2.5, (1, 2), lambda f: 1 + f / 4000])
def test_a_hilbert_transformer_takes_a_band(gain, alternates):
    band = Band(400, 3600, gain, weight=(1, 3))
    f = fir.remez_hilbert(31, band, fs=8000)
    assert alternates(f, [Band(400, 3600, lambda at: -band.gain_at(at), (1, 3))])
    plain = fir.remez_hilbert(31, Band(400, 3600, 1), fs=8000)
    assert np.array_equal(plain.taps, fir.remez_hilbert(31, (400, 3600), fs=8000).taps)


def test_a_differentiator_may_have_a_stop_band():
    f = fir.remez_differentiator(41, 100, stopband=160, stopband_weight=5, fs=1000)
    assert f.gain_range(160)[1] == pytest.approx(f.deviation / 5, rel=1e-4)
    assert f.amplitude(50) == pytest.approx(2 * np.pi / 20, rel=f.deviation)


def test_a_hilbert_transformer_turns_a_cosine_into_a_delayed_sine():
    f, n = fir.remez_hilbert(29, (0.05, 0.45)), np.arange(100)
    error = f.apply(np.cos(0.9 * n)) - np.sin(0.9 * (n - 14))
    assert abs(error[28:]).max() <= f.deviation < 0.01


@pytest.mark.parametrize(
    ("length", "band", "better"),
    [
        (61, (300, 3000), (300, 3700)),
        (61, (1000, 3700), (300, 3700)),
        (60, (300, 3000), (300, 4000)),
    ],
)
def test_a_lopsided_hilbert_band_is_told_one_that_works(length, band, better):
    with pytest.warns(DesignWarning) as caught:
        fir.remez_hilbert(length, band, fs=8000)
    assert f"ask for {better}" in str(caught[-1].message)
    assert fir.remez_hilbert(length, better, fs=8000).gain_range()[1] < 1.001


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: fir.remez(math.nan, LOWPASS), "length"),
        (lambda: fir.remez(10**9, LOWPASS), "at most"),
        (lambda: fir.remez(21, []), "bands"),
        (lambda: fir.remez(21, [0, 0.2, 0.3, 0.5]), "Band"),
        (lambda: fir.remez(21, [Band(0, 1000, 1)]), "fs"),
        (lambda: fir.remez(21, [Band(0, 0.3, 1), Band(0.2, 0.5, 0)]), "overlaps"),
        (lambda: fir.remez(21, LOWPASS, symmetry="odd"), "forces a zero"),
        (lambda: fir.remez(20, [Band(0.5, 0.5, 0)]), "forces a zero"),
        (lambda: fir.remez(21, LOWPASS, grid_density=10**7), "grid_density"),
        (lambda: fir.remez(21, LOWPASS, grid_density=0), "grid_density"),
        (lambda: fir.remez(21, [Band(0, 0.01, 1), Band(0.4, 0.41, 0)], grid_density=2), "only"),
        (lambda: fir.remez(3, LOWPASS, reference=[0, 0.25, 0.5]), "within the bands"),
        (lambda: fir.remez(3, LOWPASS, reference=[0, 0.5]), "3 rising"),
        (lambda: fir.remez(21, LOWPASS, progress=True), "progress"),
        (lambda: fir.remez(21, [Band(0, 0.2, 1e300)]), "gain"),
        (lambda: fir.remez(21, [Band(0, 0.2, 1), Band(0.3, 0.5, 0, 1e20)]), "within 1e12"),
        (lambda: fir.remez(21, [Band(0, 0.2, 1, 1e-300), Band(0.3, 0.5, 0, 1e300)]), "weight"),
        (lambda: fir.remez(21, [Band(0, 0.2, lambda f: 1 / f)]), "finite"),
        (lambda: fir.remez(21, [Band(0, 0.2, lambda f: 1j if f < 0.01 else 1)]), "real"),
        (lambda: fir.remez_differentiator(21), "forces a zero"),
        (lambda: fir.remez_differentiator(20, 0.3, stopband=0.2), "stopband"),
        (lambda: fir.remez_differentiator(20, 1000), "fs"),
        (lambda: fir.remez_hilbert(21, (0, 0.4)), "forces a zero"),
        (lambda: fir.remez_hilbert(21, 0.1), "pair"),
        (lambda: fir.remez_hilbert(21, (0.4, 0.1)), "lower band edge"),
    ],
)
def test_bad_requests_are_refused(call, words):
    with pytest.raises(DesignError, match=words):
        call()


@pytest.mark.parametrize("figures", [(61, 1, 5), (81, 1, 3), (40, 10, 20)])
def test_a_differentiator_may_go_on_rising_into_its_transition(figures):
    length, edge, stopband = figures
    f = fir.remez_differentiator(length, edge, stopband=stopband, fs=100)  # and does not warn
    at = np.linspace(edge, stopband, 200)
    assert np.all(abs(f.response(at)) <= 2 * np.pi * at / 100 * (1 + f.deviation))
