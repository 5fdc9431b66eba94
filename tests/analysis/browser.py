"""Opens pages in headless Chromium."""

from contextlib import contextmanager

DESKTOP, PHONE = {"width": 1280, "height": 900}, {"width": 375, "height": 740}
IS_DRAWN = "chart => chart.querySelector('.main-svg .trace') !== null"


@contextmanager
def open_page(browser, path, size=DESKTOP):
    """The page with its charts drawn. Leaving it fails if it logged an error or a warning, or asked for anything."""
    page, problems, address = browser.new_page(viewport=size, offline=True), [], path.resolve().as_uri()
    page.on("console", lambda message: message.type in ("error", "warning") and problems.append(message.text))
    page.on("pageerror", lambda error: problems.append(str(error)))
    page.on("request", lambda request: request.url != address and problems.append(f"asked for {request.url}"))
    page.goto(address)
    draw_charts(page)
    yield page
    page.close()
    assert not problems


def draw_charts(page, within="main"):
    """Scrolls to each chart that is not hidden, as a reader would, and waits for its data to be drawn."""
    for chart in page.query_selector_all(f"{within} .chart:visible"):
        if not chart.evaluate(IS_DRAWN):
            chart.evaluate("chart => chart.scrollIntoView()")
            page.wait_for_function(IS_DRAWN, arg=chart)
