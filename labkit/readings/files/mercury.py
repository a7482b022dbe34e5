"""Headings that speak of mercury, whose millimetres must never be read as millimetres of water."""

import re
from collections.abc import Mapping
from dataclasses import replace

from labkit.quantities import units
from labkit.quantities.glossary import METER_PRESSURE
from labkit.quantities.quantity import Quantity
from labkit.readings.files import headers
from labkit.readings.files.headers import Heading
from labkit.readings.layout import Layout

_IN_UNIT = re.compile(r"(?i)(?<![a-z])(mm|cm|m|in)[\s.]*(?:de |of )?(?:hg|mercurio|mercury)(?![a-z])")
_IN_NAME = re.compile(r"(?i)(?:\b(?:de|of) )?(?<![a-z])(?:mercurio|mercury|hg)(?![a-z])")
_WATER = re.compile(r"(?i)(?:\b(?:de|of) )?(?<![a-z])(?:agua|water|h2o|h₂o)(?![a-z])(?=.*[\[(/])")


def settled(headings: list[Heading], layout: Layout, settings: Mapping[str, str]) -> list[Heading]:
    """Each heading as a column of mercury, or as a meter's pressure in a unit of mercury, if it is either."""
    if not any(q.mercury_of or q is METER_PRESSURE for q in layout.quantities.values()):
        return headings
    read = [_of_mercury(heading, layout, settings) for heading in headings]
    twins = {twin for heading in read for column in heading.named for twin in column.mercury_of}
    return [_of_water(heading, layout, twins) for heading in read]


def _of_mercury(heading: Heading, layout: Layout, settings: Mapping[str, str]) -> Heading:
    bare = _IN_NAME.sub(" ", _IN_UNIT.sub(r"\1", heading.text))
    if bare == heading.text:
        return heading
    bare = re.sub(r",\s+(?=in |en |[\[(])", " ", bare)
    # "Hg (mm)" says no more than "Δh (mmHg)".
    plain = headers.read(f"dh {bare}" if bare.lstrip()[:1] in "[(" else bare, tuple(layout.quantities.values()))
    if not (unit := units.find(plain.unit, "mercury_column")):
        return heading
    meant = set(plain.named or plain.hinted or plain.possible)
    columns = [q for q in layout.quantities.values() if meant & {q, *q.mercury_of} and q.mercury_of]
    if columns and (columns[0] in layout.on_the_rig or not _is_a_gauge(heading, columns[0].mercury_of, settings)):
        return Heading(heading.text, named=(columns[0],), unit=unit.symbol)
    if METER_PRESSURE in meant and not (heading.named or heading.hinted):
        return replace(plain, text=heading.text, unit=f"{unit.symbol}Hg")
    return heading


def _is_a_gauge(heading: Heading, gauges: tuple[Quantity, ...], settings: Mapping[str, str]) -> bool:
    """Only its unit is of mercury, and the rig has a gauge in it or the column has labkit's own name for one."""
    if _IN_NAME.search(_IN_UNIT.sub(" ", heading.text)):
        return False
    own_name = any(heading.text.startswith(quantity.name) for quantity in heading.named)
    return own_name or any("hg" in settings.get(f"instruments.{q.name}.unit", "").lower() for q in gauges)


def _of_water(heading: Heading, layout: Layout, twins: set[Quantity]) -> Heading:
    """Beside a mercury manometer stands the water one, although the table would not be said to lack it."""
    if heading.named or not twins:
        return heading
    plain = headers.read(_WATER.sub(" ", heading.text), tuple(layout.quantities.values()))
    meant = [quantity for quantity in plain.named or plain.hinted or plain.possible if quantity in twins]
    return Heading(heading.text, named=(meant[0],), unit=plain.unit) if meant and plain.unit else heading
