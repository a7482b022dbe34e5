"""A lecturer publishes a course for their own rigs, and a student follows each guide to the letter."""

import csv
import shutil

import nbformat
import numpy as np
import pytest
from playwright.sync_api import expect

import labkit
from tests.browser.lab import Lab
from tests.tailoring.published import LABORATORIES, as_read
from tests.tailoring.students import RIG, STUDENTS

COURSE = """
title = "Hydraulics, second year"
repository = "https://github.com/example/hydraulics/tree/main"
rig = "laboratory.toml"

[practicals.elbow-loss]
reference = "elbow.csv"

[practicals.gate-valve]
based_on = "elbow-loss"
title = "Head loss in a gate valve"

[practicals.pump-curves]
reference = "pump.csv"

[practicals.pelton-turbine]
"""
NOTEBOOKS = ("05-elbow-loss", "gate-valve", "02-pump-curves", "12-pelton-turbine", "tank-drain")


def prepare(cli, folder):
    (folder / "course.toml").write_text(COURSE)
    (folder / "laboratory.toml").write_text(RIG, "utf-8")
    shutil.copy(LABORATORIES / "elbow-loss" / "piezometer-board" / "readings.csv", folder / "elbow.csv")
    shutil.copy(LABORATORIES / "pump-curves" / "timed-tank" / "readings.csv", folder / "pump.csv")
    assert cli("new", "tank-drain")[0] == 0


def enter(notebook, rows):
    """Paste the rows under the columns that the form has, which must be just those that the student read."""
    grid = notebook.page.locator(".labkit-form .labkit-grid")
    grid.wait_for(state="attached")
    notebook.scroll_to("labkit.form(")
    if notebook.page.get_by_role("button", name="Start my own readings").is_visible():
        notebook.click("Start my own readings")
    cells = grid.locator("input[aria-label$=', row 1']")
    labels = [label.removesuffix(", row 1") for label in cells.evaluate_all("(all) => all.map((e) => e.ariaLabel)")]
    assert set(labels) == {"Note"}.union(*rows)
    cells.first.click()
    notebook.paste("\n".join("\t".join(row.get(label, "") for label in labels) for row in rows))


@pytest.mark.timeout(900)
def test_a_student_who_follows_each_published_guide_gets_the_true_values(browser, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    prepare(cli, tmp_path)
    status, output, _ = cli("publish")
    assert (status, "Warning" in output, [name for name in STUDENTS if f"{name}: " in output]) == (0, False, [])
    published, handed = tmp_path / "published", tmp_path / "handed"
    handed.mkdir()
    with Lab(published) as lab:
        notebook = lab.open(browser, f"{NOTEBOOKS[0]}.ipynb")
        for number, (file, (name, (student, _))) in enumerate(zip(NOTEBOOKS, STUDENTS.items(), strict=True), 1):
            guide = as_read(nbformat.read(published / f"{file}.ipynb", 4).cells)
            assert guide.startswith(f"# Practical {number}: ")
            assert f"/main?urlpath=lab%2Ftree%2F{file}.ipynb" in (published / "README.md").read_text("utf-8")
            assert (tmp_path / "site" / f"{file}.html").exists()
            assert notebook.switch_to(f"{file}.ipynb").wait_until_opened()
            assert [output for output in notebook.outputs() if "ename" in output] == []
            enter(notebook, list(student(guide, np.random.default_rng(number))))
            expect(notebook.page.locator(".labkit-form .labkit-chart .curve").first).to_be_attached()
            expect(notebook.page.locator(".labkit-form .labkit-alert:visible")).to_have_count(0)
            notebook.scroll_to("labkit.hand_in(")
            notebook.page.get_by_label("Names", exact=True).fill("Student A")
            notebook.settle()
            (handed / f"{name}.zip").write_bytes(notebook.download("Download the hand-in")[1])
            notebook.put_away()
        notebook.close()
    for name, (_, true) in STUDENTS.items():
        analysis = labkit.analyse(name, published / f"{name}.work.json")
        assert [(finding.kind, finding.row) for finding in analysis.findings] == [], name
        assert {key: analysis.results[key].value for key in true} == pytest.approx(true, rel=0.03), name
    assert cli("mark", "handed", "--course", "course.toml")[0] == 0
    marks = list(csv.DictReader((handed / "marks" / "gradebook.csv").read_text("utf-8-sig").splitlines()))
    assert {row["practical"]: (row["readings"], row["findings"], row["flags"]) for row in marks} == dict.fromkeys(
        STUDENTS, ("2", "1", "")
    )
