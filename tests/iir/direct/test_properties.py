import numpy as np
import pytest
from scipy import signal

from fdlib import IIR, iir

AT = np.linspace(0, 0.5, 101)


@pytest.mark.parametrize("size", [1, 2, 3, 4, 7, 64])
def test_two_dfts_give_the_response_even_when_shorter_than_the_polynomials(size):
    b, a = signal.ellip(5, 1, 40, 0.3)
    frequencies, samples = iir.dft_response(b, a, size, fs=8)
    assert np.allclose(samples, signal.freqz(b, a, frequencies, fs=8)[1], atol=1e-11)


def test_an_allpass_filter_has_unit_gain_and_its_order_for_mean_delay():
    f = iir.allpass([0, -0.3, 0.5 + 0.6j, 0.5 - 0.6j, 0.7])
    b, a = f.polynomials()
    assert np.allclose(b, a[::-1])
    assert np.allclose(abs(f.response(AT)), 1)
    assert f.group_delay(np.arange(500) / 500).mean() == pytest.approx(5)


@pytest.mark.parametrize("seed", range(8))
def test_reflection_keeps_the_magnitude_and_brings_the_energy_forward(seed):
    rng = np.random.default_rng(seed)
    f = IIR.from_polynomials([0, *rng.normal(size=6)], [1, *rng.normal(size=4)], fs=2)
    stable, least = iir.stabilize(f), iir.minimum_phase_version(f)
    for g in (stable, least):
        assert g.is_stable and g.fs == 2
        assert np.allclose(abs(g.response(2 * AT)), abs(f.response(2 * AT)))
        assert g.response(0) == pytest.approx(f.response(0))
    assert abs(least.zeros).max() <= 1
    early, late = (np.cumsum(g.impulse_response(60) ** 2) for g in (least, stable))
    assert (early >= late * (1 - 1e-9)).all()


def test_a_gain_too_small_for_a_double_survives():
    f = iir.butterworth(200, 1e-4)
    assert f.gain_exponent
    for changed in (iir.stabilize(f), iir.minimum_phase_version(f)):
        assert abs(changed.response(0)) == pytest.approx(1, rel=1e-6)
