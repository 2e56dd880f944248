import numpy as np
import pytest
from scipy import signal

from fdlib import Band, DesignWarning, fir

GAPPED = [Band(0, 0.2, 1), Band(0.3, 0.5, 0)]


@pytest.mark.parametrize(
    ("length", "gains"), [(30, [1, 0]), (31, [0, 1]), (30, [0, 1, 0]), (31, [1, 0, 1])]
)
def test_windowed_designs_are_scipys(length, gains):
    edges = [(0, 900), (1100, 4000)] if len(gains) == 2 else [(0, 900), (1100, 2000), (2600, 4000)]
    bands = [Band(*pair, gain) for pair, gain in zip(edges, gains, strict=True)]
    oracle = signal.firwin(
        length, [1000, 2300][: len(gains) - 1],
        window=("kaiser", 5), pass_zero=bool(gains[0]), scale=False, fs=8000,
    )  # fmt: skip
    named = fir.windowed(length, bands, window="Kaiser", beta=5, fs=8000)
    given = fir.windowed(length, bands, window=np.kaiser(length, 5), fs=8000)
    assert named.taps == pytest.approx(oracle, abs=1e-14)
    assert given.taps == pytest.approx(oracle, abs=1e-14)


@pytest.mark.parametrize("length", [20, 21])
@pytest.mark.parametrize("order", [1, 2, 7])
def test_splines_follow_equation_3_32(length, order):
    n = np.arange(length) - (length - 1) / 2
    expected = np.sinc(0.1 * n / order) ** order * 0.5 * np.sinc(0.5 * n)
    taps = fir.spline_transition(length, GAPPED, order=order).taps
    assert taps == pytest.approx(expected, abs=1e-15)


@pytest.mark.parametrize("symmetry", ["even", "odd"])
@pytest.mark.parametrize("length", [20, 21])
def test_transitions_are_the_least_squares_fit_to_their_shapes(length, symmetry):
    bands = [Band(0, 0.1, (0, 0.5)), Band(0.2, 0.25, 2), Band(0.45, 0.5, 0)]
    shapes = {  # at length 21, the raised cosine's formula is 0 / 0 at a lag of 5
        fir.raised_cosine_transition: lambda x: (1 - np.cos(np.pi * x)) / 2,
        fir.spline_transition: lambda x: x,
    }
    for method, shape in shapes.items():
        up = Band(0.1, 0.2, lambda f, shape=shape: 0.5 + 1.5 * shape((f - 0.1) / 0.1))
        down = Band(0.25, 0.45, lambda f, shape=shape: 2 - 2 * shape((f - 0.25) / 0.2))
        fit = fir.least_squares(length, [*bands, up, down], symmetry=symmetry)
        assert method(length, bands, symmetry=symmetry).taps == pytest.approx(fit.taps, abs=1e-14)


def test_differentiators_are_the_least_squares_fit_to_j_omega():
    ramp = Band(0, 0.5, (0, np.pi))
    even = fir.least_squares(20, ramp, symmetry="odd")
    with pytest.warns(DesignWarning, match="forces a zero"):
        odd = fir.least_squares(21, ramp, symmetry="odd")
    for fit in (even, odd):
        assert fir.least_squares_differentiator(fit.length).taps == pytest.approx(fit.taps)


def test_a_differentiator_turns_a_sine_into_a_cosine():
    n, f = np.arange(400), fir.least_squares_differentiator(200)
    slope = np.cos(n - f.order / 2)
    assert f.apply(np.sin(n))[200:] == pytest.approx(slope[200:], abs=1e-3)
