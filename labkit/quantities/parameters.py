"""The constants and options that a rig file may set, and how each is read from its text."""

import math
import re
from dataclasses import dataclass, replace
from typing import TypeAlias

from labkit.errors import Refusal
from labkit.quantities import numbers, units
from labkit.quantities.quantity import LABEL, Quantity
from labkit.text import any_of, in_quotes, nearest, numeric, quoted, say, translated, twofold

Value: TypeAlias = float | str | tuple[float, ...] | None
MOST_VALUES = 12
MOST_LETTERS = 500
_MOST_FIGURES = 6
_OF_LIQUIDS = ("density", "viscosity", "temperature")


@translated("help", "choice_labels")
@dataclass(frozen=True, eq=False)
class Parameter:
    """``default`` is text as in a rig file, or empty for a value that may stay unknown.

    ``bounds`` are in the quantity's fixed unit and mark off what is impossible, not what is unusual.
    ``group`` places it in the form, and says whether it is a dimension of the rig unless ``of_rig`` does.
    """

    quantity: Quantity
    default: str
    help: str
    bounds: tuple[float, float] = (-math.inf, math.inf)
    group: str = "rig"
    choices: tuple[str, ...] = ()
    choice_labels: tuple[str, ...] = ()
    many: bool = False
    whole: bool = False
    only_with: tuple[str, ...] = ()
    slider: tuple[float, float, float] | None = None
    of_rig: bool | None = None
    if_read_in: tuple[str, ...] = ()
    needless_with: str = ""
    may_be_absent: bool = False
    inherited: bool = True
    leeway: str = ""
    optional_choice: bool = False

    @property
    def name(self) -> str:
        return self.quantity.name

    @property
    def is_dimension(self) -> bool:
        """Whether it describes the apparatus, so that its default is the example's and may not suit another rig."""
        if self.of_rig is not None:
            return self.of_rig
        if self.quantity.dimension in _OF_LIQUIDS:
            return False
        return self.group in ("rig", "loop") or (self.group == "metering" and not self.choices)

    def as_dimension(self) -> "Parameter":
        """For what describes the apparatus although its group does not say so."""
        return replace(self, of_rig=True)

    def as_dimension_if_read_in(self, column: Quantity, *symbols: str) -> "Parameter":
        """For an option whose default is in doubt only when a column is in one of these units."""
        return replace(self, of_rig=True, if_read_in=(column.name, *symbols))

    def as_no_dimension(self) -> "Parameter":
        """For maker's data, a property of the water, a model's coefficient or a choice that stands among the rig's."""
        return replace(self, of_rig=False)

    def not_inherited(self) -> "Parameter":
        """For what holds only for the thing under test, so that a reused practical does not take its original's."""
        return replace(self, inherited=False)

    def of_optional_part(self) -> "Parameter":
        """For a part that a rig may lack. Only readings that need it show that it should have been given."""
        return replace(self, may_be_absent=True)

    def measured_by_students(self, leeway: str) -> "Parameter":
        """For what changes from day to day. Marking takes a student's value this far from the course's, as "2 mm"."""
        return replace(self, leeway=leeway)

    def chosen_by_students(self) -> "Parameter":
        """For a choice that the guide leaves to them. Marking takes theirs, unless the course's rig states it."""
        return replace(self, optional_choice=True)

    def as_list(self) -> "Parameter":
        return replace(self, many=True)

    def as_whole_number(self) -> "Parameter":
        return replace(self, whole=True)

    def shown_with(self, option: str, *choices: str) -> "Parameter":
        """Hidden in the form unless another option has one of these values."""
        return replace(self, only_with=(option, *choices))

    def needless_beside(self, column: str) -> "Parameter":
        """Not asked for where the form has this column, whose reading already allows for it."""
        return replace(self, needless_with=column)

    def worded(self, **labels: str) -> "Parameter":
        """An option whose choices are shown in these words. A choice that is not named keeps its own."""
        pairs = zip(self.choices, vars(self)["choice_labels"], strict=True)
        return replace(self, choice_labels=tuple(labels.get(choice, label) for choice, label in pairs))

    def with_slider(self, low: float, high: float, step: float) -> "Parameter":
        """The ends and the step are in the fixed unit."""
        return replace(self, slider=(low, high, step))

    def read(self, text: str) -> Value:
        """The value in SI; empty text leaves it unknown."""
        if not text.strip():
            return None
        if self.choices:
            return choose(text, self.choices)
        if self.quantity.dimension == LABEL:
            if len(text) > MOST_LETTERS:
                raise Refusal("The text is past the limit of {limit} characters.", limit=MOST_LETTERS)
            return text.strip()
        if not self.many:
            return self._one(text)
        if ";" not in text and re.search(r"\d,\d", text):
            raise Refusal(
                "{text} is unclear. Put a space after each comma of a list. With decimal commas, put a semicolon "
                "after each value.",
                text=quoted(text),
            )
        items = [item for item in re.split(r";|,\s|(?<=[\d%])\s+(?=\d)", text) if item.strip()]
        if not 0 < len(items) <= MOST_VALUES:
            raise Refusal("Give between 1 and {limit} values.", limit=MOST_VALUES)
        unit = numbers.split_unit(items[-1])[1] or self.quantity.unit
        return tuple(self._one(item if numbers.split_unit(item)[1] else f"{item} {unit}") for item in items)

    def shown(self, text: str) -> str:
        """A value that it has read, as it is displayed: a choice in its words, and a number as ``tidy`` gives it."""
        if self.choices and text.strip():
            choice = choose(text, self.choices)
            return twofold(self.choice_labels[self.choices.index(choice)], choice)
        return text if self.quantity.dimension == LABEL else tidy(text)

    def asking(self, *choices: str) -> str:
        """A sentence that asks for one of these choices to be stated."""
        worded = any_of(twofold(in_quotes(self.shown(choice)), choice) for choice in choices)
        return say("To settle it, set {setting} under Rig to {choices}.", setting=self.quantity.named, choices=worded)

    def _one(self, text: str) -> float:
        quantity = self.quantity
        value, unit = measure(text, quantity)
        if unit.liquid or unit.datum in ("gauge", "vacuum"):
            raise Refusal("Give {text} in a unit such as kPa, bar or mmHg.", text=quoted(text))
        value = value * unit.factor + unit.offset
        low, high = self.bounds
        if not low - abs(low) * 1e-12 <= value / quantity.scale <= high + abs(high) * 1e-12:
            raise Refusal(
                "{text} is impossible: it must lie between {low:g} and {high}. Check the number and its unit.",
                text=quoted(text),
                low=low,
                high=f"{high:g} {units.pretty(quantity.unit)}".removesuffix(" -"),
            )
        if self.whole and value != round(value):
            raise Refusal("{text} must be a whole number.", text=quoted(text))
        return value


