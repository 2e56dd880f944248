"""WAV files, against ones that are put together here byte by byte."""

import io
import struct

import numpy as np
import pytest

from fdlib import FIR, DesignError, DesignWarning, load_sound, save_sound

GUID_TAIL = bytes.fromhex("000000001000800000aa00389b71")


def signal(channels):
    return np.random.default_rng(channels).integers(-128, 128, (channels, 21)) / 128


def frames(x, bits, tag):
    if tag == 3:
        return x.T.astype(f"<f{bits // 8}").tobytes()
    words = (int(value * 2 ** (bits - 1)) + 128 * (bits == 8) for value in x.T.ravel())
    return b"".join(word.to_bytes(bits // 8, "little", signed=bits > 8) for word in words)


def wav(x, bits, tag=1, extensible=False):
    block = len(x) * bits // 8
    form = struct.pack(
        "<HHIIHH", 0xFFFE if extensible else tag, len(x), 44100, 44100 * block, block, bits
    )
    if extensible:
        form += struct.pack("<HHIH", 22, bits, 0, tag) + GUID_TAIL
    chunks = [(b"bext", b"odd"), (b"fmt ", form), (b"data", frames(x, bits, tag))]
    body = b"".join(n + struct.pack("<I", len(d)) + d + b"\0" * (len(d) % 2) for n, d in chunks)
    return b"RIFF" + struct.pack("<I", len(body) + 4) + b"WAVE" + body


@pytest.mark.parametrize("extensible", [False, True])
@pytest.mark.parametrize("channels", [1, 2, 6])
@pytest.mark.parametrize(("bits", "tag"), [(8, 1), (16, 1), (24, 1), (32, 1), (32, 3), (64, 3)])
def test_every_usual_kind_is_read(bits, tag, channels, extensible):
    x = signal(channels)
    samples, fs = load_sound(io.BytesIO(wav(x, bits, tag, extensible)))
    assert fs == 44100 and np.array_equal(samples, np.squeeze(x))
    assert FIR([1.0]).apply(samples) == pytest.approx(samples)


@pytest.mark.parametrize("channels", [1, 3])
@pytest.mark.parametrize("bits", [8, 16, 24, 32, "float"])
def test_what_is_written_is_what_was_meant(bits, channels, tmp_path):
    x, path = signal(channels), tmp_path / "sound.wav"
    save_sound(path, x, fs=8000, bits=bits)
    assert frames(x, *((32, 3) if bits == "float" else (bits, 1))) in path.read_bytes()
    assert np.array_equal(load_sound(path).samples, np.squeeze(x))


def test_loud_samples_are_clipped_with_a_warning_and_never_wrap():
    file = io.BytesIO()
    with pytest.warns(DesignWarning, match="clipped") as caught:
        save_sound(file, [1, 3, -3], fs=8000)
    assert load_sound(file).samples.tolist() == [32767 / 32768, 32767 / 32768, -1]
    save_sound(file := io.BytesIO(), [1, 3, -3], fs=8000, **caught[0].message.remedy.options[0])
    assert load_sound(file).samples.tolist() == [1, 3, -3]


@pytest.mark.parametrize("lost", [4, 6, 7])
def test_a_recording_that_was_cut_short_gives_its_whole_frames(lost):
    with pytest.warns(DesignWarning, match="shorter than its header says"):
        samples, _ = load_sound(io.BytesIO(wav(signal(2), 24)[: -lost or None]))
    assert np.array_equal(samples, signal(2)[:, : (21 * 6 - lost) // 6])


def patched(data, chunk, offset, value):
    at = data.index(chunk) + offset
    return data[:at] + value + data[at + len(value) :]


@pytest.mark.parametrize("stated", [0, 8, 2**32 - 1])
def test_a_recorder_that_never_finished_its_header_loses_nothing(stated):
    size = struct.pack("<I", stated)
    data = patched(patched(wav(signal(2), 16), b"data", 4, size), b"RIFF", 4, size)
    with pytest.warns(DesignWarning, match="than its header says"):
        assert np.array_equal(load_sound(io.BytesIO(data)).samples, signal(2))


@pytest.mark.parametrize("tail", [b"LIST\4\0\0\0INFO", b"id3 \1\0\0\0x", b"TAGx", bytes(99)])
@pytest.mark.parametrize("bits", [8, 16])
def test_what_follows_the_samples_is_not_sound(bits, tail):
    assert np.array_equal(load_sound(io.BytesIO(wav(signal(1), bits) + tail)).samples, signal(1)[0])


def test_rf64_and_fewer_bits_than_the_word_holds():
    data = patched(wav(signal(2), 32, extensible=True), b"fmt ", 26, b"\x18")
    sizes = b"ds64" + struct.pack("<IQQQI", 28, len(data) + 28, 21 * 8, 21, 0)
    long = b"RF64\xff\xff\xff\xffWAVE" + sizes + patched(data, b"data", 4, b"\xff" * 4)[12:]
    for file in (data, long):
        assert np.array_equal(load_sound(io.BytesIO(file)).samples, signal(2))


def test_refusals_name_the_cause():
    for data, cause in [
        (b"ID3\x04" + bytes(40), "not a WAV file"), (wav(signal(1), 8, tag=7), "compressed"),
        (wav(signal(1), 16)[:30], "damaged"), (wav(np.array([[np.nan]]), 32, 3), "not finite"),
        (patched(wav(signal(2), 16), b"fmt ", 22, b"\x08"), "depth and the size"),
    ]:  # fmt: skip
        with pytest.raises(DesignError, match=cause):
            load_sound(io.BytesIO(data))
    with pytest.raises(DesignError, match="transposing"):
        save_sound(io.BytesIO(), np.zeros((100, 2)), fs=8000)


@pytest.mark.parametrize("depth", [20, 24])
@pytest.mark.parametrize("channels", [1, 2])
@pytest.mark.parametrize("placing", ["low", "sign extended", "high"])
def test_a_plain_header_with_a_spare_byte_in_each_word(depth, channels, placing):
    whole = np.random.default_rng(depth).integers(-(2 ** (depth - 1)), 2 ** (depth - 1), 20)
    for values in (whole, np.array([1, -1]) << (depth - 2)):
        words = {"low": values % 2**depth, "sign extended": values, "high": values << (32 - depth)}
        data = wav(words[placing].reshape(-1, channels).T / 2**31, 32)
        samples, _ = load_sound(io.BytesIO(patched(data, b"fmt ", 22, bytes([depth]))))
        assert np.array_equal(samples.T.ravel(), values / 2 ** (depth - 1))


@pytest.mark.parametrize("bits", [8, 24])
def test_a_chunk_of_odd_size_is_padded(bits):
    file, size = io.BytesIO(), 3 * bits // 8
    save_sound(file, [0.5, -0.5, 0.25], fs=8000, bits=bits)
    data = file.getvalue()
    assert len(data) == 44 + size + 1 and data[-1] == 0
    assert struct.unpack("<4xI32xI", data[:44]) == (len(data) - 8, size)
    assert load_sound(file).samples.tolist() == [0.5, -0.5, 0.25]
