"""The arithmetic of CMSIS-DSP's Q15 and Q31 filters, as a realization (sections 5.3 and 8.2).

All sum exact products in 64 bits and truncate. Then Q15 saturates, and Q31 wraps. The FIR filter
is direct with its point fixed after the sign. The biquads are direct form I with one movable point.
"""

from contextlib import suppress
from dataclasses import replace
from typing import Any, NoReturn

import numpy as np
from numpy.typing import NDArray

from .. import arguments
from ..errors import Blame, DesignError, Remedy, bad_filter, blaming, gathered, wrong
from ..filters import FIR, IIR
from ..fixed import Node, Realization, realize
from ..fixed.choose import candidate, warn_if_spoilt
from ..fixed.formats import word_length
from ..fixed.integer.nodes import MAX_ACCUMULATOR, reach
from ..fixed.network.graph import INPUT
from ..options import Scaling
from .code import USUAL, realized, warn_if_noisy

OVERFLOW = {16: "saturate", 32: "wrap"}
SCALING = {16: "l1", 32: "safe"}  # a word that wraps must not overflow even by one step
# Beyond 13, the Q15 kernel's sum may not fit the 32 bits in which it saturates.
MAX_POST_SHIFT = {16: 13, 32: 30}


def fixed_point(filter: FIR | IIR | Realization, bits: int, options: dict[str, Any]) -> Realization:
    """The realization that the library will run."""
    with gathered() as caught, blaming("filter", "format", *options):
        model = _model(filter, bits, options)
        words(model, bits, options)  # refuses what the library cannot run
        warn_if_noisy(model)
    cured = False
    if caught and bits == 16 and "bits" not in options:
        with gathered() as in_q31, suppress(DesignError):
            fixed_point(filter, 32, options)
            cured = not in_q31
    for warning in caught:
        longer = f"{warning.remedy}. For Q31, with 16 more bits, pass format='q31'"
        remedy = Remedy(longer, {"format": "q31"}) if cured else warning.remedy
        Blame(*warning.arguments).warn(warning.cause, remedy)
    return model


def _model(filter: FIR | IIR | Realization, bits: int, options: dict[str, Any]) -> Realization:
    if isinstance(filter, Realization):
        return realized(filter, options)
    if word_length("bits", options.get("bits", bits)) != bits:
        raise wrong("bits", options["bits"], f"must be {bits} for Q{bits - 1}")
    form: dict[str, Any] = {"section": "direct1"} if isinstance(filter, IIR) else {}
    form["rounding"] = "truncate"
    choices = {key: value for key, value in options.items() if key not in ("bits", "gain")}
    scaling = arguments.option("scaling", choices.setdefault("scaling", SCALING[bits]), Scaling)
    gain = options.get("gain")
    if gain is None:
        result = _in_words(filter, bits, **choices, **form)
        if isinstance(filter, IIR) or scaling == "none":
            return result
        gain = (1 - 2.0 ** (1 - bits)) / (np.abs(filter.taps).max() or 1e-9)  # all a word can hold
        if result.gain <= gain:
            return result
    gain = arguments.number("gain", gain, at_least=1e-100, at_most=1e100)
    if isinstance(filter, FIR):
        scaled: FIR | IIR = FIR(filter.taps * gain)
        form |= choices
    else:  # the library has no output multiplier, so the last numerator carries the gain
        fine = candidate(filter, bits=32, **choices, **form)
        weights = _weights(fine)
        weights[-1, :3] *= gain / fine.gain
        scaled = IIR.from_sos(np.insert(weights * [1, 1, 1, -1, -1], 3, 1, axis=1))
        form["ordering"] = "given"
    result = _in_words(scaled, bits, **form | {"scaling": "none"})
    return replace(result, filter=filter, gain=gain)


