"""A second table is never joined to the readings nor taken in their place, and true blocks of readings still join."""

from itertools import zip_longest

import pytest

from labkit.readings import parse
from labkit.readings.files import reader
from labkit.readings.files.account import Fate
from labkit.readings.files.reader import WhichSheet
from tests.readings.samples import EXPECTED, HEADER, ROWS, assert_read, found, layouts, numbers, text
from tests.readings.test_workbooks import xlsx

TABLE = [HEADER, *ROWS]
AGAIN = [[1, 61.7, -0.8, 0.52, 1451, 30.4], [2, 41.1, -0.4, 1.61, 1452, 22.3], [3, 11.3, -0.1, 2.31, 1453, 12.9]]
CURVE = [["Q [m3/h]", "H [m]"], [0, 26.1], [21, 24.6], [42, 20.2], [63, 13.3], [70, 9.4], [75, 6.5]]
RESULTS = [["Q [m3/h]", "H [m]", "n [rpm]", "Shaft power [W]"], *([9 * i, 27 - i, 1450, 900 + i] for i in (1, 3, 5))]
SECOND_TABLES = {
    "a curve without a title": CURVE,
    "a maker's curve": [["Curva del fabricante"], *CURVE],
    "a curve named by its pump": [["Acme NK 32-160"], *CURVE],
    "results": [["Resultados"], *RESULTS],
    "results without a title": RESULTS,
    "a prediction with the same headings": [["Model prediction"], HEADER, *AGAIN],
    "a model with the same headings": [["Model"], HEADER, *AGAIN],
    "results with the same headings": [["Scaled to 1450 rpm"], HEADER, *AGAIN],
    "theory with more columns": [["Valores teóricos"], [*HEADER, "Pel [W]"], *([*row, 4000] for row in AGAIN)],
}


def beside(left, right, gap=1):
    width = max(map(len, left)) + gap
    return [[*one, *[""] * (width - len(one)), *two] for one, two in zip_longest(left, right, fillvalue=[])]


def sideways(rows):
    return [list(column) for column in zip(*rows, strict=True)]


def left_out(result):
    return {cell for entry in result.account if entry.fate is Fate.LEFT_OUT for cell in entry.cells.values()}


def flows(result):
    return numbers(result)["flow", "m3/h"]


PLACES = {
    "below": lambda other: text([*TABLE, [], *other]),
    "close below": lambda other: text([*TABLE, *other], ";", ","),
    "above": lambda other: text([*other, [], *TABLE]),
    "right": lambda other: text(beside(TABLE, other)),
    "right and lower": lambda other: text(beside(TABLE, [[], [], *other], 2), "\t"),
    "right and higher": lambda other: text(beside([[], [], [], *TABLE], other)),
    "left": lambda other: text(beside(other, TABLE)),
    "next sheet": lambda other: xlsx({"Sheet1": TABLE, "Sheet2": other}),
    "first sheet": lambda other: xlsx({"Sheet1": other, "Sheet2": TABLE}),
    "below sideways readings": lambda other: text([*sideways(TABLE), [], *other]),
}


@pytest.mark.parametrize("place", PLACES)
@pytest.mark.parametrize("name", SECOND_TABLES)
def test_a_second_table_is_left_out(name, place):
    result = found(PLACES[place](SECOND_TABLES[name]))
    assert_read(result)
    assert set(numbers(result)) == set(EXPECTED)
    assert str(SECOND_TABLES[name][-1][1]) in {cell.replace(",", ".") for cell in left_out(result)}
    assert len(result.passed_over) == 1


