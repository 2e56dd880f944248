"""The checks of chapter 7's problems, and the warping that its exercises share with them."""

from typing import Any

import numpy as np

from .... import iir
from ....filters import IIR
from .. import Draw, Praise, function, method, number, problem, roots
from ..filters import SIGNS, same_response
from ..seeds import ranges

NOT_PREWARPED = "Your filter is what the bilinear transformation gives with no prewarping."
ANALOG_RATIO = "That comes from the edges as they are given, with no prewarping."


def warped(frequency: Any, fs: float) -> Any:
    """The analog frequency, in rad/s, that s = (z - 1) / (z + 1) sends to a digital one.

    Examples
    --------
    >>> print(f"{warped(2000, 8000):.3f}")
    1.000
    """
    return np.tan(np.pi * frequency / fs)


def landing(frequency: Any, fs: float) -> Any:
    """Where an analog frequency lands with no prewarping; both are in the units of `fs`.

    Examples
    --------
    >>> print(f"{landing(1e9, 8000):.0f}")
    4000
    """
    return fs / np.pi * np.arctan(np.pi * frequency / fs)


def pade_slips(right: IIR, h: Any) -> dict[str, IIR]:
    """The usual mistakes in matching a filter to the samples `h`."""
    a = right.polynomials()[1]
    flipped, first = np.r_[1, -a[1:]], "b₁ is not h(1): convolve the samples with a to find b."
    pairs = {
        SIGNS: (np.convolve(h, flipped)[: len(a)], flipped),
        f"The denominator is right, but {first}": (h[: len(a)], a),
    }
    return {say: IIR.from_polynomials(*pair, fs=right.fs) for say, pair in pairs.items()}


def _mask(draw: Draw) -> tuple[object, ...]:
    fs, edge, ripple = 8000, draw.between(1500, 2800, 10), draw.between(0.3, 2, 0.1)
    stop = edge - draw.between(700, 1000, 10)
    # A little less than order 3 can give, and so more than order 2 can.
    third = iir.chebyshev_prototype(3, ripple_db=ripple)
    attenuation = int(-third.magnitude_db(warped(edge, fs) / warped(stop, fs)) - 0.5)
    return fs, edge, stop, ripple, attenuation


@problem("7A", _mask)
def high_pass_by_hand(
    needed: object, poles: object, my_filter: object, *,
    fs: float, edge: float, stop: float, ripple: float, attenuation: float,
) -> Praise:  # fmt: skip
    def formula(ratio: float) -> float:
        losses = {"ripple_db": ripple, "attenuation_db": attenuation}
        return iir.order_formula("chebyshev", 1, ratio, **losses)

    u = warped(edge, fs)
    exact = formula(u / warped(stop, fs))
    slips: dict[str, Any] = {
        ANALOG_RATIO: formula(edge / stop),
        "Give the value of the formula before it is rounded up.": np.ceil(exact),
    }
    number(needed, exact, "the order formula", within=0.01, slips=slips)
    prototype = iir.chebyshev_prototype(int(np.ceil(exact)), ripple_db=ripple)
    slips = {
        "Those are the prototype's poles. Now make it high-pass.": prototype.poles,
        "Those are a low-pass filter's poles. Divide u by each of the prototype's.": u
        * prototype.poles,
        "Those poles are for an edge with no prewarping.": np.pi * edge / fs / prototype.poles,
    }
    roots(poles, u / prototype.poles, "the poles", within=3e-3, slips=slips)
    slips = {
        NOT_PREWARPED: iir.digitize(prototype, landing(edge, fs), kind="highpass", fs=fs),
        "That is a low-pass filter.": iir.digitize(prototype, edge, fs=fs),
    }
    right = iir.digitize(prototype, edge, kind="highpass", fs=fs)
    panel = same_response(my_filter, right, within=5e-3, slips=slips)
    return f"Right, and it is {-right.magnitude_db(stop):.1f} dB down at {stop} Hz.", panel


def _whistle(draw: Draw) -> tuple[object, ...]:
    fs, edge, order = 16000, draw.between(2000, 5000, 10), draw.between(4, 6)
    ripple, tone = draw.between(0.2, 1, 0.1), edge + draw.between(400, 900, 10)
    return fs, order, edge, ripple, tone


