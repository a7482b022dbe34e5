"""The instructor's marks for written answers, from the form or a gradebook, and that none is lost."""

import re

import openpyxl
import pytest

import labkit
from labkit.analysis import registry
from labkit.readings import store
from labkit.teaching.marking.grading import questions
from labkit.teaching.publishing import sources
from tests.marking import made_up
from tests.marking.made_up import QUESTIONS, folder_of, name, pump, worksheet

A, B, C = map(name, range(3))
AB, FILE = f"{A}; {B}", f"{folder_of(0)}/a.json"


def judge(form, question, mark, comment="", place=0):
    answer = show(form, question)["answers"][place]
    reply = form.perform(
        {"op": "judge", "hand_in": answer["id"], "question": question, "mark": mark, "comment": comment}
    )
    assert reply == {"ticket": ""}


def show(form, question):
    return form.perform({"op": "show", "practical": "pump-curves", "question": question})["page"]


def weigh(form, question, text):
    return form.perform({"op": "weigh", "practical": "pump-curves", "question": question, "text": text})


@pytest.mark.parametrize("practical", registry.built_in())
def test_each_question_of_a_guide_has_its_own_model_answer(practical, tmp_path):
    notebook = sources.original(registry.get(practical).notebook, tmp_path)
    asked = questions.of_guide(notebook, {})
    assert len(asked) == sum("labkit.question(" in cell.source for cell in notebook.cells) > 0
    assert len({each.model for each in asked}) == len(asked)
    for each in asked:
        number = re.match(r"\*\*Question (\d+)\.", each.text)
        assert each.model.startswith(f"**{number[1]}." if number else f"**{each.key.title()}")


def test_marks_follow_unchanged_answers_into_a_later_hand_in(marking):
    form = labkit.marking_form(marking({FILE: pump(1, AB, answers={"maker": "So.", "conclusions": "Thus."})}).marks)
    judge(form, "maker", "9", "Good.")
    judge(form, "conclusions", "3")
    assert marking().column("answers_mark") == {A: "0.4", B: "0.4"}
    marking({FILE: pump(2, AB, answers={"maker": " So.\n", "conclusions": "Otherwise."})})
    assert marking.column("status", "comments")[B] == ("awaiting", "[Does the pump match the maker's curves?] Good.")
    assert [(each["mark"], each["earlier"]) for each in show(form, "conclusions")["answers"]] == [("", "3")]
    judge(form, "conclusions", "6")
    assert marking().column("mark")[A] == "7.5"


@pytest.mark.parametrize("names", [A, AB])
def test_another_hand_ins_same_words_are_judged_on_their_own(marking, names):
    marking({f"{folder_of(n)}/a.json": pump(n, each, answers={"maker": "Yes."}) for n, each in enumerate((names, B))})
    judge(labkit.marking_form(marking.marks), "maker", "9")
    assert marking().column("status") == {A: "marked", B: "awaiting"}


@pytest.mark.parametrize("typed", ["", "11", "-1", "7.5.1", "nan", "x"])
def test_what_is_no_mark_is_kept_and_awaits_one(marking, typed):
    form = labkit.marking_form(marking({FILE: pump(1, A, answers=["maker"])}).marks)
    judge(form, "maker", typed)
    assert (marking().column("mark"), show(form, "maker")["answers"][0]["mark"]) == ({A: ""}, typed)


def test_weights_and_a_question_that_one_student_made_up(marking):
    files = {
        f"{folder_of(n)}/a.json": pump(n, name(n), answers=["maker", "conclusions", "mine"][: n + 1]) for n in range(3)
    }
    form = labkit.marking_form(marking(files).marks)
    for question in set(QUESTIONS) - {"maker", "conclusions"}:
        weigh(form, question, "0")
    assert "refused" in weigh(form, "maker", "two")
    weigh(form, "maker", "2")
    for question, count in (("maker", 3), ("conclusions", 2), ("mine", 1)):
        for place in range(count):
            judge(form, question, "10", place=place)
    assert marking().column("answers_mark") == {A: "2", B: "3", C: "3"}


def test_two_forms_keep_each_others_marks(marking):
    marking({FILE: pump(1, A, answers=["maker", "conclusions"])})
    one, other = labkit.marking_form(marking.marks), labkit.marking_form(marking.marks)
    judge(one, "maker", "10")
    judge(other, "conclusions", "5")
    assert marking().column("answers_mark") == {A: "0.5"}


