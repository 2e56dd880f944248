"""Dead bands: the warning, its size against simulation, and the remedy that it names."""

import ast
import re
import warnings
from unittest import mock

import numpy as np
import pytest
from scipy import signal

from fdlib import FIR, IIR, DesignError, DesignWarning, Spec, compare, design, fixed
from fdlib.fixed.analysis import dead_band
from fdlib.fixed.structures.catalogue import IIR_STRUCTURES


def butterworth(order, edge, kind="lowpass"):
    return IIR(*signal.butter(order, edge, kind, fs=1, output="zpk"))


def resonator(radius, degrees):
    pole = radius * np.exp(1j * np.radians(degrees))
    return IIR([1, -1], [pole, pole.conjugate()], 1)


BLOCKER = IIR([1], [0.995], 1)
LOWPASS = butterworth(2, 100 / 48_000)
HIGHPASS = butterworth(2, 30 / 48_000, "highpass")
BOOK = IIR.from_sos(
    [[1, 1.621784, 1, 1, -0.4030703, 0.2332662], [1, 0.7158956, 1, 1, 0.0514214, 0.7972861]]
)


def warned(f, **options):
    """The realization, the size that its one warning states, and the arguments that it names."""
    with pytest.warns(DesignWarning, match="dead band") as caught:
        r = fixed.realize(f, **options)
    (message,) = (str(warning.message) for warning in caught)
    remedy = {key: ast.literal_eval(text) for key, text in re.findall(r"(\w+)=([\w']+)", message)}
    return r, int(re.search(r"about (\d+) steps", message)[1]), remedy


