"""Scenes, sliders, tables and sounds, without a browser."""

import base64
import io
import math
import re
import wave

import numpy as np
import pytest
from PIL import Image

from fdlib import FIR, DesignError
from fdlib.book import (
    Explorer,
    Panel,
    Scene,
    Slider,
    check,
    explore,
    line,
    listen,
    output,
    sounds,
    steps,
    table,
    views,
)
from fdlib.book.notebook.live import WIDGET_TYPE, LiveView
from fdlib.book.notebook.picture import Painter, quick_png
from fdlib.book.printed import checks
from tests.book.sample import EXPLORER, MARKUP
from website.host import stored_scenes


@pytest.fixture
def shown(monkeypatch):
    bundles = []
    monkeypatch.setattr(output, "publish", lambda bundle, metadata=None: bundles.append(bundle))
    return bundles


def test_a_notebook_gets_widgets_and_a_picture_but_no_stored_scenes(shown, monkeypatch):
    monkeypatch.setattr("fdlib.book.notebook.host.get_ipython", object)
    EXPLORER._ipython_display_()
    assert set(shown[0]) == {WIDGET_TYPE, "image/png", "text/plain"}


def test_a_live_picture_keeps_the_painted_colours():
    painted = Painter().paint(EXPLORER.scene())
    sent = Image.open(io.BytesIO(quick_png(painted))).convert("RGB")
    change = np.abs(np.asarray(sent, int) - np.asarray(painted, int)).max(axis=2)
    assert np.median(change) == 0  # the paper stays white
    assert change.max() < 64  # no pixel, even where two curves cross, is off by a quarter


def test_a_reused_painter_leaves_no_trace_of_earlier_scenes():
    painter = Painter()
    other = Scene(*EXPLORER.scene().panels[::-1])
    for scene in (EXPLORER.scene(length=9), other, EXPLORER.scene(name=MARKUP), EXPLORER.scene()):
        np.testing.assert_array_equal(painter.paint(scene), Painter().paint(scene))


def test_a_fault_in_a_live_callback_is_shown_and_raised():
    explorer = Explorer(lambda n: views.taps(FIR([1 / n])), "", {"n": Slider("n", [1, 0])})
    live = LiveView(explorer, explorer.scene(), Painter())
    with pytest.raises(ZeroDivisionError):
        live.controls[0].chooser.index = 1
    assert "cannot take that setting (division by zero)" in live.view.message.value


@pytest.mark.parametrize(("states", "computed_later"), [(24, []), (25, [7])])
def test_a_small_explorer_is_computed_before_its_slider_moves(states, computed_later):
    calls, slider = [], Slider("n", range(states))

    def scene(n):
        calls.append(n)
        return Scene(readouts={"n": n})

    live = LiveView(Explorer(scene, "", {"n": slider}), Scene(), Painter())
    calls.clear()
    live.controls[0].chooser.index = 7
    assert (live.view.scene.readouts, calls) == ({"n": "7"}, computed_later)


def test_a_typed_value_redraws_on_or_off_the_grid_and_reset_undoes_it():
    live = LiveView(EXPLORER, EXPLORER.scene(), Painter())
    length, name = live.controls
    for typed, delay, index in (("83", "41", 40), ("7", "3", 7)):
        length.typed.value = typed
        assert (live.view.scene.readouts["delay"], length.chooser.index) == (delay, index)
    length.typed.value = "<b>many"
    assert "&lt;b&gt;many&#x27; is not a number" in live.view.message.value
    live.reset.click()
    assert (length.typed.value, live.view.scene.readouts["delay"]) == ("5", "2")
    assert type(name.chooser).__name__ == "Dropdown"


@pytest.mark.parametrize(
    "use",
    [range, np.zeros, np.fft.fftfreq, [0, 1, 2].__getitem__, np.ones(3).__getitem__],
    ids=["range", "shape", "length", "list", "array"],
)
def test_a_fraction_for_a_count_gets_one_sentence(use):
    sliders = {"n": Slider("Turn", [1, 2]), "gain": Slider("Gain", [0.5, 1])}
    explorer = Explorer(lambda n, gain: Scene(readouts={"n": use(n)}), "", sliders)
    assert explorer.scene(n=sliders["n"].read("1,5")).error == "Turn: type a whole number"


def test_a_fraction_is_taken_where_it_can_be_and_not_blamed_for_another_fault():
    slider = Slider("Ripple", [1, 2])
    explorer = Explorer(lambda r: Scene(readouts={"root": math.sqrt(r)}), "", {"r": slider})
    assert explorer.scene(r=2.25).readouts == {"root": "1.5"}
    with pytest.raises(ValueError):
        explorer.scene(r=-0.5)


