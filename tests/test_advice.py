"""Following a remedy makes the complaint go away, and brings no other in its place."""

from functools import partial

import numpy as np
import pytest

from fdlib import FIR, IIR, Band, DesignError, Spec, design, export, fir, fixed, iir
from fdlib.errors import gathered

SPEC = Spec.lowpass(0.1, 0.2, ripple_db=1, attenuation_db=40)
HIGH = Spec.highpass(0.2, 0.1, ripple_db=1, attenuation_db=40)
PEAKING = Spec.bandpass((0.0822, 0.0845), (0.0482, 0.2335), ripple_db=1.29, attenuation_db=15)
LOW, UNEVEN = SPEC.bands, [Band(0, 0.29, 0), Band(0.301, 0.36, 1), Band(0.402, 0.5, 0)]
APART = [Band(0, 0.1, 1), Band(0.15, 0.5, 0, 10)]
COVERED = [*APART, Band(0.1, 0.15, (1, 0), 0.01)]
TOUCHING = [Band(0, 0.2, 1), Band(0.2, 0.5, 0)]
GENTLE, NARROW = iir.butterworth(2, 0.1), iir.butterworth(2, 0.002)
QUICK = {"check_dead_band": False}
RINGING = iir.Analog([], [-1 + 9j, -1 - 9j], 1)


def complaints(call, **changes):
    with gathered() as held:
        try:
            call(**changes)
        except DesignError as error:
            held.append(error)
    return held


# The words of the complaint, and the call.
WITH_OPTIONS = {
    "leave it out to have": partial(design, SPEC, "kaiser", length=11),
    "at length=12": partial(design, SPEC, "equiripple", order=11),
    "the formula needs": partial(design, SPEC, "elliptic", order=2),
    "use an odd length": partial(design, HIGH, "equiripple", length=40),
    "peaks in a transition": partial(design, PEAKING, method="kaiser"),
    'symmetry="even"': partial(fir.least_squares, 21, LOW, symmetry="odd"),
    "use an even length": partial(fir.remez_differentiator, length=15),
    "middle tap": partial(fir.halfband, length=12, passband=0.2),
    "Zolotarev": partial(fir.zolotarev, length=40, centre=0.2, attenuation_db=30),
    "lopsided": partial(fir.remez_hilbert, 61, band=(0.02, 0.3)),
    "puts only": partial(fir.remez, 21, LOW, grid_density=1),
    "between the points": partial(fir.remez, 21, LOW, grid_density=2),
    "last axis": partial(GENTLE.apply, np.ones((1000, 64))),
    "needs linear phase": partial(fixed.realize, FIR([1, 2, 3]), structure="folded"),
    "equal taps": partial(fixed.realize, FIR([1, 2]), structure="moving_average"),
    "first tap": partial(fixed.realize, FIR([0, 1, 0.5]), structure="lattice"),
    "mirrored": partial(fixed.realize, FIR([1, 2, 1]), structure="lattice"),
    "crowded": partial(fixed.realize, iir.butterworth(24, 0.05), structure="direct2", **QUICK),
    "distinct poles": partial(fixed.realize, GENTLE * GENTLE, structure="parallel"),
    "section applies": partial(fixed.realize, GENTLE, structure="lattice", section="coupled"),
    "named accumulator": partial(fixed.realize, GENTLE, accumulator=32, state_bits=20),
    "fractions": partial(fixed.realize, GENTLE, accumulator="single", error_feedback=True),
    "errors alone": partial(
        fixed.realize, FIR(np.ones(16)), bits=3, scaling="safe", accumulator="single"
    ),
    "dead band": partial(export.c, NARROW, structure="cascade"),
    "For Q31": partial(export.cmsis, NARROW),
    "too large for Q15": partial(export.cmsis, FIR([3, 1]), scaling="none"),
    "single precision": partial(export.cmsis, iir.butterworth(2, 5e-5), format="float"),
}
# The same, and then each way of doing what the words say.
IN_WORDS = {
    "sampling rate as fs": (partial(iir.butterworth, 2, 300), {"fs": 8000}),
    "narrow that gap, cover it": (
        partial(fir.complex_chebyshev, 101, bands=APART, delay=15),
        {"bands": COVERED}, {"delay": 50}, {"bands": [APART[0], Band(0.115, 0.5, 0, 10)]},
    ),
    "band of small weight, or": (
        partial(fir.complex_least_squares, 101, bands=APART, delay=15), {"bands": COVERED},
    ),
    "or cover it": (
        partial(fir.least_squares, 201, bands=UNEVEN),
        {"bands": [*UNEVEN, Band(0.36, 0.402, (1, 0), 1e-3)]},
    ),
    "narrow that band": (
        partial(fir.remez, 201, bands=UNEVEN), {"bands": [*UNEVEN[:2], Band(0.371, 0.5, 0)]},
    ),
    "leave a transition band between": (partial(fir.remez, 21, bands=TOUCHING), {"bands": LOW}),
    "transition band there": (partial(fir.minimum_phase, 9, bands=TOUCHING), {"bands": LOW}),
    "nearer to half": (partial(fir.complex_chebyshev, 21, LOW, delay=30), {"delay": 9}),
    "raise it": (partial(fir.remez, 31, LOW, max_iterations=1), {"max_iterations": 30}),
    "shorter filter does": (partial(fir.remez, length=301, bands=LOW), {"length": 101}),
    "shorten it": (partial(fir.halfband, length=303, passband=0.1), {"length": 31}),
    "use a longer filter": (partial(fir.maximally_flat, length=5, edge=0.05), {"length": 201}),
    "use more bits": (
        partial(fixed.realize, iir.butterworth(6, 0.05), bits=12, structure="direct2", **QUICK),
        {"bits": 32}, {"structure": "auto"},
    ),
    "all zero": (
        partial(fixed.optimal_taps, FIR([0.01] * 3), [Band(0, 0.1, 0.03)], bits=2), {"bits": 8},
    ),
    "will alias": (partial(iir.impulse_invariant, RINGING), {"fs": 10}),
    "widen the narrowest": (partial(iir.butterworth, 2, edge=1e-9), {"edge": 1e-3}),
    "keep it under 25": (partial(iir.comb, 50, bandwidth=30, fs=1000), {"bandwidth": 24}),
    "pass size": (
        partial(iir.frequency_sampling, 2, GENTLE.response(np.arange(5) / 8)), {"size": 8},
    ),
    "add poles at 0": (partial(IIR, [1, 2], poles=[0.5], gain=1), {"poles": [0.5, 0]}),
    "leave error_feedback out": (
        partial(export.cmsis, filter=fixed.realize(GENTLE, error_feedback=True)),
        {"filter": GENTLE},
    ),
}  # fmt: skip


