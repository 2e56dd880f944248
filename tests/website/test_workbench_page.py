"""The workbench's page in Chromium. Most tests share one page, since Python is slow to start."""

import io
import re
import shutil
import subprocess
from urllib.parse import urlparse

import numpy as np
import pytest
from nbformat.v4 import new_markdown_cell
from playwright.sync_api import expect
from scipy import signal
from scipy.io import wavfile

import fdlib
from fdlib import Spec, design, fixed
from fdlib.book.workbench.fields import FIELDS
from tests.website.benching import (
    centre,
    downloaded,
    drag,
    drawn,
    drop,
    enter,
    follow,
    in_address,
    settled,
    travel,
    typed,
)
from tests.website.conftest import need
from tests.website.page.workbench.asking import SPEAKER, ask, packed
from tests.website.support import build, serious_faults, serving
from tests.website.test_typing import assert_takes_every_key
from website.page.workbench import opening_files

TELEPHONE = (
    "kind=bandpass&fs=8000&passband=300+3400&stopband=150+3700&ripple_db=1&attenuation_db=40"
    "&method=elliptic&bits=16"
)
MARKUP = "<img src=x onerror=alert(1)>"
DRIVER = """
#include <stdio.h>
int main(void) {
    static hum_state state;
    long x;
    hum_reset(&state);
    while (scanf("%ld", &x) == 1) printf("%ld\\n", (long)hum_step(&state, (int16_t)x));
}
"""


@pytest.fixture(scope="module")
def address(tmp_path_factory, runtime):
    folder = tmp_path_factory.mktemp("book")
    result = build(folder, new_markdown_cell("```{workbench}\n```"), runtime=runtime)
    assert result.returncode == 0, result.stdout + result.stderr
    with serving(folder / "_build" / "html") as site:
        yield site.address + "chapters/page.html"


@pytest.fixture(scope="module")
def started(visit_once, address):
    size = {"width": 1400, "height": 1000}
    page = visit_once(f"{address}#{TELEPHONE}", color_scheme="light", viewport=size)
    page.first_readouts = settled(page)
    return page


@pytest.fixture
def page(started):
    """On the opening design, with Python running."""
    started.locator(".fd-bench .fd-reset").click()
    assert settled(started)["order"] == "5"
    return started


def test_an_address_designs_at_once(started):
    spec = Spec.bandpass((300, 3400), (150, 3700), ripple_db=1, attenuation_db=40, fs=8000)
    assert started.first_readouts["order"] == str(design(spec.tightened(1), "elliptic").order)
    assert started.first_readouts["meets the specification"] == "yes"
    for part in (".fd-readouts", ".fd-error", ".fd-status"):
        expect(started.locator(part)).to_have_count(1)


def test_the_tabs_stay_inside_their_bar_at_any_width(visit, address):
    page = visit(address)
    settled(page)
    for width in range(321, 1000, 20):
        page.set_viewport_size({"width": width, "height": 800})
        assert page.locator(".fd-bar").evaluate("bar => bar.scrollWidth <= bar.clientWidth"), width


def test_a_phone_opens_on_a_stored_design_without_python(visit, address):
    page = visit(f"{address}#an-anchor", viewport={"width": 360, "height": 800}, has_touch=True)
    assert settled(page)["order"] == "5"
    page.get_by_role("button", name="structures").click()
    expect(page.locator(".fd-comparison")).to_have_attribute("aria-busy", "false")
    expect(page.locator(".fd-comparison")).to_contain_text("fewest bits")
    assert not [url for url in page.requested if "/python/" in url or "worker" in url]
    for source in ("Specification", "Mask", "Bands", "Coefficients", "Measurement"):
        page.get_by_role("button", name=source, exact=True).tap()
        assert page.evaluate("document.documentElement.scrollWidth") <= 360
    page.locator(".fd-status button").tap()
    expect(page.locator(".fd-error")).to_contain_text("Stopped")


