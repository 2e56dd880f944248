"""How long an explorer takes to answer a slider, in a kernel and on the built site."""

import statistics
import time

from playwright.sync_api import sync_playwright

from fdlib.book.notebook.live import LiveView
from fdlib.book.notebook.picture import Painter
from tests.website.support import EXPLORERS, NOTEBOOKS, SITE, explorers_in, launch, reveal

from .timing import print_table, verdict

# Reading a pixel back makes the browser finish painting the canvas inside the timed span.
SWEEP = """figure => [...figure.querySelectorAll('[type=range]')].flatMap(slider =>
    [...Array(Math.min(+slider.max + 1, 12)).keys(), slider.defaultValue].map(position => {
        const start = performance.now();
        slider.value = position;
        slider.dispatchEvent(new Event('input'));
        for (const c of figure.querySelectorAll('canvas'))
            c.getContext('2d').getImageData(0, 0, 1, 1);
        return performance.now() - start;
    }))"""


def kernel_ms(explorer) -> float:
    """The median update over a first sweep of each slider, the design itself included."""
    sliders = list(explorer.sliders.values())
    live = LiveView(explorer, explorer.scene(), Painter())
    times = []
    for control, slider in zip(live.controls, sliders, strict=True):
        for position in [
            *range(0, len(slider.values), 1 + len(slider.values) // 8),
            slider.start_index,
        ]:
            if position != control.chooser.index:
                start = time.perf_counter()
                control.chooser.index = position
                times.append(1000 * (time.perf_counter() - start))
    return statistics.median(times)


def main() -> None:
    kernel, site = {}, {}
    with sync_playwright() as playwright:
        page = launch(playwright).new_page(viewport={"width": 1400, "height": 900})
        for notebook in NOTEBOOKS:
            explorers = explorers_in(notebook)
            names = [f"{notebook.stem[:2]} {e.function.__name__}" for e in explorers]
            kernel |= {name: kernel_ms(e) for name, e in zip(names, explorers, strict=True)}
            page.goto((SITE / "chapters" / f"{notebook.stem}.html").as_uri())
            for name, figure in zip(names, page.locator(EXPLORERS).all(), strict=True):
                reveal(figure)
                if times := figure.evaluate(SWEEP):
                    site[name] = statistics.median(times)
    rows, misses = [], []
    for where, times, target in (("notebook kernel", kernel, 60), ("site", site, 16)):
        over = {name: ms for name, ms in times.items() if ms > target}
        misses += [f"{name} ({ms:.0f} ms)" for name, ms in over.items()]
        typical, worst = statistics.median(times.values()), max(times.values())
        count = f"{len(times) - len(over)} of {len(times)}"
        rows.append([where, f"{typical:.1f}", f"{worst:.1f}", target, count, verdict(not over)])
    print_table(["renderer", "median (ms)", "slowest (ms)", "target (ms)", "within it", ""], rows)
    if misses:
        print("Over the target, by chapter and function: " + ", ".join(misses) + ".\n")


if __name__ == "__main__":
    main()
