"""The head across a pump whose water may run backwards, from its delivery to its suction."""

from labkit.arrays import Array, Values
from labkit.quantities.rig import Rig
from labkit.rigs.pump import pump_rig


def head(pressure_rise: Array, flow: Array, rig: Rig) -> Values:
    """The delivery tap is now upstream of its flange, so the friction between them is taken off, not given back."""
    return pump_rig.head(pressure_rise, flow, rig.holding("outlet_tap_distance", -rig["outlet_tap_distance"]))
