"""Deciding what each column of a table is. What cannot be decided becomes a question, never a guess."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace
from functools import cache

import numpy as np

from labkit.arrays import Array
from labkit.quantities import numbers, units
from labkit.quantities.accuracy import nominal_factor
from labkit.quantities.glossary import SHAFT_POWER, SPEED, SUCTION_PRESSURE, TORQUE
from labkit.quantities.quantity import LABEL, Quantity
from labkit.quantities.rig import AS_TEXT, read_mapping
from labkit.readings.files import headers, local_names, mercury, repeats, series_columns, stand_ins
from labkit.readings.files.elimination import Elimination, fits
from labkit.readings.files.grid import is_number
from labkit.readings.files.headers import Heading, with_datum, words
from labkit.readings.files.questions import asking
from labkit.readings.layout import Layout
from labkit.readings.sheet import Column
from labkit.text import joined, quoted, say

_MOST_UNITS = 8
_DEGREES_APART = 1.5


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
    headings = mercury.settled([_by_own_name(heading) for heading in headings], layout, settings)
    headings = _made_unique(local_names.on_this_rig(headings, layout))
    headings = [_with_cells(h, column, layout) for h, column in zip(headings, cells, strict=True)]
    headings = stand_ins.settled(headings, cells, layout)
    chosen, questions = _as_stated(headings, cells, layout, settings)
    by_hand = set(chosen.values())
    live = [i for i, column in enumerate(cells) if i not in chosen and not all(map(numbers.is_blank, column))]
    for index, heading in enumerate(headings):
        if index in live and (form := _form(heading, heading.named, cells[index], layout, settings)):
            headings[index] = heading = replace(heading, named=form[:1], unit=form[1])
        if index not in chosen and (quantity := _named(heading, layout)) and fits(heading, quantity):
            dead = index not in live and not units.find(heading.unit, quantity.dimension)
            chosen[index] = None if dead or quantity in by_hand else quantity
    options = Elimination(headings, chosen, layout, settings).settle([i for i in live if i not in chosen])
    for index, further in repeats.options(headings, cells, chosen, layout).items():
        options[index] = [*options.get(index, ()), *further]
    for index in (i for i in live if i not in chosen):
        if SHAFT_POWER in options.get(index, ()) and _is_torque_times_speed(index, headings, cells, chosen):
            chosen[index] = SHAFT_POWER
        elif [quantity.dimension for quantity in options.get(index, ())] == ["temperature"] and headings[index].hinted:
            # Thermometers before and after the machine are compared as duplicates.
            chosen[index] = options[index][0]
        elif index in options:
            likely = _likeliest_first(options[index], cells[index])
            elsewhere = local_names.on_other_rigs(headings[index], layout)
            questions[index] = _unclear(headings[index], list(dict.fromkeys([*elsewhere, *likely])))
        elif (quantity := _named(headings[index], layout)) and quantity not in chosen.values():
            chosen[index] = quantity
    read = {i: _with_unit(headings[i], quantity, cells[i], settings) for i, quantity in chosen.items() if quantity}
    names = {quantity.name for quantity in chosen.values() if quantity}
    usable = {column.quantity for index, column in read.items() if not _unusable(column, cells[index])}
    columns = []
    for index, heading in enumerate(headings):
        column = read.get(index) or Column(heading=heading.text, doubt=questions.get(index, ""))
        # A logger's clock, a spare channel or a broken formula is not worth a question if nothing needs it.
        quantity = chosen.get(index)
        if quantity and quantity not in by_hand and _unusable(column, cells[index]):
            read_elsewhere = column.doubt and quantity.name in usable
            if read_elsewhere or _spare(quantity, names, layout):
                column = Column(heading=heading.text)
        columns.append(column)
    return _without_duplicates(_without_spare_supplies(columns, names, layout), cells, layout)


def _by_own_name(heading: Heading) -> Heading:
    """labkit's name for a quantity means that one, even if its words are among another's names."""
    own = tuple(q for q in heading.named if "_" in q.name and q.name == _name_in(heading.text).strip())
    return replace(heading, named=own) if own else heading


def _made_unique(headings: list[Heading]) -> list[Heading]:
    """A repeated heading gets a number, so that a mapping can name it."""
    seen: Counter[str] = Counter()
    numbered = []
    for heading in headings:
        seen[heading.text] += 1
        count = seen[heading.text]
        numbered.append(replace(heading, text=f"{heading.text} #{count}") if count > 1 else heading)
    return numbered


def _without_spare_supplies(columns: list[Column], names: set[str], layout: Layout) -> list[Column]:
    """A logger may have several voltages and currents. Which is the motor's matters only if the power needs it."""
    counts = Counter(column.quantity for column in columns if column.quantity)
    several = (layout.quantities[name] for name, count in counts.items() if count > 1)
    spare = {q.name for q in several if q.dimension in ("voltage", "current") and _spare(q, names, layout)}
    return [Column(heading=column.heading) if column.quantity in spare else column for column in columns]


