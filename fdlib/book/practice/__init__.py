"""Exercises that answer back, and homework whose numbers follow from a seed.

`grade` and `homework` are what a reader calls. The rest is for writing checks, as the modules in
``chapters/`` do; ``docs/practice.md`` shows how.
"""

from .filters import as_filter, as_fir, as_stable, meets, same_response
from .grading import Praise, Task, Verdict, Wrong, exercise, grade, homework, problem
from .methods import method
from .seeds import Draw
from .values import filter_type, function, number, numbers, roots
from .words import as_words

__all__ = [
    "Draw", "Praise", "Task", "Verdict", "Wrong", "as_filter", "as_fir", "as_stable", "as_words",
    "exercise", "filter_type", "function", "grade", "homework", "meets", "method", "number",
    "numbers", "problem", "roots", "same_response",
]  # fmt: skip
