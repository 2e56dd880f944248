"""Integrals over bands: in closed form for numbers and slopes, by quadrature for functions."""

import math
from collections.abc import Callable, Sequence
from functools import cache

import numpy as np
from numpy.polynomial import chebyshev, legendre

from ...arguments import Complexes, Floats
from ...bands import Band
from ...errors import DesignError, warn
from ...filters.finite import turn
from .target import gain_and_weight

NODES, CYCLES = 64, 20  # so many Gauss nodes integrate so many cycles to rounding error
MAX_SPLITS = 1000
MAX_QUADRATURE_LENGTH = 65_537  # quadrature takes time in proportion to the square of the length
MAX_TERMS = 50_000_000  # bands times length

Integrand = Callable[[Floats, Floats], Floats]  # of the gain and the weight


@cache
def _gauss(count: int) -> tuple[Floats, Floats]:
    return legendre.leggauss(count)


@cache
def _roughness_probe() -> tuple[Floats, Floats]:
    """Points on [-1, 1], and a matrix from values there to the last Chebyshev coefficients."""
    x = chebyshev.chebpts2(25)
    return x, np.linalg.inv(chebyshev.chebvander(x, 24)).astype(float)[-4:].T


def _has_function(band: Band) -> bool:
    return callable(band.gain) or callable(band.weight)


def _panels(band: Band, length: int) -> tuple[Floats, Floats]:
    """The centres and half-widths of pieces of a band, halved until each holds no jump or kink."""
    count = math.ceil((band.high - band.low) * length / CYCLES)
    count = max(count, 4) if _has_function(band) else count
    half = np.full(count, (band.high - band.low) / (2 * count))
    centre = band.low + half * (2 * np.arange(count) + 1)
    if not _has_function(band):
        return centre, half
    x, tail = _roughness_probe()
    while True:
        f = np.clip(centre[:, None] + half[:, None] * x, band.low, band.high)
        doubt = np.zeros(len(centre))  # each piece's error, as a share of the whole integral
        for values in gain_and_weight(band, f.ravel()):
            values = values.reshape(f.shape)
            whole = np.abs(values).mean(axis=1) @ half
            doubt += np.abs(values @ tail).max(axis=1) * half / (whole or 1)
        rough = (doubt > 1e-14) & (half > 1e-16)
        if not rough.any() or len(centre) + rough.sum() > count + MAX_SPLITS:
            break
        middle, quarter = centre[rough], half[rough] / 2
        centre = np.concatenate([centre[~rough], middle - quarter, middle + quarter])
        half = np.concatenate([half[~rough], quarter, quarter])
    if doubt.sum() > 1e-5:
        warn(
            "a gain or weight function is too rough to integrate accurately, so the result is "
            "approximate; split its band at the jumps, or use discrete_least_squares"
        )
    return centre, half


def quadrature(bands: Sequence[Band], length: int) -> tuple[Floats, Floats, Floats, Floats]:
    """Frequencies, their shares df, and the gain and weight there, for filters up to `length`.

    A sum over these points equals the integral over the bands, to rounding error, for any product
    of the weight with two amplitudes or gains.
    """
    x, share = _gauss(NODES)
    parts = []
    for band in bands:
        centre, half = _panels(band, length)
        f = np.clip((centre[:, None] + half[:, None] * x).ravel(), band.low, band.high)
        parts.append([f, np.outer(half, share).ravel(), *gain_and_weight(band, f)])
    f, df, gain, weight = np.concatenate(parts, axis=1)
    return f, df, gain, weight


def moments(bands: Sequence[Band], integrand: Integrand, lags: Floats) -> Complexes:
    """The integral of integrand(gain, weight) exp(j 2 pi f lag), for lags that rise by ones."""
    if len(bands) * len(lags) > MAX_TERMS:
        raise DesignError(f"{len(bands)} bands are too many at this length; use fewer, or shorten")
    total = np.zeros(len(lags), complex)
    for band in bands:
        if not _has_function(band):
            total += _polynomial_moments(band, integrand, lags)
    if curved := [band for band in bands if _has_function(band)]:
        if lags[-1] > MAX_QUADRATURE_LENGTH - 1:
            raise DesignError(
                f"a length over {2 * MAX_QUADRATURE_LENGTH - 1} is too great for a gain that is a "
                "function; shorten the filter, or describe the gain by numbers and slopes"
            )
        f, df, gain, weight = quadrature(curved, int(lags[-1]) + 1)
        total += _sum_of_exponentials(df * integrand(gain, weight), f, lags)
    return total


def _polynomial_moments(band: Band, integrand: Integrand, lags: Floats) -> Complexes:
    """Over [-1, 1], the Legendre polynomial P_k(x) times exp(j t x) integrates to 2 j^k j_k(t).

    The spherical Bessel functions j_k stay accurate in a narrow band, where the usual differences
    of sines cancel. A product of slopes needs k up to 3.
    """
    from scipy.special import spherical_jn

    centre, half = (band.low + band.high) / 2, (band.high - band.low) / 2
    t = 2 * np.pi * half * lags
    x, share = _gauss(4)
    values = integrand(*gain_and_weight(band, centre + half * x))
    if np.ptp(values) == 0:
        shape = values[0] * np.divide(turn(half, lags).imag, t, out=np.ones_like(t), where=t > 0)
    else:
        series = (share * values) @ legendre.legvander(x, 3) * (np.arange(4) + 0.5)
        shape = sum(term * 1j**k * spherical_jn(k, t) for k, term in enumerate(series))
    return 2 * half * shape * turn(centre, lags)


def _sum_of_exponentials(values: Floats, f: Floats, lags: Floats) -> Complexes:
    """Laying the lags out in a square splits each exponential in two, leaving a matrix product."""
    width = math.isqrt(len(lags) - 1) + 1
    steps = np.arange(float(width))
    table = np.zeros((width, width), complex)
    for start in range(0, len(f), 4096):
        part = slice(start, start + 4096)
        rows = values[part, None] * turn(f[part, None], lags[0] + width * steps)
        table += rows.T @ turn(f[part, None], steps)
    return table.ravel()[: len(lags)]
