"""The shortest word that still meets a specification (section 8.2.1)."""

from typing import Any, Unpack

from .. import arguments
from ..errors import DesignError, bad_filter, bad_spec
from ..filters import FIR, IIR
from ..mask import Mask, checked, plainly_fails
from ..options import AtAnyBits
from .choose import candidate, spelt_out, warn_if_it_sticks
from .formats import MAX_BITS
from .realization import Realization


@spelt_out()
def fewest_bits(
    filter: FIR | IIR, spec: Mask, *, running: bool = False, **options: Unpack[AtAnyBits]
) -> Realization:
    """The realization with the shortest words whose response meets a specification (section 8.2.1).

    Every word length is tried in turn, because rounding is lucky at some and one more bit can
    be worse. A design that touches its mask has no room for rounding, so design it to a slightly
    tighter one.

    Parameters
    ----------
    filter : FIR or IIR
    spec : Spec or Mask
    running : bool, default False
        Judge the filter that runs, as ``spec.check(realization)`` does: its round-off noise and
        dead band too. By default only the response counts, which can take several bits fewer.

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
    >>> fewest_bits(FIR([0.255, 0.49, 0.255]), spec, running=True).bits
    6
    """
    if not (report := checked(spec).check(filter)):
        raise bad_filter(f"the filter fails before any quantization: {'; '.join(report.failures)}")
    running, refusals = arguments.flag("running", running), []
    for bits in range(2, MAX_BITS + 1):
        request: dict[str, Any]
        request = {"filter": filter, "bits": bits, "coefficient_bits": bits, **options}
        try:
            result = candidate(**request)
        except DesignError as error:  # some options suit only some word lengths
            refusals.append(error)
            continue
        if not result.is_stable or plainly_fails(spec, result.quantized):
            continue
        if spec.check(result if running else result.quantized):
            warn_if_it_sticks(result, request)
            return result
    if len(refusals) == MAX_BITS - 1:
        raise refusals[0]
    raise bad_spec(
        f"no word of up to {MAX_BITS} bits meets the specification",
        "design the filter with a little margin, or use a less sensitive structure",
    )
