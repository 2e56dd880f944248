"""What the page's worker runs, here without a browser."""

import base64
import json
import random
import subprocess
import sys

import pytest

from fdlib.book import Slider
from fdlib.errors import DesignError
from tests.book.sample import TYPED
from website.page import on_demand
from website.page.session import Session

EXPLORER = """
from fdlib.book import Scene, Slider, explore
@explore("", n=Slider("n", [1, 2]))
def shown(n):
    return Scene(readouts={"value": scale / n})
"""


class Page:
    def __init__(self):
        self.outputs = []
        self.session = Session(lambda text: self.outputs.append(json.loads(text)), {})

    def ask(self, *cells, **more):
        self.outputs.clear()
        pairs = [(cell, cell) if isinstance(cell, str) else cell for cell in cells]
        return json.loads(self.session.answer(json.dumps({"cells": pairs, **more})))

    def printed(self, *cells):
        assert self.ask(*cells) == {}
        return "".join(output["text"] for output in self.outputs).strip()

    def fault(self, *cells):
        return self.ask(*cells)["fault"]["text"]

    def scene(self, *cells, setting):
        answer = self.ask(*cells, explorer=0, settings=[setting])
        _, readouts, _, error, _ = json.loads(base64.b64decode(answer["scene"]))["states"][0]
        return error or readouts[0][1]


@pytest.fixture
def page():
    return Page()


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["x = 1", "x = 2", "x"], "2"),
        (["x = 1", "x += 1", "x *= 5", "x"], "10"),
        (["x = 1", "y = x", "x = 2", "y, x"], "(1, 2)"),
        (["k = 1", "def f(): return k", "k = 2", "f()"], "2"),
        (["def f(): return g()", "def g(): return k", "k = 3", "f()"], "3"),
        (["k = 4", "def f(): return k", "g = f", "g()"], "4"),
        (["k = 1", "def f(): return k", "k = 5\nf()"], "5"),
        (["x = [1]", "x.append(2)", "x[0] = 0", "x"], "[0, 2]"),
        (["x = 1", "if False:\n    x = 2", "for x in []:\n    pass", "x"], "1"),
        (["x = 1", "if False:\n    x = 2\nelse:\n    print(x)"], "1"),
        (["x = [3]", "x = [2 * v for v in x]", "x"], "[6]"),
        (["from math import *", "floor(pi)"], "3"),
        (["x = 7", "eval('x')"], "7"),
        (["k = 8", "class A:\n    v = k", "A.v"], "8"),
        (["print('unseen')\nx = 1\nx", "x;"], ""),
        (["1 / 0", "while True:\n    y = 1", "x = 1\nx"], "1"),
        (["f = 1 / 0", "def f(n): return n and f(n - 1)\nf(3)"], "0"),
    ],
)
def test_a_cell_run_first_gives_what_a_notebook_would(page, cells, expected):
    assert page.printed(*cells) == expected


@pytest.mark.parametrize("seed", range(40))
def test_random_notebooks_run_in_any_order_agree_with_running_from_the_top(page, seed):
    chance = random.Random(seed)
    forms = [
        "{0} = {1} + {2}", "{0} += {1}", "if {1} % 2:\n    {0} = {2} + 1", "{0} = g() + 1",
        "def g():\n    return {0} * {1}", "items.append({0})", "{0} = sum(items)",
        "items = [{0} + v for v in items]", "for {0} in range({1} % 2):\n    items[0] = {2}",
    ]  # fmt: skip
    cells = ["a, b, c, items, g = 1, 2, 3, [0], lambda: a"]
    cells += [chance.choice(forms).format(*chance.choices("abc", k=3)) for _ in range(12)]
    names, expected = {}, []
    for cell in cells:
        exec(cell, names)
        expected.append(str(eval("[a, b, c, sum(items), g()]", names)))
    for last in chance.choices(range(len(cells)), k=8):
        asked = page.printed(*cells[: last + 1], "print([a, b, c, sum(items), g()])")
        assert asked == expected[last]


def test_cells_above_run_once_and_again_when_edited(page):
    counter = "import itertools\ncount = itertools.count(1)"
    assert page.printed(counter, "x = next(count)", "x") == "1"
    assert page.printed(counter, "x = next(count)", "-x") == "-1"
    assert page.printed(counter, "x = 10 * next(count)", "x") == "20"


def test_a_run_leaves_the_values_above_as_they_were(page):
    above = "import numpy as np\nx, items, rng = np.ones(1), [], np.random.default_rng(1)"
    cell = "x *= 2\nitems.append(1)\nprint(x, items, rng.integers(10**6))"
    assert page.printed(above, cell) == page.printed(above, cell)


def test_a_name_that_was_deleted_or_comes_later_is_not_defined(page):
    assert "NameError" in page.fault("x = 1", "del x", "x")
    assert page.printed("y = 1", "later = 2\nlater") == "2"
    assert "NameError" in page.fault("later")


def test_a_fault_shows_the_readers_lines_and_none_of_ours(page):
    assert page.fault("from fdlib import FIR", "x = 1\nFIR([])") == (
        "Line 2:\n    FIR([])\nDesignError: taps is empty; give at least one value"
    )
    assert page.fault("x = 1\nif x print(x)").startswith("Line 2:\n    if x print(x)\n         ^\n")
    assert "more calls" in page.fault("def f(): f()\nf()")
    assert "SystemExit" in page.fault("raise SystemExit")
    assert "work in a notebook" in page.fault("%timeit 1")


