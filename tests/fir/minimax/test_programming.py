import numpy as np
import pytest

from fdlib import Band, DesignError, DesignWarning, fir

UNEQUAL = [Band(0, 0.08, 0), Band(0.25, 0.37, 1), Band(0.4, 0.5, 0)]  # Example 3.18
GAP = np.linspace(0.08, 0.25, 2001)


@pytest.mark.parametrize("length", [24, 25])
@pytest.mark.parametrize("symmetry", ["even", "odd"])
def test_idle_bounds_leave_the_equiripple_filter(length, symmetry):
    bands = [Band(0, 0.1, 0, 3), Band(0.17, 0.3, (1, 0.8)), Band(0.37, 0.5, 0)]
    f = fir.linear_program(length, bands, symmetry=symmetry, bounds=(-9, 9))
    best = fir.remez(length, bands, symmetry=symmetry)
    assert f.deviation == pytest.approx(best.deviation, rel=2e-4)
    np.testing.assert_allclose(f.taps, best.taps, atol=1e-4)


def test_ripples_below_the_solvers_tolerance_come_out_right():
    bands = [Band(0, 0.15, 1), Band(0.3, 0.5, 0)]
    best = fir.remez(67, bands).deviation
    assert best < 1e-7 and fir.linear_program(67, bands).deviation == pytest.approx(best, rel=1e-3)


def test_tighter_bounds_hold_and_cost_more(peak_error):
    deviations = []
    for ceiling in (20, 4, 1.2):
        f = fir.linear_program(21, UNEQUAL, bounds=[(-0.5, ceiling), (-9, 9)])
        assert f.amplitude(GAP).min() > -0.5001 and f.amplitude(GAP).max() < ceiling + 1e-4
        assert f.deviation == pytest.approx(peak_error(f, UNEQUAL), rel=1e-3)
        deviations.append(f.deviation)
    assert deviations == sorted(set(deviations))


def test_by_default_nothing_rises_above_the_pass_band():
    seen = []
    f = fir.linear_program(21, UNEQUAL, progress=seen.append)
    assert f.gain_range()[1] == pytest.approx(1 + f.deviation, abs=1e-4)
    assert seen[-1] == f and len(seen) == f.iterations


@pytest.mark.parametrize("length", [20, 21])
@pytest.mark.parametrize("symmetry", ["even", "odd"])
def test_a_monotonic_transition_never_turns_back(length, symmetry):
    f = fir.linear_program(length, UNEQUAL, symmetry=symmetry, monotonic=True)
    amplitude = f.amplitude(GAP)
    assert (np.maximum.accumulate(amplitude) - amplitude).max() < 1e-4
    assert fir.linear_program(length, UNEQUAL, symmetry=symmetry).deviation < f.deviation < 0.2


def test_a_needless_length_is_pointed_out():
    with pytest.warns(DesignWarning, match="shorter filter"):
        assert fir.linear_program(21, Band(0.1, 0.4, 1)).deviation < 1e-8


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"bounds": (1, 0)}, "rising pair"),
        ({"bounds": [(0, 1)] * 3}, "each of the 2 gaps"),
        ({"bounds": (0, np.inf)}, "finite"),
        ({"bounds": (0, 1e30)}, "use remez"),
        ({"bounds": (0.5, 1), "symmetry": "odd"}, "widen them"),
        ({"monotonic": "no"}, "True or False"),
        ({"time_limit": 1e-12}, "time_limit"),
    ],
)
def test_bad_requests_are_refused(options, words):
    with pytest.raises(DesignError, match=words):
        fir.linear_program(21, Band(0.1, 0.4, 1), **options)
