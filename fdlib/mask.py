"""A tolerance mask of any shape: limits on the gain, row by row (section 1.4.1)."""

import math
from collections.abc import Iterable
from itertools import combinations, pairwise, permutations
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from . import arguments
from .arguments import Floats
from .bands import Band
from .errors import Blame, bad_filter, blaming, wrong
from .filters import Filter
from .filters.base import digital
from .numerics.peaks import highest
from .report import SLACK_DB, Report, with_rounding

Interval = tuple[float, float]
Limit = float | Interval | None
MAX_ROWS = 200
HEADROOM_DB = 6.0  # how far a design may rise above a row that has only a least gain
bad_rows = Blame("rows").error


class Row(NamedTuple):
    """Limits in decibels from one frequency to another. None is no limit, and a pair a slope."""

    low: float
    high: float
    least_db: Limit
    greatest_db: Limit

    def at(self, f: Any) -> Floats:
        """The least and the greatest decibels at some frequencies, infinite where there is none."""
        limits = [(-np.inf, np.inf)[k] if db is None else db for k, db in enumerate(self[2:])]
        return np.array([np.interp(f, self[:2], np.broadcast_to(db, 2)) for db in limits])

    @property
    def ends(self) -> Floats:
        """Those at the two edges."""
        return self.at(self[:2])


