"""The chapters' short teaching programs, each run alone."""

import json
from functools import cache
from pathlib import Path

CHAPTERS = Path(__file__).parents[3] / "chapters"


@cache
def tagged():
    """The tag and the source of every teaching program."""
    return [
        (tag, "".join(cell["source"]))
        for path in sorted(CHAPTERS.glob("0*.ipynb"))
        for cell in json.loads(path.read_text(encoding="utf-8"))["cells"]
        for tag in cell["metadata"].get("tags", ())
        if tag.startswith(("program-", "plain-"))
    ]


def listing(tag):
    """The names that the one cell with this tag defines."""
    (source,) = [source for found, source in tagged() if found == tag]
    names = {"__name__": "__main__"}
    exec(source, names)
    return names
