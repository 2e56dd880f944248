import itertools
import re

import numpy as np
import pytest
from scipy import signal

from fdlib import FIR, IIR, DesignError, export, fir, fixed, iir
from fdlib.fixed import Node, Realization, Term
from fdlib.fixed.structures.catalogue import FIR_STRUCTURES, IIR_STRUCTURES

# Short words spoil some of these filters, and the C must then be spoilt in the same way.
pytestmark = pytest.mark.filterwarnings("ignore::fdlib.DesignWarning")


@pytest.fixture
def assert_bit_true(compile_and_run, hard_signal):
    """Compile many realizations into one program, and compare each with its simulation."""

    def check(models):
        signals = [hard_signal(model.bits, 100) for model in models]
        source = "#include <stdio.h>\n"
        source += "".join(export.c(model, name=f"f{k}").code for k, model in enumerate(models))
        source += "int main(void) {\nint64_t v;\n"
        for k, (model, x) in enumerate(zip(models, signals, strict=True)):
            kind = next(bits for bits in (8, 16, 32) if bits >= model.bits)
            source += f"""static f{k}_state s{k};
            for (int n = 0; n < {len(x)} && fread(&v, 8, 1, stdin); n++) {{
                v = f{k}_step(&s{k}, (int{kind}_t)v);
                fwrite(&v, 8, 1, stdout);
            }}\n"""
        given = np.concatenate(signals).astype(np.int64).tobytes()
        output = np.frombuffer(compile_and_run({"all.c": source + "}\n"}, given), np.int64)
        for model, x in zip(models, signals, strict=True):
            assert output[: len(x)].tolist() == model.run(x).tolist(), model
            output = output[len(x) :]

    return check


def test_every_structure_word_length_and_arithmetic(assert_bit_true, lowpass, elliptic, rng):
    special = {"lattice": FIR([1, 0.5, -0.3, 0.1]), "moving_average": fir.moving_average(12)}
    cases = [(special.get(name, lowpass), name) for name in FIR_STRUCTURES]
    cases += [(elliptic, name) for name in IIR_STRUCTURES]
    lengths = itertools.cycle(rng.permutation(np.arange(2, 33)))
    models = [fixed.realize(f, structure=name) for f, name in cases]
    models += [fixed.realize(elliptic, state_bits=32, section=s) for s in ("direct1", "transposed")]
    for (f, name), bits in zip(cases * 3, lengths, strict=False):
        options = {
            "rounding": rng.choice(["round", "truncate", "magnitude"]),
            "overflow": rng.choice(["saturate", "wrap"]),
            "accumulator": ["wide", "double", "single", 2 * bits][rng.integers(4)],
            "scaling": rng.choice(["l1", "l2", "none"]),
        }
        models.append(fixed.realize(f, bits=bits, structure=name, **options))
    assert {model.bits for model in models} == set(range(2, 33))
    assert_bit_true(models)


