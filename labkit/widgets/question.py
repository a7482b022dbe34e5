"""A box for a written answer."""

from dataclasses import replace
from typing import Any

from labkit import limits
from labkit.errors import Refusal
from labkit.readings.work import Answer
from labkit.session.session import OptionalPath, Session, session_for
from labkit.text import say
from labkit.widgets.base import SessionWidget, script


def questions_shown(session: Session) -> list[str]:
    return [role.removeprefix("question ") for role in session.watchers if role.startswith("question ")]


class Question(SessionWidget):
    _esm = script("question")

    def __init__(self, session: Session, key: str, title: str) -> None:
        self._key, self._title = key, title
        super().__init__(session, f"question {key}")

    def state(self) -> dict[str, Any]:
        answer = self.session.work.answers.get(self._key)
        return {"key": self._key, "title": self._title, "text": answer.text if answer else ""}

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
        asked = questions_shown(self.session)
        order = sorted(answers, key=lambda key: asked.index(key) if key in asked else len(asked))
        self.session.change(
            replace(work, answers={key: answers[key] for key in order if answers[key].text}), undoable=False
        )


def question(practical: str, key: str, title: str, *, work: OptionalPath = None) -> object:
    """A box for a written answer, saved in the work file under ``key``. ``title`` heads it in the report."""
    return Question(session_for(practical, work), key, title)
