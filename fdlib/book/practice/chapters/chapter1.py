"""Checks of chapter 1's exercises and problems."""

import math
from dataclasses import replace

import numpy as np

from ....filters import FIR, IIR
from ....spec import Spec
from ... import views
from .. import Draw, Praise, Wrong, exercise, number, numbers, problem
from ..filters import SIGNS, as_filter, as_fir, lowpass_within, meets, null, unit_gain
from ..seeds import ranges


@exercise("1.1")
def convolution(output: object) -> Praise:
    h, x = [1, -1], [1, 3, 6, 10]
    y = np.convolve(h, x)
    slips = {
        "The copy of h that the last input launches has not ended.": y[:-1],
        "You have h backwards. Each copy starts with h(0).": np.convolve(h[::-1], x),
        "Those are the middle outputs. The input is 0 before it starts and after it ends.": y[1:-1],
    }
    numbers(output, y, "the output", slips=slips)
    return "The filter takes differences, and the last is the drop back to zero."


@exercise("1.2")
def whistle(my_filter: object, also_removed: object) -> Praise:
    f = as_fir(my_filter, 8000)
    if np.count_nonzero(f.taps) != 2:
        raise Wrong("The trick averages two samples: give a list of taps, all zero but two.")
    panel, (first, last) = views.magnitude(f), np.flatnonzero(f.taps)
    unit_gain(f, 0, within=1e-3)
    advice = "They must be equally weighted, and half a period apart."
    null(f, 1000, 60, f"Your two samples are {last - first} apart. {advice}")
    if last - first > 8000 / 1000 / 2:
        raise Wrong("That cancels the whistle, but two closer samples would too.", panel)
    slips = {
        "That is the whistle itself. Which other tone turns over in the same time?": 1000,
        "At that frequency your two samples are a whole period apart, and so they add.": 2000,
    }
    number(also_removed, 3 * 8000 / (2 * (last - first)), "the frequency", slips=slips, fs=8000)
    return "Every odd number of half periods cancels.", panel


@exercise("1.3")
def worst_input(largest: object, inputs: object, tone_gain: object) -> Praise:
    f = FIR(np.array([0.5, 0.3, -0.4]))
    slips = {
        "That is for a constant input. Each sample may have a sign of its own.": f.taps.sum(),
        "That is the best that a tone can do. Other inputs do better.": f.gain_range()[1],
    }
    number(largest, abs(f.taps).sum(), "the largest output", within=0.01, slips=slips)
    slips = {"h(0) multiplies the newest sample. Start with the oldest.": np.sign(f.taps)}
    numbers(inputs, np.sign(f.taps[::-1]), "the inputs", slips=slips)
    slips = {"No tone has those signs at full size. Look at the peak of |H|.": abs(f.taps).sum()}
    number(tone_gain, f.gain_range()[1], "the greatest gain", within=0.01, slips=slips)
    return "The frequency response does not bound every output.", views.magnitude(f)


@exercise("1.4")
def negative_delay(delay: object) -> Praise:
    f = FIR(np.array([2.0, -1]))
    right = float(f.group_delay(0))
    slips = {
        "The middle of the taps is the delay only if they are symmetric.": f.order / 2,
        "Equation 1.15 divides the slope by 2π.": 2 * math.pi * right,
        "That is the slope of the phase over 2π. Equation 1.15 also has a minus sign.": -right,
    }
    number(delay, right, "the delay", within=0.05, slips=slips)
    return "Negative, and yet the filter is causal.", views.group_delay(f)


@exercise("1.5")
def sharper_edge(fir_filter: object, iir_filter: object) -> Praise:
    spec = Spec.lowpass(1000, 1050, ripple_db=1, attenuation_db=50, fs=8000)
    filters = {"FIR": as_filter(fir_filter, 8000), "IIR": as_filter(iir_filter, 8000)}
    for kind, f in filters.items():
        try:
            meets(f, spec, kind="fir" if kind == "FIR" else "iir")
        except Wrong as wrong:
            raise Wrong(f"In {kind.lower()}_filter: {wrong}", *wrong.panels) from None
    sizes = f"{filters['FIR'].length} taps against order {filters['IIR'].order}"
    return f"Both meet it: {sizes}.", views.decibels(filters, spec=spec)


