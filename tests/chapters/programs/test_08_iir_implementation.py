import warnings

import numpy as np
import pytest

from fdlib import IIR, DesignWarning, fixed
from tests.chapters.programs.listing import listing


@pytest.fixture(scope="module")
def biquad():
    return listing("plain-biquad")["biquad"]


@pytest.mark.parametrize("seed", range(30))
def test_the_biquad_equals_the_library_bit_for_bit(biquad, seed):
    rng = np.random.default_rng(seed)
    fraction = int(rng.choice([4, 8, 13, 14]))  # few fraction bits make ties common
    radius, angle = rng.uniform(0.3, 0.95), rng.uniform(0.3, 2.8)
    b = np.round(rng.choice([-1, 1], 3) * rng.uniform(0.1, 1.9, 3) * 2**fraction)
    a = np.round(np.array([-2 * radius * np.cos(angle), radius**2]) * 2**fraction)
    x = rng.integers(-32768, 32768, 400).astype(np.int16) >> int(rng.choice([0, 0, 3, 12]))
    with warnings.catch_warnings(action="ignore", category=DesignWarning):
        r = fixed.realize(
            IIR.from_polynomials(b / 2**fraction, [1, *a / 2**fraction]),
            structure="direct1",
            scaling="none",
            binary_point="shared",
            fraction_bits=fraction,
        )
    assert biquad(x, b, a, fraction) == r.run(x).tolist()


def test_ties_round_upwards(biquad):
    assert biquad([5, -5], (1, 0, 0), (0, 0), 1) == [3, -2]


def test_the_saturated_output_is_what_is_fed_back(biquad):
    x = [30000, 30000, -30000, -30000, -30000, 30000]
    assert biquad(x, (2, 0, 0), (-2, 0), 1) == [30000, 32767, 2767, -27233, -32768, -2768]
