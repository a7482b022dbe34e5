"""A rectangle of cells, before anything is known of what they mean."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from labkit import limits
from labkit.errors import Refusal
from labkit.quantities import numbers, units

_DATE_OR_TIME = re.compile(r"\d+[-/:]\d+[-/:\d., T]*")


@dataclass(frozen=True)
class Line:
    number: int
    cells: tuple[str, ...]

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
    """

    lines: tuple[Line, ...]
    sheet: str = ""
    separator: str = ""
    decimal_mark: str = ""
    percent_formats: bool = False
    hidden: bool = False

    def __post_init__(self) -> None:
        check_shape(len(self.lines), max((len(line.cells) for line in self.lines), default=0))

    def transposed(self) -> "Grid":
        width = max((len(line.cells) for line in self.lines), default=0)
        kept = [line.cells for line in self.lines if is_data(line.cells)]
        wide = [cells + ("",) * (width - len(cells)) for cells in kept] if len(kept) <= limits.COLUMNS else []
        columns = zip(*wide, strict=True)
        return replace(self, lines=tuple(Line(i, cells) for i, cells in enumerate(columns, 1)), separator="")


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


def is_words(cell: str) -> bool:
    return not (numbers.is_blank(cell) or is_number(cell) or _DATE_OR_TIME.fullmatch(cell[:40]))


def is_data(cells: Sequence[str]) -> bool:
    """Whether a line looks like readings rather than like a title, a header or a note."""
    count = sum(map(is_number, cells))
    if count < 2 or (cells[0].startswith("#") and not re.match(r"#(\d+|[A-Z/0]+[!?]|N/A)$", cells[0])):
        return False
    words = list(filter(is_words, cells))
    # Many words beside the numbers are a logger's flags, unless they carry units as headings do.
    return 2 * count >= len(words) or (count > 2 and sum(word.endswith(("]", ")")) for word in words) < 2)
