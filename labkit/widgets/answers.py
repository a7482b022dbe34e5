"""The widgets around the form: written answers, the checked calculation, and the hand-in."""

from dataclasses import replace
from typing import Any

from labkit import limits
from labkit.errors import Refusal
from labkit.practicals.pump_teardown.workshop import Workshop
from labkit.quantities.units import with_unit
from labkit.readings.work import SUFFIX, Answer, Attempt
from labkit.session import checking, editing
from labkit.session.case import has_readings
from labkit.session.checking import COLUMNS, RESULTS, RIGHT, Verdict
from labkit.session.session import OptionalPath, Session, session_for, session_with_readings
from labkit.text import say
from labkit.widgets.base import SessionWidget, script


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
        asked = [role.removeprefix("question ") for role in self.session.watchers]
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
            if checking.can_be_worked(case, item, attempt.row):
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


class HandIn(SessionWidget):
    _esm = script("hand_in")

    def __init__(self, session: Session) -> None:
        super().__init__(session, "hand-in")

    def state(self) -> dict[str, Any]:
        session, work = self.session, self.session.work
        asked = [role.removeprefix("question ") for role in session.watchers if role.startswith("question ")]
        own, unanswered = has_readings(session.practical, work.own), sum(key not in work.answers for key in asked)
        workshop = session.practical if isinstance(session.practical, Workshop) else None
        left = list(workshop.answers(work).values()).count("") if workshop else 0
        unclear = sum(bool(column.doubt) for sheet in work.own.tables.values() for column in sheet.columns)
        reminders = {
            say("Columns that the form is still asking about: {count}.", count=unclear): unclear,
            say("Answers still missing from the exercises: {count}.", count=left): left,
            say("You have no readings of your own yet, so a report would be of the example."): not (own or workshop),
            say("Answer boxes still empty: {count}.", count=unanswered): unanswered,
            say("The report is offered once your calculation has passed the check."): self._locked(),
        }
        return {
            "names": work.names,
            "reminders": [text for text, due in reminders.items() if due],
            "locked": self._locked(),
        }

    def still(self) -> dict[str, Any]:
        return {"text/plain": say("Here you download your report and your work file, to hand in.")}

    def do_names(self, text: str) -> None:
        self.session.change(replace(self.session.work, names=text[: limits.CELL_CHARACTERS]), undoable=False)

    def do_report(self, kind: str) -> None:
        from labkit.reports import render

        if not self._locked():
            self.download(
                f"{self.session.path.name.removesuffix(SUFFIX)}-report.{kind}", render(self.session.hand_in, kind)
            )

    def do_hand_in(self) -> None:
        from labkit.reports import bundle

        stem = self.session.path.name.removesuffix(SUFFIX)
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
