"""How several readings share the one value that they give together, as they usually do on a real rig.

The readings' dimensions choose the convention. Each leaves one number free, which the formula then fixes.
"""

import math
from collections.abc import Callable, Mapping, Sequence

import numpy as np

from labkit.arrays import Array
from labkit.quantities.quantity import Quantity
from labkit.quantities.rig import Rig

Readings = Mapping[Quantity, Array]

# The least time in s that a measuring tank takes to fill, and how long one watches a tank that does not.
_FILLING, _WATCHED = 15.0, 60.0
_USUAL = {"voltage": 230.0, "fraction": 0.8}
_LINE_VOLTAGE = 400.0
_POWER_FACTOR = 0.8
# Of two readings that are subtracted, the second as a share of the first: a band's slack side, a pump's suction.
_SECOND = {"force": 0.25, "pressure": -0.15}
# The water stands this high, in m, in the lower of two tubes.
_LOWER_LEVEL = 0.1


def among(
    unknown: Sequence[Quantity], target: Array, value: Callable[[Readings], Array], rig: Rig
) -> Callable[[Array], Readings]:
    """The readings for any free number. ``value`` is what the formula makes of readings, and ``target`` its aim."""
    held = {}
    for quantity in unknown:
        usual = _usual(quantity, target, rig)
        if usual is not None and len(held) < len(unknown) - 1:
            held[quantity] = np.full(len(target), usual)
    free = [quantity for quantity in unknown if quantity not in held]
    if len(free) != 2 or free[0].dimension != free[1].dimension:
        return lambda x: held | dict.fromkeys(free, x)
    first, second = free
    ones = np.ones(len(target))
    rising = [value(held | {first: a * ones, second: b * ones}) for a, b in ((1, 1), (2, 1), (1, 2))]
    subtracted = bool(((rising[1] - rising[0]) * (rising[2] - rising[0]) < 0).any())
    if subtracted and (first.dimension in ("length", "head") or _in_tubes(first, rig)):
        lower = _LOWER_LEVEL * (rig["density"] * rig["gravity"] if first.dimension == "pressure" else 1)
        return lambda x: held | {first: lower + np.maximum(x, 0), second: lower + np.maximum(-x, 0)}
    ratio = _SECOND.get(first.dimension, 0.5) if subtracted else _wattmeters(rig) if first.dimension == "power" else 1
    return lambda x: held | {first: x, second: ratio * x}


def completed(readings: Readings, target: Array) -> Readings:
    """With no flow a tank never fills: one watches it for a while, and writes down that nothing came."""
    if {quantity.dimension for quantity in readings} != {"volume", "time"}:
        return readings
    return {q: np.where(target <= 0, _WATCHED if q.dimension == "time" else 0.0, v) for q, v in readings.items()}


def round_up(value: float) -> float:
    """The next of 1, 2, 5, 10, 20 and so on."""
    decade = 10.0 ** math.floor(math.log10(value))
    return next(decade * step for step in (1, 2, 5, 10) if decade * step >= value * (1 - 1e-9))


def _usual(quantity: Quantity, target: Array, rig: Rig) -> float | None:
    """The value of a reading that is chosen, or that hardly changes."""
    if quantity.dimension == "volume":
        return round_up(max(float(np.nanmax(target)), 1e-7) * _FILLING)
    if isinstance(stated := rig.values.get(quantity.name), float):
        return stated
    if quantity.dimension == "voltage" and "three_phase" in rig.values.values():
        return _LINE_VOLTAGE
    return _USUAL.get(quantity.dimension)


def _in_tubes(quantity: Quantity, rig: Rig) -> bool:
    return quantity.dimension == "pressure" and "level" in quantity.name


def _wattmeters(rig: Rig) -> float:
    """W₂/W₁ on a balanced three-phase load."""
    stated = rig.values.get("power_factor")
    angle = math.acos(stated if isinstance(stated, float) and stated < 1 else _POWER_FACTOR)
    return math.cos(math.pi / 6 + angle) / math.cos(math.pi / 6 - angle)
