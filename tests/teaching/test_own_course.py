"""Practicals of one's own, practicals used twice and plain notebooks, in a course folder and in a published one."""

import ast
import csv
import gettext
import json
import shutil
import zipfile
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

import labkit
from labkit.authoring import check_practical
from labkit.cli import jupyter
from labkit.language import present
from labkit.readings.work import Work, dumps
from labkit.session import own_practicals, trust
from labkit.teaching import course_file, course_start, layout, start_prose
from labkit.teaching.opening import guides, plan
from labkit.teaching.publishing import running

COURSE = """\
# The autumn course.
repository = "https://github.com/example/fluids"  # Public.

[practicals.site-visit]
notebook = "visit.ipynb"
title = "A visit to <the> waterworks"

[practicals.gate-valve]
based_on = "elbow-loss"
title = "A gate valve"
rig = "valve.toml"
reference = "valve.csv"

[practicals.pump-curves]
title = "Our pump"
"""
# In a bore of 20 mm these flows are 1 to 4 m/s, and the losses are 2 velocity heads.
VALVE = "flow [L/s],differential_pressure [Pa]\n" + "".join(
    f"{0.314159 * v:.5f},{998.2 * v**2:.1f}\n" for v in (1, 2, 3, 4)
)
CODE = Path("practicals/tank_drain.py")
MARKER = "\nimport pathlib\npathlib.Path({!r}).touch()\n"


def become_another_user(monkeypatch, home):
    monkeypatch.setenv("JUPYTER_DATA_DIR", str(home))
    start_afresh(monkeypatch)


def start_afresh(monkeypatch):
    monkeypatch.setattr(trust, "_until_exit", set())
    monkeypatch.setattr(own_practicals, "_loaded", {})


@pytest.fixture
def course(tmp_path, monkeypatch, kernel, cli):
    become_another_user(monkeypatch, tmp_path / "home")
    monkeypatch.setattr(running, "_run", lambda *_: "")  # One test below runs a guide.
    (folder := tmp_path / "course").mkdir()
    monkeypatch.chdir(folder)
    Path("course.toml").write_text(COURSE)
    Path("valve.toml").write_text('[gate-valve]\npipe_diameter = "20 mm"\n')
    Path("valve.csv").write_text(VALVE)
    cells = [nbformat.v4.new_markdown_cell("# A visit"), nbformat.v4.new_markdown_cell("Wear boots.")]
    nbformat.write(nbformat.v4.new_notebook(cells=cells), "visit.ipynb")
    assert cli("new", "tank-drain")[0] == 0
    start_afresh(monkeypatch)
    return folder


def hand_in(folder, practical, names="Ana"):
    folder.mkdir(parents=True, exist_ok=True)
    (folder / f"{names}.work.json").write_text(dumps(Work(practical, names=names)))


def gradebook(folder):
    return list(csv.DictReader((folder / "marks/gradebook.csv").read_text("utf-8-sig").splitlines()))


def test_a_new_practical_works_by_its_name(course, cli, monkeypatch):
    monkeypatch.setattr(present(), "catalogue", gettext.NullTranslations())  # Its own messages are not labkit's.
    assert Path("course.toml").read_text() == COURSE + "\n[practicals.tank-drain]\n"
    assert check_practical("tank-drain") == []
    assert "tank-drain" in cli("list")[1]
    assert cli("simulate", "tank-drain", "-o", "bench.csv")[0] == 0
    for files in ([], ["bench.csv"]):
        found = json.loads(cli("analyse", "tank-drain", *files, "--json")[1])
        assert found["results"]["discharge_coefficient [-]"]["value"] == pytest.approx(0.62, abs=0.01)
        assert found["findings"] == []
    assert cli("report", "tank-drain", "-o", "report.html")[0] == 0
    assert all(words in Path("report.html").read_text("utf-8") for words in ("4. Tank drain", "made-up"))


