"""The checks of chapter 8's exercises. Those of its problems are in `chapter8_homework`."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from .... import arguments, fixed
from ....filters import IIR
from ....fixed.formats import shift_right
from ....iir import butterworth
from ....spec import Spec
from ... import recordings, views
from .. import Praise, Wrong, exercise, function, method, number, numbers
from ..filters import as_stable, budget, meets
from ..words import as_taps, as_words, norms, scaling_advice, stored, storing_slips, worst_case
from .chapter8_homework import as_realization

WORD = fixed.Format(16)
FIRST = IIR.from_polynomials([1, 1.621783996, 1], [1, -0.4030702997, 0.2332661953])
DESIGN_EXAMPLE = Spec.lowpass(0.25, 0.3, ripple_db=0.5, attenuation_db=32)
ADDED = "The feedback terms are subtracted, and you add them."


@exercise("8.1")
def into_words(fraction_bits: object, five_words: object) -> Praise:
    values = np.array([0.0675, 0.1349, 0.0675, -1.1430, 0.4128])
    most = max(F for F in range(16) if abs(values).max() * 2**F < 2**15)
    slips = {"With so many fraction bits, a word stops at ±1. Look at a₁.": most + 1}
    number(fraction_bits, most, "F", slips=slips)
    words, cut = np.round(values * 2**most), np.trunc(values * 2**most)
    mistakes = {
        "Round to the nearest whole number; do not just drop the fraction.": cut,
        "Store a₁ and a₂ with their own signs: the program subtracts.": words * [1, 1, 1, -1, -1],
    }
    numbers(as_words(five_words, 16), words, "the words", slips=mistakes)
    return "Right. One large coefficient has cost all five a bit of precision."


@exercise("8.2")
def storing(store: object) -> Praise:
    cases = {
        "positive sums": [(61_740_000, 15), (45_000, 14), (7, 2), (0, 14)],
        "negative sums": [(-61_740_000, 15), (-45_000, 14), (-7, 2)],
        "ties": [(5, 1), (-5, 1), (3 << 13, 14), (-3 << 13, 14)],
        "the ends of the word": [(32767 << 14, 14), (-32768 << 14, 14)],
        "sums that overflow": [(65535, 1), (40_000 << 14, 14), (-32769 << 3, 3), (-(10**10), 14)],
    }
    function(store, partial(stored, overflow="wrap"), cases, slips=storing_slips(overflow="wrap"))
    return "Right to the last bit, for ties and overflows too."


def _transposed_step(
    x: int, u1: int, u2: int, b: Sequence[int], a: Sequence[int], F: int, *,
    sign: int = -1, early: bool = False, aligned: bool = True, **how: Any,
) -> tuple[int, int, int]:  # fmt: skip
    """One sample of a transposed section. Each keyword makes one mistake."""
    up = F if aligned else 0
    y = stored(b[0] * x + (u2 << up), F, **how)
    new_u1 = stored(b[2] * x + sign * a[1] * y, F, **how)
    new_u2 = stored(b[1] * x + sign * a[0] * y + ((new_u1 if early else u1) << up), F, **how)
    return y, new_u1, new_u2


@exercise("8.3")
def transposed(transposed_step: object) -> Praise:
    mild = (6174, 10013, 6174), (-13208, 7644), 15
    sharp = (4915, 8192, 3277), (-22938, 13107), 14
    cases = {
        "a section at rest": [(10000, 0, 0, *mild), (-777, 0, 0, *sharp)],
        "a section in motion": [(0, 1445, 3815, *mild), (-1234, 567, -8901, *sharp)],
        "ties": [(1, 0, 0, (1, 1, -3), (0, 0), 1), (-5, 2, 0, (1, 1, 1), (0, 0), 1)],
        "sums that overflow": [(30000, -30000, 30000, *sharp), (-32768, -30000, -20000, *sharp)],
    }
    slips = storing_slips() | {
        ADDED: {"sign": 1},
        "u₂ needs the u₁ of one sample ago, and you give it the new one.": {"early": True},
        "A product has F fraction bits and a stored word has none. Shift the word left before "
        "you add it.": {"aligned": False},
    }
    function(transposed_step, _transposed_step, cases, slips=slips)
    return "Right to the last bit: three sums, and three roundings."


@exercise("8.4")
def lattice(reflections: object) -> Praise:
    denominator = np.array([1, -1.3, 0.98, -0.4])

    def stepped_down(divide: bool) -> list[float]:
        found: list[float] = []
        A = denominator
        while len(A) > 1:
            found.insert(0, k := A[-1])
            A = (A - k * A[::-1])[:-1] / (1 - k**2 if divide else 1)
        return found

    slips = {
        "Only the last coefficient is a reflection coefficient. Undo that stage to find the "
        "next.": denominator[1:],
        "Divide by 1 − k² at each stage, so that A starts with 1 again.": stepped_down(False),
    }
    numbers(reflections, stepped_down(True), "the coefficients", within=2e-3, slips=slips)
    return "Right. All three are smaller than 1, so the filter is stable."


@exercise("8.5")
def reach_the_bound(my_input: object) -> Praise:
    x = arguments.vector("my_input", my_input, at_most=100_000)
    budget(abs(x).max(), 1, "The input must stay within ±1: its size reaches {}")
    y = FIRST.apply(x)
    panel, reached = views.signals({"input": x[-400:], "output": y[-400:]}), abs(y).max()
    if reached >= 5.3:
        return f"The output reaches {reached:.3f}, and no input can pass the l₁ norm.", panel
    signs, count = np.sign(FIRST.impulse_response(8)), min(len(x), 8)
    advice = "Make every term of the convolution sum as large as it can be."
    if count > 5 and abs(np.sign(x[:count]) @ signs[:count]) == count:
        advice = "Those are the right signs, but convolution runs through the input backwards."
    elif reached > 5:
        advice = "It is close: take in more of the impulse response."
    raise Wrong(f"The output reaches only {reached:.3f}. {advice}", panel)


@exercise("8.6")
def one_accumulator(powers: object) -> Praise:
    R, roundings = norms(IIR.from_polynomials([1], [1, -1.2, 0.72]))["l2"] ** 2, np.array([3, 1, 5])
    slips = {
        "Those are the roundings alone. Each error also goes round the poles.": roundings / 12,
        "One rounding has the variance Q²/12, not Q².": roundings * R,
        "Those are rms values. Give their squares, the powers.": np.sqrt(roundings * R / 12),
    }
    numbers(powers, roundings * R / 12, "the powers", relative=0.01, slips=slips)
    return "Right. The long accumulator is worth 7 dB to direct form I."


@exercise("8.7")
def mending(numerator_1: object, numerator_2: object) -> Praise:
    denominators = [2**14, -24569, 13897], [2**14, -25474, 10638]
    rows = []
    for k, (answer, a) in enumerate(zip((numerator_1, numerator_2), denominators, strict=True), 1):
        b = as_taps(answer, 16)
        if len(b) != 3 or not b.any():
            raise Wrong(f"Give numerator_{k} as three 16-bit whole numbers, not all zero.")
        if abs(b - b.sum() / 4 * np.array([1, 2, 1])).max() > 1:
            raise Wrong(f"Keep numerator_{k} in the proportion 1 : 2 : 1, or its zeros will move.")
        rows.append([*b, *a])
        _judge_scale(k, IIR.from_sos(rows), IIR.from_sos(rows[-1]))
    gain = abs(IIR.from_sos(rows).response(0))
    return f"Mended: both sections have room for any input. The gain at zero is now {gain:.2f}."


def _judge_scale(k: int, so_far: IIR, alone: IIR) -> None:
    """Raise `Wrong` unless the worst input nearly fills the output of section k."""
    worst = norms(so_far)["l1"]
    if worst > 1:
        advice = "Round the words down." if worst < 1.005 else scaling_advice(so_far, 0.02)
        raise Wrong(
            f"Section {k} can still overflow: the worst input drives it to {worst:.4f} times "
            f"full scale. {advice}".strip(),
            worst_case(needed=so_far.apply(np.sign(so_far.impulse_response(120)[::-1]))),
        )
    if worst < 0.95:
        own = k > 1 and abs(norms(alone)["l1"] - 1) < 0.02
        advice = " Measure from the filter's input, through the scaled first section." * own
        raise Wrong(f"Section {k} is safe, but can use only {worst:.0%} of its word.{advice}")


def _smoothed(x: Sequence[int], feedback: int, rounding: str = "round") -> list[int]:
    outputs, y, dropped = [], 0, 0
    for sample in x:
        total = 63 * y + sample + feedback * dropped
        y = shift_right(total, 6, rounding)
        dropped = total - 64 * y
        outputs.append(y)
    return outputs


@exercise("8.8")
def dead_band(stops_at: object, smooth: Any) -> Praise:
    step = [1000] * 1000
    stuck = _smoothed(step, 0)[-1]
    guesses = {
        "Exact arithmetic would get there. When does the correction round to nothing?": step[-1],
        "That is where truncation stops. This filter rounds.": _smoothed(step, 0, "truncate")[-1],
        "At that value the correction is exactly half a step, and a tie goes upwards.": stuck - 1,
        "That is how far short it stops. Give the output itself.": step[-1] - stuck,
    }
    number(stops_at, stuck, "the last output", slips=guesses)
    inputs = {
        "a step up": step,
        "a step down": [-3000] * 1000,
        "a small step": [7] * 1000,
        "a pulse": [30000] * 50 + [0] * 1200,
    }
    plain, doubled = (partial(_smoothed, feedback=sign) for sign in (0, -1))
    slips = {
        "The dead band is still there. Carry what each rounding drops into the next sum.": plain,
        "The dead band has grown. What was dropped must be added back, not subtracted.": doubled,
    }
    exact = IIR.from_polynomials([1], [64, -63]).apply
    function(smooth, exact, {kind: [(x,)] for kind, x in inputs.items()}, within=1.5, slips=slips)
    for kind, x in inputs.items():
        y = np.asarray(smooth(list(x)), complex).real
        if (y != y.round()).any():
            raise Wrong("The outputs must be whole numbers.")
        if (wrong := y[-100:][y[-100:] != x[-1]]).size:
            raise Wrong(f"Nearly: after {kind} to {x[-1]}, the output is still {wrong[-1]:.0f}.")
    method(smooth, (step[:9],), "Keep every value a whole number.", integers=True)
    curves = {"rounding alone": _smoothed(step, 0)[:500], "yours": smooth(list(step))[:500]}
    return "Cured: the output arrives, from above and from below.", views.signals(curves)


@exercise("8.9")
def overflow_cycle(cycle_size: object) -> Praise:
    a1, a2 = -1.5, 0.9
    slips = {
        "Wrapping changes a sum by 2, the whole range of the word.": 1 / (1 - a1 + a2),
        "There the sum just overflows. A cycle must wrap to the mirror image.": 1 / (a2 - a1),
    }
    number(cycle_size, 2 / (1 - a1 + a2), "the size", within=1e-3, slips=slips)
    return "Right. A longer word would leave the cycle just as large."


@exercise("8.10")
def saturation(least_amplitude: object) -> Praise:
    # The least amplitudes at which an abrupt tone never recovers, clips, and cannot fit.
    f = IIR.from_polynomials([1], [1, -1.75, 0.9])
    r = fixed.realize(f, structure="direct1", scaling="none", check_dead_band=False)
    tone, amplitudes = np.sin(2 * np.pi * 0.1 * np.arange(1000)), np.arange(1, 30) / 100
    linear = f.apply(tone)
    outputs = ((size, WORD.to_reals(r.run(WORD.to_integers(size * tone)))) for size in amplitudes)
    locks = next(size for size, y in outputs if abs(y - size * linear)[-100:].max() > 0.1)
    peaks = abs(linear).max(), abs(linear[-100:]).max()
    clips, too_large = (amplitudes[amplitudes * peak > 1][0] for peak in peaks)
    slips = {
        "At that amplitude the transient clips, but the section recovers.": clips,
        "There even the right output would overflow. The trouble starts sooner.": too_large,
    }
    number(least_amplitude, locks, "the amplitude", within=0.004, slips=slips)
    return "Right, although the output that it ought to give would fit the word with room to spare."


@exercise("8.11")
def buying_bits(my_realization: object) -> Praise:
    r = as_realization(my_realization)
    words = [term.coefficient for node in r.nodes for term in node.terms]
    bits = 1 + max((max(word, ~word).bit_length() for word in words), default=0)
    _, *panels = meets(r, DESIGN_EXAMPLE, kind="iir", at_most=5)
    advice = "Leave room for rounding in both bands."
    budget(bits, 7, "It meets the mask, but its coefficients take {} bits", *panels, advice=advice)
    return f"This meets the mask with {bits}-bit coefficients, {r.multiplies} multiplies.", *panels


@exercise("8.12")
def crowded_poles(in_direct_form: object, in_a_section: object) -> Praise:
    distances = abs(0.9 + 0.1j - np.array([0.9 - 0.1j, 0.8 + 0.1j, 0.8 - 0.1j]))
    slips = {
        "That is the product of the distances. Divide by it.": distances.prod(),
        "Count all three other poles, the two below the axis as well.": 1 / distances[1],
    }
    number(in_direct_form, 1 / distances.prod(), "the first answer", relative=0.005, slips=slips)
    number(in_a_section, 1 / distances[0], "the second answer", relative=0.005)
    return f"Right. In its own section the pole moves {1 / distances[1:].prod():.0f} times less."


@exercise("8.13")
def gentler_edge(my_realization: object) -> Praise:
    r, counts = as_realization(my_realization), np.round(200 * recordings.heartbeat().samples)
    if r.bits != 16 or r.multiplies > 7:
        raise Wrong(
            f"This has {r.bits}-bit samples and {r.multiplies} multiplies. The task is for "
            "16 bits and at most 7."
        )
    exact = butterworth(2, 0.05, kind="highpass", fs=360).apply(counts)
    if (error := abs(r.run(counts) / r.gain - exact).max()) > 2:
        moved = abs(r.quantized.apply(counts) - exact).max() > error / 2
        cause = "its coefficients" if moved else "rounding the signals"
        raise Wrong(f"The output is up to {error:.1f} steps out, mostly because of {cause}.")
    return f"On the heartbeat it stays within {error:.1f} steps, with {r.multiplies} multiplies."


@exercise("8.14")
def size_and_phase(my_rho: object, my_phi: object) -> Praise:
    h = IIR.from_polynomials([1, 0, 1], [1, -1, 0.5]).impulse_response(3)
    point = complex(h[1] - 2 * h[2], h[1])  # from h(1) and h(2), with poles at 0.5 ± 0.5j
    number(my_rho, abs(point), "the size", relative=0.005)
    phi = np.angle(point, deg=True)
    slips = {
        "The tangent alone loses the quadrant. Use the signs of both coordinates.": phi - 180,
        "That is in radians. Give degrees.": np.angle(point),
    }
    number(my_phi, phi, "the phase", relative=0.005, slips=slips)
    return f"Right. The quietest section gives its input and its output {phi / 2:.0f}° each."


@exercise("8.15")
def five_bits(my_pair: object) -> Praise:
    if len(a := as_taps(my_pair, 5)) != 2:
        raise Wrong("Give two words: that for a1, and that for a2.")
    peak = as_stable(([1, 2, 1], [8, *a])).gain_range(0, 0.06)[1]
    spec = Spec.lowpass(0.06, 0.25, ripple_db=0.5, attenuation_db=20)
    return meets((np.array([1, 2, 1]) / peak, [8, *a]), spec)


@exercise("8.16")
def as_it_runs(my_realization: object) -> Praise:
    r, spec = as_realization(my_realization), Spec("lowpass", 0.08, 0.125, 0.5, 50)
    words = [term.coefficient for node in r.nodes for term in node.terms]
    budget(r.bits, 12, "Its input and output have {} bits")
    budget(1 + max(max(w, ~w).bit_length() for w in words), 7, "Its coefficients take {} bits")
    if not (report := spec.check(r)):
        raise Wrong(f"As it runs, {'; '.join(report.failures)}.")
    sweep, running = np.sin(np.pi * 0.08 * np.arange(4000) ** 2 / 4000), r.start()
    running.run(fixed.Format(r.bits).to_integers(0.9 * sweep))
    budget(running.overflows, 0, "The sweep overflows {} times", advice="Scale the sections.")
    return f"This keeps the promise as it runs: the noise is at {report.noise_db:.1f} dB."
