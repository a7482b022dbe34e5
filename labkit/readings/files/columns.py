"""Deciding what each column of a table is. What cannot be decided becomes a question, never a guess."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cache

import numpy as np

from labkit.arrays import Array
from labkit.quantities import numbers, units
from labkit.quantities.accuracy import nominal_factor
from labkit.quantities.quantity import LABEL, Quantity
from labkit.quantities.rig import read_mapping
from labkit.readings.files.grid import is_number
from labkit.readings.files.headers import Heading, with_datum, words
from labkit.readings.layout import Layout
from labkit.readings.sheet import Column
from labkit.text import quoted, say


def mapping_in(settings: Mapping[str, str]) -> dict[str, str]:
    return {key.removeprefix("columns."): text for key, text in settings.items() if key.startswith("columns.")}


def keys_for(headings: list[str], mapping: Mapping[str, str]) -> dict[int, str]:
    """The ``columns`` key that speaks of each heading: as written, by its name alone, or else in any case."""
    found: dict[int, str] = {}
    for spell in (str.strip, lambda text: " ".join(words(text))):
        for whole in (True, False):
            keys = {spell(key): key for key in mapping if key not in found.values() and spell(key)}
            for index, heading in enumerate(headings if keys else []):
                if key := keys.get(spell(heading if whole else _name_in(heading))):
                    found.setdefault(index, key)
    return found


def decide(
    headings: list[Heading], cells: list[list[str]], layout: Layout, settings: Mapping[str, str]
) -> list[Column]:
    """One column for each heading. ``settings`` are the rig's, for its ``columns`` and ``instruments``."""
    headings = [replace(h, unit=h.unit or _unit_in_cells(column)) for h, column in zip(headings, cells, strict=True)]
    chosen, conflicts = _as_stated(headings, layout, mapping_in(settings))
    by_hand = set(chosen.values())
    live = [i for i, column in enumerate(cells) if i not in chosen and not all(map(numbers.is_blank, column))]
    for index, heading in enumerate(headings):
        if index not in chosen and len(heading.named) == 1 and heading.named[0].name in layout.quantities:
            dead = index not in live and not units.find(heading.unit, heading.named[0].dimension)
            chosen[index] = None if dead or heading.named[0] in by_hand else heading.named[0]
    questions = conflicts | _by_elimination(headings, [i for i in live if i not in chosen], chosen, layout, settings)
    names = {quantity.name for quantity in chosen.values() if quantity}
    columns = []
    for index, heading in enumerate(headings):
        column = Column(heading=heading.text, doubt=questions.get(index, ""))
        if quantity := chosen.get(index):
            column = _with_unit(heading, quantity, cells[index], settings)
            # A logger's clock, a spare channel or a broken formula is not worth a question if nothing needs it.
            if quantity not in by_hand and _unusable(column, cells[index]) and _spare(quantity, names, layout):
                column = Column(heading=heading.text)
        columns.append(column)
    return _without_duplicates(columns, cells, layout)


def unclear(heading: str, options: Iterable[Quantity]) -> str:
    return say(
        "It is not clear what the column {heading} holds. It could be: {options}.",
        heading=quoted(heading),
        options=", ".join(quantity.name for quantity in options),
    )


def _name_in(heading: str) -> str:
    return heading.split("[")[0].split("(")[0]


def _as_stated(
    headings: list[Heading], layout: Layout, mapping: Mapping[str, str]
) -> tuple[dict[int, Quantity | None], dict[int, str]]:
    """The stated columns, whose units are written into ``headings``, and a question for each contradiction.

    Only a key that repeats a heading's unit may overrule it.
    """
    chosen: dict[int, Quantity | None] = {}
    conflicts = {}
    for index, key in keys_for([heading.text for heading in headings], mapping).items():
        heading, text = headings[index], mapping[key]
        name = text.partition("[")[0].strip().lower().replace(" ", "_")
        quantity, unit = read_mapping(text, layout.quantities) if name in layout.quantities else (None, "")
        if quantity and quantity.dimension != LABEL and words(key) != words(heading.text):
            own = units.find(heading.unit, quantity.dimension)
            if not own and units.dimensions_of(heading.unit):
                continue
            if own and unit and own.symbol != units.get(unit, quantity.dimension).symbol:
                conflicts[index] = say(
                    "The column {heading} gives its own unit, but {key} is stated to be {text}.",
                    heading=quoted(heading.text),
                    key=quoted(key),
                    text=quoted(text),
                )
                quantity = None
            elif own and own.datum:
                unit = heading.unit
        chosen[index] = quantity
        headings[index] = replace(
            heading, unit=unit or heading.unit, conflicting_unit="" if unit else heading.conflicting_unit
        )
    return chosen, conflicts


def _unusable(column: Column, cells: list[str]) -> bool:
    if not column.unit:
        return bool(column.doubt)
    return any(map(numbers.is_failed_formula, cells)) or not any(map(is_number, cells))


def _spare(quantity: Quantity, names: set[str], layout: Layout) -> bool:
    if quantity in (*layout.entered, *layout.series, *layout.identifying):
        return False
    return layout.lacking(names) == layout.lacking(names - {quantity.name})


