"""Timing an edit in the page, from Enter to the end of the frame that shows the last change of a chart."""

import statistics

from playwright.sync_api import Locator

EDITS, WARM_UP = 12, 2
# The clock is read once the output has been still for a while. An edit that moves no chart gives null.
# bqplot makes some changes within a frame and some between two. A resized probe finds the frame that shows either.
_STOPWATCH = """(output) => {
    window.lap = new Promise((done) => {
        let start, last, width = 1;
        const probe = document.body.appendChild(document.createElement("div"));
        probe.style = "position: fixed; top: 0; height: 1px; width: 1px; contain: strict";
        const read = () => last = performance.now();
        new ResizeObserver(() => width > 1 && scheduler.postTask(read, {priority: "user-blocking"})).observe(probe);
        function stop() {
            observer.disconnect();
            done(last ? last - start : null);
            probe.remove();
        }
        let timer = setTimeout(stop, 8000);
        const observer = new MutationObserver((changes) => {
            if (!start || !changes.some(({target, addedNodes}) => target.closest?.("svg")
                || [...addedNodes].some((node) => node.querySelector?.("img") || node.tagName === "IMG"))) return;
            probe.style.width = `${++width}px`;
            clearTimeout(timer);
            timer = setTimeout(stop, 500);
        });
        observer.observe(output, {subtree: true, childList: true, attributes: true});
        window.addEventListener("keydown", () => start = performance.now(), {capture: true, once: true});
    });
}"""


def lap(box: Locator, reading: str) -> float:
    """Milliseconds from entering this reading to its charts."""
    page = box.page
    box.fill(reading)
    page.wait_for_timeout(50)
    page.locator(".jp-OutputArea").first.evaluate(_STOPWATCH)
    page.keyboard.press("Enter")
    if (milliseconds := page.evaluate("window.lap")) is None:
        raise RuntimeError(f"No chart changed after an edit of {box}.")
    return milliseconds


def _nudged(reading: str, edit: int) -> str:
    number, _, unit = reading.partition(" ")
    return f"{float(number.replace(',', '.')) * (1 + 0.001 * (edit + 1) * (-1) ** edit):.5g} {unit}".strip()


def median_laps(*boxes: Locator) -> list[float]:
    """The boxes take turns, so that a change in the machine's pace affects them alike."""
    readings = [box.input_value() for box in boxes]
    rounds = [
        [lap(box, _nudged(reading, edit)) for box, reading in zip(boxes, readings, strict=True)]
        for edit in range(EDITS)
    ]
    return [statistics.median(laps[WARM_UP:]) for laps in zip(*rounds, strict=True)]