@pytest.mark.parametrize(
    "name", ["tank-drain", "gate-valve", "pump-curves", "visit", "pump", "con", "../up", "Tank", "a_b", "", "a" * 99]
)
def test_a_bad_or_taken_name_changes_nothing(course, cli, name):
    before = {path: path.read_bytes() for path in course.parent.rglob("*") if path.is_file()}
    assert cli("new", name)[0] == 2
    assert {path: path.read_bytes() for path in course.parent.rglob("*") if path.is_file()} == before


@pytest.mark.parametrize(
    "listed",
    ['practicals = [\n  "elbow-loss",  # First.\n]\n', "practicals = { elbow-loss = {} }  # First.\n", "# First."],
)
def test_a_new_practical_joins_any_form_of_list(course, cli, listed):
    Path("course.toml").write_text(f'notebooks = "guides"\n{listed}')
    assert cli("new", "weir")[0] == 0
    assert "# First." in Path("course.toml").read_text()
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir("guides")
        assert Path("weir.ipynb").exists()
        assert labkit.form("weir")._session.practical.course_number == 1 + ("elbow" in listed)


def test_a_practical_used_again_has_its_own_rig_and_work(course, cli, kernel):
    for files in ([], ["valve.csv"]):
        assert labkit.analyse("gate-valve", *files).results["loss_coefficient [-]"].value == pytest.approx(2, abs=0.01)
    assert cli("simulate", "gate-valve", "-o", "bench.csv")[0] == 0
    assert labkit.analyse("gate-valve", "bench.csv").findings == []
    kernel.form("gate-valve").do("own")
    assert [cli("analyse", name, "gate-valve.work.json")[0] for name in ("gate-valve", "elbow-loss")] == [0, 2]
    assert kernel.form("elbow-loss").do("upload", Path("gate-valve.work.json").read_bytes(), name="a.json")["refused"]


def test_a_published_course_is_worked_and_marked(course, cli, kernel, monkeypatch, tmp_path):
    assert cli("publish", "--no-site")[0] == 0
    start_afresh(monkeypatch)
    monkeypatch.chdir(shutil.copytree("published", tmp_path / "clone"))
    valve = kernel.form("gate-valve")
    assert (len(valve.cells()), valve.view["examples"]) == (4, {})
    valve.do("upload", VALVE.encode(), name="ours.csv")
    kernel.form("tank-drain").do(
        "upload", b"level [mm],volume [L],time [s]\n400,5,57\n200,5,81\n100,5,115", name="a.csv"
    )
    kernel.show(labkit.question("site-visit", "pumps", "How many pumps?")).do("answer", text="=Three")
    with pytest.raises(labkit.Refusal):
        labkit.form("site-visit")
    (returned := course / "hand-ins").mkdir()
    for name in ("site-visit", "gate-valve", "tank-drain"):
        page = kernel.show(labkit.hand_in(name))
        assert page.do("names", text="Ana")["reminders"] == []
        assert not page.do("hand_in")["refused"] + page.do("report", kind="xlsx")["refused"]
        (returned / f"{name}.zip").write_bytes(page.downloads[f"{name}-hand-in.zip"])
    monkeypatch.chdir(course)
    for options in ([], ["--course", "course.toml"]):
        assert cli("mark", returned, *options)[0] == 0
        rows = [(row["practical"], row["automatic_out_of"], row["answers_given"]) for row in gradebook(returned)]
        assert rows == [("gate-valve", "7", "0"), ("site-visit", "0", "1"), ("tank-drain", "7", "0")]
    assert "=Three" in (returned / "marks/answers.html").read_text("utf-8")
    assert "1. A visit to &lt;the&gt; waterworks" in next(returned.glob("marks/feedback/site*")).read_text("utf-8")
    monkeypatch.chdir(returned)
    assert cli("mark", ".")[0] == 0
    assert all("--course" in row["problem"] for row in gradebook(returned))


