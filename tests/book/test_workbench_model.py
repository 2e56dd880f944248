"""The model behind the workbench, asked as its page asks it."""

import base64
import csv
import io
import json
import warnings

import numpy as np
import pytest
from scipy import signal
from scipy.io import wavfile

import fdlib
from fdlib import Spec, design, fixed
from fdlib.book.workbench import opening_files, requests
from fdlib.book.workbench.fields import FIELDS, FITS, FORMATS, PANELS
from fdlib.book.workbench.model import Bench
from fdlib.book.workbench.panels import Plotter
from fdlib.book.workbench.settings import Settings
from fdlib.book.workbench.uploads import Upload
from tests.website.support import ROOT

pytestmark = pytest.mark.filterwarnings("ignore::fdlib.DesignWarning")

TELEPHONE = {"kind": "bandpass", "passband": "300 3400", "stopband": "150 3700"}
MEASURED = {"source": "measurement", "fs": "48000"}
SPEAKER = opening_files.example().encode()
ODD_NAME = "it's \"<b>\" é'); print(1) #.csv"


def packed(name, content):
    return {"name": name, "data": base64.b64encode(content).decode()}


def ask(action, settings=None, **more):
    request = {"action": action, "settings": settings or {}, **more}
    return json.loads(json.dumps(requests.answer(request), allow_nan=False))


def shown(reply):
    """The read-outs and the warnings of a reply's scene."""
    _, readouts, notes, *_ = json.loads(base64.b64decode(reply["scene"]).split(b"\n")[0])["states"][
        0
    ]
    return dict(readouts), notes


def download(format, settings=None, **more):
    return base64.b64decode(ask("download", settings, format=format, **more)["file"]["data"])


def panel(name, **texts):
    bench = Bench(Settings(texts))
    return getattr(Plotter(bench, bench.curves), name)()


def recording(samples, rate):
    file = io.BytesIO()
    wavfile.write(file, rate, samples)
    return packed("take 1.wav", file.getvalue())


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
    bench, names = Bench(Settings(texts), uploads), {}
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
        f = Bench(Settings({"source": "bands", "criterion": criterion})).design.filter
        np.testing.assert_allclose(f.taps, taps, atol=1e-6)


@pytest.mark.parametrize(
    ("texts", "cause", "fields"),
    [
        ({"stopband": "500"}, "out of order", ["passband", "stopband"]),
        ({"passband": "1,000"}, "ambiguous", ["passband"]),
        ({"ripple_db": ""}, "empty", ["ripple_db"]),
        ({"method": "magic"}, "not known", ["method"]),
        ({"bits": "99"}, "32", ["bits"]),
        ({"state_bits": "8"}, "16", ["state_bits"]),
        ({"zoom_gain": "5 1"}, "rising", ["zoom_gain"]),
        ({"source": "bands", "bands": "0 100 1\n200 300"}, "line 2", ["bands"]),
        ({"source": "bands", "bands": "0 100 1\n50 300 0"}, "overlaps", ["bands"]),
        ({"source": "coefficients", "coefficients": "1\n2\nx3\n4"}, "line 3", ["coefficients"]),
        ({"source": "measurement"}, "Drop", []),
    ],
)
def test_a_refusal_names_its_cause_and_its_fields(texts, cause, fields):
    reply = ask("design", texts)
    assert cause in reply["error"]
    assert (reply["blamed"], "scene" in reply) == (fields, False)


def test_nothing_typed_in_any_field_gives_more_than_a_refusal():
    rng = np.random.default_rng(3)
    words = [
        "",
        "0",
        "-1",
        "1",
        "2",
        "3 4",
        "1e-9",
        "1e300",
        "nan",
        "<b>",
        "4000",
        "0 0",
        "0 4000 0",
    ]
    files = {"measurement": packed("m.csv", SPEAKER)}
    for source in FIELDS["source"].choices:
        for name in (name for name, field in FIELDS.items() if not field.choices):
            for word in rng.choice(words, 2, replace=False):
                texts = {"source": source, "fit": "linear_phase", "length": "15", name: str(word)}
                reply = ask("design", texts, uploads=files, patient=False)
                assert reply.keys() & {"scene", "error", "postponed"}, texts


@pytest.mark.parametrize("typed", ["b = [1]\na = [1, -1.5]", "b = [1]\na = [1, -1]"])
def test_an_unstable_filter_is_still_analysed(typed):
    texts = {"source": "coefficients", "coefficients": typed}
    reply = ask("design", texts)
    assert "unstable" in reply["error"]
    assert shown(reply)[0]["stable"] == "no"
    assert "realization" not in reply["listing"]
    assert "unstable" in ask("listen", texts)["error"]


