"""The lines of fdlib that make a design. The workbench runs the very text that it shows.

Nothing that a reader types or opens is pasted into a line. It enters as a number that has been
read, as one of a field's choices, or as a string that `ascii` has quoted.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

from .settings import written
from .work import remembered

QUIET = "progress = None  # or print, to follow the work"


@dataclass(frozen=True)
class Script:
    """Lines that have been run, the names that they left, and the digest of any file they open.

    Examples
    --------
    >>> Script().then("import fdlib", "f = fdlib.FIR([1, 2, 1])").names["f"].length
    3
    """

    digest: bytes = b""
    lines: tuple[str, ...] = ()
    names: dict[str, Any] = field(default_factory=dict)

    def then(
        self, *lines: str, first: Callable[[], object] = lambda: None, **stand_ins: object
    ) -> "Script":
        """This script with more lines. Unless their result is remembered, `first` precedes them.

        While they run, the `stand_ins` replace names that lead outside: `open` and `progress`.
        """

        def run() -> dict[str, Any]:
            first()
            names = self.names | stand_ins
            exec("\n".join(lines), names)
            return {name: value for name, value in names.items() if name not in stand_ins}

        whole = (*self.lines, *lines)
        names = remembered((self.digest, whole), run)
        return replace(self, lines=whole, names=names)


def literal(values: Any) -> str:
    """One number or a tuple of them, in Python."""
    words = written(values).split()
    return words[0] if len(words) == 1 else f"({', '.join(words)})"


def keywords(options: dict[str, Any]) -> str:
    """The keyword arguments that end a call. No value may hold a quotation mark."""
    return "".join(f", {name}={value!a}" for name, value in options.items()).replace("'", '"')
