"""Chapter 9's voice, from its mask to compiled C, by the notebook's own cells."""

import os
import shutil

import numpy as np
import pytest

from tests.website.support import CHAPTERS, cells

STEPS = ["cell-1", "voice-mask", "voice-export", "voice-model", "voice-compiled"]


def run_cells():
    sources, names = {cell["id"]: cell["source"] for cell in cells(CHAPTERS[8])}, {}
    for step in STEPS:
        exec(sources[step], names)
    return names


@pytest.fixture(scope="module")
def names():
    if not (shutil.which("gcc") or shutil.which("cc")):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("no C compiler")
    return run_cells()


def test_the_compiled_code_gives_the_models_output_which_has_lost_the_whistle(names):
    assert names["outcome"] == "Compiled: all 27000 outputs equal the model's."
    window = np.blackman(27_000)
    before, after = (abs(np.fft.rfft(window * names[x])) for x in ("words_in", "restored"))
    whistle, vowel = before.argmax(), before[:5000].argmax()
    assert whistle * 16_000 / 27_000 == pytest.approx(5000, abs=1)
    assert 20 * np.log10(after[whistle] / before[whistle]) < -55
    assert abs(20 * np.log10(after[vowel] / before[vowel])) < 0.26


def test_compiled_code_that_differs_from_the_model_is_caught(names, monkeypatch):
    monkeypatch.setitem(names, "MAIN", names["MAIN"].replace("(int16_t)x", "(int16_t)(x + 9)"))
    with pytest.raises(AssertionError, match="differs from its model"):
        names["compile_and_compare"](names["voice_code"], names["words_in"])


def test_without_a_compiler_the_cells_run_and_say_so(monkeypatch, capsys):
    monkeypatch.setattr(shutil, "which", lambda name: None)
    assert run_cells()["outcome"].startswith("Not compiled")
    assert "ompiled" not in capsys.readouterr().out
