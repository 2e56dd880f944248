"""The sizes of the TMS32010, and the encoding and cost of its 60 instructions."""

from functools import cache
from typing import NamedTuple

DATA_WORDS = 144
PAGE_WORDS = 128  # a direct address has seven bits, and the page pointer supplies the eighth
PROGRAM_WORDS = 4096
CYCLES_PER_SECOND = 5_000_000

# The low byte of an instruction that addresses data through an auxiliary register.
INDIRECT, INCREMENT, DECREMENT, KEEP_POINTER = 0x80, 0x20, 0x10, 0x08


class Operand(NamedTuple):
    """A number that an instruction carries, and its place in the word."""

    what: str
    values: range | tuple[int, ...]
    place: int = 0
    width: int = 0
    optional: bool = False


DATA = Operand("data address", range(DATA_WORDS), 0, 8)
TARGET = Operand("program address", range(PROGRAM_WORDS))  # it takes a second word
SHIFT = Operand("shift", range(16), 8, 4, optional=True)
STORE_SHIFT = Operand("shift", (0, 1, 4), 8, 3, optional=True)
NO_SHIFT = Operand("shift", (0,), optional=True)
PORT = Operand("port", range(8), 8, 3)
REGISTER = Operand("auxiliary register", range(2), 8, 1)
POINTER = Operand("auxiliary register", range(2), 0, 1)
PAGE = Operand("page", range(2), 0, 1)
BYTE = Operand("constant", range(256), 0, 8)
FACTOR = Operand("constant", range(-4096, 4096), 0, 13)


class Instruction(NamedTuple):
    """The word with every operand zero, the operands in written order, and the cycles taken."""

    opcode: int
    operands: tuple[Operand, ...]
    cycles: int


def _family(*operands: Operand, cycles: int = 1, **opcodes: int) -> dict[str, Instruction]:
    return {name: Instruction(opcode, operands, cycles) for name, opcode in opcodes.items()}


INSTRUCTIONS = {
    **_family(DATA, SHIFT, ADD=0x0000, SUB=0x1000, LAC=0x2000),
    **_family(DATA, STORE_SHIFT, SACH=0x5800),
    **_family(DATA, NO_SHIFT, SACL=0x5000),
    **_family(DATA, ADDH=0x6000, ADDS=0x6100, SUBH=0x6200, SUBS=0x6300, SUBC=0x6400),
    **_family(DATA, ZALH=0x6500, ZALS=0x6600, XOR=0x7800, AND=0x7900, OR=0x7A00),
    **_family(DATA, DMOV=0x6900, LT=0x6A00, LTD=0x6B00, LTA=0x6C00, MPY=0x6D00),
    **_family(DATA, MAR=0x6800, LDP=0x6F00, LST=0x7B00, SST=0x7C00),
    **_family(DATA, cycles=3, TBLR=0x6700, TBLW=0x7D00),
    **_family(DATA, PORT, cycles=2, IN=0x4000, OUT=0x4800),
    **_family(REGISTER, DATA, SAR=0x3000, LAR=0x3800),
    **_family(REGISTER, BYTE, LARK=0x7000),
    **_family(POINTER, LARP=0x6880),  # the same word as MAR *,pointer
    **_family(PAGE, LDPK=0x6E00),
    **_family(BYTE, LACK=0x7E00),
    **_family(FACTOR, MPYK=0x8000),
    **_family(NOP=0x7F80, DINT=0x7F81, EINT=0x7F82, ABS=0x7F88, ZAC=0x7F89),
    **_family(ROVM=0x7F8A, SOVM=0x7F8B, PAC=0x7F8E, APAC=0x7F8F, SPAC=0x7F90),
    **_family(cycles=2, CALA=0x7F8C, RET=0x7F8D, PUSH=0x7F9C, POP=0x7F9D),
    **_family(TARGET, cycles=2, BANZ=0xF400, BV=0xF500, BIOZ=0xF600, CALL=0xF800, B=0xF900),
    **_family(TARGET, cycles=2, BLZ=0xFA00, BLEZ=0xFB00, BGZ=0xFC00, BGEZ=0xFD00),
    **_family(TARGET, cycles=2, BNZ=0xFE00, BZ=0xFF00),
}


def signed(value: int, bits: int = 16) -> int:
    """The two's complement number in the lowest bits of an integer."""
    half = 1 << (bits - 1)
    return (value + half) % (2 * half) - half


@cache
def decode(word: int) -> tuple[str, bool, int] | None:
    """A word's mnemonic, whether it addresses data, and its bits 8 to 11 if they are an operand."""
    for name, (opcode, operands, _) in INSTRUCTIONS.items():
        mask = sum(((1 << operand.width) - 1) << operand.place for operand in operands)
        if word & ~mask == opcode:
            return name, DATA in operands, (word & mask) >> 8
    return None
