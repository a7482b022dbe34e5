"""Finding the upright tables in a grid: their headers, their rows, and the lines that stand around them."""

import re
from dataclasses import replace

from labkit import limits
from labkit.errors import Refusal
from labkit.quantities.quantity import Quantity
from labkit.readings.files import header_rows, headers, rows
from labkit.readings.files.block import Block
from labkit.readings.files.grid import Grid, Line, is_data, is_number, is_reading, is_words


def find(grid: Grid, quantities: tuple[Quantity, ...]) -> list[Block]:
    """A block for each header, in order. Whether one goes on with another is decided later."""
    blocks: list[Block] = []
    waiting: list[Line] = []
    names: list[Line] = []
    different: set[tuple[headers.Heading, ...]] = set()
    as_written = {line.number: line for line in grid.lines}
    for line in (line for line in grid.lines if not line.is_blank):
        current = blocks[-1] if blocks else None
        if not is_data(line.cells) and not (current and rows.is_damaged(line, current)):
            waiting.append(line)
            continue
        lines, header = _header_among(waiting, line, names, grid.separator == " ", quantities)
        if header.headings and _opens_a_table(header.headings, line, current):
            own = lines[header.start : header.end]
            names = [each for each in own if not header_rows.is_units_row(each.cells)]
            units = [each for each in lines[max(header.start - 1, 0) :] if header_rows.is_units_row(each.cells)]
            numbers = sorted({each.number for each in own + units})
            block = Block(grid, header.headings, header=[as_written[number] for number in numbers])
            start = lines[header.start].number if lines[header.start].number >= waiting[0].number else numbers[-1]
            above = [each for each in waiting if each.number < start and each.number not in numbers]
            if titles := _close(above, current) if current else _without_heading(above, grid, blocks):
                block.labels[0] = titles
            waiting = [each for each in waiting if each.number > start and each.number not in numbers]
            blocks.append(current := block)
            different.add(header.headings)
            check_count(len(different))
        if current is None:
            waiting = [*waiting[-100:], line]
            continue
        rows.add([*waiting, line], current, more=True)
        waiting = []
    if blocks:
        rows.add(waiting, blocks[-1], more=False)
    return [block for block in blocks if block.rows]


def without_header(grid: Grid, quantities: tuple[Quantity, ...]) -> list[Block]:
    """What a grid holds if it has no table: rows of bare numbers, or a list such as ``Barometer: 731 mmHg``."""
    lines = [line for line in grid.lines if not line.is_blank]
    if widths := [len(line.cells) for line in lines if is_data(line.cells)]:
        block = Block(grid, (headers.Heading(""),) * max(widths))
        rows.add(lines, block, more=False)
        return [block] if block.rows else []
    parts = [
        (part.strip(), place)
        for line in lines[:50]
        for cell, place in zip(line.cells, line.places, strict=True)
        for part in re.split("[:=]", cell)
        if part
    ]
    headings, values, names = [], [], []
    for name, value, after in zip(parts, parts[1:], [*parts[2:], ("", (0, 0))], strict=False):
        if is_reading(value[0]):
            if is_number(name[0]):
                return []
            with_unit = headers.is_unit(after[0])
            headings.append(headers.read(f"{name[0]} [{after[0]}]" if with_unit else name[0], quantities))
            values.append(value)
            names += [name, after] if with_unit else [name]
    if not any(heading.named for heading in headings):
        return []
    row, header = (Line(lines[0].number, *zip(*cells, strict=True)) for cells in (values, names))
    return [Block(grid, tuple(headings), [row], [header])]


