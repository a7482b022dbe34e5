"""A sheet's cells in a course that writes decimal commas. They are stored as they came, and shown with the comma."""

import math
from collections.abc import Collection, Iterator
from dataclasses import replace

from labkit.language import present
from labkit.quantities import numbers
from labkit.readings.layout import Layout
from labkit.readings.parse import measured_columns
from labkit.readings.sheet import Sheet

Place = tuple[int, int]


def displayed(sheet: Sheet, layout: Layout) -> Sheet:
    """A cell such as 1.450 keeps its point unless that is read as the decimal mark."""
    if present().mark == ".":
        return sheet
    thousands = {place for place, (written, value) in _two_way(sheet, layout) if value != written.value}
    changes = {
        (row, column): shown
        for column in measured_columns(sheet, layout)
        for row, cell in enumerate(sheet.cells(column))
        if (shown := numbers.with_comma(cell)) != cell and (row, column) not in thousands
    }
    return with_texts(sheet, changes)


def exported(sheet: Sheet, layout: Layout) -> Sheet:
    """As displayed, and with no cell that a spreadsheet or labkit could read in another way than now."""
    if present().mark == ".":
        return sheet
    settled = {place: _pinned(value) for place, (_, value) in _two_way(sheet, layout) if not math.isnan(value)}
    return with_texts(displayed(sheet, layout), settled)


def as_meant(sheet: Sheet, layout: Layout, typed: Collection[Place]) -> Sheet:
    """A cell such as 1,450 that has just been typed is read among its neighbours as they are shown, not as stored."""
    if present().mark == ".":
        return sheet
    stored = {place: value for place, (_, value) in _two_way(sheet, layout) if place in typed}
    if not stored:
        return sheet
    seen = with_texts(displayed(sheet, layout), {place: sheet.rows[place[0]].cells[place[1]] for place in stored})
    meant = ((place, value) for place, (_, value) in _two_way(seen, layout) if place in stored)
    changes = {place: _pinned(value) for place, value in meant if not math.isnan(value) and value != stored[place]}
    return with_texts(sheet, changes)


def _pinned(value: float) -> str:
    return numbers.with_comma(numbers.unambiguous(value))


def _two_way(sheet: Sheet, layout: Layout) -> Iterator[tuple[Place, tuple[numbers.Written, float]]]:
    """Each cell that could be read in two ways, with the value that it has in this sheet, or NaN."""
    measured = measured_columns(sheet, layout)
    marks = numbers.marks_shown(cell for *_, cells in measured.values() for cell in cells)
    for column, (*_, cells) in measured.items():
        own = {row: each for row, each in enumerate(map(numbers.scan, cells)) if each and each.grouped is not None}
        values = numbers.read_column(cells, marks)[0] if own else []
        yield from (((row, column), (written, values[row])) for row, written in own.items())


def with_texts(sheet: Sheet, texts: dict[Place, str]) -> Sheet:
    """Unlike an edit, this leaves each row's scatter and provenance alone."""
    rows = list(sheet.rows)
    for row in {row for row, _ in texts}:
        cells = tuple(texts.get((row, column), cell) for column, cell in enumerate(rows[row].cells))
        rows[row] = replace(rows[row], cells=cells)
    return replace(sheet, rows=tuple(rows))
