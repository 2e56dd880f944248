"""A judge that shares no code with the exchange."""

import numpy as np
import pytest


def _weighted_error(filter, bands):
    lags = filter.order / 2 - np.arange(filter.length)
    wave = np.sin if filter.symmetry == "odd" else np.cos
    pieces = []
    for band in bands:
        count = 200 + int(60 * filter.length * (band.high - band.low) / filter.fs)
        along = np.sin(np.linspace(1e-4, np.pi / 2, count)) ** 2
        f = band.low + (band.high - band.low) * along
        amplitude = wave(2 * np.pi * np.outer(f / filter.fs, lags)) @ filter.taps
        pieces.append(band.weight_at(f) * (band.gain_at(f) - amplitude))
    return np.concatenate(pieces)


def _alternates(filter, bands, within=0.005):
    """The alternation theorem: r + 1 errors of alternating sign, all near the peak."""
    error = _weighted_error(filter, bands)
    signs = np.sign(error[np.abs(error) >= (1 - within) * np.abs(error).max()])
    free = filter.length // 2 if filter.symmetry == "odd" else (filter.length + 1) // 2
    return np.count_nonzero(np.diff(signs)) >= free


@pytest.fixture
def peak_error():
    return lambda filter, bands: np.abs(_weighted_error(filter, bands)).max()


@pytest.fixture
def alternates():
    return _alternates
