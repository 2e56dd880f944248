"""Minimize the largest element of |matrix @ words - target| over integer words (section 5.3.1)."""

from collections.abc import Callable, Iterator, Sequence
from itertools import count

import numpy as np
from numpy.typing import NDArray

from ...arguments import Floats
from ..formats import Integers
from .lattice_points import nearest, reduced

TOLERANCE = 2e-4  # a gain smaller than this share of the error does not count
POINTS = 2000  # the lattice points that each round judges
DENSITY = 128  # frequencies for each unknown, which find every peak to within 0.01%


def sampled(spans: list[tuple[float, float]], size: int) -> tuple[list[Floats], NDArray[np.bool_]]:
    """A fine grid in each span for so many unknowns, and which of all those points are coarse.

    Ripples crowd towards the edges of a band, so the points do too.
    """
    width = sum(high - low for low, high in spans) or 1
    grids = []
    for low, high in spans:
        x = np.linspace(-1, 1, 1 + 16 * (3 + round(DENSITY / 16 * size * (high - low) / width)))
        grids.append(np.interp(x + 3 * np.sin(np.pi / 2 * x), [-4, 4], [low, high]))
    return grids, np.concatenate([np.arange(len(f)) % 16 == 0 for f in grids])


class Search:
    """The best `words` so far, and their `deviation`. At first they are the rounded ones.

    `rounds` and `proof` yield after each small piece of work, so the caller decides when to stop.

    Parameters
    ----------
    matrix, target : ndarray
        With a row for each frequency of a fine grid.
    coarse : ndarray of bool
        The rows to work on at first.
    start : ndarray
        A good solution in real numbers.
    limits : (int, int)
        The least and the greatest word.
    choices : list of ndarray, optional
        The rising values open to each word, if not every integer is.
    progress : function, optional
        Called with each better deviation.
    """

    def __init__(
        self, matrix: Floats, target: Floats, coarse: NDArray[np.bool_], start: Floats,
        limits: tuple[int, int], choices: list[Integers] | None = None,
        progress: Callable[[float], object] = bool,
    ) -> None:  # fmt: skip
        self._matrix, self._target, self._rows = matrix, target, coarse.copy()
        self._start, self._limits, self._choices, self._progress = start, limits, choices, progress
        self.words = np.clip(np.round(start), *limits)
        self._basis = np.eye(len(start))
        if choices is not None:
            self.words[:] = [c[np.abs(c - start[k]).argmin()] for k, c in enumerate(choices)]
            # Only the words themselves have choices. The coarsest go last, and are chosen first.
            order = np.argsort(np.abs(start), kind="stable")
            self._basis, self._choices = self._basis[:, order], [choices[k] for k in order]
        self.deviation = float(np.abs(matrix @ self.words - target).max())
        self.proved = self.deviation <= 1e-14 * np.abs(target).max()

    def _offer(self, words: Floats) -> None:
        """Keep the words if they are better, and work from now on with the peaks that they have."""
        error = np.abs(self._matrix @ words - self._target)
        seen = error[self._rows].max()
        if seen < self.deviation and (words == np.clip(words, *self._limits)).all():
            padded = np.pad(error, 1)
            self._rows |= (error >= padded[:-2]) & (error >= padded[2:]) & (error > seen)
            if error.max() < (1 - TOLERANCE / 2) * self.deviation:
                self.words, self.deviation = words, float(error.max())
                self.proved = self.deviation <= 1e-14 * np.abs(self._target).max()
                self._progress(self.deviation)

    def rounds(self) -> Iterator[None]:
        """Judge the words of least weighted squared error, and move weight to where they fail.

        The words are rows as well, of the error that would equal `deviation` at their limit. That
        holds them in range, and gives every direction some cost however wide the gaps are.
        """
        size, top = len(self.words), self._limits[1]
        rows = self._rows.copy()
        weight = np.append(np.ones(rows.sum()), np.full(size, 0.1))
        for turn in count():
            if self.proved:
                return
            matrix = np.vstack([self._matrix[rows] / self.deviation, np.eye(size) / top])
            target = np.append(self._target[rows] / self.deviation, np.zeros(size))
            columns = np.sqrt(weight)[:, None] * matrix
            if self._choices is None:
                self._basis = reduced(columns, self._basis)
            # With few bits it is best to aim at the target, and with many at the real solution.
            aim = target + (turn + 1) % 3 / 2 * (
                matrix @ (self._start if turn % 6 < 3 else self.words) - target
            )
            points = nearest(columns @ self._basis, np.sqrt(weight) * aim, POINTS, self._choices)
            found = np.clip(points @ self._basis.T, *self._limits)
            errors = np.abs(found @ matrix.T - target)
            best = np.argsort(errors[:, :-size].max(axis=1), kind="stable")[:100]
            for words in found[best[:8]]:
                self._offer(words)
            weight *= np.sqrt(np.mean(errors[best] ** 2, axis=0))
            weight = weight / weight.mean() + 0.02
            yield

    def proof(self) -> Iterator[None]:
        """Branch and bound, in the coordinates of the reduced basis. At its end, `proved` is true.

        Two linear programmes give the range of a coordinate over all real solutions that beat
        `deviation` on the working rows. Each whole value in that range is then tried, the middle
        first. The last coordinates of a reduced basis have the fewest, so they come first.
        """
        from scipy.optimize import milp

        size, unit = len(self.words), np.abs(self._matrix).max()  # the tolerances are then in steps
        origin = self.words * (self._choices is None)
        boxes = [(everything := np.tile([[-np.inf], [np.inf]], size))]
        while boxes and not self.proved:
            box, before = boxes.pop().copy(), self.deviation
            if (box[0] == box[1]).all():
                self._offer(origin + self._basis @ box[0])
                if self.deviation < before:  # the middles have moved, so start again
                    boxes = [everything]
                continue
            yield
            k, matrix = np.flatnonzero(box[0] < box[1])[-1], self._matrix[self._rows]
            room = (1 - TOLERANCE) * self.deviation * np.array([[-1], [1]])
            errors = (self._target[self._rows] - matrix @ origin + room) / unit
            words = np.array(self._limits)[:, None] - origin
            within = np.vstack([matrix / unit, np.eye(size)]) @ self._basis, *np.c_[errors, words]
            ends = []
            for sign in (1, -1):
                found = milp(sign * np.eye(size)[k], constraints=[within], bounds=tuple(box))
                if found.status not in (0, 2):  # neither solved nor shown to be impossible
                    return
                if found.status == 2:
                    break
                ends.append(sign * np.ceil(found.fun - 1e-5))
            else:
                values: Sequence[int] = range(int(ends[0]), int(ends[1]) + 1)
                if self._choices is not None:
                    values = [value for value in self._choices[k].tolist() if value in values]
                middle = len(values) // 2
                for part in (values[:middle], values[middle + 1 :], values[middle : middle + 1]):
                    if part:
                        box[:, k] = part[0], part[-1]
                        boxes.append(box.copy())
        self.proved = True
