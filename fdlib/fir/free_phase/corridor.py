"""Bounds on a magnitude, restated as bounds on its square (section 4.1.1).

A weighted error of delta allows |H| to lie within t = delta / W of the gain D. So R = |H|^2, which
is a sum of N cosines, must lie between max(D - t, 0)^2 and (D + t)^2. Between the bands it must
still not be negative, or it would be the square of nothing.
"""

from functools import cache

import numpy as np

from ...arguments import Floats
from ...bands import TOUCHING, Band, gaps
from ...numerics.peaks import Indices, neighbours, polish, summit, zoom
from ..linear.target import gain_and_weight, has_function
from ..linear_phase import LinearPhase
from ..minimax.exchange import Levelled, Trial
from ..minimax.problem import Points, Problem
from ..minimax.waves import Waves

NARROWEST = 1e-13  # the thinnest corridor, as a share of the peak of R, that rounding leaves open
CROWDING = np.append(0, np.geomspace(0.002, 1, 28))  # grid points, as distances from an edge
BAND, EXTENSION, GAP = range(3)

Target = tuple[Floats, Floats, Indices]


class Corridor:
    """The walls for one length and some bands, given in cycles per sample.

    A transition much wider than the narrowest would make the first trial filters overflow there.
    So a neighbouring band is extended into it, with a tolerance `looseness` times its own, which
    the caller then relaxes by stages.

    The axis is thus cut into `pieces` of three `kinds`: the bands, their extensions, and the gaps
    that remain. A point's `band` is the number of its piece. `level` and `peaks` are the two steps
    that `exchange` asks for.
    """

    def __init__(self, length: int, bands: tuple[Band, ...], ceiling: float | None) -> None:
        self.length, self.ceiling, self.looseness = length, ceiling, 1.0
        self.form = LinearPhase(2 * length - 1, False)
        self.rough = any(map(has_function, bands))
        self.spans, extensions = _extended(bands, length)
        self.problem = Problem(self.form, _reweighted(bands, self.spans))
        free = gaps(self.problem.bands)
        self.pieces = [*bands, *extensions, *(Band(low, high, 0.0) for low, high in free)]
        self.kinds = np.repeat([BAND, EXTENSION, GAP], [len(bands), len(extensions), len(free)])
        even = [np.linspace(a, b, 17 + int(32 * length * (b - a))) for a, b in free]
        f = np.concatenate([self.problem.grid.f, *even])
        self.grid = Points.of([_grid(piece, f, length) for piece in self.pieces])
        self.waves = Waves(self.form, self.grid.f)

        gain, weight, kind = self.on_grid = self.target(self.grid)
        self.gain, self.weight = np.unique([gain[kind == BAND], weight[kind == BAND]], axis=1)
        # Below `least_delta`, the corridor of some band would be too thin to resolve.
        thinnest = NARROWEST * self.gain.max() ** 2
        least_tolerance = 2 * thinnest / (self.gain + np.sqrt(self.gain**2 + 4 * thinnest))
        self.least_delta = float((self.weight * least_tolerance).max())
        self.greatest_delta = float((self.weight * self.gain).max())  # of a filter with no taps

    def start(self, like: Floats | None) -> Points:
        """A first reference, laid out like the contacts of another length if they are given."""
        if like is None:
            f = self.problem.first_reference().f
        else:
            kept = ((self.spans[:, :1] <= like) & (like <= self.spans[:, 1:])).any(axis=0)
            f = self.problem.reference_like(like[kept]).f
        inside = [(piece.low <= f) & (f <= piece.high) for piece in self.pieces]
        return Points(f, np.argmax(inside, axis=0))

    def target(self, points: Points) -> Target:
        """The gain, the weight and the kind of piece at each point."""
        gain, weight = np.empty((2, len(points.f)))
        for k, piece in enumerate(self.pieces):
            inside = points.band == k
            if inside.any():
                gain[inside], weight[inside] = gain_and_weight(piece, points.f[inside])
        return gain, weight, self.kinds[points.band]

    def walls(self, target: Target, delta: float) -> tuple[Floats, Floats]:
        """The bounds on R for a weighted error of delta, and the unit of excess past each.

        Both have a row for the lower wall and a row for the upper. An excess of 0.01 units means
        that the weighted error of the magnitude is about 1.01 delta.
        """
        gain, weight, kind = target
        allowed = delta / self.weight
        highest = int((self.gain + allowed).argmax())
        ceiling = self.ceiling or self.gain[highest] + allowed[highest]
        tolerance = delta / weight * np.array([1, self.looseness, np.inf])[kind]
        bottom = np.maximum(gain - tolerance, 0)
        top = np.minimum(gain + tolerance, np.where(kind == BAND, np.inf, ceiling))
        tolerance = np.where(top < gain + tolerance, allowed[highest], tolerance)
        # A dip below zero must be cured by lifting all of R. That does most harm where the walls
        # are closest, so the unit for a dip, wherever it lies, is the width there.
        thinnest = (2 * allowed * (self.gain + allowed)).min()
        units = np.maximum(2 * bottom * tolerance, thinnest), 2 * top * tolerance
        return np.array([bottom, top]) ** 2, np.array(units)

    def holds_back(self, trial: Trial) -> bool:
        """Whether R touches a wall that only the extension of a band has put there."""
        gain, weight, kind = self.target(trial.extrema)
        now = self.walls((gain, weight, kind), trial.level)[0]
        free = self.walls((gain, weight, np.where(kind == EXTENSION, GAP, kind)), trial.level)[0]
        return bool(np.where(trial.errors > 0, now[1] < free[1], now[0] > free[0]).any())

    def level(self, reference: Points, last: Trial | None) -> Levelled | None:
        """Correct the last cosines and delta, so that R touches the two walls by turns.

        N cosines can take given values at N + 1 points only if one weighted sum of those values is
        zero. The weights alternate in sign, so that sum grows steadily as the walls move apart.
        The walls are not linear in delta, so unlike `levelling.level` this must search for it.
        """
        from scipy.linalg.lapack import dgetrf, dgetrs
        from scipy.optimize import brentq

        target, waves = self.target(reference), Waves(self.form, reference.f)
        index, floor = np.arange(len(reference.f)), self.least_delta / 30
        cosines = last.coefficients if last else np.zeros(self.length)
        side = (last.errors > 0).astype(int) if last else 1 - index % 2
        walls, units = self.walls(target, last.level if last else self.greatest_delta / 100)
        matrix = np.empty((len(index), len(index)), order="F")
        waves.fill(matrix[:, :-1])
        matrix[:, -1] = (2 * side - 1) * units[side, index]
        factors, pivots, singular = dgetrf(matrix, overwrite_a=True)
        weights = dgetrs(factors, pivots, index == index[-1], trans=1)[0]
        if singular or not np.isfinite(weights).all():
            return None

        power = waves.amplitude(cosines)
        if last and last.level > self.least_delta:
            # Rounding error in a deep stop band is magnified between the bands, so do not chase it.
            there = np.abs(walls[side, index] - power) < NARROWEST / 100 * self.gain.max() ** 2
            power = np.where(there, walls[side, index], power)
        shortfall = cache(lambda delta: self.walls(target, delta)[0] - power)

        def room(delta: float) -> float:
            return float(weights @ shortfall(delta)[side, index])

        if weights @ shortfall(floor).sum(axis=0) > 0:  # R must start from the other wall
            side, weights = 1 - side, -weights
        delta = floor  # the first trials may be far below the optimum
        if room(floor) < 0 < room(2 * self.greatest_delta):
            delta = brentq(
                room, floor, 2 * self.greatest_delta, xtol=1e-14 * floor, rtol=1e-14, disp=False
            )
        cosines = cosines + dgetrs(factors, pivots, shortfall(delta)[side, index])[0][:-1]
        signs = 2.0 * side - 1
        overflowed = not np.abs(cosines).max() < 1e140
        return None if overflowed else Levelled(cosines, delta, signs, signs * delta)

    def peaks(self, now: Levelled, exact: bool) -> tuple[Points, Floats]:
        """Where R comes nearest to a wall or furthest through it, and the weighted error there.

        `Problem.extrema` will not do, because each of the two walls has its own unit of error.
        That unit is so small at a dip towards zero that every peak is measured, `exact` or not.
        """

        def excess(target: Target, waves: Waves) -> Floats:
            walls, units = self.walls(target, now.level)
            return (waves.amplitude(now.coefficients) - walls) * [[-1], [1]] / units

        f, piece = self.grid
        sampled, (before, after) = excess(self.on_grid, self.waves), neighbours(piece)
        rising = (sampled > sampled[:, before]) | (f == f[before])
        side, top = np.nonzero(rising & (sampled >= sampled[:, after]))

        def curve(x: Floats) -> Floats:
            points = Points(x.ravel(), np.tile(piece[top], len(x)))
            under, over = excess(self.target(points), Waves(self.form, points.f))
            return np.where(side, over.reshape(x.shape), under.reshape(x.shape))

        trio = np.array([before[top], top, after[top]])
        (low, place, high), height = f[trio], sampled[side, top]
        guess = summit(f[trio], sampled[side, trio])[0]
        smooth = polish(curve, guess, low, high, (1 / 4, 1 / 32, 1 / 512))[0]
        if self.rough:  # the excess may have corners, where a parabola misleads
            place, height = zoom(curve, low, high, points=9)
        measured = curve(smooth[None])[0]
        error = now.level * np.maximum(1 + np.maximum(measured, height), 0)
        place = np.where(measured > height, smooth, place)
        return Points(place, piece[top]), np.where(side, error, -error)


