"""Pressures that were read as heights of water in tubes, which are far finer than the example's dial gauge."""

from labkit.analysis.frame import Frame
from labkit.quantities.glossary import DOWNSTREAM_PRESSURE, UPSTREAM_PRESSURE
from labkit.quantities.quantity import Quantity
from labkit.quantities.rig import Rig
from labkit.rigs.manometers import ONE_DIVISION, SCALES
from labkit.rigs.pipe.reduction import LEVELS, PIEZOMETERS, has_piezometers
from labkit.text import say

_TAPS = (UPSTREAM_PRESSURE, DOWNSTREAM_PRESSURE)


def complete(rig: Rig, frame: Frame, reading: Quantity) -> Rig:
    """Two levels on one scale include the height between their taps, and tubes have no zero but the scale's."""
    on_scales = [q for q in (*_TAPS, reading) if q in frame.units and frame.units[q].symbol in SCALES]
    if all(map(frame.has, LEVELS)):
        rig = rig.following("pressure_meter", PIEZOMETERS, say("read as levels")).holding("pressure_meter", PIEZOMETERS)
    elif set(_TAPS) <= set(on_scales) and not rig.stated("gauge_lines"):
        rig = rig.following("pressure_meter", PIEZOMETERS, say("read as levels"))
    elif has_piezometers(rig) and reading.gauge and reading in frame.units:
        # One gauge pressure knows nothing of the tank's level.
        rig = rig.holding("pressure_meter", "differential")
    for tap in (tap for tap in _TAPS if tap in on_scales):
        rig = rig.assuming(tap.name, ONE_DIVISION)
    if on_scales or has_piezometers(rig):
        return rig.assuming("gauge_zero", ONE_DIVISION)
    if reading in frame.units and frame.units[reading].symbol == "mmHg":
        return rig.assuming("gauge_zero", "1 mmHg")
    return rig
