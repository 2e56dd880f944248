"""The rules of docs/authoring.md that the notebooks' text can be held to."""

import ast
import re

import pytest

from tests.chapters.programs.listing import listing, tagged
from tests.website.support import NOTEBOOKS, cells
from website.citations import TAG, anchor, cited

PLAIN = ["spectral-factor", "bilinear", "prony", "fir-mac", "biquad"]
ALLOWED = re.compile(r"numpy|math|cmath|scipy\.(linalg|special)|scipy\.optimize\.linprog")


def prose(notebook):
    return "\n\n".join(c["source"] for c in cells(notebook) if c["cell_type"] == "markdown")


@pytest.mark.parametrize("notebook", NOTEBOOKS, ids=lambda path: path.stem)
def test_each_cited_equation_figure_and_table_bears_its_number(notebook):
    book = "\n\n".join(map(prose, NOTEBOOKS))
    numbered = {anchor("equation", number) for number in TAG.findall(book)}
    for caption in re.findall(r"^\*\*((?:Figure|Table)[^*]*)\*\*", book, re.M):
        numbered |= {name for name, *_ in cited(caption)}
    unmet = {name for name, _, _, theirs in cited(prose(notebook)) if not theirs} - numbered
    assert unmet == set()


@pytest.mark.parametrize("notebook", NOTEBOOKS, ids=lambda path: path.stem)
def test_the_teaching_text_does_not_discuss_the_transcription(notebook):
    text = "\n".join(cell["source"] for cell in cells(notebook))
    assert not re.findall(r"our\s+copy|transcription", text, re.IGNORECASE)


def test_each_program_is_written_out_once():
    wanted = [f"program-{n}" for n in range(1, 14)] + [f"plain-{name}" for name in PLAIN]
    assert sorted(tag for tag, _ in tagged()) == sorted(wanted)


@pytest.mark.parametrize(("tag", "source"), tagged(), ids=[tag for tag, _ in tagged()])
def test_a_program_runs_alone_and_without_the_library(tag, source):
    assert len(listing(tag)) > 2
    if tag not in ("program-11", "program-12", "program-13"):  # those the library writes
        for node in ast.walk(ast.parse(source)):
            if isinstance(node, ast.Import | ast.ImportFrom):
                for alias in node.names:
                    name = ".".join(filter(None, [getattr(node, "module", ""), alias.name]))
                    assert ALLOWED.match(name), name