class Mask:
    """Limits on the gain, with any steps, slopes and number of bands (section 1.4.1).

    It is taken wherever a `Spec` is. Its limits are absolute: a row from -0.1 to 0.1 dB means
    just those gains, whereas a `Spec` lets its pass-band corridor slide about 0 dB.

    Parameters
    ----------
    rows : sequence of (low, high, least dB, greatest dB)
        At most 200. None is no limit, and a pair is a slope from `low` to `high`, straight in
        decibels. Where rows touch or overlap, the tighter limit holds.
    fs : float, default 1.0
        The sampling rate.

    Attributes
    ----------
    pieces : tuple of rows
        The same limits in rising order, cut so that none overlap.
    ripple_db, attenuation_db : float
        The height of the narrowest corridor, and the depth of the lowest limit from above.

    Raises
    ------
    DesignError
        If no gain can satisfy two rows. They are named by number, counting from 1.

    See Also
    --------
    design : The smallest filter inside a mask.
    Spec : The four standard shapes.

    Examples
    --------
    >>> from fdlib import design
    >>> rows = [(0, 1000, -0.1, 0.1), (1200, 1600, None, -30), (1600, 4000, None, (-50, -70))]
    >>> mask = Mask(rows, fs=8000)
    >>> mask.transitions, mask.check(design(mask, "equiripple")).meets
    (((1000.0, 1200.0),), True)
    """

    fs: float
    ripple_db: float
    attenuation_db: float

    def __init__(self, rows: Iterable[Iterable[Any]], fs: float = 1.0) -> None:
        fs, given = arguments.sample_rate(fs), arguments.listed("rows", rows)
        if len(given) > MAX_ROWS:
            raise bad_rows(f"rows has {len(given)} entries; the limit is {MAX_ROWS}")
        with blaming("rows"):
            clean = tuple(_row(f"row {k}", row, fs) for k, row in enumerate(given, 1))
        if not (pieces := _pieces(clean)):
            raise bad_rows("rows sets no limit", "give at least one")
        least, greatest = np.hstack([piece.ends for piece in pieces])
        heights = np.where(greatest < np.inf, greatest - least, HEADROOM_DB)[least > -np.inf]
        vars(self).update(fs=fs, _rows=clean, _pieces=pieces)
        vars(self)["ripple_db"] = float(min(heights, default=HEADROOM_DB))
        vars(self)["attenuation_db"] = float(-greatest.min(initial=0))

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"cannot assign to {name!r}: a mask never changes")

    def __eq__(self, other: object) -> bool:
        return type(other) is Mask and (self.rows, self.fs) == (other.rows, other.fs)

    def __hash__(self) -> int:
        return hash((self.rows, self.fs))

    def __repr__(self) -> str:
        return f"Mask({[tuple(row) for row in self.rows]}, fs={self.fs})"

    @property
    def rows(self) -> tuple[Row, ...]:
        """The limits as they were given: (low, high, least dB, greatest dB)."""
        return vars(self)["_rows"]

    @property
    def pieces(self) -> tuple[Row, ...]:
        return vars(self).get("_pieces") or self.rows

    @property
    def edges(self) -> tuple[float, ...]:
        """Every band edge that was given, in rising order."""
        return tuple(sorted({edge for row in self.rows for edge in row[:2]}))

    @property
    def passbands(self) -> tuple[Interval, ...]:
        """The pass bands, which have a least gain, as (low, high) pairs."""
        return tuple(piece[:2] for piece in self.pieces if piece.least_db is not None)

    @property
    def stopbands(self) -> tuple[Interval, ...]:
        """The stop bands, which must stay under the pass band, as (low, high) pairs."""
        level = self._level_db
        tops = ((piece[:2], piece.greatest_db) for piece in self.pieces if piece.least_db is None)
        return tuple(span for span, top in tops if np.max(np.array(top)) < level)

    @property
    def transitions(self) -> tuple[Interval, ...]:
        """The transition bands, where nothing is specified, as (low, high) pairs."""
        spans = [(0.0, 0.0), *(piece[:2] for piece in self.pieces), (self.fs / 2, 0.0)]
        return tuple((low, high) for (_, low), (high, _) in pairwise(spans) if low < high)

    @property
    def _level_db(self) -> float:
        floors = (piece.ends[0].max() for piece in self.pieces if piece.least_db is not None)
        return max(floors, default=np.inf)

    @property
    def ceiling(self) -> float:
        """The greatest gain allowed in any pass band. Designs keep under it in the gaps too."""
        ends = (end for p in self.pieces if p.least_db is not None for end in p.ends.T.tolist())
        tops = (top if top < math.inf else bottom + HEADROOM_DB for bottom, top in ends)
        return 10 ** (max(tops, default=0) / 20)

    @property
    def passband_deviation(self) -> float:
        """The d for which gains from 1 - d to 1 + d span `ripple_db`."""
        return math.tanh(self.ripple_db * math.log(10) / 40)

    @property
    def stopband_deviation(self) -> float:
        """The greatest gain allowed in the deepest stop band."""
        return 10 ** (-self.attenuation_db / 20)

    @property
    def bands(self) -> tuple[Band, ...]:
        """The bands for a multiband method, weighted so that `passband_deviation` is the goal."""
        ceiling = self.ceiling
        return tuple(_band(piece, self.passband_deviation, ceiling) for piece in self.pieces)

    def limits(self, frequencies: ArrayLike) -> tuple[Floats, Floats]:
        """The least and the greatest gain allowed at each frequency (section 1.4.1).

        They are plain gains, with 0 and infinity for no limit. A `Spec` centres its corridor on 1.

        Examples
        --------
        >>> Mask([(0, 0.1, -20, 0), (0.2, 0.4, None, (-20, -60))]).limits([0, 0.15, 0.3])
        (array([0.1, 0. , 0. ]), array([1.  ,  inf, 0.01]))
        """
        f = arguments.finite("frequencies", frequencies)
        least, greatest = 10 ** (_tightest(self.rows, f, f) / 20)
        return least, greatest

    def tightened(self, margin_db: float) -> Self:
        """The same bands with smaller tolerances, to leave room for rounding (section 9.1).

        Parameters
        ----------
        margin_db : float
            Lowers the stop bands. Each corridor shrinks by the same factor: 6 dB halves it.

        Examples
        --------
        >>> Mask([(0, 0.1, -1, 1), (0.2, 0.5, None, -40)]).tightened(20)
        Mask([(0.0, 0.1, -0.1, 0.1), (0.2, 0.5, None, -60.0)], fs=1.0)
        >>> from fdlib import Spec
        >>> spec = Spec.lowpass(0.1, 0.2, ripple_db=1, attenuation_db=40).tightened(20)
        >>> spec.ripple_db, spec.attenuation_db
        (0.1, 60.0)
        """
        return self._tightened(arguments.number("margin_db", margin_db, at_least=0, at_most=60))

    def _tightened(self, margin: float) -> Any:
        rows, level = [], self._level_db
        for piece in self.pieces:
            # Rows that touch shrink towards the same gain there, and so still agree.
            f, ends = np.array(piece[:2]), piece.ends
            least, greatest = _tightest(self.rows, f, f)
            middle = (least + np.where(greatest < np.inf, greatest, least + HEADROOM_DB)) / 2
            middle[free := least == -np.inf] = 0
            shrunk = middle + (ends - middle) / 10 ** (margin / 20)
            rows.append(_joining(f, np.where(free, ends - margin * (ends < level), shrunk)))
        return Mask(rows, self.fs) if margin else self

    def check(self, filter: Any) -> Report:
        """Measure a filter against these limits (section 1.4.1).

        Parameters
        ----------
        filter : FIR, IIR or fixed.Realization
            A realization is judged as it runs: by the response of its rounded coefficients, and
            by its round-off noise and dead band, which must stay under the stop band's limit.

        Returns
        -------
        Report
            True if the filter meets the specification.

        Examples
        --------
        >>> from fdlib import FIR, Spec
        >>> Spec.lowpass(0.05, 0.45, ripple_db=0.5, attenuation_db=40).check(FIR([0.25, 0.5, 0.25]))
        Fails: attenuation is 32.23 dB, 7.77 dB short of 40 dB
        >>> Mask([(0, 0.05, -0.1, 0.1)]).check(FIR([0.25, 0.5, 0.25]))
        Fails: row 1 (0 to 0.05) is 0.115 dB under its limit
        """
        if hasattr(type(filter), "dead_band"):
            return with_rounding(self.check(filter.quantized), filter)
        if digital(filter).fs != self.fs:
            raise bad_filter(
                f"the filter has fs={filter.fs:g} and the specification fs={self.fs:g}",
                "give both the same sampling rate",
            )
        spans = {row[:2] for row in self.rows + self.pieces}.union(self.transitions)
        found = {s: arguments.decibels(np.minimum(filter.gain_range(*s), 1e20)) for s in spans}
        passing, stopping, between = (
            [float(db) for span in some for db in found[span]]
            for some in (self.passbands, self.stopbands, self.transitions)
        )
        return Report(
            self,
            passband_db=(min(passing, default=np.nan), max(passing, default=np.nan)),
            attenuation_db=-max(stopping, default=-np.inf),
            transition_peak_db=max(between, default=-np.inf),
            is_stable=filter.is_stable,
            margins_db=tuple(_margins(filter, row, found[row[:2]]) for row in self.rows),
        )

    def _shortfalls(self, report: Report) -> list[str]:
        return [
            f"{_name(k, row)} is {-margin:.3g} dB {side} its limit"
            for k, (row, margins) in enumerate(zip(self.rows, report.margins_db, strict=True), 1)
            for margin, side in zip(margins, ("under", "over"), strict=True)
            if not margin >= -min(SLACK_DB, self.ripple_db / 100)
        ]

    def _reached(self, report: Report) -> str:
        return f"{np.min(report.margins_db):z.3g} dB to spare in the tightest row"

    def _top_db(self, report: Report) -> float:
        return float(arguments.decibels(self.ceiling))


