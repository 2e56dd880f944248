"""Chapter 4's programs, against print, the library and the taps that made their input."""

import warnings

import numpy as np
import pytest

from fdlib import FIR, Band, DesignWarning, fir
from fdlib.book.printed.checks import compare
from tests.chapters.programs.listing import listing

BANDPASS = [(0, 0.1, 0, 10), (0.15, 0.28, 1, 1), (0.33, 0.5, 0, 10)]


def request(seed):
    """A length, bands, a delay and its weight. No band reaches 0.5, where the grids differ."""
    rng = np.random.default_rng(seed)
    length = int(rng.integers(9, 23))
    edges = np.array([0, 0.1, 0.17, 0.28, 0.35, 0.48]) + rng.uniform(0, 0.015, 6)
    gains = rng.permutation([0, rng.uniform(0.5, 2), rng.choice([0, -1])])
    weights = rng.uniform(0.5, 10, 3)
    bands = list(zip(edges[::2], edges[1::2], gains, weights, strict=True))
    return length, bands, rng.uniform(0.3, 0.45) * length, [0, 0.4, 3][seed % 3]


def library(design, length, bands, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DesignWarning)  # a random request may be a poor one
        return design(length, [Band(*band) for band in bands], grid_density=16, **options)


@pytest.mark.parametrize("seed", range(8))
def test_program_7_finds_the_librarys_polygon(seed):
    length, bands, delay, weight = request(seed)
    sides = [4, 6, 8, 16][seed % 4]
    taps, size = listing("program-7")["complex_chebyshev"](length, bands, delay, sides, weight)
    f = library(fir.complex_chebyshev, length, bands, delay=delay, sides=sides, delay_weight=weight)
    assert size == pytest.approx(f.lower_bound, rel=1e-5)
    assert taps == pytest.approx(f.taps, abs=1e-4)


@pytest.mark.parametrize("seed", range(12))
def test_program_8_finds_the_librarys_taps(seed):
    length, bands, delay, weight = request(seed)
    taps = listing("program-8")["complex_least_squares"](length, bands, delay, weight)
    f = library(fir.complex_least_squares, length, bands, delay=delay, delay_weight=weight)
    assert taps == pytest.approx(f.taps, abs=1e-10)


def test_programs_7_and_8_give_the_printed_taps():
    chebyshev = listing("program-7")["complex_chebyshev"]
    least_squares = listing("program-8")["complex_least_squares"]
    designs = {
        "Figure 4.9": chebyshev(31, BANDPASS, 12)[0],
        "Figure 4.12": chebyshev(31, BANDPASS, 12, delay_weight=1)[0],
        "program 8": least_squares(21, [(0, 0.33, 1, 1), (0.37, 0.5, 0, 1)], 8, delay_weight=1),
    }
    for name, taps in designs.items():
        assert all(row.passes for row in compare(name, {"taps": taps})), name


@pytest.mark.parametrize("seed", range(12))
def test_the_spectral_factor_is_the_minimum_phase_version(seed):
    rng = np.random.default_rng(seed)
    taps = rng.normal(size=rng.integers(2, 25))
    if seed % 2:  # zeros on the circle, one of them at -1
        taps = np.convolve(taps, np.convolve([1, 1], [1, rng.uniform(-1.5, 1.5), 1]))
    g = np.convolve(taps, taps[::-1])
    given = g.copy()
    h = listing("plain-spectral-factor")["spectral_factor"](g)
    assert np.array_equal(g, given)
    assert np.convolve(h, h[::-1]) == pytest.approx(g, abs=1e-8 * g.max())
    expected = fir.minimum_phase_version(FIR(taps)).taps
    # The extra lift of 1e-9 moves a zero on the circle by about its square root.
    assert h == pytest.approx(expected * np.sign(expected[0]), abs=1e-3 * np.sqrt(g.max()))


@pytest.mark.parametrize(("taps", "error"), [([2, 1], 2e-9), ([1, 1], 3e-5), ([1, 2, 1], 0.007)])
def test_the_extra_lift_moves_the_taps_as_far_as_the_text_says(taps, error):
    h = listing("plain-spectral-factor")["spectral_factor"](np.convolve(taps, taps[::-1]))
    assert error / 2 < abs(h - taps).max() < error
