"""A real drag of a slider, and a drawing that keeps its angles on the page."""

import pytest
from playwright.sync_api import expect

from labkit.charts.model import ASPECT
from tests.browser.lab import wait_for, write_notebook

SLIDERS = """import labkit
labkit.sliders(
    "impeller-comparison", constants=["hydraulic_efficiency"], results=["outlet_width"], charts=["impeller"]
)"""


def test_dragging_the_efficiency_up_makes_the_sources_impeller_possible(lab, open_notebook):
    write_notebook(lab.folder / "sliders.ipynb", SLIDERS)
    notebook = open_notebook("sliders.ipynb")
    page, width = notebook.page, notebook.page.locator(".labkit-readout strong")
    expect(width).to_have_text("—")
    box = page.locator(".labkit-sliders input").bounding_box()
    page.mouse.move(box["x"] + 10, box["y"] + box["height"] / 2)
    page.mouse.down()
    page.mouse.move(box["x"] + 0.85 * box["width"], box["y"] + box["height"] / 2, steps=12)
    page.mouse.up()
    expect(width).to_contain_text("mm")
    frame = page.locator(".labkit-true .plotarea_background").first.bounding_box()
    assert frame["width"] / frame["height"] == pytest.approx(ASPECT, rel=0.01)
    notebook.settle()
    notebook.click("Reset")
    expect(width).to_have_text("—")
    work = lab.folder / "impeller-comparison.work.json"
    page.locator(".labkit-sliders input").press("End")
    expect(page.get_by_text("Only tried")).to_be_visible()
    notebook.settle()
    assert not work.exists()
    notebook.click("Keep these values")
    expect(page.get_by_text("Only tried")).to_have_count(0)
    expect(width).to_contain_text("mm")
    wait_for(lambda: work.exists() and "hydraulic_efficiency" in work.read_text("utf-8"))
    assert notebook.errors == []
