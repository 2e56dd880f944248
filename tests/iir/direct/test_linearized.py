"""The methods that fit a complex response or an impulse response."""

import warnings

import numpy as np
import pytest
from scipy import linalg, optimize, signal

from fdlib import IIR, Band, DesignError, DesignWarning, iir

AT = np.linspace(0, 0.5, 256)
IN_FREQUENCY = [iir.equation_error, iir.reweighted_equation_error, iir.fit_response]
IN_TIME = [iir.prony, iir.shanks, iir.steiglitz_mcbride, iir.fit_impulse_response]
LOWPASS = [Band(0, 0.18, 1), Band(0.24, 0.5, 0)]


def fit(method, order, f):
    if method in IN_FREQUENCY:
        return method(order, f.response(AT), frequencies=AT)
    if method is iir.frequency_sampling:
        size = sum(order) + 1
        return method(order, f.response(np.arange(size) / size))
    return method(order, f.impulse_response(600))


def noisy(seed=0):
    clean = IIR(*signal.cheby1(4, 1, 0.3, output="zpk")).impulse_response(120)
    return clean + 0.01 * np.random.default_rng(seed).normal(size=120)


@pytest.mark.parametrize("method", IN_FREQUENCY + IN_TIME)
def test_a_known_filter_is_recovered(method, known, distance):
    order, f = known
    result = fit(method, order, f)
    assert distance(result, f) < 1e-10
    assert result.orders == order and result.converged and result.is_stable


@pytest.mark.parametrize("method", [iir.pade, iir.frequency_sampling])
def test_interpolation_recovers_a_known_filter(method, easy, distance):
    assert distance(fit(method, *easy), easy[1]) < 1e-9


@pytest.mark.parametrize("method", [iir.pade, iir.frequency_sampling])
def test_interpolation_never_misses_a_filter_in_silence(method, known, distance):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", DesignWarning)
        result = fit(method, *known)
    assert caught or distance(result, known[1]) < 1e-8


@pytest.mark.parametrize("method", [iir.pade, iir.frequency_sampling, iir.fit_response])
def test_too_high_an_order_gives_the_lower_one(method, easy, distance):
    (m, n), f = easy
    with pytest.warns(DesignWarning, match="do not determine"):
        result = fit(method, (m + 3, n + 3), f)
    assert result.orders == (m, n) and distance(result, f) < 1e-9


@pytest.mark.parametrize("method", IN_FREQUENCY + IN_TIME)
@pytest.mark.parametrize("scale", [1e-20, 1e20])
def test_a_leading_delay_and_any_scale_survive(method, scale):
    f = IIR.from_polynomials(scale * np.array([0, 0, 1, 0.5, 0.2]), [1, -1, 0.5])
    result = fit(method, (4, 2), f)
    assert len(result.zeros) == 2
    assert np.allclose(result.impulse_response(30) / scale, f.impulse_response(30) / scale)


def test_prony_solves_the_books_equations():
    h, m, n = noisy(), 3, 5
    matrix = linalg.toeplitz(h, np.zeros(n + 1))
    a = np.r_[1, -linalg.lstsq(matrix[m + 1 :, 1:], matrix[m + 1 :, 0])[0]]
    expected = signal.lfilter(matrix[: m + 1] @ a, a, np.eye(1, 120)[0])
    assert np.allclose(iir.prony((m, n), h).impulse_response(120), expected, atol=1e-12)
    assert np.allclose(iir.shanks((m, n), h, exact=m + 1).impulse_response(120), expected)
    assert np.allclose(iir.shanks((m, n), h, exact=2).impulse_response(2), h[:2], atol=1e-12)


