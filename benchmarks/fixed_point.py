"""The bit-true simulator beside the same loops in fxpmath, and what a dead band costs to find."""

import time
import warnings
from functools import partial

import numpy as np
from fxpmath import Fxp
from scipy import signal

import fdlib
from fdlib import FIR, IIR, fixed
from fdlib.fixed import choose

from .timing import in_turn, print_table, verdict

WORD = {"signed": True, "n_word": 16, "n_frac": 15, "rounding": "floor", "overflow": "saturate"}
PEER_SAMPLES, REPEATS = 300, 5
SPECS = {
    "low-pass": ("lowpass", 1000, 1400, 1, 50, 8000),
    "telephone band": ("bandpass", (300, 3400), (150, 3700), 1, 40, 8000),
}
least_times = partial(in_turn, repeats=REPEATS, clock=time.process_time)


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


def simulating():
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
        theirs, ours, short, long = least_times(
            partial(fxpmath_loop, r, few), *(partial(r.run, v) for v in (few, x[:200_000], x))
        )
        rate = len(x) / long
        speeds.append([
            name, *(f"{len(few) / seconds:,.0f}" for seconds in (theirs, ours)),
            f"{theirs / ours:,.0f}", "yes" if same else "no",
            f"{rate:,.0f}", f"{target:,.0f}", verdict(same and rate >= target),
        ])  # fmt: skip
        growth.append([name, f"{long / short:.1f}", "7 to 13", verdict(7 <= long / short <= 13)])
    print(
        f"Samples a second at 16 bits: both on the same {PEER_SAMPLES}, then ours on {len(x):,}\n"
    )
    header = ["filter", "fxpmath", "ours", "ratio", "same output", "ours, long", "target", "result"]
    print_table(header, speeds)
    print_table(["2,000,000 samples against 200,000", "time ratio", "target", "result"], growth)


def searching():
    def afresh(function, *args, **options):
        choose._survey.cache_clear()
        function(*args, **options)

    rows = []
    for name, figures in SPECS.items():
        spec = fdlib.Spec(*figures)
        for method in ("equiripple", "elliptic", "butterworth"):
            f = fdlib.design(spec.tightened(0.5), method)
            for call in ((fixed.realize, f), (fixed.fewest_bits, f, spec)):
                both = [partial(afresh, *call, check_dead_band=check) for check in (True, False)]
                times = [f"{1000 * seconds:.1f}" for seconds in least_times(*both, repeats=3)]
                rows.append([name, f"`{call[0].__name__}`, {method}", *times])
    print_table(["specification", "call", "ms", "with `check_dead_band=False`"], rows)


def main():
    simulating()
    with warnings.catch_warnings(action="ignore"):
        searching()


if __name__ == "__main__":
    main()
