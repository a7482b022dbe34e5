"""Columns that may be a reading taken again, such as a second timing, on a rig whose form has columns for those."""

from collections.abc import Iterable, Mapping

from labkit.quantities import units
from labkit.quantities.quantity import Quantity
from labkit.readings.files.grid import is_number
from labkit.readings.files.headers import Heading
from labkit.readings.layout import Layout


def unread(layout: Layout, names: Iterable[str]) -> list[Quantity]:
    """The form's repeated readings that are not among these."""
    read = set(names)
    return [quantity for quantity in layout.entered if quantity.repeats and quantity.name not in read]


def options(
    headings: list[Heading], cells: list[list[str]], chosen: Mapping[int, Quantity | None], layout: Layout
) -> dict[int, list[Quantity]]:
    """An unsettled column of numbers may be one by its unit, its symbol, or its place under a merged heading."""
    free = unread(layout, (quantity.name for quantity in chosen.values() if quantity))
    found: dict[int, list[Quantity]] = {}
    for index, heading in enumerate(headings if free else []):
        if index in chosen or heading.other or not any(map(is_number, cells[index])):
            continue
        if heading.unit:
            found[index] = [quantity for quantity in free if units.find(heading.unit, quantity.dimension)]
        elif heading.named or heading.hinted:
            found[index] = [quantity for quantity in free if quantity in (*heading.named, *heading.hinted)]
        else:
            before = chosen.get(index - 1)
            found[index] = found.get(index - 1) or [q for q in free if before and q.repeats in (before, before.repeats)]
    return {index: quantities for index, quantities in found.items() if quantities}
