"""Chapter 7's problems: answers from SciPy pass, and the classic slips are named."""

import numpy as np
import pytest
from scipy import signal

from fdlib import iir
from fdlib.book.practice import Task
from teaching.keys import solver

pytestmark = pytest.mark.parametrize("seed", range(3))


def solved(name, seed, **changes):
    task = Task(name, seed)
    return task, solver(name)(**task.givens | changes)


def said(task, *answers):
    verdict = task.grade(*answers)
    assert not verdict
    return verdict.message


def test_the_high_pass_filter(seed):
    task, (needed, poles, (b, a)) = solved("7A", seed)
    u, angle = np.tan(np.pi * task.edge / task.fs), np.pi * task.edge / task.fs
    sections = signal.cheby1(3, task.ripple, task.edge, "high", fs=task.fs, output="sos")
    assert task.grade(needed, poles, sections.round(5))
    assert "no prewarping" in said(task, *solved("7A", seed, fs=1e9)[1])
    assert "rounded up" in said(task, 3, poles, (b, a))
    assert "prototype's poles" in said(task, needed, u / poles, (b, a))
    assert "low-pass" in said(task, needed, u * u / poles, (b, a))
    assert "no prewarping" in said(task, needed, poles * angle / u, (b, a))
    unwarped = signal.bilinear(*signal.cheby1(3, task.ripple, 2 * angle, "high", analog=True))
    assert "no prewarping" in said(task, needed, poles, unwarped)
    assert "signs of the feedback" in said(task, needed, poles, (b, a * [1, -1, -1, -1]))
    low_pass = signal.cheby1(3, task.ripple, task.edge, fs=task.fs)
    assert "low-pass" in said(task, needed, poles, low_pass)


def test_the_null_on_a_whistle(seed):
    task, (stop, depth, f) = solved("7B", seed)
    assert f.magnitude_db(task.tone) < -120
    exact = (task.order, task.ripple, -f.magnitude_db(np.linspace(stop + 1, 8000, 9999)).max())
    assert task.grade(stop, depth, signal.ellip(*exact, task.edge, fs=task.fs, output="sos"))
    plain_stop, plain_depth, _ = solved("7B", seed, fs=1e7)[1]
    assert "no prewarping" in said(task, plain_stop, depth, f)
    assert "no prewarping" in said(task, stop, plain_depth, f)
    analog = signal.ellip(*exact, 2 * np.pi * task.edge / task.fs, analog=True)
    assert "no prewarping" in said(task, stop, depth, signal.bilinear(*analog))
    assert "inside the stop band" in said(task, task.tone, depth, f)
    ratio = np.tan(np.pi * stop / task.fs) / np.tan(np.pi * task.edge / task.fs)
    assert "rad/s" in said(task, ratio, depth, f)
    assert "in proportion" in said(task, task.edge * ratio, depth, f)


def test_the_tuning_knob(seed):
    task, (tuned,) = solved("7C", seed)
    at, response = signal.freqz(*tuned(700), 8000, fs=task.fs)
    passed = at[abs(response) >= 10 ** (-task.loss / 20)]
    assert (at[abs(response).argmax()], np.ptp(passed)) == pytest.approx((700, task.width), abs=1)

    def unwarped(centre):
        w0, beta = 2 * np.pi * centre, 2 * np.pi * task.width
        prototype = signal.cheby1(1, task.loss, 1, analog=True)
        return signal.bilinear(*signal.lp2bp(*prototype, w0, beta), task.fs)

    def from_scipy(centre):
        return signal.normalize(*tuned(centre))

    assert "scipy does the work" in said(task, from_scipy)
    assert "no prewarping" in said(task, unwarped)
    assert "half power" in said(task, lambda f: signal.iirpeak(f, f / task.width, task.fs))
    assert "signs" in said(task, lambda f: (tuned(f)[0], tuned(f)[1] * [1, -1, -1]))


def test_the_tap(seed):
    task, (f, pitch, decay) = solved("7D", seed)
    a = iir.pade(2, task.h).polynomials()[1]
    flipped = a * [1, -1, -1]
    assert "signs" in said(task, (np.convolve(task.h, flipped)[:3], flipped), pitch, decay)
    assert "convolve" in said(task, (task.h[:3], a), pitch, decay)
    assert "in samples" in said(task, f, pitch, decay * task.fs / 1000)
    assert "in seconds" in said(task, f, pitch, decay / 1000)
    assert "square root" in said(task, f, pitch, decay / 2)
