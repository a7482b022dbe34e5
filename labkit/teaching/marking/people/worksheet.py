"""Moodle's offline grading worksheet, in English or Spanish: the students on it, and the same sheet with grades."""

import csv
import html
import io
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal
from pathlib import Path

from labkit.errors import Refusal, within
from labkit.teaching.marking.people import roster, tables
from labkit.teaching.marking.people.roster import Enrolled
from labkit.text import printable, quoted

_IDENTIFIER = ("Identifier", "Identificador")
_GRADE = ("Grade", "Calificación")
_MAXIMUM = ("Maximum grade", "Calificación máxima")
_COMMENT = ("Feedback comments", "Comentarios de retroalimentación")
_NUMBER = re.compile(r"\d{1,6}(?:[.,]\d{1,10})?")


@dataclass(frozen=True)
class Entry:
    """What goes back to one student. ``share`` of the maximum is None where there is no grade to give."""

    share: Decimal | None
    comment: str


@dataclass(frozen=True)
class Filled:
    """``written`` has each cell that was filled, and ``kept`` the students whose grade was somebody else's.

    ``withdrawn`` are those who had a grade from labkit, and now have none.
    """

    content: bytes
    graded: int
    written: list[str]
    kept: list[str]
    withdrawn: list[str]


@dataclass(frozen=True)
class Worksheet:
    headings: list[str]
    rows: tables.Rows

    def students(self) -> Iterator[Enrolled]:
        """Under blind marking they have no names."""
        name, group = tables.column(self.headings, *roster.FULL_NAME), tables.column(self.headings, *roster.GROUP)
        identifier = tables.column(self.headings, *_IDENTIFIER)
        others = [place for each in roster.IDENTIFIERS if (place := tables.column(self.headings, each)) is not None]
        for row in self.rows:
            aliases = tuple(filter(None, (tables.cell(row, place) for place in others)))
            own = [printable(tables.cell(row, place)) for place in (name, group)]
            yield Enrolled(own[0], _number(tables.cell(row, identifier)), own[1], aliases)

    def filled(self, entries: Mapping[str, Entry], written_before: set[str]) -> Filled:
        """A grade or a comment that is there already is replaced only if labkit wrote it.

        Grades have a point, since an English site reads 7,5 as 7. Moodle takes a comment as HTML.
        """
        grade, maximum, comment = (tables.column(self.headings, *each) for each in (_GRADE, _MAXIMUM, _COMMENT))
        text, graded, written, kept, withdrawn = io.StringIO(), 0, [], [], []
        writer = csv.writer(text)
        writer.writerow(self.headings)
        for row, student in zip(map(list, self.rows), self.students(), strict=True):
            entry, cells = entries.get(student.identifier, Entry(None, "")), {}
            if entry.share is not None:
                most = _decimal(tables.cell(row, maximum))
                cells[grade] = str(min((entry.share * most).quantize(Decimal("0.01"), ROUND_HALF_UP), most))
            elif grade is not None and _noted(student.identifier, row[grade]) in written_before:
                row[grade] = ""
                withdrawn.append(student.name or student.identifier)
            if entry.comment and comment is not None:
                cells[comment] = html.escape(entry.comment, quote=False)
            for place, new in cells.items():
                assert place is not None
                old, as_written = (_noted(student.identifier, each) for each in (row[place], new))
                if row[place].strip() and old != as_written and old not in written_before:
                    if place == grade:
                        kept.append(student.name or student.identifier)
                        break
                    continue
                row[place] = new
                graded += place == grade
                written.append(as_written)
            writer.writerow(row)
        return Filled(text.getvalue().encode("utf-8-sig"), graded, written, kept, withdrawn)


def _number(identifier: str) -> str:
    """The identifier is the word for a participant, and then the number."""
    if not (match := re.fullmatch(r"\D*(\d+)", identifier)):
        raise Refusal(
            "{text} is not one of Moodle's identifiers. Download the worksheet again.", text=quoted(identifier)
        )
    return match[1]


def read(path: Path) -> Worksheet:
    with within(path):
        headings, rows = tables.read(path, lambda row: tables.column(row, *_IDENTIFIER) is not None)
        if tables.column(headings, *_GRADE) is None:
            raise Refusal(
                "It is not Moodle's grading worksheet in English or Spanish, which has the columns “Identifier” and "
                "“Grade”. Give any other list of the class with --roster."
            )
        if (maximum := tables.column(headings, *_MAXIMUM)) is None:
            raise Refusal(
                "It has no column “Maximum grade”. Set the assignment's type of grade to points, and download the "
                "worksheet again."
            )
        # A spreadsheet adds empty cells at the end of lines, or leaves them out.
        width = len(headings)
        while not headings[-1].strip() and not any(tables.cell(row, len(headings) - 1) for row in rows):
            headings = headings[:-1]
        for row in rows:
            if len(row) > width:
                raise Refusal("The line of {student} has more cells than there are headings.", student=quoted(row[0]))
            if not _NUMBER.fullmatch(most := tables.cell(row, maximum)) or not _decimal(most):
                raise Refusal("The maximum grade of {student} is {text}.", student=quoted(row[0]), text=quoted(most))
        sheet = Worksheet(headings, [(row + [""] * len(headings))[: len(headings)] for row in rows])
        numbers = [student.identifier for student in sheet.students()]
        if not numbers or len(set(numbers)) < len(numbers):
            raise Refusal("It must have one line for each student. Download the worksheet again.")
        return sheet


def _decimal(text: str) -> Decimal:
    return Decimal(text.replace(",", "."))


def _noted(identifier: str, cell: str) -> str:
    """A cell as it is known again, once Moodle has stored it and written it out in its own way."""
    text = cell.strip()
    plain = f"{_decimal(text):.2f}" if _NUMBER.fullmatch(text) else html.unescape(re.sub("</?p\\b[^>]*>", "", text))
    return f"{identifier} {plain}"
