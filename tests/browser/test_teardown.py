"""The teardown's exercises, worked from the keyboard alone."""

from pathlib import Path

from playwright.sync_api import expect

from labkit.readings.work import loads

FILE = "pump-teardown.work.json"


def test_parts_routes_and_steps_from_the_keyboard(lab, open_notebook):
    notebook = open_notebook("01-pump-teardown.ipynb")
    page, form = notebook.page, notebook.page.locator(".labkit-worksheet")
    assert [output for output in notebook.outputs() if "ename" in output or output.get("name") == "stderr"] == []
    form.locator("svg").wait_for(state="attached")
    notebook.scroll_to("labkit.form(")

    def press(*keys):
        for key in keys:
            page.keyboard.press(key)
            notebook.settle()

    def go_to(selector, key="Tab"):
        for _ in range(40):
            if page.evaluate("(selector) => document.activeElement.matches(selector)", selector):
                return
            page.keyboard.press(key)
        raise AssertionError(f"{key} never reaches {selector}")

    def check():
        go_to(".labkit-main")
        press("Enter")

    form.get_by_role("tab", name="Parts").focus()
    go_to("[data-spot]")
    press("ArrowRight", "Enter")
    expect(form.get_by_label("Part 2", exact=True)).to_be_focused()
    press("I", "Tab", "S")
    expect(form.get_by_role("button", name="Check")).to_be_in_viewport()
    check()
    expect(form.locator(".labkit-right")).to_have_count(1)
    expect(form.locator(".labkit-wrong")).to_contain_text("A spring presses")
    go_to("[aria-label='Leakage paths']", "Shift+Tab")
    press("Enter")
    for place in ("front_gap", "eye"):
        go_to("[data-spot]")
        go_to(f"[data-spot={place}]", "ArrowRight")
        press("Enter")
    expect(form.locator(".route")).to_have_count(1)
    check()
    expect(form.locator(".labkit-right")).to_have_count(1)
    go_to("[aria-label=Procedures]", "Shift+Tab")
    press("Enter")
    go_to("[aria-label='Old packing']")
    press("Enter")
    go_to(".labkit-pool button")
    press("Enter", "Enter")
    go_to("[aria-label^='Move up: Release']", "Shift+Tab")
    press("Enter")
    check()
    expect(form.locator(".labkit-right")).to_have_count(1)
    assert '"gland rings"' in (lab.folder / FILE).read_text()

    page.wait_for_function("[...[...labkitOutboxes.values()].at(-1).lines.values()].some((line) => line.spare)")
    page.evaluate("jupyterapp.shell.currentWidget.sessionContext.shutdown()")
    expect(form).to_contain_text("Not being saved")
    form.get_by_role("button", name="Move down: Release").click()
    form.get_by_role("tab", name="Parts").click()
    menu = form.get_by_label("Part 2", exact=True)
    expect(menu).to_have_value("Impeller")
    menu.select_option(index=0)
    with page.expect_download() as download:
        form.get_by_role("button", name="Download the work file").first.click()
    saved, typed = (loads(Path(file).read_bytes()).attempts for file in (lab.folder / FILE, download.value.path()))
    assert sorted(typed[key].text for key in saved if typed[key] != saved[key]) == ["", "rings gland"]
    assert notebook.errors == []
