"""What the browser tests and the benchmarks share."""

import contextlib
import functools
import http.server
import json
import os
import shutil
import subprocess
import sys
import threading
from pathlib import Path
from unittest import mock

import nbformat
import numpy as np
import yaml
from nbformat.v4 import new_markdown_cell, new_notebook
from playwright.sync_api import expect

from fdlib.book import Explorer, output

ROOT = Path(__file__).parents[2]
SITE = ROOT / "_build" / "html"
NOTEBOOKS = sorted((ROOT / "chapters").glob("*.ipynb"))
CHAPTERS = [path for path in NOTEBOOKS if path.stem[0].isdigit()]
BROWSER_NAMES = ("chromium", "chromium-browser", "google-chrome")
CHROMIUM = next(filter(None, map(shutil.which, BROWSER_NAMES)), None)
RUNTIME = ROOT / ".runtime"
EXPLORERS = ".fd-explorer:not([data-opening-only])"  # all but the workbench, which stores no grid
expect.set_options(timeout=120_000)


def launch(playwright):
    quiet = ["--disable-background-networking", "--disable-component-update"]
    closed = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
    return playwright.chromium.launch(executable_path=CHROMIUM, args=[*quiet, closed])


class Handler(http.server.SimpleHTTPRequestHandler):
    """Serves a folder to any origin. A name in the server's `instead` gets those bytes, or 404."""

    def do_GET(self):
        name = self.path.partition("?")[0].rpartition("/")[2]
        self.server.asked.append(name)
        if name not in self.server.instead:
            super().do_GET()
        elif self.server.instead[name] is None:
            self.send_error(404)
        else:
            self.send_response(200)
            self.end_headers()
            self.wfile.write(self.server.instead[name])

    def end_headers(self):
        self.send_header("Access-Control-Allow-Origin", "*")
        super().end_headers()

    def log_message(self, *_):
        pass


@contextlib.contextmanager
def serving(folder):
    handler = functools.partial(Handler, directory=folder)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        server.address = f"http://127.0.0.1:{server.server_port}/"
        server.instead, server.asked = {}, []
        server.handle_error = lambda *_: None  # a closed page breaks off its downloads
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()


def build(folder, *cells, runtime="none", extension="website"):
    """Build a book of one page with our configuration."""
    for name in ("package.json", "package-lock.json"):
        shutil.copy(ROOT / name, folder)
    config = yaml.safe_load((ROOT / "_config.yml").read_text())
    config["repository"] = {"url": "https://github.com/owner/name.git", "branch": "main"}
    if extension != "website":
        del config["sphinx"]["local_extensions"]
        config["sphinx"]["config"]["extensions"][-1] = extension
    (folder / "_config.yml").write_text(yaml.safe_dump(config))
    if (ROOT / "node_modules").exists():
        (folder / "node_modules").symlink_to(ROOT / "node_modules")
    (folder / "_toc.yml").write_text("format: jb-book\nroot: chapters/page\n")
    (folder / "chapters").mkdir()
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python", "language": "python"}}
    notebook = new_notebook(cells=[new_markdown_cell("# Title"), *cells], metadata=kernel)
    nbformat.write(notebook, folder / "chapters" / "page.ipynb")
    return rebuild(folder, runtime)


def rebuild(folder, runtime="none"):
    return subprocess.run(
        [Path(sys.executable).with_name("jupyter-book"), "build", "-W", folder],
        env=os.environ | {"PYTHONPATH": str(ROOT), "FDLIB_RUNTIME": str(runtime)},
        capture_output=True,
        text=True,
    )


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


def open_lesson(inner):
    """Show the lesson that holds an element, as the browser's Find does, and return the element."""
    inner.dispatch_event("beforematch", {"bubbles": True})
    return inner


def reveal(figure):
    """Scroll to a figure and wait until its scenes are drawn."""
    open_lesson(figure)
    figure.evaluate("figure => figure.scrollIntoView({behavior: 'instant'})")
    figure.page.wait_for_function("figure => figure.dataset.state", arg=figure.element_handle())


def rewrite(cell, source):
    """Click a cell's code and type other code in its place, key by key."""
    keyboard = cell.page.keyboard
    cell.locator(".fd-editor").click()
    expect(cell.locator(".cm-content")).to_be_focused()
    keyboard.press("ControlOrMeta+a")
    keyboard.press("Delete")
    for number, line in enumerate(source.split("\n")):
        if number:
            keyboard.press("Enter")
            keyboard.press("Shift+Home")  # the line is typed over the editor's own indentation
        keyboard.type(line)


def run(cell, source=None):
    """Press Run, and return the output once the run has ended."""
    if source is not None:
        rewrite(cell, source)
    cell.locator(".fd-run").click()
    expect(cell).not_to_have_attribute("data-state", "running")
    return cell.locator(".fd-output")


def type_value(figure, text, number=0):
    """Type beside a slider, and wait for the figure to answer."""
    box = figure.locator("input.fd-value").nth(number)
    box.press("ControlOrMeta+a")
    box.press("Delete")
    box.press_sequentially(text)
    box.press("Enter")
    expect(figure).to_have_attribute("aria-busy", "false")


def choose(figure, number, position):
    """Set a control of any kind to its first or its last value, from the keyboard."""
    control = figure.locator(".fd-control").nth(number)
    if control.locator("button").count():
        control.locator("button").nth(position).press("Enter")
    else:
        control.locator("[type=range], select").press("End" if position else "Home")


def serious_faults(page, within=".bd-article"):
    """What axe finds in either theme."""
    page.add_script_tag(path=ROOT / "node_modules" / "axe-core" / "axe.min.js")
    found = []
    for theme in ("light", "dark"):
        page.emulate_media(color_scheme=theme)
        page.wait_for_function("t => document.documentElement.dataset.theme == t", arg=theme)
        found += page.evaluate(
            """async ([within, theme]) => {
                for (const fade of document.getAnimations())
                    if (fade instanceof CSSTransition) fade.finish();
                const options = {resultTypes: ['violations'], preload: false};
                const {violations} = await axe.run(within, options);
                return violations.filter(v => ['serious', 'critical'].includes(v.impact))
                    .map(v => `${theme} ${v.id}: ${v.nodes[0].html}`);
            }""",
            [within, theme],
        )
    return found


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
