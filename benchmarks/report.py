"""The report's size, and the time to write and to open it: `python -m benchmarks.report RESULTS`.

It rewrites RESULTS/report.html, and needs Playwright and Chromium. The targets for a year are 15 MB and 3 s.
"""

import shutil
import sys
from statistics import median
from time import perf_counter

from playwright.sync_api import sync_playwright

import cosim

# The browser has painted twice, so it has noticed the charts in view, and has drawn them.
SETTLED = "new Promise(done => requestAnimationFrame(() => requestAnimationFrame(() => setTimeout(done))))"


def open_and_scroll(playwright, chromium, path):
    """In a new browser: the seconds until the page answers, and until its first chart is drawn as well."""
    browser = playwright.chromium.launch(executable_path=chromium)
    page = browser.new_page(viewport={"width": 1280, "height": 900})
    began = perf_counter()
    page.goto(path.resolve().as_uri())
    page.evaluate(SETTLED)
    opened = perf_counter() - began
    page.evaluate("document.querySelector('.chart').scrollIntoView()")
    page.wait_for_selector(".chart .trace", state="attached")
    drawn = perf_counter() - began
    browser.close()
    return opened, drawn


def main(folder):
    if not (chromium := shutil.which("chromium") or shutil.which("chromium-browser")):
        sys.exit("no chromium on PATH")
    write, began = cosim.report, perf_counter()
    path = write(folder)
    print(f"{path}: {path.stat().st_size / 1e6:.2f} MB, written in {perf_counter() - began:.1f} s")
    with sync_playwright() as playwright:
        opened, drawn = zip(*(open_and_scroll(playwright, chromium, path) for _ in range(3)), strict=True)
    print(f"Median of 3: open in {median(opened):.2f} s, first charts drawn after {median(drawn):.2f} s")


if __name__ == "__main__":
    main(sys.argv[1]) if len(sys.argv) == 2 else sys.exit(__doc__)
