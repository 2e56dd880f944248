"""Exercises, addresses, full screen, saving, dragging and printing, in Chromium."""

import csv
import io

import numpy as np
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell
from PIL import Image
from playwright.sync_api import expect

from tests.website.support import build, reveal, rewrite, run, serious_faults, serving, type_value

IMPORTS = """\
import numpy as np
from fdlib import IIR, Spec, design
from fdlib.book import Scene, Slider, explore, grade, handles, sounds, steps, views
from fdlib.book.practice import exercise, meets

spec = Spec.lowpass(1000, 1400, ripple_db=1, attenuation_db=50, fs=8000)
exercise("mask")(lambda mine: meets(mine, spec, least=5))
"""
IMPORTS += f"wide = {list(range(60))}"
EXPLORER = """\
@explore(
    "A resonator",
    r=Slider("Radius", steps(0.5, 0.9, 0.1), 0.8),
    f=Slider("Frequency", steps(0.05, 0.45, 0.05), 0.25),
    name=Slider("Name", ["plain", "=1+1"]),
)
def resonator(r, f, name):
    h = IIR([], r * np.exp(2j * np.pi * f * np.array([1, -1])), 1)
    return Scene(
        views.zplane(h).add(handles(r, f, ("r", "f"))),
        views.magnitude({name: h}).but(ylim=(0, 3)),
        readouts={"pole": f"{r} at {f}"},
        sounds=lambda: {f"At {f}": h.apply(sounds.tone(440, 0.2))},
    )"""
PROSE = r"""**Figure 6.1.** A resonator.

**Try it.** What of equation 6.2 and Figure 6.1?

<details class="fd-outcome">
<summary>What happens</summary>

It rings.

</details>

$$ \begin{aligned} a &= b \\ &= c \end{aligned} \tag{6.2} $$
"""


@pytest.fixture(scope="module")
def address(tmp_path_factory, runtime):
    folder = tmp_path_factory.mktemp("book")
    result = build(
        folder,
        new_code_cell(IMPORTS),
        new_markdown_cell("Filler.\n\n" * 60),
        new_code_cell(EXPLORER, metadata={"tags": ["hide-input"]}),
        new_markdown_cell(PROSE),
        new_markdown_cell("**Exercise 1.1. A mask.** Meet it."),
        new_code_cell('mine = ...\n\ngrade("mask", mine)', metadata={"tags": ["starter"]}),
        runtime=runtime,
    )
    assert result.returncode == 0, result.stdout + result.stderr
    with serving(folder / "_build" / "html") as server:
        yield f"{server.address}chapters/page.html"


@pytest.fixture(scope="module")
def started(visit_once, address):
    page = visit_once(address, color_scheme="light")
    assert page.locator(".fd-verdict").count() == 0
    expect(run(page.locator(".fd-exercise")).locator(".fd-verdict")).to_contain_text("Not answered")
    return page


def explorer(page):
    figure = page.locator(".fd-explorer")
    reveal(figure)
    return figure


def place_of(figure, radius, frequency):
    """Where on the screen a point of the z-plane is. The panel is 3.2 high."""
    box = figure.locator(".u-over").first.bounding_box()
    z = radius * np.exp(2j * np.pi * frequency) * box["height"] / 3.2
    return box["x"] + box["width"] / 2 + z.real, box["y"] + box["height"] / 2 - z.imag


def test_an_answer_is_judged_drawn_and_remembered(started):
    box = started.locator("#exercise-1-1.fd-exercise")
    verdict, cell = box.locator(".fd-verdict"), box.locator(".fd-cell")
    run(cell, 'grade("mask", [0.25, 0.5, 0.25])')
    expect(verdict).to_have_attribute("data-passed", "false")
    expect(verdict).to_contain_text("stop band reaches only 2.8 dB, at 1,400 Hz")
    expect(box.locator(".fd-key-shade").first).to_be_visible()
    expect(box.locator(".fd-progress")).to_have_text("Tried")
    assert serious_faults(started) == []
    run(cell, 'grade("mask", missing)')
    expect(verdict).to_have_attribute("data-passed", "false")
    asked = len(started.requested)
    run(cell, 'grade("mask", design(spec, "elliptic"))')
    expect(verdict).to_have_attribute("data-passed", "true")
    assert len(started.requested) == asked
    kept = started.evaluate("localStorage['fdlib:progress:/chapters/page#exercise-1-1']")
    assert kept == '{"version":1,"passed":true}'
    later = started.context.new_page()
    later.goto(started.url)
    expect(later.locator(".fd-progress")).to_have_text("✓ Solved")
    later.close()


