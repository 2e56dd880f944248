"""A chapter shown one lesson at a time: moving about, old addresses, progress and paper."""

import json
import re

import pytest
from playwright.sync_api import expect

from tests.website.support import CHAPTERS, ROOT, SITE, open_lesson, serving

PHONE = {"viewport": {"width": 390, "height": 800}, "has_touch": True}
SHOWN = ":is(.fd-opening, .fd-lesson):not([hidden])"
THIRD = "03_linear_phase_design.html"


@pytest.fixture(scope="module")
def book():
    with serving(SITE) as server:
        yield server


@pytest.fixture
def chapters(site, book):
    return f"{book.address}chapters/"


def ids(page):
    return page.locator(".fd-lesson").evaluate_all("all => all.map(lesson => lesson.id)")


def in_view(page, name):
    """Whether the top of an element is on the screen, below the header."""
    top = page.evaluate("id => document.getElementById(id).getBoundingClientRect().top", name)
    return 40 <= top < page.viewport_size["height"]


@pytest.mark.parametrize("notebook", CHAPTERS, ids=lambda path: path.stem)
def test_next_leads_through_every_lesson_and_none_is_too_tall(chapters, visit, notebook):
    page = visit(f"{chapters}{notebook.stem}.html", viewport={"width": 1280, "height": 800})
    expect(page.locator(SHOWN)).to_have_class(re.compile("fd-opening"))
    assert page.locator(".fd-map a").count() == page.locator("li.current .fd-branch a").count() > 2
    for name in ids(page):
        page.locator(".right-next").press("Enter")
        expect(page.locator(SHOWN)).to_have_id(name)
        page.wait_for_function("scrollY === 0")
        expect(page.locator(".fd-branch [aria-current]")).to_have_attribute("href", f"#{name}")
        assert page.locator(SHOWN).bounding_box()["height"] <= 20_000, name
    assert not page.locator(".right-next").get_attribute("href").startswith("#")


def test_back_returns_to_the_lesson_and_the_place_in_it(chapters, visit):
    page = visit(chapters + THIRD, **PHONE)
    first, second, *_ = ids(page)
    page.locator(".fd-map a").first.tap()
    expect(page.locator(SHOWN)).to_have_id(first)
    page.evaluate("scrollTo({top: 1500, behavior: 'instant'})")
    page.locator(".primary-toggle").dispatch_event("click")  # a tap would scroll the page first
    page.locator(f'.fd-branch a[href="#{second}"]').tap()
    expect(page.locator(SHOWN)).to_have_id(second)
    expect(page.locator("#pst-primary-sidebar-checkbox")).not_to_be_checked()
    assert page.title().startswith("2. ")
    page.go_back()
    expect(page.locator(SHOWN)).to_have_id(first)
    page.wait_for_function("Math.abs(scrollY - 1500) < 100")
    page.locator("article h1 a").first.tap()
    expect(page.locator(".fd-map")).to_be_visible()
    page.locator(".left-prev").tap()
    page.wait_for_url("**/02_fir_properties.html#lesson-*")


def test_the_core_path_steps_over_optional_lessons(chapters, visit):
    page = visit(chapters + THIRD)
    optional = page.locator(".fd-map .fd-optional a").all_text_contents()
    core = page.locator(".fd-map li:not(.fd-optional) a").all_text_contents()
    assert optional and "Remez" in str(core) and "Program 6" in str(core)
    for aside in ("The Adams window", "Zolotarev’s polynomials", "Lawson’s algorithm"):
        lesson = page.locator(".fd-lesson", has_text=aside).last.get_attribute("id")
        assert page.locator(f'.fd-map .fd-optional a[href="#{lesson}"]').count() == 1
    page.locator(".fd-map li:not(.fd-optional):has(+ .fd-optional) a").first.click()
    expect(page.locator(".right-next")).to_contain_text("(optional)")
    page.locator(".fd-skip").click()
    assert page.locator(".fd-branch [aria-current]").text_content() in core


def test_every_released_anchor_of_a_chapter_comes_into_view(chapters, visit):
    anchors = json.loads((ROOT / "tests/released/anchors.json").read_text())[THIRD]
    page = visit(f"{chapters}{THIRD}#example-3-14")
    assert in_view(page, "example-3-14")
    hidden = page.evaluate(
        """names => names.filter(name => {
            history.replaceState(null, '', `#${name}`);
            dispatchEvent(new PopStateEvent('popstate'));
            return document.getElementById(name).closest('[hidden]');
        })""",
        anchors,
    )
    assert hidden == []
    for name in ("exercise-3-7", "equation-3-63", "program-6", "problem-3b"):
        page.evaluate("name => location.hash = name", name)
        page.wait_for_function("name => !!document.querySelector(`#${name}:target`)", arg=name)
        expect(page.locator(f"#{name}")).to_be_in_viewport()


