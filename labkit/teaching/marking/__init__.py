"""Marking a folder of hand-ins one at a time, with what must be remembered kept on disk.

A practical's own ``marking.py`` may replace ``scores``, ``rows_needed``, ``measured_results``, ``fixed_constants`` and
``feedback``.
"""

import contextlib
import json
import re
import sqlite3
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from labkit.analysis import registry
from labkit.analysis.practical import Practical
from labkit.errors import Refusal
from labkit.quantities import numbers
from labkit.quantities.rig import STARTING_VALUES
from labkit.readings import work as work_format
from labkit.session import examples, folder, rig_loading
from labkit.session.case import Case, handed_in
from labkit.teaching.course_file import Course, Entry
from labkit.teaching.marking import feedback, hand_ins, matches, outputs
from labkit.teaching.marking.class_chart import ClassCurves
from labkit.teaching.marking.scores import scores, weight_of
from labkit.text import printable, quoted, say, say_count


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
        charts = {name: marker.curves.charts(example.analysis) for name, example in marker.examples.items()}
        marker.marked.written = [*outputs.write(database, output, charts), f"{outputs.FEEDBACK}/"]
        marker.marked.flagged = database.execute("SELECT count(DISTINCT hand_in) FROM flags").fetchone()[0]
    return marker.marked


@registry.overridable("marking")
def fixed_constants(practical: Practical[Any]) -> list[str]:
    """The constants that describe the laboratory's rig. A hand-in that changes one is flagged."""
    return [name for name, parameter in practical.vocabulary.parameters.items() if parameter.group == "rig"]


class _Marker:
    def __init__(self, database: sqlite3.Connection, output: Path, course: Course | None) -> None:
        self._database, self._output, self._course = database, output, course
        database.executescript(outputs.SCHEMA)
        self._index, self.curves, self.marked = matches.Index(database), ClassCurves(database), Marked()
        self.examples: dict[str, Case] = {}
        self._rigs: dict[str, dict[str, str]] = {}
        self._example_count = 0
        try:
            (output / outputs.FEEDBACK).mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise Refusal(
                "{folder} cannot be written: {cause}. Choose another with -o.", folder=output, cause=error.strerror
            ) from None
        for entry in course.entries.values() if course else ():
            self._add_examples(entry)

    def take(self, file: str, data: bytes | Refusal) -> None:
        try:
            if isinstance(data, Refusal):
                raise data
            self._mark(file, work_format.loads(data))
        except Exception as error:  # Whatever is wrong with one hand-in, the rest are still marked.
            reason = str(error) if isinstance(error, Refusal) else f"{type(error).__name__}: {error}"
            self.marked.problems.append(f"{file}: {reason}")
            self._database.execute("INSERT INTO hand_ins (file, problem) VALUES (?, ?)", (file, printable(reason)))

    def _add_examples(self, entry: Entry) -> None:
        """Put a practical's examples in the index before any hand-in of it."""
        practical = entry.practical
        tests = [examples.example(practical, name).test for name in examples.titles(practical)]
        if entry.reference:
            tests.insert(0, folder.reference_test(practical, list(entry.reference), entry.rig))
        if entry.rig:
            self._rigs[practical.name] = rig_loading.load(practical, entry.rig).settings
        example = Case(practical, tests[0], "standard")
        if not practical.is_built_in:
            _ = example.analysis  # Code that fails on it is refused here, and not once all is marked.
        self.examples[practical.name] = example
        lenders = [registry.get(spec.borrows_from) for spec in practical.tables if spec.borrows_from]
        cases = [Case(practical, test, "standard") for test in tests]
        for case in (*cases, *(Case(each, examples.example(each).test, "standard") for each in lenders)):
            self._example_count += 1
            list(self._index.add(-self._example_count, matches.fingerprints(case)))

    def _entry(self, name: str) -> Entry:
        """A hand-in's name for its practical is only ever looked up among those that are known already."""
        if self._course and name in self._course.left_out:
            raise self._course.left_out[name]
        if self._course and name in self._course.entries:
            return self._course.entries[name]
        if name in registry.names():
            return Entry(registry.get(name))
        raise Refusal(
            "Its practical, {name}, is neither in the course file nor one of labkit's."
            if self._course
            else "Its practical, {name}, is not one of labkit's. If it is your course's own, or one that your course "
            "uses under that name, give the course file with --course.",
            name=quoted(name),
        )

    def _mark(self, file: str, work: work_format.Work) -> None:
        entry = self._entry(work.practical)
        if work.practical not in self.examples:
            self._add_examples(entry)
        case = handed_in(entry.practical, work, self.examples[work.practical].test if entry.reference else None)
        scored, names = scores(case), printable(work.names)
        points = {name: round(score.share * weight_of(name, entry.weights), 2) for name, score in scored.items()}
        results = {} if case.stamp else {q.key: case.analysis.results[q.key].value for q in case.given.check.results}
        page, rows = feedback.page(case, scored, entry.weights), [] if case.stamp else matches.fingerprints(case)
        record = {"points": points, "weights": entry.weights, "results": results, "answers": len(work.answers)}
        number = self._database.execute(
            "INSERT INTO hand_ins (file, practical, names, record) VALUES (?, ?, ?, ?)",
            (file, work.practical, names, json.dumps(record)),
        ).lastrowid
        assert number
        self._write_feedback(number, f"{work.practical}-{names or Path(file).stem}", page)
        answers = [(number, printable(key), printable(a.title), printable(a.text)) for key, a in work.answers.items()]
        self._database.executemany("INSERT INTO answers VALUES (?, ?, ?, ?)", answers)
        for remark in self._remarks(case):
            self._flag(number, remark)
        self._compare(number, file, work.practical, names, rows)
        if not case.stamp:
            self.curves.add(case.analysis, self.examples[work.practical].analysis)
        self.marked.count += 1

    def _remarks(self, case: Case) -> Iterator[str]:
        practical, test, used = case.practical, case.test, case.given.rig
        if case.stamp:
            yield say("It holds only the example.")
        elif any(sheet.simulated for sheet in test.tables.values()) or any(each.simulated for each in test.traces):
            yield say("Its readings are simulated.")
        if not (case.work and case.work.names.strip()):
            yield say("It gives no names.")
        published = {key: text for key, text in test.rig_file.items() if key.startswith(f"{STARTING_VALUES}.")}
        course_rig = replace(test, rig_file=published | self._rigs.get(practical.name, test.rig_file), settings={})
        expected = rig_loading.rig_of(practical, course_rig, case.method)
        changed = [name for name in fixed_constants(practical) if used.values[name] != expected.values[name]]
        held = (key for key, text in expected.texts.items() if key.startswith("fixed.") and text)
        changed += [key for key in held if used.texts.get(key) != expected.texts[key]]
        if changed and not case.stamp:
            changes = ", ".join(f"{name} = {used.texts.get(name) or '—'}" for name in changed)
            yield say("It changes the rig: {changes}.", changes=printable(changes))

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
