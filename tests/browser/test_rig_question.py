import json
import tomllib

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


def test_the_guided_sheet_downloads_a_rig_file(lab, open_notebook):
    write_notebook(lab.folder / "sheet.ipynb", "import labkit\nlabkit.form('pump-affinity')")
    notebook = open_notebook("sheet.ipynb")
    notebook.form()
    notebook.click("Rig", role="tab")
    notebook.click("Describe my rig step by step")
    for label, choice in (
        ("Shaft power is measured by", "Two wattmeters"),
        ("Suction pressure: unit", "cmHg"),
        ("Suction pressure: sign", "Vacuum as positive"),
    ):
        notebook.page.get_by_label(label, exact=True).select_option(label=choice)
        notebook.settle()
    notebook.page.get_by_label("Motor or generator efficiency", exact=True).fill("78")
    rig = tomllib.loads(notebook.download("Download the rig file")[1].decode())
    assert (rig["power_meter"], rig["motor_efficiency"], rig["inlet_diameter"]) == ("two_wattmeters", "78 %", "")
    assert rig["instruments"] == {"suction_pressure": {"unit": "cmHg", "reads": "vacuum"}}
    assert not notebook.errors
