"""The promises of `fdlib.equalize`, measured by SciPy on a grid far finer than the design's."""

import io
import pickle

import numpy as np
import pytest
from scipy import signal

import fdlib
from fdlib import FIR, IIR, DesignError, equalize
from fdlib.book import recordings

FS = 48_000
AT = np.geomspace(10, 20_000, 500)
FINE = np.r_[0, np.geomspace(0.1, FS / 2, 20_000)]


def decibels(f, at):
    if isinstance(f, FIR):
        return 20 * np.log10(abs(signal.freqz(f.taps, worN=at, fs=f.fs)[1]))
    return 20 * np.log10(abs(signal.sosfreqz(f.sos, at, fs=f.fs)[1]))


def bumps(rng, low, high, count=3, tallest=10):
    centres = np.exp(rng.uniform(np.log(low), np.log(high), count))
    heights = rng.uniform(3, tallest, count) * rng.choice([1, 1, -1], count)
    distance = np.log2(AT[:, None] / centres) / rng.uniform(0.1, 0.3, count)
    return np.exp(-(distance**2) / 2) @ heights


@pytest.mark.parametrize("seed", range(30))
def test_the_limits_hold_everywhere_and_the_report_is_true(seed):
    rng = np.random.default_rng(seed)
    low = 10 ** rng.uniform(1.2, 3.3)
    high = min(low * 2 ** rng.uniform(1, 8), 20_000)
    level = 80 + bumps(rng, low, high, 5, 25) + rng.normal(0, rng.uniform(0, 3), len(AT))
    size = [
        {"order": rng.integers(1, 17)},
        {"order": rng.integers(1, 17), "p": rng.choice([2, 20])},
        {"length": rng.integers(1, 600)},
        {"length": 2 * rng.integers(300) + 1, "phase": "linear"},
    ][seed % 4]
    boost = rng.choice([0, 3, 6, 12])
    f = equalize((AT, level), fs=FS, span=(low, high), boost_db=boost, **size)
    assert f.is_stable and f.fs == FS and f.order == size.get("order", size.get("length", 0) - 1)
    gain, used = decibels(f, FINE), (low <= AT) & (high >= AT)
    assert gain.max() <= boost + 1e-6
    assert abs(gain[(low / 2**0.5 > FINE) | (high * 2**0.5 < FINE)]).max(initial=0) < 1
    assert gain.min() > -np.ptp(level[used]) - 1

    shares = np.r_[0.5, np.ones(used.sum() - 2), 0.5]
    for when, curve in ("before", level), ("after", level + decibels(f, AT)):
        error = curve[used] - np.average(curve[used], weights=shares)
        rms = np.sqrt(np.average(error**2, weights=shares))
        assert getattr(f, f"{when}_db") == pytest.approx(rms, abs=1e-4)
        assert getattr(f, f"worst_{when}_db") == pytest.approx(abs(error).max(), abs=1e-4)
    assert f.after_db <= f.before_db + 1e-9
    assert size.get("order", 0) < 6 or f.after_db < 0.8 * f.before_db


@pytest.mark.parametrize("size", [{"order": 6}, {"order": 20}, {"length": 3000}])
@pytest.mark.parametrize("seed", range(4))
def test_smooth_bumps_in_noise_are_undone_with_no_peak_or_notch_of_its_own(seed, size):
    rng = np.random.default_rng(seed)
    room = bumps(rng, 40, 220)
    f = equalize((AT, room + rng.normal(size=len(AT))), fs=FS, span=(30, 300), boost_db=12, **size)
    fine = np.geomspace(30, 300, 2000)
    left = decibels(f, fine) + np.interp(fine, AT, room)
    assert left.std() < 0.6 and abs(left - left.mean()).max() < 2


@pytest.mark.parametrize("size", [{"order": 16}, {"length": 1000}])
def test_noise_alone_is_left_alone(size):
    noise = np.random.default_rng(0).normal(0, 2, len(AT))
    assert abs(decibels(equalize((AT, noise), fs=FS, **size), FINE)).max() < 1.2


def test_a_large_exponent_lowers_the_worst_error():
    room = AT, bumps(np.random.default_rng(3), 100, 5000, 8)
    plain, level = (equalize(room, order=6, fs=FS, boost_db=20, p=p) for p in (2, 30))
    assert level.worst_after_db < 0.9 * plain.worst_after_db and level.after_db > plain.after_db