@pytest.mark.parametrize(
    "rows",
    [
        [*TABLE, ["Manufacturer's data"], *AGAIN],
        [*TABLE, [], ["Acme NK 32-160"], *AGAIN],
        [*TABLE, [], ["Laut Kennblatt"], HEADER, *AGAIN],
        [*TABLE, ["CFD"], HEADER, *AGAIN[:2], ["mesh refined"], *AGAIN[2:]],
        [*TABLE, [], *(["", row[1], "", row[3], "", ""] for row in AGAIN)],
        beside(TABLE, [HEADER, *AGAIN]),
        beside(TABLE, CURVE, gap=0),
        beside(TABLE, [CURVE[0], *([round(1.2 * row[1], 1), 5 * row[0]] for row in ROWS)]),
        beside(TABLE, [["Q [L/s]", "NPSHr [m]"], [5, 1.5], [15, 3.5]], gap=0),
        beside(TABLE, [["n [rpm]", "H [m]"], [1000, 9.5], [1450, 20]]),
        beside([["Measured"], *TABLE], [["Catalogue"], *CURVE[:5]], gap=0),
        [*sideways(TABLE), [], ["Prediction"], *sideways([HEADER, *AGAIN])],
        [*TABLE, [], *sideways(CURVE)],
        beside(sideways(TABLE), CURVE),
        beside(sideways(TABLE), sideways(CURVE)),
        beside(TABLE, sideways(CURVE)),
        beside([[], *TABLE], [["Results"], ["speed [rpm]", "H [m]"], *([row[4], 20] for row in ROWS)]),
        [*TABLE, [], [name.replace("bar", "kPa") for name in HEADER], *AGAIN],
        [*TABLE, [], ["Reference test"], HEADER, *AGAIN],
        [*TABLE, [], HEADER, *AGAIN, ["Source: the maker's catalogue"]],
        [*TABLE, [], [*AGAIN[0], "predicted"], *AGAIN[1:]],
        [*TABLE, ["These values were read off the curve that the manufacturer gives for this very pump"], *AGAIN],
        [*TABLE, ["Prediction"], [5, 4.1, -0.1, 2.1, 1490, 10.2], [6, 0, -0.05, 2.2, 1495, 9.1]],
        [[*HEADER, "Source"], *([*row, "catálogo"] for row in AGAIN), *([*row, "lab"] for row in ROWS)],
    ],
)
def test_second_tables_that_are_harder_to_see(rows):
    result = found(text(rows))
    assert_read(result)
    assert result.passed_over


@pytest.mark.parametrize("name", ["Fabricante", "Datasheet", "Model", "Theory", "Results"])
def test_a_sheets_name_disowns_it(name):
    result = found(xlsx({name: [HEADER, *AGAIN], "Lab": TABLE}), {"file.sheet": "all"})
    assert_read(result)
    assert {entry.sheet for entry in result.account if entry.fate is Fate.LEFT_OUT} == {name}


def test_a_sheet_with_the_same_headings_and_no_title_is_a_question():
    with pytest.raises(WhichSheet):
        found(xlsx({"Lab": TABLE, "Acme": [HEADER, *AGAIN]}))


@pytest.mark.parametrize("title", ["Maker's curve", "Results", ""])
@pytest.mark.parametrize("header", [[["Nr", "Durchsatz [m3/h]", "Saug [bar]", "Druck [bar]", "U/min", "Last"]], []])
def test_a_curve_does_not_stand_in_for_readings_that_were_not_recognised(header, title):
    result = found(text([*header, *ROWS, [], [title], *CURVE]))
    assert "63.3" in result.tables[0].sheet.rows[0].cells
    assert "26.1" in left_out(result)


def test_columns_under_a_title_of_their_own_are_not_readings():
    rows = [["", "Measured", "", "", "", "", "Predicted"], [*HEADER, "Head [m]"], *([*row, 20] for row in ROWS)]
    assert set(numbers(found(text(rows)))) == set(EXPECTED)


@pytest.mark.parametrize(
    "between",
    [[["Run 2"], HEADER], [["Page 2 of 2"], HEADER], [["Repetición"]], [["Closing the valve"]]],
)
def test_more_readings_join(between):
    result = found(text([["Manufacturer: Acme"], ["Pump model NK32"], *TABLE, *between, *AGAIN]))
    assert (len(flows(result)), result.passed_over) == (7, [])


@pytest.mark.parametrize("gap", [[], [[]]])
def test_an_untitled_table_that_starts_again_is_joined_and_told(gap):
    result = found(text([*TABLE, *gap, HEADER, *AGAIN]))
    assert len(flows(result)) == 7
    assert [entry.lines for entry in result.account if entry.fate is Fate.LEFT_OUT] == [[6 + len(gap)]]


@pytest.mark.parametrize("cut", range(1, 9))
def test_a_header_repeated_at_a_page_break_is_not_told(cut):
    header = ["Opening [%]", *TURBINE[0]]
    rows = [[opening, *row] for opening in (40, 60, 80) for row in TURBINE[1:]]
    result = found(text([header, *rows[:cut], header, *rows[cut:]]), practical="francis-turbine")
    assert (len(result.tables[0].sheet.rows), result.passed_over) == (9, [])


@pytest.mark.parametrize("note", ["After lunch", "as expected", "torque estimated from here"])
@pytest.mark.parametrize("header", [[], [HEADER]])
def test_a_sweep_goes_on_past_a_note(note, header):
    result = found(text([*TABLE[:3], [note], *header, *ROWS[2:]]))
    assert_read(result)
    assert not result.passed_over


