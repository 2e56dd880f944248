"""Plausible wrong answers to chapter 1's exercises, and what must be said of each."""

from fdlib import Spec, design


def mask(stopband):
    return Spec.lowpass(1000, stopband, ripple_db=1, attenuation_db=50, fs=8000)


def cases():
    yield "1.1", [[1, 2, 3, 4]], "has not ended"
    yield "1.1", [[-1, -2, -3, -4, 10]], "h backwards"
    yield "1.1", [[2, 3, 4]], "the middle outputs"
    yield "1.2", [[0.125] * 8, 2000], "all zero but two"
    yield "1.2", [[1, 0, 0, 0, 1], 3000], "The gain at 0 Hz is 2"
    yield "1.2", [[0.5, 0, 0, 0.5], 3000], "are 3 apart"
    yield "1.2", [[0.5, *[0] * 11, 0.5], 3000], "two closer samples"
    yield "1.2", [[0.5, 0, 0, 0, 0.5], 1000], "the whistle itself"
    yield "1.2", [[0.5, 0, 0, 0, 0.5], 2000], "a whole period apart"
    yield "1.2", [[0.5, 0, 0, 0, 0.5], 0.375], "cycles per sample"
    yield "1.3", [0.4, [1, 1, 1], 0.95], "a constant input"
    yield "1.3", [0.95, [1, 1, 1], 0.95], "Other inputs do better"
    yield "1.3", [1.2, [1, 1, -1], 0.95], "the newest sample"
    yield "1.3", [1.2, [-1, 1, 1], 1.2], "No tone has those signs"
    yield "1.4", [0.5], "only if they are symmetric"
    yield "1.4", [-6.28], "divides the slope by 2π"
    yield "1.4", [1], "a minus sign"
    sharp = design(mask(1050), "elliptic")
    yield "1.5", [design(mask(1400), "equiripple"), sharp], "In fir_filter: The stop band"
    yield "1.5", [sharp, sharp], "for an FIR filter"
    yield "1.6", [0.0593, 0.00501, 0.944], "only its top half"
    yield "1.6", [0.0559, 0.00501, 0.944], "This one is centred"
    yield "1.6", [0.0288, 2.51e-5, 0.944], "its square"
    yield "1.6", [0.0288, 0.00501, 0.891], "its square"
    yield "1.6", [0.0288, 0.00501, 0.971], "This one hangs from 1"
    yield "1.7", [1.104, 21], "Multiply by K"
    yield "1.7", [0.091, 21], "goes below"
    yield "1.7", [0.110, 5], "number of samples"