def test_a_value_of_a_formula_is_never_called_printed(shown, monkeypatch):
    remark = {"index": 1, "expected": 5, "reason": "Another grid."}
    figures = {
        "a": {"printed": [1, 2], "tolerance": 0, "remarks": [remark]},
        "b": {"evaluated": 0.75, "tolerance": 0},
    }
    monkeypatch.setattr(checks, "printed", lambda *_: {"t": {"figures": figures}})
    check("t", a=[1, 5], b=0.75)
    check("t", b=0.75)
    assert [bundle["text/plain"] for bundle in shown] == [
        "✓ Agrees with print and the printed formulas, apart from 1 value explained (‡).",
        "✓ Agrees with the printed formulas.",
    ]
    _, in_print, ours = shown[0]["text/html"].split("<table")
    assert "0.75" not in in_print and "our value of the formula" in ours and "0.75" in ours
    with pytest.raises(AssertionError):
        check("t", a=[1, 2], b=0.75)


def test_live_text_stays_text():
    live = LiveView(EXPLORER, EXPLORER.scene(length=1), Painter())
    assert "<img" not in live.view.readouts.value
    assert "nothing to average &lt;img" in live.view.readouts.value


def test_foreign_warnings_are_not_swallowed():
    explorer = Explorer(lambda: views.signals(np.log(np.zeros(2))), "", {})
    with pytest.warns(RuntimeWarning):
        explorer.scene()


def test_a_wrong_tap_fails_its_check(shown):
    taps = np.sinc((np.arange(11) - 10) / 2) / 2  # equation 3.29, independently of the library
    check("3.6", taps=taps)
    assert 'class="fd-check"' in shown[0]["text/html"]
    for wrong in (taps[3] + 2e-5, np.nan):
        with pytest.raises(AssertionError, match=r"h\(3\)"):
            check("3.6", taps=[*taps[:3], wrong, *taps[4:]])
    with pytest.raises(AssertionError, match="10 values"):
        check("3.6", taps=taps[:10])


def test_a_misprint_shows_both_values_and_is_not_accepted(shown):
    n = np.arange(11)
    taps = np.sinc((n - 10) / 2) / 2 * np.sin(np.pi * (n + 1) / 22) ** 2
    check("3.10", taps=taps)
    assert re.search(r"0\.01329</td><td>-0\.01329.*fd-note\">†", shown[0]["text/html"])
    with pytest.raises(AssertionError):
        check("3.10", taps=np.where(n == 3, -taps, taps))


def test_a_released_keyword_keeps_its_tolerance_and_its_successor_is_tighter(shown):
    near = [0.76673380, -0.78137769]
    check("8.2", first_adder=near)
    with pytest.raises(AssertionError, match="4e-09"):
        check("8.2", H1=near)


def test_each_erratum_is_a_real_difference():
    for name, entry in checks.printed().items():
        figures = entry["figures"].items()
        as_printed = {
            key: figure.get("printed", figure.get("evaluated")) for key, figure in figures
        }
        for row in checks.compare(name, as_printed):
            assert not (row.reason or row.remark) or row.expected != row.printed, (
                f"{name}: {row.label}"
            )


def test_clips_share_one_safe_level(shown):
    listen({"loud": 1000 * sounds.tone(500), MARKUP: 100 * sounds.tone(500)})
    html = shown[0]["text/html"]
    peaks = []
    for data in re.findall('base64,([^"]+)', html):
        with wave.open(io.BytesIO(base64.b64decode(data))) as file:
            assert file.getframerate() == 8000
            peaks.append(np.frombuffer(file.readframes(10**6), "<i2").max() / 32768)
    assert peaks[0] < 0.4
    assert peaks[1] / peaks[0] == pytest.approx(0.1, rel=0.01)
    assert "<img" not in html


def test_table_text_stays_text(shown):
    table([MARKUP], [[MARKUP]], caption=MARKUP)
    assert "<img" not in shown[0]["text/html"]


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: Slider("n", [1]), "distinct"),
        (lambda: Slider("n", range(10**12)), "distinct"),
        (lambda: Slider("n", [1, 2], 3), "not among"),
        (lambda: steps(0, 1, 1e-12), "step"),
        (lambda: line([1, 2], [1, 2, 3]), "must match"),
        (lambda: Panel("", xlabel="", ylabel="", ylim=(1, 0)), "rising"),
        (lambda: views.magnitude({"a": FIR([1]), "b": FIR([1], fs=2)}), "one fs"),
        (lambda: explore("", n=Slider("n", [0, 1]))(lambda n: views.taps(FIR([1] * n))), "opens"),
        (lambda: stored_scenes(None, [Slider("n", range(50))] * 2), "coarser"),
        (lambda: listen({"x": [np.nan]}), "finite"),
        (lambda: listen({"x": [1]}, fs=1), "fs"),
        (lambda: sounds.tone(5000), "Nyquist"),
        (lambda: Scene(readouts=[1]), "dict"),
        (lambda: table(["a"], [1, 2]), "a row"),
        (lambda: views.taps(FIR([1, 2]), samples=-1), "samples"),
        (lambda: check("0.0"), "no printed values"),
    ],
)
def test_bad_input_names_its_cause(call, cause):
    with pytest.raises(DesignError, match=cause):
        call()
