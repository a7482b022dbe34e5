"""Writing the files that marking leaves, and saying what is still to be done."""

import base64
import contextlib
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath

from labkit.reports import html
from labkit.reports.blocks import Block
from labkit.teaching.marking.grading.judgements import Judgements
from labkit.teaching.marking.grading.results import PICTURES, Results
from labkit.teaching.marking.output import feedback, gradebook, returns
from labkit.teaching.marking.output.folder import Output
from labkit.teaching.marking.people.attribution import Line, Party, counted
from labkit.teaching.marking.records import Records
from labkit.text import all_of, quoted, say, say_count

FEEDBACK, NOTEBOOK = "feedback", "marking.ipynb"
_CELLS = "worksheet-cells"
_MOST_NAMED = 12
# These flags say how the course is set up, and are no reason to look at one hand-in.
_OF_THE_COURSE = ("no_course_rig", "not_asked")


@dataclass
class Marked:
    """``count`` and ``flagged`` are of hand-ins. It ``needs_instructor`` while answers or names are open."""

    count: int = 0
    flagged: int = 0
    needs_instructor: bool = False
    problems: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    written: list[str] = field(default_factory=list)

    @property
    def summary(self) -> str:
        return say(
            "Marked: {marked}. Not marked: {problems}. Flagged for a look: {flagged}.",
            marked=self.count,
            problems=len(self.problems),
            flagged=self.flagged,
        )


def write(folder: Path, given: Judgements) -> Marked:
    with contextlib.closing(Records.of(folder)) as records:
        return _write(Results(Output(folder), records, given), records)


def _write(results: Results, records: Records) -> Marked:
    output, lines = results.output, results.lines
    marked = Marked(
        len(list(counted(lines))),
        len(
            {line.party for line in lines if line.party and any(f.kind not in _OF_THE_COURSE for f in line.every_flag)}
        ),
        any(grade.mark is None for grade in results.grades.values())
        or any(doubt.stand_in for doubt in results.attribution.directory.doubts.values()),
        list(dict.fromkeys(line.problem for line in lines if line.problem and line.file)),
        [*_remarks(results), *results.typed.remarks],
    )
    try:
        pages = dict(_feedback_pages(results, records))
        sheets = {"gradebook": gradebook.rows(results, pages), "totals": gradebook.totals(results)}
        books = [
            output.write("gradebook.csv", gradebook.as_csv(gradebook.rows(results, pages))),
            output.write("gradebook.xlsx", gradebook.as_workbook(sheets)),
        ]
        results.typed.note(books, [(line, grade.answers) for line, grade in results.grades.items()])
        marked.written += books
        marked.written.append(output.write("totals.csv", gradebook.as_csv(gradebook.totals(results))))
        _write_worksheet(results, marked)
        marked.written.append(output.write("feedback.zip", returns.feedback_zip(results, output.path, pages)))
        page = html.page(say("Written answers"), _answers(results, records))
        marked.written.append(output.write("answers.html", page.encode()))
        marked.written += [output.write(name, base64.b64decode(png)) for name, png in records.fact(PICTURES).items()]
        marked.written.append(f"{FEEDBACK}/")
    except BaseException:
        output.save_record()
        raise
    output.finish()
    if output.kept:
        kept = say("Kept, as changed or open: {files}. The new ones are numbered.", files=_some(output.kept))
        marked.remarks.append(kept)
    return marked


def _feedback_pages(results: Results, records: Records) -> Iterator[tuple[Line, str]]:
    """Partners share a page, unless one has been given a mark of their own."""
    written: dict[tuple[Party, object], str] = {}
    for line, grade in results.grades.items():
        assert line.party
        if (key := (line.party, grade.answers)) not in written:
            hand_in = line.party.hand_in
            owners = hand_in.names.strip() or line.student.name or PurePosixPath(line.party.files[0].box).stem
            stem = re.sub(r"\W+", "-", f"{line.practical}-{owners}").strip("-").encode()[:120].decode(errors="ignore")
            page = feedback.page(records, results.titles[line.practical], hand_in, grade)
            written[key] = results.output.write(f"{FEEDBACK}/{stem}.html", page)
        yield line, written[key]


