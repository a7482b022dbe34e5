"""Finding the tables in a grid: their headers, their rows, and the lines that stand around them."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from statistics import fmean

from labkit import limits
from labkit.errors import Refusal
from labkit.quantities import numbers
from labkit.quantities.quantity import LABEL, Quantity
from labkit.readings.files import header_rows, headers
from labkit.readings.files.grid import Grid, Line, is_data, is_number, is_words

_SUMMARY = re.compile(
    r"((valor|valores|standard|instrument) )?(sum|suma|mean|average|avg|promedio|median|mediana|std|stdev|sd|"
    r"deviation|desv|desviacion|accuracy|precision|resolution|resolucion|uncertainty|incertidumbre|range|rango|"
    r"gain|offset|ganancia|apreciacion|tolerance|tolerancia)e?s?( \w+){0,2}|valor(es)? m(edi|axim|inim)os?"
)
# These also name a valve's position or a speed.
_PERHAPS_SUMMARY = re.compile(r"(total|totales|media|medias|max|maximum|maximo|min|minimum|minimo|error)( \w+)?")
_BEGUN_AS_NUMBER = re.compile(r"[-−+]?[.,]?\d")


@dataclass
class Block:
    """One table. ``labels`` gives, by the index of a row, the lines of text that come just before it."""

    grid: Grid
    headings: tuple[headers.Heading, ...]
    rows: list[Line] = field(default_factory=list)
    labels: dict[int, list[str]] = field(default_factory=dict)
    skipped: list[Line] = field(default_factory=list)

    @property
    def score(self) -> int:
        return header_rows.score(self.headings)

    @property
    def remarks(self) -> list[str]:
        return [text for texts in self.labels.values() for text in texts]


def find(grid: Grid, quantities: tuple[Quantity, ...]) -> list[Block]:
    """The grid's tables in order. A header that is repeated continues its table."""
    blocks = _find(grid, quantities)
    if max((block.score for block in blocks), default=0) < 4:
        transposed = _find(grid.transposed(), quantities)
        if max((block.score for block in transposed), default=0) >= 6:
            return transposed
    return blocks


def without_header(grid: Grid, quantities: tuple[Quantity, ...]) -> list[Block]:
    """What a grid holds if it has no table: rows of bare numbers, or a list such as ``Barometer: 731 mmHg``."""
    lines = [line for line in grid.lines if line.filled]
    if widths := [len(line.cells) for line in lines if is_data(line.cells)]:
        block = Block(grid, (headers.Heading(""),) * max(widths))
        _add(lines, block)
        return [block] if block.rows else []
    cells = [part.strip() for line in lines[:50] for cell in line.cells for part in re.split("[:=]", cell) if part]
    headings, values = [], []
    for name, value, after in zip(cells, cells[1:], [*cells[2:], ""], strict=False):
        if is_number(value):
            if is_number(name):
                return []
            headings.append(headers.read(f"{name} [{after}]" if headers.is_unit(after) else name, quantities))
            values.append(value)
    if not any(heading.named for heading in headings):
        return []
    return [Block(grid, tuple(headings), [Line(lines[0].number, tuple(values))])]


def _find(grid: Grid, quantities: tuple[Quantity, ...]) -> list[Block]:
    blocks: dict[tuple[str, ...], Block] = {}
    current: Block | None = None
    waiting: list[Line] = []
    names: list[Line] = []
    for line in grid.lines:
        if all(numbers.is_blank(cell) or not cell.strip("=-_:+") for cell in line.cells):
            continue
        if not is_data(line.cells) and not (current and _is_damaged_row(line, current)):
            waiting.append(line)
            continue
        waiting, header = _header_among(waiting, line, names, grid.separator == " ", quantities)
        if header.headings and _opens_a_table(header.headings, line, current):
            names = [each for each in waiting[header.start : header.end] if not header_rows.is_units_row(each.cells)]
            waiting = _keep_rows(waiting[: header.start], current) + waiting[header.end :]
            current = blocks.setdefault(tuple(h.text for h in header.headings), Block(grid, header.headings))
            check_count(len(blocks))
        if current is None:
            waiting = [*waiting[-100:], line]
            continue
        _add([*waiting, line], current)
        waiting = []
    if current:
        _add(waiting, current)
    return [block for block in blocks.values() if block.rows]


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


def _keep_rows(lines: list[Line], block: Block | None) -> list[Line]:
    """Give a finished table the last of its rows, and return the lines that lead into the next."""
    last = max((i + 1 for i, line in enumerate(lines) if block and _is_row(line, block)), default=0)
    if block:
        _add(lines[:last], block)
    return [Line(line.number, (line.text,)) for line in lines[last:]]


