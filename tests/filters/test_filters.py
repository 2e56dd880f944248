import copy
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import signal

from fdlib import FIR, IIR, DesignError, DesignWarning

F = np.linspace(0, 0.5, 101)


def random_roots(rng, count, radius):
    pairs = rng.integers(0, count // 2 + 1)
    upper = radius * rng.uniform(0.2, 1, pairs) * np.exp(1j * rng.uniform(0.1, 3, pairs))
    reals = rng.uniform(-radius, radius, count - 2 * pairs)
    return rng.permutation(np.concatenate([upper, upper.conj(), reals]))


def random_iir(seed):
    rng = np.random.default_rng(seed)
    order = rng.integers(0, 8)
    zeros = random_roots(rng, rng.integers(0, order + 1), 1.5)
    return IIR(zeros, random_roots(rng, order, 0.9), rng.normal())


@pytest.mark.parametrize("length", [1, 2, 3, 16, 17, 200, 1001])
def test_fir_agrees_with_scipy(length):
    rng = np.random.default_rng(length)
    f, x = FIR(rng.normal(size=length)), rng.normal(size=(3, 300, 2))
    assert_allclose(f.response(F), signal.freqz(f.taps, worN=F, fs=1)[1], atol=1e-10)
    assert_allclose(f.group_delay(F), signal.group_delay((f.taps, 1), F, fs=1)[1], atol=1e-6)
    assert_allclose(f.apply(x, axis=1), signal.lfilter(f.taps, 1, x, axis=1), atol=1e-11)
    assert_allclose(f.dft(2 * length)[1], f.response(f.dft(2 * length)[0]), atol=1e-10)


@pytest.mark.parametrize("seed", range(60))
def test_iir_roots_sections_and_polynomials_are_one_filter(seed):
    f = random_iir(seed)
    b, a = f.polynomials()
    expected = signal.freqz_zpk(f.zeros, f.poles, f.gain, F, fs=1)[1]
    assert_allclose(f.response(F), expected, rtol=1e-10)
    assert_allclose(signal.sosfreqz(f.sos, F, fs=1)[1], expected, rtol=1e-8)
    assert_allclose(IIR.from_polynomials(b, a).response(F), expected, rtol=1e-7)
    assert_allclose(IIR.from_sos(f.sos).response(F), expected, rtol=1e-8)
    assert_allclose(f.step_response(40), signal.lfilter(b, a, np.ones(40)), atol=1e-8)
    slope = np.angle(f.response(F + 1e-7) / f.response(F - 1e-7)) / (4e-7 * np.pi)
    assert_allclose(f.group_delay(F), -slope, rtol=1e-4, atol=1e-5)


@pytest.mark.parametrize(
    ("taps", "kind"), [([1, 2, 1], 1), ([1, 1], 2), ([1, 0, -1], 3), ([1, -1], 4), ([1, 2], None)]
)
def test_types_and_amplitude(taps, kind):
    f = FIR(taps)
    assert f.linear_phase_type == kind
    if kind is None:
        with pytest.raises(DesignError, match="neither symmetric"):
            f.amplitude(F)
        return
    rebuilt = (1j if kind > 2 else 1) * f.amplitude(F) * np.exp(-1j * np.pi * F * f.order)
    assert_allclose(rebuilt, f.response(F), atol=1e-14)


def test_group_delay_at_zeros_on_the_circle_is_the_limit():
    rest = FIR([1, 0.3])
    f = FIR(np.convolve(rest.taps, [1, 3, 3, 1]))
    assert f.group_delay(0.5) == pytest.approx(1.5 + rest.group_delay(0.5))
    assert IIR([-1, -1], [0, 0], 1).group_delay(0.5) == pytest.approx(1)


def test_phase_is_unwrapped_however_few_frequencies_are_asked_for():
    delay = FIR([0] * 30 + [1, 0.2])
    expected = -2 * np.pi * 0.4 * 30 + np.angle(1 + 0.2 * np.exp(-0.8j * np.pi))
    assert delay.phase(0.4) == pytest.approx(expected)
    assert delay.phase(-0.4) == pytest.approx(-expected)
    assert delay.phase_delay(0) == pytest.approx(delay.phase_delay(1e-6))
    assert FIR([1, -1]).phase_delay(0) == -np.inf


def test_phase_rises_by_pi_at_each_zero_on_the_circle():
    f = FIR(np.ones(8))
    at = np.array([0.1, 0.2, 0.3, 0.4])
    assert_allclose(f.phase(at), -7 * np.pi * at + np.pi * np.arange(4))
    assert_allclose(f.phase(np.arange(41) / 80)[[8, 16, 24, 32]], f.phase(at))


def test_gain_range_finds_a_resonance_between_grid_points():
    radius, angle = 1 - 1e-7, 1.2345
    f = IIR([0, 0], radius * np.exp([1j * angle, -1j * angle]), 1)
    assert f.gain_range()[1] == pytest.approx(1 / ((1 - radius**2) * np.sin(angle)), rel=1e-7)


@pytest.mark.parametrize("seed", range(10))
def test_gain_range_brackets_a_dense_grid(seed):
    rng = np.random.default_rng(seed)
    low, high = np.sort(rng.uniform(0, 0.5, 2))
    for f in (FIR(rng.normal(size=60)), random_iir(seed)):
        dense = np.abs(f.response(np.linspace(low, high, 50_001)))
        least, greatest = f.gain_range(low, high)
        assert least <= dense.min() + 1e-9
        assert dense.max() - 1e-9 <= greatest <= dense.max() * (1 + 1e-6)


def test_zeros_survive_end_taps_that_are_rounding_error():
    f = FIR([1e-18, 1, -2.5, 1, 1e-18])
    assert_allclose(np.sort(f.zeros), [0, 0.5, 2])


def test_narrow_polynomials_warn():
    f = IIR(*signal.butter(5, [49, 51], "bandpass", fs=44000, output="zpk"), fs=44000)
    with pytest.warns(DesignWarning, match="ill conditioned"):
        f.polynomials()


@pytest.mark.parametrize(
    "clone", [lambda f: f, copy.deepcopy, lambda f: pickle.loads(pickle.dumps(f))]
)
def test_filters_are_immutable_values(clone):
    taps = np.array([1.0, 2.0])
    f, g = clone(FIR(taps)), clone(IIR([], [0.5], 1))
    taps[0] = 9
    g.sos[:] = 0
    assert {f, g} == {FIR([1, 2]), IIR([], [0.5], 1)}
    assert f != FIR([1, 2], fs=2)
    assert g.sos.any()
    for array in (f.taps, f.zeros, g.poles):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 0
    with pytest.raises(AttributeError):
        f.fs = 2


def test_notebook_display_names_the_filter():
    assert "FIR filter, length 3" in FIR([1, 2, 1])._repr_html_()
    assert "unstable" in IIR([], [1], 1)._repr_html_()


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: FIR([]), "empty"),
        (lambda: FIR([1, np.nan]), "finite"),
        (lambda: FIR([[1, 2]]), "one-dimensional"),
        (lambda: FIR([1j]), "real"),
        (lambda: FIR("12"), "numbers"),
        (lambda: FIR([1], fs=0), "fs"),
        (lambda: FIR([1]).response(1000), "Hz"),
        (lambda: FIR([1]).apply([1, np.inf]), "finite"),
        (lambda: FIR([1]).apply([1], axis=3), "axis"),
        (lambda: FIR([1]).impulse_response(10**12), "at most"),
        (lambda: FIR(np.ones(5000)).zeros, "limit"),
        (lambda: IIR([1j], [0, 0], 1), "conjugate"),
        (lambda: IIR([1, 1], [0], 1), "causal"),
        (lambda: IIR([], [0], 1).apply([np.nan, 0, 0, 0, 0]), "finite"),
        (lambda: IIR([], [2], 1).impulse_response(2000), "radius 2"),
        (lambda: IIR.from_sos([1, 2, 3]), "6 coefficients"),
        (lambda: IIR.from_polynomials([1], [0, 1]), "causal"),
        (lambda: IIR.from_polynomials([1e300], [1e-300]), "beyond double"),
        (lambda: IIR.from_polynomials([1], [1e-310, 1, 1]), "too small"),
    ],
)
def test_bad_input_names_its_cause(call, cause):
    with pytest.raises(DesignError, match=cause):
        call()