@pytest.mark.parametrize("name", ["pump-curves", "water-hammer", "sensor-calibration", "pump-loss-model"])
def test_without_the_example_nothing_of_it_is_offered(kernel, name):
    Path("labkit.toml").write_text(f'[ours]\nbased_on = "{name}"\nexample = false\n')
    page = kernel.form("ours")
    page.do("example")
    assert (page.view["example"], page.view["hasExample"], page.view["examples"]) == (False, False, {})
    assert not any(cell for row in page.cells() for cell in row)
    if name == "water-hammer":
        for widget in (labkit.traces, labkit.surge_simulator):
            view = kernel.show(widget("ours")).view
            assert (view["names"], view["refused"]) == ([], "")
    elif name == "sensor-calibration":
        assert kernel.show(labkit.calibration("ours")).view["lines"] == []
    elif name == "pump-loss-model":
        assert not kernel.show(labkit.sliders("ours")).do("reset")["refused"]
    else:
        with pytest.raises(labkit.Refusal):
            labkit.traces("ours")


@pytest.mark.parametrize("place", ["downloads", "course/hand-ins"])
def test_no_code_is_run_from_hand_ins(course, cli, monkeypatch, tmp_path, place):
    marker, copy = tmp_path / "marker", shutil.copytree(course, tmp_path / "copy")
    (copy / CODE).write_text(CODE.read_text("utf-8") + MARKER.format(str(marker)), "utf-8")
    (copy / "practicals/other.py").write_text(MARKER.format(str(marker)))
    (copy / "labkit.toml").write_text(
        '[valve]\nbased_on = "other"\n[pump-curves]\nbased_on = "other"\n[x]\nbased_on = "../x"'
    )
    (copy / "rig.toml").write_text("no_such_key = 1")
    hand_ins = shutil.copytree(copy, tmp_path / place)
    shutil.make_archive(hand_ins / "whole-folder", "zip", copy)
    names = ["tank-drain", "other", "valve", "practicals/other.py", str(hand_ins / "practicals/other.py"), "../x"]
    for number, name in enumerate(names):
        hand_in(hand_ins, name, f"student-{number}")
    cli("mark", hand_ins, "--course", "course.toml")
    assert [row["practical"] for row in gradebook(hand_ins) if not row["problem"]] == ["tank-drain"]
    cli("mark", hand_ins)
    cli("mark", hand_ins, "--course", hand_ins / "course.toml")
    assert cli("analyse", "tank-drain", hand_ins / "student-0.work.json", "--rig", hand_ins / "rig.toml")[0] == 2
    monkeypatch.chdir(hand_ins)
    for command in (["mark", "."], ["mark", ".", "--course", "course.toml"], ["list"], ["verify", "other"]):
        cli(*command)
    assert [cli("analyse", name)[0] for name in names] == [2] * len(names)
    cli("analyse", "elbow-loss", "--rig", "rig.toml")
    with pytest.raises(labkit.Refusal):
        labkit.form("tank-drain")
    assert cli("mark", ".", "--course", course / "course.toml")[0] == 0
    assert not marker.exists()


def test_a_file_that_lands_among_the_courses_own_is_not_run(course, cli, tmp_path):
    Path("practicals/other.py").write_text(MARKER.format(str(tmp_path / "marker")))
    hand_in(course / "hand-ins", "other")
    for command in (["mark", "hand-ins"], ["mark", "hand-ins", "--course", "course.toml"], ["mark", "."], ["list"]):
        assert cli(*command)[0] == 0
    assert not (tmp_path / "marker").exists()


def test_an_edit_needs_no_step_and_a_colleague_needs_one(course, cli, monkeypatch, tmp_path):
    CODE.write_text(CODE.read_text("utf-8").replace('"Tank drain"', '"Draining"'), "utf-8")
    assert labkit.analyse("tank-drain").title == "Draining"
    become_another_user(monkeypatch, tmp_path / "colleague")
    assert [cli(*command)[0] for command in (["analyse", "tank-drain"], ["trust"], ["analyse", "tank-drain"])] == [
        2,
        0,
        0,
    ]


