"""`fir.remez` beside pm-remez and SciPy's `remez`."""

import multiprocessing
import statistics
import time
import tracemalloc
import warnings
from functools import partial
from unittest import mock

import numpy as np
from scipy import signal

import fdlib
from fdlib import Band, fir
from fdlib.fir.minimax import rescue

from .timing import in_turn, median_seconds, print_table, verdict

TIME_LIMIT = 12  # seconds for a peer, which may never return
KINDS = ("low-pass", "band-pass")


def sixty_db(length, kind):
    """Edges, gains and weights, with the transitions that equation 3.64 gives for 60 dB."""
    width = 47 / (14.6 * (length - 1))
    if kind == "low-pass":
        return length, [0, 0.2, 0.2 + width, 0.5], [1, 0], [1, 1]
    return length, [0, 0.17 - width, 0.17, 0.3, 0.3 + width, 0.5], [0, 1, 0], [1, 1, 1]


COMB = [0, *(k / 24 + side * 0.004 for k in range(1, 12) for side in (-1, 1)), 0.5]
HARD = {
    "200 dB": (401, [0, 0.19, 0.225, 0.5], [1, 0], [1, 1]),
    "twelve bands": (1001, COMB, [0, 1] * 6, [10, 1] * 6),
    "single-frequency notch": (1041, [0, 0.495, 0.5, 0.5], [1, 0], [1, 1]),
    "unequal transitions": (200, [0, 0.29, 0.301, 0.36, 0.402, 0.5], [0, 1, 0], [1, 1, 1]),
}
SEARCHES = {  # the arguments of `Spec`
    "high-pass, 0.5 Hz at 1 kHz": ("highpass", 0.5, 0.1, 0.1, 50, 1000),
    "low-pass, 70 dB": ("lowpass", 0.2, 0.2012, 0.1, 70),
    "narrow low-pass, 100 dB": ("lowpass", 0.01, 0.0115, 0.01, 100),
    "band-pass, 80 dB": ("bandpass", (0.1, 0.2), (0.0985, 0.2015), 0.05, 80),
    "band-stop, 60 dB": ("bandstop", (0.1, 0.3), (0.1012, 0.2988), 0.2, 60),
}


def ours(length, edges, gains, weights):
    bands = [Band(*b) for b in zip(edges[::2], edges[1::2], gains, weights, strict=True)]
    return fir.remez(length, bands).taps


def pm_remez(length, edges, gains, weights):
    import pm_remez

    return np.array(pm_remez.remez(length, edges, gains, weight=weights).impulse_response)


def scipy_remez(length, edges, gains, weights):
    return signal.remez(length, edges, gains, weight=weights, maxiter=100)


