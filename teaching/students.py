"""The chapters as they are handed out: no solutions, and no outputs."""

from pathlib import Path

import nbformat
from nbconvert.preprocessors import ClearOutputPreprocessor, TagRemovePreprocessor

from fdlib.files import storage

CHAPTERS = Path(__file__).parents[1] / "chapters"


def write(folder: Path) -> list[Path]:
    """Write the nine notebooks into a folder that holds none of them yet: all, or none."""
    sources = sorted(CHAPTERS.glob("0*.ipynb"))
    targets = [folder / source.name for source in sources]
    if taken := [path for path in targets if path.exists()]:
        raise ValueError(f"{taken[0]} exists, and may hold someone's work; choose another folder")
    folder.mkdir(parents=True, exist_ok=True)
    steps = [TagRemovePreprocessor(remove_cell_tags={"solution"}), ClearOutputPreprocessor()]
    contents = {}
    for source, target in zip(sources, targets, strict=True):
        notebook = nbformat.read(source, 4)
        for step in steps:
            notebook, _ = step.preprocess(notebook, {})
        contents[target] = f"{nbformat.writes(notebook)}\n".encode()
    storage.replace(contents)
    return targets
