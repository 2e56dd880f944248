"""The approximation problem of section 3.3.2: a weighted error, and the search for its peaks."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...arguments import Floats
from ...bands import Band
from ...errors import Blame, bad_bands
from ...numerics.peaks import Indices, neighbours, polish, summit, zoom
from ..linear.target import gain_and_weight, has_function, refuse_extremes
from ..linear_phase import LinearPhase
from .measure import equilibrium
from .reference import first_counts, spread
from .waves import Waves

POINTS_PER_RIPPLE = 8
POINTS_FOR_FUNCTIONS = 8192  # a gain or weight given as a function may have detail of its own


class Points(NamedTuple):
    """Frequencies, each with the number of its band, since two bands may share an edge."""

    f: Floats
    band: Indices

    @classmethod
    def of(cls, pieces: list[Floats]) -> "Points":
        """From an array of frequencies for each band."""
        return cls(np.concatenate(pieces), np.arange(len(pieces)).repeat([len(f) for f in pieces]))

    def take(self, which: NDArray[np.intp] | NDArray[np.bool_]) -> "Points":
        return Points(self.f[which], self.band[which])

    def join(self, other: "Points") -> "Points":
        return Points(np.concatenate([self.f, other.f]), np.concatenate([self.band, other.band]))


class Problem:
    """Minimize the peak of E = W (D - A) over some bands, given in cycles per sample.

    With a `grid_density`, only the frequencies of the classic grid count.
    """

    def __init__(
        self,
        form: LinearPhase,
        bands: tuple[Band, ...],
        grid_density: int | None = None,
        points_per_ripple: int = POINTS_PER_RIPPLE,
    ) -> None:
        self.form, self.grid_density = form, grid_density
        self.bands = tuple(b for b in bands if b.low < b.high or b.low not in form.forced_zeros)
        if not self.bands:
            raise bad_bands("bands holds only frequencies where this symmetry forces a zero")
        self._lines = np.array([_line(b, b.gain) + _line(b, b.weight) for b in self.bands]).T
        self._lows, self._sloped = np.array([b.low for b in self.bands]), self._lines[1::2].any()
        self._curved = [k for k, band in enumerate(self.bands) if has_function(band)]
        # Nothing can be adjusted at a forced zero, and a relative weight is infinite there.
        self._edges, halves, zeros = [], [], form.forced_zeros
        for band in self.bands:
            starts, ends = band.low == 0 and 0 in zeros, band.high == 0.5 and 0.5 in zeros
            margin = min(1e-4 / form.length, (band.high - band.low) / 4)
            self._edges.append([band.low + margin * starts, band.high - margin * ends])
            halves.append([starts / 2, ends / 2])
        at_edges = self.target(Points(np.ravel(self._edges), np.arange(2 * len(halves)) // 2))
        refuse_extremes(*at_edges)
        gains, weights = (values.reshape(-1, 2).tolist() for values in at_edges)

        def steps(k: int, share: float) -> float:
            detail = 2 * POINTS_FOR_FUNCTIONS * (self.bands[k].high - self.bands[k].low)
            least = max(detail, 256) if k in self._curved else 0
            return max(points_per_ripple * (share * form.size + 4), least)

        self.ripples = equilibrium(self._edges, gains, weights, halves, form.size, steps)
        pieces = [band.f for band in self.ripples]
        if grid_density is not None:
            step = 0.5 / (grid_density * form.size)
            pieces = [_classic_grid(band, halves[k], step) for k, band in enumerate(self.bands)]
        self.grid = Points.of(pieces)
        self.desired, self.weight = self.target(self.grid)
        if 0 < (greatest := np.abs(self.desired).max()) < 1e-50:
            raise bad_bands(f"the greatest gain is only {greatest:g}", "scale it up")
        # Each grid point's neighbours in its own band, and the nearest three points in a row.
        self.before, self.after = neighbours(self.grid.band)
        middle = self.before + self.after - np.arange(len(self.grid.f))
        self._trios = np.array([self.before[middle], middle, self.after[middle]])

    @cached_property
    def waves(self) -> Waves:
        """The basis on the grid."""
        return Waves(self.form, self.grid.f)

    @cached_property
    def typical_weights(self) -> Floats:
        """The geometric mean of the weight in each band."""
        band = self.grid.band
        return np.exp(np.bincount(band, np.log(self.weight)) / np.bincount(band))

    def target(self, points: Points) -> tuple[Floats, Floats]:
        """The desired amplitude D and the weight W."""
        gain, gain_slope, weight, weight_slope = self._lines.take(points.band, axis=1)
        if self._sloped:
            offset = points.f - self._lows[points.band]
            gain, weight = gain + gain_slope * offset, weight + weight_slope * offset
        for k in self._curved:
            inside = points.band == k
            if inside.any():
                gain[inside], weight[inside] = gain_and_weight(self.bands[k], points.f[inside])
        return gain, weight

    def grid_error(self, coefficients: Floats) -> Floats:
        """The weighted error on the grid."""
        return self.weight * (self.desired - self.waves.amplitude(coefficients))

    def extrema(self, coefficients: Floats, *, exact: bool = True) -> tuple[Points, Floats]:
        """Every local peak of the error, band edges included, and the error there.

        Each peak found on the grid moves to the top of a parabola through its neighbours. If
        `exact`, the error is then measured round that place.
        """
        f, error = self.grid.f, self.grid_error(coefficients)
        sign = np.sign(error)
        height, before, after = sign * error, self.before, self.after
        tops = ((height >= sign * error[before]) & (height >= sign * error[after])).nonzero()[0]
        if self.grid_density is not None:
            return self.grid.take(tops), error[tops]
        band, sign, trio = self.grid.band[tops], sign[tops], self._trios.take(tops, axis=1)
        best, height = summit(f[trio], sign * error[trio])
        if not exact:
            return Points(best, band), sign * height

        def measured(x: Floats) -> Floats:
            desired, weight = self.target(Points(x.ravel(), np.concatenate([band] * len(x))))
            amplitude = Waves(self.form, x.ravel()).amplitude(coefficients)
            return sign * (weight * (desired - amplitude)).reshape(x.shape)

        left, right = f[before[tops]], f[after[tops]]
        if self._curved:  # a function may have corners
            best, height = zoom(measured, left, right, rounds=8, points=9)
        else:
            best, height = polish(measured, best, left, right, [1 / 16])
        return Points(best, band), sign * height

    def first_reference(self, counts: Indices | None = None) -> Points:
        """A guess at the r + 1 extremal frequencies, with so many in each band if that is given."""
        counts = first_counts(self.ripples, self.form.size + 1) if counts is None else counts
        return self._admissible(Points.of(spread(self.ripples, counts.tolist())))

    def reference_like(self, f: Floats, even: bool = False) -> Points:
        """The extremal frequencies of a similar filter, of `even` length or not, made to fit.

        Each band gains or loses its share of points, and its ripples stretch to make room.
        """
        lows, highs = np.array(self._edges).T
        band = ((highs[:-1] + lows[1:]) / 2).searchsorted(f)
        old = [np.unique(f[band == k].clip(*edges)) for k, edges in enumerate(self._edges)]
        shares = np.cumsum([ripples.share for ripples in self.ripples])
        if not shares[-1]:
            return self.first_reference()
        counts = np.array([len(points) for points in old])
        lacking = np.rint(shares / shares[-1] * (self.form.size + 1 - counts.sum())).astype(int)
        if (counts := counts + np.diff(lacking, prepend=0)).min() < 0:
            return self.first_reference()
        pieces = spread(self.ripples, counts.tolist())
        for k, points in ((k, points) for k, points in enumerate(old) if len(points) > 1):
            places = np.arange(len(points), dtype=float)
            if even and self.bands[k].high == 0.5:  # its forced zero is half a ripple further on
                places, points = np.append(places, places[-1] + 0.5), np.append(points, 0.5)
            ripples = counts[k] - 1 + self.ripples[k].halves[1]
            stretched = np.arange(counts[k]) * places[-1] / (ripples or 1)
            pieces[k] = np.interp(stretched, places, points)
        return Points.of(pieces)

    def given_reference(self, f: Floats) -> Points:
        """The caller's own trial set, checked."""
        highs = np.array([band.high for band in self.bands])
        band = highs.searchsorted(f * (1 - 1e-12)).clip(max=len(highs) - 1)
        inside = f.clip(*np.array(self._edges)[band].T)
        outside = np.abs(f - f.clip(self._lows[band], highs[band])).max() > 1e-12
        if len(f) != self.form.size + 1 or outside or (np.diff(inside) <= 0).any():
            raise Blame("reference").error(
                f"reference must be {self.form.size + 1} rising frequencies within the bands, one "
                "more than the number of free coefficients"
            )
        return self._admissible(Points(inside, band))

    def _admissible(self, reference: Points) -> Points:
        """The reference, moved to distinct points of the classic grid if only those count."""
        if self.grid_density is None:
            return reference
        steps = np.arange(len(reference.f))
        nearest = np.interp(reference.f, self.grid.f, np.arange(len(self.grid.f))).round()
        distinct = np.maximum.accumulate(nearest.astype(int) - steps)
        return self.grid.take(np.minimum(distinct, len(self.grid.f) - len(steps)) + steps)


def _classic_grid(band: Band, halves: list[float], step: float) -> Floats:
    """Equal steps from the lower edge, with the last point moved up to the upper edge."""
    low = min(step, band.high / 2) if halves[0] else band.low
    f = low + step * np.arange(max(int((band.high - low) / step + 1e-9), band.high > low))
    return f if halves[1] else np.append(f, band.high)


def _line(band: Band, profile: object) -> tuple[float, float]:
    """A gain or weight as its value at the lower edge and its slope."""
    if isinstance(profile, tuple):
        width = band.high - band.low
        return (profile[0], (profile[1] - profile[0]) / width) if width else (profile[1], 0.0)
    return (profile if isinstance(profile, float) else 0.0), 0.0