@pytest.mark.parametrize("f", [FIR([1, 2]), IIR([], [0.5], 1)], ids=repr)
def test_frames_of_channels_warn_only_if_no_axis_is_given(f):
    for shape, axis in [((4410, 2), 0), ((100, 1), 0), ((1000, 64), 0), ((3, 500, 6), 1)]:
        x = np.random.default_rng(0).normal(size=shape)
        with pytest.warns(DesignWarning, match=f"axis={axis}"):
            assert_allclose(f.apply(x), f.apply(x, axis=-1))
        f.apply(x, axis=axis)
    for shape in [(2,), (2, 4410), (2, 2), (500, 400)]:
        assert f.apply(np.ones(shape)).shape == shape


@pytest.mark.parametrize("f", [FIR([1, 2]), IIR([], [0.5], 1)], ids=repr)
def test_masked_samples_are_refused_however_they_are_wrapped(f):
    gap = np.ma.masked_equal([1, 1, -(2**31), 1], -(2**31))

    class Variable:
        def __array__(self, dtype=None, copy=None):
            return gap

    for x in (gap, [gap, gap], [([1, 2, 3, 4], gap)], list(gap), Variable()):
        with pytest.raises(DesignError, match="signal has masked"):
            f.apply(x)
    whole = f.apply(np.ma.array([1, 2, 3], mask=False))
    assert type(whole) is np.ndarray and (whole == f.apply([1, 2, 3])).all()
