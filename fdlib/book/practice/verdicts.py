"""A verdict, and how it comes to be shown once in the cell that asked for it."""

from dataclasses import dataclass, field, replace
from html import escape

from ...figures.scene import Panel
from .. import output
from ..explorers.explorer import show

# The running cell's verdicts that are not yet shown, and what the cell has done with each.
_waiting: dict[int, tuple["Verdict", set[str]]] = {}


@dataclass(frozen=True, repr=False)
class Verdict:
    """The outcome of a check: true if it passed. It knows the exercise's name, and any seed.

    Examples
    --------
    >>> verdict = Verdict(False, "The sign is wrong.")
    >>> verdict, bool(verdict)
    (✗ The sign is wrong., False)
    """

    passed: bool
    message: str
    panels: tuple[Panel, ...] = ()
    name: str = field(default="", compare=False)
    seed: str = field(default="", compare=False)

    def __bool__(self) -> bool:
        self._note("tested")
        return self.passed

    def __repr__(self) -> str:
        return f"{'✓' if self.passed else '✗'} {self.message}"

    def __str__(self) -> str:
        self._note("printed")
        return repr(self)

    def _note(self, use: str) -> None:
        if id(self) in _waiting:
            _waiting[id(self)][1].add(use)

    def _ipython_display_(self) -> None:
        _waiting.pop(id(self), None)
        _show_waiting()
        self._show(printed=False, panels=True)

    def _show(self, *, printed: bool, panels: bool) -> None:
        color = "#009e73" if self.passed else "#d55e00"
        data = {"passed": str(self.passed).lower(), "name": self.name, "seed": self.seed}
        marks = " ".join(f'data-{key}="{escape(value)}"' for key, value in data.items() if value)
        html = (
            f'<p class="fd-verdict tex2jax_ignore" {marks} role="status" '
            f'style="border-left:4px solid {color};padding:.3em .8em">{escape(repr(self))}</p>'
        )
        # A page counts a verdict by its markup, and removes the printed copy itself.
        if output.chosen or not printed:
            output.publish({"text/plain": "" if printed else repr(self), "text/html": html})
        if panels and self.panels:
            show(*self.panels, alt=f"Your answer. {self.message}")


def announced(verdict: Verdict, name: str, seed: str = "") -> Verdict:
    """The verdict with its name and seed. Unless its cell shows it, the cell's end will."""
    named = replace(verdict, name=name, seed=seed)
    if output.at_end_of_cell(_show_waiting):
        _waiting[id(named)] = named, set()
    return named


def _show_waiting() -> None:
    """Only the last is drawn, so that a loop stays quick, and not if it passed an `assert`."""
    while _waiting:
        verdict, uses = _waiting.pop(next(iter(_waiting)))
        settled = verdict.passed and "tested" in uses
        verdict._show(printed="printed" in uses, panels=not (_waiting or settled))
