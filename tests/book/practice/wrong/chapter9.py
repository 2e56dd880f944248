"""Plausible wrong answers to chapter 9's exercises, and what must be said of each."""

from fdlib import Spec, design


def lowpass(ripple, attenuation, method="elliptic"):
    spec = Spec.lowpass(1000, 1200, ripple_db=ripple, attenuation_db=attenuation, fs=8000)
    return design(spec, method)


def cases():
    quick = ["minimum phase", "Inverse Chebyshev"]
    yield "9.1", [20, quick], "twice as fast"
    yield "9.1", [40_000, quick], "not seconds"
    yield "9.1", [40, [*quick, "elliptic"]], "greatest delay"
    yield "9.1", [40, [*quick, "equiripple"]], "half its length"
    yield "9.1", [40, "minimum_phase"], "more qualify"
    yield "9.1", [40, ["bessel"]], "bessel"
    yield "9.2", [25.1, 60.2], "not kilohertz"
    yield "9.2", [25_100, 5e6 / 18], "column of cycles"
    yield "9.3", [31, 18], "symmetric"
    yield "9.3", [46, 18], "ever used"
    yield "9.3", [92, 18], "two savings"
    yield "9.3", [15, 6], "cannot skip"
    yield "9.4", [lowpass(0.5, 60)], "the second adds its ripple"
    yield "9.4", [lowpass(0.25, 60)], "must one pass supply"
    yield "9.4", [lowpass(0.25, 15)], "attenuation is"
    yield "9.4", [lowpass(0.25, 30, "equiripple")], "IIR"
    yield "9.5", [12], "enough for the mask"
    yield "9.5", [20], "3 dB for each bit"
    yield "9.5", [17], "too low"
    yield "9.6", [[-3, -5, 6, 4], -29], "two's complement"
    yield "9.6", [[-5, -1, 4, 2], -29], "newest sample"
    yield "9.6", [[-3, -2, 8, -32], -29], "before they are multiplied"
    yield "9.6", [[-3, -1, 2, 4], 35], "top bit"
