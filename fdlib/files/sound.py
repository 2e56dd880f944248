"""Sound from and to WAV files (section 9.2)."""

import io
import re
import struct
import wave
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .. import arguments
from ..arguments import Floats
from ..errors import DesignError, Remedy, warn
from . import formats, storage

MAX_BYTES = 200_000_000
MAX_CHUNKS = 1000
MAX_CHANNELS = 1024
DEPTHS = (8, 16, 24, 32, "float")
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
    >>> file = io.BytesIO()
    >>> save_sound(file, [0, 0.5, -1], fs=8000)
    >>> load_sound(file)
    Sound(samples=array([ 0. ,  0.5, -1. ]), fs=8000.0)
    """
    from scipy.io import wavfile

    name, data = storage.name_of(path), storage.read(path, MAX_BYTES)
    if data[:4] not in (b"RIFF", b"RIFX", b"RF64") or data[8:12] != b"WAVE":
        formats.refuse(name, data[:100].decode("latin-1"), formats.SOUNDS)
        raise DesignError(f"{name} is not a WAV file", remedy=formats.TO_WAV)
    data, frames, depth, fault = _essentials(data)
    try:
        rate, words = wavfile.read(io.BytesIO(data))
    except (ValueError, TypeError, ArithmeticError, UnboundLocalError, struct.error) as error:
        packed = "Unknown wave file format" in str(error)
        cause = "compressed or in a rare encoding" if packed else "damaged or cut short"
        raise DesignError(f"{name} is {cause}", remedy=formats.TO_WAV) from error
    if words.size == 0 or rate == 0:
        raise DesignError(f"{name} holds no samples, or has a sampling rate of 0")
    if len(words) != frames:
        raise DesignError(f"{name} is damaged: its depth and the size of its frames disagree")
    if not np.isfinite(words).all():
        raise DesignError(f"{name} holds samples that are not finite")
    if fault:
        held = f"{frames / rate:.3g} seconds"
        warn(f"{name} is {fault} than its header says; it holds {held}", arguments="path")
    # ALSA puts 24 bits at the bottom of a 32-bit word. Other writers leave the bottom empty.
    if depth and ((words << depth).any() or np.abs(words >> (depth - 1)).max() <= 1):
        words = words << (32 - depth)
    samples = np.array(words.T, float, order="C")
    if words.dtype.kind != "f":  # SciPy puts a 24-bit sample at the top of a 32-bit word
        samples /= 2.0 ** (8 * words.dtype.itemsize - 1)
        samples -= words.dtype.kind == "u"
    return Sound(samples, float(rate))


def _essentials(data: bytes) -> tuple[bytes, int, int, str]:
    """A file of just the format and the whole frames, which SciPy reads without a warning.

    With it come the number of frames, the depth if it leaves a byte of a plain 32-bit word unused
    (or else 0), and any fault in the file's size.
    A recorder that is interrupted, or writes to a pipe, leaves sizes that SciPy would refuse.
    """
    order: Literal["big", "little"] = "big" if data.startswith(b"RIFX") else "little"
    start, form, long_size = 20, b"", 0
    for _ in range(MAX_CHUNKS):
        kind, size = data[start - 8 : start - 4], int.from_bytes(data[start - 4 : start], order)
        if kind == b"fmt ":
            form = data[start - 8 : start + size + size % 2]
        elif kind == b"ds64":
            long_size = int.from_bytes(data[start + 8 : start + 16], order)
        elif kind == b"data":
            break
        start += size + size % 2 + 8
    else:
        return data[:12], 0, 0, ""
    size, held = long_size or size, max(len(data) - start, 0)
    fault = "shorter" if size > held else "" if _TAIL.match(data, start + size) else "longer"
    tag, channels, frame, depth = (int.from_bytes(form[k : k + 2], order) for k in (8, 10, 20, 22))
    frame, loose = frame or 1, tag == 1 and frame == 4 * channels and 8 < depth <= 24
    size = (held if fault else size) // frame * frame
    parts = (
        b"RIFX" if order == "big" else b"RIFF", (len(form) + size + 12).to_bytes(4, order), b"WAVE",
        form, b"data", size.to_bytes(4, order), memoryview(data)[start : start + size],
    )  # fmt: skip
    return b"".join(parts), size // frame, depth * loose, fault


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
    >>> file = io.BytesIO()
    >>> save_sound(file, np.zeros((2, 100)), fs=48000, bits=24)
    >>> len(file.getvalue())
    644
    """
    rows = np.atleast_2d(arguments.finite("samples", samples))
    if rows.ndim > 2 or len(rows) > MAX_CHANNELS or len(rows) > max(rows.shape[1], 16):
        raise DesignError(
            f"samples has shape {rows.shape}",
            arguments="samples",
            remedy=f"give a row for each of at most {MAX_CHANNELS} channels, transposing with .T",
        )
    if not isinstance(bits, int | np.integer | str) or bits not in DEPTHS:
        raise DesignError(f"bits={arguments.shown(bits)} must be one of {DEPTHS}", arguments="bits")
    size = 4 if isinstance(bits, str) else int(bits) // 8
    rate = arguments.integer("fs", fs, at_most=(2**32 - 1) // (size * len(rows)))
    storage.require_size(storage.name_of(path), size * rows.size + 60, MAX_BYTES)
    peak, buffer = np.abs(rows).max(), io.BytesIO()
    if bits == "float":
        from scipy.io import wavfile

        with storage.blamed("samples"):
            arguments.number("the largest sample", peak, at_most=float(np.finfo(np.float32).max))
        wavfile.write(buffer, rate, rows.T.astype(np.float32))
    else:
        if peak > 1:
            remedy = Remedy("scale them, or use bits='float'", {"bits": "float"})
            warn(f"samples of up to {peak:.4g} are clipped at 1", arguments="bits", remedy=remedy)
        with wave.open(buffer, "wb") as file:
            file.setparams((len(rows), size, rate, 0, "NONE", ""))
            file.writeframes(_frames(rows, size))
    body = buffer.getvalue()[8:]
    body += bytes(len(body) % 2)  # a chunk of odd size is padded, which `wave` omits
    storage.write(path, b"RIFF" + len(body).to_bytes(4, "little") + body)


def _frames(rows: Floats, size: int) -> bytes:
    """Interleaved words of so many bytes, in the machine's byte order, which `wave` expects."""
    scale = 2.0 ** (8 * size - 1)
    words = np.minimum(np.round(rows.T.ravel().clip(-1, 1) * scale), scale - 1)
    low_first = (words + 128 * (size == 1)).astype("<i4").view(np.uint8).reshape(-1, 4)[:, :size]
    return (low_first if np.little_endian else low_first[:, ::-1]).tobytes()
