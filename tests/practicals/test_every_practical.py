"""What holds for any practical, so that a new one is held to it without a line being added here."""

import json
from dataclasses import replace

import pytest
from hypothesis import given, settings, strategies as st

import labkit
from labkit.analysis import registry
from labkit.authoring import check_practical
from labkit.session import examples
from labkit.session.case import Case
from labkit.shipped import DATA

EVERY = pytest.mark.parametrize("name", registry.names())
WITH_TABLES = pytest.mark.parametrize("name", [each.name for each in registry.every() if each.tables])
CELLS = st.sampled_from(["", "0", "-1", "1e14", "1e-20", "abc", "1,450", "-", "7", "0.5", "-99999"])


@EVERY
def test_the_contract_holds(name):
    assert check_practical(name) == []


@EVERY
def test_each_readings_file_is_valid_input_as_it_stands(name):
    for path in (DATA / name).glob("*.readings.csv"):
        tables = labkit.analyse(name, path).tables
        assert len(path.read_text().splitlines()) - 1 in map(len, tables.values())


@WITH_TABLES
@settings(max_examples=6)
@given(data=st.data())
def test_any_half_typed_table_gives_an_analysis_that_can_be_drawn(name, data):
    practical = registry.get(name)
    test, tables = examples.example(practical).test, {}
    for table, sheet in test.tables.items():
        start = data.draw(st.integers(0, len(sheet.rows) - 1))
        sheet = replace(sheet, rows=sheet.rows[start : start + data.draw(st.integers(0, 22))])
        places = st.tuples(st.integers(0, len(sheet.rows)), st.integers(0, len(sheet.columns) - 1))
        sheet = sheet.with_cells(data.draw(st.dictionaries(places, CELLS, max_size=6)))
        tables[table] = sheet.with_exclusion(data.draw(st.integers(0, 9)), True)
    analysis = Case(practical, replace(test, tables=tables), "standard").analysis
    content = json.loads(json.dumps(analysis.to_dict(), allow_nan=False))
    assert len({len(column) for column in content["table"].values()}) == 1
    assert all(scale.low < scale.high for chart in analysis.charts for scale in chart.scales)
