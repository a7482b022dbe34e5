"""Turning a table found in a file into a sheet of a given layout."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from labkit import limits
from labkit.errors import Refusal
from labkit.quantities import numbers
from labkit.quantities.rig import decimal_mark
from labkit.readings.files import columns as column_reader, headers, row_lengths, series_titles
from labkit.readings.files.block import Block
from labkit.readings.files.grid import Line
from labkit.readings.files.questions import asking
from labkit.readings.files.series_titles import RIG_LINE, SIMULATED
from labkit.readings.layout import Layout
from labkit.readings.parse import measured_columns, numbered_heading, pinned
from labkit.readings.sheet import Column, Row, Sheet
from labkit.text import quoted, say, with_aside

EXCLUDED = "excluded"
_NO = {"", "no", "n", "0", "false", "falso", "-"}


@dataclass(frozen=True)
class FoundTable:
    """A sheet, with the line of the file that each row came from, and notes on what was inferred.

    ``titles`` are the lines around the rows that went into the sheet, such as the names of its series.
    """

    layout: Layout
    sheet: Sheet
    lines: tuple[int, ...]
    tab: str
    notes: tuple[str, ...] = ()
    titles: tuple[Line, ...] = ()

    @property
    def names(self) -> set[str]:
        return {column.quantity for column in self.sheet.columns if column.quantity}

    @cached_property
    def lacking(self) -> int:
        """How many more quantities its layout needs."""
        return len(self.layout.lacking(self.names))


def build(block: Block, layout: Layout, settings: Mapping[str, str], source: str) -> FoundTable:
    if len(block.rows) > limits.ROWS:
        raise Refusal("The table is past the limit of {limit} rows. Keep only the steady points.", limit=limits.ROWS)
    width = max(len(block.headings), *(len(row.cells) for row in block.rows))
    cells = [block.column(i) for i in range(width)]
    texts = [heading.text for heading in block.headings] + [""] * (width - len(block.headings))
    used = [i for i in range(width) if texts[i] or any(cells[i])]
    flags = next((i for i in used if texts[i].lower() in (EXCLUDED, "excluido")), None)
    used = [i for i in used if i != flags]
    quantities = tuple(layout.quantities.values())
    headings = [headers.read(texts[i][:200] or numbered_heading(i), quantities) for i in used]
    kept = [cells[i] for i in used]
    columns = column_reader.decide(headings, kept, layout, settings)
    if block.grid.separator:
        row_lengths.check(block, {i for i, column in zip(used, columns, strict=True) if column.unit})
    if block.grid.percent_formats:
        mapping = column_reader.mapping_in(settings)
        stated = column_reader.keys_for([column.heading for column in columns], mapping)
        for index, column in enumerate(columns):
            if index not in stated or "[" not in mapping[stated[index]]:
                columns[index] = _queried_if_fractions(column, kept[index])
    titled = series_titles.columns(block, layout, columns, settings)
    columns, kept = [each.column for each in titled] + columns, [each.cells for each in titled] + kept
    if max((len(cell) for column in kept for cell in column), default=0) > limits.CELL_CHARACTERS:
        raise Refusal("A cell is past the limit of {limit} characters.", limit=limits.CELL_CHARACTERS)
    excluded = [flags is not None and cells[flags][i].lower() not in _NO for i in range(len(block.rows))]
    rows = tuple(Row(tuple(column[i] for column in kept), flag) for i, flag in enumerate(excluded))
    sheet = _with_remarks(Sheet(tuple(columns), rows, source), [text[:300] for text in block.remarks[:50]])
    mark = block.grid.decimal_mark or decimal_mark(settings.get("file.decimal_mark", ""))
    settled, lines = pinned(sheet, layout, mark), tuple(row.number for row in block.rows)
    if any(isinstance(cell, numbers.Stored) for column in kept for cell in column):
        _refuse_unsettled(settled, layout, lines)
        settled = replace(settled, rows=tuple(replace(row, cells=tuple(map(str, row.cells))) for row in settled.rows))
    titles = [line for each in titled for line in each.used]
    titles += [line for line in block.labels.get(0, []) if sheet.simulated and line.text.startswith("#")]
    notes = () if mark else _thousands_notes(sheet, settled)
    return FoundTable(layout, settled, lines, block.grid.sheet, notes, tuple(titles))


def _with_remarks(sheet: Sheet, remarks: list[str]) -> Sheet:
    """Only simulated readings may bring their rig. Beside measured ones, a comment never changes a result."""
    if not any(map(SIMULATED.match, remarks)):
        return replace(sheet, remarks=tuple(remarks))
    rig = {line[1]: line[2] for line in map(RIG_LINE.fullmatch, remarks) if line}
    others = tuple(text for text in remarks if not RIG_LINE.fullmatch(text))
    return replace(sheet, simulated=True, remarks=others, rig=tuple(rig.items()))


def _refuse_unsettled(sheet: Sheet, layout: Layout, lines: tuple[int, ...]) -> None:
    """Once stored numbers are text too, their decimal points would pass for evidence about a typed 1.450."""
    for index, (*_, cells) in measured_columns(sheet, layout).items():
        for row, cell in enumerate(cells):
            if (written := numbers.scan(cell)) and written.grouped is not None:
                raise Refusal(
                    "Row {row} (line {line}), column {column}: {reason}",
                    row=row + 1,
                    line=lines[row],
                    column=quoted(sheet.columns[index].heading),
                    reason=numbers.two_ways(cell, written),
                )


def _thousands_notes(written: Sheet, settled: Sheet) -> tuple[str, ...]:
    notes = []
    for index, column in enumerate(written.columns):
        pairs = zip(written.cells(index), settled.cells(index), strict=True)
        if pair := next(((old, new) for old, new in pairs if old != new and new.lstrip("-").isdigit()), None):
            note = say(
                "In the column {heading}, {cell} was read as {value}, since the file's other numbers have another "
                "decimal mark.",
                heading=quoted(column.heading),
                cell=quoted(pair[0]),
                value=pair[1],
            )
            notes.append(with_aside(note, say("If that is wrong, set file.decimal_mark.")))
    return tuple(notes)


def _queried_if_fractions(column: Column, cells: list[str]) -> Column:
    values = [abs(written.value) for written in map(numbers.scan, cells) if written]
    if column.unit != "%" or not values or not 0 < max(values) <= 1:
        return column
    question = say(
        "The column {heading} is in per cent, but no value exceeds 1: the workbook may store 50 % as 0.5. "
        "Its unit could be: %, fraction.",
        heading=quoted(column.heading),
    )
    answers = (f"{column.quantity} [{unit}]" for unit in ("fraction", "%"))
    return Column(heading=column.heading, doubt=asking(question, answers))