def _reweighted(bands: tuple[Band, ...], spans: Floats) -> tuple[Band, ...]:
    """Bands weighted as a typical corridor would weight them, to say where the ripples will lie."""
    probes = [gain_and_weight(band, np.linspace(band.low, band.high, 9)) for band in bands]
    gain, weight = np.mean(probes, axis=2).T
    tolerance = ((weight * gain).max() or 1) / 100 / weight
    widths = np.clip(tolerance * (4 * gain + tolerance) / (gain.max() or 1) ** 2, NARROWEST, 1)
    return tuple(  # the gain is not used, but a function in its place earns a finer grid
        Band(low, high, np.ones_like if has_function(b) else 1, 1 / width)
        for b, (low, high), width in zip(bands, spans, widths, strict=True)
    )


def _grid(piece: Band, f: Floats, length: int) -> Floats:
    """Those of f in a piece, and more near its ends, where a steep wall crowds the ripples."""
    offsets = CROWDING * min(1 / length, (piece.high - piece.low) / 2.1)
    inside = f[(piece.low + offsets[1] < f) & (f < piece.high - offsets[1])]
    f = np.sort(np.concatenate([inside, piece.low + offsets, piece.high - offsets]))
    return f[np.diff(f, prepend=-1) > offsets[1] / 100]


def _extended(bands: tuple[Band, ...], length: int) -> tuple[Floats, list[Band]]:
    """Narrow every gap to the width of the narrowest, by extending the band on its quieter side.

    Returns the new edges of the bands, and the stretches that were added.
    """
    edges = np.array([0, *(edge for band in bands for edge in (band.low, band.high)), 0.5])
    widths, found = edges[1::2] - edges[::2], []
    widths[1:-1] -= min(widths[1:-1][widths[1:-1] > TOUCHING], default=0)
    for gap in np.flatnonzero(widths * length > 0.25):
        sides = [k for k in (2 * gap, 2 * gap + 1) if 0 < k < len(edges) - 1]
        k = min(sides, key=lambda k: float(bands[(k - 1) // 2].gain_at(edges[k])))
        edge = edges[k]
        edges[k] = np.clip(edge + (-1) ** k * widths[gap], 0, 0.5)
        gain, weight = map(float, gain_and_weight(bands[(k - 1) // 2], edge))
        found.append(Band(min(edge, edges[k]), max(edge, edges[k]), gain, weight))
    return edges[1:-1].reshape(-1, 2), found
