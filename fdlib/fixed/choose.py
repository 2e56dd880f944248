"""From a filter to a realization: structure, scaling, then words (sections 5.4 and 8.4)."""

import inspect
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import lru_cache, wraps
from types import SimpleNamespace
from typing import Any, Literal, ParamSpec, TypeVar, get_args

import numpy as np

from .. import arguments, options
from ..errors import Blame, DesignError, Remedy, wrong
from ..filters import FIR, IIR
from ..filters.base import digital
from .analysis import dead_band
from .designing.sections import QuantizedIIR
from .formats import MAX_BITS, word_length
from .integer.arithmetic import Arithmetic
from .integer.feedback import FULL, RESIDUE, with_residues
from .integer.nodes import MAX_ACCUMULATOR
from .network.graph import Graph
from .network.scaling import round_off_bounds, scaled, sizes
from .realization import Realization
from .structures import catalogue
from .structures.ordering import Plan, plan
from .taps.coefficients import QuantizedFIR

P = ParamSpec("P")
T = TypeVar("T")
DIRECT_FORMS = ("direct1", "direct2", "transposed")


def realize(
    filter: FIR | IIR,
    *,
    bits: int = 16,
    structure: options.Structure = "auto",
    section: options.Section | None = None,
    scaling: options.Scaling = "l1",
    gain: float | None = None,
    rounding: options.Rounding = "round",
    overflow: options.Overflow = "saturate",
    accumulator: options.Accumulator | int = "wide",
    state_bits: int | None = None,
    coefficient_bits: int | None = None,
    binary_point: options.BinaryPoint | None = None,
    fraction_bits: int | None = None,
    ordering: options.Ordering | Sequence[int] = "quiet",
    pairing: options.Pairing | Sequence[int] = "given",
    error_feedback: bool | Literal["whole"] = False,
    check_dead_band: bool = True,
) -> Realization:
    """A filter in fixed point, scaled against overflow (sections 5.4 and 8.4).

    Parameters
    ----------
    filter : FIR or IIR
        At most 100,001 taps or 200 poles; some structures take fewer. A `QuantizedFIR` or
        `QuantizedIIR` keeps its words in any direct form: it is scaled only by powers of two.
    bits : int, default 16
        The word length of the signals, from 2 to 32.
    structure : str, default "auto"
        For FIR filters "direct", "transposed", "folded", "cascade", "lattice" or
        "moving_average". For IIR filters "cascade" or "parallel"; "direct1", "direct2" or
        "transposed" of the whole order, where "direct" means "direct1"; "coupled" or
        "minimum_noise" sections in cascade; "state_space", "lattice" or "wave". "auto" is direct
        for FIR filters. For IIR filters it is a cascade of direct sections; while the error
        exceeds three steps it tries minimum-noise sections, then double-length states, and keeps
        each only if that halves the error.
    section : {"direct1", "direct2", "transposed", "coupled", "minimum_noise"}, optional
        The form of the sections of an IIR cascade or parallel structure; by default "direct1".
    scaling : {"l1", "safe", "peak", "l2", "none"}
        The norm that is held to 1 at every node. "l1" makes room for any input, "peak" for any
        steady tone, and "l2" for white noise well below full scale. "safe" is "l1" with room as
        well for the worst rounding errors, so that no stored word can ever overflow.
    gain : float, optional
        The overall gain, set by one more multiplier, which may overflow. By default there is
        none, and the gain is whatever scaling leaves.
    rounding : {"round", "truncate", "magnitude"}
    overflow : {"saturate", "wrap"}
    accumulator : {"wide", "double", "single"} or int
        "wide" sums exact products in up to 64 bits. "double" keeps one more word of each product
        and "single" none. These three have guard bits, so only the stored result can overflow.
        A number is an exact width without guard bits, such as the 32 of the TMS32010.
    state_bits : int, optional
        A longer word for every signal between the input and the output, up to 32 bits.
    coefficient_bits : int, optional
        The word length of the coefficients, by default `bits`.
    binary_point : {"shared", "each"}, optional
        One binary point for all coefficients, or a shift for each so that each fills its word.
        The default is "shared" where the coefficients are taps, and otherwise "each".
    fraction_bits : int, optional
        The most bits a coefficient may have after its binary point: 15 for Q15.
    ordering : {"quiet", "rising", "falling", "given"} or sequence of int
        The order of a cascade's sections: chosen for low noise, by pole radius, that of
        ``filter.sos``, or a permutation of its rows.
    pairing : {"given", "nearest"} or sequence of int
        Which zeros go with which poles: as in ``filter.sos``, the nearest, or the row of
        ``filter.sos`` from which each row takes its numerator.
    error_feedback : bool or "whole", default False
        Keep the fraction that each rounding drops, and add it to the sums that read the rounded
        word. This removes dead bands and most round-off noise, and leaves the structure and its
        response as they were. "whole" weights each fraction by the whole number nearest the
        coefficient, which suits poles near 1 or -1 and costs them only additions, though the
        output may flicker by a step. True does that where it is as good, and otherwise uses the
        coefficients themselves. An FIR filter has no loop, and is left alone.
    check_dead_band : bool, default True
        False skips the search for a dead band, and its warning. That saves time when many
        structures are tried. The result is the same, and its `dead_band` searches when it is read.

    Returns
    -------
    Realization
        Its `run` gives about `gain` times the output of ``filter.apply``.

    Warns
    -----
    DesignWarning
        If quantization makes the filter unstable, changes its response by over 20% rms, or
        changes words that were designed.
        Also if `Realization.dead_band` is over 32 steps, or over 16 and more than the predicted
        noise explains; words of 8 bits or fewer are allowed less. That warning names arguments
        that it has checked will cure this design.

    See Also
    --------
    fewest_bits : Find the word length that a specification needs.
    Realization : What the result can run and measure.
    fdlib.export.c : Write it as C.

    Examples
    --------
    >>> from fdlib import IIR
    >>> r = realize(IIR.from_polynomials([1, 2, 1], [1, -0.5, 0.25]))
    >>> r
    <16-bit realization, cascade of direct1 sections, gain 0.1522, 3 multiplies>
    >>> r.run([10000, 0, 0, 0])
    array([1522, 3805, 3044,  571])
    """
    request = dict(locals())
    result = candidate(**request)
    warn_if_spoilt(result, int(coefficient_bits or result.bits))
    warn_if_it_sticks(result, request)
    return result


