"""A TMS32010 that runs machine words and counts their cycles (Programs 11 to 13)."""

from collections import deque
from collections.abc import Callable
from operator import and_, or_, xor
from typing import NoReturn

import numpy as np
from numpy.typing import ArrayLike

from .. import arguments
from ..errors import DesignError
from ..fixed.formats import Integers, words
from . import instructions as chip
from .assembler import Program, assemble, located, source_lines
from .instructions import INSTRUCTIONS, signed

STEPS_PER_SAMPLE = 100_000
MAX_STEPS = 1_000_000_000
LEAST, GREATEST = -(2**31), 2**31 - 1
LOGIC = {"AND": and_, "OR": or_, "XOR": xor}


class Machine:
    """A simulated TMS32010, which keeps its state from one run to the next (Programs 11 to 13).

    It starts at address 0 with everything zero. Interrupts never happen. Descriptions of the chip
    disagree on an ADDH that overflows, which here behaves as any other addition does.

    Parameters
    ----------
    program : Program or str
        Text is assembled first.

    Attributes
    ----------
    accumulator, p, t : int
        The 32-bit accumulator and product register, and the multiplier's 16-bit input.
    data : list of int
        The 144 words of data memory, signed.
    pc : int
        The address of the next instruction.
    auxiliary : list of int
        The two auxiliary registers.
    overflow_mode : bool
        Whether the accumulator saturates (after SOVM) or wraps (after ROVM).
    steps, cycles, overflows : int
        The instructions run, the 200 ns cycles they took, and the accumulator's overflows.
    ports : dict
        The words that the last run wrote to each port.

    Examples
    --------
    >>> machine = Machine('''
    ... NEXT IN   0,PA0   read a sample
    ...      LAC  0,1     double it
    ...      SACL 0
    ...      OUT  0,PA1
    ...      B    NEXT
    ... ''')
    >>> machine.run([3, -4, 20000]), machine.cycles
    (array([     6,     -8, -25536]), 24)
    """

    def __init__(self, program: Program | str) -> None:
        self.program = assemble(program) if isinstance(program, str) else program
        self._memory = dict(arguments.instance("program", self.program, Program).words)
        self._end = max(self._memory) + 1
        self._texts = ["", *source_lines(self.program.source)]
        self.data = [0] * chip.DATA_WORDS
        self.auxiliary = [0, 0]
        self.accumulator = self.p = self.t = self.pc = 0
        self.steps = self.cycles = self.overflows = 0
        self.overflow_mode = self._overflowed = False
        self.ports: dict[int, list[int]] = {}
        self._pointer = self._page = self._last_port = self._here = 0
        self._masked = True
        self._stack = [0, 0, 0, 0]
        self._waiting: deque[int] = deque()

    def run(
        self,
        samples: ArrayLike | None = None,
        *,
        port: int | None = None,
        max_steps: int | None = None,
        trace: Callable[[str], object] | None = None,
    ) -> Integers:
        """Run until the program wants a sample and none is left, or ends (Programs 11 to 13).

        Parameters
        ----------
        samples : array_like, optional
            16-bit integers. IN takes the next, from any port, and BIOZ branches while one waits.
        port : int, optional
            The port whose output is returned; by default the one written last.
        max_steps : int, optional
            The most instructions to run. By default the run is stopped when 100,000 in a row
            have read no sample.
        trace : function, optional
            Called after each instruction with its line of source. It may read the registers.

        Examples
        --------
        >>> Machine(" IN 0,0\\n OUT 0,1").run([7]).tolist()
        [7]
        >>> Machine("SPIN B SPIN").run(max_steps=50)  # doctest: +NORMALIZE_WHITESPACE
        Traceback (most recent call last):
        fdlib.errors.DesignError: line 1 (SPIN B SPIN): stopped at the step limit of 50; look
        for an endless loop, or raise max_steps
        """
        given = [] if samples is None else words("samples", samples, 16).tolist()
        port = None if port is None else arguments.integer("port", port, at_least=0, at_most=7)
        limit = STEPS_PER_SAMPLE if max_steps is None else max_steps
        allowed = arguments.integer("max_steps", limit, at_most=MAX_STEPS)
        arguments.progress(trace, "trace")
        self._waiting, self.ports = deque(given), {}
        deadline = self.steps + allowed
        while self.pc != self._end:
            word = self._fetch(self.pc)
            name, addresses_data, field = chip.decode(word) or self._fail(
                f"the word >{word:04X} at address {self.pc} is not an instruction"
            )
            if name in ("IN", "BIOZ") and not self._waiting:
                break
            self._here = self.pc
            if self.steps >= deadline:
                remedy = "look for an endless loop, or raise max_steps"
                self._fail(f"stopped at the step limit of {allowed}", remedy, "max_steps")
            self.pc += 1
            self.steps += 1
            self.cycles += INSTRUCTIONS[name].cycles
            self._execute(name, word, addresses_data, field)
            if trace is not None:
                trace(self._texts[self.program.lines.get(self._here, 0)])
            if name == "IN" and max_steps is None:
                deadline = self.steps + allowed
        if self._waiting:
            cause = f"the program ended with {len(self._waiting)} samples unread"
            self._fail(cause, "branch back to its IN", "samples")
        return np.array(self.ports.get(self._last_port if port is None else port, []), np.int64)

    def _fail(self, cause: str, remedy: str = "", *blamed: str) -> NoReturn:
        line = self.program.lines.get(self._here)
        where = located(line, self._texts[line]) if line else "at reset"
        raise DesignError(f"{where}: {cause}", arguments=blamed, remedy=remedy)

    def _fetch(self, address: int) -> int:
        if address not in self._memory:
            self._fail(f"nothing was assembled at program address {address}")
        return self._memory[address]

    def _address(self, name: str, word: int) -> int:
        """The data address in a word. Indirect addressing also steps its register."""
        if word & chip.INDIRECT:
            address = self.auxiliary[self._pointer] & 0xFF
            self._count(bool(word & chip.INCREMENT) - bool(word & chip.DECREMENT))
            if not word & chip.KEEP_POINTER:
                self._pointer = word & 1
        else:
            address = (name == "SST" or self._page) * chip.PAGE_WORDS + word % chip.PAGE_WORDS
        if name == "MAR":
            return 0
        if (last := address + (name in ("DMOV", "LTD"))) >= chip.DATA_WORDS:
            self._fail(f"data address {last} is past the chip's {chip.DATA_WORDS} words")
        return address

    def _count(self, change: int) -> None:
        """Step the current auxiliary register, of which only nine bits count."""
        value = self.auxiliary[self._pointer]
        self.auxiliary[self._pointer] = value & 0xFE00 | (value + change) & 0x1FF

    def _add(self, amount: int) -> None:
        total = self.accumulator + amount
        if not LEAST <= total <= GREATEST:
            self.overflows += 1
            self._overflowed = True
            total = min(max(total, LEAST), GREATEST) if self.overflow_mode else signed(total, 32)
        self.accumulator = total

    def _push(self, address: int) -> None:
        self._stack = [address % chip.PROGRAM_WORDS, *self._stack[:3]]

    def _pop(self) -> int:
        self._stack.append(self._stack[-1])
        return self._stack.pop(0)

    def _execute(self, name: str, word: int, addresses_data: bool, field: int) -> None:
        """`field` is the instruction's shift, port or auxiliary register."""
        pointer = self._pointer  # for SST, before the address changes it
        address = self._address(name, word) if addresses_data else 0
        # The operand is a word of data, the product register, or the instruction's low byte.
        value = self.data[address] if addresses_data else self.p if "PAC" in name else word & 0xFF
        match name:
            case "MPY":  # the multiplier gets the sign of -32768 squared wrong
                self.p = -(2**30) if value == self.t == -32768 else value * self.t
            case "LT" | "LTA" | "LTD" | "DMOV":
                if name != "DMOV":
                    self.t = value
                if name in ("LTA", "LTD"):
                    self._add(self.p)
                if name in ("DMOV", "LTD"):
                    self.data[address + 1] = value
            case "SACH" | "SACL":
                self.data[address] = signed(self.accumulator << field >> 16 * (name == "SACH"))
            case "IN":
                self.data[address] = self._waiting.popleft()
            case "OUT":
                self.ports.setdefault(field, []).append(value)
                self._last_port = field
            case "LAC" | "ZALH" | "ZALS" | "LACK" | "PAC":
                self.accumulator = _aligned(name, value, field)
            case "ADD" | "ADDH" | "ADDS" | "APAC":
                self._add(_aligned(name, value, field))
            case "SUB" | "SUBH" | "SUBS" | "SPAC":
                self._add(-_aligned(name, value, field))
            case "SUBC":  # one step of a long division
                rest = signed(self.accumulator - ((value & 0xFFFF) << 15), 32)
                self.accumulator = signed(2 * rest + 1 if rest >= 0 else 2 * self.accumulator, 32)
            case "AND" | "OR" | "XOR":
                self.accumulator = LOGIC[name](self.accumulator, value & 0xFFFF)
            case "TBLR":
                self.data[address] = signed(self._fetch(self.accumulator % chip.PROGRAM_WORDS))
                self._stack[3] = self._stack[2]  # the transfer borrows a level of the stack
            case "TBLW":
                self._memory[self.accumulator % chip.PROGRAM_WORDS] = value & 0xFFFF
                self._stack[3] = self._stack[2]
            case "LAR" | "LARK":
                self.auxiliary[field] = value & 0xFFFF
            case "SAR":
                self.data[address] = signed(self.auxiliary[field])
            case "LDP" | "LDPK":
                self._page = value & 1
            case "LST":
                self._overflowed, self.overflow_mode = value < 0, bool(value & 0x4000)
                self._pointer, self._page = value >> 8 & 1, value & 1
            case "SST":
                flags = self._overflowed << 15 | self.overflow_mode << 14 | self._masked << 13
                self.data[address] = signed(flags | pointer << 8 | self._page | 0x1EFE)
            case "ZAC":
                self.accumulator = 0
            case "MPYK":
                self.p = signed(word, 13) * self.t
            case "ABS":  # that of -2**31 overflows, but leaves the flag alone
                flag = self._overflowed
                self._add(-2 * min(self.accumulator, 0))
                self._overflowed = flag
            case "SOVM" | "ROVM":
                self.overflow_mode = name == "SOVM"
            case "DINT" | "EINT":
                self._masked = name == "DINT"
            case "PUSH":
                self._push(self.accumulator)
            case "POP":
                self.accumulator = self._pop()
            case "CALA":
                self._push(self.pc)
                self.pc = self.accumulator % chip.PROGRAM_WORDS
            case "RET":
                self.pc = self._pop()
            case _ if word >= 0xF000:
                self._branch(name)

    def _branch(self, name: str) -> None:
        target, total = self._fetch(self.pc) % chip.PROGRAM_WORDS, self.accumulator
        self.pc += 1
        taken = {
            "BZ": total == 0, "BNZ": total != 0, "BLZ": total < 0, "BLEZ": total <= 0,
            "BGZ": total > 0, "BGEZ": total >= 0, "BV": self._overflowed,
            "BANZ": self.auxiliary[self._pointer] & 0x1FF != 0,
        }.get(name, True)  # fmt: skip
        if name == "BANZ":
            self._count(-1)
        elif name == "BV":
            self._overflowed = False
        elif name == "CALL":
            self._push(self.pc)
        if taken:
            self.pc = target


def _aligned(name: str, value: int, shift: int) -> int:
    """A word as it meets the accumulator: in the high half, without its sign, or shifted."""
    return value << 16 if name[-1] == "H" else value & 0xFFFF if name[-1] == "S" else value << shift
