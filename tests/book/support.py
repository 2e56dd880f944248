"""What the browser tests and the explorer benchmark share."""

import contextlib
import json
import os
import shutil
from pathlib import Path
from unittest import mock

import numpy as np

from fdlib.book import Explorer, output

ROOT = Path(__file__).parents[2]
SITE = ROOT / "_build" / "html"
NOTEBOOKS = sorted((ROOT / "chapters").glob("*.ipynb"))
BROWSER_NAMES = ("chromium", "chromium-browser", "google-chrome")
CHROMIUM = next(filter(None, map(shutil.which, BROWSER_NAMES)), None)


def launch(playwright):
    quiet = ["--disable-background-networking", "--disable-component-update"]
    return playwright.chromium.launch(executable_path=CHROMIUM, args=quiet)


def cells(notebook):
    found = json.loads(notebook.read_text(encoding="utf-8"))["cells"]
    return [cell | {"source": "".join(cell["source"])} for cell in found]


def explorers_in(notebook):
    """Run a notebook's code in this process and return its explorers, in the order of the page."""
    shown, names = [], {"__name__": "__main__"}
    with (
        mock.patch.object(Explorer, "_ipython_display_", lambda self: shown.append(self)),
        mock.patch.object(output, "publish"),
        contextlib.redirect_stdout(None),
        mock.patch.dict(os.environ, {output.STILL_VARIABLE: "1"}),
    ):
        for cell in cells(notebook):
            if cell["cell_type"] == "code":
                exec(cell["source"], names)
    return [explorer for explorer in shown if explorer.sliders]


def reveal(figure):
    """Scroll to a figure and wait until its scenes are drawn."""
    figure.evaluate("figure => figure.scrollIntoView({behavior: 'instant'})")
    figure.page.wait_for_function("figure => figure.dataset.state", arg=figure.element_handle())


def assert_drawn(figure, scene):
    """The page shows this scene: its text exactly, and its data to 1/5000 of each axis."""
    seen = json.loads(figure.evaluate(
        """figure => JSON.stringify({
            error: figure.querySelector('.fd-error').textContent,
            text: [...figure.querySelectorAll('.fd-readout')].map(e => e.textContent),
            code: [...figure.querySelectorAll('.fd-listing:not([hidden]) pre')]
                .map(e => e.textContent),
            warnings: figure.querySelectorAll('.fd-warning').length,
            panels: [...figure.querySelectorAll('.fd-panel')].map(panel => panel.drawn),
        })"""
    ))  # fmt: skip
    assert seen["error"] == scene.error
    assert seen["text"] == [f"{name}: {value}" for name, value in scene.readouts.items()]
    assert seen["warnings"] == len(scene.warnings)
    assert seen["code"] == list(scene.listings.values())
    if scene.error:
        return
    for drawn, panel in zip(seen["panels"], scene.panels, strict=True):
        frame = panel.frame
        assert drawn["frame"]["title"] == frame.title
        for marks, series in zip(drawn["series"], panel.series, strict=True):
            for axis, limits in (("x", frame.xlim), ("y", frame.ylim)):
                np.testing.assert_allclose(
                    np.clip(np.array(marks[axis], float), *limits),
                    np.clip(getattr(series, axis), *limits),
                    rtol=1e-5,
                    atol=(limits[1] - limits[0]) / 5000,
                    err_msg=f"{frame.title}: {series.label} {axis}",
                )
