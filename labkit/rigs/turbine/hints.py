"""What the form says above a turbine's readings."""

from collections.abc import Callable

from labkit.quantities.rig import Rig
from labkit.rigs.turbine import columns as c
from labkit.text import N_, say

_SETTINGS = N_("Write the settings on the first row of a series; they carry down.")
_HEAD = N_("Once a row has its flow, trim the supply until the inlet gauge shows the pressure for the target head.")


def instructions(speeds: str) -> Callable[[Rig], str]:
    """``speeds`` is the practical's own sentence on the speeds to take."""

    def on(rig: Rig) -> str:
        is_held = any(quantity.name in rig.section("fixed") for quantity in (c.NET_HEAD, c.INLET_PRESSURE))
        return " ".join(map(say, (_SETTINGS, speeds) if is_held else (_SETTINGS, _HEAD, speeds)))

    return on
