"""A rig: layers of settings in text, resolved into values that remember where they came from.

Settings are flat, as ``--set`` writes them: ``inlet_diameter``, ``instruments.flow.accuracy``,
``columns.P1``, ``file.decimal_mark``, ``fixed.voltage``, ``starting_values.blades``, ``based_on``.
"""

import codecs
import dataclasses
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import TypeAlias

from labkit.errors import Refusal, within
from labkit.quantities import accuracy, units
from labkit.quantities.parameters import Parameter, Value, choose, measure, tidy
from labkit.quantities.quantity import LABEL, Quantity
from labkit.text import N_, in_quotes, nearest, quoted, say, twofold

Settings: TypeAlias = Mapping[str, str]
DEFAULT, METHOD, RIG_FILE, BENCH, SET = N_("default"), N_("method"), N_("rig file"), N_("virtual bench"), N_("set")
# A published guide's own stand-in for a constant that nobody has given, in place of the example's.
STARTING_VALUE, STARTING_VALUES = N_("starting value"), "starting_values"
SECTIONS = ("columns", "file", "fixed", "instruments", STARTING_VALUES)
FILE_FIELDS = ("decimal_mark", "encoding", "sheet")
AS_TEXT = "text"
BASED_ON, EXAMPLE = "based_on", "example"
_FIELD_LABELS = {
    "unit": N_("{instrument}: unit"),
    "reads": N_("{instrument}: sign"),
    "resolution": N_("{instrument}: resolution"),
    "accuracy": N_("{instrument}: accuracy"),
    "scatter": N_("{instrument}: scatter"),
    "fixed": N_("{instrument}: fixed value"),
}
_LABELS = {
    BASED_ON: N_("This rig is"),
    "file.decimal_mark": N_("Decimal mark of files"),
    "file.encoding": N_("Encoding of files"),
    "file.sheet": N_("Sheet of workbooks"),
}


