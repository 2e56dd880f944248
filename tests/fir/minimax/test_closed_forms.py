import math

import numpy as np
import pytest
from numpy.polynomial import polynomial

from fdlib import Band, DesignError, DesignWarning, fir


@pytest.mark.parametrize(("length", "k"), [(3, 1), (21, 1), (21, 4), (21, 10), (201, 37)])
def test_maximally_flat_taps_are_equation_3_73_in_exact_arithmetic(length, k):
    x, rest = np.array([-1, 2, -1], object), np.array([1, 2, 1], object)  # 4 x and 4 (1 - x)
    middle, total, power = length // 2, np.zeros(length, object), np.ones(1, object)
    for _ in range(k):
        power = np.convolve(power, rest)
    for m in range(middle - k + 1):
        spare = middle - k - m
        total[spare : length - spare] += math.comb(k + m - 1, m) * 4**spare * power
        power = np.convolve(power, x)
    exact = (total / 4**middle).astype(float)
    np.testing.assert_allclose(fir.maximally_flat(length, flatness=k).taps, exact, rtol=1e-13)


@pytest.mark.parametrize("length", [20, 21, 200, 201, 2001])
@pytest.mark.parametrize("edge", [700, 2000, 3100])
def test_maximally_flat_filters_fall_steadily_through_one_half(length, edge):
    f = fir.maximally_flat(length, edge, fs=8000)
    amplitude = f.amplitude(np.linspace(0, 4000, 501))
    assert np.diff(amplitude).max() < 1e-12
    np.testing.assert_allclose(f.amplitude([0, f.edge, 4000]), [1, 0.5, 0], atol=1e-12)
    assert abs(f.edge - edge) < 8000 / length


@pytest.mark.parametrize(("edge", "flatness"), [(100, 10), (23_000, 1)])
def test_an_edge_out_of_reach_is_reported(edge, flatness):
    with pytest.warns(DesignWarning, match="out of reach"):
        assert fir.maximally_flat(21, edge, fs=48_000).flatness == flatness


def test_an_even_length_has_an_odd_number_of_zeros_at_nyquist():
    taps = fir.maximally_flat(10, flatness=3).taps
    remainders = [polynomial.polydiv(taps, polynomial.polypow([1, 1], n))[1] for n in (5, 6)]
    assert abs(remainders[0]).max() < 1e-13 < 1e-3 < abs(remainders[1]).max()


@pytest.mark.parametrize(
    ("length", "centre", "db"),
    [(5, 0.25, 20), (21, 0.1, 20), (23, 0.4, 50), (101, 0.13, 60), (301, 0.45, 150)],
)
def test_zolotarevs_filter_is_what_the_exchange_finds(length, centre, db):
    f = fir.zolotarev(length, centre, attenuation_db=db)
    low, high = f.stopband
    best = fir.remez(length, [Band(0, low, 0), Band(f.centre, f.centre, 1), Band(high, 0.5, 0)])
    np.testing.assert_allclose(best.taps / best.amplitude(f.centre), f.taps, atol=1e-7)
    assert f.gain_range()[1] == pytest.approx(1) and abs(f.centre - centre) <= 1 / length
    assert max(f.gain_range(0, low)[1], f.gain_range(high)[1]) == pytest.approx(
        10 ** (-db / 20), rel=1e-4
    )


def test_a_long_zolotarev_filter_keeps_its_attenuation():
    f = fir.zolotarev(5001, 1000, attenuation_db=140, fs=48_000)
    assert f.gain_range(f.stopband[1])[1] == pytest.approx(1e-7, rel=1e-3)


def test_a_lobe_that_does_not_fit_warns():
    with pytest.warns(DesignWarning, match="the peak is at 0.41"):
        fir.zolotarev(21, 0.49, attenuation_db=120)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: fir.maximally_flat(21), "either"),
        (lambda: fir.maximally_flat(21, 0.2, flatness=3), "not both"),
        (lambda: fir.maximally_flat(21, flatness=11), "at most 10"),
        (lambda: fir.maximally_flat(21, 1000), "fs"),
        (lambda: fir.maximally_flat(1, 0.2), "length"),
        (lambda: fir.zolotarev(20, 0.2, attenuation_db=40), "odd"),
        (lambda: fir.zolotarev(21, 0, attenuation_db=40), "centre"),
        (lambda: fir.zolotarev(21, 0.2, attenuation_db=math.nan), "finite"),
        (lambda: fir.zolotarev(5, 0.25, attenuation_db=180), "too short"),
    ],
)
def test_bad_requests_are_refused(call, words):
    with pytest.raises(DesignError, match=words):
        call()
