"""The check against a specification, the opening comment, the self-test, and COE files."""

import dataclasses
import io
import re

import numpy as np
import pytest
from scipy import signal

import fdlib
from fdlib import FIR, IIR, Band, DesignError, Mask, Spec, design, export, fixed, iir

pytestmark = pytest.mark.filterwarnings("ignore::fdlib.DesignWarning")

SPEC = Spec.lowpass(1000, 1500, ripple_db=0.5, attenuation_db=60, fs=8000)
LOW = Spec.lowpass(50, 200, ripple_db=0.5, attenuation_db=40, fs=48000)
TAPS, POLES = (design(SPEC.tightened(1), method) for method in ("equiripple", "elliptic"))
TOUCHING = IIR(*signal.ellip(6, 0.5, 60, 1000, fs=8000, output="zpk"), fs=8000)
IN_WORDS = fixed.optimal_taps(FIR([0.3, 0.45, 0.3]), [Band(0, 0.05, 1), Band(0.45, 0.5, 0)], bits=4)
MASK = Mask(
    [(0, 1000, -0.1, 0.1), (1200, 1600, None, -30), (1600, 4000, None, (-50, -70))], fs=8000
)
STEPPED = design(MASK.tightened(1), "equiripple")
DEEP = Spec.lowpass(1000, 3000, ripple_db=0.5, attenuation_db=150, fs=8000)
HOSTILE = "a */ ??/\n\\\n ''' \" $ /* \u00e9"


@pytest.mark.parametrize(
    ("target", "f", "spec", "options"),
    [
        (export.c, TAPS, SPEC, {"bits": 8}),
        (export.c, POLES, SPEC, {"bits": 7}),
        (export.c, POLES, SPEC, {"bits": 10, "coefficient_bits": 24}),  # only its noise misses
        (export.c, STEPPED, MASK, {"bits": 10}),
        (export.c, TAPS, SPEC, {"coefficient_bits": 6, "accumulator": 32}),
        (export.c, design(DEEP.tightened(6), "elliptic"), DEEP, {"format": "float"}),
        (export.c, FIR([0.5, 0.5], fs=8000), MASK, {}),
        (export.c, IIR([], [0.5], 0.5, fs=8000), MASK, {"bits": 8}),
        (export.c, fixed.realize(POLES, bits=7), SPEC, {}),
        (export.c, TOUCHING, SPEC, {"format": "float"}),
        (export.c, FIR([0.5, 0.5], fs=8000), SPEC, {"bits": 8}),
        (export.cmsis, design(LOW.tightened(1), "elliptic"), LOW, {}),
    ],
)
def test_code_that_misses_is_refused_with_a_remedy_that_works(target, f, spec, options):
    with pytest.raises(DesignError, match="would miss the specification") as caught:
        target(f, spec=spec, **options)
    (option,) = caught.value.remedy.options
    model = target(**{"filter": f, "spec": spec} | options | option).model
    assert caught.value.arguments == ("spec",) and spec.check(model)


def test_round_off_counts_in_floating_point_too():
    f = design(DEEP.tightened(6), "elliptic")
    assert DEEP.check(export.c(f, format="float").model)
    with pytest.raises(DesignError, match="round-off noise"):
        export.c(f, format="float", spec=DEEP)


@pytest.mark.parametrize("target", [export.c, export.cmsis])
@pytest.mark.parametrize(
    "options", [{"spec": 3}, {"spec": LOW}, {"self_test": "yes"}], ids=["type", "rate", "flag"]
)
def test_bad_arguments(target, options):
    with pytest.raises(DesignError, match="spec|self_test"):
        target(TAPS, **options)


def test_the_header_says_what_was_asked_and_reached():
    exported = export.c(POLES, spec=SPEC, name="voice")
    header = exported.files["voice.h"].partition("*/")[0].replace("\n * ", " ")
    assert repr(SPEC) in header and f"fdlib {fdlib.__version__}" in header
    assert f"attenuation {SPEC.check(exported.model).attenuation_db:.2f} dB" in header
    assert f"is {exported.model.gain:.9g}." in header


