"""The course in a real JupyterLab, as a new user meets it."""

import re
import urllib.error

import psutil
import pytest
from playwright.sync_api import expect

import labkit
from labkit.analysis import registry
from tests.browser.lab import fetch, write_notebook
from tests.teacher import CURVES, ROWS, block

FORM = 'import labkit\nlabkit.form("pump-curves")'


def parabola(notebook):
    return notebook.chart("head").locator(".labkit-notes")


def test_the_server_wants_its_token_and_opens_on_the_start_notebook(lab, browser):
    with pytest.raises(urllib.error.HTTPError, match="403"):
        fetch(f"{lab.address}/api/contents")
    with browser.new_context() as context:
        page = context.new_page()
        page.goto(f"{lab.address}/?token={lab.token}")
        expect(page.get_by_role("link", name="Characteristic curves")).to_be_attached(timeout=90_000)


@pytest.mark.parametrize(
    "practical", [each for each in registry.every() if each.tables], ids=lambda practical: practical.name
)
def test_opening_shows_the_example_with_table_and_chart_on_one_screen(open_notebook, practical):
    notebook = open_notebook(practical.notebook)
    assert notebook.wait_until_opened()
    notebook.unfold()
    assert [output for output in notebook.outputs() if "ename" in output or output.get("name") == "stderr"] == []
    form = notebook.form()
    expect(form.locator(".labkit-banner")).to_contain_text(re.compile("not your (readings|work)"))
    expect(form.locator(".labkit-alert:visible")).to_have_count(0)
    charts = [chart for chart in labkit.analyse(practical.name).charts if chart.live]
    expect(form.locator(".labkit-chart .bqplot.figure")).to_have_count(len(charts))
    chart = form.locator(".labkit-chart").first
    expect(chart.locator(".labkit-stamp")).to_be_visible()
    expect(chart.locator(".dot, .curve").first).to_be_attached()
    notebook.scroll_to("labkit.form(")
    expect(form.locator(".labkit-scroll")).to_be_in_viewport(ratio=0.99)
    expect(chart.locator(".bqplot").first).to_be_in_viewport(ratio=0.99)
    expect(form.locator(".labkit-result strong").last).to_be_in_viewport(ratio=0.99)
    assert notebook.errors == []


def test_typed_and_pasted_readings_move_the_parabola_and_outlive_the_kernel(open_notebook):
    notebook = open_notebook("02-pump-curves.ipynb")
    notebook.form()
    notebook.page.get_by_label("Method", exact=True).select_option("published")
    expect(parabola(notebook)).to_contain_text("H = 21.787 + 0.08415 Q − 0.003032 Q²")
    notebook.click("Start my own readings")
    expect(notebook.cell("Discharge pressure", 1)).to_be_focused()
    for row in ROWS[:3]:
        notebook.type_row(*(cell.replace(".", ",") for cell in row))
    expect(notebook.chart("head").locator(".dot:visible")).to_have_count(3)
    expect(parabola(notebook)).to_contain_text("Too few points")
    notebook.type_row(*ROWS[3])
    expect(parabola(notebook)).to_contain_text("H = ")
    curve = notebook.chart("head").locator(".curve .line").nth(2)
    before = curve.get_attribute("d")
    notebook.paste(block(ROWS[4:], ","))
    expect(parabola(notebook)).to_contain_text("H = 21.787 + 0.08415 Q − 0.003032 Q²")
    expect(curve).not_to_have_attribute("d", before)
    notebook.cell("Torque", 2).click()
    notebook.type_row("29.3o")
    expect(notebook.cell("Torque", 2)).to_have_attribute("title", re.compile("not a number"))
    for stop in (lambda: None, lambda: psutil.Process(int(notebook.evaluate("__import__('os').getpid()"))).kill()):
        stop()
        grid = notebook.page.locator(".labkit-grid").element_handle()
        notebook.restart()
        notebook.page.wait_for_function("(grid) => !grid.isConnected", arg=grid)
        notebook.wait_until_opened()
        notebook.form()
        expect(notebook.cell("Torque", 2)).to_have_value("29.3o")
        expect(notebook.cell("Flow", 21)).to_have_value("3,05")
        expect(parabola(notebook)).to_contain_text("H = 21.787")
    assert notebook.errors == []


