"""The designs of the workbench, and the lines of fdlib that make them."""

import builtins
import io

import numpy as np
import pytest
from scipy import signal

import fdlib
from fdlib import fixed
from fdlib.book.workbench import script, work
from fdlib.book.workbench.fields import FIELDS, FITS
from fdlib.book.workbench.settings import Settings
from tests.website.page.workbench.asking import (
    MEASURED,
    ODD_NAME,
    SPEAKER,
    TELEPHONE,
    ask,
    download,
    packed,
    shown,
)
from tests.website.support import ROOT
from website.page.workbench import requests
from website.page.workbench.bench import PageBench
from website.page.workbench.uploads import Upload

pytestmark = pytest.mark.filterwarnings("ignore::fdlib.DesignWarning")


@pytest.mark.parametrize(
    ("texts", "content"),
    [
        *(({"method": method}, None) for method in FIELDS["method"].choices),
        (TELEPHONE | {"margin_db": "0,5", "bits": "fewest", "structure": "parallel"}, None),
        ({"error_feedback": "on", "state_bits": "24", "gain": "1", "margin_db": "0"}, None),
        *(({"source": "bands", "criterion": c}, None) for c in FIELDS["criterion"].choices),
        ({"source": "bands", "bands": "0 3000 0 1 1", "symmetry": "odd", "length": "20"}, None),
        ({"bits": "fewest", "error_feedback": "on"}, None),
        (TELEPHONE | {"size": "12", "accumulator": "double"}, None),
        ({"source": "coefficients", "coefficients": "900 1800 900", "divisor": "4096"}, None),
        ({"source": "coefficients"}, None),
        ({"source": "coefficients", "coefficients": "1 2 1", "mask": "yes"}, None),
        ({"source": "coefficients"}, b"b;a\n0,5;1\n;-0,5\n"),
        *((MEASURED | {"fit": fit, "order": "4"}, SPEAKER) for fit in FITS),
        (MEASURED | {"goal": "match", "span": "100 8000", "order": "2"}, SPEAKER),
    ],
    ids=lambda value: "file" if isinstance(value, bytes) else str(value),
)
def test_the_shown_lines_make_the_same_design(texts, content, tmp_path, monkeypatch, capsys):
    uploads = {texts["source"]: Upload(ODD_NAME, content)} if content else {}
    monkeypatch.chdir(tmp_path)
    (tmp_path / ODD_NAME).write_bytes(content or b"")
    bench, names = PageBench(Settings(texts), uploads), {}
    exec(bench.script, names)
    assert names["f"] == bench.design.filter
    assert names["realization"].nodes == bench.realization.nodes
    assert capsys.readouterr().out == ""
    files = {role: packed(upload.name, upload.content) for role, upload in uploads.items()}
    reply = ask("design", texts | {"axis": "log"}, uploads=files)
    assert "error" not in reply
    assert reply["listing"] == bench.script


def test_the_design_meets_the_typed_specification_by_scipy():
    sos = np.loadtxt(io.BytesIO(download("csv", TELEPHONE)), delimiter=",", skiprows=1)
    f, h = signal.sosfreqz(sos, 8000, fs=8000)
    assert np.abs(h[(f <= 150) | (f >= 3700)]).max() <= 10 ** (-51 / 20) * (1 + 1e-6)
    assert np.abs(h[(f >= 300) & (f <= 3400)]).min() >= 10 ** (-1 / 20)


def test_multiband_designs_are_scipys():
    edges, gains = [0, 600, 900, 1500, 1800, 2600, 2900, 4000], [1, 0, 0.5, 0]
    weights = {"weight": [1, 10, 1, 10], "fs": 8000}
    for criterion, taps in {
        "equiripple": signal.remez(61, edges, gains, grid_density=256, **weights),
        "least_squares": signal.firls(61, edges, np.repeat(gains, 2), **weights),
    }.items():
        f = PageBench(Settings({"source": "bands", "criterion": criterion})).design.filter
        np.testing.assert_allclose(f.taps, taps, atol=1e-6)


