import typing

import numpy as np
import pytest
from scipy import signal

from fdlib import FIR, DesignError, DesignWarning, Spec, compare, design, iir
from fdlib.book import views
from fdlib.design import METHODS, DesignMethod, Method

SEARCHES = [name for name, method in METHODS.items() if method.kind is FIR]


@pytest.mark.parametrize("method", SEARCHES)
def test_a_search_reports_the_lengths_that_it_tries(method):
    tried, spec = [], Spec.lowpass(0.1, 0.15, ripple_db=0.5, attenuation_db=50)
    f = design(spec, method, progress=tried.append)
    assert f == design(spec, method)
    assert f.length in tried and min(tried) < f.length


@pytest.mark.parametrize("method", SEARCHES)
@pytest.mark.parametrize(
    "spec",
    [
        Spec.lowpass(1000, 1400, ripple_db=1, attenuation_db=50, fs=8000),
        Spec.bandstop((0.1, 0.4), (0.15, 0.25), ripple_db=0.2, attenuation_db=40),
    ],
)
def test_a_fixed_length_meets_the_specification_from_the_shortest_up(method, spec):
    least = design(spec, method).length
    for length in (least, least + 20, 2 * least + 1):
        f = design(spec, method, length=length)
        assert (f.length, f.fs) == (length, spec.fs) and spec.check(f)
        assert f.gain_range()[1] <= 1 + spec.passband_deviation
    assert design(spec, method, order=least - 1) == design(spec, method, length=least)
    for length in (1, 3, least - 2):
        with pytest.warns(DesignWarning, match=f"at length={length}, "):
            assert not spec.check(design(spec, method, length=length))


def test_a_fixed_order_is_the_prototypes():
    spec = Spec.bandpass((0.2, 0.3), (0.15, 0.35), ripple_db=1, attenuation_db=40)
    f = design(spec, "Elliptic", order=7)
    assert f.order == 14 and spec.check(f).attenuation_db > 60
    with pytest.warns(DesignWarning, match="at order=2"):
        design(spec, "elliptic", order=2)


@pytest.mark.parametrize(
    ("method", "size", "message"),
    [
        ("elliptic", {"length": 5}, "give elliptic an order"),
        ("kaiser", {"length": 5, "order": 4}, "only one"),
        ("kaiser", {"length": 20}, "use an odd length"),
        ("equiripple", {"order": 19}, "use an odd length"),
        ("equiripple", {"length": 20_001}, "at most 16385"),
        ("minimum_phase", {"length": 2.5}, "whole number"),
        ("kaiser", {"order": -1}, "order=-1"),
    ],
)
def test_a_bad_size_is_named(method, size, message):
    with pytest.raises(DesignError, match=message):
        design(Spec.highpass(0.3, 0.2, ripple_db=1, attenuation_db=40), method, **size)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("kind", "passband", "stopband"),
    [
        ("lowpass", 20000, 22050),
        ("highpass", 3000, 0),
        ("bandpass", (6000, 15000), (0, 22050)),
        ("bandpass", (6000, 15000), (0, 18000)),
        ("bandpass", (6000, 15000), (3000, 22050)),
    ],
)
def test_a_stop_band_may_be_one_frequency_at_either_end(method, kind, passband, stopband):
    spec = Spec(kind, passband, stopband, 0.5, 50, fs=44100)
    f = design(spec, method)
    assert spec.check(f)
    for bands, least, greatest in ((spec.passbands, -0.5, 0.5), (spec.stopbands, -np.inf, -50)):
        at = np.concatenate([np.linspace(*band, 200) for band in bands])
        theirs = signal.freqz if isinstance(f, FIR) else signal.sosfreqz
        gain = abs(theirs(f.taps if isinstance(f, FIR) else f.sos, worN=at, fs=44100)[1])
        assert 10 ** (least / 20) <= gain.min() <= gain.max() <= 10 ** (greatest / 20)


def test_a_stop_band_of_one_frequency_is_checked_and_drawn():
    spec = Spec.lowpass(0.01, 0.5, ripple_db=1, attenuation_db=40)
    assert spec.check(FIR([0.6, 0.4])).attenuation_db == pytest.approx(-20 * np.log10(0.2))
    assert design(spec, "elliptic").order == 1
    left, right = views.decibels(FIR([0.5, 0.5]), spec=spec).series[0].x[-2:]
    assert 0.49 < left < right == 0.5


@pytest.mark.parametrize(
    ("kind", "inner", "outer", "instead"),
    [
        ("bandpass", (300, 4000), (200, 4000), "highpass with the edge 300"),
        ("bandpass", (0, 3000), (0, 3500), "lowpass with the edge 3000"),
        ("bandstop", (300, 4000), (200, 3900), "lowpass with the edge 300"),
        ("bandstop", (0, 3000), (10, 3500), "highpass with the edge 3000"),
    ],
)
def test_a_middle_band_that_reaches_an_end_suggests_the_simpler_kind(kind, inner, outer, instead):
    with pytest.raises(DesignError, match=instead):
        Spec(kind, *((inner, outer) if kind == "bandpass" else (outer, inner)), 1, 40, fs=8000)
    with pytest.raises(DesignError, match=instead):
        iir.butterworth(4, inner, kind=kind, fs=8000)


def test_the_type_of_a_method_names_every_record():
    assert typing.get_args(Method) == tuple(METHODS)


def test_one_record_adds_a_method(monkeypatch):
    def average(spec, length):
        return FIR([1 / length] * length, fs=spec.fs)

    record = DesignMethod("average", "average", FIR, lambda spec, _: average(spec, 4), average)
    monkeypatch.setitem(METHODS, "average", record)
    spec = Spec.lowpass(0.01, 0.2, ripple_db=1, attenuation_db=10)
    assert design(spec, "Average").length == 4
    assert design(spec, "average", order=4).length == 5
    assert compare(spec, ["average"])["average"].delay == (1.5, 1.5)
