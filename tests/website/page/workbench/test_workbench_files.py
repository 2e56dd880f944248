"""The files that the workbench opens and writes."""

import csv
import io
import warnings

import numpy as np
import pytest
from scipy import signal
from scipy.io import wavfile

import fdlib
from fdlib import Spec
from fdlib.book.workbench.fields import FORMATS
from fdlib.book.workbench.settings import Settings
from tests.website.page.workbench.asking import (
    MEASURED,
    SPEAKER,
    TELEPHONE,
    ask,
    download,
    packed,
    recording,
    shown,
)
from website.page.workbench.bench import PageBench

pytestmark = pytest.mark.filterwarnings("ignore::fdlib.DesignWarning")


def offered(method):
    return [format for format in FORMATS if format != "coe" or method == "equiripple"]


@pytest.mark.parametrize("method", ["elliptic", "equiripple"])
def test_the_integers_run_as_the_rounded_filter(method):
    texts = {"method": method, "bits": "10"}
    rows = list(csv.DictReader(download("integers", texts).decode().splitlines()))
    past = {row["node"]: np.zeros(100) for row in rows} | {"x": np.eye(100)[0]}
    for n in range(60):  # the last 40 stay zero, as the samples before the start
        for row in rows:
            weight = int(row["integer"]) * 2.0 ** int(row["exponent"])
            past[row["node"]][n] += weight * past[row["source"]][n - int(row["delay"])]
    realization = PageBench(Settings(texts)).realization
    wanted = realization.gain * realization.quantized.impulse_response(60)
    np.testing.assert_allclose(past[rows[-1]["node"]][:60], wanted, atol=1e-12)


@pytest.mark.parametrize("method", ["elliptic", "equiripple"])
def test_every_download_is_made_and_the_data_files_load_again(method):
    texts = {"method": method, "name": "hum", "bits": "14"}
    made = {format: download(format, texts) for format in offered(method)}
    bench = PageBench(Settings(texts))
    f = bench.design.filter
    assert b"hum_step" in made["c"] and b"hum_step" in made["header"]
    assert b"q31" in made["cmsis_q31"]
    assert fdlib.load(io.BytesIO(made["json"])) == f
    assert fdlib.load(io.BytesIO(made["spec"])) == bench.design.spec
    assert fdlib.load(io.BytesIO(made["realization"])).nodes == bench.realization.nodes
    x, names = np.random.default_rng(0).normal(size=99), {}
    exec(made["python"], names)
    for y in (names["hum"](x), fdlib.load(io.BytesIO(made["csv"]), fs=8000).apply(x)):
        np.testing.assert_allclose(y, f.apply(x), atol=1e-12)
    response = fdlib.load_response(io.BytesIO(made["response"]))
    np.testing.assert_allclose(response.values, f.response(response.frequencies), atol=1e-9)


@pytest.mark.parametrize("name", ["../up", "x(); //", "", "int"])
def test_a_name_that_is_no_identifier_reaches_no_code(name):
    for format in FORMATS:
        assert ask("download", {"name": name}, format=format)["blamed"] == ["name"]


@pytest.mark.parametrize(
    ("name", "content", "role", "settings"),
    [
        ("h.csv", b"0,0.25\n1,0.5\n2,0.25\n", "coefficients", {"source": "coefficients"}),
        ("h.txt", b"fs = 500\n1\n2\n1\n", "coefficients", {"source": "coefficients", "fs": "500"}),
        ("m.csv", SPEAKER, "measurement", MEASURED | {"axis": "log"}),
        ("m.csv", SPEAKER.decode().encode("utf-16"), "measurement", MEASURED | {"axis": "log"}),
        (
            "m.frd",
            b"20 8 0\n40 9 5\n90 7 9\n",
            "measurement",
            {"source": "measurement", "axis": "linear"},
        ),
    ],
    ids=lambda value: "file" if isinstance(value, bytes) else None,
)
def test_a_dropped_file_finds_its_role(name, content, role, settings):
    reply = ask("open", file=packed(name, content))
    assert (reply["role"], reply["settings"]) == (role, settings)
    assert reply["note"].startswith(name)


def test_saved_designs_come_back():
    texts = TELEPHONE | {"bits": "13", "structure": "coupled", "fs": "9000"}
    spec = ask("open", file=packed("s.json", download("spec", texts)))["settings"]
    assert Settings(spec).spec == Spec.bandpass(
        (300, 3400), (150, 3700), ripple_db=1, attenuation_db=50, fs=9000
    )
    file = packed("r.json", download("realization", texts))
    again = ask("open", file=file)["settings"]
    texts["checked"] = "no"  # the file holds no mask
    assert download("c", again, uploads={"coefficients": file}) == download("c", texts)