def spelt_out(**changes: Any) -> Callable[[Callable[P, T]], Callable[P, T]]:
    """Put the options of `realize` in place of a function's ``**options``, and refuse any other.

    A type checker reads them from the `TypedDict`, but `help` and a notebook read the signature.
    The `changes` are made to each parameter.
    """

    def decorate(function: Callable[P, T]) -> Callable[P, T]:
        *own, rest = (signature := inspect.signature(function)).parameters.values()
        names = get_args(rest.annotation)[0].__annotations__
        more = inspect.signature(realize).parameters.values()
        own += [parameter.replace(**changes) for parameter in more if parameter.name in names]
        signature = signature.replace(parameters=own)

        @wraps(function)
        def checked(*given: P.args, **named: P.kwargs) -> T:
            signature.bind(*given, **named)  # a TypeError names a misspelt option
            return function(*given, **named)

        vars(checked)["__signature__"] = signature
        return checked

    return decorate


def candidate(filter: FIR | IIR, **request: Any) -> Realization:
    """What `realize` returns, without its warnings or the trials behind them: for searches."""
    asked = SimpleNamespace(**(realize.__kwdefaults__ or {}) | request)
    arguments.instance("check_dead_band", asked.check_dead_band, bool)
    digital(filter)
    known = dict.fromkeys(["auto", "direct", *catalogue.offered(filter)])
    structure = arguments.choice("structure", asked.structure, known)
    chosen, form = catalogue.resolved(filter, structure, asked.section)
    scaling = arguments.option("scaling", asked.scaling, options.Scaling)
    if scaling != "none" and not filter.is_stable:
        raise Blame("scaling").error(
            "the filter is unstable, so no scaling can keep it from overflowing",
            Remedy("to run it all the same, pass scaling='none'", {"scaling": "none"}),
        )
    if (gain := asked.gain) is not None:
        gain = arguments.number("gain", gain, at_least=1e-100, at_most=1e100)
    pairing = plan("pairing", asked.pairing, options.Pairing)
    plans = pairing, plan("ordering", asked.ordering, options.Ordering)
    of_taps = isinstance(filter, FIR) and chosen not in ("cascade", "lattice")
    usual: dict[str, Any] = {"binary_point": "shared" if of_taps else "each"}
    bare, level, kept = filter, 1.0, False
    if isinstance(filter, QuantizedFIR | QuantizedIIR) and (of_taps or form in DIRECT_FORMS):
        (bare, level), kept = _bare(filter), True
        needed = int(np.abs(filter.words).max(initial=1)).bit_length() + 1
        if gain:  # its multiplier needs digits and a binary point of its own
            needed, usual["binary_point"] = max(needed, word_length("bits", asked.bits)), "each"
        if not asked.binary_point and isinstance(asked.accumulator, str):  # or else a chip decides
            usual["coefficient_bits"] = min(needed, MAX_BITS)
    arithmetic = _arithmetic(asked, usual)
    bits, accumulator = arithmetic.bits, arithmetic.accumulator
    error_feedback = asked.error_feedback
    if isinstance(error_feedback, str) and error_feedback.lower() == "whole":
        error_feedback = "whole"
    elif not isinstance(error_feedback, bool | np.bool_):
        raise wrong("error_feedback", error_feedback, "must be True, False or 'whole'")
    error_feedback = isinstance(filter, IIR) and error_feedback
    if error_feedback and accumulator == "single":
        raise Blame("error_feedback", "accumulator").error(
            "error_feedback needs the sums' fractions, which accumulator='single' never holds",
            Remedy("pass accumulator='wide'", {"accumulator": "wide"}),
        )

    def build(
        name: str, form: str | None, words: Arithmetic, fed: bool = False, margin: float = 1.0
    ) -> Realization:
        rows = bare.sos.tobytes() if isinstance(bare, IIR) else b""
        norm = "l1" if scaling == "safe" else scaling
        graph, size = _survey(bare, rows, name, form, *plans, norm, words.accumulator_range)
        size = {node: margin * value for node, value in size.items()}
        graph, left = scaled(graph, size or dict.fromkeys(graph.nodes, 1.0), kept)
        left *= level
        if gain is not None and gain != left:
            graph.add("out", [(gain / left, graph.output, 0)])
        elif words.state_bits > bits:
            graph.add("out", wires=[(1, graph.output, 0)])
        made = Realization(words.nodes(graph), graph.output, bits, filter, gain or left, name, form)
        if fed:
            made = _fed_back(made, error_feedback, guarded=isinstance(accumulator, str))
        if scaling == "safe" and made.is_stable:
            load = _load(made, [*graph.exact, *(["out"] if gain else [])], words)
            if load >= 1 and margin * load > 4:
                raise Blame("bits", "scaling").error(
                    f"at bits={bits}, rounding errors alone could overflow this structure",
                    Remedy("use more bits, or scaling='l1'", {"scaling": "l1"}),
                )
            if load >= 1:  # each try at least doubles the margin's excess over 1
                return build(name, form, words, fed, max(margin * load + 1e-7, 2 * margin - 1))
        return made

    result = build(chosen, form, arithmetic)
    if structure == "auto" and not asked.section and isinstance(filter, IIR) and filter.is_stable:
        remedies = [arithmetic]
        if asked.state_bits is None and accumulator == "wide":
            remedies.append(replace(arithmetic, state_bits=min(2 * bits, MAX_BITS)))
        for words in remedies:
            if _error(result) > 3:
                costlier = build("cascade", form if kept else "minimum_noise", words)
                if _error(costlier) < _error(result) / 2:
                    result, arithmetic = costlier, words
    # Added last, so that following the warning's advice changes nothing else.
    return build(result.structure, result.section, arithmetic, True) if error_feedback else result


