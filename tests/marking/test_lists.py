"""The worksheet and the roster."""

import csv
import io
from decimal import Decimal

import openpyxl
import pytest

from labkit.errors import Refusal
from labkit.readings.work import Work, dumps
from labkit.teaching.marking.people import roster, worksheet as worksheets
from tests.marking import made_up
from tests.marking.made_up import OF_A_ROW, folder_of, lay_out, name, pump, worksheet

SHEET = worksheet(range(2), made_up.SPANISH, "7,50")


def resaved(content, separator, encoding, extra=()):
    text = io.StringIO()
    rows = csv.reader(io.StringIO(content.decode("utf-8-sig")))
    csv.writer(text, delimiter=separator).writerows([*row, *extra] for row in rows)
    return text.getvalue().encode(encoding)


@pytest.mark.parametrize("content", [SHEET, resaved(SHEET, ";", "cp1252", [""]), resaved(SHEET, "\t", "utf-16")])
def test_a_worksheet_goes_back_as_moodle_wrote_it(tmp_path, content):
    sheet = worksheets.read(lay_out(tmp_path, {"a.csv": content}) / "a.csv")
    assert sheet.filled({}, set()).content == SHEET
    filled = sheet.filled({"501": worksheets.Entry(Decimal(2) / 3, "")}, set()).content
    assert filled == worksheet(range(2), made_up.SPANISH, "7,50", grades={1: "5.00"})


@pytest.mark.parametrize(
    "content",
    [
        SHEET.replace("Calificación máxima".encode(), b"Escala"),
        SHEET.replace(b"Participante501", b"Participante500"),
        SHEET.replace(b"Participante501", b"Ana"),
        SHEET.replace(b'"7,50"', b"7,50"),
        SHEET.replace(b'"7,50"', b"0"),
        b"Name\nAna\n",
        b"",
    ],
)
def test_a_worksheet_that_cannot_be_filled_is_refused(tmp_path, content):
    with pytest.raises(Refusal, match=r"a\.csv"):
        worksheets.read(lay_out(tmp_path, {"a.csv": content}) / "a.csv")


@pytest.mark.parametrize(
    ("text", "students"),
    [
        ("Álabe, Ana\nVoluta, Luis\n", [("Álabe, Ana", "", ""), ("Voluta, Luis", "", "")]),
        ("Nombre\nÁlabe, Ana\n", [("Álabe, Ana", "", "")]),
        ("Apellidos, Nombre\nÁlabe, Ana\n", [("Ana Álabe", "", "")]),
        (
            'First name,Last name,Email address,Groups\nAna,Álabe,a@example.org,"G 1"\n',
            [("Ana Álabe", "a@example.org", "G 1")],
        ),
        ("sep=;\nNIA;ALUMNO;Grupo\n007;Álabe, Ana;2\n;;\n", [("Álabe, Ana", "007", "2")]),
        ("Primer apellido\tSegundo apellido\tNombre\nÁlabe\tRodete\tAna\n", [("Ana Álabe Rodete", "", "")]),
    ],
)
def test_rosters(tmp_path, text, students):
    listed = roster.read(lay_out(tmp_path, {"a.csv": text}) / "a.csv")
    assert [(each.name, each.identifier, each.group) for each in listed] == students


def test_a_roster_in_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    for row in (["Fluidos"], [], ["ID", "Student"], [12345678, "Ana Álabe"]):
        book.active.append(row)
    book.save(tmp_path / "a.xlsx")
    assert [(each.name, each.identifier) for each in roster.read(tmp_path / "a.xlsx")] == [("Ana Álabe", "12345678")]


@pytest.mark.parametrize("text", ["", "Ana;12\nLuis;13\n"])
def test_a_roster_without_a_column_of_names_is_refused(tmp_path, text):
    with pytest.raises(Refusal):
        roster.read(lay_out(tmp_path, {"a.csv": text}) / "a.csv")


def test_only_labkits_own_grades_are_replaced(marking):
    files = {f"{folder_of(n)}/a.json": pump(n, name(n), wrong=OF_A_ROW) for n in range(2)}
    assert marking(files, worksheet=worksheet(range(2))).grades() == ["4.00", "4.00"]
    files = {f"{folder_of(n)}/a.json": pump(n, name(n)) for n in range(2)}
    assert marking(files, worksheet=worksheet(range(2), grades={0: "4,00", 1: "5,50"})).grades() == ["7.00", "5,50"]


def test_another_assignments_worksheet_is_not_filled(marking):
    marking({f"{name(0)}_9_assignsubmission_file/a.json": pump(1, name(0))}, worksheet=worksheet(range(2)))
    assert (marking.column("mark")[name(0)], (marking.marks / "worksheet.csv").exists()) == ("7", False)


def test_a_file_of_another_practical_earns_no_grade(marking):
    files = {
        f"{folder_of(0)}/a.json": pump(0, name(0)),
        f"{folder_of(1)}/a.json": dumps(Work("elbow-loss", names=name(1))),
    }
    assert marking(files, worksheet=worksheet(range(2))).grades() == ["", ""]
    assert marking({}, "--practical", "pump-curves", worksheet=worksheet(range(2))).grades() == ["7.00", ""]
    both = ("--practical", "pump-curves", "--practical", "elbow-loss")
    assert marking({}, *both, worksheet=worksheet(range(2))).grades() == ["3.50", "0.00"]