@pytest.mark.parametrize("words", [*WITH_OPTIONS, *IN_WORDS])
def test_following_the_remedy_ends_the_complaint(words):
    call, *changes = IN_WORDS.get(words) or [WITH_OPTIONS[words]]
    complaint = next(found for found in complaints(call) if words in str(found))
    changes = changes or complaint.remedy.options
    assert complaint.remedy and changes
    for change in changes:
        assert not complaints(call, **change)


@pytest.mark.parametrize("seed", range(12))
def test_every_option_offered_for_a_random_narrow_filter_works(seed):
    rng = np.random.default_rng(seed)
    f = iir.chebyshev(rng.integers(1, 5), 10 ** rng.uniform(-3.5, -2), ripple_db=0.5)
    for call in (
        partial(export.c, f, bits=rng.integers(12, 20), structure="cascade"),
        partial(export.cmsis, f),
        partial(export.tms32010, f),
    ):
        for complaint in complaints(call):
            for option in complaint.remedy.options:
                again = complaints(call, **option)
                assert not any(isinstance(each, DesignError) for each in again)
                assert complaint.cause[:12] not in [each.cause[:12] for each in again]


@pytest.mark.parametrize("seed", range(6))
def test_a_band_of_small_weight_tames_a_gap_and_is_not_judged_as_a_pass_band(seed):
    rng = np.random.default_rng(seed)
    edge, gap = rng.uniform(0.05, 0.25), rng.uniform(0.08, 0.1)
    bands = [Band(0, edge, 1), Band(edge + gap, 0.5, 0, 10)]
    call = partial(fir.complex_chebyshev, 61, bands=bands, delay=rng.uniform(6, 9))
    assert "small weight" in complaints(call)[0].remedy
    assert not complaints(call, bands=[*bands, Band(edge, edge + gap, (1, 0), 0.01)])
