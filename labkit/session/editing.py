"""The edits that a form can make to the sheets and the rig of a session."""

from collections.abc import Container, Iterable, Mapping, Sequence
from dataclasses import replace

from labkit.errors import Refusal
from labkit.quantities import accuracy, numbers, units
from labkit.quantities.quantity import LABEL
from labkit.quantities.rig import AS_TEXT, BASED_ON
from labkit.readings import shown_cells
from labkit.readings.layout import Layout
from labkit.readings.parse import heading_of
from labkit.readings.sheet import Column, Row, Sheet
from labkit.readings.work import Test
from labkit.session.case import has_readings
from labkit.session.rig_loading import is_wired_scale, rig_of
from labkit.session.session import Session
from labkit.session.unchecked import with_value
from labkit.text import all_of, quoted, say


def series_columns(sheet: Sheet, layout: Layout) -> list[int]:
    names = [quantity.name for quantity in layout.series]
    return [index for index, column in enumerate(sheet.columns) if column.quantity in names]


def series_of_rows(sheet: Sheet, layout: Layout) -> list[tuple[str, ...]]:
    """Each row's series as it was typed, there or above it."""
    columns = series_columns(sheet, layout)
    keys, key = [], ("",) * len(columns)
    for row in sheet.rows:
        key = tuple(row.cells[column].strip() or above for column, above in zip(columns, key, strict=True))
        keys.append(key)
    return keys


def identities(sheet: Sheet, layout: Layout) -> list[tuple[str, ...]]:
    """Each row's series, with 50 and 50,0 alike."""
    keys = series_of_rows(sheet, layout)
    same = {
        text: f"{written.value:.10g}" if (written := numbers.scan(text)) else text for key in set(keys) for text in key
    }
    return [tuple(same[text] or "-" for text in key) for key in keys]


def series_named_at(sheet: Sheet, layout: Layout, row: int, column: int) -> list[int]:
    """The rows of the series that this cell names. A row that has no readings yet may be the start of another."""
    named = series_columns(sheet, layout)
    cells = sheet.rows[row].cells if row < len(sheet.rows) else ()
    is_read = any(cell.strip() for place, cell in enumerate(cells) if place not in named)
    if not (column in named and is_read and cells[column].strip()):
        return []
    keys = identities(sheet, layout)
    return [index for index, key in enumerate(keys) if key == keys[row]]


def check_width(sheet: Sheet, places: Iterable[tuple[int, int]]) -> None:
    if any(column >= len(sheet.columns) for _, column in places):
        raise Refusal(
            "The block is wider than the table from that cell on. Paste it further left, or with its headings."
        )


def write_cells(session: Session, table: str, cells: Mapping[tuple[int, int], str], series: Sequence[str] = ()) -> None:
    """New rows join ``series``, if the form shows only that one."""
    sheet = session.sheet(table)
    check_width(sheet, cells)
    fresh = {row for (row, _), text in cells.items() if text and row >= len(sheet.rows)}
    named = zip(series_columns(sheet, session.layout(table)), series, strict=False)
    keys = {(row, column): text for column, text in named for row in fresh}
    sheet = sheet.with_cells(keys | {place: text for place, text in cells.items() if text or place not in keys})
    sheet = shown_cells.as_meant(sheet, session.layout(table), cells)
    rows = [replace(row, provenance=None) if row.is_empty else row for row in sheet.rows]
    while rows and rows[-1].is_empty:
        rows.pop()
    # Once every row has been cleared, what is typed next no longer comes from that file or model.
    session.change_sheet(table, sheet.with_rows(rows) if rows else Sheet(sheet.columns))


def delete_row(session: Session, table: str, row: int) -> None:
    sheet = session.sheet(table)
    if row + 1 < len(sheet.rows):
        inheriting = (
            c for c in series_columns(sheet, session.layout(table)) if not sheet.rows[row + 1].cells[c].strip()
        )
        sheet = sheet.with_cells({(row + 1, column): sheet.rows[row].cells[column] for column in inheriting})
    sheet = sheet.without_row(row)
    session.change_sheet(table, sheet if sheet.rows else Sheet(sheet.columns))


def define_column(session: Session, table: str, index: int, name: str, unit: str) -> None:
    """Say what a column holds. The answer for a column of a file is remembered for the next such file."""
    sheet, layout, test = session.sheet(table), session.layout(table), session.case.test
    old = sheet.columns[index] if index < len(sheet.columns) else Column()
    column = Column(heading=old.heading or heading_of(old))
    if quantity := layout.quantities.get(name):
        usual = layout.entered.get(quantity) or quantity.unit
        symbol = "" if quantity.dimension == LABEL else str(units.get(unit or usual, quantity.dimension))
        column = Column(name, symbol, old.heading)
    if name == old.quantity and column.unit != old.unit and _is_streamed(sheet, index):
        raise Refusal(
            "This column holds readings that were streamed in {unit}. Another unit or sign would mislabel them.",
            unit=units.pretty(old.unit),
        )
    sheet = sheet.with_column(index, column)
    spare = [i for i, other in enumerate(sheet.columns) if name and other.quantity == name and i != index]
    settings = test.settings
    if old.heading and (old.doubt or old.quantity != name or f"columns.{old.heading}" in settings):
        settings = settings | {f"columns.{old.heading}": heading_of(column) if column.quantity else AS_TEXT}
    session.change_test(replace(test, tables=test.tables | {table: without_empty(sheet, spare)}, settings=settings))


