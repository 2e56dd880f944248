"""The approximation problem of section 3.3.2: a weighted error, and the search for its peaks."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...arguments import Floats
from ...bands import Band
from ...errors import DesignError
from ..linear_phase import LinearPhase
from .measure import Measure
from .waves import Waves

Indices = NDArray[np.intp]
POINTS_PER_RIPPLE = 8
POINTS_FOR_FUNCTIONS = 8192  # a gain or weight given as a function may have detail of its own


class Points(NamedTuple):
    """Frequencies, each with the number of its band, since two bands may share an edge."""

    f: Floats
    band: Indices

    def take(self, which: NDArray[np.intp] | NDArray[np.bool_]) -> "Points":
        return Points(self.f[which], self.band[which])

    def join(self, other: "Points") -> "Points":
        return Points(np.concatenate([self.f, other.f]), np.concatenate([self.band, other.band]))


class Problem:
    """Minimize the peak of E = W (D - A) over some bands, given in cycles per sample.

    With a `grid_density`, only the frequencies of the classic grid count.
    """

    def __init__(
        self, form: LinearPhase, bands: tuple[Band, ...], grid_density: int | None = None
    ) -> None:
        self.form, self.grid_density = form, grid_density
        self.bands = tuple(b for b in bands if b.low < b.high or b.low not in form.forced_zeros)
        if not self.bands:
            raise DesignError("bands holds only frequencies where this symmetry forces a zero")
        self.low = np.array([band.low for band in self.bands])
        self.high = np.array([band.high for band in self.bands])
        self._lines = np.array([_line(b, b.gain) + _line(b, b.weight) for b in self.bands]).T
        self._curved = [
            k for k, band in enumerate(self.bands) if callable(band.gain) or callable(band.weight)
        ]
        # Nothing can be adjusted at a forced zero, and a relative weight is infinite there.
        self._margin = np.minimum(1e-4 / form.length, (self.high - self.low) / 4)
        self._starts_at_zero = (self.low == 0) & (0 in form.forced_zeros)
        self._ends_at_zero = (self.high == 0.5) & (0.5 in form.forced_zeros)
        self.measure = Measure(
            self.low + self._margin * self._starts_at_zero,
            self.high - self._margin * self._ends_at_zero,
            form.size,
        )
        self.grid = _joined(
            [self._band_grid(k) for k in range(len(self.bands))]
            if grid_density is None
            else self._classic_grid(0.5 / (grid_density * form.size))
        )
        self.desired, self.weight = self.target(self.grid)
        for name, size in (("gain", np.abs(self.desired).max()), ("weight", self.weight.max())):
            if size > 1e100 or 0 < size < 1e-100:
                raise DesignError(f"the largest {name} is {size:g}; scale it nearer to 1")
        counts = np.bincount(self.grid.band)
        self._last = np.cumsum(counts) - 1
        self._first = self._last - counts + 1

    @cached_property
    def waves(self) -> Waves:
        """The basis on the grid."""
        return Waves(self.form, self.grid.f)

    def target(self, points: Points) -> tuple[Floats, Floats]:
        """The desired amplitude D and the weight W."""
        gain, gain_slope, weight, weight_slope = self._lines[:, points.band]
        offset = points.f - self.low[points.band]
        gain, weight = gain + gain_slope * offset, weight + weight_slope * offset
        for k in self._curved:
            inside = points.band == k
            gain[inside] = self.bands[k].gain_at(points.f[inside])
            weight[inside] = self.bands[k].weight_at(points.f[inside])
        return gain, weight

    def error(self, coefficients: Floats, points: Points) -> Floats:
        """The weighted error E."""
        desired, weight = self.target(points)
        return weight * (desired - Waves(self.form, points.f).amplitude(coefficients))

    def grid_error(self, coefficients: Floats) -> Floats:
        """The weighted error on the grid."""
        return self.weight * (self.desired - self.waves.amplitude(coefficients))

    def extrema(self, coefficients: Floats, *, exact: bool = True) -> tuple[Points, Floats]:
        """Every local peak of the error, band edges included, and the error there.

        Each peak found on the grid moves to the top of a parabola through its neighbours. If
        `exact`, ever smaller parabolas follow.
        """
        f, error = self.grid.f, self.grid_error(coefficients)
        sign, slope = np.sign(error), error[1:] - error[:-1]
        rises, falls = np.ones((2, len(f)), bool)
        rises[1:], falls[:-1] = sign[1:] * slope > 0, sign[:-1] * slope <= 0
        rises[self._first] = falls[self._last] = True
        tops = np.flatnonzero(rises & falls)
        if self.grid_density is not None:
            return self.grid.take(tops), error[tops]

        band, sign = self.grid.band[tops], sign[tops]
        first, last = self._first[band], self._last[band]
        left, right = f[np.maximum(tops - 1, first)], f[np.minimum(tops + 1, last)]
        middle = np.minimum(np.maximum(tops, first + 1), last - 1)
        trio = np.maximum(middle + np.array([[-1], [0], [1]]), first)
        x, y = f[trio], sign * error[trio]
        best, height = f[tops], sign * error[tops]
        reach = (right - left) / 4
        for remaining in range(exact * (12 if self._curved else 1), -1, -1):
            vertex = np.minimum(np.maximum(_vertex(x, y), left), right)
            x = vertex[None]
            if remaining:
                centre = best if self._curved else vertex  # a function may have corners
                spread = reach if self._curved else reach / 8
                x = np.clip(centre + spread * np.array([[-1], [0], [1]]), left, right)
                reach = reach / 2
            y = sign * self.error(coefficients, Points(x.ravel(), np.tile(band, len(x)))).reshape(
                x.shape
            )
            for place, value in zip(x, y, strict=True):
                best, height = np.where(value > height, place, best), np.maximum(value, height)
        return Points(best, band), sign * height

    def first_reference(self) -> Points:
        """A guess at the r + 1 extremal frequencies: equal steps of the equilibrium measure."""
        needed, shares = self.form.size + 1, self.measure.shares
        # A band of n points holds n - 1 ripples, and half a ripple more beside a forced zero.
        lead, trail = self._starts_at_zero / 2, self._ends_at_zero / 2
        if needed <= len(shares) or not shares.any():
            counts = np.zeros(len(shares), int)
            counts[np.linspace(0, len(shares) - 1, needed).round().astype(int)] = 1
        else:
            spare = needed - len(shares)
            ideal = np.maximum(shares * (spare + (lead + trail).sum()) - lead - trail, 0)
            running = np.round(np.cumsum(ideal) * (spare / ideal.sum())).astype(int)
            counts = 1 + np.diff(running, prepend=0)
        places = []
        for k, count in enumerate(counts):
            span = count - 1 + lead[k] + trail[k]
            fractions = (np.arange(count) + lead[k]) / span if span > 0 else np.full(count, 0.5)
            places.append(self.measure.quantiles(k, fractions))
        reference = _joined(places)
        if self.grid_density is None:
            return reference
        steps = np.arange(needed)
        nearest = np.interp(reference.f, self.grid.f, np.arange(len(self.grid.f))).round()
        distinct = np.maximum.accumulate(nearest.astype(int) - steps)
        return self.grid.take(np.minimum(distinct, len(self.grid.f) - needed) + steps)

    def _band_grid(self, k: int) -> Floats:
        width = self.high[k] - self.low[k]
        if width == 0:
            return self.low[k : k + 1]
        count = POINTS_PER_RIPPLE * (self.measure.shares[k] * self.form.size + 4)
        if k in self._curved:
            count = max(count, 256, 2 * width * POINTS_FOR_FUNCTIONS)
        return self.measure.quantiles(k, np.arange(int(count) + 1) / int(count))

    def _classic_grid(self, step: float) -> list[Floats]:
        """Equal steps from each lower edge, with the last point moved up to the upper edge."""
        grids = []
        for k, high in enumerate(self.high):
            low = min(step, high) if self._starts_at_zero[k] else self.low[k]
            steps = max(int((high - low) / step + 1e-9), int(high > low))
            f = np.append(low + step * np.arange(steps), high)
            grids.append(f[:-1] if self._ends_at_zero[k] and len(f) > 1 else f)
        return grids


def _joined(frequencies: list[Floats]) -> Points:
    sizes = [len(f) for f in frequencies]
    return Points(np.concatenate(frequencies), np.repeat(np.arange(len(sizes)), sizes))


def _line(band: Band, profile: object) -> tuple[float, float]:
    """A gain or weight as its value at the lower edge and its slope."""
    if isinstance(profile, tuple):
        width = band.high - band.low
        return (profile[0], (profile[1] - profile[0]) / width) if width else (profile[1], 0.0)
    return (profile if isinstance(profile, float) else 0.0), 0.0


def _vertex(x: Floats, y: Floats) -> Floats:
    """The top of the parabola through each column of three points, or else the middle point."""
    before, after = x[1] - x[0], x[2] - x[1]
    rise, fall = (y[1] - y[0]) * after, (y[1] - y[2]) * before
    bend = rise + fall
    return x[1] + (rise * after - fall * before) / np.where(bend > 0, 2 * bend, np.inf)
