"""Enlarging and zooming a chart, the headline above the charts, and charts that wait while out of view."""

import pytest
from playwright.sync_api import expect

from tests.browser.lab import write_notebook

# Where a chart draws each of its readings, on the scale of its axes.
READINGS = """async (chart) => {
    // bqplot moves its marks by transitions of no length, which still wait for a frame.
    for (let frames = 0; frames < 3; frames++) await new Promise(requestAnimationFrame);
    const [x, y] = chart.querySelector(".labkit-plot").ranges;
    const frame = chart.querySelector(".plotarea_background").getBoundingClientRect();
    return [...chart.querySelectorAll(".dot")].map((dot) => dot.getBoundingClientRect()).map((box) => [
        x[0] + (x[1] - x[0]) * (box.x + box.width / 2 - frame.x) / frame.width,
        y[1] - (y[1] - y[0]) * (box.y + box.height / 2 - frame.y) / frame.height,
    ]);
}"""


def flows_drawn(chart):
    expect(chart).to_have_attribute("data-stale", "false")
    return [flow for flow, _ in chart.evaluate(READINGS)]


def test_an_edit_reaches_the_headline_and_every_chart_and_a_zoom_keeps_the_readings_in_place(lab, open_notebook):
    write_notebook(lab.folder / "charts.ipynb", 'import labkit\nlabkit.form("pump-curves")')
    notebook = open_notebook("charts.ipynb")
    form, page, head = notebook.form(), notebook.page, notebook.chart("head")
    headline = form.locator(".labkit-headline")
    expect(headline.locator(".labkit-result")).to_have_count(3)
    expect(headline).to_contain_text("Best efficiency")
    before = headline.inner_text()
    notebook.cell("Flow", 1).click()
    notebook.type_row("90")
    expect(headline).not_to_have_text(before, use_inner_text=True)
    assert max(flows_drawn(head)) == pytest.approx(90, abs=0.5)
    page.keyboard.press("Control+Z")
    expect(headline).to_have_text(before, use_inner_text=True)
    form.locator(".labkit-chart").last.scroll_into_view_if_needed()
    expect(form.locator(".labkit-chart[data-stale=true]")).to_have_count(0)
    expect(headline).to_be_in_viewport(ratio=0.99)

    whole = flows_drawn(head)
    assert max(whole) == pytest.approx(63.3, abs=0.5)
    notebook.click("Enlarge: Head against flow")
    assert head.bounding_box()["width"] == pytest.approx(form.bounding_box()["width"], abs=2)
    notebook.click("Zoom in: Head against flow")
    page.keyboard.press("ArrowUp")
    close = flows_drawn(head)
    assert 0 < len(close) < len(whole)
    assert all(min(abs(flow - other) for other in whole) < 0.3 for flow in close)
    notebook.click("Show all: Head against flow")
    assert flows_drawn(head) == pytest.approx(whole, abs=0.3)
    page.keyboard.press("Escape")
    expect(head.get_by_role("button", name="Enlarge")).to_have_attribute("aria-pressed", "false")
    assert notebook.errors == []
