"""Find an exercise's check, run it on an answer, and show the verdict."""

import inspect
import re
from collections.abc import Callable
from html import escape
from importlib import import_module
from typing import Any, TypeVar

import numpy as np

from ... import arguments
from ...errors import DesignError, gathered
from ...figures.scene import Panel
from .. import output
from ..tables import grid
from .seeds import Draw, seed_text
from .verdicts import Verdict as Verdict
from .verdicts import announced

Praise = str | tuple[Any, ...]  # what a check returns: a sentence, alone or followed by panels
Check = Callable[..., Praise]
C = TypeVar("C", bound=Check)
Givens = Callable[[Draw], dict[str, Any] | tuple[Any, ...]]

EXERCISES: dict[str, Check] = {}
PROBLEMS: dict[str, tuple[Givens, Check]] = {}


class Wrong(Exception):
    """What a check raises: why the answer fails, and any panels that show it.

    Examples
    --------
    >>> print(Wrong("The length must be odd."))
    The length must be odd.
    """

    def __init__(self, message: str, *panels: Panel) -> None:
        super().__init__(message)
        self.panels = panels


def exercise(name: str) -> Callable[[C], C]:
    """Decorate the check of an exercise. It takes the answers as its arguments.

    Examples
    --------
    >>> @exercise("a square")
    ... def _(value):
    ...     if value != 49:
    ...         raise Wrong("Multiply 7 by itself.")
    ...     return "That is it."
    >>> grade("a square", 14)
    ✗ Multiply 7 by itself.
    """

    def register(check: C) -> C:
        EXERCISES[name] = check
        return check

    return register


def problem(name: str, givens: Givens) -> Callable[[C], C]:
    """Decorate the check of a problem. It takes the answers, and then the givens by keyword.

    `givens` returns them by name, or as a tuple in the order of those keywords.

    Examples
    --------
    >>> @problem("squares", lambda draw: {"n": draw.between(2, 99)})
    ... def _(value, *, n):
    ...     if value != n * n:
    ...         raise Wrong("Multiply n by itself.")
    ...     return "That is it."
    >>> task = Task("squares", 7)
    >>> task.grade(task.n**2)
    ✓ That is it.
    """

    def register(check: C) -> C:
        PROBLEMS[name] = givens, check
        return check

    return register


def load_chapter(number: int | str) -> None:
    """Register one chapter's checks."""
    import_module(f"{__package__}.chapters.chapter{number}")


def _found(name: str, among: dict[str, Any], kind: str) -> Any:
    arguments.instance("name", name, str)
    if name not in among and re.match(r"[1-9]", name):
        load_chapter(name[0])
    if name not in among:
        near = ", ".join(known for known in among if known[0] == name[:1])
        raise DesignError(f"name={name!r} is not {kind}" + (f"; try {near}" if near else ""))
    return among[name]


def grade(name: str, /, *answers: object) -> Verdict:
    """Judge an answer to one of the book's exercises, and say why it is right or wrong.

    In a notebook or a page the verdict is shown, wherever the call stands in its cell.

    Parameters
    ----------
    name : str
        The exercise's number, such as ``"3.1"``.
    *answers
        What the exercise asks for, in its order. ``...`` stands for a part not yet answered.

    Examples
    --------
    >>> grade("2.1")  # doctest: +ELLIPSIS
    ✗ Give the check these, in order: ...
    """
    return announced(_judged(_found(name, EXERCISES, "a checked exercise"), answers, {}), name)


def _asked(check: Check) -> list[str]:
    parameters = inspect.signature(check).parameters.values()
    return [p.name for p in parameters if p.kind is not p.KEYWORD_ONLY]


def _judged(check: Check, answers: tuple[object, ...], givens: dict[str, Any]) -> Verdict:
    wanted = _asked(check)
    if len(answers) != len(wanted):
        return Verdict(False, f"Give the check these, in order: {', '.join(wanted)}.")
    if blank := [name for name, answer in zip(wanted, answers, strict=True) if is_blank(answer)]:
        parts = " and ".join(filter(None, [", ".join(blank[:-1]), blank[-1]]))
        return Verdict(False, f"Not answered yet: put your {parts} in place of the dots.")
    try:
        # A wrong answer may be any filter at all, so the library's cautions about it are no news.
        with gathered(), np.errstate(all="ignore"):
            outcome = check(*answers, **givens)
    except Wrong as wrong:
        return Verdict(False, str(wrong), wrong.panels)
    except DesignError as error:
        return Verdict(False, f"The check cannot use this answer: {error}.")
    message, *panels = (outcome,) if isinstance(outcome, str) else outcome
    return Verdict(True, message, tuple(panels))


def is_blank(answer: object) -> bool:
    """Whether a starter's dots are still there."""
    if isinstance(answer, dict):
        answer = list(answer.values())
    return any(map(is_blank, answer)) if isinstance(answer, list | tuple) else answer is ...


class Task:
    """One problem for one seed; made by `homework`. Each given number is an attribute.

    Examples
    --------
    >>> Task("2A", 42).givens == Task("2A", " 042 ").givens
    True
    """

    def __init__(self, name: str, seed: int | str) -> None:
        draw, self._check = _found(name, PROBLEMS, "a problem")
        self.name, self.seed, self.asked = name, seed_text(seed), _asked(self._check)
        drawn, names = draw(Draw(name, seed)), inspect.getfullargspec(self._check).kwonlyargs
        self.givens = dict(zip(names, drawn, strict=True)) if isinstance(drawn, tuple) else drawn

    def __getattr__(self, name: str) -> Any:
        givens = vars(self).get("givens", {})
        if name in givens:
            return givens[name]
        raise AttributeError(f"this problem gives {', '.join(givens)}, and no {name}")

    def __repr__(self) -> str:
        values = ", ".join(f"{name} = {value}" for name, value in self.givens.items())
        return f"Problem {self.name}, seed {self.seed}: {values}"

    def grade(self, *answers: object) -> Verdict:
        """Judge an answer against this seed's numbers."""
        return announced(_judged(self._check, answers, self.givens), self.name, self.seed)


def homework(name: str, /, *, seed: int | str) -> Task:
    """Show the numbers of a problem for one seed, such as a student number.

    Returns
    -------
    Task
        With the numbers as attributes, and a `grade` method.

    Examples
    --------
    >>> task = homework("2A", seed="1234567")  # doctest: +ELLIPSIS
    Problem 2A, seed 1234567: ...
    """
    task = Task(name, seed)
    rows = [[f"task.{given}", str(value)] for given, value in task.givens.items()]
    html = grid("fd-table", ["given", "value"], rows, f"Your numbers, for seed {task.seed}")
    html = f'<div class="fd-givens" data-seed="{escape(task.seed)}">{html}</div>'
    output.publish({"text/plain": repr(task), "text/html": html})
    return task
