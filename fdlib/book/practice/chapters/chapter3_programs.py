"""The checks of chapter 3 whose answers are functions: parts of Programs 1 to 6, and their kin."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .... import fir
from ....arguments import Floats
from ....fir.minimax.exchange import alternation
from ....fir.minimax.problem import Points
from .. import Praise, Wrong, exercise, function

TAPS_OF_Q = {1: [1.0], 2: [0.5, 0.5], 3: [0.5, 0, -0.5], 4: [0.5, -0.5]}


def lags(length: int) -> Floats:
    """How far each tap lies from the centre."""
    return np.arange(length, dtype=float) - (length - 1) / 2


def _odd_sampling(
    length: int, samples: Sequence[float], offset: float, *, last: int = 1, whole: bool = False
) -> Floats:
    f = (np.arange(len(samples)) + offset) / length
    m = np.arange(length) - length // 2 if whole else lags(length)
    counted = np.where(f == 0.5, last, 2) * samples
    return -np.sin(2 * np.pi * np.outer(m, f)) @ counted / length


@exercise("3.3")
def odd_symmetry(odd_sampling: object) -> Praise:
    cases: dict[str, list[tuple[int, list[float], float]]] = {
        "odd lengths": [(5, [0, 1, 0.5], 0), (7, [0.2, 1, 0.6, 0], 0.5)],
        "even lengths on the shifted grid": [(4, [0, 1], 0.5), (8, [0, 0.3, 1, 1], 0.5)],
        "even lengths with a sample at 0.5": [(4, [0, 0, 1], 0), (10, [0, 0, 0, 0.4, 1, 1], 0)],
    }
    slips = {
        "Every sign is reversed. Two terms of the inverse DFT now make j times 2j sin, which is "
        "minus a sine.": lambda *call: -_odd_sampling(*call),
        "The sample at 0.5 is its own mirror image, so it counts once and not twice.": {"last": 2},
        "You rounded the centre. For an even length, m is a half-integer.": {"whole": True},
    }
    function(odd_sampling, _odd_sampling, cases, slips=slips)
    return "Those taps are right for types 3 and 4, on both grids."


def _matrix(length: int, f: Floats, twin: int = 2, last: int = 0, turn: float = 2 * np.pi) -> Any:
    m = lags(length)[: (length + 1) // 2]
    counts = np.where(m < 0, twin, 1)
    counts[-1] = last or counts[-1]
    return counts * np.cos(turn * np.outer(f, m))


@exercise("3.4")
def matrix(cosine_matrix: object) -> Praise:
    few, more = np.array([0, 0.1, 0.25]), np.array([0, 0.07, 0.18, 0.3, 0.41, 0.5])
    cases = {"odd lengths": [(3, few), (9, more)], "even lengths": [(4, few), (8, more)]}
    slips = {
        "The factor 2 is missing: each column must count a tap and its twin.": {"twin": 1},
        "The centre tap of an odd length has no twin, so its column is not doubled.": {"last": 2},
        "An even length has no centre tap, so its last column is doubled too.": {"last": 1},
        "The columns are in reverse order. The first is for h(0), which lies furthest from the "
        "centre.": lambda *call: _matrix(*call)[:, ::-1],
        "It is transposed: it needs a row for each frequency.": lambda *call: _matrix(*call).T,
        "f is in cycles per sample, so the cosine needs a factor 2π.": {"turn": 1},
    }
    function(cosine_matrix, _matrix, cases, slips=slips)
    return "That is the matrix of Program 2, for odd and even lengths."


def _slope(length: int, f1: float, f2: float, order: int, at: float = 0.5, split: int = 1) -> Any:
    m, middle = lags(length), f1 + at * (f2 - f1)
    cliff = 2 * middle * (np.cos(2 * np.pi * middle * m) - np.sinc(2 * middle * m))
    return cliff / np.where(m == 0, 1, m) * np.sinc((f2 - f1) * m / order**split) ** order


@exercise("3.6")
def slope(quiet_differentiator: object) -> Praise:
    cases = {
        "a cliff": [(4, 0.2, 0.2, 1), (5, 0.3, 0.3, 1)],
        "a spline of order 1": [(6, 0.1, 0.3, 1), (21, 0.2, 0.3, 1)],
        "splines of higher order": [(7, 0.1, 0.3, 2), (30, 0.15, 0.35, 4)],
    }
    slips = {
        "Every sign is reversed, so this gives minus the slope. The tap just before the centre "
        "must be positive.": lambda *call: -_slope(*call),
        "Each of the P rectangles is only Δ/P wide, so divide by P inside the sinc.": {"split": 0},
        "Your cliff is at f1. It belongs in the middle of the transition.": {"at": 0},
    }
    function(quiet_differentiator, _slope, cases, slips=slips)
    return "Those taps are right, for a cliff and for splines."


def _highpass(length: int, edge: float, pulse: Any = None, trimmed: bool = True) -> Floats:
    """A pulse, at the centre unless some other taps are given, less the low-pass filter."""
    ideal = 2 * edge * np.sinc(2 * edge * lags(length))
    taps = -ideal * fir.window(length, "hamming", trimmed=trimmed)
    taps[length // 2 if pulse is None else pulse] += 1
    return taps


@exercise("3.7")
def highpass(window_highpass: object) -> Praise:
    cases = {"an edge at 0.25": [(5, 0.25), (21, 0.25)], "other edges": [(7, 0.1), (31, 0.37)]}
    slips = {
        "You took every tap from 1. A flat gain of 1 is one tap, at the centre.": {"pulse": ...},
        "Your pulse is at n = 0. It must be delayed by M, as the low-pass output is.": {"pulse": 0},
        "Changing the sign of every second tap mirrors the response, which moves the edge to "
        "0.5 − edge.": lambda n, edge: _highpass(n, 0.5 - edge),
        "Your window has its end taps at x = ±1, as np.hamming does. Program 4 takes "
        "x = m/(M + 1).": {"trimmed": False},
    }
    function(window_highpass, _highpass, cases, slips=slips)
    return "That is the high-pass filter with Program 4's Hamming window."


def taps_of(c: Floats, kind: int, *, first: float = 1, rest: float = 0.5) -> Floats:
    """The taps whose amplitude is the Q of a type, times the cosines with the coefficients `c`."""
    return np.convolve(np.r_[rest * c[:0:-1], first * c[0], rest * c[1:]], TAPS_OF_Q[kind])


@exercise("3.9")
def taps(to_taps: object) -> Praise:
    lists = [np.array([6.0, 4]), np.array([3.0]), np.array([0.5, -0.3, 0.2, 0.7])]
    cases = {f"type {kind}": [(c, kind) for c in lists] for kind in TAPS_OF_Q}
    slips = {
        "A cosine is a pair of taps: halve every coefficient but the first.": {"rest": 1},
        "You halved c₀ as well. The constant is one tap, with no twin.": {"first": 0.5},
        "Types 3 and 4 have the wrong sign. The positive tap of Q comes first, and convolution "
        "reverses one list as it slides.": lambda c, kind: taps_of(c, kind)[::-1],
    }
    function(to_taps, taps_of, cases, slips=slips)
    return "That is step 7 of Program 6, for all four types."


def _peaks(error: Floats, count: int) -> list[int]:
    return alternation(Points.of([lags(len(error))]), abs(error), error > 0, count).tolist()


def _largest(error: Floats, count: int) -> list[int]:
    return sorted(sorted(_peaks(error, len(error)), key=np.abs(error).item)[-count:])


@exercise("3.10")
def reference(next_reference: object) -> Praise:
    errors: dict[str, Any] = {
        "peaks inside the array": [([1, 3, 2, -1, -5, -2, 1, 4, 2], 3)],
        "peaks at its ends": [([6, 2, -1, -3, -2, 1, 5], 3)],
        "a run with two humps": [([1, 3, 2, 4, 1, -5, -2, -6, 7], 3)],
        "one peak too many": [([4, -1, 3, -5], 3), ([2, -6, 1, -4, 5], 4)],
        "two or more too many": [
            ([6, -2, 1, -5, 4, -7], 4),
            ([6, -5, 1, -2, 4, -7, 3], 4),
            ([1, -8, 6, -5, 2, -4, 9, -7, 3], 4),
        ],
    }
    cases = {kind: [(np.array(e, float), n) for e, n in its] for kind, its in errors.items()}
    slips = {
        "You kept the largest peaks, which can leave two of one sign side by side. Drop one from "
        "an end, or two neighbours together.": _largest,
        "Those are the errors. Return their positions.": lambda error, n: error[_peaks(error, n)],
        "You found every peak. Now drop the surplus.": lambda error, _: _peaks(error, len(error)),
    }
    function(next_reference, _peaks, cases, slips=slips)
    return "Those are the alternating peaks: steps 4 and 5 of Program 6."


def levelled(
    frequencies: Floats, desired: ArrayLike, weights: ArrayLike, q: ArrayLike = 1.0
) -> tuple[Floats, float]:
    """The coefficients and the level that solve equation 3.49; `q` is Q on the reference."""
    index = np.arange(np.size(frequencies))
    cosines = np.reshape(q, (-1, 1)) * np.cos(2 * np.pi * np.outer(frequencies, index[:-1]))
    signs = (-1.0) ** index / np.asarray(weights)
    solution = np.linalg.solve(np.c_[cosines, signs], np.asarray(desired))
    return np.asarray(solution[:-1], float), float(solution[-1])


@exercise("3.11")
def level(level_error: object) -> Praise:
    three, five = np.array([0, 0.2, 0.5]), np.array([0, 0.12, 0.2, 0.3, 0.42])
    short, long = np.array([1.0, 1, 0]), np.array([1.0, 1, 1, 0, 0])
    cases = {
        "weights of 1": [(three, short, np.ones(3)), (five, long, np.ones(5))],
        "other weights": [(three, short, 4 - 3 * short), (five, long, 10 - 8 * long)],
    }
    slips = {
        "The weight must divide δ. The error is W times the miss, so where W is large the miss "
        "is small.": lambda f, d, w: levelled(f, d, 1 / w),
        "The sign of δ is reversed. It is the error W(D − A) at the first frequency, "
        "i = 0.": lambda f, d, w: levelled(f, d, -w),
    }
    function(level_error, levelled, cases, slips=slips)
    return "Those coefficients level the error, as step 6 of Program 6 must."


@exercise("3.15")
def envelope(envelope_of: Any) -> Praise:
    turn = 2 * np.pi * np.arange(200)
    swelling = 1 + 0.5 * np.sin(0.01 * turn)
    cases = {
        "a steady carrier": [(2 * np.cos(0.2 * turn),), (np.cos(0.13 * turn + 1),)],
        "a changing amplitude": [(swelling * np.cos(f * turn + 0.4),) for f in (0.1, 0.2, 0.4)],
    }

    def right(x: Floats, start: int = 15, direct: int = 1, power: int = 1) -> Floats:
        turned = np.fft.irfft(-1j * np.fft.rfft(x))  # exact, for whole periods with no mean
        return np.hypot(direct * x[start:][: len(x) - 30], turned[15:-15]) ** power

    slips = {
        "The transformer's output is 15 samples late. Delay the input to match.": {"start": 30},
        "That is the square of the amplitude.": {"power": 2},
        "That is the transformer's output alone. Combine it with the input.": {"direct": 0},
    }
    function(envelope_of, right, cases, within=0.005, relative=0.01, slips=slips)
    try:  # beside a single pulse, the envelope is the size of the transformer's taps
        sizes = np.abs(envelope_of(np.eye(91)[45]))
        filtered = abs(sizes[31] - 2 / np.pi) < 0.1 and sizes[abs(lags(61)) > 15].max() < 1e-6
    except Exception:
        filtered = False
    if not filtered:
        raise Wrong(
            "The envelopes are right, but a single pulse does not bring out the taps of a Hilbert "
            "transformer that ends within 15 samples of it. Use such a filter."
        )
    return "That follows the amplitude, and answers a pulse as a transformer of up to 31 taps does."


def _lawson(
    length: int, at: Floats, desired: Floats, fits: int, *, memory: int = 1, power: int = 1
) -> Floats:
    weights = np.ones(len(at))
    for _ in range(fits):
        f = fir.discrete_least_squares(length, at, desired, weights=weights)
        weights = weights**memory * abs(desired - f.amplitude(at)) ** power
    return f.taps


@exercise("3.18")
def lawson(reweighted: object) -> Praise:
    at = np.r_[np.linspace(0, 0.2, 12), np.linspace(0.32, 0.48, 12)]
    calls = [(length, at, 1.0 * (at < 0.25), fits) for length, fits in [(7, 1), (8, 2), (9, 5)]]
    slips = {
        "You replaced the weights by the errors. Multiply the old weights by them.": {"memory": 0},
        "You multiplied by the squared error. Take only its size.": {"power": 2},
    }
    cases = {"one fit": calls[:1], "several fits": calls[1:]}
    function(reweighted, _lawson, cases, within=1e-6, slips=slips)
    return "Those are the taps of Lawson's algorithm, after one fit and after several."
