import os
import shutil
import subprocess

import numpy as np
import pytest
from scipy import signal

from fdlib import FIR, IIR


@pytest.fixture
def rng():
    return np.random.default_rng(5)


@pytest.fixture
def hard_signal(rng):
    """Noise, both extremes held and alternating, a fading ramp and silence, for any word length."""

    def make(bits=16, count=200):
        top = 2 ** (bits - 1)
        extremes = np.array([-top, top - 1])
        return np.concatenate([
            rng.integers(-top, top, count), np.repeat(extremes, 40), np.tile(extremes, 20),
            rng.choice(extremes, 60), -top >> np.arange(bits), np.zeros(30, int),
        ])  # fmt: skip

    return make


@pytest.fixture
def lowpass():
    return FIR(signal.remez(21, [0, 0.33, 0.37, 0.5], [1, 0]))


@pytest.fixture
def elliptic():
    return IIR(*signal.ellip(5, 0.5, 40, 0.4, output="zpk"))


@pytest.fixture
def compile_and_run(tmp_path):
    """Build C files with every warning an error and undefined behaviour fatal, and run them."""
    compiler = shutil.which("gcc") or shutil.which("cc")
    if compiler is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("no C compiler")

    def run(files, given=b"", more=""):
        for name, text in files.items():
            (tmp_path / name).write_text(text)
        flags = "-std=c99 -Wall -Wextra -Werror -pedantic -Wconversion -Wshadow"
        flags += " -fsanitize=undefined -fno-sanitize-recover=all -o program " + more
        sources = [name for name in files if name.endswith(".c")]
        for command in ([compiler, *flags.split(), *sources], [tmp_path / "program"]):
            done = subprocess.run(command, cwd=tmp_path, input=given, capture_output=True)
            assert (done.returncode, done.stderr.decode()) == (0, "")
        return done.stdout

    return run
