"""Chapter 7's plain programs against SciPy and the library, its working, and its cells."""

import json
import re
from functools import cache

import numpy as np
import pytest
from scipy import signal, special

from fdlib import Spec, design, iir
from fdlib.book import recordings
from fdlib.book.explorers.explorer import Explorer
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


@cache
def sources():
    cells = json.loads((CHAPTERS / "07_iir_design.ipynb").read_text(encoding="utf-8"))["cells"]
    return {cell["id"]: "".join(cell["source"]) for cell in cells}


@pytest.mark.parametrize(
    ("heading", "example"),
    [*((f"### Example 7.{n}:", n) for n in range(1, 9)), ("#### The roots by hand", 4)],
)
def test_every_long_number_in_a_worked_example_is_asserted(heading, example):
    (text,) = [source for source in sources().values() if heading in source]
    working = re.sub(r"[Ee]quation 7\.\d+", "", text.partition(heading)[2])
    (asserted,) = [s for s in sources().values() if re.search(rf'check\(\s*"7\.{example}"', s)]
    long_numbers = re.compile(r"\d+\.\d{3,}")
    written = set(long_numbers.findall(working)) - {"2.0404"}  # quoted as the book's slip
    assert written and written <= set(long_numbers.findall(asserted))


@pytest.fixture
def run(monkeypatch):
    """Run the opening cells and then some others, drawing nothing, and give their names."""
    monkeypatch.setattr(Explorer, "_ipython_display_", lambda self: None)

    def names_after(*ids, change=("", "")):
        names = {}
        for name in ("cell-1", "cell-2", "63a11421", *ids):
            exec(sources()[name].replace(*change), names)
        return names

    return names_after


@pytest.mark.parametrize(
    ("ids", "change"),
    [
        (["cell-4", "cell-5"], ('"butterworth", 0.9', '"butterworth", 0.5')),
        (["cell-15", "cell-16"], ('"chebyshev", 1, 1.6', '"chebyshev", 1, 3')),
        (["cell-20", "cell-21"], ("prototype(3", "prototype(2")),
        (["cell-28", "cell-29"], ("prototype(3", "prototype(2")),
        (["cell-4", "cell-47", "cell-48"], ("butter3, 200", "butter3, 300")),
        (["cell-57", "cell-58"], ("chebyshev(5", "chebyshev(4")),
        (["cell-61", "cell-62"], ("attenuation_db=30", "attenuation_db=60")),
        (["cell-65", "8eacf584"], ("chebyshev(11", "chebyshev(4")),
        (["cell-81", "9d8dad8b", "2b37b145"], ("sampling(6", "sampling(2")),
    ],
)
def test_a_changed_example_is_told_in_a_sentence(run, ids, change):
    with pytest.raises(AssertionError, match="no longer the book's"):
        run(*ids, change=change)


@pytest.mark.parametrize(
    ("explorer", "ids", "counts"),
    [
        ("taking_turns", ["e5c05a98", "b44c8bb9"], ["turn", "zeros", "poles"]),
        ("sampled_response", ["cell-79"], ["order"]),
        ("equation_error_example", ["cell-84"], ["order", "size"]),
        ("reweighting", ["cell-86"], ["step"]),
        ("substitution", ["cell-55"], ["count"]),
    ],
)
def test_a_count_that_makes_no_sense_is_refused(run, explorer, ids, counts):
    figure = run(*ids)[explorer]
    for name in counts:
        for typed in (2.5, -1, 10**9):
            assert figure.scene(**{name: typed}).error


def test_the_figures_jacobi_functions_are_scipys(run):
    jacobi, phi = run()["jacobi"], np.linspace(-9, 9, 101)
    for k in (0.001, 0.3, 0.9, 0.9999):
        assert np.allclose(jacobi(phi, k), special.ellipj(phi, k**2)[:3], rtol=0, atol=1e-10)


def test_the_monotonic_filter_has_the_slope_of_papoulis(run):
    steepest = run("a7923de4")["steepest_monotonic"]
    for order in range(1, 11):
        slope = steepest(order)[0].deriv()
        assert slope(1) == pytest.approx((order + 1) ** 2 // 4)
        assert slope(np.linspace(0, 1, 200)).min() > -1e-9


def test_the_heartbeats_filter_is_as_the_text_says(run):
    names = run("job-call")
    cleaner, drift = names["cleaner"], Spec.highpass(1, 0.3, **names["limits"])
    assert (cleaner.order, len(design(drift, "equiripple").taps)) == (7, 777)
    assert cleaner.group_delay([1, 10]) / 360 == pytest.approx([1 / 3, 0], abs=0.04)
    hum_left = names["clean"] - cleaner.apply(names["heart"].samples, settled=True)
    assert abs(hum_left[720:]).max() < 0.3 * 10 ** (-30 / 20)


def test_the_ear_cannot_be_fitted_with_its_delay_left_in():
    measured = np.fft.rfft(recordings.ear().samples)
    fit = iir.fit_response(12, measured, frequencies=np.fft.rfftfreq(512))
    assert fit.error / np.sqrt(np.mean(abs(measured) ** 2)) > 0.5
