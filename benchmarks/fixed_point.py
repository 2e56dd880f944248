"""The bit-true simulator beside the same loops in fxpmath, and the time that `realize` takes."""

from functools import partial

import numpy as np
from fxpmath import Fxp
from scipy import signal

from fdlib import FIR, IIR, fixed
from fdlib.fixed.choose import _survey

from .timing import in_turn, median_seconds, print_table, verdict

WORD = {"signed": True, "n_word": 16, "n_frac": 15, "rounding": "floor", "overflow": "saturate"}
PEER_SAMPLES = 300


def fxpmath_loop(realization, samples):
    """A cascade of direct sections: per sample and section, one exact dot product and a store."""
    x = Fxp(samples, raw=True, **WORD)
    for node in realization.nodes:
        words = [term.coefficient for term in node.terms]
        weights = Fxp(words, signed=True, n_word=16, n_frac=node.shift, raw=True)
        lead = max(term.delay for term in node.terms)
        past = Fxp(np.pad(x.val, (lead, 0)), raw=True, **WORD)
        y = Fxp(np.zeros(len(samples) + lead), **WORD)
        lags = np.array([lead - term.delay for term in node.terms])
        own = np.array([term.source == node.name for term in node.terms])
        operands = Fxp(np.zeros(len(words)), **WORD)
        for n in range(len(samples)):
            operands.set_val(np.where(own, y.val[n + lags], past.val[n + lags]), raw=True)
            y[n + lead] = weights.dot(operands)
        x = y[lead:]
    return x.val


def main():
    x = np.random.default_rng(0).integers(-32768, 32768, 2_000_000)
    q15 = {"rounding": "truncate", "binary_point": "shared", "fraction_bits": 15}
    fir = FIR(signal.firwin(101, 0.31))
    iir = IIR(*signal.ellip(4, 0.5, 32, 0.5, output="zpk"))
    speeds, growth = [], []
    for name, r, target in [
        ("direct FIR, length 101", fixed.realize(fir, **q15), 5e6),
        ("cascade, order 4", fixed.realize(iir, section="direct1", **q15), 3e5),
    ]:
        few = x[:PEER_SAMPLES]
        same = np.array_equal(fxpmath_loop(r, few), r.run(few))
        peer = len(few) / median_seconds(partial(fxpmath_loop, r, few))
        short, long = in_turn(partial(r.run, x[: len(x) // 10]), partial(r.run, x), repeats=7)
        rate = len(x) / long
        speeds.append([
            name, f"{rate:,.0f}", f"{peer:,.0f}", f"{rate / peer:,.0f}", "yes" if same else "no",
            f"{target:,.0f}", verdict(same and rate >= target),
        ])  # fmt: skip
        growth.append([name, f"{long / short:.1f}", "7 to 13", verdict(7 <= long / short <= 13)])
    header = ["16 bits", "samples/s", "fxpmath", "ratio", "same output", "target", "result"]
    print_table(header, speeds)
    print_table(["2,000,000 samples against 200,000", "time ratio", "target", "result"], growth)

    def afresh(f):
        _survey.cache_clear()
        return fixed.realize(f)

    filters = {
        "FIR, length 101": fir,
        "elliptic, order 4": iir,
        "elliptic, order 29": IIR(*signal.ellip(29, 0.1, 300, 0.09, output="zpk")),
        "band-pass, 49-51 Hz at 44 kHz": IIR(
            *signal.butter(5, [49, 51], "bandpass", fs=44000, output="zpk")
        ),
    }
    rows = [
        [
            name,
            *(f"{1000 * median_seconds(partial(g, f), 0.3):.1f}" for g in (afresh, fixed.realize)),
        ]
        for name, f in filters.items()
    ]
    print_table(["realize", "first call (ms)", "same filter again (ms)"], rows)


if __name__ == "__main__":
    main()
