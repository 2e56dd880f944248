"""Lp design with free phase, against a general optimizer and the linear-phase designs."""

import math

import numpy as np
import pytest
from scipy.optimize import least_squares

from fdlib import Band, DesignError, DesignWarning, fir

BANDS = [Band(0, 0.2, 1), Band(0.28, 0.5, 0, 3)]


def errors(taps, bands=BANDS):
    """The weighted error at equally spaced midpoints."""
    parts = []
    for band in bands:
        f = np.arange(band.low + 1e-4, band.high, 2e-4)
        gain = abs(np.polyval(taps, np.exp(2j * np.pi * f)))
        parts.append(band.weight * (gain - band.gain))
    return np.concatenate(parts)


def norm(taps, p, bands=BANDS):
    return np.mean(abs(errors(taps, bands)) ** p) ** (1 / p)


@pytest.mark.parametrize("p", [2, 4])
def test_a_general_optimizer_does_no_better_from_random_starts(p):
    f = fir.least_pth_magnitude(8, BANDS, p=p)
    assert f.converged and f.norm == pytest.approx(norm(f.taps, p), rel=1e-4)
    starts = np.random.default_rng(p).normal(size=(3, 8))
    found = [least_squares(lambda h: abs(errors(h)) ** (p / 2), h, max_nfev=80).x for h in starts]
    assert min(norm(taps, p) for taps in found) == pytest.approx(f.norm, rel=1e-3)


def test_each_design_wins_in_its_own_norm():
    powers = [2, 3, 8, 64]
    designs = [fir.least_pth_magnitude(21, BANDS, p=p) for p in [*powers, math.inf]]
    for index, p in enumerate(powers):
        assert np.argmin([norm(f.taps, p) for f in designs]) == index
    assert designs[-1] == fir.minimum_phase(21, BANDS)
    assert all(abs(f.zeros).max() < 1 + 1e-6 for f in designs)


def test_free_phase_beats_linear_phase_least_squares():
    bands = [Band(0, 0.2, 1), Band(0.225, 0.5, 0)]
    free, linear = fir.least_pth_magnitude(41, bands, p=2), fir.least_squares(41, bands)
    assert free.norm < 0.8 * norm(linear.taps, 2, bands)


def test_stopping_early_warns_after_reporting_progress():
    seen = []
    with pytest.warns(DesignWarning, match="raise max_iterations"):
        f = fir.least_pth_magnitude(21, BANDS, p=2, max_iterations=2, progress=seen.append)
    assert not f.converged and seen[0].norm > seen[1].norm == f.norm


@pytest.mark.parametrize("p", [1, np.nan, -np.inf, 1e4, "2"])
def test_bad_powers(p):
    with pytest.raises(DesignError, match="p="):
        fir.least_pth_magnitude(11, BANDS, p=p)
