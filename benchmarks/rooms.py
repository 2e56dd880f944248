"""Magnitude fits to seeded rooms. Run as `python -m benchmarks.rooms`."""

import time

import numpy as np

from fdlib import iir

from .timing import print_table, verdict

FS = 48_000
AT = np.geomspace(20, 20_000, 480)
FINE = np.geomspace(20, 20_000, 4000)


def room(seed: int, peaks: int) -> tuple[np.ndarray, np.ndarray]:
    """Decibels at `AT` with 0.4 dB of noise, and at `FINE` without, of some peaks and dips."""
    rng = np.random.default_rng([seed, peaks])
    centre = np.exp(rng.uniform(np.log(50), np.log(8000), peaks))
    q, height = rng.uniform(1.5, 6, peaks), rng.uniform(3, 9, peaks) * rng.choice([-1, 1], peaks)

    def level(f: np.ndarray) -> np.ndarray:
        t = np.tan(np.pi * f[:, None] / FS) / np.tan(np.pi * centre / FS)
        off, g = (q * (t - 1 / t)) ** 2, 10 ** (height / 20)
        return 10 * np.log10((off + g) / (off + 1 / g)).sum(axis=1)

    return level(AT) + rng.normal(0, 0.4, len(AT)), level(FINE)


def main(seeds: range = range(1000, 1050)) -> None:
    rows = []
    for peaks, order in (5, 10), (6, 12), (5, 12):
        misses, began = [], time.process_time()
        for seed in seeds:
            measured, true = room(seed, peaks)
            gain = 10 ** (measured / 20)
            f = iir.fit_magnitude(order, gain, frequencies=AT, weights=1 / gain, fs=FS)
            misses.append(np.abs(f.magnitude_db(FINE) - true).max())
        each, good = (time.process_time() - began) / len(seeds), np.less(misses, 1)
        rows.append([
            peaks, order, f"{good.sum()} of {len(seeds)}", f"{np.median(misses):.2f}",
            f"{max(misses):.2f}", f"{each:.2f}", verdict(good.mean() >= 0.9),
        ])  # fmt: skip
    print("`fit_magnitude` on noisy rooms: the largest error from the room without its noise\n")
    header = ["peaks", "order", "within 1 dB", "median (dB)", "worst (dB)", "processor time (s)"]
    print_table([*header, "9 in 10"], rows)


if __name__ == "__main__":
    main()
