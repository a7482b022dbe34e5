"""A guide is live on opening. These also hold JupyterLab to the undocumented way in which it loads the extension."""

import shutil

import nbformat
import psutil
import pytest
from playwright.sync_api import expect

from labkit.shipped import NOTEBOOKS
from tests.browser.lab import Notebook, wait_for

GUIDE = "05-elbow-loss.ipynb"
PLACE = """() => {
    const {content, model} = jupyterapp.shell.currentWidget;
    return {top: content.outerNode.scrollTop, cell: content.activeCellIndex, dirty: model.dirty};
}"""
WATCH = """() => new MutationObserver((changes) => {
    const added = changes.flatMap(({addedNodes}) => [...addedNodes]);
    window.notFound ||= added.some((node) => node.textContent.includes("model not found"));
}).observe(document.body, {childList: true, subtree: true})"""


@pytest.fixture
def guide(lab):
    yield lab.folder / GUIDE
    shutil.copy(NOTEBOOKS / GUIDE, lab.folder)


def banner(notebook):
    return notebook.page.locator(".labkit-banner")


def test_a_guide_is_live_in_two_tabs_after_a_restart_and_when_saved_with_dead_widgets(lab, open_notebook, guide):
    first = open_notebook(GUIDE)
    page = first.page
    page.evaluate(WATCH)
    expect(banner(first)).to_contain_text("not your readings")
    assert page.evaluate(PLACE) == {"top": 0, "cell": 0, "dirty": False}

    cell = page.locator(".jp-Cell:has(.labkit-grid)")
    first.form()
    expect(cell.locator(".jp-InputArea-editor")).to_be_hidden()
    cell.get_by_role("button", name="Code", exact=True).click()
    expect(cell.locator(".jp-InputArea-editor")).to_contain_text("labkit.form(")

    # As for a reload, this page finds the kernel running and the file without outputs.
    other = page.context.new_page()
    other.goto(f"{lab.address}/lab/workspaces/second-tab/tree/{GUIDE}")
    second = Notebook(other)
    assert second.wait_until_opened()
    second.form()
    second.click("Start my own readings")
    expect(banner(first)).to_contain_text("Your readings")

    before = page.locator(".labkit-grid").element_handle()
    second.restart()
    page.wait_for_function("(grid) => !grid.isConnected", arg=before)
    for notebook in (first, second):
        notebook.wait_until_opened()
    first.form()
    first.click("See the example")
    expect(banner(second)).to_contain_text("not your readings")
    other.close()

    first.run_all()
    answers = page.locator(".jp-Cell", has=page.locator(".labkit-fold-button", has_text="Model answers"))
    expect(answers.locator(".jp-RenderedMarkdown")).to_be_hidden()
    answers.locator(".labkit-fold-button").click()
    expect(answers.locator(".jp-RenderedMarkdown")).to_contain_text("Prediction")
    first.wait_until_opened()

    first.command("docmanager:save")
    assert "model_id" in guide.read_text("utf-8")
    first.put_away()
    assert first.switch_to(GUIDE).wait_until_opened()
    first.form()
    assert (page.evaluate("window.notFound ?? false"), page.evaluate(PLACE)["dirty"]) == (False, False)
    assert first.errors == []


def test_a_new_kernel_waits_for_the_typist_and_gives_the_cursor_back(lab, open_notebook):
    notebook = open_notebook("02-pump-curves.ipynb")
    page = notebook.page
    notebook.form()
    notebook.click("Start my own readings")
    notebook.cell("Discharge pressure", 1).click()
    notebook.type_row("1.15")
    notebook.settle()
    top = page.evaluate(PLACE)["top"]
    grid = page.locator(".labkit-grid").element_handle()
    notebook.restart()
    page.wait_for_function("(grid) => !grid.isConnected", arg=grid)
    expect(notebook.cell("Discharge pressure", 2)).to_be_focused()
    assert notebook.wait_until_opened()
    assert abs(page.evaluate(PLACE)["top"] - top) < 100

    page.keyboard.type("1.")
    psutil.Process(int(notebook.evaluate("__import__('os').getpid()"))).kill()
    page.wait_for_function("jupyterapp.shell.currentWidget.node.dataset.labkit === 'running'")
    # A widget of the new kernel finds the browser's copy before the row is finished.
    before = page.evaluate("labkitOutboxes.size")
    notebook.evaluate("__import__('labkit').form('pump-curves')")
    page.wait_for_function("(before) => [...labkitOutboxes.values()][before]?.confirmed", arg=before)
    notebook.type_row("25", "-0.3")
    expect(notebook.cell("Discharge pressure", 3)).to_be_focused()
    page.evaluate("document.activeElement.blur()")
    page.locator(".labkit-form:has(.labkit-grid)").get_by_role("button", name="Use this copy").click()
    saved = lab.folder / "pump-curves.work.json"
    wait_for(lambda: all(row in saved.read_text("utf-8") for row in ('["1.15", "",', '["1.25", "-0.3",')))


def test_neither_an_added_cell_nor_a_handed_in_copy_is_run(lab, open_notebook, guide):
    notebook = nbformat.read(guide, 4)
    added = nbformat.v4.new_code_cell("mine = 1", metadata={"trusted": True, "editable": False})
    notebook.cells.insert(2, added)
    nbformat.write(notebook, guide)
    opened = open_notebook(GUIDE)
    assert opened.evaluate("'form' in dir(), 'mine' in dir()") == "(True, False)"
    opened.put_away()

    handed = lab.folder / "handed-in"
    shutil.copytree(lab.folder / ".labkit", handed / ".labkit")
    shutil.copy(NOTEBOOKS / GUIDE, handed)
    assert not opened.switch_to(f"handed-in/{GUIDE}").wait_until_opened()
    assert opened.evaluate("'labkit' in __import__('sys').modules") == "False"


def test_the_start_page_shows_how_far_the_work_has_got(open_notebook):
    notebook = open_notebook("00-start.ipynb")
    row = notebook.page.get_by_role("row", name="Head loss in an elbow").locator(".labkit-progress")
    expect(row).to_have_text("Not started")
    notebook.switch_to(GUIDE).wait_until_opened()
    notebook.form()
    notebook.click("Start my own readings")
    notebook.type_row("12")
    notebook.settle()
    notebook.put_away()
    notebook.switch_to("00-start.ipynb")
    expect(row).to_contain_text("1 row · 0 of")
    assert not notebook.page.evaluate(PLACE)["dirty"]
