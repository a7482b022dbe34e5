"""The row of the table of tests that a trace was sent to. Its cell ``trace_name`` says which trace that was."""

from dataclasses import replace

from labkit.practicals.water_hammer import table as t
from labkit.practicals.water_hammer.traces import Cells
from labkit.readings.sheet import NOTE, Column, Sheet
from labkit.readings.traces.model import Trace
from labkit.session.session import Session
from labkit.text import say

_NAME = Column(t.TRACE_NAME.name)
# Version 0.1.0 stored the name only in a note, after these words. They belong to its files, and are never translated.
_MEASURED_PREFIX, _SIMULATED_PREFIX = "Trace ", "Simulated trace "


def send(session: Session, trace: Trace, cells: Cells) -> list[str]:
    """Fill the trace's row, or a new one. What was typed over a condition that the trace's file stated is kept."""
    sheet = session.sheet(t.READINGS.name)
    earlier = _index(sheet, trace)
    texts = {Column(name, unit): text for name, (text, unit) in cells.items()} | {_NAME: trace.name}
    if earlier is None:
        texts[NOTE] = say("Simulated trace {name}" if trace.simulated else "Trace {name}", name=trace.name)
    row, changes = len(sheet.rows) if earlier is None else earlier, {}
    for column, text in texts.items():
        if (place := _place(sheet, column)) is None:
            place = len(sheet.columns)
            sheet = sheet.with_column(place, column)
        if earlier is None or column.quantity not in trace.conditions or not sheet.rows[row].cells[place]:
            changes[row, place] = text
    filled = replace(sheet.with_cells(changes), simulated=sheet.simulated or trace.simulated)
    session.change_sheet(t.READINGS.name, filled)
    told = [say("Row {row} was added to the table." if earlier is None else "Row {row} was updated.", row=row + 1)]
    if not sheet.is_empty and sheet.simulated != trace.simulated:
        told.append(say("The table mixes measured and simulated rows, so all of it is marked as simulated."))
    return told


def cells_of(session: Session, trace: Trace) -> Cells:
    """There are none if the trace was never sent."""
    sheet = session.sheet(t.READINGS.name)
    index = _index(sheet, trace)
    pairs = () if index is None else zip(sheet.columns, sheet.rows[index].cells, strict=True)
    return {column.quantity: (cell, column.unit) for column, cell in pairs if column.quantity and cell.strip()}


def _index(sheet: Sheet, trace: Trace) -> int | None:
    place = _place(sheet, _NAME)
    prefixed = (_SIMULATED_PREFIX if trace.simulated else _MEASURED_PREFIX) + trace.name
    for index, row in enumerate(sheet.rows):
        name = "" if place is None else row.cells[place]
        if name == trace.name or (not name and prefixed in row.cells):
            return index
    return None


def _place(sheet: Sheet, wanted: Column) -> int | None:
    def identity(column: Column) -> tuple[str, str]:
        return column.quantity, column.unit.removesuffix(" gauge") if column.quantity else column.heading

    return next((place for place, own in enumerate(sheet.columns) if identity(own) == identity(wanted)), None)
