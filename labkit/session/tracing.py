"""The edits that can be made to the traces of a session. Each returns what to tell the user."""

from collections.abc import Mapping
from dataclasses import replace

from labkit.readings.sheet import Column
from labkit.readings.traces import reader
from labkit.readings.traces.model import Trace, joined
from labkit.session import editing, rig_loading
from labkit.session.session import Session
from labkit.text import quoted, say


def settings_for(session: Session) -> dict[str, str]:
    """The settings that a new trace will meet: the student's own, and any made while the example was showing."""
    own = rig_loading.rig_of(session.practical, session.work.own, session.work.method)
    return session.case.test.settings | {key: text for key, text in own.texts.items() if text}


def open_file(session: Session, name: str, data: bytes) -> list[str] | None:
    """None if the file is not a trace."""
    opened = reader.read(name, data, session.practical.sensors, settings_for(session))
    return [*add(session, opened.trace), *opened.notes] if opened else None


def add(session: Session, trace: Trace) -> list[str]:
    """A trace always goes to the student's own test, never among the example's."""
    traces = joined(session.work.own.traces, trace)
    carried = editing.start_own(session)
    session.change_test(replace(session.case.test, traces=traces))
    opened = say("{name} was opened: {count} samples.", name=quoted(traces[-1].name), count=trace.record.samples)
    return list(filter(None, [carried, opened]))


def change(session: Session, index: int, trace: Trace | None) -> None:
    """Replace a trace, or with None remove it."""
    test = session.case.test
    traces = (*test.traces[:index], *([trace] if trace else []), *test.traces[index + 1 :])
    session.change_test(replace(test, traces=traces))


def send_row(session: Session, trace: Trace, cells: Mapping[str, tuple[str, str]]) -> list[str]:
    """Put a text and unit for each quantity in the main table, in the trace's earlier row if it has one."""
    table = session.practical.tables[0].name
    sheet = session.sheet(table)
    note = _note(trace)
    columns = (*(Column(name, unit) for name, (_, unit) in cells.items()), Column(heading="Note"))
    earlier = next((index for index, row in enumerate(sheet.rows) if note in row.cells), None)
    values = (*(text for text, _ in cells.values()), note)
    row, changes = len(sheet.rows) if earlier is None else earlier, {}
    for column, text in zip(columns, values, strict=True):
        same = [i for i, own in enumerate(sheet.columns) if _holds(own, column)]
        if not same:
            sheet = sheet.with_column(len(sheet.columns), column)
        place = same[0] if same else len(sheet.columns) - 1
        if earlier is None or column.quantity not in trace.conditions or not sheet.rows[row].cells[place]:
            changes[row, place] = text
    mixed = not sheet.is_empty and sheet.simulated != trace.simulated
    session.change_sheet(table, replace(sheet.with_cells(changes), simulated=sheet.simulated or trace.simulated))
    template = "Row {row} was added to the table." if earlier is None else "Row {row} of the table was updated."
    warning = say("The table mixes measured and simulated rows, so all of it is marked as simulated.")
    return [say(template, row=row + 1), *([warning] if mixed else [])]


def row_of(session: Session, trace: Trace) -> dict[str, tuple[str, str]]:
    """The text and unit of each quantity in the row that the trace was sent to, if it was."""
    sheet = session.sheet(session.practical.tables[0].name)
    cells = next((row.cells for row in sheet.rows if _note(trace) in row.cells), ())
    pairs = zip(sheet.columns, cells, strict=False)
    return {column.quantity: (cell, column.unit) for column, cell in pairs if column.quantity and cell.strip()}


def _note(trace: Trace) -> str:
    return say("Simulated trace {name}" if trace.simulated else "Trace {name}", name=trace.name)


def _holds(own: Column, wanted: Column) -> bool:
    if not wanted.quantity:
        return not own.quantity and own.heading == wanted.heading
    return (own.quantity, own.unit.removesuffix(" gauge")) == (wanted.quantity, wanted.unit.removesuffix(" gauge"))
