"""The site renderer and the Sphinx extension, on a one-page book built with our configuration."""

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell
from playwright.sync_api import expect

from tests.book.sample import EXPLORER, MARKUP
from tests.website.support import assert_drawn, build, reveal, serving, type_value

SHOW = "from tests.book.sample import EXPLORER\nEXPLORER"
LATE_FAULT = """
from fdlib import FIR
from fdlib.book import Slider, explore, views
@explore("Fails at one end only", n=Slider("n", [1, 2, 0]))
def faulty(n):
    return views.taps(FIR([1 / n]))
"""


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    folder = tmp_path_factory.mktemp("book")
    result = build(
        folder,
        new_markdown_cell(r"## Example 3.14: A sample" "\n\n" r"$\boldsymbol{x}^2$, say."),
        new_code_cell(SHOW),
        new_markdown_cell("<details>\n<summary>Solution</summary>\n\nBecause.\n\n</details>"),
        new_code_cell("print(6 * 7)", metadata={"tags": ["solution"]}),
        new_markdown_cell("Filler.\n\n" * 150),
        new_code_cell(SHOW),
        new_markdown_cell("[Sources](bibliography.md#books)", metadata={"tags": ["remove-cell"]}),
    )
    assert result.returncode == 0, result.stdout + result.stderr
    return folder / "_build" / "html" / "chapters" / "page.html"


def first_explorer(page):
    figure = page.locator("#example-3-14 .fd-explorer").first
    reveal(figure)
    return figure


def pixels(figure):
    return figure.locator("canvas").first.evaluate("canvas => canvas.toDataURL()")


def test_keyboard_redraws_and_reset_restores(visit, address):
    figure = first_explorer(visit(address))
    assert_drawn(figure, EXPLORER.scene())
    opening, slider = pixels(figure), figure.get_by_role("slider", name="Length")
    slider.press("ArrowRight")
    assert_drawn(figure, EXPLORER.scene(length=6))
    assert pixels(figure) != opening
    expect(slider).to_have_attribute("aria-valuetext", "6")
    figure.get_by_role("button", name="Reset").press("Enter")
    assert pixels(figure) == opening


def test_an_impossible_setting_shows_its_message_in_place_of_the_plot(visit, address):
    figure = first_explorer(visit(address))
    figure.locator("input").first.press("Home")
    expect(figure.get_by_text("length=0 must be at least 1")).to_be_visible()
    expect(figure.locator("canvas").first).to_be_hidden()
    figure.locator("input").first.press("ArrowRight")
    expect(figure.locator("canvas").first).to_be_visible()
    expect(figure.locator(".fd-warning")).to_contain_text("nothing to average")


def test_text_stays_text(visit, address):
    figure = first_explorer(visit(address))
    figure.get_by_role("combobox").select_option(index=1)
    assert_drawn(figure, EXPLORER.scene(name=MARKUP))
    assert figure.locator("img").count() == 1
    expect(figure.locator(".fd-title").last).to_have_text(MARKUP)


def test_hover_reads_the_curve(visit, address):
    figure = first_explorer(visit(address))
    area = figure.locator(".u-over").first
    area.hover(position={"x": area.bounding_box()["width"] / 2, "y": 50})
    f, level = map(float, figure.locator(".fd-tip").first.inner_text().replace("−", "-").split(","))
    assert f == pytest.approx(0.25, abs=0.02)
    curve = EXPLORER.scene().panels[0].series[1]
    assert level == pytest.approx(curve.y[abs(curve.x - f).argmin()], abs=0.01)


def test_scenes_load_only_when_near(visit, address):
    page = visit(address)
    first_explorer(page)
    far = page.locator(".fd-explorer").last
    assert far.get_attribute("data-state") is None
    reveal(far)
    assert_drawn(far, EXPLORER.scene())


def test_what_is_out_of_sight_is_not_set_up(visit, address):
    page = visit(address)
    first_explorer(page)
    assert page.locator(".fd-more").count() == 1
    assert page.locator(".fd-cell :is(.fd-state, .fd-help, .copybtn)").count() == 0
    assert not [name for name in page.requested if "_scenes" in name and ".png" in name]


def test_an_address_has_a_hidden_lesson_shown(visit, address):
    page = visit(address)
    far = page.locator(".fd-explorer").last
    name = far.evaluate(
        """figure => {
            const lesson = figure.closest('.fd-cell');
            lesson.hidden = 'until-found';
            lesson.addEventListener('beforematch', () => { lesson.hidden = false; });
            return figure.id;
        }"""
    )
    page.goto(f"{page.url}#{name}&v=1&length=9")
    expect(far.locator(".fd-readout").first).to_have_text("delay: 4")
    expect(far).to_be_in_viewport()


@pytest.mark.parametrize("script", ["", "throw 1"], ids=["missing", "broken"])
def test_without_its_script_a_page_keeps_its_pictures_and_says_so(browser, address, script):
    with serving(address.parents[1]) as server, browser.new_context() as context:
        server.instead["page.js"] = script.encode() or None
        page = context.new_page()
        page.goto(f"{server.address}chapters/page.html")
        expect(page.locator(".bd-article > [role=alert]")).to_contain_text("still pictures")
        expect(page.locator(".fd-still img").first).to_be_visible()
        expect(page.locator(".fd-run:visible")).to_have_count(0)