@pytest.mark.parametrize(
    ("target", "f", "options"),
    [
        (export.c, TAPS, {"spec": SPEC, "name": "voice", "self_test": True}),
        (export.c, POLES, {"ordering": np.array([2, 0, 1]), "gain": np.float32(0.3), "bits": 24}),
        (export.c, IIR.from_sos(POLES.sos[::-1]), {"ordering": "Given", "section": None}),
        (export.c, iir.comb(50, 2, fs=400), {"accumulator": np.int64(32), "ordering": "rising"}),
        (export.c, iir.butterworth(3, 10, fs=48000), {"format": "float"}),
        (export.c, fixed.realize(POLES, error_feedback=True), {"spec": SPEC}),
        (
            export.c,
            dataclasses.replace(fixed.realize(TAPS), structure=HOSTILE, section=HOSTILE),
            {},
        ),
        (export.c, STEPPED, {"spec": MASK, "format": "float"}),
        (export.c, IN_WORDS, {"accumulator": 32}),
        (export.cmsis, IN_WORDS, {}),
        (export.cmsis, TAPS, {"block_size": 7, "gain": 1}),
        (export.cmsis, POLES, {"format": "q31", "spec": SPEC}),
        (export.cmsis, POLES, {"format": "f32", "self_test": True}),
    ],
)
def test_the_lines_in_the_header_write_the_same_files(
    compile_and_run, monkeypatch, tmp_path, target, f, options
):
    files = target(f, **options).files
    monkeypatch.chdir(tmp_path)
    source, header = files.values()
    exec(re.search(r"(?ms)^import .*?(?=^ \*/)", header)[0], {})
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == files
    if target is export.c:
        compile_and_run({"main.c": source + "int main(void) { return 0; }\n"})


def test_exported_taps_can_still_be_loaded():
    tables = export.cmsis(FIR([0.25, 0.5, 0.5, 0.25, 0, 0, 0, 0]), gain=1)
    assert fdlib.load(io.BytesIO(tables.code.encode())).taps.max() == 16384


@pytest.mark.parametrize(
    ("f", "options"),
    [(TAPS, {}), (FIR(np.hanning(400)), {"bits": 32}), (POLES, {"bits": 12}),
     (iir.butterworth(2, 10, fs=48000), {}), (POLES, {"format": "float"})],
)  # fmt: skip
def test_the_self_test_passes_and_notices_a_wrong_coefficient(compile_and_run, f, options):
    main = '#include <stdio.h>\nint main(void) { printf("%d", filter_self_test()); }\n'
    code = export.c(f, self_test=True, **options).code + main
    assert compile_and_run({"all.c": code}) == b"0"
    spoilt = re.sub(r"(?<=_sum|_now) \+=", " -=", code, count=2)
    assert int(compile_and_run({"all.c": spoilt})) > 16


@pytest.mark.parametrize(
    "thing",
    [fixed.realize(TAPS), fixed.realize(TAPS, bits=32, structure="transposed"), FIR([0]),
     FIR([-1, 0.5, 0, 0, 3], fs=44100.5), fixed.realize(FIR([0.1, 0.2, 0.1, 0.5, 0.3]), bits=8),
     IN_WORDS],
)  # fmt: skip
def test_a_coe_file_holds_the_words_and_loads_as_the_same_filter(tmp_path, thing):
    fdlib.save(path := tmp_path / "taps.COE", thing)
    f, text = getattr(thing, "quantized", thing), path.read_text()
    assert fdlib.load(path) == f
    width, listed = re.fullmatch(
        r"(?:;.*\n)*radix = 10;\ncoefficient_width = (\d+);\ncoefdata =([-\d,\n]+);\n", text
    ).groups()
    words = np.array(listed.split(","), int)
    assert -(2 ** (int(width) - 1)) <= words.min() and words.max() < 2 ** (int(width) - 1)
    assert np.allclose(words * abs(f.taps).max(), f.taps * abs(words).max(), rtol=1e-12)
    assert np.array_equal(words, getattr(thing, "words", words))


@pytest.mark.parametrize("thing", [TAPS, POLES, fixed.realize(POLES), SPEC, None])
def test_only_quantized_taps_become_a_coe_file(tmp_path, thing):
    with pytest.raises(DesignError, match="fixed.realize"):
        fdlib.save(tmp_path / "taps.coe", thing)
    assert not any(tmp_path.iterdir())
