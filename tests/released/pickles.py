"""Write pickles of one version's objects, with what that version computes from them.

    PYTHONPATH=<a checkout of that version> python pickles.py <commit>.xz

Each object is pickled twice: new, and after use has filled its caches.
"""

import lzma
import pickle
import sys
from pathlib import Path

import numpy as np

from fdlib import FIR, IIR, Band, DesignError, DesignWarning, Spec, design, export, fir, fixed, iir
from fdlib.book import Scene, views

AT = np.linspace(0, 0.5, 9)
WORDS = (np.arange(48) ** 2 * 7919) % 20001 - 10000
SPEC = Spec.lowpass(800, 1600, ripple_db=1, attenuation_db=30, fs=8000)
BANDS = [Band(0, 0.15, 1), Band(0.3, 0.5, 0, weight=(1, 2))]


def filters():
    low = iir.elliptic(3, 0.15, ripple_db=1, attenuation_db=30)
    yield from (FIR([1, 2, -3], fs=48000), low, IIR([], [0.5] * 4, 1, gain_exponent=-1010))
    yield IIR.from_sos([[1, 2, 1, 2, -1, 0.5], [3, 1, 0, 1, 0.25, 0]])
    yield IIR.from_polynomials([1, 1], [1, -0.5, 0.25])
    for method in ("kaiser", "equiripple", "minimum_phase", "chebyshev"):
        yield design(SPEC, method)
    for method in (fir.least_squares, fir.linear_program, fir.lawson):
        yield method(9, BANDS)
    yield fir.complex_chebyshev(9, BANDS, delay=3)
    yield fixed.optimal_taps(fir.remez(9, BANDS), BANDS, bits=6)
    yield iir.prony((3, 3), low.impulse_response(20))
    yield iir.equalize_delay(2, low, (0, 0.1))


def realizations():
    taps, low = fir.remez(9, BANDS), iir.elliptic(3, 0.15, ripple_db=1, attenuation_db=30)
    for structure in ("direct", "folded", "cascade"):
        yield fixed.realize(taps, bits=12, structure=structure)
    for structure in ("auto", "parallel", "direct2", "coupled", "state_space", "lattice", "wave"):
        yield fixed.realize(low, structure=structure)
    yield fixed.realize(low, bits=24, rounding="truncate", overflow="wrap", state_bits=32)


def others():
    low = iir.butterworth(2, 0.1)
    yield from (SPEC, iir.butterworth_prototype(3), DesignError("too long"), DesignWarning("odd"))
    yield Scene(views.magnitude(low, points=9), views.taps(low), readouts={"order": 2})
    yield from (export.c(low), export.cmsis(low), export.tms32010(low))


def behaviour(thing):
    """Plain numbers that show an object at work."""
    if isinstance(thing, FIR | IIR):
        found = [thing.response(AT * thing.fs), thing.apply(WORDS), np.sort(abs(thing.zeros))]
        found += [thing.sos] if isinstance(thing, IIR) else []
    elif isinstance(thing, fixed.Realization):
        words = WORDS >> max(16 - thing.bits, 0)
        found = [thing.run(words), thing.quantized.response(AT), thing.noise.db, thing.multiplies]
    elif isinstance(thing, fixed.Simulation):
        found = [thing.run(WORDS)]
    elif isinstance(thing, Exception):
        found = [[ord(letter) for letter in str(thing)]]
    elif isinstance(thing, Scene):
        found = [series.y for panel in thing.panels for series in panel.series[-1:]]
    elif isinstance(thing, export.Export):
        found = [list(thing.code.encode()), thing.model.run(WORDS)]
    elif isinstance(thing, Spec):
        found = [thing.mask(), thing.check(FIR([0.5, 0.5], fs=thing.fs)).ripple_db]
    else:
        found = [thing.response(AT), thing.step_response(AT)]
    return [np.asarray(values).tolist() for values in found]


if __name__ == "__main__":
    halfway = fixed.realize(iir.butterworth(2, 0.1)).start()
    halfway.run(WORDS)
    records = []
    for thing in (*filters(), *realizations(), halfway, *others()):
        for _ in range(2):
            records.append((type(thing).__name__, pickle.dumps(thing), behaviour(thing)))
    Path(sys.argv[1]).write_bytes(lzma.compress(pickle.dumps(records)))
