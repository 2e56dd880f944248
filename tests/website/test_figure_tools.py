"""An explorer of several panels: its overlapping handles, full screen, its CSV, and on paper."""

import csv
import io

import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell
from playwright.sync_api import expect

from tests.website.support import build, reveal, type_value

ROOTS = """\
import numpy as np
from fdlib import IIR, Spec
from fdlib.book import Scene, Slider, check, explore, handles, views

mask = Spec.lowpass(0.1, 0.2, ripple_db=1, attenuation_db=30)

@explore("Roots", pole=Slider("Pole", [0.5, 0.8, 0.95, 1.05], 0.95),
         zero=Slider("Zero", [0.5, 1], 1), at=Slider("At", [0.2, 0.25], 0.25))
def roots(pole, zero, at):
    pair = np.exp(2j * np.pi * at * np.array([1, -1]))
    f = IIR(zero * pair, pole * pair, 1)
    grips = handles(pole, at, ("pole", "at")), handles(zero, at, ("zero", "at"))
    return Scene(views.zplane(f).add(*grips), views.decibels(f, spec=mask), views.taps(f),
                 views.group_delay(f))"""
CHECKS = "check('lecture notes', order_estimate=59)\ncheck('lecture notes', beta=4.55)"
WIDE = "| a | b |\n|---|---|\n| " + "x" * 90 + " | " + "y" * 90 + " |"


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    folder = tmp_path_factory.mktemp("book")
    result = build(folder, new_code_cell(ROOTS), new_code_cell(CHECKS), new_markdown_cell(WIDE))
    assert result.returncode == 0, result.stdout + result.stderr
    return folder / "_build" / "html" / "chapters" / "page.html"


def explorer(page):
    figure = page.locator(".fd-explorer")
    reveal(figure)
    return figure


def values(figure):
    return [box.input_value() for box in figure.locator(".fd-value").all()]


def test_the_nearest_root_moves_and_keeps_the_keyboard(visit, address):
    page = visit(address)
    figure = explorer(page)
    box = figure.locator(".fd-handle").first.bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x, y + 35, steps=3)
    page.mouse.up()
    assert values(figure) == ["0.5", "1", "0.25"]
    page.keyboard.press("ArrowUp")
    assert values(figure) == ["0.8", "1", "0.25"]


@pytest.mark.parametrize("control", [".fd-handle", "[type=range]"])
def test_a_step_from_between_two_values_skips_neither(visit, address, control):
    page = visit(address)
    page.add_style_tag(content=".fd-panels { visibility: visible !important }")  # with no Python
    figure = explorer(page)
    for typed, key, reached in [
        ("0.9", "Up", "0.95"),
        ("0.9", "Down", "0.8"),
        ("0.82", "Down", "0.8"),
    ]:
        type_value(figure, typed)
        figure.locator(control).first.press(f"Arrow{key}")
        assert values(figure)[0] == reached


@pytest.mark.parametrize("size", [(1280, 720), (1024, 768), (390, 740)])
def test_full_screen_shortens_no_plot(visit, address, size):
    page = visit(address, viewport=dict(zip(("width", "height"), size, strict=True)))
    figure, heights = explorer(page), "plots => plots.map(plot => plot.clientHeight)"
    before = figure.locator(".u-over").evaluate_all(heights)
    figure.get_by_role("button", name="Full screen").click()
    page.wait_for_function(
        f"before => ({heights})([...document.querySelectorAll('.u-over')])"
        ".every((height, i) => height > before[i])",
        arg=before,
    )
    if size[0] > size[1]:
        expect(figure.locator(".u-over").last).to_be_in_viewport(ratio=1)


def test_on_a_touch_screen_the_csv_is_within_reach_and_holds_the_mask(visit, address):
    page = visit(address, viewport={"width": 390, "height": 740}, has_touch=True)
    figure = explorer(page)
    expect(figure.get_by_text("Save CSV")).to_be_hidden()
    figure.get_by_label("More tools").tap()
    with page.expect_download() as download:
        figure.get_by_text("Save CSV").tap()
    rows = list(csv.DictReader(io.StringIO(download.value.path().read_text("utf-8-sig"))))
    assert {"zeros", "poles"} <= {row["series"] for row in rows}
    corners = {(row["x"], row["y"]) for row in rows if row["series"] == "forbidden"}
    assert {("0.2", "-30"), ("0.5", "-30")} <= corners


def test_paper_gets_the_figure_as_set_black_on_white_and_a_whole_table(visit, address):
    page = visit(address, color_scheme="dark")
    figure = explorer(page)
    figure.locator("[type=range]").first.press("Home")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    page.set_viewport_size({"width": 700, "height": 1000})
    page.emulate_media(media="print")
    expect(figure.get_by_text("Pole = 0.5;")).to_be_visible()
    expect(figure.locator("img")).to_be_hidden()
    copy = figure.locator("canvas:visible")
    corner = copy.evaluate("canvas => [...canvas.getContext('2d').getImageData(0, 0, 1, 1).data]")
    assert corner == [255] * 4
    ink = page.locator("td").last.evaluate("cell => getComputedStyle(cell).color.match(/\\d+/g)")
    assert max(map(int, ink)) < 80
    for part in (copy, page.locator("table.table")):
        assert part.evaluate("part => part.getBoundingClientRect().right") <= 700
    page.emulate_media(media="screen")
    expect(page.locator("html")).to_have_attribute("data-theme", "dark")
    expect(figure.locator(".fd-copied")).to_have_count(0)


def test_an_example_ends_on_one_plain_line(visit, address):
    line = visit(address).locator(".fd-checked > summary:visible")
    expect(line).to_have_text("✓ Agrees with print.")
    expect(line).to_have_css("font-weight", "400")
