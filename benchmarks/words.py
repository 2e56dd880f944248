"""Designing in the word: beside a published method, and beside rounding."""

import time
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from scipy import signal

from fdlib import FIR, IIR, Band, Spec, design, fir, fixed
from fdlib.errors import gathered
from fdlib.spec import LAYOUTS

from .timing import print_table, verdict

BANDS = {
    "A": [Band(0, 0.2, 1), Band(0.25, 0.5, 0)],
    "B": [Band(0, 0.2, 1), Band(0.25, 0.5, 0, 10)],
    "C": [Band(0, 0.12, 1), Band(0.2, 0.34, 0), Band(0.42, 0.5, 1)],
    "D": [Band(0, 0.12, 1), Band(0.2, 0.34, 0, 10), Band(0.42, 0.5, 1)],
    "E": [Band(0.01, 0.21, 1), Band(0.26, 0.49, 0)],
}
# The peak weighted error that fquantizer reached from the best of its three starts.
FQUANTIZER = {
    ("A", 35, 8): 0.03001, ("A", 45, 8): 0.02963, ("A", 125, 21): 1.160e-5,
    ("B", 35, 9): 0.08206, ("B", 45, 9): 0.06040, ("B", 125, 22): 3.243e-5,
    ("C", 35, 8): 0.01787, ("C", 45, 8): 0.01610, ("C", 125, 21): 1.606e-6,
    ("D", 35, 9): 0.03254, ("D", 45, 9): 0.02706, ("D", 125, 22): 1.864e-6,
    ("E", 35, 8): 0.03349, ("E", 45, 8): 0.03167, ("E", 125, 21): 1.216e-5,
}  # fmt: skip
SCIPY = {
    "elliptic": ("ellip", signal.ellipord), "chebyshev": ("cheby1", signal.cheb1ord),
    "inverse_chebyshev": ("cheby2", signal.cheb2ord), "butterworth": ("butter", signal.buttord),
}  # fmt: skip


def specifications(seed: int, count: int, widths: tuple[float, float]) -> Iterator[Spec]:
    """The four kinds by turns, with transition bands of about these widths."""
    random = np.random.default_rng(seed)
    for turn in range(count):
        kind, width = list(LAYOUTS)[turn % 4], random.uniform(*widths)
        low = random.uniform(0.03, 0.35 if turn % 4 < 2 else 0.15)
        inner: Any = low + width
        outer: Any = low
        if turn % 4 >= 2:
            high = inner + random.uniform(0.05, 0.12)
            inner, outer = (inner, high), (low, high + width * random.uniform(1, 1.2))
        edges = (inner, outer) if kind in ("highpass", "bandpass") else (outer, inner)
        yield Spec(kind, *edges, 10 ** random.uniform(-1, 0), random.uniform(40, 80))


def timed(call: Callable[..., Any], *given: Any, **named: Any) -> tuple[Any, float]:
    start = time.process_time()
    return call(*given, **named), time.process_time() - start


def fits(spec: Spec, f: FIR | IIR) -> bool:
    """Whether some gain puts the filter inside the mask."""
    grids = [np.linspace(*band, 200) for band in spec.passbands + spec.stopbands]
    passing, stopping = np.split(f.magnitude_db(grids), [len(spec.passbands)])
    depth = passing.min() + spec.ripple_db - stopping.max()
    if not f.is_stable or np.ptp(passing) > spec.ripple_db or depth < spec.attenuation_db:
        return False
    least = min(f.gain_range(*band)[0] for band in spec.passbands)
    return spec.check(10 ** (-spec.ripple_db / 20) / least * f).meets


