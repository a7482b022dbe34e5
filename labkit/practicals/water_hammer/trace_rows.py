"""The row of the table of tests that a trace was sent to. Its cell ``trace_name`` says which trace that was."""

from dataclasses import replace

import numpy as np

from labkit.analysis.reduction import factor_of, reduce
from labkit.authoring import Frame, Rig, glossary as g
from labkit.practicals.water_hammer import table as t
from labkit.practicals.water_hammer.traces import Cells
from labkit.quantities import numbers, units
from labkit.readings.layout import Layout
from labkit.readings.sheet import NOTE, Column, Sheet
from labkit.readings.traces.model import Trace
from labkit.session.session import Session
from labkit.text import say

_NAME = Column(t.TRACE_NAME.name)
# Version 0.1.0 stored the name only in a note, after these words. They belong to its files, and are never translated.
_MEASURED_PREFIX, _SIMULATED_PREFIX = "Trace ", "Simulated trace "


def send(session: Session, trace: Trace, cells: Cells, rig: Rig) -> list[str]:
    """Fill the trace's row, or a new one. What was typed over a condition that the trace's file stated is kept."""
    sheet = session.sheet(t.READINGS.name)
    earlier = _index(sheet, trace)
    layout = session.layout(t.READINGS.name)
    if trace.simulated and g.SPEED in layout.fixed:
        # The model's pump is not the laboratory's, and its speed enters no result.
        cells = {name: cell for name, cell in cells.items() if name != g.SPEED.name}
    texts = dict(_in_unit_of(sheet, Column(name, unit), text, layout, rig) for name, (text, unit) in cells.items())
    texts[_NAME] = trace.name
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


def reduced_row(session: Session, trace: Trace) -> Frame:
    """The trace's row in SI, with what follows from it, such as a timed flow. It is empty if there is none."""
    frame = reduce(session.case.given)[t.READINGS.name]
    return frame.where(frame.rows == _index(session.sheet(t.READINGS.name), trace))


def _in_unit_of(sheet: Sheet, column: Column, text: str, layout: Layout, rig: Rig) -> tuple[Column, str]:
    """A cell for the sheet's own column of that reading, whose unit and datum are the rig's."""
    own = next((each for each in sheet.columns if each.quantity == column.quantity), None)
    if not own or not column.unit or _place(sheet, column) is not None:
        return column, text
    quantity = layout.quantities[column.quantity]
    source, target = (units.find(each.unit, quantity.dimension) for each in (column, own))
    if not source or not target or not (written := numbers.scan(text)):
        return column, text
    datum = target.datum or layout.datums.get(quantity.name, "")
    atmospheres = (datum == "absolute") - (source.datum == "absolute")
    value = written.value * factor_of(source, rig) + atmospheres * rig["atmospheric_pressure"]
    shown = (-value if datum == "vacuum" else value) / factor_of(target, rig)
    return own, np.format_float_positional(shown, 4, fractional=False, trim="-")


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
