"""Chapter 5's integer FIR filter, and Program 11."""

import math
from fractions import Fraction

import numpy as np
import pytest

from fdlib import FIR, fixed
from tests.chapters.programs.listing import listing

MODES = [
    {"rounding": rounding, "overflow": overflow}
    for rounding in ("round", "truncate")
    for overflow in ("saturate", "wrap")
]


@pytest.fixture(scope="module")
def fir_mac():
    return listing("plain-fir-mac")["fir_mac"]


@pytest.mark.parametrize("modes", MODES, ids=str)
def test_fir_mac_equals_the_library_bit_for_bit(fir_mac, modes):
    random, overflows = np.random.default_rng(5), 0
    for _ in range(25):
        top = 2 ** int(random.integers(8, 16))
        h = random.integers(1 - top, top, random.integers(1, 40)).astype(np.int16)
        x = random.integers(-32768, 32768, 100).astype(np.int16)
        x[:10] = -32768
        running = fixed.realize(FIR(h / 32768), scaling="none", fraction_bits=15, **modes).start()
        assert fir_mac(h, x, **modes) == running.run(x).tolist()
        overflows += running.overflows
    assert overflows > 50


def test_fir_mac_rounds_exact_halves_upwards(fir_mac):
    x = range(-7, 8)
    assert fir_mac([16384], x) == [math.floor(Fraction(v + 1, 2)) for v in x]
    assert fir_mac([16384], x, rounding="truncate") == [v // 2 for v in x]


def test_fir_mac_limits_after_rounding(fir_mac):
    # The last sum is 32767.5 steps, which fits only until it is rounded.
    h, x = [16384] * 3, [1, 32767, 32767]
    assert fir_mac(h, x)[-1] == 32767
    assert fir_mac(h, x, overflow="wrap")[-1] == -32768
    assert fir_mac(h, x, rounding="truncate", overflow="wrap")[-1] == 32767


def test_program_11_runs_the_words_of_the_design_example(fir_mac):
    half = [285, 861, -639, 233, 430, -927, 700, 498, -2337, 4010, 10927]
    x = np.random.default_rng(11).integers(-32768, 32768, 200)
    expected = fir_mac(half + half[-2::-1], x, rounding="truncate")
    assert listing("program-11")["chip"].run(x).tolist() == expected
