"""Exported C beside CMSIS-DSP's Q15 functions, on an emulated Cortex-M0 and Cortex-M4."""

import subprocess
import tempfile
from pathlib import Path

import numpy as np

from fdlib import Spec, design, export, iir
from fdlib.errors import gathered
from tests.export.test_cmsis_on_arm import BOARD, NEW, SUPPORT, unpack

from .timing import print_table, verdict

SAMPLES = 64  # two of CMSIS-DSP's blocks
CHIPS = {"M0": ("cortex-m0", "microbit"), "M4": ("cortex-m4", "mps2-an386")}
VOICE = Spec.lowpass(1000, 1500, ripple_db=0.5, attenuation_db=60, fs=8000)
HEART = iir.butterworth(2, 0.5, kind="highpass", fs=360) * iir.notch(60, 2, fs=360)
FILTERS = {
    "equiripple low-pass": design(VOICE, "equiripple"),
    "long low-pass": design(
        Spec.lowpass(0.1, 0.12, ripple_db=0.5, attenuation_db=60), "equiripple"
    ),
    "one biquad": iir.butterworth(2, 0.1),
    "elliptic low-pass": design(VOICE, "elliptic"),
    "heart monitor": HEART * iir.butterworth(4, 40, fs=360),
}
OPTIONS = {
    "default": {},
    "`accumulator=32`": {"accumulator": 32},
    '`accumulator=32, scaling="safe"`': {"accumulator": 32, "scaling": "safe"},
}
# The filter is a file of its own. Its output goes to the host, to be compared with the model's.
MAIN = """
#include "filter.h"
static uint32_t host(uint32_t call, const void *arguments)
{
    register uint32_t r0 __asm("r0") = call;
    register const void *r1 __asm("r1") = arguments;
    __asm volatile("bkpt 0xAB" : "+r"(r0) : "r"(r1) : "memory");
    return r0;
}
static const int16_t input[] = {INPUT};
void _start(void)
{
    filter_state state;
    int16_t output[sizeof input / 2];
    filter_reset(&state);
    filter_run(&state, input, output, sizeof input / 2);
    const uint32_t file = host(1, (const uint32_t[]){(uint32_t)"output", 5, 6});
    host(5, (const uint32_t[]){file, (uint32_t)output, sizeof output});
    host(0x20, (const uint32_t[]){0x20026, 0});
}
__attribute__((section(".vectors"), used))
static void (*const vectors[])(void) = {(void (*)(void))0x20004000, _start};
"""
# CMSIS-Core's saturation, which the M0 lacks as an instruction.
SSAT = """
#include "cmsis_compiler.h"
#ifndef __ARM_FEATURE_SAT
#undef __SSAT
#define __SSAT(v, bits) ({ const int32_t w_ = (v), t_ = (1 << ((bits) - 1)) - 1; \\
    w_ > t_ ? t_ : w_ < -t_ - 1 ? -t_ - 1 : w_; })
#endif
"""


def measure(exported: export.Export, chip: str, folder: Path) -> tuple[float, int]:
    """Instructions for each sample, and the bytes of flash that `reset` and `run` need."""

    def run(*command: object) -> str:
        words = " ".join(map(str, command)).split()
        return subprocess.run(words, cwd=folder, check=True, capture_output=True, text=True).stdout

    x = np.random.default_rng(0).integers(-(2**14), 2**14, SAMPLES)
    exported.save(folder)
    (folder / "main.c").write_text(MAIN.replace("INPUT", ",".join(map(str, x))))
    cpu, board = CHIPS[chip]
    gcc = f"arm-none-eabi-gcc -mcpu={cpu} -mthumb -O2 -ffunction-sections -fdata-sections"
    sources = ["filter.c"]
    if isinstance(exported, export.Tables):
        gcc += f" -DARM_MATH_LOOPUNROLL -IInclude -IPrivateInclude -I{SUPPORT} -include ssat.h"
        family = "arm_fir" if exported.model.structure == "direct" else "arm_biquad_cascade_df1"
        sources += [f"Source/FilteringFunctions/{family}{part}_q15.c" for part in ("", "_init")]
    run(gcc, "-c", *sources)
    objects = [Path(source).with_suffix(".o").name for source in sources]
    link = f"{gcc} -nostartfiles {' '.join(objects)}"
    run(link, "-Wl,--gc-sections,-e,filter_run,-u,filter_reset -o alone")
    text, data = run("arm-none-eabi-size alone").splitlines()[1].split()[:2]
    run(link, "main.c -Wl,-Ttext=0x100,--section-start=.vectors=0 -o program")
    # With one instruction to a block and no chaining, the log has a line for each that runs.
    single = "-one-insn-per-tb" if "one-insn" in run("qemu-system-arm --help") else "-singlestep"
    single = single.replace("-one", "-accel tcg,one").replace("-tb", "-tb=on")
    run(BOARD, board, single, "-d exec,nochain -D log -kernel program")
    assert (np.fromfile(folder / "output", np.int16) == exported.model.run(x)).all()
    inside = [line.split()[-1] for line in (folder / "log").read_text().splitlines()]
    start = inside.index("filter_run")
    return (inside.index("_start", start) - start) / SAMPLES, int(text) + int(data)


def main() -> None:
    rows = []
    with tempfile.TemporaryDirectory() as name, gathered():
        folder = unpack(NEW, Path(name))
        (folder / "ssat.h").write_text(SSAT)
        for title, f in FILTERS.items():
            exports = {"CMSIS-DSP Q15": export.cmsis(f)}
            exports |= {label: export.c(f, **options) for label, options in OPTIONS.items()}
            found = {k: [measure(e, chip, folder) for chip in CHIPS] for k, e in exports.items()}
            theirs = found["CMSIS-DSP Q15"]
            for label, (m0, m4) in found.items():
                model = exports[label].model
                quick, small = m0[0] <= theirs[0][0], m0[1] < theirs[0][1] and m4[1] < theirs[1][1]
                aims = [verdict(quick), verdict(small)] if label in OPTIONS else ["", ""]
                what = "" if label in OPTIONS else f"{title}, order {f.order}"
                costs = [round(m0[0]), round(m4[0]), m0[1], m4[1]]
                rows.append([what, label, model.multiplies, round(model.noise.db), *costs, *aims])
    header = [
        "filter",
        "code",
        "multiplies",
        "round-off (dB)",
        "M0 instructions",
        "M4 instructions",
    ]
    print_table([*header, "M0 bytes", "M4 bytes", "as quick on the M0", "smaller on both"], rows)


if __name__ == "__main__":
    main()