@pytest.mark.parametrize(
    ("title", "told"),
    [("Results", False), ("Model turbine test", False), ("Lab 4: theory of pumps", False), ("CFD prediction", True)],
)
def test_the_only_table_is_the_readings_whatever_its_title(title, told):
    result = found(text([[title], *TABLE]))
    assert_read(result)
    assert bool(result.passed_over) == told


def test_groups_of_columns_with_gaps_between_them_are_one_table():
    result = found(text([[*row[:2], "", *row[2:4], "", *row[4:]] for row in TABLE]))
    assert_read(result)
    assert not result.passed_over


@pytest.mark.parametrize(
    "rows",
    [
        beside([["1500 rpm"], *TABLE], [["1000 rpm"], HEADER, *AGAIN]),
        [*beside([["1500 rpm"], *TABLE], [["1000 rpm"], HEADER, *AGAIN]), [], ["Model"], *TABLE],
        [["", *row] for row in beside([["1500 rpm"], *TABLE], [["1000 rpm"], HEADER, *AGAIN])],
        [["1500 rpm"], *TABLE, [], *(["", *row] for row in (["1000 rpm"], HEADER, *AGAIN))],
        [["1500 rpm"], *sideways(TABLE), [], ["1000 rpm"], *sideways([HEADER, *AGAIN])],
        [["1500 rpm"], *TABLE, ["Predicted at 1200 rpm"], *TABLE, ["Measured at 1000 rpm"], HEADER, *AGAIN],
        [["1500 rpm"], *TABLE, ["1000 rpm"], *AGAIN, ["Catalogue"], HEADER, ["1500 rpm"], *ROWS, ["900 rpm"], *ROWS],
    ],
)
def test_series_blocks_join(rows):
    result = found(text(rows), practical="pump-affinity")
    assert numbers(result)["synchronous_speed", "rpm"] == [1500] * 4 + [1000] * 3


def test_titles_of_one_pattern_are_kept_beside_their_rows():
    sheet = found(text([["Rodete A"], *TABLE, ["Rodete B"], HEADER, *AGAIN])).tables[0].sheet
    assert (sheet.columns[0].heading, sheet.cells(0)) == ("Rodete", ["A"] * 4 + ["B"] * 3)


TURBINE = [
    ["n [rpm]", "Q [L/s]", "Inlet pressure [bar]", "Torque [Nm]"],
    [500, 9, 1, 7],
    [900, 8, 1, 5],
    [990, 7, 1, 2],
]


@pytest.mark.parametrize("practical", ["francis-turbine", "kaplan-turbine", "pelton-turbine"])
@pytest.mark.parametrize(
    ("titles", "dimensions"),
    [
        (("Opening 40 %", "Opening 80 %"), ["fraction"]),
        (("4 mm", "8 mm"), ["length"]),
        (("Opening 20°", "Opening 30°"), ["angle"]),
        (("Posición 1", "Posición 2"), ["number"]),
        (("Setting: A", "Setting: B"), ["label"]),
        (("Apertura (%): 40", "Apertura (%): 80"), ["fraction"]),
        (("Opening = 2.5 turns; H = 6 m", "Opening = 4 turns; H = 6 m"), ["turns"]),
        (("H = 6 m", "H = 8 m"), []),
        (("Runner of 180 mm",), []),
    ],
)
def test_a_title_gives_one_setting_or_none(practical, titles, dimensions):
    table = found(text([row for title in titles for row in ([title], *TURBINE)]), practical=practical).tables[0]
    assert len(table.sheet.rows) == 3 * len(titles)
    assert [quantity.dimension for quantity in table.layout.series if quantity.name in table.names] == dimensions


@pytest.mark.parametrize("form", ["Runner opening = {} %; Guide vanes = {} %", "Runner opening {} % guide vanes {} %"])
def test_a_title_gives_two_settings(form):
    rows = [row for pair in [(20, 50), (20, 80), (60, 50)] for row in ([form.format(*pair)], *TURBINE)]
    read = numbers(found(text(rows), practical="kaplan-turbine"))
    assert (read["runner_opening", "%"][::3], read["guide_vane_opening", "%"][::3]) == ([20, 20, 60], [50, 80, 50])


def test_a_sideways_table_keeps_a_first_line_of_words():
    rows = sideways([["Setting", *TURBINE[0]], *([name, *row] for name in "AB" for row in TURBINE[1:])])
    assert found(text(rows), practical="pelton-turbine").tables[0].sheet.cells(0) == [*"AAABBB"]


def test_series_titles_that_the_first_block_lacks_are_reported():
    assert "Opening 40 %" in left_out(found(text([*TURBINE, ["Opening 40 %"], *TURBINE]), practical="pelton-turbine"))