def lone_column(grid: Grid, quantities: tuple[Quantity, ...]) -> list[Block]:
    """A table of one column, which is not otherwise taken for readings: a heading, and single cells below it."""
    lines = [line for line in grid.lines if line.filled]
    start = next((i for i, line in enumerate(lines) if len(line.filled) == 1 and is_reading(line.filled[0])), 0)
    if not start or any(is_data(line.cells) for line in lines):
        return []
    header = lines[max(start - 2, 0) if headers.is_unit(lines[start - 1].text) else start - 1 : start]
    heading = headers.read(" ".join(line.text for line in header)[:200], quantities)
    if not (heading.named or (heading.unit and (heading.hinted or heading.possible or heading.other))):
        return []
    column = lines[start].cells.index(lines[start].filled[0])
    block = Block(grid, (heading,), header=header, labels={0: lines[: start - len(header)]})
    for line in lines[start:]:
        cell = line.part(column, column + 1)
        if cell.filled and (cell.text[0].isdigit() or not is_words(cell.text) or len(cell.text.split()) == 1):
            block.rows.append(cell)
        else:
            block.labels.setdefault(len(block.rows), []).append(line)
    return [block]


def check_count(tables: int) -> None:
    if tables > limits.TABLES:
        raise Refusal(
            "The file is past the limit of {limit} different tables. Save only the readings in a new file.",
            limit=limits.TABLES,
        )


def _header_among(
    lines: list[Line], first: Line, names: list[Line], spaced: bool, quantities: tuple[Quantity, ...]
) -> tuple[list[Line], header_rows.Header]:
    """The lines above a row, and the header among them. A row of units alone takes the last header's ``names``."""
    if not lines or is_data(lines[-1].cells):
        return lines, header_rows.Header()
    far, near = lines[: -header_rows.SEARCHED_LINES], lines[-header_rows.SEARCHED_LINES :]
    if spaced:
        near = [header_rows.regrouped(line, len(first.cells), quantities) for line in near]
    lines = far + near
    if names and all(2 * len(line.filled) < sum(map(is_number, first.cells)) for line in near):
        return lines, header_rows.Header()
    header = header_rows.best(lines, first, quantities)
    if header_rows.is_units_row(lines[-1].cells) and header_rows.score(header.headings) < 4:
        with_names = [*lines[:-1], *names, lines[-1]]
        renewed = header_rows.best(with_names, first, quantities)
        if header_rows.score(renewed.headings) >= 4:
            return with_names, renewed
    return lines, header


def _close(lines: list[Line], block: Block) -> list[Line]:
    """Give a finished table the last of its rows, and return the lines that lead into the next."""
    last = max((i + 1 for i, line in enumerate(lines) if rows.is_row(line, block)), default=0)
    rows.add(lines[:last], block, more=False)
    return lines[last:]


def _without_heading(lines: list[Line], grid: Grid, blocks: list[Block]) -> list[Line]:
    """Rows of bare numbers above the first header are a table too. Returns the lines after them."""
    bare = [i for i, line in enumerate(lines) if is_data(line.cells) and not any(map(is_words, line.cells))]
    if len(bare) < 3:
        return lines
    blocks += without_header(replace(grid, lines=tuple(lines[: bare[-1] + 1])), ())
    return lines[bare[-1] + 1 :]


def _is_prose(headings: tuple[headers.Heading, ...], first: Line, current: Block) -> bool:
    """Split at its spaces, any sentence between two rows of one shape looks like a header without units."""
    if current.grid.separator != " " or current.score < 4 or not current.rows:
        return False
    known = sum(bool(heading.named or heading.hinted or heading.unit) for heading in headings)
    shapes = {sum(map(is_number, line.cells)) for line in (first, current.rows[-1])}
    return len(shapes) == 1 and sum(bool(h.unit) for h in headings) < 2 and 4 * known < 3 * len(headings)


def _opens_a_table(headings: tuple[headers.Heading, ...], first: Line, current: Block | None) -> bool:
    if current and _is_prose(headings, first, current):
        return False
    if current is None or header_rows.score(headings) >= 4:
        return True
    # Words above every number head some other table; a note with a comma in it does not.
    texts = [heading.text for heading in headings] + [""] * len(first.cells)
    covered = all(text for text, cell in zip(texts, first.cells, strict=False) if is_number(cell))
    return covered and not any(map(is_number, texts))
