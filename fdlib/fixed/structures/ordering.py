"""Pairing and ordering of the sections of a cascade (section 8.1.3)."""

import numpy as np

from ... import arguments
from ...arguments import Floats
from ...errors import wrong
from ...filters import IIR
from ..network.transfer import quadrature

INNER_WEIGHT = 1e-4  # noise power between two sections counts this much of that at the output

Plan = str | tuple[int, ...]


def plan(name: str, value: object, names: object) -> Plan:
    """One of the names of a `Literal` type, or a permutation of 0, 1, 2 and so on."""
    if isinstance(value, str) or value is None:
        return arguments.option(name, value, names)
    order = arguments.vector(name, value, at_most=1000)
    if sorted(order) != list(range(len(order))):
        raise wrong(name, value, "must list each of 0, 1, ... once")
    return tuple(map(int, order))


def arranged(filter: IIR, pairing: Plan, ordering: Plan) -> Floats:
    """The filter's sections, with numerators given to denominators and the rows put in order."""
    if pairing == "nearest":
        filter = IIR(filter.zeros, filter.poles, filter.gain, gain_exponent=filter.gain_exponent)
    sos = filter.sos
    for name, value in (("pairing", pairing), ("ordering", ordering)):
        if isinstance(value, tuple) and len(value) != len(sos):
            raise wrong(name, value, f"must have an entry for each of {len(sos)} sections")
    if isinstance(pairing, tuple):
        sos[:, :3] = sos[list(pairing), :3]
    if isinstance(ordering, tuple):
        return sos[list(ordering)]
    if ordering == "given" or len(sos) == 1:
        return sos
    if ordering == "quiet" and filter.is_stable:
        return sos[_quiet(sos, filter)]
    radii = np.array([np.abs(np.roots(row[3:])).max() for row in sos])
    return sos[np.argsort(-radii if ordering == "falling" else radii, kind="stable")]


def _quiet(sos: Floats, filter: IIR) -> list[int]:
    """Take next the section after which a rounding error would do the least harm.

    Scaling divides the signal by the peak gain of the sections so far, so an error made there
    is magnified by that peak, and then by the rms gain of the sections still to come. Noise that
    those sections would remove counts a little too: in a long cascade it can otherwise grow
    until it overflows a word on the way. All the powers are held as logarithms.
    """
    # The sections may hold more delays than the filter has poles, if some cancel at the origin.
    delays = ((sos[:, :3] != 0) | (sos[:, 3:] != 0)) * np.arange(3)
    degree = max(filter.order, int(delays.max(axis=1).sum()))
    f, weights = quadrature(filter.poles, degree)
    powers = np.exp(-2j * np.pi * np.outer(range(3), f))
    gains = np.abs(sos[:, :3] @ powers / (sos[:, 3:] @ powers)) ** 2
    logs = np.log(np.maximum(gains, 1e-300))
    before, whole, noise = np.zeros(len(f)), logs.sum(axis=0), np.full(len(f), -np.inf)

    def mean(spectra: Floats) -> Floats:
        top = spectra.max(axis=1)
        return top + np.log(np.exp(spectra - top[:, None]) @ weights)

    left, order = list(range(len(sos))), []
    while left:
        heads = before + logs[left]
        peaks = heads.max(axis=1)
        noises = np.logaddexp(noise + logs[left], peaks[:, None])
        at_output = peaks + mean(whole - heads) - whole.max()
        harm = np.logaddexp(at_output, np.log(INNER_WEIGHT) + mean(noises) - peaks)
        best = int(np.flatnonzero(harm <= harm.min() + 1e-6)[0])  # a tie keeps the given order
        before, noise = heads[best], noises[best]
        order.append(left.pop(best))
    return order