@problem("7B", _whistle)
def null_on_a_whistle(
    stop: object, attenuation: object, my_filter: object, *,
    fs: float, order: int, edge: float, ripple: float, tone: float,
) -> Praise:  # fmt: skip
    from scipy.optimize import brentq

    def prototype(ratio: float) -> Any:
        return iir.elliptic_prototype(order, ripple_db=ripple, stopband=ratio)

    def with_null(omega: float) -> Any:
        return prototype(brentq(lambda x: np.abs(prototype(x).zeros).min() - omega, 1.001, omega))

    u = warped(edge, fs)
    right, unwarped = with_null(warped(tone, fs) / u), with_null(tone / edge)
    slips: dict[str, Any] = {
        "The first null lies inside the stop band, a little past its edge.": tone,
        "That is the prototype's edge, in rad/s. Find where it lands.": right.stopband,
        ANALOG_RATIO: edge * unwarped.stopband,
        "Edges are not in proportion to the prototype's: undo the tangent.": edge * right.stopband,
    }
    landed = fs / np.pi * np.arctan(u * right.stopband)
    number(stop, landed, "the stop-band edge", within=0.1, slips=slips, fs=fs)
    slips = {ANALOG_RATIO: unwarped.attenuation_db}
    number(attenuation, right.attenuation_db, "the attenuation", within=0.1, slips=slips)
    slips = {NOT_PREWARPED: iir.digitize(right, landing(edge, fs), fs=fs)}
    panel = same_response(my_filter, iir.digitize(right, edge, fs=fs), within=3e-3, slips=slips)
    return f"Right: the first null is on the whistle, at {tone} Hz.", panel


@problem("7C", ranges(fs=8000, width=(100, 900, 5), loss=(0.5, 6, 0.1)))
def tunable(tuned: object, *, fs: float, width: float, loss: float) -> Praise:
    def right(centre: float, prewarp: bool = True, db: float = loss) -> tuple[Any, ...]:
        w0 = warped(centre, fs) if prewarp else np.pi * centre / fs
        beta = warped(width, fs) * (1 + w0**2) if prewarp else np.pi * width / fs
        sigma = -iir.chebyshev_prototype(1, ripple_db=db).poles[0].real * beta
        analog = iir.Analog.from_polynomials([sigma, 0], [1, sigma, w0**2])
        return tuple(iir.bilinear(analog, fs=0.5).polynomials())  # so that 2 / T is 1

    slips = {
        SIGNS: lambda centre: (right(centre)[0], right(centre)[1] * [1, -1, -1]),
        NOT_PREWARPED: {"prewarp": False},
        "Your edges are at half power. The task asks for another loss.": {"db": 10 * np.log10(2)},
    }
    cases = {
        "a centre at fs/4": [(fs / 4,)],
        "lower centres": [(fs / 16,), (fs / 5,)],
        "higher centres": [(fs * 0.3,), (fs * 0.45,)],
    }
    function(tuned, right, cases, within=1e-5, slips=slips)
    method(tuned, (fs / 5,), "Write a formula for each coefficient.")
    return "Right. Only one coefficient depends on the centre, so the filter is cheap to retune."


def _strike(draw: Draw) -> tuple[object, ...]:
    fs, pitch, radius = 8000, draw.between(600, 2400, 10), draw.between(0.85, 0.96, 0.005)
    n, phase, click = np.arange(5), draw.between(0, 6, 0.1), draw.between(0.5, 2, 0.1)
    h = radius**n * np.cos(2 * np.pi * pitch / fs * n + phase) + (1 + click) * (n == 0)
    return fs, tuple(round(float(sample), 4) + 0.0 for sample in h)


@problem("7D", _strike)
def struck(
    my_filter: object, pitch: object, decay: object, *, fs: float, h: tuple[float, ...]
) -> Praise:
    right = iir.pade(2, h, fs=fs)
    same_response(my_filter, right, within=5e-3, slips=pade_slips(right, h))
    pole = right.poles[0]
    number(pitch, abs(np.angle(pole)) * fs / (2 * np.pi), "the pitch", within=1, fs=fs)
    samples = -3 / np.log10(abs(pole))
    slips: dict[str, Any] = {
        "That is in samples. Give it in milliseconds.": samples,
        "That is in seconds. Give it in milliseconds.": samples / fs,
        "That is half the time. The radius is the square root of a₂.": 500 * samples / fs,
    }
    number(decay, 1000 * samples / fs, "the decay time", within=0.1, slips=slips)
    return "Right. Five samples were enough to tell how it rings for ever after."
