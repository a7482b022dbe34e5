"""A rectangle of cells, before anything is known of what they mean."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from labkit import limits
from labkit.errors import Refusal
from labkit.quantities import numbers, units

_DATE_OR_TIME = re.compile(r"\d+[-/:]\d+[-/:\d., T]*")
_COMMENT = re.compile(r"#{1,2}($|\s(?!\d+$))")


# A cell's line, counted from 1, and its column, counted from 0.
Place = tuple[int, int]


@dataclass(frozen=True)
class Line:
    """A line that was cut out of its grid, or turned, has the ``moved_from`` place of each cell."""

    number: int
    cells: tuple[str, ...]
    moved_from: tuple[Place, ...] = ()

    @property
    def places(self) -> tuple[Place, ...]:
        return self.moved_from or tuple((self.number, column) for column in range(len(self.cells)))

    def part(self, start: int, end: int | None) -> "Line":
        return Line(self.number, self.cells[start:end], self.places[start:end])

    @property
    def is_blank(self) -> bool:
        """Whether it holds nothing but dashes, rules and the like."""
        return all(numbers.is_blank(cell) or not cell.strip("=-_:+") for cell in self.cells)

    @property
    def filled(self) -> tuple[str, ...]:
        return tuple(filter(None, self.cells))

    @property
    def text(self) -> str:
        return " ".join(self.filled)


@dataclass(frozen=True)
class Grid:
    """``separator`` is empty where every cell has a place of its own, as in a workbook.

    ``percent_formats`` warns that a cell shown as 50 % may be stored as 0.5.
    The ``preamble`` is what a logger writes about itself, in which no table is looked for.
    """

    lines: tuple[Line, ...]
    sheet: str = ""
    separator: str = ""
    decimal_mark: str = ""
    percent_formats: bool = False
    hidden: bool = False
    preamble: tuple[Line, ...] = ()

    def __post_init__(self) -> None:
        check_shape(len(self.lines), max((len(line.cells) for line in self.lines), default=0))


def check_shape(rows: int, columns: int, cells: int = 0) -> None:
    """Refuse a table past the limits. A hundred lines are allowed for what stands around it."""
    if rows > limits.ROWS + 100 or columns > limits.COLUMNS or max(cells, rows * columns) > limits.CELLS:
        raise Refusal(
            "The table is past the limit of {rows} rows, {columns} columns or {cells} cells. "
            "Save only the readings in a new file.",
            rows=limits.ROWS,
            columns=limits.COLUMNS,
            cells=limits.CELLS,
        )


@lru_cache(maxsize=65536)
def is_number(cell: str) -> bool:
    """Whether a cell holds a number, alone or with a unit."""
    if numbers.scan(cell):
        return True
    if cell[:1].isalpha():
        return False
    digits, unit = numbers.split_unit(cell)
    if not unit or not numbers.scan(digits) or units.dimensions_of(cell):
        return False
    return unit[0] not in "-1" and bool(units.dimensions_of(unit))


@lru_cache(maxsize=65536)
def is_failure(cell: str) -> bool:
    """Whether a cell stands where a number was meant to: a spreadsheet's error, or a meter's overload."""
    return numbers.is_failed_formula(cell) or numbers.is_overload(cell)


def is_reading(cell: str) -> bool:
    return is_number(cell) or is_failure(cell)


def is_words(cell: str) -> bool:
    return not (numbers.is_blank(cell) or is_reading(cell) or _DATE_OR_TIME.fullmatch(cell[:40]))


def is_comment(cells: Sequence[str]) -> bool:
    """Whether a line begins with a # that stands apart. In ``#4 repeat`` and ``# 4`` it is part of a label."""
    return bool(cells) and bool(_COMMENT.match(cells[0]))


def is_data(cells: Sequence[str]) -> bool:
    """Whether a line looks like readings rather than like a title, a header or a note."""
    count = sum(map(is_reading, cells))
    if count < 2 or is_comment(cells):
        return False
    words = list(filter(is_words, cells))
    # Many words beside the numbers are a logger's flags, unless they carry units as headings do.
    return 2 * count >= len(words) or (count > 2 and sum(word.endswith(("]", ")")) for word in words) < 2)
