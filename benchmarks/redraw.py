"""From Enter to the last chart redrawn, in Chromium: the form against ``interact`` with matplotlib."""

import statistics
import tempfile
from collections.abc import Iterator
from pathlib import Path

from playwright.sync_api import Locator, Page

from benchmarks.browser import chromium
from tests.browser.lab import Lab, write_notebook

# The table and the row in which each practical's flow is retyped.
CASES = {
    "pump-curves": ("readings", 3),
    "pump-affinity": ("readings", 3),
    "cavitation-npsh": ("baseline", 3),
    "kaplan-turbine": ("readings", 3),
    "pump-bench-single": ("readings", 18),
    "acceptance-test": ("readings", 3),
}
EDITS = 12
# The clock stops at the frame after the last change to the output, once it has been still for a while.
STOPWATCH = """(output) => {
    window.lap = new Promise((done) => {
        let start, last, timer;
        const observer = new MutationObserver((changes) => {
            if (!start || !changes.some(({target, addedNodes}) => target.closest?.("svg")
                || [...addedNodes].some((node) => node.querySelector?.("img") || node.tagName === "IMG"))) return;
            clearTimeout(timer);
            requestAnimationFrame(() => setTimeout(() => last = performance.now()));
            timer = setTimeout(() => { observer.disconnect(); done(last - start); }, 600);
        });
        observer.observe(output, {subtree: true, childList: true, attributes: true});
        window.addEventListener("keydown", () => start = performance.now(), {capture: true, once: true});
    });
}"""


def _median_lap(page: Page, box: Locator) -> float:
    reading, laps = float(box.input_value()), []
    for edit in range(EDITS):
        box.fill(f"{reading * (1.01 if edit % 2 == 0 else 0.995) + edit * 0.01:.2f}")
        page.wait_for_timeout(100)
        page.locator(".jp-OutputArea").first.evaluate(STOPWATCH)
        page.keyboard.press("Enter")
        laps.append(page.evaluate("window.lap"))
    return statistics.median(laps[2:])


def measure() -> Iterator[tuple[str, str, str]]:
    root = Path(__file__).resolve().parent.parent
    with tempfile.TemporaryDirectory() as folder, Lab(folder) as lab, chromium() as browser:
        for name, (table, row) in CASES.items():
            peer = f"import sys; sys.path.append({str(root)!r})\nfrom benchmarks.interact_peer import show\n"
            write_notebook(Path(folder, f"{name}-form.ipynb"), f"import labkit\nlabkit.form({name!r})")
            write_notebook(Path(folder, f"{name}-peer.ipynb"), f"{peer}show{name, table, row}")
            laps, charts = [], 0
            for kind in ("form", "peer"):
                notebook = lab.open(browser, f"{name}-{kind}.ipynb")
                # A window tall enough for every chart, so that none is spared its redrawing.
                notebook.page.set_viewport_size({"width": 1366, "height": 2600})
                notebook.run_all()
                box = notebook.cell("Flow", row) if kind == "form" else notebook.page.locator(".widget-text input")
                notebook.page.wait_for_timeout(3000)
                charts += notebook.page.locator(".labkit-chart").count()
                laps.append(_median_lap(notebook.page, box))
                notebook.close()
            figure = f"{laps[1] / laps[0]:.1f} times quicker ({laps[0]:.0f} against {laps[1]:.0f} ms)"
            yield f"{name}, {charts} charts", figure, "at least 3"
