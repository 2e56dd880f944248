"""The shortest word that still meets a specification (section 8.2.1)."""

from typing import Any, Unpack

from .. import arguments
from ..errors import DesignError, bad_filter, bad_spec
from ..filters import FIR, IIR
from ..options import AtAnyBits
from ..spec import Spec, plainly_fails
from .choose import candidate, spelt_out, warn_if_it_sticks
from .formats import MAX_BITS
from .realization import Realization


@spelt_out()
def fewest_bits(filter: FIR | IIR, spec: Spec, **options: Unpack[AtAnyBits]) -> Realization:
    """The realization with the shortest words whose response meets a specification (section 8.2.1).

    Every word length is tried in turn, because rounding is lucky at some and one more bit can
    be worse. Only the response is judged: see the result's `noise` as well. A design that
    touches its mask has no room for rounding, so design it to a slightly tighter one.

    Parameters
    ----------
    filter : FIR or IIR
    spec : Spec

    Other Parameters
    ----------------
    structure, section, scaling, gain, ordering, pairing
        The structure and its scaling, as for `realize`.
    rounding, overflow, accumulator, state_bits, coefficient_bits, binary_point, fraction_bits
        The arithmetic, as for `realize`.
    error_feedback, check_dead_band
        As for `realize`. Only the result is searched for a dead band.

    Warns
    -----
    DesignWarning
        If the result has a dead band, as for `realize`.

    See Also
    --------
    realize : Give the word length yourself.
    fdlib.Spec.tightened : Leave room for rounding.

    Examples
    --------
    >>> from fdlib import FIR, Spec
    >>> spec = Spec.lowpass(0.05, 0.45, ripple_db=0.5, attenuation_db=30)
    >>> fewest_bits(FIR([0.255, 0.49, 0.255]), spec).bits
    3
    """
    request: dict[str, Any] = {"filter": filter, **options}
    if not (report := arguments.instance("spec", spec, Spec).check(filter)):
        raise bad_filter(f"the filter fails before any quantization: {'; '.join(report.failures)}")
    refusals = []
    for bits in range(2, MAX_BITS + 1):
        try:
            result = candidate(bits=bits, **request)
        except DesignError as error:  # some options suit only some word lengths
            refusals.append(error)
            continue
        if result.is_stable and not plainly_fails(spec, f := result.quantized) and spec.check(f):
            warn_if_it_sticks(result, request | {"bits": bits})
            return result
    if len(refusals) == MAX_BITS - 1:
        raise refusals[0]
    raise bad_spec(
        f"no word of up to {MAX_BITS} bits meets the specification",
        "design the filter with a little margin, or use a less sensitive structure",
    )
