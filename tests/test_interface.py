"""What an editor can see: result types, the names that options take, and every argument."""

import importlib
import inspect
import re
import typing
from pathlib import Path

import numpy as np
import pytest
from mypy import api

import fdlib
from fdlib import export, fixed, iir, options
from fdlib.fixed.structures.catalogue import FIR_STRUCTURES, IIR_STRUCTURES

ROOT = Path(fdlib.__file__).parent
# Here the caller invents the names: those of an explorer's sliders, or of a printed table's rows.
INVENTED = {"explore", "Explorer.scene", "Workbench.scene", "check"}
# These have a default, but take any text.
FREE_TEXT = {"name", "label", "caption", "folder", "caveat", "what", "seed"}


def public_functions():
    """Every function, class and method that some `__all__` offers."""
    found = {}
    for path in sorted(ROOT.rglob("*.py")):
        if "\n__all__" not in path.read_text(encoding="utf-8"):
            continue
        parts = path.relative_to(ROOT.parent).with_suffix("").parts
        module = importlib.import_module(".".join(parts).removesuffix(".__init__"))
        for name in module.__all__:
            value = getattr(module, name)
            if inspect.isclass(value) and not issubclass(value, Exception):
                methods = inspect.getmembers(value, inspect.isroutine)
                found |= {f: f"{name}.{short}" for short, f in methods if ours(short, f)}
            elif not inspect.isfunction(value):
                continue
            found[value] = name
    return found


def ours(name, method):
    return name[0] != "_" and (getattr(method, "__module__", None) or "").startswith("fdlib")


def parameters():
    for function, name in public_functions().items():
        for parameter in inspect.signature(function).parameters.values():
            yield function, name, parameter


def names_of(annotation):
    """The strings that a type allows, if it is or holds a `Literal`."""
    inner = typing.get_args(annotation)
    if typing.get_origin(annotation) is typing.Literal:
        return {name for name in inner if isinstance(name, str)}
    return set().union(*map(names_of, inner))


def test_the_walk_reaches_every_package():
    assert {"realize", "Spec.lowpass", "remez", "cmsis", "assemble", "decibels"} <= set(
        public_functions().values()
    )


def test_no_function_hides_its_arguments():
    hiding = {name for _, name, p in parameters() if p.kind is p.VAR_KEYWORD}
    assert hiding == INVENTED


def test_a_named_option_is_a_literal_that_holds_its_default_and_the_documented_names():
    untyped = set()
    for function, name, p in parameters():
        listed = re.search(rf"^ +{p.name} : .*?\{{(.*?)\}}", function.__doc__ or "", re.MULTILINE)
        names = set(re.findall(r'"(.+?)"', listed[1])) if listed else set()
        if isinstance(p.default, str) and p.name not in FREE_TEXT and p.default != "custom":
            names.add(p.default)
        if not names <= names_of(p.annotation):
            untyped.add(f"{name}.{p.name}")
    assert not untyped


def test_fewest_bits_takes_the_options_of_realize():
    first, second = (
        [(p.name, p.default, names_of(p.annotation)) for p in signature.parameters.values()][2:]
        for signature in map(inspect.signature, (fixed.fewest_bits, fixed.realize))
    )
    assert first == [("running", False, set()), *second]


@pytest.mark.parametrize("exporter", [export.c, export.tms32010])
def test_an_exporter_takes_the_options_of_realize(exporter):
    ours, its = (inspect.signature(f).parameters.values() for f in (exporter, fixed.realize))
    wanted = [(p.name, p.annotation) for p in its][1:]
    assert [(p.name, p.annotation) for p in ours][-len(wanted) :] == wanted


def test_the_typed_options_are_those_of_realize():
    _, *parameters = inspect.signature(fixed.realize).parameters.values()
    assert options.Realizing.__annotations__ == {p.name: p.annotation for p in parameters}


def test_a_misspelt_option_is_refused():
    f, spec = iir.butterworth(2, 0.1), fdlib.Spec("lowpass", 0.05, 0.4, 1, 20)
    for function, given in (
        (export.c, [f]),
        (export.tms32010, [f]),
        (fixed.fewest_bits, [f, spec]),
    ):
        with pytest.raises(TypeError, match="structur"):
            function(*given, structur="direct")
    with pytest.raises(TypeError, match="bits"):
        fixed.fewest_bits(f, spec, bits=8)


def test_the_type_of_structure_names_the_catalogue():
    assert names_of(options.Structure) == {"auto", *FIR_STRUCTURES, *IIR_STRUCTURES}


@pytest.mark.parametrize(
    "name", sorted(names_of(inspect.signature(fixed.pole_grid).parameters["structure"].annotation))
)
def test_realize_puts_its_poles_on_the_grid_of_the_same_name(name):
    # The coefficients of a direct form reach 2, so the grid of a1 / 2 is one bit finer.
    words = {"bits": 8, "fraction_bits": 5, "binary_point": "shared", "scaling": "none"}
    f = iir.butterworth(2, 0.11)
    pole = fixed.realize(f, structure=name, check_dead_band=False, **words).quantized.poles[0]
    assert np.abs(fixed.pole_grid(7, structure=name) - pole).min() < 1e-12


PROGRAM = """
from fdlib import FIR, IIR, Spec, design, fixed
spec = Spec.lowpass(0.1, 0.2, ripple_db=1, attenuation_db=40)
reveal_type(design(spec, "elliptic"))
reveal_type(design(spec, "butterworth", order=9))
reveal_type(design(spec, "kaiser"))
reveal_type(design(spec, "equiripple", length=31))
reveal_type(design(spec, "minimum_phase"))
recursive: IIR = design(spec, "chebyshev")
finite: FIR = design(spec, "kaiser")
design(spec, "eliptic")
design(spec, "elliptic", length=5)
fixed.realize(recursive, rounding="nearest")
fixed.fewest_bits(finite, spec, structur="direct")
"""


def test_mypy_knows_what_design_returns_and_catches_slips(monkeypatch, tmp_path):
    monkeypatch.chdir(ROOT.parent)
    (path := tmp_path / "program.py").write_text(PROGRAM)
    report = api.run([str(path)])[0]
    revealed = re.findall(r'Revealed type is "(?:[\w.]+\.)?(\w+)"', report)
    assert revealed == ["ClassicalIIR", "ClassicalIIR", "KaiserFIR", "EquirippleFIR", "FIR"]
    assert sorted(set(re.findall(r"program.py:(\d+): error", report))) == ["11", "13", "14"]
