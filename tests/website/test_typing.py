"""Every key reaches the field that the reader is in, and sets off no shortcut."""

import string

import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell
from playwright.sync_api import expect

from tests.website.support import build, reveal

PRINTABLE = string.digits + string.ascii_letters + string.punctuation + " "
# Each key, and the text that it leaves when the one before has been pressed.
EDITING = [
    ("a b c", "abc"), ("ArrowLeft /", "ab/c"), ("Home ?", "?ab/c"), ("Delete", "?b/c"),
    ("ArrowRight Backspace", "?/c"), ("End k", "?/ck"), ("Control+k", "?/ck"),
    ("Shift+ArrowLeft s", "?/cs"),
]  # fmt: skip
FIELDS = {
    "cell": "#cell-plain .cm-content",
    "exercise": ".fd-exercise .cm-content",
    "stand-in": "#cell-plain textarea",
    "value": ".fd-explorer .fd-value",
}


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    folder = tmp_path_factory.mktemp("book")
    result = build(
        folder,
        new_code_cell("from tests.book.sample import EXPLORER\nEXPLORER"),
        new_code_cell("x = 1", id="plain"),
        new_markdown_cell("**Exercise 1.1. Type.** Anything."),
        new_code_cell("mine = ...", metadata={"tags": ["starter"]}),
    )
    assert result.returncode == 0, result.stdout + result.stderr
    return folder / "_build" / "html" / "chapters" / "page.html"


def assert_takes_every_key(field):
    keyboard, before = field.page.keyboard, field.page.url.partition("#")[0]

    def holds(text):
        assert field.evaluate("field => field.value ?? field.textContent") == text
        assert field.evaluate("field => field === document.activeElement")

    field.press("ControlOrMeta+a")
    keyboard.type(PRINTABLE)
    holds(PRINTABLE)
    keyboard.press("ControlOrMeta+a")
    for keys, text in EDITING:
        for key in keys.split():
            keyboard.press(key)
        holds(text)
    assert field.page.url.partition("#")[0] == before


@pytest.mark.parametrize("kind", FIELDS)
def test_every_key_arrives(visit, address, kind):
    page = visit(address, errors_logged=kind == "stand-in")
    if kind == "stand-in":
        page.route("**/editor.js", lambda route: route.abort())
    reveal(page.locator(".fd-explorer"))
    if kind != "value":
        page.locator(FIELDS[kind].split()[0]).locator(".fd-editor").click()
    assert_takes_every_key(page.locator(FIELDS[kind]).first)


def test_every_key_arrives_in_the_workbench(visit, site):
    page = visit(site / "chapters" / "workbench.html")
    assert_takes_every_key(page.locator(".fd-bench input[type=text]:visible").first)


def test_outside_a_field_the_search_shortcut_works(visit, address):
    page = visit(address)
    page.keyboard.press("Control+k")
    expect(page.locator("input[type=search]:focus")).to_be_visible()
