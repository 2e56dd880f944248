"""What all the targets share, and the Python snippet."""

import dataclasses

import numpy as np
import pytest
from scipy import signal

from fdlib import FIR, IIR, DesignError, DesignWarning, export, fixed

TARGETS = [export.c, export.cmsis, export.python, export.tms32010]


@pytest.mark.parametrize("target", TARGETS)
@pytest.mark.parametrize(
    "name",
    ["", "2nd", "low pass", "a;b", "a\n", "../x", "_hidden", "naïve", "a*/", "int", "lambda",
     "n" * 25, None, 7],
)  # fmt: skip
def test_names_are_validated(target, name):
    with pytest.raises(DesignError, match="name="):
        target(FIR([1, 1]), name=name)


@pytest.mark.parametrize("target", TARGETS)
@pytest.mark.parametrize("value", [None, [0.5, 0.5], "filter", np.nan])
def test_only_filters_are_exported(target, value):
    with pytest.raises(DesignError, match="must be an FIR or IIR"):
        target(value)


@pytest.mark.parametrize("target", [export.c, export.cmsis, export.tms32010])
def test_the_name_of_a_structure_stays_inside_its_comment(target, lowpass):
    model = dataclasses.replace(target(lowpass).model, structure="a */ $\nb", section="<i>")
    assert "Structure: a __ __b, _i_ sections;" in target(model).code
    with pytest.raises(DesignError, match="finished realization"):
        target(model, gain=1)


@pytest.mark.parametrize("target", [export.cmsis, export.tms32010])
def test_a_filter_that_drowns_in_round_off_warns(target):
    with pytest.warns(DesignWarning, match="round-off error"), pytest.warns(match="dead band"):
        target(IIR(*signal.butter(2, 100, "high", fs=48000, output="zpk")))


def test_an_export_shows_and_saves_itself(lowpass, tmp_path):
    exported = export.c(lowpass)
    assert str(exported) == exported.code == exported.save(str(tmp_path))[0].read_text()
    assert "&lt;stdint.h&gt;" in exported._repr_html_()
    assert repr(exported).startswith("<filter.c and filter.h for <16-bit realization")
    for folder in (tmp_path / "missing", None):
        with pytest.raises(DesignError, match="folder"):
            exported.save(folder)


def test_the_python_snippet_stands_alone_and_loses_no_digit(lowpass, elliptic, rng):
    x = rng.standard_normal((50, 2))
    for f, table in ((lowpass, lowpass.taps), (elliptic, elliptic.sos)):
        code, space = export.python(f, name="tone").code, {}
        exec(code, space)
        assert "import fdlib" not in code
        assert np.array_equal(space.get("TONE_TAPS", space.get("TONE_SOS")), table)
        assert np.allclose(space["tone"](x, axis=0), f.apply(x, axis=0), rtol=0, atol=1e-14)


def test_what_the_python_snippet_refuses_or_doubts(lowpass):
    with pytest.raises(DesignError, match="reserved"):
        export.python(lowpass, name="np")
    with pytest.raises(DesignError, match="quantized"):
        export.python(fixed.realize(lowpass))
    with pytest.warns(DesignWarning, match="unstable"):
        export.python(IIR([], [2], 1))


@pytest.mark.parametrize(
    ("target", "name"),
    [(export.python, name) for name in ("random", "signal", "select", "numpy", "scipy", "fdlib")]
    + [(export.c, "stdint"), (export.c, "Math"), (export.cmsis, "string"), (export.c, "int")],
)
def test_a_name_that_would_hide_another_is_refused_for_one_that_works(target, name):
    with pytest.raises(DesignError, match=f"name='{name}'") as caught:
        target(FIR([0.5, 0.25]), name=name)
    assert caught.value.arguments == ("name",)
    (option,) = caught.value.remedy.options
    assert option["name"] in target(FIR([0.5, 0.25]), **option).code
