"""Which names a cell reads and which it binds, found without running it."""

import ast
import dis
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from types import CodeType

ANY = "*"  # stands for every name
LOADS = {"LOAD_NAME", "LOAD_GLOBAL", "LOAD_FROM_DICT_OR_GLOBALS"}
INTROSPECTION = {"dir", "eval", "exec", "globals", "locals", "vars"}
BRANCHES = (ast.If, ast.Try, ast.Match)
LOOPS = (ast.For, ast.While)
# Methods that change their object even when their result is used or shown.
CHANGING = {
    "add", "append", "clear", "discard", "extend", "fill", "insert", "pop", "remove", "reverse",
    "setdefault", "sort", "update", "set_printoptions",
    "choice", "integers", "normal", "permutation", "random", "seed", "shuffle", "standard_normal",
    "uniform",
}  # fmt: skip


@dataclass
class Names:
    """What one cell has to do with the names of the page.

    Attributes
    ----------
    reads : set
        Names that it may take from the cells above.
    binds : set
        Names that it may bind, delete, or change the object of.
    certain : set
        Those of `binds` that it binds whatever happens.
    changes : set
        Those of `binds` whose object it may change in place.
    later : dict
        For each function or class that it binds, the names that a call will look up.
    """

    reads: set[str] = field(default_factory=set)
    binds: set[str] = field(default_factory=set)
    certain: set[str] = field(default_factory=set)
    changes: set[str] = field(default_factory=set)
    later: dict[str, set[str]] = field(default_factory=dict)


@lru_cache(maxsize=1024)
def names_in(source: str) -> Names | None:
    """The names of a cell, or None if it is not valid Python."""
    found = Names()
    try:
        statements = ast.parse(source).body
        codes = [compile(ast.Module([s], []), "", "exec") for s in statements]
    except (SyntaxError, ValueError):
        return None
    for statement, code in zip(statements, codes, strict=True):
        bound, inner, known = set[str](), set[str](), set(found.certain)
        for step in dis.get_instructions(code):
            if step.opname in LOADS or step.opname == "DELETE_NAME":
                found.reads |= {step.argval} - known
            if step.opname in ("STORE_NAME", "STORE_GLOBAL", "DELETE_NAME"):
                bound.add(step.argval)
                if not isinstance(statement, BRANCHES):  # there, it may have been passed over
                    known.add(step.argval)
            if isinstance(step.argval, CodeType):
                used = set(_looked_up(step.argval))
                found.reads |= used - known - {getattr(statement, "name", "")}
                inner |= used
        if isinstance(statement, ast.ImportFrom) and statement.names[0].name == "*":
            bound.add(ANY)
        found.changes |= set(_changed(statement, last=statement is statements[-1]))
        found.binds |= bound | found.changes
        found.later |= dict.fromkeys(bound, inner)
        if not isinstance(statement, BRANCHES + LOOPS):
            found.certain |= bound
    if found.reads & INTROSPECTION:
        found.reads.add(ANY)
    return found


def _looked_up(code: CodeType) -> Iterator[str]:
    for step in dis.get_instructions(code):
        if step.opname in LOADS:
            yield step.argval
        elif isinstance(step.argval, CodeType):
            yield from _looked_up(step.argval)


def _changed(node: ast.AST, last: bool = False) -> Iterator[str]:
    """The ``x`` of ``x[0] = 1``, ``x.append(1)`` and the like, outside functions."""
    target: ast.AST | None = None
    match node:
        case ast.FunctionDef() | ast.Lambda() | ast.ClassDef():
            return
        case (
            ast.Attribute(ctx=ast.Store() | ast.Del()) | ast.Subscript(ctx=ast.Store() | ast.Del())
        ):
            target = node
        case ast.Call(func=ast.Attribute(attr=method)) if method in CHANGING:
            target = node.func
        case ast.Expr(value=ast.Call(func=ast.Attribute(value=ast.Name() as owner))) if not last:
            target = owner  # its result is dropped, so it was called for its effect
    while isinstance(target, ast.Attribute | ast.Subscript):
        target = target.value
    if isinstance(target, ast.Name):
        yield target.id
    for child in ast.iter_child_nodes(node):
        yield from _changed(child)