@exercise("1.6")
def deviations(delta_p: object, delta_s: object, least_gain: object) -> Praise:
    spec = Spec.lowpass(0.1, 0.2, ripple_db=0.5, attenuation_db=46)
    ratio = 10 ** (spec.ripple_db / 20)
    slips = {
        "The ripple spans the whole corridor, 1 − δp to 1 + δp, not only its top half.": ratio - 1,
        "That is the depth of a corridor that hangs from 1. This one is centred.": 1 - 1 / ratio,
    }
    number(delta_p, spec.passband_deviation, "δp", relative=5e-3, slips=slips)
    power = "A gain takes 20 log₁₀. With 10 you get its square."
    slips = {power: spec.stopband_deviation**2}
    number(delta_s, spec.stopband_deviation, "δs", relative=5e-3, slips=slips)
    floor = 1 - spec.passband_deviation
    slips = {power: ratio**-2, "That is a centred corridor's floor. This one hangs from 1.": floor}
    number(least_gain, 1 / ratio, "G", within=1e-3, slips=slips)
    return "Those are the numbers that the design formulas will want."


@exercise("1.7")
def by_ruler(gain: object, samples: object) -> Praise:
    ratio = abs(1j + 1) / abs(1j - 0.8)
    slips = {"Multiply by K too.": ratio, "The distance to the pole goes below.": 0.1 / ratio}
    number(gain, 0.1 * ratio, "the gain", within=1e-3, slips=slips)
    number(samples, math.log(0.01, 0.8), "the number of samples", within=0.5)
    return "The roots give both the gain and the transient."


def _experiment(draw: Draw) -> tuple[object, ...]:
    sizes = [-4, -3, -2, -1, 1, 2, 3, 4]
    h, x = ([draw.choice(sizes) for _ in range(count)] for count in (4, 3))
    return tuple(x), tuple(np.convolve(h, x).tolist())


@problem("1A", _experiment)
def sealed_box(taps: object, outputs: object, *, x: tuple[int, ...], y: tuple[int, ...]) -> Praise:
    h = np.polydiv(y, x)[0].astype(float)
    slips = {"Each output also holds copies from earlier inputs.": np.divide(y[:4], x[0])}
    numbers(taps, h, "the taps", within=1e-6, slips=slips)
    slips = {"This input never stops, so the output does not fall back.": np.convolve(h, [1, 1, 1])}
    numbers(outputs, FIR(h).step_response(6), "the outputs", within=1e-6, slips=slips)
    return "One experiment has told you the response to any input."


@problem("1B", ranges(p=(0.5, 0.95, 0.01), hertz=(200, 1500, 10)))
def two_delays(
    gain: object, phase_delay: object, group_delay: object, *, p: float, hertz: float
) -> Praise:
    f, reversed_sign = (IIR.from_polynomials([1 - p], [1, a], fs=8000) for a in (-p, p))
    slips = {SIGNS: float(abs(reversed_sign.response(hertz)))}
    number(gain, float(abs(f.response(hertz))), "the gain", within=1e-3, slips=slips)
    chord, tangent = float(f.phase_delay(hertz)), float(f.group_delay(hertz))
    slips = {"That is the envelope's delay. The carrier's comes from the phase itself.": tangent}
    number(phase_delay, chord, "the phase delay", within=1e-3, slips=slips)
    slips = {"That is the carrier's delay. The envelope's comes from the phase's slope.": chord}
    number(group_delay, tangent, "the group delay", within=1e-3, slips=slips)
    return "The carrier and its envelope arrive at different times.", views.group_delay(f)


def _data_sheet(draw: Draw) -> tuple[object, ...]:
    passband, width = draw.between(600, 2400, 10), draw.between(300, 600, 10)
    percent, millivolts = draw.between(1.0, 6.0, 0.1), draw.between(1.0, 9.9, 0.1)
    return passband, passband + width, percent, millivolts


@problem("1C", _data_sheet)
def data_sheet(
    ripple_db: object, attenuation_db: object, my_filter: object, *,
    passband: float, stopband: float, percent: float, millivolts: float,
) -> Praise:  # fmt: skip
    dp, ds = percent / 100, millivolts / 1000 / 2
    spec = lowpass_within((passband, stopband), dp, ds, fs=8000)
    slips = {"That is the deviation in decibels, half the corridor.": 20 * math.log10(1 + dp)}
    number(ripple_db, spec.ripple_db, "the ripple", within=1e-3, slips=slips)
    slips = {"The tone goes in at 2 volts, not at 1.": -20 * math.log10(2 * ds)}
    number(attenuation_db, spec.attenuation_db, "the attenuation", within=0.01, slips=slips)
    # A filter made from the rounded figures must pass.
    ripple, attenuation = spec.ripple_db + 1e-3, spec.attenuation_db - 0.01
    rounded = replace(spec, ripple_db=ripple, attenuation_db=attenuation)
    return meets(my_filter, rounded, kind="linear phase")
