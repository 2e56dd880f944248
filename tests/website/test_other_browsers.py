"""The main flows in Firefox and WebKit. The other tests of the site use Chromium."""

import shutil
import string
import subprocess

import numpy as np
import pytest

from fdlib import Spec, design, fir, fixed
from tests.website import driving
from tests.website.conftest import need
from tests.website.support import SITE, serving
from tests.website.test_typing import EDITING
from tests.website.test_workbench_page import DRIVER

CHAPTER, WORKBENCH, SEARCH = PAGES = (
    "chapters/02_fir_properties.html", "chapters/workbench.html", "search.html",
)  # fmt: skip
SHOWN = ".fd-lesson:not([hidden])"
FIGURE = "#explorer-smoothing"
# Put first in each page, since WebDriver cannot read the console.
WATCH = """<script>
window.faults = [];
addEventListener("error", e => faults.push(e.message ?? `no ${e.target.outerHTML}`), true);
addEventListener("unhandledrejection", e => faults.push(String(e.reason)));
</script>"""


@pytest.fixture(scope="module")
def book(runtime):
    need(list(SITE.rglob("numpy*.whl")), "a site with Python in it: run `make runtime book`")
    with serving(SITE) as server:
        for page in PAGES:
            before, script, after = (SITE / page).read_text(encoding="utf-8").partition("<script")
            server.instead[page.split("/")[-1]] = (before + WATCH + script + after).encode()
        yield server


@pytest.fixture(scope="module", params=["firefox", "webkit"])
def window(request, book, tmp_path_factory):
    if request.param == "firefox":
        need(driving.FIREFOX, "Firefox on PATH")
    else:
        need(driving.WEBKIT, "WebKitWebDriver and Xvfb on PATH")
    start, home = getattr(driving, request.param), tmp_path_factory.mktemp(request.param)
    with serving(tmp_path_factory.mktemp("nothing")) as proxy, start(home, proxy.server_port) as it:
        yield it


@pytest.fixture
def go(window, book):
    """Open an address. Within one page only the anchor changes, so its Python keeps running."""

    def open_page(address):
        window.open(book.address + address)
        return window

    yield open_page
    assert window.read("faults.splice(0)") == []


def shows(page, lesson):
    page.wait("$$(arguments[0]).map(part => part.id).join() == arguments[1]", SHOWN, lesson)


def enter(page, field, text):
    page.click(field)
    page.press("Control+a", "Delete", *text, "Enter")


def edit(page, cell):
    """Click a cell's code, and select all of it."""
    page.click(f"{cell} .fd-editor")
    page.wait("document.activeElement.matches(arguments[0])", f"{cell} .cm-content")
    page.press("Control+a")


def draws_average(page, length):
    """Wait for the figure to show the gain of a moving average."""

    def agrees():
        panel = page.read("$$(arguments[0])[1].drawn", f"{FIGURE} .fd-panel")
        curve = max(panel["series"], key=lambda series: len(series["x"]))
        gain = abs(fir.moving_average(length).response(np.array(curve["x"])))
        return np.allclose(curve["y"], gain, rtol=0, atol=2e-3)

    driving.until(agrees, f"the gain of an average of {length}")


def test_a_lesson_opens_by_its_anchor_and_next_and_back_follow(go):
    page = go(f"{CHAPTER}#exercise-2-2")
    _, second, third, *_ = page.read("$$('.fd-lesson').map(lesson => lesson.id)")
    shows(page, second)
    page.wait("Math.abs($('#exercise-2-2').getBoundingClientRect().top - 200) < 200")
    page.scroll_to(".right-next")
    place = page.read("scrollY")
    page.click(".right-next")
    shows(page, third)
    page.wait("scrollY == 0")
    assert page.read("$$('.fd-lesson').filter(lesson => lesson.offsetHeight > 100).length") == 1
    page.send("Back")
    shows(page, second)
    page.wait("Math.abs(scrollY - arguments[0]) < 100", place)