def test_a_setting_link_opens_its_lesson_at_its_figure(chapters, visit):
    page = visit(f"{chapters}02_fir_properties.html#explorer-smoothing&v=1&length=7&period=5")
    figure = page.locator("#explorer-smoothing")
    expect(figure).to_be_in_viewport()
    expect(figure.locator("input.fd-value").first).to_have_value("7")
    assert page.url.endswith("&length=7&period=5")


def test_the_browsers_find_reaches_a_hidden_lesson(chapters, visit):
    page = visit(f"{chapters}{THIRD}#:~:text=The%20best%20straight%20line")
    expect(page.locator(SHOWN).locator("#example-3-13")).to_be_visible()


def test_a_lesson_fetches_only_its_own_figures(chapters, visit):
    page = visit(f"{chapters}{THIRD}#example-3-14", **PHONE)
    page.wait_for_load_state("networkidle")
    own = page.locator(SHOWN).inner_html()
    fetched = [name.rpartition("/")[2] for name in page.requested if "_scenes/" in name]
    assert fetched and all(name in own for name in fetched)


def test_hidden_lessons_are_not_laid_out_and_their_controls_come_back(chapters, visit):
    def boxes(address):
        page = visit(chapters + address, **PHONE)
        page.wait_for_load_state("networkidle")
        tools = page.context.new_cdp_session(page)
        tools.send("Performance.enable")
        metrics = {m["name"]: m["value"] for m in tools.send("Performance.getMetrics")["metrics"]}
        return page, metrics["LayoutObjects"]

    whole, everything = boxes("07_iir_design.html?whole")
    page, some = boxes("07_iir_design.html#lesson-elliptic")
    assert some < everything / 4
    for name in ids(page):
        page.goto(f"{chapters}07_iir_design.html#{name}")
        expect(page.locator(SHOWN)).to_have_id(name)
    controls = "article input.fd-value, article select"
    states = "all => all.map(control => [control.type, control.value])"
    assert page.locator(controls).evaluate_all(states) == whole.locator(controls).evaluate_all(
        states
    )


@pytest.mark.parametrize("how", ["no scripts", "paging fails", "whole"])
def test_all_the_text_can_be_read_without_paging(chapters, book, visit, how):
    book.instead = {name: None for name in ["paging.js"] if how == "paging fails"}
    page = visit(f"{chapters}09_summary.html{'?whole' * (how == 'whole')}", errors_logged=True,
                 java_script_enabled=how != "no scripts")  # fmt: skip
    page.wait_for_load_state("load")
    book.instead = {}
    headings = page.locator("article h2").all()
    assert len(headings) > 2 and all(heading.is_visible() for heading in headings)
    assert page.locator("article math:not(details *)").first.is_visible()


def test_a_lesson_or_the_whole_chapter_is_printed(chapters, visit):
    page = visit(f"{chapters}09_summary.html#homework")
    page.evaluate("() => { window.print = () => {} }")

    def printed():
        page.emulate_media(media="print")
        count = sum(heading.is_visible() for heading in page.locator(".fd-lesson > h2").all())
        page.emulate_media(media="screen")
        return count

    assert printed() == 1
    page.locator(".fd-print-chapter").click()
    assert printed() == len(ids(page))
    page.evaluate("dispatchEvent(new Event('afterprint'))")
    assert printed() == 1


def test_the_map_shows_progress_and_the_front_page_offers_to_continue(chapters, visit):
    page = visit(f"{chapters}index.html")
    assert page.locator(".fd-continue").count() == 0
    record = json.dumps({"version": 1, "passed": True})
    key = "fdlib:progress:/chapters/03_linear_phase_design#exercise-3-1"
    page.evaluate("([key, record]) => localStorage.setItem(key, record)", [key, record])
    page.goto(f"{chapters}{THIRD}#exercise-3-1")
    lesson = page.locator(SHOWN)
    row = page.locator(f'.fd-map li:has([href="#{lesson.get_attribute("id")}"])')
    expect(row).to_contain_text("1 of")
    recap = open_lesson(lesson.locator(".fd-recap"))
    recap.evaluate("recap => recap.scrollIntoView({behavior: 'instant'})")
    expect(row).to_contain_text("read, 1 of")
    title, place = row.locator("a").text_content().partition(". ")[2], recap.get_attribute("id")
    page.goto(f"{chapters}index.html")
    expect(page.locator(".fd-continue")).to_contain_text(f"{title}, in chapter 3.")
    page.locator(".fd-continue a").click()
    expect(page.locator(f"#{place}")).to_be_in_viewport()


def test_a_damaged_record_of_the_place_offers_nothing(chapters, visit):
    page = visit(f"{chapters}index.html")
    for record in ["{", '{"version": 1, "lesson": "javascript:1", "anchor": ""}', '{"version": 2}']:
        page.evaluate("record => localStorage.setItem('fdlib:place:/#last', record)", record)
        page.reload()
        assert page.locator(".fd-continue").count() == 0
