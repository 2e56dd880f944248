"""The C that calls each of CMSIS-DSP's filter functions, or kernels, safely on every processor.

The portable kernels take any number of samples and stay inside their arrays. Those for Arm's
vector units, Helium and Neon, do neither, so each gets a loop of its own that the preprocessor
selects. That loop is right for the portable kernel too, because the library may have been built
with other options than the exported file. docs/export.md lists what is being avoided.

Helium's Q31 kernels round 8 bits off their products, so they cannot equal the portable ones or the
model. There the loop does the portable arithmetic itself.
"""

from typing import Any, NamedTuple

from numpy.typing import NDArray

from . import frame
from .frame import Source, indented

HELIUM = "defined(__ARM_FEATURE_MVE) || defined(ARM_MATH_MVEI)"
NEON = "defined(__ARM_NEON) || defined(ARM_MATH_NEON)"
MAX_STAGED = 64  # samples copied to the stack at a time
VECTOR = 8  # the most words that a kernel loads or stores at once
FLOAT_SLACK = 1e-3  # for a self-test: the kernels differ in their order of sums, and may fuse them
ROUNDS = "/* The Helium kernel rounds its products, so this is the portable kernel's arithmetic. */"


class Vector(NamedTuple):
    """The code for a vector unit, with `$` for the filter's name."""

    loop: str  # the whole of run
    helpers: str = ""
    start: str = ""  # the end of reset
    unit: str = HELIUM  # the condition under which those three are compiled
    members: tuple[str, ...] = ()  # of the state, on every processor so that its size is fixed

    def chosen(self, text: str, portable: str = "") -> str:
        """Whole lines, between which the preprocessor chooses."""
        lines = [f"#if {self.unit}", text, portable and "#else", portable, "#endif"]
        return "\n".join(filter(None, lines)) if self.unit and text else portable


def source(table: NDArray[Any], block_size: int, post_shift: int) -> Source:
    """The code for a table of taps, or with a row for each section. Its type picks the kernel."""
    suffix = {"int16": "q15", "int32": "q31", "float32": "f32"}[table.dtype.name]
    count, rows, is_float = len(table), table.tolist(), suffix == "f32"
    if table.ndim == 1:
        # Without DSP instructions, the Q15 loop for 4 samples adds two products in 32 bits. Only
        # (-1)(-1) + (-1)(-1) overflows there.
        if suffix == "q15" and [-32768, -32768] in table.reshape(-1, 2).tolist():
            block_size = min(block_size, 3)
        family, instance, note = "arm_fir", "arm_fir_instance", "The taps, last first"
        # The Helium kernels read whole vectors of taps, and use a second block of the state.
        # In Q31, whose kernel is not called there, the init function clears three blocks.
        padding, blocks = (0, 3) if suffix == "q31" else (-count % VECTOR, 2)
        rows, history, last = [rows], count + blocks * block_size + VECTOR, f", {block_size}"
        vector = {"q15": _fir_q15, "q31": _fir_q31, "f32": _fir_f32}[suffix](count, block_size)
    elif is_float:
        family, instance = "arm_biquad_cascade_df2T", "arm_biquad_cascade_df2T_instance"
        # With ARM_MATH_HELIUM_EXPERIMENTAL the kernel reads past its table and its state.
        note, padding, history, last = "b0, b1, b2, -a1, -a2 of each section", 1, 2 * count + 2, ""
        vector = _biquads_f32(count)
    else:
        family, instance = "arm_biquad_cascade_df1", "arm_biquad_casd_df1_inst"
        note = f"b0, {'0, ' * (suffix == 'q15')}b1, b2, -a1, -a2 of each section"
        note += f", divided by {2**post_shift}"
        padding, history, last = 0, 4 * count, f", {post_shift}"
        vector = _biquads(suffix, count, post_shift)
    if padding:
        rows, note = [*rows, [0] * padding], f"{note}; then zeros, which vector units read"
    sample = "float32_t" if is_float else f"{suffix}_t"
    init = f"{family}_init_{suffix}(&s->instance, {count}, $_coefficients, s->history{last});"
    portable = _blocks(block_size, f"{family}_{suffix}(&s->instance, input, output, block);")
    reset = [indented(["memset(s, 0, sizeof *s);", init]), vector.chosen(vector.start)]
    functions = [
        (
            "Start from rest. Call this first, and do not move the state afterwards.",
            "void $_reset($_state *s)",
            "\n".join(filter(None, reset)),
        ),
        (
            "Filter any number of samples. The output is a separate array, or the input itself.",
            f"void $_run($_state *s, const {sample} *input, {sample} *output, uint32_t count)",
            vector.chosen(indented([vector.loop]), indented([portable])),
        ),
    ]
    members = [f"{instance}_{suffix} instance;", f"{sample} history[{history}];", *vector.members]
    words = f"/* {note}. */\n{frame.table(sample, '$_coefficients', rows)}"
    private = ["#include <string.h>", words, vector.chosen(vector.helpers)]
    slack = FLOAT_SLACK * is_float
    return Source(['"arm_math.h"'], (sample, sample), members, private, functions, slack=slack)


