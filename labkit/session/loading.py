"""Bringing files, pasted tables and earlier practicals into a session. Each returns what to tell the user."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import chain

from labkit.analysis import tabulate
from labkit.analysis.table import Table
from labkit.decode import read_bytes
from labkit.errors import Refusal, within
from labkit.quantities.rig import BASED_ON
from labkit.readings import work as work_format
from labkit.readings.files import reader
from labkit.readings.origins import BENCH, BORROWED, Origin
from labkit.readings.parse import heading_of
from labkit.readings.sheet import Column, Sheet
from labkit.readings.work import SUFFIX, Work
from labkit.session import editing, rig_loading, tracing
from labkit.session.case import has_readings
from labkit.session.session import Session
from labkit.text import all_of, quoted, say, say_count


def load_file(session: Session, name: str, data: bytes, table: str = "", sheet: str = "") -> list[str]:
    """A rig file, a work file or readings. ``table`` is the one on show, which is tried first."""
    try:
        if name.lower().endswith(".toml"):
            return _load_rig(session, name, data)
        if work_format.is_work(data):
            return _load_work(session, work_format.loads(data))
        if told := tracing.open_file(session, name, data):
            return told
        specs = sorted(session.practical.tables, key=lambda spec: spec.name != table)
        specs = specs[:1] if specs[0].reference else [spec for spec in specs if not spec.reference]
        work = session.work
        test = session.case.test if specs[0].reference else work.own
        rig = rig_loading.rig_of(session.practical, test, work.method)
        settings = rig.texts | ({"file.sheet": sheet} if sheet else {})
        return place(session, reader.read_file(name, data, [spec.layout(rig) for spec in specs], settings), add=False)
    except reader.WhichSheet:
        raise
    except Refusal as refusal:
        raise refusal.within(name) from None


def place(session: Session, found: reader.Found, *, add: bool) -> list[str]:
    return [*_place(session, found.sheets_with_omissions(), add=add), *found.passed_over, *found.notes]


def is_for_own_readings(session: Session, table: str, block: Sequence[Sequence[str]]) -> bool:
    """Whether cells without headings, pasted over the example, are readings and not an edit of the example."""
    spec = next(spec for spec in session.practical.tables if spec.name == table)
    return session.work.showing_example and not spec.reference and sum(map(bool, chain(*block))) > 1


def place_block(session: Session, table: str, column: int, block: Sequence[Sequence[str]]) -> list[str]:
    """Add such cells to the student's own table, under the headings and units that they were pasted under."""
    shown = session.sheet(table)
    cells = {(row, column + offset): cell for row, line in enumerate(block) for offset, cell in enumerate(line) if cell}
    editing.check_width(shown, cells)
    pasted = Sheet(tuple(replace(each, heading="") if each.quantity else each for each in shown.columns))
    pasted = editing.without_empty(pasted.with_cells(cells), range(len(shown.columns)))
    blank = Sheet.blank(session.layout(table)).columns
    if set(pasted.columns) <= set(blank):
        places = [blank.index(each) for each in pasted.columns]
        rows = enumerate(pasted.rows)
        pasted = Sheet(blank).with_cells({(i, at): row.cells[j] for i, row in rows for j, at in enumerate(places)})
    told = say("What you pasted went into your own readings. The example is unchanged.")
    return [told, *_place(session, {table: pasted}, add=True)]


def _place(session: Session, sheets: Mapping[str, Sheet], *, add: bool) -> list[str]:
    """Readings always go to the student's own tables, never among the example's."""
    told = []
    rig_loading.check_brought(session.practical, sheets)
    if any(not spec.reference for spec in session.practical.tables if spec.name in sheets):
        told.append(editing.start_own(session))
    test = session.case.test
    for name, sheet in sheets.items():
        layout, old = session.layout(name), session.sheet(name)
        joined = old.followed_by(sheet) if add else sheet
        test = replace(test, tables=test.tables | {name: editing.completed(joined, layout)})
        count, title = len(sheet.rows), quoted(layout.title)
        told.append(
            say_count("{count} row was added to {table}.", "{count} rows were added to {table}.", count, table=title)
            if add or old.is_empty
            else say_count(
                "{count} row replaced those of {table}; Undo brings the old ones back.",
                "{count} rows replaced those of {table}; Undo brings the old ones back.",
                count,
                table=title,
            )
        )
        read = (
            f"{c.heading} → {tabulate.column_caption(c, layout) if c.quantity else say('text')}"
            for c in sheet.columns
            if c.heading != heading_of(c) or not (c.quantity or c.doubt)
        )
        if listed := "; ".join(read):
            told.append(say("Read as: {columns}.", columns=listed))
    session.change_test(test)
    return list(filter(None, told))


