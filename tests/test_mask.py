import copy
import pickle
import warnings

import numpy as np
import pytest

import fdlib
from fdlib import FIR, DesignError, DesignWarning, Mask, Spec, design, fixed, iir
from fdlib.design import METHODS
from fdlib.figures import views
from fdlib.mask import plainly_fails

SLOPED = Mask([(0, 1000, -0.1, 0.1), (1200, 1600, None, -30), (1600, 4000, None, (-50, -70))], 8000)
STEPPED = Mask(
    [(0, 0.1, -0.1, 0.1), (0.12, 0.16, None, -30), (0.16, 0.25, None, -50), (0.25, 0.5, None, -75)]
)


def sampled_margin(mask, f):
    """The least room in decibels, from the rows as given and a fine grid."""
    room = []
    for low, high, least, greatest in mask.rows:
        db = f.magnitude_db(np.linspace(low, high, 8001))
        for limit, sign in ((least, 1), (greatest, -1)):
            if limit is not None:
                room.append((sign * (db - np.linspace(*np.broadcast_to(limit, 2), 8001))).min())
    return min(room)


def test_limits_are_the_tightest_of_the_rows():
    mask = Mask([(0, 0.1, -20, 0), (0.2, 0.5, None, -40), (0.3, 0.5, None, (-20, -60))])
    least, greatest = mask.limits([0.1, 0.15, 0.3, 0.45])
    assert np.allclose(least, [0.1, 0, 0, 0])
    assert np.allclose(greatest, [1, np.inf, 0.01, 10**-2.5])
    assert np.allclose([p[:2] for p in mask.pieces], [(0, 0.1), (0.2, 0.3), (0.3, 0.4), (0.4, 0.5)])


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([(0, 0.2, -1, 1), (0.3, 0.5, None, -9), (0.2, 0.3, None, -40)], r"row 1 .* and row 3 "),
        ([(0, 0.3, -1, None), (0.1, 0.5, None, (3, -40))], r"row 1 .* row 2 .* at 0\.3 "),
        ([(0, 0.1, -1, 1), (0.2, 0.3, 1, -1)], "row 2=.* leaves no room"),
        ([(0, 0.1, (-1, 2), 1)], "row 1=.* leaves no room"),
        ([(0.2, 0.1, -1, 1)], "row 1=.* out of order"),
        ([(0, 1000, -1, 1)], "row 1=1000 is above the Nyquist"),
        ([(0, 0.1, -1)], r"row 1=.* must be \(low"),
        ((0, 0.1, -1, 1), r"row 1=.* must be \(low"),
        ([(0, 0.1, np.nan, 1)], "row 1 holds nan"),
        ([(0, 0.1, None, (1, 2, 3))], "row 1=.* not understood"),
        ([(0, 0.1, None, "1")], "row 1=.* must hold numbers"),
        ([(0, 0.1, None, None)], "no limit"),
        ([], "no limit"),
    ],
)
def test_bad_rows_are_named(rows, message):
    with pytest.raises(DesignError, match=message) as caught:
        Mask(rows)
    assert caught.value.arguments == ("rows",)


def test_a_mask_is_absolute_where_a_spec_slides():
    spec = Spec.lowpass(0.1, 0.2, ripple_db=1, attenuation_db=40)
    f = iir.from_spec(spec, "chebyshev", surplus="stopband")  # hangs from 0 dB
    assert spec.check(f) and not Mask(spec.rows).check(f)
    assert "row 1 (0 to 0.1)" in Mask(spec.rows).check(f).failures[0]
    assert np.allclose(design(Mask(spec.rows), "equiripple").taps, design(spec, "equiripple").taps)


@pytest.mark.parametrize("seed", range(6))
def test_margins_agree_with_a_fine_grid(seed):
    f = FIR(design(SLOPED, "equiripple").taps + np.random.default_rng(seed).normal() * 1e-5, fs=8e3)
    report = SLOPED.check(f)
    assert np.min(report.margins_db) == pytest.approx(sampled_margin(SLOPED, f), abs=1e-3)
    assert report.meets == (sampled_margin(SLOPED, f) > 0)
    assert not (plainly_fails(SLOPED, f) and report)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("level", [0, 12, -20])
def test_every_method_meets_a_mask_at_any_level(method, level):
    rows = [(0, 0.1, -0.2, 0.6), (0.16, 0.25, -np.inf, -30), (0.25, 0.5, -np.inf, (-40, -55))]
    mask = Mask((a, b, c + level if c > -99 else None, np.add(d, level)) for a, b, c, d in rows)
    f = design(mask, method)
    assert mask.check(f) and sampled_margin(mask, f) > -1e-6
    assert f.gain_range()[1] <= mask.ceiling * (1 + 1e-6)


