import os

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.lab import CHROMIUM_FLAGS, Lab, find_chromium

expect.set_options(timeout=30_000)


@pytest.fixture(scope="session")
def browser():
    if not (chromium := find_chromium()):
        reason = "No Chromium was found. Install it, or name a Chrome or Edge in LABKIT_CHROMIUM."
        (pytest.fail if os.environ.get("LABKIT_REQUIRE_BROWSER") else pytest.skip)(reason)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=CHROMIUM_FLAGS)


@pytest.fixture(scope="session")
def lab(browser, tmp_path_factory):
    with Lab(tmp_path_factory.mktemp("course")) as lab:
        yield lab


@pytest.fixture(scope="session")
def spare_pages():
    return []


@pytest.fixture
def open_notebook(lab, browser, spare_pages, request):
    """Opens a notebook with no work saved, runs it unless it is a guide and runs by itself, and closes it after."""
    opened, failures = [], request.session.testsfailed

    def run(name):
        if spare_pages and not opened:
            # The form would offer the browser's copy of an earlier test's work.
            spare_pages[-1].page.evaluate("localStorage.clear()")
        opened.append(notebook := spare_pages.pop().switch_to(name) if spare_pages else lab.open(browser, name))
        return notebook.bring_to_life()

    for path in (*lab.folder.glob("*.work.json"), *lab.folder.glob("*.toml")):
        path.unlink()
    yield run
    for notebook in opened:
        if request.session.testsfailed == failures:
            notebook.put_away()
            spare_pages.append(notebook)
        else:
            notebook.close()
