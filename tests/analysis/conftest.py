import os
import shutil

import pytest


@pytest.fixture(scope="module")
def browser():
    """Headless Chromium. It ends with the module, since its event loop would get in the way of other tests."""
    if not (chromium := shutil.which("chromium") or shutil.which("chromium-browser")):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("no chromium on PATH")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)