def test_steps_save_taps():
    lengths = [design(STEPPED, method).length for method in ("equiripple", "minimum_phase")]
    assert lengths[0] <= 89 and lengths[1] <= 73


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([(0, 0.1, -1, 1), (0.2, 0.3, -9, -7), (0.4, 0.5, None, -40)], "no one gain"),
        ([(0, 0.1, -1, 1)], "bands run pass, and"),
        ([(0, 0.1, -1, 1), (0.1, 0.3, None, (1, -150)), (0.3, 0.5, None, -20)], "row 2"),
        ([(0.1, 0.5, None, -3)], "silence"),
    ],
)
def test_a_classical_method_says_why_it_cannot(rows, message):
    with pytest.raises(DesignError, match=message):
        design(Mask(rows), "elliptic")


def test_tightening_keeps_touching_rows_in_agreement():
    mask = Mask([(0, 0.1, -0.1, 0.1), (0.1, 0.12, -3, 0.1), (0.12, 0.5, None, (0.1, -80))])
    at = np.linspace(0, 0.5, 501)
    (least, greatest), (above, below) = mask.limits(at), mask.tightened(20).limits(at)
    assert (least <= above).all() and (above < below).all() and (below < greatest).all()


def test_a_mask_is_a_value_and_saves_whole(tmp_path):
    fdlib.save(tmp_path / "mask.json", SLOPED)
    copies = fdlib.load(tmp_path / "mask.json"), pickle.loads(pickle.dumps(SLOPED))
    assert {*copies, copy.deepcopy(SLOPED), eval(repr(SLOPED))} == {SLOPED} != {STEPPED}
    with pytest.raises(AttributeError):
        SLOPED.fs = 1


def test_it_is_drawn_compared_and_rounded():
    f = design(SLOPED.tightened(1), "equiripple")
    shaded = views.mask(f, SLOPED)
    x, y = shaded.x.reshape(-1, 2), shaded.y.reshape(-1, 2)
    assert y[(x[:, 0] < 2801) & (x[:, 1] > 2801), 0] == pytest.approx([-60], abs=0.1)
    assert len(fdlib.plot(f, SLOPED).axes) == 5
    assert len(fdlib.plot(f, Mask([(2000, 4000, None, -20)], 8000)).axes) == 4
    assert sampled_margin(SLOPED, fixed.fewest_bits(f, SLOPED).quantized) > 0
    costs = fdlib.compare(SLOPED, ["equiripple", "elliptic"], margin_db=1)
    assert all(SLOPED.check(cost.filter) and cost.bits for cost in costs.values())


VOICE = Spec.bandpass((300, 3400), (150, 3700), ripple_db=0.5, attenuation_db=40, fs=8000)


def loudest_stop_tone(realization):
    """What comes out for a full-scale tone in a stop band, against what went in, in decibels."""
    levels = []
    for tone in (37, 101, 149, 3703, 3851):
        x = np.round(
            (2 ** (realization.bits - 1) - 1) * np.sin(2 * np.pi * tone / 8000 * np.r_[:5000])
        )
        y = realization.run(x)[1500:] / realization.gain
        levels.append(10 * np.log10(np.mean(y**2) / np.mean(x**2) + 1e-30))
    return max(levels)


def test_the_verdict_on_a_realization_is_that_of_its_integers():
    f = design(VOICE, "inverse_chebyshev")
    with warnings.catch_warnings(action="ignore", category=DesignWarning):
        short, enough = (fixed.fewest_bits(f, VOICE, running=flag) for flag in (False, True))
    report = VOICE.check(short)
    assert VOICE.check(short.quantized) and report.failed[0] == "noise"
    assert report.noise_db == pytest.approx(loudest_stop_tone(short), abs=3)
    assert loudest_stop_tone(short) > -30
    assert VOICE.check(enough) and loudest_stop_tone(enough) < -39.5


def test_a_dead_band_fails_by_itself():
    spec = Spec.lowpass(0.0005, 0.1, ripple_db=3, attenuation_db=35)
    f = iir.butterworth(1, 0.001)
    stuck, fed = (
        fixed.realize(f, bits=12, error_feedback=flag, check_dead_band=False)
        for flag in (False, True)
    )
    assert spec.check(stuck).failed == ("dead band",) and "dead band" in repr(spec.check(stuck))
    assert spec.check(fed)