def test_titles_send_blocks_with_the_same_headings_to_different_tables():
    rows = [["Open"], *TABLE, ["Valve position 1"], *TABLE, ["Valve position 2"], *TABLE]
    sheets = found(text(rows), practical="cavitation-npsh").sheets()
    assert {name: len(sheet.rows) for name, sheet in sheets.items()} == {"baseline": 4, "fixed_valve": 8}


@pytest.mark.parametrize(("title", "named"), [("Data Series 1", False), ("Serie 2", False), ("Pumps in series", True)])
def test_a_numbered_run_is_not_pumps_in_series(title, named):
    result = found(text([HEADER, [title], *ROWS]), practical="pumps-series-parallel")
    assert ("arrangement" in result.tables[0].names, title in left_out(result)) == (named, not named)


FAILURES = [
    "#¡DIV/0!",
    "#¿NOMBRE?",
    "#WERT!",
    "#NV",
    "#N/A",
    "#ЗНАЧ!",
    "#####",
    "Err:502",
    "OL",
    "-O.L",
    "OVER",
    "9.9E+37",
]


@pytest.mark.parametrize("failure", FAILURES)
@pytest.mark.parametrize(("row", "columns"), [(0, range(5)), (1, [0]), (2, range(5)), (3, range(5)), (3, [0, 1, 2])])
def test_an_error_or_an_overload_is_an_unreadable_cell(failure, row, columns):
    rows = [each[1:] for each in TABLE]
    rows[row + 1] = [failure if index in columns else cell for index, cell in enumerate(rows[row + 1])]
    table = found(text(rows, ";", ",")).tables[0]
    assert len(table.sheet.rows) == 4
    assert set(parse.parse(table.sheet, table.layout).problems) == {(row, column) for column in columns}


def test_a_row_of_any_one_word_is_unreadable():
    table = found(text([row[1:] for row in (*TABLE[:3], ["Fehler"] * 6, *TABLE[3:])])).tables[0]
    assert {row for row, _ in parse.parse(table.sheet, table.layout).problems} == {2}


@pytest.mark.parametrize("label", ["#4 repeat", "#A", "#bis", "1b", "Run B"])
def test_a_label_does_not_cost_a_row(label):
    assert_read(found(text([HEADER, *([label, *row[1:]] for row in ROWS)])))


def test_a_partial_row_is_kept_whatever_letter_its_label_ends_in():
    rows = [[f"1{letter}", 60 + index, "", "", "", ""] for index, letter in enumerate("abcd")]
    assert flows(found(text([HEADER, *rows, *ROWS]))) == [60, 61, 62, 63, *EXPECTED["flow", "m3/h"]]


@pytest.mark.parametrize("row", [["# 5", 5.5, -0.1, 2.1, 1490, 10.5], ["# again", 5.5, -0.1, 2.1, 1490, 10.5]])
def test_a_row_that_is_commented_out_is_reported(row):
    result = found(text([*TABLE[:3], row, *TABLE[3:]]))
    assert_read(result)
    assert "5.5" in left_out(result)


@pytest.mark.parametrize(
    "content",
    [
        "flow [m3/h]\n1,5\n20\n30,25\n",
        "Design points, group 3\nCaudal, m3/h\n1,5\n20,0\n30,25\nend of the list\n",
        "Q\n(m3/h)\n1,5\n20\n30,25\n",
        "flow [m3/h];\n1,5;\n20;\n30,25;\n",
    ],
)
def test_one_column_with_decimal_commas(content):
    assert flows(found(content, practical="pump-loss-model")) == [1.5, 20, 30.25]
    assert flows(reader.read_pasted(content, layouts("pump-loss-model")[0], {})) == [1.5, 20, 30.25]


def test_one_column_with_a_doubtful_heading_is_a_question():
    (column,) = found("Caudal de diseño (m3/h)\n1,5\n20,5\n", practical="pump-loss-model").tables[0].sheet.columns
    assert column.doubt


def test_the_same_flows_in_another_unit_do_not_begin_a_second_table():
    rows = beside([row[:5] for row in TABLE], [["Q [L/s]", HEADER[5]], *([round(r[1] / 3.6, 2), r[5]] for r in ROWS)])
    result = found(text(rows))
    assert_read(result)
    assert not result.passed_over


def test_one_ambient_reading_with_a_decimal_comma():
    assert numbers(found("Barómetro (mmHg)\n731,5\n", practical="cavitation-npsh")) == {("barometer", "mmHg"): [731.5]}


def test_two_headings_over_whole_numbers_are_two_columns():
    assert flows(found("flow [m3/h],head [m]\n1,5\n2,4\n")) == [1, 2]
