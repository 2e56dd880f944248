"""Integrals over bands: in closed form for numbers and slopes, by quadrature for functions."""

import math
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import numpy as np
from numpy.polynomial import chebyshev, legendre

from ...arguments import Complexes, Floats
from ...bands import Band
from ...errors import Blame
from ...filters.finite import turn
from .target import gain_and_weight, has_function, is_flat

NODES, CYCLES = 64, 20  # so many Gauss nodes integrate so many cycles to rounding error
WIDEST = 120  # cycles in a panel; a wide one needs a third fewer nodes for each
MAX_SPLITS = 1000
MAX_QUADRATURE_LENGTH = 65_537  # quadrature takes time in proportion to the square of the length
MAX_TERMS = 50_000_000  # bands times length

# Derivatives 3, 2, 1 and 0 of the first four Legendre polynomials, at -1 and at 1.
DERIVATIVES = np.array([
    [[0, 0, 0, 15], [0, 0, 3, -15], [0, 1, -3, 6], [1, -1, 1, -1]],
    [[0, 0, 0, 15], [0, 0, 3, 15], [0, 1, 3, 6], [1, 1, 1, 1]],
])  # fmt: skip

Integrand = Callable[[Any, Any], Any]  # of the gain and the weight

_gauss = cache(legendre.leggauss)


@cache
def _roughness_probe() -> tuple[Floats, Floats]:
    """Points on [-1, 1], and a matrix from values there to the last Chebyshev coefficients."""
    x = chebyshev.chebpts2(25)
    return x, np.linalg.inv(chebyshev.chebvander(x, 24)).astype(float)[-4:].T


def _equal_panels(band: Band, count: int) -> tuple[Floats, Floats]:
    half = (band.high - band.low) / (2 * count)
    return band.low + half * np.arange(1, 2 * count, 2), np.full(count, half)


def _panels(band: Band, length: int) -> tuple[Floats, Floats]:
    """The centres and half-widths of pieces of a band, halved until each holds no jump or kink."""
    count = max(math.ceil((band.high - band.low) * length / CYCLES), 4)
    centre, half = _equal_panels(band, count)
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
        Blame("bands").warn(
            "a gain or weight function is too rough to integrate, so the result is approximate",
            "split its band at the jumps, or use discrete_least_squares",
        )
    return centre, half


def quadrature(
    bands: Sequence[Band], length: int, *, fewest: bool = False
) -> tuple[Floats, Floats, Floats, Floats]:
    """Frequencies, their shares df, and the gain and weight there, for filters up to `length`.

    A sum over these points equals the integral over the bands, to rounding error, for any product
    of the weight with two amplitudes or gains. With `fewest` there are no points to spare, for
    integrands less smooth than that.
    """
    parts = []
    for band in bands:
        cycles, nodes = (band.high - band.low) * length, NODES
        if has_function(band):
            centre, half = _panels(band, length)
        else:
            centre, half = _equal_panels(band, math.ceil(cycles / (WIDEST if fewest else CYCLES)))
            if fewest:  # pi / 2 nodes to a cycle, and a margin that grows as the cube root
                cycles /= len(centre)
                nodes = 8 * math.ceil((math.pi / 2 * cycles + 11.5 * cycles ** (1 / 3) + 1) / 8)
        x, share = _gauss(nodes)
        f = (centre[:, None] + half[:, None] * x).ravel().clip(band.low, band.high)
        parts.append([f, (half[:, None] * share).ravel(), *gain_and_weight(band, f)])
    f, df, gain, weight = np.concatenate(parts, axis=1)
    return f, df, gain, weight


def moments(bands: Sequence[Band], integrand: Integrand, lags: Floats) -> Complexes:
    """The integral of integrand(gain, weight) exp(j 2 pi f lag), for lags that rise by ones."""
    if len(bands) * len(lags) > MAX_TERMS:
        raise Blame("bands", "length").error(
            f"{len(bands)} bands are too many at this length", "use fewer, or shorten"
        )
    total = np.zeros(len(lags), complex)
    for band in bands:
        if is_flat(band):
            if value := integrand(band.gain, band.weight):
                total += value * _flat_moments(band, lags)
        elif not has_function(band):
            total += _polynomial_moments(band, integrand, lags)
    if curved := [band for band in bands if has_function(band)]:
        if lags[-1] > MAX_QUADRATURE_LENGTH - 1:
            raise Blame("bands", "length").error(
                f"a length over {2 * MAX_QUADRATURE_LENGTH - 1} is too great for a gain function",
                "shorten the filter, or describe the gain by numbers and slopes",
            )
        f, df, gain, weight = quadrature(curved, int(lags[-1]) + 1)
        total += _sum_of_exponentials(df * integrand(gain, weight), f, lags)
    return total


def _flat_moments(band: Band, lags: Floats) -> Complexes:
    """The integral of exp(j 2 pi f lag): a sinc for the band's width, turned to its centre."""
    width = band.high - band.low
    if not lags[-1]:
        return np.array([width], complex)
    spread, shift = turn(np.array([[width / 2], [band.low + width / 2]]), lags)
    sinc = np.divide(spread.imag, np.pi * lags, out=np.full(len(lags), width), where=lags > 0)
    return sinc * shift


def _polynomial_moments(band: Band, integrand: Integrand, lags: Floats) -> Complexes:
    """Over [-1, 1], a cubic times exp(j t x) integrates by parts in four steps.

    Where t is small those terms would cancel, but then a few Gauss nodes are exact.
    """
    centre, half = (band.low + band.high) / 2, (band.high - band.low) / 2
    t, (x, share) = 2 * np.pi * half * lags, _gauss(16)
    values = share * integrand(*gain_and_weight(band, centre + half * x))
    slow = np.exp(1j * np.outer(t[t < 4], x)) @ values
    series = values @ legendre.legvander(x, 3) * (np.arange(4) + 0.5)
    step, swing = 1j / t[t >= 4], np.exp(1j * t[t >= 4])
    low, high = (np.polyval(ends @ series, step) for ends in DERIVATIVES)
    return half * np.append(slow, step * (low / swing - high * swing)) * turn(centre, lags)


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
