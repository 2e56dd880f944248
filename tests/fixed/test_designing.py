"""Designing in the word: `design(..., bits=...)`, and what becomes of its words afterwards."""

import io
import json
import pickle
from functools import cache

import numpy as np
import pytest
from scipy import signal

import fdlib
from benchmarks.words import rounded_sections, rounded_taps, specifications
from fdlib import DesignError, DesignWarning, Mask, Spec, design, export, fixed
from tests.export.conftest import compile_and_run  # noqa: F401

LOWPASS = Spec.lowpass(1000, 1400, ripple_db=1, attenuation_db=50, fs=8000)
FAMILIES = ["elliptic", "chebyshev", "inverse_chebyshev", "butterworth"]


@cache
def fewest(method):
    return design(LOWPASS, method, bits="fewest")


def assert_in_words(spec, f):
    """The words fit, and SciPy finds their response inside the mask."""
    assert f.words.dtype.kind == "i" and np.abs(f.words).max() < 2 ** (f.bits - 1)
    at = np.union1d(np.linspace(0, spec.fs / 2, 8001), spec.edges)
    if isinstance(f, fdlib.FIR):
        assert np.array_equal(f.taps, f.words * f.step) and f.symmetry == "even"
        gain = np.abs(signal.freqz(f.taps, worN=at, fs=spec.fs)[1])
    else:
        steps = np.hstack([f.sos[:, :3] / f.sos[:, :1], f.sos[:, 3:]]) / f.step
        assert not (steps % 1).any() and np.array_equal(steps[:, 3:], f.words[:, 3:])
        assert all(np.abs(np.roots(row[3:])).max() < 1 for row in f.sos)
        gain = np.abs(signal.sosfreqz(f.sos, at, fs=spec.fs)[1])
    height = 10 ** (spec.ripple_db / 20) * (1 + 1e-6)
    passing = np.concatenate([gain[(a <= at) & (at <= b)] for a, b in spec.passbands] + [[1]])
    assert passing.max() <= height * passing[:-1].min() and 1 / height <= passing.min()
    assert gain.max() <= height * 1.001
    for low, high in spec.stopbands:
        assert gain[(low <= at) & (at <= high)].max() <= spec.stopband_deviation * (1 + 1e-6)


@pytest.mark.parametrize("method", ["equiripple", *FAMILIES])
def test_it_saves_bits_against_rounding_and_never_loses(method):
    saved, is_fir = [], method == "equiripple"
    for spec in specifications(3, 4 if method in ("equiripple", "elliptic") else 2, (0.03, 0.07)):
        f, real = design(spec, method, bits="fewest"), design(spec, method)
        assert_in_words(spec, f)
        assert f.length <= 1.1 * real.length if is_fir else f.order <= real.order
        saved.append((rounded_taps(spec) if is_fir else rounded_sections(spec, method)) - f.bits)
    assert min(saved) >= 0 and np.mean(saved) >= (2 if is_fir else 1.2)


@pytest.mark.parametrize("method", ["equiripple", "elliptic"])
def test_too_few_bits_say_how_many_would_do(method):
    with pytest.raises(DesignError, match=f"{fewest(method).bits} bits would do") as caught:
        design(LOWPASS, method, bits=3)
    assert caught.value.arguments == ("bits",)
    seen = []
    f = design(LOWPASS, method, progress=seen.append, **caught.value.remedy.options[0])
    assert f == fewest(method) and f.bits == fewest(method).bits  # the same words every time
    assert seen or method == "elliptic"


@pytest.mark.parametrize("method", ["equiripple", "elliptic"])
@pytest.mark.parametrize("bits", [12, 16, 32])
def test_ample_bits_give_the_smallest_filter(method, bits):
    f = design(LOWPASS, method, bits=bits)
    assert_in_words(LOWPASS, f)
    assert (f.bits, f.order) == (bits, design(LOWPASS, method).order)


def test_a_given_size_is_kept_and_saves_bits():
    f = design(LOWPASS, "equiripple", bits="fewest", length=60)
    g = design(LOWPASS, "elliptic", bits="fewest", order=7)
    for each in (f, g):
        assert_in_words(LOWPASS, each)
    assert (f.length, g.order) == (60, 7) and f.deviation < f.rounded_deviation
    assert f.bits <= fewest("equiripple").bits and g.bits < fewest("elliptic").bits


STEPPED = [(0, 1000, -0.3, 0.3), (1300, 1700, None, -30), (1700, 4000, None, (-45, -60))]
SHELVES = [(0, 800, -0.2, 0.2), (1300, 2000, (-7, -13), (-5, -11)), (2600, 4000, None, -45)]
LOUD = [(0, 900, None, -25), (1300, 3000, 11, 12), (3000, 4000, 10, None)]


@pytest.mark.parametrize(
    ("rows", "method"),
    [(STEPPED, "equiripple"), (SHELVES, "equiripple"), (LOUD, "equiripple"),
     (STEPPED, "elliptic"), (LOUD, "chebyshev")],
)  # fmt: skip
def test_any_mask(rows, method):
    f = design(Mask(rows, fs=8000), method, bits="fewest")
    assert np.abs(f.words).max() < 2 ** (f.bits - 1) <= 2**9
    for low, high, least, greatest in rows:
        at = np.linspace(low, high, 2000)
        response = signal.freqz(f.taps, 1, at, fs=8000) if method == "equiripple" else None
        db = 20 * np.log10(np.abs((response or signal.sosfreqz(f.sos, at, fs=8000))[1]) + 1e-30)
        for sign, limit in ((1, least), (-1, greatest)):
            if limit is not None:
                assert (sign * (db - np.linspace(*np.broadcast_to(limit, 2), 2000))).min() > -1e-6