def test_an_ambiguous_file_is_kept_until_a_field_settles_it():
    file = packed("h.txt", b"1 2 1 1 -0.5 0.25\n")
    opened = ask("open", file=file)
    texts, uploads = opened["settings"], {opened["role"]: file}
    assert ask("design", texts, uploads=uploads)["blamed"] == ["layout"]
    assert shown(ask("design", texts | {"layout": "taps"}, uploads=uploads))[0]["length"] == "6"
    assert shown(ask("design", texts | {"layout": "sections"}, uploads=uploads))[0]["order"] == "2"


def test_the_answers_about_one_file_are_not_applied_to_the_next():
    file = packed("sos.txt", b"1 2 1 1 -0.5 0.25\n1 2 1 1 -0.4 0.5\n")
    reply = ask("open", {"layout": "taps", "divisor": "32768"}, file=file)
    assert reply["settings"] == {"source": "coefficients", "layout": "auto", "divisor": ""}
    assert "order 4" in reply["note"] and "no sampling rate" in reply["note"]


def test_a_recording_is_filtered_channel_by_channel_at_its_own_rate():
    x = np.random.default_rng(1).integers(-8000, 8000, (25_000, 2)).astype(np.int16)
    uploads = {"recording": recording(x, 16_000)}
    texts = ask("open", file=uploads["recording"])["settings"]
    assert texts == {"fs": "16000"}
    assert "recorded at 16000" in ask("listen", uploads=uploads)["error"]
    assert ask("listen", texts, uploads=uploads)["sounds"].count("<audio") == 3
    wanted = signal.sosfilt(PageBench(Settings(texts)).design.filter.sos, x / 2**15, axis=0)
    for format, expected, tolerance in (
        ("before", x / 2**15, 0),
        ("after", wanted, 2**-23),
        ("fixed", wanted, 2e-3),
    ):
        with warnings.catch_warnings(action="error"):
            rate, words = wavfile.read(io.BytesIO(download(format, texts, uploads=uploads)))
        assert rate == 16_000
        np.testing.assert_allclose(words / 2**31, expected, rtol=0, atol=tolerance)


@pytest.mark.parametrize("method", ["elliptic", "equiripple"])
def test_each_download_opens_as_the_same_filter_or_is_refused_with_its_cause(method):
    texts = {"method": method}
    f = PageBench(Settings(texts)).design.filter
    for format in offered(method):
        file = ask("download", texts, format=format)["file"]
        reply = ask("open", file=file)
        if format in ("python", "csv", "json", "realization"):
            again = download("json", reply["settings"], uploads={"coefficients": file})
            at = np.linspace(0, 4000, 9)
            np.testing.assert_allclose(
                fdlib.load(io.BytesIO(again)).response(at), f.response(at), atol=1e-12
            )
        elif format == "coe":
            again = download("json", reply["settings"], uploads={"coefficients": file})
            rounded = PageBench(Settings(texts)).realization.quantized
            np.testing.assert_allclose(fdlib.load(io.BytesIO(again)).taps, rounded.taps, atol=1e-15)
        elif format in ("response", "spec"):
            assert reply["settings"]["source"] in ("measurement", "specification")
        else:
            assert "open its “JSON fixed point”" in reply["error"], format


@pytest.mark.parametrize(
    "design", [download("json", {"fs": "48000"}), b"fs = 48000\n1\n2\n1\n"], ids=["saved", "text"]
)
def test_a_filter_and_a_recording_at_two_rates_are_said_not_to_go_together(design):
    files = {
        "coefficients": packed("f.txt", design),
        "recording": recording(np.ones(99, np.int16), 44_100),
    }
    for order in (list(files), list(files)[::-1]):
        texts, held = {}, {}
        for role in order:
            reply = ask("open", texts, file=files[role], uploads=held)
            texts, held = texts | reply["settings"], held | {role: files[role]}
        assert "these two cannot be used together" in reply["note"]
        assert texts["fs"] == "48000" and "error" not in ask("design", texts, uploads=held)
        assert "these two cannot be used together" in ask("listen", texts, uploads=held)["error"]
    refusal = ask("design", texts | {"fs": "44100"}, uploads=held)["error"]
    assert refusal.endswith("set Sampling rate (Hz) to 48000")


def test_a_file_says_which_typed_settings_it_replaces():
    typed = {"passband": "700", "stopband": "900", "ripple_db": "0.2"}
    note = ask("open", typed, file=packed("s.json", download("spec", {"ripple_db": "0.2"})))["note"]
    assert "Pass-band edges (Hz) was 700, and is now 1000." in note and "Ripple" not in note
    note = ask("open", {"divisor": "32768"}, file=packed("h.txt", b"1\n2\n1\n"))["note"]
    assert "was 32768" in note
