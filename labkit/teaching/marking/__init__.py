"""Marking a folder of hand-ins one at a time, with what must be remembered kept on disk.

A practical's own ``marking.py`` may replace ``scores``, ``rows_needed``, ``measured_results``, ``fixed_constants`` and
``feedback``.
"""

import contextlib
import json
import re
import sqlite3
import tempfile
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from labkit.errors import Refusal
from labkit.quantities import numbers
from labkit.readings import work as work_format
from labkit.teaching.course_file import Course
from labkit.teaching.marking import feedback, hand_ins, matches, outputs
from labkit.teaching.marking.assessment import Assessor
from labkit.teaching.marking.class_chart import ClassCurves
from labkit.text import printable, say, say_count


@dataclass
class Marked:
    count: int = 0
    flagged: int = 0
    problems: list[str] = field(default_factory=list)
    written: list[str] = field(default_factory=list)


def mark(hand_in_folder: Path, output: Path, course: Course | None, progress: Callable[[int, int], None]) -> Marked:
    paths = hand_ins.find(hand_in_folder, output)
    with (
        tempfile.TemporaryDirectory() as scratch,
        contextlib.closing(sqlite3.connect(Path(scratch, "marks"))) as database,
    ):
        marker = _Marker(database, output, course)
        for done, path in enumerate(paths, 1):
            for inner, data in hand_ins.contents(path):
                marker.take(printable(f"{path.relative_to(hand_in_folder).as_posix()}/{inner}".rstrip("/")), data)
            # The next hand-in has other numbers, so remembering these would only let memory grow.
            numbers.scan.cache_clear()
            progress(done, len(paths))
        charts = {name: marker.curves.charts(example.analysis) for name, example in marker.assessor.examples.items()}
        marker.marked.written = [*outputs.write(database, output, charts), f"{outputs.FEEDBACK}/"]
        marker.marked.flagged = database.execute("SELECT count(DISTINCT hand_in) FROM flags").fetchone()[0]
    return marker.marked


class _Marker:
    def __init__(self, database: sqlite3.Connection, output: Path, course: Course | None) -> None:
        self._database, self._output, self._course = database, output, course
        database.executescript(outputs.SCHEMA)
        self._index, self.curves, self.marked = matches.Index(database), ClassCurves(database), Marked()
        self.assessor = Assessor(course)
        self._example_count = 0
        try:
            (output / outputs.FEEDBACK).mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise Refusal(
                "{folder} cannot be written: {cause}. Choose another with -o.", folder=output, cause=error.strerror
            ) from None

    def take(self, file: str, data: bytes | Refusal) -> None:
        try:
            if isinstance(data, Refusal):
                raise data
            self._mark(file, work_format.loads(data))
        except Exception as error:  # Whatever is wrong with one hand-in, the rest are still marked.
            reason = str(error) if isinstance(error, Refusal) else f"{type(error).__name__}: {error}"
            self.marked.problems.append(f"{file}: {reason}")
            self._database.execute("INSERT INTO hand_ins (file, problem) VALUES (?, ?)", (file, printable(reason)))

    def _mark(self, file: str, work: work_format.Work) -> None:
        assessed = self.assessor.assess(work)
        case, names, rows = assessed.case, printable(work.names), assessed.rows
        for example in self.assessor.example_rows.pop(work.practical, []):
            self._example_count += 1
            list(self._index.add(-self._example_count, example))
        page = feedback.page(case, assessed.scores, assessed.weights)
        record = {
            "points": assessed.points,
            "weights": assessed.weights,
            "results": assessed.results,
            "answers": len(work.answers),
        }
        number = self._database.execute(
            "INSERT INTO hand_ins (file, practical, names, record) VALUES (?, ?, ?, ?)",
            (file, work.practical, names, json.dumps(record)),
        ).lastrowid
        assert number
        self._write_feedback(number, f"{work.practical}-{names or Path(file).stem}", page)
        answers = [(number, printable(key), printable(a.title), printable(a.text)) for key, a in work.answers.items()]
        self._database.executemany("INSERT INTO answers VALUES (?, ?, ?, ?)", answers)
        for remark in [flag.text for flag in assessed.flags] + ([] if names.strip() else [say("It gives no names.")]):
            self._flag(number, remark)
        self._compare(number, file, work.practical, names, rows)
        if not case.stamp:
            self.curves.add(case.analysis, self.assessor.examples[work.practical].analysis)
        self.marked.count += 1

    def _compare(self, number: int, file: str, practical: str, names: str, rows: list[set[bytes]]) -> None:
        for other, count in self._index.add(number, rows):
            if other < 0:
                flag = say_count("{count} row matches the example data.", "{count} rows match the example data.", count)
                self._flag(number, flag)
                continue
            theirs = self._database.execute(
                "SELECT file, names, practical FROM hand_ins WHERE rowid = ?", (other,)
            ).fetchone()
            # A later practical may reuse the same students' readings from an earlier one.
            same_people = bool(names.strip()) and matches.students(names) == matches.students(theirs[1])
            if not matches.are_partners(names, theirs[1]) and not (same_people and theirs[2] != practical):
                for one, name in ((number, theirs[0]), (other, file)):
                    flag = say_count("{count} row matches {file}.", "{count} rows match {file}.", count, file=name)
                    self._flag(one, flag)

    def _flag(self, number: int, text: str) -> None:
        self._database.execute("INSERT OR IGNORE INTO flags VALUES (?, ?)", (number, text))

    def _write_feedback(self, number: int, title: str, page: str) -> None:
        stem = re.sub(r"\W+", "-", title).strip("-").encode()[:120].decode(errors="ignore")
        name = f"{outputs.FEEDBACK}/{stem}.html"
        if self._database.execute("SELECT 1 FROM hand_ins WHERE feedback = ?", (name,)).fetchone():
            name = f"{outputs.FEEDBACK}/{stem}-{number}.html"
        (self._output / name).write_text(page, encoding="utf-8")
        self._database.execute("UPDATE hand_ins SET feedback = ? WHERE rowid = ?", (name, number))
