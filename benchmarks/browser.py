"""Python in the page: its start beside a bare Pyodide, its answers, and the weight of a page."""

import statistics
import time
from urllib.parse import urlparse

from playwright.sync_api import sync_playwright

from tests.website.support import CHAPTERS, SITE, launch, open_lesson, reveal, serving

from .timing import print_table, verdict

BARE = """base => new Promise(done => {
    const code = `importScripts("${base}pyodide.js");
        loadPyodide({indexURL: "${base}", packages: ["scipy"]})
            .then(python => postMessage(python.runPython("import scipy.signal; 1")));`;
    new Worker(URL.createObjectURL(new Blob([code]))).onmessage = () => done();
})"""
RUN = """async cell => {
    const start = performance.now();
    await new Promise(done => {
        cell.addEventListener('fd-ran', done, {once: true});
        cell.querySelector('.fd-run').click();
    });
    return performance.now() - start;
}"""
# A value between the first two stored ones; for whole numbers in steps of one, past the last.
TYPE = """async figure => {
    const control = figure.querySelector('.fd-slider');
    if (!control) return null;
    const known = JSON.parse(control.dataset.texts).map(Number);
    const box = control.querySelector('.fd-value');
    const middle = (known[0] + known[1]) / 2, whole = known.every(Number.isInteger);
    const between = whole ? Math.floor(middle) : Number(middle.toPrecision(6));
    box.value = known.includes(between) ? known.at(-1) + 1 : between;
    const start = performance.now();
    await new Promise(done => {
        new MutationObserver(() => figure.ariaBusy === 'false' && done())
            .observe(figure, {attributeFilter: ['aria-busy']});
        box.dispatchEvent(new KeyboardEvent('keydown', {key: 'Enter'}));
    });
    for (const c of figure.querySelectorAll('canvas')) c.getContext('2d').getImageData(0, 0, 1, 1);
    return figure.matches('.fd-impossible') ? null : performance.now() - start;
}"""


def opened(browser, address):
    """A page with an empty cache, once it has settled."""
    page = browser.new_context(viewport={"width": 1400, "height": 900}).new_page()
    page.goto(address, wait_until="networkidle")
    return page


def start_seconds(browser, server) -> tuple[float, float]:
    """From a cold start, a typed value in Example 3.14 and a bare import, in turn."""
    times = []
    for turn in range(6):
        page = opened(browser, f"{server.address}chapters/03_linear_phase_design.html#example-3-14")
        figure = page.locator("#example-3-14 .fd-explorer").first
        reveal(figure)
        start = time.perf_counter()
        if turn % 2:
            page.evaluate(BARE, f"{server.address}_static/python/")
        else:
            assert figure.evaluate(TYPE)
        times.append(time.perf_counter() - start)
        page.context.close()
    return statistics.median(times[::2]), statistics.median(times[1::2])


def main() -> None:
    runs, typed, weights = [], [], []
    with sync_playwright() as playwright, serving(SITE) as server:
        browser = launch(playwright)
        ours, bare = start_seconds(browser, server)
        for notebook in CHAPTERS:
            page = opened(browser, f"{server.address}chapters/{notebook.stem}.html")
            asked = page.evaluate(
                "performance.getEntries().map(e => e.name).filter(n => n.startsWith('http'))"
            )
            files = {SITE / urlparse(name).path[1:] for name in asked}
            weights.append(sum(f.stat().st_size for f in files))
            cells = page.locator(".fd-cell").all()
            open_lesson(cells[0]).evaluate(RUN)
            for figure in page.locator(".fd-explorer").all():
                reveal(figure)
                typed.append(figure.evaluate(TYPE))
            runs += [open_lesson(cell).evaluate(RUN) for cell in reversed(cells)]
            page.context.close()
    typed = [ms for ms in typed if ms is not None]
    print_table(
        ["from a cold start", "first result", "bare Pyodide", "ratio", "target", ""],
        [
            [
                "a typed value in Example 3.14",
                f"{ours:.1f} s",
                f"{bare:.1f} s",
                f"{ours / bare:.2f}",
                0.6,
                verdict(ours <= 0.6 * bare),
            ]
        ],
    )
    rows = []
    for name, times, target in (("Run", runs, 2000), ("a typed value", typed, 100)):
        figures = [statistics.median(times), statistics.quantiles(times, n=10)[-1], max(times)]
        rows.append(
            [
                name,
                len(times),
                *(f"{ms:.0f}" for ms in figures),
                target,
                verdict(figures[0] <= target),
            ]
        )
    print_table(
        ["once started", "count", "median (ms)", "9 in 10 within", "slowest", "target", ""], rows
    )
    own = max(weights)
    print_table(
        ["first load", "MB", "target", ""],
        [["the heaviest chapter", f"{own / 1e6:.2f}", 1.5, verdict(own < 1.5e6)]],
    )


if __name__ == "__main__":
    main()
