"""Bad requests are refused with their cause, and every reasonable spelling works."""

from functools import partial

import numpy as np
import pytest

from fdlib import FIR, Band, DesignError, fir

LOW = [Band(0, 0.2, 1), Band(0.3, 0.5, 0)]
HIGH = [Band(0, 0.2, 0), Band(0.3, 0.5, 1)]
FROM_BANDS = [
    fir.frequency_sampling, fir.least_squares, fir.raised_cosine_transition,
    fir.spline_transition, fir.windowed,
]  # fmt: skip


@pytest.mark.parametrize("method", FROM_BANDS)
@pytest.mark.parametrize(
    ("length", "bands", "options", "cause"),
    [
        (np.nan, LOW, {}, "length"),
        (0, LOW, {}, "length"),
        (10**9, LOW, {}, "length"),
        (20.5, LOW, {}, "whole number"),
        (21, [], {}, "bands"),
        (21, [0, 0.2, 0.3, 0.5], {}, "Band"),
        (21, [Band(0, 0.3, 1), Band(0.2, 0.5, 0)], {}, "overlaps"),
        (21, [Band(0, 1000, 1), Band(2000, 4000, 0)], {}, "fs"),
        (21, [*LOW, Band(0.25, 0.25, 1)], {}, "no width"),
        (21, Band(0, 0.5, 1j), {}, "complex"),
        (21, Band(0, 0.5, 1e200), {}, "scale it down"),
        (21, Band(0, 0.5, lambda f: np.sqrt(f - 0.1)), {}, "finite"),
        (20, HIGH, {}, "forces a zero"),
        (21, LOW, {"symmetry": "odd"}, "forces a zero"),
        (21, HIGH, {"symmetry": "odd"}, "forces a zero"),
        (21, LOW, {"symmetry": "neither"}, "symmetry"),
        (21, LOW, {"fs": np.inf}, "fs"),
    ],
)
def test_every_method_refuses(method, length, bands, options, cause):
    with pytest.raises(DesignError, match=cause):
        method(length, bands, **options)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (partial(fir.windowed, 21, LOW[0]), "start at 0 and end at 0.5"),
        (partial(fir.windowed, 21, LOW, window=np.ones(20)), "20 values"),
        (partial(fir.windowed, 4, LOW, window=[0, 0.5, 1, 0.5]), "not symmetric"),
        (partial(fir.windowed, 3, LOW, window=[1, 1, 1], beta=2), "name"),
        (partial(fir.windowed, 21, LOW, window=("kaiser", 5)), "by keyword"),
        (partial(fir.windowed, 10**6, Band(0, 0.5, lambda f: 0.5 - f)), "over 131073"),
        (partial(fir.window, 21, "kaiser"), "needs a value for beta"),
        (partial(fir.window, 21, "kaiser", beta=np.nan), "beta"),
        (partial(fir.window, 21, "hann", beta=3), "only for the kaiser"),
        (partial(fir.window, 21, "chebyshev", attenuation_db=-60), "attenuation_db"),
        (partial(fir.window, 21, "gauss"), "choose from"),
        (partial(fir.window, 21, "hann", trimmed="no"), "True or False"),
        (partial(fir.spline_transition, 21, LOW, order=0), "order"),
        (partial(fir.frequency_sampling, 21, LOW, offset=0.25), "offset"),
        (partial(fir.frequency_sampling, 21, LOW, size=20), "size"),
        (
            partial(fir.frequency_sampling, 4, [Band(0, 0.01, 1), Band(0.01, 0.5, 0)], offset=0.5),
            "miss every pass band",
        ),
        (partial(fir.least_squares, 100_001, LOW), "limit with gaps"),
        (partial(fir.least_squares, 21, [LOW[0], Band(0.3, 0.5, 0, 1e30)]), "lightest"),
        (partial(fir.least_squares, 21, LOW, progress=True), "progress"),
        (partial(fir.least_squares_differentiator, 1), "length"),
        (partial(fir.discrete_least_squares, 5, [], []), "empty"),
        (partial(fir.discrete_least_squares, 5, [0, 0.1, 0.1], 1), "at least 3"),
        (partial(fir.discrete_least_squares, 3, [0, 100], 1), "fs"),
        (partial(fir.discrete_least_squares, 3, [0, 0.2], [1]), "1 values for 2"),
        (partial(fir.discrete_least_squares, 3, [0, 0.2], [1, np.nan]), "finite"),
        (partial(fir.discrete_least_squares, 3, [0, 0.2], 1, weights=[1, 0]), "positive"),
        (partial(fir.discrete_least_squares, 2, [0, 0.5], 1), "forces a zero"),
        (partial(fir.unequal_frequency_sampling, 3, [0.1, 0.1], [1, 0]), "twice"),
        (partial(fir.unequal_frequency_sampling, 3, [0, 0.1, 0.2], 1), "exactly 2"),
        (partial(fir.squared_error, FIR([1, 2]), LOW), "symmetric"),
        (partial(fir.squared_error, [1, 1], LOW), "FIR"),
        (partial(fir.kaiser_estimate, 60), "Spec"),
    ],
)
def test_particular_refusals(call, cause):
    with pytest.raises(DesignError, match=cause):
        call()


@pytest.mark.parametrize("method", FROM_BANDS)
def test_spelling_order_and_rate_do_not_matter(method):
    in_hertz = (Band(2400, 4000, 0), Band(0, 1600, 1))
    f = method(np.int16(21), in_hertz, symmetry="EVEN", fs=np.int32(8000))
    assert f.fs == 8000 and f.taps == pytest.approx(method(21, LOW).taps)
