"""Filters that round every product and every sum to single precision (sections 8.1 and 8.2.3)."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import arguments
from ..errors import Blame, Remedy, bad_filter
from ..filters import FIR, IIR, Filter
from ..fixed.network import roots
from ..fixed.network.graph import INPUT, Branch, Graph, tapped
from ..fixed.network.transfer import Transfer, grid
from ..fixed.structures.ordering import arranged
from ..fixed.structures.recursive import cascade
from ..mask import Mask
from ..report import Report

FORMS = ("transposed", "minimum_noise", "compensated")  # of sections, the cheapest first
ROUNDING = 2.0**-24  # the greatest relative error of one operation
ENOUGH, TOO_MUCH = 1e-4, 2e-3  # errors, as fractions of the peak gain


class Single(Filter):
    """A filter whose `apply` and `start` round as the code does.

    Attributes
    ----------
    section : str or None
        The form of an IIR filter's sections.
    error : float
        About the most by which the output for a steady tone can differ from the design's, as a
        fraction of the peak gain. It counts the coefficients' error and the next two.
    noise, dead_band : float
        For a tone of amplitude 1, the rms of the random round-off, and the most that follows it.
    """

    graph: Graph
    section: str | None
    error: float
    noise: float
    dead_band: float

    def run(self, samples: ArrayLike) -> NDArray[Any]:
        """The same as `apply`, by the name that a fixed-point model uses."""
        return self.start().run(samples)

    def _state(self, level: NDArray[Any]) -> Any:
        """The past of each signal, with time the first axis."""
        steady = Transfer(self.graph, np.zeros(1)).to_nodes
        gains = {name: h[0].real if level.any() else 0 for name, h in steady.items()}
        depths = dict.fromkeys(gains, 0) | self.graph.delays()
        return {n: _rounded(np.repeat(gains[n] * level.T, d, axis=0)) for n, d in depths.items()}

    @np.errstate(all="ignore")
    def _advance(self, x: NDArray[Any], state: Any) -> tuple[NDArray[Any], Any]:
        x = _rounded(arguments.finite("signal", x, allow_complex=True).T)
        lines: Any = {INPUT: np.concatenate([state[INPUT], x])}
        lines |= {name: np.concatenate([state[name], 0 * x]) for name in self.graph.nodes}
        for block in self.graph.blocks():
            steps = []  # each signal from its present sample on, and those that it sums likewise
            for name in block:
                branches = self.graph.nodes[name]
                terms = [(np.float32(w), lines[s][len(state[s]) - d :]) for w, s, d, _ in branches]
                steps.append((lines[name][len(state[name]) :], terms))
            for n in range(len(x)) if self.graph.is_loop(block) else [slice(len(x))]:
                for line, products in steps:
                    total = line[n]
                    for weight, source in products:
                        total = total + weight * source[n]
                    line[n] = total
        y = lines[self.graph.output][-len(x) :]
        if not np.isfinite(y).all():
            raise Blame("signal").error("the output overflowed single precision")
        past = {name: line[len(x) :].copy() for name, line in lines.items()}
        return y.T.astype(np.result_type(y, float)), past


class SingleFIR(Single, FIR):
    """A `Single` with the rounded taps."""


class SingleIIR(Single, IIR):
    """A `Single` with the zeros and poles of the rounded coefficients."""


def single(filter: FIR | IIR, *, for_cmsis: bool = False, spec: Mask | None = None) -> Any:
    """The filter in the first form that is accurate enough, or in CMSIS-DSP's."""
    if isinstance(filter, FIR):
        graph, taps = Graph(length=filter.length), _checked(filter.taps)
        graph.add("y", tapped(taps, INPUT)[:: -1 if for_cmsis else 1])
        return _measured(FIR(taps, fs=filter.fs), graph, None, filter)
    sos = filter.sos if for_cmsis else arranged(filter, "nearest", "quiet")
    tried = []
    for form in FORMS if filter.is_stable and not for_cmsis else FORMS[:1]:
        tried.append(model := _in_sections(filter, sos, form))
        if model.error <= ENOUGH and (spec is None or judged(spec, model)):
            return model
    model = min(tried, key=lambda each: each.error)
    remedy = Remedy("lower the sampling rate, or widen the narrowest band")
    if for_cmsis and filter.is_stable:
        advice = "use export.c with format='float', which chooses a structure, or format='q31'"
        remedy = Remedy(advice, {"format": "q31"})
    if not model.is_stable:
        cause = "single precision makes the filter" if filter.is_stable else "the filter is"
        cause += f" unstable: it has a pole of radius {np.abs(model.poles).max():.9g}"
        Blame("filter").warn(cause, remedy if filter.is_stable else "")
    elif filter.is_stable and model.error > TOO_MUCH:
        cause = f"single precision can put the output off by {model.error:.1%} of the peak gain"
        Blame("format").warn(cause, remedy)
    return model


