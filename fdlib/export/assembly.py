"""A complete TMS32010 program for a filter: the counterpart of Programs 11 to 13."""

from dataclasses import dataclass, replace
from typing import Any, Unpack

from numpy.typing import ArrayLike

from ..errors import bad_filter, blaming, wrong
from ..filters import FIR, IIR
from ..fixed import Realization
from ..fixed.choose import spelt_out
from ..fixed.formats import Integers, word_length, words
from ..fixed.network.graph import INPUT
from ..options import Realizing
from ..tms32010 import Machine, Program, assemble
from ..tms32010 import instructions as chip
from ..tms32010.assembler import OPERATIONS, PREDEFINED
from .code import USUAL, Export, chosen, described, identifier, realized, warn_if_noisy
from .schedule import Schedule, Step, Word

LABELS = ("TABLE", "RESET", "CLEAR", "COPY", "WAIT", "READY")


@dataclass(frozen=True, eq=False, repr=False)
class Assembly(Export[Realization]):
    """The `Export` that `tms32010` returns (Programs 11 to 13).

    Attributes
    ----------
    program : fdlib.tms32010.Program
        The assembled `code`.
    cycles : int
        The cycles for each sample, with its input, its output and the branches of the loop.
    data_words : int
        How many of the 144 words of data memory it uses.

    Examples
    --------
    >>> from fdlib import FIR
    >>> chip = tms32010(FIR([1, 2, 1]))
    >>> chip.cycles, chip.data_words, round(chip.max_fs)
    (17, 6, 294118)
    """

    program: Program
    cycles: int
    data_words: int

    @property
    def max_fs(self) -> float:
        """The highest sampling rate in Hz, at 200 ns a cycle."""
        return chip.CYCLES_PER_SECOND / self.cycles

    def run(self, samples: ArrayLike) -> Integers:
        """Run the program on a fresh `fdlib.tms32010.Machine` (Programs 11 to 13).

        Examples
        --------
        >>> from fdlib import FIR
        >>> tms32010(FIR([1, 2, 1])).run([1000, 0, 0, 0])
        array([250, 500, 250,   0])
        """
        return Machine(self.program).run(words("samples", samples, 16))


@spelt_out(default=USUAL)
def tms32010(
    filter: FIR | IIR | Realization, *, name: str = "filter", **options: Unpack[Realizing]
) -> Assembly:
    """TMS32010 assembly language for a filter (sections 5.4 and 8.4, Programs 11 to 13).

    An FIR filter becomes the direct structure, and an IIR filter a cascade of transposed sections
    with the poles nearest the unit circle last. Both are scaled by l1 norms, truncate, and
    saturate. The program waits for the BIO pin, reads port 0 and writes port 1.

    Parameters
    ----------
    filter : FIR, IIR or Realization
        It must fit in 144 words of data memory: about 135 taps, or 17 sections.
    name, structure, section, scaling, gain, ordering, pairing, error_feedback, check_dead_band
        As for `c`. ``section="direct2"`` gives the cascade of Program 13, and ``gain=1`` undoes
        the scaling at the output. A finished realization takes no option but `name`.
    bits, rounding, overflow, accumulator, state_bits, coefficient_bits, binary_point, fraction_bits
        The arithmetic, likewise. ``rounding="round"`` costs one cycle for each stored word.

    Returns
    -------
    Assembly
        Its `run` equals its ``model.run``.

    Warns
    -----
    DesignWarning
        If 16 bits spoil the response, or leave a wide dead band or round-off error above -40 dB
        of full scale.

    Examples
    --------
    >>> from fdlib import IIR
    >>> chip = tms32010(IIR.from_polynomials([1, 2, 1], [1, -0.5, 0.25]), section="direct2")
    >>> chip.run([10000, 0, 0, 0]).tolist() == chip.model.run([10000, 0, 0, 0]).tolist()
    True
    """
    choices = chosen(dict(options))
    name = identifier(name)
    bits = filter.bits if isinstance(filter, Realization) else choices.get("bits", 16)
    if word_length("bits", bits) != 16:
        raise wrong("bits", bits, "must be 16, the word length of the TMS32010")
    with blaming("filter", "structure", "scaling", *choices):  # the chip follows no other advice
        model = _model(filter, choices)
    _check_size(sum(model.delays.values()))
    for immediate in (False, True):  # a table is easier to read, and MPYK saves memory
        schedule = Schedule(model, immediate=immediate)
        memory = _memory(schedule)
        if len(memory) <= chip.PAGE_WORDS:
            break
    _check_size(len(memory))
    loop = _paged(schedule.steps, memory)
    if len(loop) + len(memory) + 24 > chip.PROGRAM_WORDS:
        raise bad_filter(
            f"the filter needs {len(loop)} instructions and the TMS32010 has room for "
            f"{chip.PROGRAM_WORDS} words; its largest coefficients take many additions each"
        )
    warn_if_noisy(model)
    cycles = sum(chip.INSTRUCTIONS[step.name].cycles for step in [Step("BIOZ"), *loop])
    heading = described(model.filter, model)
    heading += ["Written by fdlib.", f"It takes {cycles} cycles for each sample."]
    code = _text(name, heading, memory, loop, schedule.saturates)
    return Assembly({f"{name}.asm": code}, model, assemble(code), cycles, len(memory))


