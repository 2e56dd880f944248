"""FIR filtering by the FFT, block by block and in floating point (beside section 5.2)."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ... import arguments
from ...errors import wrong
from ...filters import FIR
from ...filters.base import MAX_SAMPLES
from ...filters.finite import circular, overlap_saved

MAX_FFT = 1 << 24


def overlap_add(filter: FIR, signal: ArrayLike, *, fft_size: int | None = None) -> NDArray[Any]:
    """Filter separate blocks, and add the tail of each to what follows it (section 5.2).

    Parameters
    ----------
    filter : FIR
    signal : array_like
        One-dimensional, real or complex.
    fft_size : int, optional
        At least the filter's length N. Each transform yields `fft_size` - N + 1 outputs. The
        default is a power of two, at least 4 N.

    Returns
    -------
    ndarray
        The same as ``filter.apply(signal)``, to rounding error.

    Examples
    --------
    >>> overlap_add(FIR([1, 1]), [1, 2, 3, 4, 5], fft_size=4).round(9)
    array([1., 3., 5., 7., 9.])
    """
    x, size, hop, blocks = _plan(filter, signal, fft_size)
    # With N - 1 zeros after each block, circular convolution is ordinary convolution.
    pieces = circular(np.pad(x, (0, -len(x) % hop)).reshape(blocks, hop), filter.taps, size)
    y = np.zeros(blocks * hop + size, pieces.dtype)
    for index, piece in enumerate(pieces):
        y[index * hop : index * hop + size] += piece
    return y[: len(x)]


def overlap_save(filter: FIR, signal: ArrayLike, *, fft_size: int | None = None) -> NDArray[Any]:
    """Filter overlapping blocks, and discard the outputs that wrapped round (section 5.2).

    The arguments and the result are those of `overlap_add`.

    Examples
    --------
    >>> overlap_save(FIR([1, 1]), [1, 2, 3, 4, 5], fft_size=4).round(9)
    array([1., 3., 5., 7., 9.])
    """
    x, size, *_ = _plan(filter, signal, fft_size)
    return overlap_saved(x, filter.taps, size, len(x))


def _plan(filter: FIR, signal: ArrayLike, fft_size: object) -> tuple[NDArray[Any], int, int, int]:
    """The signal, the size of a transform, the samples that each advances, and their number."""
    length = arguments.instance("filter", filter, FIR).length
    x = arguments.vector("signal", signal, at_most=MAX_SAMPLES, allow_complex=True)
    fft_size = 1 << max(8, (4 * length - 1).bit_length()) if fft_size is None else fft_size
    size = arguments.integer("fft_size", fft_size, at_least=length, at_most=MAX_FFT)
    hop = size - length + 1
    blocks = -(-len(x) // hop)
    if blocks * size > 2 * MAX_SAMPLES:
        raise wrong("fft_size", size, f"yields only {hop} outputs a transform", "raise it")
    return x, size, hop, blocks
