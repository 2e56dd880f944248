"""Equiripple filters that turn the phase by 90 degrees: types 3 and 4 (section 3.3.1)."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from ... import arguments
from ...bands import Band
from ...errors import Blame, Remedy, blaming, wrong
from .parks_mcclellan import EquirippleFIR, RemezStep, remez
from .rescue import MAX_ITERATIONS

SHARED = ("length", "fs", "grid_density", "reference", "max_iterations", "progress")
RUNAWAY = 4  # a Hilbert transformer's peak, over its gain in the band, at which `remez` warns too


def remez_differentiator(
    length: int,
    edge: float | None = None,
    *,
    stopband: float | None = None,
    stopband_weight: float = 1.0,
    fs: float = 1.0,
    grid_density: int | None = None,
    reference: ArrayLike | None = None,
    max_iterations: int = MAX_ITERATIONS,
    history: bool = False,
    progress: Callable[[RemezStep], object] | None = None,
) -> EquirippleFIR:
    """The differentiator with the least peak *relative* error (section 3.3.1, Program 6).

    The response approximates j 2 pi f / `fs`, so the output is the slope per sample.

    Parameters
    ----------
    length : int
        An even length fits far better, but delays by an extra half sample. An odd length cannot
        reach `fs` / 2.
    edge : float, optional
        The highest frequency to differentiate, by default `fs` / 2.
    stopband : float, optional
        Reject everything from this frequency upwards.
    stopband_weight : float, default 1.0
        The gain there is at most the relative error over this weight.
    fs : float, default 1.0
    grid_density, reference, max_iterations, history, progress
        As for `remez`.

    See Also
    --------
    least_squares_differentiator : The truncated ideal, in closed form.
    remez : Any other bands, with odd symmetry.

    Examples
    --------
    >>> f = remez_differentiator(16, 0.4)
    >>> f.deviation < 1e-4, f.apply([3 * n for n in range(20)])[-1].round(3).item()
    (True, 3.0)
    """
    fs = arguments.sample_rate(fs)
    edge = fs / 2 if edge is None else arguments.number("edge", edge, above=0)
    top = 2 * math.pi * arguments.frequency("edge", edge, fs)
    weight = arguments.number("stopband_weight", stopband_weight, above=0)
    bands = [Band(0, edge, (0, top), lambda f: fs / (2 * math.pi * f))]
    if stopband is not None:
        arguments.frequency("stopband", arguments.number("stopband", stopband, above=edge), fs)
        bands.append(Band(stopband, fs / 2, 0, weight))
    with blaming("edge", *SHARED):
        return remez(
            length, bands, symmetry="odd", fs=fs, grid_density=grid_density, reference=reference,
            max_iterations=max_iterations, history=history, progress=progress,
        )  # fmt: skip


def remez_hilbert(
    length: int,
    band: Band | tuple[float, float],
    *,
    fs: float = 1.0,
    grid_density: int | None = None,
    reference: ArrayLike | None = None,
    max_iterations: int = MAX_ITERATIONS,
    history: bool = False,
    progress: Callable[[RemezStep], object] | None = None,
) -> EquirippleFIR:
    """The Hilbert transformer with the least peak error (section 3.3.1, Program 6).

    The response approximates -j, so a cosine comes out as a sine, delayed by (N - 1) / 2.

    Parameters
    ----------
    length : int
        With an odd length and a band centred on `fs` / 4, every other tap is zero.
    band : Band or (float, float)
        It cannot start at 0, and only an even length can reach `fs` / 2. Nothing limits the gain
        outside it, so leave no more room above it than below, even if the signal has no use for
        those frequencies. The gain of a `Band` multiplies -j, so a plain pair has a gain of 1.
    fs : float, default 1.0
    grid_density, reference, max_iterations, history, progress
        As for `remez`.

    See Also
    --------
    complex_chebyshev : A Hilbert transformer with less delay.
    remez : Any other bands, with odd symmetry.

    Examples
    --------
    >>> remez_hilbert(7, (0.1, 0.4)).taps.round(3) + 0
    array([-0.127,  0.   , -0.601,  0.   ,  0.601,  0.   ,  0.127])
    """
    pair = (band.low, band.high) if isinstance(band, Band) else band
    edges = arguments.vector("band", pair, at_most=2)
    if len(edges) != 2 or edges[0] <= 0:
        fault = "must be a Band or a pair (low, high) that starts above 0"
        raise wrong("band", band, f"{fault}, where odd symmetry forces a zero")
    low, high = edges
    with blaming("band", *SHARED):
        turned = _negated(band) if isinstance(band, Band) else Band(low, high, -1)
        result = remez(
            length, turned, symmetry="odd", fs=fs, grid_density=grid_density, reference=reference,
            max_iterations=max_iterations, history=history, progress=progress,
        )  # fmt: skip
    room = min(low, result.fs / 2 - high) if result.length % 2 else low
    top = result.fs / 2 - room * (result.length % 2)
    lopsided = max(top - high, low - room) > 1e-9 * result.fs
    if lopsided and result.gain_range()[1] > RUNAWAY * result.gain_range(low, high)[1]:
        Blame("band").warn(
            f"band=({low:g}, {high:g}) is lopsided, which lets the gain run away outside it",
            Remedy(f"ask for ({room:g}, {top:g}) instead", {"band": (float(room), float(top))}),
        )
    return result


def _negated(band: Band) -> Band:
    if callable(band.gain):
        return replace(band, gain=lambda f: -band.gain_at(f))
    return replace(band, gain=np.negative(band.gain).tolist())
