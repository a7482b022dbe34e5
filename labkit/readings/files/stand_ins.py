"""Columns that are usually worked out, and that are read only where a file gives them in place of the readings."""

from dataclasses import replace

from labkit.quantities import numbers, units
from labkit.readings.files import headers
from labkit.readings.files.headers import Heading
from labkit.readings.layout import Layout


def settled(headings: list[Heading], cells: list[list[str]], layout: Layout) -> list[Heading]:
    """Beside the raw readings they stay text. In their place, one without a unit gets the one that its size shows."""
    if not layout.instead:
        return headings
    if _are_wanted(headings, layout):
        return [_with_unit(heading, column, layout) for heading, column in zip(headings, cells, strict=True)]
    others = tuple(quantity for quantity in layout.quantities.values() if quantity not in layout.instead)
    return [
        headers.read(heading.text, others)
        if any(quantity in layout.instead for quantity in (*heading.named, *heading.hinted, *heading.possible))
        else heading
        for heading in headings
    ]


def _are_wanted(headings: list[Heading], layout: Layout) -> bool:
    meant = {quantity for heading in headings for quantity in heading.named or heading.hinted}
    if any(quantity in layout.entered for quantity in layout.instead):
        return True
    read = {quantity.name for quantity in meant if quantity not in layout.instead}
    given = [quantity for quantity in layout.instead if quantity in meant]
    no_readings = all(quantity.name not in read for quantity in layout.entered if quantity.accuracy)
    if no_readings:
        return len(given) >= len(layout.instead) - 1
    # A column that is not understood may be the reading that is lacking, and is asked about first.
    unknown = [heading.unit for heading in headings if not (heading.named or heading.hinted)]
    lacking = layout.lacking(read)
    in_doubt = any(units.find(unit, quantity.dimension) for unit in unknown for quantity in lacking)
    return bool(lacking) and len(given) == len(layout.instead) and not in_doubt


def _with_unit(heading: Heading, cells: list[str], layout: Layout) -> Heading:
    in_degrees = any(quantity.dimension == "angle" for quantity in heading.named)
    if in_degrees and not heading.unit and {"angle", "angulo"} & set(headers.words(heading.text)):
        return replace(heading, unit="deg")
    if len(heading.named) != 1 or heading.named[0] not in layout.instead or heading.unit not in ("", "-"):
        return heading
    sizes = sorted(abs(written.value) for written in map(numbers.scan, cells) if written)
    usual = sizes[3 * (len(sizes) - 1) // 4] if sizes else 0.0
    fitting = (unit for unit, (low, high) in layout.instead[heading.named[0]].items() if low <= usual <= high)
    return replace(heading, unit=next(fitting, heading.unit))
