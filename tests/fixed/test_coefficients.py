import itertools

import numpy as np
import pytest

from benchmarks.words import BANDS, FQUANTIZER
from fdlib import FIR, IIR, Band, DesignError, DesignWarning, Spec, fir, fixed
from fdlib.fixed.taps.coefficients import (
    _sums_near,
    error_bound_db,
    optimal_taps,
    power_of_two_taps,
)
from fdlib.fixed.taps.lattice_points import nearest, reduced
from fdlib.fixed.taps.tap_search import Search

LOWPASS = [Band(0, 0.12, 1), Band(0.27, 0.5, 0, weight=3)]
HILBERT = [Band(0.08, 0.4, 1)]
EXAMPLE = [Band(0, 0.33, 1), Band(0.37, 0.5, 0)]


def deviations(halves, length, sign, bands):
    """The weighted error of each row of first halves, by a plain sum over the taps."""
    mirrored = sign * halves[:, : length // 2][:, ::-1]
    taps = np.hstack([halves, np.zeros((len(halves), length % 2 * (sign < 0))), mirrored])
    wave = np.cos if sign > 0 else np.sin
    lags, worst = (length - 1) / 2 - np.arange(length), 0
    for band in bands:
        amplitude = taps @ wave(2 * np.pi * np.outer(lags, np.linspace(band.low, band.high, 300)))
        worst = np.maximum(worst, band.weight * abs(amplitude - band.gain).max(axis=1))
    return worst


def sums(terms, bits):
    powers = [0, *(sign * 2**k for k in range(bits + 1) for sign in (1, -1))]
    return sorted({sum(chosen) for chosen in itertools.product(powers, repeat=terms)})


def test_the_bound_holds_and_can_be_reached():
    rng = np.random.default_rng(1)
    for length, bits in itertools.product([1, 8, 101], [3, 8, 16]):
        taps = rng.uniform(-0.7, 0.7, length)
        error = FIR(fixed.Format(bits).quantize(taps) - taps).gain_range()[1]
        assert 20 * np.log10(error) <= error_bound_db(length, bits=bits)
    ties = np.full(10, 2.0**-8)
    reached = (fixed.Format(8).quantize(ties) - ties).sum()
    assert 20 * np.log10(reached) == pytest.approx(error_bound_db(10, bits=8))


@pytest.mark.parametrize(
    ("length", "sign", "bands"),
    [(5, 1, LOWPASS), (6, 1, LOWPASS), (7, -1, HILBERT), (6, -1, HILBERT)],
)
@pytest.mark.parametrize("terms", [None, 1, 2])
def test_the_result_is_the_best_of_all_taps(length, sign, bands, terms):
    f = fir.remez(length, bands, symmetry="even" if sign > 0 else "odd")
    if terms is None:
        q, allowed = optimal_taps(f, bands, bits=5, time_limit=300), range(-16, 16)
    else:
        q = power_of_two_taps(f, bands, bits=5, terms=terms, time_limit=300)
        allowed = [word for word in sums(terms, 5) if -16 <= word < 16]
    everything = np.array(list(itertools.product(allowed, repeat=3))) / 16
    assert q.converged and q.symmetry == f.symmetry and set(q.words) <= set(allowed)
    assert q.deviation == pytest.approx(deviations(everything, length, sign, bands).min(), rel=5e-4)
    assert q.deviation == pytest.approx(deviations(q.taps[None, :3], length, sign, bands), rel=3e-4)


def test_the_proof_finds_the_optimum_without_the_lattice_search(monkeypatch):
    f = fir.remez(9, LOWPASS)
    for method in (optimal_taps, power_of_two_taps):
        both = method(f, LOWPASS, bits=5, time_limit=300)
        with monkeypatch.context() as patch:
            patch.setattr(Search, "rounds", lambda _: iter(()))
            alone = method(f, LOWPASS, bits=5, time_limit=300)
        assert alone.deviation == pytest.approx(both.deviation, rel=5e-4)
        assert alone.deviation < 0.95 * alone.rounded_deviation


@pytest.mark.parametrize("method", [optimal_taps, power_of_two_taps])
@pytest.mark.parametrize("time_limit", [1e-9, 0.2])
def test_out_of_time_it_is_still_no_worse_than_rounding(method, time_limit):
    f, seen = fir.remez(61, EXAMPLE), []
    q = method(f, EXAMPLE, bits=9, time_limit=time_limit, progress=seen.append)
    allowed = np.array(range(-256, 256) if method is optimal_taps else sums(2, 8)) / 256
    closest = allowed[abs(allowed - f.taps[:31, None]).argmin(axis=1)]
    rounded, found = deviations(np.array([closest, q.taps[:31]]), 61, 1, EXAMPLE)
    assert not q.converged and found <= rounded
    assert q.rounded_deviation == pytest.approx(rounded, rel=5e-3)
    assert [q.rounded_deviation, *seen][-1] == q.deviation


@pytest.mark.parametrize(("name", "length", "bits"), [("B", 45, 9), ("C", 125, 21), ("D", 125, 22)])
def test_it_beats_the_published_errors_with_the_same_words_each_time(name, length, bits):
    f, bands = fir.remez(length, BANDS[name]), BANDS[name]
    q, again = (optimal_taps(f, bands, bits=bits, time_limit=2) for _ in range(2))
    error = deviations(q.taps[None, : (length + 1) // 2], length, 1, bands)[0]
    assert q == again and q.step == 2 ** (1 - bits) and not q.converged
    assert error <= FQUANTIZER[name, length, bits]
    assert error == pytest.approx(q.deviation, rel=5e-3)


@pytest.mark.parametrize("seed", range(4))
def test_reduction_keeps_the_lattice_and_finds_a_point_that_is_hidden_in_it(seed):
    random = np.random.default_rng(seed)
    square = np.eye(8) + 0.1 * random.normal(size=(8, 8))
    upper, lower = (np.triu(random.integers(-3, 4, (8, 8)), 1) + np.eye(8) for _ in range(2))
    columns, point = square @ upper @ lower.T, random.integers(-50, 50, 8)
    basis = reduced(columns, np.eye(8))
    assert not (basis % 1).any() and abs(np.linalg.det(basis)) == pytest.approx(1, rel=1e-4)
    assert np.linalg.cond(columns @ basis) < 5 < 1000 < np.linalg.cond(columns)
    target = columns @ point + 0.05 * random.normal(size=8)
    assert (basis @ nearest(columns @ basis, target, 1, None)[0]).tolist() == point.tolist()


@pytest.mark.parametrize("terms", [1, 2, 3])
def test_the_sums_of_powers_of_two_near_a_value(terms):
    allowed = np.array([word for word in sums(terms, 8) if -128 <= word < 128])
    for value in np.arange(-128, 128, 0.7):
        near = _sums_near(value, terms, -128, 127)
        at = allowed.searchsorted(near[0])
        assert len(near) >= 5 and near.tolist() == allowed[at : at + len(near)].tolist()
        assert abs(near - value).min() == abs(allowed - value).min()


def test_a_specification_in_hertz_large_taps_and_realization():
    spec = Spec.lowpass(1000, 2500, ripple_db=1, attenuation_db=25, fs=8000)
    q = optimal_taps(fir.remez(9, spec.bands, fs=8000), spec, bits=np.int8(7), time_limit=300)
    assert spec.check(q) and "rounded deviation" in q._repr_html_()
    assert fixed.realize(q, coefficient_bits=q.bits, scaling="none").quantized == q
    loud = [Band(0, 0.1, 5), Band(0.3, 0.5, 0)]
    assert optimal_taps(fir.remez(5, loud), loud, bits=6).step == 2 / 32
    assert optimal_taps(FIR([0, 1, 0]), Band(0, 0.5, 1), bits=2).deviation == 0


def test_too_few_bits_for_any_tap_warns():
    bands = [Band(0, 0.1, 0.01), Band(0.3, 0.5, 0)]
    with pytest.warns(DesignWarning, match="all zero"):
        optimal_taps(fir.remez(5, bands), bands, bits=3)


@pytest.mark.parametrize(
    ("change", "cause"),
    [({"filter": FIR([1, 2])}, "linear phase"), ({"filter": IIR([], [0.5], 1)}, "FIR"),
     ({"filter": FIR(np.ones(302))}, "301"), ({"filter": FIR([1, -1])}, "forces a zero"),
     ({"bands": []}, "bands"), ({"bands": [Band(0, 900, 1)]}, "fs"), ({"bits": 1}, "bits"),
     ({"bands": Spec.lowpass(1, 2, ripple_db=1, attenuation_db=9, fs=8)}, "fs=8"),
     ({"bits": np.nan}, "bits"), ({"time_limit": 0}, "time_limit"), ({"terms": 0}, "terms"),
     ({"time_limit": np.inf}, "time_limit"), ({"progress": 1}, "progress")],
)  # fmt: skip
def test_bad_requests(change, cause):
    with pytest.raises(DesignError, match=cause):
        power_of_two_taps(**{"filter": FIR([1, 2, 1]), "bands": LOWPASS, "bits": 8} | change)