@dataclass(frozen=True, eq=False)
class Vocabulary:
    """The names that a practical's settings may use. ``gauges`` are second instruments for one of the columns.

    ``logged`` are the columns that are read row by row, and so may be held fixed.
    """

    parameters: dict[str, Parameter]
    quantities: dict[str, Quantity]
    gauges: dict[str, Quantity] = dataclasses.field(default_factory=dict)
    logged: frozenset[str] = frozenset()

    def knows(self, key: str) -> bool:
        section, _, rest = key.partition(".")
        if section == "instruments":
            name, _, field = rest.partition(".")
            return self.measured(name) is not None and field in self._fields(name)
        if section == "fixed":
            return rest in self.logged
        if section == STARTING_VALUES:
            return rest in self.parameters
        if key in self.parameters or key == BASED_ON:
            return True
        return (section == "file" and rest in FILE_FIELDS) or section == "columns"

    def cannot_hold(self, key: str) -> bool:
        """Whether the key would fix a column that the practical has, but needs in every row."""
        return key.startswith("fixed.") and key.removeprefix("fixed.") in self.quantities and not self.knows(key)

    def measured(self, name: str) -> Quantity | None:
        constant = self.parameters[name].quantity if name in self.parameters else None
        quantity = self.quantities.get(name) or self.gauges.get(name) or constant
        return quantity if quantity and quantity.dimension not in (LABEL, "choice") else None

    def label(self, key: str) -> str:
        """What the form calls a setting or a column."""
        section, _, rest = key.partition(".")
        name, _, field = rest.partition(".")
        if section in ("instruments", "fixed") and (quantity := self.measured(name)):
            return setting_label(field or section, quantity.label) if (field or section) in _FIELD_LABELS else key
        if section == "columns":
            return say("Meaning of the column {heading}", heading=rest)
        if key in self.parameters:
            return self.parameters[key].quantity.label
        return self.quantities[key].label if key in self.quantities else say(_LABELS.get(key, "")) or key

    def named(self, key: str) -> str:
        """For a sentence about a setting or a column: its label in quotes, or its key where keys are wanted."""
        return twofold(in_quotes(self.label(key)), key)

    def shown(self, key: str, text: str) -> str:
        """A setting's value as it is displayed."""
        return self.parameters[key].shown(text) if key in self.parameters else tidy(text)

    def stating(self, key: str, text: str) -> str:
        """For a sentence: a setting with its value."""
        return say("{setting} = {value}", setting=self.named(key), value=self.shown(key, text))

    def _fields(self, name: str) -> tuple[str, ...]:
        return ("resolution", "accuracy", "scatter") if name in self.gauges else accuracy.FIELDS

    def check(self, key: str, text: str) -> None:
        """Refuse a misspelt key or an impossible value, naming the key."""
        if self.cannot_hold(key):
            raise Refusal("{key} cannot be held fixed in this practical. Give it with the readings.", key=quoted(key))
        if not self.knows(key):
            raise Refusal("{key} is not a setting. Did you mean {near}?", key=quoted(key), near=self._near(key))
        with within(twofold(self.label(key), key[:80])):
            self._check_value(key, text)

    def _check_value(self, key: str, text: str) -> None:
        section, _, rest = key.partition(".")
        if parameter := self.parameters.get(rest if section == STARTING_VALUES else key):
            parameter.read(text)
        elif not text.strip():
            return
        elif key == BASED_ON:
            if text.strip().lower() != EXAMPLE:
                raise Refusal(
                    '{text} is not a rig that labkit knows. Write "example" if the rest of the rig is the '
                    "example's, or else leave this key out.",
                    text=quoted(text),
                )
        elif section == "instruments":
            name, _, field = rest.partition(".")
            quantity = self.measured(name)
            assert quantity
            accuracy.check(field, text, quantity)
        elif section == "fixed":
            if measure(text, self.quantities[rest])[0] < 0 and self.quantities[rest].nonnegative:
                raise Refusal("{text} is impossible: it cannot be negative.", text=quoted(text))
        elif section == "columns":
            read_mapping(text, self.quantities)
        elif rest == "decimal_mark":
            decimal_mark(text)
        elif rest == "encoding":
            try:
                b"1234".decode(codecs.lookup(text).name, "ignore")
            except (LookupError, ValueError):
                raise Refusal("{text} is not an encoding. Try utf-8 or cp1252.", text=quoted(text)) from None

    def _near(self, key: str) -> str:
        measured = [name for name in (*self.quantities, *self.gauges, *self.parameters) if self.measured(name)]
        section, _, rest = key.partition(".")
        if rest in (*self.parameters, BASED_ON) and section != "instruments":
            return rest
        meant = nearest(section, (*SECTIONS, "rig")) if rest else ""
        if meant == "fixed" and self.logged:
            return f"fixed.{self._nearest_logged(rest)}"
        if key in self.logged:
            return f"fixed.{key}"
        if section == STARTING_VALUES:
            return f"{section}.{nearest(rest, self.parameters)}"
        if meant == "columns":
            return f"columns.{rest}"
        if meant == "instruments" or key.count(".") == 2:
            name, _, field = rest.partition(".")
            name = nearest(name, measured)
            return f"instruments.{name}.{nearest(field or 'accuracy', self._fields(name))}"
        return nearest(key, [*self.parameters, BASED_ON, *(f"file.{field}" for field in FILE_FIELDS)])

    def _nearest_logged(self, word: str) -> str:
        """The word may be a heading of the column, such as "n" or "rpm" for the speed."""
        columns = [quantity for name, quantity in self.quantities.items() if name in self.logged]
        others = {each.strip(): q.name for q in reversed(columns) for each in f"{q.aliases},{q.hints}".split(",")}
        return others.get(word.lower().replace("_", " ")) or nearest(word, self.logged)


