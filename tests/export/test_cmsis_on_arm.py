"""The exports, compiled with Arm's own kernels and run on emulated Arm processors."""

import hashlib
import itertools
import os
import shutil
import subprocess
import sys
import tarfile
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest
from scipy import signal

from fdlib import FIR, IIR, export

# Some filters here have a gain that makes them saturate, and it widens their dead bands too.
pytestmark = pytest.mark.filterwarnings("ignore:dead band")

SUPPORT = Path(__file__).with_name("arm")
DOWNLOADS = Path(__file__).parents[2] / ".cmsisdsp_cache"

# Source releases of the package cmsisdsp. The old one holds CMSIS-DSP 1.14, whose Neon biquads
# the new one has switched off.
NEW, OLD = "1.10.3", "1.9.5"
SHA256 = {
    NEW: "307d32298faa7c58db912851027fce35f886fec7eb1a27c4b309ce1a97f47519",
    OLD: "8bfde9226a715374b6e485f81361e49c3fce0d524c987333092d04df49d53942",
}
KERNELS = [
    f"arm_{family}{init}_{suffix}.c"
    for family, suffix in [
        ("fir", "q15"), ("fir", "q31"), ("fir", "f32"), ("biquad_cascade_df1", "q15"),
        ("biquad_cascade_df1", "q31"), ("biquad_cascade_df2T", "f32"),
    ]
    for init in ("", "_init")
]  # fmt: skip
BOARD = "qemu-system-arm -display none -serial none -monitor none -nic none -semihosting -M"
PROCESSORS = {  # the compiler's options, and the emulator
    "cortex-m4": ("-mcpu=cortex-m4 -mfpu=fpv4-sp-d16", f"{BOARD} mps2-an386 -kernel"),
    "cortex-m55": ("-march=armv8.1-m.main+mve.fp", f"{BOARD} mps3-an547 -kernel"),
    "cortex-a15": ("-march=armv7-a -mfpu=neon-vfpv4 -DARM_MATH_NEON", "qemu-arm -cpu cortex-a15"),
}
# The last column is for the library alone, as Arm's CMake files have it.
BUILDS = {
    "Cortex-M4": (NEW, "cortex-m4", "-DARM_MATH_LOOPUNROLL"),
    "Cortex-M4, unfused": (NEW, "cortex-m4", "-ffp-contract=off"),
    "Helium": (NEW, "cortex-m55", ""),
    "Helium, autovectorized": (NEW, "cortex-m55", "-DARM_MATH_AUTOVECTORIZE"),
    "Helium, old and experimental": (OLD, "cortex-m55", "-DARM_MATH_HELIUM_EXPERIMENTAL"),
    "Neon": (NEW, "cortex-a15", ""),
    "Neon, old": (OLD, "cortex-a15", "-DARM_MATH_LOOPUNROLL"),
}
STRICT = "-std=c99 -Wall -Wextra -Werror -pedantic -Wconversion -Wshadow"

# The Helium FIR kernels branch at 4 and 8 taps in floating point, and at each 8 up to 32 in Q15.
FIR_SIZES = [
    (1, 32), (2, 3), (3, 1), (4, 7), (5, 32), (8, 2), (9, 6), (13, 64), (16, 5), (21, 32),
    (32, 30), (33, 1), (34, 2), (40, 5), (41, 32), (42, 10), (47, 30), (100, 67), (255, 1000),
]  # fmt: skip
IIR_SIZES = [(1, 32), (2, 1), (4, 3), (6, 32), (8, 32), (9, 5), (14, 100), (18, 32)]
COUNTS = [*range(12), *range(31, 36), *range(63, 69), 98, 99, 100, 131]


def lacking(what):
    (pytest.fail if os.environ.get("CI") else pytest.skip)(what)


@cache
def archive(version):
    """A source release, which pip fetches the first time."""
    path = DOWNLOADS / f"cmsisdsp-{version}.tar.gz"
    if not path.exists() or hashlib.sha256(path.read_bytes()).hexdigest() != SHA256[version]:
        DOWNLOADS.mkdir(exist_ok=True)
        path.unlink(missing_ok=True)
        pin = DOWNLOADS / f"{version}.txt"
        pin.write_text(f"cmsisdsp=={version} --hash=sha256:{SHA256[version]}\n")
        options = "download --no-deps --no-binary cmsisdsp --no-build-isolation --require-hashes"
        command = [sys.executable, "-m", "pip", *options.split(), "-r", pin, "-d", DOWNLOADS]
        done = subprocess.run(command, capture_output=True, text=True)
        if done.returncode:
            lacking(f"pip could not fetch Arm's source: {done.stderr}")
    return path


def unpack(version, folder):
    with tarfile.open(archive(version)) as tar:
        for member in tar:
            path = Path(*Path(member.name).parts[1:])
            if member.isfile() and (path.name in KERNELS or path.parts[0].endswith("Include")):
                (folder / path).parent.mkdir(parents=True, exist_ok=True)
                (folder / path).write_bytes(tar.extractfile(member).read())
    return folder


