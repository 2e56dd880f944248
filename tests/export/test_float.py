"""Portable single-precision C, and the model that rounds as it does."""

import pickle
import platform
from pathlib import Path

import numpy as np
import pytest
from scipy import signal

from fdlib import FIR, IIR, DesignError, DesignWarning, export, fixed, iir

BUILDS = ["", "-O2 -std=gnu11"]  # outside strict C, gcc may fuse sums and keep excess precision
if platform.machine() == "x86_64" and platform.system() == "Linux":
    BUILDS.append("-O2 -std=gnu11 -mfpmath=387")
    BUILDS += ["-O2 -std=gnu11 -mfma"] * (" fma " in Path("/proc/cpuinfo").read_text())


@pytest.fixture(scope="module")
def exports():
    rng = np.random.default_rng(3)
    filters = [FIR(rng.standard_normal(n)) for n in (1, 2, 8, 9, 40)]
    filters += [FIR([0]), FIR([0, -1, 1]), FIR(np.sinc(np.arange(-15, 16) / 2).round(9))]
    filters += [IIR([], [], 2), IIR([], [0, 0.9999], 1e-4), iir.notch(50, 1, fs=48000)]
    filters.append(iir.butterworth(3, 0.4999, kind="highpass"))
    for order in range(1, 9):
        edge, kind = 10 ** rng.uniform(-5, -0.5), rng.choice(["low", "high"])
        filters.append(IIR(*signal.ellip(order, 0.5, 60, edge, kind, output="zpk")))
    filters.append(iir.butterworth(4, 200, fs=48000))
    return [
        export.c(f, name=f"f{k}", format="float", self_test=True) for k, f in enumerate(filters)
    ]


@pytest.mark.parametrize("options", BUILDS)
def test_the_model_equals_the_compiled_code(compile_and_run, exports, rng, options):
    assert {e.model.section for e in exports} == {
        None,
        "transposed",
        "minimum_noise",
        "compensated",
    }
    x = rng.standard_normal(300).astype(np.float32)
    source = "#include <stdio.h>\n" + "".join(e.code for e in exports)
    source += "int main(void) {\nfloat x[300], y[300];\nif (!fread(x, 4, 300, stdin)) return 1;\n"
    for k in range(len(exports)):
        source += f"""f{k}_state s{k};\nf{k}_reset(&s{k});\ny[0] = f{k}_step(&s{k}, x[0]);
f{k}_run(&s{k}, x + 1, y + 1, 299);\nfwrite(y, 4, 300, stdout);
if (f{k}_self_test()) return 2;\n"""
    output = compile_and_run({"all.c": source + "}\n"}, x.tobytes(), options)
    for y, exported in zip(
        np.frombuffer(output, np.float32).reshape(-1, 300), exports, strict=True
    ):
        assert y.tolist() == exported.model.run(x).tolist(), exported.model


@pytest.mark.parametrize(("order", "edge"), [(1, 0.5), (2, 10), (2, 2), (3, 20), (6, 10), (4, 900)])
def test_a_low_pass_settles_on_its_input(order, edge):
    f = IIR.from_sos(signal.butter(order, edge, fs=48000, output="sos"), fs=48000)
    exported = export.c(f, format="float")
    x = np.full(int(48000 / edge * (1 + order)), 0.7)
    assert abs(exported.model.apply(x) - f.apply(x)).max() < exported.model.error < 1e-4
    assert exported.model.apply(x[:9], settled=True) == pytest.approx(0.7, rel=1e-4)
    assert ("biquads would be too inaccurate" in exported.code) == (edge < 900)


def test_the_model_is_a_filter_like_any_other(elliptic, lowpass, rng):
    x = rng.standard_normal((40, 2))
    for f in (elliptic, lowpass):
        model = pickle.loads(pickle.dumps(export.c(f, format="float").model))
        y, stream = model.apply(x, axis=0), model.start()
        assert isinstance(model, type(f)) and np.allclose(y, f.apply(x, axis=0), atol=1e-5)
        assert [*stream.run(x[:3, 1]), *stream.run(x[3:, 1])] == y[:, 1].tolist()
        assert np.array_equal(model.apply(x @ [1, 1j]), y @ [1, 1j])


def test_what_is_refused_or_doubted(elliptic):
    for given, options, cause in [
        (elliptic, {"bits": 16}, "does not apply"),
        (fixed.realize(elliptic), {}, "realization"),
        (FIR([1e60]), {}, "single precision"),
    ]:
        with pytest.raises(DesignError, match=cause):
            export.c(given, format="float", **options)
    with pytest.raises(DesignError, match="format"):
        export.c(elliptic, format="double")
    with pytest.warns(DesignWarning, match="unstable"):
        model = export.c(IIR([], [2], 1), format="float").model
    with pytest.raises(DesignError, match="overflowed"):
        model.run(np.ones(200))