def _model(filter: object, choices: dict[str, Any]) -> Realization:
    defaults: dict[str, Any] = {"rounding": "truncate", "accumulator": 32}
    if isinstance(filter, FIR):
        defaults["fraction_bits"] = 15
    elif isinstance(filter, IIR):
        _check_size(filter.order)
        defaults["ordering"] = "rising"
        if str(choices.get("structure", "auto")).lower() in ("auto", "cascade", "parallel"):
            defaults["section"] = "transposed"
    model = realized(filter, choices, **defaults)
    if isinstance(filter, FIR) and model.structure == "direct":  # LTD goes from old to new
        return replace(model, nodes=[replace(n, terms=n.terms[::-1]) for n in model.nodes])
    return model


def _check_size(needed: int) -> None:
    if needed > chip.DATA_WORDS:
        cause = f"the filter needs at least {needed} words of data memory and the TMS32010 has"
        raise bad_filter(f"{cause} {chip.DATA_WORDS}", "use a shorter filter")


def _memory(schedule: Schedule) -> dict[Word, str]:
    """The label of each word of data memory, in order: constants, signals, then scratch words."""
    used = dict.fromkeys(step.word for step in schedule.steps if step.word is not None)
    constants = (word for word in used if isinstance(word, int))
    wanted: dict[Word, str] = {word: f"C{k}" for k, word in enumerate(constants)}
    signals = [(name, d) for name, depth in schedule.depths.items() for d in range(depth + 1)]
    for name, delay in [*signals, *(word for word in used if isinstance(word, tuple))]:
        wanted[name, delay] = name.split()[0].upper() + (f"D{delay}" if delay else "")
    taken = {*OPERATIONS, *PREDEFINED, *LABELS}
    for word in wanted:
        while wanted[word] in taken:
            wanted[word] += "_"
        taken.add(wanted[word])
    return wanted


def _paged(steps: list[Step], memory: dict[Word, str]) -> list[Step]:
    """The whole loop, with an LDPK wherever it moves to the other page of data memory."""
    pages = {word: address // chip.PAGE_WORDS for address, word in enumerate(memory)}
    result, page = [], pages[INPUT, 0]
    for step in [*steps, Step("B", operand="WAIT")]:
        word = (INPUT, 0) if step.name == "B" else step.word  # the loop starts on the input's page
        if word is not None and pages[word] != page:
            result.append(Step("LDPK", operand=(page := pages[word])))
        result.append(step)
    return result


def _text(
    name: str, heading: list[str], memory: dict[Word, str], loop: list[Step], saturates: bool
) -> str:
    def line(label: str, operation: str, operands: object = "", comment: str = "") -> str:
        return f"{label:7} {operation:5} {operands!s:10} {comment}".rstrip()

    constants = [word for word in memory if isinstance(word, int)]
    x = memory[INPUT, 0]
    lines = [*(f"* {text}" for text in heading), line("", "IDT", f"'{name[:8].upper()}'")]
    lines += ["*", "* Data memory. A signal's name followed by Dk is its value k samples ago."]
    lines += [line(label, "EQU", address) for address, label in enumerate(memory.values())]
    lines += ["*", line("", "AORG", 0), line("", "B", "RESET")]
    for index, word in enumerate(constants):
        label = "" if index else "TABLE"
        lines.append(line(label, "DATA", f">{word & 0xFFFF:04X}", f"{memory[word]} = {word}"))
    lines += [
        "*",
        line("RESET", "SOVM" if saturates else "ROVM", "", "saturate" if saturates else "wrap"),
        line("", "LDPK", len(constants) // chip.PAGE_WORDS),
        line("", "LARP", "AR0"),
        line("", "LARK", f"AR0,{len(memory) - 1}"),
        line("", "ZAC"),
        line("CLEAR", "SACL", "*", "start from rest"),
        line("", "BANZ", "CLEAR"),
    ]
    if constants:
        lines += [
            line("", "LARK", f"AR0,{len(constants) - 1}"),
            line("COPY", "SAR", f"AR0,{x}", "copy the table into data memory"),
            line("", "LACK", "TABLE"),
            line("", "ADD", x),
            line("", "TBLR", "*"),
            line("", "BANZ", "COPY"),
        ]
    lines += ["*", line("WAIT", "BIOZ", "READY", "wait for a sample"), line("", "B", "WAIT")]
    for index, step in enumerate(loop):
        parts = [None if step.word is None else memory[step.word], step.operand]
        operands = ",".join(str(part) for part in parts if part is not None)
        lines.append(line("" if index else "READY", step.name, operands, step.comment))
    return "\n".join([*lines, line("", "END"), ""])
