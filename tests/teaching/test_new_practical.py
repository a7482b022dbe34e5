"""A practical that is added to the checkout, or registered from outside it, needs no other edit."""

import csv
import json
import os
import shutil
import subprocess
import sys

import nbformat
import openpyxl
import pytest

import labkit
from labkit.analysis import registry
from labkit.authoring import register
from labkit.readings.sheet import Column, Row, Sheet
from labkit.readings.work import Test, Work, dumps
from labkit.shipped import ROOT

ADDED = """
from labkit.practicals import pump_curves


class Added(type(pump_curves.PRACTICAL)):
    name = "added-rig"
    title = "An added rig"
    number = 99


PRACTICAL = Added()
"""
GUIDE = '\n[guide]\nsubject = "pipes"\ntime = "1 hour"\nbuilds_on = ["pump-curves", "elbow-loss"]\n'
ROW = "| 99 | [An added rig](99-added-rig.ipynb) | Practicals 2 and 5 | 1 hour | Measured |"
COMMANDS = """
import pathlib, runpy
from labkit import binder_start
from labkit.cli import main
assert main(["init", "course"]) == main(["publish", "course/course.toml", "--no-site"]) == 0
binder_start.prepare("notebooks/00-start.ipynb", pathlib.Path("environment"))
runpy.run_module("tests.teaching.printed_cells", run_name="__main__")
"""
OUTSIDE = """
from labkit.authoring import Check, Formula, Plot, Practical, Solution, Table, glossary as g

POWER = Formula(g.HYDRAULIC_POWER, (g.FLOW, g.HEAD), lambda flow, head: 9810 * flow * head)


class Outside(Practical):
    name = "outside-rig"
    title = "A rig from outside"
    tables = (
        Table("readings", "Readings", "Read both.", {g.FLOW: "m3/h", g.HEAD: "m"}, formulas=(POWER,)),
        Table("charts", "A table named like a sheet of the workbook", "Read it.", {g.SPEED: "rpm"}),
    )
    results = ()
    check = Check((g.HYDRAULIC_POWER,), ())

    def solve(self, test):
        return Solution(None)

    def charts(self, test, solution):
        plot = Plot("head", "Head", g.FLOW, g.HEAD)
        plot.readings(test["readings"], "Measured")
        yield plot


PRACTICAL = Outside()
"""


def cells(path):
    notebook = nbformat.read(path, 4)
    nbformat.validate(notebook)
    return {cell.id: cell.source for cell in notebook.cells}


def test_an_added_practical_reaches_the_start_page_and_the_validation_table(tmp_path):
    for folder in ("labkit", "notebooks", "data", "binder", "docs", "tests"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    (tmp_path / "labkit/practicals/added_rig.py").write_text(ADDED)
    guide = (ROOT / "notebooks/02-pump-curves.ipynb").read_bytes()
    (tmp_path / "notebooks/99-added-rig.ipynb").write_bytes(guide.replace(b"pump-curves", b"added-rig"))
    about = shutil.copytree(ROOT / "data/pump-curves", tmp_path / "data/added-rig") / "about.toml"
    about.write_bytes(about.read_bytes() + GUIDE.encode())
    (tmp_path / "course").mkdir()
    (tmp_path / "course/course.toml").write_text('repository = "https://example.org/a/b"\npracticals = ["added-rig"]')

    def run(*arguments):
        environment = os.environ | {"PYTHONPATH": str(tmp_path)}
        subprocess.run([sys.executable, *arguments], cwd=tmp_path, env=environment, check=True)

    # The tests of the committed pages, and of every guide, pass before either page is written afresh.
    pages = ("tests/test_project.py", "tests/teaching/test_verification.py")
    run("-m", "pytest", "-q", "--noconftest", *pages, "-k", "each_row or added-rig")
    run("-c", COMMANDS)
    for folder in ("course/published", "course/teacher-edition"):
        start = cells(tmp_path / folder / "00-start.ipynb")
        assert start["index-course"].endswith("| 1 | [An added rig](99-added-rig.ipynb) | None | 1 hour | Measured |")
        assert start["credit"].count("| 1 | Urdiain (2012)") == 1
    for folder in ("course", "notebooks"):
        start = cells(tmp_path / folder / "00-start.ipynb")
        assert start["index-pipes"].endswith(ROW), folder
        assert start["credit"].count("| 99 | Urdiain (2012)") == 1
    assert "| `added-rig` | 210 | 210 |" in (tmp_path / "docs/validation/printed-cells.md").read_text("utf-8")
    settings = json.loads((tmp_path / "environment/etc/jupyter/jupyter_lab_config.json").read_text())
    assert settings["LabApp"]["default_url"] == "/lab/tree/notebooks/00-start.ipynb"


@pytest.fixture
def outside(tmp_path, monkeypatch):
    """It has no data folder, no bench, no number and no headline result."""
    monkeypatch.setattr(registry, "registered", {})
    (tmp_path / "outside.py").write_text(OUTSIDE)
    name = register(tmp_path / "outside.py")
    rows = tuple(Row((str(flow), str(20 - flow / 4))) for flow in range(1, 9))
    tables = {
        "readings": Sheet((Column("flow", "m3/h"), Column("head", "m")), rows),
        "charts": Sheet((Column("speed", "rpm"),), (Row(("1450",)),)),
    }
    (tmp_path / "a.work.json").write_text(dumps(Work(name, names="A", showing_example=False, own=Test(tables))))
    return name


def test_an_outside_practical_is_listed_last_and_has_no_printed_cells(cli, outside):
    assert json.loads(cli("list", "--json")[1])[-1]["practical"] == outside
    assert cli("verify", outside)[0] == 0
    assert labkit.verify(outside)[0]["cells"] == len(labkit.printed(outside).status) == 0
    with pytest.raises(labkit.Refusal):
        labkit.printed(outside, "curves")


@pytest.mark.parametrize("kind", ["pdf", "html", "xlsx"])
def test_an_outside_practical_is_reported_with_or_without_readings(cli, outside, tmp_path, kind):
    output = tmp_path / f"report.{kind}"
    assert [cli("report", outside, *files, "-o", output)[0] for files in ([], [tmp_path / "a.work.json"])] == [0, 0]
    if kind == "xlsx":
        assert sum(name.startswith("Charts") for name in openpyxl.load_workbook(output).sheetnames) == 2


def test_an_outside_practical_is_marked(cli, outside, tmp_path):
    assert cli("mark", tmp_path)[0] == 0
    (row,) = csv.DictReader((tmp_path / "marks/gradebook.csv").read_text("utf-8-sig").splitlines())
    assert (row["problem"], row["readings"], row["calculation"]) == ("", "2", "0")


def test_an_outside_guide_gets_a_row_on_the_start_page(cli, outside, tmp_path):
    guide = nbformat.v4.new_notebook(cells=[nbformat.v4.new_markdown_cell("# A guide")])
    nbformat.write(guide, tmp_path / f"{outside}.ipynb")
    (tmp_path / "course.toml").write_text(f'repository = "https://example.org/a/b"\npracticals = ["{outside}"]')
    assert cli("publish", tmp_path / "course.toml", "--no-site")[0] == 0
    start = cells(tmp_path / "published/00-start.ipynb")
    assert [name for name in start if name.startswith("index-")] == ["index-course"]
    assert f"({outside}.ipynb)" in start["index-course"]
