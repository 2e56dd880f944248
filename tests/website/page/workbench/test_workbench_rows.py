"""A mask of rows as the workbench's source."""

import io

import numpy as np
import pytest

import fdlib
from fdlib import Mask, design
from fdlib.book import Workbench, workbench_scene
from fdlib.book.workbench.fields import FIELDS
from fdlib.book.workbench.settings import Settings, spec_texts
from tests.website.page.workbench.asking import ask, download, packed, shown

pytestmark = pytest.mark.filterwarnings("ignore::fdlib.DesignWarning")

ROWS = {"source": "mask"}
STEPPED = Mask(
    [(0, 1000, -0.5, 0.5), (1400, 2200, None, -30), (2200, 4000, None, (-45, -60))], 8000
)
ODD = Mask(
    [(0, 300, None, (-50, -30)), (900, 1500, (-3, -1), (-2, 0)), (1500, 1800, -20, None),
     (2500, 2500, None, -60), (2400, 4000, None, -25)], 8000,
)  # fmt: skip


@pytest.mark.parametrize(
    "text",
    [
        FIELDS["rows"].default,
        "0 to 1000 Hz, -0,5 dB, +0,5 dB\n\n1400 2200 None −30\n2200Hz 4000Hz none -45dB TO -60dB\n",
        "0, 1000, -.5, .5; 1400, 2200, none, -30; 2.2e3 4000 none -45 to -60;",
    ],
)
def test_rows_are_read_as_people_type_them(text):
    assert Settings(ROWS | {"rows": text}).spec == STEPPED


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("0 1000 -1 1\n900 4000 none -40", "row 1 (0 to 1000) and row 2 (900 to 4000) contradict"),
        ("0 1000 -1 1\n1400 4000 -40", "in row 2 must hold two edges"),
        ("0 1000 -1 1\n1400 4000 none -40 to", "in row 2 must hold two edges"),
        ("0 1000 1 -1", "row 1 leaves no room"),
        ("0 1000 -1 1\n2000 1400 none -40 to -50", "row 2 has its edges out of order"),
        ("0 1000 -1 1\n1400 5000 none -40", "edge of row 2"),
        ("0 1000 -1 1\n1400 4000 none -400", "limit of row 2"),
        ("0 1000 -1 1\n1400 4000 nil -40", "row 2"),
        ("", "no limit"),
        ("0 1000 none -3", "add a pass band"),
        (
            "0 500 -1 1\n900 1200 none -30\n1600 2000 -1 1\n2400 4000 none -30",
            "use the method equiripple or minimum phase",
        ),
    ],
)
def test_a_refusal_names_the_rows_in_the_words_of_the_form(rows, words):
    reply = ask("design", ROWS | {"rows": rows, "method": "elliptic"})
    assert words in reply["error"] and "rows" in reply["blamed"]
    assert "=" not in reply["error"] and "None" not in reply["error"]


def test_the_lines_and_the_table_are_those_of_the_mask():
    texts, names = ROWS | {"method": "equiripple"}, {}
    exec(download("fdlib", texts), names)
    assert names["spec"] == STEPPED and names["f"] == design(STEPPED.tightened(1), "equiripple")
    reply = ask("design", texts)
    assert shown(reply)[0]["meets the specification"] == "yes"
    for method, _ in reply["tables"]["methods"]["rows"]:
        cells = ask("row", texts | {"arithmetic": "float"}, field="method", value=method)["cells"]
        assert cells["meets"] == "yes"


@pytest.mark.parametrize("mask", [STEPPED, ODD])
def test_a_saved_mask_opens(mask):
    file = io.BytesIO()
    fdlib.save(file, mask)
    texts = ask("open", {"fs": "500"}, file=packed("m.json", file.getvalue()))["settings"]
    assert Settings(texts).spec == mask
    assert download("spec", texts | {"method": "equiripple"}) == file.getvalue()


def test_rows_that_were_never_typed_follow_the_sampling_rate():
    reply = ask("design", ROWS | {"fs": "44100"}, loose=["rows"])
    assert reply["settings"]["rows"].endswith("\n12127.5 22050 none -45 to -60")
    assert "error" not in reply and not reply["note"]


@pytest.mark.parametrize("mask", [STEPPED, ODD])
def test_every_limit_has_a_grip_that_lies_on_it_and_rewrites_it(mask):
    reply = ask("design", {"source": "coefficients", "mask": "rows"} | spec_texts(mask))
    words, held = reply["texts"]["rows"].split(), set()
    for grip in (grip for grip in reply["grips"] if "y" in grip):
        end, _, _, _, number, _, _, which, _ = grip["label"].split()
        row, side, k = mask.rows[int(number) - 1], int(end == "Upper"), int(which == "greatest")
        x, y = (float(words[grip[axis]["index"]]) for axis in "xy")
        assert (x, y) == (row[side], row.ends[k, side])
        assert grip["x"]["low"] <= x <= grip["x"]["high"]
        held.add((row, k))
    assert held == {(row, k) for row in mask.rows for k in (0, 1) if row[2 + k] is not None}


def test_an_edge_stops_at_a_row_that_contradicts_its_own():
    room = {g["label"]: (g["x"]["low"], g["x"]["high"]) for g in ask("design", ROWS)["grips"]}
    assert room["Upper edge of row 1"] == (0, 1400)
    assert room["Lower edge of row 2 and its greatest gain"] == (1000, 2200)
    assert room["Upper edge of row 3 and its greatest gain"] == (4000, 4000)


@pytest.mark.parametrize("axis", ["linear", "log"])
def test_a_mask_with_no_pass_band_can_still_judge(axis):
    texts = {"source": "coefficients", "mask": "rows", "rows": "3000 4000 none -20", "axis": axis}
    readouts, _ = shown(ask("design", texts))
    assert readouts["meets the specification"] == "yes" and "nan" not in str(readouts)


def test_the_notebook_takes_a_mask():
    assert workbench_scene(STEPPED, "equiripple").readouts["meets the specification"] == "yes"
    bench = Workbench(STEPPED, "equiripple")
    assert bench.spec == STEPPED
    bench.fields["rows"].value = "0 500 -1 1; 2000 4000 none -20"
    assert np.abs(bench.filter.response(np.linspace(2000, 4000))).max() < 0.1
