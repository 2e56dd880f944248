"""The checks of chapter 8's problems, and what its exercises share with them."""

import math
from itertools import count

import numpy as np

from .... import arguments
from ....comparison import referred_noise_db
from ....filters import IIR
from ....fixed import Realization
from ....fixed.analysis import dead_band
from ....spec import Spec
from .. import Draw, Praise, Wrong, number, numbers, problem
from ..filters import budget, meets
from ..seeds import ranges
from ..words import TOO_WEAK, as_words, norms


def as_realization(answer: object) -> Realization:
    """The answer, if it is a filter in fixed point."""
    if not isinstance(answer, Realization):
        raise Wrong("Give a filter in fixed point: what fixed.realize or fewest_bits returns.")
    return answer


def _section(draw: Draw) -> tuple[object, ...]:
    a1, a2 = draw.between(-1.3, -0.5, 0.01), draw.between(0.6, 0.9, 0.01)
    return draw.between(-1.9, 0.5, 0.01), a1, a2


@problem("8A", _section)
def by_hand(
    divisor: object, five_words: object, noise: object, *, b1: float, a1: float, a2: float
) -> Praise:
    tops = [1, b1, 1], [1 - a2, a1 - a2 * b1], [b1 - a1, 1 - a2]  # equations 8.34 and 8.35
    nodes = [norms(IIR.from_polynomials(top, [1, a1, a2])) for top in tops]
    largest = max(node["l1"] for node in nodes)
    slips = {TOO_WEAK[name]: max(node[name] for node in nodes) for name in ("peak", "l2")}
    number(divisor, largest, "the divisor", relative=1e-3, slips=slips)
    words = np.array([1 / largest, b1 / largest, 1 / largest, a1, a2]) * 2**14
    all_five = words / [1, 1, 1, largest, largest]
    mistakes = {"Scale the numerator only. Dividing a₁ and a₂ would move the poles.": all_five}
    given = as_words(five_words, 16)
    numbers(given, words, "the words", within=0.5, relative=1e-3, slips=mistakes)
    numbers(given[3:], words[3:].round(), "the two feedback words")
    power = 3 * norms(IIR.from_polynomials([1], [1, a1, a2]))["l2"] ** 2 / 12
    guesses = {
        "That is the noise of one rounding. How many has this structure?": math.sqrt(power / 3),
        "That is the power. Give its square root, the rms value.": power,
    }
    number(noise, math.sqrt(power), "the noise", relative=0.005, slips=guesses)
    return "Right: the section is scaled, rounded, and its noise known before it runs."


@problem("8B", ranges(frequency=(80, 900, 0.5), tolerance=(0.02, 0.1, 0.01)))
def oscillator(bits: object, word: object, *, frequency: float, tolerance: float) -> Praise:
    turn = 2 * math.pi / 48_000  # radians per sample, for each hertz

    def pitch(value: int, length: int) -> float:
        return math.acos(value / 2 ** (length - 1)) / turn

    length = arguments.integer("bits", bits, at_least=2, at_most=52)
    full = 2 ** (length - 1)
    value = arguments.integer(
        "word", as_words(word, length, "word")[()], at_least=-full, at_most=full - 1
    )
    rings = f"rings at {pitch(value, length):.3f} Hz"
    if abs(pitch(value, length) - frequency) > tolerance:
        raise Wrong(f"That word {rings}, which is not within {tolerance} Hz of {frequency} Hz.")
    least = next(
        B
        for B in count(2)
        for nearby in (math.floor, math.ceil)
        if abs(pitch(nearby(math.cos(turn * frequency) * 2 ** (B - 1)), B) - frequency) <= tolerance
    )
    if length > least:
        raise Wrong("That is in tune, but a shorter word is too. Rounding may be lucky: try each.")
    return f"Right: it {rings}, and no shorter word is in tune."


def _narrow(draw: Draw) -> tuple[object, ...]:
    fs = draw.choice((16_000, 22_050, 24_000, 32_000, 44_100, 48_000))
    edge = draw.between(fs // 125, fs // 55)
    return fs, edge, round(1.4 * edge), draw.between(48, 60)


@problem("8C", _narrow)
def narrow_filter(
    my_realization: object, *, fs: float, passband: float, stopband: float, attenuation: float
) -> Praise:
    r = as_realization(my_realization)
    if r.bits != 16:
        raise Wrong(f"The input and the output must be 16-bit words, and yours have {r.bits} bits.")
    spec = Spec.lowpass(passband, stopband, ripple_db=1, attenuation_db=attenuation, fs=fs)
    _, *panels = meets(r, spec, kind="iir")
    budget(r.multiplies, 15, "This meets the mask, but takes {} multiplies")
    node, gain = max(r.norms("peak").items(), key=lambda item: item[1])
    budget(0.9 * gain, 1, f"A tone at 90% would drive node {node} to {{}} times its range")
    noise, advice = referred_noise_db(r), "Poles near z = 1 amplify every rounding error."
    budget(noise, -85, "The round-off noise is {} dB", advice=advice)
    if dead_band.ceiling(r) > 4:  # this bound is quick, and the search below is slow
        budget(r.dead_band, 4, "A constant input can leave the output {} steps out")
    return f"All is met, with {r.multiplies} multiplies and {noise:.1f} dB of noise.", *panels
