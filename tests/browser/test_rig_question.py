import json

from playwright.sync_api import expect

from tests.browser.lab import write_notebook


def test_the_question_on_the_rig_never_interrupts_typing(lab, open_notebook):
    write_notebook(lab.folder / "whose.ipynb", "import labkit\nlabkit.form('pump-curves')")
    notebook = open_notebook("whose.ipynb")
    page, keys = notebook.page, notebook.page.keyboard
    notebook.form()
    question = page.get_by_role("group", name="Which rig are you working on?")

    notebook.click("Start my own readings")
    expect(question).to_be_visible()
    notebook.type_row("1.5", "-0.2", "20", "1450", "14")
    notebook.click("Describe mine")
    expect(question).to_have_count(0)
    page.get_by_role("row", name="Suction bore").get_by_role("button", name="Keep").click()
    expect(page.get_by_role("row", name="Suction bore").get_by_role("button")).to_have_count(0)

    page.locator(".labkit-tabs button").first.click()
    for _ in range(2):
        notebook.click("Undo")
    notebook.cell("Flow", 2).click()
    keys.type("3")
    notebook.click("Use the guide's rig")
    expect(question).to_have_count(0)
    notebook.type_row("0.5")
    notebook.settle()
    expect(notebook.cell("Flow", 1)).to_have_value("20")
    expect(notebook.cell("Flow", 2)).to_have_value("30.5")
    saved = json.loads((lab.folder / "pump-curves.work.json").read_text())
    assert saved["own"]["settings"] == {"based_on": "example"}
    assert not notebook.errors