def unclear(heading: str, options: Iterable[Quantity]) -> str:
    """The question about a column of which nothing is known, with those of the options that its unit allows."""
    read, options = headers.read(heading, ()), list(options)
    return _unclear(read, [q for q in options if fits(read, q)] or options)


def _unclear(heading: Heading, options: list[Quantity]) -> str:
    sentence = say(
        "By its words, the column {heading} is not a reading, but the table lacks one in its unit: {options}."
        if heading.other
        else "It is not clear what the column {heading} holds. It could be: {options}.",
        heading=quoted(heading.text),
        options=joined(", ", (quantity.named for quantity in options)),
    )
    answers = [_answer(quantity, heading.unit) for quantity in options]
    if len(options) == 1 and not headers.is_unit(heading.unit):
        answers += [_answer(options[0], symbol) for symbol in units.symbols(options[0].dimension)[:_MOST_UNITS]]
    return asking(sentence, [AS_TEXT, *answers] if heading.other else answers)


def _likeliest_first(options: list[Quantity], cells: list[str]) -> list[Quantity]:
    """Pressures below the atmosphere are more likely the suction's."""
    values = _values(cells)
    below = np.sum(values < 0) > np.sum(values > 0)
    return sorted(options, key=lambda quantity: not (below and quantity is SUCTION_PRESSURE))


def _answer(quantity: Quantity, unit: str) -> str:
    """A value for ``[columns]``, in the quantity's usual unit if this one does not suit it."""
    if quantity.dimension == LABEL:
        return quantity.name
    return f"{quantity.name} [{units.find(unit, quantity.dimension) or quantity.unit}]"


def _named(heading: Heading, layout: Layout) -> Quantity | None:
    return heading.named[0] if len(heading.named) == 1 and heading.named[0].name in layout.quantities else None


def _with_cells(heading: Heading, cells: list[str], layout: Layout) -> Heading:
    """A heading without a unit takes the one that its cells are written with. Cells in per cent are not fractions."""
    if heading.possible and heading.possible[0].gauge and _hardly_moves(cells):
        # A bare "Pressure" that stays the same may be a barometer.
        return replace(heading, possible=())
    unit = _unit_in_cells(cells) if heading.unit in ("", "-") else ""
    if not unit or (heading.unit and unit != "%"):
        return heading
    if heading.named or heading.hinted:
        return replace(heading, unit=unit)
    return replace(headers.read(f"{heading.text} [{unit}]", tuple(layout.quantities.values())), text=heading.text)


def _hardly_moves(cells: list[str]) -> bool:
    values = _values(cells)
    values = values[np.isfinite(values)]
    return len(values) > 1 and bool(np.ptp(values) <= 0.01 * np.abs(values).max())


def _form(
    heading: Heading, named: tuple[Quantity, ...], cells: list[str], layout: Layout, settings: Mapping[str, str]
) -> tuple[Quantity, str] | None:
    forms = series_columns.forms_of(named, layout)
    return series_columns.choose(forms, heading.unit, cells, settings) if forms else None


def _is_torque_times_speed(
    index: int, headings: list[Heading], cells: list[list[str]], chosen: dict[int, Quantity | None]
) -> bool:
    """A logger's "Power" beside its torque and speed is the shaft's if the numbers say so."""
    places = {quantity: place for place, quantity in chosen.items()} | {SHAFT_POWER: index}
    values = []
    for quantity in (SHAFT_POWER, TORQUE, SPEED):
        unit = units.find(headings[places[quantity]].unit, quantity.dimension) if quantity in places else None
        if not unit:
            return False
        values.append(_values(cells[places[quantity]]) * unit.factor)
    power, torque, speed = values
    known = np.isfinite(power * torque * speed)
    return bool(known.any() and np.abs(power - torque * speed)[known].max() <= 0.02 * np.abs(power[known]).max())


def _name_in(heading: str) -> str:
    return heading.split("[")[0].split("(")[0]


