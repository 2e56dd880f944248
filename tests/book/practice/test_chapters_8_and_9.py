"""Chapters 8 and 9: each form of a right answer passes, and a short cut does not."""

import numpy as np
import pytest
from scipy import signal

from fdlib import fixed, iir
from fdlib.book import grade


def test_scipy_is_no_cure_for_a_dead_band():
    def smooth(x):
        return np.round(signal.lfilter([1.0], [64, -63], x)).astype(int)

    verdict = grade("8.8", 969, smooth)
    assert not verdict and "whole number" in verdict.message


def test_longer_states_also_keep_the_heartbeat():
    gentle = iir.butterworth(2, 0.05, kind="highpass", fs=360)
    words = {"state_bits": 32, "coefficient_bits": 32, "check_dead_band": False}
    assert grade("8.13", fixed.realize(gentle, section="direct1", **words))


@pytest.mark.parametrize("name", ["inverse Chebyshev", "Chebyshev type II", "cheby2"])
def test_a_method_may_go_by_its_other_names(name):
    assert grade("9.1", 40, ["minimum phase", name])
    assert "elliptic filter" in grade("9.1", 40, ["minimum phase", name, "Cauer"]).message
