"""What the workbench draws."""

import numpy as np
import pytest
from scipy import signal

from fdlib import design
from fdlib.book.workbench.fields import PANELS
from fdlib.book.workbench.panels import Plotter
from fdlib.book.workbench.settings import Settings
from tests.website.page.workbench.asking import MEASURED, SPEAKER, TELEPHONE, ask, panel
from website.page.workbench.bench import PageBench
from website.page.workbench.uploads import Upload

pytestmark = pytest.mark.filterwarnings("ignore::fdlib.DesignWarning")


@pytest.mark.parametrize("name", ["impulse", "step"])
def test_a_response_that_rounding_blows_up_does_not_hide_the_design(name):
    drawn = panel(name, fs="48000", passband="50", stopband="100", structure="direct1")
    designed, rounded = (np.nanmax(np.abs(series.y)) for series in drawn.series)
    assert designed < drawn.frame.ylim[1] < 3 * designed < rounded


def test_a_zoom_finds_a_notch_that_an_even_grid_would_miss():
    b, a = signal.iirnotch(50, 500, fs=48000)
    texts = {
        "source": "coefficients",
        "fs": "48000",
        "coefficients": f"b = {b.tolist()}\na = {a.tolist()}",
    }
    assert panel("gain", **texts).series[0].y.min() < -6
    zoomed = panel("gain", **texts, zoom_gain="49.5 50.5")
    curve = zoomed.series[0]
    assert zoomed.frame.xlim == (49.5, 50.5) and len(curve.x) > 600
    wanted = np.abs(signal.freqz(b, a, curve.x, fs=48000)[1])
    np.testing.assert_allclose(10 ** (curve.y / 20), wanted, atol=1e-6)


def test_a_logarithmic_axis_has_points_in_every_decade():
    drawn = panel("gain", axis="log", passband="5", stopband="9", bits="32")
    assert drawn.frame.xlog and drawn.frame.xlim == (1, 4000)
    assert np.histogram(drawn.series[1].x, [1, 10, 100, 1000])[0].min() > 150


def test_the_time_responses_are_scipys_and_a_long_one_keeps_its_peaks():
    sos = design(Settings({}).spec.tightened(1), "elliptic").sos
    step = panel("step", zoom_step="10 40").series[0]
    np.testing.assert_allclose(step.y, signal.sosfilt(sos, np.ones(41))[10:], atol=1e-12)
    pulse = panel("impulse", zoom_impulse="0 90000").series[0]
    assert len(pulse.x) <= 4000
    assert pulse.y.max() == pytest.approx(signal.sosfilt(sos, np.eye(99)[0]).max())


@pytest.mark.parametrize("name", PANELS)
@pytest.mark.parametrize("zoom", ["-5e6 -4e6", "9e6 1e7", "0.5 0.51 0.5 0.51"])
def test_a_zoom_far_from_the_curves_is_harmless(name, zoom):
    assert "error" not in ask("design", {f"zoom_{name}": zoom, "axis": "log"})


def test_grips_sit_on_the_corners_of_the_mask():
    reply = ask("design", TELEPHONE | {"passband": "300,  3400"})
    assert reply["texts"]["passband"] == "300 3400"
    slots = {grip["label"]: grip for grip in reply["grips"]}
    x = slots["Pass-band edge 2"]["x"]
    assert (x["field"], x["index"], x["low"], x["high"]) == ("passband", 1, 300, 3700)
    y = slots["Pass-band edge 1 and ripple"]["y"]
    floors = panel("detail", **TELEPHONE).series[0].y[1::2]
    assert (1 - y["offset"]) / y["scale"] == pytest.approx(floors.min())
    bands = ask("design", {"source": "bands", "bands": "2000 4000 0\n0 1000 1 2 1"})
    numbers = bands["texts"]["bands"].split()
    assert [numbers[grip["x"]["index"]] for grip in bands["grips"]] == ["1000", "2000"]


def test_a_fit_is_drawn_beyond_its_span():
    texts = MEASURED | {"span": "60 500"}
    bench = PageBench(Settings(texts), {"measurement": Upload("m.csv", SPEAKER)})
    assert Plotter(bench, bench.curves).gain().frame.xlim == (0, 24000)


def test_a_narrow_band_and_a_long_measurement_keep_their_peaks():
    narrow = {"kind": "bandpass", "fs": "48000", "passband": "1005 1015", "stopband": "995 1025"}
    assert panel("gain", **narrow, arithmetic="float").series[1].y.max() > -0.1
    level = np.where(np.arange(20_000) == 7777, 9, 0)
    rows = "\n".join(["Hz,dB", *(f"{1 + n},{db}" for n, db in enumerate(level))])
    texts = MEASURED | {"goal": "match", "fit": "linear_phase"}
    bench = PageBench(Settings(texts), {"measurement": Upload("m.csv", rows.encode())})
    wanted = Plotter(bench, bench.curves).gain().series[0]
    assert len(wanted.y) <= 4000 and wanted.y.max() == pytest.approx(9)
