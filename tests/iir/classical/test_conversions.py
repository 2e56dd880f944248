import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import signal

from fdlib import IIR, DesignWarning, iir

F = np.linspace(0.001, 0.499, 167)
BANDS = [
    ("lowpass", 0.13), ("highpass", 0.31), ("bandpass", (0.1, 0.15)), ("bandstop", (0.02, 0.45)),
    ("lowpass", 1e-4), ("highpass", 0.4999),
    ("bandpass", (1e-4, 2e-4)), ("bandstop", (0.1, 0.1001)),
]  # fmt: skip
LOSSES = {"ripple_db": 0.5, "attenuation_db": 60}


def random_analog(seed):
    """Stable, with some repeated poles and some zeros on the right."""
    rng = np.random.default_rng(seed)
    upper = -rng.uniform(0.1, 1, 2) + 1j * rng.uniform(0.1, 2, 2)
    upper = np.repeat(upper, rng.integers(0, 3, 2))
    poles = [*upper, *upper.conj(), *[-rng.uniform(0.1, 2)] * rng.integers(1, 4)]
    return iir.Analog(rng.normal(size=rng.integers(len(poles))), poles, rng.normal())


@pytest.mark.parametrize(("kind", "edge"), BANDS)
@pytest.mark.parametrize("order", [1, 4, 7])
def test_digital_families_agree_with_scipy(order, kind, edge):
    at, options = np.append(F, edge) * 8000, {"kind": kind, "fs": 8000}
    edge = np.multiply(edge, 8000)
    for ftype, f in {
        "butter": iir.butterworth(order, edge, **options),
        "cheby1": iir.chebyshev(order, edge, ripple_db=0.5, **options),
        "cheby2": iir.inverse_chebyshev(order, edge, attenuation_db=60, **options),
        "ellip": iir.elliptic(order, edge, **LOSSES, **options),
    }.items():
        theirs = signal.iirfilter(order, edge, 0.5, 60, kind, ftype=ftype, output="zpk", fs=8000)
        assert_allclose(f.response(at), signal.freqz_zpk(*theirs, at, fs=8000)[1], atol=1e-8)


@pytest.mark.parametrize("seed", range(8))
def test_analog_transforms_are_changes_of_variable(seed):
    f, w = random_analog(seed), np.linspace(0.1, 9, 40)
    f = iir.Analog(np.append(f.zeros, 0), f.poles, f.gain) if seed % 2 else f
    band = (w**2 - 10) / (3 * w)
    for kind, edge, p in [
        ("lowpass", 2, w / 2), ("highpass", 2, -2 / w),
        ("bandpass", (2, 5), band), ("bandstop", (2, 5), -1 / band),
    ]:  # fmt: skip
        assert_allclose(iir.analog_transform(f, edge, kind=kind).response(w), f.response(p), 1e-9)


@pytest.mark.parametrize("seed", range(8))
def test_bilinear_warps_and_prewarping_pins_one_frequency(seed):
    f = random_analog(seed)
    assert_allclose(iir.bilinear(f, fs=3).response(3 * F), f.response(6 * np.tan(np.pi * F)), 1e-9)
    assert_allclose(iir.bilinear(f, match=1.2, fs=3).response(1.2), f.response(2.4 * np.pi), 1e-9)


def test_bilinear_turns_a_zero_at_twice_the_rate_into_a_delay():
    f = iir.Analog([2], [-2], 1)
    assert_allclose(iir.bilinear(f).impulse_response(3), [0, -1, 0], atol=1e-15)


@pytest.mark.parametrize(("kind", "edge"), BANDS)
def test_substitution_in_z_equals_transformation_in_s(kind, edge):
    moved = iir.allpass_transform(iir.elliptic(7, 0.2, **LOSSES), 0.2, edge, kind=kind)
    at = np.append(F, np.linspace(np.min(edge), np.max(edge), 20))
    expected = iir.elliptic(7, edge, kind=kind, **LOSSES).response(at)
    assert_allclose(moved.response(at), expected, atol=1e-9)


@pytest.mark.parametrize("count", [2, 3, 6, 16])
@pytest.mark.parametrize("kind", ["bandpass", "bandstop"])
def test_substitution_makes_any_number_of_bands(count, kind):
    edges = np.linspace(0, 0.5, count + 2) ** 1.2 * 2**0.2
    f = iir.allpass_transform(iir.elliptic(5, 0.25, **LOSSES), 0.25, edges[1:-1], kind=kind)
    assert f.is_stable
    assert f.order == 5 * count
    for index in range(kind == "bandpass", count + 1, 2):
        gains = f.gain_range(edges[index], min(edges[index + 1], 0.5))
        assert_allclose(20 * np.log10(gains), [-0.5, 0], atol=1e-6)


