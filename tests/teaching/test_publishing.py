import io
import re
import subprocess
import sys
import zipfile

import nbformat
import pytest

from labkit.teaching import course_file, publishing
from tests.teacher import COLUMNS, other_pump

COURSE = """
title = "Fluids <II>"
repository = "https://github.com/example/fluids.git"
rig = "bench.toml"
[practicals.pump-affinity]
[practicals.pump-curves]
reference = "mine.csv"
hide_until_checked = true
"""
GUIDE = "02-pump-curves.ipynb"


@pytest.fixture
def course(tmp_path):
    (tmp_path / "course.toml").write_text(COURSE)
    (tmp_path / "bench.toml").write_text('inlet_diameter = "70 mm"\nmaker_curve = "maker.csv"\n')
    (tmp_path / "maker.csv").write_text("flow [m3/h],head [m]\n0,21\n30,19\n60,13\n")
    rows = [[f"{column.quantity} [{column.unit}]" for column in COLUMNS], *other_pump(2)[:12]]
    (tmp_path / "mine.csv").write_text("\n".join(map(",".join, rows)))
    return tmp_path / "course.toml"


@pytest.fixture
def guides_not_run(monkeypatch):
    """For tests of the files that are written. Running takes a kernel for each guide."""
    monkeypatch.setattr(publishing.running, "run_all", lambda *_, **__: [])


def sources(path):
    return "\n".join(cell.source for cell in nbformat.read(path, 4).cells)


def add_cell(path, source, *tags):
    notebook = nbformat.read(path, 4)
    notebook.cells.append(nbformat.v4.new_markdown_cell(source, metadata={"tags": list(tags)}))
    nbformat.write(notebook, path)


def test_students_get_everything_but_the_teachers_cells(cli, course, kernel, monkeypatch):
    assert cli("publish", course, "--no-site")[0] == 0
    published = course.with_name("published")
    assert sorted(path.name[:2] for path in published.glob("*.ipynb")) == ["00", "02", "03"]
    assert "Model answers" in sources(course.with_name("teacher-edition") / GUIDE)
    assert "Model answers" not in sources(published / GUIDE)
    wheel = zipfile.ZipFile(io.BytesIO(next(published.glob("binder/*.whl")).read_bytes()))
    assert not any(b"Model answers" in wheel.read(name) for name in wheel.namelist() if "/template/" not in name)
    start = sources(published / "00-start.ipynb")
    assert [words in start for words in (GUIDE, "04-cavitation", "Cavitation")] == [True, False, False]
    link = f"(https://mybinder.org/v2/gh/example/fluids/main?urlpath=lab%2Ftree%2F{GUIDE})"
    assert link in (published / "README.md").read_text("utf-8")
    monkeypatch.chdir(published)
    page = kernel.form()
    assert (len(page.cells()), page.view["example"]) == (12, "example provided by the instructor")
    assert page.do("own")["grid"]["hidden"]
    assert page.form.analysis.rig["inlet_diameter [m]"] == pytest.approx(0.07)
    assert len(page.form.analysis.tables["maker"]) == 3


@pytest.mark.parametrize("place", [".", "teacher-edition"])
def test_the_instructors_edits_reach_the_students(cli, course, place, guides_not_run):
    cli("init", course.parent)
    cli("publish", course, "--no-site")
    add_cell(course.parent / place / GUIDE, "Use bench 3.")
    add_cell(course.parent / place / GUIDE, "Bench 3 leaks.", "teacher")
    cli("publish", course, "--no-site")
    students = sources(course.with_name("published") / GUIDE)
    assert ("Use bench 3." in students, "leaks" in students, "| 70 mm |" in students) == (True, False, True)
    assert "leaks" in sources(course.with_name("teacher-edition") / GUIDE)


def test_publishing_again_keeps_changed_files_and_drops_withdrawn_ones(cli, course, guides_not_run):
    cli("publish", course, "--no-site")
    published = course.with_name("published")
    add_cell(published / GUIDE, "Edited in place.", "teacher")
    course.write_text(COURSE.replace("[practicals.pump-affinity]", ""))
    output = cli("publish", course, "--no-site")[1]
    assert "Edited in place." in sources(published / GUIDE)
    assert "students will see" in output
    assert not (published / "03-pump-affinity.ipynb").exists()


def test_a_students_guide_that_was_edited_in_place_is_named_once_the_rig_changes(course, guides_not_run):
    places = publishing.Places(course.with_name("published"), course.with_name("teacher-edition"), None)

    def warned_of():
        warnings = [line for line in publishing.publish(course_file.load(course), places) if line.startswith("Warn")]
        return [str(places.students / GUIDE) in line for line in warnings]

    assert warned_of() == []
    add_cell(places.students / GUIDE, "Use bench 3.")
    assert warned_of() == []
    course.with_name("bench.toml").write_text('inlet_diameter = "72 mm"')
    assert warned_of() == [True]


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [(GUIDE, "Do not lean", "Do not sit"), ("figures/pump-losses.svg", "</svg>", "<!-- ours --></svg>")],
)
def test_an_edit_in_the_teachers_edition_outlasts_every_later_publishing(name, old, new, course, guides_not_run):
    places = publishing.Places(course.with_name("published"), course.with_name("teacher-edition"), None)
    list(publishing.publish(course_file.load(course), places))
    edited = places.teacher / name
    edited.write_bytes(edited.read_bytes().replace(old.encode(), new.encode()))
    for _ in range(2):
        list(publishing.publish(course_file.load(course), places))
        assert [new.encode() in (folder / name).read_bytes() for folder in (places.teacher, places.students)] == [
            True
        ] * 2


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("title", "titel", "Did you mean title?"),
        ("pump-affinity", "pump-afinity", "Did you mean pump-affinity?"),
        ("https://github.com/example/fluids.git", "my course", "repository"),
        ("mine.csv", "absent.csv", "no such file"),
        ("= true", '= "yes"', "true or false"),
    ],
)
def test_a_bad_course_file_is_refused_before_anything_is_written(cli, course, old, new, words):
    course.write_text(COURSE.replace(old, new))
    status, _, errors = cli("publish", course)
    assert (status, words in errors) == (2, True)
    assert not course.with_name("published").exists()


def test_the_teachers_edition_may_not_go_where_students_look(cli, course):
    assert cli("publish", course, "--teacher", course.parent / "published" / "key")[0] == 2


def test_the_site_reads_offline_and_repo2docker_accepts_the_folder(cli, course):
    course.write_text(COURSE.replace("[practicals.pump-affinity]", ""))
    assert cli("publish", course)[0] == 0
    site = course.with_name("site")
    page = (site / "02-pump-curves.html").read_text("utf-8")
    assert ("<script" in page, "Model answers" in page, "$" in page) == (False, False, False)
    assert page.count('role="math"') > 50
    links = re.findall(r' (?:src|href)="([^"#]+)"', page + (site / "index.html").read_text("utf-8"))
    assert sum(link.startswith("data:image/png") for link in links) >= 1
    assert all(link.startswith("data:") or (site / link).is_file() for link in links)
    command = [sys.executable, "-m", "repo2docker", "--no-build", "--user-id=1000", "--user-name=student"]
    recipe = subprocess.run(
        [*command, course.with_name("published")], capture_output=True, text=True, check=True
    ).stdout
    assert "binder/requirements.txt" in recipe
    assert "binder/postBuild" in recipe
