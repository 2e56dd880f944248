"""The shared judges, on answers made with SciPy."""

import subprocess
import sys
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import nbformat
import numpy as np
import pytest
from scipy import signal

from fdlib import IIR, DesignError, Spec, design, fir
from fdlib.book import grade
from fdlib.book.practice import (
    Draw,
    Task,
    Wrong,
    function,
    meets,
    method,
    number,
    numbers,
    same_response,
)
from teaching import key, students
from teaching.keys import solver
from tests.book.sample import MARKUP
from tests.website.support import ROOT

SPEC = Spec.lowpass(1000, 1400, ripple_db=1, attenuation_db=50, fs=8000)
B, A = signal.ellip(5, 1, 50, 1000, fs=8000)


def equiripple(length):
    return fir.remez(length, SPEC.bands, fs=8000)


def unwarped():
    order, edge = signal.ellipord(2 * np.pi * 1000, 2 * np.pi * 1400, 1, 50, analog=True)
    return signal.bilinear(*signal.ellip(order, 1, 50, edge, analog=True), fs=8000)


@pytest.mark.parametrize(
    "answer", [(B, A), [list(B), list(A)], signal.tf2sos(B, A), IIR.from_polynomials(B, A)]
)
def test_a_filter_passes_in_any_form(answer):
    assert "order 5, the least that will do" in meets(answer, SPEC, least=5)[0]
    same_response(answer, IIR.from_polynomials(B, A, fs=8000))


def test_spare_taps_pass_and_are_counted():
    least = design(SPEC, "equiripple").length
    assert "two fewer taps would do" in meets(equiripple(least + 2).taps, SPEC, least=least)[0]
    with pytest.raises(Wrong, match="allows only"):
        meets(equiripple(least + 2), SPEC, at_most=least)
    with pytest.raises(Wrong, match="order for the length"):
        meets(equiripple(least - 1), SPEC, least=least)


def test_a_miss_is_placed_where_scipy_finds_it_and_drawn_on_the_mask():
    taps = signal.firwin(61, 1200, window=("kaiser", 4), fs=8000)
    at, response = signal.freqz(taps, worN=np.linspace(1400, 4000, 26001), fs=8000)
    level, worst = -20 * np.log10(abs(response).max()), at[abs(response).argmax()]
    with pytest.raises(Wrong, match=f"only {level:.1f} dB, at {worst:,.0f} Hz") as caught:
        meets(taps, SPEC)
    assert [series.kind for series in caught.value.panels[0].series] == ["shade", "line"]


@pytest.mark.parametrize(
    ("answer", "said"),
    [
        ((B, [1, *-A[1:]]), "signs of the feedback"),
        (signal.tf2sos(B, A) * [1, 1, 1, 1, -1, -1], "signs of the feedback"),
        (unwarped(), "without prewarping"),
        (signal.ellip(5, 1, 50, 1000 / 8000), "half the frequencies"),
        (signal.ellip(5, 1, 50, 1000 / 4000, fs=1), "twice the frequencies"),
        (signal.ellip(5, 1, 50, 1000 / 8000, fs=2 * np.pi), "divided by 2π"),
        ((B / 2, A), "scale the filter"),
        (IIR.from_polynomials(B, A, fs=44100), "fs = 44100"),
    ],
)
def test_the_classic_slips_are_named(answer, said):
    with pytest.raises(Wrong, match=said) as caught:
        meets(answer, SPEC)
    assert sum(slip in str(caught.value) for slip in ("signs", "prewarp", "band edges")) <= 1


@pytest.mark.parametrize(
    ("call", "said"),
    [
        (lambda: number(np.pi / 4, 1000, "it", within=1, fs=8000), "radians per sample"),
        (lambda: number(0.25, 1000, "it", within=1, fs=8000), "Nyquist"),
        (lambda: number(-3, 3, "it"), "sign"),
        (lambda: number(4, 3.14159, "it", within=0.01), r"^Your value of it, 4, is too high\.$"),
        (lambda: numbers([2, 4], [1, 2], "them"), "factor of 2"),
        (lambda: function(lambda n: 1 / n, abs, {"zero": [(0,)]}), "ZeroDivisionError"),
        (lambda: function(lambda n: (n,), lambda n: (n, n), {"any": [(1,)]}), "wrong for any"),
    ],
)
def test_a_wrong_value_is_explained(call, said):
    with pytest.raises(Wrong, match=said):
        call()


def test_a_seed_has_one_spelling_and_bad_ones_are_refused():
    first = [Draw("x", seed).between(0, 1999) for seed in (42, " 042", np.int32(42), "AB1", "ab1")]
    assert first[0] == first[1] == first[2] != first[3] == first[4]
    for seed in (None, ..., 1.5, "", True):
        with pytest.raises(DesignError, match="student number"):
            Draw("x", seed)


