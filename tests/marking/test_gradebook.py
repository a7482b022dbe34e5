import contextlib
import csv
import sqlite3
import zipfile
from dataclasses import replace

import pytest

import labkit
from labkit.readings.work import Answer, Attempt, Test, Work, dumps
from labkit.session.session import session_for
from labkit.teaching import course_file
from labkit.teaching.marking.output.class_chart import ClassCurves
from labkit.teaching.publishing import provisions
from tests.marking import made_up
from tests.teacher import CURVES, other_pump, work, write_work


def gradebook(folder, name="gradebook.csv"):
    return {
        row["student"] or row["file"]: row
        for row in csv.DictReader((folder / "marks" / name).read_text("utf-8-sig").splitlines())
    }


def test_marks_are_recomputed_and_weighted(cli, tmp_path):
    # Row 5 is printed with 18.05 m, 4034.16 W and 62.24 %.
    answers = {"head": "18.05", "shaft_power": "4034", "efficiency": "50"}
    attempts = {f"columns.{name}": Attempt(text, 5, 1) for name, text in answers.items()}
    written = {"why": Answer("Why?", "<b>Because</b>")}
    write_work(
        tmp_path / "in" / "a.json", names="=A1; Student B", attempts=attempts, answers=written, revealed=("results",)
    )
    (tmp_path / "course.toml").write_text('practicals = ["pump-curves"]\n[weights]\ncalculation = 8\nanswers = 5\n')
    status, _, progress = cli("mark", tmp_path / "in", "--course", tmp_path / "course.toml")
    assert (status, progress) == (0, "Read 1 of 1 file\n")
    rows = gradebook(tmp_path / "in")
    assert list(rows) == ["'=A1", "Student B"]
    row = rows["Student B"]
    assert [row[key] for key in ("readings", "calculation", "results", "automatic_out_of", "answers_out_of")] == [
        "2",
        "4",
        "0",
        "12",
        "5",
    ]
    assert float(row["best_efficiency [%]"]) == pytest.approx(64.63, abs=0.1)
    marks = tmp_path / "in" / "marks"
    assert "4.00 / 8" in (marks / row["feedback"]).read_text("utf-8")
    assert "&lt;b&gt;Because" in (marks / "answers.html").read_text("utf-8")
    assert (marks / "class-pump-curves.png").read_bytes().startswith(b"\x89PNG")


def test_damaged_files_are_reported_and_the_rest_marked(cli, tmp_path):
    (tmp_path / "cut.json").write_text(dumps(work())[:300])
    (tmp_path / "broken.zip").write_bytes(b"PK\x03\x04 no more")
    (tmp_path / "example.json").write_text(dumps(Work("pump-curves", names="Student A")))
    (tmp_path / "unknown.json").write_text(dumps(Work("../elsewhere")))
    with zipfile.ZipFile(tmp_path / "good.zip", "w") as archive:
        archive.writestr("../../pump-curves.work.json", dumps(work(other_pump(1), names="..\\Student B")))
    status, output, _ = cli("mark", tmp_path)
    assert (status, output.count("Not marked: ")) == (0, 4)
    rows = gradebook(tmp_path)
    assert sorted(name for name, row in rows.items() if row["problem"]) == ["broken.zip", "cut.json", "unknown.json"]
    assert (rows["Student A"]["automatic_mark"], rows["Student A"]["flags"]) == ("0", "It holds only the example.")
    assert rows["\\Student B"]["feedback"] == "feedback/pump-curves-Student-B.html"


def test_a_changed_rig_is_flagged_unless_choosing_it_is_the_exercise(cli, tmp_path):
    measured = replace(work(other_pump(1)).own, settings={"inlet_diameter": "70 mm"})
    write_work(tmp_path / "a.json", names="A", own=measured)
    designed = Work("pump-loss-model", names="B", showing_example=False, own=Test(settings={"blade_count": "8"}))
    (tmp_path / "b.json").write_text(dumps(designed))
    cli("mark", tmp_path)
    rows = gradebook(tmp_path)
    assert ("inlet_diameter = 70 mm" in rows["A"]["flags"], rows["B"]["flags"]) == (True, "")


def test_the_class_chart_keeps_simulated_curves_apart(cli, tmp_path):
    cli("simulate", "pump-curves", "-o", tmp_path / "bench.csv")
    example = labkit.analyse("pump-curves")
    with contextlib.closing(sqlite3.connect(":memory:")) as database:
        curves = ClassCurves(database)
        for file in (CURVES, CURVES, tmp_path / "bench.csv"):
            curves.add(labkit.analyse("pump-curves", file), example)
        labels = [layer.label for layer in curves.charts(example)[0].layers]
    assert labels == ["Measured (2)", "Simulated (1)", "Example"]


def test_marking_again_keeps_a_gradebook_that_was_typed_into(cli, tmp_path):
    write_work(tmp_path / "a.work.json", other_pump(1), names="Student A")
    cli("mark", tmp_path)
    (tmp_path / "marks" / "gradebook.csv").write_text("my marks")
    assert "gradebook-2.csv" in cli("mark", tmp_path)[1]
    assert (tmp_path / "marks" / "gradebook.csv").read_text() == "my marks"
    assert list(gradebook(tmp_path, "gradebook-2.csv")) == ["Student A"]


def test_the_feedback_gives_both_values_of_what_the_course_overruled(marking):
    changed = made_up.pump(1, "A").replace(b'"inlet_diameter": "40 mm"', b'"inlet_diameter": "47 mm"')
    (page,) = marking({"a.json": changed}).marks.glob("feedback/*.html")
    assert "<td>inlet_diameter</td><td>47 mm</td><td>40 mm</td>" in page.read_text("utf-8")


def test_a_published_form_starts_on_the_method_that_it_is_marked_by(tmp_path):
    course = course_file.load(made_up.course(tmp_path, made_up.COURSE + 'method = "published"'))
    made_up.lay_out(tmp_path / "out", provisions.files(course, [], for_teacher=False))
    assert session_for("pump-curves", tmp_path / "out" / "a.work.json").work.method == "published"