def _as_stated(
    headings: list[Heading], cells: list[list[str]], layout: Layout, settings: Mapping[str, str]
) -> tuple[dict[int, Quantity | None], dict[int, str]]:
    """The stated columns, whose units are written into ``headings``, and a question for each contradiction.

    Only a key that repeats a heading's unit may overrule it.
    """
    chosen: dict[int, Quantity | None] = {}
    conflicts: dict[int, str] = {}
    mapping = mapping_in(settings)
    for index, key in keys_for([heading.text for heading in headings], mapping).items():
        heading, text = headings[index], mapping[key]
        name = text.partition("[")[0].strip().lower().replace(" ", "_")
        quantity, unit = read_mapping(text, layout.quantities) if name in layout.quantities else (None, "")
        # "opening" stands for every way of writing one.
        general = any(name.replace("_", "") in headers.names_of(q) for q in layout.series if q is not quantity)
        if quantity and general and not unit:
            quantity, unit = _form(heading, (quantity,), cells[index], layout, settings) or (quantity, unit)
        if quantity and quantity.dimension != LABEL and words(key) != words(heading.text):
            own = units.find(heading.unit, quantity.dimension)
            if not own and units.dimensions_of(heading.unit):
                continue
            if own and unit and own.symbol != units.get(unit, quantity.dimension).symbol:
                sentence = say(
                    "The column {heading} gives its own unit, but {key} is stated to be {text}.",
                    heading=quoted(heading.text),
                    key=quoted(key),
                    text=quoted(text),
                )
                conflicts[index] = asking(sentence, [_answer(quantity, heading.unit), _answer(quantity, unit)])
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
    if quantity in (*layout.on_the_rig, *layout.series, *layout.identifying, *layout.instead):
        return False
    return layout.lacking(names) == layout.lacking(names - {quantity.name})


def _unit_in_cells(cells: list[str]) -> str:
    found = {numbers.split_unit(cell)[1] for cell in cells[:50] if not numbers.is_blank(cell)}
    return unit if len(found) == 1 and units.dimensions_of(unit := found.pop()) else ""


def _with_unit(heading: Heading, quantity: Quantity, cells: list[str], settings: Mapping[str, str]) -> Column:
    if quantity.dimension == LABEL:
        return Column(quantity.name, heading=heading.text)
    if heading.conflicting_unit:
        question = say(
            "The column {heading} is in {unit} by its heading, but in {other} by the row of units.",
            heading=quoted(heading.text),
            unit=units.pretty(heading.unit),
            other=units.pretty(heading.conflicting_unit),
        )
        both = (unit for unit in (heading.unit, heading.conflicting_unit) if units.find(unit, quantity.dimension))
        return Column(heading=heading.text, doubt=asking(question, (_answer(quantity, unit) for unit in both)))
    symbol = heading.unit or settings.get(f"instruments.{quantity.name}.unit", "")
    symbol = with_datum(symbol, heading.datum) if quantity.gauge else symbol
    unit = units.find(symbol or ("-" if quantity.dimension == "number" else ""), quantity.dimension)
    if unit is None:
        choices = units.symbols(quantity.dimension)[:_MOST_UNITS]
        question = say(
            "The column {heading} looks like {name}, but {unit} is not one of its units: {choices}."
            if symbol
            else "The column {heading} looks like {name}, but it gives no unit. It could be in: {choices}.",
            heading=quoted(heading.text),
            name=quantity.named,
            unit=quoted(symbol),
            choices=units.listed(choices),
        )
        answers = (_answer(quantity, with_datum(choice, heading.datum)) for choice in choices)
        return Column(heading=heading.text, doubt=asking(question, answers))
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
                if not (both & ((one != 0) | (two != 0))).any() and (np.isnan(one) & np.isfinite(two)).any():
                    continue  # Two instruments share the rows, and at most their zeros stand side by side.
                if not both.any():
                    continue
                apart = (one - two)[both]
                atmosphere = np.median(apart) if one_absolute != two_absolute else 0
                thermometers = layout.quantities[column.quantity].dimension == "temperature"
                allowed = _DEGREES_APART if thermometers else 0.01 * np.abs(one[both]).max()
                further = repeats.unread(layout, (each.quantity for each in columns))
                again = [q.name for q in further if q.repeats is layout.quantities[column.quantity]]
                if np.abs(apart - atmosphere).max() > (0 if again else allowed):
                    question = say(
                        "The columns {first} and {second} both look like {name}, and they disagree.",
                        first=quoted(first.heading),
                        second=quoted(column.heading),
                        name=layout.quantities[column.quantity].named,
                    )
                    question = asking(question, [f"{name} [{column.unit}]" for name in (*again, column.quantity)])
            columns[index] = Column(heading=column.heading, doubt=question)
            break
    return columns
