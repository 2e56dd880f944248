"""The public surface of `fdlib` as plain data, and what one surface has lost from another.

To record a release, run this file with that release first on the path:

    PYTHONPATH=path/to/release python tests/released/surface.py > tests/released/COMMIT.jsonl
"""

import dataclasses
import importlib
import inspect
import json
import re

MODULES = [
    "fdlib", "fdlib.fir", "fdlib.iir", "fdlib.fixed", "fdlib.export", "fdlib.tms32010",
    "fdlib.filters", "fdlib.book", "fdlib.book.views", "fdlib.book.sounds",
    "fdlib.files", "fdlib.book.practice", "fdlib.book.workbench",
]  # fmt: skip
POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")


def parameters(function):
    """The name, kind and default of each parameter. A required one has the default None."""
    try:
        found = inspect.signature(function).parameters.values()
    except ValueError:  # the constructor of an exception
        return []
    return [
        [p.name, p.kind.name, None if p.default is p.empty else _shown(p.default)] for p in found
    ]


def _shown(value):
    return re.sub(r" at 0x\w+", "", repr(value))


def _members(cls):
    """What the library's own classes define: methods, properties, fields and special methods."""
    for base in cls.__mro__:
        if base.__module__.startswith("fdlib"):
            names = {*vars(base), *vars(base).get("__annotations__", ())}
            yield from (n for n in names if not n.startswith("_"))
            special = (n for n in names if n.startswith("__") and n != "__post_init__")
            yield from (n for n in special if inspect.isfunction(vars(base).get(n)))
            yield from _assigned(base)


def _assigned(cls):
    """The attributes that a plain class sets on its instances."""
    if dataclasses.is_dataclass(cls):
        return []
    targets = re.findall(r"^ +(self\..*?) = ", inspect.getsource(cls), re.MULTILINE)
    return re.findall(r"self\.([a-zA-Z]\w*)(?:$|[,:])", ",".join(targets))


def surface():
    """Each dotted name, with its parameters if it can be called and None if not."""
    found = {}
    for path in MODULES:
        module = importlib.import_module(path)
        for short in module.__all__:
            name, value = f"{path}.{short}", getattr(module, short)
            found[name] = parameters(value) if callable(value) else None
            for member in sorted(set(_members(value))) if inspect.isclass(value) else ():
                item = getattr(value, member, None)
                if not member.startswith("__"):
                    found[f"{name}.{member}"] = parameters(item) if callable(item) else None
                elif member in ("__call__", "__len__", "__iter__", "__getitem__", "__array__"):
                    found[f"{name}.{member}"] = parameters(item)
    return found


def losses(old, new):
    """Each way in which a call that fits the parameters `old` would not fit `new`."""
    now = {name: (place, kind, default) for place, (name, kind, default) in enumerate(new)}
    kinds = {kind for _, kind, _ in new}
    for place, (name, kind, default) in enumerate(old):
        if kind.startswith("VAR_"):
            if kind not in kinds:
                yield f"{'*' if kind == 'VAR_POSITIONAL' else '**'}{name} is gone"
        elif name not in now:
            yield f"{name} is gone"
        elif now[name][1] not in (kind, "POSITIONAL_OR_KEYWORD"):
            yield f"{name} has become {now[name][1]}"
        elif kind in POSITIONAL and now[name][0] != place:
            yield f"{name} has moved"
        elif default is not None and now[name][2] != default:
            yield f"{name}={default} has become {now[name][2]}"
    before = {name for name, _, _ in old}
    for name, kind, default in new:
        if name not in before and default is None and not kind.startswith("VAR_"):
            yield f"{name} is new and required"


if __name__ == "__main__":
    for entry in surface().items():
        print(json.dumps(entry))
