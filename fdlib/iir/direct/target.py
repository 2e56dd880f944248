"""What a frequency-domain fit aims at: bands or samples, checked and put on a grid."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ... import arguments
from ...arguments import Floats
from ...bands import Band, normalized
from ...errors import Blame, blaming, wrong
from ...filters import IIR
from ...numerics.newton import Norm

MAX_FIT_ORDER = 60
MAX_POINTS = 100_000

Orders = tuple[int, int]
Order = int | Orders
Bands = Band | Iterable[Band]
Desired = Bands | ArrayLike


def orders(order: object, at_most: int = MAX_FIT_ORDER) -> tuple[int, int]:
    """The orders (M, N) of numerator and denominator, from a pair or from one number for both."""
    given = order.tolist() if isinstance(order, np.ndarray) else order
    if not isinstance(given, tuple | list):
        both = arguments.integer("order", given, at_most=at_most)
        return both, both
    if len(given) != 2:
        raise wrong("order", order, "must be one number, or a pair (numerator, denominator)")
    with blaming("order"):
        m = arguments.integer("the numerator's order", given[0], at_least=0, at_most=at_most)
        n = arguments.integer("the denominator's order", given[1], at_least=0, at_most=at_most)
    return m, n


@dataclass(frozen=True)
class Target:
    """Desired values at rising frequencies in cycles per sample.

    A weight multiplies the error at its point. The shares sum to 1, and turn a sum over the
    points into a mean over the bands. `bands` is empty when the samples came from the caller.
    """

    f: Floats
    values: NDArray[Any]
    weights: Floats
    shares: Floats
    bands: tuple[Band, ...] = ()

    def norm(self, error: NDArray[Any], p: float = 2) -> float:
        """The p-th root of the mean p-th power of the weighted error."""
        return Norm(self.weights, self.shares, p)(error)

    def misses(self, f: IIR) -> Floats:
        """The size of a filter's weighted error in magnitude, at each point."""
        return self.weights * np.abs(np.abs(f.response(self.f)) - self.values)


def spread(low: float, high: float, count: int) -> Floats:
    """Points from edge to edge, crowded towards the edges as a filter's ripples are."""
    if low == high:
        return np.array([low])
    return np.minimum(low + (high - low) * np.sin(np.linspace(0, np.pi / 2, count)) ** 2, high)


def on_bands(bands: tuple[Band, ...], unknowns: int) -> Target:
    """Sample normalized bands finely enough for a fit with so many unknowns."""
    total = sum(band.high - band.low for band in bands) or 1.0
    least = max(4 * unknowns * min(4, len(bands)) // len(bands), 8)
    grids = [
        spread(b.low, b.high, least + int((200 + 12 * unknowns) * (b.high - b.low) / total))
        for b in bands
    ]
    # The trapezium rule. A band of one frequency counts as a hundredth of all the others.
    widths = [np.convolve(np.diff(f), [0.5, 0.5]) if len(f) > 1 else [total / 100] for f in grids]
    shares = np.concatenate(widths)
    return sampled(bands, grids, shares / shares.sum())


def sampled(bands: tuple[Band, ...], grids: list[Floats], shares: Floats) -> Target:
    """The gains and weights of some bands, each on its own grid."""
    parts = [(f, b.gain_at(f), b.weight_at(f)) for b, f in zip(bands, grids, strict=True)]
    f, values, weights = (np.concatenate(part) for part in zip(*parts, strict=True))
    return Target(f, values, weights, shares, bands)


def target(
    desired: Any, bands: Any, frequencies: Any, weights: Any, fs: float, pair: Orders, phase: bool
) -> Target:
    """Check a fit's arguments. With `phase` the values may be complex; without, not negative."""
    if (desired is None) == (bands is None):
        raise Blame("desired", "bands").error(
            "give either bands, or samples as desired with their frequencies"
        )
    unknowns, given = sum(pair) + 1, desired if bands is None else bands
    given = list(given) if isinstance(given, Iterable) and frequencies is None else given
    listed = given if isinstance(given, list | tuple) else [given]
    if bands is not None or any(isinstance(band, Band) for band in listed):
        if frequencies is not None:
            raise Blame("frequencies").error("frequencies go with desired", "bands need none")
        if weights is not None:
            raise Blame("weights").error(
                "weights go with frequencies", "give each Band its own weight"
            )
        result = on_bands(normalized(given, fs, allow_complex=True), unknowns)
    elif frequencies is None:
        fault = "must be a list of Band(low, high, gain), or samples together with frequencies="
        raise wrong("desired", desired, fault)
    else:
        result = _on_samples(desired, frequencies, weights, fs)

    if not phase and (np.iscomplexobj(result.values) or (result.values < 0).any()):
        raise Blame("desired").error(
            "desired holds a negative or complex value", "give magnitudes, not in dB"
        )
    check_size("desired", result.values)
    check_size("weights", result.weights)
    # A complex sample gives two equations, except at 0 and Nyquist, where the response is real.
    distinct = np.unique(result.f)
    equations = len(distinct) + phase * np.count_nonzero(distinct % 0.5)
    if equations < unknowns:
        raise Blame("desired", "order").error(
            f"desired gives {equations} independent values, too few for {unknowns} coefficients",
            "add frequencies or lower the order",
        )
    return result


def check_size(name: str, values: NDArray[Any]) -> None:
    """Refuse data that determine nothing, or whose fourth powers are out of range."""
    peak = np.abs(values).max()
    if peak == 0:
        raise Blame(name).error(f"{name} is zero everywhere, so there is nothing to fit")
    if not 1e-30 <= peak <= 1e30:
        raise Blame(name).error(f"{name} peaks at {peak:.3g}", "scale it to between 1e-30 and 1e30")


def _on_samples(desired: Any, frequencies: Any, weights: Any, fs: float) -> Target:
    f = arguments.vector("frequencies", frequencies, at_most=MAX_POINTS)
    for end in (f.min(), f.max()):
        arguments.frequency("frequencies", end, fs)
    values = arguments.vector("desired", desired, at_most=MAX_POINTS, allow_complex=True)
    w = np.ones(len(f)) if weights is None else arguments.vector("weights", weights, at_most=len(f))
    for name, array in (("desired", values), ("weights", w)):
        if len(array) != len(f):
            raise Blame(name).error(f"{name} has {len(array)} values for {len(f)} frequencies")
    if w.min() < 0 or w.max() == 0:
        raise Blame("weights").error("weights must not be negative, nor all zero")
    kept = np.flatnonzero(w)[np.argsort(f[w > 0], kind="stable")]
    return Target(f[kept] / fs, values[kept], w[kept], np.full(len(kept), 1 / len(kept)))
