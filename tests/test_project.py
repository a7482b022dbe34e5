"""The repository as a whole: its layers, its pins, its notebooks and its manual."""

import importlib
import pkgutil
import re
import subprocess
import sys
import tomllib
from pathlib import Path

import nbformat
import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import labkit
from labkit import physics
from labkit.analysis import registry
from labkit.cli import parser
from labkit.quantities.rig import SECTIONS
from labkit.session import examples
from labkit.session.rig_kinds import KINDS

ROOT = Path(__file__).resolve().parent.parent
START = nbformat.read(ROOT / "notebooks" / "00-start.ipynb", 4)
START_ROWS = [line for cell in START.cells for line in cell.source.splitlines() if ".ipynb)" in line]


def test_binder_pins_every_dependency_within_its_range():
    lines = (ROOT / "binder" / "requirements.txt").read_text().splitlines()
    pins = dict(line.split("==") for line in lines if not line.startswith("#"))
    for text in tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]:
        requirement = Requirement(text)
        assert pins[canonicalize_name(requirement.name)] in requirement.specifier
    assert "notebooks/00-start.ipynb" in (ROOT / "binder" / "postBuild").read_text()


def test_the_bootstrap_runs_before_anything_is_installed():
    done = subprocess.run([sys.executable, "-S", "-m", "labkit.bootstrap"], cwd=ROOT, capture_output=True, text=True)
    assert (done.returncode, "Traceback" in done.stderr, "labkit.bootstrap lab" in done.stderr) == (1, False, True)


@pytest.mark.parametrize("practical", registry.every(), ids=lambda practical: practical.name)
def test_each_practical_has_a_whole_guide_without_outputs(practical):
    notebook = nbformat.read(ROOT / "notebooks" / practical.notebook, 4)
    nbformat.validate(notebook)
    assert not any(cell.get("outputs") for cell in notebook.cells)
    students = "\n".join(cell.source for cell in notebook.cells if "teacher" not in cell.metadata.get("tags", ()))
    for call in ("form", "question", "hand_in", *(["check"] if practical.tables else [])):
        assert re.search(rf'labkit\.{call}\(\s*"{practical.name}"', students), call
    assert "labkit.physics" in students
    assert any("teacher" in cell.metadata.get("tags", ()) for cell in notebook.cells)
    figures = re.findall(r"!\[([^\]]*)\]\(([^)]+)\)", students)
    assert figures
    assert all(len(text) > 40 and (ROOT / "notebooks" / name).exists() for text, name in figures)


@pytest.mark.parametrize("row", START_ROWS, ids=lambda row: row.split()[1])
def test_each_row_of_the_start_notebook_is_true(row):
    """A practical that has no row yet is given one when a course is laid out."""
    (practical,) = (each for each in registry.every() if f"({each.notebook})" in row)
    files = str(next(iter(examples.about(practical)["examples"].values())).get("tables"))
    assert row.startswith(f"| {practical.number} |")
    assert "simulated" in row.lower() or ".simulated." not in files, row
    assert ("| Simulated |" in row) == (".simulated." in files and ".readings." not in files), row


def test_the_reference_page_lists_every_public_name():
    page = (ROOT / "docs" / "reference.md").read_text("utf-8")
    modules = [importlib.import_module(f"labkit.physics.{m.name}") for m in pkgutil.iter_modules(physics.__path__)]
    names = [*labkit.__all__, *(name for module in modules for name in module.__all__)]
    assert [name for name in names if not re.search(rf"[`.]{name}\b", page)] == []


def test_the_reference_page_lists_every_command_option_and_section():
    page = (ROOT / "docs" / "reference.md").read_text("utf-8")
    commands = parser.build()[1]
    options = {word for each in commands.values() for word in re.findall(r"--[a-z-]+", each.format_usage())}
    sections = [f"`[{name}" for name in (*SECTIONS, *KINDS)]
    assert [word for word in (*(f"`labkit {name}" for name in commands), *options, *sections) if word not in page] == []


def test_the_manuals_links_lead_somewhere():
    for page in (ROOT / "README.md", *(ROOT / "docs").rglob("*.md")):
        links = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text("utf-8"))
        assert [link for link in links if not (page.parent / link).exists()] == [], page
    readme = (ROOT / "README.md").read_text("utf-8")
    assert [page.name for page in (ROOT / "docs").glob("*.md") if f"docs/{page.name}" not in readme] == []
