"""An exception as the reader should see it: their own lines and the message."""

import re
import traceback
from collections.abc import Sequence

from fdlib.book.explorers.explorer import failure
from fdlib.errors import DesignError

from .cells import Cell, filename
from .host import Message

CELL = re.compile(r"<cell (\d+) ")
MAX_FRAMES, MAX_TEXT = 6, 4000
DEPARTED = (
    "With your edit this is no longer the book's example, so the book's check of it fails. "
    "Reset the edited cell to bring the example back."
)
HINTS = {
    ModuleNotFoundError: "In the page you can import NumPy, SciPy, matplotlib, fdlib and Python's "
    "own modules.",
    SystemExit: "That ends the cell. Python itself is still running.",
    EOFError: "A cell in the page cannot ask for input. Put the value in the code.",
    MemoryError: "Python ran out of memory, and starts afresh. Your edits are kept.",
}


def of_a_setting(error: BaseException, cells: Sequence[Cell]) -> Message:
    """The message for an explorer's scene or sound: one sentence, if the code is the book's."""
    edited = {filename(i, c.source) for i, c in enumerate(cells) if c.source != c.original}
    passed = {frame.filename for frame in traceback.extract_tb(error.__traceback__)}
    if edited & passed and not isinstance(error, DesignError):
        return described(error, cells)
    return {"type": "error", "text": failure(error)[:MAX_TEXT], "cell": None}


def described(error: BaseException, cells: Sequence[Cell]) -> Message:
    """The message for an exception that arose while the last of these cells was asked to run."""
    here = len(cells) - 1
    report = traceback.TracebackException.from_exception(error)
    frames = [
        (int(cell[1]), frame.lineno, frame.name, frame.line or "")
        for frame in report.stack
        if (cell := CELL.match(frame.filename))
    ]
    if isinstance(error, SyntaxError) and (cell := CELL.match(error.filename or "")):
        line = (error.text or "").rstrip()
        column = (error.offset or 1) - 1 - (len(line) - len(line.lstrip()))
        pointed = f"{line.strip()}\n    {'^':>{max(column, 0) + 1}}"
        frames.append((int(cell[1]), error.lineno, "<module>", pointed))
        summary = f"{type(error).__name__}: {error.msg}"
    else:
        summary = "".join(report.format_exception_only()).strip()
        summary = summary.removeprefix(f"{type(error).__module__}.")
    lines = [
        f"Line {number}{'' if index == here else ' of a cell above'}"
        f"{'' if name == '<module>' else f', in {name}'}:\n    {text}"
        for index, number, name, text in frames
    ]
    if len(lines) > MAX_FRAMES:
        lines[2:-2] = [f"… {len(lines) - 4} more calls …"]
    if isinstance(error, AssertionError) and frames:
        books = any(frames[-1][3] in cell.original for cell in cells)
        if books and any(cell.source != cell.original for cell in cells):
            lines.insert(0, DEPARTED)
    text = "\n".join([*lines, summary[:MAX_TEXT], *_hints(error)])
    elsewhere = [index for index, *_ in frames if index != here]
    return {"type": "error", "text": text, "cell": elsewhere[-1] if elsewhere else None}


def _hints(error: BaseException) -> list[str]:
    """What differs here from a notebook, where that is the likely cause."""
    if isinstance(error, SyntaxError) and (error.text or "").lstrip().startswith(("%", "!")):
        return ["Lines that start with % or ! work in a notebook, but not in the page."]
    return [hint for kind, hint in HINTS.items() if isinstance(error, kind)]
