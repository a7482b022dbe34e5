"""The course's rig as a passage sees it: its constants, and the columns of its form."""

import math
from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from labkit.analysis.practical import Practical
from labkit.analysis.reduction import Input, factor_of, reduce
from labkit.analysis.table import Table
from labkit.quantities import accuracy, units
from labkit.quantities.parameters import Parameter, measure
from labkit.quantities.quantity import LABEL, Quantity
from labkit.quantities.rig import DEFAULT, STARTING_VALUE, Rig
from labkit.simulation.metered import fixed_readings
from labkit.teaching.start_page import as_markdown
from labkit.teaching.tailoring import values
from labkit.teaching.tailoring.values import MISSING
from labkit.text import say

# A length that nobody gave is not the example's in a made-up row, but this share of it.
_MADE_UP_SIZE = 0.7


@dataclass(frozen=True)
class FormColumn:
    """One reading as the student takes it. ``resolution`` and ``accuracy`` are empty unless they are stated."""

    quantity: Quantity
    read_in: units.Unit | None
    rig: Rig

    @property
    def name(self) -> str:
        return self.quantity.name

    @property
    def label(self) -> str:
        return self.quantity.label

    @property
    def symbol(self) -> str:
        return self.quantity.symbol

    @property
    def unit(self) -> str:
        return units.pretty(self.read_in.symbol).strip("-") if self.read_in else ""

    @property
    def reads(self) -> str:
        """``gauge``, ``vacuum`` or ``absolute`` for a pressure gauge, and otherwise empty."""
        return (self.read_in.datum or "gauge") if self.read_in and self.quantity.gauge else ""

    @property
    def resolution(self) -> str:
        return units.pretty(self.rig.of_instrument("resolution", self.quantity))

    @property
    def accuracy(self) -> str:
        return units.pretty(accuracy.in_words(self.rig.of_instrument("accuracy", self.quantity)))

    @property
    def factor(self) -> float:
        """The size in SI of its unit."""
        return factor_of(self.read_in, self.rig) if self.read_in else 1.0

    def on_dial(self, value: float) -> float:
        """What the instrument shows for an SI value."""
        value += self.rig["atmospheric_pressure"] if self.reads == "absolute" else 0.0
        return (
            -value if self.reads == "vacuum" else value - (self.read_in.offset if self.read_in else 0)
        ) / self.factor

    def show(self, value: float, figures: int = 3) -> str:
        return self.with_unit(values.number(self.on_dial(value), figures))

    def about(self, value: float) -> str:
        """A setting to aim at, to two figures."""
        return self.with_unit(values.plain(values.significant(self.on_dial(value))))

    def round_step(self, size: float) -> float:
        """A step near this size that is round in the column's unit. Both are in SI."""
        return np.float64(values.round_step(size / self.factor) * self.factor)

    def difference(self, size: float) -> str:
        """A step between two readings, which has no sign or datum."""
        return self.with_unit(values.plain(values.significant(abs(size) / self.factor)))

    def with_unit(self, text: str) -> str:
        return units.with_unit(text, self.read_in.symbol if self.read_in else "")