@pytest.mark.parametrize("broken", ["x = 1 / 0", "x = ("])
def test_a_fault_in_a_cell_above_points_there(page, broken):
    fault = page.ask("y = 0", (broken, "x = 1"), "x")["fault"]
    assert (fault["cell"], "Line 1 of a cell above" in fault["text"]) == (1, True)


@pytest.mark.filterwarnings("default")
def test_a_design_warning_shows_once_in_each_run(page):
    cell = "from fdlib.errors import warn\nfor _ in range(3):\n    warn('Careful')"
    for _ in range(2):
        page.ask(cell)
        assert page.outputs == [{"type": "warning", "text": "Warning: Careful"}]


@pytest.mark.parametrize("line", ["print(n)", "print('x' * 999, end='')", "table(['a'], [[n]])"])
def test_long_output_is_cut_off_with_one_note(page, line):
    text = page.printed("from fdlib.book import table", f"for n in range(3000):\n    {line}")
    assert len(text) < 101_000
    assert [output["type"] for output in page.outputs].index("note") == len(page.outputs) - 1


def test_running_out_of_memory_asks_for_a_fresh_start(page):
    assert page.ask("raise MemoryError")["restart"]
    assert not page.ask("1 / 0")["restart"]


def test_an_explorer_keeps_the_names_of_its_own_cell(page):
    cells = ["scale = 12", EXPLORER]
    assert page.scene(*cells, setting=1) == "6"
    page.printed(*cells, "scale = 0")
    assert page.scene(*cells, setting="8") == "1.5"
    assert page.scene(*cells, setting="eight") == "n: 'eight' is not a number"


def test_a_setting_that_fails_shows_lines_only_of_code_that_the_reader_wrote(page):
    def fault(*cells):
        return page.ask(*cells, explorer=0, settings=["0"])["fault"]["text"]

    sentence = fault("scale = 1", EXPLORER)
    assert "(division by zero)" in sentence and "\n" not in sentence and "Error" not in sentence
    assert fault(("scale = 2", "scale = 1"), EXPLORER) == sentence
    assert fault("scale = 1", (EXPLORER, "")).startswith("Line 5, in shown:")


@pytest.mark.parametrize(("radius", "heard"), [("0.9", True), ("1.05", True), ("1.5", False)])
def test_listening_to_an_unstable_filter_gives_a_safe_sound_or_one_sentence(page, radius, heard):
    cell = """
from fdlib import IIR
from fdlib.book import Scene, Slider, explore, sounds
@explore("", r=Slider("r", [0.5, 0.6]))
def ringing(r):
    return Scene(sounds=lambda: {"After": IIR([], [r], 1).apply(sounds.noise())})
"""
    answer = page.ask(cell, explorer=0, settings=[radius], listen=True)
    if heard:
        assert "<audio" in answer["sounds"]
    else:
        assert "stable" in answer["fault"]["text"] and "\n" not in answer["fault"]["text"]


def test_the_books_assertion_that_an_edit_breaks_says_so(page):
    edited, checked = ("order = 6", "order = 5"), "assert order == 5\ngain = 1"
    for cells in ([edited, checked], [edited, checked, "gain"]):
        assert "no longer the book's example" in page.fault(*cells).splitlines()[0]
    assert "book's" not in page.fault("order = 6", checked)
    assert "book's" not in page.fault("order = 5", ("assert order == 7", checked))


@pytest.mark.parametrize("handler", ["ImportError", "Exception", "BaseException"])
def test_what_is_absent_is_asked_for_even_if_the_code_makes_do(page, monkeypatch, handler):
    monkeypatch.setattr(sys, "meta_path", [on_demand, *sys.meta_path])
    monkeypatch.delitem(sys.modules, "colorsys", raising=False)
    above = f"try:\n    import colorsys\n    found = True\nexcept {handler}:\n    found = False"
    assert page.ask(above, "found", absent=["colorsys", "scipy"]) == {"needs": ["colorsys"]}
    assert page.printed(above, "found") == "True"


def test_a_cell_that_is_started_again_finds_nothing_changed(page):
    above = "from fdlib.book import recordings\nnumbers = iter(range(9))"
    cell = "print(next(numbers), len(recordings.ear().samples))"
    assert page.ask(above, cell, absent=["ear.npy", "speech.npy"]) == {"needs": ["ear.npy"]}
    assert page.printed(above, cell) == "0 512"


def test_starting_loads_neither_scipy_nor_the_workbench_nor_the_exercises():
    code = "import sys, website.page.session; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"scipy", "matplotlib", "fdlib.book.workbench", "fdlib.book.practice"} & set(loaded)


@pytest.mark.parametrize(("text", "meaning"), TYPED)
def test_typed_text_is_read_or_refused(text, meaning):
    slider = Slider("Length", range(41))
    if isinstance(meaning, str):
        with pytest.raises(DesignError, match=meaning):
            slider.read(text)
    else:
        assert (slider.read(text), type(slider.read(text))) == (meaning, type(meaning))
