"""Settling the columns whose headings leave a choice, by their units and by what the table still needs."""

from collections.abc import Iterable, Mapping

from labkit.quantities import units
from labkit.quantities.quantity import LABEL, Quantity
from labkit.readings.files.headers import Heading
from labkit.readings.files.phrases import TOLD_BY_UNIT
from labkit.readings.layout import Layout


class Elimination:
    """``chosen`` gives the quantity of each column that is settled, or None for text, and grows."""

    def __init__(
        self, headings: list[Heading], chosen: dict[int, Quantity | None], layout: Layout, settings: Mapping[str, str]
    ) -> None:
        self.headings, self.chosen, self.layout, self.settings = headings, chosen, layout, settings
        self._lacking: dict[frozenset[str], list[Quantity]] = {}

    def settle(self, columns: list[int]) -> dict[int, list[Quantity]]:
        """Settle each column that has one meaning left, and return the meanings of those worth a question."""
        columns = list(columns)
        while found := self._next_hinted(columns) or self._next_possible(columns):
            self.chosen[found[0]] = found[1]
            columns.remove(found[0])
        options = {index: self._options(index) for index in columns}
        # "Vapour pressure" is not asked about while a plainer column could be the pressure that is lacking.
        plain = {q for index in columns if not self.headings[index].other for q in options[index]}
        for index in columns:
            if self.headings[index].other:
                options[index] = [q for q in options[index] if q not in plain]
        return {index: found for index, found in options.items() if found}

    def _next_hinted(self, columns: list[int]) -> tuple[int, Quantity] | None:
        meanings = {index: self._meanings(index) for index in columns}
        for index, options in meanings.items():
            if len(options) != 1:
                continue
            quantity, others = options[0], [i for i in columns if i != index]
            if quantity.dimension == "power":
                # Any other power that is still open could be this one.
                rivals = [i for i in others if quantity in self._options(i) and not self.headings[i].other]
            else:
                rivals = [i for i in others if meanings[i] == options]
            has_unit = self.headings[index].unit or self.settings.get(f"instruments.{quantity.name}.unit")
            if has_unit and not rivals:
                return index, quantity
        return None

    def _next_possible(self, columns: list[int]) -> tuple[int, Quantity] | None:
        for index in columns:
            heading, options = self.headings[index], self._possible(index)
            if len(options) != 1:
                continue
            others = (self.headings[i] for i in columns if i != index and options[0] in self._options(i))
            if not any(_is_rival(other, heading, options[0]) for other in others):
                return index, options[0]
        return None

    def _meanings(self, index: int) -> list[Quantity]:
        heading = self.headings[index]
        free = self._free(heading.named or heading.hinted, heading)
        needed = self._needed(free)
        # A name that two instruments share belongs to the one that the table still needs.
        if len(needed) == 1 and (heading.named or needed[0].special):
            return needed
        free = [q for q in free if not q.special or q in needed or q in self.layout.on_the_rig]
        on_rig = [q for q in free if q in self._lacks()]
        return on_rig if heading.unit and len(on_rig) == 1 else free

    def _possible(self, index: int) -> list[Quantity]:
        heading = self.headings[index]
        free = [q for q in self._free(heading.possible, heading) if q not in self.layout.series or q in self._lacks()]
        # A second column of flows is more likely the first in another unit than the flow of another machine.
        taken = {q.dimension for q in self.chosen.values() if q and q not in self.layout.series}
        free = [q for q in free if q.dimension not in TOLD_BY_UNIT or q.dimension not in taken]
        needed = self._needed(free)
        speeds = [q for q in free if q.dimension == "rotation" and q in self.layout.entered]
        return [q for q in needed if q in self._lacks()] or needed or speeds or list(filter(self._is_held, free))

    def _options(self, index: int) -> list[Quantity]:
        """The answers that can work, the likeliest first."""
        heading = self.headings[index]
        options = [q for q in self._meanings(index) if heading.unit or q in self._lacks() or self._is_held(q)]
        if not options and heading.unit.strip("-"):
            by_unit = self._needed(self._free(self.layout.quantities.values(), heading))
            options = list(dict.fromkeys(self._possible(index) + by_unit))
        return sorted(options, key=lambda quantity: quantity not in self._lacks())

    def _is_held(self, quantity: Quantity) -> bool:
        """The table does not lack what the rig holds fixed, but a column that may be it is not passed over."""
        return quantity in self.layout.fixed or quantity in self.layout.unlogged

    def _free(self, quantities: Iterable[Quantity], heading: Heading) -> list[Quantity]:
        taken = self._taken()
        return [q for q in quantities if q.name in self.layout.quantities and q.name not in taken and fits(heading, q)]

    def _needed(self, quantities: list[Quantity]) -> list[Quantity]:
        return [q for q in quantities if self._lacks() and len(self._lacks(q.name)) < len(self._lacks())]

    def _taken(self) -> frozenset[str]:
        return frozenset(quantity.name for quantity in self.chosen.values() if quantity)

    def _lacks(self, *more: str) -> list[Quantity]:
        present = self._taken().union(more)
        if present not in self._lacking:
            self._lacking[present] = self.layout.lacking(set(present))
        return self._lacking[present]


def fits(heading: Heading, quantity: Quantity) -> bool:
    """Whether the heading's unit, if it gives one that is known, can be the quantity's."""
    if heading.unit in ("", "-") or not units.dimensions_of(heading.unit):
        return not heading.unit or quantity in heading.named + heading.hinted
    return quantity.dimension != LABEL and units.find(heading.unit, quantity.dimension) is not None


def _is_rival(other: Heading, heading: Heading, quantity: Quantity) -> bool:
    if other.other or (other.possible and quantity not in other.possible):
        return False
    return bool(other.named or other.hinted or other.possible) or (
        units.dimensions_of(other.unit) == units.dimensions_of(heading.unit)
    )
