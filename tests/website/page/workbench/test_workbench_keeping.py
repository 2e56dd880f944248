"""A design that is saved and opened again gives the same C."""

import io
from pathlib import Path
from urllib.parse import parse_qsl, urlencode

import numpy as np
import pytest

import fdlib
from fdlib import fixed
from fdlib.book.workbench import work
from fdlib.book.workbench.fields import FIELDS
from fdlib.book.workbench.settings import Settings
from tests.website.page.workbench.asking import ask, download, packed
from website.page.workbench.bench import PageBench

pytestmark = pytest.mark.filterwarnings("ignore::fdlib.DesignWarning")


VERSION_1 = Path(__file__).with_name("version1")  # saved from the page of the second release
TYPED = {
    "bits": ["8", "12", "16", "24", "fewest"],
    "state_bits": ["", "", "26", "32"],
    "gain": ["", "", "1", "0.3"],
    "name": ["filter", "hum_2"],
    "checked": ["yes", "no"],
}
CHOSEN = ("structure", "scaling", "rounding", "error_feedback", "accumulator")
FILTERS = [
    {"stopband": "2000", "attenuation_db": "30", "margin_db": "3"},
    {"method": "chebyshev", "kind": "highpass", "passband": "300", "stopband": "50", "fs": "44100"},
    {"method": "equiripple", "stopband": "2200", "attenuation_db": "30", "margin_db": "3"},
    {"source": "bands", "bands": "0 3000 0 1 1", "symmetry": "odd", "length": "8"},
    {"source": "coefficients", "coefficients": "3 3 3 3", "divisor": "10"},
    {"source": "mask", "rows": "0 900 -1 1\n2000 3000 none -20\n3000 4000 none -25 to -35"},
    {"stopband": "2000", "attenuation_db": "30", "words": "designed"},
    {"source": "mask", "rows": "0 600 -1 0\n2200 4000 none -20 to -30", "method": "equiripple",
     "words": "designed", "word_bits": "8"},
]  # fmt: skip


def reopened(file, form):
    reply, uploads = ask("open", form, file=file), {"coefficients": file}
    return form | reply["settings"], uploads, reply["note"]


@pytest.mark.parametrize("seed", range(32))
def test_any_settings_come_back_over_any_others(seed):
    rng = np.random.default_rng(seed)

    def drawn():
        values = TYPED | {name: list(FIELDS[name].choices) for name in CHOSEN}
        return {name: str(rng.choice(each)) for name, each in values.items()}

    while "file" not in (ask("download", texts := FILTERS[seed % 8] | drawn(), format="c")):
        pass  # these settings do not go together
    same = {"checked": texts["checked"], "self_test": str(rng.choice(["no", "yes"]))}
    texts |= same
    code = download("c", texts)
    form = drawn() | same | {"arithmetic": "float", "divisor": "7", "fs": "500"}
    again, uploads, note = reopened(ask("download", texts, format="realization")["file"], form)
    assert "cannot make" not in note
    unjudged = download("c", again, uploads=uploads)
    assert unjudged.partition(b"*/")[2] == code.partition(b"*/")[2]
    if mask := ask("download", texts, format="spec").get("file"):
        again |= ask("open", again, file=mask, uploads=uploads)["settings"]
    assert download("c", again, uploads=uploads) == code
    work._results.clear()  # as in another browser
    assert download("c", dict(parse_qsl(urlencode(texts), keep_blank_values=True))) == code


def test_the_form_holds_the_settings_that_were_saved():
    texts = {
        "checked": "no",
        "gain": "1",
        "state_bits": "24",
        "scaling": "l2",
        "rounding": "truncate",
        "structure": "parallel",
    }
    again, uploads, _ = reopened(packed("r.json", download("realization", texts)), {})
    shorter = {"bits": "11"}
    assert download("c", again | shorter, uploads=uploads) == download("c", texts | shorter)


def test_a_realization_that_the_form_cannot_make_is_used_as_it_was_saved():
    f, file = PageBench(Settings({})).design.filter, io.BytesIO()
    saved = fixed.realize(f, section="direct2", overflow="wrap", coefficient_bits=11)
    fdlib.save(file, saved)
    again, uploads, note = reopened(packed("r.json", file.getvalue()), {})
    assert "a change there makes another" in note
    assert download("c", again, uploads=uploads).decode() == fdlib.export.c(saved).code
    assert download("fdlib", again, uploads=uploads).endswith(b"realization = saved\n")
    assert download("c", again | {"bits": "12"}, uploads=uploads) == download(
        "c", {"bits": "12", "structure": "cascade", "checked": "no"}
    )


def test_a_file_that_a_link_asks_for_leaves_the_links_settings():
    link = {"source": "coefficients", "coefficients": "", "divisor": "4096", "layout": "taps"}
    file = packed("h.txt", b"900 1800 900 4 5 6")
    assert ask("open", link, file=file, awaited=True)["settings"] == {}
    assert ask("open", link, file=packed("s.json", download("spec")), awaited=True)["settings"]


@pytest.mark.parametrize(
    "link", (VERSION_1 / "links.txt").read_text().split(), ids=lambda link: link.rpartition("=")[2]
)
def test_a_link_and_a_file_of_version_1_give_the_design_that_they_gave(link):
    texts = dict(parse_qsl(link, keep_blank_values=True))
    assert texts.pop("v") == "1"
    path = VERSION_1 / f"{texts['name']}_fixed.json"
    saved = fdlib.load(path)
    if texts["bits"] == "fewest":  # the count of version 1 left out the noise
        bench = PageBench(Settings(texts))
        assert bench.design.spec.check(bench.realization)
        assert bench.realization.bits == saved.bits or not bench.design.spec.check(saved)
        texts["bits"] = str(saved.bits)
    assert PageBench(Settings(texts)).realization.nodes == saved.nodes
    again, uploads, note = reopened(packed(path.name, path.read_bytes()), {})
    assert "cannot make" not in note
    assert (
        download("c", again, uploads=uploads).decode()
        == fdlib.export.c(saved, name=texts["name"]).code
    )
