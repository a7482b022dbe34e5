"""From Enter to the charts in Chromium: the form against the least possible, and against ``interact``."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path

from playwright.sync_api import Browser

from benchmarks.browser import chromium
from benchmarks.stopwatch import median_laps
from labkit.analysis import registry
from tests.browser.lab import Lab, Notebook, write_notebook

# The table and the row in which the flow is retyped, where ``interact`` is the peer.
AGAINST_INTERACT = {
    "pump-curves": ("readings", 3),
    "pump-affinity": ("readings", 3),
    "cavitation-npsh": ("baseline", 3),
    "kaplan-turbine": ("readings", 3),
    "pump-bench-single": ("readings", 18),
    "acceptance-test": ("readings", 3),
}
# The box that is retyped against the floor, where the third flow moves no chart in view.
BOXES = {
    "pump-bench-single": "Flow, row 18",
    "sensor-calibration": "Reference pressure, row 3",
    "impeller-comparison": "Flow, row 18",
    "pump-loss-model": "Largest flow of the curves",
    **dict.fromkeys(("pipe-friction", "fittings-loss", "flow-meters", "weirs", "jet-impact"), "Time, row 3"),
}
LAPTOP, TALL = 768, 3200
_IN_VIEW = """(plots) => new Promise((done) => {
    const watcher = new IntersectionObserver((entries) => done(entries.filter((each) => each.isIntersecting).length));
    plots.forEach((plot) => watcher.observe(plot));
})"""


def _opened(lab: Lab, browser: Browser, name: str, source: str, height: int) -> closing[Notebook]:
    root = str(Path(__file__).resolve().parent.parent)
    write_notebook(lab.folder / f"{name}.ipynb", f"import sys; sys.path.append({root!r})\n{source}")
    notebook = lab.open(browser, f"{name}.ipynb")
    notebook.page.set_viewport_size({"width": 1366, "height": height})
    notebook.run_all()
    return closing(notebook)


def _form(lab: Lab, browser: Browser, name: str, height: int) -> closing[Notebook]:
    return _opened(lab, browser, f"{name}-{height}", f"import labkit\nlabkit.form({name!r})", height)


def _drawn(notebook: Notebook) -> int:
    """Wait for every chart, and count those in view."""
    notebook.form()
    notebook.page.wait_for_function("""() => !document.querySelector(".labkit-chart[data-stale=true]")""")
    return notebook.page.locator(".labkit-plot").evaluate_all(_IN_VIEW)


def _against_floor(lab: Lab, browser: Browser, names: list[str]) -> Iterator[tuple[str, str, str]]:
    with _opened(lab, browser, "floor", "from benchmarks.floor_peer import show\nshow()", LAPTOP) as floor:
        floor.page.locator(".bqplot .axis").first.wait_for()
        bare = floor.page.locator(".jp-OutputArea input").nth(2)
        for name in names:
            with _form(lab, browser, name, LAPTOP) as form:
                charts = _drawn(form)
                box = form.page.get_by_label(BOXES.get(name, "Flow, row 3"), exact=True)
                own, least = median_laps(box, bare)
            figure = f"{own / least:.1f} times the floor ({own:.0f} against {least:.0f} ms)"
            yield f"{name}, {charts} charts in view", figure, "at most 1.5"


def _against_interact(lab: Lab, browser: Browser, name: str) -> tuple[str, str, str]:
    table, row = AGAINST_INTERACT[name]
    source = f"from benchmarks.interact_peer import show\nshow{name, table, row}"
    with _form(lab, browser, name, TALL) as form, _opened(lab, browser, f"{name}-peer", source, TALL) as peer:
        charts = _drawn(form)
        assert charts == form.page.locator(".labkit-chart").count(), "The window is too short for every chart."
        peer.page.locator(".jp-OutputArea img").wait_for()
        own, usual = median_laps(form.cell("Flow", row), peer.page.locator(".widget-text input"))
    figure = f"{usual / own:.1f} times quicker than interact ({own:.0f} against {usual:.0f} ms)"
    return f"{name}, all {charts} charts", figure, "at least 5"


def measure() -> Iterator[tuple[str, str, str]]:
    """``LABKIT_PRACTICALS`` may list the practicals to time, with spaces between them."""
    names = os.environ.get("LABKIT_PRACTICALS", "").split() or [each.name for each in registry.every() if each.tables]
    with tempfile.TemporaryDirectory() as folder, Lab(folder) as lab, chromium() as browser:
        yield from _against_floor(lab, browser, names)
        yield from (_against_interact(lab, browser, name) for name in names if name in AGAINST_INTERACT)
