"""Minimum phase against SciPy, and complex design against one dense LP."""

import time
import warnings
from functools import partial

import numpy as np
from scipy import signal
from scipy.optimize import linprog

import fdlib
from fdlib import FIR, Band, fir
from fdlib.arguments import decibels

from .timing import median_seconds, print_table, verdict

BANDPASS = [Band(0, 0.1, 0, 10), Band(0.15, 0.28, 1), Band(0.33, 0.5, 0, 10)]
LOWPASS = [Band(0, 0.1, 1), Band(0.115, 0.5, 0, 10)]
LONG_SPECS = [  # kind, pass band, stop band, ripple and attenuation in dB
    ("lowpass", 0.1, 0.105, 0.1, 70),
    ("highpass", 0.302, 0.3, 1, 40),
    ("lowpass", 0.2, 0.206, 0.01, 110),
    ("bandpass", (0.1, 0.2), (0.095, 0.205), 0.1, 80),
    ("bandpass", (0.1, 0.2), (0.095, 0.21), 0.1, 70),
    ("bandstop", (0.1, 0.3), (0.1035, 0.285), 0.5, 60),
    ("lowpass", 0.1, 0.1025, 0.1, 80),
]


def factorization() -> None:
    """Every method gets the same lifted prototype, of length 649."""
    bands = [Band(0, 0.13, 1), Band(0.14, 0.5, 0, 10)]
    prototype = fir.minimum_phase(325, bands).prototype
    promise = decibels(prototype.gain_range(0.14)[1]) / 2
    methods = {"fir.spectral_factor": lambda: fir.spectral_factor(prototype).taps}
    for method in ("homomorphic", "hilbert"):
        for size, name in ((None, "default FFT"), (2**22, "FFT of 2^22")):
            call = partial(signal.minimum_phase, prototype.taps, method, size)
            methods[f"scipy.signal.minimum_phase, {method}, {name}"] = call

    at, rows = np.linspace(0, 0.13, 2000), []
    for name, call in methods.items():
        f = FIR(call())
        loss = decibels(f.gain_range(0.14)[1]) - promise
        passband = np.abs(np.abs(f.response(at)) - np.sqrt(prototype.amplitude(at))).max()
        seconds = median_seconds(call, 0.5)
        rows.append([name, f"{loss:z.5f}", f"{passband:.1e}", f"{1000 * seconds:.0f}"])
        rows[-1].append(verdict(abs(loss) <= 0.1))
    print(f"Factoring a low-pass of length 325 whose prototype promises {-promise:.2f} dB\n")
    print_table(["method", "dB lost", "pass-band error", "ms", "within 0.1 dB"], rows)
    seconds = median_seconds(lambda: fir.minimum_phase(325, bands))
    print(f"The whole design, prototype included, takes {1000 * seconds:.0f} ms.\n")


def shortest() -> None:
    """No peer makes this search, so it is timed alone."""
    rows = []
    for case in LONG_SPECS:
        start = time.process_time()
        length = fdlib.design(fdlib.Spec(*case), "minimum_phase").length
        name = "{}, pass {}, stop {}, {} and {} dB".format(*case)
        rows.append([name, length, f"{time.process_time() - start:.2f}"])
    print_table(["the shortest minimum-phase filter", "taps", "processor seconds"], rows)


def dense_programme(length: int, bands: list[Band], delay: float) -> float:
    """The polygon's size from one `linprog` call, on a grid of 8 points a tap against our 32."""
    blocks = []
    for band in bands:
        f = np.linspace(band.low, band.high, int(16 * length * (band.high - band.low)) + 2)
        waves = np.exp(-2j * np.pi * np.outer(f, np.append(np.arange(length), delay)))
        waves[:, -1] *= band.gain
        blocks += [(band.weight * waves * 1j ** (side / 4)).real for side in range(16)]
    rows = np.concatenate(blocks)
    constraints = np.column_stack([rows[:, :-1], -np.ones(len(rows))])
    return linprog(np.eye(length + 1)[-1], constraints, rows[:, -1], bounds=(None, None)).fun


def complex_chebyshev() -> None:
    rows = []
    for name, length, bands, delay, options, limit in [
        ("Example 4.2", 31, BANDPASS, 12, {}, 0.1),
        ("band-pass", 61, BANDPASS, 22, {}, None),
        ("Example 4.3", 31, BANDPASS, 12, {"delay_weight": 1}, None),
        ("low-pass", 201, LOWPASS, 80, {}, 10),
        ("low-pass", 201, LOWPASS, 40, {}, 10),
        ("low-pass, delay weight 1", 201, LOWPASS, 80, {"delay_weight": 1}, 10),
        ("band-pass", 201, BANDPASS, 80, {}, 10),
    ]:
        call = partial(fir.complex_chebyshev, length, bands, delay=delay, **options)
        size, seconds, peer = call().lower_bound, median_seconds(call, 0.3), ["", ""]
        if length < 100 and not options:
            start = time.perf_counter()
            theirs = dense_programme(length, bands, delay)
            peer = [f"{theirs:.4g}", f"{1000 * (time.perf_counter() - start):.0f}"]
        target = [f"{1000 * limit:.0f}", verdict(seconds <= limit)] if limit else ["", ""]
        rows.append([name, length, delay, f"{size:.4g}", f"{1000 * seconds:.0f}", *peer, *target])
    print("Complex Chebyshev design with 16 sides\n")
    header = ["case", "length", "delay", "polygon", "ms", "linprog polygon", "linprog ms"]
    print_table([*header, "target ms", "verdict"], rows)


def main() -> None:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)  # SciPy's, about rounding in the symmetry
        factorization()
    shortest()
    complex_chebyshev()


if __name__ == "__main__":
    main()
