"""Narrow band-pass filters from Zolotarev's polynomials (section 3.4.2).

A Chebyshev polynomial ripples between -1 and 1 and grows outside that interval. Zolotarev's has
one tall lobe inside it. With x = cos(2 pi f), that lobe is a pass band between two equiripple
stop bands. Where Chebyshev's needs cosines, it needs elliptic functions, of parameter m.
"""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from ... import arguments
from ...arguments import Floats
from ...errors import Blame, Remedy, wrong
from ...filters import FIR

MAX_LENGTH = 20_001
MAX_ATTENUATION_DB = 180
PARAMETERS = (1e-9, 1 - 1e-8)  # the range of m over which the elliptic functions are accurate


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ZolotarevFIR(FIR):
    """A band-pass filter with one smooth lobe and equiripple stop bands (section 3.4.2).

    Attributes
    ----------
    centre : float
        The frequency of the peak, where the gain is 1.
    stopband : (float, float)
        The stop bands end at the first frequency and start again at the second.
    deviation : float
        The height of every ripple in the stop bands.

    Examples
    --------
    >>> f = zolotarev(41, 0.25, attenuation_db=40)
    >>> [round(edge, 3) for edge in f.stopband], f.deviation
    ([0.208, 0.292], 0.01)
    """

    centre: float
    stopband: tuple[float, float]
    deviation: float


def zolotarev(
    length: int, centre: float, *, attenuation_db: float, fs: float = 1.0
) -> ZolotarevFIR:
    """The narrowest band-pass filter for a given attenuation, in closed form (section 3.4.2).

    All its zeros lie on the unit circle.

    Parameters
    ----------
    length : int
        Odd, from 5 to 20,001.
    centre : float
        Where the peak should be. A whole number of zeros lies on each side, so the peak moves in
        steps of about `fs` / N; the nearest is chosen, and the result says where it landed.
    attenuation_db : float
        From 1 to 180. More attenuation gives a wider lobe.
    fs : float, default 1.0

    See Also
    --------
    remez : A pass band of some width.

    Examples
    --------
    >>> f = zolotarev(41, 1000, attenuation_db=40, fs=8000)
    >>> np.allclose(abs(f.zeros), 1), f.amplitude(f.centre).round(9).item()
    (True, 1.0)
    """
    length = arguments.integer("length", length, at_least=5, at_most=MAX_LENGTH)
    if length % 2 == 0:
        raise wrong(
            "length", length, "must be odd for a Zolotarev filter", Remedy.using(length=length + 1)
        )
    fs = arguments.sample_rate(fs)
    wanted = arguments.frequency("centre", centre, fs, ends=False)
    db = arguments.number("attenuation_db", attenuation_db, at_least=1, at_most=MAX_ATTENUATION_DB)
    degree, deviation = length // 2, 10 ** (-db / 20)
    with_zeros_below = cache(lambda below: _Polynomial.of_height(degree, below, 1 / deviation))

    def miss(below: int) -> float:
        inside = 0 < below < degree
        return round(abs(with_zeros_below(below).peak - wanted), 9) if inside else math.inf

    below = min(max(round(2 * degree * wanted), 1), degree - 1)
    while (better := min(below, below - 1, below + 1, key=miss)) != below:
        below = better
    best = with_zeros_below(below)
    if miss(below) > 1 / length:
        Blame("centre").warn(
            f"centre={wanted * fs:g} is too near 0 or fs / 2 for so wide a lobe, so the peak is "
            f"at {best.peak * fs:.4g}",
            "use a longer filter or less attenuation",
        )
    samples = deviation * best(np.arange(degree + 1) / length)
    half = np.fft.irfft(samples, length)[: degree + 1]
    return ZolotarevFIR(
        np.append(half[:0:-1], half), fs=fs, centre=best.peak * fs, deviation=deviation,
        stopband=(best.edges[0] * fs, best.edges[1] * fs),
    )  # fmt: skip


class _Polynomial:
    """Zolotarev's polynomial as a function of f, with `below` of its zeros below the lobe."""

    def __init__(self, degree: int, below: int, m: float) -> None:
        from scipy.special import ellipe, ellipeinc, ellipj, ellipk, ellipkm1

        self.degree, self.below, self.m, self.quarter = degree, below, m, ellipk(m)
        self.shift = below / degree * self.quarter
        self.sn, cn, dn, angle = ellipj(self.shift, m)
        self.edges = math.atan2(self.sn * math.sqrt(1 - m), cn) / math.pi, float(angle) / math.pi
        zeta = ellipeinc(angle, m) - ellipe(m) * below / degree
        self.peak = math.acos(math.sqrt(cn**2 + self.sn * cn / dn * zeta)) / math.pi
        decay = math.pi * ellipkm1(m) / self.quarter
        self.nome_powers = np.exp(-2 * decay * np.arange(1, 3 + 20 / decay))

    @classmethod
    def of_height(cls, degree: int, below: int, height: float) -> "_Polynomial":
        from scipy.optimize import brentq

        def excess(m: float) -> float:
            trial = cls(degree, below, m)
            return abs(trial._exponent(np.array([trial.peak]))[0].real) - math.acosh(height)

        if excess(PARAMETERS[1]) < 0:
            raise Blame("length", "attenuation_db").error(
                f"length={2 * degree + 1} is too short for "
                f"attenuation_db={20 * math.log10(height):g}",
                "use a longer filter or less attenuation",
            )
        return cls(degree, below, brentq(excess, *PARAMETERS, xtol=1e-18))

    def __call__(self, f: Floats) -> Floats:
        values = np.cosh(self._exponent(np.append(f, self.peak))).real
        return values[:-1] * np.sign(values[-1])

    def _exponent(self, f: Floats) -> arguments.Complexes:
        """Map f to u on the rim of a period rectangle; then n log(H(u - shift) / H(u + shift))."""
        from scipy.special import elliprf

        # The tiny imaginary part picks one side of the square roots' branch cuts.
        square = (self.sn * np.cos(np.pi * f)) ** 2 / (
            self.sn**2 - np.sin(np.pi * f) ** 2 - 1e-40j
        ) + 1e-40j
        u = np.sqrt(square) * elliprf(1 - square, 1 - self.m * square, 1)
        return self.degree * np.log(self._eta(u - self.shift) / self._eta(u + self.shift))

    def _eta(self, u: arguments.Complexes) -> arguments.Complexes:
        """Jacobi's function H, up to a constant, from its product formula."""
        z, q = np.pi * u / (2 * self.quarter), self.nome_powers[:, None]
        return np.sin(z) * (1 - 2 * q * np.cos(2 * z) + q**2).prod(axis=0)
