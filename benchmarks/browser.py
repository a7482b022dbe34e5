"""What the benchmarks in Chromium share."""

from collections.abc import Iterator
from contextlib import contextmanager

from playwright.sync_api import Browser, sync_playwright

from tests.browser.lab import CHROMIUM_FLAGS, Notebook, find_chromium
from tests.teacher import block


@contextmanager
def chromium() -> Iterator[Browser]:
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=find_chromium(), args=CHROMIUM_FLAGS)


def paste_readings(notebook: Notebook, rows: list[list[str]]) -> None:
    """Run the guide of pump-curves, and paste these rows as a student's own."""
    notebook.bring_to_life()
    notebook.form()
    notebook.click("Start my own readings")
    notebook.cell("Discharge pressure", 1).click()
    notebook.paste(block(rows))
