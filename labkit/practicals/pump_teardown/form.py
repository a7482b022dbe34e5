"""The form of a practical without readings: its tasks, one to a page."""

from collections.abc import Iterator
from dataclasses import replace
from html import escape
from pathlib import Path
from typing import Any, cast

from labkit import limits
from labkit.analysis.result import Analysis
from labkit.errors import Refusal
from labkit.practicals.pump_teardown.drawing import ROUTE_STYLES
from labkit.practicals.pump_teardown.tasks import LONGEST_CHAIN, Answers, Chain, Choice, Prompt, Task, chosen
from labkit.practicals.pump_teardown.workshop import Workshop
from labkit.readings.work import Attempt, is_work
from labkit.reports import html
from labkit.reports.blocks import Block
from labkit.session import loading
from labkit.session.checking import OPEN, RIGHT, WRONG
from labkit.session.session import Session
from labkit.text import quoted, say
from labkit.widgets.base import SessionWidget, script
from labkit.widgets.form import Form

# Before a prompt's key, it names the answer as it stood at the last check.
_CHECKED = "checked."


class Worksheet(SessionWidget):
    """An answer is saved as it is given. Its verdict shows from the next check until it is changed."""

    _esm = script("drawing", "answering", "worksheet", beside=__file__)
    _css = SessionWidget._css + (Path(__file__).parent / "static/worksheet.css").read_text(encoding="utf-8")

    def __init__(self, session: Session) -> None:
        self._workshop = workshop = cast(Workshop, session.practical)
        answers, tasks = workshop.answers(session.work), list(workshop.tasks.values())
        self._task = next((task for task in tasks if not all(answers[p.key] for p in task.prompts)), tasks[0])
        super().__init__(session, "form")

    def state(self) -> dict[str, Any]:
        answers = self._workshop.answers(self.session.work)

        def progress(prompts: Any) -> dict[str, int]:
            return {"right": sum(self._verdict(p, answers)[0] == RIGHT for p in prompts), "count": len(prompts)}

        return {
            "file": self.session.path.name,
            "limit": limits.FILE_BYTES,
            "topics": [
                {
                    "title": topic.title,
                    "tasks": [{"key": each.key, "title": each.title, **progress(each.prompts)} for each in topic.tasks],
                    **progress(topic.prompts),
                }
                for topic in self._workshop.topics
            ],
            "routes": ROUTE_STYLES,
            "spared": True,
            **self._page(self._task, answers),
        }

    def spare(self) -> dict[str, Any]:
        answers = self._workshop.answers(self.session.work)
        return {"tasks": {key: self._page(task, answers) for key, task in self._workshop.tasks.items()}}

    def _page(self, task: Task, answers: Answers) -> dict[str, Any]:
        return {
            "task": task.key,
            "instructions": task.instructions,
            "picture": task.picture(answers),
            "spots": {key: [spot.label, spot.where] for key, spot in task.drawing.spots.items()}
            if task.drawing
            else {},
            "prompts": [self._prompt(prompt, answers) for prompt in task.prompts],
        }

    def still(self) -> dict[str, Any]:
        lead = say("The exercises of {title}. Run this cell to work them.", title=self._workshop.title)
        parts = [f'<p class="placeholder">{escape(say("In the notebook these exercises are worked and checked."))}</p>']
        for topic in self._workshop.topics:
            rows = [[topic.title, say("What to do")], *([task.title, task.instructions] for task in topic.tasks)]
            drawings = dict.fromkeys(task.drawing for task in topic.tasks if task.drawing)
            charts = (Block("chart", drawing.svg(), label=drawing.title) for drawing in drawings)
            parts += map(html.element, [Block("table", rows=rows), *charts])
        return {"text/plain": lead, "text/html": "\n".join(parts)}

    def do_open(self, task: str) -> None:
        self._task = self._workshop.tasks[task]

    def do_pick(self, prompt: str, option: str) -> None:
        """Make a choice, or add to a chain."""
        asked, given = self._given(prompt)
        if isinstance(asked, Choice):
            self._save(prompt, [option])
        elif len(given) == LONGEST_CHAIN:
            raise Refusal("The list is full. Remove something from it first.")
        elif asked.repeats or option not in given:
            self._save(prompt, [*given, option])

    def do_remove(self, prompt: str, place: int) -> None:
        given = self._given(prompt)[1]
        self._save(prompt, given[:place] + given[place + 1 :])

    def do_move(self, prompt: str, place: int, to: int) -> None:
        given = self._given(prompt)[1]
        if 0 <= place < len(given) and 0 <= to < len(given):
            given.insert(to, given.pop(place))
            self._save(prompt, given)

    def do_check(self) -> None:
        work, prompts = self.session.work, self._task.prompts
        attempts, answers = dict(work.attempts), self._workshop.answers(work)
        for prompt in prompts:
            if answers[prompt.key] and self._verdict(prompt, answers)[0] == OPEN:
                attempts[prompt.key] = replace(attempts[prompt.key], tries=attempts[prompt.key].tries + 1)
                attempts[_CHECKED + prompt.key] = Attempt(_standing(prompt, answers))
        self.session.change(replace(work, attempts=attempts), undoable=False)
        states = [self._verdict(prompt, answers)[0] for prompt in prompts]
        counts = {"right": states.count(RIGHT), "wrong": states.count(WRONG), "open": states.count(OPEN)}
        self.told = [say("Right: {right}. Wrong: {wrong}. Not answered: {open}.", **counts)]

    def do_upload(self, data: bytes, name: str) -> None:
        if not is_work(data):
            raise Refusal("{name} is not a work file. Choose one whose name ends in .work.json.", name=quoted(name))
        self.told = loading.load_file(self.session, name, data)

    def _given(self, key: str) -> tuple[Prompt, list[str]]:
        prompt = self._workshop.prompts[key]
        return prompt, chosen(prompt, self._workshop.answers(self.session.work))

    def _save(self, key: str, options: list[str]) -> None:
        work, text = self.session.work, " ".join(filter(self._workshop.prompts[key].options.__contains__, options))
        attempt = replace(work.attempts.get(key, Attempt("")), text=text)
        self.session.change(replace(work, attempts=work.attempts | {key: attempt}), undoable=False)

    def _verdict(self, prompt: Prompt, answers: Answers) -> tuple[str, str]:
        checked = self.session.work.attempts.get(_CHECKED + prompt.key)
        if not answers[prompt.key] or not checked or checked.text != _standing(prompt, answers):
            return OPEN, ""
        hint = prompt.objection(answers)
        return (WRONG, hint) if hint else (RIGHT, say("Right."))

    def _prompt(self, prompt: Prompt, answers: Answers) -> dict[str, Any]:
        state, message = self._verdict(prompt, answers)
        return {
            "key": prompt.key,
            "text": prompt.text,
            "options": list(prompt.options.items()),
            "given": chosen(prompt, answers),
            "picked": prompt.picked,
            "state": state,
            "message": message,
            **(
                {"chain": True, "repeats": prompt.repeats, "longest": LONGEST_CHAIN}
                if isinstance(prompt, Chain)
                else {"spot": prompt.spot}
            ),
        }


class WorksheetForm(Form):
    @property
    def analysis(self) -> Analysis:
        """The scores of the answers given so far."""
        with self._session.lock:
            return self._session.hand_in.analysis


def form_for(session: Session) -> Form:
    return WorksheetForm(Worksheet(session))


def form_reminders(session: Session) -> Iterator[str]:
    if left := list(cast(Workshop, session.practical).answers(session.work).values()).count(""):
        yield say("Answers still missing from the exercises: {count}.", count=left)


def _standing(prompt: Prompt, answers: Answers) -> str:
    """An answer, with those on which its verdict depends."""
    if isinstance(prompt, Chain):
        return answers[prompt.key]
    earlier = _standing(prompt.follows, answers) if prompt.follows else answers.get(prompt.unlike, "")
    return f"{answers[prompt.key]} {earlier}".strip()