def _bare(filter: QuantizedFIR | QuantizedIIR) -> tuple[FIR | IIR, float]:
    """The filter whose coefficients are the words times powers of two, and its relative gain."""
    if isinstance(filter, QuantizedFIR):
        step = 2 ** np.floor(np.log2(filter.step))
        return FIR(filter.words * step), step / filter.step
    sos = filter.sos
    factors = 2 * np.frexp(np.abs(sos[:, :1]))[0]
    sos[:, :3] /= factors
    return IIR.from_sos(sos), 1 / factors.prod()


def _arithmetic(asked: SimpleNamespace, usual: dict[str, Any]) -> Arithmetic:
    """The arguments that describe the processor, checked and with their defaults filled in."""
    bits = word_length("bits", asked.bits)
    usual = dict(state_bits=bits, coefficient_bits=bits, fraction_bits=62) | usual
    given = SimpleNamespace(**usual | {k: v for k, v in vars(asked).items() if v is not None})
    inner = arguments.integer("state_bits", given.state_bits, at_least=bits, at_most=MAX_BITS)
    if isinstance(width := asked.accumulator, str):
        width = arguments.option("accumulator", width, options.Accumulator)
    else:
        width = arguments.integer("accumulator", width, at_least=bits + 1, at_most=MAX_ACCUMULATOR)
        if inner > bits:
            raise Blame("state_bits", "accumulator").error(
                f"state_bits={inner} needs a named accumulator", Remedy.using(accumulator="wide")
            )
    return Arithmetic(
        bits,
        inner,
        word_length("coefficient_bits", given.coefficient_bits),
        arguments.option("rounding", asked.rounding, options.Rounding),
        arguments.option("overflow", asked.overflow, options.Overflow),
        width,
        arguments.option("binary_point", given.binary_point, options.BinaryPoint),
        arguments.integer("fraction_bits", given.fraction_bits, at_least=0, at_most=62),
    )


