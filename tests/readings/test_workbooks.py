"""xlsx, xls and ods workbooks."""

import datetime
import io

import openpyxl
import pytest
import xlsxwriter
import xlwt
from odf import opendocument, table
from odf.text import P

from labkit.errors import Refusal
from labkit.readings import parse
from labkit.readings.files.reader import WhichSheet
from tests.readings.samples import EXPECTED, HEADER, ROWS, UNITS, assert_read, changed, found, numbers, unclear_headings

TABLE = [HEADER, *ROWS]


def saved(save):
    file = io.BytesIO()
    save(file)
    return file.getvalue()


def xlsx(sheets, edit=lambda book: None):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append([None if cell == "" else cell for cell in row])
    edit(book)
    return saved(book.save)


def xls(sheets):
    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for r, row in enumerate(rows):
            for c, cell in enumerate(row):
                if cell == "#DIV/0!":
                    sheet.row(r).set_cell_error(c, cell)
                elif cell != "":
                    sheet.write(r, c, cell)
    return saved(book.save)


def ods(sheets):
    book = opendocument.OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        book.spreadsheet.addElement(sheet := table.Table(name=name))
        for row in rows:
            sheet.addElement(line := table.TableRow())
            for cell in row:
                kind = {"valuetype": "string"} if isinstance(cell, str) else {"valuetype": "float", "value": cell}
                line.addElement(element := table.TableCell(**(kind if cell != "" else {})))
                element.addElement(P(text=str(cell)))
            line.addElement(table.TableCell(numbercolumnsrepeated=16000))
        sheet.addElement(rest := table.TableRow(numberrowsrepeated=1_000_000))
        rest.addElement(table.TableCell(numbercolumnsrepeated=16384))
    return saved(book.save)


every_format = pytest.mark.parametrize("save", [xlsx, xls, ods])


def problems(result):
    return parse.parse(result.tables[0].sheet, result.tables[0].layout).problems


@every_format
def test_a_table_away_from_the_corner_among_other_sheets(save):
    rows = [[], ["", "Pump test"], [], *(["", "", *row] for row in TABLE)]
    result = found(save({"Cover": [["Group", 3]], "Data": rows, "Marks": [["a", "b"], [1, 2]]}))
    assert_read(result)
    assert result.tables[0].lines == (5, 6, 7, 8)


@every_format
@pytest.mark.parametrize("mark", ".,")
def test_numbers_stored_as_text(save, mark):
    assert_read(found(save({"Data": [HEADER, *([f" {cell}".replace(".", mark) for cell in row] for row in ROWS)]})))


@every_format
def test_a_stored_number_is_never_ambiguous(save):
    data = save({"Data": changed(1, 3, 1.225)})
    assert numbers(found(data, {"file.decimal_mark": "comma"}))["discharge_pressure", "bar"][1] == 1.225


@pytest.mark.parametrize(("thousands", "mark"), [(".", "comma"), (",", "point")])
def test_stored_numbers_do_not_show_the_decimal_mark_of_text(thousands, mark):
    data = xlsx({"Data": [HEADER, *([*r[:4], f"1{thousands}{r[4] - 1000}", r[5]] for r in ROWS)]})
    with pytest.raises(Refusal, match=r"(?s)line 2.*speed.*file\.decimal_mark"):
        found(data)
    assert_read(found(data, {"file.decimal_mark": mark}))


def test_merged_headings():
    def merge(book):
        for cells in ("A1:F1", "A2:A4", "B2:B3", "C2:D2", "E2:E3", "F2:F3"):
            book["Data"].merge_cells(cells)

    header = [["Ensayo 2"], ["Punto", "Caudal", "Presión", "", "Velocidad", "Par"], ["", "", "Entrada", "Salida"]]
    assert_read(found(xlsx({"Data": [*header, UNITS, *ROWS]}, merge)))


def test_a_unit_merged_over_two_columns():
    header = [["Punto", "Caudal", "P entrada", "P salida", "Velocidad", "Par"], ["", "m3/h", "bar", "", "rpm", "Nm"]]
    assert_read(found(xlsx({"Data": [*header, *ROWS]}, lambda book: book["Data"].merge_cells("C2:D2"))))


def test_a_reading_merged_down_its_rows():
    rows = [HEADER, *([*row[:4], 1450 if row[0] == 1 else "", row[5]] for row in ROWS)]
    result = found(xlsx({"Data": rows}, lambda book: book["Data"].merge_cells("E2:E5")))
    assert numbers(result)["speed", "rpm"] == [1450] * 4


def with_formulas(stored):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        sheet = book.add_worksheet()
        for index, row in enumerate(TABLE):
            sheet.write_row(index, 0, row)
            if index:
                sheet.write_formula(index, 1, f"={row[1] * 2}/2", None, row[1] if stored else 0)
    return file.getvalue()


def test_a_formula_counts_as_its_stored_result():
    assert_read(found(with_formulas(stored=True)))


@pytest.mark.parametrize("data", [with_formulas(stored=False), xlsx({"Data": changed(1, 1, "=97/2")})], ids=["0", ""])
def test_a_formula_that_was_never_calculated_is_not_a_reading(data):
    assert "spreadsheet" in problems(found(data))[1, 1]


@pytest.mark.parametrize("save", [xlsx, ods])
def test_an_error_cell_is_not_taken_for_an_empty_one(save):
    assert "#DIV/0!" in problems(found(save({"Data": changed(1, 1, "#DIV/0!")})))[1, 1]