@pytest.mark.parametrize("size", [40, 41])
def test_frequency_sampling_solves_the_books_cyclic_equations(size):
    f = np.fft.fftfreq(size)
    samples = (abs(f) < 0.2) * np.exp(-2j * np.pi * f * 6.5)
    matrix = linalg.circulant(np.fft.ifft(samples).real)[:, :7]
    a = np.r_[1, -linalg.lstsq(matrix[7:, 1:], matrix[7:, 0])[0]]
    expected = signal.freqz(matrix[:7] @ a, a, AT, fs=1)[1]
    for result in (
        iir.frequency_sampling(6, samples),
        iir.frequency_sampling(6, samples[: size // 2 + 1], size=size),
    ):
        assert np.allclose(result.response(AT), expected, atol=1e-10)
        assert result.error == pytest.approx(
            np.sqrt(np.mean(abs(result.response(f) - samples) ** 2))
        )


@pytest.mark.parametrize("seed", range(3))
def test_each_refinement_lowers_the_true_error_and_the_last_reaches_a_minimum(seed):
    h = noisy(seed)
    fits = [method(4, h) for method in IN_TIME]
    errors = [np.sqrt(np.mean((f.impulse_response(120) - h) ** 2)) for f in fits]
    assert errors == pytest.approx([f.error for f in fits])
    assert errors == sorted(errors, reverse=True) and errors[-1] < 0.011
    b, a = fits[-1].polynomials()
    better = optimize.least_squares(
        lambda x: signal.lfilter(x[:5], np.r_[1, x[5:]], np.eye(1, 120)[0]) - h, np.r_[b, a[1:]]
    )
    assert np.sqrt(np.mean(better.fun**2)) > errors[-1] * (1 - 1e-7)


def test_the_weighted_complex_fit_is_a_minimum_of_the_true_error():
    at = AT[(AT < 0.18) | (AT > 0.24)]
    wanted, weights = (at < 0.2) * np.exp(-2j * np.pi * at * 7), np.where(at < 0.2, 1, 3)
    fits = [method(6, wanted, frequencies=at, weights=weights) for method in IN_FREQUENCY]
    assert fits[0].error > fits[1].error > fits[2].error

    def residual(x):
        error = np.sqrt(weights) * (signal.freqz(x[:7], np.r_[1, x[7:]], at, fs=1)[1] - wanted)
        return np.r_[error.real, error.imag] / np.sqrt(len(at))

    b, a = fits[2].polynomials()
    better = optimize.least_squares(residual, np.r_[b, a[1:]])
    assert np.linalg.norm(better.fun) == pytest.approx(fits[2].error, rel=1e-6)


def test_hertz_changes_nothing_but_the_units(distance):
    steps = []
    bands = [Band(0, 1800, 1), Band(2400, 5000, 0)]
    f = iir.fit_response(np.int64(6), bands, delay=6.5, fs=1e4, progress=steps.append)
    assert f.fs == steps[-1].filter.fs == 1e4
    assert [step.iteration for step in steps] == list(range(1, f.iterations + 1))
    assert distance(f, iir.fit_response([6, 6], LOWPASS, delay=6.5)) < 1e-6


@pytest.mark.parametrize("method", [iir.pade, *IN_TIME])
def test_an_unstable_fit_warns_and_says_so(method):
    with pytest.warns(DesignWarning, match="unstable"):
        f = method((0, 1), 1.1 ** np.arange(30))
    assert not f.is_stable and "unstable" in repr(f)
    assert f.poles == pytest.approx([1.1])


@pytest.mark.parametrize("method", IN_FREQUENCY)
def test_the_response_of_an_unstable_filter_gives_that_filter(method):
    with pytest.warns(DesignWarning, match="unstable"):
        assert fit(method, (1, 1), IIR([0.2], [1.5], 1)).poles == pytest.approx([1.5])


@pytest.mark.parametrize("limit", [{"max_iterations": 1}, {"time_limit": 1e-9}])
@pytest.mark.parametrize("method", [iir.steiglitz_mcbride, iir.fit_impulse_response])
def test_an_unconverged_fit_warns_and_says_so(method, limit):
    with pytest.warns(DesignWarning, match=f"not converged.*{next(iter(limit))}"):
        f = method(4, noisy(), **limit)
    assert not f.converged and "not converged" in repr(f)


def test_singular_equations_give_an_error_or_a_lower_order():
    with pytest.raises(DesignError, match="singular"):
        iir.pade(1, [1, 0, 1])
    with pytest.warns(DesignWarning, match="do not determine"):
        assert iir.prony((1, 2), [1, 0, 0, 0, 1]).orders == (0, 0)
    with pytest.raises(DesignError, match="too few"):
        iir.equation_error(2, np.ones(50), frequencies=np.full(50, 0.1))


def test_spare_poles_are_dropped_at_high_order_too():
    h = IIR(*signal.butter(16, 0.3, output="zpk")).impulse_response(600)
    with pytest.warns(DesignWarning, match="do not determine"):
        assert iir.prony(19, h).orders == (16, 16)