def test_loose_fields_are_mended_and_typed_ones_never():
    edges = ["passband", "stopband"]
    assert ask("design", {"kind": "highpass"}, loose=edges)["settings"] == {
        "passband": "1400",
        "stopband": "1000",
    }
    assert ask("design", {"kind": "bandstop"}, loose=edges)["settings"]["stopband"] == "1200 2000"
    assert ask("design", TELEPHONE, loose=edges)["settings"] == {}
    assert "out of order" in ask("design", {"kind": "highpass"})["error"]
    wave = {"method": "kaiser", "structure": "wave"}
    assert ask("design", wave, loose=["structure"])["settings"] == {"structure": "auto"}
    assert "structure" in ask("design", wave)["blamed"]
    unmasked = {"source": "bands", "bits": "fewest"}
    assert ask("design", unmasked, loose=["bits"])["settings"] == {"bits": "16"}
    assert ask("design", {"bits": "fewest"}, loose=["bits"])["settings"] == {}
    bands = ask("design", {"source": "bands", "fs": "44100"}, loose=["bands"])["settings"]["bands"]
    assert bands.endswith("22050 0 10")


def test_a_dead_band_is_warned_of_every_time_and_the_named_control_cures_it():
    narrow = {"passband": "20", "stopband": "200", "method": "butterworth", "structure": "cascade"}
    for _ in range(2):
        (note,) = shown(ask("design", narrow))[1]
        assert note.startswith("dead band") and note.endswith("set Error feedback to on")
    assert shown(ask("design", narrow | {"error_feedback": "on"}))[1] == []


def test_a_typed_size_is_the_size_that_is_shown():
    assert shown(ask("design", TELEPHONE | {"size": "12"}))[0]["order"] == "12"
    assert ask("design", TELEPHONE | {"size": "11"})["blamed"] == ["size"]
    short = {"method": "equiripple", "size": "21"}
    readouts, _ = shown(ask("design", short))
    assert (readouts["length"], readouts["meets the specification"]) == ("21", "no")
    assert ask("design", short, loose=["size"])["settings"] == {"size": ""}


def test_a_miss_is_blamed_on_rounding_only_if_the_design_meets_the_mask():
    (note,) = shown(ask("design", {"method": "equiripple", "bits": "9"}))[1]
    assert note.startswith("after rounding, attenuation is")
    (note,) = shown(ask("design", {"source": "coefficients", "mask": "yes"}))[1]
    assert "even before rounding" in note
    small = {"fs": "48000", "passband": "50", "stopband": "100", "size": "3"}
    *_, note = shown(ask("design", small | {"structure": "direct1"}))[1]
    assert "even before rounding" in note and "unstable" not in note  # only rounding makes it so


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


def test_a_method_that_the_structure_cannot_hold_still_shows_its_size():
    texts = {"fs": "48000", "passband": "50", "stopband": "100", "structure": "direct1"}
    note = ask("row", texts, field="method", value="butterworth")["note"]
    assert note.startswith("order 10, but") and note.endswith("set Structure to cascade")


@pytest.mark.parametrize("name", ["impulse", "step"])
def test_a_response_that_rounding_blows_up_does_not_hide_the_design(name):
    drawn = panel(name, fs="48000", passband="50", stopband="100", structure="direct1")
    designed, rounded = (np.nanmax(np.abs(series.y)) for series in drawn.series)
    assert designed < drawn.frame.ylim[1] < 3 * designed < rounded


@pytest.mark.parametrize(
    ("texts", "content", "advice"),
    [
        ({}, b"1 2 1 1 -0.5 0.25", "set Layout to taps or sections"),
        ({}, b"0,5", "set Decimal mark to comma for one or Decimal mark to point for two"),
        ({}, b"1,000;2,500", "by setting Decimal mark to point or Decimal mark to comma"),
        ({}, b"b = [1]\na = [1, -2]", "set Scaling to none"),
        (MEASURED, b"Freq,Mag\n100,3\n200,4\n300,2", "in Columns, as in “Hz dB” or"),
        (MEASURED, b"100,3\n200,4\n300,2", "“Hz dB”; fill in Columns"),
        ({"source": "bands", "symmetry": "odd"}, b"", "set Symmetry to even, or end the band"),
        ({"source": "bands", "bands": "0 1000 1\n1200 2000 0"}, b"", "a band of small weight"),
    ],
)
def test_advice_names_the_controls_and_no_python(texts, content, advice):
    texts = {"source": "coefficients"} | texts
    reply = ask("design", texts, uploads={texts["source"]: packed("x.txt", content)})
    assert advice in reply.get("error", "") + " ".join(shown(reply)[1] if "scene" in reply else ())


