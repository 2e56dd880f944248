"""Every way into and out of a filter keeps its response, or warns by how much it cannot."""

import re
import warnings
from decimal import Decimal, localcontext

import numpy as np
import pytest
from numpy.polynomial.polynomial import polypow
from numpy.testing import assert_allclose
from scipy import signal

from fdlib import FIR, IIR, DesignError, DesignWarning, fixed, iir

F = np.append(np.linspace(0.0003, 0.4999, 29), [0.001, 0.004, 0.01])
Z = np.exp(2j * np.pi * F)
NOISE = np.random.default_rng(0).normal(size=1500)


def exactly(b, a, points):
    """b / a in falling powers, worked to 80 digits."""

    def value(coefficients, point):
        x, y, real, imaginary = Decimal(point.real), Decimal(point.imag), 0, 0
        for c in np.asarray(coefficients, float).tolist():
            real, imaginary = real * x - imaginary * y + Decimal(c), real * y + imaginary * x
        return complex(real, imaginary)

    with localcontext(prec=80):
        return np.array([value(b, point) / value(a, point) for point in points])


def miss(found, wanted):
    return np.abs(found - wanted).max() / np.abs(wanted).max()


def with_admitted_error(call):
    """The result, and the error that its warning owns up to, or a millionth if it is silent."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", DesignWarning)
        result = call()
    figures = [float(re.search(r"off by (\S+) of", str(w.message))[1]) for w in caught]
    return result, max(figures, default=1e-6)


def classical(seed, **options):
    rng = np.random.default_rng(seed)
    kind = ["lowpass", "highpass", "bandpass", "bandstop"][seed % 4]
    edge = 10 ** rng.uniform(-2.3, -0.25)
    edge = edge * np.array([1, rng.uniform(1.05, 1.7)]) if "band" in kind else edge
    family = ["butter", "cheby1", "cheby2", "ellip", "bessel"][seed % 5]
    return signal.iirfilter(rng.integers(1, 11), edge, 0.5, 60, kind, ftype=family, **options)


def comb(ratio):
    return np.r_[1, np.zeros(ratio - 1), -1]


@pytest.mark.parametrize("length", [31, 64, 101, 203])
@pytest.mark.parametrize(
    ("cutoff", "window"),
    [(0.2, "blackman"), (0.5, "hamming"), (0.2 + 1e-11, "hamming"), (0.3, ("gaussian", 3))],
)
def test_taps_with_tiny_ends_keep_their_response(length, cutoff, window):
    taps = signal.firwin(length, cutoff, window=window)
    f, wanted = IIR.from_polynomials(taps, [1]), signal.freqz(taps, worN=F, fs=1)[1]
    assert miss(f.response(F), wanted) < 1e-11
    assert miss(signal.sosfreqz(f.sos, F, fs=1)[1], wanted) < 1e-11
    assert miss(f.apply(NOISE), signal.lfilter(taps, 1, NOISE)) < 1e-11
    assert_allclose(f.polynomials()[0], taps, atol=1e-12)
    shape = np.prod(Z[:, None] - FIR(taps).zeros, axis=1) / Z ** (length - 1)
    assert miss(shape * wanted[0] / shape[0], wanted) < 1e-11


def test_a_long_cascade_of_zeros_runs_in_a_safe_order():
    taps = signal.firwin(501, 0.5)
    output = IIR.from_polynomials(taps, [1]).apply(NOISE)
    assert miss(output, signal.lfilter(taps, 1, NOISE)) < 1e-11


@pytest.mark.parametrize("seed", range(60))
def test_scipys_polynomials_come_in_exactly_however_crowded_their_roots(seed):
    b, a = classical(seed)
    assert miss(IIR.from_polynomials(b, a).response(F), exactly(b, a, Z)) < 2e-9


@pytest.mark.parametrize("seed", range(60))
def test_scipys_roots_and_sections_come_in_and_go_out(seed):
    roots, sos = classical(seed, output="zpk"), classical(seed, output="sos")
    wanted = signal.freqz_zpk(*roots, F, fs=1)[1]
    for f in (IIR(*roots), IIR.from_sos(sos)):
        assert miss(f.response(F), wanted) < 1e-9
        assert miss(f.apply(NOISE), signal.sosfilt(sos, NOISE)) < 1e-8
        (b, a), admitted = with_admitted_error(f.polynomials)
        assert min(miss(exactly(b, a, Z), wanted), 1) < 10 * admitted


@pytest.mark.parametrize("seed", range(40))
def test_analog_polynomials_come_in_and_go_out(seed):
    zeros, poles, gain = classical(seed, analog=True, output="zpk")
    scale = 10.0 ** (seed % 7)
    roots = zeros * scale, poles * scale, gain * scale ** (len(poles) - len(zeros))
    b, a = signal.zpk2tf(*roots)
    w = np.abs(roots[1]).mean() * np.geomspace(0.1, 10, 41)
    assert miss(iir.Analog.from_polynomials(b, a).response(w), exactly(b, a, 1j * w)) < 1e-11
    f = iir.Analog(*roots)
    (b, a), admitted = with_admitted_error(f.polynomials)
    assert min(miss(exactly(b, a, 1j * w), f.response(w)), 1) < 10 * admitted


@pytest.mark.parametrize(
    ("ratio", "stages"), [(8, 3), (64, 5), (10, 3), (7, 5), (50, 6), (3, 12), (125, 8)]
)
@pytest.mark.parametrize("scale", [1, 1.1])
def test_a_cic_filter_is_its_moving_averages(ratio, stages, scale):
    b, a = polypow(scale * comb(ratio) / ratio, stages), polypow([scale, -scale], stages)
    f, taps = IIR.from_polynomials(b, a), polypow(np.ones(ratio) / ratio, stages)
    assert f.is_stable and f.order == len(taps) - 1
    assert f.magnitude_db(0) == pytest.approx(0, abs=1e-10)
    assert miss(f.response(F), signal.freqz(taps, worN=F, fs=1)[1]) < 1e-11
    assert miss(f.apply(NOISE + 5), signal.lfilter(taps, 1, NOISE + 5)) < 1e-11
    assert_allclose(f.group_delay(0), f.order / 2)


@pytest.mark.parametrize("repeats", [1, 2, 3])
@pytest.mark.parametrize("factor", [[1, -1], [1, 1], [1, -1.7], [1, 0.83, 1], [1, -0.4, 1.3]])
def test_a_common_factor_that_is_not_stable_is_cancelled(factor, repeats):
    b, a = signal.ellip(4, 1, 40, 0.3)
    f = IIR.from_polynomials(*(np.convolve(c, polypow(factor, repeats)) for c in (b, a)))
    assert f.is_stable and f.order == 4
    assert miss(f.apply(NOISE), signal.lfilter(b, a, NOISE)) < 1e-9


@pytest.mark.parametrize("seed", range(12))
def test_a_cic_filter_in_cascade_with_another(seed):
    rng = np.random.default_rng(seed)
    ratio, stages = rng.integers(5, 40), rng.integers(1, 7)
    b, a = signal.butter(rng.integers(1, 5), rng.uniform(0.2, 0.8), ["low", "high"][seed % 2])
    f = IIR.from_polynomials(
        np.convolve(b, polypow(comb(ratio) / ratio, stages)),
        np.convolve(a, polypow([1, -1], stages)),
    )
    wanted = signal.lfilter(np.convolve(b, polypow(np.ones(ratio) / ratio, stages)), a, NOISE)
    assert f.is_stable and miss(f.apply(NOISE), wanted) < 1e-6


@pytest.mark.parametrize("edges", [(0.003, 0.0055), (0.013, 0.0197), (0.0534, 0.0577)])
@pytest.mark.parametrize("kind", ["bandpass", "bandstop"])
def test_roots_that_are_merely_crowded_are_not_cancelled(edges, kind):
    for b, a in (signal.cheby2(16, 60, edges, kind), signal.ellip(16, 0.5, 60, edges, kind)):
        assert miss(IIR.from_polynomials(b, a).response(F), exactly(b, a, Z)) < 1e-9


def test_poles_that_no_zero_cancels_stay():
    assert IIR.from_polynomials(polypow(comb(10) / 10, 2), polypow([1, -1], 3)).poles.max() == 1
    assert not IIR.from_polynomials([1, -1], [1, -1 - 1e-9]).is_stable
    assert IIR.from_polynomials([1, -1], [1, -1 + 1e-12]).response(0) == 0
    for a1 in np.linspace(-1.9, 1.9, 40):  # an oscillator's poles are on the circle
        assert not IIR.from_polynomials([1], [1, a1, 1]).is_stable
        assert not IIR.from_sos([1, 0, 0, 1, a1, 1]).is_stable


def test_cancelling_roots_and_sections_give_the_limit():
    eighths = np.tile(np.exp(2j * np.pi * np.arange(8) / 8), 3)
    f, taps = IIR(eighths, [1] * 3 + [0] * 21, 1 / 512), polypow(np.ones(8) / 8, 3)
    assert f.response(0) == pytest.approx(1)
    assert miss(f.apply(NOISE + 5), signal.lfilter(taps, 1, NOISE + 5)) < 1e-13
    assert IIR.from_sos([[1, 0, 0, 1, -1, 0], [1, 0, -1, 1, 0, 0]]).response(0) == 2
    assert iir.Analog([0], [0, -2], 2).response(0) == 1
    assert iir.Analog.from_polynomials([2, 0], [1, 2, 0]) == iir.Analog([], [-2], 2)
    assert iir.Analog.from_polynomials([1, 0, 3], [1, 2, 3, 6]).order == 1


@pytest.mark.parametrize(("pole", "count"), [(1, 5), (-1, 8), (0.875, 12), (1 - 2**-20, 2)])
def test_repeated_poles_are_found_exactly(pole, count):
    assert (IIR.from_polynomials([1], polypow([1, -pole], count)).poles == pole).all()


def test_a_comb_of_882_poles():
    b, a = signal.iircomb(50, 30, fs=44100)
    f = IIR.from_polynomials(b, a)
    assert f.is_stable and f.order == 882
    assert miss(f.response(F), signal.freqz(b, a, F, fs=1)[1]) < 1e-10
    assert miss(f.apply(NOISE), signal.lfilter(b, a, NOISE)) < 1e-10


def test_what_cannot_be_kept_is_measured():
    b, a = signal.butter(40, (0.1, 0.12), "bandstop")
    f, admitted = with_admitted_error(lambda: IIR.from_polynomials(b, a))
    assert 1e-6 < miss(f.response(F), exactly(b, a, Z)) < 3 * admitted

    slow = IIR([], [1 - 3e-8, 1 - 4e-8], 1)
    (row,), admitted = with_admitted_error(lambda: slow.sos)
    error = miss(exactly(row[:3], row[3:], [1 + 0j]), slow.response(0))
    assert error == pytest.approx(admitted, rel=0.1)
    with pytest.warns(DesignWarning, match="off by"):
        slow.apply(NOISE)
    with pytest.warns(DesignWarning, match="off by"):
        iir.Analog(*signal.butter(8, (1000, 1001), "bandpass", True, "zpk")).polynomials()


@pytest.mark.parametrize("structure", ["cascade", "parallel", "state_space", "lattice"])
def test_structures_keep_an_imported_response(structure):
    for b, a in (signal.cheby2(6, 50, 0.3), (signal.firwin(11, 0.4, window="blackman"), [1, -0.5])):
        built = fixed.realize(IIR.from_polynomials(b, a), bits=32, structure=structure)
        assert miss(built.quantized.response(F), signal.freqz(b, a, F, fs=1)[1]) < 1e-6


@pytest.mark.parametrize(
    ("call", "remedy"),
    [
        (lambda: IIR(*signal.butter(2, 0.2)), "from_polynomials"),
        (lambda: IIR([1, 2, 1], [1, 0.5], fs=8000), "from_polynomials"),
        (lambda: iir.Analog([1], [1, 2]), "from_polynomials"),
        (lambda: IIR.from_sos([[1, 2, 1, 1.1, -0.4]] * 2), "leave out a0.*signs of a1 and a2"),
        (lambda: IIR.from_sos([1, 2, 1, 1.1, -0.4] * 2), "leave out a0.*signs of a1 and a2"),
    ],
)
def test_coefficients_in_the_wrong_form_are_told_the_remedy(call, remedy):
    with pytest.raises(DesignError, match=remedy):
        call()


@pytest.mark.parametrize("order", [1, 3, 5, 9])
@pytest.mark.parametrize("family", ["butter", "cheby1", "cheby2", "ellip"])
def test_padded_sections_of_odd_order_have_that_order(family, order):
    sos = signal.iirfilter(order, 0.3, 1, 50, "lowpass", ftype=family, output="sos")
    f = IIR.from_sos(sos)
    assert f.order == len(f.zeros) == order and np.array_equal(f.sos, sos)
    at, response = signal.sosfreqz(sos, 64, fs=1)
    assert f.response(at) == pytest.approx(response, abs=1e-12)
    wave = fixed.realize(f, structure="wave", bits=24, check_dead_band=False)
    assert wave.quantized.response(at) == pytest.approx(response, abs=1e-4)


def test_sections_keep_a_delay_that_no_zero_cancels():
    f = IIR.from_sos([[0, 0, 1, 1, 0, 0], [1, 0, 0, 1, -0.5, 0]])
    assert (f.zeros.tolist(), f.poles.tolist()) == ([], [0, 0.5])
    assert f.impulse_response(4).tolist() == [0, 0, 1, 0.5]


def test_a_long_filters_zeros_need_no_call_that_cannot_be_interrupted(monkeypatch):
    roots = np.roots
    monkeypatch.setattr(np, "roots", lambda p: roots(p) if len(p) < 100 else pytest.fail("long"))
    f = FIR(np.convolve(np.sinc(0.301 * np.arange(-520, 521)) * np.hamming(1041), [1, -2.5, 1]))
    assert len(f.zeros) == 1042 and np.abs(f.zeros[:, None] - [0.5, 2]).min(axis=0).max() < 1e-9
    at = np.array([0.03, 0.1, 0.149])
    logs = np.log(np.abs(np.exp(2j * np.pi * at)[:, None] - f.zeros)).sum(axis=1)
    assert np.allclose(abs(f.taps[0]) * np.exp(logs), np.abs(f.response(at)), rtol=1e-8)