def _blocks(most: int, *lines: str, least: int = 1) -> str:
    """A loop that does something to each block of samples."""
    size = f"uint32_t block = count < {most} ? count : {most};"
    body = indented([size, *lines, "input += block;", "output += block;", "count -= block;"])
    return f"while (count >= {least}) {{\n{body}\n}}"


def _fir_q15(taps: int, block_size: int) -> Vector:
    most = min(block_size, MAX_STAGED)
    each = """\
block = block < 4 ? 1 : block - block % 4;
memcpy(staged, input, block * sizeof *input);
arm_fir_q15(&s->instance, staged, output, block);"""
    return Vector(f"""\
/* The Helium kernel reads twice the samples that it is given, so it gets a copy with room
   to spare. It also miscalculates the last 2 or 3 of a block, so those go one by one. */
q15_t staged[{max(2 * most, VECTOR)}] = {{0}};
{_blocks(most, each)}""")


def _fir_q31(taps: int, block_size: int) -> Vector:
    each = f"""\
memcpy(s->history + {taps - 1}, input, block * sizeof *input);
for (uint32_t n = 0; n < block; n++) {{
    uint64_t sum = 0;
    for (uint32_t k = 0; k < {taps}; k++)
        sum += (uint64_t)((int64_t)$_coefficients[k] * s->history[n + k]);
    output[n] = (q31_t)(sum >> 31);
}}
memmove(s->history, s->history + block, {taps - 1} * sizeof *input);"""
    return Vector(f"{ROUNDS}\n{_blocks(block_size, each)}")


def _fir_f32(taps: int, block_size: int) -> Vector:
    most = min(block_size, MAX_STAGED)
    helpers = """\
/* Whether the kernel is the Helium one, which starts its state with a block of working space.
   The portable one, as a filter of two taps, leaves its last input in the first word. */
static uint32_t $_has_workspace(void)
{
    float32_t state[8] = {0}, input[4] = {1}, output[4];
    arm_fir_instance_f32 probe;
    arm_fir_init_f32(&probe, 2, $_coefficients, state, 1);
    arm_fir_f32(&probe, input, output, 1);
    return state[0] < 0.5f;
}"""
    each = f"""\
memcpy(staged, input, block * sizeof *input);
memset(staged + block, 0, 3 * sizeof *input);
memset(past + {taps - 1} + block, 0, 3 * sizeof *input);
s->instance.pState = s->has_workspace ? past - block : past;
arm_fir_f32(&s->instance, staged, output, block);"""
    loop = f"""\
/* The past samples must stay in one place, however long the working space before them.
   The Helium kernel also reads 3 words beyond the block, and they must be finite. */
float32_t staged[{most + 3}];
float32_t *const past = s->history + {most};
{_blocks(most, each)}"""
    member = "uint32_t has_workspace; /* used only with Helium */"
    return Vector(loop, helpers, "    s->has_workspace = $_has_workspace();", members=(member,))


def _biquads(suffix: str, sections: int, post_shift: int) -> Vector:
    row, result = 5, "y"
    loop = "for (uint32_t n = 0; n < count; n++) output[n] = $_step(s->history, input[n]);"
    before = ROUNDS
    if suffix == "q15":
        row, result = 6, "(q15_t)(y > 32767 ? 32767 : y < -32768 ? -32768 : y)"
        each = """\
memcpy(staged + 2, input, block * sizeof *input);
arm_biquad_cascade_df1_q15(&s->instance, staged + 2, staged + 2, block);
memcpy(output, staged + 2, block * sizeof *output);"""
        before = f"""\
/* The Helium kernel reads 2 words before its input and output and 6 after, so it works on
   a copy with margins. It also crashes on fewer than 4 samples. */
q15_t staged[{2 + MAX_STAGED + 6}] = {{0}};
{_blocks(MAX_STAGED, each, least=4)}"""
    helpers = f"""\
/* One sample, with the kernel's arithmetic and on its state: x(n-1), x(n-2), y(n-1), y(n-2). */
static {suffix}_t $_step({suffix}_t *past, {suffix}_t x)
{{
    const {suffix}_t *c = $_coefficients;
    for (int section = 0; section < {sections}; section++, c += {row}, past += 4) {{
        uint64_t sum = (uint64_t)((int64_t)c[0] * x);
        for (int k = 0; k < 4; k++)
            sum += (uint64_t)((int64_t)c[k + {row - 4}] * past[k]);
        const q31_t y = (q31_t)(sum >> {int(suffix[1:]) - post_shift});
        past[1] = past[0];
        past[0] = x;
        past[3] = past[2];
        past[2] = x = {result};
    }}
    return x;
}}"""
    return Vector(f"{before}\n{loop}", helpers)


def _biquads_f32(sections: int) -> Vector:
    loop = f"""\
/* Up to CMSIS-DSP 1.16, the Neon kernel wants another table for 4 sections or more, so it
   is given 3 at a time. */
arm_biquad_cascade_df2T_instance_f32 part = s->instance;
for (int first = 0; first < {sections}; first += 3) {{
    part.numStages = (uint8_t)({sections} - first < 3 ? {sections} - first : 3);
    part.pCoeffs = $_coefficients + 5 * first;
    part.pState = s->history + 2 * first;
    arm_biquad_cascade_df2T_f32(&part, first ? output : input, output, count);
}}"""
    return Vector(loop, unit=NEON if sections > 3 else "")
