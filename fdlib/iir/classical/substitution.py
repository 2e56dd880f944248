"""Frequency transformations in z: every delay becomes an all-pass filter (section 7.3.3)."""

import numpy as np
from numpy.typing import ArrayLike

from ... import arguments
from ...arguments import Complexes, Floats
from ...errors import Blame, wrong
from ...filters import IIR
from ...filters.factored import MAX_ORDER
from ...options import Kind
from ...spec import LAYOUTS
from .transforms import Factors, checked_edges

MAX_EDGES = 16


def allpass_transform(filter: IIR, edge: float, to: ArrayLike, *, kind: Kind = "lowpass") -> IIR:
    """Move a digital low-pass filter's edge, or give it any number of bands (section 7.3.3).

    The result is H(G(z)), where the all-pass function G carries each new edge to the old one.
    Ripple, attenuation and stability are kept, and the order is multiplied by the number of edges.

    Parameters
    ----------
    filter : IIR
        A low-pass filter.
    edge : float
        Its band edge, in the units of its `fs`.
    to : float or array_like
        The new edges in rising order: one for a low-pass or high-pass filter, and otherwise from
        2 to 16. Pass and stop bands alternate between them.
    kind : {"lowpass", "highpass", "bandpass", "bandstop"}
        A low-pass or band-stop filter passes zero frequency, and the others stop it.

    See Also
    --------
    analog_transform : Change the band type of an analog filter.

    Examples
    --------
    >>> half_band = IIR([-1], [0], 0.5)  # half power at 0.25
    >>> f = allpass_transform(half_band, 0.25, [0.1, 0.2, 0.3, 0.35], kind="bandpass")
    >>> f.magnitude_db([0.1, 0.2, 0.3, 0.35]).round(2)
    array([-3.01, -3.01, -3.01, -3.01])
    """
    filter = arguments.instance("filter", filter, IIR)
    kind, edges = checked_edges("to", to, kind, MAX_EDGES)
    old = 2 * np.pi * arguments.frequency("edge", edge, filter.fs, ends=False)
    new = 2 * np.pi * np.array([arguments.frequency("to", f, filter.fs, ends=False) for f in edges])
    if (order := filter.order * len(new)) > MAX_ORDER:
        raise Blame("to").error(f"order {order} would pass the limit of {MAX_ORDER}")

    centre = 1.0 if new.mean() < np.pi / 2 else -1.0
    above, below = _allpass(old, new, 1 if LAYOUTS[kind][0] == "p" else -1, centre)
    # G - root = (above - root * below) / below, and each zero at infinity leaves a `below` over.
    spare = [below] * (filter.order - len(filter.zeros))
    zeros, top = _solve(filter.zeros, above, below, spare)
    poles, bottom = _solve(filter.poles, above, below, [])
    moved = Factors(zeros + centre, poles + centre, filter.factors[2].times(top, bottom))
    result = moved.to_iir(filter.fs, stable=filter.is_stable, blamed="to")
    wanted, found = abs(filter.response(edge)), np.abs(result.response(edges))
    if np.isfinite(wanted) and not np.abs(found - wanted).max() <= 1e-6 * wanted + 1e-12:
        remedy = "cascade one filter for each band instead"
        raise wrong("to", edges.tolist(), "is too crowded for double precision", remedy)
    return result


def _allpass(old: float, new: Floats, at_zero: int, centre: float) -> tuple[Floats, Floats]:
    """The numerator and denominator of G, as polynomials in z - centre.

    G must equal e = exp(j old) at every other new edge, and 1 / e at the rest, so that it equals e
    at their mirror images. That gives all the points u where G = e, and therefore
    (G - e) / (G - 1 / e) = c prod(z - u) / prod(z - 1 / u), with c set by G(1) = `at_zero`.
    """
    e = np.exp(1j * old)
    u = np.exp(1j * new * at_zero * (-1) ** np.arange(len(new)))
    c = (at_zero - e) / (at_zero - e.conjugate()) * np.prod((1 - u.conj()) / (1 - u))
    product = np.sqrt(c) * np.poly(u - centre)  # |c| = 1, so half of it goes to each side
    return (product / e).imag, product.imag


def _solve(
    roots: Complexes, above: Floats, below: Floats, spare: list[Floats]
) -> tuple[Complexes, list[complex]]:
    """Where G equals each root, and the leading coefficient of each such equation."""
    found: list[Complexes] = [roots[:0]]
    leading = []
    equations = [above - (r if r.imag else r.real) * below for r in roots[roots.imag >= 0]]
    for equation in equations + spare:
        while len(equation) > 1 and abs(equation[0]) < 1e-13 * np.abs(equation[1:]).max():
            equation = equation[1:]  # a root at infinity
        found.append(np.roots(equation).astype(complex))
        leading.append(equation[0])
        if np.iscomplexobj(equation):
            found.append(found[-1].conj())
            leading.append(equation[0].conjugate())
    return np.concatenate(found), leading