@pytest.mark.parametrize("cell", [datetime.date(2024, 2, 1), True])
def test_a_reading_that_the_spreadsheet_turned_into_a_date_is_a_problem(cell):
    assert list(problems(found(xlsx({"Data": changed(1, 3, cell)})))) == [(1, 3)]


def with_efficiency(heading, value):
    return [[*HEADER, heading], *([*row, value] for row in ROWS)]


@pytest.mark.parametrize("heading", ["Motor efficiency (%)", "Motor efficiency", "Motor efficiency [-]"])
@pytest.mark.parametrize(
    ("code", "stored"),
    [("0%", 0.8), ("0.00%", 0.8), ("#,##0.0\\ %;[Red]-0.0\\ %", 0.8), ("#%", 0.8), ('0" %"', 80), ("0\\%", 80)],
)
def test_a_cell_shown_as_per_cent_is_that(heading, code, stored):
    rows = with_efficiency(heading, stored)

    def percent(book):
        for cell in book["Data"]["G"]:
            cell.number_format = code

    old = xlwt.Workbook()
    old.add_sheet("Índice")
    sheet, style = old.add_sheet("Datos β"), xlwt.easyxf(num_format_str=code)
    for r, row in enumerate(rows):
        for c, cell in enumerate(row):
            sheet.write(r + 2, c + 1, cell, *[style] * (c == 6))
    for data in (xlsx({"Data": rows}, percent), saved(old.save)):
        assert_read(found(data), EXPECTED | {("motor_efficiency", "%"): [80] * 4})


def test_per_cent_in_an_ods_file_and_as_text():
    book, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="Data")
    book.spreadsheet.addElement(sheet)
    sheet.addElement(table.TableRow(numberrowsrepeated=2))
    sheet.lastChild.addElement(table.TableCell())
    for row in with_efficiency("Motor efficiency", 0.8):
        sheet.addElement(line := table.TableRow())
        line.addElement(table.TableCell(numbercolumnsrepeated=2))
        for place, value in enumerate(row):
            if isinstance(value, str):
                line.addElement(cell := table.TableCell(valuetype="string"))
                cell.addElement(P(text=value))
            else:
                line.addElement(table.TableCell(valuetype="percentage" if place == 6 else "float", value=value))
    for data in (saved(book.save), xlsx({"Data": with_efficiency("Motor efficiency", "80%")})):
        assert_read(found(data), EXPECTED | {("motor_efficiency", "%"): [80] * 4})


def test_a_per_cent_format_elsewhere_changes_nothing():
    def percent(book):
        book["Data"]["K1"].number_format = "0%"

    data = xlsx({"Data": with_efficiency("Motor efficiency (%)", 0.8)}, percent)
    assert numbers(found(data))["motor_efficiency", "%"] == [0.8] * 4


def test_a_conditional_per_cent_format_is_a_question():
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        sheet = book.add_worksheet()
        for r, row in enumerate(with_efficiency("Motor efficiency (%)", 0.8)):
            sheet.write_row(r, 0, row)
        sheet.conditional_format("G2:G5", {"type": "no_blanks", "format": book.add_format({"num_format": "0.0%"})})
    assert unclear_headings(found(file.getvalue())) == ["Motor efficiency (%)"]
    stated = {"columns.Motor efficiency (%)": "motor_efficiency [fraction]"}
    assert numbers(found(file.getvalue(), stated))["motor_efficiency", "-"] == [0.8] * 4


@every_format
def test_two_sheets_of_readings_are_a_question(save):
    data = save({"Monday": TABLE[:3], "Tuesday": TABLE})
    with pytest.raises(WhichSheet) as raised:
        found(data)
    assert raised.value.sheets == ["Monday", "Tuesday"]
    assert_read(found(data, {"file.sheet": "tuesday"}))
    assert len(numbers(found(data, {"file.sheet": "all"}))["flow", "m3/h"]) == 6
    with pytest.raises(Refusal, match="Did you mean “Tuesday”"):
        found(data, {"file.sheet": "Tusday"})


def test_a_sheet_with_fewer_columns_is_not_dropped_silently():
    result = found(xlsx({"Monday": [row[:5] for row in TABLE], "Tuesday": TABLE}))
    assert "Monday" in " ".join(result.notes + result.passed_over)


def test_one_sheet_for_each_speed():
    data = xlsx({"1500 rpm": TABLE[:3], "1000 rpm": [HEADER, *ROWS[2:]]})
    speeds = {("synchronous_speed", "rpm"): [1500, 1500, 1000, 1000]}
    assert_read(found(data, practical="pump-affinity"), EXPECTED | speeds)


def test_one_sheet_for_each_table():
    sheets = {
        "Ambient": [["Barometer [mmHg]", "Temperature [°C]"], [731, 21.5]],
        "Open": TABLE,
        "Throttled": [["Valve position", *HEADER], *([1, *row] for row in ROWS)],
    }
    assert set(found(xlsx(sheets), practical="cavitation-npsh").sheets()) == {"ambient", "baseline", "fixed_valve"}


def test_a_hidden_sheet_is_left_alone():
    assert_read(found(xlsx({"Data": TABLE, "Old": TABLE}, lambda book: setattr(book["Old"], "sheet_state", "hidden"))))


@every_format
def test_a_truncated_workbook_is_refused(save):
    with pytest.raises(Refusal, match="cannot be opened"):
        found(save({"Data": TABLE})[:900])
