"""What a bench needs to know of a turbine, and the homologous machine that a seed makes of it."""

from dataclasses import dataclass
from typing import Protocol

from labkit.simulation.bench import Positions


class Turbine(Protocol):
    """A ``setting`` places the guide vanes, nozzle or blades. Speeds, net heads, flows and torques are in SI."""

    def flow(self, setting: Positions, speed: float, head: float) -> float: ...

    def torque(self, setting: Positions, speed: float, head: float) -> float: ...

    def readings(self, setting: Positions, speed: float, head: float) -> dict[str, float]:
        """Any gauge pressure that only this kind of turbine has, in Pa."""


@dataclass(frozen=True)
class ScaledTurbine:
    """A turbine that passes more water, runs faster and is more efficient than another, each by a factor."""

    original: Turbine
    wider: float
    faster: float
    better: float

    def flow(self, setting: Positions, speed: float, head: float) -> float:
        return self.wider * self.original.flow(setting, speed / self.faster, head)

    def torque(self, setting: Positions, speed: float, head: float) -> float:
        return self.wider * self.better / self.faster * self.original.torque(setting, speed / self.faster, head)

    def readings(self, setting: Positions, speed: float, head: float) -> dict[str, float]:
        return self.original.readings(setting, speed / self.faster, head)