def test_a_damaged_file_of_marks_is_left_alone(marking, cli):
    form = labkit.marking_form(marking({FILE: pump(1, A, answers=["maker"])}).marks)
    (marking.marks / "my-marks.json").write_text('{"format": "labkit-ma')
    assert "refused" in weigh(form, "maker", "2")
    assert cli("mark", marking.folder / "in")[0] == 2
    assert (marking.marks / "my-marks.json").read_text() == '{"format": "labkit-ma'


def type_into(path, student, value):
    book = openpyxl.load_workbook(path)
    headings = [cell.value for cell in book["gradebook"][1]]
    next(row for row in book["gradebook"] if row[0].value == student)[headings.index("answers_mark")].value = value
    book.save(path)
    return path.read_bytes()


def test_a_mark_typed_into_the_gradebook_counts_until_the_answers_change(marking):
    files = {FILE: pump(1, AB, answers=["maker"]), f"{folder_of(2)}/a.json": pump(2, C, answers=["maker"])}
    sheet, book = worksheet(range(3)), marking(files).marks / "gradebook.xlsx"
    type_into(book, C, 30)
    typed = type_into(book, A, 2.5)
    assert marking(worksheet=sheet).grades() == ["9.50", "9.50", ""]
    type_into(marking.marks / "gradebook-2.xlsx", B, 1)
    assert marking(worksheet=sheet).grades() == ["9.50", "8.00", ""]
    assert marking({FILE: pump(1, AB, answers={"maker": "Other."})}, worksheet=sheet).grades() == ["", "", ""]
    assert book.read_bytes() == typed


def test_a_gradebook_of_the_first_release_as_a_spanish_excel_saves_it(marking):
    old = f"student;practical;automatic_mark;answers_mark;answers_out_of;file\n{A};pump-curves;7;1,25;3;a.json\n"
    made_up.lay_out(marking.marks, {"gradebook.csv": old.encode("cp1252")})
    assert marking({FILE: pump(1, A, answers=["maker"])}).column("mark", file="gradebook-2.csv") == {A: "8.25"}


def test_gradebooks_that_are_open_do_not_stop_the_run(marking, monkeypatch):
    def as_on_windows(source, target):
        if target.name == "gradebook.csv":
            raise PermissionError(13, "In use")
        source.replace(target)

    book = marking({FILE: pump(1, A)}).marks / "gradebook.xlsx"
    before = book.read_bytes()
    book.with_name("~$gradebook.xlsx").touch()
    monkeypatch.setattr(store, "replace_file", as_on_windows)
    marking({FILE: pump(1, AB)})
    assert (list(marking.column("mark")), list(marking.column("mark", file="gradebook-2.csv"))) == ([A], [A, B])
    assert (book.read_bytes(), book.with_name("gradebook-2.xlsx").exists()) == (before, True)


def test_students_text_stays_text(marking):
    marking({FILE.replace("a.json", "<b>.json"): pump(1, "=1-1", answers={"<u>": "<script>"})})
    cells = [cell for row in openpyxl.load_workbook(marking.marks / "gradebook.xlsx")["gradebook"] for cell in row]
    assert [cell.data_type for cell in cells if cell.value == "=1-1"] == ["s"]
    assert not any(re.search("<script>|<u>|<b>", page.read_text("utf-8")) for page in marking.marks.rglob("*.html"))


def test_a_mark_typed_while_its_hand_in_is_replaced_is_kept(marking):
    form = labkit.marking_form(marking({FILE: pump(1, A, answers={"maker": "So."})}).marks)
    shown = {"hand_in": show(form, "maker")["answers"][0]["id"], "question": "maker"}
    marking({FILE: pump(2, AB, answers={"maker": "So."})})
    assert form.perform({"op": "chart", **shown}) == {"ticket": ""}
    form.perform({"op": "judge", "mark": "8", "comment": "Good.", **shown})
    assert [(each["mark"], each["comment"]) for each in show(form, "maker")["answers"]] == [("8", "Good.")]


def test_a_mark_typed_on_a_line_that_has_since_become_students_reaches_them(marking):
    """The first release gave a list with “y” one line, and a hand-in without names a line with none."""
    files = {"a.json": pump(1, f"{A} y {B}", answers=["maker"]), f"{C}/a.json": pump(2, answers=["maker"])}
    typed = f"student,practical,answers_mark,file\n{A} y {B},pump-curves,2,a.json\n,pump-curves,1,{C}/a.json\n"
    marking(files | {"marks/gradebook.csv": typed, "marks/.labkit/marks.json": "{}"})
    assert marking.column("mark", file="gradebook-2.csv") == {A: "9", B: "9", C: "8"}