def test_points_residuals_undo_and_files(lab, open_notebook):
    write_notebook(lab.folder / "form.ipynb", FORM)
    notebook = open_notebook("form.ipynb")
    form, page, chart = notebook.form(), notebook.page, notebook.chart("head")
    point = chart.locator(".dot").nth(14)
    point.hover()
    expect(page.locator(".bqplot_mark_tooltip", has_text="Row 15").first).to_contain_text("21.1")
    point.click()
    expect(form.locator("tr[aria-current]")).to_contain_text("15")
    expect(notebook.cell("Flow", 15)).to_be_in_viewport()
    notebook.click("Residuals: Head against flow")
    expect(chart.locator(".bqplot.figure")).to_have_count(2)
    name, picture = notebook.download("SVG: Head against flow")
    assert (name, b"<svg" in picture) == ("pump-curves-head.svg", True)
    page.get_by_label("Load a file").set_input_files(CURVES)
    expect(form.locator(".labkit-banner")).to_contain_text("Your readings")
    page.get_by_label("Use row 2", exact=True).uncheck()
    expect(chart.locator(".labkit-legend")).to_contain_text("Excluded")
    notebook.cell("Flow", 1).click()
    notebook.type_row("<img src=x>")
    expect(form.locator(".labkit-message")).to_contain_text("“<img src=x>” is not a number")
    page.keyboard.press("Control+Z")
    expect(notebook.cell("Flow", 1)).to_have_value("63.30")
    notebook.click("Rig", "tab")
    page.get_by_label("Suction bore", exact=True).fill("70,5")
    page.keyboard.press("Enter")
    expect(page.get_by_label("Suction bore", exact=True)).to_have_value("70,5 mm")
    notebook.click("Files", "tab")
    assert b'"70,5 mm"' in notebook.download("Download the work file")[1]
    assert notebook.errors == []


def test_rows_typed_while_the_kernel_is_busy_are_all_kept(lab, open_notebook):
    write_notebook(lab.folder / "busy.ipynb", FORM)
    notebook = open_notebook("busy.ipynb")
    notebook.form()
    notebook.click("Start my own readings")
    notebook.page.evaluate(
        "void jupyterapp.shell.currentWidget.sessionContext.session.kernel"
        ".requestExecute({code: 'import time; time.sleep(4)'})"
    )
    notebook.cell("Discharge pressure", 1).click()
    for row in ROWS[:5]:
        notebook.type_row(*row)
    notebook.settle()
    assert [notebook.cell("Torque", row).input_value() for row in range(1, 6)] == [row[4] for row in ROWS[:5]]
    assert '"51.10"' in (lab.folder / "pump-curves.work.json").read_text()


def test_widgets_that_load_slowly_still_follow_the_kernel(lab, browser):
    write_notebook(lab.folder / "slow.ipynb", 'import labkit\nlabkit.form("pump-curves", work="slow")')
    notebook = lab.open(browser, "slow.ipynb")
    notebook.page.evaluate(
        "() => { const timeout = AbortSignal.timeout; AbortSignal.timeout = () => timeout.call(AbortSignal, 0); }"
    )
    with notebook.page.expect_event("pageerror", lambda error: "Failed to initialize model" in str(error)):
        notebook.run_all()
    notebook.form()
    notebook.page.get_by_label("Method", exact=True).select_option("published")
    expect(parabola(notebook)).to_contain_text("H = 21.787")
    notebook.click("Start my own readings")
    expect(notebook.page.locator(".labkit-banner")).to_contain_text("Your readings")
    notebook.close()
