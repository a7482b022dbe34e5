"""The widgets around the form: written answers, the checked calculation, and the hand-in."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from labkit import limits
from labkit.analysis.registry import overridable
from labkit.errors import Refusal
from labkit.quantities.units import with_unit
from labkit.readings.work import Answer, Attempt
from labkit.session import checking, editing
from labkit.session.case import has_readings
from labkit.session.checking import COLUMNS, RESULTS, RIGHT, Verdict
from labkit.session.session import OptionalPath, Session, session_for, session_with_readings
from labkit.text import say, say_count
from labkit.widgets.base import SessionWidget, script


def _questions_shown(session: Session) -> list[str]:
    return [role.removeprefix("question ") for role in session.watchers if role.startswith("question ")]


class Question(SessionWidget):
    _esm = script("question")

    def __init__(self, session: Session, key: str, title: str) -> None:
        self._key, self._title = key, title
        super().__init__(session, f"question {key}")

    def state(self) -> dict[str, Any]:
        answer = self.session.work.answers.get(self._key)
        return {"title": self._title, "text": answer.text if answer else "", "limit": limits.ANSWER_CHARACTERS}

    def still(self) -> dict[str, Any]:
        return {"text/plain": say("Your answer goes here: {title}", title=self._title)}

    def do_answer(self, text: str) -> None:
        if len(text) > limits.ANSWER_CHARACTERS:
            raise Refusal(
                "An answer holds at most {limit} characters, so this was not saved.", limit=limits.ANSWER_CHARACTERS
            )
        work = self.session.work
        answers = work.answers | {self._key: Answer(self._title, text)}
        # The report follows the notebook's order, whichever question was answered first.
        asked = _questions_shown(self.session)
        order = sorted(answers, key=lambda key: asked.index(key) if key in asked else len(asked))
        self.session.change(
            replace(work, answers={key: answers[key] for key in order if answers[key].text}), undoable=False
        )


class CheckPanel(SessionWidget):
    _esm = script("check")

    def __init__(self, session: Session) -> None:
        self._row = 0
        self._verdicts: dict[str, Verdict] = {}
        self._judged: object = None
        super().__init__(session, "check")

    def state(self) -> dict[str, Any]:
        case, attempts = self.session.case, self.session.work.attempts
        table = case.practical.check.table
        sheet, layout, row = self.session.sheet(table), self.session.layout(table), self._chosen_row()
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
        verdicts = self._verdicts if self._judged is case else {}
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
        self._row, self._verdicts = row, {}

    def do_type(self, key: str, text: str) -> None:
        work = self.session.work
        row = self._chosen_row() if f"{COLUMNS}." in key else 0
        attempt = replace(work.attempts.get(key, Attempt("")), text=text[: limits.CELL_CHARACTERS], row=row)
        self._verdicts.pop(key, None)
        self.session.change(replace(work, attempts=work.attempts | {key: attempt}), undoable=False)

    def do_check(self) -> None:
        case, work, row = self.session.case, self.session.work, self._chosen_row()
        attempts, earlier, states = dict(work.attempts), self._verdicts if self._judged is case else {}, {}
        self._verdicts, self._judged = {}, case
        for item in checking.items(case):
            key = item.key(case)
            attempt = replace(attempts.get(key, Attempt("")), row=row if item.part == COLUMNS else 0)
            verdict = self._verdicts[key] = checking.judge(case, item, attempt)
            if attempt.text.strip():
                attempts[key] = replace(attempt, tries=attempt.tries + (key not in earlier))
            # What labkit itself cannot work out is not held against the student.
            if not math.isnan(checking.expected(case, item, attempt.row)[0]):
                states[item] = verdict.state
        passed = [
            part
            for part in (COLUMNS, RESULTS)
            if not case.stamp and {state for item, state in states.items() if item.part == part} == {RIGHT}
        ]
        revealed = tuple(dict.fromkeys([*work.revealed, *passed]))
        self.session.change(replace(work, attempts=attempts, revealed=revealed), undoable=False)

    def _chosen_row(self) -> int:
        """The row picked now or earlier, or else one about a third of the way down, where no term is negligible."""
        case, attempts = self.session.case, self.session.work.attempts
        size = len(self.session.sheet(case.practical.check.table).rows)
        earlier = (attempts[key].row for item in checking.items(case) if (key := item.key(case)) in attempts)
        return min(self._row or max(earlier, default=0) or checking.telling_row(case, size), size)


@overridable("form")
def form_reminders(session: Session) -> Iterator[str]:
    """What is still to be done in the form before the work is handed in."""
    own = session.work.own
    if unclear := sum(bool(column.doubt) for sheet in own.tables.values() for column in sheet.columns):
        yield say_count(
            "The form is still asking about {count} column.", "The form is still asking about {count} columns.", unclear
        )
    if session.practical.tables and not has_readings(session.practical, own):
        yield say(
            "You have no readings of your own yet, so a report would be of the example."
            if session.work.showing_example
            else "You have no readings of your own yet."
        )


class HandIn(SessionWidget):
    _esm = script("hand_in")

    def __init__(self, session: Session) -> None:
        super().__init__(session, "hand-in")

    def state(self) -> dict[str, Any]:
        work, reminders = self.session.work, list(form_reminders(self.session))
        if empty := sum(key not in work.answers for key in _questions_shown(self.session)):
            reminders.append(
                say_count("{count} answer box is still empty.", "{count} answer boxes are still empty.", empty)
            )
        if locked := self._locked():
            reminders.append(say("The report is offered once your calculation has passed the check."))
        return {"names": work.names, "reminders": reminders, "locked": locked}

    def still(self) -> dict[str, Any]:
        return {"text/plain": say("Here you download your report and your work file, to hand in.")}

    def do_names(self, text: str) -> None:
        self.session.change(replace(self.session.work, names=text[: limits.CELL_CHARACTERS]), undoable=False)

    def do_report(self, kind: str) -> None:
        from labkit.reports import render

        if not self._locked():
            self.download(f"{self.session.stem}-report.{kind}", render(self.session.hand_in, kind))

    def do_hand_in(self) -> None:
        from labkit.reports import bundle

        stem = self.session.stem
        self.download(f"{stem}-hand-in.zip", bundle(self.session.hand_in, stem, with_report=not self._locked()))

    def _locked(self) -> bool:
        session = self.session
        own = has_readings(session.practical, session.work.own)
        return session.provisions.hide_until_checked and own and COLUMNS not in session.work.revealed


def question(practical: str, key: str, title: str, *, work: OptionalPath = None) -> object:
    """A box for a written answer, saved in the work file under ``key``. ``title`` heads it in the report."""
    return Question(session_for(practical, work), key, title)


def check(practical: str, *, work: OptionalPath = None) -> object:
    """Boxes for the values that the student works out by hand, with a hint for each that is wrong."""
    return CheckPanel(session_with_readings(practical, work))


def hand_in(practical: str, *, work: OptionalPath = None) -> object:
    """The group's names, and buttons that download the report and the work file."""
    return HandIn(session_for(practical, work))
