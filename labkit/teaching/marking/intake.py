"""Reading the uploads one at a time into the records. Work that is handed in again is assessed once."""

import hashlib
import sqlite3
from dataclasses import replace

from labkit.analysis import tabulate
from labkit.charts.model import Chart
from labkit.decode import decode
from labkit.errors import Refusal
from labkit.quantities import numbers
from labkit.readings import work as work_format
from labkit.readings.work import Work
from labkit.reports import content
from labkit.teaching.marking import matches
from labkit.teaching.marking.download import platforms
from labkit.teaching.marking.download.uploads import DAMAGED, OTHER, RECEIPT, WORK, Upload
from labkit.teaching.marking.output import feedback
from labkit.teaching.marking.output.class_chart import ClassCurves
from labkit.teaching.marking.people import names
from labkit.teaching.marking.records import Criterion, File, HandIn, Records
from labkit.teaching.marking.scoring.assessment import Assessment, Assessor
from labkit.teaching.marking.scoring.scores import weight_of
from labkit.text import printable, say

_LONGEST_NAMES, _MOST_ANSWERS = 2000, 200


class Intake:
    """``scratch`` takes what is needed only during the run. ``titles`` has those of each practical's answers."""

    def __init__(self, assessor: Assessor, records: Records, scratch: sqlite3.Connection) -> None:
        self._assessor, self._records = assessor, records
        self._index, self._curves = matches.Index(scratch), ClassCurves(scratch)
        self.titles: dict[str, dict[str, str]] = {}

    def take(self, upload: Upload) -> None:
        file = File(upload.file, upload.box, upload.kind, upload.sender, upload.order, problem=upload.problem)
        if upload.kind == RECEIPT:
            file = _with_receipt(file, upload.data)
        elif upload.kind == WORK:
            try:
                work = work_format.loads(upload.data)
                file = replace(file, names=printable(work.names[:_LONGEST_NAMES]))
                file = replace(file, practical=self._assessor.entry(work.practical).practical.name)
                if not self._records.has(digest := _digest(work)):
                    self._assess(digest, work, file.names)
                file = replace(file, hand_in=digest)
            except Exception as error:  # Whatever is wrong with one hand-in, the rest are still marked.
                reason = str(error) if isinstance(error, Refusal) else f"{type(error).__name__}: {error}"
                file = replace(file, kind=DAMAGED, problem=printable(reason))
            # The next hand-in has other numbers, so remembering these would only let memory grow.
            numbers.scan.cache_clear()
        self._records.add_file(file)

    def class_charts(self) -> dict[str, list[Chart]]:
        return {name: self._curves.charts(self._assessor.examples[name].analysis) for name in self.titles}

    def _assess(self, digest: str, work: Work, typed: str) -> None:
        if len(work.answers) > _MOST_ANSWERS:
            raise Refusal("It is past the limit of {limit} answers.", limit=_MOST_ANSWERS)
        assessed = self._assessor.assess(work)
        case = assessed.case
        given = {printable(key): answer for key, answer in work.answers.items() if answer.text.strip()}
        answers = {key: printable(answer.text) for key, answer in given.items()}
        charts = content.charts(case) if answers else []
        self._records.add(_summary(digest, assessed, typed, answers), answers, feedback.blocks(case), charts)
        self._records.note(f"results {digest}", [row[:2] for row in tabulate.result_rows(case.analysis)[1:]])
        if work.practical not in self.titles:
            for rows in self._assessor.example_rows[work.practical]:
                self._index.add_example(rows)
        titles = self.titles.setdefault(work.practical, {})
        for key, answer in given.items():
            titles.setdefault(key, printable(answer.title[:200]))
        for other, count in self._index.add(digest, assessed.rows):
            self._records.add_match(digest, other, count)
        if not case.stamp:
            self._curves.add(case.analysis, self._assessor.examples[work.practical].analysis)


def _summary(digest: str, assessed: Assessment, typed: str, answers: dict[str, str]) -> HandIn:
    case, points = assessed.case, assessed.points
    assert case.work
    rows = 0 if case.stamp else sum(len(sheet.rows) for sheet in case.work.own.tables.values())
    return HandIn(
        digest,
        case.work.practical,
        typed,
        not case.stamp and bool(rows or assessed.rows),
        rows + len(answers) + sum(bool(attempt.text.strip()) for attempt in case.work.attempts.values()),
        {
            name: Criterion(points[name], weight_of(name, assessed.weights), score.reason)
            for name, score in assessed.scores.items()
        },
        assessed.weights["answers"],
        {key: _short_digest(" ".join(text.split())) for key, text in answers.items()},
        assessed.results,
        assessed.flags,
    )


def _digest(work: Work) -> str:
    """The same for the same work with its names in any order."""
    people = sorted(word for each in names.stretches(work.names[:_LONGEST_NAMES]) for word in names.words(each.text()))
    return _short_digest(work_format.dumps(replace(work, names=" ".join(people))))


def _short_digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:20]


def _with_receipt(file: File, data: bytes) -> File:
    assert file.sender
    try:
        sender = platforms.on_receipt(file.sender, printable(decode(data)[0]))
    except Refusal:
        sender = None
    return replace(file, kind=OTHER, sender=sender or file.sender, problem=say("It is not a work file."))
