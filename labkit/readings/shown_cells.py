"""A sheet's cells as a course shows them: with its decimal mark, and with labkit's own words in its language."""

from collections.abc import Collection, Iterator

from labkit.quantities.quantity import Quantity
from labkit.readings import decimal_cells
from labkit.readings.decimal_cells import Place, with_texts
from labkit.readings.layout import Layout
from labkit.readings.sheet import Sheet


def displayed(sheet: Sheet, layout: Layout) -> Sheet:
    words = {
        (row, column): word
        for column, quantity in _worded_columns(sheet, layout)
        for row, cell in enumerate(sheet.cells(column))
        if (word := quantity.worded(cell)) != cell
    }
    sheet = decimal_cells.displayed(sheet, layout)
    return with_texts(sheet, words) if words else sheet


def as_meant(sheet: Sheet, layout: Layout, typed: Collection[Place]) -> Sheet:
    """A word that is typed as another cell of its column is shown is stored as that one, and so joins its series."""
    words: dict[Place, str] = {}
    for column, quantity in _worded_columns(sheet, layout):
        cells = dict(enumerate(sheet.cells(column)))
        stored = {quantity.worded(word): str(word) for word in quantity.words if word in cells.values()}
        words |= {
            (row, column): stored[cell] for row, cell in cells.items() if (row, column) in typed and cell in stored
        }
    return decimal_cells.as_meant(with_texts(sheet, words) if words else sheet, layout, typed)


def _worded_columns(sheet: Sheet, layout: Layout) -> Iterator[tuple[int, Quantity]]:
    for index, column in enumerate(sheet.columns):
        if (quantity := layout.quantities.get(column.quantity)) and quantity.words:
            yield index, quantity
