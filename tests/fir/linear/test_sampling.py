import numpy as np
import pytest

from fdlib import Band, DesignError, DesignWarning, fir

TYPES = [(21, "even"), (20, "even"), (21, "odd"), (20, "odd")]
HALF_BAND = [Band(0, 0.25, 1), Band(0.25, 0.5, 0)]


def hump(f):
    return f * (0.5 - f) * (2 + np.cos(40 * f))


@pytest.mark.parametrize("offset", [0, 0.5])
@pytest.mark.parametrize(("length", "symmetry"), [*TYPES, (2, "odd"), (3, "odd"), (1, "even")])
def test_every_type_passes_through_either_grid(length, symmetry, offset):
    bands = Band(0, 0.5, lambda f: hump(f) + (length == 1))
    if length == 2 and offset == 0:
        bands = Band(0, 0.5, lambda f: f)
    f = fir.frequency_sampling(length, bands, offset=offset, symmetry=symmetry)
    at = (np.arange(length) + offset) / length
    at = at[at <= 0.5]
    assert (f.length, f.symmetry) == (length, symmetry)
    assert f.amplitude(at) == pytest.approx(bands.gain_at(at), abs=1e-14)


@pytest.mark.parametrize("offset", [0, 0.5])
@pytest.mark.parametrize("samples", [80, 81])
@pytest.mark.parametrize(("length", "symmetry"), TYPES)
def test_truncating_the_inverse_dft_is_discrete_least_squares(length, symmetry, samples, offset):
    at = (np.arange(samples) + offset) / samples
    at = np.minimum(at, 1 - at)  # the whole circle, folded
    quick = fir.frequency_sampling(
        length, Band(0, 0.5, hump), size=samples, offset=offset, symmetry=symmetry
    )
    general = fir.discrete_least_squares(length, at, hump(at), symmetry=symmetry)
    assert quick.taps == pytest.approx(general.taps, abs=1e-14)


def test_a_sample_on_an_edge_belongs_to_the_lower_band_at_any_rate():
    for fs in (1, 0.7, 44_100):
        f = fir.frequency_sampling(20, [Band(0, 0.15 * fs, 1), Band(0.15 * fs, fs / 2, 0)], fs=fs)
        assert f.amplitude([0.15 * fs, 0.2 * fs]) == pytest.approx([1, 0], abs=1e-12)


def test_a_straight_line_crosses_a_gap():
    f = fir.frequency_sampling(40, [Band(0, 0.2, 1), Band(0.3, 0.5, 0)])
    assert f.amplitude([0.225, 0.25, 0.275]) == pytest.approx([0.75, 0.5, 0.25])


def test_the_overshoot_tends_to_14_percent():
    assert fir.frequency_sampling(2001, HALF_BAND).gain_range()[1] == pytest.approx(1.141, abs=5e-4)


@pytest.mark.parametrize(("length", "symmetry"), TYPES)
def test_unequal_samples_are_met_exactly(length, symmetry):
    count = 11 if (length, symmetry) == (21, "even") else 10
    jitter = np.random.default_rng(length).uniform(-0.2, 0.2, count)
    at = (np.arange(count) + 0.5 + jitter) / (2 * count)
    f = fir.unequal_frequency_sampling(length, 8000 * at, hump(at), symmetry=symmetry, fs=8000)
    assert f.amplitude(8000 * at) == pytest.approx(hump(at), abs=1e-13)


def test_crowded_samples_warn_and_hopeless_ones_are_refused():
    with pytest.warns(DesignWarning, match="gain reaches"):
        fir.unequal_frequency_sampling(7, [0, 0.05, 0.1, 0.15], [1, 1, 0, 0])
    with pytest.raises(DesignError, match="uneven"):
        fir.unequal_frequency_sampling(41, np.linspace(0, 0.05, 21), np.arange(21) < 10)


@pytest.mark.parametrize(("length", "symmetry"), TYPES)
def test_the_weighted_error_is_orthogonal_to_every_tap(length, symmetry):
    rng = np.random.default_rng(3)
    at, gains, weights = rng.uniform(0, 0.5, 5000), rng.normal(size=5000), rng.uniform(1, 9, 5000)
    f = fir.discrete_least_squares(length, at, gains, weights=weights, symmetry=symmetry)
    wave = np.cos if symmetry == "even" else np.sin
    columns = wave(2 * np.pi * np.outer(np.arange(length) - f.order / 2, at))
    assert np.abs(columns @ (weights * (f.amplitude(at) - gains))).max() < 1e-9