def test_q15_that_cannot_work_points_to_q31_and_to_the_plain_c():
    low = {"fs": "48000", "passband": "50", "stopband": "100"}
    note = ask("download", low, format="cmsis_q15")["note"]
    assert "take CMSIS-DSP Q31" in note and "to on and take the plain C" in note
    assert "=" not in note and "export." not in note


def test_integer_taps_are_queried_and_can_be_scaled():
    words = np.round(signal.firwin(21, 0.2) * 32768)
    texts = {"source": "coefficients", "coefficients": " ".join(f"{w:.0f}" for w in words)}
    assert "32768 for Q15" in shown(ask("design", texts))[1][0]
    texts["divisor"] = "32768"
    assert shown(ask("design", texts))[1] == []
    assert Bench(Settings(texts)).design.filter.taps.tolist() == (words / 32768).tolist()


@pytest.mark.parametrize("method", ["elliptic", "equiripple"])
def test_the_integers_run_as_the_rounded_filter(method):
    texts = {"method": method, "bits": "10"}
    rows = list(csv.DictReader(download("integers", texts).decode().splitlines()))
    past = {row["node"]: np.zeros(100) for row in rows} | {"x": np.eye(100)[0]}
    for n in range(60):  # the last 40 stay zero, as the samples before the start
        for row in rows:
            weight = int(row["integer"]) * 2.0 ** int(row["exponent"])
            past[row["node"]][n] += weight * past[row["source"]][n - int(row["delay"])]
    realization = Bench(Settings(texts)).realization
    wanted = realization.gain * realization.quantized.impulse_response(60)
    np.testing.assert_allclose(past[rows[-1]["node"]][:60], wanted, atol=1e-12)