def test_released_problems_keep_their_numbers():
    """Students may be halfway through them. A new problem adds a line to the file."""
    kept = (Path(__file__).parent / "givens.txt").read_text(encoding="utf-8").splitlines()
    assert [repr(Task(name, 1234567)) for name in key.problems()] == kept


def test_student_notebooks_hold_every_question_and_no_solution(tmp_path):
    for path in students.write(tmp_path):
        notebook, whole = nbformat.read(path, 4), nbformat.read(students.CHAPTERS / path.name, 4)
        nbformat.validate(notebook)
        text = "".join(cell.source for cell in notebook.cells)
        assert "<summary>Solution" not in text and "assert grade" not in text
        for mark in ("**Exercise ", "**Problem ", "<summary>Hint"):
            assert text.count(mark) == "".join(cell.source for cell in whole.cells).count(mark) > 0
        assert not any(cell.get("outputs") for cell in notebook.cells)
    with pytest.raises(ValueError, match="someone's work"):
        students.write(tmp_path)


def test_the_key_has_each_seeds_numbers_and_keeps_a_seed_as_text(tmp_path):
    command = [
        "-m",
        "teaching",
        "key",
        "1001,1002",
        f"a\n{MARKUP}",
        "--output",
        tmp_path / "key.md",
    ]
    subprocess.run([sys.executable, *command], cwd=ROOT, check=True)
    text = (tmp_path / "key.md").read_text(encoding="utf-8")
    for name in key.problems():
        assert repr(Task(name, 1001)) in text and repr(Task(name, 1002)) in text
    assert all(line.startswith("    ") for line in text.splitlines() if "<img" in line)


@pytest.mark.parametrize(
    "form",
    [signal.tf2zpk(B, A), signal.dlti(B, A), signal.dlti(*signal.tf2zpk(B, A), dt=1 / 8000)],
)
def test_roots_and_scipy_systems_are_filters(form):
    assert meets(form, SPEC, kind="iir")[0].startswith("This meets it with order 5")


def test_a_filter_without_feedback_is_finite_in_any_form():
    h = signal.remez(51, [0, 1000, 1400, 4000], [1, 0], weight=[1, 18], fs=8000)
    for form in ((h, [1]), (2 * h, 2), (h, [1, 0]), IIR.from_polynomials(h, [1], fs=8000)):
        assert meets(form, SPEC, kind="linear phase")[0].startswith("This meets it with 51 taps")
        with pytest.raises(Wrong, match="for an IIR filter"):
            meets(form, SPEC, kind="iir")


def test_exact_fractions_are_numbers():
    number(Fraction(1, 3), 1 / 3, "the gain")
    numbers([Fraction(1, 4), Decimal("0.5"), 0.25], [0.25, 0.5, 0.25], "the taps", within=0)
    with pytest.raises(Wrong, match="too high"):
        number(Fraction(1, 2), 1 / 3, "the gain")


@pytest.mark.parametrize("kind", [4, 4.0, "4", "IV", "iv", "Type IV", " type 4"])
def test_a_type_passes_in_any_spelling(kind):
    assert grade("2.2", [1, -3, 3, -1], kind)
    assert not grade("2.8", kind, kind, kind, kind)


@pytest.mark.parametrize("word", [-18727, 0xB6D9, "B6D9", "0xb6d9", ">B6D9"])
def test_a_word_passes_signed_unsigned_or_in_hexadecimal(word):
    assert grade("8.1", 14, [1106, 2210, 1106, word, 6763])
    assert grade("8.1", "14", ["0452", "08A2", "0452", word, "1A6B"])
    assert not grade("8.1", 14, [1106, 2210, 1106, 0x1B6D9, 6763])


def test_every_problem_in_words_takes_them_in_hexadecimal():
    for name, bits in [("5A", None), ("5B", None), ("5C", None), ("8A", 16), ("9B", None)]:
        task = Task(name, 7)
        size = 2 ** (bits or task.bits)
        answers = [
            [f"{word % size:X}" for word in part] if isinstance(part, list) else part
            for part in solver(name)(**task.givens)
        ]
        assert task.grade(*answers), name


def test_a_short_cut_is_found_inside_a_helper_and_the_profiler_is_put_back():
    def helper(x):
        return signal.lfilter([1.0], [1, -1], x)

    before = sys.getprofile()
    with pytest.raises(Wrong, match="scipy does the work. Loop."):
        method(lambda x: helper(x), ([1, 2],), "Loop.")
    method(lambda x: np.cumsum(x), ([1, 2],), "Loop.", integers=True)
    method(helper, ([1, 2],), "Loop.", without=["convolve", "asarray"])  # SciPy's calls are its own
    assert sys.getprofile() is before
