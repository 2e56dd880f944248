"""The Lp and minimax designs of magnitude."""

from itertools import pairwise

import numpy as np
import pytest
from scipy import optimize, signal

from fdlib import IIR, Band, DesignWarning, iir

AT = np.linspace(0, 0.5, 256)
METHODS = [iir.fit_magnitude, iir.minimax_magnitude]
LOWPASS = [Band(0, 0.1, 1), Band(0.15, 0.5, 0)]
BANDPASS = [Band(0, 0.1, 0, 3), Band(0.15, 0.25, (1, 2)), Band(0.3, 0.5, 0)]


def sampled(bands, count):
    grids = [np.linspace(band.low, band.high, count) for band in bands]
    parts = [(f, b.gain_at(f), b.weight_at(f)) for f, b in zip(grids, bands, strict=True)]
    return np.concatenate(parts, axis=1)


def worst(f, bands):
    at, gain, weight = sampled(bands, 20_001)
    return (weight * abs(abs(f.response(at)) - gain)).max()


def attainable(order, bands, deviation):
    """Whether any ratio of cosine polynomials keeps within the bounds, on a plain grid."""
    at, gain, weight = sampled(bands, 300)
    p, q = (np.cos(2 * np.pi * np.outer(at, np.arange(k + 1))) for k in order)
    high = (gain + deviation / weight)[:, None] ** 2
    low = np.maximum(gain - deviation / weight, 0)[:, None] ** 2
    anywhere = [np.cos(2 * np.pi * np.outer(AT, np.arange(k + 1))) for k in order]
    rows = np.vstack([
        np.hstack([p / high, -q]), np.hstack([-p / high, low / high * q]),
        np.hstack([-anywhere[0], 0 * anywhere[1]]), np.hstack([0 * anywhere[0], -anywhere[1]]),
    ])  # fmt: skip
    bounds = [(None, None)] * rows.shape[1]
    bounds[order[0] + 1] = (1, 1)
    return optimize.linprog(np.zeros(len(bounds)), rows, np.zeros(len(rows)), bounds=bounds).success


@pytest.mark.parametrize("method", METHODS)
def test_a_known_magnitude_gives_its_minimum_phase_filter(method, known, distance):
    order, f = known
    least = iir.minimum_phase_version(f)
    least = IIR(least.zeros, least.poles, abs(least.gain))
    assert distance(method(order, abs(f.response(AT)), frequencies=AT), least) < 1e-9
    assert distance(method(order, Band(0, 0.5, lambda at: abs(f.response(at)))), least) < 1e-9


@pytest.mark.parametrize("method", METHODS)
def test_too_high_an_order_gives_the_lower_one(method, easy):
    (m, n), f = easy
    with pytest.warns(DesignWarning, match="do not determine"):
        result = method((m + 2, n + 2), abs(f.response(AT)), frequencies=AT)
    assert result.orders == (m, n)


@pytest.mark.parametrize(
    ("order", "ripple", "attenuation", "edge", "kind"),
    [
        (2, 1, 20, 0.1, "low"),
        (5, 0.5, 50, 0.2, "low"),
        (6, 0.1, 60, 0.003, "low"),
        (7, 0.01, 90, 0.3, "high"),
        (10, 0.2, 100, 0.1, "low"),
        (12, 0.1, 80, 0.2, "low"),
    ],
)
def test_equal_orders_give_the_elliptic_filter(order, ripple, attenuation, edge, kind, distance):
    zeros, poles, gain = signal.ellip(order, ripple, attenuation, edge, kind, output="zpk", fs=1)
    dip = 10 ** (-ripple / 20)
    centring = 2 / (1 + dip)
    elliptic = IIR(zeros, poles, gain * centring)
    deviation, leak = centring - 1, centring * 10 ** (-attenuation / 20)
    nulls = abs(np.angle(zeros)) / (2 * np.pi)
    nearest = nulls[np.argmin(abs(nulls - edge))]
    stop = optimize.brentq(lambda f: abs(elliptic.response(f)) - leak, edge, nearest, xtol=1e-15)
    ranges = [(0, edge), (stop, 0.5)] if kind == "low" else [(edge, 0.5), (0, stop)]
    f = iir.minimax_magnitude(order, [Band(*ranges[0], 1), Band(*ranges[1], 0, deviation / leak)])
    assert f.deviation == pytest.approx(deviation, rel=1e-7)
    assert distance(f, elliptic) < 1e-8


@pytest.mark.parametrize(
    ("order", "bands"),
    [
        ((6, 2), LOWPASS),
        ((2, 4), LOWPASS),
        ((9, 0), LOWPASS),
        ((0, 3), LOWPASS),
        ((7, 4), BANDPASS),
    ],
)
def test_no_filter_of_those_orders_beats_the_minimax_one(order, bands):
    f = iir.minimax_magnitude(order, bands)
    assert f.orders == order and f.is_stable and abs(f.zeros).max() < 1 + 1e-12
    assert worst(f, bands) == pytest.approx(f.deviation, rel=1e-6)
    assert attainable(order, bands, 1.01 * f.deviation)
    assert not attainable(order, bands, 0.99 * f.deviation)


