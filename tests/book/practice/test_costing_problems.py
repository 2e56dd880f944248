"""What the problems of chapters 8 and 9 say of plausible wrong answers."""

import numpy as np
import pytest
from scipy import signal

from fdlib import Spec, design, fixed, iir
from fdlib.book.practice import Task
from teaching.keys import solver
from teaching.neighbours import interchangeable


def solved(name):
    task = Task(name, 1234567)
    return task, *solver(name)(**task.givens)


def says(task, words, *answers):
    verdict = task.grade(*answers)
    assert not verdict and words in verdict.message, verdict


def mask(task, ripple=0.5, fs=8000):
    return Spec("lowpass", task.passband, task.stopband, ripple, task.attenuation, fs=fs)


def test_a_section_by_hand():
    task, divisor, words, noise = solved("8A")
    h = signal.lfilter([1, task.b1, 1], [1, task.a1, task.a2], signal.unit_impulse(4096))
    assert task.grade(float(f"{divisor:.4g}"), words, float(f"{noise:.3g}"))
    says(task, "steady tones", abs(np.fft.rfft(h)).max(), words, noise)
    says(task, "quiet noise", np.linalg.norm(h), words, noise)
    says(task, "move the poles", divisor, np.round(words / np.repeat([1, divisor], [3, 2])), noise)
    says(task, "whole numbers", divisor, np.divide(words, 2**14), noise)
    says(task, "one rounding", divisor, words, noise / np.sqrt(3))
    says(task, "square root", divisor, words, noise**2)


def test_an_oscillator():
    task, bits, word = solved("8B")
    says(task, "a shorter word", bits + 1, 2 * word)
    says(task, "not within", bits - 1, word // 2)


def test_a_narrow_filter():
    task, _ = solved("8C")
    f = iir.from_spec(mask(task, 1, task.fs), "elliptic", order=6)
    direct = {"section": "direct1", "coefficient_bits": 24}
    for words, options in [
        ("16-bit words", {"bits": 24}),
        ("the limit is 15", {}),
        ("round-off noise", direct),
        ("A tone", direct | {"scaling": "l2"}),
    ]:
        says(task, words, fixed.realize(f, check_dead_band=False, **options))


@pytest.mark.parametrize(
    ("method", "words"), [("equiripple", "delay reaches"), ("minimum_phase", "coefficients")]
)
def test_two_budgets(method, words):
    task, _ = solved("9A")
    says(task, words, design(mask(task), method))


def test_rounded_taps():
    task, words = solved("9B")
    says(task, "whole numbers", design(mask(task), "equiripple").taps)
    says(task, "hold only", np.multiply(words, 16))
    says(task, "allows only", np.pad(words, 20))


def test_tables():
    task, tables, look_ups = solved("9C")
    singles = [[0, tap] for tap in task.taps]
    first, second, *_ = task.taps
    says(task, "fewer would fit", singles, task.bits * len(singles))
    says(task, "first tap", [[0, second, first, first + second], *singles[2:]], look_ups)
    says(task, "room for", [np.zeros(2 ** len(task.taps))], task.bits)
    says(task, "power of two", [[0, 1, 2]], look_ups)
    says(task, "serve", tables[1:], look_ups)
    says(task, "every bit", tables, len(tables))


def test_a_neighbours_filter_passes_only_where_it_truly_meets_the_mask():
    assert interchangeable("9A", ["1000003", "1000004"]) == [("1000003", "1000004")]
    task, (theirs,) = Task("9A", 1000003), solver("9A")(**Task("9A", 1000004).givens)
    at, response = signal.sosfreqz(theirs.sos, 8000, fs=8000)
    level = 20 * np.log10(abs(response))
    assert np.ptp(level[at <= task.passband]) <= 0.5
    assert level[at >= task.stopband].max() <= -task.attenuation
