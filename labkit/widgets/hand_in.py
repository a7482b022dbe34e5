"""The group's names, what is still to be done, and the downloads to hand in."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from labkit import limits
from labkit.analysis.registry import overridable
from labkit.session.case import has_readings
from labkit.session.hiding import locks_report
from labkit.session.session import OptionalPath, Session, session_for
from labkit.text import say, say_count
from labkit.widgets.base import SessionWidget, script
from labkit.widgets.question import questions_shown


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
        if empty := sum(key not in work.answers for key in questions_shown(self.session)):
            reminders.append(
                say_count("{count} answer box is still empty.", "{count} answer boxes are still empty.", empty)
            )
        if self.session.trial.settings(self.session.case):
            reminders.append(
                say("The sliders hold values that are not in your report. Press Keep these values if they should be.")
            )
        if not work.names.strip():
            reminders.append(say("Your names are still missing."))
        if locked := self._locked():
            reminders.append(say("The report is offered once your row and your results have passed the check."))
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
        if not self.session.work.names.strip():
            self.told.append(say("This hand-in has no names in it. Write them above, and download it again."))

    def _locked(self) -> bool:
        return locks_report(self.session)


def hand_in(practical: str, *, work: OptionalPath = None) -> object:
    """The group's names, and buttons that download the report and the work file."""
    return HandIn(session_for(practical, work))
