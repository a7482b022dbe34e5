"""The row of the table of tests that a trace was sent to. It knows that trace by its identity, and follows it."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from labkit.analysis.reduction import factor_of, reduce
from labkit.authoring import Frame, Rig, glossary as g
from labkit.errors import Refusal
from labkit.practicals.water_hammer import table as t
from labkit.practicals.water_hammer.traces import Cells, as_row, read
from labkit.quantities import numbers, units
from labkit.readings.layout import Layout
from labkit.readings.origins import TRACE, Origin, Provenance
from labkit.readings.sheet import NOTE, Column, Row, Sheet
from labkit.readings.traces.model import Trace
from labkit.session.session import Session
from labkit.text import all_of, say

_NAME = Column(t.TRACE_NAME.name)
_FROM_TRACES = (Origin(TRACE),)
# What a row follows, and the two of those by which one run is told from another.
_FOLLOWED = (t.OUTLET.name, t.TANK.name, t.HIGHEST.name, t.LOWEST.name, t.PERIOD.name)
_TELLING = (t.HIGHEST.name, t.PERIOD.name)
# Version 0.1.0 stored the name only in a note, after these words. They belong to its files, and are never translated.
_MEASURED_PREFIX, _SIMULATED_PREFIX = "Trace ", "Simulated trace "


def send(session: Session, trace: Trace, cells: Cells, rig: Rig) -> list[str]:
    """Fill the trace's row, or a new one. What was typed over a condition that the trace's file stated is kept."""
    sheet, layout = session.sheet(t.READINGS.name), session.layout(t.READINGS.name)
    earlier = row_of(sheet, trace)
    if earlier is None:
        _check_unmixed(sheet, trace)
    if trace.simulated and g.SPEED in layout.fixed:
        # The model's pump is not the laboratory's, and its speed enters no result.
        cells = {name: cell for name, cell in cells.items() if name != g.SPEED.name}
    texts = _texts(sheet, cells, layout, rig) | {_NAME: trace.name}
    if earlier is None:
        texts[NOTE] = say("Simulated trace {name}" if trace.simulated else "Trace {name}", name=trace.name)
    else:
        filled = _filled(sheet, sheet.rows[earlier]).keys() & trace.conditions.keys()
        texts = {column: text for column, text in texts.items() if column.quantity not in filled}
    row = len(sheet.rows) if earlier is None else earlier
    sheet = _written(sheet, row, texts).with_provenance(row, _provenance(trace, texts))
    session.change_sheet(t.READINGS.name, sheet)
    return [say("Row {row} was added to the table." if earlier is None else "Row {row} was updated.", row=row + 1)]


def names_traces(sheet: Sheet) -> bool:
    return any(_identity(row) or _name(sheet, row) for row in sheet.rows)


def followed(sheet: Sheet, traces: tuple[Trace, ...], layout: Layout, rig: Rig) -> Sheet:
    """The table with what its traces read now in each cell that was not typed over."""
    sheet = _with_old_stamps(sheet)
    for trace in traces:
        index = row_of(sheet, trace)
        if index is None and (index := _named_row(sheet, trace)) is None:
            continue
        row, reading = sheet.rows[index], read(trace, rig)
        now = _texts(sheet, as_row(reading, rig), layout, rig)
        if not _identity(row):
            if not any(_agreement(sheet, row, now)) and len(_agreement(sheet, row, now)) == len(_TELLING):
                continue
            sheet = sheet.with_provenance(index, _provenance(trace, now))
        elif reading.channels:
            sheet = _updated(sheet, index, now)
    return sheet


def other_runs(sheet: Sheet, trace: Trace, layout: Layout, rig: Rig) -> set[str]:
    """The names of traces in rows that hold another run than this new trace's."""
    now = _texts(sheet, as_row(read(trace, rig), rig), layout, rig)

    def is_another(row: Row) -> bool:
        if identity := _identity(row):
            return identity != replace(trace, name=_name(sheet, row)).identity
        return not all(_agreement(sheet, row, now))

    return {_name(sheet, row) for row in sheet.rows if is_another(row)}


def row_of(sheet: Sheet, trace: Trace) -> int | None:
    return next((index for index, row in enumerate(sheet.rows) if _identity(row) == trace.identity), None)


def typed_over(session: Session, trace: Trace) -> list[str]:
    """What to say of the cells of the trace's row that do not follow it."""
    sheet = session.sheet(t.READINGS.name)
    if (index := row_of(sheet, trace)) is None or not (own := sheet.rows[index].provenance):
        return []
    filled, quantities = _filled(sheet, sheet.rows[index]), session.layout(t.READINGS.name).quantities
    names = [quantities[name].named for name, text in own.copied if text and filled.get(name, ("", ""))[0] != text]
    sentence = say(
        "Row {row} differs from this trace in {columns}, and does not follow it there. Send to the table takes the "
        "trace's values.",
        row=index + 1,
        columns=all_of(names),
    )
    return [sentence] if names else []


def cells_of(session: Session, trace: Trace) -> Cells:
    """There are none if the trace was never sent."""
    sheet = session.sheet(t.READINGS.name)
    index = row_of(sheet, trace)
    return {} if index is None else _filled(sheet, sheet.rows[index])