@pytest.mark.parametrize("typed", ["b = [1]\na = [1, -1.5]", "b = [1]\na = [1, -1]"])
def test_an_unstable_filter_is_still_analysed(typed):
    texts = {"source": "coefficients", "coefficients": typed}
    reply = ask("design", texts)
    assert "unstable" in reply["error"]
    assert shown(reply)[0]["stable"] == "no"
    assert "realization" not in reply["listing"]
    assert "unstable" in ask("listen", texts)["error"]


def test_a_typed_size_is_the_size_that_is_shown():
    assert shown(ask("design", TELEPHONE | {"size": "12"}))[0]["order"] == "12"
    assert ask("design", TELEPHONE | {"size": "11"})["blamed"] == ["size"]
    short = {"method": "equiripple", "size": "21"}
    readouts, _ = shown(ask("design", short))
    assert (readouts["length"], readouts["meets the specification"]) == ("21", "no")
    assert ask("design", short, loose=["size"])["settings"] == {"size": ""}


def test_floating_point_leaves_out_the_rounding_and_its_settings():
    texts = {"arithmetic": "float", "bits": "?", "structure": "folded"}
    reply = ask("design", texts)
    readouts, notes = shown(reply)
    assert (readouts["word length"], readouts["multiplies"], notes) == ("floating point", "13", [])
    assert "error" not in reply and "realization" not in reply["listing"]
    assert list(reply["tables"]) == ["methods"]
    cells = ask("row", texts, field="method", value="equiripple")["cells"]
    assert (cells["size"], cells["multiplies"], cells["meets"]) == ("39 taps", "39", "yes")
    assert ask("listen", texts)["sounds"].count("<audio") == 2
    assert b"float32_t" in download("cmsis_float", texts)
    assert "needs fixed point" in ask("download", texts, format="c")["error"]


def test_a_row_agrees_with_compare_and_its_fewest_bits_are_the_fewest():
    spec = Settings({}).spec
    for method, cost in fdlib.compare(spec, ["equiripple", "elliptic"], margin_db=1).items():
        cells = ask("row", field="method", value=method)["cells"]
        assert cells["multiplies"] == str(cost.realization.multiplies)
        assert cells["noise"] == f"{cost.noise_db:.0f} dB"
        meets = [
            bits
            for bits in range(2, int(cells["fewest bits"]) + 1)
            if spec.check(fixed.realize(cost.filter, bits=bits, check_dead_band=False))
        ]
        assert meets == [int(cells["fewest bits"])]


def test_slow_work_waits_to_be_asked_for_and_then_reports_its_progress():
    sharp = {"stopband": "1040", "attenuation_db": "61"}
    request = {"action": "row", "settings": sharp, "field": "method", "value": "equiripple"}
    row = requests.answer(request | {"patient": False})
    assert row["postponed"] and "taps" in row["note"]
    reports = []
    size = requests.answer(request, reports.append)["cells"]["size"]
    assert f"equiripple: trying {size}" in reports
    assert requests.answer(request | {"patient": False})["cells"]["size"] == size


def noisy_room(at, seed):
    bumps = ((90, 8, 0.15), (220, -9, 0.1), (2500, -5, 0.5), (8000, 3, 0.4))
    level = sum(db / (1 + (np.log2(at / centre) / wide) ** 2) for centre, db, wide in bumps)
    level += 80 + np.random.default_rng(seed).normal(size=len(at))
    return "\n".join(["Hz,dB", *(f"{x},{y}" for x, y in zip(at, level, strict=True))]).encode()


@pytest.mark.parametrize("fit", FITS)
def test_an_equalizer_for_the_bass_leaves_the_rest_alone(fit):
    texts = MEASURED | {"fit": fit, "span": "60 500"}
    f = PageBench(Settings(texts), {"measurement": Upload("m.csv", SPEAKER)}).design.filter
    assert np.abs(f.magnitude_db(np.linspace(2000, 24000, 500))).max() < 1


