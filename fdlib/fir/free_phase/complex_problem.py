"""A complex desired response, written as linear equations in the taps (section 4.2)."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ... import arguments
from ...arguments import Complexes, Floats
from ...bands import Band, gaps, normalized
from ...errors import Blame, Remedy, bad_bands, wrong
from ...filters import FIR
from ...filters.finite import transform
from ...numerics.peaks import highest
from ...options import Target
from ..linear.target import refuse_extremes, warn_of_peak
from ..linear_phase import LinearPhase

MAX_DELAY = 10_000
PASSING = 0.1  # phase and delay count where a band's gain is at least this share of its greatest

# Rows for which row[:-1] @ taps should equal row[-1], their weights, and their frequencies' places.
Equations = tuple[NDArray[Any], Floats, slice | NDArray[np.bool_]]


class ComplexProblem:
    """What the Chebyshev and least-squares designs share, from their arguments.

    Bands are kept in cycles per sample, and the methods know a band by its number k.
    """

    def __init__(
        self, length: int, bands: Band | Iterable[Band], delay: object, target: object,
        delay_weight: object, phase_weight: object, fs: object,
    ) -> None:  # fmt: skip
        self.length, self.fs = length, arguments.sample_rate(fs)
        self.bands = normalized(bands, self.fs, allow_complex=True)
        self.delay = arguments.number("delay", delay, at_least=-MAX_DELAY, at_most=MAX_DELAY)
        self.target = arguments.option("target", target, Target)
        self.delay_weight = arguments.number("delay_weight", delay_weight, at_least=0, at_most=1e12)
        self.phase_weight = arguments.number("phase_weight", phase_weight, at_least=0, at_most=1e12)
        probes = [np.linspace(band.low, band.high, 101) for band in self.bands]
        self.greatest = []
        for band, f in zip(self.bands, probes, strict=True):
            self.greatest.append(np.abs(band.gain_at(f)).max())
            refuse_extremes(self.greatest[-1], band.weight_at(f))
        if not any(self.greatest):
            raise bad_bands("every band has gain 0, so the best filter is no filter", "add a gain")
        self.relative = [self.target == "differentiator" and gain > 0 for gain in self.greatest]
        # A relative error stays finite at zero frequency only if the taps sum to zero.
        self.needs_zero = self.bands[0].low == 0 and self.relative[0]
        if self.needs_zero and length < 2:
            remedy = Remedy("use at least 2", {"length": 2})
            raise wrong("length", length, "is too short for a differentiator", remedy)

        self.form = None  # of the best filter, if the request is for linear phase
        if self.delay == (length - 1) / 2:
            desired = np.concatenate([self.desired(k, f) for k, f in enumerate(probes)])
            if not desired.imag.any() or (length > 1 and not desired.real.any()):
                self.form = LinearPhase(length, odd=bool(desired.imag.any()))

    def desired(self, k: int, f: Floats) -> Complexes:
        """D(f) without its factor exp(-j 2 pi f delay)."""
        factor = {"bandpass": 1 + 0j, "differentiator": 2j * np.pi * f, "hilbert": -1j}
        return self.bands[k].gain_at(f) * factor[self.target]

    def _scaled(self, k: int, f: Floats) -> tuple[Floats, Floats]:
        """The frequencies to use, and what to divide the error by."""
        if not self.relative[k]:
            return f, np.ones_like(f)
        if self.bands[k].low == 0:
            f = np.maximum(f, 1e-3 / self.length)
        return f, 2 * np.pi * f

    def _passing(self, k: int, f: Floats) -> NDArray[np.bool_]:
        band, least = self.bands[k], PASSING * self.greatest[k] or np.inf
        return np.abs(band.gain_at(f.clip(band.low, band.high))) > least

    def grid(self, band: Band, density: int) -> Floats:
        """Even steps, with `density` points for each tap, and no fewer in a narrow set of bands."""
        covered = sum(b.high - b.low for b in self.bands)
        step = min(0.5, 2 * covered or 0.5) / (density * max(self.length, 16))
        count = int((band.high - band.low) / step) + 2
        return np.linspace(band.low, band.high, max(count, 17) if band.high > band.low else 1)

    def classic_grids(self, density: object) -> list[Floats]:
        """Those of Programs 7 and 8: fixed steps from each lower edge, leaving out zero."""
        count = arguments.integer("grid_density", density, at_least=2, at_most=1024)
        step = 0.5 / self.length / count
        spans = [(min(max(band.low, step), band.high), band.high) for band in self.bands]
        return [np.append(a + step * np.arange(int((b - a) / step)), b) for a, b in spans]

    def equations(self, k: int, f: Floats) -> Iterator[Equations]:
        """Equations for the response, then for the phase and the delay if they have weights."""
        weight = self.bands[k].weight_at(f)
        f, unit = self._scaled(k, f)
        lag = np.arange(self.length) - self.delay
        rows, desired = np.exp(-2j * np.pi * np.outer(f, lag)), self.desired(k, f)
        # The real rotation theorem turns E itself, so put back the delay that `lag` took out.
        turn: NDArray[Any] = np.exp(-2j * np.pi * f * self.delay) / unit
        if self.form:  # the error is real in this frame, and needs no polygon
            turn = (-1j if self.form.odd else 1) / unit
        yield np.column_stack([rows, desired]) * turn[:, None], weight, slice(None)

        # H / D is near 1, so its imaginary part is nearly the phase error, and minus the slope of
        # that is nearly the delay error. For a pure delay these rows are equation 4.25.
        passing = self._passing(k, f)
        ratio, zeros = rows[passing] / desired[passing, None], np.zeros(passing.sum())
        if self.phase_weight:
            yield np.column_stack([ratio.imag, zeros]), zeros + self.phase_weight, passing
        if self.delay_weight:
            slope = ratio * (lag - 1j * self._log_slope(k, f[passing])[:, None])
            yield np.column_stack([slope.real, zeros]), zeros + self.delay_weight, passing

    def _log_slope(self, k: int, f: Floats) -> Complexes:
        """D' / D, by radians per sample. Minus its imaginary part is the gain's own delay."""
        band = self.bands[k]
        below, above = (np.clip(f + step, band.low, band.high) for step in (-1e-7, 1e-7))
        run = 2 * np.pi * np.maximum(above - below, 1e-300)
        slope = (band.gain_at(above) - band.gain_at(below)) / run / band.gain_at(f)
        return slope + (1 / (2 * np.pi * f) if self.target == "differentiator" else 0j)

    def freedom(self) -> Floats:
        """A matrix whose columns span the taps that are worth considering."""
        columns = np.eye(self.length)
        if self.form:
            columns = np.column_stack([self.form.taps(unit) for unit in np.eye(self.form.size)])
        sums = columns.sum(axis=0)
        if self.needs_zero and sums.any():
            return columns @ np.linalg.svd(sums[None])[2][1:].T
        return columns

    def unreachable_end(self) -> tuple[float, tuple[str, str]]:
        """Real taps have a real response at 0 and at fs / 2.

        Returns the largest share of the desired response there that is imaginary, and what to say.
        """
        shares = {0.0: 0.0}
        for k, end in ((0, 0.0), (-1, 0.5)):
            if self.bands[k].low <= end <= self.bands[k].high:
                delay = np.exp(-2j * np.pi * end * self.delay)
                wanted = self.desired(k, np.array([end]))[0] * delay
                if abs(wanted) > PASSING * self.greatest[k]:
                    shares[end] = abs(wanted.imag) / abs(wanted)
        end = max(shares, key=shares.__getitem__)
        return shares[end], (
            f"real taps have a real response at frequency {end * self.fs:g}, so with "
            f"delay={self.delay:g} the error there is at least {shares[end]:.0%} of the gain",
            f"end the band short of there{', or change the delay' * (end > 0)}",
        )

    def plain_band(self, k: int) -> Band:
        """A band with the target's factor taken into its gain, and the unit into its weight."""
        band, gain = self.bands[k], partial(self.desired, k)
        return replace(band, gain=gain, weight=lambda f: band.weight_at(f) / self._scaled(k, f)[1])

    def _error(self, taps: Floats, k: int, f: Floats, *, weighted: bool = False) -> Floats:
        at, unit = self._scaled(k, f)
        error = np.abs(transform(taps, at, self.delay) - self.desired(k, at)) / unit
        return self.bands[k].weight_at(f) * error if weighted else error

    def assess(self, taps: Floats) -> dict[str, Any]:
        """Measure a design between its grid points, and warn if it is treacherous."""
        errors, weighted, delays, wishes, missed, greatest = [], [], [], [], 0.0, 0.0
        # A pass band of small weight only guides a transition, so little is expected of it.
        care = np.sign(self.greatest) * [b.weight_at((b.low + b.high) / 2) for b in self.bands]
        care /= care.max()
        for k, band in enumerate(self.bands):
            f, error = self.grid(band, 16), partial(self._error, taps, k)
            sampled = error(f)
            errors.append(highest(error, f, sampled))
            if isinstance(band.weight, float):
                weighted.append(band.weight * errors[-1])
            else:
                weighted.append(highest(partial(error, weighted=True), f, error(f, weighted=True)))
            greatest = max(greatest, np.abs(self.desired(k, f)).max())
            if (passing := self._passing(k, f)).any():
                typical = np.quantile(sampled[passing], 0.9)  # least squares has spikes at edges
                missed = max(missed, float(care[k] * typical / self.greatest[k]))
                f = self._scaled(k, f[passing])[0]
                delays.append(FIR(taps).group_delay(f))
                wishes.append([self.delay - self._log_slope(k, f).imag, np.full(len(f), care[k])])

        delay, (wish, cared) = np.concatenate(delays), np.hstack(wishes)
        self._warn_of_delay(delay[cared > 0.1], wish[cared > 0.1], missed)
        remedy = "narrow that gap, cover it with a band of small weight, or centre the delay"
        warn_of_peak(FIR(taps, fs=self.fs), gaps(self.bands), greatest, remedy)
        return {
            "deviation": max(weighted),
            "band_errors": tuple(errors),
            "delay_range": (float(delay.min()), float(delay.max())),
        }

    def _warn_of_delay(self, delay: Floats, wish: Floats, missed: float) -> None:
        order, asked, got = self.length - 1, float(np.median(wish)), float(np.median(delay))
        # A causal filter may have a negative delay, as most inverses do, so the fit must miss too.
        if missed > 0.01 and not -1e-6 <= asked <= order + 1e-6:
            cause = f"the taps span delays from 0 to {order}, and the bands ask for {asked:.4g}"
        elif self.form is None and missed > 0.25:
            cause = f"the error in a pass band is {missed:.0%} of its gain"
        elif abs(np.median(delay - wish)) > max(1, 0.05 * order):
            cause = f"the group delay in the pass bands is about {got:.4g}, not {asked:.4g}"
        else:
            return
        Blame("length", "delay").warn(
            f"length={self.length} cannot deliver delay={self.delay:g} with these bands: {cause}",
            "bring the delay nearer to half the length, or lengthen the filter",
        )
