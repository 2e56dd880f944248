"""The JSON format, and how files are written."""

import dataclasses
import io
import json
import os
from pathlib import Path

import numpy as np
import pytest

import fdlib
from fdlib import FIR, IIR, DesignError, Mask, Spec, design, fir, fixed, iir, load, save
from fdlib.files import document
from fdlib.fixed.structures.catalogue import FIR_STRUCTURES, IIR_STRUCTURES

KEPT = Path(__file__).parent / "version1"
SPEC = Spec.lowpass(1000, 1500, ripple_db=1, attenuation_db=35, fs=8000)
ELLIPTIC = iir.elliptic(3, 1000, ripple_db=1, attenuation_db=35, fs=8000)


def again(thing):
    file = io.BytesIO()
    save(file, thing)
    return load(file)


def edited(name, **changes):
    return io.BytesIO(json.dumps(json.loads((KEPT / name).read_text()) | changes).encode())


def test_taps_come_back_to_the_bit():
    rng = np.random.default_rng(0)
    taps = np.append(rng.normal(size=500) * 10.0 ** rng.integers(-320, 140, 500), -0.0)
    f = again(FIR(taps, fs=0.1 + 0.2))
    assert f.taps.tobytes() == taps.tobytes() and f.fs == 0.1 + 0.2


@pytest.mark.parametrize(
    "f",
    [
        ELLIPTIC, IIR([], [], 2), IIR([], [1, 1.5], -1), IIR([0.5], [0.5], 0),
        iir.butterworth(120, 1e-4), IIR.from_polynomials([1, 0, 0, -1], [1, -1]),
        IIR.from_sos([[3, 1, 0, 2, -1, 0.5], [0.01, 0.02, 0.01, 1, 0.3, 0.1]]),
        IIR.from_sos([[1, 0, -1, 1, -1, 0], [0, 0, 1, 1, -1.2, 1]]),
    ],
)  # fmt: skip
def test_a_recursive_filter_keeps_its_roots_and_its_sections(f):
    g, x = again(f), np.random.default_rng(1).normal(size=50)
    assert g == f
    assert g.sos.tobytes() == f.sos.tobytes() and g.apply(x).tobytes() == f.apply(x).tobytes()


@pytest.mark.parametrize(
    "f",
    [
        iir.comb(50, 1, fs=96000), iir.comb(1, 0.1, fs=10000), -3 * iir.comb(50, 1, fs=450),
        iir.comb(0.5, 0.25 - 1e-16), iir.comb(60, 1, fs=500), iir.comb(0.1, 0.01) * FIR([1, 2]),
        ELLIPTIC * ELLIPTIC, ELLIPTIC + iir.notch(60, 2, fs=8000), fir.halfband(15, 0.2),
        design(SPEC, "kaiser"), design(SPEC, "minimum_phase"), design(SPEC, "chebyshev"),
    ],
)  # fmt: skip
def test_every_sort_of_design_gives_the_same_bits(f):
    g, x = again(f), np.random.default_rng(1).normal(size=2500)
    assert g == f and g.apply(x).tobytes() == f.apply(x).tobytes()
    assert g.response(0.123 * f.fs) == f.response(0.123 * f.fs)


def test_what_would_not_open_again_is_not_written(tmp_path):
    made = fixed.realize(iir.comb(0.25, 0.02), check_dead_band=False)
    assert again(made).filter.feedback == made.filter.feedback
    with pytest.raises(DesignError, match="section=3"):
        save(tmp_path / "odd.json", dataclasses.replace(made, section=3))
    assert not list(tmp_path.iterdir())


def test_a_specification_comes_back():
    assert again(SPEC) == SPEC


@pytest.mark.filterwarnings("ignore::fdlib.DesignWarning")
@pytest.mark.parametrize(
    ("f", "options"),
    [(FIR([1, 1, 1, 1]), {"structure": name}) for name in FIR_STRUCTURES if name != "lattice"]
    + [(FIR([1, 0.5, 0.2]), {"structure": "lattice"})]
    + [(ELLIPTIC, {"structure": name}) for name in IIR_STRUCTURES]
    + [
        (ELLIPTIC, {"error_feedback": True, "section": "direct2"}),
        (ELLIPTIC, {"rounding": "magnitude", "overflow": "wrap", "scaling": "none"}),
        (ELLIPTIC, {"state_bits": 24, "coefficient_bits": 10, "rounding": "truncate"}),
        (ELLIPTIC, {"accumulator": 32, "binary_point": "shared"}),
    ],
)
def test_a_realization_gives_the_same_bits(f, options):
    made = fixed.realize(f, check_dead_band=False, **options)
    x = np.random.default_rng(2).integers(-(2**15), 2**15, 100)
    loaded = again(made)
    assert loaded == made and np.array_equal(loaded.run(x), made.run(x))


def test_every_field_of_every_class_is_saved():
    for cls, names in [*document.KINDS.values(), (fixed.Node, document.NODE)]:
        saved = {document.ATTRIBUTES.get(name, name) for name in names.split()}
        if dataclasses.is_dataclass(cls) and "sos" not in saved:  # sections give the roots
            assert {field.name for field in dataclasses.fields(cls)} == saved - {"sections"}


