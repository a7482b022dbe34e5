"""One small pump test, and the means to save and read it in many ways."""

import numpy as np
import pytest

from labkit.analysis import registry
from labkit.readings import parse, work
from labkit.readings.files import reader
from labkit.session.rig_loading import rig_of

HEADER = ["point", "flow [m3/h]", "suction_pressure [bar]", "discharge_pressure [bar]", "speed [rpm]", "torque [N*m]"]
NAMES = ["Point", "Flow rate", "Suction pressure", "Discharge pressure", "Shaft speed", "Torque"]
UNITS = ["", "m3/h", "bar", "bar", "rpm", "Nm"]
ROWS = [
    [1, 63.3, -0.84, 0.41, 1462, 31.2],
    [2, 48.5, -0.54, 1.22, 1468, 25.12],
    [3, 30.2, -0.33, 1.78, 1475, 18.93],
    [4, 8.94, -0.19, 2.04, 1485, 11.68],
]
EXPECTED = {
    ("flow", "m3/h"): [63.3, 48.5, 30.2, 8.94],
    ("suction_pressure", "bar"): [-0.84, -0.54, -0.33, -0.19],
    ("discharge_pressure", "bar"): [0.41, 1.22, 1.78, 2.04],
    ("speed", "rpm"): [1462, 1468, 1475, 1485],
    ("torque", "N*m"): [31.2, 25.12, 18.93, 11.68],
}


def text(rows, separator=",", mark="."):
    cells = ([cell if isinstance(cell, str) else str(cell).replace(".", mark) for cell in row] for row in rows)
    return "".join(separator.join(row) + "\n" for row in cells)


def changed(row, column, cell):
    """The header and rows, with one cell replaced."""
    rows = [list(each) for each in ROWS]
    rows[row][column] = cell
    return [HEADER, *rows]


def layouts(practical="pump-curves", settings=None):
    chosen = registry.get(practical)
    rig = rig_of(chosen, work.Test(settings=settings or {}), "standard")
    return [spec.layout(rig) for spec in chosen.tables if not spec.reference]


def found(content, settings=None, practical="pump-curves"):
    data = content.encode() if isinstance(content, str) else content
    return reader.read_file("file", data, layouts(practical, settings), settings or {})


def numbers(result):
    """The first table's columns by quantity and unit. It must leave no question open and no cell unread."""
    layout = result.tables[0].layout
    sheet = result.sheets()[layout.name]
    assert [column.doubt for column in sheet.columns if column.doubt] == []
    parsed = parse.parse(sheet, layout)
    assert parsed.problems == {}
    return {(c.quantity.name, str(c.unit)): [None if np.isnan(v) else v for v in c.values] for c in parsed.channels}


def assert_read(result, expected=EXPECTED):
    read = numbers(result)
    assert {key: read.get(key) for key in expected} == {key: pytest.approx(v) for key, v in expected.items()}, read


def unclear_headings(result):
    return [column.heading for table in result.tables for column in table.sheet.columns if column.doubt]