def test_typed_c_compiles_and_equals_the_simulation_bit_for_bit(page, tmp_path):
    compiler = shutil.which("gcc") or shutil.which("cc")
    need(compiler, "a C compiler")
    enter(page, ripple_db="")  # so that no time goes on the designs in between
    enter(
        page, kind="bandstop", fs="11025", passband="700, 2100", stopband="1100 1500",
        attenuation_db="45", method="chebyshev", bits="14", error_feedback="on", name="hum",
        ripple_db="0,5",
    )  # fmt: skip
    name, code = downloaded(page, "C")
    assert name == "hum.c"
    (tmp_path / name).write_text(code.decode() + DRIVER)
    subprocess.run([compiler, "-std=c99", "-Wall", "-Werror", name], cwd=tmp_path, check=True)
    x = np.append(np.random.default_rng(0).integers(-8192, 8192, 3000), [8191, -8192] * 100)
    y = subprocess.check_output(tmp_path / "a.out", input=" ".join(map(str, x)), text=True)
    spec = Spec.bandstop((700, 2100), (1100, 1500), ripple_db=0.5, attenuation_db=45, fs=11025)
    here = fixed.realize(design(spec.tightened(1), "chebyshev"), bits=14, error_feedback=True)
    there = fdlib.load(io.BytesIO(downloaded(page, "JSON fixed point")[1]))
    assert list(map(int, y.split())) == here.run(x).tolist() == there.run(x).tolist()


def test_the_address_follows_the_form_and_brings_it_back(page):
    wanted = enter(page, kind="highpass", method="equiripple", bits="fewest")
    assert wanted["meets the specification"] == "yes"
    assert in_address(page).items() >= {"v": "1", "passband": "1400", "bits": "fewest"}.items()
    fragment = urlparse(page.url).fragment
    assert follow(page, "kind=bandpass") != wanted
    assert follow(page, fragment) == wanted


def test_back_undoes_a_change_a_whole_drag_and_a_reset(page):
    assert enter(page, stopband="2000")["order"] == "4"
    ring = page.get_by_role("button", name="Stop-band edge and attenuation")
    drag(page, centre(ring), 80, 0)
    dragged = typed(page, "stopband")
    page.locator(".fd-bench .fd-reset").click()
    settled(page)
    for stopband in (dragged, "2000", "1400"):
        readouts = travel(page, -1)
        assert typed(page, "stopband") == stopband
    assert (readouts["order"], in_address(page)) == ("5", {})
    assert travel(page, 1)["order"] == "4"

    page.get_by_role("button", name="Bands", exact=True).click()
    settled(page)
    enter(page, length="21")
    assert travel(page, -1)["length"] == "61"
    assert typed(page, "stopband") == "2000" and "stopband" not in in_address(page)
    follow(page, "title")  # an anchor within the page
    assert in_address(page)["source"] == "bands"


def test_floating_point_hides_what_it_does_not_use(page):
    page.get_by_role("button", name="Floating point").click()
    assert settled(page)["word length"] == "floating point"
    assert in_address(page)["arithmetic"] == "float" and "bits" not in in_address(page)
    for part in ("[name=bits]", "[data-download=c]", "[data-table=structures]"):
        expect(page.locator(part)).to_be_hidden()
    assert [s["label"] for s in drawn(page, 3)["series"] if s["x"]] == ["designed"]


def test_the_keyboard_keeps_its_place(page):
    page.get_by_role("button", name="Zoom in").first.press("Enter")
    settled(page)
    page.get_by_role("button", name="All", exact=True).press("Enter")
    settled(page)
    expect(page.get_by_role("button", name="Zoom in").first).to_be_focused()
    page.evaluate("addEventListener('keydown', () => window.escaped = true, {once: true})")
    page.locator(".fd-comparison .fd-scroll").press("ArrowRight")  # the theme would turn the page
    assert not page.evaluate("window.escaped")


def test_a_file_is_asked_about_and_a_link_asks_for_it_again(page):
    assert drop(page, "six.txt", b"1 2 1 1 -0.5 0.25\n") == {}
    expect(page.locator(".fd-error")).to_contain_text("set Layout to")
    expect(page.locator(".fd-panels")).to_be_hidden()  # those of the specification
    assert enter(page, layout="taps")["length"] == "6"
    link = urlparse(page.url).fragment
    assert drop(page, "sos.txt", b"1 2 1 1 -0.5 0.25\n1 2 1 1 -0.4 0.5\n")["order"] == "4"
    page.locator("[data-role=coefficients] .fd-remove").click()
    assert settled(page)["order"] == "2"
    assert follow(page, link) == {}
    expect(page.locator(".fd-error")).to_contain_text("never holds a file")


