"""What `design` does with its argument `bits`."""

from collections.abc import Callable
from typing import Any

from ... import arguments
from ...errors import Blame, Remedy, gathered
from ...filters import FIR, IIR
from ...iir.classical.orders import ClassicalIIR
from ...mask import Mask
from ..formats import MAX_BITS, word_length
from .sections import sections_in_words
from .taps import taps_in_words


def in_words(
    spec: Mask, method: str, bits: object, real: Callable[[], FIR | IIR],
    longer: Callable[[int], Any] | None, progress: Callable[[int], object],
) -> FIR | IIR:  # fmt: skip
    """Start from the `real` design. Without `longer`, which makes others, keep to its size."""
    fewest = isinstance(bits, str) and arguments.choice("bits", bits, ["fewest"])
    wanted = None if fewest else word_length("bits", bits)
    if method in ("kaiser", "minimum_phase"):
        cause = f"method={method!r} cannot design in the word"
        raise Blame("method", "bits").error(cause, Remedy.using(method="equiripple"))
    found: Any = None
    with gathered():  # every result is checked, so warnings about its start would mislead
        first = real()
        if (report := spec.check(first)) and isinstance(first, FIR):
            found = taps_in_words(spec, first, wanted, longer, progress)
        elif report and isinstance(first, ClassicalIIR):
            found = sections_in_words(spec, first, wanted, progress)
    if found is None:
        cause = "; ".join(report.failures) or "it has no margin"
        free = Remedy("leave the size out to have it found", {"order": None, "length": None})
        raise Blame("spec" if longer else "order", "bits").error(
            f"no word of up to {MAX_BITS} bits will do for the {first.summary}: {cause}",
            "ask for a larger filter, or relax the mask" if longer else free,
        )
    if wanted and found.bits > wanted:
        remedy = Remedy(f"{found.bits} bits would do: use bits={found.bits}", {"bits": found.bits})
        raise Blame("bits").error(f"no words of bits={wanted} were found to meet the mask", remedy)
    return found
