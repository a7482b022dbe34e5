"""The form's widget: its tabs and tables above its charts, and the commands that they send."""

import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import asdict, dataclass, replace
from itertools import zip_longest
from typing import Any

from labkit import limits
from labkit.analysis.practical import Practical
from labkit.analysis.registry import overridable
from labkit.analysis.result import Analysis
from labkit.errors import Refusal
from labkit.quantities.rig import BASED_ON, EXAMPLE
from labkit.readings.files import reader, writer
from labkit.readings.parse import pinned
from labkit.readings.sheet import Sheet
from labkit.readings.work import METHODS
from labkit.session import editing, hiding, loading, unchecked
from labkit.session.case import has_readings
from labkit.session.checking import COLUMNS, RESULTS
from labkit.session.session import Session
from labkit.text import all_of, say
from labkit.widgets import grid_view, rig_sheet, spare, tab_views
from labkit.widgets.base import SessionWidget, failure, picture, script
from labkit.widgets.charted import AboveCharts
from labkit.widgets.grid_view import NEW, Window
from labkit.widgets.headline import headline


@dataclass(frozen=True)
class Banner:
    """The words at the top of the form that say whose work it shows, and its buttons that lead to the student's own."""

    own: str
    example: str
    edited: str
    disclaimer: str
    start: str
    back: str


@overridable("form")
def banner_of(practical: Practical[Any]) -> Banner:
    return Banner(
        own=say("Your readings"),
        example=say("Example"),
        edited=say("Example, edited"),
        disclaimer=say("These are not your readings."),
        start=say("Start my own readings"),
        back=say("Back to my readings"),
    )


