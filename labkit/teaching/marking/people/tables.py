"""The rows of an instructor's list, from CSV or a workbook, with every cell as it stands."""

import csv
import io
import re
from collections.abc import Callable, Sequence
from pathlib import Path

from labkit import limits
from labkit.decode import decode, read_bytes
from labkit.errors import Refusal
from labkit.readings.files import workbook
from labkit.teaching.marking.people import names

Rows = list[list[str]]


def read(path: Path, is_heading: Callable[[Sequence[str]], bool]) -> tuple[list[str], Rows]:
    """The headings and the rows below them. Without a line of headings, each line is one cell."""
    data = read_bytes(path)
    if workbook.is_workbook(data):
        readings = [[list(line.cells) for line in sheet.lines] for sheet in workbook.sheets(data)]
        plain = next(filter(None, readings), [])
    else:
        text = re.sub(r"\A\"?sep=.\"?.*\n", "", decode(data)[0])
        if text.count("\n") > 5 * limits.ROWS:
            raise Refusal("It is past the limit of {limit} rows.", limit=limits.ROWS)
        readings = sorted((_split(text, mark) for mark in ",;\t"), key=lambda rows: -_width(rows, is_heading))
        plain = _split(text, "\t" if "\t" in text else ";")
    for rows in readings:
        start = next((place for place, row in enumerate(rows[:20]) if is_heading(row)), None)
        if start is not None:
            return rows[start], _filled(rows[start + 1 :])
    return [], _filled(plain)


def column(headings: Sequence[str], *wanted: str) -> int | None:
    """The place of the first of the wanted headings that is there, in any case and with or without accents."""
    present = [names.words(heading) for heading in headings]
    return next((present.index(each) for each in map(names.words, wanted) if each in present), None)


def cell(row: Sequence[str], place: int | None) -> str:
    return row[place].strip() if place is not None and place < len(row) else ""


def _split(text: str, separator: str) -> Rows:
    try:
        return list(csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True))
    except csv.Error:
        return []


def _width(rows: Rows, is_heading: Callable[[Sequence[str]], bool]) -> int:
    return next((len(row) for row in rows[:20] if is_heading(row)), 0)


def _filled(rows: Rows) -> Rows:
    if len(kept := [row for row in rows if any(text.strip() for text in row)]) > limits.ROWS:
        raise Refusal("It is past the limit of {limit} rows.", limit=limits.ROWS)
    return kept
