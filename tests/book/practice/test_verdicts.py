"""A verdict shows once wherever it is asked for, and a student number is a seed in any form."""

import contextlib
import subprocess
import sys

import pytest
from nbclient import NotebookClient
from nbformat.v4 import new_code_cell, new_notebook

from fdlib.book import grade
from fdlib.book.practice import Task
from teaching import key
from tests.website.support import ROOT
from website.page.cells import Cell, Runner
from website.page.host import PageHost

IMPORTS = "from fdlib.book import grade, homework"
CALL = 'grade("1.1", [1, 2, 3, 4, -10])'
PLACES = [
    CALL,
    f"{CALL};",
    f"{CALL}\nprint('after')",
    f"print({CALL})",
    f"print('It says', {CALL})",
    f"v = {CALL}",
    f"v = {CALL}\nv",
    f"v = {CALL}\ndisplay(v)\nx = 1",
    f"assert {CALL}",
    f"if {CALL}:\n    print('good')",
    f"def mine():\n    {CALL}\nmine()",
    f"{CALL}\n1 / 0",
]


def in_a_page(source):
    sent = []
    cells = [Cell(IMPORTS, ""), Cell(source, "")]
    with contextlib.suppress(ZeroDivisionError):
        Runner(PageHost(sent.append), {}).result(cells, show=True)
    return sent


@pytest.mark.parametrize("source", PLACES)
def test_a_page_gets_one_marked_verdict(source):
    assert sum('data-passed="true" data-name="1.1"' in m["text"] for m in in_a_page(source)) == 1


def test_a_notebook_shows_each_verdict_once():
    cells = [new_code_cell(source) for source in [IMPORTS, *PLACES, "x = 1"]]
    notebook = new_notebook(cells=cells)
    NotebookClient(notebook, allow_errors=True, resources={"metadata": {"path": ROOT}}).execute()
    for cell in notebook.cells:
        said = "".join(
            o.get("text") or o.get("data", {}).get("text/plain", "") for o in cell.outputs
        )
        assert said.count("✓") == (CALL in cell.source), cell.source


def test_verdicts_keep_their_order_and_a_loop_draws_only_its_last():
    sent = in_a_page('for n in range(3):\n    grade("2.9", [1] * (n + 2))\n' + CALL)
    assert [m["type"] for m in sent] == ["html", "html", "html", "explorer", "html"]
    assert 'data-name="1.1"' in sent[-1]["text"]


def test_a_solution_that_asserts_its_verdict_draws_nothing():
    assert [m["type"] for m in in_a_page('assert grade("1.4", -1)')] == ["html"]


def test_a_program_prints_only_what_it_asks_to(capsys):
    verdict = grade("1.4", -1)
    assert verdict and capsys.readouterr().out == ""
    assert str(verdict) == f"{verdict}" == repr(verdict)


def test_a_student_number_in_quotes_gives_what_the_integer_gave():
    for name in key.problems():
        for number in (0, 123456, 1234567, 20241234567890123456):
            assert Task(name, f"0{number}").givens == Task(name, number).givens
        for text in ("s123456", "A0123456X", "12/3456-7", "20 123 456", "学123"):
            assert Task(name, text).givens == Task(name, f" {text.upper()} ").givens


def test_the_checks_are_imported_only_when_one_is_asked_for():
    program = (
        "import sys; from fdlib.book import grade\n"
        "def loaded(): return [m[-1] for m in sys.modules if '.practice.chapters.' in m]\n"
        "assert loaded() == []; grade('1.1'); assert loaded() == ['1']"
    )
    subprocess.run([sys.executable, "-c", program], cwd=ROOT, check=True)
