"""Frequency sampling on an even grid, by the inverse DFT (sections 3.1 and 3.2.1)."""

from collections.abc import Iterable, Sequence

import numpy as np

from ... import arguments
from ...arguments import Floats
from ...bands import TOUCHING, Band
from ...errors import Blame, wrong
from ...filters import FIR
from ...filters.finite import MAX_LENGTH
from ...options import Symmetry
from ..linear_phase import checked_request
from .target import gain_and_weight, require_span

MAX_SAMPLES = 10_000_000


def frequency_sampling(
    length: int,
    bands: Band | Iterable[Band],
    *,
    offset: float = 0,
    size: int | None = None,
    symmetry: Symmetry = "even",
    fs: float = 1.0,
) -> FIR:
    """The filter that passes through evenly spaced samples of a response (section 3.1).

    Parameters
    ----------
    length : int
        At most 1,000,001.
    bands : list of Band
        From 0 to `fs` / 2. A straight line crosses each gap, and a sample on an edge that two
        bands share belongs to the lower. Weights play no part.
    offset : {0, 0.5}, default 0
        Sample k lies at (k + `offset`) `fs` / `size`: the grid of equation 3.7 or of 3.8.
    size : int, optional
        The number of samples round the whole circle: by default `length`, and at most 10,000,000.
        With more samples than taps the result is their least-squares fit (section 3.2.1).
    symmetry : {"even", "odd"}, default "even"
    fs : float, default 1.0

    See Also
    --------
    unequal_frequency_sampling : Pass through samples at any frequencies.
    discrete_least_squares : Fit more samples than there are coefficients, with weights.

    Examples
    --------
    >>> f = frequency_sampling(5, [Band(0, 0.25, 1), Band(0.25, 0.5, 0)])
    >>> f.amplitude([0, 0.2, 0.4]).round(6) + 0
    array([1., 1., 0.])
    """
    form, bands, fs = checked_request(length, bands, symmetry, fs, MAX_LENGTH)
    count = form.length if size is None else size
    count = arguments.integer("size", count, at_least=form.length, at_most=MAX_SAMPLES)
    offset = arguments.number("offset", offset)
    if offset not in (0, 0.5):
        raise wrong("offset", offset, "must be 0 or 0.5, or the taps would be complex")
    require_span(bands, fs)

    f = (np.arange(int(count / 2 - offset) + 1) + offset) / count
    desired = _desired(bands, f)
    if not desired.any() and any(band.gain_at([(band.low + band.high) / 2])[0] for band in bands):
        raise Blame("bands", "length").error(
            f"samples {fs / count:.6g} apart miss every pass band, so all the taps would be zero",
            "use a greater length",
        )
    # Each sample stands for its mirror image too, except at 0 and 0.5. Equations 3.4 to 3.13 are
    # then the real or imaginary part of one inverse DFT, taken at the lags from the centre.
    desired[(f > 0) & (f < 0.5)] *= 2
    steps = np.arange(form.size)
    sums = np.fft.ifft(desired * np.exp(2j * np.pi * f * form.lags[0]), count)[steps]
    sums *= np.exp(2j * np.pi * offset * steps / count)
    coefficients = np.where(form.lags == 0, 1, 2) * (sums.imag if form.odd else sums.real)
    return FIR(form.taps(coefficients), fs=fs)


def _desired(bands: Sequence[Band], f: Floats) -> Floats:
    """The gain at rising frequencies, with straight lines across the gaps."""
    edges = [(band.low, band.high) for band in bands]
    at_edges = [gain_and_weight(band, pair)[0] for band, pair in zip(bands, edges, strict=True)]
    desired = np.interp(f, np.ravel(edges), np.ravel(at_edges))
    for band in reversed(bands):
        inside = slice(*np.searchsorted(f, [band.low - TOUCHING, band.high + TOUCHING]))
        if f[inside].size:
            desired[inside] = gain_and_weight(band, np.clip(f[inside], band.low, band.high))[0]
    return desired
