"""The class as it stands: the records of the last run, with all that the instructor has said since."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from functools import cached_property

from labkit.teaching.marking.grading.grades import Grade, Scheme
from labkit.teaching.marking.grading.judgements import Judgements
from labkit.teaching.marking.grading.questions import Question
from labkit.teaching.marking.grading.typed_marks import TypedMarks
from labkit.teaching.marking.output.folder import Output
from labkit.teaching.marking.people.attribution import Attribution, Line, Party
from labkit.teaching.marking.people.roster import Enrolled
from labkit.teaching.marking.people.worksheet import Worksheet
from labkit.teaching.marking.records import Records

# The names under which a run leaves what it has made and been given in the records.
WORKSHEET, ROSTER, PRACTICALS = "worksheet", "roster", "practicals"
QUESTIONS, TITLES, PICTURES = "questions", "titles", "pictures"


class Results:
    def __init__(self, output: Output, records: Records, given: Judgements) -> None:
        self.output = output
        self.worksheet = Worksheet(**sheet) if (sheet := records.fact(WORKSHEET)) else None
        listed = (Enrolled(**each | {"aliases": tuple(each["aliases"])}) for each in records.fact(ROSTER))
        enrolled = self.worksheet.students() if self.worksheet else listed
        self.attribution = Attribution(records, enrolled, records.fact(PRACTICALS), given.names, given.files)
        self.lines = self.attribution.lines
        self.titles: dict[str, str] = records.fact(TITLES)
        questions = {name: [Question(**each) for each in own] for name, own in records.fact(QUESTIONS).items()}
        self.scheme = Scheme(questions, self.lines, given)

    @cached_property
    def typed(self) -> TypedMarks:
        return TypedMarks(self.output, self.lines)

    @cached_property
    def grades(self) -> dict[Line, Grade]:
        return dict(self._graded())

    def _graded(self) -> Iterator[tuple[Line, Grade]]:
        """A mark typed for one partner is the others' too, where the form has none for them."""
        typed: dict[Party | None, set[Decimal]] = defaultdict(set)
        for line, mark in self.typed.marks.items():
            typed[line.party].add(mark)
        for line in self.lines:
            if line.party:
                grade = self.scheme.grade(line.party, self.typed.marks.get(line))
                if grade.answers is None and len(typed[line.party]) == 1:
                    grade = self.scheme.grade(line.party, *typed[line.party])
                yield line, grade