def test_a_tiny_filter_finds_the_obvious_words():
    spec = Spec.lowpass(0.05, 0.45, ripple_db=0.5, attenuation_db=30)
    f = design(spec, "equiripple", bits="fewest")
    assert f.words.tolist() == [1, 2, 1] and f.bits == 3


@pytest.mark.parametrize(
    ("method", "change", "cause"),
    [("kaiser", {}, "cannot design in the word"), ("minimum_phase", {}, "equiripple"),
     ("equiripple", {"length": 21}, "no word of up to 32"), ("elliptic", {"order": 3}, "short of"),
     ("elliptic", {"bits": "least"}, "fewest"), ("equiripple", {"bits": 33}, "bits"),
     ("equiripple", {"bits": 8.5}, "bits"), ("equiripple", {"length": 603}, "at most 601"),
     ("elliptic", {"length": 9}, "is for FIR"), ("elliptic", {"bits": 2}, "would do")],
)  # fmt: skip
def test_bad_requests_and_their_remedies(method, change, cause):
    request = {"spec": LOWPASS, "method": method, "bits": 12} | change
    with pytest.raises(DesignError, match=cause) as caught:
        design(**request)
    for option in caught.value.remedy.options:
        assert LOWPASS.check(design(**request | option))


def assert_same_response(model, f, tolerance=1e-11):
    at = np.linspace(0, f.fs / 2, 99)
    assert np.abs(model.quantized.response(at) - f.response(at)).max() < tolerance


@pytest.mark.parametrize("method", ["equiripple", "elliptic", "butterworth"])
@pytest.mark.parametrize(
    "options",
    [{}, {"bits": 24}, {"scaling": "none"}, {"scaling": "safe"}, {"scaling": "peak"},
     {"coefficient_bits": 20}, {"error_feedback": True}, {"bits": 8}],
)  # fmt: skip
def test_realize_keeps_the_words(method, options):
    f = fewest(method)
    forms = [{"section": name} for name in ("direct2", "transposed")]
    if method == "equiripple":
        forms = [{"structure": name} for name in ("folded", "transposed")]
    for form in [{}] if options else [{}, *forms]:
        assert_same_response(fixed.realize(f, check_dead_band=False, **options, **form), f)


@pytest.mark.parametrize("method", ["equiripple", "elliptic"])
def test_a_gain_multiplier_leaves_the_words_alone_and_other_structures_warn(method):
    f = fewest(method)
    assert_same_response(fixed.realize(f, gain=1, check_dead_band=False), f, 2**-15)
    with pytest.warns(DesignWarning, match="rounds them again"):
        fixed.realize(f, structure="cascade" if method == "equiripple" else "lattice")
    assert fixed.fewest_bits(f, LOWPASS, check_dead_band=False).bits > 4


def test_words_longer_than_the_signals_are_kept():
    f = design(LOWPASS, "equiripple", bits=20)
    terms = fixed.realize(f).node("y").terms
    assert [term.coefficient for term in terms] == f.words[f.words != 0].tolist()
    with pytest.warns(DesignWarning, match="rounds them again.*q31"):
        export.cmsis(f, format="q15")


@pytest.mark.filterwarnings("ignore:dead band")
@pytest.mark.parametrize("method", ["equiripple", "elliptic", "chebyshev"])
def test_the_other_exports_keep_the_words(method):
    f, x = fewest(method), np.random.default_rng(0).integers(-9000, 9000, 40)
    chip = export.tms32010(f)
    assert np.array_equal(chip.run(x), chip.model.run(x))
    for exported in (chip, export.cmsis(f, format="q15"), export.cmsis(f, format="q31")):
        assert_same_response(exported.model, f)


@pytest.mark.parametrize("method", ["equiripple", "elliptic"])
def test_the_compiled_c_runs_exactly_those_words(method, compile_and_run):  # noqa: F811
    f = fewest(method)
    exported = export.c(f, name="lp", bits=32)
    main = """#include <stdio.h>
        #include "lp.h"
        int main(void) {
            static lp_state s;
            for (int n = 0; n < 200; n++) printf("%ld ", (long)lp_step(&s, n ? 0 : 1L << 30));
            return 0;
        }
    """
    y = np.array(compile_and_run({**exported.files, "main.c": main}).split(), int)
    if method == "equiripple":
        unit = y.max() // f.words.max()
        assert y[: f.length].tolist() == (unit * f.words).tolist() and int(unit).bit_count() == 1
    else:
        wanted = 2**30 * exported.model.gain * signal.sosfilt(f.sos, signal.unit_impulse(200))
        assert np.abs(y - wanted).max() < 20  # round-off; one wrong word would give millions


def reopened(thing, **changes):
    file = io.BytesIO()
    fdlib.save(file, thing)
    return fdlib.load(io.BytesIO(json.dumps(json.loads(file.getvalue()) | changes).encode()))


@pytest.mark.parametrize("method", ["equiripple", "elliptic"])
def test_it_saves_and_reopens_whole(method):
    f = fewest(method)
    for g in (reopened(f), reopened(fixed.realize(f)).filter, pickle.loads(pickle.dumps(f))):
        assert (type(g), g, g.bits, g.step) == (type(f), f, f.bits, f.step)
        assert np.array_equal(g.words, f.words) and g._repr_html_() == f._repr_html_()
        assert fixed.realize(g) == fixed.realize(f)
    for bits in (4, 0, "many", None):
        with pytest.raises(DesignError, match="bit"):
            reopened(f, bits=bits)
