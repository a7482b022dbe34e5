"""What a bench needs to know of a turbine, and the homologous machine that a seed makes of it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Protocol

from labkit.simulation.seeded_random import SeededRandom

# The positions of the guide vanes, nozzle or blades, by the name of their control.
Setting = Mapping[str, float]


class Turbine(Protocol):
    """Speeds are in rad/s, net heads in m, flows in m³/s and torques in N·m."""

    def flow(self, setting: Setting, speed: float, head: float) -> float: ...

    def torque(self, setting: Setting, speed: float, head: float) -> float: ...

    def readings(self, setting: Setting, speed: float, head: float) -> dict[str, float]:
        """Any gauge pressure that only this kind of turbine has, in Pa."""


@dataclass(frozen=True)
class Varied:
    """A turbine that passes more water, runs faster and is more efficient than another, each by a factor."""

    original: Turbine
    wider: float
    faster: float
    better: float

    @classmethod
    def of(cls, original: Turbine, rng: SeededRandom) -> "Varied":
        return cls(original, rng.factor("wider", 0.04), rng.factor("faster", 0.03), rng.factor("better", 0.03))

    def flow(self, setting: Setting, speed: float, head: float) -> float:
        return self.wider * self.original.flow(setting, speed / self.faster, head)

    def torque(self, setting: Setting, speed: float, head: float) -> float:
        return self.wider * self.better / self.faster * self.original.torque(setting, speed / self.faster, head)

    def readings(self, setting: Setting, speed: float, head: float) -> dict[str, float]:
        return self.original.readings(setting, speed / self.faster, head)
