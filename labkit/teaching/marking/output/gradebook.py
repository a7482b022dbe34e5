"""The gradebook and the totals, as rows and as a workbook.

The headings are keys, as in the JSON, so that a course platform's import reads them in every language.
"""

import io
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal

import xlsxwriter

from labkit.readings.files.writer import csv_text
from labkit.teaching.marking.grading import typed_marks
from labkit.teaching.marking.grading.grades import Grade
from labkit.teaching.marking.grading.results import Results
from labkit.teaching.marking.people import names
from labkit.teaching.marking.people.attribution import Line
from labkit.teaching.marking.people.students import Student
from labkit.teaching.marking.scoring.scores import CRITERIA, EXERCISES
from labkit.text import say, say_count, shortened

Rows = Iterable[Sequence[object]]
MARKED, AWAITING, NOT_MARKED, MISSING = "marked", "awaiting", "not_marked", "missing"
_MOST_FLAGS = 8
_WIDTHS = {"student": 30, "practical": 20, "group": 18, "flags": 50, "problem": 50, "comments": 50, "missing": 30}
_LONGEST_CELL = 30_000


def status(line: Line, grade: Grade | None) -> str:
    if grade:
        return AWAITING if grade.mark is None else MARKED
    return NOT_MARKED if line.file else MISSING


def rows(results: Results, pages: Mapping[Line, str]) -> Iterator[list[object]]:
    hand_ins = [line.party.hand_in for line in results.lines if line.party]
    headings = [
        *("student", "practical", "identifier", "group", "status", "mark", "out_of"),
        *CRITERIA,
        *([EXERCISES] if any(EXERCISES in each.criteria for each in hand_ins) else []),
        *("automatic_mark", "automatic_out_of", "answers_given", typed_marks.COLUMN, "answers_out_of"),
        *("flags", "problem", "comments", "file", "feedback"),
    ]
    measured = list(dict.fromkeys(key for each in hand_ins for key in each.results))
    yield [*headings, *measured]
    for line in results.lines:
        cells, values = _cells(line, results.grades.get(line)), line.party.hand_in.results if line.party else {}
        cells["feedback"] = pages.get(line)
        yield [*map(cells.get, headings), *map(values.get, measured)]


def _cells(line: Line, grade: Grade | None) -> dict[str, object]:
    texts = list(dict.fromkeys(flag.text for flag in line.every_flag))
    if rest := texts[_MOST_FLAGS:]:
        texts[_MOST_FLAGS:] = [say_count("There is {count} more flag.", "There are {count} more flags.", len(rest))]
    cells: dict[str, object] = {
        "student": line.student.name,
        "practical": line.practical,
        "identifier": line.identifier,
        "group": line.group,
        "status": status(line, grade),
        "flags": " ".join(texts),
        "problem": line.problem,
        "file": line.file and line.file.path,
    }
    if grade and line.party:
        cells |= {name: criterion.points for name, criterion in line.party.hand_in.criteria.items()}
        cells |= {
            "mark": grade.mark,
            "out_of": grade.out_of,
            "automatic_mark": grade.automatic,
            "automatic_out_of": grade.automatic_out_of,
            "answers_given": len(line.party.hand_in.answers),
            typed_marks.COLUMN: grade.answers,
            "answers_out_of": grade.answers_out_of,
            "comments": comments(grade),
        }
    return cells


def comments(grade: Grade) -> str:
    return " ".join(
        say("[{question}] {comment}", question=title, comment=text) for title, text in grade.written.comments
    )


def totals(results: Results) -> Iterator[list[object]]:
    """A student's total is empty while any of their hand-ins has no mark. What is missing adds nothing to it."""
    out_of = {line.practical: grade.out_of for line, grade in results.grades.items()}
    practicals = sorted({*out_of, *results.attribution.expected})
    yield ["student", "identifier", "group", *practicals, "total", "out_of", "missing"]
    lines: dict[Student, list[Line]] = defaultdict(list)
    for line in (line for line in results.lines if line.student.name):
        lines[line.student].append(line)
    for student in sorted(lines, key=lambda each: (names.words(each.name), each.identifier)):
        sent = {line.practical: results.grades.get(line) for line in lines[student] if line.file}
        marks = {name: grade.mark if grade else None for name, grade in sent.items()}
        known = [mark for mark in marks.values() if mark is not None]
        total = sum(known) if known and len(known) == len(marks) else None
        missing = "; ".join(name for name in practicals if name not in marks)
        own = [student.name, student.identifier, student.group or lines[student][0].team]
        yield [*own, *map(marks.get, practicals), total, sum(out_of.values()), missing]


def as_csv(table: Rows) -> bytes:
    return csv_text([_text(cell) for cell in row] for row in table).encode("utf-8-sig")


def _text(cell: object) -> str:
    return f"{float(cell):.6g}" if isinstance(cell, float | Decimal) else "" if cell is None else str(cell)


def as_workbook(sheets: Mapping[str, Rows]) -> bytes:
    """Numbers are numbers, whatever the reader's decimal mark, and text is never a formula."""
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"constant_memory": True, "nan_inf_to_errors": True}) as book:
        bold, text = book.add_format({"bold": True, "bg_color": "#f0f3f6"}), book.add_format({"num_format": "@"})
        for name, table in sheets.items():
            sheet = book.add_worksheet(name)
            sheet.freeze_panes(1, 1)
            for down, row in enumerate(table):
                for across, cell in enumerate(row):
                    if not down:
                        sheet.set_column(across, across, _WIDTHS.get(str(cell), max(len(str(cell)) + 3, 11)))
                    if isinstance(cell, float | int | Decimal):
                        sheet.write_number(down, across, float(_text(cell)))
                    elif cell:
                        sheet.write_string(down, across, shortened(str(cell), _LONGEST_CELL), text if down else bold)
    return buffer.getvalue()
