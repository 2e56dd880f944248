"""The TMS32010 instructions for one sample of any structure (section 5.2, figures 5.7, 5.9).

Each product is first written as LT, MPY, APAC, with a DMOV as soon as a delay is free to move.
Neighbours are then fused into LTA and LTD, which is where the chip gets its speed.
"""

from typing import NamedTuple, NoReturn

from ..errors import Blame, bad_filter
from ..fixed import Node, Realization, Term
from ..fixed.network.graph import INPUT
from ..tms32010.instructions import FACTOR, PROGRAM_WORDS, STORE_SHIFT
from .ranges import Span

Word = tuple[str, int] | int  # a word of data memory: a signal and its delay, or a constant
HIGH, LOW = ("high half", 0), ("low half", 0)


class Step(NamedTuple):
    """An instruction with the word it addresses, any other operand, and a comment."""

    name: str
    word: Word | None = None
    operand: int | str | None = None
    comment: str = ""


class Schedule:
    """The `steps` from input to output, and the overflow mode and `depths` of delay they need.

    With `immediate`, coefficients of up to 13 bits go into MPYK and take no data memory.
    """

    def __init__(self, model: Realization, *, immediate: bool) -> None:
        if model.error_feedback:
            cause = "the TMS32010 export has no error feedback"
            raise Blame("error_feedback").error(cause, "leave it out, or use export.c")
        self._immediate = immediate
        self._modes: set[str] = set()
        self._order = {node.name: self._ordered(node) for node in model.nodes}
        self._reads = [(name, term) for name, terms in self._order.items() for term in terms]
        self._last_read = {term[2:]: at for at, (_, term) in enumerate(self._reads)}

        # A signal whose one delay is read before its new value is stored needs a single word.
        self.depths = dict.fromkeys([INPUT, *self._order], 0) | model.delays
        position = {name: at for at, name in enumerate(self.depths)}
        late = {t.source for n, t in self._reads if t.delay and position[n] > position[t.source]}
        self.depths |= {n: 0 for n, depth in self.depths.items() if depth == 1 and n not in late}

        self._unmoved = dict(self.depths)  # the words of each signal that have yet to age
        self._loaded: Word | None = None
        self._count = 0
        self.steps = [Step("IN", (INPUT, 0), "PA0", "read the sample")]
        for node in model.nodes:
            self.steps.append(Step("ZAC"))
            for term in self._order[node.name]:
                self._add(term)
                self._count += 1
            self._store(node)
        self.steps.append(Step("OUT", (model.output, 0), "PA1", "write the output"))
        for name, count in self._unmoved.items():
            self.steps += [Step("DMOV", (name, delay)) for delay in reversed(range(count))]
        self.steps = _fused(self.steps)
        if len(self._modes) > 1:
            _refuse("it both wraps and saturates, and the chip has one overflow mode")
        self.saturates = "wrap" not in self._modes

    def _ordered(self, node: Node) -> list[Term]:
        """The terms, oldest first if their order cannot matter."""
        if node.bits != 16:
            _refuse(f"node {node.name} has {node.bits} bits, and the chip's words have 16")
        if node.rounding == "magnitude":
            _refuse("the chip has no magnitude truncation")
        if node.shift > 16 or any(term.shift < 0 for term in node.terms):
            _refuse(f"node {node.name} needs products moved right, which the chip cannot do")
        if any(abs(term.coefficient) > 32767 for term in node.terms):
            _refuse(f"node {node.name} has a coefficient beyond 32767")
        if _fits(node, min(node.accumulator, 32)):
            return sorted(node.terms, key=lambda term: (not term.is_wire, -term.delay))
        if node.accumulator != 32:
            _refuse(f"node {node.name} has a {node.accumulator}-bit accumulator, not one of 32")
        self._modes.add(node.accumulator_overflow)
        return list(node.terms)

    def _add(self, term: Term) -> None:
        coefficient, shift, source, delay = term
        word = (source, min(delay, self.depths[source]))
        repeats = 1 << max(shift - 16 * term.is_wire, 0)  # a shift is paid for in additions
        if repeats > PROGRAM_WORDS // 4:
            cause = f"a coefficient on {source} is so large that the TMS32010 needs {repeats}"
            raise bad_filter(f"{cause} additions", "leave the filter scaled down, without gain")
        if term.is_wire:
            name = "ADD" if coefficient > 0 else "SUB"
            step = Step(name, word, shift or None) if shift < 16 else Step(name + "H", word)
            self.steps += [step] * repeats
            return
        if word != self._loaded:
            self._load(word)
        is_short = self._immediate and coefficient in FACTOR.values
        product = Step("MPYK", operand=coefficient) if is_short else Step("MPY", coefficient)
        self.steps += [product, *[Step("APAC")] * repeats]

    def _load(self, word: tuple[str, int]) -> None:
        """Load T, and age the word too if all the older ones have been used."""
        source, delay = self._loaded = word
        older = range(self._unmoved[source], delay, -1)
        if older and all(self._last_read.get((source, d), -1) < self._count for d in older):
            # Words that no product reads move first, ahead of the APAC that LTD will absorb.
            at = len(self.steps) - (self.steps[-1].name == "APAC")
            self.steps[at:at] = [Step("DMOV", (source, d)) for d in older[1:]]
            self.steps += [Step("LT", word), Step("DMOV", word)]
            self._unmoved[source] = delay
        else:
            self.steps.append(Step("LT", word))

    def _store(self, node: Node) -> None:
        half = 1 << node.shift >> 1 if node.rounding == "round" else 0
        if half:
            self.steps.append(Step("ADD", 1, node.shift - 1 or None, "half a step, to round"))
            if not _fits(node, 32, half):
                self._modes.add(node.overflow)
        # SACH keeps the high half, and its own shift can only wrap.
        left = 16 - node.shift
        may_overflow = not _fits(node, 16 + node.shift, half)
        must_saturate = may_overflow and node.overflow == "saturate"
        direct = 0 if must_saturate else max(s for s in STORE_SHIFT.values if s <= left)
        if left > direct and may_overflow:
            self._modes.add(node.overflow)
        double = [Step("SACH", HIGH, None, "double the sum"), Step("SACL", LOW)]
        self.steps += [*double, Step("ADDS", LOW), Step("ADDH", HIGH)] * (left - direct)
        self.steps.append(Step("SACH", (node.name, 0), direct or None, f"store {node.name}(n)"))
        if self._loaded == (node.name, 0):
            self._loaded = None