def _unit_in_cells(cells: list[str]) -> str:
    found = {numbers.split_unit(cell)[1] for cell in cells[:50] if not numbers.is_blank(cell)}
    return unit if len(found) == 1 and units.dimensions_of(unit := found.pop()) else ""


def _by_elimination(
    headings: list[Heading],
    open_columns: list[int],
    chosen: dict[int, Quantity | None],
    layout: Layout,
    settings: Mapping[str, str],
) -> dict[int, str]:
    """Settle each symbol that has one meaning left, and return a question for those that have more."""

    @cache
    def count_lacking(present: frozenset[str]) -> int:
        return len(layout.lacking(set(present)))

    def left(index: int) -> list[Quantity]:
        heading = headings[index]
        free = [q for q in heading.named or heading.hinted if q.name in layout.quantities and q.name not in taken]
        needed = [q for q in free if count_lacking(taken | {q.name}) < count_lacking(taken)]
        # A name that two instruments share belongs to the one that the table still needs.
        if len(needed) == 1 and (heading.named or needed[0].special):
            return needed
        return [q for q in free if not q.special or q in needed or q in layout.entered]

    while True:
        taken = frozenset(quantity.name for quantity in chosen.values() if quantity)
        meanings = {index: left(index) for index in open_columns}
        settled = [
            index
            for index, options in meanings.items()
            if len(options) == 1
            and (headings[index].unit or settings.get(f"instruments.{options[0].name}.unit"))
            and list(meanings.values()).count(options) == 1
        ]
        if not settled:
            break
        chosen[settled[0]] = meanings[settled[0]][0]
        open_columns.remove(settled[0])
    lacking = layout.lacking(set(taken))
    questions = {}
    for index in open_columns:
        heading = headings[index]
        options = [q for q in meanings[index] if heading.unit or q in lacking]
        options = options or [q for q in lacking if heading.unit.strip("-") and units.find(heading.unit, q.dimension)]
        if options:
            questions[index] = unclear(heading.text, options)
    return questions


def _with_unit(heading: Heading, quantity: Quantity, cells: list[str], settings: Mapping[str, str]) -> Column:
    if quantity.dimension == LABEL:
        return Column(quantity.name, heading=heading.text)
    if heading.conflicting_unit:
        question = say(
            "The column {heading} is in {unit} by its heading, but in {other} by the row of units.",
            heading=quoted(heading.text),
            unit=heading.unit,
            other=heading.conflicting_unit,
        )
        return Column(heading=heading.text, doubt=question)
    symbol = heading.unit or settings.get(f"instruments.{quantity.name}.unit", "")
    symbol = with_datum(symbol, heading.datum) if quantity.gauge else symbol
    unit = units.find(symbol or ("-" if quantity.dimension == "number" else ""), quantity.dimension)
    if unit is None:
        question = say(
            "The column {heading} looks like {name}, but {unit} is not one of its units: {choices}."
            if symbol
            else "The column {heading} looks like {name}, but it gives no unit. It could be in: {choices}.",
            heading=quoted(heading.text),
            name=quantity.name,
            unit=quoted(symbol),
            choices=", ".join(units.symbols(quantity.dimension)[:8]),
        )
        return Column(heading=heading.text, doubt=question)
    stated = unit.datum or settings.get(f"instruments.{quantity.name}.reads")
    if quantity.gauge and heading.says_vacuum and not stated:
        # Laboratories write a vacuum gauge's reading with its minus sign or without; the numbers show which.
        values = _values(cells)
        unit = replace(unit, datum="vacuum" if np.sum(values > 0) > np.sum(values < 0) else "gauge")
    return Column(quantity.name, str(unit), heading.text)


def _values(cells: list[str]) -> Array:
    return np.array([n.value if (n := numbers.scan(numbers.split_unit(cell)[0])) else np.nan for cell in cells])


def _without_duplicates(columns: list[Column], cells: list[list[str]], layout: Layout) -> list[Column]:
    """A second column of one quantity is kept as text if it only converts the first, and queried if not."""

    @cache
    def in_si(index: int) -> tuple[Array, bool]:
        unit = units.get(columns[index].unit, layout.quantities[columns[index].quantity].dimension)
        values = _values(cells[index]) * nominal_factor(unit) + unit.offset
        return -values if unit.datum == "vacuum" else values, unit.datum == "absolute"

    for index, column in enumerate(columns):
        for other, first in enumerate(columns[:index]):
            if not column.quantity or first.quantity != column.quantity:
                continue
            question = ""
            if layout.quantities[column.quantity].dimension != LABEL:
                (one, one_absolute), (two, two_absolute) = in_si(other), in_si(index)
                both = np.isfinite(one) & np.isfinite(two)
                if not both.any():
                    continue
                apart = (one - two)[both]
                atmosphere = np.median(apart) if one_absolute != two_absolute else 0
                if np.abs(apart - atmosphere).max() > 0.01 * np.abs(one[both]).max():
                    question = say(
                        "The columns {first} and {second} both look like {name}, and they disagree.",
                        first=quoted(first.heading),
                        second=quoted(column.heading),
                        name=column.quantity,
                    )
            columns[index] = Column(heading=column.heading, doubt=question)
            break
    return columns
