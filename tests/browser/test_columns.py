"""The main derived columns are in view on a 1366 by 768 screen, however many readings stand before them."""

import pytest

from labkit.analysis import registry
from labkit.widgets.base import SessionWidget, script

# What JupyterLab leaves an output on such a screen, with its file browser open.
WIDTH = 934
DRAW = """const grid = createGrid({}, () => {});
document.body.replaceChildren(make("div", { className: "labkit" }, grid.element));
grid.show(view, false);
return new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve)));"""
IS_IN_VIEW = """(cell) => {
    const {left, right, top, bottom} = cell.getBoundingClientRect();
    return [left + 3, right - 3].every((x) => cell.contains(document.elementFromPoint(x, (top + bottom) / 2)));
}"""
MAIN = {"head", "net_head", "efficiency"}


@pytest.fixture(scope="module")
def page(browser):
    with browser.new_context(viewport={"width": WIDTH, "height": 230}) as context:
        page = context.new_page()
        page.set_content(f"<!doctype html><style>body {{ margin: 0 }} {SessionWidget._css}</style>")
        yield page


@pytest.mark.parametrize("name", [name for name in registry.built_in() if registry.get(name).tables])
def test_the_main_columns_and_the_cell_being_typed_are_in_view(page, kernel, name):
    grid = kernel.form(name).view["grid"]
    page.evaluate(f"(view) => {{ {script('grid', linked=False)}\n{DRAW} }}", grid)
    row = page.locator("tbody tr").first
    wanted = [place for place, column in enumerate(grid["derived"]) if place == 0 or column["name"] in MAIN]
    cells = [row.locator(".labkit-derived").nth(place) for place in wanted]
    assert all(cell.evaluate(IS_IN_VIEW) for cell in cells)
    boxes = row.get_by_role("textbox")
    for box in (boxes.last, boxes.first):
        box.focus()
        assert box.evaluate(IS_IN_VIEW)
