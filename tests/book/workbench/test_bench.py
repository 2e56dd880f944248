import numpy as np
import pytest

from fdlib import Spec, design, export, fixed
from fdlib.book import Workbench


def type_into(bench, **values):
    for name, value in values.items():
        bench.fields[name].value = value


def test_typed_values_reach_the_filter_and_the_code():
    bench = Workbench()
    type_into(
        bench, fs="48000", kind="bandpass", passband="300, 3400", stopband="100 4500", bits=20
    )
    spec = Spec.bandpass((300, 3400), (100, 4500), ripple_db=1, attenuation_db=50, fs=48000)
    assert bench.spec == spec
    assert bench.filter == design(spec.tightened(1), "elliptic")
    scene = bench._form.view.scene
    assert scene.readouts["meets the specification"] == "yes"
    python, c, *_ = scene.listings.values()
    assert c == export.c(bench.realization).code
    names, x = {}, np.random.default_rng(0).normal(size=200)
    exec(python, names)
    np.testing.assert_allclose(names["apply_filter"](x), bench.filter.apply(x), atol=1e-12)


@pytest.mark.parametrize("kind", ["highpass", "bandpass", "bandstop"])
def test_a_new_kind_starts_from_edges_that_work(kind):
    bench = Workbench()
    type_into(bench, kind=kind)
    assert bench.spec.check(bench.realization.quantized)


@pytest.mark.parametrize(
    ("field", "text", "cause"),
    [
        ("passband", "<b>1k</b>", "&lt;b&gt;1k"),
        ("passband", "", "empty"),
        ("stopband", "500", "out of order"),
        ("stopband", "9000", "Nyquist"),
        ("attenuation_db", "nan", "finite"),
        ("ripple_db", "1, 2", "real number"),
        ("fs", "0", "Sampling rate"),
    ],
)
def test_a_slip_shows_its_cause_and_can_be_undone(field, text, cause):
    bench = Workbench()
    before = bench.fields[field].value
    type_into(bench, **{field: text})
    assert cause in bench._form.view.message.value
    assert bench._form.listen.disabled
    type_into(bench, **{field: before})
    assert not bench._form.view.message.value


@pytest.mark.parametrize("fs", [100, 8000])
def test_listening_gives_three_clips_that_go_when_the_filter_changes(fs):
    bench = Workbench(Spec.lowpass(fs / 8, fs / 4, ripple_db=1, attenuation_db=40, fs=fs))
    bench._form.listen.click()
    assert bench._form.audio.value.count("<audio") == 3
    assert ("as if" in bench._form.audio.value) == (fs == 100)
    type_into(bench, bits=12)
    assert not bench._form.audio.value


def test_a_new_kind_swaps_the_edges_or_replaces_them_with_a_note():
    bench = Workbench()
    type_into(bench, passband="700", kind="highpass")
    assert (bench.spec.stopband, bench.spec.passband) == (700, 1400)
    type_into(bench, kind="bandpass")
    assert "Stop-band edges (Hz) was 700" in bench._form.table.value


def test_the_form_finds_the_fewest_bits_and_compares_the_methods():
    bench = Workbench()
    type_into(bench, structure="parallel", view="time and roots", axis="log")
    bench._form.fewest.click()
    fewest = fixed.fewest_bits(bench.filter, bench.spec, structure="parallel", running=True)
    assert bench.realization.nodes == fewest.nodes
    assert bench._form.view.scene.panels[2].frame.title == "z-plane"
    bench._form.compare.click()
    assert f"{design(bench.spec.tightened(1), 'kaiser').length} taps" in bench._form.table.value


def test_a_method_of_the_other_type_frees_the_structure():
    bench = Workbench()
    type_into(bench, structure="parallel", method="chebyshev")
    assert bench.realization.structure == "parallel"
    type_into(bench, method="kaiser")
    assert (bench.fields["structure"].value, bench._form.view.scene.error) == ("auto", "")
