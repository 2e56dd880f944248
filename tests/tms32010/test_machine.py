import numpy as np
import pytest

from fdlib import DesignError
from fdlib.tms32010 import Machine


def after(text, *data):
    """The machine after some instructions, separated by |, with `data` from address 0."""
    machine = Machine(text.replace("|", "\n"))
    machine.data[: len(data)] = data
    machine.run()
    return machine


@pytest.mark.parametrize(
    ("text", "data", "accumulator"),
    [("LAC 0,4", [-3], -48), ("ZALH 0", [-1], -65536), ("ZALS 0", [-1], 65535),
     ("LACK 200|ADD 0,15|SUB 1,1", [1, 50], 32868), ("ADDS 0|ADDH 0", [-1], -1),
     ("SUBS 0|SUBH 0", [-1], 1), ("LAC 0|AND 1", [-1, -16], 0xFFF0), ("LAC 0|XOR 0", [-1], -65536),
     ("ZALH 0|OR 1", [1, -1], 0x1FFFF), ("LAC 0|ABS", [-7], 7), ("LACK 9|ZAC", [], 0),
     ("LT 0|MPY 1|PAC|APAC|APAC|SPAC", [-300, 200], -120000), ("LT 0|MPYK -4096|PAC", [2], -8192),
     ("LT 0|MPY 0|LTA 1|MPY 1|APAC", [3, 4], 25), ("LT 0|MPY 0|PAC", [-32768], -(2**30)),
     ("LACK 7|PUSH|LACK 8|PUSH|POP|POP", [], 7), ("LAC 0" + "|SUBC 1" * 16, [47, 5], 2 << 16 | 9)],
)  # fmt: skip
def test_arithmetic(text, data, accumulator):
    assert after(text, *data).accumulator == accumulator


def test_overflow_mode_saturates_the_accumulator_but_not_the_shift_of_a_store():
    assert after("SOVM|ZALH 0|ADDH 0", 20000).accumulator == 2**31 - 1
    assert after("SOVM|ZALH 0|ADDH 0", -20000).accumulator == -(2**31)
    assert after("SOVM|ZALH 0|ABS", -32768).accumulator == 2**31 - 1
    wrapped = after("SOVM|ROVM|ZALH 0|ADDH 0|SACH 1", 20000)
    assert (wrapped.data[1], wrapped.overflows) == (40000 - 65536, 1)
    stored = after("SOVM|ZALH 0|SACH 1,1", 20000)
    assert (stored.data[1], stored.overflows) == (40000 - 65536, 0)


def test_ltd_does_the_work_of_three_instructions():
    one = after("LT 2|MPY 2|LTD 0", 5, 6, 7)
    three = after("LT 2|MPY 2|APAC|LT 0|DMOV 0", 5, 6, 7)
    assert (one.accumulator, one.t, one.data[:3]) == (49, 5, [5, 5, 7])
    assert (three.accumulator, three.t, three.data) == (one.accumulator, one.t, one.data)
    assert three.cycles - one.cycles == 2


@pytest.mark.parametrize(
    ("name", "taken"),
    [("BZ", "010"), ("BNZ", "101"), ("BLZ", "100"), ("BLEZ", "110"), ("BGZ", "001"),
     ("BGEZ", "011"), ("B", "111"), ("BV", "000")],
)  # fmt: skip
def test_branches(name, taken):
    runs = [after(f"LAC 0|{name} OVER|LT 1|OVER NOP", value, 1) for value in (-1, 0, 1)]
    assert "".join(str(1 - machine.t) for machine in runs) == taken


def test_the_overflow_flag_stays_until_it_is_tested():
    machine = after("ZALH 0|ADDH 0|ZAC|BV A|LT 0|A BV C|LACK 1|C NOP", 20000)
    assert (machine.t, machine.accumulator) == (0, 1)


@pytest.mark.parametrize(("mode", "result"), [("SOVM", 2**31 - 1), ("ROVM", -(2**31))])
@pytest.mark.parametrize(("before", "flag"), [("NOP", False), ("ZALH 0|SUB 1", True)])
def test_abs_of_the_most_negative_number_leaves_the_overflow_flag(mode, result, before, flag):
    machine = after(f"{mode}|{before}|ZALH 0|ABS|SST 128", -32768, 1)
    assert (machine.accumulator, machine.data[128] < 0) == (result, flag)