@dataclass(frozen=True, eq=False)
class Rig:
    """``rig["inlet_diameter"]`` is a number in SI, NaN if unknown."""

    values: dict[str, Value]
    texts: dict[str, str]
    sources: dict[str, str]
    vocabulary: Vocabulary = dataclasses.field(default=Vocabulary({}, {}), repr=False)

    def __getitem__(self, name: str) -> float:
        if isinstance(value := self.values[name], str):
            raise Refusal("{name} is a choice and no number. Ask for it with rig.choice.", name=name)
        return value if isinstance(value, float) else math.nan

    def choice(self, name: str) -> str:
        """An option's choice or a text, which is empty if nobody has given one."""
        return str(self.values[name] or "")

    def several(self, name: str) -> tuple[float, ...]:
        value = self.values[name]
        return value if isinstance(value, tuple) else ()

    def named(self, key: str) -> str:
        """For a sentence about a setting, as ``Vocabulary.named``."""
        return self.vocabulary.named(key)

    def knows(self, name: str) -> bool:
        return self.values.get(name) is not None

    def stated(self, name: str) -> bool:
        """Whether a person gave this value, in a rig file or by hand."""
        return self.sources.get(name) in (RIG_FILE, BENCH, SET)

    @property
    def based_on_example(self) -> bool:
        """Whether a person has said that whatever is not stated is as on the example's rig."""
        return BASED_ON in self.texts

    def as_the_examples(self) -> "Rig":
        """The rig as if a person had said that whatever is not stated is as on the example's."""
        return replace(self, texts=self.texts | {BASED_ON: EXAMPLE})

    def confirmed(self, name: str) -> bool:
        """Whether a person gave this value, or said that the example's holds."""
        return self.stated(name) or self.based_on_example

    def following(self, name: str, value: float | str | tuple[float, ...], source: str) -> "Rig":
        """The rig with a value that follows from other things, unless a person or the method gave one."""
        if self.sources.get(name, DEFAULT) not in (DEFAULT, STARTING_VALUE):
            return self
        if not isinstance(value, str | tuple) and not math.isfinite(value := float(value)):
            return self
        return replace(self.holding(name, value), texts=self.texts | {name: ""}, sources=self.sources | {name: source})

    def holding(self, name: str, value: Value) -> "Rig":
        """The rig with one value changed and its source kept."""
        return replace(self, values=self.values | {name: value})

    def assuming(self, name: str, accuracy: str) -> "Rig":
        """The rig with another accuracy to assume for a column or a constant, if none is stated."""
        return replace(self, texts=self.texts | {f"assumed.{name}": accuracy})

    def assumed_accuracy(self, quantity: Quantity) -> str:
        return self.texts.get(f"assumed.{quantity.name}", quantity.accuracy)

    def of_instrument(self, field: str, *quantities: Quantity) -> str:
        """What is stated of the first of these instruments that has this field; empty if none has."""
        return next(filter(None, (self.texts.get(f"instruments.{q.name}.{field}") for q in quantities)), "")

    def section(self, name: str) -> dict[str, str]:
        prefix = f"{name}."
        return {key.removeprefix(prefix): text for key, text in self.texts.items() if key.startswith(prefix)}


def setting_label(field: str, instrument: str) -> str:
    """What the form calls one field of an instrument, or its ``fixed`` value."""
    return say(_FIELD_LABELS[field], instrument=instrument)


def resolve(vocabulary: Vocabulary, layers: Iterable[tuple[str, Settings]]) -> Rig:
    """Apply layers of settings, each named by its source, the later over the earlier."""
    texts = {name: parameter.default for name, parameter in vocabulary.parameters.items()}
    sources = dict.fromkeys(texts, DEFAULT)
    for source, settings in layers:
        for key, text in settings.items():
            vocabulary.check(key, text)
            if text.strip():
                texts[key], sources[key] = text.strip(), source
    for name in vocabulary.parameters if BASED_ON not in texts else ():
        if sources[name] == DEFAULT and (start := texts.get(f"{STARTING_VALUES}.{name}")):
            texts[name], sources[name] = start, STARTING_VALUE
    for quantity in vocabulary.quantities.values():
        model = quantity.repeats or quantity.like
        for field in accuracy.FIELDS if model else ():
            if model and (text := texts.get(f"instruments.{model.name}.{field}", "")):
                texts.setdefault(f"instruments.{quantity.name}.{field}", text)
    values = {name: parameter.read(texts[name]) for name, parameter in vocabulary.parameters.items()}
    return Rig(values, texts, sources, vocabulary)


def read_mapping(text: str, quantities: Mapping[str, Quantity]) -> tuple[Quantity | None, str]:
    """What a ``columns`` entry says: ``suction_pressure [kPa]``, a name alone, or ``text``."""
    name, _, unit = (part.strip() for part in text.strip().removesuffix("]").partition("["))
    name = name.lower().replace(" ", "_")
    if name == AS_TEXT:
        return None, ""
    if name not in quantities:
        near = nearest(name, [*quantities, AS_TEXT])
        raise Refusal("{name} is not a quantity here. Did you mean {near}?", name=quoted(name), near=near)
    quantity = quantities[name]
    if unit and not units.find(unit, quantity.dimension):
        # One name may stand for several quantities, as an opening does in per cent and in degrees.
        alike = (q for q in quantities.values() if name.replace("_", " ") in map(str.strip, q.aliases.split(",")))
        quantity = next((q for q in alike if units.find(unit, q.dimension)), quantity)
    return quantity, str(units.get(unit, quantity.dimension)) if unit and quantity.dimension != LABEL else ""


def decimal_mark(text: str) -> str:
    if text.strip() in ("", ".", ","):
        return text.strip()
    return {"point": ".", "comma": ","}[choose(text, ("point", "comma"))]