def _fed_back(plain: Realization, how: bool | str, *, guarded: bool) -> Realization:
    """Error feedback with whole weights, if they are asked for or as good as the true ones."""
    nodes, names = with_residues(plain.nodes, plain.bits, whole=True, guarded=guarded)
    cheap = replace(plain, nodes=nodes, error_feedback=names)
    if how == "whole" or not plain.is_stable:
        return cheap
    nodes, names = with_residues(plain.nodes, plain.bits, whole=False, guarded=guarded)
    best = dead_band.ceiling(exact := replace(plain, nodes=nodes, error_feedback=names))
    as_good = dead_band.ceiling(cheap) <= 1.25 * best and cheap.dead_band <= best + 0.01
    return cheap if as_good else exact


@lru_cache(maxsize=16)
def _survey(
    filter: FIR | IIR, rows: bytes, structure: str, section: str | None,
    pairing: Plan, ordering: Plan, scaling: str, accumulator_range: float | None,
) -> tuple[Graph, dict[str, float]]:  # fmt: skip
    """The unscaled graph and the size of each node: the work that every word length shares.

    Equal filters may be divided into different sections, so `rows` is part of the cache's key.
    """
    graph = catalogue.build(filter, structure, section, pairing, ordering)
    return graph, {} if scaling == "none" else sizes(graph, scaling, accumulator_range)


