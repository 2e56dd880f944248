"""Keep old module paths, such as ``fdlib.fixed.nodes``, leading to where the modules now are.

Pickles name the module of each class, and programs may import from any module. When a package has
moved, so has every module in it. Those that went to the folder ``website`` are found in a clone.
"""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from importlib.util import find_spec, resolve_name
from pathlib import Path
from types import ModuleType

HOMES: dict[str, str] = {}  # from the full old path to the full new one


def forward(package: str, **homes: str) -> None:
    """Let ``package.name`` be imported, or read as an attribute, for each ``name=home``.

    A home is written as in a relative import in the package's ``__init__``: ``".room.name"``.
    """
    HOMES.update({f"{package}.{name}": resolve_name(home, package) for name, home in homes.items()})

    def find(name: str) -> ModuleType:
        if f"{package}.{name}" not in HOMES:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        return import_module(f"{package}.{name}")

    vars(sys.modules[package])["__getattr__"] = find


def defer(package: str, **modules: list[str]) -> None:
    """After `forward`, load each ``module=names`` only when it or one of them is asked for."""
    space = vars(sys.modules[package])
    homes = {name: module for module, names in modules.items() for name in (module, *names)}
    otherwise = space["__getattr__"]

    def find(name: str) -> object:
        if name not in homes:
            return otherwise(name)
        module = import_module(f"{package}.{homes[name]}")
        return module if name in modules else getattr(module, name)

    space.update(__getattr__=find, __dir__=lambda: sorted({*space, *homes}))


def _reach_website(name: str) -> None:
    """Let ``website`` be imported, from the clone that holds fdlib or the working directory."""
    roots = [r for r in (Path(__file__).parents[1], Path.cwd()) if (r / "website/page").is_dir()]
    if not roots:
        raise ModuleNotFoundError(
            f"{name} is part of the site, in the folder website/ of fdlib's repository, which is "
            "not installed with the library; run this in a clone"
        )
    if str(roots[0]) not in sys.path:
        sys.path.append(str(roots[0]))


def _home(name: str) -> str | None:
    """Where a module now is, if it or a package above it has moved."""
    package, dot, last = name.rpartition(".")
    if name in HOMES or not dot:
        return HOMES.get(name)
    above = _home(package)
    return above and f"{above}.{last}"


class _Forwarder(MetaPathFinder, Loader):
    """Answers an import of an old path with the module itself, loading it only then."""

    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        home = _home(name)
        if home and home.startswith("website"):
            _reach_website(name)
        return ModuleSpec(name, self) if home and find_spec(home) else None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(str(_home(module.__name__)))


# First, or Python's own finder would load the files of a moved package again, as other modules.
sys.meta_path.insert(0, _Forwarder())
