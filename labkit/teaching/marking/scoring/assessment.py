"""One work file's automatic marks, on the course's terms. Who handed it in plays no part."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from labkit.analysis import registry
from labkit.errors import Refusal
from labkit.readings.work import Test, Work
from labkit.session import examples, folder, rig_loading
from labkit.session.case import Case, handed_in
from labkit.teaching.course_file import Course, Entry
from labkit.teaching.marking.flags import Flag
from labkit.teaching.marking.scoring import sheets
from labkit.teaching.marking.scoring.exercise import exercise_of
from labkit.teaching.marking.scoring.fingerprints import Row, fingerprints
from labkit.teaching.marking.scoring.laboratory import Laboratory, MarkedCase, laboratory_of
from labkit.teaching.marking.scoring.scores import Score, scores, weight_of
from labkit.teaching.marking.scoring.terms import Terms
from labkit.text import any_of, quoted, say


@dataclass(frozen=True)
class Assessment:
    """``case`` is the work as it was marked. ``flags`` are for the instructor, and ``rows`` find copies."""

    case: Case
    scores: dict[str, Score]
    weights: dict[str, float]
    flags: list[Flag]
    rows: list[Row]

    @property
    def points(self) -> dict[str, float]:
        return _points(self.scores, self.weights)

    @property
    def results(self) -> dict[str, Any]:
        case = self.case
        found = {key: result.value for key, result in case.analysis.results.items()}
        return {} if case.stamp else {quantity.key: found.get(quantity.key) for quantity in case.given.check.results}


class Assessor:
    """``examples`` has the example of each practical met so far, and ``example_rows`` the rows open to all."""

    def __init__(self, course: Course | None) -> None:
        self._course = course
        self.examples: dict[str, Case] = {}
        self.example_rows: dict[str, list[list[Row]]] = {}
        self._terms: dict[str, Terms] = {}
        for entry in course.entries.values() if course else ():
            self._add_examples(entry)

    def entry(self, name: str) -> Entry:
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

    def assess(self, work: Work) -> Assessment:
        entry = self.entry(work.practical)
        if work.practical not in self.examples:
            self._add_examples(entry)
        example, terms = self.examples[work.practical], self._terms[work.practical]
        handed = handed_in(entry.practical, work, example.test if entry.reference else None)
        if handed.stamp or not entry.practical.tables:
            flags = [Flag("example", say("It holds only the example."))] if handed.stamp else []
            return Assessment(handed, scores(handed), entry.weights, flags, [])
        applied = terms.applied(handed)
        screened = sheets.screened(applied.case)
        rig = rig_loading.rig_of(entry.practical, Test(rig_file=applied.case.test.rig_file), entry.method)
        laboratory = Laboratory.of(rig, example, is_reference=bool(entry.reference))
        case = MarkedCase.of(screened.case, laboratory, screened.worked)
        flags = [Flag("simulated", say("Its readings are simulated."))] if _is_simulated(case.test) else []
        flags += [*applied.flags, *screened.flags, *_not_asked(case)]
        assessment = Assessment(case, scores(case), entry.weights, flags, fingerprints(applied.case))
        if applied.overruled:
            assessment.flags.extend(_on_its_own_terms(handed, assessment))
        return assessment

    def _add_examples(self, entry: Entry) -> None:
        practical = entry.practical
        tests = [examples.example(practical, name).test for name in examples.titles(practical)]
        if entry.reference:
            tests.insert(0, folder.reference_test(practical, list(entry.reference), entry.rig))
        self._terms[practical.name] = Terms(entry, self._course)
        example = Case(practical, tests[0], entry.method)
        if not practical.is_built_in:
            _ = example.analysis  # Code that fails on it is refused here, and not once all is marked.
        self.examples[practical.name] = example
        lenders = [registry.get(spec.borrows_from) for spec in practical.tables if spec.borrows_from]
        cases = [Case(practical, test, "standard") for test in tests]
        cases += [Case(each, examples.example(each).test, "standard") for each in lenders]
        self.example_rows[practical.name] = [fingerprints(case) for case in cases]


def _points(scored: dict[str, Score], weights: dict[str, float]) -> dict[str, float]:
    return {name: round(score.share * weight_of(name, weights), 2) for name, score in scored.items()}


def _is_simulated(test: Test) -> bool:
    return any(sheet.simulated for sheet in test.tables.values()) or any(trace.simulated for trace in test.traces)


def _not_asked(case: Case) -> Iterator[Flag]:
    if excused := [item.quantity.name for item in exercise_of(case).excused]:
        text = say("labkit cannot work out {names} for it, which cost no marks.", names=any_of(dict.fromkeys(excused)))
        yield Flag("not_asked", text)


def _on_its_own_terms(handed: Case, marked: Assessment) -> Iterator[Flag]:
    """What is at stake, should the student's values turn out to be the true ones."""
    own = MarkedCase.of(handed, laboratory_of(marked.case), {})
    theirs, ours = (round(sum(each.values()), 2) for each in (_points(scores(own), marked.weights), marked.points))
    if theirs > ours:
        text = say(
            "With its own values the automatic mark would be {theirs:g} and not {ours:g}.", theirs=theirs, ours=ours
        )
        yield Flag("own_values", text)
