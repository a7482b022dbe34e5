"""What goes back to the platform: each student's grade and comment, and the feedback pages in one zip file."""

import io
import re
import zipfile
from collections import defaultdict
from collections.abc import Iterator, Mapping
from decimal import Decimal
from pathlib import Path, PurePosixPath

from labkit.teaching.marking.grading.results import Results
from labkit.teaching.marking.output import gradebook
from labkit.teaching.marking.people.attribution import Line
from labkit.teaching.marking.people.students import LISTED, Student
from labkit.teaching.marking.people.worksheet import Entry
from labkit.text import all_of, say, sentences, shortened

_LONGEST_COMMENT = 800


def entries(results: Results) -> dict[str, Entry]:
    """By participant number. The grade is of all the expected practicals together."""
    expected = results.attribution.expected
    out_of = {line.practical: grade.out_of for line, grade in results.grades.items() if line.practical in expected}
    lines: dict[Student, list[Line]] = defaultdict(list)
    for line in (line for line in results.lines if line.student.origin == LISTED and line.file):
        lines[line.student].append(line)
    return {student.identifier: _entry(results, own, out_of) for student, own in lines.items()}


def _entry(results: Results, lines: list[Line], out_of: dict[str, Decimal]) -> Entry:
    expected = results.attribution.expected
    own = [line for line in lines if line.practical in expected]
    failed = [line for line in lines if not line.party and (line in own or len(own) < max(len(expected), 1))]
    if failed:
        assert failed[0].file
        name, reason = PurePosixPath(failed[0].file.path).name, failed[0].file.problem
        return Entry(None, say("Not marked: {problem}", problem=say("{place}: {reason}", place=name, reason=reason)))
    if not own:
        titles = all_of(results.titles[line.practical] for line in lines if line.party)
        return Entry(None, say("Not marked: the file is of {practical}.", practical=titles) if expected else "")
    grades = [results.grades[line] for line in own]
    if any(grade.mark is None for grade in grades):
        return Entry(None, "")
    most = sum((out_of | {line.practical: grade.out_of for line, grade in zip(own, grades, strict=True)}).values())
    parts = []
    for line, grade in zip(own, grades, strict=True):
        parts += [f"{results.titles[line.practical]}."] * (len(expected) > 1)
        if grade.automatic_out_of:
            marks = {"mark": float(grade.automatic), "most": float(grade.automatic_out_of)}
            parts.append(say("Readings and calculation: {mark:g} of {most:g}.", **marks))
        if grade.answers_out_of:
            marks = {"mark": float(grade.answers or 0), "most": float(grade.answers_out_of)}
            parts.append(say("Written answers: {mark:g} of {most:g}.", **marks))
    if missing := [results.titles[name] for name in out_of if name not in {line.practical for line in own}]:
        parts.append(say("Not handed in: {practicals}.", practicals=all_of(missing)))
    comment = shortened(sentences(*parts, *map(gradebook.comments, grades)), _LONGEST_COMMENT)
    return Entry(sum(grade.mark or Decimal(0) for grade in grades) / most if most else None, comment)


def feedback_zip(results: Results, folder: Path, pages: Mapping[Line, str]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, line in _named(results, pages):
            archive.write(folder / pages[line], name)
    return buffer.getvalue()


def _named(results: Results, pages: Mapping[Line, str]) -> Iterator[tuple[str, Line]]:
    """Moodle cuts a name at its underscores, and ignores one that begins with a point or a tilde."""
    taken: set[str] = set()
    for line in sorted(pages, key=lambda line: line.practical not in results.attribution.expected):
        number = line.participant
        if results.worksheet:
            number = line.identifier if line.student.origin == LISTED else ""
        name = " ".join(re.findall(r"[^\W_]+(?:-[^\W_]+)*", line.student.name))[:80]
        if not name or (results.worksheet and not number):
            continue
        start = (
            f"{name}_{number}_assignsubmission_file_" if number else f"{name} {_plain(line.identifier)}".strip() + "-"
        )
        tried = (f"{start}feedback{end}.html" for end in ("", f"-{_plain(line.practical)}", f"-{len(taken)}"))
        taken.add((own := next(each for each in tried if each.casefold() not in taken)).casefold())
        yield own, line


def _plain(text: str) -> str:
    return re.sub(r"[\W_]+", "-", text)[:60]
