"""What the workbench says when a setting is refused, doubtful or replaced."""

import re

import numpy as np
import pytest
from scipy import signal

from fdlib.book import Workbench
from fdlib.book.workbench.fields import FIELDS
from fdlib.book.workbench.settings import Settings
from tests.website.page.workbench.asking import MEASURED, SPEAKER, TELEPHONE, ask, packed, shown
from website.page.workbench.bench import PageBench

pytestmark = pytest.mark.filterwarnings("ignore::fdlib.DesignWarning")

PYTHON = re.compile(r"\w=|\b[a-z]+_[a-z]+\b|\b(fixed|export|fir|iir)\.\w|(?<!-)\bpass (?!band)")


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
        note, _ = shown(ask("design", narrow))[1]  # the other says that it misses the mask
        assert note.startswith("dead band") and note.endswith("set Error feedback to on")
    assert shown(ask("design", narrow | {"error_feedback": "on"}))[1] == []


def test_a_miss_is_blamed_on_rounding_only_if_the_design_meets_the_mask():
    (note,) = shown(ask("design", {"method": "equiripple", "bits": "9"}))[1]
    assert note.startswith("after rounding, attenuation is")
    (note,) = shown(ask("design", {"source": "coefficients", "mask": "yes"}))[1]
    assert "even before rounding" in note
    small = {"fs": "48000", "passband": "50", "stopband": "100", "size": "3"}
    *_, note = shown(ask("design", small | {"structure": "direct1"}))[1]
    assert "even before rounding" in note and "unstable" not in note  # only rounding makes it so


def test_a_method_that_the_structure_cannot_hold_still_shows_its_size():
    texts = {"fs": "48000", "passband": "50", "stopband": "100", "structure": "direct1"}
    note = ask("row", texts, field="method", value="butterworth")["note"]
    assert note.startswith("order 10, but") and note.endswith("set Structure to cascade")


@pytest.mark.parametrize(
    ("texts", "content", "advice"),
    [
        ({}, b"1 2 1 1 -0.5 0.25", "set Layout to taps, or set Layout to sections"),
        ({}, b"0,5", "one number or two; set Decimal mark to point, or"),
        ({}, b"1,000;2,500", "or set Decimal mark to comma"),
        ({}, b"b = [1]\na = [1, -2]", "set Scaling to none"),
        (
            MEASURED,
            b"Freq,Mag\n100,3\n200,4\n300,2",
            "set Columns to “Hz dB”, or set Columns to “Hz linear”",
        ),
        (MEASURED, b"100,3\n200,4\n300,2", "read as “Hz dB”; set Columns to"),
        ({"source": "bands", "symmetry": "odd"}, b"", "set Symmetry to even, or end the band"),
        (
            {"source": "bands", "bands": "0 1000 1\n1200 2000 0"},
            b"",
            "nothing limits it; narrow that band",
        ),
    ],
)
def test_advice_names_the_controls_and_no_python(texts, content, advice):
    texts = {"source": "coefficients"} | texts
    reply = ask("design", texts, uploads={texts["source"]: packed("x.txt", content)})
    said = reply.get("error", "") + " ".join(shown(reply)[1] if "scene" in reply else ())
    assert advice in said and not PYTHON.search(said)


def test_q15_that_cannot_work_points_to_q31_and_to_the_plain_c():
    low = {"fs": "48000", "passband": "50", "stopband": "100"}
    assert "take CMSIS-DSP Q31" in ask("download", low, format="cmsis_q15")["error"]
    note = ask("download", low | {"checked": "no"}, format="cmsis_q15")["note"]
    assert "take CMSIS-DSP Q31" in note and "or take the plain C" in note
    assert "=" not in note and "export." not in note


def test_integer_taps_are_queried_and_can_be_scaled():
    words = np.round(signal.firwin(21, 0.2) * 32768)
    texts = {"source": "coefficients", "coefficients": " ".join(f"{w:.0f}" for w in words)}
    assert "32768 for Q15" in shown(ask("design", texts))[1][0]
    texts["divisor"] = "32768"
    assert shown(ask("design", texts))[1] == []
    assert PageBench(Settings(texts)).design.filter.taps.tolist() == (words / 32768).tolist()


def complaints(texts, **more):
    reply = ask("design", texts, patient=False, **more)
    notes = shown(reply)[1] if "scene" in reply else []
    listing = reply.get("listing", "").splitlines()
    listed = [line for line in listing if "Warning: " in line or line.startswith("Not avail")]
    return [*filter(None, [reply.get("error")]), *notes, *listed], reply


@pytest.mark.parametrize("source", FIELDS["source"].choices)
def test_a_bad_number_is_refused_by_the_label_of_its_field(source):
    files = {"measurement": packed("m.csv", SPEAKER)}
    start = {"source": source, "mask": "yes", "fit": "linear_phase", "length": "15"}
    for name in (name for name, field in FIELDS.items() if not field.choices):
        for word in ("-1", "1e300", "1x", "1 2 3"):
            found, reply = complaints(start | {name: word}, uploads=files)
            assert not [text for text in found if PYTHON.search(text)], (name, word)
            if "scene" not in reply and "postponed" not in reply:
                assert name in reply["blamed"], (name, word, found)


def test_a_replaced_text_is_named_with_what_it_was():
    typed = {"kind": "bandpass", "passband": "700", "stopband": "900", "ripple_db": "0"}
    reply = ask("design", typed, loose=["passband", "stopband"])
    assert reply["note"].startswith("Pass-band edges (Hz) was 700, and is now 1200 2000. Stop")
    assert reply["error"] == "Ripple (dB): 0 must be at least 1e-09"
    note = ask("design", {"size": "41", "structure": "folded"}, loose=["size", "structure"])["note"]
    assert note == (
        "Order or taps was 41, and is now the least. Structure was folded, and is now automatic."
    )


@pytest.mark.parametrize(
    "texts",
    [
        {"passband": "20", "stopband": "200", "method": "butterworth", "structure": "cascade"},
        {"passband": "20", "stopband": "60", "structure": "cascade", "bits": 12},
        {"method": "equiripple", "bits": 9},
        {"ripple_db": "0"},
    ],
    ids=str,
)
def test_the_notebook_says_what_the_page_says(texts):
    bench, reply = Workbench(), ask("design", texts)
    scene = bench.explorer.scene(**texts)
    assert scene.error or scene.warnings
    if "scene" in reply:
        assert (scene.readouts, list(scene.warnings)) == shown(reply)
    assert scene.error == reply.get("error", "")
