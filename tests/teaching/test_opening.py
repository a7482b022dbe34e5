"""What is run when a notebook is opened, and what never is."""

import json
import shutil
from pathlib import Path

import nbformat
import pytest

from labkit import binder_start
from labkit.cli import jupyter
from labkit.shipped import NOTEBOOKS
from labkit.teaching.opening import cells
from labkit.teaching.opening.plan import AUTORUN_VARIABLE, Cell, plan

GUIDE = "02-pump-curves.ipynb"
FORM = 'form = labkit.form("pump-curves")\nform'


@pytest.fixture(autouse=True)
def a_user_of_its_own(tmp_path, monkeypatch):
    monkeypatch.setenv("JUPYTER_DATA_DIR", str(tmp_path / "jupyter"))
    monkeypatch.setenv(AUTORUN_VARIABLE, "1")
    monkeypatch.delenv("JUPYTERHUB_USER", raising=False)


@pytest.fixture
def course(cli, tmp_path, monkeypatch):
    cli("init", tmp_path / "course")
    monkeypatch.chdir(tmp_path / "course")
    return tmp_path / "course"


def cells_of(path):
    found = json.loads(path.read_bytes())["cells"]
    return [Cell(each["cell_type"], "".join(each["source"]), each["metadata"].get("tags", ())) for each in found]


def run_in(path):
    given = cells_of(path)
    found = plan(path, given)
    return [cell.source for cell, step in zip(given, found.steps, strict=True) if step.run] if found else []


def code_of(path):
    return [cell.source for cell in cells_of(path) if cell.kind == "code" and cell.source.splitlines()[-1][0] != "#"]


def edit(path, name, addition):
    notebook = nbformat.read(path, 4)
    next(cell for cell in notebook.cells if cell.id == name).source += addition
    nbformat.write(notebook, path)


@pytest.mark.parametrize("path", sorted(NOTEBOOKS.glob("*.ipynb"))[1:], ids=lambda path: path.stem)
def test_every_cell_of_a_checkouts_guide_is_run(path):
    assert run_in(path) == code_of(path)


def test_widgets_show_no_code_and_the_model_answers_have_a_fold_of_their_own(course):
    given = cells_of(course / GUIDE)
    steps = dict(zip((cell.source for cell in given), plan(course / GUIDE, given).steps, strict=True))
    assert steps[FORM].hide_code
    assert not [
        source for source, step in steps.items() if step.hide_code and ("labkit.show(" in source or ".table" in source)
    ]
    assert [step.folded for step in steps.values()] == ["teacher" in cell.tags for cell in given]
    assert "Model answers" in [step.title for step in steps.values()]


def test_an_edited_cell_is_skipped_with_those_that_need_it_but_the_widgets_still_come(course):
    edit(course / GUIDE, "import", "\nimport numpy")
    edit(course / GUIDE, "worked-readings", "\nQ = 0.01")
    run = run_in(course / GUIDE)
    assert FORM in run
    assert not [source for source in run if "numpy" in source or 'labkit.show(f"' in source]


@pytest.mark.parametrize("place", ["", "fluids"])
def test_a_hub_runs_the_guides_in_its_course_folder_but_no_copy_below(tmp_path, monkeypatch, place):
    folder = tmp_path / place
    (folder / "handed-in").mkdir(parents=True)
    guide, *copies = (folder / name for name in (GUIDE, f"handed-in/{GUIDE}", "from-a-friend.ipynb"))
    for path in (guide, *copies):
        shutil.copy(NOTEBOOKS / GUIDE, path)
    monkeypatch.setattr(Path, "home", lambda: tmp_path)
    monkeypatch.setenv("LABKIT_COURSE", place)
    assert run_in(guide) == []
    monkeypatch.setenv("JUPYTERHUB_USER", "student")
    assert FORM in run_in(guide)
    assert list(map(run_in, copies)) == [[], []]


@pytest.mark.parametrize("autorun", [True, False])
def test_both_published_editions_run_with_their_tailored_cells_unless_told_not_to(cli, tmp_path, monkeypatch, autorun):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("labkit.teaching.publishing.running.run_all", lambda *_, **__: [])
    Path("course.toml").write_text(
        f'repository = "https://github.com/example/fluids"\nautorun = {json.dumps(autorun)}\n'
        '[practicals.gate-valve]\nbased_on = "elbow-loss"'
    )
    assert cli("publish", "--no-site")[0] == 0
    for edition in ("published", "teacher-edition"):
        (guide,) = Path(edition).glob("*gate-valve.ipynb")
        assert run_in(guide) == (code_of(guide) if autorun else [])
    monkeypatch.chdir("published")
    assert cli("analyse", "gate-valve")[0] == 0


def test_a_copy_of_the_whole_course_folder_vouches_for_nothing(course):
    copy = shutil.copytree(course, course.with_name("copy"))
    assert run_in(copy / GUIDE) == []


@pytest.mark.parametrize("name", ["labkit.py", "numpy/__init__.py", "pyarrow.pyc", "practicals/tank.py"])
def test_unknown_python_beside_a_guide_stops_it_until_it_is_trusted(cli, course, name):
    (course / name).parent.mkdir(exist_ok=True)
    (course / name).write_text("print('from a hand-in')")
    assert run_in(course / GUIDE) == []
    assert Path(name).name in plan(course / GUIDE, []).notice
    assert cli("trust")[0] == 0
    assert FORM in run_in(course / GUIDE)


def test_a_new_practical_runs_and_so_does_an_edit_once_it_is_trusted(cli, course):
    cli("new", "tank-drain")
    assert run_in(course / "tank-drain.ipynb") == code_of(course / "tank-drain.ipynb")
    edit(course / GUIDE, "worked-readings", "\nQ = 0.01")
    edit(course / GUIDE, "worked-rest", "\nopen('log', 'w')")
    cli("trust")
    assert [source[-16:] for source in code_of(course / GUIDE) if source not in run_in(course / GUIDE)] == [
        "open('log', 'w')"
    ]


def test_binder_trusts_the_folder_that_it_was_built_from(tmp_path):
    folder = shutil.copytree(NOTEBOOKS, tmp_path / "notebooks")
    binder_start.prepare(str(folder / "00-start.ipynb"), tmp_path / "environment")
    assert FORM in run_in(folder / GUIDE)


@pytest.mark.parametrize(
    "source",
    [
        "import serial",
        "from labkit.instruments import emulator",
        "from pathlib import Path",
        "!ls",
        "table.to_csv('table.csv')",
        "labkit.report('pump-curves', output='report.pdf')",
        "from numpy import savetxt",
        "name = input()",
    ],
)
def test_a_cell_that_may_act_is_left_to_the_reader(source):
    assert not cells.read(source).only_calculates


@pytest.mark.parametrize("file", ["labkit.toml", "course.toml"])
def test_a_course_can_turn_it_off_and_keeps_its_folds(course, file):
    (course / file).write_text("autorun = false\n")
    assert run_in(course / GUIDE) == []
    assert plan(course / GUIDE, cells_of(course / GUIDE)).steps[-1].folded


@pytest.mark.parametrize("arguments", [("--no-autorun", ".", "--port=1"), (".", "--port=1", "--no-autorun")])
def test_so_can_a_flag_that_jupyterlab_never_sees(cli, course, monkeypatch, arguments):
    started = []
    monkeypatch.setattr(jupyter, "start", started.extend)
    cli("lab", *arguments)
    assert (started[-1], "--no-autorun" in started, run_in(course / GUIDE)) == ("--port=1", False, [])
