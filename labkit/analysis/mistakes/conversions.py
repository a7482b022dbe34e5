"""Mistakes of units. They are made from the units in which this rig is read, so no other is ever spoken of."""

from collections.abc import Iterator
from dataclasses import replace

from labkit.analysis.check import Mistake, times
from labkit.analysis.reduction import Input, factor_of
from labkit.physics import cavitation, constants, pipes, power, similarity, turbines
from labkit.quantities import units
from labkit.quantities.quantity import Quantity
from labkit.quantities.rig import Rig
from labkit.quantities.units import Unit
from labkit.text import N_, say

KGF_FOR_BAR = Mistake(
    "A kgf/cm² seems to have been taken for a bar. They are close, but not equal.", rig={"kgf_per_cm2": constants.BAR}
)
ROUND_GRAVITY = Mistake(
    "Gravity seems to have been taken as 10 m/s². That is 2 % too much.", rig={"gravity": 10.0}, rare=True
)
_AS_GAUGE = N_(
    "An absolute pressure seems to have been taken for a gauge pressure. It already includes the atmosphere."
)
_ABSOLUTE_FOR_GAUGE = (
    Mistake(_AS_GAUGE, rig={"atmospheric_pressure": 0.0}),
    Mistake(
        _AS_GAUGE,
        law=cavitation.npsh_available,
        arguments={"atmospheric_pressure": lambda call: 2 * call.atmospheric_pressure},
    ),
)
# A flow or a speed is not among them: it goes into a ratio as it is, and is only wrong in the laws that need SI.
_SI = {
    "pressure": "Pa",
    "length": "m",
    "head": "m",
    "volume": "m3",
    "time": "s",
    "force": "N",
    "torque": "N*m",
    "power": "W",
}
_USUAL = {
    "flow": ("m3/h", "L/s", "m3/s"),
    "pressure": ("Pa", "kPa", "bar", "mca"),
    "rotation": ("rpm", "rad/s"),
    "length": ("m", "mm"),
}
_SHOWN_FLOW = units.get("m3/h", "flow")
_NAMED = {
    ("W", "kW"): N_("That looks like kilowatts, and watts are asked for."),
    ("W", "CV"): N_("That looks like metric horsepower (CV), and watts are asked for."),
    ("%", "-"): N_("That looks like a fraction, and a percentage is asked for."),
}


def of_readings(given: Input, rig: Rig) -> Iterator[Mistake]:
    """Readings that went into a formula as they were read. Those in one unit go together, but for a flow meter's."""
    groups: dict[tuple[Unit, str, bool], list[Quantity]] = {}
    for unit, quantity in _read(given):
        groups.setdefault((replace(unit, datum=""), quantity.dimension, quantity.special), []).append(quantity)
    metre = rig["density"] * rig["gravity"]
    for (unit, dimension, _), read in groups.items():
        size, name = factor_of(unit, rig), units.pretty(unit.symbol)
        if dimension in _SI and size != 1:
            needed = units.pretty(_SI[dimension])
            hint = say(
                "A reading seems to have gone in as {unit}. The formula needs {needed}.", unit=name, needed=needed
            )
            yield Mistake(hint, dict.fromkeys(read, 1 / size))
        if dimension == "pressure":
            hint = say(
                "A pressure in {unit} seems to have been taken for metres of water. Convert it to pascals, and "
                "divide by ρg.",
                unit=name,
            )
            yield Mistake(hint, dict.fromkeys(read, metre / size))
        if unit.symbol == "bar":
            hint = say("A bar seems to have been taken for 10 m of water. Convert it to pascals, and divide by ρg.")
            yield Mistake(hint, dict.fromkeys(read, 10 * metre / size))
    if any(q.gauge and unit.datum == "absolute" for unit, q in _read(given)):
        yield from _ABSOLUTE_FOR_GAUGE
    for unit in dict.fromkeys([_SHOWN_FLOW, *(unit for unit, dimension, _ in groups if dimension == "flow")]):
        hint = say("The flow seems to have gone in as {unit}. The formulas need m³/s.", unit=units.pretty(unit.symbol))
        yield from (times(law, hint, 1 / unit.factor) for law in (pipes.velocity, power.hydraulic_power))
        yield times(turbines.unit_flow, hint, 1 / unit.factor)
        yield times(similarity.flow_specific_speed, hint, unit.factor**-0.5)


def of_answer(given: Input, asked: Quantity) -> Iterator[Mistake]:
    """The right value in another unit: a usual one, or one that this rig is read in."""
    read = (unit.symbol for unit, quantity in _read(given) if quantity.dimension == asked.dimension)
    named = (other for own, other in _NAMED if own == asked.unit)
    for symbol in dict.fromkeys([*named, *_USUAL.get(asked.dimension, ()), *read]):
        if unit := units.find(symbol, asked.dimension):
            hint = _NAMED.get((asked.unit, symbol)) or say(
                "That looks like {other}, and {unit} is asked for.",
                other=units.pretty(symbol),
                unit=units.pretty(asked.unit),
            )
            if not unit.liquid:
                yield Mistake(hint, answer=asked.scale / unit.factor)


def _read(given: Input) -> Iterator[tuple[Unit, Quantity]]:
    for spec in given.practical.tables:
        if not spec.reference or spec.name == given.check.table:
            yield from ((given.unit_of(spec.name, channel), channel.quantity) for channel in given.channels(spec.name))
