"""How long opening each lesson keeps a phone busy, beside the front page."""

import re
import statistics

from playwright.sync_api import sync_playwright

from tests.website.support import CHAPTERS, SITE, launch, serving

from .timing import print_table, verdict

SLOWER, TARGET = 4, 3
LONGEST_TASK = """window.longest = 0;
new PerformanceObserver(list => {
    for (const {duration} of list.getEntries()) longest = Math.max(longest, duration);
}).observe({type: 'longtask', buffered: true});"""


def busy(browser, address) -> tuple[float, float]:
    """The main thread's processor seconds until a cold page rests, and its longest task."""
    page = browser.new_context(viewport={"width": 390, "height": 800}, is_mobile=True).new_page()
    page.add_init_script(LONGEST_TASK)
    tools = page.context.new_cdp_session(page)
    tools.send("Emulation.setCPUThrottlingRate", {"rate": SLOWER})
    tools.send("Performance.enable", {"timeDomain": "threadTicks"})
    page.goto(address, wait_until="networkidle")
    before, now = -1.0, 0.0
    while now - before > 0.02:
        page.wait_for_timeout(400)
        metrics = {m["name"]: m["value"] for m in tools.send("Performance.getMetrics")["metrics"]}
        before, now = now, metrics["TaskDuration"]
    longest = page.evaluate("longest") / 1000
    page.context.close()
    return now, longest


def main() -> None:
    fronts, chapters = [], {}
    with sync_playwright() as playwright, serving(SITE) as server:
        browser = launch(playwright)
        for notebook in CHAPTERS:
            page = f"chapters/{notebook.stem}.html"
            names = re.findall(r'id="(lesson-[\w-]+)"', (SITE / page).read_text(encoding="utf-8"))
            fronts.append(busy(browser, f"{server.address}chapters/index.html"))
            chapters[notebook.stem[1]] = [
                busy(browser, f"{server.address}{page}#{name}") for name in names
            ]
    front, freeze = map(statistics.median, zip(*fronts, strict=True))
    rows = [["front page", "", f"{front:.2f}", "", "", f"{freeze:.2f}", ""]]
    for chapter, opened in chapters.items():
        times, freezes = zip(*opened, strict=True)
        figures = statistics.median(times), max(times), max(times) / front, max(freezes)
        met = verdict(max(times) <= TARGET * front)
        rows.append([f"chapter {chapter}", len(times), *(f"{x:.2f}" for x in figures), met])
    header = ["", "lessons", "median (s)", "slowest (s)", "slowest / front", "longest freeze (s)"]
    print_table([*header, f"at most {TARGET}"], rows)


if __name__ == "__main__":
    main()
