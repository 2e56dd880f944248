import math

import numpy as np
import pytest
from scipy import signal

from fdlib import FIR, IIR, Band, DesignError, Spec
from fdlib.bands import normalized
from fdlib.mask import plainly_fails

LIMITS = {"ripple_db": 0.5, "attenuation_db": 50}
EDGES = {
    "lowpass": (100, 150),
    "highpass": (150, 100),
    "bandpass": ((150, 250), (100, 300)),
    "bandstop": ((100, 300), (150, 250)),
}


@pytest.mark.parametrize("kind", EDGES)
def test_report_measures_an_elliptic_filter_of_known_ripple(kind):
    spec = getattr(Spec, kind)(*EDGES[kind], **LIMITS, fs=1000)
    order, edges = signal.ellipord(*EDGES[kind], 0.5, 50, fs=1000)

    def elliptic(order):
        return IIR(*signal.ellip(order, 0.5, 50, edges, kind, fs=1000, output="zpk"), fs=1000)

    report = spec.check(elliptic(order))
    assert report
    assert report.ripple_db == pytest.approx(0.5, abs=1e-8)
    assert report.attenuation_db == pytest.approx(50, abs=1e-8)
    assert "short of 50 dB" in repr(spec.check(elliptic(order - 1)))


def test_a_flat_pass_band_at_the_wrong_level_fails():
    spec = Spec.lowpass(0.1, 0.2, **LIMITS)
    assert "away from unit gain" in repr(spec.check(FIR([0.001])))


def test_an_unstable_filter_fails_although_its_magnitude_fits():
    zeros, poles, gain = signal.ellip(6, 0.4, 55, 0.1, fs=1, output="zpk")
    mirrored = IIR(zeros, 1 / poles, gain / np.prod(poles).real)
    assert Spec.lowpass(0.1, 0.2, **LIMITS).check(mirrored).failures == ("the filter is unstable",)


def test_deviations_and_decibels_are_inverses():
    spec = Spec.from_deviations(
        "HighPass", 0.2, 0.1, passband_deviation=0.1, stopband_deviation=0.01
    )
    assert spec.ripple_db == pytest.approx(20 * math.log10(1.1 / 0.9))
    assert np.allclose(spec.mask(), [(0, 0.1, 0, 0.01), (0.2, 0.5, 0.9, 1.1)])
    assert [band.weight for band in spec.bands] == pytest.approx([10, 1])


def test_band_functions_see_the_users_units_and_may_be_scalar():
    (band,) = normalized([Band(100, 200, lambda f: math.sqrt(f), lambda f: 3)], 1000)
    assert band.gain_at([0.1, 0.144]) == pytest.approx([10, 12])
    assert list(band.weight_at([0.1, 0.2])) == [3, 3]


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: Spec.lowpass(0.2, 0.1, **LIMITS), "pass edge < stop edge"),
        (lambda: Spec.lowpass(1000, 2000, **LIMITS), "Hz"),
        (lambda: Spec.highpass(0.5, 0.1, **LIMITS), "Nyquist"),
        (lambda: Spec.lowpass(np.nan, 0.2, **LIMITS), "finite"),
        (lambda: Spec.bandpass(0.1, 0.2, **LIMITS), "pair"),
        (lambda: Spec.bandpass((0.1, 0.4), (0.2, 0.3), **LIMITS), "out of order"),
        (lambda: Spec.lowpass(0.1, 0.2, ripple_db=0, attenuation_db=40), "ripple_db"),
        (lambda: Spec.lowpass(0.1, 0.2, ripple_db=1, attenuation_db=-40), "attenuation_db"),
        (lambda: Spec.lowpass(0.1, 0.2, **LIMITS).check(FIR([1], fs=2)), "same sampling rate"),
        (lambda: Band(0, 0.1, 1, weight=0), "positive"),
        (lambda: Band(0, 0.1, (1, 2, 3)), "pair"),
        (lambda: Band(0, 0.1, lambda f: 1 / f).gain_at([0.0]), "finite"),
        (lambda: normalized([Band(0, 0.2, 1), Band(0.1, 0.5, 0)], 1), "overlaps"),
        (lambda: normalized([Band(0, 2000, 1)], 1), "Hz"),
        (lambda: normalized([Band(0, 0.2, 1j)], 1), "complex"),
        (lambda: normalized([(0, 0.2, 1)], 1), "Band"),
        (lambda: normalized(Spec.lowpass(0.1, 0.2, **LIMITS), 1), "pass its .bands"),
        (lambda: normalized([], 1), "0 entries"),
    ],
)
def test_bad_input_names_its_cause(call, cause):
    with pytest.raises(DesignError, match=cause):
        call()


def test_the_quick_test_fails_only_what_the_full_check_fails():
    spec = Spec.bandstop((0.1, 0.4), (0.2, 0.3), ripple_db=0.5, attenuation_db=50)
    taps = signal.remez(27, [0, 0.1, 0.2, 0.3, 0.4, 0.5], [1, 0, 1], weight=[1, 9, 1])
    rng, verdicts = np.random.default_rng(0), []
    for size in np.geomspace(1e-5, 1e-2, 60):
        f = FIR(taps + size * rng.normal(size=len(taps)))
        verdicts.append((plainly_fails(spec, f), not spec.check(f)))
    assert (True, False) not in verdicts
    assert verdicts.count((True, True)) > 15 < verdicts.count((False, False))
