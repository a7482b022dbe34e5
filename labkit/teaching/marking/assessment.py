"""One work file's automatic marks, on the course's terms. Who handed it in plays no part."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from labkit.analysis import registry
from labkit.analysis.practical import Practical
from labkit.errors import Refusal
from labkit.quantities.rig import STARTING_VALUES
from labkit.readings.work import Work
from labkit.session import examples, folder, rig_loading
from labkit.session.case import Case, handed_in
from labkit.teaching.course_file import Course, Entry
from labkit.teaching.marking.fingerprints import Row, fingerprints
from labkit.teaching.marking.flags import Flag
from labkit.teaching.marking.scores import Score, scores, weight_of
from labkit.text import printable, quoted, say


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
        return {name: round(score.share * weight_of(name, self.weights), 2) for name, score in self.scores.items()}

    @property
    def results(self) -> dict[str, Any]:
        case = self.case
        return {} if case.stamp else {q.key: case.analysis.results[q.key].value for q in case.given.check.results}


@registry.overridable("marking")
def fixed_constants(practical: Practical[Any]) -> list[str]:
    """The constants that describe the laboratory's rig. A hand-in that changes one is flagged."""
    return [name for name, parameter in practical.vocabulary.parameters.items() if parameter.group == "rig"]


class Assessor:
    """``examples`` has the example of each practical met so far, and ``example_rows`` the rows open to all."""

    def __init__(self, course: Course | None) -> None:
        self._course = course
        self.examples: dict[str, Case] = {}
        self.example_rows: dict[str, list[list[Row]]] = {}
        self._rigs: dict[str, dict[str, str]] = {}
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
        case = handed_in(entry.practical, work, self.examples[work.practical].test if entry.reference else None)
        rows = [] if case.stamp else fingerprints(case)
        return Assessment(case, scores(case), entry.weights, list(self._flags(case)), rows)

    def _add_examples(self, entry: Entry) -> None:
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
        cases += [Case(each, examples.example(each).test, "standard") for each in lenders]
        self.example_rows[practical.name] = [fingerprints(case) for case in cases]

    def _flags(self, case: Case) -> Iterator[Flag]:
        practical, test, used = case.practical, case.test, case.given.rig
        if case.stamp:
            yield Flag("example", say("It holds only the example."))
        elif any(sheet.simulated for sheet in test.tables.values()) or any(each.simulated for each in test.traces):
            yield Flag("simulated", say("Its readings are simulated."))
        published = {key: text for key, text in test.rig_file.items() if key.startswith(f"{STARTING_VALUES}.")}
        course_rig = replace(test, rig_file=published | self._rigs.get(practical.name, test.rig_file), settings={})
        expected = rig_loading.rig_of(practical, course_rig, case.method)
        changed = [name for name in fixed_constants(practical) if used.values[name] != expected.values[name]]
        held = (key for key, text in expected.texts.items() if key.startswith("fixed.") and text)
        changed += [key for key in held if used.texts.get(key) != expected.texts[key]]
        if changed and not case.stamp:
            changes = ", ".join(f"{name} = {used.texts.get(name) or '—'}" for name in changed)
            yield Flag("rig", say("It changes the rig: {changes}.", changes=printable(changes)))