def test_a_refusal_keeps_what_was_typed(page):
    assert enter(page, stopband=MARKUP) == {}
    expect(page.locator(".fd-error")).to_contain_text("<img")
    expect(page.locator(".fd-bench img")).to_have_count(0)
    expect(page.locator("[name=stopband]")).to_have_attribute("aria-invalid", "true")
    expect(page.get_by_role("button", name="Download C", exact=True)).to_be_disabled()
    assert typed(page, "stopband") == in_address(page)["stopband"] == MARKUP
    assert enter(page, stopband="2000")["order"] == "4"
    expect(page.locator(".fd-error")).to_be_empty()


def test_a_damaged_address_says_what_is_wrong(page):
    for fragment, cause in {
        "v=2&kind=highpass": "version",
        "method=magic": "magic",
        "passband=%E0%A4%A": "Pass-band edges",
        "source=elsewhere&bits=": "bits",
        "kind=bandpass&passband=300+3400&stopband=15": "pair",
    }.items():
        assert follow(page, fragment) == {}
        expect(page.locator(".fd-error")).to_contain_text(cause)
    assert follow(page, "stopband=2000&colour=red&stopband=3000&__proto__=1")["order"] == "4"
    expect(page.locator(".fd-remark")).to_contain_text("colour=red, stopband=3000, __proto__=1")


def test_the_mask_is_dragged_by_pointer_and_by_keyboard(page):
    ring = page.get_by_role("button", name="Stop-band edge and attenuation")
    plot = page.locator(".u-over").first.bounding_box()
    assert drag(page, centre(ring), plot["width"] * 0.15, 3)["order"] == "4"
    assert float(typed(page, "stopband")) == pytest.approx(2000, abs=10)
    assert typed(page, "attenuation_db") == "50"
    drag(page, centre(ring), 0, plot["height"] * 20 / 90)
    assert float(in_address(page)["attenuation_db"]) == pytest.approx(70, abs=1)
    drag(page, centre(ring), -plot["width"] * 0.4, 0)
    assert 1000 < float(typed(page, "stopband")) < 1020
    page.get_by_role("button", name="Pass-band edge and ripple").press("ArrowDown")
    assert settled(page)["meets the specification"]
    assert 1 < float(typed(page, "ripple_db")) < 1.2


def test_a_zoom_and_a_logarithmic_axis_get_new_curves(page):
    plot = page.locator(".u-over").first
    drag(page, centre(plot), plot.bounding_box()["width"] / 10, 0)
    zoomed = drawn(page)
    np.testing.assert_allclose(zoomed["frame"]["xlim"], [2000, 2400], atol=10)
    assert sum(2000 <= x <= 2400 for x in zoomed["series"][1]["x"]) > 500
    page.get_by_role("button", name="All", exact=True).click()
    page.get_by_role("button", name="logarithmic").click()
    settled(page)
    assert (drawn(page)["frame"]["xlog"], drawn(page)["frame"]["xlim"]) == (True, [10, 4000])


def test_the_table_fills_after_the_design_and_chooses_a_method(page):
    enter(page, stopband="1900")
    table = page.locator(".fd-comparison")
    expect(table).to_have_attribute("aria-busy", "false")
    spec = Spec.lowpass(1000, 1900, ripple_db=1, attenuation_db=50, fs=8000)
    length = design(spec.tightened(1), "kaiser").length
    expect(table.locator("tbody tr").first).to_contain_text(f"{length} taps")
    enter(page, structure="parallel")
    table.get_by_role("button", name="Kaiser window").click()
    assert settled(page)["length"] == str(length)
    assert typed(page, "structure") == "auto"


def test_bands_are_designed_and_their_files_downloaded(page):
    page.get_by_role("button", name="Bands", exact=True).click()
    enter(page, bands="0 1000 1 1\n1500 4000 0 3", criterion="least_squares", length="31")
    taps = signal.firls(31, [0, 1000, 1500, 4000], [1, 1, 0, 0], weight=[1, 3], fs=8000)
    for name in ("CSV coefficients", "JSON filter"):
        loaded = fdlib.load(io.BytesIO(downloaded(page, name)[1]))
        np.testing.assert_allclose(loaded.taps, taps, atol=1e-9)
    assert b"arm_fir_q31" in downloaded(page, "CMSIS-DSP Q31")[1]
    names = {}
    exec(page.locator(".fd-code pre").text_content(), names)
    np.testing.assert_allclose(names["f"].taps, taps, atol=1e-9)