def test_a_row_agrees_with_compare_and_its_fewest_bits_are_the_fewest():
    spec = Settings({}).spec
    for method, cost in fdlib.compare(spec, ["equiripple", "elliptic"], margin_db=1).items():
        cells = ask("row", field="method", value=method)["cells"]
        assert cells["multiplies"] == str(cost.realization.multiplies)
        assert cells["noise"] == f"{cost.noise_db:.0f} dB"
        meets = [
            bits
            for bits in range(2, int(cells["fewest bits"]) + 1)
            if spec.check(fixed.realize(cost.filter, bits=bits, check_dead_band=False).quantized)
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


def test_a_zoom_finds_a_notch_that_an_even_grid_would_miss():
    b, a = signal.iirnotch(50, 500, fs=48000)
    texts = {
        "source": "coefficients",
        "fs": "48000",
        "coefficients": f"b = {b.tolist()}\na = {a.tolist()}",
    }
    assert panel("gain", **texts).series[0].y.min() < -6
    zoomed = panel("gain", **texts, zoom_gain="49.5 50.5")
    curve = zoomed.series[0]
    assert zoomed.frame.xlim == (49.5, 50.5) and len(curve.x) > 600
    wanted = np.abs(signal.freqz(b, a, curve.x, fs=48000)[1])
    np.testing.assert_allclose(10 ** (curve.y / 20), wanted, atol=1e-6)


def test_a_logarithmic_axis_has_points_in_every_decade():
    drawn = panel("gain", axis="log", passband="5", stopband="9", bits="32")
    assert drawn.frame.xlog and drawn.frame.xlim == (1, 4000)
    assert np.histogram(drawn.series[1].x, [1, 10, 100, 1000])[0].min() > 150


def test_the_time_responses_are_scipys_and_a_long_one_keeps_its_peaks():
    sos = design(Settings({}).spec.tightened(1), "elliptic").sos
    step = panel("step", zoom_step="10 40").series[0]
    np.testing.assert_allclose(step.y, signal.sosfilt(sos, np.ones(41))[10:], atol=1e-12)
    pulse = panel("impulse", zoom_impulse="0 90000").series[0]
    assert len(pulse.x) <= 4000
    assert pulse.y.max() == pytest.approx(signal.sosfilt(sos, np.eye(99)[0]).max())


@pytest.mark.parametrize("name", PANELS)
@pytest.mark.parametrize("zoom", ["-5e6 -4e6", "9e6 1e7", "0.5 0.51 0.5 0.51"])
def test_a_zoom_far_from_the_curves_is_harmless(name, zoom):
    assert "error" not in ask("design", {f"zoom_{name}": zoom, "axis": "log"})


def test_grips_sit_on_the_corners_of_the_mask():
    reply = ask("design", TELEPHONE | {"passband": "300,  3400"})
    assert reply["texts"]["passband"] == "300 3400"
    slots = {grip["label"]: grip for grip in reply["grips"]}
    x = slots["Pass-band edge 2"]["x"]
    assert (x["field"], x["index"], x["low"], x["high"]) == ("passband", 1, 300, 3700)
    y = slots["Pass-band edge 1 and ripple"]["y"]
    floors = panel("detail", **TELEPHONE).series[0].y[1::2]
    assert (1 - y["offset"]) / y["scale"] == pytest.approx(floors.min())
    bands = ask("design", {"source": "bands", "bands": "2000 4000 0\n0 1000 1 2 1"})
    numbers = bands["texts"]["bands"].split()
    assert [numbers[grip["x"]["index"]] for grip in bands["grips"]] == ["1000", "2000"]


@pytest.mark.parametrize("method", ["elliptic", "equiripple"])
def test_every_download_is_made_and_the_data_files_load_again(method):
    texts = {"method": method, "name": "hum", "bits": "14"}
    made = {format: download(format, texts) for format in FORMATS}
    bench = Bench(Settings(texts))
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


def noisy_room(at, seed):
    bumps = ((90, 8, 0.15), (220, -9, 0.1), (2500, -5, 0.5), (8000, 3, 0.4))
    level = sum(db / (1 + (np.log2(at / centre) / wide) ** 2) for centre, db, wide in bumps)
    level += 80 + np.random.default_rng(seed).normal(size=len(at))
    return "\n".join(["Hz,dB", *(f"{x},{y}" for x, y in zip(at, level, strict=True))]).encode()


@pytest.mark.parametrize("fit", FITS)
def test_an_equalizer_for_the_bass_leaves_the_rest_alone(fit):
    texts = MEASURED | {"fit": fit, "span": "60 500"}
    f = Bench(Settings(texts), {"measurement": Upload("m.csv", SPEAKER)}).design.filter
    assert np.abs(f.magnitude_db(np.linspace(2000, 24000, 500))).max() < 1


@pytest.mark.parametrize("seed", range(4))
def test_a_fit_to_noise_boosts_no_more_than_is_wanted_or_says_so(seed):
    at = np.linspace(3, 24000, 8000) if seed % 2 else np.geomspace(10, 23000, 1000)
    texts = MEASURED | {"span": "60 500" if seed < 2 else "200 8000", "arithmetic": "float"}
    file = packed("room.csv", noisy_room(at, seed))
    readouts, notes = shown(ask("design", texts, uploads={"measurement": file}))
    assert float(readouts["rms error"].split()[0]) < 1.5  # the noise is 1 dB
    assert float(readouts["peak gain"].split()[0]) < 15 or "the fit peaks" in notes[0]


def test_a_fit_is_drawn_beyond_its_span():
    texts = MEASURED | {"span": "60 500"}
    bench = Bench(Settings(texts), {"measurement": Upload("m.csv", SPEAKER)})
    assert Plotter(bench, bench.curves).gain().frame.xlim == (0, 24000)


@pytest.mark.parametrize("fit", FITS)
def test_an_equalizer_flattens_the_measurement(fit):
    uploads = {"measurement": Upload("m.csv", SPEAKER)}
    f = Bench(Settings(MEASURED | {"fit": fit, "length": "401"}), uploads).design.filter
    at, level = np.loadtxt(io.BytesIO(SPEAKER), delimiter=",", skiprows=1).T
    assert np.ptp(level) > 12
    assert np.ptp(level + f.magnitude_db(at)) < 2


def test_a_recording_is_filtered_channel_by_channel_at_its_own_rate():
    x = np.random.default_rng(1).integers(-8000, 8000, (25_000, 2)).astype(np.int16)
    uploads = {"recording": recording(x, 16_000)}
    texts = ask("open", file=uploads["recording"])["settings"]
    assert texts == {"fs": "16000"}
    assert "recorded at 16000" in ask("listen", uploads=uploads)["error"]
    assert ask("listen", texts, uploads=uploads)["sounds"].count("<audio") == 3
    wanted = signal.sosfilt(Bench(Settings(texts)).design.filter.sos, x / 2**15, axis=0)
    for format, expected, tolerance in (
        ("before", x / 2**15, 0),
        ("after", wanted, 2**-23),
        ("fixed", wanted, 2e-3),
    ):
        with warnings.catch_warnings(action="error"):
            rate, words = wavfile.read(io.BytesIO(download(format, texts, uploads=uploads)))
        assert rate == 16_000
        np.testing.assert_allclose(words / 2**31, expected, rtol=0, atol=tolerance)


def test_every_setting_is_documented():
    text = (ROOT / "docs" / "workbench.md").read_text(encoding="utf-8")
    assert [name for name in FIELDS if f"`{name}`" not in text] == []
