import numpy as np
import pytest

from fdlib import FIR, IIR, DesignError, Spec, design, iir

LOW = iir.Analog([], [-1, -2], 2)
SPEC = Spec.lowpass(0.1, 0.2, ripple_db=1, attenuation_db=40)
LOSSES = {"ripple_db": 1, "attenuation_db": 40}
GOOD = {
    iir.Analog: {"zeros": [], "poles": [-1], "gain": 1},
    iir.Analog.from_polynomials: {"numerator": [1], "denominator": [1, 1]},
    iir.allpass_transform: {
        "filter": IIR([-1], [0], 1),
        "edge": 0.25,
        "to": 0.1,
        "kind": "LowPass",
    },
    iir.analog_transform: {"prototype": LOW, "edge": (1, 2), "kind": "BANDPASS"},
    iir.bilinear: {"filter": LOW, "match": 0.1, "fs": np.int64(1)},
    iir.butterworth: {"order": np.int8(3), "edge": [0.1], "kind": "highpass", "fs": 1},
    iir.butterworth_prototype: {"order": 3},
    iir.chebyshev: {"order": 3, "edge": 0.1, "ripple_db": 1},
    iir.chebyshev_polynomial: {"order": 3, "frequencies": [1]},
    iir.chebyshev_prototype: {"order": 3, "ripple_db": 1},
    iir.digitize: {"prototype": LOW, "edge": 0.1, "kind": "lowpass", "fs": 1},
    iir.elliptic: {"order": 3, "edge": 0.1, **LOSSES},
    iir.elliptic_prototype: {"order": 3, "stopband": 2, "method": "d", **LOSSES},
    iir.elliptic_rational: {"order": 3, "frequencies": [1], "stopband": 2},
    iir.from_spec: {"spec": SPEC, "family": "Inverse Chebyshev", "order": 9, "surplus": "shared"},
    iir.impulse_invariant: {"filter": LOW, "scaled": np.False_, "fs": 1},
    iir.inverse_chebyshev: {"order": 3, "edge": 0.1, "attenuation_db": 40},
    iir.inverse_chebyshev_prototype: {"order": 3, "attenuation_db": 40},
    iir.matched_z: {"filter": LOW, "match": 0, "spare_zeros": "origin", "fs": 1},
    iir.maximally_flat_prototype: {"order": 3, "nulls": (2,)},
    iir.order_formula: {"family": "elliptic", "passband": 1, "stopband": 2, **LOSSES},
    iir.quarter_periods: {"k": 0.5},
    iir.step_invariant: {"filter": LOW, "fs": 1},
    LOW.impulse_response: {"times": [1]},
    LOW.response: {"frequencies": [1]},
}


@pytest.mark.parametrize("function", GOOD, ids=lambda function: function.__qualname__)
def test_every_argument_is_checked_by_name(function):
    function(**GOOD[function])
    for name in GOOD[function]:
        empty = [] if name in ("zeros", "poles", "nulls") else [[]]
        for bad in [np.nan, np.inf, "nonsense", [np.nan], FIR([1]), *empty]:
            with pytest.raises(DesignError, match=name):
                function(**GOOD[function] | {name: bad})


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: iir.butterworth(4, 1000), "Hz"),
        (lambda: iir.butterworth(4, 0.5), "Nyquist"),
        (lambda: iir.butterworth(4, 1e-300), "too close to 0"),
        (lambda: iir.butterworth(4, (0.1, 0.2)), "does not suit"),
        (lambda: iir.butterworth(4, (0.2, 0.1), kind="bandpass"), "out of order"),
        (lambda: iir.butterworth(10**9, 0.1), "at most 1000"),
        (lambda: iir.butterworth(2.5, 0.1), "whole"),
        (lambda: iir.butterworth(501, (0.1, 0.2), kind="bandstop"), "doubles"),
        (lambda: iir.elliptic(4, 0.1, ripple_db=3, attenuation_db=1), "above ripple_db"),
        (lambda: iir.elliptic(200, 0.1, **LOSSES), "narrower"),
        (lambda: iir.elliptic_prototype(1000, ripple_db=1, stopband=10), "lower the order"),
        (lambda: iir.elliptic_prototype(3, ripple_db=1), "two of"),
        (lambda: iir.elliptic_prototype(3, stopband=2, **LOSSES), "a method"),
        (lambda: iir.elliptic_prototype(3, method="B", **LOSSES), "needs stopband"),
        (lambda: iir.elliptic_prototype(1, stopband=1 + 1e-9, method="D", **LOSSES), "right half"),
        (lambda: iir.from_spec(SPEC, "butterworth", order=1000), "far above"),
        (lambda: design(Spec.lowpass(0.1, 0.100001, **LOSSES), "butterworth"), "limit is 1000"),
        (lambda: design(Spec.lowpass(1e-12, 2e-12, **LOSSES), "elliptic"), "double precision"),
        (lambda: iir.order_formula("elliptic", 2, 1, **LOSSES), "above 2"),
        (lambda: iir.maximally_flat_prototype(3, [2, 3]), "need order 4"),
        (lambda: iir.maximally_flat_prototype(3, [0.5]), "nulls"),
        (lambda: iir.chebyshev_polynomial(1000, 10), "overflows"),
        (lambda: iir.Analog([1, 2], [-1], 1), "add poles"),
        (lambda: iir.Analog.from_polynomials([1], [0]), "zero"),
        (lambda: iir.Analog([], [1], 1).step_response(1e4), "overflows"),
        (lambda: iir.impulse_invariant(iir.Analog([0], [-1], 1)), "as many zeros"),
        (lambda: iir.step_invariant(iir.butterworth_prototype(200)), "limit"),
        (lambda: iir.matched_z(iir.Analog([0], [-1], 1), match=0), "at a zero"),
        (lambda: iir.matched_z(iir.Analog([], [1e3], 1)), "raise fs"),
        (lambda: iir.step_invariant(LOW, fs=1e-100), "raise fs"),
        (lambda: iir.impulse_invariant(LOW, fs=1e100), "lower fs"),
        (lambda: iir.impulse_invariant(LOW, fs=1e-6), "before the first sample"),
        (lambda: iir.Analog.from_polynomials([1], [1e-300, 1, 1e300]), "too small"),
        (lambda: IIR([1e200], [0], 1), "limit"),
        (lambda: iir.bilinear(iir.Analog([], [2], 1)), "infinity"),
        (lambda: iir.analog_transform(iir.Analog([], [0], 1), 1, kind="highpass"), "infinity"),
        (lambda: iir.allpass_transform(IIR([], [0], 1), 0.2, (0.3, 0.1), kind="bandpass"), "order"),
        (lambda: iir.allpass_transform(IIR([], [0], 1), 0.2, (0.1, 0.3)), "does not suit"),
    ],
)
def test_impossible_requests_name_their_cause(call, cause):
    with pytest.raises(DesignError, match=cause):
        call()
