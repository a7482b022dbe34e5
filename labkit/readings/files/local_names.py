"""Headings whose meaning depends on the rig's meters: beside a band brake, "Load" is the tight side's force."""

from dataclasses import replace
from functools import cache

from labkit.quantities import units
from labkit.quantities.quantity import Quantity
from labkit.readings.files import headers
from labkit.readings.files.headers import Heading
from labkit.readings.layout import Layout


def on_this_rig(headings: list[Heading], layout: Layout) -> list[Heading]:
    """A local name counts only if the form has that column, and no other heading stands for it."""
    headings = [_without_absent_meters(heading, layout) for heading in headings]
    found = {quantity for heading in headings for quantity in heading.named or heading.hinted}
    wanted = {_by_local_names(q): q for q in layout.on_the_rig if q.local_names and q not in found}
    return [_locally(heading, wanted, layout) for heading in headings] if wanted else headings


def on_other_rigs(heading: Heading, layout: Layout) -> list[Quantity]:
    """What a heading with a unit would be on a rig with another meter: the first answers to a question about it."""
    others = {_by_local_names(q): q for q in layout.accepted if q.local_names and not q.special}
    local = headers.read(heading.text, tuple(others))
    return [others[quantity] for quantity in local.named] if headers.is_unit(local.unit) else []


def _without_absent_meters(heading: Heading, layout: Layout) -> Heading:
    """On a rig without hanging masses, "Mass" is what the balance shows."""

    def is_absent(quantity: Quantity) -> bool:
        return quantity.special and bool(quantity.local_names) and quantity not in layout.on_the_rig

    if not any(map(is_absent, (*heading.named, *heading.hinted, *heading.possible))):
        return heading
    return headers.read(heading.text, tuple(q for q in layout.quantities.values() if not is_absent(q)))


def _locally(heading: Heading, wanted: dict[Quantity, Quantity], layout: Layout) -> Heading:
    local = headers.read(heading.text, tuple(wanted))
    if not (local.named or heading.named or heading.hinted or heading.other):
        # Where weights are hung, nothing else is read in their unit.
        weights = tuple(q for q in wanted.values() if q.dimension == "mass" and units.find(heading.unit, "mass"))
        return replace(heading, possible=weights or heading.possible)
    rivals = tuple(q for q in heading.named or heading.hinted if q in (*layout.on_the_rig, *layout.series))
    if not local.named or (rivals and heading.named) or (heading.unit and heading.unit != local.unit):
        return heading
    if local.unit and not headers.is_unit(local.unit):
        return heading
    meant = tuple(wanted[quantity] for quantity in local.named)
    return replace(local, named=(), hinted=(*meant, *rivals)) if rivals else replace(local, named=meant)


@cache
def _by_local_names(quantity: Quantity) -> Quantity:
    return replace(quantity, aliases=quantity.local_names, hints="")
