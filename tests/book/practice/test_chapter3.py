"""Chapter 3: answers by other methods pass, and each slip in a problem is named."""

import numpy as np
import pytest
from scipy import signal

from fdlib import Band, fir
from fdlib.book import grade
from fdlib.book.practice import Task
from teaching.keys import solver
from tests.chapters.programs.listing import listing


def said(verdict, words):
    return not verdict and words in verdict.message


@pytest.mark.parametrize(("length", "words"), [(94, "the least"), (96, "two fewer taps would do")])
def test_a_design_by_program_6_passes_and_hears_of_its_spare_taps(length, words):
    bands = [(0, 20 / 96, 1, 1), (0.25, 0.5, 0, 363)]
    verdict = grade("3.13", 363, 149, 96, listing("program-6")["parks_mcclellan"](length, bands))
    assert verdict and words in verdict.message


def test_scipy_can_answer_the_half_band_exercise():
    assert grade("3.12", signal.remez(23, [0, 0.2, 0.3, 0.5], [1, 0]).round(5), 25)


@pytest.mark.parametrize(("length", "low"), [(31, 0.05), (31, 0.08), (23, 0.08)])
@pytest.mark.parametrize("convolve", [np.convolve, signal.fftconvolve])
def test_any_short_hilbert_transformer_may_find_the_envelope(length, low, convolve):
    taps = np.pad(signal.remez(length, [low, 0.5 - low], [1], type="hilbert"), (31 - length) // 2)
    assert grade("3.15", lambda x: np.hypot(x[15:-15], convolve(x, taps, "valid")))


def test_the_steepest_beat_passes_as_rounded_by_hand():
    assert grade("3.17", 126, 7.24)


def test_the_kaiser_problem_takes_scipys_filter_and_names_each_slip():
    task = Task("3A", 1)
    beta, right = solver("3A")(**task.givens)
    middles = np.add(task.passband, task.stopband) / 2

    def taps(length=right.length, edges=middles):
        window = ("kaiser", round(beta, 2))
        return signal.firwin(length, edges, window=window, pass_zero=False, scale=False, fs=16_000)

    assert task.grade(round(beta, 2), taps())
    loose = min(task.attenuation, -20 * np.log10(np.tanh(task.ripple * np.log(10) / 40)))
    assert said(task.grade(signal.kaiser_beta(loose), taps()), "looser band")
    assert said(task.grade(beta, taps(edges=task.passband)), "pass-band edges")
    assert said(task.grade(beta, taps(edges=task.stopband)), "stop-band edges")
    assert said(task.grade(beta, taps(right.length // 2)), "cycles per sample")
    narrow, wide = sorted(abs(np.subtract(task.passband, task.stopband)))
    shorter = round((right.length - 1.5) * narrow / wide + 1.5)
    assert said(task.grade(beta, taps(shorter)), "narrower")


@pytest.mark.parametrize("seed", range(4))
def test_program_6_solves_the_stepped_mask_whose_bands_share_an_edge(seed):
    task, design = Task("3B", seed), listing("program-6")["parks_mcclellan"]
    length = solver("3B")(**task.givens)[0].length
    edge, stop, step = np.divide([task.edge, task.stop, task.step], 48_000)
    bands = [
        (step, 0.5, 0, 10 ** (task.far / 20)),
        (0, edge, 1, 1 / np.tanh(task.ripple * np.log(10) / 40)),
        (stop, step, 0, 10 ** (task.near / 20)),
    ]
    assert task.grade(design(length, bands))
    assert said(task.grade(design(length + 4, bands)), "fewer than")
    assert said(task.grade(design(length, [(*band[:3], 1) for band in bands])), "far stop band")


@pytest.mark.parametrize("seed", range(6))
def test_one_round_agrees_with_the_library_and_names_each_slip(seed):
    task = Task("3C", seed)

    def first(length=task.length, weight=task.weight):
        bands = [Band(0, task.edge, 1), Band(task.stop, 0.5, 0, weight)]
        return fir.remez(length, bands, reference=task.reference, history=True).history[0]

    trial, place = first(), round(solver("3C")(**task.givens)[2], 3)
    lower, upper = (float(f"{value:.3g}") for value in (trial.level, trial.deviation))
    assert task.grade(lower, upper, place)
    assert said(task.grade(first(weight=1 / task.weight).level, upper, place), "must divide")
    if task.length % 2 == 0:
        assert said(task.grade(first(task.length - 1).level, upper, place), "factor Q")
    if place > task.edge:
        at = np.r_[np.linspace(0, task.edge, 999), np.linspace(task.stop, 0.5, 999)]
        unweighted = abs(trial.amplitude(at) - (at <= task.edge)).max()
        assert said(task.grade(lower, unweighted, place), "left the weight out")
    assert said(task.grade(lower, upper, task.edge + 0.01), "neither band")
    assert said(task.grade(lower, upper, task.reference[1]), "not at its greatest")
