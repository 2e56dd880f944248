"""Changes of variable in s: to another band type, and to z (sections 7.2.10 and 7.3.2)."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ... import arguments
from ...arguments import Complexes, Floats
from ...errors import Blame, blaming, wrong
from ...filters import IIR
from ...filters.products import Gain
from ...filters.recursive import MAX_ORDER, from_factors
from ...filters.roots import EPSILON
from ...filters.sections import SECTION_TOLERANCE, section_errors
from ...options import Kind
from ...spec import LAYOUTS, require_inner_band
from .analog import MAX_FREQUENCY, Analog


class Factors(NamedTuple):
    """A filter on its way through the transformations, which need not check it at each step."""

    zeros: Complexes
    poles: Complexes
    gain: Gain

    @staticmethod
    def of(name: str, filter: object) -> "Factors":
        return Factors(*arguments.instance(name, filter, Analog).factors)

    @property
    def excess(self) -> int:
        """The number of zeros at infinity."""
        return len(self.poles) - len(self.zeros)

    def scaled(self, edge: float) -> "Factors":
        """Replace s by s / edge."""
        gain = self.gain.times(np.full(self.excess, edge))
        return Factors(edge * self.zeros, edge * self.poles, gain)

    def inverted(self) -> "Factors":
        """Replace s by 1 / s."""
        if not self.poles.all():
            raise Blame("prototype").error("the prototype's pole at s = 0 would move to infinity")
        zeros = self.zeros[self.zeros != 0]
        gain = self.gain.times(-zeros, -self.poles)
        zeros = np.concatenate([1 / zeros, np.zeros(self.excess, complex)])
        return Factors(zeros, np.reciprocal(self.poles), gain)

    def centred(self, centre: float) -> "Factors":
        """Replace s by (s^2 + centre^2) / s, which turns each root into two (equation 7.99)."""
        if 2 * len(self.poles) > MAX_ORDER:
            raise wrong("order", len(self.poles), f"doubles to over the limit of {MAX_ORDER}")
        zeros = np.concatenate([_split(self.zeros, centre), np.zeros(self.excess, complex)])
        return Factors(zeros, _split(self.poles, centre), self.gain)

    def moved(self, kind: str, edges: Floats) -> "Factors":
        """The filter of one band type that has at `edges` what this one has at 1 rad/s."""
        low_pass = self.inverted() if kind in ("highpass", "bandstop") else self
        if len(edges) == 1:
            return low_pass.scaled(edges[0])
        return low_pass.scaled(edges[1] - edges[0]).centred(math.sqrt(edges[0] * edges[1]))

    def digital(self, scale: float = 1.0) -> "Factors":
        """Replace s by scale * (z - 1) / (z + 1), which sends infinity to z = -1."""
        if (self.poles == scale).any():
            raise Blame("fs").error(f"the pole at s = {scale:g} maps to infinity", "change fs")
        zeros = self.zeros[self.zeros != scale]  # a zero there becomes a delay
        delays = np.full(len(self.zeros) - len(zeros), -2 * scale)
        gain = self.gain.times(np.concatenate([scale - zeros, delays]), scale - self.poles)
        zeros = np.concatenate([(scale + zeros) / (scale - zeros), np.full(self.excess, -1)])
        return Factors(zeros, (scale + self.poles) / (scale - self.poles), gain)

    def to_iir(self, fs: float, *, stable: bool, blamed: str = "fs") -> IIR:
        if stable:
            require_precision(self.poles, blamed)
        return from_factors(*self, fs)


def _split(roots: Complexes, centre: float) -> Complexes:
    """Solve s^2 - root * s + centre^2: the larger solution first, the other from their product."""
    half = roots / 2
    offset = np.sqrt((half - centre) * (half + centre))
    larger = half + np.where((half.conj() * offset).real < 0, -offset, offset)
    mirrored = (roots.imag == 0) & (larger.imag != 0)
    return np.concatenate([larger, np.where(mirrored, larger.conj(), centre**2 / larger)])


def require_precision(poles: Complexes, blamed: str) -> None:
    """Refuse, or warn of, a stable design whose poles double precision can barely tell from 1."""
    clearance = 1 - np.abs(poles)
    if clearance.min(initial=1) > 1e-5:
        return
    error = section_errors(poles).max() if clearance.min() > 0 else math.inf
    cause = f"a pole is within {max(clearance.min(), EPSILON):.2g} of the unit circle"
    remedy = "widen the narrowest band, lower the order or lower the sampling rate"
    if error > 0.25:
        raise Blame(blamed).error(f"{cause}, too close for double precision", remedy)
    if error > SECTION_TOLERANCE:
        cause += f", so rounding may change the sections' gain by {error:.1%}"
        Blame(blamed).warn(cause, remedy)


def checked_edges(name: str, values: ArrayLike, kind: object, most: int = 2) -> tuple[Kind, Floats]:
    """A band type and its rising edges: one, or for a band-pass or band-stop from two to `most`."""
    kind = arguments.choice("kind", kind, LAYOUTS)
    edges = arguments.vector(name, values, at_most=MAX_ORDER)
    given = f"{name}={arguments.shown(edges.tolist())}"
    if not (len(edges) == 1 if len(LAYOUTS[kind]) == 2 else 2 <= len(edges) <= most):
        raise Blame(name, "kind").error(
            f"{given} does not suit kind={kind!r}",
            "a lowpass or highpass takes one edge, and a bandpass or bandstop "
            f"{'a pair' if most == 2 else f'from 2 to the limit of {most}'}",
        )
    if (edges[1:] <= edges[:-1]).any():
        raise Blame(name).error(f"{given} is out of order", "give the lower edge first")
    return kind, edges


def prewarped(edges: Iterable[float], fs: float) -> Floats:
    """Where s = (z - 1) / (z + 1) takes some digital band edges from (equation 7.112)."""
    cycles = [arguments.frequency("edge", edge, fs, ends=False) for edge in edges]
    if min(cycles) < EPSILON:
        raise wrong("edge", min(cycles) * fs, "is too close to 0 for double precision")
    return np.tan(np.pi * np.array(cycles))


def analog_transform(prototype: Analog, edge: ArrayLike, *, kind: Kind = "lowpass") -> Analog:
    """Turn an analog low-pass prototype into any of the four band types (section 7.2.10).

    Parameters
    ----------
    prototype : Analog
    edge : float, or a pair for a band-pass or band-stop filter
        In rad/s: where the result does what the prototype does at 1 rad/s. A pair doubles the
        order, and centres the band on its geometric mean.
    kind : {"lowpass", "highpass", "bandpass", "bandstop"}

    Examples
    --------
    >>> f = analog_transform(Analog([], [-1], 1), (1, 4), kind="bandpass")
    >>> f.magnitude_db([1, 2, 4]).round(2) + 0
    array([-3.01,  0.  , -3.01])
    """
    factors = Factors.of("prototype", prototype)
    kind, edges = checked_edges("edge", edge, kind)
    for each in edges:
        arguments.number("edge", each, at_least=1 / MAX_FREQUENCY, at_most=MAX_FREQUENCY)
    with blaming("prototype"):
        zeros, poles, gain = factors.moved(kind, edges)
    return Analog(zeros, poles, gain.value, gain_exponent=gain.exponent)


def bilinear(filter: Analog, *, match: float | None = None, fs: float = 1.0) -> IIR:
    """The digital filter given by s = 2 fs (z - 1) / (z + 1) (section 7.3.2, equation 7.106).

    Every value of the analog response survives, but the one at u rad/s moves to the frequency
    f for which u = 2 fs tan(pi f / fs).

    Parameters
    ----------
    filter : Analog
    match : float, optional
        Prewarp, so that this one frequency, in the units of `fs`, does not move. To put a
        prototype's edge at a chosen frequency, use `digitize`.
    fs : float, default 1.0

    See Also
    --------
    digitize : Prewarp and change the band type as well.
    impulse_invariant, step_invariant : Keep a response in time instead.

    Examples
    --------
    >>> bilinear(Analog([], [0], 1)).sos  # an integrator becomes the trapezium rule
    array([[ 0.5,  0.5,  0. ,  1. , -1. ,  0. ]])
    """
    factors, fs = Factors.of("filter", filter), arguments.sample_rate(fs)
    angle = 0 if match is None else math.pi * arguments.frequency("match", match, fs, ends=False)
    scale = 2 * fs * (angle / math.tan(angle) if angle else 1)
    return factors.digital(scale).to_iir(fs, stable=filter.is_stable)


def digitize(prototype: Analog, edge: ArrayLike, *, kind: Kind = "lowpass", fs: float = 1.0) -> IIR:
    """Prewarp, change the band type and apply the bilinear transformation (section 7.3.3).

    Parameters
    ----------
    prototype : Analog
        Any low-pass prototype.
    edge : float, or a pair for a band-pass or band-stop filter
        In the units of `fs`: where the result does what the prototype does at 1 rad/s.
    kind : {"lowpass", "highpass", "bandpass", "bandstop"}
    fs : float, default 1.0

    Examples
    --------
    >>> print(digitize(Analog([], [-1], 1), 200, fs=1000).magnitude_db(200).round(2))
    -3.01
    """
    factors, fs = Factors.of("prototype", prototype), arguments.sample_rate(fs)
    kind, edges = checked_edges("edge", edge, kind)
    if len(edges) == 2:
        require_inner_band("edge", edges[0], edges[1], kind, fs)
    digital = factors.moved(kind, prewarped(edges, fs)).digital()
    return digital.to_iir(fs, stable=prototype.is_stable, blamed="edge")