def test_a_peaking_section_is_undone_by_its_inverse():
    wire, part = FIR([1], fs=FS), fdlib.iir.butterworth(1, (90, 120), kind="bandpass", fs=FS)
    peak = wire + part
    f = equalize((AT, decibels(peak, AT)), order=2, fs=FS, span=(30, 300), smoothing=0)
    assert abs(decibels(f * peak, FINE)).max() < 0.05


@pytest.mark.parametrize(
    "size", [{"order": 16}, {"length": 128}, {"length": 127, "phase": "linear"}]
)
@pytest.mark.parametrize("azimuth", [0, 90, -45])
def test_the_measured_ear_is_flattened(azimuth, size):
    ear, at = FIR(recordings.ear(azimuth).samples, fs=44_100), np.geomspace(200, 16_000, 1500)
    f = equalize((at, decibels(ear, at)), fs=44_100, span=(300, 12_000), boost_db=12, **size)
    inside = at[(at >= 300) & (at <= 12_000)]
    after = decibels(FIR(f.apply(np.pad(ear.taps, (0, 4000))), fs=44_100), inside)
    assert after.std() == pytest.approx(f.after_db, rel=0.01)
    assert f.after_db < f.before_db / 4 and f.gain_range()[1] <= 10 ** (12 / 20)
    if "phase" in size:
        assert np.array_equal(f.taps, f.taps[::-1])
    else:
        assert abs(f.zeros).max() < 1


@pytest.mark.parametrize("size", [{"order": 5}, {"length": 64}])
def test_a_file_and_arrays_give_one_filter_which_is_saved_and_reopened(size, tmp_path):
    level = bumps(np.random.default_rng(1), 500, 5000)
    rows = "".join(f"{f!r},{db!r}\n" for f, db in zip(AT.tolist(), level.tolist(), strict=True))
    f = equalize(fdlib.load_response(io.BytesIO(f"Hz,dB\n{rows}".encode())), fs=FS, **size)
    assert f == equalize((AT[::-1], level[::-1]), fs=FS, **size)
    assert f == equalize(np.column_stack([AT, level]), fs=FS, **size)
    assert isinstance(f, IIR if "order" in size else FIR) and "after db" in f._repr_html_()
    fdlib.save(tmp_path / "room.json", f)
    assert fdlib.load(tmp_path / "room.json") == f
    assert pickle.loads(pickle.dumps(f)).after_db == f.after_db


@pytest.mark.parametrize("size", [{"order": 8}, {"length": 200}])
@pytest.mark.parametrize(
    ("at", "level"),
    [
        ([100, 1000, 10_000], [0, 6, 0]),
        (np.linspace(0, FS / 2, 5000), np.linspace(0, -20, 5000)),
        (np.linspace(0, FS, 300), np.sin(np.arange(300))),
        (np.linspace(23_000, 24_000, 50), np.linspace(0, 5, 50)),
        (np.linspace(1000, 1001, 50), np.linspace(0, 5, 50)),
        (AT, np.where(AT > 1000, -250, 0)),
        (AT, np.where(abs(AT - 1000) < 100, 250, 0)),
        (AT, 0 * AT),
    ],
)
def test_awkward_measurements_keep_the_limits(at, level, size):
    f = equalize((at, level), fs=FS, **size)
    assert f.is_stable and decibels(f, FINE).max() <= 6 + 1e-6 and f.after_db < f.before_db + 0.01


@pytest.mark.parametrize(
    ("change", "blamed"),
    [
        ({"order": None}, "order"),
        ({"length": 31}, "length"),
        ({"order": 41}, "order"),
        ({"order": None, "length": 30, "phase": "linear"}, "length"),
        ({"order": None, "length": 31, "p": 4}, "p"),
        ({"phase": "linear"}, "phase"),
        ({"fs": 1}, "fs"),
        ({"span": (300, 30)}, "span"),
        ({"span": (30, FS)}, "span"),
        ({"span": (1, 5)}, "span"),
        ({"boost_db": -1}, "boost_db"),
        ({"smoothing": -1}, "smoothing"),
        ({"measured": AT}, "measured"),
        ({"measured": (AT, AT[1:])}, "measured"),
        ({"measured": (AT, AT * np.nan)}, "measured"),
    ],
)
def test_bad_input_is_blamed_on_its_argument(change, blamed):
    with pytest.raises(DesignError) as caught:
        equalize(**{"measured": (AT, 0 * AT), "order": 4, "fs": FS} | change)
    assert blamed in caught.value.arguments
