"""`fdlib.plot` in a script, a notebook and the page."""

import json
import os
import subprocess
import sys
from pathlib import Path

import nbformat
import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.figure import Figure
from nbclient import NotebookClient

import fdlib
from fdlib import FIR, IIR, DesignError, Spec, design, iir

ROOT = Path(fdlib.__file__).parents[1]
SPEC = Spec.lowpass(50, 100, ripple_db=1, attenuation_db=60, fs=48000)


@pytest.fixture(autouse=True)
def closed():
    yield
    pyplot.close("all")


def script(code):
    environment = os.environ | {"MPLBACKEND": "agg", "FDLIB_STILL": "", "DISPLAY": ""}
    return subprocess.check_output(
        [sys.executable, "-c", code], cwd=ROOT, env=environment, text=True
    )


@pytest.mark.parametrize(
    "f",
    [FIR([1]), FIR([0, 0]), FIR(np.hanning(999)), IIR([0], [1], 1), IIR([], [30], 1e-9),
     iir.notch(60, 0.1, fs=48000), iir.comb(50, 1, fs=44100)],
)  # fmt: skip
def test_the_first_axes_hold_the_gain(f):
    figure = fdlib.plot(f)
    assert isinstance(figure, Figure) and pyplot.gcf() is figure
    x, y = figure.axes[0].lines[0].get_data()
    assert (x[0], x[-1]) == (0, f.fs / 2)
    assert np.allclose(y[np.isfinite(y)], f.magnitude_db(x)[np.isfinite(y)])
    low, high = figure.axes[0].get_ylim()
    assert low < np.nanmax(y) < high
    figure.canvas.draw()


def test_a_narrow_filter_is_resolved_and_judged():
    figure = fdlib.plot(design(SPEC, "elliptic"), SPEC)
    gain, close_up, _, pulse, _ = figure.axes
    assert np.sum(gain.lines[0].get_xdata() < 100) > 50 and gain.patches and close_up.patches
    h = abs(pulse.lines[0].get_ydata())
    assert h[-100:].max() < 0.02 * h.max()
    assert "meets the specification: yes" in figure.get_supxlabel()
    with pytest.raises(DesignError, match="fs"):
        fdlib.plot(FIR([1]), SPEC)


def test_a_script_gets_figures_and_prints_no_base64(tmp_path):
    printed = script(f"""
import sys, fdlib
fdlib.plot(fdlib.FIR([1, 2, 1])).savefig({str(tmp_path / "plot.png")!r})
assert not {{"IPython", "ipywidgets"}} & set(sys.modules)
from fdlib import book
from matplotlib import pyplot
book.plot(fdlib.FIR([1, 2, 1]))
book.listen({{"tone": book.sounds.tone(440, 0.1)}})
print(len(pyplot.get_fignums()))
""")
    assert len(printed) < 200 and printed.split()[-1] == "2"
    assert (tmp_path / "plot.png").read_bytes().startswith(b"\x89PNG")


CALLS = ["fdlib.plot(f)", "fdlib.plot(f)", "figure = fdlib.plot(f)", "figure", "fdlib.plot(f);"]


def test_a_notebook_shows_it_once(monkeypatch):
    monkeypatch.delenv("MPLBACKEND", raising=False)
    sources = ["import fdlib; f = fdlib.FIR([1, 1])", *CALLS]
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, sources)))
    NotebookClient(notebook, resources={"metadata": {"path": ROOT}}).execute()
    for cell in notebook.cells[1:]:
        assert ["image/png" in output.data for output in cell.outputs] == [True], cell.source


def test_the_page_asks_for_matplotlib_and_then_shows_it_once():
    printed = script("""
import json, os, sys
from website.page import on_demand, session
sys.meta_path.insert(0, on_demand)
sent = []
os.environ["MPLBACKEND"] = "module://website.page.pyplot"
answer = session.Session(sent.append, {}).answer
request = {"cells": [["import fdlib; fdlib.plot(fdlib.FIR([1, 1]))", ""]]}
needs = json.loads(answer(json.dumps(request | {"absent": ["matplotlib"]})))["needs"][0]
print(json.dumps([needs, answer(json.dumps(request)), sum("fd-plotted" in text for text in sent)]))
""")
    assert json.loads(printed) == ["matplotlib", "{}", 1]
