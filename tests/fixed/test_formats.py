"""Number formats against exact fractions."""

import math
from fractions import Fraction

import numpy as np
import pytest

from fdlib import DesignError
from fdlib.fixed import Format

WHOLE = {
    "round": lambda v: math.floor(v + Fraction(1, 2)),
    "truncate": math.floor,
    "magnitude": math.trunc,
}


@pytest.mark.parametrize("overflow", ["wrap", "saturate"])
@pytest.mark.parametrize("rounding", WHOLE)
@pytest.mark.parametrize("bits", [2, 3, 16, 32])
def test_quantization_is_exact(bits, rounding, overflow):
    half, rng = 2 ** (bits - 1), np.random.default_rng(bits)
    ties = (np.arange(-4, 4) + 0.5) / half
    values = [*rng.uniform(-3, 3, 100), *ties, *np.nextafter(ties, 0), 1, -1, 1e300, -1e-300]
    exact = [WHOLE[rounding](Fraction(value) * half) for value in values]
    if overflow == "wrap":
        expected = [(n + half) % (2 * half) - half for n in exact]
    else:
        expected = [min(max(n, -half), half - 1) for n in exact]
    words = Format(bits, rounding=rounding, overflow=overflow).to_integers(values)
    assert words.tolist() == expected


def test_words_keep_their_shape_and_value():
    q = Format(np.int64(8), 4, rounding="Truncate")
    assert (q.least, q.greatest, q.step) == (-128, 127, 1 / 16)
    assert q.to_reals([[1, -128], [127, 0]]).tolist() == [[1 / 16, -8], [127 / 16, 0]]
    assert q.to_reals(q.to_integers(1.5)) == 1.5
    assert Format(32).hex([-1, -(2**-31)]) == ["80000000", "FFFFFFFF"]


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: Format(1), "at least 2"),
        (lambda: Format(33), "at most 32"),
        (lambda: Format(8, 1.5), "whole"),
        (lambda: Format(8, rounding="up"), "not known"),
        (lambda: Format(8).quantize([np.nan]), "finite"),
        (lambda: Format(8).quantize([]), "empty"),
        (lambda: Format(8).quantize([1j]), "real"),
        (lambda: Format(8).to_reals([128]), "-128 to 127"),
    ],
)
def test_bad_requests(call, cause):
    with pytest.raises(DesignError, match=cause):
        call()
