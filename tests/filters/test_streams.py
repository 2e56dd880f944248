"""Streams, the settled start and zero phase, against SciPy."""

import copy
import tracemalloc

import numpy as np
import pytest
from scipy import signal

from fdlib import FIR, IIR, DesignError, DesignWarning, export, fixed, iir, tms32010

FILTERS = {
    "one tap": FIR([2]),
    "lopsided": FIR([0.9, -0.4, 0.3, 0.2]),
    "long": FIR(signal.firwin(1501, 0.1)),
    "gain": IIR([], [], 3),
    "delayed": IIR([], [0.5j, -0.5j, 0.3], 0.5),
    "elliptic": iir.elliptic(7, 0.1, ripple_db=1, attenuation_db=60),
    "comb": iir.comb(50, 4, fs=8000),
    "fractional comb": iir.comb(60, 4, fs=500),
}
every_filter = pytest.mark.parametrize("f", FILTERS.values(), ids=FILTERS)


@pytest.fixture
def rng():
    return np.random.default_rng(14)


@every_filter
@pytest.mark.parametrize(("shape", "axis"), [((), None), ((2,), None), ((3,), 0), ((2, 3), 1)])
@pytest.mark.parametrize("settled", [False, True])
def test_any_blocks_give_the_output_of_one_call(f, shape, axis, settled, rng):
    time = -1 if axis is None else axis
    x = np.moveaxis(5 + rng.normal(size=(*shape, 4000)), -1, time)
    cuts = np.cumsum([0, 1, *rng.choice([0, 1, 2, 3, 159, 160, 161, 441], 12)])
    stream = f.start(axis=axis, settled=settled)
    y = np.concatenate([stream.run(block) for block in np.split(x, cuts, time)], time)
    assert np.allclose(y, f.apply(x, axis=axis, settled=settled), rtol=0, atol=1e-12)
    past = np.repeat(np.take(x, [0], time), 20_000 * settled, time)
    expected = signal.lfilter(*f.polynomials(), np.concatenate([past, x], time), time)
    assert np.allclose(y, np.take(expected, range(-4000, 0), time), rtol=0, atol=1e-7)


@every_filter
def test_a_refused_block_or_a_reused_buffer_does_no_harm(f, rng):
    x, stream = rng.normal(size=(2, 600)), f.start()
    buffer = x[:, :300].copy()
    first = stream.run(buffer)
    buffer[:], first[:] = np.nan, 0
    for bad, cause in [
        (buffer, "finite"), (np.ones((3, 9)), r"\(2, n\)"), (np.ones(9), "channels"),
        (1.0, "one sample"), (np.ma.masked_equal([[1, 2]] * 2, 2), "masked"), ("ab", "numbers"),
    ]:  # fmt: skip
        with pytest.raises(DesignError, match=cause):
            stream.run(bad)
    assert stream.run([]).size == 0
    for same in (copy.deepcopy(stream), stream):
        assert np.allclose(same.run(x[:, 300:]), f.apply(x)[:, 300:])


@every_filter
def test_real_and_complex_blocks_may_follow_each_other(f):
    blocks, stream = [[1, 2], [3j, 4], [5, 6]], f.start()
    assert np.allclose(np.concatenate([stream.run(b) for b in blocks]), f.apply(np.ravel(blocks)))


@every_filter
def test_a_stream_keeps_nothing_but_its_state(f):
    stream = f.start()
    stream.run([1.0])
    tracemalloc.start()
    for size in (100_000, *[10] * 200, 100_000):
        stream.run(np.ones(size))
    kept = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert kept < 200_000


def test_frames_of_stereo_get_one_warning():
    stream = FILTERS["elliptic"].start()
    with pytest.warns(DesignWarning, match="axis=0"):
        stream.run(np.ones((441, 2)))
    stream.run(np.ones((441, 2)))


@every_filter
@pytest.mark.parametrize("axis", [0, 1])
def test_zero_phase_is_scipys(f, axis, rng):
    f = FIR(f.taps[::10]) if f.order > 1000 else f
    x = np.moveaxis(rng.normal(size=(2, 900)).cumsum(axis=1), 1, axis)
    b, a = (np.append(c, [0] * (f.order == 0)) for c in f.polynomials())
    expected = signal.filtfilt(b, a, x, axis)
    assert np.allclose(f.apply(x, axis=axis, zero_phase=True), expected, rtol=0, atol=1e-6)


@every_filter
@pytest.mark.parametrize("count", [1, 2, 5])
def test_zero_phase_takes_signals_shorter_than_the_filter(f, count):
    assert np.allclose(f.apply([3] * count, zero_phase=True), 3 * abs(f.response(0)) ** 2)


@pytest.mark.parametrize("option", ["settled", "zero_phase"])
@pytest.mark.parametrize("fs", [100, 1000, 48000])
def test_an_offset_does_not_ring(option, fs):
    f, x = iir.butterworth(4, (1, 10), kind="bandpass", fs=fs), np.full(2 * fs, 1e4)
    assert abs(f.apply(x)).max() > 1000
    assert abs(f.apply(x, **{option: True})).max() < 1e-4


@pytest.mark.parametrize("option", ["settled", "zero_phase"])
def test_what_cannot_settle_is_refused(option):
    with pytest.raises(DesignError, match="never settles"):
        IIR([0], [1], 1).apply([1, 2], **{option: True})
    for f in FILTERS.values():
        for x in ([np.inf, 1, 1], [1, np.nan, 1], [1, 1, -np.inf]):
            with pytest.raises(DesignError, match="finite"):
                f.apply(x, **{option: True})


@pytest.mark.parametrize("rows", [3, 64, 1000])
def test_a_data_frame_of_any_shape_is_asked_for_its_axis(rows):
    class Frame(np.ndarray):
        columns = range(64)

    frame = np.ones((rows, 64)).view(Frame)
    for run in (FIR([1, 1]).apply, FIR([1, 1]).start().run):
        with pytest.warns(DesignWarning, match="axis=0"):
            run(frame)


@pytest.mark.parametrize("shape", [(20_000,), (2, 3, 9000), (700,)])
@pytest.mark.parametrize("unit", [1, 1j])
def test_a_long_filter_convolves_as_scipy_does(shape, unit):
    rng = np.random.default_rng(0)
    x = unit * rng.normal(size=shape)
    for taps in (rng.normal(size=301), rng.normal(size=4000)):
        assert np.abs(FIR(taps).apply(x, axis=-1) - signal.lfilter(taps, 1, x)).max() < 1e-11


def test_every_kind_of_stream_takes_an_empty_block_and_keeps_its_state():
    f, x = iir.butterworth(2, 0.1), np.arange(0, 900, 100)
    chip = export.tms32010(f).program
    starts = [each.start for each in (*FILTERS.values(), fixed.realize(f))]
    for start in (*starts, lambda: tms32010.Machine(chip)):
        stream = start()
        parts = [stream.run(block) for block in ([], x[:4], x[:0], (), x[4:])]
        assert [len(part) for part in parts] == [0, 4, 0, 0, 5]
        assert np.allclose(np.concatenate(parts), start().run(x), rtol=0, atol=1e-9)
    assert not any(map(len, fixed.realize(f).start().trace([]).values()))