def lasting_errors(r, trials):
    """Constants from rest, after a burst of noise and after a slow ramp, against SciPy."""
    rng = np.random.default_rng(1)
    length = int(10 / (1 - np.abs(r.quantized.poles).max()))
    top = 2 ** (r.bits - 2)
    for k in range(trials):
        constant = int(rng.choice([-1, 0, 1, 1]) * top ** rng.uniform(0.3, 1))
        ramp = np.linspace(0, constant, 2 * length).round()
        lead = ([], rng.integers(-top, top, 200), ramp)[k % 3]
        x = np.concatenate([lead, np.full(length, constant)])
        error = r.run(x) - r.gain * signal.sosfilt(r.quantized.sos.copy(), x)
        yield np.abs(error[-length // 5 :]).max()


@pytest.mark.parametrize(
    ("f", "constant", "stuck", "right"),
    [(BLOCKER, 1000, 99, 0), (LOWPASS, 50, 0, 46), (HIGHPASS, 100, 41, 0)],
)
def test_the_remedy_gives_exactly_the_right_value(f, constant, stuck, right):
    plain, size, remedy = warned(f)
    x = np.full(12_000, constant)
    assert set(plain.run(x)[8000:]) == {stuck}
    assert abs(stuck - right) <= size < 1.5 * abs(stuck - right)
    assert remedy == {"error_feedback": True}
    cured = fixed.realize(f, **remedy)
    assert set(cured.run(x)[8000:]) == {right}
    assert (cured.gain, cured.quantized) == (plain.gain, plain.quantized)


NARROW = butterworth(3, 0.003)
STICKING = [
    *((NARROW, {"structure": s, "bits": 24}) for s in IIR_STRUCTURES if s != "lattice"),
    (butterworth(3, 0.002), {"structure": "lattice", "rounding": "truncate"}),
    *((BLOCKER, {"bits": bits}) for bits in (10, 12, 20, 31, 32)),
    (IIR([1], [0.96], 1), {"bits": 8}),
    (BLOCKER, {"section": "direct1", "rounding": "truncate"}),
    (IIR([0], [0.995], 0.005), {"section": "direct1", "rounding": "magnitude"}),
    *((LOWPASS, {"section": "coupled", "rounding": mode}) for mode in ("truncate", "magnitude")),
    *((BLOCKER, {"accumulator": width}) for width in ("single", "double", 32)),
    (BLOCKER, {"scaling": "safe", "overflow": "wrap"}),
    (BLOCKER, {"gain": 1, "state_bits": 17}),
    (IIR([1], [0.98], 1), {}),
    (IIR([-1], [-0.995], 1), {}),
    (butterworth(2, 0.497, "highpass"), {}),
    (butterworth(4, 0.004), {}),
    (butterworth(2, 0.01, "highpass"), {"section": "transposed"}),
    (resonator(0.995, 90), {}),
    (resonator(0.995, 60), {}),
    (resonator(0.997, 45), {"section": "direct1"}),
]


@pytest.mark.parametrize(("f", "options"), STICKING)
def test_the_size_is_honest_and_the_remedy_works(f, options):
    r, size, remedy = warned(f, **options)
    assert max(lasting_errors(r, 9)) < 1.25 * size
    assert any(error > size / 2.5 for error in lasting_errors(r, 200))
    cured = fixed.realize(f, **options | remedy)
    rounds = options.get("rounding", "round") == "round"
    assert max(lasting_errors(cured, 3)) < (0.6 if rounds else 1.1)


@pytest.mark.parametrize("pole", [0.5, -0.9, 0.99, 0.9995])
def test_a_first_order_band_has_its_textbook_width(pole):
    with warnings.catch_warnings(action="ignore", category=DesignWarning):
        r = fixed.realize(IIR([0], [pole], 1), structure="direct1", scaling="none")
    width = 0.5 / (1 - abs(r.weight("y", "y", 1)))
    assert width - 1 <= r.dead_band <= width + 1e-6


def test_a_structure_beyond_cure_is_told_to_give_way():
    f, options = butterworth(5, 0.004), {"bits": 32, "structure": "direct2", "rounding": "truncate"}
    _, size, remedy = warned(f, **options)
    assert size > 1e6 and fixed.realize(f, **options | remedy).dead_band <= 2
    assert remedy == {"error_feedback": True, "structure": "auto"}


def test_a_slow_transient_is_not_taken_for_a_dead_band():
    assert fixed.realize(IIR([1], [1 - 2e-5], 1), bits=24, error_feedback=True).dead_band < 1


@pytest.mark.parametrize("bits", [12, 16, 24, 32])
def test_harmless_designs_stay_quiet(bits):
    telephone = design(
        Spec.lowpass(1000, 1400, ripple_db=1, attenuation_db=50, fs=8000), "elliptic"
    )
    wide = [butterworth(n, e, k) for n in (2, 4) for e in (0.05, 0.3) for k in ("low", "high")]
    for f in (telephone, BOOK, IIR([1], [0.95], 1), *wide):
        assert fixed.realize(f, bits=bits).dead_band <= 16
    assert fixed.realize(FIR(signal.firwin(31, 0.01)), bits=bits).dead_band <= 0.501


@pytest.mark.parametrize("rounding", ["round", "truncate", "magnitude"])
@pytest.mark.parametrize("structure", IIR_STRUCTURES)
def test_a_wide_filter_is_quiet_in_every_structure(structure, rounding):
    r = fixed.realize(butterworth(3, 0.2), structure=structure, rounding=rounding)
    assert r.dead_band < 16


def test_an_unstable_structure_gets_only_its_own_warning():
    with pytest.warns(DesignWarning, match="unstable") as caught:
        r = fixed.realize(IIR([], [1.1], 1), scaling="none", error_feedback=True)
    assert len(caught) == 1 and r.dead_band == np.inf


@pytest.mark.filterwarnings("error")
def test_the_search_can_be_left_until_its_figure_is_read():
    spec = Spec.lowpass(0.002, 0.02, ripple_db=3, attenuation_db=35)
    with mock.patch.object(dead_band, "measure", wraps=dead_band.measure) as search:
        r = fixed.realize(BLOCKER, check_dead_band=False)
        fixed.fewest_bits(butterworth(2, 0.0022), spec, section="direct1", check_dead_band=False)
        assert search.call_count == 0
        assert r.dead_band == pytest.approx(r.run([1000] * 5000)[-1], abs=1)
        assert search.call_count == 1
    assert r == warned(BLOCKER)[0]


def test_skipping_the_search_keeps_the_other_warnings():
    with pytest.warns(DesignWarning, match="unstable"):
        fixed.realize(IIR([], [1.1], 1), scaling="none", check_dead_band=False)


def test_searches_warn_once_and_only_about_their_answer():
    spec = Spec.lowpass(0.002, 0.02, ripple_db=3, attenuation_db=35)
    with pytest.warns(DesignWarning, match="dead band.*error_feedback=True") as caught:
        best = fixed.fewest_bits(butterworth(2, 0.0022), spec, section="direct1")
    assert len(caught) == 1 and f"about {best.dead_band:.0f} steps" in str(caught[0].message)
    with pytest.warns(DesignWarning, match="butterworth: dead band") as caught:
        compare(spec, ["butterworth"], margin_db=0.5)
    assert len(caught) == 1


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"error_feedback": "no"}, "True, False or 'whole'"),
        ({"check_dead_band": "no"}, "check_dead_band='no' must be of type bool"),
        ({"error_feedback": 2}, "True, False or 'whole'"),
        ({"error_feedback": True, "accumulator": "single"}, "accumulator='wide'"),
    ],
)
def test_bad_requests(options, cause):
    with pytest.raises(DesignError, match=cause):
        fixed.realize(BLOCKER, **options)


@pytest.mark.parametrize("structure", ["direct", "transposed"])
def test_a_long_fir_filter_is_flushed_and_needs_no_matrix_of_its_states(structure):
    r = fixed.realize(FIR(signal.firwin(1001, 0.2)), structure=structure)
    level = r.gain * r.quantized.taps.sum()
    errors = [abs(r.run(np.full(1100, x))[-1] - x * level) for x in range(-4000, 4000, 997)]
    with mock.patch("numpy.linalg.matrix_power", side_effect=AssertionError):
        assert max(errors) / 4 < r.dead_band <= dead_band.ceiling(r)