def test_version_1_files_open_for_ever():
    assert {path.stem for path in KEPT.iterdir()} == set(document.KINDS)
    assert load(KEPT / "fir.json") == FIR([0.1, -1 / 3, 5e-324, 0, 2 / 3], fs=44100)
    assert load(KEPT / "spec.json") == Spec("bandpass", (300, 3400), (150, 3700), 1, 30, 8000)
    rows = [(0, 1000, -0.1, 0.1), (1200, 1600, None, -30), (1600, 4000, None, (-50, -70))]
    assert load(KEPT / "mask.json") == Mask(rows, fs=8000)
    assert load(KEPT / "quantized_fir.json").words.tolist() == [2, 7, 2]
    assert load(KEPT / "quantized_iir.json").words.tolist() == [[4, 4, 4, 4, -5, 2]]
    assert load(KEPT / "analog.json").response(0) == pytest.approx(1)
    comb = load(KEPT / "comb.json")
    assert comb.period == 5 and abs(comb.response([0, 50, 52, 100])) == pytest.approx(
        [0, 0, 0.5**0.5, 0]
    )
    f = load(KEPT / "iir.json")
    assert f.sos.tolist() == json.loads((KEPT / "iir.json").read_text())["sections"]
    assert Spec.lowpass(400, 900, ripple_db=1, attenuation_db=30, fs=8000).check(f).meets
    x = [2047, -2048, 1000, 0, 0, 0, -7, 300, 300, 300, 300, 300]
    realization = load(KEPT / "realization.json")
    assert realization.run(x).tolist() == [26, 29, 29, 57, 68, 78, 84, 88, 92, 93, 95, 100]
    assert realization.filter == f and realization.error_feedback


@pytest.mark.parametrize(
    ("name", "changes", "cause"),
    [
        ("fir.json", {"version": 2, "kind": "new"}, "version 2 .* install a newer fdlib"),
        ("fir.json", {"format": "other"}, "not written by fdlib.save"),
        ("fir.json", {"Fs": 8000}, "no field 'Fs'"),
        ("fir.json", {"taps": [1, True]}, "true or false"),
        ("fir.json", {"taps": [1, float("nan")]}, "finite"),
        ("fir.json", {"taps": ["__import__('os')"]}, "must hold numbers"),
        ("iir.json", {"gain": 0.5}, "delete the field 'sections'"),
        ("iir.json", {"poles": [0.5, 0.2]}, "pairs"),
        ("comb.json", {"feedback": 0.5}, "not those of one comb"),
        ("comb.json", {"zeros": [[1, 0]] * 5}, "not those of one comb"),
        ("comb.json", {"feedback": "high"}, "feedback='high'"),
        ("realization.json", {"output": "nowhere"}, "no node"),
    ],
)
def test_a_wrong_field_is_named(name, changes, cause):
    with pytest.raises(DesignError, match=cause):
        load(edited(name, **changes))


def test_damaged_json_is_refused():
    text = (KEPT / "iir.json").read_bytes()
    for data, cause in [
        (text[:150], "line 9: the JSON is damaged"),
        (text.replace(b'"gain":', b'"fs":'), "given twice"),
        (b'{"format": ' + b"[" * 100_000, "nested too deeply"),
    ]:
        with pytest.raises(DesignError, match=cause):
            load(io.BytesIO(data))


def test_a_saved_rate_is_not_overridden():
    assert load(KEPT / "realization.json", fs=8000).filter.fs == 8000
    with pytest.raises(DesignError, match="fs=44100, but fs=8000"):
        load(KEPT / "fir.json", fs=8000)


def test_a_failed_save_leaves_the_old_file_and_no_other(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    path = tmp_path / "design.json"
    save(path, SPEC)
    monkeypatch.setattr(os, "fsync", full)
    for thing, cause in [(ELLIPTIC, "No space"), ([1, 2], "FIR")]:
        with pytest.raises(DesignError, match=cause):
            save(path, thing)
    assert load(path) == SPEC and list(tmp_path.iterdir()) == [path]


@pytest.mark.skipif(os.name == "nt", reason="needs links and permission bits")
def test_saving_keeps_a_link_and_the_permissions(tmp_path):
    path, link = tmp_path / "design.json", tmp_path / "link.json"
    save(path, SPEC)
    path.chmod(0o640)
    link.symlink_to(path)
    save(link, ELLIPTIC)
    assert link.is_symlink() and load(path) == ELLIPTIC and path.stat().st_mode & 0o777 == 0o640


def test_slips_in_the_call_are_explained(tmp_path):
    with pytest.raises(FileNotFoundError, match=r"absent\.json"):
        fdlib.load(tmp_path / "absent.json")
    for call, cause in [
        (lambda: save(SPEC, "design.json"), "file comes first"),
        (lambda: save(tmp_path / "taps.csv", ELLIPTIC), "would hold JSON"),
        (lambda: save(tmp_path, SPEC), "cannot write"),
        (lambda: load(io.StringIO("1 2")), "binary mode"),
        (lambda: load("1\n2\n"), "BytesIO"),
    ]:
        with pytest.raises(DesignError, match=cause):
            call()