def _in_words(filter: FIR | IIR, bits: int, **options: Any) -> Realization:
    options |= {"overflow": OVERFLOW[bits], "binary_point": "shared", "fraction_bits": bits - 1}
    if bits == 16:
        return realize(filter, bits=bits, **options)
    # A dead band of many steps is still tiny here, so it is judged as part of the noise.
    result = candidate(filter, bits=bits, **options)
    result = replace(result, nodes=[_without_guard_bits(node) for node in result.nodes])
    warn_if_spoilt(result, bits)
    return result


def _without_guard_bits(node: Node) -> Node:
    """The node with exact products, in a sum that may wrap: that spares the bits which are kept."""
    lift = max([0, *(-term.shift for term in node.terms)])
    terms = [term._replace(shift=term.shift + lift) for term in node.terms]
    return replace(node, terms=terms, shift=node.shift + lift, accumulator=MAX_ACCUMULATOR)


def words(model: Realization, bits: int, options: dict[str, Any]) -> tuple[NDArray[Any], int]:
    """The words in the library's order, with a row for each section, and the post-shift."""
    if model.error_feedback:
        remedy = "leave error_feedback out, or use export.c"
        raise Blame("error_feedback").error("CMSIS-DSP has no error feedback", remedy)
    sizes, overflow = model.model.widths, OVERFLOW[bits]
    for node in model.nodes:
        modes = (node.rounding, node.overflow)
        if {model.bits, node.bits} != {bits} or modes != ("truncate", overflow):
            _refuse(f"it must have {bits}-bit words, truncate and {overflow}")
        exact = all(term.shift >= 0 for term in node.terms)
        roomy = reach(node.terms, sizes) < 1 << (node.accumulator - 1)
        wraps = overflow == node.accumulator_overflow == "wrap"
        if not (exact and (roomy or (wraps and node.accumulator >= node.shift + bits))):
            _refuse("it must sum exact products in a wide accumulator")
    weights, is_fir = _weights(model), isinstance(model.filter, FIR)
    for post_shift in range(1 if is_fir else MAX_POST_SHIFT[bits] + 1):
        table = weights * 2.0 ** (bits - 1 - post_shift)
        if table.min() >= -(2 ** (bits - 1)) and table.max() < 2 ** (bits - 1):
            break
    else:
        afresh = {"format": "float"} | dict.fromkeys(options, USUAL)
        raise Blame("format").error(
            f"a coefficient of {np.abs(weights).max():.6g} is too large for Q{bits - 1}",
            Remedy("scale the filter down, or use format='float' with no other option", afresh),
        )
    if (table != np.round(table)).any():
        _refuse(f"its coefficients must be {bits}-bit words with one binary point")
    if bits == 16 and is_fir:  # an even length, at least 4; zeros at the far end add no delay
        table = np.pad(table, (0, max(len(table) % 2, 4 - len(table))))
    elif bits == 16:
        table = np.insert(table, 1, 0, axis=1)
    return (table[::-1] if is_fir else table).astype(f"int{bits}"), post_shift


def _weights(model: Realization) -> NDArray[np.float64]:
    """The taps, or (b0, b1, b2, -a1, -a2) for each section."""
    names = [INPUT, *(node.name for node in model.nodes)]
    is_fir = isinstance(model.filter, FIR)
    result = []
    for source, node in zip(names, model.nodes, strict=False):
        places = [(source, delay) for delay in range(model.filter.order + 1 if is_fir else 3)]
        row = dict.fromkeys(places if is_fir else [*places, (node.name, 1), (node.name, 2)], 0.0)
        astray = any(term[2:] not in row for term in node.terms)
        if astray or model.output != names[-1] or (is_fir and source != INPUT):
            _refuse("it must be a direct FIR filter or a cascade of direct1 sections")
        for term in node.terms:
            row[term.source, term.delay] += node.weight(term)
        result.append(list(row.values()))
    return np.array(result[0] if is_fir else result)


def _refuse(reason: str) -> NoReturn:
    raise bad_filter(f"CMSIS-DSP cannot run this realization: {reason}", "pass its .filter instead")