def set_value(session: Session, key: str, text: str) -> None:
    """Set a constant by hand; empty text goes back to the rig file's value or the default."""
    test = session.case.test
    if _overrules_wiring(test, key, text.strip()):
        raise Refusal(
            "{column} is read from an instrument, so its unit and sign are those of its wiring. If they are wrong, "
            "wire it again with “Set up instruments”.",
            column=session.practical.vocabulary.named(key.split(".")[1]),
        )
    text = accuracy.in_english(text) if key.endswith(".accuracy") else text
    changed = with_value(session.practical, test, session.work.method, key, text)
    session.change_test(with_settings(session, replace(test, unchecked=changed.unchecked), changed.settings))


def asks_for_rig(session: Session) -> bool:
    """Whether nobody has yet said, by an answer, a rig file or a dimension, on which rig the student works."""
    practical, own = session.practical, session.work.own
    if session.work.showing_example or own.rig_file or BASED_ON in own.settings:
        return False
    if has_readings(practical, Test(settings={BASED_ON: ""})):
        return False  # Where settings alone make a test, they are the student's design and not a rig.
    dimensions = [each for each in practical.vocabulary.parameters.values() if each.is_dimension]
    simulated = any(sheet.simulated and not sheet.is_empty for sheet in own.tables.values())
    described = any(each.name in own.settings for each in dimensions)
    return any(each.default for each in dimensions) and not simulated and not described


def with_settings(session: Session, test: Test, settings: dict[str, str]) -> Test:
    """The test under other settings, its sheets having the columns that the rig now calls for."""
    old, new = (
        rig_of(session.practical, each, session.work.method) for each in (test, replace(test, settings=settings))
    )
    tables = dict(test.tables)
    for spec in (spec for spec in session.practical.tables if spec.name in tables):
        before, after, sheet = spec.layout(old), spec.layout(new), tables[spec.name]
        dropped = {quantity.name for quantity in before.entered.keys() - after.entered.keys()}
        sheet = without_empty(sheet, [i for i, column in enumerate(sheet.columns) if column.quantity in dropped])
        for quantity, unit in after.entered.items():
            places = [i for i, column in enumerate(sheet.columns) if column.quantity == quantity.name]
            if not places and quantity not in before.entered:
                sheet = _with_new_column(sheet, Column(quantity.name, unit))
            elif places and before.entered.get(quantity) != unit and not any(sheet.cells(places[0])):
                sheet = sheet.with_column(places[0], Column(quantity.name, unit))
        tables[spec.name] = sheet
    return replace(test, tables=tables, settings=settings)


def completed(sheet: Sheet, layout: Layout) -> Sheet:
    """A loaded sheet with empty columns for what it lacks, so that the rest can be typed."""
    present = {column.quantity for column in sheet.columns}
    for quantity in (q for q in layout.entered if q.name not in present):
        if quantity in layout.series or quantity in layout.lacking(present):
            sheet = _with_new_column(sheet, Column(quantity.name, layout.entered[quantity]), quantity in layout.series)
    return sheet


def start_own(session: Session) -> str:
    """Show the student's own readings. Returns what to say about anything that was entered into the example."""
    work = session.work
    own, told = work.own, []
    if work.showing_example and work.example and not has_readings(session.practical, own):
        specs = {spec.name: spec for spec in session.practical.tables}
        originals = session.original_example.tables
        changed = {name: sheet for name, sheet in work.example.tables.items() if name in specs and sheet.rows}
        changed = {name: sheet for name, sheet in changed.items() if sheet.rows != _rows_of(originals.get(name))}
        # A table with no origin was cleared first, so every row in it is the student's.
        taken = {name: sheet for name, sheet in changed.items() if not (sheet.all_origins or sheet.simulated)}
        settings = {}
        if not own.settings.keys() - {BASED_ON}:
            settings = work.example.settings
            taken |= {name: sheet for name, sheet in changed.items() if specs[name].reference}
        own = with_settings(session, replace(own, tables=own.tables | taken), settings | own.settings)
        titles = (quoted(specs[name].title) for name in taken)
        if names := all_of([*map(session.practical.vocabulary.named, settings), *titles]):
            told.append(say("What you entered while the example was showing has come along: {names}.", names=names))
        if changed.keys() - taken.keys():
            told.append(say("What you typed among the example's rows stays with the example."))
    session.change(replace(work, own=own, showing_example=False), undoable=False)
    return " ".join(told)


def _overrules_wiring(test: Test, key: str, text: str) -> bool:
    """A rig file that was loaded into the form has its wiring among the settings."""
    if is_wired_scale(key, test.settings):
        return text != test.settings.get(key, "")
    return is_wired_scale(key, test.rig_file) and text not in ("", test.rig_file.get(key))


def _is_streamed(sheet: Sheet, column: int) -> bool:
    return any(row.cells[column] and sheet.columns[column].quantity in dict(row.scatter) for row in sheet.rows)


def _rows_of(sheet: Sheet | None) -> tuple[Row, ...]:
    return sheet.rows if sheet else ()


def _with_new_column(sheet: Sheet, column: Column, first: bool = False) -> Sheet:
    """Readings go before any notes at the end."""
    at = 0 if first else max((i + 1 for i, other in enumerate(sheet.columns) if other.quantity), default=0)
    rows = tuple(replace(row, cells=(*row.cells[:at], "", *row.cells[at:])) for row in sheet.rows)
    return replace(sheet, columns=(*sheet.columns[:at], column, *sheet.columns[at:]), rows=rows)


def without_empty(sheet: Sheet, candidates: Container[int]) -> Sheet:
    kept = [i for i in range(len(sheet.columns)) if i not in candidates or any(sheet.cells(i))]
    rows = tuple(replace(row, cells=tuple(row.cells[i] for i in kept)) for row in sheet.rows)
    return replace(sheet, columns=tuple(sheet.columns[i] for i in kept), rows=rows)
