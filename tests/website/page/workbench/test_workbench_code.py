"""Designs in the word, and the C that the page hands out."""

import re
import shutil
import subprocess

import pytest

from fdlib import design
from fdlib.book.workbench.fields import FIELDS, FORMATS
from fdlib.book.workbench.settings import Settings
from tests.website.page.workbench.asking import TELEPHONE, ask, download, shown
from website.page.workbench import requests
from website.page.workbench.bench import PageBench

pytestmark = pytest.mark.filterwarnings("ignore::fdlib.DesignWarning")

WORDS = {"words": "designed", "stopband": "2000", "attenuation_db": "35"}
METHODS = ["equiripple", "butterworth", "chebyshev", "inverse_chebyshev", "elliptic"]


@pytest.mark.parametrize("method", METHODS)
def test_a_design_in_the_word_is_the_librarys_and_reports_its_progress(method):
    texts, told = WORDS | {"method": method, "margin_db": "0.5", "bits": "fewest"}, []
    assert ask("design", texts, patient=False) == {"postponed": True}
    readouts, notes = shown(requests.answer({"action": "design", "settings": texts}, told.append))
    f = design(Settings(texts).spec.tightened(0.5), method, bits="fewest")
    assert PageBench(Settings(texts)).design.filter == f
    assert readouts["coefficients"] == f"{f.bits} bits"
    assert readouts["meets the specification"] == "yes"
    assert not [note for note in notes if "rounds them again" in note]
    unit = "taps" if method == "equiripple" else "bits"
    assert any(re.search(rf"trying \d+ {unit}", text) for text in told)


def test_too_few_bits_for_the_words_are_blamed_on_their_own_field():
    reply = ask("design", WORDS | {"word_bits": "2"})
    assert reply["blamed"] == ["word_bits"] and "=" not in reply["error"]
    enough = re.search(r"set Coefficient bits to (\d+)", reply["error"])[1]
    assert (
        shown(ask("design", WORDS | {"word_bits": enough}))[0]["coefficients"] == f"{enough} bits"
    )


def test_other_methods_and_floating_point_have_no_words():
    refusal = ask("design", WORDS | {"method": "kaiser"}, patient=False)["error"]
    assert refusal.endswith("set Method to equiripple, or set Coefficients to rounded")
    assert b"bits" not in download("fdlib", WORDS | {"arithmetic": "float"})


@pytest.mark.skipif(not shutil.which("gcc"), reason="needs gcc")
@pytest.mark.parametrize(
    ("source", "header", "more"),
    [("c", "header", {"accumulator": "32"}), ("c_float", "header_float", {"source": "mask"})],
)
def test_the_c_carries_its_evidence_and_passes_its_self_test(source, header, more, tmp_path):
    texts = more | {"self_test": "yes", "name": "hum"}
    code = download(source, texts).decode()
    assert "Asked: " in code and "Reached: Meets" in code and "int64_t" not in code
    (tmp_path / "hum.c").write_text(code)
    (tmp_path / "hum.h").write_bytes(download(header, texts))
    (tmp_path / "main.c").write_text('#include "hum.h"\nint main(void){return hum_self_test();}')
    subprocess.run(["gcc", "-Werror", "-Wall", "hum.c", "main.c"], cwd=tmp_path, check=True)
    subprocess.run([tmp_path / "a.out"], check=True)


def followed(way, texts, format):
    """The settings and the format of a reader who does as one remedy says."""
    if way.startswith("take "):
        return texts, next(key for key, name in FORMATS.items() if way == f"take {name}")
    for step in way.removeprefix("set ").split(" and "):
        label, _, value = step.partition(" to ")
        name, field = next((n, f) for n, f in FIELDS.items() if f.label == label)
        shown_as = {text: key for key, text in field.choices.items()} | {field.hint: ""}
        texts = texts | {name: shown_as.get(value, value)}
    return texts, format


@pytest.mark.parametrize(
    ("format", "texts"),
    [
        ("c", TELEPHONE | {"method": "inverse_chebyshev", "attenuation_db": "40", "bits": "7"}),
        ("header", {"size": "3"}),
        ("c", {"passband": "40", "stopband": "400", "structure": "cascade"}),
        ("c_float", {"source": "mask", "size": "2"}),
        ("cmsis_q15", {"attenuation_db": "90"}),
    ],
)
def test_code_that_misses_the_mask_is_refused_and_every_remedy_works(format, texts):
    refusal = ask("download", texts, format=format)["error"]
    assert refusal.startswith("the code would miss") and "=" not in refusal
    assert ask("design", texts | {"listing": format})["listing"] == f"Not available: {refusal}"
    *cures, unchecked = refusal.rpartition("; ")[2].split(", or ")
    assert cures
    for way in (*cures, unchecked):
        after, taken = followed(way, texts, format)
        assert (b"Reached: Meets" in download(taken, after)) == (way != unchecked)


def test_a_coe_file_is_for_taps():
    assert "this is an IIR filter" in ask("download", format="coe")["error"]
    texts = WORDS | {"method": "equiripple"}
    words = download("coe", texts).decode().partition("coefdata =")[2]
    assert re.findall(r"-?\d+", words) == list(
        map(str, PageBench(Settings(texts)).design.filter.words)
    )