def borrowing_table(session: Session) -> Table | None:
    """The table that can take the readings of an earlier practical."""
    return next((spec for spec in session.practical.tables if spec.borrows_from), None)


def borrow(session: Session, spec: Table) -> list[str]:
    path = session.path.with_name((session.provisions.lender or spec.borrows_from) + SUFFIX)
    if not path.exists():
        raise Refusal(
            "There is no {name} beside this notebook. If you downloaded it earlier, upload it here under Files.",
            name=path.name,
        )
    with within(path.name):
        return _borrow_from(session, spec, work_format.loads(read_bytes(path)))


def _borrow_from(session: Session, spec: Table, other: Work) -> list[str]:
    sheet = other.own.tables.get("readings")
    if not sheet or sheet.is_empty:
        raise Refusal("It holds no readings of your own yet.")
    told = [editing.start_own(session)]
    test, layout = session.case.test, session.layout(spec.name)
    if other.practical in session.sheet(spec.name).came_from(BORROWED):
        raise Refusal("Those readings are here already. Clear this table to take them afresh.")
    known_here = ("", *layout.quantities)
    columns = tuple(c if c.quantity in known_here else Column(heading=heading_of(c)) for c in sheet.columns)
    benches = (Origin(BENCH, seed) for seed in sheet.seeds)
    borrowed = replace(sheet, columns=columns).with_origins(Origin(BORROWED, other.practical), *benches)
    joined = session.sheet(spec.name).followed_by(borrowed)
    # The readings mean nothing without the constants that they were taken with.
    theirs = {key: text for key, text in other.own.rig_file.items() if key not in test.rig_file} | other.own.settings
    known = {key: text for key, text in theirs.items() if _is_valid(session, key, text) and key not in test.settings}
    maker = {
        name: curve
        for name, curve in other.own.tables.items()
        if name == rig_loading.MAKER_TABLE and name not in test.tables
    }
    test = replace(test, tables=test.tables | maker | {spec.name: editing.completed(joined, layout)})
    session.change_test(editing.with_settings(session, test, test.settings | known))
    told.append(
        say_count(
            "Your {count} row from {practical} was added.",
            "Your {count} rows from {practical} were added.",
            len(sheet.rows),
            practical=other.practical,
        )
    )
    if known:
        told.append(
            say("Their rig came with them: {names}.", names=all_of(map(session.practical.vocabulary.named, known)))
        )
    return list(filter(None, told))


def _is_valid(session: Session, key: str, text: str) -> bool:
    try:
        rig_loading.vocabulary_of(session.practical).check(key, text)
    except Refusal:
        return False
    return True


def _load_rig(session: Session, name: str, data: bytes) -> list[str]:
    rig = rig_loading.read(session.practical, data, session.path.parent)
    if not rig.settings and not rig.tables:
        raise Refusal("This file states nothing that this practical uses, so the rig is unchanged.")
    # Instruments are read only into the student's own tables, so wiring that went to the example would do nothing.
    told = [editing.start_own(session)] if any(key.startswith("devices.") for key in rig.settings) else []
    test = session.case.test
    session.change_test(editing.with_settings(session, replace(test, tables=test.tables | rig.tables), rig.settings))
    if session.work.showing_example and (own := session.work.own).settings.get(BASED_ON):
        # The settings go on to the student's own readings, where an earlier answer would fill the file's gaps unseen.
        settings = {key: text for key, text in own.settings.items() if key != BASED_ON}
        session.change(replace(session.work, own=replace(own, settings=settings)), undoable=False)
    count = len(rig.settings)
    return [
        *filter(None, told),
        say_count(
            "{count} setting was loaded from {name}.", "{count} settings were loaded from {name}.", count, name=name
        ),
    ]


def _load_work(session: Session, work: Work) -> list[str]:
    if work.practical != session.practical.name:
        spec = borrowing_table(session)
        if spec and work.practical in (spec.borrows_from, session.provisions.lender):
            return _borrow_from(session, spec, work)
        raise Refusal("This is a work file of {other}. Upload it in that notebook.", other=quoted(work.practical))
    told, old = [say("The work file was loaded.")], session.work
    if old != work and (has_readings(session.practical, old.own) or old.names or old.answers or old.attempts):
        if copy := session.autosave.take_copy(old):
            told.append(say("What was here before is kept as {name}.", name=copy.name))
        else:
            told.append(say("No copy of what was here could be saved. Undo brings back its readings and answers."))
    session.change(session.with_course_rig(work))
    return told
