"""The structures by name, and the size of filter that each can take."""

from ... import arguments
from ...errors import Blame, Remedy, bad_structure
from ...filters import FIR, IIR
from ..network.graph import INPUT, Graph
from . import finite, recursive
from .lattice import lattice_ladder, quietest_state_space
from .ordering import Plan, arranged
from .sections import FORMS, state_equations
from .wave import wave

# Each structure with the greatest length or order that it takes.
FIR_STRUCTURES = {
    "direct": 100_001, "transposed": 1001, "folded": 1001,
    "cascade": 257, "lattice": 257, "moving_average": 100_001,
}  # fmt: skip
IIR_STRUCTURES = {
    "cascade": 200, "parallel": 200, "direct1": 64, "direct2": 64, "transposed": 64,
    "coupled": 200, "minimum_noise": 200, "state_space": 40, "lattice": 64, "wave": 63,
}  # fmt: skip


def offered(filter: FIR | IIR) -> dict[str, int]:
    """The structures for this kind of filter."""
    return FIR_STRUCTURES if isinstance(filter, FIR) else IIR_STRUCTURES


def resolved(filter: FIR | IIR, structure: str, section: object) -> tuple[str, str | None]:
    """The structure to build first, and the form of its sections."""
    if structure == "auto":
        structure = "direct" if isinstance(filter, FIR) else "cascade"
    if structure == "direct" and isinstance(filter, IIR):
        structure = "direct1"
    size, unit = (filter.length, "taps") if isinstance(filter, FIR) else (filter.order, "poles")
    if size > (most := offered(filter)[structure]):
        raise bad_structure(f"the filter has {size} {unit}; structure={structure!r} takes {most}")
    if isinstance(filter, IIR) and structure in ("cascade", "parallel"):
        form = "direct1" if section is None else section
        return structure, arguments.choice("section", form, FORMS)
    if section is not None:
        raise Blame("section").error(
            "section applies only to an IIR cascade or parallel structure",
            Remedy("leave it out", {"section": None}),
        )
    in_sections = structure in ("coupled", "minimum_noise")
    return ("cascade", structure) if in_sections else (structure, None)


def build(
    filter: FIR | IIR, structure: str, section: str | None, pairing: Plan, ordering: Plan
) -> Graph:
    """The unscaled graph of a filter in a `resolved` structure."""
    if isinstance(filter, FIR):
        extra = (pairing, ordering) if structure == "cascade" else ()
        return getattr(finite, structure)(filter, *extra)
    if structure == "cascade":
        return recursive.cascade(arranged(filter, pairing, ordering), str(section))
    if structure == "parallel":
        return recursive.parallel(filter, str(section))
    if structure == "state_space":  # equation 8.17, in the coordinates that give the least noise
        return state_equations(Graph(), *quietest_state_space(filter.sos), INPUT, "")
    if structure == "lattice":
        return lattice_ladder(filter.sos)
    return wave(filter) if structure == "wave" else recursive.direct(filter, structure)
