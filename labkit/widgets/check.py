"""The boxes for the calculation that a student works by hand, with their verdicts."""

import math
from dataclasses import replace
from typing import Any

from labkit import limits
from labkit.quantities.units import with_unit
from labkit.readings import shown_cells
from labkit.readings.work import Attempt
from labkit.session import checking, editing
from labkit.session.attempts import at_row, place
from labkit.session.checking import COLUMNS, RESULTS, RIGHT, Verdict
from labkit.session.session import OptionalPath, Session, session_with_readings
from labkit.text import say
from labkit.widgets.base import SessionWidget, script


class CheckPanel(SessionWidget):
    _esm = script("check")

    def __init__(self, session: Session) -> None:
        # The row that was picked from the menu, and whether the answers have yet to be checked against it.
        self._picked, self._moving = Attempt(""), False
        self._verdicts: dict[str, Verdict] = {}
        self._judged: object = None
        super().__init__(session, "check")

    def state(self) -> dict[str, Any]:
        case, attempts = self.session.case, self.session.work.attempts
        table = case.given.check.table
        sheet, layout, row = self.session.sheet(table), self.session.layout(table), self._chosen_row()
        sheet = shown_cells.displayed(sheet, layout)
        cells = dict(enumerate(sheet.rows[row - 1].cells if row else ()))
        if row:
            cells |= zip(
                editing.series_columns(sheet, layout), editing.series_of_rows(sheet, layout)[row - 1], strict=True
            )
        readings = [
            (quantity.label, with_unit(cell, column.unit))
            for column, cell in zip(sheet.columns, cells.values(), strict=False)
            if cell.strip() and (quantity := layout.quantities.get(column.quantity))
            if column.unit or quantity in layout.series
        ]
        # A verdict holds only for the readings that it was given on.
        verdicts = self._unsettled() | (self._verdicts if self._judged is case else {})
        items = [
            {
                "key": item.key(case),
                "part": item.part,
                "label": item.quantity.caption,
                "text": attempts.get(item.key(case), Attempt("")).text,
                **vars(verdicts.get(item.key(case), Verdict(checking.OPEN))),
            }
            for item in checking.items(case)
        ]
        return {
            "example": bool(case.stamp),
            "table": layout.title,
            "size": len(sheet.rows),
            "row": row,
            "readings": readings,
            "items": items,
        }

    def still(self) -> dict[str, Any]:
        return {"text/plain": say("Here labkit checks your own calculation.")}

    def do_row(self, row: int) -> None:
        self._picked, self._moving = at_row(self.session.case, Attempt(""), row), True
        self._verdicts = {}

    def do_type(self, key: str, text: str) -> None:
        work = self.session.work
        row = self._chosen_row() if f"{COLUMNS}." in key else 0
        attempt = replace(work.attempts.get(key, Attempt("")), text=text[: limits.CELL_CHARACTERS])
        attempt = at_row(self.session.case, attempt, row)
        self._verdicts.pop(key, None)
        self.session.change(replace(work, attempts=work.attempts | {key: attempt}), undoable=False)

    def do_check(self) -> None:
        case, work, row = self.session.case, self.session.work, self._chosen_row()
        self._moving = self._moving and place(case, self._picked).row == row
        attempts, earlier, states = dict(work.attempts), self._verdicts if self._judged is case else {}, {}
        self._verdicts, self._judged = {}, case
        for item in checking.items(case):
            key = item.key(case)
            attempt = attempts.get(key, Attempt(""))
            # An answer whose row is gone goes to another only when the student picks one.
            if item.part == RESULTS or self._moving or not self._has_lost_its_row(attempt):
                attempt = at_row(case, attempt, row if item.part == COLUMNS else 0)
            verdict = self._verdicts[key] = checking.judge(case, item, attempt)
            if attempt.text.strip() and not self._has_lost_its_row(attempt):
                attempts[key] = replace(attempt, tries=attempt.tries + (key not in earlier))
            # What labkit itself cannot work out is not held against the student.
            if not math.isnan(checking.expected(case, item, row)[0]):
                states[item] = verdict.state
        passed = [
            part
            for part in (COLUMNS, RESULTS)
            if not case.stamp and {state for item, state in states.items() if item.part == part} == {RIGHT}
        ]
        if passed and not any(item.part == COLUMNS for item in checking.items(case)):
            passed.append(COLUMNS)  # This rig reads all that a row would ask for.
        self._moving = False
        revealed = tuple(dict.fromkeys([*work.revealed, *passed]))
        self.session.change(replace(work, attempts=attempts, revealed=revealed), undoable=False)

    def _chosen_row(self) -> int:
        """The row picked now or earlier, or else one about a third of the way down, where no term is negligible."""
        case, attempts = self.session.case, self.session.work.attempts
        size = len(self.session.sheet(case.given.check.table).rows)
        earlier = (attempts[key] for item in checking.items(case) if (key := item.key(case)) in attempts)
        worked = max((place(case, attempt).row for attempt in earlier), default=0)
        return min(place(case, self._picked).row or worked or checking.telling_row(case, size), size)

    def _has_lost_its_row(self, attempt: Attempt) -> bool:
        return bool(attempt.text.strip() and attempt.row) and not place(self.session.case, attempt).row

    def _unsettled(self) -> dict[str, Verdict]:
        """What has to be said, without a click, of answers whose row has been deleted or changed."""
        case, attempts, verdicts = self.session.case, self.session.work.attempts, {}
        for item in checking.items(case):
            attempt = attempts.get(item.key(case), Attempt(""))
            if self._has_lost_its_row(attempt):
                verdicts[item.key(case)] = checking.judge(case, item, attempt)
            elif attempt.text.strip() and place(case, attempt).changed:
                message = say("This row has been changed since you worked it. Check it again.")
                verdicts[item.key(case)] = Verdict(checking.OPEN, message)
        return verdicts


def check(practical: str, *, work: OptionalPath = None) -> object:
    """Boxes for the values that the student works out by hand, with a hint for each that is wrong."""
    return CheckPanel(session_with_readings(practical, work))
