"""Run any cell of a page first, with the result that it would give in a notebook run from the top.

A cell gets each name from the last cell above that binds it. Those cells run unseen, and their
results are kept. All cells share one dictionary of globals, refilled before each runs, so that a
function looks its names up where it is called, as in a notebook.
"""

import ast
import copy
import linecache
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from fdlib.book.explorers.explorer import Explorer

from .host import PageHost
from .names import ANY, Names, names_in

KEPT = 3  # results of one cell: the book's, the reader's, and one that a figure may still show
MISSING = object()


class Cell(NamedTuple):
    """A cell as it now stands, and as the book has it."""

    source: str
    original: str

    @property
    def names(self) -> Names:
        """A cell that does not parse keeps the book's names, so that its fault is reported."""
        return names_in(self.source) or names_in(self.original) or Names()


@dataclass(eq=False)
class Result:
    """What a cell left behind."""

    namespace: dict[str, Any]
    made: set[str]  # the names that it bound, deleted or changed
    explorers: list[Explorer]


def filename(index: int, source: str) -> str:
    """The name under which a cell's lines appear in a traceback."""
    return f"<cell {index} {hash(source):x}>"


class Runner:
    """Runs the cells of one page."""

    def __init__(self, host: PageHost, namespace: dict[str, Any]) -> None:
        self.host, self.namespace = host, namespace
        self._results: dict[int, dict[object, Result]] = {}

    def result(self, cells: Sequence[Cell], *, show: bool) -> Result:
        """The result of the last cell. To show its output, it is run afresh."""
        return self._result(cells, len(cells) - 1, show, {})

    def enter(self, namespace: dict[str, Any]) -> None:
        """Make these the globals of every function that a cell has defined."""
        self.namespace.clear()
        self.namespace.update(namespace, __name__="__main__", display=self.host.display)
        self.namespace.pop("__warningregistry__", None)  # so each run gives its warnings afresh

    def forget(self) -> None:
        """Let go of every result."""
        self._results.clear()
        self.namespace.clear()

    def _result(
        self, cells: Sequence[Cell], index: int, show: bool, settled: dict[int, Result]
    ) -> Result:
        if index not in settled:
            givers = self._givers(cells, index, settled)
            key = (cells[index].source, frozenset(givers.items()))
            kept = self._results.setdefault(index, {})
            result = kept.pop(key, None)
            if show or result is None:
                inputs = _inputs(givers, settled, cells[index].names)
                with self.host.showing(show) as explorers:
                    made = self._execute(cells[index], index, inputs)
                result = Result(dict(self.namespace), made, explorers)
            settled[index] = kept[key] = result
            if len(kept) > KEPT:
                del kept[next(iter(kept))]
        return settled[index]

    def _givers(
        self, cells: Sequence[Cell], index: int, settled: dict[int, Result]
    ) -> dict[str, Result]:
        """For each name that a cell needs, the result that holds its last binding above."""
        above = [cell.names for cell in cells[:index]]
        needed = set(cells[index].names.reads)
        if ANY in needed:
            needed = needed.union(*(names.binds for names in above))
        givers: dict[str, Result] = {}
        waiting = sorted(needed)
        for name in waiting:  # it grows by the names that the needed functions look up
            for at in reversed(range(index)):
                if name in above[at].binds or ANY in above[at].binds:
                    result = self._result(cells, at, False, settled)
                    if name in result.made or name == ANY:
                        givers[name] = result
                        waiting += sorted(above[at].later.get(name, set()) - set(waiting))
                        break
        return givers

    def _execute(self, cell: Cell, index: int, inputs: dict[str, Any]) -> set[str]:
        self.enter(inputs)
        name, lines = filename(index, cell.source), cell.source.splitlines(keepends=True)
        linecache.cache[name] = (len(cell.source), None, lines, name)
        body = ast.parse(cell.source, name).body
        last = body[-1] if body and not cell.source.rstrip().endswith(";") else None
        shown = last.value if isinstance(last, ast.Expr) else None
        exec(compile(ast.Module(body[:-1] if shown else body, []), name, "exec"), self.namespace)
        value = shown and eval(compile(ast.Expression(shown), name, "eval"), self.namespace)
        if value is not None:
            self.host.display(value)
        # A name bound again to the very same object, such as a module, cannot be seen to change.
        names, now = cell.names, self.namespace
        changed = {n for n in {*inputs, *now} if now.get(n, MISSING) is not inputs.get(n, MISSING)}
        return changed | (names.changes & set(now)) | (names.certain & set(now))


def _inputs(givers: dict[str, Result], settled: dict[int, Result], names: Names) -> dict[str, Any]:
    """The globals that a cell starts with."""
    inputs: dict[str, Any] = {}
    for _, result in sorted(settled.items()):  # what its functions reach by another name
        if result in givers.values():
            inputs |= {k: v for k, v in result.namespace.items() if k not in names.binds}
    copies: dict[int, Any] = {}
    for name, result in givers.items():
        value = result.namespace.get(name, MISSING)
        if value is MISSING:
            inputs.pop(name, None)
        else:
            inputs[name] = copies.setdefault(id(value), _own(value))
    return inputs


def _own(value: Any) -> Any:
    """A copy of what a cell could change, so that running it twice gives the same twice."""
    if isinstance(value, np.random.Generator):
        return copy.deepcopy(value)
    changeable = isinstance(value, np.ndarray) and value.flags.writeable
    return copy.copy(value) if changeable or type(value) in (list, dict, set) else value
