"""A practical's rig as its declarations describe it, for the template, the form's sheet and the manual."""

from dataclasses import replace
from typing import Any, Literal

from labkit.analysis.practical import Practical
from labkit.analysis.table import Table
from labkit.quantities import units
from labkit.quantities.parameters import Parameter
from labkit.quantities.quantity import Quantity
from labkit.quantities.rig import Rig, resolve

_METER = "_meter"
DATUMS: tuple[Literal["gauge", "vacuum", "absolute"], ...] = ("gauge", "vacuum", "absolute")


def usual_rig(practical: Practical[Any]) -> Rig:
    return resolve(practical.vocabulary, ())


def meters(practical: Practical[Any]) -> list[Parameter]:
    """The options that say how the laboratory measures, and depend on no other."""
    parameters = practical.vocabulary.parameters.values()
    options = [each for each in parameters if each.group == "metering" and each.choices and not each.only_with]
    return sorted(options, key=lambda each: not each.name.endswith(_METER))


def dependents(practical: Practical[Any], option: Parameter) -> list[Parameter]:
    """The keys that only some of an option's choices need."""
    return [each for each in practical.vocabulary.parameters.values() if each.only_with[:1] == (option.name,)]


def applies(practical: Practical[Any], parameter: Parameter, rig: Rig) -> bool:
    """Whether the options that it depends on, however indirectly, are chosen so as to need it."""
    if not parameter.only_with:
        return True
    option, *choices = parameter.only_with
    return rig.choice(option) in choices and applies(practical, practical.vocabulary.parameters[option], rig)


def instruments(practical: Practical[Any], rig: Rig) -> dict[Quantity, str]:
    """What is read on this rig, with the form's units. A reading that is held fixed is among them."""
    logged = replace(rig, texts={key: text for key, text in rig.texts.items() if not key.startswith("fixed.")})
    found: dict[str, tuple[Quantity, str]] = {}
    for spec in _measured_tables(practical):
        for quantity, unit in spec.layout(logged).entered.items():
            if practical.vocabulary.measured(quantity.name) and not quantity.repeats:
                found.setdefault(quantity.name, (quantity, unit))
    return dict(found.values())


def columns_by_choice(
    practical: Practical[Any], option: Parameter, rig: Rig | None = None
) -> dict[str, dict[Quantity, str]]:
    """The form's columns that each choice brings, without those that all of them have."""
    rig = rig or usual_rig(practical)
    tables = _measured_tables(practical)[::-1]
    columns = {
        choice: {q: unit for spec in tables for q, unit in spec.columns(rig.holding(option.name, choice)).items()}
        for choice in option.choices
    }
    return {
        choice: {q: unit for q, unit in own.items() if not all(q in other for other in columns.values())}
        for choice, own in columns.items()
    }


def is_idle(practical: Practical[Any], meter: Parameter, rig: Rig) -> bool:
    """Whether another option has taken away the columns among which this one would choose."""
    here, usually = (any(columns_by_choice(practical, meter, each).values()) for each in (rig, None))
    return usually and not here


def is_unmetered(practical: Practical[Any], rig: Rig) -> bool:
    """Whether the form takes worked-out values in place of every instrument's readings."""
    own = [each for each in meters(practical) if each.name.endswith(_METER)]
    return bool(own) and all(is_idle(practical, each, rig) for each in own)


def units_for(quantity: Quantity, usual: str = "") -> list[str]:
    """The units on offer, the usual one first. A pure number has none. If that one names its datum, all do."""
    if quantity.unit in ("", "-"):
        return []
    symbols = [symbol for symbol in units.symbols(quantity.dimension) if symbol != "-"]
    if datum := _datum(quantity, usual):
        plain = [units.get(symbol, quantity.dimension) for symbol in symbols]
        datums = sorted(DATUMS, key=lambda each: each != datum)
        symbols = [str(replace(unit, datum=each)) for each in datums for unit in plain]
    return list(dict.fromkeys([usual or quantity.unit, *symbols]))


def has_sign(quantity: Quantity, unit: str) -> bool:
    """Whether it is a gauge whose unit leaves open what it reads."""
    return quantity.gauge and not _datum(quantity, unit)


def _datum(quantity: Quantity, symbol: str) -> str:
    unit = units.find(symbol, quantity.dimension)
    return unit.datum if unit else ""


def _measured_tables(practical: Practical[Any]) -> list[Table]:
    return [spec for spec in practical.tables if not spec.reference]
