"""Verdicts, seeds and progress, typed key by key in Chromium."""

import json

import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell
from playwright.sync_api import expect

from fdlib.book.practice import Task
from teaching.keys import solver
from tests.website.support import build, rewrite, run, serious_faults, serving

RIGHT, WRONG = 'grade("1.1", [1, 2, 3, 4, -10])', 'grade("1.1", [1, 2, 3, 4])'
KEY = "fdlib:progress:/chapters/page#"


def attempt(seed, answers="..., ..."):
    return f'task = homework("6B", seed="{seed}")\ntask.grade({answers})'


def solution(seed):
    return attempt(seed, ", ".join(f"{k:.4f}" for k in solver("6B")(**Task("6B", seed).givens)))


@pytest.fixture(scope="module")
def address(tmp_path_factory, runtime):
    folder, starter = tmp_path_factory.mktemp("book"), {"tags": ["starter"]}
    result = build(
        folder,
        new_code_cell("from fdlib.book import grade, homework"),
        new_markdown_cell("**Exercise 1.1. Differences.** Convolve."),
        new_code_cell('grade("1.1", ...)\nx = 1', metadata=starter),
        new_markdown_cell("**Problem 6B. A loop.** Find the limits."),
        new_code_cell(attempt(1234567), metadata=starter, id="loop"),
        runtime=runtime,
    )
    assert result.returncode == 0, result.stdout + result.stderr
    with serving(folder / "_build" / "html") as server:
        yield f"{server.address}chapters/page.html"


@pytest.fixture(scope="module")
def page(visit_once, address):
    page = visit_once(address, viewport={"width": 390, "height": 800})
    assert page.locator(".fd-verdict, .fd-clear").count() == 0
    page.evaluate("window.told = []; document.addEventListener('fd-progress', e => told.push(e))")
    return page


def parts(page, name):
    box = page.locator(f"#{name}")
    return box, box.locator(".fd-cell"), box.locator(".fd-progress")


def record(page, name):
    return json.loads(page.evaluate("key => localStorage.getItem(key) ?? 'null'", KEY + name))


def clear(box):
    box.get_by_role("button", name="Clear progress").press("Enter")
    expect(box.locator(".fd-progress")).to_have_text("")
    expect(box.locator(".fd-run")).to_be_focused()


@pytest.mark.parametrize("form", ["{}\nx = 1 / 2", "print({})", "assert {}", "{}\nx = 1 / 0"])
def test_a_verdict_shows_once_and_counts_wherever_it_stands(page, form):
    box, cell, badge = parts(page, "exercise-1-1")
    for call, mark, state in [(WRONG, "✗", "Tried"), (RIGHT, "✓", "✓ Solved")]:
        told = page.evaluate("told.length")
        output = run(cell, form.format(call))
        expect(output.locator(".fd-verdict")).to_contain_text(mark)
        assert output.inner_text().count(mark) == 1
        expect(badge).to_have_text(state)
        assert page.evaluate("told.length") > told
    assert record(page, "exercise-1-1") == {"version": 1, "passed": True}
    clear(box)
    assert record(page, "exercise-1-1") is None


def test_another_exercises_verdict_does_not_count(page):
    _, cell, badge = parts(page, "exercise-1-1")
    expect(run(cell, 'assert grade("1.4", -1)').locator(".fd-verdict")).to_contain_text("✓")
    expect(badge).to_have_text("")


def test_numbers_and_progress_go_by_seed(page):
    box, cell, badge = parts(page, "problem-6b")
    table = box.locator(".fd-givens")
    run(cell, solution(1234567))
    expect(badge).to_have_text("✓ Solved")
    rewrite(cell, attempt("S0123456"))
    expect(badge).to_have_text("")
    expect(table).to_be_hidden()
    assert not record(page, "problem-6b")["passed"]
    run(cell)
    expect(table).to_contain_text("seed s0123456")
    expect(badge).to_have_text("Tried")
    assert serious_faults(page) == []

    later = page.context.new_page()
    later.goto(page.url)
    expect(later.locator("#problem-6b .fd-progress")).to_have_text("Tried")
    expect(later.locator(".fd-givens")).to_be_hidden()
    expect(later.locator(".fd-other-seed")).to_be_visible()
    run(cell, solution("0123456"))
    expect(table).to_contain_text(str(Task("6B", 123456).p))
    expect(later.locator("#problem-6b .fd-progress")).to_have_text("✓ Solved")
    later.close()

    cell.locator(".fd-restore").press("Enter")
    expect(table).to_contain_text("seed 1234567")
    expect(table).to_be_visible()
    expect(badge).to_have_text("✓ Solved")
    assert record(page, "problem-6b")["solved"] == ["1234567", "123456"]
    clear(box)
    assert record(page, "problem-6b") is None


def test_records_of_version_1_open_and_belong_to_the_seed_in_the_cell(visit, address):
    page = visit(address)
    edit = {"source": 'task = homework("6B", seed=42)', "original": attempt(1234567)}
    kept = {KEY + name: {"passed": True} for name in ("exercise-1-1", "problem-6b")}
    for key, value in (kept | {"fdlib:edit:/chapters/page#loop": edit}).items():
        page.evaluate("([k, v]) => localStorage[k] = v", [key, json.dumps({"version": 1} | value)])
    page.reload()
    expect(page.locator(".fd-progress")).to_have_text(["✓ Solved"] * 2)
    assert record(page, "problem-6b") == {"version": 1, "passed": True}
    _, cell, badge = parts(page, "problem-6b")
    rewrite(cell, attempt(43))
    expect(badge).to_have_text("")
    rewrite(cell, attempt("042"))
    expect(badge).to_have_text("✓ Solved")
