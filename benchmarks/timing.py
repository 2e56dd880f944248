"""What every benchmark shares."""

import statistics
import time
from collections.abc import Callable, Iterable, Sequence


def median_seconds(call: Callable[[], object], budget: float = 1.0) -> float:
    """The median time of a call, repeated for about `budget` seconds after one warm-up."""
    start = time.perf_counter()
    call()
    first = time.perf_counter() - start
    if first > 3 * budget:
        return first
    times: list[float] = []
    while len(times) < 3 or sum(times) < budget:
        start = time.perf_counter()
        call()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def verdict(met: bool) -> str:
    return "met" if met else "**missed**"


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print a Markdown table."""
    for row in (header, ["---"] * len(header), *rows):
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
    print()