def _fits(node: Node, bits: int, offset: int = 0) -> bool:
    """Whether every partial sum, plus an offset, fits in so many bits whatever the signals are."""
    low, high = zip((0, offset), *(Span.word(16).times(*t[:2]) for t in node.terms), strict=True)
    return Span(sum(low), sum(high)).bits <= bits


def _refuse(reason: str) -> NoReturn:
    remedy = "pass the filter itself, with the default arithmetic and a direct or cascade structure"
    raise bad_filter(f"the TMS32010 cannot run this realization: {reason}", remedy)


def _fused(steps: list[Step]) -> list[Step]:
    """The same work in fewer instructions."""
    result: list[Step] = []
    for step in steps:
        before = result[-1] if result else step
        if (before.name, step.name) == ("APAC", "LT"):
            result[-1] = step._replace(name="LTA")
        elif (before.name, step.name) == ("LTA", "DMOV") and before.word == step.word:
            result[-1] = step._replace(name="LTD")
        else:
            result.append(step)
    # Clearing the accumulator and then adding to it is the same as loading it.
    loads = {"APAC": "PAC", "ADD": "LAC", "ADDH": "ZALH"}
    for at in reversed(range(len(result))):
        if result[at].name == "ZAC":
            first = at + 1
            while result[first].name in ("LT", "DMOV", "MPY", "MPYK"):
                first += 1
            if result[first].name in loads:
                result[first] = result[first]._replace(name=loads[result[first].name])
                del result[at]
    return result