def test_formulas_are_laid_out_in_their_font(go):
    page = go(f"{CHAPTER}#lesson-moving-averages")
    page.wait("[...document.fonts].some(f => /STIX/.test(f.family) && f.status == 'loaded')")
    pairs = """$$(arguments[0]).filter(part => !part.closest('details'))
        .map(part => [...part.children].map(child => child.getBoundingClientRect().toJSON()))"""
    fractions = page.read(pairs, f"{SHOWN} .fd-formula mfrac")
    sums = page.read(pairs, f"{SHOWN} .fd-formula munderover")
    assert fractions and sums
    for above, below in fractions:
        assert above["top"] < above["bottom"] <= below["top"]
    for sign, below, above in sums:
        assert above["top"] < sign["top"] < below["top"] and sign["height"] > 20
    assert page.read("document.documentElement.scrollWidth <= innerWidth")


def test_a_slider_moves_by_key_and_by_mouse(go):
    page, slider = go(CHAPTER + FIGURE), f"{FIGURE} [type=range]"
    page.wait("$(arguments[0]).dataset.state", FIGURE)
    page.click(slider, drag=page.read("$(arguments[0]).offsetWidth >> 1", slider))
    draws_average(page, 12)
    page.press("Home", "ArrowRight", "ArrowRight")
    draws_average(page, 3)
    page.wait("location.hash.includes('length=3')")


def test_a_typed_value_is_computed(go):
    page = go(CHAPTER + FIGURE)
    page.wait("$(arguments[0]).dataset.state", FIGURE)
    enter(page, f"{FIGURE} input.fd-value", "17")
    draws_average(page, 17)


def test_a_cell_is_edited_key_by_key_and_runs(go):
    page, cell = go(f"{CHAPTER}#cell-cell-4"), "#cell-cell-4"
    edit(page, cell)
    page.press(*string.punctuation)
    assert page.text(f"{cell} .cm-content") == string.punctuation
    page.press("Control+a")
    for keys, text in EDITING:
        page.press(*keys.split())
        assert page.text(f"{cell} .cm-content") == text
    page.press("Control+a", *"for k in (2, 8):", "Enter", *"print(np.sqrt(k / 32))", "Shift+Enter")
    page.wait("$(arguments[0]).dataset.state == 'done'", cell)
    assert page.text(f"{cell} .fd-printed").split() == ["0.25", "0.5"]


def test_an_exercise_is_failed_and_then_passed(go):
    box = "#exercise-2-7"
    page = go(CHAPTER + box)
    for index, badge in [(9, "Tried"), (10, "✓ Solved")]:
        edit(page, f"{box} .fd-cell")
        page.press(*f'grade("2.7", 64, {index})')
        page.click(f"{box} .fd-run")
        page.wait("$(arguments[0]).textContent == arguments[1]", f"{box} .fd-progress", badge)


def test_a_search_leads_to_the_place(go):
    page = go(SEARCH)
    page.click(".bd-search-container input")
    page.press(*"Exercise 2.3")
    page.wait("$('#search-results a')?.hash == '#exercise-2-3'")
    assert page.read("faults") == []
    page.click("#search-results a")
    page.wait("$(arguments[0])", f"{SHOWN} #exercise-2-3")


def test_c_from_the_workbench_equals_the_simulation(go, tmp_path):
    need(shutil.which("gcc"), "gcc")
    page = go(f"{WORKBENCH}#kind=lowpass&fs=8000&passband=1000&stopband=1500&ripple_db=1"
              "&attenuation_db=40&method=elliptic&bits=16&name=hum")  # fmt: skip
    enter(page, "[name=stopband]", "1700")
    page.wait("location.hash.includes('stopband=1700') && $('.fd-bench').ariaBusy == 'false'")
    code = page.download("[data-download=c]", "hum.c")
    (tmp_path / "hum.c").write_text(code + DRIVER)
    subprocess.run(["gcc", "-std=c99", "hum.c"], cwd=tmp_path, check=True)
    x = np.random.default_rng(0).integers(-8192, 8192, 500)
    y = subprocess.check_output(tmp_path / "a.out", input=" ".join(map(str, x)), text=True)
    spec = Spec.lowpass(1000, 1700, ripple_db=1, attenuation_db=40, fs=8000)
    here = fixed.realize(design(spec.tightened(1), "elliptic"), bits=16)
    assert list(map(int, y.split())) == here.run(x).tolist()
