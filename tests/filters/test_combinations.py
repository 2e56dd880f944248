"""Cascade, gain and parallel sum, and FIR filters as arrays."""

import operator

import numpy as np
import pytest
from scipy import signal

from fdlib import FIR, IIR, DesignError, DesignWarning, iir
from fdlib.filters import parallel

GRID = np.append(0, np.geomspace(1e-6, 0.5, 3000))
SMOOTH, LEAKY = FIR([0.25, 0.5, 0.25]), IIR([0], [0.5], 0.5)


def random_filter(rng):
    order, edge = int(rng.integers(1, 13)), 10 ** rng.uniform(-4, -0.35)
    kind = rng.choice(["lowpass", "highpass"])
    return [
        iir.butterworth(2 * order, edge, kind=kind),
        iir.elliptic(order, edge, ripple_db=1, attenuation_db=80, kind=kind),
        iir.butterworth(order, (0.8 * edge, edge), kind="bandpass"),
        FIR(signal.firwin(4 * order + 1, edge, fs=1, window="blackman")),
        FIR(rng.normal(size=order)),
    ][rng.integers(5)]


@pytest.mark.parametrize("seed", range(30))
def test_filters_combine_as_their_responses_do(seed):
    rng = np.random.default_rng(seed)
    f, g = random_filter(rng), random_filter(rng)
    a, b = f.response(GRID), g.response(GRID)
    for combine in (operator.mul, operator.add, operator.sub):
        both = combine(f, g)
        assert type(both) is (FIR if type(f) is type(g) is FIR else IIR)
        assert np.allclose(both.response(GRID), combine(a, b), rtol=0, atol=1e-8)
    x = rng.normal(size=500)
    assert np.allclose((f * g).apply(x), g.apply(f.apply(x)), atol=1e-7)
    assert np.allclose((f + g).apply(x), f.apply(x) + g.apply(x), atol=1e-7)
    assert f * g == g * f


@pytest.mark.parametrize("f", [SMOOTH, LEAKY, iir.comb(0.01, 0.001), iir.butterworth(120, 1e-4)])
@pytest.mark.parametrize("k", [2, -0.5, 0, np.float64(3), np.float32(2), np.int16(2), np.array(2)])
def test_a_gain_goes_on_either_side(f, k):
    assert k * f == f * k
    assert np.allclose((k * f).response(GRID[::50]), k * f.response(GRID[::50]))
    assert np.allclose((k * f).apply([1, 2, 3]), k * f.apply([1, 2, 3]))


def test_shared_poles_are_kept_once():
    f = iir.elliptic(6, 0.01, ripple_db=1, attenuation_db=60)
    assert sum([f, f, f]).order == (f + f * SMOOTH).order - 2 == 6
    assert np.allclose((f + f).response(GRID), 2 * f.response(GRID))
    assert not (f - f).response(GRID).any()
    assert 0 * LEAKY + f == f


def test_known_sums():
    low, high = (iir.butterworth(4, 80, kind=k, fs=48000) for k in ("lowpass", "highpass"))
    assert np.allclose(abs((low * low + high * high).response(48000 * GRID)), 1)  # a crossover
    assert np.allclose(
        (IIR([0], [0.5], 1) - IIR([0], [0.25], 1)).impulse_response(3), [0, 1 / 4, 3 / 16]
    )
    assert np.allclose((IIR([0], [1], 1) + FIR([1])).impulse_response(3), [2, 1, 1])
    for order in (3, 8):  # every zero of the sum is at z = 1
        rest = IIR([1] * order, [0.5] * order, 0.25) - FIR([1])
        assert np.allclose((rest + FIR([1])).response(GRID), rest.response(GRID) + 1, atol=1e-10)


@pytest.mark.parametrize("order", [20, 38])
def test_a_sum_whose_first_output_is_next_to_nothing(order):
    f, late = iir.butterworth(order, 1e-4), FIR([0, 1])
    assert np.allclose((f + late).response(GRID), f.response(GRID) + late.response(GRID), atol=1e-9)


def test_a_sum_that_misses_says_by_how_much(monkeypatch):
    monkeypatch.setattr(parallel, "refined", lambda guesses, _: guesses[:0])
    with pytest.warns(DesignWarning, match=r"off by \d"):
        iir.butterworth(12, 1e-3) + iir.butterworth(12, 2e-3)


@pytest.mark.parametrize("combine", [operator.mul, operator.add, operator.sub])
@pytest.mark.parametrize("f", [SMOOTH, LEAKY])
def test_refusals(combine, f):
    with pytest.raises(DesignError, match="different sampling rates"):
        combine(f, FIR([1], fs=8000))
    with pytest.raises(DesignError, match="1000 poles"):
        combine(FIR(np.ones(1001)), LEAKY)
    for other in ("2", None, np.ones(3)):
        with pytest.raises(TypeError):
            combine(other, f)
    for gain in (np.nan, np.inf, 1j):
        with pytest.raises(DesignError, match="gain"):
            gain * f


def test_numpy_and_scipy_take_an_fir_filter():
    x = np.arange(20.0)
    assert np.allclose(signal.lfilter(SMOOTH, 1, x), SMOOTH.apply(x))
    assert np.allclose(signal.filtfilt(SMOOTH, 1, x), SMOOTH.apply(x, zero_phase=True))
    assert np.allclose(signal.freqz(SMOOTH, worN=[0.1], fs=1)[1], SMOOTH.response(0.1))
    assert np.allclose(signal.upfirdn(SMOOTH, x), np.convolve(x, SMOOTH))
    assert np.asarray(SMOOTH, np.float32).dtype == np.float32
    np.array(SMOOTH)[0] = SMOOTH.polynomials()[0][0] = 9
    assert SMOOTH.taps[0] == 0.25


def test_the_library_never_takes_a_filter_for_its_taps():
    for call in (FIR, LEAKY.apply, LEAKY.response, lambda f: LEAKY.apply([f, f], axis=1)):
        with pytest.raises(DesignError, match="must hold numbers"):
            call(SMOOTH)
    assert (SMOOTH.taps == SMOOTH) is False and SMOOTH != [0.25, 0.5, 0.25]
