"""Plausible wrong answers to chapter 8's exercises, and what must be said of each."""

import numpy as np
from scipy import signal

from fdlib import Spec, design, fixed, iir

FEEDBACK = [2**14, -24569, 13897], [2**14, -25474, 10638]
PULSE = signal.unit_impulse(500)


def wrap(v):
    return (v + 32768) % 65536 - 32768


def clip(v):
    return min(max(v, -32768), 32767)


def step(sign=-1, early=False, aligned=True, half=1, limit=clip):
    def one_sample(x, u1, u2, b, a, F):
        def word(total):
            return limit((total + half * 2 ** (F - 1)) // 2**F)

        unit = 2**F if aligned else 1
        y = word(b[0] * x + u2 * unit)
        new = word(b[2] * x + sign * a[1] * y)
        return y, new, word(b[1] * x + sign * a[0] * y + (new if early else u1) * unit)

    return one_sample


def smoother(feedback=0, bits=0, finish=round):
    """With error feedback of some weight, or a state some bits longer."""

    def smooth(x):
        outputs, state, dropped = [], 0, 0
        for sample in x:
            total = 63 * state + (sample << bits) + feedback * dropped
            state = (total + 32) >> 6
            dropped = total - 64 * state
            outputs.append(finish(state / 2**bits))
        return outputs

    return smooth


def in_floats(x):
    outputs, y = [], 0
    for sample in x:
        y += (sample - y) / 64
        outputs.append(round(y))
    return outputs


def numerator(k, norm):
    """That of section k, scaled by a norm measured from the section's own input."""
    size = int(1 / norm(signal.lfilter([1, 2, 1], FEEDBACK[k], PULSE)))
    return [size, 2 * size, size]


def l1(h):
    return abs(h).sum()


def cases():
    words = [1106, 2210, 1106, -18727, 6763]
    yield "8.1", [15, words], "Look at a₁"
    yield "8.1", [14, [1105, 2210, 1105, -18726, 6763]], "drop the fraction"
    yield "8.1", [14, [1106, 2210, 1106, 18727, -6763]], "their own signs"

    yield "8.2", [lambda S, F: wrap(S >> F)], "truncates"
    yield "8.2", [lambda S, F: wrap(round(S / 2**F))], "even neighbour"
    yield "8.2", [lambda S, F: clip((S + 2 ** (F - 1)) >> F)], "saturates"
    yield "8.2", [lambda S, F: (S + 2 ** (F - 1)) >> F & 0xFFFF], "never negative"
    yield "8.2", [lambda S, F: (S + 2 ** (F - 1)) >> F], "limit it"

    yield "8.3", [step(sign=1)], "are subtracted"
    yield "8.3", [step(early=True)], "one sample ago"
    yield "8.3", [step(aligned=False)], "Shift the word left"
    yield "8.3", [step(half=0)], "truncates"
    yield "8.3", [step(limit=int)], "limit it"

    yield "8.4", [[-1.3, 0.98, -0.4]], "Only the last"
    yield "8.4", [[-0.490, 0.46, -0.4]], "Divide by"
    yield "8.4", [[-0.4, 0.548, -0.698]], "reverse order"

    signs = np.sign(signal.lfilter([1, 1.621784, 1], [1, -0.40307, 0.23327], PULSE[:30]))
    yield "8.5", [signs], "backwards"
    yield "8.5", [signs[4::-1]], "more of the impulse response"
    yield "8.5", [np.sin(0.77 * np.arange(100))], "every term"
    yield "8.5", [[6]], "within ±1"

    yield "8.6", [[0.25, 0.0833, 0.417]], "round the poles"
    yield "8.6", [[12.1, 4.05, 20.2]], "Q²/12"
    yield "8.6", [[1.01, 0.581, 1.30]], "rms"

    first, second = numerator(0, l1), numerator(1, l1)
    yield "8.7", [[1428, 2856, 1428], [387, 774, 387]], "Section 1 can still overflow"
    yield "8.7", [numerator(0, lambda h: abs(np.fft.rfft(h, 8192)).max()), second], "steady tones"
    yield "8.7", [numerator(0, np.linalg.norm), second], "quiet noise"
    yield "8.7", [[310, 620, 310], second], "Round the words down"
    yield "8.7", [first, second], "from the filter's input"
    yield "8.7", [first, [2000, 4000, 2000]], "Section 2 can still overflow"
    yield "8.7", [[100, 200, 100], second], "Section 1 is safe, but"
    yield "8.7", [[300, 300, 300], second], "zeros will move"
    yield "8.7", [[0.02, 0.04, 0.02], second], "whole numbers"

    yield "8.8", [1000, smoother(1)], "Exact arithmetic"
    yield "8.8", [937, smoother(1)], "truncation"
    yield "8.8", [968, smoother(1)], "a tie goes upwards"
    yield "8.8", [31, smoother(1)], "how far short"
    yield "8.8", [969, smoother()], "still there"
    yield "8.8", [969, smoother(-1)], "not subtracted"
    yield "8.8", [969, smoother(bits=8, finish=float)], "whole numbers"
    yield "8.8", [969, smoother(bits=8, finish=int)], "still 999"
    yield "8.8", [969, in_floats], "y is in floating point"

    yield "8.9", [0.294], "by 2"
    yield "8.9", [0.417], "mirror image"
    yield "8.10", [0.13], "recovers"
    yield "8.10", [0.23], "starts sooner"

    spec = Spec.lowpass(0.25, 0.3, ripple_db=0.5, attenuation_db=32)
    tight = iir.from_spec(spec, "elliptic", surplus="stopband")
    roomy = iir.from_spec(spec, "elliptic", order=5)
    yield "8.11", [roomy], "in fixed point"
    yield "8.11", [fixed.realize(roomy, bits=12)], "take 12 bits"
    yield "8.11", [fixed.realize(tight, coefficient_bits=7, structure="cascade")], "pass band"

    yield "8.12", [0.00447, 5], "Divide by it"
    yield "8.12", [10, 5], "below the axis"

    gentle = iir.butterworth(2, 0.05, kind="highpass", fs=360)
    direct = {"section": "direct1", "scaling": "none", "check_dead_band": False}
    yield "8.13", [fixed.realize(gentle, gain=1, check_dead_band=False)], "at most 7"
    yield "8.13", [fixed.realize(gentle, coefficient_bits=32, **direct)], "the signals"
    short = fixed.realize(gentle, coefficient_bits=24, error_feedback=True, **direct)
    yield "8.13", [short], "its coefficients"

    yield "8.14", [2.24, -26.6], "quadrant"
    yield "8.14", [2.24, 2.678], "radians"

    yield "8.15", [[-11, 4]], "pass band varies"
    yield "8.15", [[-12, 4]], "unstable"
    yield "8.15", [[8, -10, 4]], "two words"
    sharper = Spec.lowpass(0.08, 0.125, ripple_db=0.5, attenuation_db=50)
    found, plain = design(sharper, "elliptic", bits="fewest"), design(sharper, "elliptic")
    quiet = {"bits": 12, "check_dead_band": False}
    yield "8.16", [fixed.realize(found, **quiet)], "round-off noise"
    yield "8.16", [fixed.realize(found, bits=15, check_dead_band=False)], "have 15 bits"
    yield "8.16", [fixed.realize(plain, error_feedback=True, **quiet)], "coefficients take"
    yield "8.16", [fixed.realize(found, scaling="none", **quiet)], "overflows"
