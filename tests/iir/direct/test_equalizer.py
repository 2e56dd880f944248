import numpy as np
import pytest
from scipy import signal

from fdlib import FIR, IIR, Band, DesignWarning, iir

ELLIPTIC = IIR(*signal.ellip(4, 0.5, 32, 0.5, output="zpk"))


@pytest.mark.parametrize("band", [(0, 0.5), (0.1, 0.5), (0.1, 0.4)])
def test_a_known_allpass_filter_is_recovered_from_its_delay(band, distance):
    known = iir.allpass([0.6, 0.3 + 0.8j, 0.3 - 0.8j, -0.5 + 0.4j, -0.5 - 0.4j])
    assert distance(iir.equalize_delay(5, FIR([1]), band, delay=known.group_delay), known) < 1e-9


@pytest.mark.parametrize(
    ("f", "band"),
    [
        (ELLIPTIC, (0, 0.25)),
        (IIR(*signal.cheby1(4, 1, [0.3, 0.5], "bandpass", output="zpk"), fs=1000), (155, 245)),
        (IIR(*signal.butter(5, 0.5, "high", output="zpk")), (0.25, 0.5)),
    ],
)
def test_more_sections_flatten_the_delay_and_leave_the_magnitude(f, band):
    at = np.linspace(*band, 2000)
    spread = np.ptp(f.group_delay(at))
    for order in (2, 4, 8):
        result = iir.equalize_delay(order, f, band, p=20)
        assert result.order == order and result.is_stable and result.fs == f.fs
        both = result.equalized
        assert np.allclose(abs(both.response(at)), abs(f.response(at)))
        delay = sum(signal.group_delay((s[:3], s[3:]), at, fs=f.fs)[1] for s in both.sos)
        assert abs(delay - result.delay).max() == pytest.approx(result.deviation, rel=1e-2)
        assert np.ptp(delay) < spread
        spread = np.ptp(delay)


def test_stop_bands_are_skipped_and_a_chosen_delay_is_kept():
    bands = [Band(0, 0.2, 1), Band(0.3, 0.5, 0)]
    free = iir.equalize_delay(4, ELLIPTIC, bands)
    assert free == iir.equalize_delay(4, ELLIPTIC, [0, 0.2])
    assert free == iir.equalize_delay(4, ELLIPTIC, np.array([[0, 0.2]]))
    fixed = iir.equalize_delay(4, ELLIPTIC, bands, delay=9)
    assert fixed.delay == pytest.approx(9) and fixed.error > free.error


def test_an_unconverged_equalizer_warns_and_says_so():
    with pytest.warns(DesignWarning, match="not converged"):
        assert not iir.equalize_delay(6, ELLIPTIC, (0, 0.25), max_iterations=1).converged