def test_dropped_files_are_used_and_never_sent(page):
    before = len(page.requested)
    assert drop(page, f"{MARKUP}.csv", b"n;h\n0;0,25\n1;0,5\n2;0,25\n")["length"] == "3"
    expect(page.locator("[data-role=coefficients] .fd-filename")).to_have_text(f"{MARKUP}.csv")
    assert drop(page, "bad.csv", b"1\n2\nthree\n4\n")["length"] == "3"
    expect(page.locator(".fd-error")).to_contain_text("bad.csv, line 3")

    x, file = np.random.default_rng(0).integers(-9000, 9000, 4000).astype(np.int16), io.BytesIO()
    wavfile.write(file, 16_000, x)
    drop(page, "voice.wav", file.getvalue())
    page.get_by_role("button", name="Listen").click()
    expect(page.locator(".fd-sounds audio[src^='data:audio']")).to_have_count(3)
    page.wait_for_function(
        "[...document.querySelectorAll('audio')].every(a => a.duration === 0.25)"
    )
    name, content = downloaded(page, "WAV after")
    rate, y = wavfile.read(io.BytesIO(content))
    assert (name, rate) == ("voice_after.wav", 16_000)
    np.testing.assert_allclose(y / 2**16, signal.lfilter([0.25, 0.5, 0.25], 1, x), atol=0.01)

    enter(page, fs="48000")
    expect(page.locator(".fd-sounds audio")).to_have_count(0)
    fitted = drop(page, "speaker.txt", opening_files.example().encode())
    assert float(fitted["worst error"].split()[0]) < 1
    expect(page.locator(".fd-bench img")).to_have_count(0)
    asked = {urlparse(url)[2:5] for url in page.requested[before:] if not url.startswith("blob:")}
    assert asked <= {("/_static/icon.svg", "", "")}  # Chromium asks for it at each new address
    assert not re.search("speaker|voice|img", page.url)


def test_the_sound_of_a_design_that_has_gone_is_not_waited_for(page):
    page.evaluate(
        """() => {
            window.asked = [];
            const post = Worker.prototype.postMessage;
            Worker.prototype.postMessage = function (request) {
                asked.push(request.bench.action);
                post.call(this, request);
            };
            const press = (selector) => document.querySelector(selector).click();
            for (const part of ["[data-download=csv]", ".fd-listen", ".fd-listen"]) press(part);
            press("[data-sets='arithmetic=float']");
        }"""
    )
    settled(page)
    assert page.evaluate("asked")[:2] == ["download", "design"]


def test_no_serious_accessibility_fault_in_either_theme(page):
    assert serious_faults(page) == []
    page.get_by_role("button", name="Measurement", exact=True).click()
    settled(page)
    assert serious_faults(page) == []


@pytest.mark.parametrize("name", ["stopband", "coefficients"])
def test_every_key_arrives_in_a_field(page, name):
    if name == "coefficients":
        page.get_by_role("button", name="Coefficients", exact=True).click()
    assert_takes_every_key(page.locator(f"[name={name}]"))
    page.keyboard.press("Tab")
    settled(page)
    assert in_address(page)[name] == typed(page, name) != ""


@pytest.mark.parametrize(
    "texts",
    [
        {"kind": "highpass", "ripple_db": "0,5", "margin_db": "2", "size": "6", "fs": "9000",
         "structure": "parallel", "bits": "14", "state_bits": "20", "error_feedback": "whole",
         "scaling": "peak", "gain": "1", "rounding": "truncate", "accumulator": "double"},
        {"source": "bands", "bands": "200 3800 1\n", "symmetry": "odd", "length": "15",
         "criterion": "least_squares", "structure": "folded", "name": "turn"},
        {"source": "coefficients", "coefficients": "1,5;3;1,5\n", "decimal": "comma",
         "layout": "taps", "divisor": "6", "mask": "yes", "passband": "300", "stopband": "3800",
         "attenuation_db": "20", "bits": "fewest"},
    ],
    ids=["specification", "bands", "coefficients"],
)  # fmt: skip
def test_the_link_and_the_saved_file_give_the_same_c(page, texts):
    texts = dict(texts)
    page.get_by_role(
        "button", name=texts.pop("source", "specification").title(), exact=True
    ).click()
    page.evaluate("document.querySelectorAll('.fd-rare').forEach(fold => fold.open = true)")
    for name, text in texts.items():
        enter(page, **{name: text})
    code, link = downloaded(page, "C"), urlparse(page.url).fragment
    saved = downloaded(page, "JSON fixed point")
    masked = page.get_by_role("button", name="Download JSON specification").is_visible()
    files = [saved, *([downloaded(page, "JSON specification")] if masked else [])]
    for reopen in (lambda: follow(page, link), lambda: [drop(page, *file) for file in files]):
        page.locator(".fd-bench .fd-reset").click()
        assert settled(page)["order"] == "5"
        reopen()
        assert downloaded(page, "C") == code