@pytest.mark.parametrize("tag", ["C", "en-US@posix"])
def test_a_malformed_language_tag_does_no_harm(visit, address, tag):
    page = visit(address)
    page.add_init_script(
        f"Object.defineProperty(Navigator.prototype, 'language', {{value: '{tag}'}})"
    )
    page.reload()
    assert_drawn(first_explorer(page), EXPLORER.scene())


def test_scenes_that_fail_to_load_leave_the_picture_and_another_try(visit, address):
    page = visit(address, errors_logged=True)
    page.route("**/_scenes/*.js", lambda route: route.abort())
    page.reload()
    figure = page.locator(".fd-explorer").first
    expect(figure.locator(".fd-unloaded")).to_contain_text("could not be loaded")
    expect(figure.locator("img")).to_be_visible()
    page.unroute("**/_scenes/*.js")
    figure.get_by_role("button", name="Try again").click()
    assert_drawn(first_explorer(page), EXPLORER.scene())
    expect(figure.locator("img")).to_be_hidden()


def test_on_a_phone_a_slip_is_named_beside_its_field(visit, address):
    page = visit(address, viewport={"width": 390, "height": 500})
    figure = first_explorer(page)
    figure.evaluate("figure => figure.scrollIntoView({block: 'end', behavior: 'instant'})")
    type_value(figure, "1.5x")
    expect(figure.get_by_text("'1.5x' is not a number")).to_be_in_viewport(ratio=1)


@pytest.mark.parametrize("width", [360, 1300])
def test_the_z_plane_is_round_and_the_page_fits(visit, address, width):
    page = visit(address, viewport={"width": width, "height": 800})
    canvas = first_explorer(page).locator("canvas").nth(1)
    across, up = canvas.evaluate(  # the zeros of a five-point average, found by their colour
        """canvas => {
            const {width, height} = canvas;
            const {data} = canvas.getContext('2d').getImageData(0, 0, width, height);
            const [xs, ys] = [[], []];
            for (let i = 0; i < data.length; i += 4) {
                if (data[i + 3] > 100 && data[i + 2] - data[i] > 120) {
                    xs.push(i / 4 % width);
                    ys.push(Math.floor(i / 4 / width));
                }
            }
            return [xs, ys].map(v => Math.max(...v) - Math.min(...v) - 9);
        }"""
    )
    zeros = EXPLORER.scene().panels[1].series[1]
    assert across / up == pytest.approx(
        (max(zeros.x) - min(zeros.x)) / (2 * max(zeros.y)), abs=0.03
    )
    assert page.evaluate("document.documentElement.scrollWidth") <= width


def test_switching_theme_repaints(visit, address):
    page = visit(address, color_scheme="light")
    figure = first_explorer(page)
    light = pixels(figure)
    page.evaluate("document.documentElement.dataset.theme = 'dark'")
    assert pixels(figure) != light
    assert pixels(figure) == pixels(first_explorer(visit(address, color_scheme="dark")))


@pytest.mark.parametrize("medium", ["no scripts", "print"])
def test_the_picture_stands_in(visit, address, medium):
    page = visit(address, java_script_enabled=medium == "print")
    if medium == "print":
        page.emulate_media(media="print")
    figure = page.locator(".fd-explorer").first
    expect(figure.locator("img")).to_be_visible()
    expect(figure.locator("img")).to_have_js_property("naturalWidth", 860)
    expect(figure.get_by_text("Length = 5")).to_be_visible()
    expect(figure.locator("input").first).to_be_hidden()


def test_printing_includes_pictures_that_were_never_scrolled_to(visit, address):
    assert b"/Width 860" in visit(address).pdf()


def test_solutions_are_folded_with_their_code(visit, address):
    page = visit(address)
    expect(page.get_by_text("42", exact=True)).to_be_hidden()
    page.get_by_text("Solution", exact=True).click()
    expect(page.get_by_text("42", exact=True)).to_be_visible()


def test_the_site_works_under_a_sub_path_with_maths(visit, address):
    with serving(address.parents[3]) as server:
        page = visit(f"{server.address}_build/html/chapters/page.html")
        assert_drawn(first_explorer(page), EXPLORER.scene())
        expect(page.locator("math msup")).to_be_visible()
        expect(page.locator("p:has(.fd-together)")).to_contain_text(", say.")
        page.wait_for_load_state("networkidle")
        page.close()


def test_launch_buttons_follow_the_repository_address(address):
    page = address.read_text(encoding="utf-8")
    assert "mybinder.org/v2/gh/owner/name/main?urlpath=lab/tree/chapters/page.ipynb" in page
    assert "colab.research.google.com/github/owner/name/blob/colab/page.ipynb" in page
    copy = nbformat.read(address.parents[2] / "colab" / "page.ipynb", 4)
    nbformat.validate(copy)
    assert copy.cells[0].source.endswith("%pip install -q git+https://github.com/owner/name@main")
    assert (
        "(https://owner.github.io/name/chapters/bibliography.html#books)" in copy.cells[-1].source
    )


def test_a_fault_in_any_stored_state_fails_the_build(tmp_path):
    result = build(tmp_path, new_code_cell(LATE_FAULT))
    assert result.returncode != 0
    assert "ZeroDivisionError" in result.stdout + result.stderr