def judged(taps, length, edges, gains, weights):
    """The peak weighted error, and its ratio to the lower bound that its alternations prove."""
    size = 1 << (256 * length).bit_length()
    f = np.arange(size // 2 + 1) / size
    amplitude = (np.fft.rfft(taps, size) * np.exp(1j * np.pi * (f * (length - 1) % 2))).real
    lags, errors = np.arange(length) - (length - 1) / 2, []
    for low, high, gain, weight in zip(edges[::2], edges[1::2], gains, weights, strict=True):
        first, last = np.cos(2 * np.pi * np.outer([low, high], lags)) @ taps
        errors.append(weight * (gain - np.r_[first, amplitude[(low < f) & (f < high)], last]))
    error = np.concatenate(errors)
    peak, reached, missed = abs(error).max(), 0.0, 1.0
    for _ in range(24):  # the greatest share of the peak at which it alternates r + 1 times
        share = (reached + missed) / 2
        changes = np.count_nonzero(np.diff(error[abs(error) >= share * peak] > 0))
        reached, missed = (share, missed) if changes >= (length + 1) // 2 else (reached, share)
    return peak, 1 / reached if reached else np.inf


def measure(method, case):
    """Seconds, peak error and ratio to the bound; or a word on why there are none."""
    warnings.simplefilter("ignore")
    try:
        taps = method(*case)
    except ImportError:
        return "not installed"
    except Exception:
        return "fails"
    return median_seconds(partial(method, *case), 0.2), *judged(taps, *case)


def in_child(method, case):
    with multiprocessing.Pool(1) as pool:
        try:
            return pool.apply_async(measure, (method, case)).get(TIME_LIMIT)
        except multiprocessing.TimeoutError:
            return "no answer"


def side_by_side(title, cases):
    """Print a row for each case, and return our results and pm-remez's."""
    results = {
        name: (measure(ours, case), in_child(pm_remez, case), in_child(scipy_remez, case))
        for name, case in cases.items()
    }

    def cell(r):
        return r if isinstance(r, str) else f"{1000 * r[0]:.1f} ms, {r[1]:.3e}, x{r[2]:.4f}"

    header = [title, "ours", "pm-remez", "SciPy"]
    print_table(header, [[name, *map(cell, row)] for name, row in results.items()])
    return [row[:2] for row in results.values()]


def long_design(length):
    """Seconds, megabytes and the ratio to the bound, at 180 dB, which needs the slower solver."""
    case = length, [0, 0.2, 0.2 + 167 / (14.6 * length), 0.5], [1, 0], [1, 1]
    tracemalloc.start()
    start = time.perf_counter()
    taps = ours(*case)
    seconds, peak = time.perf_counter() - start, tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return seconds, peak / 1e6, judged(taps, *case)[1]


def long_search(name, arguments):
    """The search for the shortest filter, beside one design at the length that it finds."""
    spec = fdlib.Spec(*arguments)
    length = fdlib.design(spec, "equiripple").length
    calls = (
        partial(fdlib.design, spec, "equiripple"),
        partial(fir.remez, length, spec.bands, fs=spec.fs),
    )
    search, one = in_turn(*calls, repeats=2, clock=time.process_time)
    return [name, length, f"{search:.2f}", f"{search / one:.1f}"]


def searched(spec):
    """The processor seconds of a search, and how many lengths were tried."""
    tried = []
    (seconds,) = in_turn(
        partial(fdlib.design, spec, "equiripple", progress=tried.append),
        repeats=1,
        clock=time.process_time,
    )
    return seconds, len(set(tried))


def unequal_and_equal(rng, kind):
    """A specification with one wide transition, and its twin with the narrow one on both sides."""
    narrow, middle = 10 ** rng.uniform(-2.7, -2), 10 ** rng.uniform(-2, -0.8)
    widths = rng.permutation([narrow, min(narrow * 10 ** rng.uniform(0.2, 1.7), 0.15)])
    inner = rng.uniform(0.01, 0.12) + widths[0] + np.array([0, middle])
    tolerances = 10 ** rng.uniform(-1.5, 0), rng.uniform(40, 90)
    for sides in (widths, narrow):
        edges = inner, inner + np.array([-1, 1]) * sides
        yield fdlib.Spec(kind, *edges[:: 1 if kind == "bandpass" else -1], *tolerances)


def narrow_bandpass(rng):
    """One of about 5,000 taps, with few ripples in its pass band."""
    low, width = rng.uniform(0.02, 0.45), rng.uniform(0.0006, 0.0009)
    high = low + width * 10 ** rng.uniform(-1, 0.5)
    tolerances = 10 ** rng.uniform(-1.5, -0.3), rng.uniform(60, 90)
    return fdlib.Spec("bandpass", (low, high), (low - width, high + width), *tolerances)


def waits():
    rng, rows = np.random.default_rng(2718), []
    for kind in ("bandpass", "bandstop"):
        times = np.array(
            [[searched(s)[0] for s in unequal_and_equal(rng, kind)] for _ in range(20)]
        )
        ratios = times[:, 0] / times[:, 1]
        figures = times[:, 0].sum(), times[:, 1].sum(), np.median(ratios), ratios.max()
        rows.append([kind, *(f"{x:.1f}" for x in figures), 2, verdict(ratios.max() <= 2)])
    header = ["20 shortest filters", "unequal (s)", "equal (s)", "median ratio", "worst"]
    print_table([*header, "at most", ""], rows)
    seconds, lengths = np.transpose([searched(narrow_bandpass(rng)) for _ in range(6)])
    print_table(
        ["narrow band-passes", "mean seconds", "worst", "mean lengths tried"],
        [[6, f"{seconds.mean():.1f}", f"{seconds.max():.1f}", f"{lengths.mean():.1f}"]],
    )


def random_edges(rng):
    """Two to five bands, whose gaps may be very unequal."""
    edges = np.sort(rng.uniform(0, 0.5, 2 * rng.integers(2, 6)))
    if rng.random() < 0.7:
        edges[[0, -1]] = 0, 0.5
    pairs = enumerate(edges.reshape(-1, 2))
    return [Band(*pair, k % 2, 10 ** rng.uniform(0, 2)) for k, pair in pairs]


def rough_curve(rng):
    """A noisy measurement, given as a function."""
    x = np.linspace(0, 0.5, rng.integers(20, 200))
    y = 1 / (1 + (x / rng.uniform(0.05, 0.3)) ** 4) + x * rng.random()
    y += 10 ** rng.uniform(-5, -1) * rng.normal(size=len(x))
    return [Band(0, 0.5, partial(np.interp, xp=x, fp=y))]


def earnings(name, target, count=200):
    """How many designs each stage of the rescue shortens, or improves by over 1%."""
    run = rescue.trials_from

    def without(stage, problem, reference, cautious=False):
        skipped = stage == ("cautious" if cautious else "fence")
        return iter(()) if skipped else run(problem, reference, cautious=cautious)

    earned = dict.fromkeys(["shorter", "cautious", "fence"], 0)
    for seed in range(count):
        rng = np.random.default_rng(seed)
        design = partial(fir.remez, int(np.exp(rng.uniform(2.5, 5.7))) | 1, target(rng))
        with mock.patch.object(rescue, "trials_from", wraps=run) as rescued:
            f = design()
        earned["shorter"] += f.taps[0] == 0
        for stage in ("cautious", "fence") if rescued.called else ():
            with mock.patch.object(rescue, "trials_from", partial(without, stage)):
                earned[stage] += design().deviation > 1.01 * f.deviation
    return [name, count, *earned.values()]


def main():
    warnings.simplefilter("ignore")  # many of these designs are awkward on purpose
    print("Each cell holds the time, the peak error, and its ratio to the lower bound.\n")
    short = side_by_side("short, 60 dB", {f"{kind}, 21": sixty_db(21, kind) for kind in KINDS})
    pairs = side_by_side(
        "long, 60 dB",
        {f"{kind}, {n}": sixty_db(n, kind) for n in (101, 151, 301, 1001, 2001) for kind in KINDS},
    )
    side_by_side("hard", {f"{name}, {case[0]}": case for name, case in HARD.items()})

    print_table(
        ["shortest filter", "length", "seconds", "in designs of that length"],
        [long_search(name, case) for name, case in SEARCHES.items()],
    )
    waits()
    print_table(
        [
            "helped by a stage of the rescue",
            "designs",
            "shorter filter",
            "cautious",
            "faint weight",
        ],
        [earnings("random edges", random_edges), earnings("rough curves", rough_curve)],
    )

    ratios = [a[0] / b[0] for a, b in pairs if not isinstance(b, str)]
    share = statistics.geometric_mean(ratios) if ratios else np.nan
    excess = 100 * (max(a[2] for a, _ in pairs) - 1)
    quick = 1000 * max(a[0] for a, _ in short)
    (seconds, _, first), (_, megabytes, second) = long_design(4500), long_design(12_000)
    targets = [
        ("share of pm-remez's time, geometric mean over lengths 101 to 2001", share, 0.5),
        ("greatest share of pm-remez's time there", max(ratios, default=np.nan), 1),
        ("worst excess over the optimum there (%)", excess, 0.2),
        ("length 21 (ms)", quick, 3),
        ("length 4,500 (s)", seconds, 10),
        ("length 12,000 (MB of arrays)", megabytes, 2000),
        ("worst excess over the optimum for those two (%)", 100 * (max(first, second) - 1), 0.2),
    ]
    print_table(
        ["target", "measured", "at most", ""],
        [[name, f"{value:.3g}", limit, verdict(value <= limit)] for name, value, limit in targets],
    )


if __name__ == "__main__":
    main()