def test_minimax_on_samples_approaches_minimax_on_bands():
    at, gain, weight = sampled(BANDPASS, 400)
    f = iir.minimax_magnitude(6, gain, frequencies=at * 100, weights=weight, fs=100)
    assert f.deviation == pytest.approx(iir.minimax_magnitude(6, BANDPASS).deviation, rel=2e-3)
    assert np.isin(f.extremal_frequencies.round(9), (at * 100).round(9)).all()


def test_a_peak_between_the_bands_warns_and_can_be_capped():
    bands = [Band(0, 0.1, 0), Band(0.14, 0.2, 1), Band(0.4, 0.5, 0)]
    with pytest.warns(DesignWarning, match="gain reaches .* between 0.2 and 0.4"):
        free = iir.minimax_magnitude((14, 0), bands)
    capped = iir.minimax_magnitude((14, 0), bands, max_gain=1.2)
    assert capped.gain_range(0.2, 0.4)[1] == pytest.approx(1.2, rel=1e-4)
    assert capped.deviation > free.deviation


def test_a_jump_in_the_desired_gain_warns():
    with pytest.warns(DesignWarning, match="jumps at 0.2"):
        f = iir.minimax_magnitude(3, [Band(0, 0.2, 1), Band(0.2, 0.5, 0)])
    assert f.deviation == pytest.approx(0.5, rel=0.01)


def test_lp_designs_each_win_in_their_own_norm_and_approach_minimax():
    at, gain, _ = sampled(LOWPASS, 150)
    exponents = [1, 2, 10, 200]
    fits = [iir.fit_magnitude(4, gain, frequencies=at, p=p) for p in exponents]
    errors = np.array([abs(abs(f.response(at)) - gain) for f in fits])
    for index, (p, f) in enumerate(zip(exponents, fits, strict=True)):
        norms = np.mean((100 * errors) ** p, axis=1) ** (1 / p) / 100
        assert norms.argmin() == index and norms[index] == pytest.approx(f.error)
        assert f.is_stable and abs(f.zeros).max() < 1 + 1e-12
    peaks = [*errors.max(axis=1), iir.minimax_magnitude(4, gain, frequencies=at).deviation]
    assert all(a > b for a, b in pairwise(peaks)) and peaks[-2] < 1.02 * peaks[-1]


def test_least_squares_is_as_good_as_a_search_from_many_starts():
    at, gain, weight = sampled(LOWPASS, 40)
    powers = np.exp(-2j * np.pi * np.outer(at, range(4)))

    def residual(x):
        return abs(powers @ x[:4] / (powers @ np.r_[1, x[4:]])) - gain

    starts = np.random.default_rng(0).normal(size=(4, 7)) / 2
    found = min(optimize.least_squares(residual, x, max_nfev=100).cost for x in starts)
    f = iir.fit_magnitude(3, gain, frequencies=at, weights=weight)
    assert f.error <= np.sqrt(2 * found / len(at)) * (1 + 1e-6)


def test_an_unstable_start_is_reflected(distance):
    best = iir.fit_magnitude(4, LOWPASS)
    start = IIR(best.zeros, 1.02 / best.poles, best.gain)
    assert not start.is_stable
    assert distance(iir.fit_magnitude(4, LOWPASS, start=start), best) < 1e-4


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("limit", [{"max_iterations": 1}, {"time_limit": 1e-9}])
def test_an_unconverged_fit_warns_and_says_so(method, limit):
    with pytest.warns(DesignWarning) as caught:
        f = method(4, LOWPASS, **limit)
    assert any("not converged" in str(w.message) for w in caught)
    assert not f.converged and f.is_stable


def noisy_room(seed, peaks):
    """A room of peaking sections, and its gain at some frequencies with 0.4 dB of noise."""
    rng, at, room = np.random.default_rng(seed), np.geomspace(20, 20_000, 480), 1
    for centre in np.exp(rng.uniform(np.log(50), np.log(8000), peaks)):
        b, a = signal.iirpeak(centre, rng.uniform(1.5, 6), fs=48_000)
        above = a + (10 ** (rng.uniform(3, 9) / 20) - 1) * b
        room = IIR.from_polynomials(*[above, a][:: rng.choice([1, -1])], fs=48_000) * room
    return room, at, abs(room.response(at)) * 10 ** (rng.normal(0, 0.4, len(at)) / 20)


@pytest.mark.parametrize(("peaks", "order"), [(6, 12), (5, 12), (3, 9)])
def test_noisy_rooms_are_found_and_spare_sections_do_not_chase_the_noise(peaks, order):
    fine, misses = np.geomspace(20, 20_000, 5000), []
    for seed in range(10):
        room, at, gain = noisy_room(seed, peaks)
        steps = []
        f = iir.fit_magnitude(
            order, gain, frequencies=at, weights=1 / gain, fs=48_000, progress=steps.append
        )
        assert f.converged and f.orders == (order, order)
        assert abs(steps[-1].filter.response(at)) == pytest.approx(abs(f.response(at)))
        misses.append(abs(f.magnitude_db(fine) - room.magnitude_db(fine)).max())
    assert sorted(misses)[-2] < 1
