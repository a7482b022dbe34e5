"""Timing an edit in the page, from Enter to the frame after the last chart has changed."""

import statistics

from playwright.sync_api import Locator

EDITS, WARM_UP = 12, 2
# The clock stops once the output has been still for a while. An edit that moves no chart gives null.
_STOPWATCH = """(output) => {
    window.lap = new Promise((done) => {
        let start, last;
        const stop = () => { observer.disconnect(); done(last ? last - start : null); };
        let timer = setTimeout(stop, 8000);
        const observer = new MutationObserver((changes) => {
            if (!start || !changes.some(({target, addedNodes}) => target.closest?.("svg")
                || [...addedNodes].some((node) => node.querySelector?.("img") || node.tagName === "IMG"))) return;
            clearTimeout(timer);
            requestAnimationFrame(() => setTimeout(() => last = performance.now()));
            timer = setTimeout(stop, 500);
        });
        observer.observe(output, {subtree: true, childList: true, attributes: true});
        window.addEventListener("keydown", () => start = performance.now(), {capture: true, once: true});
    });
}"""


def lap(box: Locator, reading: float) -> float:
    """Milliseconds from entering this reading to its charts."""
    page = box.page
    box.fill(f"{reading:.5g}")
    page.wait_for_timeout(50)
    page.locator(".jp-OutputArea").first.evaluate(_STOPWATCH)
    page.keyboard.press("Enter")
    if (milliseconds := page.evaluate("window.lap")) is None:
        raise RuntimeError(f"No chart changed after an edit of {box}.")
    return milliseconds


def median_laps(*boxes: Locator) -> list[float]:
    """The boxes take turns, so that a change in the machine's pace affects them alike."""
    readings = [float(box.input_value().replace(",", ".")) for box in boxes]
    rounds = [
        [
            lap(box, reading * (1 + 0.001 * (edit + 1) * (-1) ** edit))
            for box, reading in zip(boxes, readings, strict=True)
        ]
        for edit in range(EDITS)
    ]
    return [statistics.median(laps[WARM_UP:]) for laps in zip(*rounds, strict=True)]
