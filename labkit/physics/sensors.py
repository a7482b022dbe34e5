"""What a data sheet says that a converter's or a counter's number stands for."""

import math

from labkit.arrays import Values
from labkit.laws import law

__all__ = ["converter_reading", "encoder_speed"]


@law
def converter_reading(count: Values, low: Values, high: Values, full_scale: Values) -> Values:
    """The reading of a sensor whose range, ``low`` to ``high``, fills a converter's counts from 0 to ``full_scale``.

    >>> converter_reading(16383, -1.0, 10.0, 16383)
    10.0

    Source: definition of a linear scale.
    Valid: a linear sensor, and counts between the two ends. A count at an end may be saturated.
    """
    return low + (high - low) * count / full_scale


def encoder_speed(count: Values, pulses_per_turn: Values, gate_time: Values) -> Values:
    """Angular speed in rad/s from the pulses counted in a gate time.

    >>> round(encoder_speed(300, 6, 1.0) * 30 / math.pi)
    3000

    Source: definition.
    Valid: a speed that is steady over the gate time. It is resolved to one count, and has no sign.
    """
    return 2 * math.pi * count / (pulses_per_turn * gate_time)
