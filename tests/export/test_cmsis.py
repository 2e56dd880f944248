import os
import re
import warnings

import numpy as np
import pytest
from scipy import signal

from fdlib import FIR, IIR, DesignError, DesignWarning, export, fixed

pytestmark = pytest.mark.filterwarnings("ignore:dead band")  # many of these are meant to be poor

LOPSIDED = FIR([0.9, -0.4, 0.3, 0.2, -0.05])
RECURSIVE = {
    "first order": IIR([-1], [0.5], 0.25),
    "narrow": IIR(*signal.butter(2, 0.02, output="zpk")),
    "high-pass": IIR(*signal.cheby1(5, 1, 0.2, "high", output="zpk")),
    "band-pass": IIR(*signal.ellip(4, 0.5, 50, [0.3, 0.4], "band", output="zpk")),
    "delayed": IIR([], [0.5j, -0.5j, 0.3], 0.5),
}


def below_comment(exported):
    return exported.code.partition("*/")[2]


@pytest.fixture
def arm():
    """Run the table and the arguments found in the generated text through Arm's own library."""
    if os.environ.get("CI"):
        import cmsisdsp as dsp
    else:
        dsp = pytest.importorskip("cmsisdsp")

    def run(tables, x):
        code = tables.code
        family, suffix, count, last = re.search(
            r"(\w+)_init_(\w+)\(&s->instance, (\d+), \w+, s->history(?:, (\d+))?\)", code
        ).groups()
        kind = {"q15": np.int16, "q31": np.int32, "f32": np.float32}[suffix]
        text = re.search(r"_coefficients\[\d+\] = \{(.*?)\}", code, re.DOTALL)[1]
        table = np.array([float(word.strip(",f")) for word in text.split()], kind)
        table, padding = np.split(table, [len(tables.coefficients)])
        assert (table == tables.coefficients).all() and not padding.any()
        instance = getattr(dsp, re.search(r"(\w+) instance;", code)[1])()
        block, init = 32, getattr(dsp, f"{family}_init_{suffix}")
        if family == "arm_fir":  # the wrapper takes the block size from the size of the state
            init(instance, int(count), table, np.zeros(int(count) + int(last) - 1, kind))
        else:
            state = np.zeros(int(re.search(r"history\[(\d+)\]", code)[1]), kind)
            init(instance, int(count), table, state, *([int(last)] if last else []))
        blocks = [x[at : at + block].astype(kind) for at in range(0, len(x), block)]
        return np.concatenate([getattr(dsp, f"{family}_{suffix}")(instance, b) for b in blocks])

    return run


