"""Every cell of a file is used, kept as text, or reported as left out."""

import itertools
from collections import Counter

import pytest
from hypothesis import given, settings, strategies as st

from labkit.errors import Refusal
from labkit.readings.files import reader
from labkit.readings.files.account import Fate
from tests.readings.samples import HEADER, ROWS, found, layouts, text
from tests.readings.test_second_tables import beside, sideways
from tests.readings.test_text_files import LAYOUTS, labview
from tests.readings.test_workbooks import xlsx

HEADERS = [
    HEADER[1:],
    ["Caudal (L/s)", "p1 (kPa)", "p2 (kPa)"],
    ["Q [m3/h]", "H [m]"],
    ["Alpha", "Beta", "Gamma"],
    ["", "", ""],
]
TITLES = ["Pump test", "Model prediction", "Resultados", "1500 rpm", "1000 rpm", "Run 2", "# a comment", "Acme NK"]
LABELS = ["1a", "1b", "#4 repeat", "# 7", "Mean", "max", "left", "12", ""]
DAMAGE = ["", "-", "OL", "#¡DIV/0!", "noisy"]
PRACTICALS = {name: layouts(name) for name in ("pump-curves", "pump-affinity", "cavitation-npsh")}


@st.composite
def tables(draw, serial):
    """A table of numbers that occur nowhere else, with whatever may stand in it and around it."""
    header = draw(st.sampled_from(HEADERS))
    rows = [[f"{next(serial)}.25" for _ in header] for _ in range(draw(st.integers(1, 5)))]
    places = st.tuples(st.integers(0, len(rows) - 1), st.integers(0, len(header) - 1), st.sampled_from(DAMAGE))
    for row, column, cell in draw(st.lists(places, max_size=3)):
        rows[row][column] = cell
    if draw(st.booleans()):
        header, rows = ["Point", *header], [[draw(st.sampled_from(LABELS)), *row] for row in rows]
    lines = sideways([header, *rows]) if draw(st.integers(0, 4)) == 4 else [header, *rows]
    for at, title in draw(st.lists(st.tuples(st.integers(0, len(lines)), st.sampled_from(TITLES)), max_size=2)):
        lines.insert(at, [title])
    return lines


@st.composite
def sheets(draw):
    serial, book = itertools.count(100), {}
    for name in draw(st.lists(st.sampled_from(["Data", "Maker", "900 rpm"]), min_size=1, max_size=2, unique=True)):
        lines = draw(tables(serial))
        for _ in range(draw(st.integers(0, 2))):
            other, gap = draw(tables(serial)), draw(st.integers(0, 2))
            lines = beside(lines, other, gap) if draw(st.booleans()) else [*lines, *[[]] * gap, *other]
        book[name] = lines
    return book


def assert_accounted_for(result, book):
    """Checked against the cells as they were written, and against the sheets as they came out."""
    cells = [(name, line, cell) for name, rows in book.items() for line, row in enumerate(rows, 1) for cell in row]
    in_account = [(e.sheet, line, cell) for e in result.account for (line, _), cell in e.cells.items()]
    # Word by word, since the reader may take spaces for the separator.
    written, entered = (
        Counter((name, line, word) for name, line, cell in each for word in cell.split())
        for each in (cells, in_account)
    )
    assert entered == written
    kept = Counter(cell for table in result.tables for row in table.sheet.rows for cell in row.cells)
    assert not Counter(cell for e in result.account if e.fate is Fate.ROW for cell in e.cells.values()) - kept
    headings = " ".join(column.heading for table in result.tables for column in table.sheet.columns)
    for entry in result.account:
        readings = [cell for cell in entry.cells.values() if cell.endswith(".25")]
        if entry.fate in (Fate.NOTE, Fate.LEFT_OUT):
            assert entry.why
            assert entry.sentence in (result.notes if entry.fate is Fate.NOTE else result.passed_over)
            assert not any(cell in kept for cell in readings)
            if entry.fate is Fate.NOTE and entry.sheet in {table.tab for table in result.tables}:
                lines = Counter(line for (line, _), cell in entry.cells.items() if cell in readings)
                commented = {line for (line, _), cell in entry.cells.items() if cell.startswith("#")}
                assert all(count < 4 or line in commented for line, count in lines.items()), entry
        elif entry.fate is not Fate.ROW:
            assert all(cell in headings or cell in kept for cell in readings), entry


@settings(derandomize=True, deadline=None, database=None, max_examples=200)
@given(sheets(), st.sampled_from([",", ";", "\t", "paste", "xlsx"]), st.sampled_from(list(PRACTICALS)))
def test_every_cell_has_one_fate(book, form, practical):
    if form != "xlsx":
        lines = next(iter(book.values()))
        width = max(map(len, lines))
        book = {"": [[*line, *[""] * (width - len(line))] for line in lines]}
    try:
        if form == "paste":
            result = reader.read_pasted(text(book[""], "\t"), PRACTICALS[practical][0], {})
        else:
            data = xlsx(book) if form == "xlsx" else text(book[""], form).encode()
            result = reader.read_file("file", data, PRACTICALS[practical], {"file.sheet": "all"})
    except Refusal:
        return
    if isinstance(result, list):
        assert [list(cells) for cells in result] == book[""]
    else:
        assert_accounted_for(result, book)


@pytest.mark.parametrize("name", ["titles", "constants above", "notes below", "note between", "repeated header"])
def test_a_title_or_a_note_draws_no_finding(name):
    result = found(LAYOUTS[name])
    assert not result.passed_over
    assert len(result.notes) == (name != "repeated header")


def test_what_is_left_out_is_given_with_its_sheet_and_lines():
    result = found(
        xlsx({"Lab": [HEADER, *ROWS, [], ["Maker"], ["Q [m3/h]", "H [m]"], [0, 26], [20, 24]], "Z": [["x"]]})
    )
    places = [(entry.fate, entry.sheet, entry.lines) for entry in result.account if entry.why]
    assert places == [(Fate.LEFT_OUT, "Lab", [7, 8, 9, 10]), (Fate.NOTE, "Z", [1])]
    assert all(part in result.passed_over[0] for part in ("Lab", "7–10", "Maker"))


def test_a_sheet_that_was_not_chosen_is_mentioned():
    result = found(xlsx({"Monday": [HEADER, *ROWS], "Tuesday": [HEADER, *ROWS]}), {"file.sheet": "Monday"})
    assert [(entry.fate, entry.lines) for entry in result.account if entry.sheet == "Tuesday"] == [
        (Fate.NOTE, [1, 2, 3, 4, 5])
    ]


def test_a_loggers_header_is_mentioned_and_its_failed_rows_are_kept():
    result = found(labview("\t", ".", [[*ROWS[:2], ["OVER"] * 6, *ROWS[2:]]]))
    assert (len(result.tables[0].sheet.rows), len(result.notes), result.passed_over) == (5, 1, [])
