"""Cascades whose coefficients are chosen among the values that a word can hold.

The gain in decibels is a sum over the quadratics, so the effect of changing any one or two of them
is quick to find. It is not linear in the words, so this is a search and proves nothing.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ... import arguments
from ...arguments import Floats
from ...errors import Blame, DesignError
from ...filters import IIR
from ...iir.classical.orders import SURPLUS, ClassicalIIR, from_spec
from ...mask import Mask
from ...numerics.peaks import crests
from ...spec import nearest
from ..formats import MAX_BITS, Integers
from .limits import Limits

MARGINS = 16  # real designs for each way of sharing the surplus
DESCENTS = 200  # at each word length, and fewer above order 20
PAIRS = 5000  # the most pairs of moves that one step looks at
MOVES = np.array([(0, one, two) for one in (-1, 0, 1) for two in (-1, 0, 1) if one or two])


@dataclass(frozen=True, eq=False, repr=False, init=False, kw_only=True)
class QuantizedIIR(IIR):
    """A cascade whose a1, a2, b1 / b0 and b2 / b0 are whole multiples of a step (section 8.2.1).

    ``design(spec, "elliptic", bits=...)`` makes one, and `realize` keeps its words.

    Parameters
    ----------
    sos : array_like
        As for `IIR.from_sos`.
    bits : int
        The word length: the sign, one bit before the point, and the fraction.
    fs : float, default 1.0

    Examples
    --------
    >>> f = QuantizedIIR([[0.1, 0.1, 0.1, 1, -1.25, 0.5]], bits=4)
    >>> f.words, f.step
    (array([[ 4,  4,  4,  4, -5,  2]]), 0.25)
    """

    bits: int

    _evidence = ("bits", "step")

    def __init__(self, sos: ArrayLike, *, bits: int, fs: float = 1.0) -> None:
        bits = arguments.integer("bits", bits, at_least=3, at_most=MAX_BITS)
        self._set(**vars(IIR.from_sos(sos, fs=fs)), bits=bits)
        if not (self.sos[:, 0].all() and (self.words == self._steps()).all()):
            raise Blame("sos", "bits").error(f"the sections are not in words of {bits} bits")

    def _steps(self) -> Floats:
        rows = _monic(self.sos)
        rows[::2] /= 1 + (np.abs(rows[::2, 1:2]) == 2)
        return rows.reshape(-1, 6) / self.step

    @property
    def step(self) -> float:
        """The value of the last bit, ``2 ** (2 - bits)``."""
        return 2.0 ** (2 - self.bits)

    @property
    def words(self) -> Integers:
        """The rows of `sos` in steps, with b0 made 1, or 1/2 if b1 would then be 2 or -2."""
        return self._steps().clip(-2 / self.step, 2 / self.step - 1).astype(np.int64)


def _monic(sos: Floats) -> Floats:
    """A row for each quadratic, numerators and denominators by turns, each starting with 1."""
    return sos.reshape(-1, 3) / sos.reshape(-1, 3)[:, :1]


def sections_in_words(
    spec: Mask, first: ClassicalIIR, bits: int | None, progress: Callable[[int], object]
) -> QuantizedIIR | None:
    """A cascade like `first` in so many bits or, failing that, in the fewest."""
    search = _Search(spec, first)
    if bits and bits > 2 and (found := search.rounded(bits)):
        return found
    found = next(filter(None, map(search.rounded, range(3, MAX_BITS + 1))), None)
    while found and found.bits > max(bits or 0, 3):
        progress(found.bits - 1)
        if not (better := search.shortened(found)):
            break
        found = better
    return found and QuantizedIIR(found.sos, bits=max(found.bits, bits or 0), fs=spec.fs)


class _Search:
    """Its `words` are in the layout of `_monic`, and its gains are natural logarithms."""

    def __init__(self, spec: Mask, first: ClassicalIIR) -> None:
        self.designs, plain = [first.sos], nearest(spec)
        design = partial(from_spec, family=first.family, order=first.prototype_order)
        with suppress(DesignError):  # a margin that is beyond double precision
            most = design(plain).attenuation_db - plain.attenuation_db
            for margin in np.linspace(0, np.clip(most, 0, 60), MARGINS, endpoint=False):
                self.designs += [design(plain.tightened(margin), surplus=s).sos for s in SURPLUS]
        self.limits = limits = Limits(spec, first.order)
        self.powers = np.exp(-2j * np.pi * np.outer(range(3), limits.f))
        self.poles = np.tile([False, True], len(first.sos))  # which quadratics are denominators
        with np.errstate(divide="ignore"):
            self.least, self.most = np.log([limits.least, limits.most])
        self.scale = np.where(limits.least > 0, self.most - self.least, 1)
        self.rows, self.random = np.flatnonzero(limits.coarse), np.random.default_rng(0)

    def rounded(self, bits: int) -> QuantizedIIR | None:
        """The first of the real designs that survives plain rounding."""
        for sos in self.designs:
            words = _stable(np.round(_monic(sos) * 2 ** (bits - 2)), self.poles)
            logs = self._logs(words, self.poles, self.rows).sum(axis=0)
            if self._excess(logs, self.rows).max() < 1e-3 and (f := self._checked(words, sos)):
                return f
        return None

    def shortened(self, last: QuantizedIIR) -> QuantizedIIR | None:
        """One bit fewer. Descents start near the real designs, and later near the best so far."""
        unit, count = 0.5 / last.step, min(DESCENTS, 20 * DESCENTS // last.order)
        best = np.inf, _monic(last.sos) * unit, last.sos
        for turn in range(count):
            sos = self.designs[self.random.integers(len(self.designs))]
            start = _monic(sos) * unit
            if turn == 0 or (2 * turn > count and turn % 4):
                _, start, sos = best
            # Zeros stay on the unit circle, and at 1 or -1 if they were there.
            _, middle, end = _monic(sos).T
            turning = self.poles | ((end > 0) & (np.abs(middle) < 2))
            free = np.column_stack([0 * turning, turning, self.poles & (end != 0)])
            words = np.round(start + free * self.random.normal(0, 0.35, free.shape))
            excess = self._descend(_stable(words, self.poles), free)
            if excess < 0 and (f := self._checked(words, sos)):
                return f
            if 0 <= excess <= best[0]:
                best = excess, words, sos
        return None

    def _logs(self, words: Floats, poles: Any, rows: Any) -> Floats:
        gains = np.abs(words / words[:, :1] @ self.powers[:, rows])
        return np.where(poles, -1, 1)[:, None] * np.log(gains + 1e-30)

    def _excess(self, logs: Floats, rows: Any) -> Floats:
        """How far the gain is above the mask, once it is raised just clear of the lower limits."""
        lift = (self.least[rows] - logs).max(axis=-1, keepdims=True)
        return (logs + lift - self.most[rows]) / self.scale[rows]

    def _descend(self, words: Floats, free: Any) -> float:
        """Move the best one or two quadratics by a step while that helps, and return the excess."""
        owner, move = np.nonzero((free[:, None] >= np.abs(MOVES)).all(axis=2))
        owner, steps = np.append(owner, 0), np.vstack([MOVES[move], [0, 0, 0]])
        pairs = np.argwhere((owner[:, None] < owner) | ~steps.any(axis=1))
        rows, edges = self.rows, np.flatnonzero(np.diff(self.limits.gap[self.rows]))
        for _ in range(50):
            own = self._logs(words, self.poles, rows)
            moved = _stable(words[owner] + steps, self.poles[owner])
            effects, logs = self._logs(moved, self.poles[owner], rows) - own[owner], own.sum(axis=0)
            excess = self._excess(logs, rows)
            # Most pairs fail at a ripple's peak or a band's edge, which is cheap to find out.
            few = np.r_[0, crests(excess), crests(self.least[rows] - logs), edges, edges + 1, -1]
            tried = self.random.choice(pairs, PAIRS) if len(pairs) > PAIRS else pairs
            rough = self._excess(logs[few] + effects[:, few][tried.T].sum(axis=0), rows[few])
            tried = tried[np.argsort(rough.max(axis=1), kind="stable")[:40]]
            worst = self._excess(logs + effects[tried.T].sum(axis=0), rows).max(axis=1)
            if worst.min() >= excess.max() - 1e-9:
                break
            for k in tried[worst.argmin()][::-1]:
                words[owner[k]] = moved[k]
        return float(min(excess.max(), worst.min()))

    def _checked(self, words: Floats, sos: Floats) -> QuantizedIIR | None:
        """The filter, with its gain spread as in `sos`, if it truly meets the mask."""
        bits, shares = int(words[0, 0]).bit_length() + 1, 2 ** np.round(np.log2(np.abs(sos[:, :1])))
        logs = self._logs(words, self.poles, slice(None)).sum(axis=0) + np.log(shares).sum()
        worst = self._excess(logs, slice(None)).argmax(), (self.least - logs).argmax()
        self.rows = np.union1d(self.rows, worst)
        for factor in self.limits.factors(np.exp(logs))[1:]:
            rows, (mantissa, exponent) = _monic(words).reshape(-1, 6), math.frexp(factor)
            rows[:, :3] *= shares
            # The gain keeps so few digits that its product with a word is exact.
            rows[-1, :3] *= math.ldexp(round(mantissa * 2 ** (52 - bits)), exponent + bits - 52)
            if self.limits.spec.check(f := QuantizedIIR(rows, bits=bits, fs=self.limits.spec.fs)):
                return f
        return None


def _stable(words: Floats, poles: Any) -> Floats:
    """Bring each denominator inside the triangle of stability, and each numerator in range."""
    unit = words[:, 0]
    words[:, 2] = np.clip(words[:, 2], poles - unit, unit - poles)
    edge = unit + np.where(poles, words[:, 2] - 1, unit)
    words[:, 1] = np.clip(words[:, 1], -edge, edge) + 0.0
    return words
