import numpy as np
import pytest
from scipy.signal import windows

from fdlib import FIR, fir

FIXED = {"boxcar": "Rectangular", "bartlett": "triangular", "hann": "HANNING"}
FIXED |= {"hamming": "hamming", "blackman": "blackman"}


@pytest.mark.parametrize("length", [1, 2, 3, 20, 21])
@pytest.mark.parametrize(("theirs", "ours"), FIXED.items())
def test_fixed_windows_are_scipys_with_or_without_their_ends(theirs, ours, length):
    oracle = getattr(windows, theirs)
    assert fir.window(length, ours) == pytest.approx(oracle(length + 2)[1:-1], abs=1e-15)
    assert fir.window(length, ours, trimmed=False) == pytest.approx(oracle(length), abs=1e-15)


@pytest.mark.parametrize("length", [1, 2, 3, 20, 21, 500])
def test_adjustable_windows_are_scipys(length):
    for beta in (0, 4, 100):
        ours = fir.window(length, "kaiser", beta=beta)
        assert ours == pytest.approx(windows.kaiser(length, beta), abs=1e-13)
    for level in (50, 120):
        ours = fir.window(length, "Dolph-Chebyshev", attenuation_db=level)
        assert ours == pytest.approx(windows.chebwin(length, level), abs=1e-9)


@pytest.mark.parametrize(("length", "level"), [(8, 10), (31, 60), (1000, 250), (20_001, 200)])
def test_dolph_chebyshev_side_lobes_are_at_the_level_asked_for(length, level):
    f = FIR(fir.window(length, "dolph_chebyshev", attenuation_db=level))
    edge = np.arccos(1 / np.cosh(np.arccosh(10 ** (level / 20)) / f.order)) / np.pi
    side_lobe = f.gain_range(edge * 1.001, 0.5)[1] / f.taps.sum()
    assert 20 * np.log10(side_lobe) == pytest.approx(-level, abs=0.1)
