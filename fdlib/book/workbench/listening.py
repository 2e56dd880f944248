"""A sound before and after the filter."""

import contextlib

import numpy as np

from ... import fixed
from ...arguments import Floats
from ...errors import DesignError
from ..sound import sounds
from .model import Bench

PLAYABLE = (3000, 96_000)  # Hz
HEARD = 10  # seconds
BLOCK = 20_000


def tune(bench: Bench) -> tuple[Floats, float]:
    """An input, with a row for each channel, and the rate at which to play it."""
    rate = playable(bench.design.filter.fs)
    x = sounds.melody(fs=rate, harmonics=12) + 0.1 * sounds.noise(fs=rate)
    return 0.9 / np.abs(x).max() * x[None], rate


def playable(fs: float) -> float:
    """This rate if a browser can play it, or else one that it can."""
    return fs if PLAYABLE[0] <= fs <= PLAYABLE[1] else sounds.RATE


def filtered(bench: Bench, x: Floats) -> Floats:
    """The output in floating point."""
    if not bench.design.filter.is_stable:
        raise DesignError("the filter is unstable, so its output would grow without bound")
    return bench.design.filter.apply(x, axis=-1)


def simulated(bench: Bench, x: Floats) -> Floats:
    """The output in fixed point, scaled back up to the gain of the design."""
    realization = bench.realization
    word, y = fixed.Format(realization.bits), np.empty(x.shape)
    for channel, samples in enumerate(x):
        simulation = realization.start()
        for start in range(0, len(samples), BLOCK):
            done = (channel * len(samples) + start) / x.size
            bench.watch.report(f"Simulating in {word.bits} bits: {done:.0%}")
            block = word.to_integers(samples[start : start + BLOCK])
            y[channel, start : start + BLOCK] = word.to_reals(simulation.run(block))
    return y / realization.gain


def clips(bench: Bench, whole: Floats, fs: float) -> tuple[dict[str, Floats], float, str]:
    """The start of a signal in one channel, before and after; its rate; and a note on it."""
    rate = playable(fs)
    x = whole[:, : round(HEARD * rate)].mean(axis=0, keepdims=True)
    made = {"Before": x[0], "Designed": filtered(bench, x)[0]}
    with contextlib.suppress(DesignError):  # the reason is shown with the design
        made[f"{bench.realization.bits} bits"] = simulated(bench, x)[0]
    notes = {
        f"Played as if the sampling rate were {rate:g} Hz.": rate != bench.design.filter.fs,
        f"These are the first {HEARD} seconds.": x.shape[1] < whole.shape[1],
        "The channels are mixed here, and kept apart in the downloads.": len(whole) > 1,
    }
    return made, rate, " ".join(note for note, true in notes.items() if true)
