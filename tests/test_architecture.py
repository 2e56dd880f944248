"""The rules of docs/library.md."""

import ast
import importlib
import inspect
import re
import subprocess
import sys
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

import fdlib
from fdlib import moved

ROOT = Path(fdlib.__file__).parent
FLOORS = {
    "errors": 0, "options": 0, "arguments": 0, "numerics": 0, "moved": 0,
    "version": 0,
    "filters": 1, "bands": 1, "report": 1, "mask": 1, "spec": 1,
    "fir": 2, "iir": 2,
    "figures": 2,
    "fixed": 3, "tms32010": 3,
    "design": 4, "comparison": 4, "equalization": 4, "export": 4, "files": 4,
    "book": 5, "plotting": 5,
}  # fmt: skip
SCIPY_FILTERING = {"sosfilt", "lfilter", "oaconvolve", "fftconvolve"}
MODULES = [path for path in sorted(ROOT.rglob("*.py")) if path != ROOT / "__init__.py"]
PAGE = sorted((ROOT.parent / "website/page").rglob("*.py"))


def syntax(path):
    """Every node of a module's syntax tree, including those that only a type checker sees."""
    return ast.walk(ast.parse(path.read_text(encoding="utf-8")))


def imported(path):
    """The full dotted name of everything that a module imports, in its functions too."""
    package = path.relative_to(ROOT.parent).parts[:-1]
    for node in syntax(path):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = list(package[: len(package) + 1 - node.level]) if node.level else []
            base += node.module.split(".") if node.module else []
            yield from ([*base, alias.name] for alias in node.names)


def public_objects():
    for name in ["fdlib", *(f"fdlib.{p.parent.name}" for p in sorted(ROOT.glob("*/__init__.py")))]:
        module = importlib.import_module(name)
        for item in module.__all__:
            value = getattr(module, item)
            if inspect.isfunction(value) or inspect.isclass(value):
                yield pytest.param(value, id=f"{name}.{item}")


def test_imports_stay_on_their_floors():
    for path in MODULES:
        floor = FLOORS[path.relative_to(ROOT).parts[0].removesuffix(".py")]
        for name in imported(path):
            if name[0] == "fdlib":
                needed = FLOORS[name[1]] if name[1:] else 5  # the package itself holds `plot`
                assert needed <= floor, f"{path} imports {'.'.join(name)}"


def test_the_library_imports_nothing_of_the_site_and_the_page_nothing_of_the_build():
    assert not [path for path in MODULES for name in imported(path) if name[0] == "website"]
    assert PAGE
    for path in PAGE:
        for name in imported(path):
            assert name[0] != "website" or name[1] == "page", path
            assert name[:3] != ["fdlib", "book", "notebook"], path


def test_no_modules_import_each_other_in_a_circle():
    parts = {path: path.relative_to(ROOT.parent).with_suffix("").parts for path in MODULES + PAGE}
    paths = {".".join(name).removesuffix(".__init__"): path for path, name in parts.items()}
    paths["fdlib"] = ROOT / "__init__.py"
    needs = {module: set() for module in paths}
    for module, path in paths.items():
        for name in imported(path):
            # The last part names either a module or something in one.
            found = [each for each in (".".join(name), ".".join(name[:-1])) if each in paths]
            needs[module].update(found[:1])
    assert "fdlib.fixed.integer.simulation" in needs["fdlib.fixed.realization"]
    TopologicalSorter(needs).prepare()  # raises a CycleError that lists the circle


def private_names(path):
    """Those that a module defines, and those that it takes from other modules and objects."""
    defined, taken = set(), set()
    for node in syntax(path):
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            defined.add(node.name)
        elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            defined.add(node.id)
        elif isinstance(node, ast.ImportFrom) and node.level:
            taken.update(alias.name for alias in node.names)
        elif isinstance(node, ast.Attribute):
            if ast.unparse(node.value) not in ("self", "cls", "super()"):
                taken.add(node.attr)
            elif isinstance(node.ctx, ast.Store):
                defined.add(node.attr)
    taken -= {"_replace", "_asdict", "_fields"}  # the public methods of a named tuple
    return defined, {name for name in taken if name.startswith("_") and not name.endswith("_")}


def test_a_private_name_is_used_only_in_the_folder_that_defines_it():
    found = {path: private_names(path) for path in MODULES + PAGE}
    ours = set().union(*(defined for defined, _ in found.values()))
    borrowed = {}
    for path, (_, taken) in found.items():
        near = (defined for other, (defined, _) in found.items() if other.parent == path.parent)
        if names := (taken & ours).difference(*near):
            borrowed[str(path.relative_to(ROOT.parent))] = names
    assert not borrowed


def test_scipy_signal_is_used_for_filtering_and_never_for_design():
    for path in MODULES:
        for name in imported(path):
            if name[:2] == ["scipy", "signal"]:
                assert name[-1] in SCIPY_FILTERING, f"{path} imports {'.'.join(name)}"


def test_scipy_is_imported_only_inside_the_functions_that_need_it():
    script = "import fdlib.book, sys; print('scipy' in sys.modules)"
    assert (
        subprocess.check_output([sys.executable, "-c", script], cwd=ROOT.parent).strip() == b"False"
    )


def test_the_core_loads_nothing_heavy():
    heavy = {"matplotlib", "IPython", "ipywidgets", "scipy.signal", "scipy.optimize"}
    script = f"import fdlib, sys; print(sorted({heavy} & set(sys.modules)))"
    loaded = subprocess.check_output([sys.executable, "-c", script], cwd=ROOT.parent, text=True)
    assert loaded.strip() == "[]"


def test_scenes_need_no_matplotlib_ipython_or_widgets():
    script = (
        "import sys; sys.modules.update(matplotlib=None, IPython=None, ipywidgets=None, PIL=None)\n"
        "from fdlib import FIR; from fdlib.book import Explorer, views\n"
        "print(len(Explorer(lambda: views.taps(FIR([1, 2])), '', {}).scene().panels))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], cwd=ROOT.parent).strip() == b"1"


@pytest.mark.parametrize(
    ("module", "name"),
    [
        ("audio", "listen"), ("bench", "Workbench"), ("checks", "check"), ("controls", "Slider"),
        ("diagrams", "diagram"), ("explorer", "explore"), ("scene", "Panel"), ("series", "stems"),
        ("tables", "table"),
    ],
)  # fmt: skip
def test_released_module_paths_lead_to_the_same_objects(module, name):
    found = importlib.import_module(f"fdlib.book.{module}")
    book = importlib.import_module("fdlib.book")
    assert getattr(found, name) is getattr(book, name)
    assert getattr(book, module) is found
    assert importlib.import_module("fdlib.book.views") is book.views


@pytest.mark.parametrize(("old", "new"), sorted(moved.HOMES.items()))
def test_a_moved_module_answers_to_its_old_path(old, new):
    package, _, name = old.rpartition(".")
    found = getattr(importlib.import_module(package), name)
    assert found is importlib.import_module(old) is importlib.import_module(new)


@pytest.mark.parametrize("value", list(public_objects()))
def test_public_names_have_an_example_and_cite_the_book(value):
    assert ">>>" in value.__doc__
    if not value.__module__.startswith(("fdlib.book", "fdlib.figures")):
        assert re.search(r"(sections?|chapters?|programs?)\s+\d", value.__doc__, re.IGNORECASE)