class Panel(AboveCharts):
    _esm = script("grid", "tabs", "stand_in", "panel")
    _css = SessionWidget._css

    def __init__(self, session: Session) -> None:
        self._specs = {spec.name: spec for spec in session.practical.tables}
        self._tab = self._table = session.practical.tables[0].name
        self._windows: dict[str, Window] = defaultdict(Window)
        self._picked = {"row": -1, "count": 0}
        self._bad_setting: dict[str, dict[str, str]] = {}
        self._guided = False
        self._workbook: tuple[str, bytes, list[str]] | None = None
        super().__init__(session, "form")

    def state(self) -> dict[str, Any]:
        session, work = self.session, self.session.work
        analysis: Analysis | None = None
        try:
            # The page draws the charts while the rest of the analysis is worked out.
            if not any(map(session.hides, (COLUMNS, RESULTS))):
                session.case.plot_for(self._gallery.previewer())
            self._gallery.show(session.case.charts, self._table, veil=hiding.veil_of(session))
            analysis = hiding.in_words(session)
            self._gallery.headline = headline(session)
        except Exception as error:
            self._gallery.behind = True
            # The table must stay usable, so that the edit can be taken back.
            self.refused = error.plain if isinstance(error, Refusal) else failure(error)
        borrowing = loading.borrowing_table(session)
        # Beside the example, earlier readings are offered only if they would make a start on the main table.
        offered = not work.showing_example or borrowing is session.practical.tables[0]
        choices, test = session.example_titles, session.case.test
        refusals = unchecked.refusals(session.practical, test, work.method)
        waiting = {key: {"text": test.unchecked[key], "reason": refusal.plain} for key, refusal in refusals.items()}
        state = {
            "example": work.showing_example and self._example_label(),
            "hasExample": session.has_example,
            "edited": bool(work.example),
            "examples": choices if len(choices) > 1 else {},
            "exampleName": work.example_name,
            "started": has_readings(session.practical, work.own),
            "asksForRig": editing.asks_for_rig(session),
            "simulated": session.sheet(self._table).simulated,
            "banner": asdict(banner_of(session.practical)),
            "file": session.path.name,
            "method": work.method,
            "undo": session.can_undo,
            "redo": session.can_redo,
            "lender": offered and borrowing and session.provisions.lender,
            "tabs": [(name, spec.title) for name, spec in self._specs.items()],
            "tab": self._tab,
            "picked": self._picked,
            "options": tab_views.settings(session, analysis, "analysis"),
            "caveat": session.practical.caveat,
            "badSetting": waiting | self._bad_setting,
            "unused": unchecked.notes(session.practical, test, work.method),
            "spared": True,
            "findings": tab_views.findings(session, analysis) if analysis else [],
            "questions": tab_views.columns(session, only_unclear=True),
            "twoWay": tab_views.two_way_number(session, self._table),
            "sheets": self._workbook and self._workbook[2],
            "limit": limits.FILE_BYTES,
        }
        if self._tab in self._specs:
            state["grid"] = grid_view.grid(session, self._specs[self._tab], self._windows[self._tab], analysis)
        elif self._tab == "rig":
            state["rig"] = self._rig(analysis)
        elif self._tab == "results":
            state["results"] = tab_views.results(session, analysis) if analysis else []
        elif self._tab == "files":
            state["files"] = tab_views.columns(session)
        return state

    def spare(self) -> dict[str, Any]:
        return spare.of_form(self.session, self._windows)

    def _rig(self, analysis: Analysis | None) -> dict[str, Any]:
        if self._guided and not self.session.work.showing_example:
            return {"sheet": rig_sheet.view(self.session, analysis)}
        return tab_views.rig(self.session, analysis) | {"hasSheet": rig_sheet.is_offered(self.session)}

    def still(self) -> dict[str, Any]:
        title = self.session.practical.numbered_title
        return {"text/plain": say("The form of {title}. Run this cell to use it.", title=title)}

    def pictured(self) -> dict[str, Any]:
        session = self.session
        with session.lock:
            if not session.work.showing_example and not has_readings(session.practical, session.work.own):
                return {}
            return picture(hiding.in_words(session).charts, columns=2)

    def picked(self, table: str, row: int) -> None:
        self.perform({"op": "pick", "table": table, "row": row})

    def _example_label(self) -> str:
        sources = (
            sheet.source for name, sheet in self.session.case.test.tables.items() if not self._specs[name].reference
        )
        return next(sources, "")

    def do_tab(self, name: str) -> None:
        self._tab, self._table = name, name if name in self._specs else self._table
        self._bad_setting = {}

    def do_pick(self, table: str, row: int) -> None:
        if table in self._specs:
            self.do_tab(table)
            self._windows[table].show(row, self.session.sheet(table), self.session.layout(table))
            self._picked = {"row": row, "count": self._picked["count"] + 1}

    def do_window(self, table: str, series: list[str] | None, page: int) -> None:
        self._windows[table] = replace(
            self._windows[table], series=tuple(series) if series else None, page=page, chosen=True
        )

    def do_cell(self, table: str, row: int, column: int, text: str) -> None:
        """A series takes its name from its first row. Another name further down moves only that row."""
        sheet, layout = self.session.sheet(table), self.session.layout(table)
        series = editing.series_named_at(sheet, layout, row, column) if text.strip() else []
        is_first = series[:1] == [row]
        rows = [each for each in series if sheet.rows[each].cells[column].strip()] if is_first else [row]
        self._write(table, {(each, column): text for each in rows}, row)
        if is_first and len(series) > 1:
            self.told = [say("The whole series was changed. Undo changes it back.")]
        elif len(series) > 1 and row < len(sheet.rows) - 1:
            self.told = [say("To change the whole series, change its first row.")]

    def do_paste(self, table: str, row: int, column: int, text: str) -> None:
        sheet, layout = self.session.sheet(table), self.session.layout(table)
        block = reader.read_pasted(text, layout, self.session.case.given.rig.texts)
        if isinstance(block, reader.Found):
            self.told = loading.place(self.session, block, add=True)
            return
        if loading.is_for_own_readings(self.session, table, block):
            self.told = loading.place_block(self.session, table, column, block)
            self._windows.clear()
            return
        rows = [index for index in self._windows[table].rows(sheet, layout) if index >= row]
        rows += [max(len(sheet.rows), row) + extra for extra in range(len(block) - len(rows))]
        cells = {
            (at, column + offset): cell
            for at, line in zip(rows, block, strict=False)
            for offset, cell in enumerate(line)
            if cell or column + offset < len(sheet.columns)
        }
        self._write(table, cells, row)

    def _write(self, table: str, cells: dict[tuple[int, int], str], row: int) -> None:
        window, layout, sheet = self._windows[table], self.session.layout(table), self.session.sheet(table)
        series: tuple[str, ...] = ()
        if window.series not in (None, NEW) and (rows := window.rows(sheet, layout)):
            series = editing.series_of_rows(sheet, layout)[rows[-1]]
        editing.write_cells(self.session, table, cells, series)
        window.show(row, self.session.sheet(table), layout)

    def do_insert(self, table: str, row: int) -> None:
        sheet, layout = self.session.sheet(table), self.session.layout(table)
        if row < len(sheet.rows):
            keys = {(row, column): sheet.rows[row].cells[column] for column in editing.series_columns(sheet, layout)}
            self.session.change_sheet(table, sheet.with_rows_inserted(row).with_cells(keys))

    def do_delete(self, table: str, row: int) -> None:
        if row < len(self.session.sheet(table).rows):
            editing.delete_row(self.session, table, row)

    def do_exclude(self, table: str, row: int, excluded: bool) -> None:
        self.session.change_sheet(table, self.session.sheet(table).with_exclusion(row, excluded))

    def do_clear(self, table: str) -> None:
        self.session.change_sheet(table, Sheet.blank(self.session.layout(table)))
        self.told = [say("The table is empty. Undo brings it back.")]

    def do_column(self, table: str, index: int, name: str, unit: str) -> None:
        editing.define_column(self.session, table, index, name, unit)

    def do_derived_unit(self, table: str, name: str, unit: str) -> None:
        self._windows[table].units[name] = unit

    def do_decimal_mark(self, mark: str) -> None:
        self.session.change_sheet(
            self._table, pinned(self.session.sheet(self._table), self.session.layout(self._table), mark)
        )

    def do_undo(self) -> None:
        self._retrace(self.session.undo)

    def do_redo(self) -> None:
        self._retrace(self.session.redo)

    def _retrace(self, step: Callable[[], None]) -> None:
        """Take a step through the history and show what it changed, which may be in another tab or series."""
        session = self.session
        before, sheets = session.case.test, {name: session.sheet(name) for name in self._specs}
        example = session.work.showing_example
        step()
        self._bad_setting = {}
        if session.work.showing_example != example:
            self._windows.clear()
            return
        changed = [name for name, sheet in sheets.items() if sheet.rows != session.sheet(name).rows]
        if changed:
            table = self._tab if self._tab in changed else changed[0]
            pairs = zip_longest(sheets[table].rows, session.sheet(table).rows)
            self.do_pick(table, next(row for row, (old, new) in enumerate(pairs) if old != new))
        old, new = before.settings, session.case.test.settings
        if names := [session.practical.vocabulary.named(key) for key in old | new if old.get(key) != new.get(key)]:
            self.told = [say("These settings were changed back: {names}.", names=all_of(names))]

    def do_method(self, method: str) -> None:
        if method in METHODS:
            self.session.change(replace(self.session.work, method=method))

    def do_setting(self, key: str, text: str) -> None:
        self._bad_setting.pop(key, None)
        try:
            editing.set_value(self.session, key, text)
        except Refusal as refusal:
            self._bad_setting[key] = {"text": text, "reason": refusal.plain}
        self._tell_bad_setting()

    def _tell_bad_setting(self) -> None:
        if self._bad_setting:
            reason = next(reversed(self._bad_setting.values()))["reason"]
            raise Refusal("{reason} The earlier value is still in use.", reason=reason)

    def do_own(self) -> None:
        self.told = list(filter(None, [editing.start_own(self.session)]))
        self._windows.clear()

    def do_whose_rig(self, own: bool) -> None:
        if not self.session.work.showing_example:
            editing.set_value(self.session, BASED_ON, "" if own else EXAMPLE)
            if own:
                self.do_rig_sheet(True)

    def do_rig_sheet(self, shown: bool) -> None:
        """The sheet describes the user's own rig, so it leaves the example and takes back the answer “the guide's”."""
        if shown and self.session.work.showing_example:
            self.do_own()
        if shown and (self.session.work.own.settings.get(BASED_ON) or editing.asks_for_rig(self.session)):
            editing.set_value(self.session, BASED_ON, "")
        self._guided = shown
        self.do_tab("rig")

    def do_example(self, name: str | None = None, reset: bool = False) -> None:
        work = replace(self.session.work, showing_example=True)
        if name is not None or reset:
            work = replace(work, example=None, example_name=work.example_name if name is None else name)
        self.session.change(work, undoable=work.example != self.session.work.example)
        self._windows.clear()

    def do_borrow(self) -> None:
        if spec := loading.borrowing_table(self.session):
            self.told = loading.borrow(self.session, spec)
            self.do_tab(spec.name)

    def do_upload(self, data: bytes, name: str, sheet: str = "") -> None:
        self._workbook = None
        before = self.session.work.own.tables
        table = self._tab if self._tab in self._specs else ""
        try:
            self.told = loading.load_file(self.session, name, data, table, sheet)
        except reader.WhichSheet as question:
            self._workbook = name, data, question.sheets
            return
        self._windows.clear()
        changed = [
            key
            for key, sheet in self.session.work.own.tables.items()
            if sheet != before.get(key) and key in self._specs
        ]
        if changed and not name.lower().endswith(".toml") and self._tab not in changed:
            self.do_tab(changed[0])

    def do_sheet(self, sheet: str | None) -> None:
        workbook, self._workbook = self._workbook, None
        if workbook and sheet is not None:
            self.do_upload(workbook[1], workbook[0], sheet)

    def do_download_table(self, table: str) -> None:
        parts = [self.session.stem, *["example"] * self.session.work.showing_example, table]
        name = re.sub(r"[^\w.-]+", "-", "-".join(filter(None, parts)))
        sheet, layout = self.session.sheet(table), self.session.layout(table)
        self.download(f"{name}.csv", writer.sheet_for_spreadsheet(sheet, layout))

    def do_download_rig(self) -> None:
        self.download(f"{self.session.practical.name}.toml", rig_sheet.as_file(self.session).encode())
        self._tell_bad_setting()