def checked(spec: object) -> Mask:
    """The argument `spec`."""
    if not isinstance(spec, Mask):
        raise wrong("spec", spec, "must be of type Spec or Mask")
    return spec


def plainly_fails(spec: Mask, filter: Filter) -> bool:
    """Whether a few samples of the gain show that `check` would fail: a quick first test."""
    f = np.array([np.linspace(row.low, row.high, 64) for row in spec.rows])
    db, passes = filter.magnitude_db(f), np.array([row.least_db is not None for row in spec.rows])
    least, greatest = np.stack([row.at(x) for row, x in zip(spec.rows, f, strict=True)], axis=1)
    margins = tuple(zip((db - least).min(axis=1), (greatest - db).min(axis=1), strict=True))
    passing = db[passes].min(initial=np.inf), db[passes].max(initial=-np.inf)
    return not Report(spec, passing, -db[~passes].max(initial=-np.inf), 0.0, True, margins)


def _name(number: int, row: Row) -> str:
    return f"row {number} ({row.low:.12g} to {row.high:.12g})"


def _row(name: str, given: Any, fs: float) -> Row:
    values = list(given) if isinstance(given, Iterable) else []
    if len(values) != 4:
        raise wrong(name, given, "must be (low, high, least dB, greatest dB)")
    for edge in values[:2]:
        arguments.frequency(f"an edge of {name}", edge, fs)
    if values[0] > values[1]:
        raise wrong(name, given, "has its edges out of order", "give the lower edge first")
    for k in (k for k in (2, 3) if values[k] is not None):
        db = arguments.finite(f"a limit of {name}", values[k])
        if db.shape not in [(), (2,)][: 1 + (values[0] < values[1])] or np.abs(db).max() > 350:
            remedy = "give None, decibels up to 350 in size, or a pair for a slope across a band"
            raise wrong(f"a limit of {name}", values[k], "is not understood", remedy)
        values[k] = tuple(db.tolist()) if db.ndim else db.item()
    row = Row(float(values[0]), float(values[1]), *values[2:])
    if np.diff(row.ends, axis=0).min() < 1e-9:
        raise wrong(name, given, "leaves no room", "put its least gain under its greatest")
    return row


