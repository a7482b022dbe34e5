"""Any input gives a result or a refusal, and what is written reads back."""

import contextlib
import math

import pytest
from hypothesis import given, settings, strategies as st

from labkit.analysis import registry
from labkit.errors import Refusal
from labkit.quantities import numbers, rig_file, units
from labkit.readings import parse
from labkit.readings.files import reader, writer
from labkit.readings.sheet import Column, Row, Sheet
from labkit.session.rig_loading import vocabulary_of
from tests.readings import samples

quick = settings(derandomize=True, deadline=None, database=None, max_examples=120)
LAYOUTS = samples.layouts("cavitation-npsh")
DIMENSIONS = ["pressure", "flow", "head", "rotation", "torque", "power", "force", "volume", "temperature", "fraction"]
numerals = st.text("0123456789.,-−+eE' \u00a0²٣", max_size=12)
amounts = st.decimals(-(10**7), 10**7, places=2)
pieces = st.sampled_from(
    [*samples.HEADER, *samples.NAMES, *samples.UNITS, "Q", "P", "#", '"', "--", "1,450", "Mean", "1500 rpm", "=1", "["]
)
cells = st.one_of(pieces, numerals, amounts.map(str), st.text(max_size=4))


@quick
@given(st.lists(st.one_of(numerals, st.text(max_size=8)), max_size=5), st.sets(st.sampled_from(".,")))
def test_each_cell_is_a_number_a_blank_or_a_problem(column, marks):
    values, problems = numbers.read_column(column, marks)
    for index, cell in enumerate(column):
        assert math.isfinite(values[index]) + numbers.is_blank(cell) + (index in problems) == 1


@quick
@given(amounts, st.sampled_from([(".", ""), (",", ""), (".", ","), (",", "."), (",", " "), (".", "'")]))
def test_a_number_reads_back_in_any_style(amount, style):
    written = f"{amount:,.2f}".translate({ord("."): style[0], ord(","): style[1], ord("-"): "−"})
    assert numbers.read_column([written], set()) == ([float(amount)], {})


@quick
@given(st.one_of(st.floats(1e-20, 1e14), st.integers(1, 10**6).map(lambda n: n / 1000)), st.sampled_from(".,"))
def test_a_stored_number_reads_back_under_either_mark(value, mark):
    assert numbers.read_column([numbers.unambiguous(value)], set(), mark)[0] == [pytest.approx(value, rel=1e-14)]


@quick
@given(st.one_of(st.text(max_size=12), st.text("mkgPasbrhH2O3/·(). ", max_size=9)), st.sampled_from(DIMENSIONS))
def test_a_unit_is_known_or_refused_and_its_name_reads_back(spelling, dimension):
    try:
        unit = units.get(spelling, dimension)
    except Refusal:
        assert dimension not in units.dimensions_of(spelling)
    else:
        assert units.get(str(unit), dimension) == unit


@pytest.mark.parametrize("dimension", DIMENSIONS)
def test_printed_units_read_back(dimension):
    for symbol in units.symbols(dimension):
        assert units.get(units.pretty(symbol), dimension).symbol == symbol


@quick
@given(st.lists(st.lists(cells, max_size=7), max_size=6), st.sampled_from([",", ";", "\t", " ", "   "]), st.booleans())
def test_any_table_is_read_or_refused(rows, separator, headed):
    content = samples.text([samples.HEADER, samples.ROWS[0]] * headed + rows, separator)
    with contextlib.suppress(Refusal):
        for table in reader.read_file("file", content.encode(), LAYOUTS, {}).tables:
            assert parse.parse(table.sheet, table.layout).size <= len(table.lines)
    with contextlib.suppress(Refusal):
        reader.read_pasted(content, LAYOUTS[1], {})


@quick
@given(st.sampled_from([b"", b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\xff\xfe", b"LabVIEW Measurement\n"]), st.binary())
def test_any_bytes_are_read_or_refused(start, rest):
    with contextlib.suppress(Refusal):
        reader.read_file("file", start + rest, LAYOUTS, {})


@quick
@given(st.lists(st.tuples(amounts, amounts, st.text('ab1 ,;"=-é', max_size=8), st.booleans()), min_size=1, max_size=5))
def test_a_sheet_reads_back_from_its_csv(entries):
    rows = tuple(Row((str(flow), str(speed), note.strip()), excluded) for flow, speed, note, excluded in entries)
    sheet = Sheet((Column("flow", "L/s"), Column("speed", "rpm"), Column(heading="Note")), rows)
    assert reader.read_file("file", writer.sheet_as_csv(sheet).encode(), LAYOUTS, {}).tables[0].sheet.rows == rows


VOCABULARY = vocabulary_of(registry.get("pump-affinity"))
keys = st.one_of(
    st.sampled_from([*VOCABULARY.parameters, "instruments.flow.accuracy", "columns.Q", "file.encoding"]),
    st.text("abc.", max_size=6),
)


@quick
@given(keys, st.one_of(cells, st.tuples(numerals, st.sampled_from(["mm", "%", "% of", "rpm"])).map(" ".join)))
def test_any_setting_is_taken_or_refused(key, value):
    with contextlib.suppress(Refusal):
        VOCABULARY.check(key, value)


@quick
@given(st.dictionaries(st.text(min_size=1, max_size=6).map("columns.{}".format), st.text(max_size=6), max_size=3))
def test_a_rig_file_reads_back(stated):
    assert rig_file.read(rig_file.write(stated, "pump-curves").encode()) == stated