def test_with_python_a_root_moves_freely_and_is_heard(started):
    figure = explorer(started)
    figure.locator(".fd-handle").last.hover()  # the conjugate
    started.mouse.down()
    started.mouse.move(*place_of(figure, 0.65, -0.125), steps=5)
    started.mouse.up()
    expect(figure).to_have_attribute("aria-busy", "false")
    r, f = (float(box.input_value()) for box in figure.locator(".fd-value").all())
    assert (r, f) == pytest.approx((0.65, 0.125), abs=0.02)
    expect(figure.locator(".fd-readout")).to_have_text(f"pole: {r} at {f}")
    figure.get_by_role("button", name="Listen").click()
    expect(figure.get_by_label(f"At {f}")).to_have_js_property("duration", 0.2)
    figure.get_by_role("button", name="Reset").click()
    expect(figure.locator("audio")).to_have_count(0)


def test_an_address_restores_typed_values(started, address):
    figure = explorer(started)
    type_value(figure, "0.97")
    assert started.url == f"{address}#explorer-resonator&v=1&r=0.97&f=0.25&name=plain"
    started.goto(f"{address}#explorer-resonator&v=1&r=0.33&f=0.1&name=%3D1%2B1")
    expect(figure.locator(".fd-readout")).to_have_text("pole: 0.33 at 0.1")
    expect(figure.locator(".fd-legend").last).to_have_text("=1+1")


def test_without_python_a_root_moves_over_the_grid_by_touch_or_keys(visit, address):
    page = visit(address, viewport={"width": 360, "height": 740}, has_touch=True)
    page.route("**/worker.js", lambda route: route.fulfill(content_type="text/javascript", body=""))
    figure = explorer(page)
    figure.locator(".fd-handle").first.evaluate(
        "h => h.scrollIntoView({block: 'center', behavior: 'instant'})"
    )
    touch, top = page.context.new_cdp_session(page), page.evaluate("scrollY")
    for kind, where in (("Start", (0.8, 0.25)), ("Move", (0.7, 0.3)), ("Move", (0.61, 0.39))):
        x, y = place_of(figure, *where)
        touch.send(
            "Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": [{"x": x, "y": y}]}
        )
    touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    expect(figure.locator(".fd-readout")).to_have_text("pole: 0.6 at 0.4")
    assert page.evaluate("scrollY") == top
    for key in ("ArrowUp", "ArrowRight", "ArrowRight"):
        figure.locator(".fd-handle").first.press(key)
    expect(figure.locator(".fd-readout")).to_have_text("pole: 0.7 at 0.3")
    upper, lower = (handle.bounding_box() for handle in figure.locator(".fd-handle").all())
    assert upper["x"] == lower["x"] and upper["y"] < lower["y"]


def test_a_stored_setting_opens_from_its_address_in_view_and_without_python(visit, address):
    page = visit(f"{address}#explorer-resonator&v=1&r=0.5&f=0.4&name=plain")
    expect(page.locator(".fd-readout")).to_have_text("pole: 0.5 at 0.4")
    expect(page.locator(".fd-controls")).to_be_in_viewport()
    assert not [asked for asked in page.requested if "/python/" in asked]


def test_a_damaged_address_gives_the_opening_values_and_a_note(visit, address):
    page = visit(address)
    markup = "<img src=x onerror=console.error(1)>"
    damaged = ["r=0.5", "v=2&r=0.5", "v=1", "v=1&r=", "v=1&r=%E0%A4", "v=1&r=0.5&r=0.6", "v=1&q=1"]
    for rest in [*damaged, f"v=1&r={markup}", f"v=1&r=0.5&name={markup}"]:
        page.goto(f"{address}#explorer-resonator&v=1&r=0.9")
        expect(page.locator(".fd-remark")).to_be_empty()
        page.goto(f"{address}#explorer-resonator&{rest}")
        expect(page.locator(".fd-remark")).to_contain_text("opening values")
        expect(page.locator(".fd-readout")).to_have_text("pole: 0.8 at 0.25")
    page.goto(f"{address}#explorer-{markup}&v=1")
    expect(page.get_by_text("not on this page")).to_be_visible()