def test_a_link_holds_every_setting_that_bears_on_the_c(visit, address):
    """The page only writes the links here, so its Python is not started."""
    page, rng = visit(address, errors_logged=True), np.random.default_rng(0)
    page.route("**/fdlib/worker.js*", lambda route: route.abort())
    values = {name: list(field.choices) for name, field in FIELDS.items()} | {
        "coefficients": ["1\n2\n1", "b = [1, 1]\na = [4, -1]"], "columns": ["", "Hz dB"],
        "divisor": ["", "3"], "fs": ["8000", "9000"], "passband": ["1000", " 500,5"],
        "stopband": ["2500", "3000"], "ripple_db": ["1", "2"], "attenuation_db": ["20", "30"],
        "margin_db": ["1", "2"], "size": ["", "5"], "span": ["", "100 900"],
        "bands": ["300 3000 1", "200 900 1 2\n1900 3000 0"], "order": ["1", "2"],
        "boost_db": ["12", "1"], "word_bits": ["", "12"],
        "rows": ["0 900 -1 1\n2500 4000 none -20 to -30", "0 500 -2 0; 3000 4000 none -20"],
        "length": ["7", "9"], "bits": ["16", "11"], "state_bits": ["", "24"], "gain": ["", "0.5"],
        "name": ["filter", "hum"], "kind": ["lowpass"], "arithmetic": ["fixed"],
        "layout": ["auto"], "decimal": ["auto", "point"], "structure": ["auto", "transposed"],
    }  # fmt: skip
    assert all(name.startswith("zoom_") for name in FIELDS if not values[name])
    files, made = {"measurement": packed("m.csv", SPEAKER)}, 0
    for number in range(12):
        texts = {name: str(rng.choice(each)) for name, each in values.items() if each}
        page.evaluate(
            """texts => Object.entries(texts).forEach(([name, text]) => {
                const field = document.querySelector(`.fd-bench [name=${name}]`);
                if (!field) return document.querySelector(`[data-sets="${name}=${text}"]`).click();
                field.value = text;
                field.dispatchEvent(new Event("change"));
            })""",
            texts,
        )
        link = {name: text for name, text in in_address(page).items() if name != "v"}
        wanted = ask("download", texts, format="c", uploads=files)
        assert ask("download", link, format="c", uploads=files) == wanted
        made += "file" in wanted
        if number % 3 == 2:
            page.reload()  # or Chromium would limit the rate at which the address changes
    assert made > 6


def test_a_link_to_a_file_keeps_its_settings_when_the_file_comes(page):
    words = b"900\n1800\n900\n"
    drop(page, "q12.txt", words)
    enter(page, divisor="4096", bits="9")
    code, link = downloaded(page, "C"), urlparse(page.url).fragment
    page.locator(".fd-bench .fd-reset").click()
    assert follow(page, link) == {}
    drop(page, "q12.txt", words)
    assert downloaded(page, "C") == code


def test_what_was_typed_is_kept_or_its_replacement_is_noted(page):
    remark = page.locator(".fd-remark")
    enter(page, passband="700")
    enter(page, kind="bandpass")
    expect(remark).to_contain_text("Pass-band edges (Hz) was 700, and is now 1200 2000")
    enter(page, method="kaiser")
    enter(page, size="81")
    assert enter(page, method="equiripple")["length"] == "81"
    enter(page, method="elliptic")
    expect(remark).to_contain_text("Order or taps was 81")
    assert travel(page, -1)["length"] == "81"