def test_the_wheel_knows_the_courses_own_code(course, cli, monkeypatch, tmp_path):
    cli("publish", "--no-site")
    become_another_user(monkeypatch, tmp_path / "student")
    monkeypatch.chdir("published")
    zipfile.ZipFile(next(Path("binder").glob("*.whl"))).extract(f"labkit/_shipped/{trust.SHIPPED}", tmp_path)
    monkeypatch.setattr(trust, "ROOT", tmp_path / "labkit/_shipped")
    assert cli("analyse", "tank-drain")[0] == 0


def test_the_wheel_alone_lets_every_published_guide_run_on_a_hub(course, cli, monkeypatch, tmp_path):
    cli("publish", "--no-site")
    home = shutil.copytree("published", tmp_path / "student").resolve()
    become_another_user(monkeypatch, home / ".local")
    zipfile.ZipFile(next(home.glob("binder/*.whl"))).extractall(tmp_path / "site")
    monkeypatch.setattr(trust, "ROOT", tmp_path / "site/labkit/_shipped")
    monkeypatch.setattr(guides, "NOTEBOOKS", trust.ROOT / "notebooks")
    monkeypatch.setattr(Path, "home", lambda: home)
    monkeypatch.setenv("JUPYTERHUB_USER", "student")
    for name in ("pump-curves", "gate-valve", "tank-drain"):
        (path,) = home.glob(f"*{name}.ipynb")
        sources = [cell.source for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]
        code = [plan.Cell("code", source) for source in sources if ast.parse(source).body]
        assert {bool(step.run) for step in plan.plan(path, code).steps} == {True}, path.name


def test_a_students_notebook_runs_the_courses_own_code(course, cli, monkeypatch, tmp_path):
    cli("publish", "--no-site")
    become_another_user(monkeypatch, tmp_path / "student")
    guide = nbformat.read("published/tank-drain.ipynb", 4)
    NotebookClient(guide, store_widget_state=False, resources={"metadata": {"path": "published"}}).execute()
    assert "Cd = 0.620" in next(cell for cell in guide.cells if cell.id == "worked").outputs[0].text


def test_the_screen_finds_an_own_practical(course, cli, monkeypatch):
    monkeypatch.setattr(jupyter, "start", lambda command: 0)
    assert [cli("screen", name)[0] for name in ("tank-drain", "site-visit")] == [0, 2]
    monkeypatch.chdir(".labkit/screen")
    assert labkit.form("tank-drain", work=course / "tank-drain").analysis.practical == "tank-drain"


@pytest.mark.parametrize(
    ("other", "lender"),
    [("[elbow-loss]", ""), ("[pump-curves]", "pump-curves"), ('[a]\nbased_on = "pump-curves"', "a")],
)
def test_readings_are_borrowed_only_within_the_course(kernel, other, lender):
    Path("labkit.toml").write_text(f"{other}\nnumber = 1\n[pump-affinity]\nnumber = 2")
    assert kernel.form("pump-affinity").do("own")["lender"] == lender


@pytest.mark.parametrize("fault", ["def (", "raise SystemExit", "OwnPractical.solve = lambda self, test: 1 / 0"])
def test_a_broken_practical_does_not_stop_the_others(course, cli, fault):
    CODE.write_text(f"{CODE.read_text('utf-8')}\n{fault}\n", "utf-8")
    status, _, errors = cli("analyse", "tank-drain")
    assert (status, "tank_drain.py, line" in errors) == (2, True)
    Path("valve.toml").write_text('runner_diameter = "1 m"\n[tank-drain]\norifice_bore = "5 mm"\n')
    assert [cli("list")[0], cli("analyse", "gate-valve")[0]] == [0, 0]
    hand_in(course / "hand-ins", "tank-drain")
    hand_in(course / "hand-ins", "site-visit", "Ben")
    assert cli("mark", "hand-ins", "--course", "course.toml")[0] == 0
    assert [row["student"] for row in gradebook(course / "hand-ins") if not row["problem"]] == ["Ben"]


