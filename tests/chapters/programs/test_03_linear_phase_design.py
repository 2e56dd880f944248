"""Programs 1 to 6 of chapter 3, each run alone, against the library, SciPy and the theory."""

import numpy as np
import pytest
from scipy import signal

from fdlib import FIR, Band, fir
from fdlib.book.printed.checks import compare
from tests.chapters.programs.listing import listing

pytestmark = pytest.mark.filterwarnings("ignore::fdlib.DesignWarning")


def program(number, name):
    return listing(f"program-{number}")[name]


@pytest.mark.parametrize("offset", [0, 0.5])
def test_frequency_sampling_passes_through_its_samples(offset):
    rng = np.random.default_rng(1)
    for length in range(2, 60):
        at = np.arange(offset, length / 2 + 0.1) / length
        samples = rng.normal(size=len(at))
        samples[(at == 0.5) & (length % 2 == 0)] = 0
        taps = program(1, "frequency_sampling")(length, samples.tolist(), offset)
        assert len(taps) == length
        np.testing.assert_allclose(FIR(taps).amplitude(at), samples, atol=1e-11)


def test_discrete_least_squares_agrees_with_the_library():
    rng = np.random.default_rng(2)
    for length in range(1, 50):
        at = rng.uniform(0, 0.5, 10 * length)
        gains, weights = rng.normal(size=len(at)), rng.uniform(0.1, 10, len(at))
        taps = program(2, "discrete_least_squares")(length, list(at), list(gains), list(weights))
        library = fir.discrete_least_squares(length, at, gains, weights=weights)
        np.testing.assert_allclose(taps, library.taps, atol=1e-8)


@pytest.mark.parametrize("order", range(5))
def test_transitions_agree_with_the_library(order):
    rng = np.random.default_rng(3)
    # The round edges put a tap on the raised cosine's 0 / 0.
    cases = [(21, 0.2, 0.3), (21, 0.125, 0.375), (20, 0.1, 0.3)]
    cases += [(length, *np.sort(rng.uniform(0.01, 0.49, 2))) for length in range(2, 60, 3)]
    for length, f1, f2 in cases:
        bands = [Band(0, f1, 1), Band(f2, 0.5, 0)]
        if order:
            library = fir.spline_transition(length, bands, order=order)
        else:
            library = fir.raised_cosine_transition(length, bands)
        taps = program(3, "transition_lowpass")(length, f1, f2, order)
        np.testing.assert_allclose(taps, library.taps, atol=1e-12)


@pytest.mark.parametrize(
    "window", ["rectangular", "bartlett", "hann", "hamming", "blackman", "kaiser"]
)
def test_windows_agree_with_scipy(window):
    rng = np.random.default_rng(4)
    for length in range(2, 60, 3):
        edge, beta = rng.uniform(0.01, 0.49), rng.uniform(0, 12)
        if window == "kaiser":
            taper = signal.windows.kaiser(length, beta)
        else:
            taper = signal.get_window(window, length + 2, fftbins=False)[1:-1]
        ideal = signal.firwin(length, edge, window="boxcar", scale=False, fs=1)
        taps = program(4, "window_lowpass")(length, edge, window, beta)
        np.testing.assert_allclose(taps, ideal * taper, atol=1e-12)


def test_differentiators_agree_with_the_library():
    for length in range(2, 60):
        library = fir.least_squares_differentiator(length)
        np.testing.assert_allclose(program(5, "differentiator")(length), library.taps, atol=1e-12)


def peak_error(taps, bands):
    return max(
        weight * abs(FIR(taps).amplitude(np.linspace(low, high, 4001)) - gain).max()
        for low, high, gain, weight in bands
    )


def assert_optimal(length, bands):
    taps = program(6, "parks_mcclellan")(length, bands)
    assert len(taps) == length
    np.testing.assert_allclose(taps, taps[::-1], rtol=1e-12, atol=0)
    optimum = fir.remez(length, [Band(*band) for band in bands]).deviation
    assert peak_error(taps, bands) <= 1.005 * optimum + 1e-11, (length, bands)


