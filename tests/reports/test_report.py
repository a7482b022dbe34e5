import html
import io
import re
import zipfile
from dataclasses import replace

import openpyxl
import pypdf
import pytest

import labkit
from labkit.analysis import registry
from labkit.readings.work import Answer, dumps
from tests import teacher

NAMES = "Ñandú Ørsted; <script>alert(1)</script>"
NOTE = '=HYPERLINK("a","b")'
ANSWER = '#read("x") $x^2$ *bold* _low_ @ref // not a comment \\n "straight" -- η ≈ 65 % </p><img src=x>'


@pytest.fixture(scope="module")
def reports(tmp_path_factory):
    folder = tmp_path_factory.mktemp("reports")
    work = teacher.work(
        notes=[NOTE, "<r>x</r>"], names=NAMES, answers={"q": Answer("Why <i>?", ANSWER)}, method="published"
    )
    sheet = work.own.tables["readings"].with_exclusion(20, True).with_cells({(10, 1): "0.345"})
    (folder / "a.work.json").write_text(
        dumps(replace(work, own=replace(work.own, tables={"readings": sheet}))), "utf-8"
    )
    for kind in ("pdf", "html", "xlsx"):
        labkit.report("pump-curves", folder / "a.work.json", output=folder / f"report.{kind}")
    return folder


def pdf_text(path, pages=None):
    return "".join("".join(page.extract_text() for page in pypdf.PdfReader(path).pages[:pages]).split())


def test_the_pdf_has_everything_and_users_text_as_typed(reports):
    text = pdf_text(reports / "report.pdf")
    wanted = (
        NAMES,
        NOTE,
        ANSWER,
        "Why <i>?",
        "67.8 mm",
        "-0.840",
        "20.07 ±",
        "excluded from the fits: 21",
        "Row 11: Suction",
    )
    assert [part for part in (*wanted, "typed in the form", "published") if "".join(part.split()) not in text] == []


def test_the_html_stands_alone_with_every_chart(reports):
    page = (reports / "report.html").read_text("utf-8")
    assert all(html.escape(text) in page for text in (NAMES, NOTE, ANSWER))
    assert "<script" not in page
    assert [source[:14] for source in re.findall(r'<\w+ [^>]*(?:src|href)="([^"]*)', page)] == ["data:image/svg"] * 6


def test_the_workbook_has_real_numbers_with_units_and_no_formula(reports):
    book = openpyxl.load_workbook(reports / "report.xlsx")
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]
    columns = {column[0]: column[1:] for column in book["Readings"].iter_cols(values_only=True)}
    assert (columns["Flow [m³/h]"][7], columns["Head [m]"][7]) == (42.2, pytest.approx(20.07, abs=0.005))
    assert columns["Note"][:2] == (NOTE, "<r>x</r>")
    assert book["Answers"]["B2"].value == ANSWER
    assert len(book["Charts"]._images) == 6


@pytest.mark.parametrize("name", registry.built_in())
def test_every_example_makes_a_report_that_says_what_it_is(name, tmp_path):
    labkit.report(name, output=tmp_path / "a.pdf")
    label = "Example:thesearenotthereadings" if registry.get(name).tables else "Noworkfilewasgiven"
    assert label in pdf_text(tmp_path / "a.pdf", pages=1)


def test_the_workbook_gives_the_title_of_each_tables_sheet(reports):
    about = openpyxl.load_workbook(reports / "report.xlsx")["About"]
    assert ("Sheet “Readings”", registry.get("pump-curves").tables[0].title) in list(about.values)


def test_one_button_gives_the_whole_hand_in_even_of_an_empty_table(kernel):
    kernel.form().do("own")
    page = kernel.show(labkit.hand_in("pump-curves"))
    page.do("names", text="Group 4")
    assert page.do("hand_in")["refused"] == ""
    archive = zipfile.ZipFile(io.BytesIO(page.downloads["pump-curves-hand-in.zip"]))
    assert archive.namelist() == ["pump-curves.work.json", "pump-curves-report.pdf"]
    assert "Group4" in pdf_text(archive.open("pump-curves-report.pdf"))


def test_a_report_never_replaces_the_readings_and_needs_a_known_ending(cli, tmp_path):
    (readings := tmp_path / "mine.html").write_bytes(teacher.CURVES.read_bytes())
    assert cli("report", "pump-curves", readings, "-o", readings)[0] == 2
    assert readings.read_bytes() == teacher.CURVES.read_bytes()
    status, _, errors = cli("report", "pump-curves", "-o", tmp_path / "a.docx")
    assert (status, ".pdf" in errors) == (2, True)