def rounded_taps(spec: Spec) -> int:
    """The fewest bits for rounded taps that fill their word, with up to a tenth more of them."""
    least = design(spec, "equiripple").length
    lengths = range(least, least * 11 // 10 + 1, 1 if spec.kind in ("lowpass", "bandpass") else 2)
    with gathered():
        designs = [design(spec, "equiripple", length=length).taps for length in lengths]
    for bits in range(3, 33):
        for taps in designs:
            if fits(spec, FIR(np.round(taps / np.abs(taps).max() * (2 ** (bits - 1) - 1)))):
                return bits
    raise ValueError(spec)


def rounded_sections(spec: Spec, family: str) -> int:
    """The same for SciPy's cascades at the least order, over 20 margins in both tolerances."""
    name, order_of = SCIPY[family]
    order = design(spec, family).order
    order //= len(spec.edges) // 2

    def least(margin: float) -> tuple[int, Any]:
        tight = spec.tightened(margin)
        return order_of(spec.passband, spec.stopband, tight.ripple_db, tight.attenuation_db, fs=1)

    low, high = 0.0, 30.0
    for _ in range(14):
        middle = (low + high) / 2
        low, high = (middle, high) if least(middle)[0] <= order else (low, middle)
    designs = []
    for margin in np.linspace(0, low, 21)[1:]:
        tight = spec.tightened(margin)
        rows = signal.iirfilter(
            order, least(margin)[1], tight.ripple_db, tight.attenuation_db, spec.kind,
            ftype=name, output="sos", fs=1,
        ).reshape(-1, 3)  # fmt: skip
        designs.append((rows / rows[:, :1]).reshape(-1, 6))
    for bits in range(2, 33):
        for sos in designs:
            if fits(spec, IIR.from_sos(np.round(sos * 2 ** (bits - 2)))):
                return bits
    raise ValueError(spec)


def literature() -> None:
    rows, ratios = [], []
    for (name, length, bits), theirs in FQUANTIZER.items():
        real = fir.remez(length, BANDS[name])
        f, seconds = timed(fixed.optimal_taps, real, BANDS[name], bits=bits, time_limit=2)
        ratios.append(float(f"{f.deviation:.4g}") / theirs)
        errors = (f"{error:.4g}" for error in (f.rounded_deviation, theirs, f.deviation))
        rows.append([f"{name}{length}/{bits}", *errors, f"{ratios[-1]:.3f}", f"{seconds:.2f} s"])
    print_table(["filter", "rounding", "fquantizer", "`optimal_taps`", "ratio", "time"], rows)
    level, mean = sum(ratio <= 1 for ratio in ratios), np.exp(np.log(ratios).mean())
    print(f"Level or better on {level} of 15, where the aim is 14: {verdict(level >= 14)}.")
    print(f"The geometric mean of the ratios is {mean:.3f}: {verdict(mean < 1)}.\n")


def savings(seed: int = 1987) -> None:
    rows = []
    for method, count, widths, aim in (
        ("equiripple", 16, (0.02, 0.07), 2), ("equiripple", 12, (0.07, 0.1), 2),
        ("elliptic", 16, (0.02, 0.07), 1.2), ("elliptic", 12, (0.07, 0.1), 1.2),
        ("chebyshev", 8, (0.04, 0.09), 1.2), ("inverse_chebyshev", 8, (0.04, 0.09), 1.2),
        ("butterworth", 8, (0.05, 0.09), 1.2),
    ):  # fmt: skip
        saved, times, orders = [], [], []
        for spec in specifications(seed, count, widths):
            f, seconds = timed(design, spec, method, bits="fewest")
            assert spec.check(f)
            plain = rounded_taps(spec) if isinstance(f, FIR) else rounded_sections(spec, method)
            saved.append(plain - f.bits)
            times.append(seconds)
            orders.append(f.order)
        rows.append([
            method, count, f"{min(orders)} to {max(orders)}", f"{min(saved)} to {max(saved)}",
            f"{np.mean(saved):.2f}", f"{aim}: {verdict(np.mean(saved) >= aim and min(saved) >= 0)}",
            f"{np.median(times):.1f} s", f"{max(times):.1f} s",
        ])  # fmt: skip
    header = ["method", "masks", "orders", "bits saved", "mean", "aim", "median time", "longest"]
    print_table(header, rows)


if __name__ == "__main__":
    literature()
    savings()