def measure(text: str, quantity: Quantity) -> tuple[float, units.Unit]:
    """A number with its unit, such as ``67.8 mm``. Only pure numbers and zero may go without one."""
    digits, symbol = numbers.split_unit(text)
    value = numbers.read(digits)
    if not symbol and quantity.dimension != "number" and (value or quantity.dimension == "temperature"):
        raise Refusal(
            "{text} has no unit. Write it with one of: {choices}.",
            text=quoted(text),
            choices=units.listed(units.symbols(quantity.dimension)[:6]),
        )
    return value, units.get(symbol or quantity.unit, quantity.dimension)


def tidy(text: str) -> str:
    """Numbers with their units as they are printed: with the decimal mark, at most six figures, and m³/h for m3/h."""

    def number(match: re.Match[str]) -> str:
        if not (written := numbers.scan(match[0])) or not written.mark:
            return match[0]
        whole, _, fraction = match[0].rpartition(written.mark)
        whole = re.sub(r"\D", "", whole)
        spare = len((whole + fraction).lstrip("0")) - _MOST_FIGURES
        return f"{written.value:.{max(len(fraction) - spare, 0)}f}" if spare > 0 else f"{whole}.{fraction}"

    return numeric(re.sub(r"(?<=\d) °(?![CF])", "°", units.pretty(re.sub(r"\d[\d.,]*\d", number, text))))


def choose(text: str, choices: tuple[str, ...]) -> str:
    word = re.sub(r"[\s-]+", "_", text.strip().lower())
    spelt = {choice.lower(): choice for choice in choices}
    if word not in spelt:
        raise Refusal(
            "{text} is not one of {choices}. Did you mean {near}?",
            text=quoted(text),
            choices=", ".join(choices),
            near=spelt[nearest(word, spelt)],
        )
    return spelt[word]


def constant(
    name: str,
    label: str,
    default: str,
    unit: str,
    bounds: tuple[float, float] = (-math.inf, math.inf),
    help: str = "",
    *,
    accuracy: str = "",
    group: str = "rig",
    dimension: str = "",
) -> Parameter:
    """A number of the rig. ``default`` is written as in a rig file; ``bounds`` and the JSON are in ``unit``.

    ``dimension`` settles a unit that has two, as kg is a ``force`` unless it is said to be a ``mass``.
    """
    if not isinstance(default, str):
        raise Refusal('Write the default of {name} in quotes with its unit, as in "8 mm".', name=name)
    return Parameter(Quantity(name, label, unit, accuracy=accuracy, dimension=dimension), default, help, bounds, group)


def words(name: str, label: str, help: str, *, group: str) -> Parameter:
    """Free text, such as the name of a machine."""
    return Parameter(Quantity(name, label, ""), "", help, group=group)


def option(name: str, label: str, choices: str, help: str = "", *, group: str = "analysis") -> Parameter:
    """A choice among words; the first is the default."""
    listed = tuple(choices.replace(",", " ").split())
    quantity = Quantity(name, label, "", dimension="choice")
    labels = tuple(each[0].upper() + each[1:].replace("_", " ") for each in listed)
    return Parameter(quantity, listed[0], help, group=group, choices=listed, choice_labels=labels)