@pytest.fixture(scope="module")
def exports():
    """Every kernel at many sizes, by a description. Some of the fixed-point filters overflow."""
    rng, wanted = np.random.default_rng(8), []
    for taps, block_size in FIR_SIZES:
        f = FIR(rng.uniform(-0.9, 0.9, taps))
        wanted.append((f"{taps} taps", f, block_size, {"gain": 1} if taps % 3 == 0 else {}))
    for order, block_size in IIR_SIZES:
        f = IIR(*signal.butter(order, rng.uniform(0.3, 0.6), output="zpk"))
        wanted.append((f"{order} poles", f, block_size, {"gain": 3} if order % 3 else {}))
    wanted.append(("a post-shift of 4", IIR([-1], [0.5], 12), 32, {"scaling": "none"}))
    wanted.append(("taps of -1", FIR([-1] * 6), 32, {"scaling": "none"}))
    result, cmsis = {}, partial(export.cmsis, self_test=True)
    for size, f, block_size, scaling in wanted:
        for format, options in (("q15", scaling), ("q31", scaling), ("float", {})):
            result[f"{format}, {size}, blocks of {block_size}"] = cmsis(
                f, name=f"f{len(result)}", format=format, block_size=block_size, **options
            )
    narrow = IIR(*signal.butter(4, 50, fs=48000, output="zpk"))
    result["q31, 50 Hz"] = cmsis(narrow, name=f"f{len(result)}", format="q31")
    faint = FIR([2**-31])  # Helium's own kernel gives 0 for an input of -1, where the rest give -1
    result["q31, one step"] = cmsis(faint, name=f"f{len(result)}", format="q31", gain=1)
    return result


@pytest.fixture(scope="module")
def build(exports, tmp_path_factory):
    """Compile a program that holds all the exports, and return the command that runs it."""
    for tool in ("arm-none-eabi-gcc", "qemu-system-arm", "qemu-arm"):
        if not shutil.which(tool):
            lacking(f"no {tool}")
    folder = tmp_path_factory.mktemp("arm")
    listed = "".join(f'#include "{tables.save(folder)[0].name}"\n' for tables in exports.values())
    listed += "#define FILTERS" + "".join(
        f" X(f{k}, {tables.coefficients.dtype}_t)" for k, tables in enumerate(exports.values())
    )
    (folder / "filters.h").write_text(listed + "\n")
    (folder / "kernels.c").write_text("".join(f'#include "{name}"\n' for name in KERNELS))

    @cache
    def source(version):
        return unpack(version, folder / version)

    def gcc(version, cpu, options, *files):
        command = f"arm-none-eabi-gcc -mthumb -mfloat-abi=hard {options}".split()
        command += PROCESSORS[cpu][0].split()
        for part in ("Include", "PrivateInclude", "Source/FilteringFunctions"):
            command += ["-isystem", source(version) / part]
        command += ["-I", SUPPORT, "-I.", "-flax-vector-conversions", *files]
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr

    @cache
    def harness(cpu):
        gcc(NEW, cpu, f"-O1 {STRICT} -c -o {cpu}.o", SUPPORT / "harness.c")
        return f"{cpu}.o"

    @cache
    def make(name):
        version, cpu, options = BUILDS[name]
        program = folder / f"program{list(BUILDS).index(name)}"
        options += " -O2 -nostartfiles -Wl,-Ttext=0x20000,--section-start=.vectors=0"
        gcc(version, cpu, options, "kernels.c", harness(cpu), "-o", program)
        return [*PROCESSORS[cpu][1].split(), program]

    return make


class Job(NamedTuple):
    """A reset of one export, then a call for each count, with memory laid out as harness.c says."""

    description: str
    x: np.ndarray
    counts: list[int]
    side: int = 0
    in_place: bool = False


def emulate(command, exports, jobs):
    """The output of each job."""
    folder, given = command[-1].parent, []
    for description, x, counts, side, in_place in jobs:
        given.append(
            np.array([list(exports).index(description), side, in_place, len(counts)], "<u4")
        )
        for block in np.split(x, np.cumsum(counts)[:-1]):
            given += [np.array(len(block), "<u4"), block]
    (folder / "jobs").write_bytes(b"".join(part.tobytes() for part in given))
    (folder / "results").write_bytes(b"")
    done = subprocess.run(command, capture_output=True, text=True, cwd=folder, timeout=300)
    outputs, complaint = [], done.stderr.strip().rpartition("\n")[2]
    with (folder / "results").open("rb") as results:
        for job in jobs:
            outputs.append(np.frombuffer(results.read(job.x.nbytes), job.x.dtype))
            assert len(outputs[-1]) == len(job.x), f"{job.description}: {complaint}"
    assert done.returncode == 0, done.stderr
    return outputs


@pytest.mark.parametrize("name", BUILDS)
def test_any_count_gives_the_models_samples_and_touches_nothing_else(
    build, exports, hard_signal, rng, name
):
    jobs, expected = [], {}
    for description, tables in exports.items():
        is_float = tables.coefficients.dtype == np.float32
        words = np.resize(hard_signal(32 if description.startswith("q31") else 16), sum(COUNTS))
        x = (words / 32768 if is_float else words).astype(tables.coefficients.dtype)
        expected[description] = tables.model.apply(x) if is_float else tables.model.run(x)
        for side, in_place in itertools.product((0, 1), (False, True)):
            jobs.append(Job(description, x, rng.permutation(COUNTS), side, in_place))
    wrong = {}
    for job, y in zip(jobs, emulate(build(name), exports, jobs), strict=True):
        right = expected[job.description]
        allowed = 1e-5 * np.abs(right).max() if y.dtype == np.float32 else 0
        allowed *= "unfused" not in name
        if not (error := np.abs(y - right).max()) <= allowed:
            wrong[job.description] = error
    assert wrong == {}


def test_a_float_fir_filter_forgets_a_sample_that_is_not_finite(build, exports):
    """The Helium kernel multiplies stale words by its padding, and NaN times 0 is NaN."""
    counts = [40, *[1] * 300]
    x = np.where(np.arange(sum(counts)) < 40, np.nan, 1).astype(np.float32)
    jobs = [Job(key, x, counts) for key, tables in exports.items() if isinstance(tables.model, FIR)]
    for job, y in zip(jobs, emulate(build("Helium"), exports, jobs), strict=True):
        taps = exports[job.description].model.taps
        assert np.allclose(y[39 + len(taps) :], taps.sum(), atol=1e-4), job.description
