import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.special import diric

from fdlib import FIR, Band, DesignError, fir
from fdlib.fir.linear_phase import LinearPhase

F = np.linspace(0, 0.5, 51)


@pytest.mark.parametrize("length", [1, 2, 7, 40])
def test_moving_average_has_the_dirichlet_amplitude(length):
    assert_allclose(
        fir.moving_average(length).amplitude(F), diric(2 * np.pi * F, length), atol=1e-12
    )


@pytest.mark.parametrize(
    ("zero", "length"), [(1, 2), (-1, 2), (0.4, 3), (-3, 3), (np.exp(0.7j), 3), (0.3 + 0.6j, 5)]
)
def test_constellation_holds_the_zero_and_its_images(zero, length):
    f = fir.constellation(zero)
    assert f.length == length
    assert f.symmetry is not None
    for image in (zero, np.conj(zero), 1 / zero):
        assert abs(np.polyval(f.taps, image)) < 1e-12


def test_a_zero_at_the_origin_has_no_reciprocal():
    with pytest.raises(DesignError, match="radius"):
        fir.constellation(0)


@pytest.mark.parametrize("length", [8, 9])
@pytest.mark.parametrize("odd", [False, True])
def test_basis_and_taps_describe_the_same_filter(length, odd):
    family = LinearPhase(length, odd)
    coefficients = np.random.default_rng(length).normal(size=family.size)
    f = FIR(family.taps(coefficients))
    assert f.linear_phase_type == family.type
    assert_allclose(family.basis(F) @ coefficients, f.amplitude(F), atol=1e-12)
    assert family.forced_zeros == tuple(end for end in (0, 0.5) if abs(f.response(end)) < 1e-12)
    if family.forced_zeros:
        with pytest.raises(DesignError, match="forces a zero"):
            family.refuse_forced_zeros([Band(0, 0.5, 1)], 1)
