"""Sound from and to WAV files (section 9.2)."""

import re
import struct
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .. import arguments
from ..arguments import Floats
from ..errors import Blame, DesignError, Remedy, warn, wrong
from . import formats, storage

MAX_BYTES = 200_000_000
MAX_CHUNKS = 1000
MAX_CHANNELS = 1024
DEPTHS = (8, 16, 24, 32, "float")
PCM, FLOAT = 1, 3
_STANDARD = bytes.fromhex("800000aa00389b71")  # ends an extensible header of a standard encoding
# What may follow the samples: a byte of padding, and then another chunk, a tag, or only zeros.
_TAIL = re.compile(rb"(?s).?(?:[\w ]{4}...[\0-\x0b]|[\w ]{4}\0|ID3|TAG|\0*\Z)")


class Sound(NamedTuple):
    """A recording, as `load_sound` returns it (section 9.2).

    Attributes
    ----------
    samples : ndarray
        Full scale is 1. One channel is a flat array; several have a row each, as `apply` expects.
    fs : float
        The sampling rate in Hz.

    Examples
    --------
    >>> samples, fs = Sound(np.zeros((2, 100)), 8000.0)
    """

    samples: Floats
    fs: float


@storage.blamed("path")
def load_sound(path: storage.Place) -> Sound:
    """Read a WAV file of any channel count, in 8 to 32 bits or floating point (section 9.2).

    Parameters
    ----------
    path : str, path or binary file
        At most 200 MB, and not compressed.

    Warns
    -----
    DesignWarning
        If the file is shorter or longer than its header says. All its whole frames are returned.

    Examples
    --------
    >>> import io
    >>> file = io.BytesIO()
    >>> save_sound(file, [0, 0.5, -1], fs=8000)
    >>> load_sound(file)
    Sound(samples=array([ 0. ,  0.5, -1. ]), fs=8000.0)
    """
    name, data = storage.name_of(path), storage.read(path, MAX_BYTES)
    if data[:4] not in (b"RIFF", b"RIFX", b"RF64") or data[8:12] != b"WAVE":
        formats.refuse(name, data[:100].decode("latin-1"), formats.SOUNDS)
        raise DesignError(f"{name} is not a WAV file", remedy=formats.TO_WAV)
    order = ">" if data.startswith(b"RIFX") else "<"
    form, body, fault = _chunks(data, order)
    tag, channels, rate, speed, frame, depth = struct.unpack_from(f"{order}HHIIHH", form.ljust(16))
    is_extensible = tag == 0xFFFE and form[32:40] == _STANDARD
    (encoding,) = struct.unpack_from(f"{order}I", form, 24) if is_extensible else (tag,)
    if len(form) >= (40 if tag == 0xFFFE else 16) and encoding not in (PCM, FLOAT):
        raise DesignError(f"{name} is compressed or in a rare encoding", remedy=formats.TO_WAV)
    known = {PCM: depth <= 64 and speed == rate * frame, FLOAT: depth in (32, 64)}
    if not (known.get(encoding) and 0 < channels <= frame <= 8 * channels):
        raise DesignError(f"{name} is damaged or cut short", remedy=formats.TO_WAV)
    frames, size = len(body) // frame, frame // channels
    if frames == 0 or rate == 0:
        raise DesignError(f"{name} holds no samples, or has a sampling rate of 0")
    if frame % channels or (size % 4 if encoding == FLOAT else (size > 1) != (depth > 8)):
        raise DesignError(f"{name} is damaged: its depth and the size of its frames disagree")
    # Each sample goes to the top of a word of 4 or 8 bytes.
    cells = np.frombuffer(body, np.uint8, frames * frame).reshape(-1, size)
    cells = np.pad(cells if order == "<" else cells[:, ::-1], [(0, 0), (-size % 4, 0)])
    words = cells.view(f"<{'f' if encoding == FLOAT else 'i'}{cells.shape[1]}")
    if not np.isfinite(words).all():
        raise DesignError(f"{name} holds samples that are not finite")
    if fault:
        held = f"{frames / rate:.3g} seconds"
        warn(f"{name} is {fault} than its header says; it holds {held}", arguments="path")
    # ALSA puts 24 bits at the bottom of a 32-bit word. Other writers leave the bottom empty.
    is_loose = tag == PCM and size == 4 and depth <= 24
    if is_loose and ((words << depth).any() or np.abs(words >> (depth - 1)).max() <= 1):
        words = words << (32 - depth)
    words = words ^ np.int32(-(2**31)) if size == 1 else words  # bytes are unsigned
    samples = np.array(words.reshape(frames, channels).T, float, order="C")
    samples /= 1 if encoding == FLOAT else 2.0 ** (8 * words.itemsize - 1)
    return Sound(samples if channels > 1 else samples[0], float(rate))


