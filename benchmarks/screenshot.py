"""``python -m benchmarks.screenshot`` renews the README's picture from a real JupyterLab."""

import tempfile
from pathlib import Path

from benchmarks.browser import chromium, paste_readings
from tests.browser.lab import Lab
from tests.teacher import ROWS

with tempfile.TemporaryDirectory() as folder, Lab(folder) as lab, chromium() as browser:
    notebook = lab.open(browser, "02-pump-curves.ipynb")
    paste_readings(notebook, ROWS[1:])
    notebook.cell("Torque", 4).click()
    notebook.type_row("22.66")
    notebook.settle()
    notebook.scroll_to("labkit.form(")
    notebook.page.wait_for_timeout(1000)
    notebook.page.screenshot(path=Path(__file__).parent.parent / "docs" / "form.png")
