import numpy as np
import pytest

from fdlib import DesignError, DesignWarning, Spec, compare, design, export, fixed
from fdlib.design import METHODS

SPEC = Spec.bandpass((1400, 2200), (900, 2700), ripple_db=1, attenuation_db=40, fs=8000)


@pytest.mark.parametrize("method", METHODS)
def test_each_cost_is_what_a_simulation_shows(method):
    (cost,) = compare(SPEC, method.upper(), margin_db=1).values()
    assert cost.filter == design(SPEC.tightened(1), method)
    assert SPEC.tightened(1).check(cost.filter)

    r = cost.realization
    same = {"structure": r.structure, "section": r.section}
    assert SPEC.check(fixed.realize(cost.filter, bits=cost.bits, **same).quantized)

    x = np.random.default_rng(0).integers(-20_000, 20_000, 20_000)
    error = r.run(x) / r.gain - r.quantized.apply(x)
    assert 10 * np.log10(np.mean(error**2) / 2**30) == pytest.approx(cost.noise_db, abs=0.5)

    at = np.linspace(1400, 2200, 4001)
    delay = -np.diff(np.unwrap(np.angle(cost.filter.response(at)))) / (2 * np.pi * 0.2 / 8000)
    assert cost.delay == pytest.approx((delay.min(), delay.max()), rel=0.01)
    assert cost.cycles == export.tms32010(cost.filter).cycles


def test_a_method_that_cannot_cope_is_left_out_with_a_warning():
    sharp = Spec.lowpass(0.1, 0.10001, ripple_db=1, attenuation_db=60)
    with pytest.warns(DesignWarning, match="butterworth is left out"):
        assert list(compare(sharp, ["butterworth", "elliptic"])) == ["elliptic"]
    with pytest.raises(DesignError, match="butterworth"):
        compare(sharp, ["butterworth"])