def test_error_feedback(assert_bit_true, elliptic, rng):
    models = [fixed.realize(IIR([1], [0.995], 1), error_feedback=True)]
    models.append(fixed.realize(elliptic, state_bits=32, gain=1, error_feedback=True))
    for k, name in enumerate([*IIR_STRUCTURES] * 3):
        bits = [32, 16, int(rng.integers(2, 32))][k // len(IIR_STRUCTURES)]
        options = {
            "rounding": rng.choice(["round", "truncate", "magnitude"]),
            "overflow": rng.choice(["saturate", "wrap"]),
            "accumulator": ["wide", "double", 2 * bits][rng.integers(3)],
            "scaling": rng.choice(["l1", "l2", "none"]),
            "error_feedback": [True, "whole"][rng.integers(2)],
        }
        models.append(fixed.realize(elliptic, bits=bits, structure=name, **options))
    assert all(model.error_feedback for model in models)
    assert_bit_true(models)


@pytest.mark.parametrize("target", [export.cmsis, export.tms32010])
def test_only_c_takes_error_feedback(target):
    f = IIR([1], [0.995], 1)
    with pytest.raises(DesignError, match="no error feedback.*export.c"):
        target(fixed.realize(f, rounding="truncate", error_feedback=True))
    if target is export.tms32010:  # `cmsis` has no such argument
        with pytest.raises(DesignError, match="error.feedback"):
            target(f, error_feedback=True)


def test_any_network_of_nodes(assert_bit_true, rng):
    names, models = ["int", "s", "x_now", "k"], []
    for _ in range(25):
        nodes = []
        for index, name in enumerate(names):
            terms = []
            for _ in range(rng.integers(4)):
                delay = int(rng.choice([0, 0, 1, 2, 9]))
                source = str(rng.choice(["x", *(names if delay else names[:index])]))
                word = rng.integers(-(2**31), 2**31) >> rng.integers(32)
                terms.append(Term(word, rng.choice([-62, -9, 0, 0, 3, 30, 62]), source, delay))
            modes = rng.choice(["round", "truncate", "magnitude"]), rng.choice(["saturate", "wrap"])
            accumulator = rng.choice([20, 40, 63, 64]), rng.choice(["saturate", "wrap"])
            nodes.append(Node(name, terms, rng.choice([0, 1, 15, 33]), 32, *modes, *accumulator))
        models.append(Realization(nodes, rng.choice(names), 32, FIR([1])))
    assert_bit_true(models)


def test_long_sparse_and_trivial_filters(assert_bit_true, rng):
    half_band = np.sinc(np.arange(-15, 16) / 2).round(9)
    comb = np.kron(np.ones(9), np.eye(20)[0])
    taps = [rng.standard_normal(301), half_band, comb, [1], [0], [0, 0, 1]]
    assert_bit_true([fixed.realize(FIR(h)) for h in taps])
    assert export.c(FIR(np.ones(5000))).code.count("+=") == 2  # the newest sample, then a loop


def test_saved_files_link_and_keep_separate_states(compile_and_run, tmp_path, elliptic):
    exported = export.c(elliptic, name="Tone", bits=12)
    saved = {path.name: path.read_text() for path in exported.save(tmp_path)}
    main = """#include <stdio.h>
    #include "Tone.h"
    int main(void) {
        int16_t a[6] = {2047, -2048, 5, 30000, 0, 0}, b[6] = {9, 9, 9, 9, 9, 9};
        Tone_state left, right;
        Tone_reset(&left);
        Tone_reset(&right);
        Tone_run(&left, b, b, 6);
        Tone_reset(&left);
        Tone_run(&left, a, a, 2);
        Tone_run(&right, b, b, 6);
        Tone_run(&left, a + 2, a + 2, 4);
        fwrite(a, 2, 6, stdout);
    }\n"""
    output = np.frombuffer(compile_and_run(saved | {"main.c": main}), np.int16)
    assert output.tolist() == exported.model.run([2047, -2048, 5, 2047, 0, 0]).tolist()


def test_a_product_beyond_64_bits_is_refused():
    nodes = [Node("a", [Term(1, 30, "x", 0)], 0, 62), Node("y", [Term(999, 0, "a", 0)], 50, 32)]
    with pytest.raises(DesignError, match="64 bits"):
        export.c(Realization(nodes, "y", 32, FIR([1])))


HEART = iir.butterworth(2, 0.5, kind="highpass", fs=360) * iir.notch(60, 2, fs=360)
HEART *= iir.butterworth(4, 40, fs=360)


@pytest.mark.parametrize(
    "more", [{}, {"error_feedback": True}, {"overflow": "wrap"}, {"rounding": "magnitude"}]
)
def test_a_narrow_accumulator_needs_no_64_bits(assert_bit_true, lowpass, elliptic, more):
    filters = [HEART, elliptic, lowpass, iir.butterworth(2, 0.02), FIR(np.hanning(200))]
    models = [fixed.realize(f, accumulator=32, state_bits=16, **more) for f in filters]
    assert not any("int64" in export.c(model).code for model in models)
    assert_bit_true(models)


def test_guards_are_left_out_only_where_the_worst_input_cannot_overflow(compile_and_run, rng):
    """Each node gets the input that drives it furthest, and an overflow in C would be fatal."""
    files, main, expected, inputs = {}, "", [], []
    for k in range(24):
        f = IIR(*signal.cheby1(rng.integers(1, 6), 1, rng.uniform(0.05, 0.8), output="zpk"))
        model = fixed.realize(
            f if k % 6 else FIR(rng.standard_normal(7)),
            structure=rng.choice(["cascade", "lattice", "transposed"]),
            scaling=["safe", "l1"][k % 2],
            accumulator=[32, "wide"][k % 3 == 0],
            rounding=rng.choice(["round", "truncate", "magnitude"]),
        )
        code = export.c(model, name=f"f{k}").code
        assert k % 2 or not re.search(r"_saturate|_add\d", code), model
        pulses = model.start().trace([32767] + [0] * 199).values()
        x = np.concatenate(
            [np.where(s * h[::-1] > 0, 32767, -32768) for h in pulses for s in (1, -1)]
        )
        files[f"f{k}.h"] = code
        main += f"""static f{k}_state s{k};\nif (!fread(v, 2, {len(x)}, stdin)) return 1;
f{k}_run(&s{k}, v, v, {len(x)});\nfwrite(v, 2, {len(x)}, stdout);\n"""
        inputs += x.tolist()
        expected += model.run(x).tolist()
    source = "#include <stdio.h>\n" + "".join(f'#include "{name}"\n' for name in files)
    source += f"int main(void) {{\nstatic int16_t v[99999];\n{main}}}\n"
    output = compile_and_run(files | {"main.c": source}, np.array(inputs, np.int16).tobytes())
    assert np.frombuffer(output, np.int16).tolist() == expected


def test_any_network_of_short_words(assert_bit_true, rng):
    """Sums at the edge of 32 bits, where each choice of width and of guard is made."""
    names, models = ["a", "b", "c"], []
    for _ in range(60):
        nodes = []
        for index, name in enumerate(names):
            terms = []
            for _ in range(rng.integers(6)):
                delay = int(rng.choice([0, 1, 2]))
                source = str(rng.choice(["x", *(names if delay else names[:index])]))
                word = rng.choice([1, -1, -32768, *rng.integers(-32768, 32768, 3)])
                terms.append(Term(word, rng.choice([-3, 0, 0, 1, 2, 16]), source, delay))
            modes = rng.choice(["round", "truncate", "magnitude"]), rng.choice(["saturate", "wrap"])
            accumulator = rng.choice([24, 32, 32, 33, 64]), rng.choice(["saturate", "wrap"])
            sizes = rng.choice([0, 15, 16, 17]), rng.choice([8, 16, 16, 17, 32])
            nodes.append(Node(name, terms, *sizes, *modes, *accumulator))
        models.append(Realization(nodes, "c", 16, FIR([1])))
    assert_bit_true(models)
