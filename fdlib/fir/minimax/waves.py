"""The cosines or sines of a linear-phase filter at many frequencies, quickly and accurately."""

import numpy as np

from ...arguments import Complexes, Floats
from ..linear_phase import LinearPhase

PLAIN_SIZE = 24  # up to here the cosines themselves are quicker, and as accurate


class Waves:
    """`LinearPhase.basis(f)` in factored form.

    Writing the lag as width * row + column splits each wave into a coarse and a fine phasor, so
    about 2 sqrt(r) numbers at each frequency stand for r. The width is a power of two, which
    makes width * f exact: the phase of a long lag carries no more rounding than a short one.
    """

    def __init__(self, form: LinearPhase, f: Floats) -> None:
        self.size = form.size
        self.plain = form.basis(f) if self.size <= PLAIN_SIZE else None
        if self.plain is None:
            self.width = 1 << (self.size.bit_length() // 2)
            self.rows = -(-self.size // self.width)
            step = np.exp(2j * np.pi * f)
            start = 1 if form.type == 1 else step if form.type == 3 else np.exp(1j * np.pi * f)
            self.fine = _powers(-1j * start if form.odd else start, step, self.width)
            self.coarse = _powers(1, np.exp(2j * np.pi * (self.width * f % 1)), self.rows)

    def amplitude(self, coefficients: Floats) -> Floats:
        """A(f) for one set of coefficients."""
        if self.plain is not None:
            return self.plain @ coefficients
        table = np.zeros((self.rows, self.width))
        table.ravel()[: self.size] = coefficients
        sums = (table @ self.fine.view(float)).view(complex)
        sums *= self.coarse
        return sums.sum(axis=0).real

    def fill(self, matrix: Floats) -> None:
        """Write the basis into a matrix, with a row for each frequency."""
        if self.plain is not None:
            matrix[:] = self.plain
            return
        for row, phasor in enumerate(self.coarse):
            block = matrix.T[row * self.width : (row + 1) * self.width]
            block[:] = (phasor * self.fine[: len(block)]).real


def _powers(first: complex | Complexes, ratio: Complexes, count: int) -> Complexes:
    powers = np.empty((count, len(ratio)), complex)
    powers[0] = first
    for k in range(1, count):
        np.multiply(powers[k - 1], ratio, out=powers[k])
    return powers
