"""Rows with a separator too many or too few, which would move every later value into the wrong column."""

from collections import Counter

from labkit.errors import Refusal
from labkit.quantities import numbers
from labkit.readings.files.block import Block
from labkit.readings.files.grid import Line, is_number
from labkit.text import Translated, say, say_count

_COMPARED_ROWS = 200


def check(block: Block, measured: set[int]) -> None:
    """Let an odd row pass only if it lacks its last cells or has a comma in a note, and its values fit."""
    width, last = len(block.headings), max(measured, default=0)
    usual = Counter(len(row.cells) for row in block.rows).most_common(1)[0][0]
    full = [row for row in block.rows if len(row.cells) > last]
    model = ([row for row in full if len(row.cells) == usual] or full)[:_COMPARED_ROWS]
    ranges = {column: _range(model, column) for column in measured}
    numeric = {index for row in model for index, cell in enumerate(row.cells) if is_number(cell)}

    def shifted(row: Line) -> bool:
        values = ((numbers.scan(cell), ranges.get(index)) for index, cell in enumerate(row.cells))
        return any(own and limits and not limits[0] <= own.value <= limits[1] for own, limits in values)

    def spilt(row: Line) -> bool:
        """The decimals of a number, cut off at its comma, under a heading of words."""
        strays = (cell for index, cell in enumerate(row.cells) if index not in numeric and index not in measured)
        return block.grid.separator == "," and any(cell.isdigit() for cell in strays)

    for row in block.rows:
        size, extra = len(row.cells), row.cells[width:]
        if any(map(is_number, extra)) or (size > usual and spilt(row)) or (extra and size != usual and shifted(row)):
            advice = say(
                "If its numbers have decimal commas or thousands separators, save the file with semicolons or tabs; "
                "otherwise give every column a heading."
            )
            raise _wrong_length(row, width if extra else usual, advice)
        unmarked = size <= last and (block.grid.separator == " " or not full)
        if size < min(width, max(usual, last + 1)) and (unmarked or shifted(row)):
            advice = say("It is not clear what is missing. Mark each empty cell with its separator or a dash.")
            raise _wrong_length(row, width, advice)


def _wrong_length(row: Line, expected: int, advice: str) -> Refusal:
    found = say_count(
        "Line {line} has {count} cell instead of {expected}.",
        "Line {line} has {count} cells instead of {expected}.",
        len(row.cells),
        line=row.number,
        expected=expected,
    )
    return Refusal(Translated(f"{found} {advice}"))


def _range(rows: list[Line], column: int) -> tuple[float, float] | None:
    """Where a value of this column may be expected."""
    known = [written.value for row in rows if (written := numbers.scan(row.cells[column]))]
    if not known:
        return None
    reach = max(max(known) - min(known), 0.1 * max(map(abs, known))) / 2
    return min(known) - reach, max(known) + reach
