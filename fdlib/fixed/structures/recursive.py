"""Whole IIR filters from sections (sections 8.1.3 to 8.1.5)."""

import numpy as np

from ...arguments import Floats
from ...errors import Remedy, bad_structure
from ...filters import FIR, IIR
from ...filters.polynomials import discrepancy
from ...filters.products import evaluate
from ..network import pulses
from ..network.graph import INPUT, Graph, Link, tapped
from ..network.transfer import Transfer, quadrature
from .lattice import multiplied
from .sections import FORMS


def is_faithful(graph: Graph, filter: FIR | IIR, tolerance: float = 1e-6) -> bool:
    """Whether a graph, before any quantization, has the filter's response."""
    f, _ = quadrature(filter.poles, filter.order + 1)
    with np.errstate(all="ignore"):
        return discrepancy(Transfer(graph, f).response, filter.response(f * filter.fs)) <= tolerance


def direct(filter: IIR, form: str) -> Graph:
    """One section of the filter's whole order (equation 8.1)."""
    graph = FORMS[form](Graph(), *multiplied(filter.sos), INPUT, "")
    if filter.is_stable and not (
        is_faithful(graph, filter, 1e-3) and (np.abs(pulses.poles(graph)) < 1).all()
    ):
        raise bad_structure(
            f"the {filter.order} poles are so crowded that even double precision cannot hold them "
            "in one polynomial (equation 8.10)",
            Remedy.using(structure="cascade"),
        )
    return graph


def cascade(sos: Floats, form: str) -> Graph:
    """Figure 8.5: each section feeds the next."""
    graph = Graph()
    for k, row in enumerate(sos, 1):
        FORMS[form](graph, row[:3], row[3:], graph.output, str(k))
    return graph


def parallel(filter: IIR, form: str) -> Graph:
    """Figure 8.6: a section for each real pole or pair, and taps for the poles at the origin."""
    poles = filter.poles[filter.poles != 0]
    at_origin = filter.order - len(poles)
    taps = filter.impulse_response(at_origin + 1)
    graph, gain = Graph(), filter.factors[2]
    outputs: list[Link] = []
    with np.errstate(all="ignore"):
        for index in np.flatnonzero(poles.imag >= 0):
            p = poles[index]
            others = np.concatenate([np.delete(poles, index), np.zeros(at_origin)])
            residue = evaluate(filter.zeros, others, gain, np.array([p]))[0]
            if not np.isfinite(residue):
                break
            if p.imag:  # residue / (z - p) and its conjugate
                b = [0, 2 * residue.real, -2 * (residue * p.conjugate()).real]
                a = [1, -2 * p.real, abs(p) ** 2]
            else:
                b, a = [0, residue.real, 0], [1, -p.real, 0]
            taps[1:] -= (2 if p.imag else 1) * (residue * p ** np.arange(at_origin)).real
            FORMS[form](graph, np.array(b), np.array(a), INPUT, str(len(outputs) + 1))
            outputs.append((1.0, graph.output, 0))
    if not is_faithful(graph.add("y", outputs + tapped(taps, INPUT)), filter):
        raise bad_structure(
            "the parallel structure needs distinct poles, and these are repeated or so close that "
            "their partial fractions cancel beyond double precision",
            Remedy.using(structure="cascade"),
        )
    return graph