@pytest.mark.parametrize("count", [2, 3, 4, 5])
def test_parks_mcclellan_reaches_the_optimum(count):
    rng = np.random.default_rng(count)
    for _ in range(25):
        gaps = rng.uniform(0.01, 0.2 / (count - 1)) * rng.uniform(0.7, 1.3, count - 1)
        widths = rng.dirichlet(np.ones(count)) * (0.5 - gaps.sum())
        lows = np.r_[0, np.cumsum(widths[:-1] + gaps)]
        highs = np.r_[(lows + widths)[:-1], 0.5]
        gains = (np.arange(count) + rng.integers(2)) % 2 * rng.choice([1, 1, 0.5, 2], count)
        weights = 10 ** rng.uniform(0, 2, count)
        length = int(rng.integers(3, 110)) | int(gains[-1] != 0)
        assert_optimal(length, list(zip(lows, highs, gains, weights, strict=True)))


@pytest.mark.parametrize(
    ("length", "bands"),
    [
        pytest.param(1, [(0, 0.2, 1, 1), (0.3, 0.5, 0, 1)], id="one tap"),
        pytest.param(2, [(0, 0.2, 1, 1), (0.3, 0.5, 0, 1)], id="two taps"),
        pytest.param(11, [(0, 0.2, 1, 1), (0.3, 0.5, 0, 1)], id="extra ripple"),
        pytest.param(21, [(0.3, 0.5, 1, 1), (0, 0.2, 0, 1)], id="bands out of order"),
        pytest.param(9, [(0, 0.2, 0, 1), (0.249, 0.251, 1, 1), (0.3, 0.5, 0, 1)], id="thin band"),
        pytest.param(31, [(0, 0.2, 1, 1), (0.25, 0.25, 0, 1), (0.3, 0.5, 1, 1)], id="one point"),
        pytest.param(24, [(0, 0.1, 1, 1), (0.2, 0.3, 0, 1), (0.3, 0.5, 0, 9)], id="touching"),
        pytest.param(20, [(0.02, 0.2, 0, 1), (0.26, 0.47, 1, 1)], id="short of both ends"),
        pytest.param(81, [(0, 0.05, 1, 1), (0.45, 0.5, 0, 1)], id="error below rounding"),
        pytest.param(9, [(0, 0.5, 1, 1)], id="no error"),
        pytest.param(301, [(0, 0.2, 1, 1), (0.22, 0.5, 0, 1)], id="long"),
    ],
)
def test_parks_mcclellan_on_awkward_bands(length, bands):
    assert_optimal(length, bands)


@pytest.mark.parametrize("length", [32, 33])
def test_parks_mcclellan_agrees_with_scipy(length):
    edges, gains, weights = [0, 0.1, 0.2, 0.35, 0.425, 0.5], [0, 1, 0], [10, 1, 10]
    bands = list(zip(edges[::2], edges[1::2], gains, weights, strict=True))
    theirs = signal.remez(length, edges, gains, weight=weights, grid_density=64)
    np.testing.assert_allclose(program(6, "parks_mcclellan")(length, bands), theirs, atol=2e-5)


def test_parks_mcclellan_refuses_an_even_high_pass():
    with pytest.raises(ValueError, match="odd"):
        program(6, "parks_mcclellan")(20, [(0, 0.2, 0, 1), (0.3, 0.5, 1, 1)])


def test_discrete_least_squares_gives_the_printed_taps_of_example_3_5():
    step = 0.5 / 336
    at = np.r_[step * np.arange(1, 134), 0.2, 0.3 + step * np.arange(134)]
    taps = program(2, "discrete_least_squares")(21, at, at < 0.25, np.ones(len(at)))
    assert all(row.passes and row.tolerance <= 1e-5 for row in compare("3.5", {"taps": taps[:11]}))
