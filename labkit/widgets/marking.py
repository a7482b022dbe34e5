"""The instructor's form: one question at a time through the whole class, and labkit's doubts about names and files."""

import base64
import contextlib
import json
import os
from collections import Counter
from pathlib import Path
from typing import Any

from labkit import limits
from labkit.charts.model import Chart
from labkit.errors import Refusal
from labkit.language import localized
from labkit.teaching import prose
from labkit.teaching.marking import records
from labkit.teaching.marking.grading import judgements
from labkit.teaching.marking.grading.judgements import Judgements
from labkit.teaching.marking.grading.questions import Question
from labkit.teaching.marking.grading.results import Results
from labkit.teaching.marking.output import outputs
from labkit.teaching.marking.output.folder import Output
from labkit.teaching.marking.people import names
from labkit.teaching.marking.people.attribution import Party, counted
from labkit.teaching.marking.records import Records
from labkit.text import all_of, quoted, say
from labkit.widgets.base import STATIC, Drawn, SessionWidget, failure, script


class MarkingForm(Drawn):
    """A command ``{"op": "name", ...}`` calls ``do_name(...)``, and its page gets the reply.

    Each command gives whole values, so a page can repeat one until it is answered.
    """

    _esm = script("marking", linked=False)
    _css = SessionWidget._css + (STATIC / "marking.css").read_text(encoding="utf-8")

    def __init__(self, folder: Path) -> None:
        self._folder = folder.resolve()
        Records.of(folder).close()
        self._given = Judgements(self._folder)
        self._made_from: object = None
        # A page can still show a hand-in that a later run has replaced.
        self._met: dict[str, Party] = {}
        super().__init__(view=json.dumps({"folder": str(self._folder), "outOf": judgements.OUT_OF}))
        self.on_msg(lambda _, command, buffers: self.send(self.perform(command)))

    def perform(self, command: dict[str, Any]) -> dict[str, Any]:
        details = dict(command)
        op, reply = details.pop("op"), {"ticket": details.pop("ticket", "")}
        try:
            with contextlib.closing(Records.of(self._folder)) as self._records:
                self._catch_up()
                return reply | dict(getattr(self, f"do_{op}")(**details))
        except Refusal as refusal:
            return reply | {"refused": str(refusal)}
        except Exception as error:
            return reply | {"refused": failure(error)}

    def do_show(self, practical: str = "", question: str = "") -> dict[str, Any]:
        """Without a question, the first that awaits marks."""
        listed = self._questions()
        wanted = [each for each in listed if (each["practical"], each["key"]) == (practical, question)]
        chosen = next(iter(wanted or [each for each in listed if each["left"]] or listed), None)
        page = self._page(chosen["practical"], self._question(chosen["practical"], chosen["key"])) if chosen else None
        return {"questions": listed, "page": page, "doubts": self._doubts(), "files": self._files()}

    def do_judge(self, hand_in: str, question: str, mark: str, comment: str) -> dict[str, Any]:
        """The mark of a replaced hand-in passes to the new one, if that has the same answer."""
        party = self._met.get(hand_in)
        if not party or question not in party.hand_in.answers:
            lost = say(
                "A mark was for a hand-in that has since been replaced: {mark} {comment}", mark=mark, comment=comment
            )
            return {"told": [lost]}
        self._given.judge(party, question, mark[:20], comment[: limits.ANSWER_CHARACTERS])
        return {}

    def do_weigh(self, practical: str, question: str, text: str) -> dict[str, Any]:
        if text.strip() and judgements.number(text) is None:
            raise Refusal("A weight is a number, zero or more, and not {text}.", text=quoted(text))
        self._given.set("weights", f"{practical} {question}", text)
        return self.do_show(practical, question)

    def do_choose_chart(self, practical: str, question: str, key: str) -> dict[str, Any]:
        self._given.set("charts", f"{practical} {question}", key)
        return {}

    def do_chart(self, hand_in: str, question: str) -> dict[str, Any]:
        from labkit.charts import static

        if not (party := self._results.attribution.parties.get(hand_in)):
            return {}
        practical, charts = party.hand_in.practical, self._records.charts(hand_in)
        wanted = self._given.charts.get(f"{practical} {question}")
        asked = self._question(practical, question)
        chart = max(charts, key=lambda each: (each.key == wanted, _likeness(each, asked)), default=None)
        return {
            "charts": [[each.key, each.title] for each in charts],
            "chosen": chart and chart.key,
            "picture": chart and base64.b64encode(static.image([chart], "svg")).decode(),
            "results": self._records.fact(f"results {hand_in}"),
        }

    def do_settle(self, part: str, key: str, text: str, practical: str, question: str) -> dict[str, Any]:
        """Say who is meant by a name, or which of a student's files counts."""
        self._given.set({"names": "names", "files": "files"}[part], key, text[: limits.CELL_CHARACTERS])
        self._catch_up()
        return self.do_show(practical, question)

    def do_write(self) -> dict[str, Any]:
        done = outputs.write(self._folder, self._given)
        return {"told": [say("Written: {files}.", files=all_of(done.written)), *done.remarks]}

    def _catch_up(self) -> None:
        """With a later run of the command, and with any other form."""
        self._given.load()
        state = ((self._folder / records.FILE).stat().st_mtime_ns, self._given.names, self._given.files)
        if state != self._made_from:
            self._results, self._made_from = Results(Output(self._folder), self._records, self._given), state
            self._met |= self._results.attribution.parties

    def _parties(self, practical: str, question: Question) -> list[Party]:
        return [
            party
            for party in counted(self._results.lines)
            if party.hand_in.practical == practical and question.key in party.hand_in.answers
        ]

    def _question(self, practical: str, key: str) -> Question:
        return next(each for each in self._results.scheme.questions[practical] if each.key == key)

    def _questions(self) -> list[dict[str, Any]]:
        scheme = self._results.scheme
        return [
            {
                "practical": practical,
                "key": question.key,
                "title": question.title if len(scheme.questions) == 1 else f"{practical}: {question.title}",
                "left": sum(scheme.awaits(party, question) for party in self._parties(practical, question)),
            }
            for practical, own in scheme.questions.items()
            for question in own
        ]

    def _page(self, practical: str, question: Question) -> dict[str, Any]:
        scheme, answers = self._results.scheme, []
        for party in self._parties(practical, question):
            given = scheme.judgement(party, question.key)
            answers.append(
                {
                    "id": party.hand_in.digest,
                    "students": "; ".join(filter(None, (each.name for each in party.students))) or party.files[0].box,
                    "text": self._records.answer(party.hand_in.digest, question.key),
                    "mark": "" if given.outdated else given.mark,
                    "comment": "" if given.outdated else given.comment,
                    "earlier": f"{given.mark} {given.comment}".strip() if given.outdated else "",
                }
            )
        elsewhere = Counter(
            line
            for other in scheme.questions[practical]
            for party in self._parties(practical, other)
            for line in scheme.judgement(party, other.key).comment.splitlines()
        )
        return {
            "practical": practical,
            "question": question.key,
            "text": prose.as_html(question.text),
            "model": prose.as_html(question.model),
            "inGuide": question.in_guide,
            "weight": localized(f"{scheme.weight(practical, question):g}"),
            "isDropped": scheme.stated_weight(practical, question) == 0,
            "answers": answers,
            "usualComments": [line for line, count in elsewhere.most_common(8) if count > 1],
        }

    def _doubts(self) -> list[dict[str, Any]]:
        directory = self._results.attribution.directory
        return [
            {
                "key": doubt.key,
                "text": doubt.text,
                "file": doubt.file,
                "isOpen": bool(doubt.stand_in),
                "told": self._given.names.get(doubt.key, ""),
                "suggested": [each.label for each in directory.suggestions(doubt.text or doubt.file)],
            }
            for doubt in directory.doubts.values()
        ]

    def _files(self) -> list[dict[str, Any]]:
        return [
            {
                "key": line.key,
                "student": line.student.name,
                "chosen": line.party.hand_in.digest,
                "options": sorted(
                    [each.hand_in.digest, each.file_of(line.student).path] for each in (line.party, *line.others)
                ),
            }
            for line in self._results.lines
            if line.party and line.others
        ]


def _likeness(chart: Chart, question: Question) -> int:
    """The longer words that a chart's title shares with a question's."""
    asked = {word for word in names.words(f"{question.key} {question.title}") if len(word) > 3}
    return len(asked.intersection(names.words(f"{chart.key} {chart.title}")))


def marking_form(folder: str | os.PathLike[str] = ".") -> object:
    """The form for marking written answers, on the output ``folder`` of ``labkit mark``."""
    return MarkingForm(Path(folder))
