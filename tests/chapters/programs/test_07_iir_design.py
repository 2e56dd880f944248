"""Chapter 7's plain programs against SciPy and the library, and its working against its checks."""

import json
import re

import numpy as np
import pytest
from scipy import signal

from fdlib import iir
from tests.chapters.programs.listing import CHAPTERS, listing

AT = np.linspace(0, 0.5, 257)
KINDS = ["lowpass", "highpass", "bandpass", "bandstop"]
SCIPY = {"butterworth": "butter", "chebyshev": "cheby1", "inverse_chebyshev": "cheby2"}


def response(zeros, poles, gain, at=AT):
    z = np.exp(2j * np.pi * np.reshape(at, (-1, 1)))
    return gain * np.prod(z - zeros, axis=1) / np.prod(z - poles, axis=1)


def random_edges(rng, kind):
    """Pass-band and stop-band edges."""
    e = 0.02 + np.cumsum(rng.uniform(0.01, 0.11, 4))
    inner, outer = e[1:3], e[[0, 3]]
    pairs = [(e[1], e[2]), (e[2], e[1]), (inner, outer), (outer, inner)]
    return pairs[KINDS.index(kind)]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("family", SCIPY)
def test_program_9_agrees_with_scipy(family, kind):
    rng = np.random.default_rng(9)
    for order in range(1, 11):
        edges, _ = random_edges(rng, kind)
        db = rng.uniform(20, 80) if family == "inverse_chebyshev" else rng.uniform(0.05, 3)
        ours = listing("program-9")["classical_iir"](family, order, kind, edges, db)
        theirs = signal.iirfilter(
            order, edges, db, db, kind, ftype=SCIPY[family], output="zpk", fs=1
        )
        assert len(ours[0]) == len(ours[1]) == len(theirs[1])
        assert response(*ours) == pytest.approx(response(*theirs), abs=1e-9)


@pytest.mark.parametrize("kind", KINDS)
def test_program_9_makes_the_elliptic_filter_whose_stop_band_starts_at_the_tighter_edge(kind):
    rng = np.random.default_rng(4)
    for order in range(1, 8):
        (edges, stop_edges), ripple = random_edges(rng, kind), rng.uniform(0.05, 3)
        ours = listing("program-9")["classical_iir"](
            "elliptic", order, kind, edges, ripple, stop_edges
        )
        attenuation = -20 * np.log10(abs(response(*ours, stop_edges)).max())
        theirs = signal.ellip(order, ripple, attenuation, edges, kind, output="zpk", fs=1)
        assert response(*ours) == pytest.approx(response(*theirs), abs=1e-7)


def test_the_plain_bilinear_transformation_agrees_with_scipy():
    rng = np.random.default_rng(2)
    for order in range(1, 9):
        fs = rng.uniform(0.3, 5)
        for analog in (signal.cheb1ap(order, 1), signal.cheb2ap(order, 40), ([7.5], [-1, -2], -3)):
            ours = listing("plain-bilinear")["bilinear"](*analog, 2 * fs)
            assert np.isrealobj(ours[2])
            assert response(*ours) == pytest.approx(response(*signal.bilinear_zpk(*analog, fs)))


def random_orders(rng):
    m, n = rng.integers(0, 6, 2).tolist()
    return m, n, m + n + int(rng.choice([1, 2, 9, 30]))


def padded(coefficients, size=8):
    return np.pad(coefficients, (0, size - len(coefficients)))


@pytest.mark.filterwarnings("ignore::fdlib.DesignWarning")  # fits to noise are often unstable
@pytest.mark.parametrize("seed", range(20))
def test_program_10_and_prony_agree_with_the_library(seed):
    rng = np.random.default_rng(seed)
    m, n, count = random_orders(rng)
    h = rng.normal(size=count)
    for plain, library, data in [
        (listing("program-10")["least_equation_error"], iir.frequency_sampling, np.fft.fft(h)),
        (listing("plain-prony")["prony"], iir.prony, h),
    ]:
        b, a = plain(m, n, data)
        assert (len(b), len(a), a[0]) == (m + 1, n + 1, 1)
        for ours, theirs in zip((b, a), library((m, n), data).polynomials(), strict=True):
            assert padded(ours) == pytest.approx(padded(theirs), rel=1e-6, abs=1e-8)


@pytest.mark.parametrize("example", range(1, 9))
def test_every_long_number_in_a_worked_example_is_asserted(example):
    cells = json.loads((CHAPTERS / "07_iir_design.ipynb").read_text(encoding="utf-8"))["cells"]
    sources = ["".join(cell["source"]) for cell in cells]
    heading = f"### Example 7.{example}:"
    (start,) = [i for i, source in enumerate(sources) if heading in source]
    working = re.sub(r"[Ee]quation 7\.\d+", "", sources[start].partition(heading)[2])
    asserted = next(source for source in sources[start:] if "as_written(" in source)
    long_numbers = re.compile(r"\d+\.\d{3,}")
    written = set(long_numbers.findall(working)) - {"2.0404"}  # quoted as the book's slip
    assert written and written <= set(long_numbers.findall(asserted))
