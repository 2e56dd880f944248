"""Every module of a release answers to its path, and no file is loaded as two modules."""

import importlib
import subprocess
import sys
from pathlib import Path

import pytest

HERE = Path(__file__).parent
PATHS = (HERE / "modules.txt").read_text(encoding="utf-8").split()  # of both releases


@pytest.mark.parametrize("path", PATHS)
def test_a_released_path_gives_the_module_that_its_file_has(path):
    module = importlib.import_module(path)
    loaded = [each for each in list(sys.modules.values()) if each.__class__ is type(sys)]
    same_file = {id(each) for each in loaded if vars(each).get("__file__") == module.__file__}
    assert same_file == {id(module)}
    assert module.__name__ == module.__spec__.name
    assert sys.modules[module.__name__] is module


@pytest.mark.parametrize(
    ("old", "new", "name"),
    [
        ("fdlib.book.bench.model", "fdlib.book.workbench.model", "Bench"),
        ("fdlib.book.figures.scene", "fdlib.figures.scene", "Panel"),
        ("fdlib.book.browser.session", "website.page.session", "Session"),
        ("fdlib.book.bench.requests", "website.page.workbench.requests", "answer"),
        ("fdlib.book.site.workbench", "website.workbench", "Workbench"),
    ],
)
def test_an_old_path_imported_first_gives_the_same_class(old, new, name, tmp_path):
    script = f"import {old} as old, {new} as new; assert old.{name} is new.{name}"
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True)


def test_a_module_that_never_was_is_not_found():
    with pytest.raises(ModuleNotFoundError, match="fdlib.book.figures.nothing"):
        importlib.import_module("fdlib.book.figures.nothing")