def _load(realization: Realization, exempt: list[str], words: Arithmetic) -> float:
    """The most that any input could put in any node, as a fraction of what the node can hold."""
    graph = realization.model.wiring
    exempt = [*exempt, *(name + FULL for name in exempt)]
    exempt += [name + RESIDUE for name in realization.error_feedback]  # always under a step
    errors = {name: abs(mid) + spread for name, (mid, spread) in realization.model.errors.items()}
    signal, noise = sizes(graph, "l1", words.accumulator_range), round_off_bounds(graph, errors)
    full = 2.0 ** (realization.bits - 1) * (1 + 2e-7)  # the norms leave off a tail this small
    return max(
        (signal[node.name] * full + noise[node.name]) / 2.0 ** (node.bits - 1)
        for node in realization.nodes
        if node.name not in exempt
    )


def _error(realization: Realization) -> float:
    """Round-off and coefficient errors together, in steps, for a signal 24 dB below full scale."""
    level = 2.0 ** (realization.bits - 5)
    return float(np.hypot(realization.noise.rms, realization.coefficient_error * level))


def warn_if_spoilt(realization: Realization, bits: int) -> None:
    """Warn if coefficients of so many bits lose stability, or much of the response."""
    if isinstance(f := realization.filter, QuantizedFIR | QuantizedIIR):
        held = [1, *(term.coefficient for node in realization.nodes for term in node.terms)]
        wanted, digits = (np.frexp(np.abs(w))[0] for w in (f.words[f.words != 0], held))
        if not np.isin(wanted, digits).all():
            Blame("filter").warn(
                f"this structure or arithmetic cannot hold the design's {f.bits}-bit words, and "
                "rounds them again",
                "check the result, or use a direct form with longer coefficients",
            )
    warn, remedy = Blame("bits", "structure").warn, "use more bits or a less sensitive structure"
    pole = f"a pole of radius {np.abs(realization.model.poles).max(initial=0):.6g}"
    if not (f.is_stable or realization.is_stable):
        Blame("filter").warn(f"the filter is unstable: it has {pole}")
    elif not realization.is_stable:
        warn(f"{bits}-bit coefficients make the filter unstable, with {pole}", remedy)
    elif f.is_stable and (error := realization.coefficient_error) > 0.2:
        warn(f"{bits}-bit coefficients change the response by {error:.0%} rms", remedy)


def _sticks(realization: Realization) -> bool:
    """Whether a stable recursive structure has a dead band that deserves a warning.

    A modest one passes if the peaks of the predicted noise would reach as far.
    """
    if not (realization.is_stable and realization.model.poles.size):
        return False
    modest, noise = min(16, max(4, 2 ** (realization.bits - 5))), realization.noise
    most = min(max(abs(noise.bias) + 5 * np.sqrt(noise.variance), modest), 2 * modest)
    return dead_band.ceiling(realization) > most / 1.25 and realization.dead_band > most + 0.01


def warn_if_it_sticks(realization: Realization, request: dict[str, Any]) -> None:
    """Warn of a dead band, and name the first change to the request that is found to cure it."""
    request = (realize.__kwdefaults__ or {}) | request
    if not (request["check_dead_band"] and _sticks(realization)):
        return
    advice = Remedy("neither error feedback nor longer states cure it, so widen the filter")
    fed, wide, long = {"error_feedback": True}, {"accumulator": "wide"}, {"state_bits": MAX_BITS}
    afresh = {"structure": "auto", "section": None}
    for change in (fed, fed | wide, fed | long, fed | wide | long, fed | wide | afresh):
        try:
            cured = candidate(**request | change)
        except DesignError:
            continue
        if cured.is_stable and (dead_band.ceiling(cured) <= 2.5 or cured.dead_band <= 2):
            new = {key: value for key, value in change.items() if request[key] != value}
            typed = ", ".join(f"{key}={value!r}" for key, value in new.items())
            advice = Remedy(f"to cure it, pass {typed} to fixed.realize or export.c", new)
            break
    Blame("filter").warn(
        "dead band: under a constant input, rounding can leave the output stuck or oscillating "
        f"about {realization.dead_band:.0f} steps from its right value",
        advice,
    )
