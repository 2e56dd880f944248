"""The checks of chapter 7's exercises. Those of its problems are in `chapter7_homework`."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .... import iir
from ....bands import Band
from ....filters import IIR
from ....spec import Spec
from ... import Panel, guide, line, recordings, views
from .. import Praise, Wrong, exercise, function, method, number, numbers, roots
from ..filters import SIGNS, as_stable, meets, same_response
from .chapter7_homework import ANALOG_RATIO, NOT_PREWARPED, landing, pade_slips, warped

DOUBLE = 20 * np.log10(2)  # a factor of two, in decibels
HALVED = "Those are decibels of 10 log₁₀ of the gain. A gain takes 20 log₁₀; its square takes 10."
WHOLE = "An order is a whole number, and rounding down would miss the specification."


@exercise("7.1")
def six_decibels(slope: object, gap: object) -> Praise:
    order = 6
    slips = {
        HALVED: order * DOUBLE / 2,
        "That is the fall in a decade. An octave only doubles the frequency.": 20 * order,
        "That is the fall for one pole, and the filter has six.": DOUBLE,
    }
    number(slope, order * DOUBLE, "the slope", within=0.15, slips=slips)
    slips = {
        "Count the doublings again: the leading coefficient of C₁ is 1, not 2.": order * DOUBLE,
        HALVED: (order - 1) * DOUBLE / 2,
    }
    number(gap, (order - 1) * DOUBLE, "the gap", within=0.15, slips=slips)
    return "Yes. Far out only the count of poles sets the slope, and ripple adds a fixed gap."


@exercise("7.2")
def poles_on_an_ellipse(chebyshev_poles: object) -> Praise:
    def right(order: int, ripple: float, sign: int = 1, per: int = 10, swap: bool = False) -> Any:
        prototype: Any = iir.chebyshev_prototype(order, ripple_db=ripple * 10 / per)
        ratio, poles = np.tanh(prototype.v0) if swap else 1, sign * prototype.poles
        return poles.real / ratio + 1j * poles.imag * ratio

    slips = {
        "Those are the poles of F(−s). The stable ones are on the left.": {"sign": -1},
        "The ellipse is on its side: sinh v₀ scales the real parts.": {"swap": True},
        "Your ε has the ripple over 20, but equation 7.36 is about the squared gain.": {"per": 20},
    }
    cases = {"odd orders": [(3, 1.0), (1, 3.0), (7, 0.1)], "even orders": [(2, 1.0), (6, 0.5)]}
    function(chebyshev_poles, right, cases, within=1e-6, slips=slips, any_order=True)
    method(chebyshev_poles, (3, 1.0), "Compute the poles from equation 7.31.")
    return "Right for odd and even orders."


@exercise("7.3")
def forgotten_prewarp(landed: object, start: object) -> Praise:
    fs, edge = 8000, 3000
    down, up = landing(edge, fs), fs / np.pi * warped(edge, fs)
    slips = {
        "Without prewarping the edge does not stay put: the whole analog axis is squeezed.": edge,
        "That is the warp run backwards. From analog to digital takes the arctangent.": up,
    }
    number(landed, down, "the digital edge", within=1, slips=slips, fs=fs)
    slips = {
        "Warping is not a fixed shift. Put the wanted f into equation 7.110.": 2 * edge - down,
        "Warping is not a fixed ratio. Put the wanted f into equation 7.110.": edge**2 / down,
    }
    number(start, up, "the analog edge", within=1, slips=slips, fs=fs)
    return "Yes. An analog edge above fs/2 does no harm: that filter is never sampled."


@exercise("7.4")
def convert_then_cascade(before: object, after: object) -> Praise:
    single = iir.impulse_invariant(iir.Analog.from_polynomials([1], [1, 1]))
    first = iir.impulse_invariant(iir.Analog.from_polynomials([1], [1, 2, 1])).impulse_response(4)
    pulse = single.impulse_response(4)
    second = single.apply(pulse)
    product = "A cascade convolves the impulse responses; it does not multiply them."
    other = "That is what converting first gives. Here, sample the analog cascade's response."
    slips = {product: pulse**2, other: second}
    numbers(before, first, "the samples of the analog cascade", within=1e-3, slips=slips)
    other = "The order does matter for impulse invariance. Convolve the two sampled responses."
    slips = {product: pulse**2, other: first}
    numbers(after, second, "the samples of the digital cascade", within=1e-3, slips=slips)
    return "Yes. An impulse-invariant filter must be converted in one piece."


@exercise("7.5")
def by_hand(order: object, c: object, my_filter: object) -> Praise:
    fs, edge, stop = 8000, 1500, 3000
    losses = {"ripple_db": DOUBLE / 2, "attenuation_db": 20}
    needed = iir.order_formula("butterworth", warped(edge, fs), warped(stop, fs), **losses)
    unwarped = iir.order_formula("butterworth", edge, stop, **losses)
    size = int(np.ceil(needed))
    slips: dict[str, Any] = {ANALOG_RATIO: np.ceil(unwarped)}
    number(order, size, "the order", within=0.01, slips=slips | {WHOLE: needed})
    slips = {
        "That c has no prewarping. Equation 7.113 has a tangent.": fs / (np.pi * edge),
        "That is the tangent itself, and c is its reciprocal.": warped(edge, fs),
        "The angle is π f₀/fs, half the edge in radians per sample.": 1 / warped(2 * edge, fs),
    }
    number(c, 1 / warped(edge, fs), "c", within=1e-3, slips=slips)
    edges = edge, landing(edge, fs), fs / 2 - edge
    right, moved, mirrored = (iir.butterworth(size, at, fs=fs) for at in edges)
    slips = {NOT_PREWARPED: moved, "The edge is mirrored about fs/4: you put 1/c for c.": mirrored}
    panel = same_response(my_filter, right, within=3e-3, slips=slips)
    reached = -right.magnitude_db(stop)
    return f"That is it: half power at {edge} Hz, and {reached:.1f} dB down at {stop} Hz.", panel


@exercise("7.6")
def one_section(section: object) -> Praise:
    def right(alpha: float, gamma: float, edge: float, then: Any = lambda b, a: (b, a)) -> Any:
        analog = iir.Analog.from_polynomials([gamma], [1, alpha, gamma])
        return then(*iir.digitize(analog, edge).polynomials())

    def undivided(alpha: float, gamma: float, edge: float) -> Any:
        c = 1 / warped(edge, 1)
        return (c**2 + alpha * c + gamma) * np.array(right(alpha, gamma, edge))

    slips = {
        SIGNS: {"then": lambda b, a: (b, a * [1, -1, -1])},
        "Return b first, and then a.": {"then": lambda b, a: (a, b)},
        "Your a runs backwards. Start with the term in z².": {"then": lambda b, a: (b, a[::-1])},
        "The filter is right. Now divide b and a by a[0], so that a starts with 1.": undivided,
        NOT_PREWARPED: lambda alpha, gamma, edge: right(alpha, gamma, landing(edge, 1)),
    }
    cases = {
        "an edge of 0.25 with γ = 1": [(1.0, 1.0, 0.25)],
        "other edges": [(1.0, 1.0, 0.2), (1.5, 1.0, 0.4)],
        "other values of γ": [(0.3, 0.8, 0.25), (0.5, 2.0, 0.25)],
    }
    function(section, right, cases | {"both changed": [(0.7, 0.4, 0.1)]}, within=1e-6, slips=slips)
    method(section, (1.0, 1.0, 0.2), "Collect the powers of z yourself.")
    return "Right. A loop over a prototype's quadratics now gives its second-order sections."


@exercise("7.7")
def notch_centre(on_pass: object, on_stop: object) -> Praise:
    def needed(edges: NDArray[Any], centre: int) -> float:
        passing, stopping = 1 / np.abs(edges - edges[centre].prod() / edges)
        return iir.order_formula("butterworth", passing.max(), stopping.min(), **losses)

    edges, losses = np.array([[0.02, 0.25], [0.15, 0.2]]), {"ripple_db": 1, "attenuation_db": 40}
    for centre, (answer, name) in enumerate([(on_pass, "pass"), (on_stop, "stop")]):
        exact = needed(warped(edges, 1), centre)
        slips = {
            WHOLE: exact,
            "That counts the filter's poles. The prototype has half as many.": 2 * np.ceil(exact),
            ANALOG_RATIO: np.ceil(needed(edges, centre)),
        }
        what = f"the order when centred on the {name}-band edges"
        number(answer, np.ceil(exact), what, within=0.01, slips=slips)
    return "Yes. Centre on the inner pair of edges, whichever band they belong to."


@exercise("7.8")
def order_of_an_elliptic_filter(elliptic_order: object) -> Praise:
    def right(*given: float, warp: Any = np.tan, periods: Any = iir.quarter_periods) -> float:
        (low, high), (ripple, attenuation) = sorted(warp(np.pi * f) for f in given[:2]), given[2:]
        k1 = np.sqrt((10 ** (ripple / 10) - 1) / (10 ** (attenuation / 10) - 1))
        (wide, tall), (wide1, tall1) = periods(low / high), periods(k1)
        return wide * tall1 / (tall * wide1)

    def unsquared(k: float) -> list[float]:  # ellipk(k) and ellipk(k')
        return [iir.quarter_periods(modulus**0.5)[0] for modulus in (k, np.sqrt(1 - k**2))]

    square = "SciPy's ellipk takes the square of the modulus"
    slips = {
        ANALOG_RATIO: {"warp": float},
        f"{square}: give it k² and 1 − k².": {"periods": lambda k: iir.quarter_periods(k**0.5)},
        f"{square}, for k and for its complement.": {"periods": unsquared},
        "Return the formula's value before rounding up.": lambda *given: np.ceil(right(*given)),
        "Equation 7.71 is upside down.": lambda *given: 1 / right(*given),
    }
    cases = {
        "low-pass filters": [(0.1, 0.13, 1.0, 50.0), (0.35, 0.36, 0.1, 70.0)],
        "high-pass filters": [(0.3, 0.25, 0.5, 40.0), (0.05, 0.02, 2.0, 60.0)],
    }
    function(elliptic_order, right, cases, within=1e-3, slips=slips)
    method(elliptic_order, (0.1, 0.2, 1, 50), "Work out equation 7.71.", without=["order_formula"])
    return "Right for low-pass and high-pass filters. Round it up, and you have the order."


@exercise("7.9")
def elliptic_nulls(nulls: object, attenuation: object) -> Praise:
    fs, edge, stop = 8000, 1000, 1300

    def prototype(ratio: float) -> Any:
        return iir.elliptic_prototype(4, ripple_db=0.5, stopband=ratio)

    def heights(ratio: float) -> NDArray[Any]:
        return np.sort(prototype(ratio).zeros.imag)[2:]

    def hertz(omega: NDArray[Any]) -> NDArray[Any]:
        return fs / np.pi * np.arctan(omega * warped(edge, fs))

    ratio = warped(stop, fs) / warped(edge, fs)
    slips = {
        "Those are the prototype's nulls, in rad/s. Now find where they land.": heights(ratio),
        "A frequency of the prototype does not scale in proportion. Multiply it by the prewarped "
        "edge, and undo the tangent.": edge * heights(ratio),
        ANALOG_RATIO: hertz(heights(stop / edge)),
        "Those are the analog filter's nulls, with no warping at all.": edge * heights(stop / edge),
    }
    numbers(nulls, hertz(heights(ratio)), "the nulls", within=1, slips=slips)
    right = prototype(ratio)
    depth = right.attenuation_db
    size = 10 * np.log10(10 ** (depth / 10) - 1) - 20 * np.log10(right.epsilon)
    losses = {
        "That is the size of G, 1/k₁, in decibels. The gain depends on ε G.": size,
        ANALOG_RATIO: prototype(stop / edge).attenuation_db,
    }
    number(attenuation, depth, "the attenuation", within=0.1, slips=losses)
    panel = views.decibels(iir.digitize(right, edge, fs=fs))
    return "Yes. The nulls depend on the edges and the order alone, and not on the ripple.", panel


@exercise("7.10")
def telephone_band(my_filter: object) -> Praise:
    spec = Spec.bandpass((300, 3400), (150, 3700), ripple_db=0.5, attenuation_db=45, fs=16000)
    return meets(my_filter, spec, kind="iir", at_most=iir.from_spec(spec, "elliptic").order - 1)


@exercise("7.11")
def pade_by_hand(my_filter: object) -> Praise:
    h = [2, 3, 1.5]
    right = iir.pade(1, h)
    early = IIR.from_polynomials(h[:1], [1, -h[1] / h[0]])
    slips = {"The row n = 1 holds b₁, so it cannot give a₁. Use the first with no b in it.": early}
    same_response(my_filter, right, slips=pade_slips(right, h) | slips)
    return "Yes. Three coefficients match three samples, and the rest follow from the pole."


@exercise("7.12")
def predictor(denominator: object) -> Praise:
    def solved(zeros: int, poles: int, h: Any, early: int = 0, wrap: bool = False) -> Any:
        rows = np.arange(zeros + 1 - early, len(h))
        lags = rows[:, None] - np.arange(1, poles + 1)
        past = h[lags] * (wrap | (lags >= 0))
        return np.r_[1, np.linalg.lstsq(past, -h[rows])[0]]

    slips = {
        SIGNS: lambda *given: np.r_[1, -solved(*given)[1:]],
        "Put a₀ = 1 in front of the answer.": lambda *given: solved(*given)[1:],
        "You start a row too soon. Row M still holds a coefficient of b.": {"early": 1},
        "A negative index reads from the end of h. Before the impulse, h is 0.": {"wrap": True},
    }
    h = np.array([1, 2, 1, 1, -0.5, 0.75, 0.25, -1, 0.5])
    cases = {
        "just enough samples": [(1, 1, h[:3]), (2, 2, h[:5])],
        "spare samples": [(1, 1, h[:4]), (3, 2, h)],
        "N > M + 1": [(0, 2, h[:6]), (1, 4, h)],
    }
    function(denominator, solved, cases, within=1e-6, slips=slips)
    advice = "Build the rows and solve them yourself."
    method(denominator, (1, 1, h), advice, without=["fdlib"])
    if "prony" in getattr(getattr(denominator, "__code__", None), "co_names", ()):
        raise Wrong(f"The results are right, but the lesson's prony does the work. {advice}")
    return "Right. Convolve it with h, and the first M + 1 values are Prony's numerator."


@exercise("7.13")
def noise_fools_prony(pole_200: object, pole_2000: object) -> Praise:
    pole, rms = 0.95, 0.1
    energy = 1 / (1 - pole**2)
    for answer, count in ((pole_200, 200), (pole_2000, 2000)):
        right, unsquared = (pole * energy / (energy + count * noise) for noise in (rms**2, rms))
        slips = {
            "That is the true pole. The noise averages out of one sum, but not of the other.": pole,
            "The energy of the noise grows with the square of its rms value.": unsquared,
        }
        number(answer, right, f"the pole from {count} samples", within=0.02, slips=slips)
    return "Yes. More samples add noise and no signal, so Prony's estimate gets worse."


@exercise("7.14")
def magnitude_alone(my_filter: object) -> Praise:
    b, a = np.array([1, -2]), [1, -0.5, 0.5]
    measured = IIR.from_polynomials(b, a)
    slips = {"That is the measured filter. A fit to its magnitude has minimum phase.": measured}
    panel = same_response(my_filter, IIR.from_polynomials(-b[::-1], a), within=5e-3, slips=slips)
    return "Yes: the same magnitude, with the zero reflected into the circle.", panel


@exercise("7.15")
def droop(my_filter: object) -> Praise:
    f, at, limit = as_stable(my_filter, at_most=1), np.linspace(0, 0.4, 401), 0.03
    gain, sag = np.maximum(f.magnitude_db(at), -200), 20 * np.log10(np.sinc(at))
    error = gain + sag
    worst = np.abs(error).max()
    panel = Panel(
        "Your filter and the converter", guide([0, 0.4], limit, "allowed"), guide([0, 0.4], -limit),
        line(at, error), xlabel="frequency (cycles/sample)", ylabel="gain (dB)",
    )  # fmt: skip
    if worst <= limit:
        lift = Band(0, 0.4, lambda f: 1 / np.sinc(f), weight=np.sinc)
        least = 20 * np.log10(1 + iir.minimax_magnitude((1, 1), [lift]).deviation)
        return f"The pair stays within {worst:.3f} dB; {least:.3f} is the least.", panel
    if np.abs(gain - sag).max() < 0.3:
        raise Wrong("Your filter copies the droop. To undo it, ask for the reciprocal.", panel)
    if np.ptp(error) <= 2 * limit:
        raise Wrong("The pair is flat enough, but not about 0 dB: scale the filter.", panel)
    place = at[np.abs(error).argmax()]
    at_edge = bool(worst < 3 * limit and place == at[-1])
    advice = " Least squares leaves a peak at the edge; the task is minimax." * at_edge
    raise Wrong(f"The pair is out by {worst:.3f} dB, at f = {place:.3f}.{advice}", panel)


@exercise("7.16")
def flatter(order: object, alphas: object) -> Praise:
    loss = -20 * np.log10(0.95)
    needed = iir.order_formula("butterworth", 0.7, 1, ripple_db=loss, attenuation_db=DOUBLE / 2)
    size = int(np.ceil(needed))
    rounded = {WHOLE: needed, "Round the order up.": size - 1}
    number(order, size, "the order", within=0.01, slips=rounded)
    right = -2 * iir.butterworth_prototype(size).poles.real[::2]
    slips = {"A pair of poles x ± jy makes α = −2x: double your values.": right / 2}
    roots(alphas, right, "the values of α", within=1e-3, slips=slips)
    return "Yes. The pair of poles nearer the axis has the smaller α."


@exercise("7.17")
def half_power(half_power_at: object) -> Praise:
    swing = np.arccosh(np.sqrt(10**4 - 1)) / 4
    slips = {
        "That is 1/ω. The pass band lies below the edge at 1 rad/s.": np.cosh(swing),
        "Equation 7.51 has the attenuation over 10, not 20.": 1 / np.cosh(np.arccosh(99**0.5) / 4),
    }
    number(half_power_at, 1 / np.cosh(swing), "the frequency", within=1e-3, slips=slips)
    return "Yes. This filter's pass band ends well below the edge that specifies it."


@exercise("7.18")
def two_samples(pole: object, other_pole: object) -> Praise:
    for answer, sample in ((pole, 1), (other_pole, -1)):
        right = (4 - sample) / (4 + sample)
        slips = {"That is a₁. The pole is at −a₁.": -right}
        number(answer, right, f"the pole for a sample of {sample}", within=0.01, slips=slips)
    return "Yes. The two filters have the same gain, and only the first is stable."


@exercise("7.19")
def own_hum(mains: object, my_filter: object) -> Praise:
    heart = recordings.heartbeat()
    hertz = np.fft.rfftfreq(len(heart.samples), 1 / heart.fs)
    hum = round(hertz[np.argmax(abs(np.fft.rfft(heart.samples)) * (hertz > 40))])
    slips = {"That is the hum that we added. Look at the recording without it.": 50}
    number(mains, hum, "the hum's frequency", within=0.5, slips=slips, fs=heart.fs)
    edges = (hum - 3, hum + 3), (hum - 0.2, hum + 0.2)
    spec = Spec.bandstop(*edges, ripple_db=0.5, attenuation_db=30, fs=heart.fs)
    return meets(my_filter, spec, kind="iir", at_most=4)