@pytest.mark.parametrize("old", [0, 1])
def test_sst_stores_the_pointer_from_before_it_changes(old):
    machine = after(f"LARK 0,4|LARK 1,4|LARP {old}|SST *+,{1 - old}|SST 128")
    assert (machine.data[4], machine.data[128]) == (0x3EFE | old << 8, 0x3EFE | (1 - old) << 8)
    assert machine.auxiliary[old] == 5


def test_an_addh_that_overflows_saturates_both_halves():
    machine = after("SOVM|ZALH 0|ADDS 1|ADDH 0|SST 128", 20000, 5)
    assert (machine.accumulator, machine.data[128] < 0) == (2**31 - 1, True)


def test_a_table_loop_with_both_auxiliary_registers():
    machine = after(
        "B GO|T DATA 10,-20,30|GO LARK AR0,5|LARK AR1,2|LACK T|L LARP AR0|TBLR *+,AR1|ADD 0|BANZ L",
        1,
    )
    assert machine.data[5:9] == [10, -20, 30, 0]
    assert machine.auxiliary == [8, 511]
    assert (machine.steps, machine.cycles) == (4 + 3 * 4, 5 + 3 * (1 + 3 + 1 + 2))


def test_calls_pages_status_and_writes_to_program_memory():
    assert after("CALL S|LACK S|CALA|B E|S LAC 0,1|SACL 0|RET|E NOP", 3).data[0] == 12
    assert after("LACK 9|LDPK 1|SACL 130|LDP 131|SACL 2").data[2::128] == [9, 9]
    assert after("SOVM|SST 128|ROVM|LDPK 1|LST 128|SACL 100").overflow_mode
    assert after("LACK 99|TBLW 0|TBLR 1|LAR AR1,1|SAR AR1,2", -5).data[:3] == [-5, -5, -5]


def test_the_transposed_structure_waits_for_samples_and_keeps_its_state():
    machine = Machine("""
    X     EQU  0
    Z     EQU  1
    Y     EQU  2
          LACK 77
          SACL Y
          OUT  Y,PA0     set up a converter
    POLL  BIOZ GO
          B    POLL
    GO    IN   X,PA2
          LT   X
          MPYK 3
          PAC
          ADD  Z
          SACL Y
          MPYK -2
          PAC
          SACL Z
          OUT  Y,PA2
          B    POLL
    """)
    x = np.arange(-5, 6) ** 3
    first = machine.run(x[:4])
    assert machine.ports[0] == [77]
    assert [*first, *machine.run(tuple(x[4:]))] == np.convolve(x, [3, -2])[:-1].tolist()
    assert machine.run([1], port=0).size == 0


def test_a_trace_sees_every_instruction():
    machine, seen = Machine("LACK 3\n* a comment\nZAC  clear"), []
    machine.run(trace=lambda line: seen.append((line, machine.accumulator)))
    assert seen == [("LACK 3", 3), ("ZAC  clear", 0)]


def test_a_run_has_a_step_limit():
    with pytest.raises(DesignError, match="line 2 .* step limit of 100000"):
        Machine("IN 0,PA0\nSPIN B SPIN").run(np.zeros(10**6))
    echo = "TOP IN 0,PA0\nOUT 0,PA0\nB TOP"
    assert len(Machine(echo).run([1] * 10, max_steps=30)) == 10
    with pytest.raises(DesignError, match="step limit of 29"):
        Machine(echo).run([1] * 10, max_steps=29)


@pytest.mark.parametrize(
    ("text", "cause"),
    [("LDPK 1|LT 16", "line 2 .* 144 is past"), ("LDPK 1|DMOV 143", "144 is past"),
     ("NOP|B 100", "line 2 .* address 100"), ("AORG 5|NOP", "at reset"),
     ("NOP|DATA >7FFF", "not an instruction"), ("IN 0,PA0", "1 samples unread")],
)  # fmt: skip
def test_faults_at_run_time(text, cause):
    with pytest.raises(DesignError, match=cause):
        Machine(text.replace("|", "\n")).run([1, 2])


@pytest.mark.parametrize(
    "options",
    [{"samples": [0.5]}, {"samples": [40000]}, {"samples": [np.nan]},
     {"samples": "1"}, {"port": 8}, {"trace": 1},
     {"max_steps": 0}, {"max_steps": np.inf}],
)  # fmt: skip
def test_bad_arguments(options):
    with pytest.raises(DesignError, match=next(iter(options))):
        Machine("NOP").run(**options)
    with pytest.raises(DesignError, match="program"):
        Machine(None)
