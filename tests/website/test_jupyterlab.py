"""The notebook renderer in a real JupyterLab."""

import json
import os
import subprocess
import sys
import time

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook
from playwright.sync_api import expect

from fdlib.book.notebook.picture import Painter, quick_png
from tests.book.sample import EXPLORER
from tests.website.support import ROOT

# The kernel holds each update for as long as the file `hold` exists, and counts them.
CODE = """
import os, time
from fdlib.book import Explorer
from tests.book.sample import EXPLORER
calls = []
def counted(**values):
    calls.append(values)
    while os.path.exists("hold"):
        time.sleep(0.01)
    scene = EXPLORER.function(**values)
    scene.readouts["updates"] = str(len(calls))
    return scene
Explorer(counted, EXPLORER.alt, EXPLORER.sliders)
"""


@pytest.fixture
def lab(tmp_path):
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python", "language": "python"}}
    cells = [new_code_cell(CODE), new_code_cell("from fdlib.book import Workbench\nWorkbench()")]
    nbformat.write(new_notebook(cells=cells, metadata=kernel), tmp_path / "a.ipynb")
    private = ("JUPYTER_RUNTIME_DIR", "JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR")
    server = subprocess.Popen(
        [
            *(sys.executable, "-m", "jupyterlab", "--no-browser", "--allow-root", "--ip=127.0.0.1"),
            *("--expose-app-in-browser", "--LabApp.extension_manager=readonly"),
            *(
                "--LabApp.news_url=",
                "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
            ),
        ],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(ROOT)} | dict.fromkeys(private, str(tmp_path / "own")),
    )
    try:
        deadline = time.monotonic() + 120
        while not list(tmp_path.glob("own/jpserver-*-open.html")):
            assert server.poll() is None and time.monotonic() < deadline, "JupyterLab did not start"
            time.sleep(0.2)
        info = json.loads(next(tmp_path.glob("own/jpserver-*.json")).read_text())
        yield f"{info['url']}lab/tree/a.ipynb?token={info['token']}"
    finally:
        server.terminate()
        server.wait(60)


def assert_shows(explorer, length):
    expect(explorer).to_contain_text(f"delay: {(length - 1) / 2:g}")
    png = explorer.locator("img").evaluate(
        "async img => [...new Uint8Array(await (await fetch(img.src)).arrayBuffer())]"
    )
    assert bytes(png) == quick_png(Painter().paint(EXPLORER.scene(length=length)))


def test_sliders_redraw_without_flicker_or_backlog_and_the_workbench_designs(
    browser, lab, tmp_path
):
    page = browser.new_page(viewport={"width": 1400, "height": 2400})
    page.goto(lab)
    page.wait_for_function(
        "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel?.status == 'idle'",
        timeout=120_000,
    )
    page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells')")
    explorer = page.locator(".fd-live").first
    assert_shows(explorer, 5)
    image = explorer.locator("img").element_handle()

    handle = explorer.locator(".noUi-handle").first
    handle.press("ArrowRight")
    assert_shows(explorer, 6)

    (tmp_path / "hold").touch()
    track = explorer.locator(".noUi-base").first.bounding_box()
    handle.hover()
    page.mouse.down()
    page.mouse.move(track["x"] + track["width"] + 20, track["y"], steps=60)
    page.mouse.up()
    (tmp_path / "hold").unlink()
    assert_shows(explorer, 40)
    expect(explorer).to_contain_text("updates: 4")  # two before, then the first and last of 34
    assert image.evaluate("img => img.isConnected")

    handle.press("Home")
    expect(explorer).to_contain_text("length=0 must be at least 1")
    expect(explorer.locator("img")).to_be_hidden()
    explorer.locator(".fd-value input").fill("83")
    explorer.locator(".fd-value input").press("Enter")
    assert_shows(explorer, 83)
    explorer.get_by_role("button", name="Reset").click()
    assert_shows(explorer, 5)

    bench = page.locator(".fd-live").last
    expect(bench).to_contain_text("order: 5")
    bench.get_by_label("Attenuation (dB)").fill("90")
    bench.get_by_label("Attenuation (dB)").press("Enter")
    expect(bench).to_contain_text("order: 8")
    bench.get_by_role("button", name="Listen").click()
    expect(bench.locator("audio")).to_have_count(3)
    bench.get_by_text("C, bit for bit").click()
    expect(bench.get_by_text("IIR filter of order 8").nth(1)).to_be_visible()
