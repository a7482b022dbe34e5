"""From a device's number to a reading, or to the reason why it is not one."""

import math

from labkit.instruments.device import Reading
from labkit.instruments.faults import Fault
from labkit.instruments.flags import Sample
from labkit.instruments.wiring.scaling import Scaling
from labkit.text import say

# The levels of NAMUR NE 43, in mA.
_MEASURING, _WORKING = (3.8, 20.5), (3.6, 21.0)
# SCPI gives overload and "no reading" as these numbers.
_OVERLOAD, _NO_DATA = 9.9e37, 9.91e37
_SMALLEST, _LARGEST = 1e-20, 1e12
# A sensor at rest on the end of its range wanders past it. This is the share that a loop allows below 4 mA.
_MARGIN = 0.2 / 16


def scaled(number: Reading, scaling: Scaling) -> Reading:
    """Nothing is clamped."""
    if isinstance(number, Fault):
        return number
    if math.isnan(number) or math.isclose(number, _NO_DATA, rel_tol=1e-6):
        return Fault("no_data")
    if abs(number) >= min(abs(scaling.overload or math.inf), _OVERLOAD * (1 - 1e-6)):
        return Fault("overload")
    if number and not _SMALLEST < abs(number) < _LARGEST:
        hint = say("The device gave {number:g}. On Modbus, check format and word_order.", number=number)
        return Fault("out_of_range", hint)
    if (most := scaling.full_count) and not 0 <= number <= most:
        hint = say("The device gave {number:g}, which is no count from 0 to {most}.", number=number, most=most)
        return Fault("out_of_range", hint)
    signal = number * scaling.multiplier
    value = _flagged(signal * scaling.slope + scaling.offset, number, scaling)
    if not scaling.loop:
        return within(value, scaling.limits)
    if _MEASURING[0] <= round(signal, 9) <= _MEASURING[1]:
        return value
    state = "out_of_range" if _WORKING[0] < round(signal, 9) < _WORKING[1] else "broken_loop"
    return Fault(state, say("The loop carries {current:.2f} mA.", current=signal))


def within(value: float, limits: tuple[float, float] | None) -> Reading:
    if limits and _outside(value, limits):
        return Fault("out_of_range", say("The range is {low:g} to {high:g}.", low=limits[0], high=limits[1]))
    return value


def _outside(value: float, limits: tuple[float, float]) -> bool:
    return not abs(value - sum(limits) / 2) <= (0.5 + _MARGIN) * (limits[1] - limits[0])


def _flagged(value: float, number: float, scaling: Scaling) -> float:
    conditions = {
        "too_high": scaling.warn_above is not None and round(value - scaling.warn_above, 9) > 0,
        "zero_count": scaling.full_count and number == 0,
        "full_count": number == scaling.full_count,
        "uncalibrated": scaling.calibrated and _outside(value, scaling.calibrated),
    }
    flags = [flag for flag, raised in conditions.items() if raised]
    return Sample(value, number, flags) if flags or scaling.tare or scaling.line != (1, 0) else value