def _add(lines: list[Line], block: Block) -> None:
    for line in lines:
        if _is_row(line, block):
            block.rows.append(line)
            continue
        _refuse_unsplit(line, block)
        block.labels.setdefault(len(block.rows), []).append(line.text)
        if sum(map(is_number, line.cells)) > 1 and not line.cells[0].startswith("#"):
            block.skipped.append(line)


def _refuse_unsplit(line: Line, block: Block) -> None:
    parts = re.split(r"[,;|\s]+", line.text)
    if len(line.filled) == 1 and len(parts) >= max(len(_measured_cells(line, block)), 3) and all(map(is_number, parts)):
        raise Refusal(
            "Line {line} holds readings with another separator than the rest. Use one separator throughout.",
            line=line.number,
        )


def _measured_cells(line: Line, block: Block) -> list[str]:
    """The line's cells under headings that have a unit or name a measurement."""
    cells = line.cells + ("",) * len(block.headings)
    found = [
        cell
        for cell, heading in zip(cells, block.headings, strict=False)
        if any(q.dimension != LABEL for q in heading.named + heading.hinted) or heading.unit.strip("-")
    ]
    return found or list(cells[: len(block.headings)])


def _is_row(line: Line, block: Block) -> bool:
    """A reading, whole or partial, as opposed to a note, a series label or a row of means."""
    filled = line.filled
    if filled[0].startswith("#") and line.cells[0] and not re.match(r"#(\d+$|[A-Z/0]+[!?]?$|#)", filled[0]):
        return False
    if _is_summary(line, block) or _numbers_the_columns(line, block) or _is_unlabelled_mean(line, block):
        return False
    measured = _measured_cells(line, block)
    count = sum(map(is_number, measured))
    if len(filled) == 1:
        return count == 1 and numbers.scan(filled[0]) is not None
    if (
        is_words(filled[0])
        and count > 1
        and len({cell for cell in measured if cell[:1].isalpha() and is_words(cell)}) > 1
    ):
        return False
    if 2 * count >= len(measured) and (count > 1 or not any(map(is_words, filled))):
        return True
    return _is_damaged_row(line, block) or (count > 0 and not any(map(is_words, [filled[0], *measured])))


def _is_summary(line: Line, block: Block) -> bool:
    """A row of means, limits or accuracies. In a column of words, "max" is one more of them."""
    column = next(index for index, cell in enumerate(line.cells) if cell)
    if is_number(line.cells[column]):
        return False
    said = " ".join(headers.words(line.cells[column][:40]))
    if not _PERHAPS_SUMMARY.fullmatch(said):
        return bool(_SUMMARY.fullmatch(said))
    above = [row.cells[column] for row in block.rows[-5:] if column < len(row.cells)]
    if not any(map(is_words, above)):
        return bool(block.rows)
    return said.startswith("total") and len(block.rows) > 2 and _summarises(line, block, sum)


def _summarises(line: Line, block: Block, summary: Callable[[list[float]], float]) -> bool:
    """Whether each of three values or more is that summary of its column."""
    matches = []
    for own, *above in zip(*(_measured_cells(row, block) for row in (line, *block.rows)), strict=True):
        values = [written.value for written in map(numbers.scan, above) if written]
        if (value := numbers.scan(own)) and len(set(values)) > 1:
            matches.append(abs(value.value - summary(values)) <= 0.025 * (max(values) - min(values)))
    return len(matches) > 2 and all(matches)


def _numbers_the_columns(line: Line, block: Block) -> bool:
    count = len(line.filled)
    return not block.rows and count > 3 and line.filled == tuple(str(i + 1) for i in range(count))


def _is_unlabelled_mean(line: Line, block: Block) -> bool:
    """Below numbered points, a row without a number in which each value is its column's mean."""
    if line.cells[0] or not 3 <= len(block.rows) <= 100 or not all(row.cells[0] for row in block.rows):
        return False
    return _summarises(line, block, fmean)


def _is_damaged_row(line: Line, block: Block) -> bool:
    """A full row of cells that are mostly not numbers but were meant to be; it must be refused, not passed over."""
    if line.cells[0].startswith("#") and not numbers.is_failed_formula(line.cells[0]):
        return False
    measured = _measured_cells(line, block)
    begun = sum(
        numbers.is_failed_formula(cell) or (bool(_BEGUN_AS_NUMBER.match(cell)) and not headers.is_unit(cell))
        for cell in measured
    )
    # A logger writes one word, such as OVER, in every channel that has failed.
    failed = len(measured) > 2 and all(measured) and len(set(filter(is_words, measured))) == 1
    return (failed and any(map(is_number, line.cells))) or (begun >= 2 and 2 * begun > len(measured))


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
