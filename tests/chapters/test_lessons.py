"""The shape of a lesson, as docs/authoring.md gives it, held on the notebooks' text."""

import ast
import builtins
import re

import pytest

from tests.website.support import CHAPTERS, cells
from website.lessons import HEADING

each_chapter = pytest.mark.parametrize("notebook", CHAPTERS, ids=lambda path: path.stem)


def parts(notebook):
    """The cells, in runs that each start at a heading of the second level."""
    runs = [[]]
    for cell in cells(notebook):
        if cell["cell_type"] == "markdown" and cell["source"].startswith("## "):
            runs.append([])
        runs[-1].append(cell)
    return runs


def lessons(notebook):
    return {run[0]["id"]: run for run in parts(notebook) if run[0]["id"].startswith("lesson-")}


def prose(run):
    return "\n\n".join(cell["source"] for cell in run if cell["cell_type"] == "markdown")


def heading(run):
    return HEADING.fullmatch(run[0]["source"].splitlines()[0].removeprefix("## "))


def tags(cell):
    return cell["metadata"].get("tags", ())


@each_chapter
def test_a_chapter_is_a_job_then_numbered_lessons_then_homework(notebook):
    _, *runs, homework = parts(notebook)
    if not notebook.stem.startswith("09"):
        job = runs.pop(0)
        assert job[0]["id"] == "the-job" and any("recordings." in c["source"] for c in job)
    assert [run[0]["id"] for run in runs] == list(lessons(notebook))
    assert [int(heading(run)[1]) for run in runs] == list(range(1, len(runs) + 1))
    assert homework[0]["source"].startswith("## Homework")
    assert len(re.findall("^## ", prose(cells(notebook)), re.M)) == len(parts(notebook)) - 1


@each_chapter
def test_a_lesson_is_short_and_has_its_opening_recap_and_exercises(notebook):
    for name, run in lessons(notebook).items():
        text = prose(run)
        assert len(text.split()) <= 3000, name
        _, aim, needs, *_ = text.split("\n\n")
        assert aim.startswith("**You will be able to**") and needs.startswith("**You need**"), name
        assert re.findall("^### (.*)", text, re.M)[-2:] == ["Recap", "Exercises"], name
        recap = text.partition("### Recap")[2].partition("### Exercises")[0]
        assert len(re.findall("^- ", recap, re.M)) == 3, name
        assert any("starter" in tags(cell) for cell in run), name


@each_chapter
def test_no_core_lesson_needs_an_optional_one(notebook):
    optional = {n for path in CHAPTERS for n, run in lessons(path).items() if heading(run)[3]}
    for name, run in lessons(notebook).items():
        needs = set(re.findall(r"#(lesson-[\w-]+)", prose(run).split("\n\n")[2]))
        assert name in optional or not needs & optional, name


@pytest.mark.parametrize("notebook", CHAPTERS[1:8], ids=lambda path: path.stem)
def test_an_exercise_works_on_a_real_signal(notebook):
    starters = [cell["source"] for cell in cells(notebook) if "starter" in tags(cell)]
    assert any("recordings." in source for source in starters)


def bound(tree):
    for node in ast.walk(tree):
        if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            yield node.id
        elif isinstance(node, ast.FunctionDef | ast.ClassDef | ast.ExceptHandler):
            yield node.name
        elif isinstance(node, ast.arg):
            yield node.arg
        elif isinstance(node, ast.alias):
            yield (node.asname or node.name).partition(".")[0]


@each_chapter
def test_visible_code_uses_no_name_that_only_a_folded_cell_defines(notebook):
    seen, unseen = {*vars(builtins), "display"}, {}
    for cell in cells(notebook):
        if cell["cell_type"] == "code" and not {"hide-input", "solution"} & {*tags(cell)}:
            tree = ast.parse(cell["source"])
            seen.update(bound(tree))
            used = {node.id for node in ast.walk(tree) if isinstance(node, ast.Name)}
            unseen |= dict.fromkeys(used - seen, cell["id"])
    assert unseen == {}
