"""From a sheet's text to numbers, cell by cell, so that one bad cell does not stop the rest."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from labkit.arrays import Array, Mask
from labkit.quantities import numbers, units
from labkit.quantities.quantity import LABEL, Quantity
from labkit.readings.layout import Layout
from labkit.readings.sheet import Column, Row, Sheet
from labkit.text import quoted, say

# The place among a sheet's columns of a reading that the rig holds constant.
FIXED = -2


@dataclass(frozen=True, eq=False)
class Channel:
    """One column of numbers, still in the unit in which they were read. ``scatter`` is NaN where a row has none."""

    column: int
    quantity: Quantity
    unit: units.Unit
    values: Array
    scatter: Array | None = None


@dataclass(frozen=True, eq=False)
class Parsed:
    """``problems`` holds the reason for each unreadable (row, column); ``texts`` the columns of words.

    The ``fixed`` channels come from the rig, and have a value wherever the sheet has none.
    """

    size: int
    channels: tuple[Channel, ...]
    texts: dict[str, list[str]]
    included: Mask
    problems: dict[tuple[int, int], str]
    fixed: tuple[Channel, ...] = ()


def parse(sheet: Sheet, layout: Layout) -> Parsed:
    rows = list(sheet.rows)
    while rows and rows[-1].is_empty:
        rows.pop()
    unwritten = not rows and layout.is_held_whole
    if unwritten:
        rows = [Row(("",) * len(sheet.columns))]
    sheet = replace(sheet, rows=tuple(rows))
    measured = measured_columns(sheet, layout)
    marks = numbers.marks_shown(cell for *_, cells in measured.values() for cell in cells)
    filled = np.array([unwritten or not row.is_empty for row in rows], dtype=bool)
    streamed = any(row.scatter for row in rows)
    channels: list[Channel] = []
    problems: dict[tuple[int, int], str] = {}
    for index, (quantity, unit, cells) in measured.items():
        read, bad = numbers.read_column(cells, marks)
        values = np.array(read, dtype=float)
        for earlier in (channel for channel in channels if channel.quantity is quantity):
            for row in np.flatnonzero(np.isfinite(values) & np.isfinite(earlier.values)):
                if values[row] or earlier.values[row]:
                    bad[int(row)] = say("This row already has {name} in another column.", name=quoted(quantity.label))
                values[row] = np.nan
        problems |= {(row, index): reason for row, reason in bad.items()}
        scatter = np.array([dict(row.scatter).get(quantity.name, np.nan) for row in rows]) if streamed else None
        channels.append(Channel(index, quantity, unit, values, scatter))
    _carry_series_down(channels, sheet, layout)
    included = filled & np.array([not row.excluded for row in rows], dtype=bool)
    fixed = tuple(_fixed(layout, channels, filled, problems))
    return Parsed(len(rows), tuple(channels), _texts(sheet, layout, set(measured)), included, problems, fixed)


def _fixed(
    layout: Layout, channels: list[Channel], filled: Mask, problems: dict[tuple[int, int], str]
) -> Iterator[Channel]:
    """An unreadable cell is not an empty one, and stays without a value."""
    for quantity, (value, unit) in layout.fixed.items():
        empty = filled.copy()
        for channel in (channel for channel in channels if channel.quantity is quantity):
            empty &= np.isnan(channel.values)
            empty[[row for row, column in problems if column == channel.column]] = False
        if empty.any():
            yield Channel(FIXED, quantity, unit, np.where(empty, value, np.nan))


def measured_columns(sheet: Sheet, layout: Layout) -> dict[int, tuple[Quantity, units.Unit, list[str]]]:
    """The columns that hold numbers, with any repeat of the column's own unit taken off each cell."""
    found = {}
    for index, column in enumerate(sheet.columns):
        quantity = layout.quantities.get(column.quantity)
        if quantity and (unit := units.find(column.unit, quantity.dimension)):
            found[index] = quantity, unit, [_without_unit(cell, unit, quantity) for cell in sheet.cells(index)]
    return found


def pinned(sheet: Sheet, layout: Layout, stated: str = "") -> Sheet:
    """Rewrite each number such as 1,450 that can be settled now, so that later edits cannot change it."""
    measured = measured_columns(sheet, layout)
    marks = numbers.marks_shown(cell for *_, cells in measured.values() for cell in cells)
    changes = {}
    for index, (*_, cells) in measured.items():
        values, bad = numbers.read_column(cells, marks, stated, from_file=True)
        for row, cell in enumerate(cells):
            if row not in bad and (written := numbers.scan(cell)) and written.grouped is not None:
                changes[row, index] = numbers.unambiguous(values[row]).replace(".", written.mark)
    return sheet.with_cells(changes)


def heading_of(column: Column) -> str:
    """A column's heading in labkit's own files."""
    if not column.quantity:
        return column.heading
    return f"{column.quantity} [{column.unit}]" if column.unit else column.quantity


def numbered_heading(index: int) -> str:
    """For a column without a heading. It is a key in rig files and in the JSON, and so is never translated."""
    return f"Column {index + 1}"


def _without_unit(cell: str, unit: units.Unit, quantity: Quantity) -> str:
    if not cell or numbers.scan(cell):
        return cell
    number, suffix = numbers.split_unit(cell)
    return type(cell)(number) if suffix and units.find(suffix, quantity.dimension) == unit else cell


def _carry_series_down(channels: list[Channel], sheet: Sheet, layout: Layout) -> None:
    """People name a series on its first row only."""
    for quantity in layout.series:
        own = [channel for channel in channels if channel.quantity is quantity]
        if not own:
            continue
        for index, row in enumerate(sheet.rows):
            if index and not row.is_empty and not any(row.cells[channel.column].strip() for channel in own):
                above = next((i for i in range(index - 1, -1, -1) if not sheet.rows[i].is_empty), index)
                for channel in own:
                    channel.values[index] = channel.values[above]


def _texts(sheet: Sheet, layout: Layout, measured: set[int]) -> dict[str, list[str]]:
    """The columns of words, under names that are keys in the JSON."""
    texts: dict[str, list[str]] = {}
    for index, column in enumerate(sheet.columns):
        quantity, cells = layout.quantities.get(column.quantity), sheet.cells(index)
        if quantity and quantity.dimension == LABEL and quantity.name not in texts:
            cells = [cell.strip() for cell in cells]
            if quantity in layout.series:
                for row in range(1, len(cells)):
                    cells[row] = cells[row] or cells[row - 1]
            texts[quantity.name] = cells
        elif index not in measured and any(cell.strip() for cell in cells):
            name = heading_of(column) or numbered_heading(index)
            while name in texts or name in layout.quantities:
                name += " (as written)"
            texts[name] = cells
    return texts