def _tightest(rows: Iterable[Row], f: Floats, inside: Floats | float) -> Floats:
    """The limits in decibels at `f`, from those rows that cover the frequencies `inside`."""
    least, greatest = np.full(f.shape, -np.inf), np.full(f.shape, np.inf)
    for row in rows:
        if np.any(covers := (row.low <= inside) & (inside <= row.high)):
            bottom, top = row.at(f)
            np.maximum(least, bottom, out=least, where=covers)
            np.minimum(greatest, top, out=greatest, where=covers)
    return np.array([least, greatest])


def _joining(f: Floats, ends: Floats) -> Row:
    """The row that has these limits at its two edges."""
    limits = [None if math.isinf(a) else a if a == b else (a, b) for a, b in ends.tolist()]
    return Row(*f.tolist(), *limits)


def _pieces(rows: tuple[Row, ...]) -> tuple[Row, ...]:
    """Cut at every edge, and wherever two limits cross. Refuse rows that contradict each other."""
    cuts = {edge for row in rows for edge in row[:2]}
    for (j, one), (k, other) in combinations(enumerate(rows, 1), 2):
        low, high = max(one.low, other.low), min(one.high, other.high)
        if low > high:
            continue
        both = one.at([low, high]), other.at([low, high])
        for (least, _), (_, greatest) in permutations(both):
            if (room := greatest - least).min() < 1e-9:
                end = room.argmin()
                raise bad_rows(
                    f"{_name(j, one)} and {_name(k, other)} contradict each other: at "
                    f"{(low, high)[end]:.12g} the gain must be over {least[end]:.6g} dB and under "
                    f"{greatest[end]:.6g} dB",
                    "leave a transition band between them, or loosen one",
                )
        leads = np.subtract(*np.clip(both, -1e3, 1e3))
        cuts.update(low + (high - low) * a / (a - b) for a, b in leads.tolist() if a * b < 0)
    spans = np.array(sorted({*pairwise(sorted(cuts)), *(r[:2] for r in rows if r.low == r.high)}))
    pieces = (_joining(f, _tightest(rows, f, f.mean())) for f in spans)
    return tuple(piece for piece in pieces if piece[2:] != (None, None))


def _band(piece: Row, goal: float, ceiling: float) -> Band:
    """Aim at the middle of the corridor, with the weight that makes an error of `goal` fill it."""

    def walls(f: ArrayLike) -> tuple[Floats, Floats]:
        least, greatest = 10 ** (piece.at(f) / 20)
        greatest = np.minimum(greatest, ceiling)
        return -greatest if piece.least_db is None else least, greatest

    def gain(f: ArrayLike) -> Any:
        return np.mean(walls(f), axis=0)

    def weight(f: ArrayLike) -> Any:
        return -2 * goal / np.subtract(*walls(f))

    if any(isinstance(limit, tuple) for limit in piece):
        return Band(piece.low, piece.high, 0.0 if piece.least_db is None else gain, weight)
    return Band(piece.low, piece.high, gain(piece.low), weight(piece.low))


def _margins(filter: Filter, row: Row, extremes: Floats) -> tuple[float, float]:
    """How many decibels the gain keeps above a row's least limit, and under its greatest."""

    def margin(side: int, sign: int) -> float:
        def excess(f: Floats, response: Any = None) -> Floats:
            gain = np.abs(filter.response(f) if response is None else response)
            return sign * gain / 10 ** (row.at(f)[side] / 20)

        if not isinstance(row[2 + side], tuple):
            return float(sign * (row.ends[side, 0] - extremes[side]))
        f, response = filter.survey(row.low, row.high)
        return float(-sign * arguments.decibels(highest(excess, f, excess(f, response))))

    return margin(0, -1), margin(1, 1)