def _chunks(data: bytes, order: str) -> tuple[bytes, memoryview, str]:
    """The format, the samples, and any fault in their size, as an interrupted recorder leaves."""
    start, form, long_size = 20, b"", 0
    for _ in range(MAX_CHUNKS):
        kind, size = struct.unpack(f"{order}4sI", data[start - 8 : start].ljust(8, b"\0"))
        if kind == b"fmt ":
            form = data[start : start + size]
        elif kind == b"ds64":
            long_size = int.from_bytes(data[start + 8 : start + 16], "little")
        elif kind == b"data":
            end, rest = start + (long_size or size), memoryview(data)[start:]
            fault = "shorter" if end > len(data) else "" if _TAIL.match(data, end) else "longer"
            return form, rest if fault else rest[: end - start], fault
        start += size + size % 2 + 8
    return b"", memoryview(b""), ""


def save_sound(
    path: storage.Place,
    samples: ArrayLike,
    *,
    fs: float,
    bits: Literal[8, 16, 24, 32, "float"] = 16,
) -> None:
    """Write a WAV file (section 9.2).

    Parameters
    ----------
    path : str, path or binary file
        A file of this name is replaced in one step, so a failure leaves it as it was.
    samples : array_like
        Full scale is 1. A flat array, or a row for each of at most 1024 channels.
    fs : float
        The sampling rate, a whole number of Hz.
    bits : {8, 16, 24, 32, "float"}, default 16
        Samples are rounded without dither. ``"float"`` is single precision, and never clips.

    Warns
    -----
    DesignWarning
        If samples beyond full scale are clipped.

    Examples
    --------
    >>> import io
    >>> file = io.BytesIO()
    >>> save_sound(file, np.zeros((2, 100)), fs=48000, bits=24)
    >>> len(file.getvalue())
    644
    """
    rows = np.atleast_2d(arguments.finite("samples", samples))
    if rows.ndim > 2 or len(rows) > MAX_CHANNELS or len(rows) > max(rows.shape[1], 16):
        remedy = f"give a row for each of at most {MAX_CHANNELS} channels, transposing with .T"
        raise Blame("samples").error(f"samples has shape {rows.shape}", remedy)
    if not isinstance(bits, int | np.integer | str) or bits not in DEPTHS:
        raise wrong("bits", bits, f"must be one of {DEPTHS}")
    size = 4 if isinstance(bits, str) else int(bits) // 8
    rate = arguments.integer("fs", fs, at_most=(2**32 - 1) // (size * len(rows)))
    storage.require_size(storage.name_of(path), size * rows.size + 60, MAX_BYTES)
    peak, frame = np.abs(rows).max(), size * len(rows)
    form = struct.pack("<HIIHH", len(rows), rate, rate * frame, frame, 8 * size)
    if bits == "float":
        with storage.blamed("samples"):
            arguments.number("the largest sample", peak, at_most=float(np.finfo(np.float32).max))
        head = struct.pack("<IH14sH4sII", 18, FLOAT, form, 0, b"fact", 4, rows.shape[1])
        data = rows.T.astype("<f4").tobytes()
    else:
        if peak > 1:
            remedy = Remedy("scale them, or use bits='float'", {"bits": "float"})
            warn(f"samples of up to {peak:.4g} are clipped at 1", arguments="bits", remedy=remedy)
        head, scale = struct.pack("<IH14s", 16, PCM, form), 2.0 ** (8 * size - 1)
        words = np.minimum(np.round(rows.T.reshape(-1, 1).clip(-1, 1) * scale), scale - 1)
        data = (words + 128 * (size == 1)).astype("<i4").view(np.uint8)[:, :size].tobytes()
    body = b"WAVEfmt %bdata%b%b" % (head, struct.pack("<I", len(data)), data + bytes(len(data) % 2))
    storage.write(path, b"RIFF" + struct.pack("<I", len(body)) + body)