def test_substitution_carries_delays_and_roots_at_infinity():
    f, z = IIR([], [0.5, 0], 1), np.exp(2j * np.pi * F)
    assert_allclose(iir.allpass_transform(f, 0.2, 0.2).response(F), f.response(F))
    alpha = np.sin(np.pi * 0.1) / np.sin(np.pi * 0.3)
    g = (z - alpha) / (1 - alpha * z)
    assert_allclose(iir.allpass_transform(f, 0.2, 0.1).response(F), 1 / (g * (g - 0.5)))


@pytest.mark.parametrize("seed", range(20))
def test_invariant_filters_sample_the_analog_responses(seed):
    f, t = random_analog(seed), np.arange(60) / 2
    system = signal.ZerosPolesGain(f.zeros, f.poles, f.gain)
    impulse, step = signal.impulse(system, T=t)[1], signal.step(system, T=t)[1]
    for ours, theirs in [
        (f.impulse_response(t), impulse),
        (iir.impulse_invariant(f, fs=2).impulse_response(60) * 2, impulse),
        (iir.impulse_invariant(f, scaled=False, fs=2).impulse_response(60), impulse),
        (f.step_response(t[::-1])[::-1], step),
        (iir.step_invariant(f, fs=2).step_response(60), step),
    ]:
        assert_allclose(ours, theirs, atol=1e-9 * abs(theirs).max())


@pytest.mark.parametrize("count", [1, 2, 5, 12])
@pytest.mark.parametrize("spread", [0, 1e-11])
def test_repeated_and_nearly_repeated_poles(count, spread):
    f, t = iir.Analog([], -1 + spread * np.arange(count), 1), np.arange(300) / 10
    expected = t ** (count - 1) * np.exp(-t) / math.factorial(count - 1)
    h = iir.impulse_invariant(f, scaled=False, fs=10).impulse_response(300)
    assert_allclose(h, expected, atol=1e-9)


@pytest.mark.parametrize(("order", "edge"), [(6, 0.2), (8, 1e-4), (40, 0.05)])
def test_impulse_invariance_adds_up_aliases(order, edge):
    f = iir.analog_transform(iir.butterworth_prototype(order), 2 * np.pi * edge)
    at = np.append(F, edge * F * 4)
    aliases = f.response(2 * np.pi * (at + np.arange(-60, 61)[:, None])).sum(axis=0)
    assert_allclose(iir.impulse_invariant(f).response(at), aliases, atol=1e-9)


def test_step_invariance_takes_high_pass_filters_integrators_and_constants():
    n = np.arange(20)
    assert_allclose(
        iir.step_invariant(iir.Analog([0], [-1], 1)).step_response(20), np.exp(-n), 1e-6
    )
    assert_allclose(iir.step_invariant(iir.Analog([], [0, 0], 1)).step_response(20), n**2 / 2)
    assert_allclose(iir.step_invariant(iir.Analog([], [], 3)).step_response(20), 3)


@pytest.mark.parametrize(("kind", "edge"), BANDS[:3])
def test_matched_z_maps_the_roots_and_keeps_the_pass_band(kind, edge):
    f = iir.analog_transform(iir.butterworth_prototype(3), np.multiply(edge, 2 * np.pi), kind=kind)
    g = iir.matched_z(f, fs=20)
    assert_allclose(np.sort(g.poles), np.sort(np.exp(f.poles / 20)))
    assert_allclose(g.response(F), f.response(2 * np.pi * F), atol=0.01)
    pinned = iir.matched_z(f, match=0.12, spare_zeros="Origin", fs=2)
    assert pinned.magnitude_db(0.12) == pytest.approx(f.magnitude_db(0.24 * np.pi))
    assert -1 not in pinned.zeros


@pytest.mark.parametrize("convert", [iir.impulse_invariant, iir.step_invariant, iir.matched_z])
def test_a_resonance_above_nyquist_warns(convert):
    with pytest.warns(DesignWarning, match="alias"):
        convert(iir.Analog([], [-1 + 5j, -1 - 5j], 26))
