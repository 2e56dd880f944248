import numpy as np
import pytest

from fdlib import Band, DesignError, DesignWarning, fir

BANDS = [Band(0, 0.1, 0, 3), Band(0.17, 0.3, 1), Band(0.37, 0.5, 0)]
TYPES = [(24, "even"), (25, "even"), (24, "odd"), (25, "odd")]


@pytest.mark.parametrize(("length", "symmetry"), TYPES)
def test_lawson_closes_on_the_minimax_error_from_both_sides(length, symmetry, peak_error):
    best = fir.remez(length, BANDS, symmetry=symmetry).deviation
    f = fir.lawson(length, BANDS, symmetry=symmetry, history=True)
    assert f.converged and f.norm <= best <= peak_error(f, BANDS) <= 1.01 * best
    assert (np.diff([step.norm for step in f.history]) > 0).all()


@pytest.mark.parametrize(("length", "symmetry"), TYPES)
def test_the_second_power_is_least_squares(length, symmetry):
    squared = [Band(b.low, b.high, b.gain, b.weight**2) for b in BANDS]
    expected = fir.least_squares(length, squared, symmetry=symmetry).taps
    f = fir.least_pth(length, BANDS, p=2, symmetry=symmetry)
    np.testing.assert_allclose(f.taps, expected, atol=1e-10)


@pytest.mark.parametrize("p", [1, 1.5, 3, 10, 100])
def test_no_small_change_lowers_the_pth_power(p):
    f = fir.least_pth(25, BANDS, p=p)
    at = (np.arange(20_000) + 0.5) / 40_000
    weight = sum(b.weight * ((b.low <= at) & (at <= b.high)) for b in BANDS)
    error = weight * ((abs(at - 0.235) < 0.1) - f.amplitude(at))

    def norm(e):
        return np.mean(abs(e[weight > 0]) ** p) ** (1 / p)

    assert norm(error) == pytest.approx(f.norm, rel=2e-3)
    for lag in range(13):
        change = 0.02 * f.norm * weight * np.cos(2 * np.pi * lag * at)
        assert min(norm(error + change), norm(error - change)) > norm(error) * (1 - 1e-4)


def test_a_high_power_is_nearly_minimax():
    best = fir.remez(51, BANDS).deviation
    assert best < fir.least_pth(51, BANDS, p=512).deviation < 1.02 * best


@pytest.mark.parametrize("method", [fir.lawson, lambda *a, **k: fir.least_pth(*a, p=50, **k)])
def test_stopping_early_warns(method):
    seen = []
    with pytest.warns(DesignWarning, match="max_iterations=2"):
        f = method(25, BANDS, max_iterations=2, progress=seen.append)
    assert not f.converged and len(seen) == 2


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: fir.least_pth(25, BANDS, p=0.5), "p=0.5"),
        (lambda: fir.least_pth(25, BANDS, p=np.inf), "finite"),
        (lambda: fir.least_pth(25, Band(0.1, 0.1, 1), p=4), "no width"),
        (lambda: fir.lawson(25, BANDS, tolerance=0), "tolerance"),
        (lambda: fir.lawson(5000, BANDS), "length"),
    ],
)
def test_bad_requests_are_refused(call, words):
    with pytest.raises(DesignError, match=words):
        call()
