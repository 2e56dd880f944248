import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import signal, special

from fdlib import iir
from fdlib.iir.classical.jacobi import Modulus

W = np.linspace(0, 4, 161) + 1e-3
EXAMPLE = {"ripple_db": -20 * np.log10(0.9), "attenuation_db": 20, "stopband": 1.3}


@pytest.mark.parametrize("order", [1, 2, 3, 4, 7, 12, 21])
def test_prototypes_agree_with_scipy(order):
    for ours, theirs in [
        (iir.butterworth_prototype(order), signal.buttap(order)),
        (iir.chebyshev_prototype(order, ripple_db=0.3), signal.cheb1ap(order, 0.3)),
        (iir.inverse_chebyshev_prototype(order, attenuation_db=70), signal.cheb2ap(order, 70)),
        (
            iir.elliptic_prototype(order, ripple_db=0.3, attenuation_db=90),
            signal.ellipap(order, 0.3, 90),
        ),
    ]:
        assert_allclose(ours.response(W), signal.freqs_zpk(*theirs, W)[1], rtol=1e-7)


@pytest.mark.parametrize("order", [1, 2, 5, 8, 31, 60])
@pytest.mark.parametrize("stopband", [1 + 1e-7, 1.01, 1.5])
def test_elliptic_gain_is_that_of_the_rational_function(order, stopband):
    f = iir.elliptic_prototype(order, ripple_db=0.5, stopband=stopband)
    g = iir.elliptic_rational(order, W, stopband=stopband)
    assert_allclose(abs(f.response(W)) ** -2, 1 + (f.epsilon * g) ** 2, rtol=1e-6)
    assert_allclose(-f.magnitude_db(1), 0.5, atol=1e-5)
    assert_allclose(-20 * np.log10(abs(f.response(stopband))), f.attenuation_db, atol=1e-5)
    assert abs(g[W < 1]).max() <= 1 + 1e-7
    mirrored = iir.elliptic_rational(order, stopband / W, stopband=stopband)
    assert_allclose(g * mirrored, iir.elliptic_rational(order, stopband, stopband=stopband), 1e-6)


@pytest.mark.parametrize(
    ("method", "improved"), [("A", "attenuation_db"), ("b", "ripple_db"), ("C", "stopband")]
)
def test_methods_keep_two_figures_and_improve_the_third(method, improved):
    f = iir.elliptic_prototype(4, method=method, **EXAMPLE)
    assert_allclose(-f.magnitude_db([1, f.stopband]), [f.ripple_db, f.attenuation_db], rtol=1e-9)
    for name, asked in EXAMPLE.items():
        if name != improved:
            assert getattr(f, name) == pytest.approx(asked, rel=1e-10)
    assert (getattr(f, improved) > EXAMPLE[improved]) == (method == "A")
    assert f == iir.elliptic_prototype(4, **{k: v for k, v in EXAMPLE.items() if k != improved})


@pytest.mark.parametrize("order", [2, 3, 4, 9])
def test_method_d_uses_the_unreconciled_moduli(order):
    f = iir.elliptic_prototype(order, method="D", **EXAMPLE)
    epsilon = np.sqrt(1 / 0.81 - 1)
    m1 = epsilon**2 / 99
    inverse = special.ellipkinc(np.arctan(1 / epsilon), 1 - m1)
    assert f.v0 == pytest.approx(special.ellipk(1.3**-2) / (order * special.ellipk(m1)) * inverse)
    assert_allclose(-f.magnitude_db([1, 1.3]), [f.ripple_db, f.attenuation_db], rtol=1e-9)
    assert abs(f.response(np.linspace(0, 1, 2001))).max() == pytest.approx(1, abs=1e-5)


def test_misprinted_formulas_give_the_figures_that_the_tables_quote():
    epsilon = np.sqrt(1 / 0.81 - 1)
    k1 = epsilon / np.sqrt(99)
    quarter, quarter1 = iir.quarter_periods(1 / 1.3)[0], iir.quarter_periods(k1)[0]
    scale = quarter / (3 * quarter1)
    assert np.ceil(np.arccosh(np.sqrt(0.96) / (epsilon * 0.2**2)) / np.arccosh(1.6)) == 5
    assert quarter / quarter1 == pytest.approx(1.2348, abs=5e-5)
    slip = scale * special.ellipkinc(np.arctan(1 / epsilon), k1**2)
    assert slip == pytest.approx(0.4611, abs=5e-5)
    assert scale * np.arcsinh(1 / epsilon) == pytest.approx(0.6059485, abs=1e-6)


@pytest.mark.parametrize("complement", [0.9, 0.2, 1e-3, 1e-7, 1e-30, 1e-90])
def test_jacobi_functions_hold_as_the_modulus_nears_one(complement):
    modulus = Modulus.of(complement).swapped
    # At half the quarter period all three are known exactly.
    expected = np.sqrt([1 / (1 + complement), complement / (1 + complement), complement])
    assert_allclose(modulus.functions(modulus.quarter_period / 2), expected, rtol=1e-12)
    assert_allclose(Modulus.with_ratio(modulus.ratio), modulus, rtol=1e-12)


def test_chebyshev_polynomials_are_cosines():
    angles = np.linspace(0, np.pi, 50)
    assert_allclose(iir.chebyshev_polynomial(9, np.cos(angles)), np.cos(9 * angles), atol=1e-12)


@pytest.mark.parametrize(
    ("order", "nulls"),
    [(1, []), (6, []), (2, [1.5]), (7, [3, 1.2]), (20, [1.1] * 10), (99, np.linspace(1.01, 3, 40))],
)
def test_prescribed_nulls_give_the_gain_of_equation_7_8(order, nulls):
    f = iir.maximally_flat_prototype(order, nulls)
    p = np.prod(1 - (np.append(W, 1)[:, None] / np.array(nulls)) ** 2, axis=1)
    expected = p[:-1] ** 2 / (p[:-1] ** 2 + p[-1] ** 2 * W ** (2 * order))
    assert f.is_stable
    assert_allclose(abs(f.response(W)) ** 2, expected, rtol=1e-9)


def test_inverse_chebyshev_is_maximally_flat_for_its_nulls():
    inverse = iir.inverse_chebyshev_prototype(7, attenuation_db=50)
    half_power = 1 / np.cosh(np.arccosh(1 / inverse.epsilon) / 7)
    flat = iir.maximally_flat_prototype(7, inverse.zeros.imag[::2] / half_power)
    assert_allclose(flat.response(W / half_power), inverse.response(W), rtol=1e-9)


def test_analog_filters_are_immutable_values():
    f = iir.Analog.from_polynomials([0, 2], [1, 3, 2])
    assert {f} == {iir.Analog([], [-1, -2], 2)}
    with pytest.raises(ValueError, match="read-only"):
        f.poles[0] = 0
    assert "unstable" in repr(iir.Analog([], [1], 1))