def test_full_screen_fills_the_screen_with_larger_type_and_lines(visit, address):
    page = visit(address, viewport={"width": 1920, "height": 1080})
    figure = explorer(page)
    thickness = """canvas => {  // of the flat end of the blue curve
        const {width, height} = canvas;
        const {data} = canvas.getContext('2d').getImageData(0.9 * width, 0, 1, height);
        const blue = (alpha, i) => i % 4 == 3 && alpha > 100 && data[i - 1] - data[i - 3] > 120;
        return data.filter(blue).length;
    }"""
    small = figure.bounding_box(), figure.locator("canvas").last.evaluate(thickness)
    figure.get_by_role("button", name="Full screen").click()
    page.wait_for_function("document.querySelector('.fd-explorer canvas').height > 600")
    assert figure.bounding_box() == {"x": 0, "y": 0, "width": 1920, "height": 1080}
    assert figure.evaluate("figure => figure.scrollHeight") <= 1080
    assert (
        figure.locator(".fd-title").first.evaluate("t => parseFloat(getComputedStyle(t).fontSize)")
        > 30
    )
    assert figure.locator("canvas").last.evaluate(thickness) >= 2 * small[1] > 0
    page.keyboard.press("Escape")
    expect(figure.get_by_role("button", name="Full screen", exact=True)).to_be_visible()
    assert figure.bounding_box()["width"] == small[0]["width"]


def test_a_figure_is_saved_as_its_numbers_and_as_a_picture(visit, address):
    page = visit(
        f"{address}#explorer-resonator&v=1&r=0.9&f=0.05&name=%3D1%2B1", color_scheme="light"
    )
    figure, saved = explorer(page), {}
    for name in ("Save CSV", "Save picture"):
        with page.expect_download() as download:
            figure.get_by_role("button", name=name).click()
        saved[download.value.suggested_filename] = download.value.path().read_bytes()
    rows = list(csv.DictReader(io.StringIO(saved["resonator.csv"].decode("utf-8-sig"))))
    curve = [row for row in rows if row["panel"] == "Magnitude"]
    assert {row["series"] for row in curve} == {"'=1+1"}
    z = np.exp(2j * np.pi * np.array([float(row["x"]) for row in curve]))
    gain = 1 / abs(z**2 - 1.8 * np.cos(0.1 * np.pi) * z + 0.81)
    given = np.array([float(row["y"] or "nan") for row in curve])
    np.testing.assert_allclose(given, np.where(gain > 9, np.nan, gain), atol=3e-4)
    plane = {row["series"] for row in rows if row["panel"] == "z-plane"}
    assert plane >= {"unit circle", "poles"}
    settings = {r["series"]: r["y"] or r["y label"] for r in rows if r["panel"] == "Settings"}
    assert settings == {"Radius": "0.9", "Frequency": "0.05", "Name": "'=1+1"}
    picture = np.asarray(Image.open(io.BytesIO(saved["resonator.png"])).convert("RGB"), int)
    assert picture.shape[1] == int(figure.locator(".fd-panels").bounding_box()["width"])
    assert np.median(picture) == 255 and (picture[..., 2] - picture[..., 0] > 120).sum() > 300


def test_printing_unfolds_outcomes_and_cuts_off_no_code(visit, address):
    page = visit(address, viewport={"width": 700, "height": 900})
    rewrite(page.locator(".fd-exercise"), "edited = " + "1 + " * 60 + "1")
    expect(page.locator(".cm-content")).to_be_visible()
    expect(page.get_by_text("It rings.")).to_be_hidden()
    page.emulate_media(media="print")
    assert page.get_by_text("It rings.").evaluate("text => text.checkVisibility()")
    for code in page.locator(".fd-editor pre:visible, .cm-scroller").all():
        assert code.evaluate("code => code.scrollWidth <= code.clientWidth")
    expect(page.locator(".fd-run:visible, .fd-actions:visible")).to_have_count(0)


def test_citations_lead_to_the_numbered_equation_and_figure(visit, address):
    page = visit(address)
    links = page.locator("p", has_text="Try it.").get_by_role("link").all()
    assert [link.get_attribute("href") for link in links] == ["#equation-6-2", "#figure-6-1"]
    expect(page.locator("#equation-6-2").get_by_text("(6.2)", exact=True)).to_be_visible()
    expect(page.locator("#figure-6-1")).to_be_attached()
