"""Where the ripples of a long filter will lie, before the filter is known.

In x = cos(2 pi f) the amplitude is a polynomial (3.53). As its degree grows, its extrema spread
over the bands as electric charge spreads over conductors: evenly far from a gap, and crowded
beside one. That distribution, the equilibrium measure, depends on the band edges alone.
"""

import numpy as np

from ...arguments import Floats

THINNEST = 1e-13  # a band or a gap narrower than this is treated as a point


class Measure:
    """The equilibrium measure of some rising, separate or touching, bands."""

    def __init__(self, low: Floats, high: Floats, size: int) -> None:
        self.low, self.high = low, high
        self.mass = np.zeros(len(low))
        self._conductor = np.zeros(len(low), int)
        wide = np.flatnonzero(high - low > THINNEST)
        if wide.size == 0:
            return
        opens = np.concatenate([[True], low[wide[1:]] - high[wide[:-1]] > THINNEST])
        closes = np.concatenate([opens[1:], [True]])
        self._conductor[wide] = np.cumsum(opens) - 1
        self._edges = np.column_stack([low[wide[opens]], high[wide[closes]]])
        cells = max(16, min(32 + size, 2048) // max(1, len(self._edges) // 4))
        self._angles = np.linspace(0, np.pi, cells + 1, dtype=float)
        self._charge = np.zeros((len(self._edges), cells + 1))
        np.cumsum(_cell_charges(self._edges.ravel(), self._angles), axis=1, out=self._charge[:, 1:])
        self._start = np.zeros(len(low))
        for band in wide:
            a, b = self._edges[self._conductor[band]]
            ends = np.arccos(1 - 2 * (np.array([low[band], high[band]]) - a) / (b - a))
            first, last = np.interp(ends, self._angles, self._charge[self._conductor[band]])
            self._start[band], self.mass[band] = first, last - first

    @property
    def shares(self) -> Floats:
        """The fraction of the ripples that falls in each band."""
        total = self.mass.sum()
        return self.mass / total if total else self.mass

    def quantiles(self, band: int, fractions: Floats) -> Floats:
        """The frequencies below which lie the given fractions of one band's ripples."""
        low, high = self.low[band], self.high[band]
        if self.mass[band] == 0:
            return low + fractions * (high - low)
        a, b = self._edges[self._conductor[band]]
        charge = self._start[band] + fractions * self.mass[band]
        angles = np.interp(charge, self._charge[self._conductor[band]], self._angles)
        f = a + (b - a) * np.sin(angles / 2) ** 2
        f[fractions == 0], f[fractions == 1] = low, high
        return f


def _cell_charges(edges: Floats, angles: Floats) -> Floats:
    """The charge in each cell of each conductor, up to a common factor.

    The density in x is |q(x)| / sqrt|product of (x - edge)|, where the polynomial q has one zero
    in each gap, placed so that the density integrates to nothing there. Cells that are equal in
    angle shrink towards the edges, which cancels the square roots.
    """
    middles = (angles[1:] + angles[:-1]) / 2
    widths = np.diff(edges)[:, None]
    offsets = widths * np.sin(middles / 2) ** 2  # bands and gaps by turns
    f = edges[:-1, None] + offsets
    log_density = np.log(widths * np.sin(middles) * np.sin(2 * np.pi * f))

    def distance(point: float) -> Floats:
        return np.sin(np.pi * (edges[:-1, None] - point + offsets)) * np.sin(np.pi * (f + point))

    for edge in edges:
        log_density -= np.log(np.abs(distance(edge))) / 2
    # q is the product of the distances to one point in each gap, times 1 + sum(a / distance).
    anchors = edges[1:-1:2] + 0.4999 * widths[1::2, 0]  # off centre, so never on a cell's middle
    distances = np.array([distance(point) for point in anchors]).reshape(-1, *f.shape)
    density = np.exp(log_density + np.log(np.abs(distances)).sum(axis=0))
    density *= np.sign(distances).prod(axis=0)
    moments = (density[1::2] / distances[:, 1::2]).sum(axis=2).T
    factors = np.linalg.solve(moments, -density[1::2].sum(axis=1))
    return np.abs(density[::2] * (1 + (factors[:, None, None] / distances[:, ::2]).sum(axis=0)))
