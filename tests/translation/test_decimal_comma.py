"""Numbers are shown with a comma in Spanish, and none is misread on its way back."""

import csv
import io
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, strategies as st

from labkit.analysis import registry
from labkit.api import case_of
from labkit.language import Language, localized, speaking
from labkit.practicals.water_hammer.traces import SENSORS
from labkit.quantities import accuracy, numbers
from labkit.quantities.glossary import FLOW
from labkit.quantities.parameters import constant
from labkit.quantities.rig import resolve
from labkit.readings import decimal_cells
from labkit.readings.files import writer
from labkit.readings.parse import parse
from labkit.readings.sheet import Column, Row, Sheet
from labkit.readings.traces import reader as trace_reader, writer as trace_writer
from labkit.session import examples
from labkit.session.case import Case
from labkit.text import Translated, all_of, english, quoted, say

SPANISH, ENGLISH_WITH_COMMA = Language("es"), Language("en", "comma")


@pytest.fixture(autouse=True)
def with_a_comma():
    with speaking(ENGLISH_WITH_COMMA):
        yield


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("H = 20.1 − 1.5e-3 Q².", "H = 20,1 − 1,5e-3 Q²."),
        ("0.5-2.5 m", "0,5-2,5 m"),
        ("1.5 m, 2 m, 2.5 m", "1,5 m; 2 m; 2,5 m"),
        *((same, same) for same in ("rows 1, 2, 3", "0.1.0", "v1.2", "192.168.1.5:502", "run 1.5.csv", "“1.5”")),
        *((same, same) for same in ('inlet_diameter = "67.8 mm"', "probes=[0, 0.5]", "https://example.org/1.5")),
    ],
)
def test_only_decimals_take_the_comma(text, shown):
    assert localized(text) == shown
    with speaking(Language("es", "point")):
        assert localized(text) == text


def test_a_sentence_gives_the_comma_to_its_numbers_and_not_to_names():
    said = say("{what}: {a:.2f}, {b} in {file}, under 0.5 %", what="Impeller 1.5", a=1.0, b="2.5 m", file="1.5 bar")
    assert said == "Impeller 1.5: 1,00; 2,5 m in 1.5 bar, under 0,5 %"
    assert english(said) == "Impeller 1.5: 1.00, 2.5 m in 1.5 bar, under 0.5 %"
    assert say("{cell} is {size}", cell=quoted("1.5"), size=FLOW.format(12.5 / 3600)) == "“1.5” is 12,5 m³/h"
    assert say(Translated("Practical 2.1")) == "Practical 2.1"
    assert say("See section 4.2") == "See section 4.2"
    assert (all_of([0.5, 1, 2.5]), all_of([1, 2, 3])) == ("0,5; 1 and 2,5", "1, 2 and 3")


@given(st.lists(st.decimals(0, 2000, places=3), min_size=1, max_size=4), st.sampled_from([", ", " ", "; "]))
def test_a_setting_that_is_sent_back_from_its_box_is_the_same(values, separator):
    one = constant("bore", "Bore", "", "mm")
    for parameter, text in (
        (one, f"{values[0]} mm"),
        (replace(one, many=True), f"{separator.join(map(str, values))} mm"),
    ):
        with speaking(ENGLISH_WITH_COMMA):
            shown = numbers.editable(text, many=parameter.many)
        assert "." not in shown
        assert parameter.read(shown) == parameter.read(text)


@pytest.mark.parametrize("text", ["1.125 % of largest + 0.1 m3/h", "1.6 % of 40 m3/h", "0.5 % of reading", "0.5 %"])
def test_an_accuracy_is_shown_in_spanish_and_stored_in_english(text):
    with speaking(SPANISH):
        shown = accuracy.editable(text)
        stored = accuracy.in_english(shown)
    assert " of " not in shown and "." not in shown
    assert accuracy.read_accuracy(stored, FLOW) == accuracy.read_accuracy(text, FLOW)


def layout_of(practical, table="readings"):
    rig = resolve(practical.vocabulary, []).as_the_examples()
    return next(spec for spec in practical.tables if spec.name == table).layout(rig)


@pytest.mark.parametrize(
    ("stored", "typed", "value", "shown"),
    [
        (["0.5", "2.5"], "1,234", 1.234, "1,2340"),
        (["80.5", "90.5"], "1,234", 1.234, "1,2340"),
        (["1440.5", "1460.5"], "1.450", 1450, "1450"),
        (["0.5", "2.5"], "1.234", 1.234, "1,234"),
        (["1440,5", "1460,5"], "1.450", 1450, "1.450"),
        (["1440", "1460"], "1.450", np.nan, "1.450"),
    ],
)
def test_a_typed_cell_is_read_among_its_neighbours_as_they_are_shown(stored, typed, value, shown):
    layout = layout_of(registry.get("pump-curves"))
    sheet = Sheet((Column("speed", "rpm"),), tuple(Row((cell,)) for cell in (*stored, typed)))
    sheet = decimal_cells.as_meant(sheet, layout, [(2, 0)])
    assert parse(sheet, layout).channels[0].values[2] == pytest.approx(value, nan_ok=True)
    assert decimal_cells.displayed(sheet, layout).cells(0) == [*(cell.replace(".", ",") for cell in stored), shown]


@pytest.mark.parametrize("name", [each.name for each in registry.every() if each.tables])
def test_a_downloaded_table_suits_a_spanish_spreadsheet_and_loads_again_in_english(name, tmp_path):
    practical, original, again = registry.get(name), {}, {}
    case = Case(practical, examples.example(practical).test, "standard")
    for table, sheet in (each for each in case.test.tables.items() if each[1].rows):
        with speaking(SPANISH):
            data = writer.sheet_for_spreadsheet(sheet, case.given.layouts[table])
        rows = [row for row in csv.reader(io.StringIO(data.decode("utf-8-sig")), delimiter=";") if row[0][:1] != "#"]
        assert {len(row) for row in rows} == {len(rows[0])}
        measured = [index for index, column in enumerate(sheet.columns) if column.quantity and column.unit]
        assert not [row[index] for row in rows[1:] for index in measured if "." in row[index]]
        for files, content in ((again, data), (original, writer.sheet_as_csv(sheet).encode())):
            files[table] = tmp_path / f"{table}-{len(content)}.csv"
            files[table].write_bytes(content)
    with speaking(Language()):
        tables = [
            {t: p.channels for t, p in case_of(name, [files], None, {}, None, "").given.parsed.items()} if files else {}
            for files in (original, again)
        ]
    for table, channels in tables[0].items():
        for one, other in zip(channels, tables[1][table], strict=True):
            np.testing.assert_array_equal(one.values, other.values)


def test_a_simulated_trace_loads_again():
    time, pressure = np.arange(500) * 0.00125, np.round(np.sin(np.arange(500) / 20) + 2, 2)
    text = trace_writer.simulated_csv(time, {"pressure [bar]": pressure}, {"flow": "1.5 m3/h"})
    with speaking(Language()):
        usual = trace_writer.simulated_csv(time, {"pressure [bar]": pressure}, {"flow": "1.5 m3/h"})
    assert "\n1,25;2,05\n" in text
    one, other = (trace_reader.read("a.csv", each.encode(), SENSORS, {}) for each in (text, usual))
    assert repr(one) == repr(other)
