"""Each chapter's exercises and problems: what passes, what fails, and what is said."""

import contextlib
import importlib
import re
from unittest import mock

import numpy as np
import pytest

from fdlib import FIR, IIR
from fdlib.book import grade, output
from fdlib.book.practice import Task, grading
from teaching import key
from teaching.keys import solver
from tests.website.support import ROOT, cells
from website.page.cells import Cell, Runner
from website.page.host import PageHost
from website.page.names import names_in

SEEDS = range(1_000_000, 1_000_030)
NONSENSE = [
    None,
    "text",
    -1,
    0,
    1e300,
    np.nan,
    [],
    [1, 2, 3],
    [[0]],
    {},
    len,
    FIR([0]),
    IIR([], [1], 1),
]

pytestmark = pytest.mark.parametrize("chapter", range(1, 10), ids="chapter{}".format)


def notebook(chapter):
    (path,) = (ROOT / "chapters").glob(f"0{chapter}_*.ipynb")
    return [cell | {"tags": cell["metadata"].get("tags", [])} for cell in cells(path)]


def exercises(chapter):
    grading.load_chapter(chapter)
    return [name for name in grading.EXERCISES if name.startswith(f"{chapter}.")]


def verdicts(chapter, tag):
    """For each cell with a tag, the checks that it calls when run first, and their verdicts."""
    grading.load_chapter(chapter)
    code = [cell for cell in notebook(chapter) if cell["cell_type"] == "code"]
    runner, judged, found = Runner(PageHost(lambda _: None), {}), grading._judged, []
    names = {check: name for name, check in grading.EXERCISES.items()}
    names |= {check: name for name, (_, check) in grading.PROBLEMS.items()}

    def record(check, *more):
        found.append((names[check], judged(check, *more)))
        return found[-1][1]

    with mock.patch.object(grading, "_judged", record):
        for index, cell in enumerate(code):
            if tag in cell["tags"]:
                runner.result([Cell(c["source"], "") for c in code[: index + 1]], show=False)
    return found


def test_there_are_enough_and_each_has_its_parts(chapter):
    assert len(exercises(chapter)) >= (4 if chapter in (1, 9) else 8)
    assert len(key.problems([chapter])) >= 3
    page = notebook(chapter)
    for index, cell in enumerate(page):
        if "starter" in cell["tags"]:
            question = page[index - 1]["source"]
            kind, name = re.search(
                r"^\*\*(Exercise|Problem) (\d\.\d+|\d[A-Z])\. ", question, re.M
            ).groups()
            assert f'("{name}",' in cell["source"].replace("(\n    ", "(")
            assert "<summary>Hint</summary>" in question, name
            after = [c["tags"] for c in page[index + 1 : index + 3]]
            solved = len(after) == 2 and all("solution" in tags for tags in after)
            assert solved == (kind == "Exercise"), name
        assert ("<summary>Solution" in cell["source"]) <= ("solution" in cell["tags"])


def test_each_untouched_starter_fails(chapter):
    expected = {*exercises(chapter), *key.problems([chapter])}
    found = verdicts(chapter, "starter")
    assert sorted(name for name, _ in found) == sorted(expected)
    assert [name for name, verdict in found if verdict] == []


def test_each_solution_passes(chapter):
    expected = set(exercises(chapter))
    found = verdicts(chapter, "solution")
    assert {name for name, verdict in found if verdict} == expected


def test_no_other_cell_needs_a_starter_or_a_solution(chapter):
    """So the student notebooks run, and an answer can spoil nothing below it."""
    last, faults = {}, []
    for cell in notebook(chapter):
        if cell["cell_type"] == "code":
            names = names_in(cell["source"])
            faults += [(cell["id"], name) for name in names.reads if last.get(name)]
            last |= dict.fromkeys(names.binds, {"starter", "solution"} & set(cell["tags"]))
    assert faults == []


def test_plausible_wrong_answers_get_the_right_message(chapter):
    tried = set()
    for name, answers, said in importlib.import_module(
        f"tests.book.practice.wrong.chapter{chapter}"
    ).cases():
        verdict = grade(name, *answers)
        assert not verdict and said in verdict.message, f"{name}: {verdict}"
        with (
            mock.patch.object(output, "chosen", PageHost(lambda _: None)) as host,
            host.showing(True),
        ):
            host.display(verdict)
        tried.add(name)
    assert tried == set(exercises(chapter))


def test_nonsense_in_any_place_gets_a_verdict_and_no_traceback(chapter):
    with mock.patch.object(grading, "_judged", wraps=grading._judged) as judged:
        verdicts(chapter, "solution")
        calls = [call.args for call in judged.call_args_list]
    for name in key.problems([chapter]):
        task = Task(name, 1)
        calls.append((task._check, solver(name)(**task.givens), task.givens))
    for check, answers, givens in calls:
        for place in range(len(answers)):
            for nonsense in NONSENSE:
                tried = (*answers[:place], nonsense, *answers[place + 1 :])
                with noting(f"{check.__name__}: {nonsense!r} as answer {place}"):
                    assert grading._judged(check, tried, givens).message
        assert not grading._judged(check, ("text",) * len(answers), givens)


def test_every_seed_can_be_solved_and_another_seeds_answer_fails(chapter):
    for name in key.problems([chapter]):
        tasks = [Task(name, seed) for seed in SEEDS]
        answers = [solver(name)(**task.givens) for task in tasks]
        assert len({repr(task.givens) for task in tasks}) == len(tasks), name
        for index, task in enumerate(tasks):
            assert task.grade(*answers[index]), f"{task}: {task.grade(*answers[index])}"
            assert not task.grade(*answers[index - 1]), f"{task} accepts another seed's answer"


def test_try_it_asks_first_and_folds_the_outcome(chapter):
    for cell in notebook(chapter):
        for passage in cell["source"].split("**Try it.**")[1:]:
            question, fold, _ = passage.partition('<details class="fd-outcome">')
            assert fold and "?" in question, passage[:80]


@contextlib.contextmanager
def noting(note):
    try:
        yield
    except Exception as error:
        error.add_note(note)
        raise
