from playwright.sync_api import expect

from tests.browser.lab import write_notebook


def test_real_keys_and_slow_clicks_reach_the_form(lab, open_notebook):
    write_notebook(lab.folder / "details.ipynb", "import labkit\nlabkit.form('pump-curves')")
    notebook = open_notebook("details.ipynb")
    page, keys = notebook.page, notebook.page.keyboard
    notebook.form()

    notebook.cell("Flow", 1).click()
    keys.type("61")
    page.get_by_role("button", name="Insert row").click(delay=700)
    expect(notebook.cell("Flow", 2)).to_have_value("61", timeout=5000)

    notebook.click("Rig", "tab")
    suction, delivery = (page.get_by_label(name, exact=True) for name in ("Suction bore", "Delivery bore"))
    suction.select_text()
    for text in ("5 bar", "55"):
        keys.type(text)
        keys.press("Tab")
    expect(delivery).to_have_value("55 mm", timeout=5000)
    expect(suction).to_have_value("5 bar")
    expect(suction).to_have_attribute("aria-invalid", "true")

    page.locator(".labkit-tabs button").first.click()
    notebook.cell("Flow", 2).click()
    notebook.restart()
    notebook.type_row("62")
    expect(page.get_by_text("The kernel has stopped")).to_be_visible()
    expect(notebook.cell("Flow", 3)).to_be_focused()
    assert not notebook.errors