@pytest.mark.parametrize(
    "entry",
    [
        '[practicals.elbow-loss]\nbased_on = "pump-curves"',
        '[practicals.again]\nbased_on = "gate-valve"',
        '[practicals."../up"]\nbased_on = "elbow-loss"',
        '[practicals.again]\nnotebook = "Visit.ipynb"',
        '[practicals.again]\nnotebook = "../visit.ipynb"',
        '[practicals.again]\nnotebook = "00-start.ipynb"',
        '[practicals.elbow-loss]\npicture = "absent.png"',
    ],
)
def test_an_entry_that_cannot_work_is_refused(course, cli, entry):
    Path("course.toml").write_text(COURSE + entry)
    assert cli("publish", "--no-site")[0] == 2
    assert not Path("published").exists()


def test_a_changed_fixed_reading_is_flagged(course, cli, kernel):
    Path("valve.toml").write_text('[tank-drain.fixed]\nvolume = "5 L"')
    Path("course.toml").write_text('[practicals.tank-drain]\nrig = "valve.toml"')
    for name, volume in (("Ana", "5 L"), ("Ben", "6 L")):
        page = kernel.form("tank-drain", rig="valve.toml", work=name)
        page.do("upload", b"level [mm],time [s]\n400,57", name="a.csv")
        page.do("setting", key="fixed.volume", text=volume)
    cli("mark", ".", "--course", "course.toml")
    assert ["fixed.volume" in row["flags"] for row in gradebook(course) if row["practical"] and not row["problem"]] == [
        False,
        True,
    ]


def start_page(folder="published"):
    notebook = nbformat.read(Path(folder, "00-start.ipynb"), 4)
    nbformat.validate(notebook)
    return {cell.id: cell.source for cell in notebook.cells}


def rows(text):
    return [[cell.strip() for cell in line.split("|")[1:-1]] for line in text.splitlines() if line.startswith("|")][2:]


def test_the_start_page_and_the_readme_follow_the_course(course, cli):
    Path("course.toml").write_text(Path("course.toml").read_text() + "[practicals.foot-valve-loss]\n")
    assert cli("publish", "--no-site")[0] == 0
    page = start_page()
    files = ["visit", "gate-valve", "02-pump-curves", "tank-drain", "06-foot-valve-loss"]
    for table in (rows(page["index-course"]), rows(Path("published/README.md").read_text("utf-8"))):
        assert [row[0] for row in table] == list("12345")
        assert all(f"{file}.ipynb)" in row[1] for file, row in zip(files, table, strict=True))
        assert table[2][1].startswith("[Our pump]")
    assert rows(page["index-course"])[4][2] == "Practical 2"
    assert [(numbers, source[:7]) for numbers, source in rows(page["credit"])] == [("3 and 5", "Urdiain")]
    assert not any(words in "".join(page.values()) for words in ("practical 8", "is negative", "Turbines", "Correa"))


def test_a_start_page_fitted_again_keeps_edits_and_nothing_stale(course):
    notebook = json.loads(layout.shipped_file(layout.START))
    first = course_file.load(Path("course.toml"))
    course_start.fit(notebook, first, ["pump-curves", "tank-drain"])
    cells = {cell["id"]: cell for cell in notebook["cells"]}
    assert "Urdiain" not in cells["credit"]["source"]
    assert start_prose.OPENING[1] in cells["form"]["source"]
    table = cells["index-course"]
    table["source"] = table["source"].replace("1 to 2 hours", "90 minutes") + "\n\nBring goggles."
    Path("course.toml").write_text('practicals = ["elbow-loss", "pump-curves"]')
    course_start.fit(notebook, course_file.load(Path("course.toml")))
    page = {cell["id"]: cell["source"] for cell in notebook["cells"]}
    assert [(row[0], *row[3:]) for row in rows(page["index-course"])] == [
        ("1", "1 hour", "Measured"),
        ("2", "90 minutes", "Measured"),
    ]
    assert page["index-course"].endswith("Bring goggles.")
    assert start_prose.OPENING[0] in page["form"]


def test_each_sentence_that_may_be_replaced_is_on_the_shipped_page():
    text = "".join(cell.source for cell in nbformat.reads(layout.shipped_file(layout.START).decode(), 4).cells)
    assert [choices[0] for choices in start_prose.CHOICES if choices[0] not in text] == []