def reduced_row(session: Session, trace: Trace) -> Frame:
    """The trace's row in SI, with what follows from it, such as a timed flow. It is empty if there is none."""
    frame = reduce(session.case.given)[t.READINGS.name]
    return frame.where(frame.rows == row_of(session.sheet(t.READINGS.name), trace))


def _check_unmixed(sheet: Sheet, trace: Trace) -> None:
    if not sheet.is_empty and sheet.simulated != trace.simulated:
        raise Refusal(
            "This trace is simulated, and the table holds measured rows. The two are never mixed. The simulator can "
            "draw its model over a measured trace."
            if trace.simulated
            else "This trace is measured, and the table holds simulated rows. The two are never mixed, so delete "
            "those rows first."
        )


def _provenance(trace: Trace, texts: dict[Column, str]) -> Provenance:
    given = {column.quantity: text for column, text in texts.items()}
    copied = tuple((name, given.get(name, "")) for name in _FOLLOWED if name not in trace.conditions)
    return Provenance(_FROM_TRACES, trace.simulated, trace.identity, copied)


def _updated(sheet: Sheet, index: int, now: dict[Column, str]) -> Sheet:
    own = sheet.rows[index].provenance
    assert own
    filled, copied = _filled(sheet, sheet.rows[index]), dict(own.copied)
    texts = {Column(name, unit): "" for name, (_, unit) in filled.items()} | now
    following = {name for name, text in own.copied if filled.get(name, ("", ""))[0] == text}
    texts = {column: text for column, text in texts.items() if column.quantity in following}
    copied |= {column.quantity: text for column, text in texts.items()}
    if copied == dict(own.copied):
        return sheet
    return _written(sheet, index, texts).with_provenance(index, replace(own, copied=tuple(copied.items())))


def _with_old_stamps(sheet: Sheet) -> Sheet:
    """Version 0.1.0 stamped the whole table for a simulated trace. The rows' notes tell which were simulated."""
    if not sheet.simulated or sheet.all_origins or any(row.provenance for row in sheet.rows):
        return sheet
    simulated = [_noted(row, (_SIMULATED_PREFIX,)) for row in sheet.rows]
    if not any(simulated):
        is_explained = all(row.is_empty or _noted(row, (_MEASURED_PREFIX,)) for row in sheet.rows)
        return replace(sheet, simulated=not is_explained)
    stamp, rows = Provenance(_FROM_TRACES, simulated=True), zip(sheet.rows, simulated, strict=True)
    return sheet.with_rows(replace(row, provenance=stamp) if name else row for row, name in rows)


def _named_row(sheet: Sheet, trace: Trace) -> int | None:
    """A row that has only a trace's name: one of an older file, or one that was loaded or typed."""
    for index, row in enumerate(sheet.rows):
        if not _identity(row) and _name(sheet, row) == trace.name and _is_simulated(sheet, row) == trace.simulated:
            return index
    return None


def _is_simulated(sheet: Sheet, row: Row) -> bool:
    if row.provenance:
        return row.provenance.simulated
    return sheet.simulated and not any(other.provenance for other in sheet.rows)


def _agreement(sheet: Sheet, row: Row, now: dict[Column, str]) -> list[bool]:
    """For the peak and the period, where the row has them, whether the trace reads the same."""
    filled, given = _filled(sheet, row), {column.quantity: text for column, text in now.items()}
    return [filled[name][0] == given.get(name) for name in _TELLING if name in filled]


def _identity(row: Row) -> str:
    return row.provenance.trace if row.provenance else ""


def _name(sheet: Sheet, row: Row) -> str:
    place = _place(sheet, _NAME)
    return (place is not None and row.cells[place]) or _noted(row, (_MEASURED_PREFIX, _SIMULATED_PREFIX))


def _noted(row: Row, prefixes: Iterable[str]) -> str:
    return next((cell.removeprefix(each) for each in prefixes for cell in row.cells if cell.startswith(each)), "")


def _filled(sheet: Sheet, row: Row) -> Cells:
    pairs = zip(sheet.columns, row.cells, strict=True)
    return {column.quantity: (cell, column.unit) for column, cell in pairs if column.quantity and cell.strip()}


def _texts(sheet: Sheet, cells: Cells, layout: Layout, rig: Rig) -> dict[Column, str]:
    return dict(_in_unit_of(sheet, Column(name, unit), text, layout, rig) for name, (text, unit) in cells.items())


def _written(sheet: Sheet, row: int, texts: dict[Column, str]) -> Sheet:
    changes = {}
    for column, text in texts.items():
        if (place := _place(sheet, column)) is None:
            place = len(sheet.columns)
            sheet = sheet.with_column(place, column)
        changes[row, place] = text
    return sheet.with_cells(changes)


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


def _place(sheet: Sheet, wanted: Column) -> int | None:
    def identity(column: Column) -> tuple[str, str]:
        return column.quantity, column.unit.removesuffix(" gauge") if column.quantity else column.heading

    return next((place for place, own in enumerate(sheet.columns) if identity(own) == identity(wanted)), None)
