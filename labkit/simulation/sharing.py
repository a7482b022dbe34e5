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

# The least time in s that a measuring tank takes to fill, and the longest that one waits for it.
_FILLING, _WATCHED = 15.0, 120.0
# For a volume that the rig file fixes one waits much longer.
LONGEST_TIME = 1800.0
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
    held: dict[Quantity, Array] = {}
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
    if subtracted and first.dimension in ("length", "head"):
        return lambda x: held | {first: _LOWER_LEVEL + np.maximum(x, 0), second: _LOWER_LEVEL + np.maximum(-x, 0)}
    ratio = _SECOND.get(first.dimension, 0.5) if subtracted else _wattmeters(rig) if first.dimension == "power" else 1
    return lambda x: held | {first: x, second: ratio * x}


def completed(found: Readings, known: Readings, target: Array) -> Readings:
    """One does not wait for ever for a tank to fill, but stops the watch and reads what has come."""
    readings = {**found, **known}
    if {q.dimension for q in readings} != {"volume", "time"} or any(q.dimension == "time" for q in known):
        return found
    time = next(values for quantity, values in readings.items() if quantity.dimension == "time")
    slow = (target <= 0) | (np.isfinite(target) & ~(time <= (LONGEST_TIME if known else _WATCHED)))
    cut_short = {"time": np.full(len(target), _WATCHED), "volume": np.maximum(target, 0) * _WATCHED}
    return {quantity: np.where(slow, cut_short[quantity.dimension], values) for quantity, values in readings.items()}


def is_steady(quantity: Quantity) -> bool:
    """Whether it hardly changes with the load, like the voltage of the mains."""
    return quantity.dimension in _USUAL


def round_up(value: float, steps: Sequence[float] = (1, 2, 5, 10)) -> float:
    """The next of 1, 2, 5, 10, 20 and so on."""
    decade = 10.0 ** math.floor(math.log10(value))
    return next(float(f"{decade * step:.3g}") for step in steps if decade * step >= value * (1 - 1e-9))


def _usual(quantity: Quantity, target: Array, rig: Rig) -> float | None:
    """The value of a reading that is chosen, or that hardly changes."""
    if quantity.dimension == "volume":
        return round_up(max(float(np.nanmax(target)), 1e-7) * _FILLING)
    if isinstance(stated := rig.values.get(quantity.name), float):
        return stated
    if quantity.dimension == "voltage" and "three_phase" in rig.values.values():
        return _LINE_VOLTAGE
    return _USUAL.get(quantity.dimension)


def _wattmeters(rig: Rig) -> float:
    """W₂/W₁ on a balanced three-phase load."""
    stated = rig.values.get("power_factor")
    angle = math.acos(stated if isinstance(stated, float) and stated < 1 else _POWER_FACTOR)
    return math.cos(math.pi / 6 + angle) / math.cos(math.pi / 6 - angle)
