"""Marking a question in the real JupyterLab, from the keyboard."""

from playwright.sync_api import expect

from tests.marking import made_up
from tests.marking.made_up import folder_of, name, pump


def test_a_question_is_marked_through_the_class(open_notebook, lab, cli, tmp_path):
    texts = ("It is a parabola.", "<img src=x onerror=alert(1)> It falls.", "No idea.")
    names = (f"{name(0)}; {name(3)}x", name(1), name(2))
    files = {f"{folder_of(n)}/a.json": pump(n, names[n], answers={"head-curve": texts[n]}) for n in range(3)}
    made_up.lay_out(tmp_path, {"P2.zip": made_up.zipped(files), "sheet.csv": made_up.worksheet(range(4), most="100")})
    marks, options = lab.folder / "marks", ("--course", made_up.course(tmp_path), "--worksheet", tmp_path / "sheet.csv")
    assert cli("mark", tmp_path / "P2.zip", *options, "-o", marks)[0] == 0

    notebook = open_notebook("marks/marking.ipynb")
    page = notebook.page
    answer, mark = page.locator(".labkit-marking-answer"), page.get_by_label("Mark", exact=True)
    expect(answer).to_have_text(texts[0])
    expect(page.locator(".labkit-marking-guide")).to_contain_text("1. The head curve.")
    expect(page.locator(".labkit-marking-chart img")).to_be_visible()
    mark.focus()
    notebook.type_row("9", "Give the units.")
    expect(answer).to_have_text(texts[1])
    page.keyboard.type("30\n")
    expect(answer).to_have_text(texts[1])
    page.keyboard.press("Backspace")
    page.keyboard.type("a\n")
    expect(page.locator(".labkit-marking [role=status]")).to_have_text("Saved")

    # What is typed while there is no kernel is saved once the form runs again.
    page.evaluate("async () => { await jupyterapp.shell.currentWidget.sessionContext.shutdown(); }")
    page.keyboard.type("1,5")
    expect(page.locator(".labkit-marking [role=status]")).to_contain_text("Not saved")
    page.evaluate(
        "async () => { await jupyterapp.shell.currentWidget.sessionContext.changeKernel({name: 'python3'}); }"
    )
    notebook.wait_for_kernel()
    notebook.run_all()
    expect(page.locator(".labkit-marking [role=status]")).to_have_text("Saved")

    # A late hand-in arrives while the form is open, and is not passed over as marked.
    page.get_by_label("Question").select_option(index=1)
    expect(answer).to_have_text(texts[0])
    late = {f"{folder_of(4)}/a.json": pump(4, name(4), answers={"head-curve": "Late."})}
    made_up.lay_out(
        tmp_path, {"P2.zip": made_up.zipped(files | late), "sheet.csv": made_up.worksheet(range(5), most="100")}
    )
    assert cli("mark", tmp_path / "P2.zip", *options, "-o", marks)[0] == 0
    page.locator(".labkit-marking-strip button").last.click()
    page.keyboard.press("Enter")
    expect(answer).to_have_text("Late.")
    notebook.type_row("0")

    notebook.click("Names and files (1 doubt)")
    notebook.click(f"{name(3)} (503)")
    notebook.click("Write the gradebook and feedback")
    rows = made_up.rows_of(marks / "worksheet.csv")
    assert [row["Grade"] for row in rows] == ["73.00", "71.00", "70.50", "73.00", "70.00"]
    assert ["Give the units." in row["Feedback comments"] for row in rows] == [True, True, False, True, False]
    assert notebook.errors == []