class Apparatus:
    """``rig.inlet_diameter`` is a number in SI, and ``rig.flow_meter`` a choice."""

    def __init__(self, given: Input, tables: Collection[str], *, made_up: bool) -> None:
        self.practical: Practical[Any] = given.practical
        self._tables = tables
        with np.errstate(all="ignore"):
            self.rig = self._described = reduce(given).rig
        self._made_up: set[str] = set()
        self._hides_example = made_up
        for name, parameter in self.practical.vocabulary.parameters.items():
            if made_up and self._is_the_examples(name) and parameter.quantity.dimension == "length" and self.rig[name]:
                self._make_up(name, values.significant(_MADE_UP_SIZE * self.rig[name]))

    def __getitem__(self, name: str) -> Any:
        if name not in self.rig.values:
            raise KeyError(name)
        value = self.rig.values[name]
        return value if isinstance(value, str | tuple) else np.float64(self.rig[name])

    def choice(self, name: str) -> str:
        """It is empty if the practical has no such option, or nobody has chosen."""
        return self.rig.choice(name) if self.rig.knows(name) else ""

    def fixed(self, table: str = "") -> list[str]:
        """The readings of a table that are held constant and not logged."""
        return [quantity.name for quantity in fixed_readings(self.table(table), self.rig, 1)]

    def fixed_value(self, name: str, table: str = "") -> float:
        held = {quantity.name: row[0] for quantity, row in fixed_readings(self.table(table), self.rig, 1).items()}
        return np.float64(held.get(name, math.nan))

    def describes(self, name: str) -> bool:
        """Whether the rig file has a section for this reading's instrument."""
        return any(key.startswith(f"instruments.{name}.") for key in self._described.sources)

    def has_table(self, name: str) -> bool:
        """Whether the rig file brings a table, as it may the maker's curve."""
        return name in self._tables

    def assume(self, **typical: float | str) -> str:
        """Give the worked row made-up choices or SI values for those of these constants that have none to show."""
        for name, value in typical.items():
            if name not in self.rig.values or name in self._made_up:
                continue
            if not self.rig.knows(name) or (self._hides_example and self._is_the_examples(name)):
                self._make_up(name, value)
        return ""

    def stated(self, name: str) -> str:
        """A constant or a fixed reading as the rig file gives it, or missing if nobody has given it."""
        text = self._described.texts.get(name) or self._described.section("fixed").get(name, "")
        if not text or (name in self.rig.values and not self._described.confirmed(name)):
            return MISSING
        parameter = self.practical.vocabulary.parameters.get(name)
        if parameter and parameter.choices:
            return self._chosen(parameter)
        return as_markdown(text) if parameter and parameter.quantity.dimension == LABEL else units.pretty(text)

    def assumed(self, name: str) -> str:
        """The value that the form takes for a constant that nobody has given, unless the guide must not show it."""
        if name in self._made_up or not self.rig.knows(name) or self.rig.sources[name] == STARTING_VALUE:
            return MISSING
        parameter = self.practical.vocabulary.parameters[name]
        if parameter.choices:
            return self._chosen(parameter)
        return units.pretty(self.rig.texts[name]) or parameter.quantity.format(self.rig[name])

    def label(self, name: str) -> str:
        vocabulary = self.practical.vocabulary
        return (vocabulary.parameters[name].quantity if name in self.rig.values else vocabulary.quantities[name]).label

    def code(self, name: str, variable: str) -> str:
        """A line of Python that gives a constant its value in SI."""
        unit = si_unit(self.practical.vocabulary.parameters[name].quantity)
        note = say("made up: use your rig's") if name in self._made_up else ""
        value = f"{self.rig[name]:.6g}" if math.isfinite(self.rig[name]) else MISSING
        return with_comment(f"{variable} = {value}", unit, note)

    def table(self, name: str = "") -> Table:
        """Here and elsewhere, a table that is not named is the first."""
        return {table.name: table for table in self.practical.tables}[name] if name else self.practical.tables[0]

    def instruments(self, tables: Iterable[str]) -> list[FormColumn]:
        """The columns of these tables that are read on an instrument, each once."""
        columns = {name: column for table in tables for name, column in self.columns(table).items()}
        series = {quantity for table in tables for quantity in self.table(table).series}
        return [each for each in columns.values() if each.read_in and each.quantity not in series]

    def columns(self, table: str = "") -> dict[str, FormColumn]:
        """The columns of a blank table, in the form's order."""
        layout = self.table(table).layout(self.rig)
        return {q.name: self._column(q, unit, layout.datums.get(q.name, "")) for q, unit in layout.entered.items()}

    def column(self, name: str, table: str = "") -> FormColumn:
        """A reading in its instrument's unit. What the form derives, such as a timed flow, has the form's unit."""
        if found := self.columns(table).get(name):
            return found
        spec = self.table(table)
        quantity = {**self.practical.vocabulary.quantities, **{q.name: q for q in spec.derived}}[name]
        fixed = self.rig.section("fixed").get(name)
        unit = str(measure(fixed, quantity)[1]) if fixed and quantity.dimension != LABEL else quantity.unit
        return self._column(quantity, unit, spec.layout(self.rig).datums.get(name, ""))

    def _column(self, quantity: Quantity, text: str, datum: Any) -> FormColumn:
        unit = units.find(text, quantity.dimension)
        if unit and unit.symbol.endswith("ca") and not unit.datum:
            unit = replace(unit, symbol=text)  # a height of water is spelt as the laboratory spells it
        return FormColumn(quantity, unit and replace(unit, datum=unit.datum or datum), self.rig)

    def _chosen(self, option: Parameter) -> str:
        return option.choice_labels[option.choices.index(self.rig.choice(option.name))]

    def _is_the_examples(self, name: str) -> bool:
        rig, parameter = self._described, self.practical.vocabulary.parameters[name]
        is_number = isinstance(rig.values[name], float)
        return is_number and parameter.is_dimension and rig.sources[name] == DEFAULT and not rig.based_on_example

    def _make_up(self, name: str, value: float | str) -> None:
        self.rig = self.rig.holding(name, value if isinstance(value, str) else float(value))
        self._made_up.add(name)


def si_unit(quantity: Quantity) -> str:
    """The symbol of the unit in which code holds a quantity."""
    every = (units.get(symbol, quantity.dimension) for symbol in units.symbols(quantity.dimension))
    symbol = next((unit.symbol for unit in every if unit.factor == 1 and not unit.liquid and not unit.offset), "")
    return units.pretty(symbol).strip("-")


def with_comment(code: str, *remarks: str) -> str:
    return f"{code}  # {comment}" if (comment := "; ".join(filter(None, remarks))) else code
