"""Linear-phase filters whose length, gain and words are chosen together."""

from bisect import bisect_left
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from itertools import chain, islice, product

import numpy as np

from ...arguments import Floats
from ...errors import bad_spec
from ...filters import FIR
from ...fir.linear_phase import LinearPhase
from ...mask import Mask
from ..formats import MAX_BITS
from ..taps.coefficients import QuantizedFIR
from ..taps.tap_search import Search
from .limits import Limits

MAX_LENGTH = 601


def taps_in_words(
    spec: Mask, first: FIR, bits: int | None, longer: Callable[[int], FIR] | None,
    progress: Callable[[int], object],
) -> QuantizedFIR | None:  # fmt: skip
    """The shortest filter found in so many bits or, failing that, in the fewest.

    A tenth more taps than `first` may be spent to save a bit, and half more to reach `bits`.
    """
    if first.length > MAX_LENGTH:
        raise bad_spec(f"the filter has {first.length} taps, and bits= takes at most {MAX_LENGTH}")
    limits = Limits(spec, first.length // 3)
    real = cache(lambda n: longer(n) if longer and n > first.length else first)
    rounded = cache(lambda n: _Length(real(n), limits).rounded())
    stride = 2 if limits.least[-1] else 1  # an even length has no gain at fs / 2
    near, far = (
        range(first.length, first.length * (tenths if longer else 10) // 10 + 1, stride)
        for tenths in (11, 15)
    )

    def by_rounding(length: int, bits: int) -> QuantizedFIR | None:
        return f if (f := rounded(length)) and f.bits <= bits else None

    @cache
    def found(length: int, bits: int) -> QuantizedFIR | None:
        progress(length)
        return _Length(real(length), limits).searched(bits) or by_rounding(length, bits)

    def shortest(bits: int, among: range) -> QuantizedFIR | None:
        def passes(index: int, span: int = 2) -> bool:
            return any(found(n, bits) for n in among[index::-1][:span])

        # Longer is nearly always better, but odd and even lengths differ, and some are lucky.
        if passes(at := len(among) - 1):
            at = bisect_left(range(at), True, key=passes)
            while at and passes(at - 1, 3):
                at -= 1
        return found(next((n for n in among[:at] if by_rounding(n, bits)), among[at]), bits)

    if not (f := bits and (shortest(bits, near) or shortest(bits, far))):
        fewest = min((f.bits for f in map(rounded, near) if f), default=MAX_BITS)
        while fewest > 2 and any(found(n, fewest - 1) for n in near[::-1][:2]):
            fewest -= 1
        f = shortest(fewest, near)
    return f and replace(f, bits=max(f.bits, bits or 2))


class _Length:
    """The searches at the length of one real design. An error of 1 touches a limit.

    In a gap, the amplitude may leave the real design's by as much as that is under the ceiling.
    """

    def __init__(self, real: FIR, limits: Limits) -> None:
        self.limits, self.form = limits, LinearPhase(real.length, False)
        self.shares = np.where(self.form.lags == 0, 1, 2)  # all but a centre tap appear twice
        self.start = real.taps[: self.form.size][::-1]
        self.basis = self.form.basis(limits.f) * self.shares
        ideal, passing = self.basis @ self.start * limits.level, limits.least > 0
        middle = np.sign(ideal) * (limits.most + limits.least) / 2
        self.middle = np.where(passing, middle, limits.gap * ideal)
        room = limits.most - np.abs(self.middle)
        self.room = np.maximum(room, limits.gap * room[passing].min())

    def rounded(self) -> QuantizedFIR | None:
        """Plain rounding in the fewest bits, to a step that fills the word or is a power of two."""
        for bits, fills in product(range(2, MAX_BITS + 1), (True, False)):
            top, largest = 2 ** (bits - 1) - 1, np.abs(self.start).max()
            step = largest / top if fills else 2 ** np.ceil(np.log2(largest / (top + 0.49)))
            if f := self._checked(np.round(self.start / step), step, bits):
                return f
        return None

    def searched(self, bits: int) -> QuantizedFIR | None:
        """Try gains at which the largest tap about fills the word: more, if they are cheap."""
        top, size = 2 ** (bits - 1) - 1, self.form.size
        for k in range(min(max(300 // size, 3), 15)):
            start = self.start * top / np.abs(self.start).max() * (1 + 0.012 * k * (-1) ** k)
            step = np.abs(self.start).max() / np.abs(start).max()
            matrix = self.basis * (step * self.limits.level / self.room[:, None])
            search = Search(matrix, self.middle / self.room, self.limits.coarse, start, (-top, top))
            for turn, _ in enumerate(islice(chain([None], search.rounds()), 9)):
                if search.deviation < 0.999 or (search.deviation - 1) * turn**2 > 1:
                    break  # it is done, or hopeless
            if f := self._checked(search.words, step, bits):
                return f
            if search.deviation > 1 + 10 / size:
                break
        return None

    def _checked(self, words: Floats, step: float, bits: int) -> QuantizedFIR | None:
        """The filter, if some gain lets it meet the mask."""
        limits = self.limits
        for gain in limits.factors(self.basis @ words * step):
            both = self.basis @ np.c_[words, np.round(self.start / step)] * (step * limits.level)
            errors = np.abs(both.T - self.middle) / self.room * limits.spec.passband_deviation
            found, plain = errors[:, ~limits.gap].max(axis=1)
            f = QuantizedFIR(
                self.form.taps(words * self.shares) * (gain * step) + 0.0, fs=limits.spec.fs,
                bits=bits, step=gain * step, deviation=found, rounded_deviation=plain,
                converged=False,
            )  # fmt: skip
            if limits.spec.check(f):
                return f
        return None