def test_back_forward_and_reset_move_the_files_with_the_settings(page):
    held = page.locator("[data-role=coefficients] .fd-filename")
    page.get_by_role("button", name="Coefficients", exact=True).click()
    settled(page)
    enter(page, coefficients="1\n1")
    drop(page, "three.txt", b"1\n2\n1\n")
    expect(page.locator(".fd-remark")).to_contain_text("takes the place of what you typed")
    drop(page, "four.txt", b"1\n3\n3\n1\n")
    expect(page.locator(".fd-remark")).to_contain_text("takes the place of three.txt")
    for steps, length, name in ((-1, "3", "three.txt"), (-1, "2", ""), (2, "4", "four.txt")):
        assert travel(page, steps)["length"] == length
        expect(held).to_have_text(name)
    page.locator(".fd-bench .fd-reset").click()
    settled(page)
    expect(held).to_be_empty()
    assert travel(page, -1)["length"] == "4"
    page.locator("[data-role=coefficients] .fd-remove").click()
    assert settled(page)["length"] == "2"
    assert travel(page, -1)["length"] == "4"


def test_a_zoom_stays_only_while_it_holds_the_edge_that_was_typed(page):
    follow(page, "zoom_gain=1300+1500")
    enter(page, stopband="1450")
    assert drawn(page)["frame"]["xlim"] == [1300, 1500]
    enter(page, stopband="2000")
    assert drawn(page)["frame"]["xlim"] == [0, 4000]


@pytest.mark.parametrize(
    ("lost", "note"),
    [
        ("workbench.js", "script did not load"),
        ("worker.js", "Python could not be started"),
        ("", "needs JavaScript"),
    ],
)
def test_a_picture_and_a_note_remain_if_something_does_not_load(visit, address, lost, note):
    page = visit("about:blank", errors_logged=True, java_script_enabled=bool(lost))
    page.route(f"**/fdlib/{lost}*", lambda route: route.abort())
    page.goto(f"{address}#{TELEPHONE}")
    expect(page.locator(".fd-standby img")).to_be_visible()
    assert note in page.locator(".bd-article").inner_text()
    expect(page.locator(".fd-standby")).to_contain_text("order: 5")


def test_a_long_search_shows_its_progress_and_stops(page):
    drop(page, "kept.txt", b"1\n2\n3\n4\n")
    page.evaluate("location.hash = 'stopband=1004&attenuation_db=90&method=equiripple'")
    expect(page.locator(".fd-status")).to_contain_text(re.compile(r"trying \d{4} taps"))
    page.locator(".fd-status").get_by_role("button", name="Stop").click()
    expect(page.locator(".fd-error")).to_contain_text("Stopped")
    assert typed(page, "stopband") == "1004"
    page.get_by_role("button", name="Coefficients", exact=True).click()
    assert settled(page)["length"] == "4"


def test_rows_are_typed_dragged_and_nudged_and_travel_in_the_address(page):
    page.get_by_role("button", name="Mask", exact=True).click()
    settled(page)
    rows = "0 800 -1 1\n1500 2500 none -25\n2500 4000 none -40 to -50"
    assert enter(page, rows=rows, method="equiripple")["meets the specification"] == "yes"
    drag(page, centre(page.get_by_label("Lower edge of row 2 and its greatest gain")), -15, 20)
    low, _, _, greatest = typed(page, "rows").splitlines()[1].split()
    assert 800 < float(low) < 1500 and float(greatest) < -25
    page.get_by_label("Upper edge of row 3 and its greatest gain").press("ArrowDown")
    wanted = settled(page)
    *start, end = typed(page, "rows").splitlines()[2].split()
    assert start == ["2500", "4000", "none", "-40", "to"] and float(end) < -50
    fragment, (_, code) = urlparse(page.url).fragment, downloaded(page, "C")
    assert b"Asked: Mask(" in code
    enter(page, rows="0 800 -1 1\n700 4000 none -40")
    expect(page.locator(".fd-error")).to_contain_text("row 1 (0 to 800) and row 2")
    expect(page.locator("[name=rows]")).to_have_attribute("aria-invalid", "true")
    assert follow(page, fragment) == wanted and downloaded(page, "C")[1] == code


def test_a_design_in_the_word_and_its_self_test_travel_in_the_address(page):
    wanted = enter(page, stopband="2000", words="designed", word_bits="9", self_test="yes")
    assert wanted["coefficients"] == "9 bits"
    fragment, (_, code) = urlparse(page.url).fragment, downloaded(page, "C")
    assert b"filter_self_test" in code
    follow(page, TELEPHONE)
    assert follow(page, fragment) == wanted and downloaded(page, "C")[1] == code