@pytest.mark.parametrize("seed", range(4))
def test_a_fit_to_noise_boosts_no_more_than_is_allowed(seed):
    at = np.linspace(3, 24000, 8000) if seed % 2 else np.geomspace(10, 23000, 1000)
    texts = MEASURED | {"span": "60 500" if seed < 2 else "200 8000", "arithmetic": "float"}
    file = packed("room.csv", noisy_room(at, seed))
    readouts, notes = shown(ask("design", texts, uploads={"measurement": file}))
    assert float(readouts["rms error"].split()[0]) < 1.5  # the noise is 1 dB
    assert float(readouts["peak gain"].split()[0]) <= 12 and not notes


@pytest.mark.parametrize("fit", FITS)
@pytest.mark.parametrize("seed", range(3))
def test_an_equalizer_keeps_its_limit_and_shows_its_true_error(fit, seed):
    rng, at = np.random.default_rng(seed), np.geomspace(20, 20_000, 480)
    bumps = np.exp(-((np.log2(at[:, None] / [45, 110, 200]) / 0.25) ** 2)) @ [8, -7, 6]
    level = bumps + rng.normal(size=len(at))
    rows = "Hz,dB\n" + "".join(f"{f},{db}\n" for f, db in zip(at, level, strict=True))
    texts = MEASURED | {"fit": fit, "span": "30 300", "order": "6", "boost_db": "6"}
    bench = PageBench(Settings(texts), {"measurement": Upload("m.csv", rows.encode())})
    f, used = bench.design.filter, (at >= 30) & (at <= 300)
    least, most = 20 * np.log10(f.gain_range())
    assert least > -12 and most <= 6
    after = (level + f.magnitude_db(at))[used]
    worst = float(bench.verdict(f)["worst error"].split()[0])
    assert worst == pytest.approx(abs(after - after.mean()).max(), rel=0.01)


@pytest.mark.parametrize("fit", FITS)
def test_an_equalizer_flattens_the_measurement(fit):
    uploads = {"measurement": Upload("m.csv", SPEAKER)}
    f = PageBench(Settings(MEASURED | {"fit": fit, "length": "401"}), uploads).design.filter
    at, level = np.loadtxt(io.BytesIO(SPEAKER), delimiter=",", skiprows=1).T
    assert np.ptp(level) > 12
    assert np.ptp(level + f.magnitude_db(at)) < 2


def test_every_setting_is_documented():
    text = (ROOT / "docs" / "workbench.md").read_text(encoding="utf-8")
    assert [name for name in FIELDS if f"`{name}`" not in text] == []


@pytest.mark.parametrize(
    "texts",
    [{"method": "kaiser", "bits": "fewest"}, {"source": "bands"}, MEASURED | {"order": "2"}],
    ids=str,
)
def test_the_lines_that_are_shown_are_those_that_ran(texts, monkeypatch):
    ran = []
    monkeypatch.setattr(work, "_results", {})
    monkeypatch.setattr(
        script, "exec", lambda text, names: ran.append(text) or exec(text, names), raising=False
    )
    reply = ask("design", texts, uploads={"measurement": packed(ODD_NAME, SPEAKER)})
    assert reply["listing"] == "\n".join([*ran, ""])


@pytest.mark.parametrize(
    "text", ['"); marker() #', "'); marker() #", "1\nmarker()", '\\"\r+marker()+"', "{marker()}"]
)
def test_no_text_of_the_reader_becomes_code(text, monkeypatch):
    called = []
    monkeypatch.setattr(builtins, "marker", lambda: called.append(1), raising=False)
    taps = {"coefficients": packed(text, b"1\n2\n1\n"), "measurement": packed(text, SPEAKER)}
    for source in FIELDS["source"].choices:
        texts = {"source": source, "fit": "linear_phase", "length": "15"}
        assert "scene" in ask("design", texts, uploads=taps)
        for name in FIELDS:
            ask("download", texts | {name: text}, uploads=taps, format="fdlib")
    assert not called