def _write_worksheet(results: Results, marked: Marked) -> None:
    if not results.worksheet:
        return
    senders, expected, output = results.attribution.senders, results.attribution.expected, results.output
    if senders.by_name and not senders.by_number:
        marked.remarks.append(
            say(
                "The worksheet was not filled: none of its identifiers is in the download, so it is of another "
                "assignment. Download the worksheet of this one."
            )
        )
        return
    before = set(output.remembered(_CELLS) or ())
    filled = results.worksheet.filled(returns.entries(results), before)
    output.remember(_CELLS, sorted(before | set(filled.written)))
    marked.written.append(output.write("worksheet.csv", filled.content))
    if marked.count and not expected:
        marked.remarks.append(say("The worksheet has no grades. Say with --practical which practicals it is for."))
    elif expected:
        counts = {"graded": filled.graded, "students": len(results.worksheet.rows), "practicals": all_of(expected)}
        marked.remarks.append(
            say("The worksheet has grades for {graded} of {students} students, in {practicals}.", **counts)
        )
    if filled.kept:
        kept = say("A grade that was in the worksheet already is kept for {students}.", students=_some(filled.kept))
        marked.remarks.append(kept)
    if filled.withdrawn:
        marked.remarks.append(
            say(
                "labkit gave a grade to {students} earlier, and has none now. Moodle keeps that grade until you "
                "change it there.",
                students=_some(filled.withdrawn),
            )
        )


def _remarks(results: Results) -> Iterator[str]:
    directory = results.attribution.directory
    for doubt in (doubt for doubt in directory.doubts.values() if doubt.stand_in):
        if doubt.text:
            yield say("Who is meant by {text} in {file}?", text=quoted(doubt.text), file=doubt.file)
        else:
            yield say("Whose is {file}?", file=doubt.file)
    if missing := dict.fromkeys(line.student for line in results.lines if not line.file):
        shown = [each.label if len(directory.named(each.name)) > 1 else each.name for each in missing]
        yield say("Missing a hand-in: {students}.", students=_some(shown))
    scheme = results.scheme
    for practical, questions in scheme.questions.items():
        idle = [
            each.title
            for each in questions
            if scheme.weight(practical, each) and not scheme.answered[practical, each.key]
        ]
        if idle and any(grade.answers_out_of for line, grade in results.grades.items() if line.practical == practical):
            yield say_count(
                "Nobody answered {count} question of {practical}. It costs marks until you give it the weight 0.",
                "Nobody answered {count} questions of {practical}. Each costs marks until you give it the weight 0.",
                len(idle),
                practical=practical,
            )
    awaiting = {line.party: grade.written.awaiting for line, grade in results.grades.items() if grade.mark is None}
    if count := sum(awaiting.values()):
        yield say_count("{count} written answer awaits a mark.", "{count} written answers await a mark.", count)


def _some(items: list[str]) -> str:
    rest = items[_MOST_NAMED:]
    return all_of([*items[:_MOST_NAMED], *([say_count("{count} other", "{count} others", len(rest))] if rest else [])])


def _answers(results: Results, records: Records) -> Iterator[Block]:
    """Question by question, since that is how answers are judged evenly."""
    yield Block("title", say("Written answers"))
    parties = list(counted(results.lines))
    for practical, questions in results.scheme.questions.items():
        for question in (each for each in questions if results.scheme.answered[practical, each.key]):
            yield Block("heading", f"{practical}: {question.title}")
            for party in parties:
                if party.hand_in.practical == practical and question.key in party.hand_in.answers:
                    owners = "; ".join(student.name for student in party.students)
                    yield Block("subheading", f"{owners} ({party.files[0].box})".strip())
                    yield Block("answer", records.answer(party.hand_in.digest, question.key))
