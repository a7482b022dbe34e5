"""Publish a course, install it as Binder would, work a practical in the browser, hand it in and mark it."""

import csv
import os
import subprocess
import sys
import venv

import pytest
from playwright.sync_api import expect

from tests.browser.lab import Lab
from tests.teacher import ROWS, block

COURSE = """
repository = "https://github.com/example/fluids"
[practicals.pump-curves]
hide_until_checked = true
"""
# Row 5 as the source prints it.
BY_HAND = {"Head [m]": "18,05", "Shaft power [W]": "4034", "Efficiency [%]": "62.2", "Corrected head [m]": "17.15"}


def replay_binder(published, environment):
    """Binder's install steps in a fresh environment. They need the network, so LABKIT_INSTALL_TESTS asks for them."""
    if not os.environ.get("LABKIT_INSTALL_TESTS"):
        return sys.executable
    venv.create(environment, with_pip=True)
    python = environment / "bin" / "python"
    subprocess.run(
        [python, "-m", "pip", "install", "-q", "--no-compile", "-r", "binder/requirements.txt"],
        cwd=published,
        check=True,
    )
    path = {"PATH": f"{python.parent}{os.pathsep}{os.environ['PATH']}"}
    subprocess.run(["bash", "binder/postBuild"], cwd=published, env=os.environ | path, check=True)
    subprocess.run([python, "-m", "pip", "check"], check=True)
    return python


@pytest.mark.timeout(600)
def test_from_the_course_file_to_the_gradebook(browser, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "course.toml").write_text(COURSE)
    assert cli("publish", "--no-site")[0] == 0
    python = replay_binder(tmp_path / "published", tmp_path / "environment")
    with Lab(tmp_path / "published", python, plain=python != sys.executable) as lab:
        notebook = lab.open(browser, "02-pump-curves.ipynb")
        assert notebook.wait_until_opened()
        page, form = notebook.page, notebook.form()
        assert ("environment" in notebook.evaluate("labkit.__file__")) == (python != sys.executable)
        notebook.click("Start my own readings")
        notebook.cell("Discharge pressure", 1).click()
        notebook.paste(block(ROWS))
        head = form.locator("tbody tr").nth(4).locator("td.labkit-derived").first
        expect(head).to_have_text("?")
        notebook.scroll_to('"prediction"')
        page.get_by_label("Prediction: where is the best point?").press_sequentially(
            "Near <b>two thirds</b> of the top flow."
        )
        notebook.scroll_to("labkit.check(")
        page.get_by_label("Row to work").select_option("Row 5")
        notebook.settle()
        page.get_by_label("Head [m]", exact=True).press_sequentially("16.7")
        notebook.click("Check")
        expect(page.locator(".labkit-wrong")).to_contain_text("velocity head")
        for label, text in BY_HAND.items():
            page.get_by_label(label, exact=True).fill(text)
        notebook.click("Check")
        expect(page.locator(".labkit-right")).to_have_count(4)
        expect(head).to_have_text("18.08")
        notebook.scroll_to("labkit.hand_in(")
        page.get_by_label("Names", exact=True).press_sequentially("Student A; Student B")
        name, content = notebook.download("Download the hand-in")
        notebook.close()
    assert sorted(path.name[:2] for path in (tmp_path / "published").glob("*.ipynb")) == ["00", "02"]
    (tmp_path / "handed").mkdir()
    (tmp_path / "handed" / name).write_bytes(content)
    assert cli("mark", "handed", "--course", "course.toml")[0] == 0
    marks = tmp_path / "handed" / "marks"
    rows = list(csv.DictReader((marks / "gradebook.csv").read_text("utf-8-sig").splitlines()))
    assert [(row["student"], row["calculation"]) for row in rows] == [("Student A", "3"), ("Student B", "3")]
    assert rows[0]["flags"].endswith("21 rows match the example data.")
    assert "&lt;b&gt;two thirds" in (marks / "answers.html").read_text("utf-8")