def judged(spec: Mask, model: Any) -> Report:
    """`Mask.check`, which knows the round-off of a realization, and must be told a `Single`'s."""
    if not (isinstance(model, Single) and model.is_stable):
        return spec.check(model)
    noise, stuck = arguments.decibels([model.noise * 2**0.5, model.dead_band]).tolist()
    return replace(spec.check(model), noise_db=noise, dead_band_db=stuck)


def _in_sections(filter: IIR, sos: NDArray[Any], form: str) -> Any:
    rows = np.array([[*_checked(row[:3]), *_checked(row[3:])] for row in sos])
    if form == "transposed":
        return _measured(IIR.from_sos(rows, fs=filter.fs), cascade(rows, form), form, filter)
    graph = cascade(sos, "minimum_noise")
    graph.nodes = {name: _near_unit(name, branches) for name, branches in graph.nodes.items()}
    plain = roots.factor(graph, 1.0, filter.fs)
    return _measured(plain, _compensated(graph) if form == "compensated" else graph, form, filter)


def _near_unit(name: str, branches: Sequence[Branch]) -> list[Branch]:
    """A state that keeps nearly all of itself, as a small change and then a wire.

    The change has digits to spare, where a weight of 0.9999 would spend four of seven on nines.
    """
    own = [b.weight for b in branches if b.source == name and abs(b.weight) > 0.5]
    wires = [Branch(float(np.sign(weight)), name, 1, True) for weight in own]
    kept = sum(wire.weight for wire in wires)
    rest = [b._replace(weight=b.weight - kept * (b.source == name)) for b in branches]
    return [b._replace(weight=float(np.float32(b.weight))) for b in rest] + wires


def _compensated(graph: Graph) -> Graph:
    """Kahan's summation: what a state loses of its change is added to the next change."""
    nodes = {}
    for name, branches in graph.nodes.items():
        if branches and (wire := branches[-1]).wire:
            change = Branch(1.0, f"{name}_change", 0, True)
            nodes[change.source] = [*branches[:-1], wire._replace(source=f"{name}_lost")]
            nodes[name] = [change, wire]
            nodes[f"{name}_lost"] = [wire, Branch(-1.0, name, 0, True), change]
        else:
            nodes[name] = branches
    return Graph(nodes, graph.output)


def _measured(plain: FIR | IIR, graph: Graph, form: str | None, design: FIR | IIR) -> Single:
    """Each adder errs by up to half a unit in the last place: at random, or with the signal."""
    error = noise = dead_band = np.inf
    if form is None:  # one long sum, whose errors partly cancel
        error = 2 * ROUNDING * (design.order + 1) ** 0.5
        noise, dead_band = design.gain_range()[1] * np.array([error / 4, ROUNDING])
    elif plain.is_stable and design.is_stable:
        f, weights = grid(graph, np.append(plain.poles, design.poles))
        paths, wanted = Transfer(graph, f), design.response(f * design.fs)
        sizes = ROUNDING * np.abs([paths.to_nodes[name] for name in graph.nodes])
        gains = np.abs([paths.from_nodes[name] for name in graph.nodes])
        noise = np.sqrt(sizes.max(axis=1) ** 2 @ gains**2 @ weights / 3)
        dead_band = (sizes * gains).sum(axis=0).max()
        error = np.abs(paths.response - wanted).max() + dead_band + 3 * noise
        error /= np.abs(wanted).max() or 1.0
    model = object.__new__(SingleIIR if form else SingleFIR)
    figures = {"error": float(error), "noise": float(noise), "dead_band": float(dead_band)}
    vars(model).update(vars(plain) | figures, graph=graph, section=form)
    return model


def _checked(values: NDArray[Any]) -> NDArray[Any]:
    if (size := np.abs(values).max()) > 1e38 or 0 < size < 1e-31:
        raise bad_filter("a coefficient is beyond the range of single precision", "rescale them")
    return _rounded(values).astype(float)


def _rounded(values: NDArray[Any]) -> NDArray[Any]:
    return values.astype(np.complex64 if np.iscomplexobj(values) else np.float32)
