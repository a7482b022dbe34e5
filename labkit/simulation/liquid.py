"""The water that a virtual machine is filled with."""

from functools import cached_property

from labkit.physics import water
from labkit.physics.constants import GRAVITY


class Filled:
    """A machine with water at ``temperature``, in °C. ``weight`` is ρg, and ``vapour`` the vapour pressure in Pa."""

    temperature: float

    @cached_property
    def weight(self) -> float:
        return float(water.density(self.temperature)) * GRAVITY

    @cached_property
    def vapour(self) -> float:
        return float(water.vapour_pressure(self.temperature))