@pytest.mark.parametrize("options", [{}, {"scaling": "l2"}, {"scaling": "safe"}, {"gain": 0.5}])
@pytest.mark.parametrize(
    "taps", [[1], [-1, 1], [0, 0, 1], LOPSIDED.taps, LOPSIDED.taps[:4], np.hanning(103)]
)
def test_q15_fir_matches_bit_for_bit(arm, hard_signal, taps, options):
    tables, x = export.cmsis(FIR(taps), **options), hard_signal()
    assert tables.count % 2 == 0 and tables.count >= 4
    assert arm(tables, x).tolist() == tables.model.run(x).tolist()
    assert abs(arm(tables, x // 16) - tables.model.gain * FIR(taps).apply(x // 16)).max() < 4


@pytest.mark.parametrize("options", [{}, {"scaling": "l2"}, {"scaling": "none"}, {"gain": 1}])
@pytest.mark.parametrize("name", RECURSIVE)
def test_q15_biquads_match_bit_for_bit(arm, hard_signal, name, options):
    tables, x = export.cmsis(RECURSIVE[name], **options), hard_signal()
    assert arm(tables, x).tolist() == tables.model.run(x).tolist()
    assert tables.model.coefficient_error < 0.03
    assert tables.model.gain == options.get("gain", tables.model.gain)


@pytest.mark.parametrize("options", [{}, {"scaling": "l2"}, {"scaling": "none"}, {"gain": 0.99}])
@pytest.mark.parametrize("f", [LOPSIDED, FIR([-1]), FIR(np.hanning(100)), *RECURSIVE.values()])
def test_q31_matches_bit_for_bit_even_when_it_wraps(arm, hard_signal, f, options):
    tables, x = export.cmsis(f, format="q31", **options), hard_signal(32)
    running = tables.model.start()
    assert arm(tables, x).tolist() == running.run(x).tolist()
    assert options or running.overflows == 0
    assert abs(arm(tables, x // 64) - tables.model.gain * f.apply(x // 64)).max() < 2000
    assert below_comment(export.cmsis(tables.model, format="q31")) == below_comment(tables)


@pytest.mark.parametrize("options", [{}, {"gain": 1}])
@pytest.mark.parametrize(
    ("order", "edge", "kind"), [(2, 50, "low"), (4, 50, "low"), (7, 40, "low"), (4, 30, "high")]
)
def test_q31_holds_a_low_edge_that_q15_loses_and_says_so(arm, order, edge, kind, options):
    f = IIR(*signal.butter(order, edge, kind, fs=48000, output="zpk"), fs=48000)
    with pytest.warns(DesignWarning, match="format='q31'"):
        export.cmsis(f, **options)
    with warnings.catch_warnings(action="error"):
        tables = export.cmsis(f, format="q31", **options)
    x = np.round(2**30 * np.sin(2 * np.pi * edge / 48000 * np.arange(9600)))
    y, wanted = arm(tables, x), tables.model.gain * f.apply(x)
    assert y.tolist() == tables.model.run(x).tolist()
    assert tables.model.gain > 0.25 and abs(y - wanted).max() < 1e-3 * abs(wanted).max()


@pytest.mark.parametrize(("format", "bits"), [("q15", 16), ("q31", 32)])
def test_error_feedback_is_refused(elliptic, format, bits):
    fed = fixed.realize(elliptic, bits=bits, coefficient_bits=16, error_feedback=True)
    with pytest.raises(DesignError, match="no error feedback"):
        export.cmsis(fed, format=format)


def test_the_post_shift_is_the_least_that_will_do():
    shifts = [
        export.cmsis(IIR.from_polynomials([b], [1, -0.5]), scaling="none").post_shift
        for b in (0.9, 1, 1.9, 5)
    ]
    assert shifts == [0, 1, 1, 3]


@pytest.mark.parametrize("f", [LOPSIDED, FIR([2]), *RECURSIVE.values()])
def test_float_matches_the_design(arm, rng, f):
    tables, x = export.cmsis(f, format="Float"), rng.standard_normal(320)
    assert np.allclose(arm(tables, x), f.apply(x), atol=1e-4)
    assert np.allclose(tables.model.apply(x), f.apply(x), atol=1e-4)


def test_float_biquads_that_settle_wrongly_warn_and_the_model_shows_it():
    f = IIR(*signal.butter(2, 10, fs=48000, output="zpk"), fs=48000)
    with pytest.warns(DesignWarning, match="single precision.*export.c") as caught:
        model = export.cmsis(f, format="float").model
    assert 0.02 < abs(model.apply(np.ones(20_000))[-1] - 1) < model.error
    cured = export.cmsis(f, **caught[0].message.remedy.options[0]).model
    assert cured.run([2**30] * 20_000)[-1] / cured.gain == pytest.approx(2**30, rel=2e-3)


def test_the_code_compiles_and_hands_over_whole_blocks(compile_and_run):
    header = "#pragma once\n#include <stdint.h>\n#include <stdio.h>\n"
    header += "typedef int16_t q15_t;\ntypedef float float32_t;\n"
    for family, suffix, instance, last in [
        ("arm_fir", "q15", "arm_fir_instance_q15", ", uint32_t"),
        ("arm_fir", "f32", "arm_fir_instance_f32", ", uint32_t"),
        ("arm_biquad_cascade_df1", "q15", "arm_biquad_casd_df1_inst_q15", ", int8_t"),
        ("arm_biquad_cascade_df2T", "f32", "arm_biquad_cascade_df2T_instance_f32", ""),
    ]:
        t = "q15_t" if suffix == "q15" else "float32_t"
        header += f"""typedef struct {{ int count; }} {instance};
        static inline void {family}_init_{suffix}({instance} *s, uint16_t n, const {t} *c, {t} *h
            {last and last + " last"}) {{ s->count = n; h[0] = c[0]; {last and "(void)last;"} }}
        static inline void {family}_{suffix}(const {instance} *s, const {t} *x, {t} *y, uint32_t n)
            {{ (void)s; printf("%d,%d ", (int)n, (int)(y - x)); }}\n"""
    files, main = {"arm_math.h": header}, ""
    for k, (f, format) in enumerate((f, t) for f in (LOPSIDED, RECURSIVE["narrow"]) for t in "qf"):
        format, t = {"q": ("q15", "q15_t"), "f": ("float", "float32_t")}[format]
        files |= export.cmsis(f, name=f"f{k}", format=format, block_size=4).files
        main += (
            f"{{ f{k}_state s; {t} v[20] = {{0}}; f{k}_reset(&s); f{k}_run(&s, v, v + 10, 9); }}"
        )
    includes = "".join(f'#include "f{k}.h"\n' for k in range(4))
    output = compile_and_run(files | {"main.c": f"{includes}int main(void) {{ {main} }}\n"})
    assert output.decode() == "4,10 4,10 1,10 " * 4


def test_a_realization_is_taken_only_if_the_library_can_equal_it(elliptic):
    model = export.cmsis(elliptic).model
    assert below_comment(export.cmsis(model)) == below_comment(export.cmsis(elliptic))
    for f, options, cause in [
        (elliptic, {"rounding": "round"}, "truncate"),
        (elliptic, {"bits": 12}, "16-bit"),
        (elliptic, {"section": "transposed"}, "direct1"),
        (elliptic, {"section": "direct1"}, "one binary point"),
        (LOPSIDED, {"accumulator": "single"}, "wide accumulator"),
        (LOPSIDED, {"structure": "transposed"}, "direct FIR"),
    ]:
        with pytest.raises(DesignError, match=cause):
            export.cmsis(fixed.realize(f, **{"rounding": "truncate"} | options))


@pytest.mark.parametrize(
    ("f", "options", "cause"),
    [(FIR([2, 1]), {"scaling": "none"}, "too large for Q15"), (FIR([1, 1]), {"gain": 3}, "Q15"),
     (LOPSIDED, {"name": "arm_math"}, "reserved"),
     (LOPSIDED, {"format": "q7"}, "format"), (LOPSIDED, {"block_size": 0}, "block_size"),
     (LOPSIDED, {"bits": 8}, "must be 16"),
     (LOPSIDED, {"gain": np.nan}, "gain"), (LOPSIDED, {"format": "float", "gain": 1}, "apply"),
     (FIR(np.ones(70_000)), {}, "65534"), (FIR([1e60]), {"format": "float"}, "single precision"),
     (FIR([1e-60]), {"format": "float"}, "single precision")],
)  # fmt: skip
def test_refusals(f, options, cause):
    with pytest.raises(DesignError, match=cause):
        export.cmsis(f, **options)


def test_a_filter_that_single_precision_spoils_warns():
    with pytest.warns(DesignWarning, match="single precision"):
        export.cmsis(IIR(*signal.butter(4, 5e-5, output="zpk")), format="float")
